"""A table of numbers to edit: boxes while it is small, a scrolling sheet when it is not."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from altcore import safe_text
from altcore.errors import require
from altcore.study import Study
from altcore.ui.sidebar import fields

_MAX_BOX_ROWS = 5
_MAX_BOX_COLUMNS = 3
_SHEET_ROWS = 5
_SHEET_ROW_HEIGHT = 30
_SHEET_EDITS = "sidebar-sheet-edits"


@dataclass(frozen=True)
class Column:
    title: str  # plain text
    values: Sequence[float | None]
    edit: Callable[[Study, int, Any], Study]  # of the study, the row and the entry
    step: float | None = None  # an int for whole numbers
    first_is_fixed: bool = False


def show(name: str, columns: Sequence[Column], labels: Mapping[str, Sequence[str]] | None = None) -> None:
    """`labels` are columns of text, by title, that say what each row is and cannot be edited."""
    if not labels and len(columns[0].values) <= _MAX_BOX_ROWS and len(columns) <= _MAX_BOX_COLUMNS:
        _boxes(name, columns)
    else:
        _sheet(name, columns, labels or {})


def _boxes(name: str, columns: Sequence[Column]) -> None:
    with fields.rows(f"grid-{len(columns)}"):
        for row in range(len(columns[0].values)):
            for position, column in enumerate(columns):
                title = safe_text.markdown(column.title)
                fields.number(
                    f"{name}.{position}.{row}",
                    f"{title}, row {row + 1}" if row else title,
                    column.values[row],
                    partial(_edit_cell, column, row),
                    step=column.step,
                    label_visibility="collapsed" if row else "visible",
                    disabled=column.first_is_fixed and not row,
                )


def _sheet(name: str, columns: Sequence[Column], labels: Mapping[str, Sequence[str]]) -> None:
    frame = pd.DataFrame({str(position): column.values for position, column in enumerate(columns)}, dtype=float)
    named = {f"label {title}": title for title in labels}
    frame = frame.assign(**{key: labels[title] for key, title in named.items()})
    # A sheet remembers its edits, so it is replaced after each one and whenever the study's numbers change.
    contents = hash(tuple((column.title, *column.values) for column in columns))
    key = f"{name}#{st.session_state.get(_SHEET_EDITS, 0)}-{contents}"
    st.data_editor(
        frame,
        key=key,
        hide_index=True,
        row_height=_SHEET_ROW_HEIGHT,
        height="content" if len(frame) <= _SHEET_ROWS + 2 else (_SHEET_ROWS + 1) * _SHEET_ROW_HEIGHT + 20,
        column_config={
            str(position): st.column_config.NumberColumn(
                column.title, format="%.6g", step=1 if isinstance(column.step, int) else None, required=True
            )
            for position, column in enumerate(columns)
        }
        | {key: st.column_config.TextColumn(title, disabled=True) for key, title in named.items()},
        column_order=[*named, *map(str, range(len(columns)))],
        on_change=fields.on_entry(name, key, None, partial(_edit_sheet, columns)),
    )


def _edit_sheet(columns: Sequence[Column], study: Study, sheet: dict[str, Any]) -> Study:
    st.session_state[_SHEET_EDITS] = st.session_state.get(_SHEET_EDITS, 0) + 1
    return edit_cells(columns, study, sheet["edited_rows"])


def edit_cells(columns: Sequence[Column], study: Study, rows: dict[int, dict[str, float | None]]) -> Study:
    """Apply a sheet's edits together. Pasted times stay in order if those that move later go first, last row first."""
    cells = [(columns[int(position)], row, entry) for row, edits in rows.items() for position, entry in edits.items()]
    cells = [(column, row, entry) for column, row, entry in cells if entry != column.values[row]]
    cells.sort(key=lambda cell: -cell[1] if (cell[2] or 0) > (cell[0].values[cell[1]] or 0) else cell[1])
    for column, row, entry in cells:
        study = _edit_cell(column, row, study, entry)
    return study


def _edit_cell(column: Column, row: int, study: Study, entry: Any) -> Study:
    require(entry is not None, f"{column.title} needs a number in row {row + 1}.")
    return column.edit(study, row, int(entry) if isinstance(column.step, int) else float(entry))
