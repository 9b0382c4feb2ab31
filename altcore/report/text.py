"""Readable reports for a terminal."""

import textwrap

from altcore.analysis import tables, wording
from altcore.analysis.answers import Analysis
from altcore.analysis.comparison import Comparison
from altcore.safe_text import one_line
from altcore.study import Study
from altcore.text_table import text_table

_WIDTH = 100


def fit_text(analysis: Analysis) -> str:
    fit, study = analysis.fit, analysis.study
    parts = [_heading(study), _wrapped(str(analysis.life) if fit.estimated else wording.no_answer(study))]
    if analysis.requirement is not None:
        parts.append(_wrapped(str(analysis.requirement)))
    facts = [f"Model: {wording.model_text(study)}.", f"Data: {wording.data_text(fit)}.", *fit.notes]
    facts.append(f"Verdict: {fit.status}. {fit.message}")
    if fit.log_likelihood is not None:
        facts.append(f"Log-likelihood: {fit.log_likelihood:,.4f}")
    parts.append("\n".join(map(_wrapped, facts)))
    warnings = (f"{'Warning' if caution.serious else 'Note'}: {caution}" for caution in analysis.warnings)
    parts.append("\n".join(map(_wrapped, warnings)))
    if fit.estimated:
        shown = [tables.parameters(analysis), tables.answers(analysis), tables.acceleration(analysis)]
        shown += [tables.checks(analysis)] if study.stresses or study.model.tampered_at else []
        shown += [] if fit.bootstrap is None else [tables.resamples(fit.bootstrap)]
        parts += [_table(table) for table in shown if table.rows]
    return "\n\n".join(filter(None, parts))


def comparison_text(comparison: Comparison) -> str:
    study = comparison.study
    failed = [f"{comparison.label(own)}: {own.message}" for own in comparison.distinct if own.log_likelihood is None]
    notes = "\n".join(map(_wrapped, (*failed, *study.require_data().notes)))
    parts = [_heading(study), _wrapped(comparison.message), _table(tables.models(comparison)), notes]
    return "\n\n".join(filter(None, parts))


def _heading(study: Study) -> str:
    title = one_line(study.title)
    return f"{title}\n{'=' * min(len(title), _WIDTH)}" if title else ""


def _wrapped(text: str) -> str:
    return textwrap.fill(one_line(text), _WIDTH, subsequent_indent="  ", break_on_hyphens=False)


def _table(table: tables.Table) -> str:
    cells = [[one_line(cell) for cell in row] for row in (table.header, *tables.as_text(table))]
    return "\n".join([text_table(cells[0], cells[1:], right=table.numeric), *map(_wrapped, table.notes)])
