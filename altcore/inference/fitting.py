"""Fit a study to its data."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from altcore.arrays import Floats, read_only
from altcore.errors import StudyError, check_confidence, require
from altcore.frozen import FrozenDict
from altcore.inference import explain, quantities, terms
from altcore.inference.batch import BatchFit, fit_batch
from altcore.inference.bootstrap import Bootstrap, check_request
from altcore.inference.estimates import Estimate, RatioTest, estimate_of, without_estimate
from altcore.inference.likelihood import Likelihood
from altcore.inference.posterior import Posterior, posterior_of
from altcore.inference.profile import likelihood_ratio, stress_ratio
from altcore.inference.verdicts import Status
from altcore.model.life import LifeModel
from altcore.model.mission_damage import MissionDamage, mission_damage
from altcore.model.working import WorkingModel
from altcore.results import Result, exported, lazy
from altcore.study import Study

_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False, repr=False)
class FitResult(Result):
    """What `fit` returns. It prints its answer, and has `to_dict()`, `to_frame()` and `figures()`.

    An estimate has `estimate`, `se` and the intervals `wald`, `profile` and `bootstrap`. What the verdict does not
    allow is None. Intervals and tests that need further fits are found on first use.

    Attributes:
        status: "converged" or "boundary"; or, with no estimate, "no-maximum", "unidentified" or "not-converged".
        message: The verdict's cause, and what would help.
        life: The estimate of the target life in use.
        parameters: An estimate for each parameter, by name. `values` has the numbers alone.
        covariance: Of the parameters, from the observed information.
        stress_test: The likelihood-ratio test that stress has no effect. `test` makes one for a single parameter.
        term_tests: The same for each group and each interaction, by name.
        life_ratios: For each label of a group but that in use: its `ratio` of lives, an estimate, and a `test`.
        mission: With a mission profile, each level's `damage_shares` and the `equivalent` constant stress.
        posterior: For a study with a `prior`: `life` and `parameters`, each with a `median` and an `interval`.

    Example:
        >>> altcore.fit(altcore.load_example("light_bulbs")).to_frame()[["Parameter", "Estimate"]].round(2)
              Parameter  Estimate
        0     Intercept     10.19
        1      Exponent     -6.72
        2       Shape β      1.39
        3  B10 life (h)     50.46
    """

    study: Study = field(repr=False)
    confidence: float
    status: str
    bootstrap: Bootstrap | None
    _batch: BatchFit = field(repr=False)
    _seed: int = 1

    @lazy
    def message(self) -> str:
        """The verdict's cause, and what would help."""
        return explain.explain(self.study, self._batch)

    @lazy
    def warnings(self) -> tuple[str, ...]:
        return (*self.study.table_warnings, *explain.rival_warnings(self.study, self._batch))

    @property
    def notes(self) -> tuple[str, ...]:
        """What the reader said about the data, such as the columns that it did not use."""
        return self.study.table_notes

    @property
    def known(self) -> dict[str, float]:
        """The parameters that were not estimated, with the values on which every answer rests."""
        return self.study.predictor.completed({})

    @property
    def units(self) -> int:
        return self.study.require_data().units

    @property
    def failures(self) -> int:
        return self.study.require_data().failures

    @property
    def estimated(self) -> bool:
        """Whether there is an answer: the status is converged or boundary."""
        return bool(self._batch.estimated[0])

    @property
    def log_likelihood(self) -> float | None:
        return float(self._batch.log_likelihood[0]) if self.estimated else None

    @lazy
    def parameters(self) -> Mapping[str, Estimate]:
        return FrozenDict({name: self._parameter(name) for name in self.study.parameters})

    @lazy
    def life(self) -> Estimate:
        """The target life at use stress. With no estimate, `profile` still has any side that the data close."""
        return self._estimate_or_bound(quantities.log_life(self._working, self.study.probability))

    def _estimate_or_bound(self, quantity: quantities.Quantity) -> Estimate:
        if self.estimated:
            return estimate_quantity(self, quantity)
        return without_estimate(self._batch, quantity, self.confidence)

    @property
    def values(self) -> dict[str, float] | None:
        """The estimates by name, if every parameter has one."""
        values = {
            name: parameter.estimate for name, parameter in self.parameters.items() if parameter.estimate is not None
        }
        return values if len(values) == len(self.parameters) else None

    @lazy
    def covariance(self) -> Floats | None:
        """The inverse observed information, in the order of `parameters`. Only a converged fit has one."""
        return read_only(self._batch.parameters()[1][..., 0], float) if self._batch.converged[0] else None

    @lazy
    def stress_test(self) -> RatioTest:
        """The likelihood-ratio test that stress has no effect."""
        df = self.study.predictor.effects
        return RatioTest.of(stress_ratio(self._batch)[0], df) if df else RatioTest(df=0)

    @lazy
    def term_tests(self) -> Mapping[str, RatioTest]:
        return FrozenDict(
            {name: terms.term_test(self._batch, term) for name, term in terms.terms_of(self.study).items()}
        )

    @lazy
    def life_ratios(self) -> tuple[terms.LifeRatio, ...]:
        found = []
        for group, (reference, *others) in self.study.predictor.groups.items():
            for label in others:
                quantity, test = terms.ratio_quantity(self.study, self._batch, group, label), RatioTest(df=0)
                if quantity.pivots:
                    test = RatioTest.of(likelihood_ratio(self._batch, quantity, 0.0)[0], 1)
                sought = terms.ratio_is_sought(self.study, self._batch, group, label)
                ratio = self._estimate_or_bound(quantity) if sought else Estimate()
                found.append(terms.LifeRatio(group, label, reference, ratio, test))
        return tuple(found)

    @lazy
    def mission(self) -> MissionDamage | None:
        """None without a mission profile, or if the shares of the damage rest on something that has no estimate."""
        study, predictor = self.study, self.study.predictor
        if study.mission is None:
            return None
        fitted = self.fitted_study()
        life = None if fitted is None else fitted.life_model(profiles=())
        neutral = {"intercept": 0.0, "factor": 1.0}
        if not predictor.averages_hazards:
            neutral["shape"] = predictor.family.typical_shape
        scale_free = predictor.family.proportional_hazards or not predictor.averages_hazards
        if life is None and scale_free and set(study.parameters) <= set(neutral):
            life = study.life_model({name: neutral[name] for name in study.parameters}, profiles=())
        return None if life is None else mission_damage(life, study.probability)

    @property
    def posterior(self) -> Posterior | None:
        """None for a study with no prior. One that is not proper raises StudyError, which says what would mend it."""
        if isinstance(self._posterior, str):
            raise StudyError(self._posterior)
        return self._posterior

    @lazy
    def _posterior(self) -> Posterior | str | None:
        if not self.study.prior:
            return None
        try:
            return posterior_of(self.study, self._batch.likelihood, self.confidence, self._seed)
        except StudyError as refusal:
            return str(refusal)

    def test(self, name: str, value: float = 0.0) -> RatioTest:
        """The likelihood-ratio test that one parameter has this value."""
        quantity = quantities.parameter(self._working, name)
        require(name in self.study.parameters, f"{name} is known in this study. Estimate it to test its value.")
        require(np.isfinite(value), f"The value of {name} to test must be finite, not {value}.")
        require(
            value > 0 or not self.study.predictor[name].positive, f"The value of {name} to test must be above zero."
        )
        target = quantities.to_working_scale(self._working, name, value)
        require(quantity.limits[0] <= target <= quantity.limits[1], f"In this model {name} cannot be {value:g}.")
        return RatioTest.of(likelihood_ratio(self._batch, quantity, target)[0], 1)

    def at_confidence(self, confidence: float) -> "FitResult":
        """The same fit with intervals at another level."""
        return replace(self, confidence=check_confidence(confidence))

    def fitted_study(self) -> Study | None:
        """The study with the estimates as its values; at a family's limit, with that limit as its distribution."""
        if not self.estimated:
            return None
        if self.values is not None:
            return self.study.replace(values=self.values)
        model = replace(self.study.model, distribution=self.study.model.family.limit or "")
        values = {
            name: parameter.estimate for name, parameter in self.parameters.items() if parameter.estimate is not None
        }
        intercept = quantities.parameter(self._working, "intercept").weights @ self._batch.coords[:, 0]
        return self.study.replace(model=model, values={"intercept": intercept, **values})

    def life_model(self) -> LifeModel | None:
        """The fitted distribution of life. Its profiles are those of `study.data_groups`."""
        fitted = self.fitted_study()
        return None if fitted is None else fitted.life_model(profiles=self.study.data_groups[0])

    def to_dict(self) -> dict[str, Any]:
        verdict = exported(self, "status message warnings notes units failures confidence")
        found = verdict | exported(self, "log_likelihood parameters covariance life stress_test bootstrap known")
        if self.study.groups or self.study.model.interactions:
            found |= exported(self, "term_tests life_ratios")
        if self.study.mission is not None:
            found |= exported(self, "mission")
        if isinstance(self._posterior, str):
            return found | {"posterior": None, "posterior_refused": self._posterior}
        return found | exported(self, "posterior") if self.study.prior else found

    @property
    def _working(self) -> WorkingModel:
        return self._batch.likelihood.working

    def _parameter(self, name: str) -> Estimate:
        quantity = quantities.parameter(self._working, name)
        return estimate_of(
            self._batch, quantity, self.confidence, self.bootstrap, log_wald=self.study.predictor[name].positive
        )


def fit(study: Study, *, confidence: float = 0.95, bootstrap: int = 0, seed: int = 1) -> FitResult:
    """One model for all the failures. The public `fit`, in `modes/fitting.py`, makes one of these for each mode."""
    confidence = check_confidence(confidence)
    require(seed >= 0, f"The seed must be zero or more, not {seed}.")
    if bootstrap:
        check_request(study, bootstrap, seed)
    batch = fit_batch(Likelihood.of(study), _TOLERANCE)
    resamples = Bootstrap.of(study, batch, bootstrap, seed) if bootstrap and batch.estimated[0] else None
    return FitResult(study, confidence, Status(batch.status[0]).label, resamples, batch, seed)


def with_target(result: FitResult, probability: float) -> FitResult:
    """The same fit, asked for another percentile. The likelihood does not depend on that."""
    return replace(result, study=result.study.replace(probability=probability))


def batch_of(result: FitResult) -> BatchFit:
    """The batch of one behind a result, for the rest of this package."""
    return result._batch


def estimate_quantity(result: FitResult, quantity: quantities.Quantity, confidence: float | None = None) -> Estimate:
    """Any function of the parameters, with every kind of two-sided interval that the result has."""
    return estimate_of(result._batch, quantity, check_confidence(confidence or result.confidence), result.bootstrap)
