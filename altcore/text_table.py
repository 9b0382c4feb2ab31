"""Tables for a terminal."""

from collections.abc import Container, Iterable, Sequence

from altcore.formatting import number


def text_table(
    header: Sequence[str], rows: Iterable[Sequence[str | float | None]], digits: int = 4, *, right: Container[int] = ()
) -> str:
    """Columns of text align left and columns of numbers right, as do those in `right`. None prints as a dash."""
    body = [list(row) for row in rows]
    numeric = [
        column in right or any(not isinstance(row[column], str) for row in body) for column in range(len(header))
    ]
    lines = [list(header), *([_cell(value, digits) for value in row] for row in body)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(
        "  ".join(
            cell.rjust(width) if flush else cell.ljust(width)
            for cell, width, flush in zip(line, widths, numeric, strict=True)
        ).rstrip()
        for line in lines
    )


def _cell(value: str | float | None, digits: int) -> str:
    if isinstance(value, str):
        return value
    return f"{value:,}" if isinstance(value, int) else number(value, digits)
