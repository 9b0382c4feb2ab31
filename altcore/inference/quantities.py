"""Functions of the parameters that get estimates and intervals, each on a scale where it is nearly linear."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from altcore.arrays import Floats
from altcore.errors import unknown
from altcore.model.distributions import Distribution
from altcore.model.jets import Jet
from altcore.model.working import WorkingModel

# A function of the shape coordinate, with its first and second derivatives.
ShapeTerm = Callable[[Floats], tuple[Any, Any, Any]]

# From a working scale to the user's, and the derivative of that.
Scale = tuple[Callable[[Any], Any], Callable[[Any], Any]]
PLAIN: Scale = (np.positive, np.ones_like)
LOG: Scale = (np.exp, np.exp)


class Quantity(ABC):
    # The coordinates that may be solved for, to hold the quantity at a value; the best first.
    pivots: tuple[int, ...] = (0,)
    # Whether one Newton step in the first pivot solves for it exactly.
    linear: bool = False
    # The values that it can take on its working scale. Each finite end is a model of its own.
    limits: tuple[float, float] = (-math.inf, math.inf)
    # The same quantity with another pivot, for values that the first cannot reach.
    spare: "Quantity | None" = None

    @abstractmethod
    def jet(self, theta: Floats) -> Jet:
        """The quantity on its working scale, for working coordinates (coordinate, row)."""

    @abstractmethod
    def report(self, value: Any) -> Any:
        """From the working scale to the user's. It is monotone, but may be decreasing."""

    @abstractmethod
    def report_rate(self, value: Any) -> Any:
        """The derivative of `report`."""


class LinearQuantity(Quantity):
    """weights · theta + constant + a term in the shape: every parameter, log life and log acceleration factor."""

    linear = True

    def __init__(
        self,
        working: WorkingModel,
        weights: Floats,
        constant: float = 0.0,
        shape_term: ShapeTerm | None = None,
        scale: Scale = PLAIN,
    ) -> None:
        self.weights, self.constant, self.scale = weights, constant, scale
        self.shape_term = shape_term if working.family.has_shape else None
        if shape_term is not None and self.shape_term is None:
            self.constant += float(shape_term(np.zeros(1))[0][0])
        lower, upper = working.bounds
        bounded = np.isfinite(lower) | np.isfinite(upper)
        involved = np.flatnonzero(weights).tolist()
        self.pivots = tuple(sorted(involved, key=lambda k: (k > 0, bounded[k], -abs(weights[k]))))
        if len(involved) == 1 and shape_term is None:
            ends = sorted(float(limit[involved[0]] * weights[involved[0]] + constant) for limit in (lower, upper))
            self.limits = (ends[0], ends[1])

    def jet(self, theta: Floats) -> Jet:
        size, count = theta.shape
        jet = Jet(
            self.weights @ theta + self.constant, self.weights[:, None].repeat(count, 1), np.zeros((size, size, count))
        )
        if self.shape_term is not None:
            value, first, second = self.shape_term(theta[-1])
            jet.value[:] += value
            jet.grad[-1] += first
            jet.hess[-1, -1] = second
        return jet

    def report(self, value: Any) -> Any:
        return self.scale[0](value)

    def report_rate(self, value: Any) -> Any:
        return self.scale[1](value)


def parameter(working: WorkingModel, name: str) -> LinearQuantity:
    """A reported parameter. `factor` and `shape` are worked in the fitter's own coordinates."""
    schedule, weights = working.schedule, np.zeros(working.size)
    names = working.model.parameters(schedule.stresses)
    if name not in names:
        raise unknown("parameter", name, names)
    if name == "intercept":
        weights[0], weights[working.slopes] = 1, -schedule.centre @ schedule.basis
        return LinearQuantity(working, weights, shape_term=working.family.scale_shift)
    index = names.index(name)
    if name in ("factor", "shape"):
        weights[index] = 1
        family = working.family
        return LinearQuantity(working, weights, scale=LOG if name == "factor" else (family.shape, family.shape_rate))
    weights[working.slopes] = schedule.basis[index - 1]
    return LinearQuantity(working, weights)


def to_working_scale(working: WorkingModel, name: str, value: Any) -> Any:
    """The inverse of `parameter(working, name).report`."""
    return np.log(value) if name == "factor" else working.family.coordinate(value) if name == "shape" else value


def log_scale_at(working: WorkingModel, levels: Mapping[str, float] | None = None) -> tuple[Floats, float]:
    """The weights and constant of the working log scale at a constant stress, by default the use stress."""
    schedule, weights = working.schedule, np.zeros(working.size)
    weights[0] = 1
    if not schedule.size:
        return weights, 0.0
    use = {stress.name: stress.use for stress in schedule.stresses}
    covariates, offset = schedule.covariates(schedule.absolute({**use, **(levels or {})}))
    weights[working.slopes] = -covariates
    return weights, -float(offset)


def log_life(working: WorkingModel, probability: float, levels: Mapping[str, float] | None = None) -> LinearQuantity:
    """The log of the life by which this share has failed at a constant stress, by default the use stress."""
    term = _QuantileTerm(working.family, -math.log1p(-probability))
    return LinearQuantity(working, *log_scale_at(working, levels), term, LOG)


@dataclass(frozen=True)
class _QuantileTerm:
    family: Distribution
    hazard: float

    def __call__(self, s: Floats) -> tuple[Any, Any, Any]:
        w = self.family.log_quantile(np.full(s.shape, self.hazard), s)
        if not self.family.has_shape:
            return w, 0.0, 0.0
        # Differentiate log S(w(s), s) = constant, twice.
        f = self.family.partials(w, s, 1.0, 0.0)
        first = -f.s / f.w
        return w, first, -(f.ss + first * (2 * f.ws + first * f.ww)) / f.w
