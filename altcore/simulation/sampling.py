"""Exact samples of a test, by inverting the cumulative hazard."""

from typing import NamedTuple

import numpy as np

from altcore.arrays import Floats, Ints, Mask
from altcore.errors import require
from altcore.lifedata import MAX_ROWS, LifeData
from altcore.model.life import LifeModel
from altcore.model.profiles import units_on
from altcore.settings import StopRule
from altcore.study import Study


class Draws(NamedTuple):
    time: Floats  # (replication, unit)
    failed: Mask
    profile: Ints  # (unit,)


def planned_model(study: Study) -> LifeModel:
    """The study's model on the profiles to be tested. Refuses a test that could not be run or would not end."""
    model = LifeModel(study.model, study.stresses, study.planned_profiles(), study.values)
    stop = study.stop
    for index, profile in enumerate(model.profiles):
        require(
            stop.failures is None or stop.failures <= (profile.units or 0),
            f"test.failures is {stop.failures}, but profile {profile.name!r} has only {profile.units} units.",
        )
        for stress in study.stresses:
            if stress.law.positive and profile.slopes_of(stress.name)[-1] < 0:
                require(stop.end, f"Profile {profile.name!r} ramps {stress.name} down for ever, so it needs test.end.")
                level = float(model.stress_at(stress.name, stop.end or 0, index))
                stress.check(level, f"the level of profile {profile.name!r} at test.end")
        require(
            stop.end is not None or model.ever_failing(index) == 1,
            f"Life grows along the ramp of profile {profile.name!r}, so some units never fail. The test needs an end "
            "time (test.end).",
        )
    return model


def draw(model: LifeModel, stop: StopRule, replications: int, rng: np.random.Generator) -> Draws:
    """Run the test `replications` times. Units are in the order of their profiles."""
    return _observed(model, stop, rng.standard_exponential((replications, units_on(model.profiles))))


def draw_from(model: LifeModel, stop: StopRule, seed: int, first: int, replications: int) -> Draws:
    """A stretch of the seed's endless series of runs. Each run is the same wherever the stretch begins."""
    units, stream = units_on(model.profiles), np.random.PCG64(np.random.SeedSequence(seed))
    # By inversion each unit takes exactly one number of the stream, so earlier runs can be skipped.
    rng = np.random.Generator(stream.advance(first * units))
    return _observed(model, stop, rng.standard_exponential((replications, units), method="inv"))


def check_units(units: int) -> None:
    require(units <= MAX_ROWS, f"The test has {units:,} units; at most {MAX_ROWS:,} can be simulated.")


def _observed(model: LifeModel, stop: StopRule, hazard: Floats) -> Draws:
    """What the test records of units that fail at these cumulative hazards."""
    units = [profile.units or 0 for profile in model.profiles]
    profile = np.repeat(np.arange(len(units)), units)
    time = model.working.time_at(model.theta, hazard, profile)
    limit = np.full((len(hazard), len(units)), np.inf if stop.end is None else stop.end, dtype=float)
    if stop.failures is not None:
        for index, own in enumerate(np.split(time, np.cumsum(units)[:-1], axis=1)):
            last = np.partition(own, stop.failures - 1, axis=1)[:, stop.failures - 1]
            limit[:, index] = np.minimum(limit[:, index], last)
    limit = limit[:, profile]
    failed, time = time <= limit, np.minimum(time, limit)
    require(
        time.min() > 0 and time.max() < np.inf,
        "At these values some lives are too long or too short to hold as numbers. Check the shape and the slopes, or "
        "give the test an end time.",
    )
    return Draws(time, failed, profile)


def draw_data(study: Study, seed: int) -> LifeData:
    """One simulated run of the study's test, as data that the same study can fit."""
    model = planned_model(study)
    units = units_on(model.profiles)
    check_units(units)
    time, failed, profile = draw(model, study.stop, 1, np.random.default_rng(seed))
    order = np.lexsort((~failed[0], time[0], profile))
    # The survivors of a profile share one time, so they share one row.
    failed, time, profile = failed[0, order], time[0, order], profile[order]
    first = np.flatnonzero(failed | np.r_[True, failed[:-1] | (np.diff(profile) != 0)])
    profile = profile[first]
    levels = {
        stress.name: np.array([own.levels[stress.name][0] for own in model.profiles])[profile]
        for stress in study.stresses
    }
    return LifeData.of(
        time[first],
        failed[first],
        count=np.diff(first, append=units),
        profile=np.array([own.name for own in model.profiles], dtype=object)[profile] if study.profiles else None,
        stresses=None if study.profiles else levels,
        source=f"simulated sample, seed {seed}",
    )
