"""Fit a study to its data, with its failure modes apart if it has any."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from altcore.errors import check_confidence, require
from altcore.formatting import listing
from altcore.frozen import FrozenDict
from altcore.inference import fitting
from altcore.inference.estimates import Estimate, without_estimate
from altcore.inference.fitting import FitResult, batch_of, estimate_quantity
from altcore.inference.modes.bounds import JointFit, life_limits
from altcore.inference.modes.quantities import ProductLife
from altcore.inference.modes.split import kept_modes, product_model, with_every_mode
from altcore.inference.quantities import log_life
from altcore.inference.verdicts import Status
from altcore.model.competing import CompetingLife
from altcore.model.modes import UNKNOWN
from altcore.results import Interval, Result, exported, lazy
from altcore.study import Study

NO_BOOTSTRAP = (
    "The bootstrap is not available for a study with failure modes. Use the likelihood-ratio or the Wald bounds."
)


@dataclass(frozen=True, eq=False, repr=False)
class ModesFit(Result):
    """What `fit` returns for a study with failure modes. It prints its answer, and has `to_dict()` and `figures()`.

    Attributes:
        life: The estimate of the product's target life in use, from the modes that are not designed out.
        modes: An ordinary `FitResult` for each mode, by name, in which a failure by another mode is a survivor.
        status: The worst verdict among the modes that count. If one of them has no estimate, nor has the product.
        message: The verdict's cause, and what would help.

    Example:
        >>> result = altcore.fit(altcore.load_example("solar_lighting_modes"))
        >>> round(result.life.estimate, 2), {name: mode.failures for name, mode in result.modes.items()}
        (5.39, {'first': 13, 'second': 18})
    """

    study: Study = field(repr=False)
    confidence: float
    modes: Mapping[str, FitResult]

    # A product has neither, which code written for any fit may ask.
    bootstrap = posterior = None

    @property
    def kept(self) -> dict[str, FitResult]:
        """The modes that are not designed out."""
        return {name: self.modes[name] for name in kept_modes(self.study)}

    @property
    def unestimated(self) -> tuple[str, ...]:
        """The modes that count, but have no estimate."""
        return tuple(name for name, mode in self.kept.items() if not mode.estimated)

    @property
    def estimated(self) -> bool:
        return not self.unestimated

    @property
    def status(self) -> str:
        return Status(max(batch_of(mode).status[0] for mode in self.kept.values())).label

    @property
    def message(self) -> str:
        if self.status == "converged":
            return "Every mode that counts has a clear maximum of its likelihood."
        at_fault = self.unestimated or [name for name, mode in self.kept.items() if mode.status != "converged"]
        causes = " ".join(f"Mode {name!r}: {self.modes[name].message}" for name in at_fault)
        if self.estimated:
            return causes
        return (
            f"The product's life has no estimate, as there is none for {listing(map(repr, at_fault))}. {causes} "
            "Known values for a mode may give it one; or design it out, to see the life without it."
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        table = self.study.table_warnings
        rivals = (f"Mode {name!r}: {text}" for name, mode in self.kept.items() for text in mode.warnings[len(table) :])
        return (*table, *filter(None, [self.unlabelled_warning]), *rivals)

    @property
    def unlabelled_warning(self) -> str:
        count = self.study.require_data().failures_by_mode.get("", 0)
        return (
            f"No mode is given for {count:,} of the {self.failures:,} failures. They are fitted as one more mode, "
            f"{UNKNOWN!r}, so that the product's life counts them. Their true modes look better than they are."
        ) * bool(count)

    @property
    def notes(self) -> tuple[str, ...]:
        return self.study.table_notes

    @property
    def units(self) -> int:
        return self.study.require_data().units

    @property
    def failures(self) -> int:
        return self.study.require_data().failures

    @property
    def log_likelihood(self) -> float | None:
        """Of all the modes, designed out or not."""
        heights = [mode.log_likelihood for mode in self.modes.values() if mode.log_likelihood is not None]
        return sum(heights) if len(heights) == len(self.modes) else None

    @lazy
    def joint(self) -> JointFit:
        """The modes that count, on their joint likelihood."""
        return JointFit([batch_of(mode) for mode in self.kept.values()])

    @lazy
    def parts(self) -> "tuple[ModesFit | FitResult, ...]":
        """The modes that count: those with an estimate together, and then each of the others alone."""
        weak, sound = self.unestimated, [mode for mode in self.kept.values() if mode.estimated]
        together = [self.without(*weak)] if len(sound) > 1 else sound
        return (*together, *(self.modes[name] for name in weak))

    @lazy
    def life(self) -> Estimate:
        """With no estimate, `profile` still has any side that the data close, found cautiously."""
        if len(self.kept) == 1:
            return self.parts[0].life
        if self.estimated:
            return self.joint.estimate(ProductLife(self.joint.model, self.study.probability), self.confidence)
        parts = [partial(_life_interval, part) for part in self.parts]
        return Estimate(_profile=partial(life_limits, parts, self.study.probability))

    def without(self, *names: str) -> "ModesFit":
        """The same fit with these modes designed out too."""
        for name in names:
            self.study.mode_settings(name)  # refuses an unknown name
        modes = [replace(mode, removed=mode.removed or mode.name in names) for mode in self.study.modes]
        return replace(self, study=self.study.replace(modes=modes))

    def at_confidence(self, confidence: float) -> "ModesFit":
        """The same fit with intervals at another level."""
        modes = FrozenDict({name: mode.at_confidence(confidence) for name, mode in self.modes.items()})
        return replace(self, confidence=check_confidence(confidence), modes=modes)

    def fitted_study(self) -> Study | None:
        """The study with each mode's estimates as its values; at a family's limit, with that as its distribution."""
        if not self.estimated:
            return None
        modes = []
        for mode in self.study.modes:
            fit = self.modes[mode.name]
            if (found := fit.fitted_study()) is not None:
                at_limit = found.model.distribution != fit.study.model.distribution
                mode = replace(mode, distribution=found.model.distribution if at_limit else mode.distribution)
            modes.append(replace(mode, values={} if found is None else {k: found.values[k] for k in found.parameters}))
        return self.study.replace(modes=modes)

    def life_model(self) -> CompetingLife | None:
        """The fitted distribution of the product's life, under each profile of the test."""
        fitted = self.fitted_study()
        return None if fitted is None else product_model(fitted)

    def to_dict(self) -> dict[str, Any]:
        modes = {mode.name: self.modes[mode.name].to_dict() | {"removed": mode.removed} for mode in self.study.modes}
        return exported(
            self, "status message warnings notes units failures confidence log_likelihood life", modes=modes
        )


def _life_interval(part: ModesFit | FitResult, probability: float) -> Interval | None:
    if isinstance(part, ModesFit):
        return part.joint.estimate(ProductLife(part.joint.model, probability), part.confidence).profile
    quantity = log_life(batch_of(part).likelihood.working, probability)
    if part.estimated:
        return estimate_quantity(part, quantity).profile
    return without_estimate(batch_of(part), quantity, part.confidence).profile


def fit_modes(study: Study, confidence: float = 0.95) -> ModesFit:
    study = with_every_mode(study)
    modes = {mode.name: fitting.fit(study.for_mode(mode.name), confidence=confidence) for mode in study.modes}
    return ModesFit(study, confidence, FrozenDict(modes))


def fit(study: Study, *, confidence: float = 0.95, bootstrap: int = 0, seed: int = 1) -> FitResult | ModesFit:
    """Fit the study's model to its data by maximum likelihood.

    Args:
        study: A study with data.
        confidence: The level of the two-sided intervals.
        bootstrap: A number of resamples. They add a third interval to every estimate.
        seed: Of the resamples, and of a posterior's draws.

    Returns:
        A `FitResult`, or a `ModesFit` for a study with `modes`. Check its `status` before using the numbers.

    Example:
        >>> result = altcore.fit(altcore.load_example("light_bulbs"))
        >>> result.status, round(result.life.estimate, 1), [round(bound, 1) for bound in result.life.profile]
        ('converged', 50.5, [19.7, 133.7])
    """
    if not study.modes:
        return fitting.fit(study, confidence=confidence, bootstrap=bootstrap, seed=seed)
    require(not bootstrap, NO_BOOTSTRAP)
    return fit_modes(study, confidence)
