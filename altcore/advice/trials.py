"""Check a plan's promises by a quick seeded simulation."""

import math

import numpy as np

from altcore.arrays import read_only
from altcore.model.profiles import units_on
from altcore.planning.results import Design, Trial, UnitsNeeded
from altcore.planning.variants import resized
from altcore.settings import SimulationSettings
from altcore.simulation.cost import plain_seconds, replication_seconds
from altcore.simulation.grid import Setting
from altcore.simulation.runner import Simulation
from altcore.study import Study

# Each number of runs, with the estimated seconds that it may take.
_RUNS = ((1000, 0.5), (400, 2.0), (200, 5.0))
# A simulated log precision is this close to the truth, over the root of the runs, nineteen times in twenty.
_NOISE = 1.9
MOST_ROUNDS = 6


def runs_and_seconds(study: Study) -> tuple[int, float]:
    """No runs for a test too large to simulate quickly."""
    if plain_seconds(study.planned_model()) * _RUNS[-1][0] > _RUNS[-1][1]:
        return 0, 0.0
    each = replication_seconds(_setting(study, 1), with_profile=False)
    # A test that is slow only because it is hard to fit is the one that most needs the check.
    runs = next((runs for runs, seconds in _RUNS if runs * each <= seconds), _RUNS[-1][0])
    return runs, runs * each


def trial(study: Study) -> Trial | None:
    runs = runs_and_seconds(study)[0]
    if not runs:
        return None
    simulation = Simulation([_setting(study, runs)], profile_unasked=False, tests_stress=False, asymptotic=False)
    summary = simulation.run()[0].log_life
    errors = np.abs(summary.estimates - summary.true)
    return Trial(runs, read_only(np.sort(errors[np.isfinite(errors)]), float))


def _setting(study: Study, runs: int) -> Setting:
    return Setting(study.replace(simulate=SimulationSettings(runs, study.simulate.seed)))


def units_needed(design: Design, precision: float, confidence: float = 0.95) -> UnitsNeeded | None:
    """From the large-sample number upwards, until simulated tests have an estimate and reach the precision."""
    needed = first_count(design, precision, confidence)
    for _ in range(MOST_ROUNDS):
        needed = next_count(design.study, needed)
    return needed


def first_count(design: Design, precision: float, confidence: float) -> UnitsNeeded | None:
    units = design.asymptotic.units_needed(precision, confidence) if design.asymptotic.estimable else None
    return None if units is None else UnitsNeeded(precision, confidence, units, units)


def next_count(study: Study, needed: UnitsNeeded | None) -> UnitsNeeded | None:
    """One round of `units_needed`."""
    if needed is None or needed.settled:
        return needed
    units = max(needed.units, len(study.planned_profiles()))
    if needed.trial is not None:
        reached = needed.trial.precision(needed.confidence) or math.inf
        growth = (math.log(reached) / math.log(needed.precision)) ** 2
        units = math.ceil(units * min(max(growth, 1.1 if needed.trial.reliable else 1.4), 2))
    if units > 1e9:
        failures = study.stop.scaled(units / units_on(study.planned_profiles())).failures
        return UnitsNeeded(needed.precision, needed.confidence, needed.large_sample, units, failures, None, True)
    sized = resized(study, units)
    found = trial(sized)
    settled = found is None or (
        found.reliable
        and math.log(found.precision(needed.confidence) or math.inf)
        <= math.log(needed.precision) * (1 + _NOISE / math.sqrt(found.runs) / 2)
    )
    return UnitsNeeded(
        needed.precision, needed.confidence, needed.large_sample, units, sized.stop.failures, found, settled
    )
