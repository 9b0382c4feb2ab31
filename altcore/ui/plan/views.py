"""The tabs of the Plan page."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from altcore import safe_text
from altcore.advice.trials import trial
from altcore.errors import StudyError
from altcore.figures import plan as figures
from altcore.figures import plan_limits
from altcore.formatting import number, percent, with_unit
from altcore.papers.catalogue import PAPERS
from altcore.planning import curves, variants
from altcore.planning.information import asymptotic
from altcore.planning.optimum import Problem
from altcore.planning.outlook import outlook
from altcore.planning.planning_values import ErrorFactors
from altcore.planning.results import Design
from altcore.report import plan_advice, plan_charts, plan_tables
from altcore.study import Study
from altcore.ui import tables, widgets
from altcore.ui.cache import cached
from altcore.ui.plan import pins, work
from altcore.ui.plan.page import adopt_button, precision_field
from altcore.ui.plan.work import Planning
from altcore.ui.sidebar import fields, stress_plan

_ERROR_LABELS = {"life": "Life on test", "effect": "Effect of stress", "shape": "Shape", "factor": "Acceleration"}


def views(found: Planning, whole: Callable[[], Planning]) -> dict[str, Callable[[], object]]:
    """The tabs that apply to this plan, by label. Precision needs only the first answer, and the rest the `whole`."""
    shown, vary = plan_advice.shown(found.plan), found.study.plan.vary
    tabs: dict[str, Callable[[Planning], None]] = {}
    theory: dict[str, Callable[[Planning], None]] = {}
    if found.problem is not None and vary != "two-stress":
        theory = {"Map": _map} if vary == "changes" and len(found.problem.space.variables) == 2 else {}
        theory |= {"Split": _split} if vary == "units" else {"Curve": _curve}
    if shown.study.stop.end and shown.asymptotic.estimable:
        tabs["Precision"] = _precision
    if plan_limits.has_cells(shown.study):
        tabs["Cells"] = _cells
    from_paper = any(found.study.title.startswith(paper.authors) for paper in PAPERS.values())
    tabs = theory | tabs if from_paper else tabs | theory
    tabs["What to expect"] = _expect
    if shown.study.stop.inspections:
        tabs["Inspections"] = _inspections
    tabs |= {"Units needed": _units, "Sensitivity": _sensitivity}
    tabs["Compare"] = lambda each: pins.compare(each.plan)

    def draw(view: Callable[[Planning], None]) -> None:
        view(found if view is _precision else whole())

    return {label: partial(draw, view) for label, view in tabs.items()}


def _problem(found: Planning) -> Problem:
    if found.problem is None:
        raise StudyError("There is no optimum to look into.")
    return found.problem


def _precision(found: Planning) -> None:
    shown = plan_advice.shown(found.plan)
    figure = _figure(found.study, "precision", partial(plan_limits.trade_off_figure, shown))
    widgets.chart(figure, "precision", description="Precision against the time limit, for several numbers of units")
    st.caption(f"Can the test be shorter? {plan_charts.TRADE_OFF}")


def _cells(found: Planning) -> None:
    shown, optimum = plan_advice.shown(found.plan), found.plan.optimum
    figure = _figure(found.study, "cells", lambda: plan_limits.cells_figure(shown, optimum))
    widgets.chart(figure, "cells", description="The cells on the plane of the two stresses")
    st.caption(plan_charts.CELLS)


@cached(64)
def _figure(study: Study, name: str, _draw: Callable[[], go.Figure]) -> go.Figure:
    return _draw()


def _inspections(found: Planning) -> None:
    test = plan_advice.shown(found.plan).study
    result = _readouts(test)
    st.markdown(safe_text.markdown(plan_advice.readouts_text(test, result)))
    if result.suggested is not None and result.times != test.stop.inspections:
        stop = replace(test.stop, inspections=result.times)
        fields.button("plan.suggested", "Use the suggested inspections", lambda study: study.replace(stop=stop))
    with st.container(width=400):
        stress_plan.inspections(found.study, "plan.readouts")


@cached(32, "Trying other inspections…")
def _readouts(test: Study) -> variants.Readouts:
    return variants.readouts(test)


def _curve(found: Planning) -> None:
    space, index = _problem(found).space, 0
    if space.vary == "changes" and len(space.variables) > 1:
        labels = dict(enumerate(variable.label for variable in space.variables))
        index = widgets.select("The change to move", labels, "plan-change", label_visibility="collapsed", width=240)
    figure, caption = _curve_figure(found.study, index, _problem(found))
    widgets.chart(figure, "plan curve", description="The planning criterion against one setting")
    st.caption(safe_text.markdown(caption))


@cached(64)
def _curve_figure(study: Study, index: int, _problem: Problem) -> tuple[go.Figure, str]:
    problem = _problem
    space = problem.space
    curve = curves.curve(problem, index, round((100 if space.vary.endswith("level") else 200) * problem.effort))
    low, high = sorted(np.abs(curve.near)) if space.vary == "ramp" else curve.near
    caption = (
        f"Lower is better. Any {curve.variable.symbol or curve.variable.label.lower()} from {number(low, 4)} to "
        f"{with_unit(high, curve.variable.unit, 4)} needs at most 5% more units than the best."
    )
    if len(space.variables) > 1:
        changes = space.vary == "changes"
        caption += (
            " The other times stay at their best, unless this one pushes them along."
            if changes
            else " Each level has its best split of the units."
        )
    if study.plan.criterion in ("log-life", "life"):
        caption += " n·AVar is the number of units times the estimate's large-sample (asymptotic) variance."
    return figures.curve_figure(study, curve), caption


def _map(found: Planning) -> None:
    widgets.chart(
        _figure(found.study, "map", partial(_map_figure, found)),
        "plan map",
        description="Efficiency over the two change times",
    )
    caption = "Efficiency is the share of the units with which the optimum would do as well."
    if found.plan.compound is not None:
        caption += (
            " The compound linear plan joins the best two-step tests on neighbouring levels; its efficiency is "
            f"{percent(found.plan.compound.efficiency, 2)}."
        )
    if found.plan.constrained is not None:
        caption += (
            f" Only times that give each step {percent(found.study.plan.least_share)} of the failures are coloured; "
            f"the best of them has {percent(found.plan.constrained.efficiency, 2)}."
        )
    st.caption(caption)


def _map_figure(found: Planning) -> go.Figure:
    result, problem = found.plan, _problem(found)
    designs = {
        "Present plan": result.given,
        "Compound linear": result.compound,
        "Constrained optimum": result.constrained,
        "Recommended": result.for_lab,
        "Optimum": result.optimum,
    }
    marks = {
        name: np.array(design.settings) for name, design in designs.items() if design is not None and design.settings
    }
    surface = curves.change_map(problem, round(50 * problem.effort**0.75), list(marks.values()))
    least = problem.judge_settings(marks["Optimum"][None])[0][0]
    return figures.map_figure(surface, least, marks)


def _split(found: Planning) -> None:
    best = found.plan.recommended or found.plan.given
    widgets.chart(figures.shares_figure(found.plan.given, best), "split of the units")


def _chosen(found: Planning, key: str, designs: dict[str, Design]) -> str:
    """Which plan a tab shows; at first the recommended one."""
    usual = next(name for name, design in designs.items() if design is (found.plan.recommended or found.plan.given))
    if len(designs) == 1:
        return usual
    key = f"{key}-{'-'.join(designs)}"
    return st.segmented_control("Plan", designs, default=usual, required=True, key=key, label_visibility="collapsed")


def _expect(found: Planning) -> None:
    designs, study = plan_tables.named_designs(found.plan), found.study
    design = designs[_chosen(found, "plan-expect", designs)]
    outlook = design.outlook
    st.markdown(safe_text.markdown(plan_advice.prospect(study, outlook)))
    if design is not (found.plan.recommended or found.plan.given) and (cautions := plan_advice.cautions(design)):
        st.warning(safe_text.markdown(" ".join(cautions)))
    tables.show(plan_tables.steps_table(design.study, outlook))
    if len(outlook.profiles) > 1:
        tables.show(plan_tables.profiles_table(study, outlook))
    if design is not found.plan.given and design is not found.plan.recommended and design.sound:
        adopt_button("Adopt this one instead", design.study)


def _units(found: Planning) -> None:
    plans = figures.estimable(found.plan)
    if not plans:
        st.info("No number of units will do for a test that cannot estimate the model.")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        wanted = precision_field(found.study, 1.5)
        confidence = st.selectbox(
            "Confidence", (0.8, 0.9, 0.95, 0.99), 2, percent, "plan-confidence", width=120, persist_state="session"
        )
    for name in plans:
        design = found.plan.given if name == "Present plan" else plan_advice.shown(found.plan)
        which = "optimum" if name == "Optimum" else f"{name.lower().removesuffix(' plan')} plan"
        if (needed := work.units_needed(name, design, wanted, confidence)) is not None:
            count = safe_text.markdown(plan_advice.needed_text(needed, len(design.profiles)))
            st.markdown(f"**{count}** with the {which}. {safe_text.markdown(plan_advice.needed_check(needed))}")
    widgets.chart(figures.units_figure(plans, wanted, confidence), "units needed")
    st.caption("The chart is large-sample theory. The duration stays as it is.")


def _sensitivity(found: Planning) -> None:
    if found.problem is None:
        st.info(
            "Sensitivity sets a plan against the best of its kind, and here there is none. Optimise something else."
        )
        return
    top = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        error_factors = _error_factors(found.study)
        designs = {"Recommended": found.plan.recommended or found.plan.given, "Present plan": found.plan.given}
        present = _chosen(found, "plan-doubted", designs) == "Present plan"
    shown = found.plan.given if present else plan_advice.shown(found.plan)
    if shown.asymptotic.estimable:
        tables.show(plan_tables.wrong_guesses_table(shown, variants.wrong_guesses(shown.study, error_factors)))
    with top:
        if (result := work.sensitivity_of(found, error_factors)) is None:
            return
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(safe_text.markdown(plan_advice.robustness(result, found.study)), width="stretch")
            if _runs_well(result.robust):
                adopt_button("Adopt the safest", result.robust)
        widgets.chart(figures.sensitivity_figure(result, present=present), "sensitivity")
        st.caption(
            "Each line puts one guess off, and sets the plan against the one that would then have been best. The worst "
            "case also puts all the guesses at the ends of their ranges together."
            + (f" In {result.left_out} cases no such plan works, and they are left out." if result.left_out else "")
        )


@cached(32)
def _runs_well(test: Study) -> bool:
    return (
        asymptotic(test).estimable and not outlook(test).doubtful and ((runs := trial(test)) is None or runs.reliable)
    )


def _error_factors(study: Study) -> ErrorFactors:
    applies = {"life": True, "effect": bool(study.stresses)} | {
        key: key in study.parameters for key in ("shape", "factor")
    }
    return ErrorFactors(
        **{
            key: st.number_input(
                f"{label} ×/÷",
                1.0,
                100.0,
                getattr(ErrorFactors, key),
                0.25,
                "%.3g",
                f"plan-doubt-{key}",
                help="The truth may be this factor above or below the guess.",
                width=160,
                persist_state="session",
            )
            for key, label in _ERROR_LABELS.items()
            if applies[key]
        }
    )
