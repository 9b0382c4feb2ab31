"""One step of Newton's method for every row of a batch, within a trust radius and within bounds."""

from typing import Any

import numpy as np

from altcore.arrays import Floats, Mask
from altcore.inference.tolerances import MAX_INFLATION
from altcore.model.jets import Jet


class Stepper:
    def __init__(self, free: Mask, lower: Floats, upper: Floats) -> None:
        self.free = None if free.all() else np.flatnonzero(free)
        self.bounded = bool((np.isfinite(lower) | np.isfinite(upper))[free].any())
        self.lower, self.upper = lower[:, None], upper[:, None]

    def step(self, coords: Floats, jet: Jet, radius: Floats) -> tuple[Floats, Floats]:
        """The step, and the variance inflation if it is a full Newton step (otherwise infinity)."""
        floor, ceiling = (coords <= self.lower, coords >= self.upper) if self.bounded else (None, None)
        if (free := self.free) is None:
            return _bounded_step(-jet.hess, jet.grad, floor, ceiling, radius)
        step = np.zeros(coords.shape)
        if not len(free):
            return step, np.ones(len(radius))
        grad, floor, ceiling = (part if part is None else part[free] for part in (jet.grad, floor, ceiling))
        step[free], inflation = _bounded_step(-jet.hess[free[:, None], free], grad, floor, ceiling, radius)
        return step, inflation

    def move(self, coords: Floats, step: Floats) -> Floats:
        """Take each step, but stop exactly on the first bound that it meets."""
        trial: Floats = coords + step
        if not self.bounded or not ((trial < self.lower) | (trial > self.upper)).any():
            return trial
        clipped = np.clip(trial, self.lower, self.upper)
        share = np.where((clipped != trial) & (clipped != coords), (clipped - coords) / step, 1).min(axis=0)
        return np.asarray(np.clip(coords + step * np.minimum(share * (1 + 1e-9), 1), self.lower, self.upper))


def _bounded_step(information: Floats, grad: Any, floor: Any, ceiling: Any, radius: Floats) -> tuple[Floats, Floats]:
    """A coordinate on its `floor` or `ceiling` is held there while the score, or else the step, points outwards."""
    if floor is None or not (floor | ceiling).any():
        return _step(information, grad, None, radius)
    blocked = (floor & (grad <= 0)) | (ceiling & (grad >= 0))
    step, inflation = _step(information, grad, blocked, radius)
    outwards = (floor & (step < 0)) | (ceiling & (step > 0))
    if len(rows := np.flatnonzero(outwards.any(axis=0))):
        held = (blocked | outwards)[:, rows]
        step[:, rows], inflation[rows] = _step(information[..., rows], grad[:, rows], held, radius[rows])
    return step, inflation


def _step(information: Floats, grad: Floats, held: Mask | None, radius: Floats) -> tuple[Floats, Floats]:
    if held is not None:
        information, grad = restricted(information, held), np.where(held, 0, grad)
    solution, inflation = solve(information, grad[:, None])
    step = solution[:, 0]
    plain = (inflation < MAX_INFLATION) & (np.abs(step).max(axis=0) <= radius)
    if plain.all():
        return step, inflation

    # Go uphill along each axis of curvature separately, so that a flat one does not hold back the rest.
    rows = np.flatnonzero(~plain)
    curvature, axes = np.linalg.eigh(information.take(rows, axis=-1).transpose(2, 0, 1))
    slope, limit = (grad.T[rows, None] @ axes)[:, 0], radius[rows, None]
    strength = np.abs(curvature)
    moves = np.minimum(np.maximum(slope / (strength + 1e-14 * strength.max(axis=1)[:, None] + 1e-300), -limit), limit)
    saddle = (curvature < -1e-4) & (np.abs(moves) < 1e-3 * limit)
    moves = np.where(saddle, np.copysign(np.minimum(limit, 0.2), slope), moves)
    step[:, rows] = (axes @ moves[..., None])[..., 0].T
    inflation[rows] = np.inf
    return step if held is None else np.where(held, 0, step), inflation


def restricted(information: Floats, held: Mask) -> Floats:
    """The information with each held coordinate's row and column replaced by the identity's."""
    return np.where(held[:, None] | held[None], np.eye(len(held))[..., None], information)


def solve(matrix: Floats, right: Floats) -> tuple[Floats, Floats]:
    """Solve symmetric systems (p, p, row) for (p, k, row), with the worst ratio of a diagonal entry to its pivot.

    That ratio is infinite unless the matrix is positive definite. LAPACK would refuse the whole batch for one such row.
    """
    size = len(matrix)
    table = np.concatenate([matrix, right], axis=1)
    pivots = np.empty((size, matrix.shape[-1]))
    for k in range(size):
        pivots[k] = table[k, k]
        row = table[k] / pivots[k]
        table -= table[:, k, None] * row
        table[k] = row
    inflation = (matrix.diagonal().T / pivots).max(axis=0)
    return table[:, size:], np.where(pivots.min(axis=0) > 0, inflation, np.inf)
