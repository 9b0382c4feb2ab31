"""Where the data stand on the fitted model: each row's stress and cumulative hazard, and the levels tested."""

from typing import NamedTuple

import numpy as np

from altcore.analysis.support import remembered, require_estimate, working_of
from altcore.arrays import Floats, Ints, Mask, read_only
from altcore.inference.fitting import FitResult, batch_of
from altcore.inference.likelihood import BLOCK, data_schedule
from altcore.inference.quantities import log_scale_at
from altcore.model.profiles import own_clock
from altcore.model.spec import from_absolute
from altcore.study import Study

_MOST_GROUPS = 8


class Placed(NamedTuple):
    """The data's rows on the schedule of the fit."""

    profile: Ints  # each row's
    cell: Ints  # each row's last segment, as a flat index
    reached: Mask  # (profile, segment): whether any unit spent time there


@remembered
def placed(result: FitResult) -> Placed:
    data, schedule = result.study.require_data(), working_of(result).schedule
    profile = data_schedule(result.study)[1]
    return Placed(profile, schedule.cells(data.time, profile), schedule.reached(data.time * (data.count > 0), profile))


def in_users_units(study: Study, absolute: Floats) -> Floats:
    """Absolute stresses (stress, point) as the user gave them."""
    levels = np.array(absolute)
    for index, stress in enumerate(study.stresses):
        if stress.law.thermal:
            levels[index] = from_absolute(stress, absolute[index])
    return levels


def _clock(result: FitResult, time: Floats) -> Floats:
    """Time on the units' own clock, at the estimated factor."""
    tampered_at = result.study.model.tampered_at
    if tampered_at is None or not result.estimated:
        return time
    factor = np.exp(batch_of(result).theta[working_of(result).slopes.stop, 0])
    return own_clock(time, tampered_at, factor)


def _stress_in(result: FitResult, cell: Ints, clock: Floats) -> Floats:
    schedule = working_of(result).schedule
    levels, slopes = (
        table.reshape(len(table), schedule.starts.size)[:, cell] for table in (schedule.levels, schedule.slopes)
    )
    return in_users_units(result.study, levels + slopes * (clock - schedule.starts.take(cell)))


@remembered
def final_stress(result: FitResult) -> Floats:
    """The stresses (stress, row) at which each row failed, was found failed, or left the test."""
    clock = _clock(result, result.study.require_data().time)
    return read_only(_stress_in(result, placed(result).cell, clock), float)


@remembered
def tested_conditions(result: FitResult) -> Floats:
    """The distinct levels (level, stress) that units met, mildest first. A ramp gives its start and its furthest."""
    study, schedule = result.study, working_of(result).schedule
    if not study.stresses:
        return np.empty((0, 0))
    data, rows = study.require_data(), placed(result)
    cells = np.flatnonzero(rows.reached)
    met = _stress_in(result, cells, schedule.starts.take(cells))
    if schedule.ramped:
        last = schedule.latest(_clock(result, data.time) * (data.count > 0), rows.profile)
        ends = np.minimum(np.column_stack([schedule.starts[:, 1:], last]), last[:, None])
        met = np.hstack([met, _stress_in(result, cells, ends.take(cells))])
    # A ramp may start from a stress of zero, at which life is endless.
    usable = [stress.absolute(own) > 0 for stress, own in zip(study.stresses, met, strict=True) if stress.law.positive]
    met = np.unique(met[:, np.logical_and.reduce(usable)] if usable else met, axis=1)
    return read_only(met.T[np.argsort(log_acceleration(result, met), kind="stable")], float)


@remembered
def row_groups(result: FitResult) -> tuple[tuple[str, ...], Ints]:
    """Names for a legend, and each row's index among them: by the level at which it ended, or on ramps by profile.

    Where that would take too many names, all rows are in one group.
    """
    study, schedule = result.study, working_of(result).schedule
    data, tampered_at = study.require_data(), study.model.tampered_at
    late = data.time > (np.inf if tampered_at is None else tampered_at)
    keys = placed(result).profile[None] if schedule.ramped else final_stress(result)
    if all(len(np.unique(key)) <= _MOST_GROUPS for key in keys):
        groups, index = np.unique(np.vstack([keys, late]), axis=1, return_inverse=True)
        if 1 < groups.shape[1] <= _MOST_GROUPS:
            return tuple(_group_name(study, key, schedule.ramped) for key in groups.T.tolist()), index.ravel()
    return ("",), np.zeros(len(late), dtype=np.intp)


def _group_name(study: Study, key: list[float], by_profile: bool) -> str:
    *levels, late = key
    if by_profile:
        name = study.profiles[int(levels[0])].name if len(study.profiles) > 1 else ""
    else:
        name = study.describe_stress(dict(zip(study.use, levels, strict=True)))
    return ", ".join(filter(None, [name, "accelerated" if late else ""])) or "before acceleration"


def log_acceleration(result: FitResult, levels: Floats) -> Floats:
    """The log of life in use over life at constant stresses (stress, point); zero without an estimate."""
    working, study = working_of(result), result.study
    if not result.estimated or not study.stresses:
        return np.zeros(levels.shape[1])
    table = np.column_stack([levels, list(study.use.values())])
    with np.errstate(all="ignore"):
        covariates, offset = working.schedule.covariates(
            working.schedule.absolute(dict(zip(study.use, table, strict=True)))
        )
        log_rate = batch_of(result).theta[working.slopes, 0] @ covariates + offset
    return np.asarray(log_rate[:-1] - log_rate[-1])


@remembered
def hazards(result: FitResult) -> Floats:
    """The fitted cumulative hazard (2, row) at each row's time, and at the start of its interval (else NaN)."""
    require_estimate(result)
    data, working, theta = result.study.require_data(), working_of(result), batch_of(result).theta
    times, profile = np.array([data.time, data.time_start]), placed(result).profile
    hazard, width = np.where(np.isnan(times), np.nan, 0.0), max(BLOCK // working.cost, 1)
    for time, found in zip(times, hazard, strict=True):
        rows = np.flatnonzero(time > 0)
        for own in (rows[first : first + width] for first in range(0, len(rows), width)):
            at = working.schedule.locate(time[None, own], profile[own])
            with np.errstate(all="ignore"):
                found[own] = np.maximum(working.rule.terms(theta, at, -1.0, 0.0).value[0], 0)
    return read_only(hazard, float)


def time_in_use(result: FitResult, hazard: Floats) -> Floats:
    """When a unit at use stress reaches this cumulative hazard."""
    working, theta = working_of(result), batch_of(result).theta
    weights, constant = log_scale_at(working)
    with np.errstate(all="ignore"):
        return np.asarray(np.exp(weights @ theta[:, 0] + constant + working.family.log_quantile(hazard, theta[-1, 0])))
