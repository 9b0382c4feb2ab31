"""The tables of an analysis, shared by the page, the command and the report."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from altcore.analysis import in_use, wording
from altcore.analysis.answers import Analysis
from altcore.analysis.bounds import METHODS, Answer
from altcore.analysis.comparison import Comparison
from altcore.formatting import MISSING, capitalised, heading, life_name, number, percent
from altcore.inference.bootstrap import Bootstrap
from altcore.model.damage import DAMAGE_RULES
from altcore.results import Interval

Cell = str | float | None


class Table(NamedTuple):
    """Numbers stay numbers. A side that never closes is the end of the quantity's range, and None is missing."""

    header: list[str]
    rows: list[list[Cell]]
    notes: tuple[str, ...] = ()

    @property
    def numeric(self) -> list[int]:
        """The columns of numbers."""
        return [k for k in range(len(self.header)) if not any(isinstance(row[k], str) for row in self.rows)]


def cell_text(value: Cell) -> str:
    """Four digits, with more for a percentage just under 100 and for a log-likelihood in the thousands."""
    if value is None or isinstance(value, str):
        return MISSING if value is None else value
    if isinstance(value, int):
        return f"{value:,}"
    return number(value, min(2 + math.ceil(2 - math.log10(100 - value)), 10) if 99 < value < 100 else 4)


def height_text(value: Cell) -> str:
    """A log-likelihood or an AICc: only differences matter, so the decimals stay however large it is."""
    return f"{value:,.2f}" if isinstance(value, float) else cell_text(value)


def p_value_text(value: Cell) -> str:
    return ("< 0.0001" if value < 1e-4 else number(value, 2)) if isinstance(value, float) else cell_text(value)


FORMATS = {
    "Log-likelihood": height_text,
    "AICc": height_text,
    "ΔAICc": height_text,
    "p-value": p_value_text,
    "Corrected p": p_value_text,
}


def as_text(table: Table) -> list[list[str]]:
    formats = [FORMATS.get(column, cell_text) for column in table.header]
    return [[show(cell) for show, cell in zip(formats, row, strict=True)] for row in table.rows]


def _ends(interval: Interval | None, floor: float = 0.0) -> list[Cell]:
    if interval is None:
        return [None, None]
    return [floor if interval[0] is None else interval[0], math.inf if interval[1] is None else interval[1]]


def _with_unit(name: str, unit: str) -> str:
    return heading(capitalised(name), unit)


def parameters(analysis: Analysis) -> Table:
    """Each parameter and the target life, with every kind of two-sided interval that the fit has."""
    fit, study = analysis.fit, analysis.study
    methods = ["profile", *["wald"] * (fit.status == "converged"), *["bootstrap"] * (fit.bootstrap is not None)]
    kinds = [replace(analysis.bounds, sides="two-sided", method=method) for method in methods]
    rows: list[list[Cell]] = []
    for name in study.parameters:
        own, floor = fit.parameters[name], 0.0 if name in ("shape", "factor") else -math.inf
        found = (own.wald if kind.method == "wald" else in_use.parameter(fit, name, kind).interval for kind in kinds)
        limits = [end for interval in found for end in _ends(interval, floor)]
        rows.append([study.parameter_label(name), own.estimate, own.se, *limits])
    views = [replace(analysis, bounds=kind) for kind in kinds]
    for answers in zip(*((*view.ratios, view.percentile(study.probability)) for view in views), strict=True):
        ends = (end for answer in answers for end in _ends(answer.interval))
        rows.append([_with_unit(answers[0].name, answers[0].unit), answers[0].estimate, answers[0].se, *ends])

    titles = {
        "profile": ("Lower", "Upper"),
        "wald": ("Wald lower", "Wald upper"),
        "bootstrap": ("Bootstrap lower", "Bootstrap upper"),
    }
    header = ["Parameter", "Estimate", "Standard error", *(title for method in methods for title in titles[method])]
    note = f"Lower and upper are the ends of the {percent(fit.confidence, 6)} likelihood-ratio (profile) interval."
    return Table(header, rows, (note,))


def _answers(analysis: Analysis, answers: Iterable[Answer], first: str, second: str) -> Table:
    bounds, answers = analysis.bounds, list(answers)
    sides = [side for side, name in enumerate(("lower", "upper")) if bounds.sides in ("two-sided", name)]
    rows: list[list[Cell]] = []
    for answer in answers:
        ends, scale = _ends(answer.interval), 100 if answer.unit == "%" else 1
        values = [answer.estimate, *(ends[side] for side in sides)]
        rows.append([_with_unit(answer.name, answer.unit), *(own and own * scale for own in values)])
    kind = "intervals" if bounds.sides == "two-sided" else f"one-sided {bounds.sides} bounds"
    notes = (f"{percent(bounds.confidence, 6)} {kind}: {METHODS[bounds.method]}.", *(own.note for own in answers))
    return Table(
        [first, second, *(("Lower", "Upper")[side] for side in sides)], rows, tuple(filter(None, dict.fromkeys(notes)))
    )


def answers(analysis: Analysis) -> Table:
    study = analysis.study
    where = f"At {study.describe_stress(study.use)}" if study.stresses else "In use"
    return _answers(analysis, analysis.answers, where, "Estimate")


def acceleration(analysis: Analysis) -> Table:
    return _answers(analysis, analysis.acceleration_factors, "Test level", "Acceleration factor")


def checks(analysis: Analysis) -> Table:
    """The tests that apply. The notes give each one's finding, or why it does not apply."""
    rows: list[list[Cell]] = [
        [check.name, check.statistic, check.df, check.p_value, check.corrected_p_value]
        for check in analysis.checks
        if check.p_value is not None
    ]
    notes = tuple(
        check.message if check.p_value is not None else f"Not tested: “{check.name.lower()}”. {check.message}"
        for check in analysis.checks
    )
    return Table(["Hypothesis", "Statistic", "df", "p-value", "Corrected p"], rows, notes)


def resamples(bootstrap: Bootstrap) -> Table:
    counts = bootstrap.counts
    note = f"{capitalised(bootstrap.method)}, from seed {bootstrap.seed}. {bootstrap.message}"
    return Table([capitalised(wording.VERDICTS[status]) for status in counts], [list(counts.values())], (note,))


def models(comparison: Comparison) -> Table:
    study = comparison.study
    rules = not all(own.either_rule for own in comparison.models)
    rows: list[list[Cell]] = []
    for own in comparison.distinct:
        family = comparison.label(replace(own, either_rule=True))
        rule = ["Either" if own.either_rule else DAMAGE_RULES[own.damage].label] * rules
        scores = [wording.VERDICTS[own.status], own.log_likelihood, own.aicc, own.delta_aicc]
        rows.append([family, *rule, *scores, own.life.estimate, *_ends(own.life.profile)])
    life = _with_unit(life_name(study.probability), study.time_unit)
    header = [
        "Distribution",
        *["Damage rule"] * rules,
        "Verdict",
        "Log-likelihood",
        "AICc",
        "ΔAICc",
        life,
        "Lower",
        "Upper",
    ]
    note = f"Lower and upper are the ends of the life's {percent(comparison.confidence, 6)} likelihood-ratio interval."
    return Table(header, rows, (note, *comparison.notes))
