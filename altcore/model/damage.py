"""Damage rules: how life at constant stress extends to a stress that changes.

`coords` is (parameter, replication): intercept, stress coefficients, log `factor` if tampered, shape coordinate if any.
"""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from altcore.arrays import Floats, Ints
from altcore.model import exposure, power_ramp
from altcore.model.distributions import Distribution, Weight
from altcore.model.jets import Jet, Partials, chain, linear
from altcore.model.proportional_ramp import ProportionalRamp
from altcore.model.schedule import Schedule, SegmentTimes, look_up
from altcore.results import lazy

# The difference of two cumulative hazards keeps ten digits if the ages differ by this share.
_LEAST_AGEING = 1e-6


class DamageRule(ABC):
    """Damage is the integral of a rate over the unit's own clock. A rule says which rate, and what damage does."""

    name: ClassVar[str]
    label: ClassVar[str]
    phrase: ClassVar[str]  # the label within a sentence
    latex: ClassVar[str]

    def __init__(self, family: Distribution, schedule: Schedule) -> None:
        self.family, self.schedule = family, schedule
        self.inner = slice(1, 1 + schedule.size + (schedule.tampered_at is not None))

    @abstractmethod
    def terms(self, coords: Floats, at: SegmentTimes, at_risk: Weight, failed: Weight, *, summed: bool = False) -> Jet:
        """at_risk × log survival + failed × log hazard, for each time or summed over the units."""

    @abstractmethod
    def within_segment(self, coords: Floats, at: SegmentTimes) -> tuple[Jet, Jet]:
        """The damage that the time's own segment adds to `before_segments`, and its log rate."""

    @abstractmethod
    def damage_for(self, coords: Floats, hazard: Floats) -> Floats:
        """The damage at which the cumulative hazard reaches `hazard`."""

    @abstractmethod
    def flat_duration(self, coords: Floats, at: SegmentTimes, damage: Floats) -> Floats:
        """How long segments without a ramp take to do this damage."""

    def ramp_duration(self, coords: Floats, cell: Ints, damage: Floats) -> Floats | None:
        """The same for segments with a ramp, if there is a closed form."""
        return None

    def damage(self, coords: Floats, at: SegmentTimes) -> tuple[Jet, Jet]:
        """The damage done since time zero, and its log rate."""
        damage, rate = self.within_segment(coords, at)
        if self.schedule.segments > 1:
            segments = self.schedule.segments
            for part, table in zip(damage, self.before_segments(coords), strict=True):
                part += look_up(table, at.cell)
                if at.cycles is not None:
                    # Before a repeating profile's last column lies one whole cycle.
                    part += at.cycles * look_up(table, at.cell - at.cell % segments + segments - 1)
        return damage, rate

    def before_segments(self, coords: Floats) -> Jet:
        """The damage done before each segment begins: (..., replication, cell)."""
        profiles, segments = self.schedule.starts.shape
        finished = self.schedule.finished
        empty = finished.elapsed == 0

        def accumulate(part: Floats) -> Floats:
            table = np.zeros((*part.shape[:-1], profiles, segments))
            whole = np.where(empty, 0, part).reshape(*part.shape[:-1], profiles, segments - 1)
            whole.cumsum(axis=-1, out=table[..., 1:])
            return table.reshape(*part.shape[:-1], profiles * segments)

        untampered = finished if self.schedule.tampered_at is None else finished._replace(overrun=finished.elapsed * 0)
        return self.within_segment(coords, untampered)[0].map(accumulate)

    @lazy
    def proportional(self) -> ProportionalRamp | None:
        return ProportionalRamp(self.schedule) if ProportionalRamp.suits(self.schedule) else None

    def _shape(self, coords: Floats) -> Floats:
        return coords[-1:].T

    def _on_fast_clock(self, damage: Jet, rate: Jet, lead: Floats, index: int) -> None:
        """Fill in the derivatives in log `factor`, at `index`: they come from the integral's moving upper limit."""
        edge = np.exp(rate.value) * lead
        damage.grad[index] = edge
        damage.hess[index] = damage.hess[:, index] = edge * rate.grad
        damage.hess[index, index] += edge

    def _add_clock_speed(self, total: Jet, coords: Floats, at: SegmentTimes, failed: Weight, summed: bool) -> None:
        """A hazard per unit of real time is `factor` times that on the tampered clock."""
        if at.overrun is not None:
            index = self.inner.stop - 1
            sped = failed * (at.overrun > 0)
            sped = sped.sum(axis=-1) if summed else sped
            total.value[...] += sped * (coords[index] if summed else coords[index][:, None])
            total.grad[index] += sped


class CumulativeExposure(DamageRule):
    """Damage is exposure, the integral of 1/θ. A unit's future depends only on how much it has had."""

    name = "cumulative-exposure"
    label, phrase = "Cumulative exposure", "cumulative exposure"
    latex = r"S(t) = S_Z\!\left(\int_0^t \frac{du}{\theta(x(u))}\right)"

    def terms(self, coords: Floats, at: SegmentTimes, at_risk: Weight, failed: Weight, *, summed: bool = False) -> Jet:
        log_exposure, rate = self.log_exposure(coords, at)
        w = log_exposure.value - coords[0][:, None]
        f = self.family.partials(w, self._shape(coords), at_risk, failed)
        # The hazard in time is that of W, times dw/dt = rate / exposure.
        f = f._replace(value=f.value + failed * (rate.value - log_exposure.value), w=f.w - failed)
        total = chain(f, log_exposure, summed=summed)
        weight = failed if isinstance(failed, np.ndarray) else np.full((1, w.shape[-1]), failed)
        join: Any = np.vecdot if summed else np.multiply
        total.grad[0] -= weight.sum(axis=-1) if summed else weight
        total.grad[self.inner] += join(rate.grad, weight)
        if at.overrun is not None:
            total.hess[self.inner, self.inner] += join(rate.hess, weight)
            self._add_clock_speed(total, coords, at, failed, summed)
        return total

    def log_exposure(self, coords: Floats, at: SegmentTimes) -> tuple[Jet, Jet]:
        """The log exposure and the log rate, both without the intercept."""
        if self.schedule.steady and at.overrun is None:
            rate = exposure.log_rate(self.schedule, coords[self.inner], at, at.elapsed, None)
            return linear(rate.value + np.log(at.elapsed), rate.grad), rate
        if self.proportional and (quick := self.proportional.log_exposure(coords[self.inner], at)) is not None:
            return quick
        damage, rate = self.damage(coords, at)
        return damage.log(), rate

    def within_segment(self, coords: Floats, at: SegmentTimes) -> tuple[Jet, Jet]:
        schedule, parameters = self.schedule, coords[self.inner]
        if power_ramp.applies(schedule) and (quick := power_ramp.within_segment(schedule, parameters, at)) is not None:
            return quick
        elapsed, lead = exposure.unit_clock(parameters, at)
        rate = exposure.log_rate(schedule, parameters, at, elapsed, lead)
        damage = exposure.segment_exposure(schedule, parameters[: schedule.size], at, elapsed, rate)
        if lead is not None:
            damage = damage.widened(len(parameters))
            self._on_fast_clock(damage, rate, lead, schedule.size)
        return damage, rate

    def damage_for(self, coords: Floats, hazard: Floats) -> Floats:
        return np.asarray(np.exp(self.family.log_quantile(hazard, self._shape(coords)) + coords[0][:, None]))

    def flat_duration(self, coords: Floats, at: SegmentTimes, damage: Floats) -> Floats:
        return np.asarray(damage * np.exp(-exposure.dot(coords[1 : 1 + self.schedule.size], at.covariates, at.offset)))

    def ramp_duration(self, coords: Floats, cell: Ints, damage: Floats) -> Floats | None:
        return self.proportional.duration(coords[1], cell, damage) if self.proportional else None


class KhamisHiggins(DamageRule):
    """Damage is cumulative hazard. The hazard is that of a unit of this age which had always been at this stress."""

    name = "khamis-higgins"
    label = phrase = "Khamis–Higgins"
    latex = r"S(t) = \exp\!\left(-\int_0^t \frac{1}{\theta(x(u))}\, h_Z\!\left(\frac{u}{\theta(x(u))}\right) du\right)"

    def terms(self, coords: Floats, at: SegmentTimes, at_risk: Weight, failed: Weight, *, summed: bool = False) -> Jet:
        cumulative, hazard = self.damage(coords, at)
        failed, at_risk = (np.broadcast_to(weight, cumulative.value.shape) for weight in (failed, at_risk))
        join: Any = np.vecdot if summed else np.multiply
        total = hazard.map(lambda part: join(part, failed)).minus(cumulative.map(lambda part: join(part, at_risk)))
        self._add_clock_speed(total, coords, at, failed, summed)
        return total

    def damage(self, coords: Floats, at: SegmentTimes) -> tuple[Jet, Jet]:
        return self._on_proportional_ramp(coords, at, since_zero=True) or super().damage(coords, at)

    def within_segment(self, coords: Floats, at: SegmentTimes) -> tuple[Jet, Jet]:
        if quick := self._on_proportional_ramp(coords, at, since_zero=False):
            return quick
        elapsed, lead = exposure.unit_clock(coords[self.inner], at)
        aged, hazard = self._aged(coords, at, elapsed, lead)
        if not self.schedule.ramped:
            return self._at(coords, aged, -1.0, 0.0), hazard
        damage = self._over_ramp(coords, at, elapsed)
        if lead is not None:
            self._on_fast_clock(damage, hazard, lead, self.inner.stop - 1)
        return damage, hazard

    def _aged(self, coords: Floats, at: SegmentTimes, elapsed: Floats, lead: Any) -> tuple[Jet, Jet]:
        """The log of age over θ, without the intercept, and the log hazard."""
        rate = exposure.log_rate(self.schedule, coords[self.inner], at, elapsed, lead)
        age = at.start + elapsed
        log_age = np.log(age)
        aged = rate._replace(value=rate.value + log_age)
        index = self.inner.stop - 1
        if lead is not None:
            share = lead / age
            aged.grad[-1] += share
            aged.hess[-1, -1] += share * (1 - share)

        hazard = self._at(coords, aged, 0.0, 1.0)
        hazard.value[...] -= log_age
        if lead is not None:
            hazard.grad[index] -= share
            hazard.hess[index, index] -= share * (1 - share)
        return aged, hazard

    def _on_proportional_ramp(self, coords: Floats, at: SegmentTimes, *, since_zero: bool) -> tuple[Jet, Jet] | None:
        """Age over θ is then a power of age, so the hazard integrates to that of a constant stress, over the power."""
        if (ramp := self.proportional) is None:
            return None
        elapsed, lead = exposure.unit_clock(coords[self.inner], at)
        if ((elapsed > 0) & (elapsed < _LEAST_AGEING * at.start)).any():
            return None
        aged, hazard = self._aged(coords, at, elapsed, lead)
        gained = self._at(coords, aged, -1.0, 0.0)
        if at.start.any():

            def constants(part: Floats) -> Floats:
                sides = np.where(ramp.changes > 0, part.reshape(*part.shape[:-1], *ramp.at_changes.shape), 0)
                old, new = sides[..., 0, :, :], sides[..., 1, :, :]
                table = (old - new).cumsum(axis=-1) if since_zero else -new
                return look_up(table.reshape(*part.shape[:-1], -1), at.cell)

            changes = ramp.aged_at_changes(coords[1]).widened(self.inner.stop - 1)
            gained = gained.plus(self._at(coords, changes, -1.0, 0.0).map(constants))
        return power_ramp.over_exponent(self.schedule, coords, gained), hazard

    def before_segments(self, coords: Floats) -> Jet:
        """Without ramps, `within_segment` counts from age zero, so what a segment's start stands for comes off here."""
        if self.schedule.ramped:
            return super().before_segments(coords)
        opening = self._opening(coords)
        shape = self.schedule.starts.shape

        def so_far(part: Floats) -> Floats:
            return part.reshape(*part.shape[:-1], *shape).cumsum(axis=-1).reshape(part.shape)

        return super().before_segments(coords).minus(opening.map(so_far))

    def _opening(self, coords: Floats) -> Jet:
        """The cumulative hazard at each segment's start, had the unit always been at that segment's stress."""
        schedule = self.schedule
        cell = np.arange(schedule.starts.size)[None]
        start = schedule.starts.take(cell)
        # An empty segment adds nothing to `before_segments`, so it must take nothing off.
        length = np.diff(schedule.starts, append=np.inf).take(cell)
        zero = np.zeros(cell.shape)
        at = schedule.segment_times(cell, zero, start, None if schedule.tampered_at is None else zero)
        counted = (start > 0) & (length > 0)
        return self.within_segment(coords, at)[0].map(lambda part: np.where(counted, part, 0))

    def _at(self, coords: Floats, aged: Jet, at_risk: float, failed: float) -> Jet:
        w = aged.value - coords[0][:, None]
        return chain(self.family.partials(w, self._shape(coords), at_risk, failed), aged)

    def _over_ramp(self, coords: Floats, at: SegmentTimes, elapsed: Floats) -> Jet:
        schedule, coefficients = self.schedule, coords[1 : 1 + self.schedule.size]
        covariates, offset = schedule.covariates(exposure.ramp_nodes(at, elapsed))
        log_age = np.log(at.start[..., None] + elapsed[..., None] * exposure.NODES)
        w = exposure.dot(coefficients, covariates, offset) + log_age - coords[0][:, None, None]
        f = self.family.partials(w, self._shape(coords)[..., None], 0.0, 1.0)
        mass = np.exp(f.value - log_age + exposure.LOG_WEIGHTS) * elapsed[..., None]
        mass[np.broadcast_to(exposure.diverges(schedule, coefficients, at), mass.shape[:-1])] = np.nan
        parts = [np.ones(1), f.w, f.ww + f.w * f.w]
        if f.s is not None:
            parts += [f.s, f.ws + f.w * f.s, f.ss + f.s * f.s]
        if at.overrun is not None:
            covariates = np.concatenate([covariates, np.zeros_like(covariates[:1])])
        return chain(Partials(*(mass * part for part in parts)), linear(w, covariates), summed=True)

    def damage_for(self, coords: Floats, hazard: Floats) -> Floats:
        return hazard

    def flat_duration(self, coords: Floats, at: SegmentTimes, damage: Floats) -> Floats:
        rate = exposure.dot(coords[1 : 1 + self.schedule.size], at.covariates, at.offset) - coords[0][:, None]
        return np.asarray(np.exp(self.family.log_quantile(damage, self._shape(coords)) - rate) - at.start)


DAMAGE_RULES: dict[str, type[DamageRule]] = {rule.name: rule for rule in (CumulativeExposure, KhamisHiggins)}
