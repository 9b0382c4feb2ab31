"""Plan: the test to run within a lab's limits, how many units it needs, and how much wrong guesses matter."""

from functools import cache

import streamlit as st

from altcore.ui import state, widgets
from altcore.ui.plan import page, scope, views, work


def show(chosen: scope.Scope) -> None:
    study = work.with_usual_vary(chosen.part)
    top = st.container()
    page.controls(study)
    first = work.first_answer(study)
    with top:
        if first is None:
            widgets.headline("Planning…", f"Target: {study.target_name}")
            return
        under_headline = page.recommendation(first)
    above_tabs = st.container()

    # The comparisons take as long again, so the recommendation and its chart do not wait for them.
    @cache
    def whole() -> work.Planning:
        found = work.planning(study) or first
        with under_headline:
            page.detail(found)
        with above_tabs:
            page.actions(found, chosen)
        return found

    widgets.lazy_tabs(views.views(first, whole), "plan-view")
    found = whole()
    # The package does not plan for groups.
    if not chosen.whole.groups:
        widgets.python_snippet([*scope.snippet_lines(chosen), *page.snippet(found)])


if any(profile.repeats for profile in state.current().profiles):
    scope.in_place_of_plan()
else:
    planned = scope.choose()
    with state.focused(planned.part):
        show(planned)
