"""The settings of a grid: every combination of the values in `[simulate.grid]`, each as a study of its own."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from itertools import islice, product
from numbers import Real
from typing import Any

import numpy as np

from altcore.errors import StudyError, require, unknown
from altcore.frozen import FrozenDict, settle
from altcore.model.profiles import units_on
from altcore.model.stresses import Profile
from altcore.planning.implied_stop import with_implied_stop
from altcore.planning.optimum import whole_units
from altcore.simulation.sampling import check_units
from altcore.study import Study

MAX_SETTINGS = 500


@dataclass(frozen=True)
class Setting:
    """A study that can be simulated, and the `labels` that tell its row from the others."""

    study: Study
    labels: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        study = with_implied_stop(self.study)
        # Workers need neither the data nor the grid.
        simulate = replace(study.simulate, grid={})
        bare = study.replace(profiles=study.planned_profiles(), data=None, simulate=simulate)
        settle(self, study=bare, labels=FrozenDict(self.labels))
        check_units(self.units)
        bare.planned_model()

    def repeated(self, **changes: int) -> "Setting":
        """With another number of `replications`, or another `seed`."""
        return Setting(self.study.replace_in("simulate", **changes), self.labels)

    def labelled(self, **labels: Any) -> "Setting":
        """With these labels in place of its own. The study is not checked again."""
        setting = copy(self)
        settle(setting, labels=FrozenDict(labels))
        return setting

    @property
    def units(self) -> int:
        return units_on(self.study.profiles)


def settings_of(study: Study) -> tuple[Setting, ...]:
    """The grid's settings, with the last key changing fastest; without a grid, the study itself."""
    grid = study.simulate.grid
    if not grid:
        return (Setting(study),)
    for key, values in grid.items():
        if key not in grid_keys(study):
            raise unknown("key in simulate.grid:", key, grid_keys(study))
        require(np.iterable(values) and len(values), f"simulate.grid.{key} must list at least one value.")
    require(not {"units", "units_each"} <= set(grid), "simulate.grid may have units or units_each, but not both.")
    count = count_settings(study)
    require(count <= MAX_SETTINGS, f"simulate.grid has {count:,} combinations; the limit is {MAX_SETTINGS}.")
    columns = [[_plain(key, value) for value in values] for key, values in grid.items()]
    return tuple(_setting(study, dict(zip(grid, values, strict=True))) for values in product(*columns))


def count_settings(study: Study) -> int:
    """How many `settings_of` would build. Building each takes as long as checking a whole study."""
    return math.prod(len(values) for values in study.simulate.grid.values() if np.iterable(values))


def grid_keys(study: Study) -> tuple[str, ...]:
    """What a grid can vary in this study."""
    stepped = any(len(profile.starts) > 1 for profile in study.profiles)
    ramped = [s.name for s in study.stresses if any(any(p.slopes_of(s.name)) for p in study.profiles)]
    return (
        "units",
        "units_each",
        *(f"levels.{stress.name}" for stress in study.stresses),
        *(f"slopes.{name}" for name in ramped),
        *(("changes",) if stepped else ()),
        *(("tampered_at",) if study.model.tampered_at is not None else ()),
        "end",
        "failures",
        *(f"values.{name}" for name in study.parameters),
        *(("fixed_shape",) if study.model.fixed_shape is not None else ()),
        *(f"use.{stress.name}" for stress in study.stresses),
        "probability",
    )


def present_value(study: Study, key: str) -> Any:
    """What the study itself has for a grid key; None if it has nothing."""
    kind, _, name = key.partition(".")
    profiles = _profiles(study)
    units = units_on(profiles)
    if kind in ("levels", "slopes"):
        return _tidy([value for profile in profiles for value in _row(profile, kind, name)])
    return {
        "units": units or None,
        "units_each": units // len(profiles) or None,
        "changes": _tidy([start for profile in profiles for start in profile.starts[1:]]),
        "tampered_at": study.model.tampered_at,
        "end": with_implied_stop(study).stop.end,
        "failures": study.stop.failures,
        "values": study.values.get(name),
        "fixed_shape": study.model.fixed_shape,
        "use": study.use.get(name),
        "probability": study.probability,
    }[kind]


def value_text(value: Any) -> str:
    """'100' or '(2, 4)'."""
    if isinstance(value, tuple | list):
        return f"({', '.join(map(value_text, value))})"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def describe(labels: Mapping[str, Any]) -> str:
    return ", ".join(f"{key} = {value_text(value)}" for key, value in labels.items())


def _setting(study: Study, labels: Mapping[str, Any]) -> Setting:
    try:
        study = with_implied_stop(study).replace(profiles=_profiles(study), data=None)
        # Moving a change keeps a ramp on its line, so the lines are set first.
        for key in sorted(labels, key=lambda key: key in ("changes", "tampered_at")):
            study = _varied(study, key, labels[key])
        return Setting(study, labels)
    except StudyError as error:
        raise StudyError(f"In the grid's row with {describe(labels)}: {error}") from error


def _profiles(study: Study) -> tuple[Profile, ...]:
    if study.data is not None:
        return study.planned_profiles()
    require(study.profiles or not study.stresses, "The study needs a [[profile]]: at what stress do units go on test?")
    return study.profiles or (Profile("all"),)


def _varied(study: Study, key: str, value: Any) -> Study:
    kind, _, name = key.partition(".")
    if kind in ("levels", "slopes"):
        rows = _dealt(key, value, [len(profile.starts) for profile in study.profiles], "segment")
        return _with_each(
            study, kind, [{**getattr(p, kind), name: row} for p, row in zip(study.profiles, rows, strict=True)]
        )
    if kind == "changes":
        return _with_changes(study, _dealt(key, value, [len(p.starts) - 1 for p in study.profiles], "change"))
    if kind in ("units", "units_each"):
        return _with_each(study, "units", _units(study.profiles, key, value))
    require(not isinstance(value, tuple), f"{key} takes single numbers, not lists.")
    if kind == "tampered_at":
        old = study.model.tampered_at
        changes = [[value if start == old else start for start in profile.starts[1:]] for profile in study.profiles]
        return _with_changes(study, changes, value)
    if kind == "end":
        return study.replace(stop=study.stop.ending(value))
    if kind == "failures":
        return study.replace_in("stop", failures=_whole(key, value))
    if kind == "values":
        return study.replace(values={**study.values, name: value})
    if kind == "fixed_shape":
        values = {name: kept for name, kept in study.values.items() if name != "shape"}
        return study.replace(model=replace(study.model, fixed_shape=value), values=values)
    if kind == "use":
        return study.replace(stresses=[replace(s, use=value) if s.name == name else s for s in study.stresses])
    return study.replace(probability=value)


def _with_each(study: Study, part: str, values: Sequence[Any]) -> Study:
    pairs = zip(study.profiles, values, strict=True)
    return study.replace(profiles=[replace(profile, **{part: value}) for profile, value in pairs])


def _with_changes(study: Study, changes: Sequence[Sequence[float]], tampered_at: float | None = None) -> Study:
    """`tampered_at` moves with a segment that starts there, and that segment stays on the same straight line."""
    profiles, old = [], study.model.tampered_at
    for profile, times in zip(study.profiles, changes, strict=True):
        levels = dict(profile.levels)
        if len(times) and profile.starts[-1] == old:
            tampered_at = max(tampered_at or 0, times[-1])
            levels = profile.levels_if_last_starts(times[-1])
        profiles.append(replace(profile, starts=(0.0, *times), levels=levels))
    model = replace(study.model, tampered_at=old if tampered_at is None else tampered_at)
    return study.replace(profiles=profiles, model=model)


def _units(profiles: Sequence[Profile], key: str, value: Any) -> list[Any]:
    if isinstance(value, tuple):
        return [_whole(key, units) for (units,) in _dealt(key, value, [1] * len(profiles), "profile")]
    total = _whole(key, value)
    if key == "units_each":
        return [total] * len(profiles)
    require(total >= len(profiles), f"units must be at least {len(profiles)}, one for each profile.")
    check_units(total)
    weights = np.array([profile.units or 1 for profile in profiles])
    return list(whole_units(weights / weights.sum(), total).tolist())


def _dealt(key: str, value: Any, sizes: Sequence[int], what: str) -> list[tuple[float, ...]]:
    """A flat list of numbers, cut into one row for each profile."""
    numbers = value if isinstance(value, tuple) else (value,)
    require(len(numbers) == sum(sizes), f"{key} needs {sum(sizes)} here, one for each {what}, but has {len(numbers)}.")
    rest = iter(numbers)
    return [tuple(islice(rest, size)) for size in sizes]


def _row(profile: Profile, kind: str, name: str) -> tuple[float, ...]:
    return profile.levels[name] if kind == "levels" else profile.slopes_of(name)


def _tidy(numbers: Sequence[float]) -> Any:
    return numbers[0] if len(numbers) == 1 else tuple(numbers)


def _plain(key: str, value: Any) -> Any:
    if isinstance(value, list | tuple | np.ndarray):
        return tuple(_number(key, number) for number in value)
    return _number(key, value)


def _number(key: str, value: Any) -> float:
    sound = isinstance(value, Real) and math.isfinite(value)
    require(sound, f"simulate.grid.{key} must hold finite numbers, not {value!r}.")
    number: float = value.item() if isinstance(value, np.generic) else value
    return number


def _whole(key: str, value: float) -> int:
    require(value % 1 == 0, f"{key} must be a whole number, not {value:g}.")
    return int(value)
