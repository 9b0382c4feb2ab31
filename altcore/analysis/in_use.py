"""Answers at use stress, each with its bounds."""

import math
from dataclasses import replace

import numpy as np

from altcore.analysis import use_quantities
from altcore.analysis.bounds import Answer, Bounds, answer_of, asked_sides
from altcore.analysis.support import remembered, remembered_for_any_target, working_of
from altcore.analysis.tested import tested_conditions
from altcore.arrays import Floats
from altcore.errors import require
from altcore.formatting import life_name, number, with_unit
from altcore.inference import quantities
from altcore.inference.batch import BatchFit
from altcore.inference.constrained import Constrained
from altcore.inference.estimates import closed_sides, reported_interval
from altcore.inference.exact import exact_test
from altcore.inference.fitting import FitResult, batch_of
from altcore.inference.profile import normal_quantile, profile_bounds
from altcore.inference.quantities import LOG, LinearQuantity, Quantity
from altcore.results import Interval

# Each acceleration factor's interval takes a search of its own.
MAX_FACTORS = 12


def estimate_or_bound(result: FitResult, quantity: Quantity, name: str, unit: str, bounds: Bounds) -> Answer:
    """With no estimate, the data may still close a side."""
    if result.estimated:
        return answer_of(result, quantity, name, unit, bounds)
    batch, level = batch_of(result), bounds.two_sided_level
    # What closes the side is a test, or a part of one, with no failures. The usual cut-off claims far too much there
    # (docs/benchmarks.md), so the bound is where those units would all survive with chance 1 − confidence.
    test = None if result.failures else exact_test(result.study, batch.likelihood.working, (1 + level) / 2)
    interval = closed_sides(batch, quantity, -math.log((1 - level) / 2)) if test is None else test.bound(quantity)
    method = "cautious-profile" if test is None else "no-failures"
    interval = asked_sides(interval, bounds)
    return Answer(name, unit, None, None if interval == (None, None) else interval, replace(bounds, method=method))


@remembered
def percentile(result: FitResult, probability: float, bounds: Bounds) -> Answer:
    require(0 < probability < 1, f"The share failed must be between 0 and 1, not {probability}.")
    quantity = quantities.log_life(working_of(result), probability)
    return estimate_or_bound(result, quantity, life_name(probability), result.study.time_unit, bounds)


@remembered
def reliability(result: FitResult, time: float, bounds: Bounds) -> Answer:
    quantity = use_quantities.Reliability(working_of(result), checked_time(time))
    name = f"reliability at {with_unit(time, result.study.time_unit, 6)}"
    answer = estimate_or_bound(result, quantity, name, "%", bounds)
    if answer.interval is None:
        return answer
    closed = (answer.lower or 0.0, 1.0 if answer.upper is None else answer.upper)
    return replace(answer, interval=asked_sides(closed, bounds))


@remembered
def failure_rate(result: FitResult, time: float, bounds: Bounds) -> Answer:
    unit = result.study.time_unit
    quantity = use_quantities.FailureRate(working_of(result), checked_time(time), batch_of(result).coords)
    name = f"failure rate at {with_unit(time, unit, 6)}"
    return answer_of(result, quantity, name, f"per {unit or 'unit of time'}", bounds)


def checked_time(time: float) -> float:
    require(0 < time < math.inf, f"The mission time must be a positive number, not {time}.")
    return time


@remembered
def mean(result: FitResult, bounds: Bounds) -> Answer:
    batch, working, unit = batch_of(result), working_of(result), result.study.time_unit
    if not use_quantities.has_mean(working):
        label = working.family.label
        note = f"The mean is not given: under Khamis–Higgins, life over a mission profile is no longer {label}."
        return Answer("mean life", unit, None, None, bounds, note)
    family, quantity = working.family, use_quantities.log_mean(working)
    infinite = result.estimated and bool(np.isinf(family.log_mean(batch.coords[-1]))[0])
    heavy = result.estimated and bool(np.isinf(family.log_mean(np.array(working.reach)[:, -1].clip(-9, 9))).any())
    if not infinite and not (heavy and working.model.free_shape):
        return answer_of(result, quantity, "mean life", unit, bounds)
    note = f"The mean is infinite: at this shape the tail of the {family.label} distribution is too heavy to have one."
    if not working.model.free_shape:
        return Answer("mean life", unit, math.inf, asked_sides((math.inf, None), bounds), bounds, note)

    # Neither a standard error nor a resample's estimate means much where the mean may be infinite.
    wide = normal_quantile(max(bounds.two_sided_level, 0.999 if bounds.method == "bootstrap" else 0))
    shapes = _shape_range(batch, wide)
    if not np.isinf(family.log_mean(shapes)).any():
        return answer_of(result, quantity, "mean life", unit, bounds)
    with np.errstate(over="ignore"):
        estimate = float(np.exp(batch.estimate(quantity)[0][0]))
    interval = _heavy_mean_interval(batch, quantity, normal_quantile(bounds.two_sided_level))
    if not infinite:
        note = "The data allow a tail so heavy that the mean is infinite." if interval[1] is None else ""
    if bounds.method != "profile":
        note = f"{note} The bounds of the mean come from the likelihood ratio.".lstrip()
    return Answer("mean life", unit, estimate, asked_sides(interval, bounds), replace(bounds, method="profile"), note)


def _shape_range(batch: BatchFit, z: float) -> Floats:
    """The profile interval of the shape coordinate, with an open side at the search's reach."""
    working = batch.likelihood.working
    ends = profile_bounds(batch, quantities.parameter(working, "shape"), z)[:, 0]
    return np.asarray(ends.clip(*working.family.coordinate_reach))


def _heavy_mean_interval(batch: BatchFit, quantity: Quantity, z: float) -> Interval:
    """The least and greatest mean that the data allow, where some of the shapes that they allow may have none."""
    working = batch.likelihood.working
    low, high = _shape_range(batch, z)
    shapes = np.linspace(low, high, 201)
    finite = np.isfinite(working.family.log_mean(shapes))
    if not finite.any():
        return math.inf, None
    if not np.isfinite(working.family.log_mean(batch.coords[-1] + np.array([-1e-2, 1e-2]))).all():
        # The search must start from a finite mean, so take the best fit at an allowed shape that has one.
        target = np.median(shapes[finite]).reshape(1, 1)
        held = Constrained(batch.likelihood, [quantities.parameter(working, "shape")], target).maximise(batch.coords)
        batch = replace(batch, coords=held.coords)
    cutoffs = np.array([[z], [z if finite.all() else np.inf]])
    return reported_interval(quantity, profile_bounds(batch, quantity, cutoffs)[:, 0])


@remembered
def acceleration_factors(result: FitResult, bounds: Bounds) -> tuple[Answer, ...]:
    """Life in use over life at each test level, mildest first, and the factor of a tampered clock."""
    study, working = result.study, working_of(result)
    conditions = tested_conditions(result)
    chosen = np.unique(np.linspace(0, len(conditions) - 1, min(len(conditions), MAX_FACTORS)).round()).astype(int)
    answers = []
    for row in conditions[chosen].tolist():
        levels = study.predictor.condition(row)
        quantity = quantities.log_acceleration(working, levels, study.probability, batch_of(result).coords)
        answers.append(answer_of(result, quantity, study.describe_stress(levels), "", bounds))
    if len(chosen) < len(conditions):
        note = f"These are {len(chosen)} of the {len(conditions):,} test levels, from the mildest to the harshest."
        answers[-1] = replace(answers[-1], note=note)
    if study.model.tampered_at is not None:
        name = f"faster clock after {with_unit(study.model.tampered_at, study.time_unit, 5)}"
        answer = answer_of(result, quantities.parameter(working, "factor"), name, "", bounds)
        note = "The faster clock multiplies the factor of every level reached after that time."
        answers.append(replace(answer, note=note if answers else ""))
    return tuple(answers)


@remembered_for_any_target
def parameter(result: FitResult, name: str, bounds: Bounds) -> Answer:
    """A parameter with its profile or bootstrap interval."""
    return answer_of(result, quantities.parameter(working_of(result), name), name, "", bounds)


@remembered
def life_ratio(result: FitResult, stress: str, step: float, bounds: Bounds) -> Answer:
    """The geometric process's λ: life at one level over life at the next, which is `step` higher."""
    named = next((candidate for candidate in result.study.stresses if candidate.name == stress), None)
    require(
        named is not None and named.relation == "log-linear", f"The ratio λ needs a log-linear stress named {stress!r}."
    )
    require(0 < step < math.inf, f"The step from one level of {stress} to the next must be above zero, not {step}.")
    require(
        len(result.study.predictor.involving(stress)) == 1,
        f"With an interaction, life changes with {stress} by no single ratio λ.",
    )
    working = working_of(result)
    weights = -step * quantities.parameter(working, f"slope_{stress}").weights
    rise = with_unit(step, named.unit_label, 5) if named is not None and named.unit else number(step, 5)
    name = f"ratio λ for each rise of {rise} in {stress}"
    return answer_of(result, LinearQuantity(working, weights, scale=LOG), name, "", bounds)
