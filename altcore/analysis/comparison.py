"""Every distribution under both damage rules, on one set of data."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from altcore.analysis.support import working_of
from altcore.analysis.tested import placed
from altcore.errors import StudyError, check_confidence
from altcore.formatting import number, with_unit
from altcore.inference.estimates import Estimate
from altcore.inference.fitting import FitResult, fit
from altcore.inference.likelihood import data_schedule
from altcore.model.damage import DAMAGE_RULES
from altcore.model.distributions import DISTRIBUTIONS
from altcore.model.predictor import assumed
from altcore.model.spec import Model
from altcore.model.stresses import TEMPERATURE_UNITS, Stress
from altcore.results import Result, exported
from altcore.study import Study

# Models within this of the lowest AICc fit about equally well.
CLOSE = 2.0
# Estimates further apart than this factor are different answers.
DISAGREEMENT = 1.5


@dataclass(frozen=True)
class Candidate:
    """One model's fit.

    Attributes:
        distribution, damage: The model.
        changed: The stress whose relation is not the study's, if other relations were tried.
        either_rule: Whether the other damage rule is the same model on these data.
        status, message: The fit's verdict, and its cause.
        parameters, log_likelihood: How many parameters it has, and the likelihood's maximum.
        aicc, delta_aicc, close: Its AICc, how far that is above the best, and whether it fits about as well as the
            best.
        life: The estimate of the target life.
    """

    model: Model
    status: str
    message: str
    parameters: int
    log_likelihood: float | None = None
    aicc: float | None = None
    life: Estimate = field(default_factory=Estimate)
    either_rule: bool = False
    delta_aicc: float | None = None
    changed: Stress | None = None

    @property
    def distribution(self) -> str:
        return self.model.distribution

    @property
    def damage(self) -> str:
        return self.model.damage

    @property
    def family_label(self) -> str:
        family, fixed = self.model.family, self.model.fixed_shape
        return family.label + (f" ({family.shape_symbol} = {fixed:g})" if fixed else "")

    @property
    def close(self) -> bool:
        """Whether it fits about as well as the best."""
        return self.delta_aicc is not None and self.delta_aicc <= CLOSE

    def to_dict(self) -> dict[str, Any]:
        names = "distribution damage status message parameters log_likelihood aicc delta_aicc either_rule life"
        relation = {} if self.changed is None else {"relation": {self.changed.name: self.changed.relation}}
        return exported(self, names, fixed_shape=self.model.fixed_shape, **relation)


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """What `compare` returns. It prints its answer, and has `to_dict()`, `to_frame()` and `figures()`.

    Attributes:
        models: Best first. Each has `distribution`, `damage`, `status`, `aicc`, `delta_aicc` and `life`.
        distinct: The same, with one entry where the two damage rules coincide.
        disagree: Whether models that fit about equally well give different answers.
        message: The finding, in words.

    Example:
        >>> altcore.compare(altcore.load_example("motorettes")).to_frame()[["Distribution", "ΔAICc"]].head(2).round(1)
          Distribution  ΔAICc
        0      Weibull    0.0
        1     Rayleigh    1.1
    """

    study: Study = field(repr=False)
    confidence: float
    models: tuple[Candidate, ...]  # best first

    @property
    def distinct(self) -> tuple[Candidate, ...]:
        """The models, with one entry where the two rules coincide."""
        return tuple(
            candidate
            for candidate in self.models
            if not candidate.either_rule or candidate.damage == self.study.model.damage
        )

    @property
    def disagree(self) -> bool:
        """Whether models that fit about equally well give different answers."""
        lives = [life for life, _ in self._close_lives]
        return bool(lives) and lives[-1] > DISAGREEMENT * lives[0]

    @property
    def relations(self) -> bool:
        """Whether other relations were tried."""
        return any(candidate.changed for candidate in self.models)

    def is_chosen(self, candidate: Candidate) -> bool:
        return candidate.model == self.study.model and candidate.changed is None

    def relation_label(self, candidate: Candidate) -> str:
        stresses, changed = self.study.stresses, candidate.changed
        if len(stresses) == 1:
            return (changed or stresses[0]).law.label
        return "As chosen" if changed is None else f"{changed.law.label} in {changed.name}"

    def label(self, candidate: Candidate) -> str:
        """Such as 'Weibull, Khamis–Higgins'. The rule is left out where it makes no difference."""
        rule = "" if candidate.either_rule else f", {DAMAGE_RULES[candidate.damage].phrase}"
        named = candidate.changed is not None or (self.relations and len(self.study.stresses) == 1)
        return candidate.family_label + rule + (f", {self.relation_label(candidate)}" if named else "")

    @property
    def message(self) -> str:
        chosen = next(candidate for candidate in self.models if self.is_chosen(candidate))
        if chosen.close or chosen.delta_aicc is None:
            return self._ranking
        return (
            f"{self._ranking} The chosen model, {self.label(chosen)}, is {chosen.delta_aicc:,.1f} behind in AICc and "
            f"gives {with_unit(chosen.life.estimate, self.study.time_unit)}."
        )

    @property
    def _ranking(self) -> str:
        best, lives, unit = self.models[0], self._close_lives, self.study.time_unit
        if best.log_likelihood is None:
            return "No model has an estimate from these data."
        if best.aicc is None or not lives:
            return "There are too few units for AICc, so the models are only listed in order of AIC."
        first = f"The best fit is {self.label(best)}."
        if len(lives) == 1:
            return f"{first} No other model comes within {CLOSE:g} of its AICc."
        (low, shortest), (high, longest) = lives[0], lives[-1]
        first += f" {len(lives)} models fit about equally well (AICc within {CLOSE:g})"
        if not self.disagree:
            return (
                f"{first}, and they agree on the {self.study.target_name} to within a factor of "
                f"{number(math.ceil(10 * high / low) / 10)}: {number(low)} to {with_unit(high, unit)}."
            )
        return (
            f"{first}, but they disagree on the {self.study.target_name}: from {with_unit(low, unit)} "
            f"({self.label(shortest)}) to {with_unit(high, unit)} ({self.label(longest)}). These data cannot choose, "
            "and no one model's interval allows for that. Choose from what is known of the failure mechanism, or quote "
            "the cautious answer."
        )

    @property
    def notes(self) -> tuple[str, ...]:
        notes, model = [], self.study.model
        if all(candidate.either_rule for candidate in self.models):
            notes.append("No unit met a change of stress level, so the two damage rules are the same model here.")
        else:
            notes.append("The exponential has no memory, so for it the two damage rules are the same model.")
        if self.study.mission is not None:
            notes.append(
                "The damage rule also says how the mission profile's levels add up, which no test here checks."
            )
        if self.relations:
            notes.append(
                "Other relations are tried for one stress at a time, but not where its effect is known. Relations "
                "that fit a test alike can differ widely in use: choose by the physics of the failure."
            )
        if model.fixed_shape is not None:
            notes.append(
                f"The fixed shape belongs to the {model.family.label} distribution, so the others estimate their own."
            )
        if known := [record for record in self.study.predictor.known if record.role != "shape"]:
            notes.append(f"Every model assumes that {assumed(known)}.")
        notes += list(dict.fromkeys(each.message for each in self.models if each.status == "not-fitted"))[:1]
        if any(candidate.aicc is None and candidate.log_likelihood is not None for candidate in self.models):
            notes.append("AICc needs at least two more units than parameters.")
        return tuple(notes)

    def to_dict(self) -> dict[str, Any]:
        data = self.study.require_data()
        told = exported(data, "units failures", notes=[*self.notes, *self.study.table_notes])
        return exported(self, "message disagree confidence") | told | exported(self, "models")

    @property
    def _close_lives(self) -> list[tuple[float, Candidate]]:
        lives = [
            (candidate.life.estimate, candidate)
            for candidate in self.distinct
            if candidate.close and candidate.life.estimate
        ]
        return sorted(lives, key=lambda pair: pair[0])


def with_model(study: Study, distribution: str, damage: str) -> Study:
    """The study under another model. A fixed shape means nothing to another family, so only its own keeps it."""
    fixed = study.model.fixed_shape if distribution == study.model.distribution else None
    model = replace(study.model, distribution=distribution, damage=damage, fixed_shape=fixed)
    return study.replace(model=model, values={}, prior={})


def other_relations(study: Study) -> list[Stress]:
    """Each stress under each other relation that suits it and the levels of this study."""
    found = []
    for index, stress in enumerate(study.stresses):
        if any(record.held is not None for record in study.predictor.involving(stress.name)):
            continue
        # C and F alone might be coulombs and farads.
        thermal = stress.law.thermal or (stress.unit in TEMPERATURE_UNITS and "temp" in stress.name.lower())
        suited = ["arrhenius", "eyring", "log-linear"] if thermal else ["power", "log-linear"]
        schedule = data_schedule(study)[0]
        if not thermal and (schedule.ramping[index] or len(np.unique(schedule.levels[index])) > 2):
            suited.append("quadratic")
        for relation in (relation for relation in suited if relation != stress.relation):
            # The power law is refused where a level is zero or less.
            with suppress(StudyError):
                found.append(_with_stress(study, replace(stress, relation=relation)).stresses[index])
    return found


def _with_stress(study: Study, changed: Stress) -> Study:
    stresses = tuple(changed if stress.name == changed.name else stress for stress in study.stresses)
    return study.replace(stresses=stresses, values={}, prior={})


def compare(
    study: Study,
    *,
    confidence: float = 0.95,
    progress: Callable[[int, int], object] | None = None,
    relations: bool = False,
) -> Comparison:
    """Fit every distribution under both damage rules, and rank them by AICc.

    Args:
        study: A study with data.
        confidence: The level of each model's interval for the target life.
        progress: Called with the number of distributions done and their total.
        relations: Also try the other relations that suit each stress, such as Eyring's for Arrhenius's.

    Returns:
        A `Comparison`.

    Example:
        >>> altcore.compare(altcore.load_example("motorettes")).models[0].distribution
        'weibull'
    """
    study.refuse_modes("A comparison of models")
    study.require_data()
    check_confidence(confidence)
    models: list[Candidate] = []
    for done, distribution in enumerate(DISTRIBUTIONS, start=1):
        models += candidates(study, distribution, confidence, relations)
        if progress is not None:
            progress(done, len(DISTRIBUTIONS))
    return ranked(study, confidence, models)


def candidates(study: Study, distribution: str, confidence: float, relations: bool = False) -> list[Candidate]:
    """One distribution under each damage rule, and with `relations` under each other relation too."""
    models = _under_each_rule(study, distribution, confidence)
    for stress in other_relations(study) if relations else ():
        others = _under_each_rule(_with_stress(study, stress), distribution, confidence)
        models += [replace(candidate, changed=stress) for candidate in others]
    return models


def _under_each_rule(study: Study, distribution: str, confidence: float) -> list[Candidate]:
    """Where the rules coincide, it is fitted once."""
    models: list[Candidate] = []
    for damage in DAMAGE_RULES:
        if models and models[0].either_rule:
            models.append(replace(models[0], model=replace(models[0].model, damage=damage)))
        else:
            try:
                models.append(_candidate(with_model(study, distribution, damage), confidence))
            except StudyError as refusal:  # such as more cycles than this rule can follow
                model = replace(study.model, distribution=distribution, damage=damage, fixed_shape=None)
                models.append(Candidate(model, "not-fitted", f"This model could not be fitted: {refusal}", 0))
    return models


def ranked(study: Study, confidence: float, models: Iterable[Candidate]) -> Comparison:
    ordered = sorted(models, key=_rank)
    best = ordered[0].aicc or 0.0
    scored = (
        candidate if candidate.aicc is None else replace(candidate, delta_aicc=candidate.aicc - best)
        for candidate in ordered
    )
    return Comparison(study, confidence, tuple(scored))


def aicc(log_likelihood: float, parameters: int, units: int) -> float | None:
    residual_df = units - parameters - 1
    return -2 * log_likelihood + 2 * parameters * units / residual_df if residual_df > 0 else None


def _candidate(study: Study, confidence: float) -> Candidate:
    size = len(study.parameters)
    try:
        result = fit(study, confidence=confidence)
        height, life = result.log_likelihood, result.life
        # Keep the interval and let go of the fit, which holds a copy of the data.
        life = Estimate(life.estimate, life.se, life.wald, partial(copy, life.profile if result.estimated else None))
        score = None if height is None else aicc(height, size, result.units)
        return Candidate(study.model, result.status, result.message, size, height, score, life, _either_rule(result))
    except (StudyError, ArithmeticError, np.linalg.LinAlgError) as error:
        return Candidate(study.model, "not-converged", f"This model could not be fitted: {error}", size)


def _either_rule(result: FitResult) -> bool:
    schedule, reached = working_of(result).schedule, placed(result).reached
    changed = (schedule.levels != schedule.levels[..., :1]) | (schedule.slopes != 0)
    return result.study.model.distribution == "exponential" or not (changed[:, reached].any() or result.study.mission)


def _rank(candidate: Candidate) -> tuple[float, float]:
    aic = math.inf if candidate.log_likelihood is None else 2 * (candidate.parameters - candidate.log_likelihood)
    return math.inf if candidate.aicc is None else candidate.aicc, aic
