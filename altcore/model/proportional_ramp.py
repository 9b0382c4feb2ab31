"""Short cuts for one stress under the inverse power law, where it is proportional to age in every segment.

That is the usual ramp from zero, and the two ramps of a partially accelerated test. Exposure is then a power of age,
plus a constant for each segment. `exposure.py` gives the same values for any model, more slowly.
"""

import numpy as np

from altcore.arrays import Floats, Ints
from altcore.model import power_ramp
from altcore.model.jets import Jet, linear
from altcore.model.schedule import Schedule, SegmentTimes, look_up

# The power and the constant may cancel. Up to this many times their sum, ten digits are left.
_MOST_CANCELLED = 1e6


class ProportionalRamp:
    """With log rate = coefficient × covariate, exposure × `exponent` = rate × age + the segment's constant."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.scale = schedule, float(schedule.basis.item())
        used = np.isfinite(schedule.starts)
        # Each segment's covariate at age 1.
        at_one = (schedule.centre[0] - np.log(np.where(used, schedule.slopes[0], 1))) * self.scale
        self.at_one = at_one.ravel()
        # The covariate just before and just after each segment's start: (side, profile, segment).
        age = self.changes = np.where(used, schedule.starts, 0)
        self.log_changes = np.log(age + (age == 0))
        either_side = np.array([np.roll(at_one, 1, axis=1), at_one]) - self.scale * self.log_changes
        self.at_changes = np.where(age > 0, either_side, 0)
        moments = np.array([self.at_changes**power for power in range(3)])
        # At each change the constant gains rate × age as the old segment has it, and loses that of the new one.
        self.weights = (moments * np.array([age, -age]))[..., None]

    @staticmethod
    def suits(schedule: Schedule) -> bool:
        if not power_ramp.applies(schedule) or schedule.period is not None:
            return False
        used = np.isfinite(schedule.starts)
        levels, slopes = schedule.levels[0][used], schedule.slopes[0][used]
        return bool(((slopes > 0) & (np.abs(levels - slopes * schedule.starts[used]) <= 1e-14 * levels)).all())

    def aged_at_changes(self, coefficient: Floats) -> Jet:
        """Log (rate × age) on either side of each segment's start: (replication, side × cell)."""
        covariate = self.at_changes.reshape(1, -1)
        return linear(coefficient[:, None] * covariate + np.tile(self.log_changes.ravel(), 2), covariate[None])

    def log_exposure(self, parameters: Floats, at: SegmentTimes) -> tuple[Jet, Jet] | None:
        """The log exposure and the log rate. None where this form would lose digits."""
        coefficient, grows = parameters[0][:, None], power_ramp.exponent(self.schedule, parameters[0])
        age, lead = at.start + at.elapsed, None
        if at.overrun is not None:
            lead = np.exp(parameters[1])[:, None] * at.overrun
            age = age - at.overrun + lead
        covariate = self.at_one.take(at.cell) - self.scale * np.log(age)
        log_rate = coefficient * covariate
        power = np.exp(log_rate) * age
        constant, first, second = look_up(self._constants(parameters[0]), at.cell)
        total = power + constant
        if (power > _MOST_CANCELLED * total).any():
            return None

        size, inverse, pull = len(parameters), 1 / total, self.scale / grows
        exposure = Jet(np.log(total / grows), np.empty((size, *total.shape)), np.empty((size, size, *total.shape)))
        moment = power * covariate
        mean = (first + moment) * inverse
        np.add(mean, pull, out=exposure.grad[0])
        np.add((second + moment * covariate) * inverse - mean * mean, pull * pull, out=exposure.hess[0, 0])
        if lead is None:
            return exposure, Jet(log_rate, covariate[None], np.zeros((1, 1, 1, 1)))

        share = lead / age
        rate = power_ramp.fast_clock_rate(log_rate, covariate, share, grows, self.scale)
        moved = np.multiply(power * inverse, rate.grad[1] + share, out=exposure.grad[1])
        exposure.hess[1, 0] = np.multiply(moved, covariate - exposure.grad[0], out=exposure.hess[0, 1])
        np.multiply(moved, 1 + rate.grad[1] - moved, out=exposure.hess[1, 1])
        return exposure, rate

    def duration(self, coefficient: Floats, cell: Ints, exposure: Floats) -> Floats:
        """How long these segments take to add this exposure, for one value of the coefficient."""
        grows, start = power_ramp.exponent(self.schedule, coefficient).item(), self.schedule.starts.take(cell)
        # The gain in age ** grows, as a logarithm.
        gain = np.log(grows * np.maximum(exposure, 0)) - coefficient * self.at_one.take(cell)
        later = start * np.expm1(np.logaddexp(0, gain - grows * np.log(start)) / grows)
        return np.asarray(np.where(start > 0, later, np.exp(gain / grows)))

    def _constants(self, coefficient: Floats) -> Floats:
        """Each segment's constant and its two derivatives: (3, replication, cell)."""
        jumps = self.weights * np.exp(self.at_changes[..., None] * coefficient)
        constants: Floats = (jumps[:, 0] + jumps[:, 1]).cumsum(axis=2)
        return constants.reshape(3, -1, len(coefficient)).swapaxes(1, 2)
