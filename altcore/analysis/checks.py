"""Likelihood-ratio tests of the model's assumptions, each against a wider model through the same likelihood."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from altcore.analysis.nonparametric import Lives
from altcore.analysis.support import (
    MAX_LEVELS,
    NotApplicable,
    remembered,
    remembered_for_any_target,
    require_estimate,
    working_of,
)
from altcore.analysis.tested import in_users_units, placed
from altcore.arrays import Floats, Ints, Mask
from altcore.inference import starts
from altcore.inference.batch import fit_batch
from altcore.inference.constrained import whole_region
from altcore.inference.fitting import FitResult, batch_of
from altcore.inference.likelihood import Likelihood
from altcore.inference.newton import Ending, SearchResult, maximise
from altcore.inference.terms import terms_of
from altcore.model.in_use import log_scale_at
from altcore.model.predictor import assumed
from altcore.model.schedule import Schedule
from altcore.model.spec import Model
from altcore.model.stresses import Stress
from altcore.results import Record

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Check(Record):
    """A likelihood-ratio test of one assumption. Where the design does not allow it, its numbers are None.

    Attributes:
        name: The assumption.
        message, finding: What the test found, or why there is none. `finding` is the first sentence alone.
        statistic, df, p_value: From the chi-square distribution, as other programs print them.
        corrected_p_value: Allows for a shape that is estimated from few failures.
    """

    name: str
    message: str
    statistic: float | None = None
    df: int | None = None
    p_value: float | None = None
    corrected_p_value: float | None = None
    finding: str = ""


class _Levels(NamedTuple):
    absolute: Floats  # (stress, level)
    of_cell: Ints  # (profile, segment)
    of_row: Ints  # the level at which each row ended


@remembered_for_any_target
def stress_effect(result: FitResult) -> Check:
    name, test = "Stress has no effect", result.stress_test
    known = assumed(record for record in result.study.predictor.known if record.accelerates)
    if not test.df:
        return Check(name, "The effect of stress is assumed, not estimated." if known else "The study has no stress.")
    if test.statistic is None:
        return Check(name, "This needs a fitted model, and these data give no estimate.")
    verdicts = ("The data do not show that stress changes life.", "Stress changes life.")
    means = _means(result)
    inflation = _inflation(result, np.array([result.failures]), means - test.df, means)
    more = f"This tests only the effects that are estimated, given that {known}." if known else ""
    return _judged(name, test.statistic, test.df, inflation, verdicts, more)


def _means(result: FitResult) -> int:
    """How many estimated parameters place the lives, as against spreading them."""
    return sum(record.role != "shape" for record in result.study.predictor.free)


@remembered
def term_checks(result: FitResult) -> tuple[Check, ...]:
    """The test of each group and of each interaction."""
    found, means = [], _means(result)
    for term, variables in terms_of(result.study).items():
        test, both = result.term_tests[term], " and ".join(variables)
        name, claim = f"Life is the same for every {term}", f"life differs with {term}"
        if len(variables) > 1:
            name, claim = f"No interaction of {both}", f"the effect of {variables[0]} depends on {variables[1]}"
        if not test.df:
            found.append(Check(name, "It has no coefficient that is estimated."))
        elif test.statistic is None:
            found.append(Check(name, "This needs a fitted model, and these data give no estimate."))
        else:
            verdicts = (f"The data do not show that {claim}.", f"The data show that {claim}.")
            inflation = _inflation(result, np.array([result.failures]), means - test.df, means)
            found.append(_judged(name, test.statistic, test.df, inflation, verdicts))
    return tuple(found)


@remembered_for_any_target
def relation(result: FitResult) -> Check:
    """The relation against a free scale for each level or step."""
    name = "The relation holds"
    try:
        require_estimate(result)
        return _relation(result, name)
    except NotApplicable as reason:
        return Check(name, str(reason))


@remembered_for_any_target
def common_shape(result: FitResult) -> Check:
    """One shape against a shape for each constant level. Both models give every level a scale of its own."""
    name = "One shape fits every level"
    try:
        return _common_shape(result, name)
    except NotApplicable as reason:
        return Check(name, str(reason))


def _judged(name: str, statistic: float, df: int, inflation: float, verdicts: tuple[str, str], more: str = "") -> Check:
    statistic = max(float(statistic), 0.0)
    plain, corrected = special.chdtrc(df, [statistic, statistic / inflation]).tolist()
    verdict = verdicts[corrected < SIGNIFICANCE]
    if plain < SIGNIFICANCE <= corrected:
        verdict = f"Borderline: “{name.lower()}” is rejected at 5% only if the few failures are not allowed for."
    return Check(name, f"{verdict} {more}".rstrip(), statistic, df, plain, corrected, verdict.removesuffix("."))


def _inflation(result: FitResult, failures: Floats, narrow: int, wide: int) -> float:
    """Bartlett's factor: the statistic's mean over its degrees of freedom, in a normal sample of this many failures.

    The narrow model has one spread and `narrow` means. The wide one has a spread and `wide` means for each group.
    """
    model, total = result.study.model, failures.sum()
    # A family with a limit has a shape that governs only its tail, and not its spread.
    if not model.free_shape or model.family.limit or failures.min() <= wide:
        return 1.0

    def mean_deviance(count: Any, means: int) -> Any:
        return count * (special.digamma((count - means) / 2) - np.log(count / 2))

    df = len(failures) * (wide + 1) - narrow - 1
    return float((mean_deviance(total, narrow) - mean_deviance(failures, wide).sum()) / df)


def _levels(result: FitResult, cells: Mask) -> _Levels:
    """The distinct levels of these segments. Any other segment counts as level 0."""
    schedule = working_of(result).schedule
    absolute, index = np.unique(schedule.levels[:, cells], axis=1, return_inverse=True)
    if absolute.shape[1] > MAX_LEVELS:
        raise NotApplicable(f"The test has {absolute.shape[1]:,} levels, and at most {MAX_LEVELS} are fitted apart.")
    of_cell = np.zeros(cells.shape, dtype=np.intp)
    of_cell[cells] = index.ravel()
    return _Levels(absolute, of_cell, of_cell.take(placed(result).cell))


def _free_scales(
    model: Model,
    cell_starts: Floats,
    of_cell: Ints,
    profile: Ints,
    lives: Lives,
    factor: float | None = None,
    cycles: Schedule | None = None,
) -> Likelihood:
    """The likelihood with an indicator of each level but the first in place of the stresses.

    `factor` is known, and the segments repeat as they do in `cycles`.
    """
    later = np.arange(1, of_cell.max() + 1)
    indicators = [Stress(f"level {level}", "log-linear", 0) for level in later]
    table = (of_cell == later[:, None, None]).astype(float)
    schedule = Schedule.of_arrays(
        model.predictor(indicators, {"factor": factor} if factor else {}),
        cell_starts,
        table,
        np.zeros(table.shape),
        model.tampered_at,
    )
    if cycles is not None:
        schedule = replace(schedule, period=cycles.period, horizon=cycles.horizon)
    time, failed, start, count = (column[None] for column in lives)
    return Likelihood.of_samples(model, schedule, profile, time, failed, count, start)


def _climb(likelihood: Likelihood, *more_starts: Floats) -> SearchResult:
    """The highest of a few searches. A scale may run off on the way: the height reached is then the supremum."""
    with np.errstate(all="ignore"):
        start = np.hstack([*more_starts, starts.exponential_start(likelihood)])
        search = maximise(likelihood, start, whole_region(likelihood.working))
    gave_up = search.ending == Ending.GAVE_UP
    return search.take(np.argmax(search.value - 1e-6 * gave_up, keepdims=True))


def _relation(result: FitResult, name: str) -> Check:
    study, working, rows = result.study, working_of(result), placed(result)
    schedule, data = working.schedule, study.require_data()
    if not study.stresses:
        raise NotApplicable("The study has no relation between life and stress.")
    if schedule.slopes[:, rows.reached].any():
        raise NotApplicable("A ramp has no levels that could each be given a scale.")
    levels = _levels(result, rows.reached)
    count = levels.absolute.shape[1]
    df = count - 1 - int(working.free[working.slopes].sum())
    if count == 1:
        raise NotApplicable("Units were tested at one level, so this test cannot check the relation.")
    if df < 1:
        raise NotApplicable(
            f"The relation passes exactly through {count} levels, so this test cannot check it. That takes "
            f"{count + 1} levels or more."
        )

    wide = _free_scales(
        study.model, schedule.starts, levels.of_cell, rows.profile, Lives.of(data), study.known.get("factor"), schedule
    )
    best = _climb(wide, _same_fit(result, wide, levels))
    failures = np.bincount(levels.of_row, data.count * data.failed, count)
    _require_settled(wide, best, int((failures == 0).sum() + _found_failed(result, levels).sum()))
    verdicts = ("No evidence against the relation.", "A scale for each level fits better than the relation does.")
    if study.groups:
        verdicts = (verdicts[0], "A scale for each level and label fits better than the relation and groups do.")
    empty = _named(result, levels, failures == 0) if data.interval.sum() == 0 or schedule.steady else ""
    more = f"No unit failed at {empty}, which makes this test cautious." if empty else ""
    means = count + ("factor" in study.parameters)
    inflation = _inflation(result, np.array([result.failures]), means - df, means)
    return _judged(name, 2 * (best.value[0] - batch_of(result).log_likelihood[0]), df, inflation, verdicts, more)


def _same_fit(result: FitResult, wide: Likelihood, levels: _Levels) -> Floats:
    """The fitted model in the wide model's coordinates, from where a search can only gain."""
    working, coords, schedule = working_of(result), batch_of(result).coords[:, 0], wide.working.schedule
    at = dict(zip(working.predictor.variables, in_users_units(result.study, levels.absolute), strict=True))
    weights, constant = log_scale_at(working, at)
    scales = coords @ weights + constant
    steps = scales[1:] - scales[0]
    start = [
        scales[0] + schedule.centre @ steps,
        *np.linalg.solve(schedule.basis, steps),
        *coords[working.slopes.stop :],
    ]
    return np.array(start)[:, None]


def _found_failed(result: FitResult, levels: _Levels) -> Mask:
    """Levels at which every unit that got there had failed by the next inspection. Their scale runs off to zero."""
    data, schedule, rows = result.study.require_data(), working_of(result).schedule, placed(result)
    seen_working = np.where(data.interval, data.time_start, data.time) * (data.count > 0)
    reached = schedule.reached(seen_working, rows.profile)
    return np.isin(np.arange(levels.absolute.shape[1]), levels.of_cell[reached], invert=True)


def _require_settled(likelihood: Likelihood, best: SearchResult, endless_scales: int) -> None:
    """Refuse a wide model whose shape ran off, or with more flat directions than scales that have cause to run off."""
    working = likelihood.working
    if best.ending[0] == Ending.PEAK:
        return
    low, high = (limit[-1] for limit in working.reach)
    curvature = np.linalg.eigvalsh(-best.hess[working.free][:, working.free, 0])
    shape_ran_off = working.model.free_shape and not low < best.coords[-1, 0] < high
    if best.ending[0] == Ending.GAVE_UP or shape_ran_off or (curvature < 1e-6).sum() > endless_scales:
        raise NotApplicable("The data are too few, or too coarsely inspected, to estimate a scale for each level.")


def _common_shape(result: FitResult, name: str) -> Check:
    study, schedule, rows = result.study, working_of(result).schedule, placed(result)
    model, lives = study.model, Lives.of(study.require_data())
    if not model.free_shape:
        raise NotApplicable("The shape is fixed." if model.fixed_shape else "This distribution has no shape.")
    constant = (rows.reached.sum(axis=1) == 1) & ~schedule.slopes[..., 0].any(axis=0)
    if not study.predictor.variables or model.tampered_at is not None or constant.sum() < 2:
        raise NotApplicable("This needs units held at two or more constant levels.")
    levels = _levels(result, rows.reached & constant[:, None])
    level = np.where(constant[rows.profile] & (lives.weight * lives.time > 0), levels.of_row, -1)

    apart = np.array([_alone(model, lives.take(level == place)) for place in range(levels.absolute.shape[1])])
    kept = np.flatnonzero(np.isfinite(apart))
    if len(kept) < 2:
        raise NotApplicable("This needs two or more constant levels with enough failures for a shape of their own.")
    used = np.isin(level, kept)
    pooled, index = lives.take(used), np.searchsorted(kept, level[used])
    common = fit_batch(_free_scales(model, np.zeros((len(kept), 1)), np.arange(len(kept))[:, None], index, pooled))
    if not common.estimated[0]:
        raise NotApplicable("The model with one shape and a scale for each level has no estimate.")

    left_out = _named(result, levels, np.isnan(apart))
    more = f"Too few failures to take part at {left_out}." if left_out else ""
    verdicts = ("No evidence that the shape differs between levels.", "The shape differs between levels.")
    inflation = _inflation(result, np.bincount(index, pooled.weight * pooled.failed), len(kept), 1)
    return _judged(name, 2 * (apart[kept].sum() - common.log_likelihood[0]), len(kept) - 1, inflation, verdicts, more)


def _alone(model: Model, lives: Lives) -> float:
    """The log-likelihood of one level with its own scale and shape; NaN if it cannot have them."""
    if lives.weight @ lives.failed < 2:
        return np.nan
    one = np.zeros((1, 1), dtype=np.intp)
    profile = np.zeros(len(lives.time), dtype=np.intp)
    batch = fit_batch(_free_scales(model, one.astype(float), one, profile, lives))
    return float(batch.log_likelihood[0]) if batch.estimated[0] else np.nan


def _named(result: FitResult, levels: _Levels, chosen: Mask) -> str:
    study = result.study
    rows = in_users_units(study, levels.absolute[:, chosen]).T.tolist()
    names = [study.describe_stress(study.predictor.condition(row)) for row in rows]
    return (
        " or ".join(names)
        if len(names) * len(study.predictor.variables) <= 3 or len(names) < 2
        else f"{len(names)} of the levels"
    )
