"""One test with more or fewer units, for a longer or a shorter time, with other inspections, or if a guess is wrong."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from altcore.arrays import Floats
from altcore.errors import StudyError, require
from altcore.inference.profile import normal_quantile
from altcore.model.observation import StopRule
from altcore.model.profiles import units_on
from altcore.planning.evaluator import Evaluator
from altcore.planning.information import asymptotic, usable
from altcore.planning.optimum import whole_units
from altcore.planning.outlook import FEW_FAILURES_EACH
from altcore.planning.planning_values import ErrorFactors, PlanningValues
from altcore.planning.round_search import best_on_grid
from altcore.planning.scales import preferred, round_between
from altcore.study import Study

_DURATIONS = (0.2, 0.25, 1 / 3, 0.4, 0.5, 0.6, 0.75, 0.9, 1, 1.25, 1.5, 2, 2.5, 3)
_SIZES = (0.5, 1, 2, 4)
_MOST_SUGGESTED = 8


def resized(study: Study, units: int) -> Study:
    """The same shares of another number of units. Type II keeps its share of failures."""
    profiles = study.planned_profiles()
    require(units >= len(profiles), f"The test needs at least {len(profiles)} units, one for each of its groups.")
    stop = study.stop.scaled(units / units_on(profiles))
    if stop.failures:
        stop = replace(stop, failures=min(stop.failures, units // len(profiles)))
    counts = whole_units(np.array([run.units for run in profiles]) / units_on(profiles), units, stop.failures or 1)
    return study.replace(profiles=[replace(p, units=int(n)) for p, n in zip(profiles, counts, strict=True)], stop=stop)


@dataclass(frozen=True, eq=False)
class TradeOff:
    """Large-sample precision (units, duration). It is NaN where the test cannot estimate the model."""

    units: tuple[int, ...]
    durations: Floats
    factors: Floats
    rough: Floats  # true where so few fail that the factor is not to be trusted


def trade_off(study: Study) -> TradeOff:
    """The best within each time limit of the study's test, stopped early or with all its times in proportion."""
    require(study.stop.end, "The test has no time limit to shorten. Give it one.")
    present = units_on(study.planned_profiles())
    units = tuple(dict.fromkeys(max(round(present * size), 1) for size in _SIZES))
    limits = np.array(_DURATIONS)
    early = limits[limits < 1]
    lengths = np.r_[limits, early]
    n_avar, failing = _for_lengths(Evaluator(study), lengths, np.r_[limits, np.ones(len(early))])
    within = np.where(lengths <= limits[:, None], n_avar, np.inf)
    logs, failures = normal_quantile(0.95) * np.sqrt(within.min(axis=1) / present), failing[within.argmin(axis=1)]
    logs, failures = np.where(logs < 700, logs, np.nan), np.where(logs < 700, failures, 0)
    sizes = np.array(units)[:, None] / present
    with np.errstate(over="ignore"):
        factors = np.exp(logs / np.sqrt(sizes))
    rough = failures * sizes < FEW_FAILURES_EACH * len(study.parameters)
    return TradeOff(units, study.stop.horizon * limits, factors, rough)


def _for_lengths(evaluator: Evaluator, lengths: Floats, stretches: Floats) -> tuple[Floats, Floats]:
    """n·AVar and the expected failures of the test with its times stretched and its end moved, both as multiples."""
    stop, designs = evaluator.study.stop, evaluator.given.stretched(stretches)
    ends = lengths * stop.horizon
    if times := stop.inspections:
        found = []
        for index, (stretch, end) in enumerate(zip(stretches.tolist(), ends.tolist(), strict=True)):
            moved = StopRule(None, stop.failures, tuple(stretch * time for time in times)).ending(end)
            found.append(evaluator.precision(designs.take(slice(index, index + 1)), moved))
    else:
        found = [evaluator.precision(designs, replace(stop, end=None), ends)]
    n_avar = np.concatenate([np.where(usable(each), each.n_avar, np.inf) for each in found])
    chances = np.concatenate([each.chances.sum(axis=-1) for each in found])
    return n_avar, evaluator.units * (chances * designs.shares).sum(axis=1)


@dataclass(frozen=True)
class Readouts:
    """n·AVar with exact times, with the study's inspections, and with as many at the best round times."""

    exact: float | None
    present: float | None
    suggested: float | None
    times: tuple[float, ...]


def readouts(study: Study) -> Readouts:
    evaluator, stop = Evaluator(study), study.stop
    require(stop.inspections, "The test has no inspections.")
    count = min(len(stop.inspections or ()), _MOST_SUGGESTED) - 1

    def n_avar(times: tuple[float, ...]) -> float:
        precision = evaluator.precision(evaluator.given, replace(stop, inspections=times))
        return float(precision.n_avar[0]) if precision.identified[0] else np.inf

    def schedule(row: Floats) -> tuple[float, ...]:
        return tuple(np.unique([*row, stop.horizon]).tolist())

    times = stop.inspections or ()
    if count:
        grid = round_between(0, stop.horizon, 20)[1:-1]
        changes = [start for run in evaluator.profiles for start in run.starts[1:] if start < stop.horizon]
        grid = np.unique([*preferred(grid[0] / 10, grid[0]), *grid, *changes])
        even = stop.horizon * np.linspace(0, 1, count + 2)[None, 1:-1] ** np.array([[1], [2]])
        best, least = best_on_grid(
            [grid] * count, lambda rows: np.array([n_avar(schedule(r)) for r in rows]), even, 0.2
        )
        times = schedule(best) if least < n_avar(times) / 1.01 else times
    exact, present, suggested = (
        n if (n := n_avar(each)) < np.inf else None for each in ((), stop.inspections or (), times)
    )
    return Readouts(exact, present, suggested, times)


@dataclass(frozen=True)
class WrongGuess:
    """The large-sample precision and the expected failures, if one planning value has to be multiplied by `ratio`."""

    label: str
    ratio: float
    factor: float | None
    failures: float


def wrong_guesses(study: Study, error_factors: ErrorFactors | None = None) -> list[WrongGuess]:
    guesses, found = PlanningValues(Evaluator(study), error_factors or ErrorFactors()), []
    for guess in guesses.all:
        for ratio in (1 / guess.error_factor, guess.error_factor):
            with suppress(StudyError):
                found.append(
                    WrongGuess(guess.label, ratio, *_worth(study.replace(values=guesses.values({guess.key: ratio}))))
                )
    return found


def _worth(study: Study) -> tuple[float | None, float]:
    return asymptotic(study).precision(), float(study.stop.expected(study.planned_model()).failures.sum())
