"""The asymptotic precision of one test, or the reason why it has none."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from altcore.arrays import Floats, Mask, read_only
from altcore.errors import StudyError, check_confidence, require
from altcore.inference.profile import normal_quantile
from altcore.model.profiles import units_on
from altcore.planning.criteria import Precision
from altcore.planning.designs import Designs
from altcore.planning.evaluator import Evaluator
from altcore.planning.explain import why_not_estimable
from altcore.results import exported, finite
from altcore.study import Study

# Beyond this n·AVar a million units would leave the life uncertain by a factor of 10⁸: that is no estimate.
HOPELESS = 1e8


@dataclass(frozen=True)
class Asymptotic:
    """Large-sample figures for a test of `units` units. They are None, with a `message`, if it cannot be fitted."""

    units: int
    parameters: tuple[str, ...]
    life: float | None  # the target life at the planning values
    n_avar: float | None = None  # units × the variance of the log target life
    covariance: Floats | None = field(default=None, compare=False)  # of `parameters`, for all the units
    determinant: float | None = None  # of the covariance
    message: str = ""

    @property
    def estimable(self) -> bool:
        """Whether the test can estimate every parameter."""
        return self.covariance is not None

    @property
    def log_life_variance(self) -> float | None:
        return None if self.n_avar is None else self.n_avar / self.units

    @property
    def life_variance(self) -> float | None:
        if self.n_avar is None or self.life is None:
            return None
        return finite(self.life * self.life * self.n_avar / self.units)

    @property
    def trace(self) -> float | None:
        return None if self.covariance is None else finite(self.covariance.trace())

    def variance(self, parameter: str) -> float | None:
        index = self.parameters.index(parameter)
        return None if self.covariance is None else finite(self.covariance[index, index])

    def precision(self, confidence: float = 0.95) -> float | None:
        """The factor by which the target life's interval is expected to reach either side of its estimate."""
        if self.n_avar is None:
            return None
        reach = normal_quantile(check_confidence(confidence)) * math.sqrt(self.n_avar / self.units)
        return math.exp(reach) if reach < 700 else None

    def units_needed(self, precision: float, confidence: float = 0.95) -> int | None:
        """To know the target life within this factor. Under Type II the failures must grow with the units."""
        require(1 < precision < math.inf, f"The precision is a factor, so it must be above 1, not {precision}.")
        if self.n_avar is None:
            return None
        return max(
            math.ceil(self.n_avar * (normal_quantile(check_confidence(confidence)) / math.log(precision)) ** 2 - 1e-9),
            1,
        )

    def to_dict(self) -> dict[str, Any]:
        return exported(self, "n_avar message life_variance trace determinant covariance", precision=self.precision())


def usable(precision: Precision) -> Mask:
    """Which designs can estimate the whole model, and the target life well enough to call it an estimate."""
    return precision.identified & (precision.n_avar < HOPELESS)


def asymptotic(study: Study) -> Asymptotic:
    """The precision to expect of a study's own test, at its planning values, from the expected information."""
    evaluator = Evaluator(study)
    return asymptotic_of(evaluator, evaluator.given, evaluator.given_precision)


def asymptotic_if_any(study: Study) -> Asymptotic:
    """For a test that can be simulated. One with groups or cycles has no figures, and a `message` that says so."""
    try:
        return asymptotic(study)
    except StudyError as error:
        return Asymptotic(units_on(study.planned_profiles()), study.parameters, None, message=str(error))


def asymptotic_of(
    evaluator: Evaluator, design: Designs, precision: Precision, *, target_alone: bool = False
) -> Asymptotic:
    """`target_alone` keeps `n_avar` for a design that can estimate the target life but not the whole model."""
    units, names = evaluator.units, evaluator.study.parameters
    life, n_avar = finite(evaluator.estimands.life), float(precision.n_avar[0])
    if not usable(precision)[0]:
        kept = n_avar if target_alone and n_avar < HOPELESS else None
        return Asymptotic(units, names, life, kept, message=why_not_estimable(evaluator, design, precision))
    with np.errstate(all="ignore"):
        determinant = finite((precision.loss("determinant")[0] / units) ** len(names))
        covariance = read_only(precision.covariance() / units, float)
    return Asymptotic(units, names, life, n_avar, covariance, determinant)
