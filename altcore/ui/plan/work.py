"""The Plan page's computing: at once if it is quick, and else as a task that waits its turn and can be stopped."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar, cast

from altcore.advice import planner, trials
from altcore.editing.levels import scheme_of
from altcore.editing.values import check_values
from altcore.errors import StudyError, require
from altcore.planning import sensitivity
from altcore.planning.optimum import Problem
from altcore.planning.planning_values import ErrorFactors
from altcore.planning.results import Design, Plan, UnitsNeeded
from altcore.planning.variants import resized
from altcore.study import Study
from altcore.ui.cache import cached
from altcore.ui.jobs.quick import crowded, quickly
from altcore.ui.jobs.tasks import Stages, Task

T = TypeVar("T")

# Estimated processor time that the page may wait for.
_QUICK_SECONDS = 2.0


@dataclass(frozen=True)
class Planning:
    """The plan for the sidebar's study. `problem` is None if there is no optimum, and the plan's message says why."""

    study: Study  # with the setting to vary filled in
    plan: Plan
    problem: Problem | None


def with_usual_vary(study: Study) -> Study:
    if study.plan.vary:
        return study
    scheme, curved = scheme_of(study), any(len(stress.parameters) > 1 for stress in study.stresses)
    vary = "ramp" if scheme == "ramp" and study.test_profiles[0].ramped else "changes"
    if scheme == "constant":
        usual = {1: "three-level"} if curved else {1: "two-level", 2: "two-stress"}
        vary = usual.get(len(study.stresses), "units")
    return study.replace_in("plan", vary=vary)


def first_answer(study: Study) -> Planning | None:
    """The checked recommendation, before it is compared with anything; or, if that saves no wait, `planning`."""
    first, seconds = _started(study)
    if _in_two_parts(seconds) and (result := _advised(study, first).plan).for_lab is not None:
        return Planning(study, result, Problem.of(study, study.plan.vary or ""))
    return planning(study)


def planning(study: Study) -> Planning | None:
    """None while it is under way."""
    (first, seconds), stages = _started(study), planner.stages()
    if _in_two_parts(seconds):
        first, stages = _advised(study, first), planner.comparing()
    done = _worked("plan", study.fingerprint, first, stages, seconds, "stages of planning")
    if done is None:
        return None
    result, problem = done.plan, None
    if result.optimum is not None and study.plan.vary is not None:
        problem = Problem.of(study, study.plan.vary, done.best)
        if result.constrained is None and study.plan.least_share:
            problem = Problem.of(study.replace_in("plan", least_share=0.0), study.plan.vary)
    return Planning(study, result, problem)


def _in_two_parts(seconds: float) -> bool:
    """Not in a crowd, where each part would wait its turn."""
    return seconds <= _QUICK_SECONDS and not crowded()


def _advised(study: Study, first: planner.Progress) -> planner.Progress:
    return cast(planner.Progress, _at_once(("advice", study.fingerprint), first, planner.advising()))


@cached(64)
def _started(study: Study) -> tuple[planner.Progress, float]:
    check_values(study)
    try:
        return planner.started(study), planner.estimated_seconds(study)
    except StudyError as error:
        # There is nothing of this kind to vary, but the test can still be judged.
        fixed = study.replace_in("plan", vary=None)
        given = planner.started(fixed).plan.given
        return planner.Progress(Plan(fixed, given, message=str(error))), planner.estimated_seconds(fixed)


def units_needed(name: str, design: Design, wanted: float, confidence: float) -> UnitsNeeded | None:
    first, test = trials.first_count(design, wanted, confidence), design.study
    if first is None:
        return None
    units = int(min(max(first.units, len(design.profiles)), 1e9))
    seconds = 2 * trials.runs_and_seconds(resized(test, units))[1]
    rounds = [partial(trials.next_count, test)] * trials.MOST_ROUNDS
    return _worked(f"units-{name}", (test.fingerprint, wanted, confidence), first, rounds, seconds, "simulations")


def sensitivity_of(found: Planning, error_factors: ErrorFactors) -> sensitivity.Sensitivity | None:
    study, best = planner.within_limits(found.study), found.plan.for_lab
    first = sensitivity.Progress(study, study.plan.vary or "", error_factors, best.study if best else None)
    stages = sensitivity.stages(first)
    seconds = len(stages) * planner.search_seconds(study) / 2
    key = (study.fingerprint, *vars(error_factors).values())
    done = _worked("sensitivity", key, first, stages, seconds, "other planning values")
    return None if done is None else done.result


def _worked(
    name: str, key: Hashable, first: T, stages: Sequence[Callable[[Any], Any]], seconds: float, unit: str
) -> T | None:
    # The task is named even for quick work, so that any earlier one stops.
    task = Task(name, key, lambda: Stages(first, stages), unit, seconds)
    if seconds <= _QUICK_SECONDS:
        return cast(T, _at_once((name, key), first, stages))
    require(task.affordable, f"{task.refusal} Vary fewer steps, or save the study and run: altcore plan study.toml")
    done = task.run()
    return None if done is None else cast(T, done.value)


@cached(128, "Planning…")
def _at_once(key: Hashable, _first: Any, _stages: Sequence[Callable[[Any], Any]]) -> Any:
    return quickly(planner.through, _first, _stages)
