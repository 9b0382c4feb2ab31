"""Judge a study's test, and find a better one."""

from typing import Any

import numpy as np

from altcore.arrays import Floats
from altcore.formatting import percent
from altcore.planning import search
from altcore.planning.compound import compound_times
from altcore.planning.criteria import Precision
from altcore.planning.designs import Designs
from altcore.planning.evaluator import Evaluator
from altcore.planning.information import HOPELESS, asymptotic_of, usable
from altcore.planning.optimum import Problem, whole_units
from altcore.planning.outlook import outlook
from altcore.planning.results import Design, Plan, PlannedProfile
from altcore.results import finite
from altcore.settings import overrides
from altcore.study import Study


def plan(study: Study, **settings: Any) -> Plan:
    """The study's own test and the mathematical optimum, with no simulation. `settings` replace its `PlanSettings`."""
    study = study.replace_in("plan", **overrides(**settings))
    if study.plan.vary is None:
        return Plan(study, judged(Evaluator(study)))
    return plan_for(study, Problem.of(study, study.plan.vary))


def plan_for(study: Study, problem: Problem) -> Plan:
    evaluator, stepped = problem.space.evaluator, problem.space.vary == "changes"
    free = problem
    if stepped and study.plan.least_share:
        free = Problem.of(study.replace_in("plan", least_share=0.0), "changes")
    if obstacle := _obstacle(free):
        return Plan(study, judged(evaluator), message=obstacle, hopeless=True)

    def design(family: Problem, settings: Floats | None, precision: Precision | None = None) -> Design | None:
        return None if settings is None else _design(study, family, settings, free.least_loss, precision)

    constrained = None if free is problem else design(problem, problem.best_settings)
    message = ""
    if free is not problem and constrained is None:
        message = f"No change times give every step {percent(study.plan.least_share)} of the failures."
    compound = design(free, compound_times(evaluator)) if stepped else None
    optimum = design(free, free.best_settings, free.best_precision)
    return Plan(study, judged(evaluator, free), optimum, constrained, compound, message)


def _obstacle(problem: Problem) -> str:
    """Why no design of the family will do, if none will."""
    space, evaluator = problem.space, problem.space.evaluator
    if problem.best_precision is not None and _can_estimate(problem.best_precision):
        return ""
    points = _ordinary_points(problem)
    if problem.best is not None:
        points = np.vstack([problem.best.point, points])
    designs = space.designs(space.settings(points))
    if problem.best is not None and _can_estimate(evaluator.precision(designs)):
        return ""
    central = designs.take(slice(-8, -7))
    reason = asymptotic_of(evaluator, central, evaluator.precision(central)).message
    return f"No plan of this kind can estimate the model. {reason or 'None keeps the stress within its limit.'}"


def plainly_possible(problem: Problem) -> bool:
    """Whether a few ordinary designs show, with no search, that the family has an optimum."""
    space = problem.space
    designs = space.designs(space.settings(_ordinary_points(problem)))
    precision = space.evaluator.precision(designs)
    feasible = (space.slack(designs, precision) >= search.FEASIBLE).all(axis=1)
    return bool((feasible & usable(precision) & np.isfinite(problem.loss(precision))).any())


def _ordinary_points(problem: Problem) -> Floats:
    return 0.1 + 0.8 * search.cloud(len(problem.space.variables), 8)


def _can_estimate(precision: Precision) -> bool:
    return bool(precision.identified.any() and precision.n_avar.min() < HOPELESS)


def judged(evaluator: Evaluator, problem: Problem | None = None) -> Design:
    """The evaluator's own test, against the problem's optimum if there is one."""
    study, design = evaluator.study, evaluator.given
    known, efficiency = asymptotic_of(evaluator, design, evaluator.given_precision), None
    if problem is not None and known.estimable:
        efficiency = finite(problem.least_loss / evaluator.given_precision.loss(problem.criterion)[0])
    profiles = _profiles(evaluator, tuple(profile.name for profile in evaluator.profiles), design)
    needed = known.units_needed(study.plan.precision) if study.plan.precision else None
    settings = () if problem is None or problem.space.given is None else tuple(problem.space.given.tolist())
    return Design(profiles, known, outlook(study, evaluator.model), study, efficiency, (), needed, settings)


def _design(study: Study, problem: Problem, settings: Floats, least_loss: float, precision: Precision | None) -> Design:
    """`precision` is that of these settings, if it is known already."""
    space, evaluator = problem.space, problem.space.evaluator
    design = space.designs(settings[None])
    precision = precision or evaluator.precision(design)
    known = asymptotic_of(evaluator, design, precision, target_alone=True)
    loss = precision.loss(problem.criterion)[0]
    ready = problem.practical(settings).replace(plan=study.plan)
    return Design(
        _profiles(evaluator, space.names, design),
        known,
        outlook(ready),
        ready,
        None if known.n_avar is None else finite(min(least_loss / loss, 1)),
        tuple(space.edges(settings).values()),
        known.units_needed(study.plan.precision) if study.plan.precision else None,
        tuple(settings.tolist()),
        loss=finite(loss),
    )


def _profiles(evaluator: Evaluator, names: tuple[str, ...], design: Designs) -> tuple[PlannedProfile, ...]:
    study, shares = evaluator.study, design.shares[0]
    units = whole_units(shares, evaluator.units, study.stop.failures or 1)
    same_steps = design.starts.shape[1:] == evaluator.given.starts.shape[1:]
    profiles = []
    for row, name in enumerate(names):
        used = slice(len(evaluator.profiles[row].starts) if same_steps else None)
        levels, slopes = design.levels_of(study, row, used)
        starts, clock = tuple(map(finite, design.starts[0, row, used])), finite(design.tampered_at[0])
        profiles.append(PlannedProfile(name, starts, levels, slopes, clock, float(shares[row]), int(units[row])))
    return tuple(profiles)
