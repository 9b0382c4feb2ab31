"""A table in a paper's layout. A cell's type says how it is shown."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from altcore.formatting import number
from altcore.results import finite
from altcore.text_table import text_table

Cell: TypeAlias = str | int | float | None


class Share(float):
    """A proportion, shown as a percentage."""


class Printed(float):
    """A figure from a paper, shown with all its digits."""


class Unsteady(float):
    """A summary that a few replications dominate, shown with a dagger."""


def share(value: float | None) -> Share | None:
    return None if value is None else Share(value)


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    finding: str = ""  # what the table shows, in a sentence
    notes: tuple[str, ...] = ()
    digits: int = 4

    @classmethod
    def of(
        cls,
        title: str,
        columns: Iterable[str],
        rows: Iterable[Sequence[Cell]],
        *notes: str,
        finding: str = "",
        digits: int = 4,
    ) -> "Table":
        """A number that is not finite becomes a missing one, and an empty note is dropped."""
        cells = tuple(tuple(map(_tidy, row)) for row in rows)
        if any(isinstance(cell, Unsteady) for row in cells for cell in row):
            notes = (*notes, "† A few replications dominate this figure, so another seed may give quite another.")
        return cls(title, tuple(columns), cells, finding, tuple(filter(None, notes)), digits)

    def column(self, heading: str) -> tuple[Cell, ...]:
        index = self.columns.index(heading)
        return tuple(row[index] for row in self.rows)

    def cell_text(self, cell: Cell) -> str:
        if isinstance(cell, str):
            return cell
        if isinstance(cell, int):
            return f"{cell:,}"
        if isinstance(cell, Share):
            return f"{cell:.1%}"
        return number(cell, 10 if isinstance(cell, Printed) else self.digits) + "†" * isinstance(cell, Unsteady)

    def __str__(self) -> str:
        figures = {place for row in self.rows for place, cell in enumerate(row) if not isinstance(cell, str)}
        return text_table(self.columns, ([*map(self.cell_text, row)] for row in self.rows), right=figures)

    def to_dict(self) -> dict[str, Any]:
        places = [(i, j, cell) for i, row in enumerate(self.rows) for j, cell in enumerate(row)]
        return {
            "title": self.title,
            "finding": self.finding,
            "columns": list(self.columns),
            "rows": [[float(cell) if isinstance(cell, float) else cell for cell in row] for row in self.rows],
            "dominated": [[i, j] for i, j, cell in places if isinstance(cell, Unsteady)],
            "notes": list(self.notes),
        }


def _tidy(cell: Cell) -> Cell:
    if not isinstance(cell, float):
        return cell
    return cell if isinstance(cell, Share | Printed | Unsteady) and finite(cell) is not None else finite(cell)
