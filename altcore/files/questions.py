"""What a table leaves open. The Data page asks; the command refuses, and names the key that settles it."""

from collections.abc import Iterable

from altcore.errors import StudyError
from altcore.formatting import listing


class Question(StudyError):
    """A table can be read in more than one way.

    `key` is the [data] key that settles it, `text` the question alone, and `choices` what there is to choose from:
    sheets, status values, a number's two readings, or columns by their place, with "" where none is an answer.
    """

    def __init__(self, key: str, text: str, remedy: str, choices: Iterable[str] = ()) -> None:
        self.key, self.text, self.remedy, self.choices = key, text, remedy, tuple(choices)
        super().__init__(f"{text} In the study's [data], {remedy}.")

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.key, self.text, self.remedy, self.choices)


def shown(value: object) -> str:
    """A cell or a heading for a message: quoted, and short."""
    text = repr(value).removesuffix(".0") if isinstance(value, float) else str(value)
    return repr(text if len(text) <= 60 else text[:59] + "…")


def listed(items: Iterable[str], most: int = 12) -> str:
    """A table can hold any number of headings or values, and a message cannot."""
    return listing(items, most)
