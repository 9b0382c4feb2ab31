"""Round values of levels, times and rates, and positions on a relation's own scale."""

import math

import numpy as np
from numpy.typing import ArrayLike

from altcore.arrays import Floats
from altcore.model.stresses import Stress

_PREFERRED = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)


def round_step(most: float) -> float:
    """The largest of 1, 2, 5, 10, … times a power of ten that is no more than this."""
    power = 10.0 ** math.floor(math.log10(most) + 1e-12)
    return power * max(step for step in (1, 2, 5) if step * power <= most * (1 + 1e-9))


def round_between(first: float, last: float, count: int) -> Floats:
    """Both ends, in this order, with at least about `count` round values between them."""
    low, high = sorted((first, last))
    step = round_step((high - low) / count)
    inner = tidy(step * np.arange(math.floor(low / step), math.ceil(high / step)))
    values = np.r_[low, inner[(inner > low + step / 3) & (inner < high - step / 3)], high]
    return np.asarray(values if first < last else values[::-1])


def preferred(low: float, high: float) -> Floats:
    """Round values from `low` to `high` that are about evenly spaced in their logs."""
    powers = 10.0 ** np.arange(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    values = tidy(np.outer(powers, _PREFERRED).ravel())
    return np.asarray(values[(values >= low) & (values <= high)])


def tidy(values: ArrayLike, digits: int = 12) -> Floats:
    return np.array([float(f"{value:.{digits - 1}e}") for value in np.ravel(values)])


def position(stress: Stress, level: ArrayLike) -> Floats:
    """A level on the scale in which the relation is straight: 1/kT under Arrhenius."""
    return stress.law.terms[0].curve[0](stress.absolute(level))


def level_between(stress: Stress, first: ArrayLike, last: ArrayLike, share: ArrayLike) -> Floats:
    """This share of the way from one level to another on that scale, by Newton's method."""
    rate = stress.law.terms[0].curve[1]
    wanted = position(stress, first) + np.asarray(share) * (position(stress, last) - position(stress, first))
    level = np.minimum(first, last) + 0 * wanted
    for _ in range(30):
        step = (position(stress, level) - wanted) / (rate(absolute := stress.absolute(level)) * stress.gain)
        level = level - step
        if (np.abs(step) <= 1e-10 * np.abs(absolute)).all():
            break
    return np.asarray(np.where(np.equal(share, 0), first, np.where(np.equal(share, 1), last, level)))


def nearest(values: Floats, wanted: Floats) -> Floats:
    return np.asarray(values[np.abs(wanted[..., None] - values).argmin(axis=-1)])
