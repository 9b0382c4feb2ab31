"""The study: one immutable description that feeds every page, the command and the API."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from hashlib import blake2b
from importlib import import_module
from typing import Any

import numpy as np

from altcore.arrays import Ints, read_only
from altcore.errors import StudyError, require, unknown
from altcore.formatting import life_name
from altcore.frozen import FrozenDict, settle
from altcore.lifedata import LifeData
from altcore.model.groups import Group, labels_named_in, ordered_labels
from altcore.model.known import check_known, lasting
from altcore.model.life import LifeModel
from altcore.model.mission import Mission
from altcore.model.modes import Mode, check_modes
from altcore.model.observation import StopRule
from altcore.model.predictor import Predictor
from altcore.model.profiles import constant_profile, describe_levels, named_for_levels
from altcore.model.schedule import check_cycles
from altcore.model.spec import MAX_PROFILES, Model, check_profiles, check_terms, check_variables
from altcore.model.stresses import Profile, Stress
from altcore.results import lazy
from altcore.settings import AnswerSettings, PlanSettings, Requirement, SimulationSettings
from altcore.study_limits import check_sizes


@dataclass(frozen=True)
class Study:
    """A model, a test, parameter values and data. It is checked when it is made, and cannot be changed: use `replace`.

    Args:
        model: The distribution and the damage rule.
        stresses: The accelerating variables.
        profiles: The stress over time of each group of units. Constant-stress data with a column of levels need none.
        probability: The target is the life by which this share has failed in use: 0.1 for B10.
        stop: How the test stops, for plans and simulations.
        values: True or planning values, by the names in `parameters`. A fit does not use them.
        data: A DataFrame, which is read as a file would be, or `LifeData`.
        plan: What `altcore.plan` seeks.
        simulate: How `altcore.simulate` runs.
        title: For reports.
        time_unit: A label for times, such as "h".
        credit: Where the data come from.
        answers: Which answers a fit gives, and with what bounds.
        requirement: What the product must be shown to do.
        known: Parameters that are held at these values and not estimated. A `shape` becomes the model's `fixed_shape`.
        prior: For each parameter that is roughly known, the central 95% of a normal prior (lognormal for the shape
            and the factor). A fit then has a `posterior` too.
        modes: The failure modes to fit apart, one for each label in the data's `mode` column.
        groups: The columns of labels, such as the supplier, along which life may differ.
        mission: The levels of stress in use and their shares of the time, if use is not at one level.

    Example:
        >>> import pandas as pd
        >>> log = pd.DataFrame({"hours": [2600, 3900, 4000, 1150, 1900, 2400], "temperature": [120] * 3 + [150] * 3})
        >>> log["status"] = ["failed", "failed", "running", "failed", "failed", "failed"]
        >>> oven = altcore.Stress("temperature", "arrhenius", use=85, unit="C")
        >>> study = altcore.Study(altcore.Model("weibull"), [oven], data=log, time_unit="h")
        >>> study.parameters, round(altcore.fit(study).life.estimate, -2)
        (('intercept', 'slope_temperature', 'shape'), 6300.0)
    """

    model: Model
    stresses: tuple[Stress, ...] = ()
    profiles: tuple[Profile, ...] = ()
    probability: float = 0.1
    stop: StopRule = field(default_factory=StopRule)
    values: Mapping[str, float] = field(default_factory=dict)
    data: LifeData | None = None
    plan: PlanSettings = field(default_factory=PlanSettings)
    simulate: SimulationSettings = field(default_factory=SimulationSettings)
    title: str = ""
    time_unit: str = ""
    credit: str = ""
    answers: AnswerSettings = field(default_factory=AnswerSettings)
    requirement: Requirement | None = None
    known: Mapping[str, float] = field(default_factory=dict)
    prior: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    modes: tuple[Mode, ...] = ()
    groups: tuple[Group, ...] = ()
    mission: Mission | None = None

    def __post_init__(self) -> None:
        values = FrozenDict({name: float(value) for name, value in self.values.items()})
        settle(self, stresses=tuple(self.stresses), profiles=tuple(self.profiles), values=values)
        settle(self, groups=tuple(self.groups))
        check_profiles(self.model, self.stresses, self.profiles)
        require(0 < self.probability < 1, f"target.probability must be between 0 and 1, not {self.probability}.")
        if self.mission is not None:
            self.mission.check(self.stresses)
        if self.data is not None and not isinstance(self.data, LifeData):
            # The reader needs a study to read for, so it stands above this module.
            settle(self, data=import_module("altcore.reading.reader").frame_data(self.data, self.replace(data=None)))
        if self.groups or self.model.interactions or any(profile.labels for profile in self.profiles):
            check_variables(self.model, self.stresses, self.groups, self.profiles)
            check_terms(self.model.predictor(self.stresses, groups=self._labels))
        self._settle_known()
        self._check_values()
        self._settle_modes()
        if self.data is not None:
            self._check_data(self.data)
        check_sizes(self)

    def __getstate__(self) -> dict[str, Any]:
        """Without what was worked out from the fields, which would come back changeable."""
        return {part.name: getattr(self, part.name) for part in fields(self)}

    def replace(self, **changes: Any) -> "Study":
        """A checked copy with some fields changed.

        A change that removes a parameter also drops its known value or prior. Removing a stress or a group also drops
        its interactions and its levels in the mission.
        """
        if "known" in changes:
            # The new known values take the place of those that the model and the values had.
            if "shape" in changes["known"]:
                changes.setdefault("model", replace(self.model, fixed_shape=None))
            changes.setdefault("values", {k: v for k, v in self.values.items() if k not in changes["known"]})
        if self.mission is not None and "stresses" in changes and "mission" not in changes:
            changes["mission"] = self.mission.carried(self.stresses, changes["stresses"])
        if (model := changes.get("model", self.model)).interactions and model.interactions == self.model.interactions:
            left = {each.name for part in ("stresses", "groups") for each in changes.get(part, getattr(self, part))}
            if left < set(self.predictor.variables):
                changes["model"] = replace(
                    model, interactions=[pair for pair in model.interactions if set(pair) <= left]
                )
        if (self.known or self.prior) and {"model", "stresses", "groups"} & set(changes):
            kept = lasting(
                self.model, self.stresses, changes.get("model"), changes.get("stresses"), self._same(changes)
            )
            for part in ("known", "prior"):
                changes.setdefault(part, {name: given for name, given in getattr(self, part).items() if name in kept})
        if self.modes and "modes" not in changes and {"model", "stresses", "groups", "known"} & set(changes):
            changes["modes"] = tuple(self._carried(mode, changes) for mode in self.modes)
        return replace(self, **changes)

    def for_mode(self, name: str) -> "Study":
        """The ordinary study of one failure mode, in whose data a failure by any other is a survivor."""
        alone = self.mode_settings(name)
        return alone if self.data is None else alone.replace(data=self.data.for_mode(name))

    def mode_settings(self, name: str) -> "Study":
        """The ordinary study of one failure mode, without data: its distribution, known values and values."""
        mode = next((mode for mode in self.modes if mode.name == name), None)
        if mode is None:
            raise unknown("failure mode", name, (mode.name for mode in self.modes))
        try:
            known = {**self.known, **mode.known}
            return replace(self, model=mode.model(self.model), known=known, values=mode.values, modes=(), data=None)
        except StudyError as error:
            raise StudyError(f"Mode {name!r}: {error}") from None

    def refuse_modes(self, what: str) -> None:
        """For whatever would otherwise pool the failure modes in silence."""
        require(
            not self.modes,
            f"{what} takes one failure mode at a time, and the study has [[mode]] tables. "
            "Choose one with study.for_mode(name), or with --mode where a command has it; or remove the tables.",
        )

    def knowing(self, name: str, value: float | tuple[float, float] | None) -> "Study":
        """A copy in which one parameter is known (a number), roughly known (a range) or estimated (None).

        Planning values keep their target life.
        """
        before = self.predictor.completed(self.values)
        known, prior = ({k: v for k, v in part.items() if k != name} for part in (self.known, self.prior))
        model = replace(self.model, fixed_shape=None) if self.predictor[name].role == "shape" else self.model
        values = {k: v for k, v in before.items() if self.values and (k in self.values or k == name)}
        if isinstance(value, tuple):
            prior[name] = value
        elif value is not None:
            known[name] = value
            values.pop(name, None)
        study = self.replace(model=model, known=known, prior=prior, values=values)
        if all(parameter in before for parameter in self.parameters):
            old, new = (each.predictor.log_life(each.values, self.probability) for each in (self, study))
            study = study.replace(values={**study.values, "intercept": values["intercept"] + float(old - new)})
        return study

    def replace_in(self, part: str, **changes: Any) -> "Study":
        """A checked copy with some fields of one part changed, as in `replace_in("stop", end=2000)`."""
        return self.replace(**{part: replace(getattr(self, part), **changes)})

    @lazy
    def predictor(self) -> Predictor:
        return self.model.predictor(self.stresses, self.known, self._labels, self.mission)

    @lazy
    def _labels(self) -> Mapping[str, tuple[str, ...]]:
        """Each group's labels: the data's and the profiles'. With no column for it, the parameters name them too."""
        given = [
            *self.values,
            *self.known,
            *self.prior,
            *(k for mode in self.modes for k in (*mode.values, *mode.known)),
        ]
        named = labels_named_in(given, self.groups, self.stresses) if self.groups else {}
        found = {}
        for group in self.groups:
            column = None if self.data is None else self.data.labels.get(group.name)
            labels = named[group.name] if column is None else set(column.tolist())
            if column is not None and group.use not in labels:
                raise unknown(f"level of {group.name} in group.use:", group.use, sorted(labels)[:20])
            planned = (profile.labels.get(group.name, group.use) for profile in self.profiles)
            found[group.name] = ordered_labels(group, [*labels, *planned])
        return FrozenDict(found)

    def _same(self, changes: Mapping[str, Any]) -> dict[str, tuple[str, ...]]:
        """The labels of the groups that these changes leave as they are."""
        kept = changes.get("groups", self.groups)
        return {group.name: self._labels[group.name] for group in self.groups if group in kept}

    @lazy
    def label_codes(self) -> tuple[Ints, ...]:
        """For each group, the index of each data row's label in `predictor.groups`."""
        data, found = self.require_data(), []
        for name, labels in self._labels.items():
            code = {label: index for index, label in enumerate(labels)}
            column = data.labels.get(name)
            planned = np.array([code.get(profile.labels.get(name, ""), -1) for profile in self.profiles] or [-1])
            by_profile = (
                planned[self.profile_index] if data.profile is not None or len(planned) == 1 else np.array([-1])
            )
            if column is None:
                require(by_profile.min() >= 0, f"The data have no column for group {name!r}.")
                found.append(read_only(by_profile, np.intp))
                continue
            found.append(read_only([code[label] for label in column.tolist()], np.intp))
            differs = (by_profile >= 0) & (by_profile != found[-1])
            row = int(differs.argmax())
            require(
                not differs[row], f"Data row {row + 1} has {name} {column[row]!r}, but its profile has another label."
            )
        return tuple(found)

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters that are estimated, in the order of every vector and matrix."""
        return self.predictor.names

    def parameter_label(self, name: str) -> str:
        """A parameter in the user's words, such as 'Activation energy, eV'. It may hold a user's text."""
        return self.predictor[name].label

    @property
    def use(self) -> dict[str, float]:
        return dict(self.predictor.use)

    def describe_stress(self, levels: Mapping[str, Any]) -> str:
        return describe_levels(self.stresses, levels)

    @property
    def where_in_use(self) -> str:
        """Such as 'at 2 V', 'over the mission profile' or 'for supplier A at 85 °C'. It may be empty."""
        labels = describe_levels((), {group.name: group.use for group in self.groups})
        at = f"at {self.describe_stress(self.use)}" * bool(self.stresses)
        return f"{f'for {labels} ' * bool(labels)}{at if self.mission is None else 'over the mission profile'}".rstrip()

    @property
    def use_name(self) -> str:
        """For a legend: 'In use, 2 V'."""
        return ", ".join(filter(None, ["In use", self.where_in_use.removeprefix("at ")]))

    @property
    def target_name(self) -> str:
        """The target life in words, such as 'B10 life at 2 V'."""
        where = self.where_in_use or "in normal use" * (self.model.tampered_at is not None)
        return f"{life_name(self.probability)} {where}".rstrip()

    @lazy
    def fingerprint(self) -> str:
        """Equal for studies that give the same results and labels: a key for caches."""
        told = (self.data.source, self.data.notes, self.data.simulated, self.data.warnings) if self.data else ()
        return blake2b(repr((self, told)).encode(), digest_size=16).hexdigest()

    @property
    def stress_in_rows(self) -> bool:
        """Whether each data row brings its own constant stress, and the profiles only serve to plan."""
        data = self.data
        if data is None or not self.stresses or (self.profiles and data.profile is not None):
            return False
        complete = all(stress.name in data.stresses for stress in self.stresses)
        return complete and all(profile.constant for profile in self.profiles)

    @lazy
    def data_groups(self) -> tuple[tuple[Profile, ...], Ints]:
        """The profiles under which the data were taken, with their units, and each row's index among them."""
        data = self.require_data()
        if self.stress_in_rows:
            table = np.column_stack([data.stresses[stress.name] for stress in self.stresses])
            levels, index = np.unique(table, axis=0, return_inverse=True)
            require(len(levels) <= MAX_PROFILES, f"The data have more than {MAX_PROFILES:,} distinct stress levels.")
            groups = [constant_profile("all", dict(zip(self.use, row, strict=True))) for row in levels.tolist()]
            profiles = named_for_levels(self.stresses, groups)
        else:
            profiles, index = self.profiles or (Profile("all"),), self.profile_index
        if self.groups:
            profiles, index = self._split_by_label(profiles, index.ravel())
        units = np.bincount(index.ravel(), data.count, len(profiles))
        counted = (replace(p, units=int(n) or None) for p, n in zip(profiles, units, strict=True))
        return tuple(counted), read_only(index.ravel(), np.intp)

    def _split_by_label(self, profiles: Sequence[Profile], index: Ints) -> tuple[tuple[Profile, ...], Ints]:
        """A profile for each one that the data have with each set of labels."""
        kinds, index = np.unique(np.column_stack([index, *self.label_codes]), axis=0, return_inverse=True)
        require(len(kinds) <= MAX_PROFILES, f"The data have more than {MAX_PROFILES:,} pairings of level and label.")
        split = []
        for place, *codes in kinds.tolist():
            profile = profiles[place]
            labels = {name: known[code] for (name, known), code in zip(self._labels.items(), codes, strict=True)}
            added = describe_levels((), {name: label for name, label in labels.items() if name not in profile.labels})
            name = ", ".join(filter(None, [profile.name * (len(profiles) > 1 or not added), added]))
            split.append(replace(profile, name=name, labels=labels))
        return tuple(split), index

    @lazy
    def profile_index(self) -> Ints:
        """Each data row's index among the declared profiles."""
        data = self.require_data()
        if data.profile is None or not self.profiles:
            return read_only(np.zeros(len(data.time)), np.intp)
        known = {profile.name: index for index, profile in enumerate(self.profiles)}
        names, codes = data.profile_codes
        index: Ints = np.array([known.get(name, -1) for name in names], dtype=np.intp)[codes]
        if index.min() < 0:
            row = int(index.argmin())
            raise unknown(f"profile in data row {row + 1}:", str(data.profile[row]), known)
        return read_only(index, np.intp)

    def planned_profiles(self) -> tuple[Profile, ...]:
        """The profiles to plan or simulate, each with its units: as declared, or else as the data had them."""
        if self.profiles and all(profile.units for profile in self.profiles):
            return self.profiles
        if self.data is not None and not any(profile.units for profile in self.profiles):
            return tuple(profile for profile in self.data_groups[0] if profile.units)
        for profile in self.profiles:
            require(profile.units, f"Profile {profile.name!r} needs units: how many go on test?")
        raise StudyError("The study needs a [[profile]] with units: how many go on test, and at what stress?")

    @lazy
    def test_profiles(self) -> tuple[Profile, ...]:
        """The declared profiles, or else those that the data's rows make, with the data's units if none are stated."""
        if self.data is not None and not any(profile.units for profile in self.profiles):
            return self.data_groups[0]
        return self.profiles or (constant_profile("all", self.use),)

    def life_model(
        self, values: Mapping[str, float] | None = None, *, profiles: Sequence[Profile] | None = None
    ) -> LifeModel:
        """The distribution of life under each profile. `values` and `profiles` take the place of the study's."""
        self.refuse_modes("A life model")
        if profiles is None:
            profiles = self.profiles or (self.data_groups[0] if self.data is not None else ())
        values = self.values if values is None else values
        return LifeModel(self.model, self.stresses, profiles, values, self.known, self._labels, self.mission)

    @lazy
    def test_model(self) -> LifeModel:
        return self.life_model(profiles=self.test_profiles)

    def planned_model(self) -> LifeModel:
        """The life model of the planned test. Refuses a test that could not be run or would not end."""
        return self._planned_model

    @lazy
    def _planned_model(self) -> LifeModel:
        life = self.life_model(profiles=self.planned_profiles())
        for profile in life.profiles:
            check_cycles(self.predictor, profile, self.stop.horizon)
            for group in self.groups:
                require(
                    group.name in profile.labels,
                    f"Profile {profile.name!r} needs labels.{group.name}: which {group.name} are its units from?",
                )
        self.stop.check(life)
        return life

    def require_data(self) -> LifeData:
        if self.data is None:
            raise StudyError("The study has no data. Name a table in [data] file, or pass one with --data.")
        return self.data

    @property
    def table_warnings(self) -> tuple[str, ...]:
        """The reader's warnings, without those that the study's modes and groups have answered."""
        data = self.require_data()
        answered = [data.differing.get(group.name) for group in self.groups]
        return tuple(text for text in (data.warnings_apart if self.modes else data.warnings) if text not in answered)

    @property
    def table_notes(self) -> tuple[str, ...]:
        """The reader's notes, which no longer call a column unused once it is a group."""
        return self.require_data().notes_using([group.name for group in self.groups])

    def _settle_known(self) -> None:
        """A known shape has its home in the model. Other known values join any `values`, which are then complete."""
        known = {name: float(value) for name, value in self.known.items()}
        prior = {name: tuple(map(float, np.ravel(ends))) for name, ends in self.prior.items()}
        if known or prior:
            check_known(self.model.predictor(self.stresses, groups=self._labels), known, prior, self.values)
        if "shape" in known:
            settle(self, model=replace(self.model, fixed_shape=known.pop("shape")))
        values = FrozenDict({**self.values, **known}) if self.values else self.values
        settle(self, known=FrozenDict(known), prior=FrozenDict(prior), values=values)

    def _settle_modes(self) -> None:
        settle(self, modes=tuple(self.modes))
        if self.modes:
            check_modes(self.modes)
            require(
                not self.prior,
                "[prior] cannot be used with [[mode]]: there is no posterior for a product with several failure modes. "
                "Give a mode known values instead, or pool the modes.",
            )
        for mode in self.modes:
            self.mode_settings(mode.name)

    def _carried(self, mode: Mode, changes: Mapping[str, Any]) -> Mode:
        """A mode with the known values that mean the same after the changes. Its values stay only if they all do."""
        before, after = mode.model(self.model), mode.model(changes.get("model", self.model))
        kept = lasting(before, self.stresses, after, changes.get("stresses"), self._same(changes))
        same = before == after and changes.get("known", self.known) == self.known and set(mode.values) <= kept
        known = {name: value for name, value in mode.known.items() if name in kept}
        return replace(mode, known=known, values=mode.values if same else {})

    def _check_values(self) -> None:
        for name, value in self.values.items():
            if name == "shape" and self.model.fixed_shape is not None:
                require(
                    value == self.model.fixed_shape,
                    f"values.shape = {value:g} contradicts model.fixed_shape = {self.model.fixed_shape:g}.",
                )
            elif name not in self.parameters and name not in self.known:
                raise unknown("parameter in [values]:", name, self.parameters)
            require(math.isfinite(value), f"values.{name} must be a finite number, not {value}.")
            require(value > 0 or not self.predictor[name].positive, f"values.{name} must be above zero, not {value:g}.")

    def _check_data(self, data: LifeData) -> None:
        self._check_stress_of(data)
        if self.groups:
            _ = self.label_codes  # refuses rows without a label

    def _check_stress_of(self, data: LifeData) -> None:
        if self.stress_in_rows:
            for stress in self.stresses:
                row = int(data.stresses[stress.name].argmin())
                stress.check(float(data.stresses[stress.name][row]), f"the level in data row {row + 1}")
            return
        if not self.profiles:
            for stress in self.stresses:
                require(
                    stress.name in data.stresses,
                    f"The data have no column for stress {stress.name!r}, and the study has no [[profile]] for it.",
                )
            return
        require(
            data.profile is not None or len(self.profiles) == 1 or not self.stresses,
            f"The study has {len(self.profiles)} profiles, so the data need a 'profile' column that names each row's.",
        )
        last = np.zeros(len(self.profiles))
        np.maximum.at(last, self.profile_index, data.time)
        for profile, time in zip(self.profiles, last, strict=True):
            if profile.repeats:
                check_cycles(self.predictor, profile, time)
            for stress in self.stresses:
                if stress.law.positive and profile.slopes_of(stress.name)[-1] < 0:
                    level = float(profile.level_at(stress.name, time))
                    stress.check(level, f"the level of profile {profile.name!r} at time {time:g}")
