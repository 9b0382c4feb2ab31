"""Tables on a page. Text given to them is plain: they escape it.

A short table is plain HTML, which wraps its words, can be read aloud, and is drawn far sooner than `st.dataframe`.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from html import escape
from numbers import Integral, Real
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from altcore import safe_text
from altcore.formatting import MISSING, number
from altcore.ui.widgets import file_stem

Formats = Mapping[str, Callable[[Any], str]]

_MOST_PLAIN_ROWS = 200
_MOST_FORMATTED_CELLS = 5000
_MOST_SHEET_ROWS = 10_000


class Cell(NamedTuple):
    text: str
    exact: str = ""  # every digit, on hover


def show(
    frame: pd.DataFrame,
    name: str,
    *,
    digits: int = 4,
    formats: Formats | None = None,
    help: Mapping[str, str] | None = None,
    note: str = "",
    download: bool = True,
    sortable: bool = False,
) -> None:
    """Show a frame without its index, with a CSV download that keeps every digit.

    Pass numbers as numbers: they are shown to `digits` significant digits, or through their column's entry in
    `formats` (such as `formatting.percent`), and None or NaN as a dash. `help` explains columns.
    `name` is the saved file's, and unique on the page. `note` stands under the table, beside the download.
    """
    stem, help = file_stem(name), help or {}
    texts = dict.fromkeys(frame.columns, lambda value: _text(value, digits)) | dict(formats or {})
    with st.container(key=f"table-{stem}", gap=None):
        if sortable or len(frame) > _MOST_PLAIN_ROWS:
            _sheet(frame.head(_MOST_SHEET_ROWS), name, texts, help)
        else:
            header, rows = list(frame.columns), frame.to_numpy(object).tolist()
            words = {title for row in rows for title, value in zip(header, row, strict=True) if isinstance(value, str)}
            cells = ([_cell(value, texts[title]) for title, value in zip(header, row, strict=True)] for row in rows)
            plain(header, cells, name, words, help)
        if len(frame) > _MOST_SHEET_ROWS:
            note = f"The first {_MOST_SHEET_ROWS:,} of {len(frame):,} rows. All of them are used, and saved. {note}"
        _under(frame, stem, note, download)


def plain(
    header: Sequence[str], rows: Iterable[Sequence[Cell]], name: str, words: Collection[str], help: Mapping[str, str]
) -> None:
    """Cells as they are. The columns in `words` stand at the left, and the others at the right."""
    kinds = [' class="words"' if title in words else "" for title in header]

    def line(tag: str, cells: Iterable[Cell]) -> str:
        return "".join(_element(tag, kind, cell) for kind, cell in zip(kinds, cells, strict=True))

    head = line("th", (Cell(title, help.get(title, "")) for title in header))
    body = "".join(f"<tr>{line('td', row)}</tr>" for row in rows)
    st.html(
        f'<div class="alt-table" role="region" tabindex="0" aria-label="{escape(name)}">'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )


def _element(tag: str, kind: str, cell: Cell) -> str:
    hover = f' title="{escape(cell.exact)}"' if cell.exact else ""
    # On the line, a dagger reads as one more digit.
    return f"<{tag}{kind}{hover}>{escape(cell.text).replace('†', '<sup>†</sup>')}</{tag}>"


def _cell(value: Any, text: Callable[[Any], str]) -> Cell:
    if pd.isna(value):
        return Cell(MISSING)
    return Cell(text(value), str(value) if _is_number(value) else "")


def _text(value: Any, digits: int) -> str:
    if not _is_number(value):
        return str(value)
    return f"{value:,}" if isinstance(value, Integral) else number(float(value), digits)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _sheet(frame: pd.DataFrame, name: str, texts: Formats, help: Mapping[str, str]) -> None:
    shown, texts = frame.reset_index(drop=True), dict(texts)
    for title in shown.columns:
        # Arrow cannot hold numbers and words in one column.
        if shown[title].dtype == object and pd.api.types.infer_dtype(shown[title]) in ("mixed", "mixed-integer"):
            shown[title], texts[title] = shown[title].map(texts[title], na_action="ignore"), str
    formats: Any = texts
    st.dataframe(
        shown if shown.size > _MOST_FORMATTED_CELLS else shown.style.format(formats, na_rep=MISSING),
        hide_index=True,
        placeholder=MISSING,
        row_height=30,
        # Headings can only stand at the left, so the figures stand under them.
        column_config={
            title: st.column_config.Column(help=safe_text.markdown(help.get(title, "")) or None, alignment="left")
            for title in frame.columns
        },
        alt=name,
    )


def _under(frame: pd.DataFrame, stem: str, note: str, download: bool) -> None:
    with st.container(horizontal=True, horizontal_alignment="right", wrap=False, key=f"under-{stem}"):
        if note:
            st.caption(safe_text.markdown(note), width="stretch")
        if download:
            st.download_button(
                "Save table as CSV",
                # Excel needs the mark to read UTF-8.
                lambda: safe_text.csv_table(frame).encode("utf-8-sig"),
                file_name=f"{stem}.csv",
                mime="text/csv",
                key=f"csv-{stem}",
                on_click="ignore",
                type="tertiary",
            )
