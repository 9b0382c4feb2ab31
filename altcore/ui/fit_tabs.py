"""The Fit page's tabs: the estimates, the answers in use, and the evidence."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from altcore import safe_text
from altcore.analysis import captions, tables
from altcore.analysis.answers import Analysis
from altcore.analysis.comparison import Comparison, with_model
from altcore.analysis.support import NotApplicable, require_estimate
from altcore.figures.comparison import comparison_figure
from altcore.figures.fitted import cdf_figure
from altcore.figures.life_stress import life_stress_figure
from altcore.figures.probability import level_figure, residual_figure, use_figure
from altcore.formatting import capitalised
from altcore.ui import fit_jobs, fit_options, fit_page, fitted, widgets
from altcore.ui.tables import show as show_table

TABS_KEY = "fit-tab"

_HELP = {
    "Parameter": "The log of the life's scale is the intercept plus a term for each stress. See the Model page.",
    "Standard error": "From the curvature of the likelihood at its maximum. A fit at a boundary has none.",
    "Wald lower": "The estimate ± z standard errors, on the log scale for a life, factor or shape.",
    "Bootstrap lower": "The likelihood-ratio bound, calibrated by running the test again on the fitted model.",
    "Acceleration factor": "Life in use divided by life at this level.",
    "Statistic": "Twice the log-likelihood that a wider model gains.",
    "df": "Degrees of freedom: how many more parameters the wider model has.",
    "p-value": "From chi-square. A small value speaks against the hypothesis.",
    "Corrected p": "Allows for a shape estimated from few failures, with which the plain test rejects too often.",
    "AICc": "The fit with a penalty for each parameter. Lower is better.",
    "ΔAICc": "The distance from the best model. Within 2 is about as good; beyond 10 is far worse.",
}


def views(analysis: Analysis) -> dict[str, Callable[[], object]]:
    tabs = {
        "Estimates": _estimates,
        "Life in use": _in_use,
        "Probability plots": _probability,
        "Life and stress": _life_and_stress,
        "Residuals": _residuals,
        "Tests": _checks,
        "Compare models": _compare,
    }
    return {label: partial(_or_why_not, view, analysis) for label, view in tabs.items()}


def _or_why_not(view: Callable[[Analysis], None], analysis: Analysis) -> None:
    try:
        view(analysis)
    except NotApplicable as reason:
        st.info(safe_text.markdown(str(reason)))


def _caption(*sentences: str) -> None:
    st.caption(safe_text.markdown(" ".join(sentences)))


def _table(table: tables.Table, name: str, *, notes: bool = True) -> None:
    frame = pd.DataFrame(table.rows, columns=table.header)
    numeric = [table.header[column] for column in table.numeric]
    show_table(
        frame.astype(dict.fromkeys(numeric, float)),
        name,
        formats={column: tables.FORMATS.get(column, tables.cell_text) for column in numeric},
        help={column: _HELP[column] for column in table.header if column in _HELP},
        note=" ".join(table.notes) if notes else "",
    )


def _estimates(analysis: Analysis) -> None:
    fit = analysis.fit
    if fit.log_likelihood is not None:
        table = tables.parameters(analysis)
        _table(table._replace(notes=(*table.notes, f"Log-likelihood: {fit.log_likelihood:,.3f}.")), "Parameters")
    _or_why_not(_fitted_distribution, analysis)
    if fit.bootstrap is not None:
        _table(tables.resamples(fit.bootstrap), "Bootstrap verdicts")


def _fitted_distribution(analysis: Analysis) -> None:
    widgets.chart(cdf_figure(analysis.study, analysis.groups), "Fitted distribution")
    _caption(captions.cdf(analysis))


def _in_use(analysis: Analysis) -> None:
    require_estimate(analysis.fit)
    fit_options.mission_controls(analysis)
    if (check := analysis.requirement) is not None:
        verdict, why = safe_text.markdown(check.verdict), safe_text.markdown(check.message)
        icon = ":material/check_circle:" if check.shown else ":material/cancel:"
        (st.success if check.shown else st.warning)(f"**{verdict}**  \n{why}", icon=icon)
    for caution in analysis.warnings:
        if caution.topic == "mission":
            (st.warning if caution.serious else st.caption)(safe_text.markdown(caution.message))
    _table(tables.answers(analysis), "Life in use")
    if analysis.acceleration_factors:
        _table(tables.acceleration(analysis), "Acceleration factors")


def _choice(label: str, options: list[str], key: str) -> str:
    if len(options) == 1:
        return options[0]
    chosen = st.segmented_control(
        label,
        options,
        default=options[0],
        required=True,
        format_func=lambda option: safe_text.markdown(capitalised(option)),
        key=key,
        persist_state="session",
        label_visibility="collapsed",
    )
    return chosen if chosen in options else options[0]


def _probability(analysis: Analysis) -> None:
    options = ["At use stress", "As tested"] if analysis.fit.estimated else ["As tested"]
    if _choice("Plot", options, "fit-paper") == "At use stress":
        widgets.chart(use_figure(analysis), "Probability plot at use stress")
        _caption(captions.at_use(analysis))
    else:
        widgets.chart(level_figure(analysis), "Probability plot of the test")
        _caption(captions.levels(analysis))


def _life_and_stress(analysis: Analysis) -> None:
    names = list(analysis.study.use)
    name = _choice("Stress", names, f"fit-stress-{names!r}") if names and analysis.fit.estimated else None
    widgets.chart(life_stress_figure(analysis, name), "Life against stress")
    _caption(captions.life_stress(analysis, name))


def _checks(analysis: Analysis) -> None:
    table = tables.checks(analysis)
    if table.rows:
        _table(table, "Tests of the assumptions", notes=False)
    st.markdown("\n".join(f"- {safe_text.markdown(note)}" for note in table.notes))


def _residuals(analysis: Analysis) -> None:
    widgets.chart(residual_figure(analysis), "Cox–Snell residuals")
    _caption(captions.residuals(analysis))


def _compare(analysis: Analysis) -> None:
    comparison = fit_jobs.comparison(analysis.study, analysis.fit.confidence)
    if comparison is None:
        return
    (st.warning if comparison.disagree else st.markdown)(safe_text.markdown(comparison.message))
    if comparison.models[0].log_likelihood is not None:
        widgets.chart(comparison_figure(comparison), "Life under each model")
    _table(tables.models(comparison), "Models compared")
    _switch(comparison)
    if failed := [own for own in comparison.distinct if own.log_likelihood is None]:
        with st.expander("Why some models have no estimate"):
            for own in failed:
                st.markdown(f"**{safe_text.markdown(comparison.label(own))}.** {safe_text.markdown(own.message)}")


def _switch(comparison: Comparison) -> None:
    best, study = comparison.distinct[0], comparison.study
    if best.aicc is not None and best.model != study.model:
        other = with_model(study, best.distribution, best.damage)
        st.button(
            safe_text.markdown(f"Switch to {comparison.label(best)}"),
            on_click=lambda: fit_page.use_estimates(fitted.fit_of(other, 0.95).fitted_study()),
            help="Make the best model and its estimates the sidebar's."
            + (" The simulated sample is then drawn from it." if fitted.sample_seed() else ""),
        )
