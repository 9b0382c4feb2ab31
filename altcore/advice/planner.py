"""Recommend a test: the best in round numbers, within the lab's limits, whose simulated runs have an estimate."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial, reduce
from typing import TypeAlias, TypeVar

from altcore.advice import trials
from altcore.errors import StudyError
from altcore.planning import planner
from altcore.planning.evaluator import Evaluator
from altcore.planning.implied_stop import longest_time, with_implied_stop
from altcore.planning.levels import checks_relation
from altcore.planning.optimum import Problem
from altcore.planning.results import Advice, Design, Plan
from altcore.planning.round_plans import Rates, Splits, Times, family_of
from altcore.planning.round_search import best_round_plan, rules_to_try
from altcore.planning.scales import round_step, tidy
from altcore.planning.search import Found
from altcore.settings import overrides
from altcore.study import Study

T = TypeVar("T")

_MOST_RULES = 8
_MOST_TRIALS = 5
_OPEN = ("over-limit", "too-few", "unreliable")  # obstacles that other rules may yet overcome


def plan(
    study: Study,
    *,
    vary: str | None = None,
    criterion: str | None = None,
    least_share: float | None = None,
    precision: float | None = None,
) -> Plan:
    """The precision of the study's test at its planning values and, if something may vary, a better test.

    Args:
        study: A study with `values`, and with units on its profiles or in its data.
        vary, criterion, least_share, precision: In place of those in the study's `PlanSettings`.

    Returns:
        A `Plan`, with the mathematical `optimum` and a `recommended` test that has been checked by simulation.

    Example:
        >>> plan = altcore.plan(altcore.load_example("light_bulbs"), vary="changes")
        >>> plan.optimum.study.profiles[0].starts
        (0.0, 90.1)
        >>> plan.recommended.trial.no_estimate
        0.0
    """
    asked = overrides(vary=vary, criterion=criterion, least_share=least_share, precision=precision)
    study = study.replace_in("plan", **asked)
    result = through(started(study), stages()).plan
    if (wanted := study.plan.precision) is None:
        return result

    def counted(design: Design) -> Design:
        return replace(design, needed=trials.units_needed(design, wanted))

    advice = result.advice
    if advice is not None and advice.design is not None:
        advice = replace(advice, design=counted(advice.design))
    return replace(result, given=counted(result.given), advice=advice)


@dataclass(frozen=True)
class Progress:
    """A plan in the making. It pickles, so that each stage can run in another process."""

    plan: Plan
    best: Found | None = None  # where the search for the optimum ended
    tried: tuple[Design, ...] = ()  # the tests that failed their simulation


Stage: TypeAlias = Callable[[Progress], Progress]


def started(study: Study) -> Progress:
    """Refuses a study whose own test cannot be judged, or has nothing of this kind to vary."""
    if study.plan.vary is not None:
        Problem.of(study, study.plan.vary)
    return Progress(Plan(study, planner.judged(Evaluator(study))))


def stages() -> list[Stage]:
    return [*advising(), *comparing()]


def advising() -> list[Stage]:
    """The stages that settle which test is recommended, and its precision."""
    return [_with_limits, *(partial(_with_attempt, index) for index in range(_MOST_RULES))]


def comparing() -> list[Stage]:
    """Those that then set it against the optimum and the study's own test."""
    return [_with_optimum, _with_given_simulated]


def through(first: T, steps: Iterable[Callable[[T], T]]) -> T:
    return reduce(lambda value, stage: stage(value), steps, first)


def estimated_seconds(study: Study) -> float:
    """Roughly, of one processor. No clock is read."""
    return 2 * trials.runs_and_seconds(study)[1] + (search_seconds(study) if study.plan.vary else 0)


def search_seconds(study: Study) -> float:
    """Of one search for the best plan."""
    space = Problem.of(study, study.plan.vary or "").space
    pieces = len(space.names) * space.evaluator.given.starts.shape[2] + len(study.stop.inspections or ()) / 10
    return float(0.02 * len(space.variables) * pieces * min(space.evaluator.model.working.cost, 30))


def within_limits(study: Study) -> Study:
    """The study with the time that a new test may take: its own end, or else about as long as its data took."""
    study = with_implied_stop(study)
    if study.stop.end is not None or study.data is None:
        return study
    longest = longest_time(study.data)
    step = round_step(longest / 20)
    return study.replace(stop=study.stop.ending(float(tidy(step * (longest // step) or longest)[0])))


def _with_limits(progress: Progress) -> Progress:
    """Say what stands in the way of a recommendation, before any test is tried."""
    study = progress.plan.study
    if study.plan.vary is None:
        return progress
    problem = Problem.of(study, study.plan.vary)
    if not planner.plainly_possible(problem):
        progress = _with_optimum(progress)
    result = progress.plan
    advice, evaluator = Advice(within_limits(study).stop.end, obstacle="too-few"), problem.space.evaluator
    if advice.time_limit is None or result.hopeless:
        advice = replace(advice, obstacle="not-estimable" if result.hopeless else "no-time-limit")
    elif (
        family_of(problem.space) in (Times, Splits, Rates)
        and evaluator.overshoot(evaluator.given).max(initial=0) > 1e-9
    ):
        advice = replace(advice, obstacle="over-limit")
    return replace(progress, plan=replace(result, advice=advice))


def _with_optimum(progress: Progress) -> Progress:
    """With each design's efficiency against it."""
    result, study = progress.plan, progress.plan.study
    if study.plan.vary is not None and result.optimum is None and not result.hopeless:
        problem = Problem.of(study, study.plan.vary)
        found = planner.plan_for(study, problem)
        result = replace(found, advice=result.advice, message=result.message or found.message)
        progress = replace(progress, best=problem.best)
    least = result.optimum and result.optimum.loss

    def rated(design: Design | None) -> Design | None:
        return replace(design, efficiency=least / design.loss) if design and design.loss and least else design

    if (advice := result.advice) is not None:
        result = replace(result, advice=replace(advice, design=rated(advice.design), nearest=rated(advice.nearest)))
    return replace(progress, plan=result)


def _with_given_simulated(progress: Progress) -> Progress:
    given = progress.plan.given
    return replace(progress, plan=replace(progress.plan, given=replace(given, trial=trials.trial(given.study))))


def _with_attempt(index: int, progress: Progress) -> Progress:
    """Try the next rules, unless there is a recommendation already."""
    result, advice = progress.plan, progress.plan.advice
    if advice is None or len(progress.tried) >= _MOST_TRIALS:
        return progress
    # A test that is of no use may become useful without its spare level.
    held = advice.design
    if advice.obstacle not in _OPEN and (held is None or held.useful or not advice.checks_relation):
        return progress
    try:
        problem = Problem.of(within_limits(result.study), result.study.plan.vary or "")
    except StudyError as error:
        return replace(progress, plan=replace(result, message=str(error)))
    rules = rules_to_try(problem)
    if index >= len(rules) or (held is not None and rules[index].levels == rules[0].levels):
        return progress
    if (test := best_round_plan(problem, rules[index])) is None:
        return progress
    if any((test.profiles, test.model) == (other.study.profiles, other.study.model) for other in progress.tried):
        return progress
    design = _simulated(test, problem)
    if held is not None and not (design.useful and (design.trial is None or design.trial.reliable)):
        return replace(progress, tried=(*progress.tried, design))
    if design.trial is None or design.trial.reliable:
        advice = Advice(advice.time_limit, design, checks_relation=checks_relation(test))
        return replace(progress, plan=replace(result, advice=advice))
    tried = (*progress.tried, design)
    nearest = min(tried, key=lambda each: each.trial.no_estimate if each.trial else 1)
    advice = replace(advice, obstacle="unreliable", nearest=nearest)
    return replace(progress, plan=replace(result, advice=advice), tried=tried)


def _simulated(test: Study, problem: Problem) -> Design:
    evaluator = Evaluator(test)
    design, loss = planner.judged(evaluator), float(evaluator.given_precision.loss(problem.criterion)[0])
    return replace(design, loss=loss, trial=trials.trial(test), settings=problem.space.settings_of(test))
