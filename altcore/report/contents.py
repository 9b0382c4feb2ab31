"""What each kind of result reports: in brief for a notebook, and in full for a terminal."""

from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING

from altcore.analysis.answers import Analysis, ModesAnalysis, analyse
from altcore.analysis.comparison import Comparison
from altcore.analysis.remedies import remedies
from altcore.demonstration.results import Demonstration
from altcore.inference.fitting import FitResult
from altcore.inference.modes.fitting import ModesFit
from altcore.papers.catalogue import PaperResult
from altcore.papers.parts import PRINTED
from altcore.planning.results import Plan
from altcore.report import (
    demonstration,
    fit_tables,
    modes,
    modes_simulation,
    plan_contents,
    posterior,
    simulation_contents,
    simulation_tables,
    wording,
)
from altcore.report.document import Block, Heading, as_html, as_text
from altcore.results import Result
from altcore.simulation.modes import ModesSimulation
from altcore.simulation.results import SimulationResult
from altcore.study import Study
from altcore.table import Table

if TYPE_CHECKING:
    import pandas as pd


def text(result: Result, *, full: bool = False) -> str:
    return as_text(_blocks(result, full))


def html(result: Result) -> str:
    return as_html(_blocks(result, False))


def frame(result: Result) -> "pd.DataFrame":
    import pandas as pd

    if isinstance(result, SimulationResult):
        return simulation_tables.full_table(result.rows).to_frame()
    if isinstance(result, PaperResult):
        tables = {(part.name, table.title): table.to_frame() for part in result.sections for table in part.tables}
        return pd.concat(tables, names=["section", "table", "row"])
    return next(block for block in _blocks(result, False) if isinstance(block, Table)).to_frame()


def _blocks(result: Result, full: bool) -> Iterator[Block]:
    match result:
        case ModesFit():
            return _blocks(analyse(result), full)
        case ModesAnalysis():
            return chain(modes.blocks(result, full), [_reading_notes(result.study)])
        case ModesSimulation():
            return modes_simulation.blocks(result, full)
        case FitResult():
            analysis = analyse(result)
            return _fit(analysis, [fit_tables.parameters(analysis)])
        case Analysis():
            return _fit(result, _fit_tables(result) if full else [fit_tables.answers(result)])
        case Demonstration():
            return demonstration.blocks(result, full)
        case Comparison():
            return _comparison(result, full)
        case Plan():
            return plan_contents.blocks(result, full)
        case SimulationResult():
            return simulation_contents.blocks(result.given.study, result, full)
    assert isinstance(result, PaperResult)
    return _paper(result, full)


def _fit_tables(analysis: Analysis) -> list[Table]:
    fit, makers = analysis.fit, [fit_tables.parameters, fit_tables.answers, fit_tables.acceleration, fit_tables.checks]
    tables = [make(analysis) for make in (*makers, fit_tables.other_intervals) if fit.estimated]
    tables += fit_tables.further_tables(analysis)
    return tables if fit.bootstrap is None else [*tables, fit_tables.resamples(fit.bootstrap)]


def _fit(analysis: Analysis, tables: list[Table]) -> Iterator[Block]:
    fit, study = analysis.fit, analysis.study
    yield Heading(study.title)
    yield [wording.answer(analysis), wording.bounds_text(analysis)]
    if (check := analysis.requirement) is not None:
        yield f"{wording.requirement_verdict(analysis)} {check.message}"
    yield posterior.headline(analysis)
    facts = [f"Model: {wording.model_text(study)}.", f"Data: {wording.data_text(fit)}."]
    height = "" if fit.log_likelihood is None else f"Log-likelihood: {fit.log_likelihood:,.4f}"
    yield [*facts, f"Verdict: {fit.status}. {fit.message}", height]
    yield [f"{'Warning' if caution.serious else 'Note'}: {caution}" for caution in analysis.warnings]
    yield demonstration.remedy_text(study, remedies(fit))
    yield from tables
    yield posterior.table(analysis)
    yield _reading_notes(study)


def _reading_notes(study: Study) -> list[str]:
    notes = study.table_notes
    return [f"{wording.READING}:", *(f"- {note}" for note in notes)] if notes else []


def _comparison(comparison: Comparison, full: bool) -> Iterator[Block]:
    yield Heading(comparison.study.title)
    yield wording.comparison_finding(comparison)
    yield [f"Warning: {warning}" for warning in comparison.study.table_warnings]
    yield fit_tables.models(comparison)
    failed = [model for model in comparison.distinct if full and model.log_likelihood is None]
    yield [f"{comparison.label(model)}: {model.message}" for model in failed]
    yield _reading_notes(comparison.study)


def _paper(result: PaperResult, full: bool) -> Iterator[Block]:
    values = ", ".join(f"{name}={value:g}" for name, value in result.values.items())
    yield [f"Paper {result.number}. {result.citation}", f"Values: {values}", result.assumed]
    for section in result.sections if full else result.sections[:1]:
        yield Heading(f"{section.title} [{section.name}]")
        yield from section.tables
        if section.name == PRINTED:
            yield ["Why they differ", *(f"- {reason}" for reason in result.differences)]
    if not full and (others := ", ".join(section.name for section in result.sections[1:])):
        yield f"Print the result for its other sections: {others}."
