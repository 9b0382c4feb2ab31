"""A paper's tables on the page: at once from a few replications, and from more as a job."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd
import streamlit as st

from altcore import safe_text
from altcore.formatting import number
from altcore.papers.catalogue import PAPERS, tables_of
from altcore.papers.parts import Exhibit, Paper, Request
from altcore.papers.table import Table
from altcore.simulation.cost import Cost
from altcore.simulation.results import Row
from altcore.ui import jobs, tables
from altcore.ui.cache import cached

_JOB = "paper"
_MORE = (1000, 10_000)
_REDRAW_SECONDS = 0.7
# A word in a column's heading → its help.
_GLOSSARY = {
    "AVar": "The asymptotic variance: what the expected information predicts for a large sample. It falls as 1/n.",
    "MSE": "The mean squared error: the variance plus the squared bias.",
    "coverage": "The share of the intervals that hold the true value.",
    "IQR": "The interquartile range: the width of the middle half of the estimates.",
    "Efficiency": "The share of this plan's units with which the best plan would do as well.",
    "Cov with": "The covariance of the two estimates. With itself, it is the estimate's variance.",
    "Mean se²": "The mean of the squared standard errors that the fits report.",
    "Trace": "The sum of the parameters' asymptotic variances. Smaller is better.",
    "Det,": "The determinant of the parameters' asymptotic covariance. Smaller is better.",
    "Fits": "The replications that have an estimate of this parameter.",
    "Intervals": "The replications that have an interval.",
}


@dataclass(frozen=True)
class InView:
    """One exhibit, named by plain values so that it can be a key."""

    number: int
    view: str
    request: Request

    @property
    def paper(self) -> Paper:
        return PAPERS[self.number]

    @property
    def name(self) -> str:
        return self.paper.view(self.view).exhibit_name(self.request.choice)

    @property
    def exhibit(self) -> Exhibit:
        return _exhibit(self)


def prose(text: str) -> str:
    """As Markdown, with no line break inside an equation."""
    return safe_text.markdown(text).replace(" = ", "\u00a0=\u00a0")


def select(label: str, options: Sequence[str], key: str) -> int:
    """The index of the choice, which outlives a change of tab or page. The options must explain themselves."""
    width = max(60 + round(6.3 * max(map(len, options))), 110)
    chosen = st.selectbox(label, options, key=key, width=width, label_visibility="collapsed", persist_state="session")
    return options.index(chosen)


def finding(table: Table) -> None:
    if table.finding:
        st.markdown(f"**{prose(table.finding)}**")


def show(table: Table, name: str, *, download: bool = True) -> None:
    # As objects, the cells keep the types that say how they are shown.
    frame, formats = (
        pd.DataFrame(table.rows, columns=table.columns, dtype=object),
        dict.fromkeys(table.columns, table.cell_text),
    )
    helps = {own: text for own in table.columns for word, text in _GLOSSARY.items() if word.lower() in own.lower()}
    helps["se"] = "The standard error."
    tables.show(frame, name, formats=formats, help=helps, download=download)
    if table.notes:
        st.caption("  \n".join(map(prose, table.notes)))


def choose_table(shown: InView) -> int:
    """Which of a simulation's tables to show."""
    titles = [table.title for table in shown.exhibit.tables([_quick_row(shown, 0)])]
    if len(titles) == 1:
        return 0
    return select("Table", titles, f"paper-{shown.number}-{shown.view}-table")


def choose_replications(shown: InView) -> int:
    quick, papers = shown.exhibit.quick, shown.paper.replications
    counts = sorted({quick, papers or quick, *_MORE})
    labels = [f"{count:,} replications" + " (paper)" * (count == papers) for count in counts]
    # The key holds all that the run depends on, so that a long run never starts unasked.
    key = f"paper-{shown.number}-{shown.name}-{hash(shown.request)}-replications"
    return counts[select("Replications", labels, key)]


def simulated(shown: InView, index: int, replications: int, command: str) -> None:
    """One table of a simulation. `command` gives the same at a terminal, for a run beyond this server's limit."""
    exhibit = shown.exhibit

    def draw(rows: Sequence[Row], suffix: str = "") -> None:
        table = tables_of(exhibit, rows)[index]
        finding(table)
        show(table, f"paper {shown.number} {shown.name} {table.title}{suffix}", download=not suffix)

    if replications == exhibit.quick:
        _as_they_come(shown, draw)
        return
    job = jobs.find(_JOB, (shown, replications))
    if job is None or (job.state in ("stopped", "failed") and st.button("Start again")):
        work = exhibit.simulation(replications, shown.request.seed)
        seconds = Cost(work.settings).seconds()
        if seconds > jobs.most_seconds():
            st.info(
                f"That is about {number(seconds / 60, 2)} minutes of processor time, beyond this server's limit, so "
                f"the table below is the quick one. For the full one, run:\n\n`{command}`"
            )
            _as_they_come(shown, draw)
            return
        again = job is not None
        job = jobs.start(_JOB, (shown, replications), work)
        if again:
            st.rerun()
    running = job.work

    def so_far() -> None:
        if rows := running.rows():
            draw(rows)

    jobs.follow(job, so_far, "fits")


def _as_they_come(shown: InView, draw: Callable[[Sequence[Row], str], None]) -> None:
    """A slow table appears with its first rows, and grows."""
    place, rows, drawn = st.empty(), [], time.monotonic()
    for index in range(len(shown.exhibit.settings)):
        rows.append(_quick_row(shown, index))
        last = len(rows) == len(shown.exhibit.settings)
        if last or time.monotonic() - drawn > _REDRAW_SECONDS:
            with place.container():
                draw(rows, "" if last else f" part {index}")
            drawn = time.monotonic()


@cached(entries=64)
def _exhibit(shown: InView) -> Exhibit:
    return shown.paper.exhibit(shown.paper.view(shown.view), shown.request)


@cached(entries=512)
def _quick_row(shown: InView, index: int) -> Row:
    exhibit = shown.exhibit
    return exhibit.simulation(exhibit.quick, shown.request.seed, slice(index, index + 1)).run()[0]
