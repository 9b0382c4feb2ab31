"""What the Plan page plans for: one failure mode, and the level in use of each group. It says what that leaves out."""

from typing import NamedTuple

import streamlit as st

from altcore.advice import every_mode
from altcore.advice.every_mode import Check
from altcore.editing.terms import with_test_of, without_group
from altcore.formatting import listing
from altcore.inference.modes.split import valued_mode
from altcore.planning.results import Design
from altcore.study import Study
from altcore.ui import navigation, state, widgets
from altcore.ui.cache import cached
from altcore.ui.modes import studies


class Scope(NamedTuple):
    whole: Study  # with its modes' values, if it has modes
    part: Study  # with no modes or groups
    mode: str | None


def choose() -> Scope:
    """Draw the choice of mode and the note on groups, for a study that has them."""
    whole = part = state.current()
    mode = None
    if whole.modes:
        whole = studies.valued()
        shares = studies.shares_by_target(whole)
        note = "This page takes one failure mode at a time, and plans as if no other took units off the test."
        mode = studies.choose(shares, max(shares, key=shares.__getitem__), lambda _: note, "planned-mode")
        part = valued_mode(whole, mode)
    for group in whole.groups:
        part = without_group(part, group.name)
    if whole.groups:
        widgets.caption(f"{_for_levels(whole)} Adopting it shares its units among all the levels, for Simulate to try.")
    return Scope(whole, part, mode)


def _for_levels(study: Study) -> str:
    levels = listing(f"{name} {labels[0]}" for name, labels in study.predictor.groups.items())
    return f"This plan is for units of {levels} alone."


def caveats(scope: Scope, check: Check) -> list[str]:
    """For the plan's report, which is read without the page."""
    found = [
        scope.mode and every_mode.caveat(scope.mode),
        check.text,
        _for_levels(scope.whole) * bool(scope.whole.groups),
    ]
    return list(filter(None, found))


def with_every_mode(scope: Scope, design: Design) -> Check:
    if scope.mode is None or not design.asymptotic.estimable:
        return Check()
    return _checked(with_test_of(scope.whole, design.study), scope.mode, design.outlook.failures)


@cached(32, "Trying the plan with every mode…")
def _checked(study: Study, mode: str, alone: float) -> Check:
    return every_mode.checked(study, mode, alone)


def in_place_of_plan() -> None:
    """For a test that repeats in cycles."""
    widgets.headline(
        "A test in cycles cannot be optimised, but it can be tried",
        "Simulate gives the precision of the sidebar's test, and Demonstrate the units that would show a requirement. "
        "To plan steps that run once, empty “Repeats every” in the sidebar.",
    )
    with st.container(horizontal=True):
        st.page_link(navigation.page("simulate"), label="Simulate this test", icon=":material/casino:")
        st.page_link(navigation.page("demonstrate"), label="Plan a demonstration test", icon=":material/verified:")


def snippet_lines(scope: Scope) -> list[str]:
    return [] if scope.mode is None else [*studies.snippet_lines(), f"study = study.for_mode({scope.mode!r})"]
