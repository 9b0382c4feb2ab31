"""Plans that the user has pinned, to compare with the next."""

from typing import Any

import pandas as pd
import streamlit as st

from altcore.formatting import heading, percent
from altcore.planning import advice
from altcore.planning.report import named_designs
from altcore.planning.results import Design, Plan
from altcore.study import Study
from altcore.ui import tables

_KEY = "plan-pins"
_MOST = 8


def pin_button(label: str, design: Design) -> None:
    pinned = any(_test(own.study) == _test(design.study) for own in _pins())
    st.button(
        label,
        icon=":material/keep:",
        disabled=pinned,
        help="It is in the Compare tab." if pinned else f"Keep it in the Compare tab, which holds the last {_MOST}.",
        on_click=_pin,
        args=(design,),
    )


def compare(plan: Plan) -> None:
    designs = named_designs(plan) | {f"Pin {index}": own for index, own in enumerate(_pins(), start=1)}
    alike = {name: own for name, own in designs.items() if _product(own.study) == _product(plan.study)}
    # An optimum that drops the acceleration has lost its factor, but is still a plan for this product.
    alike |= named_designs(plan)
    least = min((own.n_avar for own in alike.values() if own.n_avar), default=None)
    rows = [_row(name, own, plan.study, least if name in alike else None) for name, own in designs.items()]
    tables.show(
        pd.DataFrame(rows),
        "plans compared",
        digits=3,
        formats={"Efficiency": percent, "Factor": advice.factor_text},
        help={
            "n·AVar": "Units × the asymptotic variance of the log target life. Smaller is better.",
            "Factor": "The 95% interval of the target life is expected to reach this factor either side.",
            "Efficiency": "The least n·AVar in this table over the plan's own.",
            "Trace": "Of the covariance of the parameters, for the plan's units.",
            "Determinant": "Of the covariance of the parameters, for the plan's units.",
        },
    )
    if others := [name for name in designs if name not in alike]:
        st.caption(f"{', '.join(others)}: made for another model, other values or another target, so not ranked.")
    elif not _pins():
        st.caption(
            "Pin a plan, then change the scheme, the steps or what is optimised, and the two appear side by side."
        )
    with st.container(horizontal=True):
        pin_button("Pin the present plan", plan.given)
        st.button("Clear the pins", disabled=not _pins(), on_click=st.session_state.pop, args=(_KEY, None))


def _pins() -> tuple[Design, ...]:
    pins: tuple[Design, ...] = st.session_state.get(_KEY, ())
    return pins


def _pin(design: Design) -> None:
    st.session_state[_KEY] = (*_pins(), design)[-_MOST:]


def _product(study: Study) -> object:
    """What must agree for two plans to be rivals."""
    model, values = study.model, {name: f"{value:.9g}" for name, value in study.values.items() if name != "factor"}
    stresses = [(stress.name, stress.relation, stress.use) for stress in study.stresses]
    return model.distribution, model.damage, model.fixed_shape, stresses, values, study.probability, study.time_unit


def _test(study: Study) -> object:
    return _product(study), study.model, study.values, study.planned_profiles(), study.stop


def _row(name: str, design: Design, study: Study, least: float | None) -> dict[str, Any]:
    known = design.asymptotic
    same_unit = design.study.time_unit == study.time_unit
    return {
        "Plan": name,
        "Test": advice.summary(design.study),
        "Units": known.units,
        "n·AVar": known.n_avar,
        "Factor": known.precision(),
        "Efficiency": least / known.n_avar if least and known.n_avar else None,
        "Failures": design.outlook.failures,
        heading("Median length", study.time_unit): design.outlook.median_length if same_unit else None,
        "Trace": known.trace,
        "Determinant": known.determinant,
    }
