"""Fold one setting's chunks into a row of summaries."""

import math
from collections.abc import Mapping

import numpy as np
from scipy import special

from altcore.arrays import Floats, read_only
from altcore.frozen import FrozenDict
from altcore.inference.profile import normal_quantile
from altcore.inference.verdicts import Status
from altcore.planning.information import asymptotic_if_any
from altcore.results import finite, lazy
from altcore.simulation import notes
from altcore.simulation.chunks import Replications, true_values
from altcore.simulation.grid import Setting
from altcore.simulation.measures import Measure, delta_method
from altcore.simulation.results import CENTRAL, IntervalSummary, Rate, Row, Summary
from altcore.simulation.tally import Tally, Totals

KEPT_FOR_QUANTILES = 200_000
KEPT_FOR_PLOTS = 5000
KEPT_INTERVALS = 100


class Summariser:
    """Quantities are the parameters, the log target life, and then the measures."""

    def __init__(self, setting: Setting, measures: Mapping[str, Measure], *, asymptotic: bool = True) -> None:
        self._wants_asymptotic = asymptotic
        self.setting, self.study, self.measures = setting, setting.study, measures
        study, names = self.study, self.study.parameters
        true = true_values(study, study.planned_model())
        measured = delta_method(list(measures.values()), names, true[:-1], np.zeros((len(names),) * 2))[0]
        self.true = np.concatenate([true, measured])
        self.z = np.array([normal_quantile(level) for level in study.simulate.confidence])
        self.log_wald = np.array([record.positive for record in study.predictor.free] + [False] * (1 + len(measures)))
        size, levels = len(self.true), len(self.z)
        self.counts = np.zeros(len(Status), dtype=int)
        self.failures = 0.0
        self.errors, self.variances = Tally(size), Tally(size)
        self.wald = Tally(4, levels, size)  # lower limit, upper limit, length, covered
        self.profile, self.profiled = Tally(levels, len(true)), 0
        self.rejections = Tally(levels)
        self.stress_df = study.predictor.effects
        self.estimates: list[Floats] = []
        self.limits = np.empty((levels, 2, size, 0))

    @property
    def replications(self) -> int:
        return int(self.counts.sum())

    @property
    def without_wald(self) -> float:
        """The share of the replications that have no Wald intervals."""
        return 1 - int(self.counts[Status.CONVERGED]) / self.replications

    @np.errstate(all="ignore")
    def add(self, found: Replications) -> None:
        estimate, se = self._with_measures(found)
        if self.replications < KEPT_FOR_QUANTILES:
            self.estimates.append(estimate[:, : KEPT_FOR_QUANTILES - self.replications])
        self.counts += np.bincount(found.status, minlength=len(Status))
        self.failures += float(found.failures.sum())
        true = self.true[:, None]
        self.errors.add(estimate - true)
        self.variances.add(se**2)

        margin = np.multiply.outer(np.outer(self.z, [-1, 1]), se)
        limits = np.where(self.log_wald[:, None], estimate * np.exp(margin / estimate), estimate + margin)
        lower, upper = limits.swapaxes(0, 1)
        covered = np.where(np.isnan(se), np.nan, (lower <= true) & (true <= upper))
        self.wald.add(np.array([lower, upper, upper - lower, covered]))
        self.limits = np.concatenate([self.limits, limits[..., : KEPT_INTERVALS - self.limits.shape[-1]]], axis=-1)
        self.rejections.add(1 - self._accepted(found.stress_ratio, self.stress_df))
        self.add_profile(found)

    @np.errstate(all="ignore")
    def add_profile(self, found: Replications) -> None:
        if found.truth_ratio is not None:
            self.profile.add(self._accepted(found.truth_ratio))
            self.profiled += len(found.status)

    @np.errstate(all="ignore")
    def row(self, *, with_profile: bool) -> Row:
        """The summaries so far. Profile coverage shows only if it was measured in every replication."""
        study, size = self.study, len(self.study.parameters)
        with_profile = with_profile and self.profiled == self.replications
        estimates = np.hstack(self.estimates)
        summaries = [self._summary(k, row, with_profile and k <= size) for k, row in enumerate(estimates)]
        parameters = dict(zip(study.parameters, summaries[:size], strict=True))
        counts = {status.label: int(self.counts[status]) for status in Status}
        tested = study.simulate.confidence if self.stress_df else ()
        return Row(
            setting=FrozenDict(self.setting.labels),
            study=study,
            replications=self.replications,
            counts=FrozenDict(counts),
            units=self.setting.units,
            mean_failures=self.failures / self.replications,
            parameters=FrozenDict(parameters),
            log_life=summaries[size],
            measures=FrozenDict(zip(self.measures, summaries[size + 1 :], strict=True)),
            stress_test=FrozenDict({level: _rate(self.rejections[k]) for k, level in enumerate(tested)}),
            notes=notes.of_row(study, counts, {**parameters, "log life": summaries[size]}),
        )

    def _accepted(self, ratio: Floats, df: int = 1) -> Floats:
        """(level, ...): whether each likelihood ratio stays under the cut-off."""
        cutoff = special.chdtri(df, 1 - np.array(self.study.simulate.confidence))
        return np.where(np.isnan(ratio), np.nan, np.greater_equal.outer(cutoff, ratio))

    def _with_measures(self, found: Replications) -> tuple[Floats, Floats]:
        if not self.measures:
            return found.estimate, found.se
        functions = list(self.measures.values())
        measured, covariance = delta_method(functions, self.study.parameters, found.estimate[:-1], found.covariance)
        return np.vstack([found.estimate, measured]), np.vstack([found.se, np.sqrt(covariance.diagonal().T)])

    @lazy
    def _asymptotic(self) -> Floats:
        """Each quantity's asymptotic variance; NaN if it is not wanted, or the expected information is singular."""
        expected, names = asymptotic_if_any(self.study) if self._wants_asymptotic else None, self.study.parameters
        if expected is None or expected.covariance is None:
            return np.full(len(self.true), np.nan)
        measured = delta_method(list(self.measures.values()), names, self.true[: len(names)], expected.covariance)[1]
        return np.array([*expected.covariance.diagonal(), expected.log_life_variance, *measured.diagonal()])

    def _summary(self, index: int, estimates: Floats, with_profile: bool) -> Summary:
        true, errors, variances = float(self.true[index]), self.errors[index], self.variances[index]
        known = estimates[~np.isnan(estimates)]
        median, iqr, median_se, low, high = _order_statistics(known)
        scale = abs(true) or math.nan
        root = math.sqrt(errors.mean_square)
        length, covered = self.wald[2, 0, index], _rate(self.wald[3, 0, index])
        monte_carlo = {
            "mean": errors.mean_se,
            "median": median_se,
            "bias": errors.mean_se,
            "relative_bias": errors.mean_se / scale,
            "variance": errors.variance_se,
            "estimated_variance": variances.mean_se,
            "mse": errors.mean_square_se,
            "relative_error": np.divide(errors.mean_square_se, 2 * root * scale),
            "length": length.mean_se,
            "coverage": covered.se,
        }
        wild = errors.dominated(2)
        dominated = {
            "mean": wild and not abs(errors.few.sum()) / errors.over < iqr / 10,
            "variance": wild,
            "mse": wild,
            "estimated_variance": variances.dominated(),
            "length": any(self.wald[2, level, index].dominated() for level in range(len(self.z))),
        }
        return Summary(
            true=true,
            over=errors.over,
            mean=finite(true + errors.mean),
            median=finite(median),
            iqr=finite(iqr),
            median_over=len(known),
            bias=finite(errors.mean),
            relative_bias=finite(abs(errors.mean) / scale),
            variance=finite(errors.variance),
            estimated_variance=finite(variances.mean),
            asymptotic_variance=finite(self._asymptotic[index]),
            mse=finite(errors.mean_square),
            relative_error=finite(root / scale),
            intervals=tuple(self._interval(index, level, with_profile) for level in range(len(self.z))),
            monte_carlo_se=FrozenDict({name: finite(value) for name, value in monte_carlo.items()}),
            dominated=tuple(name for name, flagged in dominated.items() if flagged),
            low=finite(low),
            high=finite(high),
            estimates=read_only(estimates[:KEPT_FOR_PLOTS], float),
            limits=read_only(self.limits[:, :, index], float),
        )

    def _interval(self, index: int, level: int, with_profile: bool) -> IntervalSummary:
        lower, upper, length = (finite(self.wald[part, level, index].mean) for part in range(3))
        profile = _rate(self.profile[level, index]) if with_profile else None
        confidence = self.study.simulate.confidence[level]
        return IntervalSummary(confidence, lower, upper, length, _rate(self.wald[3, level, index]), profile)


def _rate(totals: Totals) -> Rate:
    share = finite(totals.mean)
    return Rate(share, None if share is None else math.sqrt(share * (1 - share) / totals.over), totals.over)


def _order_statistics(values: Floats) -> tuple[float, ...]:
    """The median, the interquartile range, the median's standard error, and the ends of the central range."""
    if len(values) < 2:
        return (float(values[0]) if len(values) else math.nan), *(math.nan,) * 4
    step = 0.5 / math.sqrt(len(values))
    shares = [0.25, 0.5 - step, 0.5, 0.5 + step, 0.75, (1 - CENTRAL) / 2, (1 + CENTRAL) / 2]
    first, below, median, above, third, low, high = np.quantile(values, shares).tolist()
    return median, third - first, (above - below) / 2, low, high
