"""Profiles as arrays, and times located on them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from altcore.arrays import Floats, Ints, Mask
from altcore.errors import require
from altcore.model.predictor import Predictor
from altcore.model.stresses import Profile, Stress, in_cycle
from altcore.results import lazy

# Where the hazard depends on age no two cycles are alike, so each is written out, up to this many segments in all.
MAX_UNROLLED = 1000
# With more segments than this for each profile, a search is quicker than a comparison with each.
_SEARCH_FROM = 30


class SegmentTimes(NamedTuple):
    """Times placed in their segments. Arrays end in (replication, unit); one row serves every replication."""

    cell: Ints  # profile × segments + segment
    start: Floats  # of the segment
    elapsed: Floats  # since that start
    overrun: Any = None  # time since the clock was tampered, or 0
    covariates: Any = None  # without ramps: the log rate's derivative in each coefficient
    offset: Any = None  # without ramps: the part of the log rate that has no coefficient
    level: Any = None  # with ramps: each stress at the segment's start
    slope: Any = None
    cycles: Any = None  # with a period: the whole cycles before this one

    def take(self, rows: Ints | slice) -> "SegmentTimes":
        return SegmentTimes(*(take_rows(part, rows) for part in self))


def take_rows(part: Any, rows: Ints | slice) -> Any:
    """Some replications of an array, unless they all share its one row."""
    if not isinstance(part, np.ndarray) or part.shape[-2] == 1:
        return part
    return part[..., rows, :] if isinstance(rows, slice) else part.take(rows, axis=-2)


def look_up(table: Floats, cell: Ints) -> Floats:
    """Entries of a table (..., replication, cell) at cells (replication, unit)."""
    if len(cell) == 1:
        return np.asarray(table.take(cell[0], axis=-1))
    rows, cells = table.shape[-2:]
    flat = cell if rows == 1 else cell + np.arange(0, rows * cells, cells)[:, None]
    return table.reshape(*table.shape[:-2], rows * cells).take(flat, axis=-1)


def profile_arrays(stresses: Sequence[Stress], profiles: Sequence[Profile]) -> tuple[Floats, Floats, Floats]:
    """The starts, levels and slopes in the user's units, shaped as a schedule's, for profiles that run once."""
    for profile in profiles:
        require(
            not profile.repeats,
            f"Profile {profile.name!r} repeats (it has a period), and plans cannot be worked out for such a test. "
            "Write its steps out without a period, or plan what it must demonstrate.",
        )
    return _first_cycle(stresses, profiles)


def cycles_followed(predictor: Predictor, profile: Profile) -> float:
    """The most cycles of a profile that the damage rule can follow."""
    return MAX_UNROLLED // len(profile.starts) if predictor.keeps_age and profile.repeats else math.inf


def check_cycles(predictor: Predictor, profile: Profile, time: float) -> None:
    most = cycles_followed(predictor, profile)
    require(
        profile.period is None or time <= most * profile.period,
        f"Under Khamis–Higgins no two cycles are alike, so profile {profile.name!r} can be followed for at most "
        f"{most:,} cycles ({MAX_UNROLLED:,} segments), to time {most * (profile.period or 0):g}. End the test by then, "
        "or choose cumulative exposure, which takes any number.",
    )


def _repeated(
    tables: tuple[Floats, Floats, Floats], profiles: Sequence[Profile], cycles: Sequence[int]
) -> tuple[Floats, Floats, Floats]:
    """This many cycles of each repeating profile, then a level segment that only marks where they end."""
    width = max(count * len(profile.starts) for count, profile in zip(cycles, profiles, strict=True)) + 1
    starts, levels, slopes = (part.take(np.arange(width), axis=-1, mode="clip") for part in tables)
    for row, (count, profile) in enumerate(zip(cycles, profiles, strict=True)):
        starts[row, len(profile.starts) :], slopes[:, row, len(profile.starts) :] = np.inf, 0
        if profile.period is not None and profile.repeats:
            cycle, segment = np.divmod(np.arange(count * len(profile.starts) + 1), len(profile.starts))
            times = cycle * profile.period + tables[0][row, segment]
            # As they would be typed, so that a time at a change stays in the earlier segment.
            starts[row, : len(times)] = [float(f"{time:.14g}") for time in times] if count > 1 else times
            levels[:, row, : len(times)] = tables[1][:, row, segment]
            slopes[:, row, : len(times) - 1] = tables[2][:, row, segment[:-1]]
    return starts, levels, slopes


def _first_cycle(stresses: Sequence[Stress], profiles: Sequence[Profile]) -> tuple[Floats, Floats, Floats]:
    shape = (len(profiles), max(len(profile.starts) for profile in profiles))
    starts = np.full(shape, np.inf)
    levels, slopes = np.empty((len(stresses), *shape)), np.zeros((len(stresses), *shape))
    for row, profile in enumerate(profiles):
        used = len(profile.starts)
        starts[row, :used] = profile.starts
        for index, stress in enumerate(stresses):
            levels[index, row] = profile.levels[stress.name][-1]
            levels[index, row, :used] = profile.levels[stress.name]
            slopes[index, row, :used] = profile.slopes_of(stress.name)
    return starts, levels, slopes


@dataclass(frozen=True, eq=False)
class Schedule:
    """Any number of profiles. Stresses are absolute (kelvin for a temperature), and short profiles are padded.

    The log rate of damage is −log θ = −intercept + coefficients · covariates + offset, where the covariates are the
    relations' terms, negated, less `centre` and multiplied by `basis`, so that Newton's method meets numbers near one.
    """

    predictor: Predictor
    starts: Floats  # (profile, segment), padded with infinity
    levels: Floats  # (variable, profile, segment)
    slopes: Floats
    tampered_at: Floats | None = None  # (profile,)
    centre: Any = None  # (coefficient,)
    basis: Any = None  # (coefficient, coefficient): reported slopes = basis @ working ones
    period: Floats | None = None  # (profile,): infinity for one that runs once
    horizon: Floats | None = None  # (profile,): where cycles that were written out end, or infinity

    @classmethod
    def of(
        cls, predictor: Predictor, profiles: Sequence[Profile], tampered_at: float | None, until: float = math.inf
    ) -> "Schedule":
        """Cycles that have to be written out need go no further than `until`."""
        tables = _first_cycle(predictor.stresses, profiles)
        periods = [profile.period if profile.repeats else None for profile in profiles]
        cycles = [
            int(min(cycles_followed(predictor, profile), until / period + 1)) if period and predictor.keeps_age else 1
            for profile, period in zip(profiles, periods, strict=True)
        ]
        starts, levels, slopes = _repeated(tables, profiles, cycles) if any(periods) else tables
        if predictor.groups:
            codes = [[predictor.code(name, each.labels.get(name, 0)) for each in profiles] for name in predictor.groups]
            level = np.zeros((len(codes), *starts.shape))
            levels, slopes = np.vstack([levels, level + np.array(codes)[..., None]]), np.vstack([slopes, level])
        schedule = cls.of_arrays(predictor, starts, levels, slopes, tampered_at)
        if not any(periods):
            return schedule
        ends = np.array([period or np.inf for period in periods]) * cycles
        return replace(schedule, horizon=ends) if predictor.keeps_age else replace(schedule, period=ends)

    @classmethod
    def of_arrays(
        cls, predictor: Predictor, starts: Floats, levels: Floats, slopes: Floats, tampered_at: Any
    ) -> "Schedule":
        """From arrays in the user's units. `tampered_at` is None, a number, or one number for each profile."""
        levels, slopes = np.array(levels, dtype=float), np.array(slopes, dtype=float)
        if len(levels) < len(predictor.variables):
            require(
                not predictor.groups,
                f"Plans cannot be worked out for a study with a group ({', '.join(predictor.groups)}). Remove the "
                "group, and plan the test of one of its levels.",
            )
        for index, stress in enumerate(predictor.stresses):
            if stress.law.thermal:
                levels[index], slopes[index] = stress.absolute(levels[index]), stress.gain * slopes[index]
        clock = None if tampered_at is None else np.zeros(len(starts)) + tampered_at
        size = len(predictor.coefficients)
        return cls(predictor, starts, levels, slopes, clock, np.zeros(size), np.eye(size))

    @property
    def stresses(self) -> tuple[Stress, ...]:
        return self.predictor.stresses

    @property
    def size(self) -> int:
        """The number of coefficients."""
        return len(self.centre)

    @property
    def segments(self) -> int:
        return int(self.starts.shape[1])

    @lazy
    def ramping(self) -> Mask:
        """Which stresses ramp anywhere."""
        return np.asarray(self.slopes.any(axis=(1, 2)))

    @lazy
    def ramped(self) -> bool:
        return bool(self.ramping.any())

    @property
    def steady(self) -> bool:
        """Whether every profile holds one stress throughout."""
        return self.segments == 1 and not self.ramped

    def covariates(self, stress: Floats) -> tuple[Floats, Any]:
        """The log rate's covariates and offset at absolute stresses."""
        terms, offset = self.predictor.terms(stress)
        return self.scaled(self.centre.reshape(-1, *(1,) * (terms.ndim - 1)) - terms), -offset

    def scaled(self, terms: Floats) -> Floats:
        if self.size <= 1:
            return terms * self.basis.item() if self.size else terms
        return np.asarray(self.basis.T @ terms.reshape(self.size, -1)).reshape(terms.shape)

    def centred(self, stress: Floats) -> "Schedule":
        """The same schedule, with covariates of mean 0 and spread 1 over these absolute stresses (stress, point)."""
        if not self.size:
            return self
        with np.errstate(all="ignore"):
            terms = self.predictor.terms(stress)[0]
        finite = np.isfinite(terms).all(axis=0)
        if not finite.all():
            terms = terms[:, finite]
        points = terms.shape[1]
        centre = terms.sum(axis=1) / points
        terms -= centre[:, None]
        basis, records = np.eye(self.size), self.predictor.records[1:]
        for column, (values, record) in enumerate(zip(terms, records, strict=False)):
            # A term is made orthogonal only to those of its own variables, so that a bound on one slope stays on one
            # coordinate, and so does the test of a term. A known coefficient must stay on a coordinate of its own too.
            earlier = [
                k
                for k in range(column if record.held is None and record.role != "group" else 0)
                if records[k].held is None and set(records[k].variables) <= set(record.variables)
            ]
            size, least = abs(centre[column]), 1e-12
            if record.role == "interaction":
                size, least = np.sqrt(size**2 + values @ values / points), 1e-10
            if earlier:
                parents = terms[earlier]
                moments = parents @ parents.T / points, parents @ values / points
                overlap = np.linalg.lstsq(*moments, rcond=1e-13)[0] if record.role == "interaction" else moments[1]
                values -= overlap @ parents
                basis[:, column] -= basis[:, earlier] @ overlap
            spread = np.sqrt(values @ values / points)
            scale = spread if spread > least * size else size or 1.0
            values /= scale
            basis[:, column] /= scale
        return replace(self, centre=centre, basis=basis)

    def centred_on_times(self, time: Floats, profile: Ints) -> "Schedule":
        """Centred on the stresses that units met up to these times (flat arrays of one length)."""
        if not self.size:
            return self
        cell = self.cells(time, profile)
        met = self._flat(self.levels).take(cell, axis=1)
        if self.ramped:
            met = met + self._flat(self.slopes).take(cell, axis=1) * self.elapsed(time, cell)
        if self.steady:
            return self.centred(met)
        return self.centred(np.hstack([met, self.levels[:, self.starts < time.max()]]))

    def cells(self, time: Floats, profile: Ints) -> Ints:
        """Each time's segment, as a flat index. A change time belongs to the earlier segment."""
        cell = np.zeros(time.shape, dtype=np.intp)
        cell += profile * self.segments
        if self.period is not None:
            time = in_cycle(time, self.period[profile])[1]
        if self.segments > _SEARCH_FROM * len(self.starts):
            for row, starts in enumerate(self.starts):
                cell += (profile == row) * np.searchsorted(starts[1:], time)
            return cell
        for later in self.starts.T[1:]:
            cell += time > later[profile]
        return cell

    def elapsed(self, time: Floats, cell: Ints) -> Floats:
        """The time since each of these segments last began."""
        if self.period is not None:
            time = in_cycle(time, self.period[cell // self.segments])[1]
        return np.asarray(time - self.starts.take(cell))

    def latest(self, time: Floats, profile: Ints) -> Floats:
        """The last of these times on each profile, or 0."""
        last = np.zeros(len(self.starts))
        np.maximum.at(last, profile, time)
        return last

    def reached(self, time: Floats, profile: Ints) -> Mask:
        """(profile, segment): whether any of these times lies beyond the segment's start."""
        return np.asarray(self.starts < self.latest(time, profile)[:, None])

    def locate(self, time: Floats, profile: Ints) -> SegmentTimes:
        """Place times (replication, unit) on the profiles that their units follow."""
        cell = self.cells(time if self.segments > 1 else time[:1], profile)
        if self.period is not None:
            elapsed, cycles = self.elapsed(time, cell), in_cycle(time, self.period[profile])[0]
            return self.segment_times(cell, time - elapsed, elapsed)._replace(cycles=cycles)
        if self.horizon is not None:
            require(
                not (time > self.horizon[profile]).any(),
                f"Under Khamis–Higgins a repeating profile is followed for at most {MAX_UNROLLED:,} segments, and "
                "this needs more. Give the test an earlier end, or choose cumulative exposure, which takes any number.",
            )
        start = self.starts.take(cell)
        overrun = None if self.tampered_at is None else np.maximum(time - self.tampered_at[profile], 0)
        return self.segment_times(cell, start, time - start, overrun)

    def segment_times(self, cell: Ints, start: Floats, elapsed: Floats, overrun: Any = None) -> SegmentTimes:
        if self.ramped:
            level, slope = (self._flat(table).take(cell, axis=1) for table in (self.levels, self.slopes))
            return SegmentTimes(cell, start, elapsed, overrun, level=level, slope=slope)
        covariates, offset = self.cell_covariates
        offset = offset.take(cell) if isinstance(offset, np.ndarray) else None
        return SegmentTimes(cell, start, elapsed, overrun, covariates.take(cell, axis=1), offset)

    @lazy
    def cell_covariates(self) -> tuple[Floats, Any]:
        return self.covariates(self._flat(self.levels))

    @lazy
    def finished(self) -> SegmentTimes:
        """The end of every segment but the last column's, profile by profile. Endless ones count as empty."""
        cell = np.arange(self.starts.size).reshape(self.starts.shape)[:, :-1].reshape(1, -1)
        start, end = self.starts.take(cell), self.starts.take(cell + 1)
        ends = np.isfinite(end)
        start = np.where(ends, start, 0)
        return self.segment_times(cell, start, np.where(ends, end - start, 0))

    def _flat(self, table: Floats) -> Floats:
        return table.reshape(len(table), self.starts.size)
