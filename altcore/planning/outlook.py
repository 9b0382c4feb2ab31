"""What to expect on the test floor: failures in each step, survivors and test length.

These are exact for the test's own number of units, Type II included. They are not large-sample figures.
"""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from scipy import special

from altcore.arrays import Floats
from altcore.formatting import number, percent
from altcore.model.profiles import describe_step
from altcore.planning.assessor import Assessor
from altcore.planning.quadrature import NODES, WEIGHTS
from altcore.results import finite
from altcore.study import Study

_DOUBTFUL_CHANCE = 0.05
_FEW_FAILURES_EACH = 5  # for each parameter


@dataclass(frozen=True)
class StepOutlook:
    profile: str
    step: int  # from 1
    stress: str  # in words
    start: float
    end: float | None  # None if it runs until the test stops
    probability: float  # that a unit fails in it
    failures: float
    chance_of_none: float


@dataclass(frozen=True)
class ProfileOutlook:
    name: str
    units: int
    failures: float
    survivors: float
    length: float | None  # expected; None where the tail is too heavy for it to have a mean
    median_length: float | None


@dataclass(frozen=True)
class Outlook:
    steps: tuple[StepOutlook, ...]
    profiles: tuple[ProfileOutlook, ...]
    warnings: tuple[str, ...]

    @property
    def failures(self) -> float:
        return sum(profile.failures for profile in self.profiles)

    @property
    def survivors(self) -> float:
        return sum(profile.survivors for profile in self.profiles)

    @property
    def median_length(self) -> float | None:
        """Of the profile that usually runs longest."""
        return finite(max(profile.median_length or np.inf for profile in self.profiles))

    def to_dict(self) -> dict[str, Any]:
        return {
            "failures": self.failures,
            "survivors": self.survivors,
            "steps": [asdict(step) for step in self.steps],
            "profiles": [asdict(profile) for profile in self.profiles],
            "warnings": list(self.warnings),
        }


def outlook(study: Study) -> Outlook:
    return outlook_of(Assessor(study))


def outlook_of(assessor: Assessor) -> Outlook:
    design, study = assessor.given, assessor.study
    units = np.array([profile.units for profile in assessor.profiles])
    last = np.minimum(units, study.stop.failures or units)
    planned = assessor.piece_edges(design)[0]
    hazard = np.maximum.accumulate(assessor.hazard_at(design, np.minimum(planned, assessor.end)[None])[0], axis=1)
    so_far = _failures_by(-np.expm1(-hazard), units[:, None], last[:, None])
    failures = np.maximum(np.diff(so_far), 0)
    none = _chance_of_none(hazard, units[:, None], last[:, None])
    steps, profiles = [], []
    lengths = _lengths(assessor, units, last, -np.expm1(-hazard[:, -1]))
    for row, profile in enumerate(assessor.profiles):
        total = float(so_far[row, -1])
        profiles.append(ProfileOutlook(profile.name, int(units[row]), total, max(units[row] - total, 0), *lengths[row]))
        for step, piece in enumerate(np.flatnonzero(planned[row, 1:] > planned[row, :-1]).tolist(), start=1):
            start, end = planned[row, piece : piece + 2]
            stress = describe_step(study.model, study.stresses, profile, start)
            times = float(start), finite(max(min(end, assessor.end), start))
            counts = failures[row, piece] / units[row], failures[row, piece], none[row, piece]
            steps.append(StepOutlook(profile.name, step, stress, *times, *map(float, counts)))
    return Outlook(tuple(steps), tuple(profiles), _warnings(study, steps, len(profiles) > 1))


def _failures_by(failed: Floats, units: Floats, last: Floats) -> Floats:
    """The mean of a binomial count that stops at `last`."""
    short = np.where(last > 1, special.betainc(units - last + 1, np.maximum(last - 1, 1), 1 - failed), 0)
    return np.asarray(units * failed * short + last * special.betainc(last, units - last + 1, failed))


def _chance_of_none(hazard: Floats, units: Floats, last: Floats) -> Floats:
    """The test stops before the piece begins, or else every unit fails before it or outlives it."""
    before, after = -np.expm1(-hazard[:, :-1]), np.exp(-hazard[:, 1:])
    outside = np.minimum(before + after, 1)
    stopped, stopped_if_outside = (
        special.betainc(last, units - last + 1, chance) for chance in (before, before / np.maximum(outside, 1e-300))
    )
    return np.asarray(np.minimum(stopped + outside**units * (1 - stopped_if_outside), 1))


def _lengths(
    assessor: Assessor, units: Floats, last: Floats, by_end: Floats
) -> list[tuple[float | None, float | None]]:
    """The mean and median of each profile's last failure time, cut off at the end of the test."""
    early = special.betainc(last, units - last + 1, by_end)[:, None]
    later = np.column_stack([1 - early + early * NODES[::-1], np.full(len(units), 0.5)])
    with np.errstate(divide="ignore"):
        hazard = -np.log(special.betaincinv((units - last + 1)[:, None], last[:, None], later))
    time = np.minimum(assessor.time_at(assessor.given, hazard[None])[0], assessor.end)
    parts = time[:, :-1] * early * WEIGHTS
    mean = parts.sum(axis=1) + (0 if assessor.study.stop.end is None else (1 - early[:, 0]) * assessor.end)
    settled = parts[:, -1] <= 1e-3 * mean
    return [(finite(own) if ok else None, finite(t)) for own, ok, t in zip(mean, settled, time[:, -1], strict=True)]


def _warnings(study: Study, steps: list[StepOutlook], several: bool) -> tuple[str, ...]:
    found = []
    worst = max(steps, key=lambda step: step.chance_of_none)
    if worst.chance_of_none > _DOUBTFUL_CHANCE:
        stepped = sum(step.profile == worst.profile for step in steps) > 1
        where = f"step {worst.step} ({worst.stress})" if stepped else f"the run at {worst.stress}"
        where += f" of profile {worst.profile!r}" if several and stepped else ""
        chance = "almost certain" if worst.chance_of_none > 0.995 else f"{percent(worst.chance_of_none, 2)} likely"
        found.append(f"It is {chance} that {where} has no failure, so the large-sample figures are doubtful.")
    failures, parameters = sum(step.failures for step in steps), len(study.parameters)
    if failures < _FEW_FAILURES_EACH * parameters:
        found.append(
            f"Only {number(failures, 2)} failures are expected, for {parameters} "
            f"parameter{'s' * (parameters > 1)}, so the large-sample figures are rough."
        )
    return tuple(found)
