"""Edits of a study's groups and interactions."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, product
from typing import Any

from altcore.editing.coefficients import matched, with_terms
from altcore.editing.each_mode import for_each_mode
from altcore.editing.levels import USUAL_UNITS, history
from altcore.errors import require
from altcore.model.groups import Group, ordered_labels
from altcore.model.observation import StopRule
from altcore.model.profiles import describe_levels, named_for_levels
from altcore.model.spec import MAX_PROFILES
from altcore.model.stresses import Profile
from altcore.study import Study


def possible_interactions(study: Study) -> list[tuple[str, ...]]:
    """Every pair of stresses and groups, in the study's order where it has that pair already."""
    present = {frozenset(pair): pair for pair in study.model.interactions}
    return [present.get(frozenset(pair), pair) for pair in combinations(study.predictor.variables, 2)]


@for_each_mode
def with_interactions(study: Study, pairs: Sequence[Sequence[str]]) -> Study:
    """A new interaction starts at zero. Where one goes, each stress and group keeps its effect in use."""
    changed = with_terms(study, model=replace(study.model, interactions=tuple(map(tuple, pairs))))
    return changed if set(study.model.interactions) <= set(changed.model.interactions) else matched(changed, study)


@for_each_mode
def with_reference(study: Study, name: str, label: str) -> Study:
    """Answer for another level of a group. Every level keeps its life."""
    group = Group(name, label)
    if group in study.groups:
        return study
    labels = {**study.predictor.groups, name: ordered_labels(group, study.predictor.groups[name])}
    # An effect that interacts with the group is the reference level's, so what was known of it no longer holds.
    partners = {(other,) for pair in study.model.interactions if name in pair for other in pair}
    moved = {each.name for each in study.predictor.records if name in each.variables or each.variables in partners}
    told = {part: {k: v for k, v in getattr(study, part).items() if k not in moved} for part in ("known", "prior")}
    groups = [group if each.name == name else each for each in study.groups]
    return matched(with_terms(study, labels, groups=groups, **told), study)


def with_group(study: Study, name: str) -> Study:
    """Make a column of the data's labels a group. The first row's level is the one in use."""
    column = study.require_data().labels[name]
    group = Group(name, column[0])
    labels = {**study.predictor.groups, name: ordered_labels(group, column.tolist())}
    changed = with_terms(study, labels, groups=(*study.groups, group))
    # Beside data with their own levels, the profiles are only a plan, which now needs each label.
    return for_each_label(changed) if changed.stress_in_rows else changed


@for_each_mode
def without_group(study: Study, name: str) -> Study:
    """Pool the group's levels. Values that are not fitted again are those of its reference level."""
    labels = {group: levels for group, levels in study.predictor.groups.items() if group != name}
    profiles = [replace(p, labels={k: v for k, v in p.labels.items() if k != name}) for p in study.profiles]
    if profiles != list(study.profiles) and (study.data is None or study.data.profile is None):
        profiles = list(named_for_levels(study.stresses, _merged(profiles)))
    model = replace(study.model, interactions=tuple(pair for pair in study.model.interactions if name not in pair))
    groups = [group for group in study.groups if group.name != name]
    return with_terms(study, labels, model=model, groups=groups, profiles=profiles)


def for_each_label(study: Study) -> Study:
    """Share out the units of a newly laid out test, so that a sample from it can estimate every group's effect."""
    labels = study.predictor.groups
    if not labels or all(set(labels) <= set(profile.labels) for profile in study.test_profiles):
        return study
    return study.replace(**_shared_out(study, study.test_profiles, study.stop))


def with_test_of(study: Study, planned: Study) -> Study:
    """A study with modes or groups, on the test that was planned for one mode and for the levels in use."""
    test: dict[str, Any] = {"profiles": planned.profiles, "stop": planned.stop}
    if study.groups:
        test = _shared_out(study, planned.test_profiles, planned.stop)
    model = replace(study.model, tampered_at=planned.model.tampered_at)
    return study.replace(model=model, plan=planned.plan, data=None, modes=study.modes, **test)


def _shared_out(study: Study, plain: Sequence[Profile], stop: StopRule) -> dict[str, Any]:
    """The profiles and the stop, with each profile's units split among the levels of the study's groups."""
    labels = study.predictor.groups
    reference = {name: levels[0] for name, levels in labels.items()}
    kinds = [reference]
    for names in (*((name,) for name in labels), *(p for p in study.model.interactions if set(p) <= set(labels))):
        kinds += [reference | dict(zip(names, at, strict=True)) for at in product(*(labels[n][1:] for n in names))]
    count = len(kinds) * len(plain)
    require(count <= MAX_PROFILES, f"With each level of the groups, this test would have {count:,} profiles.")
    profiles = []
    for profile in plain:
        shares = split(profile.units or USUAL_UNITS, len(kinds))
        for kind, units in zip(kinds, shares, strict=True):
            name = ", ".join([profile.name] * (len(plain) > 1) + [describe_levels((), kind)])
            profiles.append(replace(profile, name=name, labels=kind, units=units))
    failures = stop.failures and max(stop.failures // len(kinds), 1)
    return {"profiles": profiles, "stop": replace(stop, failures=failures)}


def split(units: int, parts: int) -> list[int]:
    return [max((units + parts - 1 - part) // parts, 1) for part in range(parts)]


def _merged(profiles: Sequence[Profile]) -> list[Profile]:
    """One profile for those that have the same stress and labels."""
    merged: dict[str, Profile] = {}
    for profile in profiles:
        first = merged.get(key := repr((history(profile), profile.labels)))
        merged[key] = (
            profile if first is None else replace(first, units=(first.units or 0) + (profile.units or 0) or None)
        )
    return [replace(each, name="all") for each in merged.values()] if len(merged) == 1 else list(merged.values())
