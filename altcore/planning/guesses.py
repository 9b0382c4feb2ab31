"""Planning values as guesses that can be wrong one at a time.

The reported parameters cannot: a slope changed with the intercept held would move the life on test by orders of
magnitude. So each guess here leaves the median life at the harshest test stress alone, except the guess of that life.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from altcore.errors import require
from altcore.model.life import LifeModel
from altcore.model.profiles import levels_in
from altcore.planning.assessor import Assessor


@dataclass(frozen=True)
class Doubts:
    """Each guess may be too high or too low by this factor."""

    life: float = 2.0
    effect: float = 1.25  # each stress's slope and curvature
    shape: float = 1.25
    factor: float = 1.5

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            require(1 <= value <= 100, f"The doubt about the {name} is a factor from 1 to 100, not {value}.")


class Guess(NamedTuple):
    key: str  # "life", or a parameter's name
    label: str
    doubt: float


class Guesses:
    def __init__(self, assessor: Assessor, doubts: Doubts) -> None:
        self.model, self.study = assessor.model, assessor.study
        self.pivot = _harshest(assessor)
        where = f"at {self.study.describe_stress(self.pivot)}" if self.pivot else "in normal use"
        every = [Guess("life", f"Median life {where}", doubts.life)]
        for stress in self.study.stresses:
            labels = (f"Effect of {stress.name}", f"Curvature in {stress.name}")
            every += [Guess(key, label, doubts.effect) for key, label in zip(stress.parameters, labels, strict=False)]
        others = Guess("factor", "Acceleration factor", doubts.factor), Guess("shape", "Shape", doubts.shape)
        every += [guess for guess in others if guess.key in self.study.parameters]
        self.all = tuple(guess for guess in every if guess.doubt > 1)

    def values(self, errors: Mapping[str, float]) -> dict[str, float]:
        """The true values, if each guess named here has to be multiplied by its entry to be right."""
        values = dict(self.model.values)
        for key in {"factor", "shape"} & set(errors):
            values[key] *= errors[key]
        for stress in self.study.stresses:
            slope, *curves = stress.parameters
            # A quadratic's effect is its chord from use to the pivot, and its curvature bends it between the two.
            span = stress.use + self.pivot[stress.name]
            chord = (values[slope] + sum(values[key] * span for key in curves)) * errors.get(slope, 1)
            for key in curves:
                values[key] *= errors.get(key, 1)
            values[slope] = chord - sum(values[key] * span for key in curves)
        moved = LifeModel(self.study.model, self.study.stresses, (), values)
        with np.errstate(all="ignore"):
            drift = float(np.log(moved.life(0.5, self.pivot) / self.model.life(0.5, self.pivot)))
        require(math.isfinite(drift), "At these values the median life is too long or too short to hold as a number.")
        values["intercept"] += math.log(errors.get("life", 1)) - drift
        return values


def _harshest(assessor: Assessor) -> dict[str, float]:
    """The stresses with the shortest life, among the steps' levels and what each ramp reaches by its median failure."""
    model, met = assessor.model, []
    for row, profile in enumerate(assessor.profiles):
        flat = [i for i in range(len(profile.starts)) if not any(own[i] for own in profile.slopes.values())]
        met += [levels_in(profile, segment) for segment in flat]
        if profile.ramped:
            time = min(float(model.quantile(0.5, row)), assessor.end)
            met.append({name: float(f"{float(model.stress_at(name, time, row)):.3g}") for name in profile.levels})
    return min(met, key=lambda levels: float(model.log_scale(levels)))
