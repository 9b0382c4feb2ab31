"""What `plan` returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from altcore.arrays import Floats
from altcore.planning.information import Asymptotic
from altcore.planning.outlook import Outlook
from altcore.results import Record, Result, exported
from altcore.study import Study

# An interval from a tenth of the estimate to ten times it answers no question about life.
USEFUL = 10.0


@dataclass(frozen=True)
class PlannedProfile(Record):
    """A profile with every step kept. One of no length starts when the next does, and one that never comes at None."""

    name: str
    starts: tuple[float | None, ...]
    levels: Mapping[str, tuple[float, ...]]
    slopes: Mapping[str, tuple[float, ...]]
    tampered_at: float | None
    share: float  # of the units
    units: int


@dataclass(frozen=True)
class Trial:
    """Seeded simulated runs of one test."""

    runs: int
    errors: Floats = field(repr=False, compare=False)  # |log estimate − log truth| of the target life, rising

    @property
    def no_estimate(self) -> float:
        return 1 - len(self.errors) / self.runs

    @property
    def reliable(self) -> bool:
        """Whether the runs show, by 2.5 standard errors, that at least 95% of such tests have an estimate."""
        return self.no_estimate <= 0.05 - 2.5 * math.sqrt(0.05 * 0.95 / self.runs)

    def precision(self, confidence: float = 0.95) -> float | None:
        """The factor within which this share of the estimates came to the true life."""
        reach = float(np.quantile(self.errors, confidence)) if len(self.errors) >= 20 else math.inf
        return math.exp(reach) if reach < 700 else None

    def to_dict(self) -> dict[str, Any]:
        return exported(self, "runs no_estimate", precision=self.precision())


@dataclass(frozen=True)
class UnitsNeeded:
    """For the target life within the factor `precision`."""

    precision: float
    confidence: float
    large_sample: int
    units: int  # no fewer, and more where simulation found that number wanting
    failures: int | None = None  # at which each profile then stops, under Type II
    trial: Trial | None = None  # of `units`; None if they are too many to simulate quickly
    settled: bool = False  # false if even these units fell short in simulation


@dataclass(frozen=True)
class Design:
    """One test, and how precisely it would estimate the target life.

    Attributes:
        study: The test, ready to run or simulate: round settings, whole units and no empty step.
        profiles, settings: Before rounding: its profiles, and the values of what was varied, such as the change times.
        precision: The factor within which to expect the life, by simulation or by large-sample theory.
        n_avar, asymptotic: By that theory, before rounding: units × the variance of the log life, and the other
            variances.
        efficiency: The share of its units with which the optimum would do as well.
        outlook: The `failures` and `survivors` to expect of `study`, in all and for each of its `steps`.
        trial: Its simulated `runs`, with the share that gave `no_estimate`. Only the given and the recommended test
            have one, and only if they are quick to simulate.
        units_needed, needed: The units for the wanted precision: by large-sample theory, and as checked by simulation.
        edges: In words, each way in which it is an extreme of the possible plans, such as a step of no length.
    """

    profiles: tuple[PlannedProfile, ...]
    asymptotic: Asymptotic
    outlook: Outlook
    study: Study = field(repr=False)
    efficiency: float | None
    edges: tuple[str, ...] = ()
    units_needed: int | None = None
    settings: tuple[float, ...] = ()
    trial: Trial | None = None
    needed: UnitsNeeded | None = None
    loss: float | None = field(default=None, repr=False)  # the criterion for one unit, of a test that was searched for

    @property
    def simulation_leads(self) -> bool:
        """Whether simulation and large-sample theory disagree on the precision, beyond chance."""
        theory, simulated = self.asymptotic.precision(), self.trial and self.trial.precision()
        if self.trial is None or not theory or not simulated:
            return False
        return abs(math.log(simulated) / math.log(theory) - 1) > 2 / math.sqrt(self.trial.runs)

    @property
    def precision(self) -> float | None:
        """The factor to expect: the simulated one where the two disagree, and else the larger."""
        theory, simulated = self.asymptotic.precision(), self.trial.precision() if self.trial else None
        return simulated if theory and simulated and (self.simulation_leads or simulated > theory) else theory

    @property
    def sound(self) -> bool:
        """Whether the model can be fitted to it, with little chance that a level or step has no failure."""
        return self.asymptotic.estimable and not self.outlook.doubtful

    @property
    def useful(self) -> bool:
        return (self.precision or math.inf) <= USEFUL

    @property
    def n_avar(self) -> float | None:
        return self.asymptotic.n_avar

    def to_dict(self) -> dict[str, Any]:
        more = {"at_edge": bool(self.edges), "expected": self.outlook, "test": self.study.stop}
        more |= {"duration": self.outlook.median_length, "simulated": self.trial, "needed": self.needed}
        return self.asymptotic.to_dict() | exported(self, "efficiency units_needed edges profiles", **more)


@dataclass(frozen=True)
class Advice:
    """The test to run, or why there is none.

    Attributes:
        design, time_limit: The recommended test, and the time within which it ends.
        checks_relation: Whether it has a level more than the model needs, with which to test the relation.
        obstacle: Why there is no recommendation, or "" if there is one.
        nearest: If every test too often gave no estimate, the one that did so least often.
    """

    time_limit: float | None
    design: Design | None = None
    obstacle: Literal["", "no-time-limit", "not-estimable", "over-limit", "too-few", "unreliable"] = ""
    checks_relation: bool = False
    nearest: Design | None = None

    def to_dict(self) -> dict[str, Any]:
        useful = self.design is not None and self.design.useful
        return exported(self, "time_limit obstacle checks_relation", useful=useful)


@dataclass(frozen=True, repr=False)
class Plan(Result):
    """What `plan` returns. It prints its answer, and has `to_dict()`, `to_frame()` and `figures()`.

    Each design has its precision (`n_avar`, `asymptotic`), what to expect (`outlook`), and a `study` to run.

    Attributes:
        given: The study's own test.
        optimum: The best of its kind. None if nothing is varied, or if no such plan can estimate the model.
        constrained: The best with `least_share` of the failures in each step.
        compound: The compound linear plan, for three or more steps.
        recommended: The one to run: round, within the limits, and with a simulated `trial`. None if there is none.
        advice: The time limit that it keeps, or the `obstacle` to any recommendation.
        message: Why a plan that was asked for is missing.

    Example:
        >>> round(altcore.plan(altcore.load_example("light_bulbs")).given.outlook.failures, 1)
        52.9
    """

    study: Study
    given: Design
    optimum: Design | None = None
    constrained: Design | None = None
    compound: Design | None = None
    message: str = ""
    hopeless: bool = False  # no plan of this kind can estimate the model
    advice: Advice | None = None  # None if nothing is varied

    @property
    def recommended(self) -> Design | None:
        """With no time limit there is no test for a lab, and this is the optimum, if that can be fitted."""
        if self.advice is not None and self.advice.time_limit is not None:
            return self.advice.design
        best = self.constrained or self.optimum
        return best if best is not None and (self.advice is None or best.asymptotic.estimable) else None

    @property
    def for_lab(self) -> Design | None:
        """The recommended test, or None if there is no time limit within which to recommend one."""
        return self.advice.design if self.advice else None

    def to_dict(self) -> dict[str, Any]:
        result = exported(self.study.plan, "vary criterion") | exported(self.given.asymptotic, "units life parameters")
        result |= exported(self, "message given")
        if self.study.plan.vary is not None:
            result["optimum"] = {"n_avar": None, "message": self.message, "profiles": []}
            result |= exported(self, "advice", recommended=self.for_lab)
        return result | {key: found for key, found in exported(self, "optimum constrained compound").items() if found}
