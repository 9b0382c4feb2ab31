"""The top of the Plan page: the recommendation, and the controls that say what is sought."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from altcore import safe_text
from altcore.planning.criteria import CRITERION_LABELS
from altcore.planning.implied_stop import with_implied_stop
from altcore.report import plan_advice, plan_basis, plan_contents
from altcore.report.plan_report import report
from altcore.study import Study
from altcore.ui import navigation, state, widgets
from altcore.ui.modes import studies as mode_studies
from altcore.ui.plan import limits, pins, scope
from altcore.ui.plan.work import Planning
from altcore.ui.sidebar import fields, stress_plan

_VARY_LABELS = {
    "changes": "Change times",
    "two-level": "Constant levels",
    "three-level": "Three constant levels",
    "two-stress": "Cells of two stresses",
    "ramp": "Ramp rate",
    "units": "Split of the units",
}
_PRECISION_HELP = (
    "A factor of 2 means that the 95% interval is expected to run from half the estimate to twice it. All figures "
    "take the sidebar's parameter values as the truth: those fitted to a pilot test, or your own guesses."
)
_CRITERION_HELP = (
    "What the plan makes small. The life and its log share one optimum. The determinant and the trace are those of "
    "the covariance of all the parameters; the trace depends on their units."
)


def _basis(chosen: scope.Scope) -> str:
    if chosen.mode is not None:
        return mode_studies.basis()
    if state.workspace().provenance.source == "fitted":
        return f"This assumes the values fitted to {state.data_name()}."
    return f"This assumes the sidebar's {state.workspace().provenance.source} values."


def recommendation(found: Planning) -> DeltaGenerator:
    """The headline. Returns the place for its `detail`."""
    return widgets.headline(plan_advice.headline(found.plan), help=_PRECISION_HELP)


def detail(found: Planning) -> None:
    widgets.caption(plan_advice.detail(found.plan))


def actions(found: Planning, chosen: scope.Scope) -> None:
    result = found.plan
    shown, best = plan_advice.shown(result), result.for_lab
    check = scope.with_every_mode(chosen, shown)
    with st.container(horizontal=True, vertical_alignment="center"):
        if best is not None:
            good = best.useful and check.sound
            adopt_button("Adopt this plan" if good else "Adopt it all the same", best.study, primary=good)
        elif shown is not result.given and shown.sound:
            adopt_button("Adopt the optimum", shown.study)
        pins.pin_button("Pin to compare", shown)
        st.download_button(
            "Download plan",
            lambda: report(result, scope.caveats(chosen, check)),
            file_name=f"{widgets.file_stem(found.study.title or 'life test')}-plan.html",
            mime="text/html",
            icon=":material/download:",
            on_click="ignore",
            help="One HTML file with the schedule, the assumptions and what to expect. It opens offline, and prints.",
        )
        if plan_advice.ways_out(result):
            st.page_link(navigation.page("demonstrate"), label="Plan a demonstration test", icon=":material/verified:")
    if check.text:
        (st.info if check.sound else st.warning)(safe_text.markdown(check.text))
    if notes := plan_contents.warnings(result):
        doubtful = not shown.sound or not shown.useful or plan_advice.ways_out(result)
        (st.warning if doubtful else st.info)(safe_text.markdown(" ".join(notes)))
    parts = [plan_advice.optimum_text(result), plan_contents.target(result), _basis(chosen)]
    parts += [plan_basis.plan_text(result), state.slowing_note()]
    widgets.caption(" ".join(filter(None, parts)))


def controls(study: Study) -> None:
    """What the lab has, and what is sought."""
    settings = study.plan
    with st.container(horizontal=True, vertical_alignment="bottom"):
        limits.show(study)
        picker = partial(fields.select, "plan.vary", "What to optimise", _VARY_LABELS, settings.vary, _setter("vary"))
        crowded = len(study.stresses) > 1
        if not crowded:
            picker(width=190)
        with st.popover("Options", icon=":material/tune:"):
            if crowded:
                picker()
            stress_plan.inspections(study, "plan.inspections")
            about = "Add a level that the model does not need, so that the data can show whether the relation is right."
            checking = _setter("check_relation")
            fields.tick("plan.check_relation", "Check the relation", settings.check_relation, checking, help=about)
            criterion = _setter("criterion")
            fields.select(
                "plan.criterion", "Criterion", CRITERION_LABELS, settings.criterion, criterion, help=_CRITERION_HELP
            )
            if settings.vary == "changes":
                about = "Keeps every one of your steps in the plan."
                _share("least_share", "Least share of the failures in each step, %", settings.least_share, about)
            if settings.vary in ("two-level", "three-level", "two-stress"):
                about = "The middle level lies halfway between the others, on the relation's own scale."
                _share("middle_share", "Share of the units at the middle level, %", settings.middle_share, about)
    fields.show_refusal("plan")


def adopt_button(label: str, study: Study, *, primary: bool = False) -> None:
    current = state.current()
    same = _test(study) == _test(with_implied_stop(current))
    kept = " Your data are kept." * (state.workspace().with_data is not None)
    st.button(
        label,
        type="primary" if primary else "secondary",
        icon=":material/check:",
        disabled=same,
        help="The sidebar has this plan already." if same else "Put this test in the sidebar, for every page.",
        on_click=state.adopt,
        args=(study,),
        kwargs={"message": f"The plan is now in the sidebar.{kept}"},
    )


def _test(study: Study) -> object:
    return [replace(profile, name="all") for profile in study.test_profiles], study.model, study.stop


def _setter(key: str, scale: float | None = None) -> fields.Edit:
    def edit(study: Study, entry: Any) -> Study:
        return study.replace_in("plan", **{key: entry if scale is None else entry * scale})

    return edit


def _share(key: str, label: str, value: float, about: str) -> None:
    fields.number(f"plan.{key}", label, round(100 * value, 9), _setter(key, 0.01), step=5.0, help=about)


def precision_field(study: Study, usual: float) -> float:
    """The wanted precision, which the study keeps."""
    wanted = study.plan.precision or usual
    fields.number("plan.precision", "Within a factor of", wanted, _setter("precision"), step=0.1, width=170)
    return wanted


def snippet(found: Planning) -> list[str]:
    lines = [
        f"plan = altcore.plan(study{f', vary={found.study.plan.vary!r}' if found.problem else ''})",
        "print(plan.given.n_avar, plan.given.outlook.failures)",
    ]
    if found.plan.recommended is not None:
        lines += [
            "best = plan.recommended",
            "print(best.n_avar, best.profiles, best.precision)",
            "next_test = best.study  # ready for altcore.simulate",
        ]
    return lines
