"""A model on a schedule, in the working coordinates that the fitter, the planner and the sampler share."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from altcore.arrays import Floats, Ints, Mask
from altcore.errors import require
from altcore.model import exposure
from altcore.model.damage import DAMAGE_RULES, CumulativeExposure, DamageRule
from altcore.model.schedule import Schedule
from altcore.model.spec import Model
from altcore.model.stresses import in_cycle
from altcore.results import lazy

# A search beyond these has run off: life would change e¹⁰⁰-fold across the test, or the clock run e²⁵ times faster.
_SLOPE_REACH = 100.0
_FACTOR_REACH = 25.0
# Values evaluated at once. More would fall out of the processor's cache.
BLOCK = 24_000
# glibc hands freed arrays back to the system, and pays to fault them in again, until it has once freed a larger one
# (see M_MMAP_THRESHOLD in mallopt). That was a quarter of a simulation's time. This array is never touched.
np.empty(40 * BLOCK)


class WorkingModel:
    """`coords` is (coordinate, replication): the log scale at the centre of the test, the scaled stress coefficients,
    log `factor` if the clock is tampered, and the shape coordinate if the family has one. Known parameters
    keep their coordinates, which are not `free`.

    The time at which the clock is tampered is the schedule's, not the model's.
    """

    def __init__(self, model: Model, schedule: Schedule) -> None:
        self.model, self.schedule, self.family, self.predictor = model, schedule, model.family, schedule.predictor
        # At constant stress the rules agree, and this one is the quicker.
        rule = CumulativeExposure if schedule.steady or schedule.period is not None else DAMAGE_RULES[model.damage]
        self.rule: DamageRule = rule(self.family, schedule)
        self.tampered = schedule.tampered_at is not None
        self.slopes = slice(1, 1 + schedule.size)
        self.free: Mask = np.array([record.held is None for record in self.predictor.records])
        self.size = len(self.free)

    @lazy
    def held(self) -> Floats:
        """The coordinates of the known parameters, with zero for the rest."""
        neutral = {record.name: float(record.positive) for record in self.predictor.free}
        return np.where(self.free, 0.0, self.coords(neutral)[:, 0]) if self.predictor.known else np.zeros(self.size)

    @lazy
    def bounds(self) -> tuple[Floats, Floats]:
        """Limits that are themselves models: a best fit there is a boundary fit."""
        lower, upper = np.full(self.size, -np.inf), np.full(self.size, np.inf)
        if self.model.free_shape:
            lower[-1] = self.family.coordinate_floor
        if self.tampered:
            # On a tampered power ramp a mirror-image maximum lies where life grows with stress.
            # In an interaction, the sign of one coefficient does not say which way life goes.
            for stress, ramps in zip(self.predictor.stresses, self.schedule.ramping, strict=False):
                if ramps and stress.relation == "power" and len(self.predictor.involving(stress.name)) == 1:
                    column = 1 + self.predictor.coefficients.index(stress.parameters[0])
                    upper[column] = 0.0 if self.free[column] else np.inf
        return lower, upper

    @lazy
    def reach(self) -> tuple[Floats, Floats]:
        """Limits beyond which a search has run off."""
        upper = np.full(self.size, _FACTOR_REACH)
        upper[0], upper[self.slopes] = 1e4, _SLOPE_REACH
        lower = -upper
        if self.family.has_shape:
            lower[-1], upper[-1] = self.family.coordinate_reach
        return np.where(self.free, lower, -np.inf), np.where(self.free, upper, np.inf)

    @lazy
    def cost(self) -> int:
        """Roughly how many values one time holds while it is evaluated, against the simplest model."""
        schedule = self.schedule
        closed = isinstance(self.rule, CumulativeExposure) and exposure.has_closed_form(schedule)
        unrolled = 1 if schedule.horizon is None else max(schedule.starts.size // 50, 1)
        return unrolled * max(self.size // 3, 1) * (1 if not schedule.ramped or closed else len(exposure.NODES) // 2)

    def coords(self, values: Mapping[str, Any]) -> Floats:
        """Reported parameter values as a column of working coordinates, or arrays of them as many columns."""
        for name in self.predictor.names:
            require(name in values, f"The study needs values.{name}, a true or planning value for that parameter.")
        coords = np.empty((self.size, np.size(values["intercept"])))
        names, values = self.predictor.coefficients, self.predictor.completed(values)
        slopes = np.empty((len(names), coords.shape[1]))
        for row, name in enumerate(names):
            slopes[row] = values[name]
        coords[0] = values["intercept"] + self.schedule.centre @ slopes
        coords[self.slopes] = np.linalg.solve(self.schedule.basis, slopes)
        if self.tampered:
            coords[self.slopes.stop] = np.log(values["factor"])
        if self.family.has_shape:
            coords[-1] = self.family.coordinate(values["shape"])
            coords[0] -= self.family.scale_shift(coords[-1])[0]
        return coords

    @property
    def block(self) -> int:
        """How many times to evaluate at once."""
        return max(BLOCK // self.cost, 1)

    def evaluate(self, coords: Floats, time: Floats, profile: Ints, at_risk: float, failed: float) -> Floats:
        """at_risk × log survival + failed × log hazard, for one column `coords` and flat arrays of one length."""
        result = np.empty(len(time))
        with np.errstate(all="ignore"):
            for part in (slice(first, first + self.block) for first in range(0, len(time), self.block)):
                at = self.schedule.locate(time[None, part], profile[part])
                result[part] = self.rule.terms(coords, at, at_risk, failed).value[0]
        return result

    def cumulative_hazard(self, coords: Floats, time: Any, profile: Any) -> Floats:
        """At times that may be zero, infinite or missing, on profiles that broadcast with them. NaN on overflow."""
        time, profile = np.broadcast_arrays(np.asarray(time, dtype=float), profile)
        hazard, wanted = np.where(time <= 0, 0.0, time), (time > 0) & (time < np.inf)
        hazard[wanted] = np.maximum(self.evaluate(coords, time[wanted], profile[wanted], -1.0, 0.0), 0)
        return hazard

    def time_at(self, coords: Floats, hazard: Floats, profile: Ints) -> Floats:
        """When the cumulative hazard (replication, unit) is reached, for one column `coords`; infinity if never."""
        with np.errstate(all="ignore"):
            clock = self._clock_at(coords, hazard, profile)
            if self.schedule.horizon is not None:
                return np.where(clock > self.schedule.horizon[profile], np.inf, clock)
            if self.schedule.tampered_at is None:
                return clock
            tampered_at = self.schedule.tampered_at[profile]
            real = tampered_at + (clock - tampered_at) * np.exp(-coords[self.slopes.stop, 0])
            return np.where(clock > tampered_at, real, clock)

    def _clock_at(self, coords: Floats, hazard: Floats, profile: Ints) -> Floats:
        schedule, rule = self.schedule, self.rule
        damage = rule.damage_for(coords, hazard)
        if schedule.period is None:
            return self._clock_in_cycle(coords, damage, profile)
        period = schedule.period[profile]
        each = rule.before_segments(coords).value[0, (profile + 1) * schedule.segments - 1]
        repeats = np.isfinite(period) & np.isfinite(damage)
        cycles, rest = in_cycle(damage, np.where(repeats, each, np.inf))
        return np.where(cycles > 0, cycles * period, 0) + self._clock_in_cycle(coords, rest, profile)

    def _clock_in_cycle(self, coords: Floats, damage: Floats, profile: Ints) -> Floats:
        schedule, rule = self.schedule, self.rule
        cell = np.zeros(damage.shape, dtype=np.intp) + profile * schedule.segments
        if schedule.segments > 1:
            # The damage at each change, as the segment that ends there sees it.
            reached = rule.damage(coords, self._untampered(schedule.finished))[0].value.reshape(
                len(schedule.starts), -1
            )
            reached = np.where(schedule.finished.elapsed.reshape(reached.shape) == 0, 0, reached)
            reached = np.fmax.accumulate(np.where(np.isfinite(schedule.starts[:, 1:]), reached, np.inf), axis=1)
            for threshold in reached.T:
                cell += damage > threshold[profile]
            damage = damage - rule.before_segments(coords).value.take(cell)
        start = schedule.starts.take(cell)
        if schedule.ramped:
            return np.asarray(start + self._ramp_duration(coords, cell.ravel(), damage.ravel()).reshape(cell.shape))
        return np.asarray(start + rule.flat_duration(coords, schedule.segment_times(cell, start, start), damage))

    def _untampered(self, at: Any) -> Any:
        return at._replace(overrun=np.zeros(at.elapsed.shape)) if self.tampered else at

    def _ramp_duration(self, coords: Floats, cell: Ints, damage: Floats) -> Floats:
        """Newton's method on log damage against log time, which is nearly straight, kept inside a bracket."""
        schedule = self.schedule
        length = np.diff(schedule.starts, append=np.inf).take(cell)
        if (closed_form := self.rule.ramp_duration(coords, cell, damage)) is not None:
            return np.minimum(closed_form, length)
        result = np.where(damage > 0, np.inf, 0.0)
        todo = np.flatnonzero((damage > 0) & (damage < np.inf))
        low, high = np.full(len(todo), -_LOG_TIME_REACH), np.minimum(np.log(length[todo]), _LOG_TIME_REACH)
        guess, last_step = np.minimum(high, self._log_ramp_time), np.full(len(todo), np.inf)
        for _ in range(200):
            if not len(todo):
                break
            miss, slope = self._ramp_miss(coords, cell[todo], guess, damage[todo])
            # A ramp that has overflowed, or left its relation's range, counts as too far.
            low, high = np.where(miss < 0, guess, low), np.where(miss < 0, high, guess)
            step = np.clip(-miss / slope, -_LOG_TIME_STEP, _LOG_TIME_STEP)
            found = (np.abs(miss) < 1e-7) & (np.abs(step) < 1e-7)
            result[todo[found]] = np.exp(guess + step)[found]
            closed = ~found & (high - low < 1e-12)
            at_end = closed & ((np.abs(miss) < 1e-6) | np.isfinite(length[todo]))
            result[todo[at_end]] = np.exp(guess[at_end])
            # Damage that grows exponentially makes Newton's steps crawl: halve the bracket then.
            crawling = (np.abs(step) > 0.7 * last_step) & (high - low < 100)
            newton = (low < guess + step) & (guess + step < high) & ~crawling
            halfway = np.clip((low + high) / 2, guess - _LOG_TIME_STEP, guess + _LOG_TIME_STEP)
            moved = np.where(newton, guess + step, halfway)
            going = ~(found | closed)
            last_step, guess = np.abs(moved - guess)[going], moved[going]
            todo, low, high = todo[going], low[going], high[going]
        return result

    def _ramp_miss(self, coords: Floats, cell: Ints, log_time: Floats, damage: Floats) -> tuple[Floats, Floats]:
        """log(damage done / damage wanted), and its slope in log time."""
        miss, slope = np.empty(len(cell)), np.empty(len(cell))
        block = self.block
        for first in range(0, len(cell), block):
            part = slice(first, first + block)
            cells = cell[None, part]
            at = self.schedule.segment_times(cells, self.schedule.starts.take(cells), np.exp(log_time[None, part]))
            done, rate = self.rule.within_segment(coords, self._untampered(at))
            miss[part] = np.log(done.value[0] / damage[part])
            slope[part] = np.exp(rate.value[0] + log_time[part]) / done.value[0]
        return miss, slope

    @lazy
    def _log_ramp_time(self) -> float:
        """A first guess: how long the steepest ramp takes to add a tenth of the use or test stress."""
        schedule = self.schedule
        use = np.abs(self.predictor.absolute())
        size = np.maximum(np.abs(schedule.levels).max(axis=(1, 2)), use)
        return float(np.log(np.min(np.where(size > 0, size, 1) / np.abs(schedule.slopes).max(axis=(1, 2))) / 10))


_LOG_TIME_REACH = 300.0
_LOG_TIME_STEP = 8.0
