"""The tabs of the Simulate page."""

from collections.abc import Callable, Sequence
from functools import partial

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from altcore import safe_text
from altcore.analysis.wording import VERDICTS
from altcore.figures import simulation as figures
from altcore.formatting import capitalised
from altcore.planning.curves import Curve, tau_curve
from altcore.simulation import export, report, sweeps, tables
from altcore.simulation.grid import Setting, describe
from altcore.simulation.grid_text import key_name
from altcore.simulation.results import Row
from altcore.study import Study
from altcore.ui import widgets
from altcore.ui.cache import cached
from altcore.ui.simulate_runs import Runs
from altcore.ui.tables import Cell, plain

ABOUT = (
    "Each test is drawn from the sidebar's values and fitted as real data would be. Your data are not used. The "
    "**Wald** interval is the estimate ± z standard errors, on the log scale for a life. The **likelihood-ratio** "
    "(profile) interval is the one that the Fit page gives first, unless failures are few: ask for it under Seed "
    "and intervals."
)
_BARS = "Bars reach two Monte Carlo standard errors."
_MCSE = "Monte Carlo standard error: how much the figure would change with another seed."
_HELP = {
    "Quantity": "Log life is the log of the target life at use stress.",
    "Over": "The replications that define this quantity: the converged fits, and boundary fits where it is finite.",
    "IQR": "Interquartile range: the spread of the middle half of the estimates.",
    "Relative bias": "|mean − true| / |true|",
    "Relative error": "√MSE / |true|",
    "Estimated variance": "The mean of the squared standard errors that the converged fits report.",
    "Asymptotic variance": "What large-sample theory predicts, from the expected information.",
    "MSE": "Mean squared error about the true value.",
    "Coverage": "How often the Wald interval holds the true value, among the converged fits.",
    "Profile coverage": "How often the likelihood-ratio interval holds the true value, boundary fits included.",
    "Wald over": "The replications that have a Wald interval.",
    "boundary": "The best fit is a limit that is itself a model, such as the Lomax's exponential limit.",
    "no-maximum": "The likelihood rises without end, so there is no estimate.",
    "unidentified": "The sample cannot tell some parameters apart.",
    "not-converged": "The search gave up.",
}


def tabs(study: Study, rows: Sequence[Row]) -> None:
    views = {
        "Table": partial(table, study, rows),
        "Estimates": partial(_one_row, rows, figures.histogram_figure, "Simulated estimates"),
        "Intervals": partial(_one_row, rows, figures.intervals_figure, "Simulated intervals"),
        "Against n": partial(_against_units, study, rows),
    }
    if study.model.tampered_at is not None or any(len(profile.starts) > 1 for profile in study.profiles):
        views["Against τ"] = partial(_against_change_time, study, rows)
    widgets.lazy_tabs(views, "simulate-tab")


def table(study: Study, rows: Sequence[Row], *, running: bool = False) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        view = st.segmented_control(
            "Figures",
            [*tables.VIEWS, tables.VERDICTS],
            default="Overview",
            required=True,
            key="simulate-view",
            label_visibility="collapsed",
            persist_state="session",
            width="stretch",
        )
        if not running:
            _download("CSV", "csv", lambda: export.as_csv(study, rows).encode("utf-8-sig"), "Every figure")
            _download("LaTeX", "tex", lambda: export.as_latex(study, rows, view).encode(), "The table in view")
    records, flagged = tables.table(rows, view)
    _show(study, records, flagged, f"Simulation table: {view}")
    if rows[0].measures and view != tables.VERDICTS:
        st.caption("λ is worked out from the slope. Its Wald interval is λ ± z standard errors, not on the log scale.")
    if flagged:
        st.caption(f"{tables.FLAG} A few replications dominate this figure, so another seed may differ widely.")
    if not running and (notes := report.all_notes(rows)):
        with st.expander(f"Notes on these rows ({len(notes)})", expanded=len(notes) <= 4):
            st.markdown("\n".join(f"- {safe_text.markdown(note)}" for note in notes))


def _show(study: Study, records: Sequence[tables.Record], flagged: set[tuple[int, str]], name: str) -> None:
    labels = {tables.LOG_LIFE: "Log life", **{own: study.parameter_label(own) for own in study.parameters}}
    lines = ([Cell(labels.get(text, text)) for text in line] for line in tables.text_rows(records, flagged))
    titles = {column: _title(study, column) for column in records[0]}
    plain(list(titles.values()), lines, name, {"Quantity"}, {title: _help(own) for own, title in titles.items()})


def _title(study: Study, column: str) -> str:
    """A column's name in the saved files, in the page's words."""
    if column in study.simulate.grid:
        return key_name(column)
    return capitalised(VERDICTS.get(column, column).replace("Profile", "Likelihood-ratio"))


def _help(column: str) -> str:
    if column.endswith("MCSE"):
        return _MCSE
    if column.startswith("Stress found"):
        return "The power of the test that stress has no effect: how often it rejects that, at this significance."
    return _HELP.get(column, "")


def _download(kind: str, suffix: str, content: Callable[[], bytes], what: str) -> None:
    st.download_button(
        kind,
        content,
        f"simulation.{suffix}",
        "text/csv" if suffix == "csv" else "application/x-tex",
        key=f"simulate-{suffix}",
        help=f"{what}, with the seed and the settings.",
        on_click="ignore",
        icon=":material/download:",
    )


def _quantity(row: Row) -> str:
    names = {name: figures.quantity_name(row.study, name) for name in tables.summaries(row)}
    return _choice("Quantity", names, "simulate-quantity")


def _choice(label: str, names: dict[str, str], key: str) -> str:
    return widgets.select(label, names, key, label_visibility="collapsed", width=340)


def _one_row(rows: Sequence[Row], draw: Callable[[Row, str], go.Figure], name: str) -> None:
    by_name = {describe(row.setting): row for row in rows}
    with st.container(horizontal=True):
        quantity = _quantity(rows[0])
        row = by_name[_choice("Row", {name: name for name in by_name}, "simulate-row")] if len(rows) > 1 else rows[0]
    widgets.chart(draw(row, quantity), name)


def _against_units(study: Study, rows: Sequence[Row]) -> None:
    controls = st.container(horizontal=True, vertical_alignment="center", wrap=False)
    with controls:
        quantity = _quantity(rows[0])

    def draw(rows: Sequence[Row]) -> None:
        widgets.chart(figures.sample_size_figure(rows, quantity), "Coverage and MSE against n")

    if {"units", "units_each"} & set(study.simulate.grid) and len({row.units for row in rows}) > 1:
        controls.caption(_BARS)
        draw(rows)
    else:
        _sweep(Runs("simulate-units", sweeps.over_units(study)), controls, draw)


def _against_change_time(study: Study, rows: Sequence[Row]) -> None:
    curve, settings = _change_times(Setting(study).study)
    controls = st.container(horizontal=True, vertical_alignment="center", wrap=False)

    def draw(rows: Sequence[Row]) -> None:
        widgets.chart(figures.change_time_figure(curve, rows), "Variance against the change time")

    if len(rows) > 1 and sweeps.vary_only_the_change_time(study):
        controls.caption(_BARS)
        draw(rows)
    else:
        _sweep(Runs("simulate-change", settings), controls, draw)


def _sweep(runs: Runs, controls: DeltaGenerator, draw: Callable[[Sequence[Row]], None]) -> None:
    with controls:
        runs.button("Refine")
        if not runs.active:
            st.caption(f"{runs.extent(runs.rows())} {_BARS}", width="stretch")
    runs.follow(draw, with_command=False)


@cached()
def _change_times(study: Study) -> tuple[Curve, tuple[Setting, ...]]:
    curve = tau_curve(study)
    return curve, sweeps.over_change_time(study, curve)
