"""The best test in round numbers that has enough failures at each level or step."""

from collections.abc import Callable
from functools import lru_cache
from itertools import chain, combinations, product
from typing import NamedTuple

import numpy as np

from altcore.arrays import Floats, Ints
from altcore.model.profiles import named_for_levels
from altcore.planning import search
from altcore.planning.information import usable
from altcore.planning.levels import levels_needed
from altcore.planning.optimum import Problem, study_with
from altcore.planning.round_plans import Cells, Levels, Rates, RoundPlans, Steps, Times, family_of
from altcore.study import Study

# Added to the log loss of a test that breaks a rule, so that any test which keeps them all is better.
_BROKEN = 1e4
_ENOUGH = 3.0  # expected failures, with which the chance of none is under 5%
_FEWEST = 2.0


class Rules(NamedTuple):
    levels: int
    failures: float  # expected at each level or step, at least


def rules_to_try(problem: Problem) -> list[Rules]:
    """In order of preference: a level more than the model needs comes before more failures at each."""
    space, study = problem.space, problem.space.study
    family, needed = family_of(space), levels_needed(study)
    fewest = {Cells: 3, Steps: 2, Levels: 3 if space.vary == "three-level" else 1}.get(family, 1)
    counts = [needed + 1] * (study.plan.check_relation and needed > 1 and family not in (Times, Rates)) + [needed]
    counts = [min(max(count, fewest), 4 if family is Cells else 99) for count in counts]
    usual = float(np.clip(space.evaluator.units // 10, _ENOUGH, 5))
    if study.stop.failures:
        usual = min(usual, 0.9 * study.stop.failures)
    wanted = (usual, max(usual + 1, 1.6 * usual), min(usual, _ENOUGH), min(usual, _FEWEST))
    return list(dict.fromkeys(Rules(count, failures) for count in counts for failures in wanted))


def best_round_plan(problem: Problem, rules: Rules) -> Study | None:
    """None if no test of the family keeps the rules."""
    found: list[tuple[float, RoundPlans, Floats]] = []
    for fine in (False, True):
        family = family_of(problem.space)(problem.space, rules.levels, fine)

        def score(table: Floats, family: RoundPlans = family) -> Floats:
            return _scores(family, problem.criterion, rules, table)

        table, least = best_on_grid(family.axes, score, family.seeds(), problem.effort)
        found.append((least + fine * np.log(1.1), family, table))
    # Rounder numbers are worth a tenth more units.
    least, family, table = min(found, key=lambda entry: entry[0])
    if not least < _BROKEN / 2:
        return None
    design = family.designs(table[None])[0]
    names = [f"cell {row}" for row in range(design.shares.size)] if family.cells else family.names
    study = study_with(family.space, design, names)
    return study.replace(profiles=named_for_levels(study.stresses, study.profiles)) if family.cells else study


def _scores(family: RoundPlans, criterion: str, rules: Rules, table: Floats) -> Floats:
    """The log of the loss; or, where a rule is broken, a large number that falls as the test comes nearer to it."""
    designs, valid = family.designs(table)
    scores = np.full(len(table), np.inf)
    if valid.any():
        designs = designs.take(valid)
        precision = family.evaluator.precision(designs)
        with np.errstate(all="ignore"):
            failures = np.maximum(family.failures(designs, precision), 1e-300)
            short = np.maximum(np.log(rules.failures / failures) - 1e-9, 0).sum(axis=1)
            short += 10 * np.maximum(search.FEASIBLE - family.slack(designs, precision), 0).sum(axis=1)
            estimable = usable(precision)
            kept = np.where(estimable, np.log(precision.loss(criterion)), 2 * _BROKEN)
        scores[valid] = np.nan_to_num(
            np.where(short > 0, _BROKEN * (2 - estimable) + short, kept), nan=np.inf, posinf=np.inf
        )
    return scores


def best_on_grid(
    axes: list[Floats], score: Callable[[Floats], Floats], seeds: Floats, effort: float = 1.0
) -> tuple[Floats, float]:
    """The values, one from each axis, with the least score: an even scan, then descents from its best few."""
    sizes = np.array([len(axis) for axis in axes])
    known: dict[tuple[int, ...], float] = {}

    def values(places: Ints) -> Floats:
        return np.column_stack([axis[column] for axis, column in zip(axes, places.T, strict=True)])

    def ranked(*groups: Ints) -> list[list[tuple[int, ...]]]:
        """Each group's places, best first. One call scores them all, as a call costs as much as dozens of places."""
        rows = [list(dict.fromkeys(map(tuple, np.clip(places, 0, sizes - 1).tolist()))) for places in groups]
        if new := [row for row in dict.fromkeys(chain.from_iterable(rows)) if row not in known]:
            known.update(zip(new, score(values(np.array(new))).tolist(), strict=True))
        return [sorted(group, key=known.__getitem__) for group in rows]

    scan = (search.cloud(len(axes), round(500 * effort**2)) * sizes).astype(int)
    seeded = np.column_stack([np.abs(seeds[:, [k]] - axis).argmin(axis=1) for k, axis in enumerate(axes)])
    places = ranked(np.vstack([seeded, scan]))[0][: 3 if effort == 1 else 1]
    moves = _moves(len(sizes), int(sizes.max()))
    for _ in range(40):
        near = zip(places, ranked(*(place + moves for place in places)), strict=True)
        better = list(dict.fromkeys(min(place, found[0], key=known.__getitem__) for place, found in near))
        if better == places:
            break
        places = better
    best = min(places, key=known.__getitem__)
    return values(np.array([best]))[0], known[best]


@lru_cache(maxsize=64)
def _moves(size: int, longest: int) -> Ints:
    """To a place's neighbours: near and far along each axis, and a little along any two."""
    unit = np.eye(size, dtype=int)
    moves = [sign * far * axis for axis in unit for sign in (-1, 1) for far in (1, 2, 3, 5, 8, 15, 30, longest)]
    steps = (-2, -1, 1, 2) if size <= 4 else (-1, 1)
    moves += [a * first + b * second for first, second in combinations(unit, 2) for a, b in product(steps, repeat=2)]
    return np.array([*moves, unit.sum(axis=0), -unit.sum(axis=0)])
