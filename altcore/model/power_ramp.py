"""Short cuts for the usual ramp test: one stress, under the inverse power law.

The rate of damage is then a power of the stress. `exposure.py` gives the same values for any model, at twice the cost.
"""

import numpy as np

from altcore.arrays import Floats
from altcore.model.exposure import FROM_ZERO, unit_clock
from altcore.model.jets import Jet
from altcore.model.schedule import Schedule, SegmentTimes

# Nearer to zero than this, dividing by the exponent squared would cost the Hessian more than four digits.
_LEAST_EXPONENT = 0.01


def applies(schedule: Schedule) -> bool:
    return schedule.ramped and schedule.size == 1 and schedule.stresses[0].relation == "power"


def exponent(schedule: Schedule, coefficient: Floats) -> Floats:
    """Exposure grows as this power of the stress: (replication, 1)."""
    return np.asarray(1 - schedule.basis.item() * coefficient[:, None])


def within_segment(schedule: Schedule, parameters: Floats, at: SegmentTimes) -> tuple[Jet, Jet] | None:
    """The exposure since the segment's start, and its log rate. None where this form would lose digits."""
    grows = exponent(schedule, parameters[0])
    if np.abs(grows).min() < _LEAST_EXPONENT:
        return None
    elapsed, lead = unit_clock(parameters, at)
    level, slope, scale = at.level[0], at.slope[0], schedule.basis.item()
    rise = slope * elapsed
    stress = level + rise
    covariate = (schedule.centre[0] - np.log(stress)) * scale
    log_rate = parameters[0][:, None] * covariate
    rate = np.exp(log_rate)

    # The tiny addition makes a level segment the limit of a ramp.
    span = np.minimum(np.log1p(rise / level), FROM_ZERO) + 1e-200
    fall = np.expm1(-grows * span)
    value = rate * elapsed * fall / (-grows * (rise / stress + 1e-200))
    # The mean and variance of log stress below its last value, weighted by the rate.
    ratio = span / fall
    edge = span + ratio
    mean = covariate + scale * (edge + 1 / grows)
    variance = (1 / grows**2 - ratio * edge) * scale**2

    size = len(parameters)
    done = Jet(value, np.empty((size, *value.shape)), np.empty((size, size, *value.shape)))
    np.multiply(mean, value, out=done.grad[0])
    np.multiply(mean * mean + variance, value, out=done.hess[0, 0])
    if lead is None:
        return done, Jet(log_rate, covariate[None], np.zeros((1, 1, 1, 1)))
    fast = fast_clock_rate(log_rate, covariate, slope * lead / stress, grows, scale)
    # Those in log `factor` come from the integral's moving upper limit.
    edge = np.multiply(rate, lead, out=done.grad[1])
    done.hess[1, 0] = np.multiply(edge, covariate, out=done.hess[0, 1])
    np.multiply(edge, 1 + fast.grad[1], out=done.hess[1, 1])
    return done, fast


def fast_clock_rate(log_rate: Floats, covariate: Floats, share: Floats, grows: Floats, scale: float) -> Jet:
    """The log rate's jet in the coefficient and in log `factor`, which moves log stress by `share`."""
    rate = Jet(log_rate, np.empty((2, *log_rate.shape)), np.empty((2, 2, *log_rate.shape)))
    rate.grad[0], rate.hess[0, 0] = covariate, 0
    moved = np.multiply(grows - 1, share, out=rate.grad[1])
    rate.hess[1, 0] = np.multiply(share, -scale, out=rate.hess[0, 1])
    np.multiply(moved, 1 - share, out=rate.hess[1, 1])
    return rate


def over_exponent(schedule: Schedule, coords: Floats, jet: Jet) -> Jet:
    """A jet in all the coordinates, divided by `exponent`. NaN where a ramp from zero does endless damage."""
    grows = exponent(schedule, coords[1])
    inverse = np.where(grows > 0, 1 / grows, np.nan)
    value, grad, hess = jet.map(lambda part: part * inverse)
    pull = schedule.basis.item() * inverse
    grad[1] += pull * value
    hess[1] += pull * grad
    hess[:, 1] += pull * grad
    return Jet(value, grad, hess)
