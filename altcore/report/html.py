"""One HTML file with everything in it. It fetches nothing, so it opens offline and can be sent by email."""

import json
from collections.abc import Callable
from datetime import date
from functools import cache, partial
from importlib.resources import files
from typing import Any, NamedTuple

import jinja2
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from altcore import __version__
from altcore.analysis import captions, tables, wording
from altcore.analysis.answers import Analysis, analyse
from altcore.analysis.bounds import METHODS
from altcore.analysis.comparison import Comparison, compare
from altcore.analysis.evidence import require_stress
from altcore.analysis.tables import Table
from altcore.errors import StudyError, require
from altcore.figures.comparison import comparison_figure
from altcore.figures.data import data_figure
from altcore.figures.fitted import cdf_figure
from altcore.figures.life_stress import life_stress_figure
from altcore.figures.probability import level_figure, residual_figure, use_figure
from altcore.files.summary import units_by_step
from altcore.inference.fitting import FitResult
from altcore.report import methods
from altcore.study import Study

# The text block of both A4 and US Letter, so that a chart prints as it was drawn.
_CHART_WIDTH = 660
_CHART_HEIGHT = 315
_MOST_ROWS = 60


class Chart(NamedTuple):
    title: str
    caption: str  # or, without a figure, the reason
    figure: dict[str, Any] | None = None


def html_report(result: Analysis | FitResult, *, comparison: Comparison | bool = True) -> str:
    """The report of a fit, or of an analysis with its mission and requirement. Save it as UTF-8.

    `comparison` is True to compare all models, False to leave that out, or a comparison that is already made.
    """
    analysis = result if isinstance(result, Analysis) else analyse(result)
    fit, study = analysis.fit, analysis.study
    compared = (compare(study, confidence=fit.confidence) if comparison is True else comparison) or None
    require(
        compared is None or compared.study.fingerprint == study.fingerprint,
        "The comparison is of another study than the fit.",
    )
    context = {
        "study": study,
        "data": study.require_data(),
        "fit": fit,
        "analysis": analysis,
        "headline": str(analysis.life) if fit.estimated else wording.no_answer(study),
        "method": METHODS[analysis.bounds.method],
        "model": wording.model_text(study),
        "model_paragraph": methods.model_paragraph(study),
        "counts": wording.data_text(fit),
        "verdict": wording.VERDICTS[fit.status],
        "summary": _data_summary(study),
        "data_chart": _chart(
            "The data on the test's stress", partial(data_figure, fit.fitted_study() or study), lambda: ""
        ),
        "evidence": _evidence(analysis),
        "comparison": compared,
        "comparison_chart": compared and _chart("The life under each model", partial(comparison_figure, compared), str),
        "methods": methods.paragraphs(analysis, compared=compared is not None),
        "tables": tables,
        "version": __version__,
        "today": date.today().isoformat(),
        "plotly": get_plotlyjs(),
    }
    return _template().render(context)


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    return environment.from_string((files("altcore.report") / "report.html.j2").read_text(encoding="utf-8"))


def _data_summary(study: Study) -> Table:
    try:
        frame = units_by_step(study)
    except StudyError as error:
        return Table([], [], (f"{error} They are not listed.",))
    rows = frame.head(_MOST_ROWS).astype(object).to_numpy().tolist()
    more = (f"These are the first {_MOST_ROWS} of {len(frame):,} rows.",) if len(frame) > _MOST_ROWS else ()
    return Table(list(frame.columns), rows, more)


def _evidence(analysis: Analysis) -> list[Chart]:
    study = analysis.study

    def chart(title: str, draw: Callable[..., go.Figure], caption: Callable[..., str], *more: str) -> Chart:
        return _chart(title, partial(draw, analysis, *more), partial(caption, analysis, *more))

    charts = [
        chart("Share failed", lambda own: cdf_figure(study, own.groups), captions.cdf),
        chart("Probability plot of the test", level_figure, captions.levels),
    ]
    if not analysis.fit.estimated:
        return charts
    charts.append(chart("Probability plot at use stress", use_figure, captions.at_use))
    charts += [chart(f"Life against {name}", life_stress_figure, captions.life_stress, name) for name in study.use]
    try:
        require_stress(analysis.fit)
    except StudyError as reason:
        charts.append(Chart("Life against stress", str(reason)))
    return [*charts, chart("Cox–Snell residuals", residual_figure, captions.residuals)]


def _chart(title: str, draw: Callable[[], go.Figure], caption: Callable[[], str]) -> Chart:
    try:
        figure = draw()
    except StudyError as reason:
        return Chart(title, str(reason))
    height = figure.layout.height if figure.layout.yaxis.title.text == "" else min(figure.layout.height, _CHART_HEIGHT)
    figure.update_layout(width=_CHART_WIDTH, height=height, font={"size": 11})
    return Chart(title, caption(), json.loads(figure.to_json()))
