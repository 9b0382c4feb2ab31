"""Where to start a search. Starts come from the data alone."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from altcore.arrays import Floats, Mask
from altcore.inference.likelihood import Likelihood
from altcore.inference.trust_region import solve
from altcore.model.damage import CumulativeExposure
from altcore.model.working import BLOCK, WorkingModel


def exponential_start(likelihood: Likelihood) -> Floats:
    """Nearly the exponential fit: a regression of each segment's log failure rate on its stress."""
    working = likelihood.working
    schedule, family = working.schedule, working.family
    coords = np.zeros((working.size, likelihood.samples))
    if family.has_shape:
        coords[-1] = family.coordinate_starts[0]
    if schedule.size and not schedule.ramped and not working.tampered:
        coords[working.slopes] = _regression_slopes(likelihood)
    elif working.tampered and not schedule.size:
        coords[1] = _log_rate_ratio(likelihood)
    if schedule.ramped:
        # The middle of the range, on the side where stress shortens life.
        coords[working.slopes] = _harmful(working)[:, None] * 0.5
    return anchored(likelihood, coords)


def _cell_totals(likelihood: Likelihood) -> tuple[Floats, Floats]:
    """Failures and total time on test in each segment: (sample, cell)."""
    schedule, samples = likelihood.working.schedule, likelihood.samples
    cells = schedule.starts.size
    first_cell = np.arange(0, samples * cells, cells)[:, None]

    def joined(parts: Iterable[Floats]) -> Floats:
        return np.concatenate([(part + 0 * first_cell).ravel() for part in parts])

    blocks = likelihood.blocks
    index = np.concatenate([(block.at.cell + first_cell).ravel() for block in blocks])
    weights = zip(*((block.failures, block.units * block.at.elapsed, block.units) for block in blocks), strict=True)
    failures, time, ended = (
        np.bincount(index, joined(parts), samples * cells).reshape(samples, *schedule.starts.shape) for parts in weights
    )
    passed = ended[..., :0:-1].cumsum(axis=-1)[..., ::-1]
    if schedule.period is not None:
        cycles = np.bincount(index, joined(block.units * block.at.cycles for block in blocks), samples * cells)
        passed = passed + cycles.reshape(ended.shape).sum(axis=-1, keepdims=True)
    time[..., :-1] += passed * schedule.finished.elapsed.reshape(passed.shape[1:])
    return failures.reshape(samples, cells), time.reshape(samples, cells)


def _rate_tables(likelihood: Likelihood) -> Iterator[tuple[Floats, Any, Floats, Floats]]:
    """Covariates, offset, failures and time on test: by segment, or in blocks where each row has its own stress."""
    schedule = likelihood.working.schedule
    if schedule.steady and schedule.starts.size > BLOCK:
        for at, units, failures, *_ in likelihood.blocks:
            yield at.covariates, 0.0 if at.offset is None else at.offset, failures, units * at.elapsed
    else:
        covariates, offset = schedule.cell_covariates
        yield covariates[:, None], offset, *_cell_totals(likelihood)


def _regression_slopes(likelihood: Likelihood) -> Floats:
    working = likelihood.working
    size, free, held = 1 + working.schedule.size, working.free[working.slopes], working.held[working.slopes]
    normal, right = np.zeros((size, size, likelihood.samples)), np.zeros((size, 1, likelihood.samples))
    for covariates, offset, failures, time in _rate_tables(likelihood):
        if not free.all():
            offset, covariates = offset + np.tensordot(held, covariates, axes=1), covariates * free[:, None, None]
        # A segment without a failure still says that its rate is low.
        weight = np.where(time > 0, failures + 0.1, 0)
        design = np.concatenate([np.ones_like(covariates[:1]), covariates])
        weighted = design * weight
        normal += np.vecdot(weighted[:, None], design[None])
        right[:, 0] += np.vecdot(weighted, np.where(time > 0, np.log(weight / time) - offset, 0))
    normal[1:, 1:] += 0.1 * np.eye(size - 1)[..., None]
    return solve(normal, right)[0][1:, 0]


def _log_rate_ratio(likelihood: Likelihood) -> Floats:
    """The exponential estimate of log `factor`."""
    failures = sum((block.failures * (block.at.overrun > 0)).sum(axis=-1) for block in likelihood.blocks)
    after = sum((block.units * block.at.overrun).sum(axis=-1) for block in likelihood.blocks)
    before = sum((block.units * (block.at.elapsed - block.at.overrun)).sum(axis=-1) for block in likelihood.blocks)
    ratio = np.log((failures + 0.5) / (likelihood.failures - failures + 0.5) * before / after)
    return np.where(np.isfinite(ratio), ratio, 0)


def _harmful(working: WorkingModel) -> Floats:
    """For each coefficient, the sign with which a higher stress shortens life; 0 for any but a stress's first."""
    stresses = working.schedule.stresses
    signs = [(k == 0) * (1.0 if s.law.thermal else -1.0) for s in stresses for k in range(len(s.law.terms))]
    return np.array(signs + [0.0] * (working.schedule.size - len(signs)))


def anchored(likelihood: Likelihood, coords: Floats) -> Floats:
    """Set the known coordinates, and then the intercept so that about as many units are expected to fail as did.

    This is the exact maximum for a Weibull of the same spread, and a safe start for the other families.
    """
    working = likelihood.working
    coords[~working.free] = working.held[~working.free, None]
    rule = working.rule
    if not isinstance(rule, CumulativeExposure):
        rule = CumulativeExposure(working.family, working.schedule)
    low, high = working.family.log_quantile(np.array([[0.3], [1.0]]), coords[-1])
    power = np.log(1 / 0.3) / (high - low)
    total = np.full(coords.shape[1], -np.inf)
    for block, rows in likelihood.pieces(coords.shape[1]):
        scaled = rule.log_exposure(coords[:, rows], block.at)[0].value * power[rows, None]
        top = scaled.max(axis=-1)
        total[rows] = np.logaddexp(total[rows], top + np.log(np.vecdot(np.exp(scaled - top[:, None]), block.units)))
    coords[0] = (total - np.log(np.maximum(likelihood.failures, 0.5))) / power - high
    return coords


def scattered_starts(likelihood: Likelihood, first: Floats, *, sparing: bool = False) -> Floats:
    """More starts for a likelihood that may have several maxima: (coordinate, start, sample).

    `sparing` leaves out the two that are there for their shape, if none is estimated.
    """
    working = likelihood.working
    shapes = working.family.coordinate_starts if working.model.free_shape else (None,) * 3
    harmful = _harmful(working)
    movable = np.zeros(working.size)
    movable[working.slopes] = harmful
    if working.tampered:
        movable[working.slopes.stop] = 1
    movable *= working.free

    # A steep relation with a wide distribution and a gentle one with a narrow distribution can fit alike.
    starts = [_moved(first, 2.5 * movable, shapes[1]), _moved(first * 0.25, 0 * movable, shapes[2])]
    if movable.any():
        starts += [_moved(first, 1.5 * movable, shapes[2]), _moved(first * 0, -0.7 * movable, shapes[0])]
        if sparing and not working.model.free_shape:
            del starts[1:3]
    if np.count_nonzero(movable) > 1:
        for column in np.flatnonzero(movable):
            alone = movable * (np.arange(working.size) == column)
            starts += [_moved(first * 0, 2 * alone + 0.05 * movable, shapes[0])]
    if working.tampered and working.schedule.size:
        # A steep relation can also make up for a slow clock.
        movable[working.slopes.stop] = -0.8
        starts += [_moved(first * 0, 4 * movable, shapes[0])]
    if working.schedule.ramped and working.model.free_shape:
        # A very heavy tail and a very steep relation can together make up an ordinary spread of life.
        starts += [_moved(first, steep * movable, shape) for shape in working.family.far_starts for steep in (0, 20)]
    coords = np.stack(starts, axis=1)
    lower, upper = (limit[:, None] for limit in working.bounds)
    flat = np.clip(coords.reshape(working.size, -1), lower, upper)
    return anchored(likelihood.take(np.tile(np.arange(first.shape[1]), len(starts))), flat).reshape(coords.shape)


def _moved(coords: Floats, move: Floats, shape: float | None) -> Floats:
    moved: Floats = coords + move[:, None]
    if shape is not None:
        moved[-1] = shape
    return moved


def has_one_maximum(likelihood: Likelihood) -> bool:
    """Whether the log-likelihood is concave in some coordinates, so that one start is enough."""
    working = likelihood.working
    if working.tampered:
        return False
    if working.schedule.steady:
        return working.family.log_concave or not working.model.free_shape
    exact = all(block.opening is None for block in likelihood.blocks)
    return exact and working.family.name == "exponential"


def concave_on_first_ramp(likelihood: Likelihood) -> Mask:
    """Which samples ended, untampered, on a power ramp from zero. Log exposure is linear in log time there."""
    working = likelihood.working
    linear = isinstance(working.rule, CumulativeExposure) and working.rule.proportional is not None
    within = np.full(likelihood.samples, linear and working.family.log_concave and working.free[0])
    for block in likelihood.blocks:
        later = (block.at.start > 0) | (block.at.overrun is not None and block.at.overrun > 0)
        within &= ~(later & (block.units > 0)).any(axis=-1)
    return within
