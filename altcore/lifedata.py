"""A clean table of life data."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields, replace
from hashlib import blake2b
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from altcore.arrays import Floats, Ints, Mask, read_only
from altcore.errors import StudyError, require
from altcore.formatting import listing
from altcore.frozen import FrozenDict, settle
from altcore.model.modes import censored, mode_key
from altcore.results import lazy

if TYPE_CHECKING:
    import pandas as pd

MAX_ROWS = 1_000_000
STATUSES = ("failed", "censored", "interval")
_COLUMNS = ("time", "status", "count", "time_start", "profile", "mode")
_NOT_USED = "Not used: "
# One entry of that note: a column by its quoted heading or its place, with any reason; or the count of the rest.
_UNUSED_ENTRY = re.compile(r"""column (?:(['"])(?:\\.|[^\\])*?\1|\d+)(?: \([^)]*\))?|\d[\d,]{0,8} more""")


@dataclass(frozen=True, eq=False, repr=False)
class LifeData:
    """A clean table, with a row for each group of units that ended alike. Make one with `LifeData.of` or `read_data`.

    Args:
        time: A failure time, a survivor's last time, or an interval's upper end.
        failed: True for failures and intervals alike.
        time_start: An interval's lower end (0 for left censoring), and NaN in other rows.
        count: The units that each row stands for.
        profile: Each row's profile, by name.
        stresses: By the name of each stress, each row's constant level.
        source: A name to show, never a path to read.
        notes: What the reader has to say, such as the columns that it did not use.
        simulated: Whether the rows were drawn from a model, and so say nothing about a real product.
        warnings: What the reader found that could change the answer.
        differs_along: The headings of the table's unused columns along which life differs.
        modes_in: The heading of the column that names several failure modes, if there is one.
        mode: Each failure's mode. It is empty for a survivor, and where none is given.
        labels: By the name of each group, each row's label.

    Example:
        >>> data = altcore.LifeData.of([410, 950, 1000], failed=[True, True, False], count=[1, 1, 8])
        >>> data.units, data.failures, data.to_frame()["status"].tolist()
        (10, 2, ['failed', 'failed', 'censored'])
    """

    time: Floats
    failed: Mask
    time_start: Floats
    count: Floats
    profile: NDArray[Any] | None = None
    stresses: Mapping[str, Floats] = field(default_factory=dict)
    source: str = ""
    notes: tuple[str, ...] = ()
    simulated: bool = False
    warnings: tuple[str, ...] = ()
    differs_along: tuple[str, ...] = ()
    modes_in: str = ""
    mode: NDArray[Any] | None = None
    labels: Mapping[str, NDArray[Any]] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        time: ArrayLike,
        failed: ArrayLike | None = None,
        *,
        time_start: ArrayLike | None = None,
        count: ArrayLike | None = None,
        profile: ArrayLike | None = None,
        stresses: Mapping[str, ArrayLike] | None = None,
        source: str = "",
        notes: tuple[str, ...] = (),
        mode: ArrayLike | None = None,
        labels: Mapping[str, ArrayLike] | None = None,
    ) -> "LifeData":
        """From lists or arrays, named as the fields are. Without `failed` all failed, and `count` is 1 by default."""
        rows = np.size(time)
        failed, count = (np.ones(rows) if column is None else column for column in (failed, count))
        start = np.full(rows, np.nan) if time_start is None else time_start
        parts: Any = (time, failed, start, count, profile, stresses or {}, source, notes)
        named: Any = {"mode": mode, "labels": labels or {}}
        return cls(*parts, **named)

    def __post_init__(self) -> None:
        settle(self, **{name: read_only(getattr(self, name), float) for name in ("time", "time_start", "count")})
        settle(
            self,
            failed=read_only(self.failed, bool),
            profile=None if self.profile is None else read_only(self.profile, object),
            stresses=FrozenDict({name: read_only(column, float) for name, column in self.stresses.items()}),
            mode=None if self.mode is None else _texts(self.mode),
            labels=FrozenDict({name: _texts(column) for name, column in self.labels.items()}),
            notes=tuple(self.notes),
            warnings=tuple(self.warnings),
            differs_along=tuple(self.differs_along),
        )
        rows = self.time.size
        require(rows, "The data have no rows.")
        require(rows <= MAX_ROWS, f"The data have {rows:,} rows; the limit is {MAX_ROWS:,}.")
        require(all(column.shape == (rows,) for column in self._columns()), "The data's columns differ in length.")
        time, count, start = self.time, self.count, self.time_start
        _check_rows(np.isfinite(time) & (time >= 0), time, "time must be a finite number, zero or more")
        _check_rows(~self.failed | (time > 0), time, "a failure's time must be above zero")
        whole = np.isfinite(count) & (count == np.floor(count))
        _check_rows(whole & (count >= 0), count, "count must be a whole number, zero or more")
        ordered = self.failed & (start >= 0) & (start < time)
        _check_rows(~self.interval | ordered, start, "time_start must be zero or more, and before a failure's time")
        for name, column in self.stresses.items():
            _check_rows(np.isfinite(column), column, f"{name} must be a finite number")
        require(time[count > 0].any(), "The data have no unit that spent any time on test.")
        for name in self.labels:
            require(name not in (*_COLUMNS, *self.stresses), f"The data have two columns named {name!r}.")
        require(self.mode is None or "mode" not in self.stresses, "The data have two columns named 'mode'.")

    @lazy
    def interval(self) -> Mask:
        return read_only(~np.isnan(self.time_start), bool)

    @lazy
    def profile_codes(self) -> tuple[tuple[str, ...], Ints]:
        """The distinct profile names in order of appearance, and each row's index among them."""
        names: dict[str, int] = {}
        codes = [names.setdefault(name, len(names)) for name in (() if self.profile is None else self.profile)]
        return tuple(names), read_only(codes, np.intp)

    @lazy
    def failures_by_mode(self) -> Mapping[str, int]:
        """In order of appearance. Failures with no mode given are under the empty name."""
        failing, totals = self.failed & (self.count > 0), Counter[str]()
        modes = [""] * int(failing.sum()) if self.mode is None else self.mode[failing].tolist()
        for name, count in zip(modes, self.count[failing].tolist(), strict=True):
            totals[name] += int(count)
        return FrozenDict(totals)

    @property
    def pooling_warning(self) -> str:
        """The one among the reader's `warnings` that no longer holds once the modes are fitted apart."""
        names = [repr(name[:40]) for name in self.failures_by_mode if name] if self.modes_in else []
        return (
            f"There are {len(names):,} failure modes in column {self.modes_in!r}: {listing(names, most=5)}. They are "
            "pooled, but each mode may have its own acceleration, so that another one dominates in use."
        ) * (len(names) > 1)

    @property
    def warnings_apart(self) -> tuple[str, ...]:
        """The reader's warnings that still hold once the modes are fitted apart."""
        pooling = self.pooling_warning
        return tuple(warning for warning in self.warnings if warning != pooling)

    def notes_using(self, headings: Collection[str]) -> tuple[str, ...]:
        """The reader's notes, once these columns are used after all."""
        used = {label for heading in headings for label in (f"column {heading!r}", heading.lower())}
        notes: list[str] = []
        for note in self.notes:
            columns = [entry[0] for entry in _UNUSED_ENTRY.finditer(note)] if note.startswith(_NOT_USED) else []
            notes += [note] if used.isdisjoint(columns) else unused_note([c for c in columns if c not in used])
        return tuple(notes)

    def check_modes_named(self) -> None:
        require(
            self.mode is not None or not self.failures,
            "The study has [[mode]] tables, but its data name no failure's mode. Head that column 'mode', or name it "
            "in [data] with columns.mode; or remove the tables to pool the failures.",
        )

    def for_mode(self, name: str) -> "LifeData":
        """With every failure by another mode as a survivor."""
        self.check_modes_named()
        labels = [label for label in self.failures_by_mode if mode_key(label) == mode_key(name)]
        failed = self.failed & (self.mode is not None and np.isin(self.mode, np.array(labels, dtype=object)))
        time, start = censored(self.time, self.time_start, failed)
        return replace(self, time=time, failed=failed, time_start=start, mode=None, warnings=self.warnings_apart)

    @property
    def differing(self) -> dict[str, str]:
        """The warning about each column along which life differs. The reader puts those last, in the same order."""
        return dict(zip(reversed(self.differs_along), reversed(self.warnings), strict=False))

    @property
    def status(self) -> NDArray[Any]:
        return np.where(self.interval, "interval", np.where(self.failed, "failed", "censored"))

    @property
    def units(self) -> int:
        """How many units the rows stand for."""
        return int(self.count.sum())

    @property
    def failures(self) -> int:
        """How many of the units failed."""
        return int(self.count @ self.failed)

    def to_frame(self) -> "pd.DataFrame":
        """The clean table, which the reader takes back as it is."""
        import pandas as pd

        columns = {"time": self.time, "status": self.status, "count": self.count.astype(np.int64)}
        columns |= {"time_start": self.time_start} if self.interval.any() else {}
        columns |= {} if self.profile is None else {"profile": self.profile}
        return pd.DataFrame(columns | dict(self.stresses) | self.text_columns)

    @property
    def text_columns(self) -> dict[str, NDArray[Any]]:
        """The groups' labels and the modes, by heading."""
        return dict(sorted(self.labels.items())) | ({} if self.mode is None else {"mode": self.mode})

    def _repr_html_(self) -> str:
        return self.to_frame().to_html(max_rows=10, na_rep="", index=False)

    @lazy
    def digest(self) -> str:
        """Identifies the rows, whatever their source."""
        hasher = blake2b(repr([*sorted(self.stresses), *self.text_columns]).encode(), digest_size=16)
        for column in self._columns():
            text = column.dtype == object
            hasher.update(repr(column.tolist()).encode() if text else np.nan_to_num(column, nan=-1.0).tobytes())
        return hasher.hexdigest()

    def _columns(self) -> list[NDArray[Any]]:
        names = [] if self.profile is None else [self.profile]
        stresses = [self.stresses[name] for name in sorted(self.stresses)]
        return [self.time, self.failed, self.time_start, self.count, *names, *stresses, *self.text_columns.values()]

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        """Through the constructor, as an unpickled array can be written to."""
        return LifeData, tuple(getattr(self, part.name) for part in fields(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LifeData) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return f"LifeData({self.units} units, {self.failures} failures, {self.digest})"


def _texts(column: ArrayLike) -> NDArray[Any]:
    cells = np.asarray(column, dtype=object).ravel().tolist()
    return read_only(["" if cell is None or cell != cell else str(cell) for cell in cells], object)


def unused_note(columns: list[str]) -> list[str]:
    """The note on the columns that were not read, if there are any."""
    return [f"{_NOT_USED}{listing(columns, most=50)}."] if columns else []


def _check_rows(good: Mask, values: Floats, rule: str) -> None:
    if not good.all():
        row = int(np.argmin(good))
        raise StudyError(f"Data row {row + 1}: {rule}, not {values[row]:g}.")
