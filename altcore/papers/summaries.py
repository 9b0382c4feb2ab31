"""Simulated rows, laid out as the papers lay them out."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

from altcore.formatting import percent
from altcore.papers import columns as kinds
from altcore.simulation.grid import Setting, settings_of
from altcore.simulation.results import Row, Summary
from altcore.simulation.results import figure as simulation_figure
from altcore.study import Study
from altcore.table import Cell, Table

Reader: TypeAlias = Callable[[Summary], Cell]

WALD = "Intervals are estimate ± z·se on each parameter's own scale, as in the paper."
LOMAX_LIMIT = "Exponential limit"


def figure(field: str, level: int = 0) -> Reader:
    return partial(simulation_figure, field=field, level=level)


def coverage(level: int = 0) -> Reader:
    return lambda summary: summary.intervals[level].wald.rate


def intervals_over(summary: Summary) -> int:
    return summary.intervals[0].wald.over


MEAN, MEDIAN, MSE, OVER = figure("mean"), figure("median"), figure("mse"), figure("over")


def with_sizes(study: Study, sizes: Sequence[int]) -> Study:
    """The study with the paper's sample sizes as its grid, so that the Simulate page can repeat the table."""
    key = "units_each" if len(study.profiles) > 1 else "units"
    return study.replace_in("simulate", grid={key: tuple(sizes)})


def by_size(study: Study, **labels: Any) -> tuple[Setting, ...]:
    """The settings of `with_sizes`, labelled with n and with any further labels."""
    return tuple(setting.labelled(**labels, n=setting.study.profiles[0].units) for setting in settings_of(study))


def by_parameter(title: str, rows: Sequence[Row], columns: Mapping[Any, Reader], *notes: str) -> Table:
    """One line for each n and parameter."""
    lines = [
        (row.setting["n"], name, summary.true, *(read(summary) for read in columns.values()))
        for row in rows
        for name, summary in row.measures.items()
    ]
    return replace(Table.of(title, ("n", "Parameter", "True", *columns), lines, *notes), grouped=1)


def verdicts(rows: Sequence[Row], boundary: str, *notes: str) -> Table:
    """How the fits of each setting ended. `boundary` names what a fit on the boundary is in this model."""
    lines = [
        (
            *row.setting.values(),
            row.replications,
            row.counts["converged"],
            row.counts["boundary"],
            boundary_share(row),
            without_estimate(row),
        )
        for row in rows
    ]
    columns = (*rows[0].setting, "Replications", "Converged", boundary, kinds.share("As a share"), "No estimate")
    return Table.of("How the fits ended", columns, lines, *notes)


def lomax_tables(title: str, columns: Mapping[Any, Reader], note: str, limit: str, rows: Sequence[Row]) -> list[Table]:
    """These columns with the coverage and the counts, then the verdicts. `limit` is the `lomax_note`."""
    columns = {**columns, kinds.Coverage(): coverage(), kinds.FITS: OVER, kinds.INTERVALS: intervals_over}
    counts = f"The last two columns count the replications behind the estimates and behind the intervals. {limit}"
    return [by_parameter(title, rows, columns, note, counts), verdicts(rows, LOMAX_LIMIT, limit)]


def boundary_share(row: Row) -> float:
    return row.counts["boundary"] / row.replications


def without_estimate(row: Row) -> int:
    return row.replications - row.counts["converged"] - row.counts["boundary"]


def lomax_note(undefined: str, kept: str) -> str:
    return (
        f"A sample that is fitted best by the exponential limit has no intervals and no finite {undefined}, so "
        f"their means and medians are of the other samples only. It still counts for {kept}."
    )


def counted(rows: Sequence[Row]) -> str:
    """What the summaries are over, for a table with no room for a column that says so."""
    summaries = [summary for row in rows for summary in row.measures.values()]
    estimates, intervals = _span(summary.over for summary in summaries), _span(map(intervals_over, summaries))
    return f"Our estimates are summarised over {estimates} fits, and intervals over {intervals}."


def provenance(rows: Sequence[Row], settings: int) -> str:
    """The replications and the seed behind these rows."""
    asked = rows[0].study.simulate
    text = f"{asked.replications:,} replications of each setting, seed {asked.seed}."
    if len(rows) < settings or not rows[-1].complete:
        done = sum(row.replications for row in rows)
        return f"{text} Unfinished: {done:,} of {settings * asked.replications:,} fits are in the table."
    return text


def coverage_error(rows: Sequence[Row]) -> str:
    errors = [level.wald.se or 0 for row in rows for summary in row.measures.values() for level in summary.intervals]
    return f"Coverages have Monte Carlo standard errors of up to {percent(max(errors), 2)}." if any(errors) else ""


def _span(counts: Iterable[int]) -> str:
    first, *_, last = sorted([*counts] * 2)
    return f"{first:,}" if first == last else f"{first:,} to {last:,}"
