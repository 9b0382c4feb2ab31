"""Ismail and Al-Babtain (2015): a partially accelerated test of Weibull lives under a stress ramp."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from altcore.formatting import number, percent
from altcore.inference.fitting import fit
from altcore.papers import columns as kinds
from altcore.papers import estimates, ramp_rival, ramp_score, summaries
from altcore.papers.parts import PRINTED, Exhibit, Input, Paper, Request, View
from altcore.papers.ramp_model import EXAMPLE_UNITS, NOTATION, SHARES, notation_of, ramp_study, times_for
from altcore.papers.summaries import MEAN, MEDIAN, MSE, WALD, Reader, figure
from altcore.simulation.grid import Setting
from altcore.simulation.results import Row
from altcore.simulation.runner import Simulation
from altcore.study import Study
from altcore.table import Cell, Column, Table

SIZES = (30, 50, 75, 100)
PRINTED_TIMES = ((5, 8), (7, 8), (5, 11))
# The example's failures before τ, its failures after, and its survivors.
PRINTED_SPLIT = (8, 23, 9)
PRINTED_EXAMPLE = {"a": 0.9231, "b": 1.2189, "α": 1.4352, "β": 3.5659}
# At α = 0.6 and the first times. n → the mean and MSE of each parameter.
PRINTED_ROWS = {
    30: {"a": (0.8558, 0.2981), "b": (1.1404, 0.2774), "α": (0.4639, 0.2406), "β": (3.6254, 0.2910)},
    100: {"a": (1.2564, 0.0811), "b": (1.8608, 0.0786), "α": (0.5869, 0.0517), "β": (4.0485, 0.0782)},
}

_COLUMNS = ("I", "II", "III")
# Label → the input that holds α (none for the exponential), and whether α is known.
_CASES = {
    "First α, known": ("alpha1", True),
    "Second α, known": ("alpha2", True),
    "α = 1, known": ("", True),
    "First α, estimated": ("alpha1", False),
    "Second α, estimated": ("alpha2", False),
}
_TIMES_CHOICE = {"Times": ["Our times", "Printed times"]}
# A ramp's fit needs several starts, and more of them when α is estimated.
_QUICK_KNOWN, _QUICK_ESTIMATED, _QUICK_AT_PRINTED_TIMES = 100, 60, 10
_AT_ZERO = "The search keeps to b ≥ 0. A fit that ends at b = 0 counts in the means, but has no intervals."


def study(request: Request, *, printed_times: bool = False, known: bool = True) -> Study:
    """The worked example."""
    times = PRINTED_TIMES[0] if printed_times else (request["tau"], request["eta"])
    return ramp_study(request, request["alpha1"], times, known=known)


def expected_split(setup: Study) -> list[float]:
    shares = setup.life_model().segment_probabilities(end=setup.stop.end)
    return list((EXAMPLE_UNITS * np.r_[shares, 1 - shares.sum()]).tolist())


def example(request: Request) -> Exhibit:
    known, free = (study(request, printed_times=bool(request.choice[0]), known=held) for held in (True, False))
    known = estimates.with_sample(known, request.seed)
    data, tau = known.require_data(), known.profiles[0].starts[1]
    before = int(data.count[data.failed & (data.time <= tau)].sum())
    drawn = (before, data.failures - before, data.units - data.failures)
    split = Table.of(
        f"Where the {EXAMPLE_UNITS} units end",
        ("Units", "Fail before τ", "Fail after τ", "Survive to η"),
        [
            ("Printed example", *PRINTED_SPLIT),
            ("Expected", *(round(count, 1) for count in expected_split(known))),
            (f"Our sample, seed {request.seed}", *drawn),
        ],
        finding=f"With τ = {tau:g} and η = {known.stop.end:g}, {percent(float(known.life_model().cdf(tau)))} of units "
        f"fail before τ: the cumulative hazard there is {number(float(known.life_model().cumulative_hazard(tau)), 5)}.",
    )
    titles = {f"Estimates with α = {request['alpha1']:g} known": known, "Estimates with α estimated too": free}
    note = estimates.sample_note(request.seed)
    fits = [
        estimates.estimates_table(title, fit(setup.replace(data=data)), notation_of(setup), note)
        for title, setup in titles.items()
    ]
    return Exhibit.of(known, split, *fits)


def simulation(request: Request) -> Exhibit:
    (name, known), printed_times = [*_CASES.values()][request.choice[0]], request.choice[1]
    shape = request[name] if name else 1.0
    times = PRINTED_TIMES if printed_times else tuple(times_for(request, shape, shares) for shares in SHARES)
    studies = [summaries.with_sizes(ramp_study(request, shape, pair, known=known), SIZES) for pair in times]
    case, key = f"α = {shape:g}, {'known' if known else 'estimated'}.", " ".join(map(_described, _COLUMNS, studies))
    errors = {Column("Mean"): MEAN, Column("Bias"): figure("bias"), kinds.mse("MSE"): MSE}
    steadier = {
        Column("Median"): MEDIAN,
        Column("IQR", help="The width of the middle half of the estimates."): figure("iqr"),
        kinds.Coverage(): summaries.coverage(),
    }

    def tables(rows: Sequence[Row]) -> list[Table]:
        found = (
            _side_by_side("Bias and MSE", rows, errors, key),
            _side_by_side("Medians and coverage", rows, steadier, key, f"Coverage is at 95%. {WALD}"),
            summaries.verdicts(rows, "Ended at b = 0", key, _AT_ZERO),
        )
        finding = f"{case} I to III are three pairs (τ, η). {_endings(rows)}"
        worded = [replace(table, finding=finding) for table in found]
        if any(row.log_life.over for row in rows):
            return worded
        instead = f"There is nothing to summarise. {key}"
        return [*(replace(table, instead=instead) for table in worded[:-1]), worded[-1]]

    columns = [summaries.by_size(setup, Times=column) for column, setup in zip(_COLUMNS, studies, strict=True)]
    settings = tuple(setting for line in zip(*columns, strict=True) for setting in line)
    quick = _QUICK_AT_PRINTED_TIMES if printed_times else _QUICK_KNOWN if known else _QUICK_ESTIMATED
    return Exhibit(studies[0], tables, settings, notation_of(studies[0]), quick)


def _described(column: str, setup: Study) -> str:
    times = (setup.profiles[0].starts[1], setup.stop.end or 0)
    first, second = map(percent, setup.life_model().cdf(times).tolist())
    return f"{column}: (τ, η) = ({number(times[0], 5)}, {number(times[1], 5)}), by when {first} and {second} fail."


def _side_by_side(title: str, rows: Sequence[Row], readers: Mapping[Column, Reader], *notes: str) -> Table:
    """A line for each n and parameter, and a group of columns for each pair of times."""
    found = {(row.setting["Times"], row.setting["n"]): row.measures for row in rows}

    def cells(column: str, n: int, name: str) -> list[Cell]:
        return [read(found[column, n][name]) if (column, n) in found else None for read in readers.values()]

    lines = [
        (n, name, summary.true, *(cell for column in _COLUMNS for cell in cells(column, n, name)))
        for n in SIZES
        for name, summary in found.get((_COLUMNS[0], n), {}).items()
    ]
    headings = (replace(kind, heading=f"{kind.heading} {column}") for column in _COLUMNS for kind in readers)
    columns = ("n", "Parameter", "True", *headings)
    return replace(
        Table.of(title, columns, lines, *notes, f"{summaries.counted(rows)} {_AT_ZERO}", digits=3), grouped=1
    )


def _endings(rows: Sequence[Row]) -> str:
    total, missing = sum(row.replications for row in rows), sum(map(summaries.without_estimate, rows))
    if missing == total and all(row.study.planned_model().cdf(row.study.profiles[0].starts[1]) > 0.999 for row in rows):
        return "No fit has an estimate, because every unit fails before τ."
    at_zero = sum(row.counts["boundary"] for row in rows)
    return f"Of {total:,} fits, {at_zero:,} ended at b = 0 and {missing:,} gave no estimate."


def printed(request: Request) -> Exhibit:
    shape = request["alpha2"]
    setup = ramp_study(request, shape, times_for(request, shape, SHARES[0]), known=False)
    setup = summaries.with_sizes(setup, list(PRINTED_ROWS))
    tau = PRINTED_TIMES[0][0]
    hazards = [
        number(float(ramp_study(request, alpha, PRINTED_TIMES[0], known=True).life_model().cumulative_hazard(tau)), 5)
        for alpha in (request["alpha1"], shape)
    ]
    jump = (request["k2"] / request["k1"]) ** (request["b"] * request["alpha1"])
    notes = (
        f"α = {shape:g}, estimated. Printed: (τ, η) = {PRINTED_TIMES[0]}. {_described('Ours', setup)}",
        f"At τ = {tau} the cumulative hazard is {hazards[0]} for α = {request['alpha1']:g} and {hazards[1]} for "
        f"α = {shape:g}. As printed it then jumps (K₂/K₁)^(bα)-fold, which is {jump:.0f}-fold for the first α.",
    )
    columns = (
        "n",
        "Parameter",
        "True",
        kinds.printed("Printed mean"),
        "Our mean",
        "Our median",
        kinds.printed("Printed MSE"),
        kinds.mse("Our MSE"),
    )
    finding = "At the printed times no unit lives to see the change, so ours are at times that units reach."

    def tables(rows: Sequence[Row]) -> list[Table]:
        lines = []
        for row in rows:
            for name, ours in row.measures.items():
                mean, mse = PRINTED_ROWS[row.setting["n"]][name]
                lines.append((row.setting["n"], name, ours.true, mean, MEAN(ours), ours.median, mse, MSE(ours)))
        counts = f"{summaries.counted(rows)} {_endings(rows)}"
        return [Table.of("Printed and ours", columns, lines, *notes, counts, finding=finding)]

    return Exhibit(setup, tables, summaries.by_size(setup), NOTATION, 2 * _QUICK_KNOWN, (_printed_example(request),))


@lru_cache(maxsize=16)
def _printed_example(request: Request) -> Table:
    setup = study(request, known=False)
    sample = estimates.reparameterised(estimates.sample_fit(setup, request.seed), NOTATION)
    setting = Setting(setup).repeated(replications=_QUICK_KNOWN, seed=request.seed)
    (row,) = Simulation([setting], NOTATION, profile_unasked=False, tests_stress=False, asymptotic=False).run()
    lines = [
        (name, ours.true, PRINTED_EXAMPLE[name], estimate, ours.low, ours.median, ours.high)
        for (name, ours), estimate in zip(row.measures.items(), sample.estimate, strict=True)
    ]
    spread = ("Our 5th percentile", "Our median", "Our 95th percentile")
    return Table.of(
        f"The worked example, n = {EXAMPLE_UNITS}",
        ("Parameter", "True", kinds.printed("Printed estimate"), f"Our sample, seed {request.seed}", *spread),
        lines,
        f"α is estimated. The printed estimates are of one sample at the printed times. Ours are at "
        f"τ = {request['tau']:g} and η = {request['eta']:g}: of one sample, then over {row.replications} samples.",
        _endings([row]),
    )


PAPER = Paper(
    number=4,
    label="Ramp",
    authors="Ismail and Al-Babtain (2015)",
    reference="On studying partially accelerated life tests under progressive stress. "
    "Journal of Testing and Evaluation 43(4), 897–905.",
    answer="Two ramps estimate the stress effect well only if the shape is known",
    question="Can one test, whose stress rises all the time, estimate both the effect of stress and an unknown "
    "acceleration factor?",
    model="Lives are Weibull with shape α, and wear goes as the b-th power of stress. Until τ the stress is K₁t. "
    "Then each unit's clock ψ runs β times as fast, and the stress is K₂ψ. The test ends at η.",
    formulas=(
        r"R(t) = e^{-E(t)^\alpha}, \qquad \psi = \tau + \beta\,(t - \tau)",
        r"E(t) = \begin{cases} aK_1^b\,t^{b+1} & t \le \tau \\ "
        r"E(\tau) + aK_2^b\,(\psi^{b+1} - \tau^{b+1}) & t > \tau \end{cases}",
    ),
    assumed="Every unit fails long before the printed τ, so we choose times that give about the split of the paper's "
    "example. The printed times remain a choice.",
    differences=(
        "With the printed values and times, all failures come on the first ramp. That identifies the product "
        "(b + 1)α and nothing about β, so we cannot obtain the printed tables at those times.",
        "The printed cumulative hazard jumps at τ, and the printed density is short of a factor b + 1. We use an "
        "exposure that is continuous at τ. With it, the estimate of b depends on K₂/K₁, where the paper finds "
        "that it does not.",
        "Even two ramps separate b from α only weakly, and a rival maximum often lies below b = 0. We keep the "
        "paper's b ≥ 0, count the fits that end there, and put the tables with α known first.",
    ),
    things_to_try=(
        "On the Example tab, choose the printed times, and read why the fit gives no numbers.",
        "On the Tables tab, go from α known to α estimated. What happens to the MSE of b, and to the fits at b = 0?",
        "Open it in the workbench and go to Plan. Is there a better τ than ours?",
    ),
    replications=10_000,
    inputs=(
        Input("a", "a", 1.2, 0.01, 100, 0.1),
        Input("b", "b", 1.8, 0, 5, 0.1),
        Input("beta", "β", 3.9, 0.1, 50, 0.5),
        Input("alpha1", "First α", 1.5, 0.3, 6, 0.1),
        Input("alpha2", "Second α", 0.6, 0.3, 6, 0.1),
        Input("k1", "K₁", 3, 0.5, 30, 1),
        Input("k2", "K₂", 9, 0.5, 30, 1),
        Input("tau", "τ, example", 0.3235, 0.001, 100, 0.01),
        Input("eta", "η, example", 0.333, 0.001, 100, 0.01),
    ),
    study=study,
    views=(
        View("example", "Example", example, _TIMES_CHOICE, sampled=True),
        View("tables", "Tables", simulation, {"Shape": list(_CASES), **_TIMES_CHOICE}),
        View("score", "Profile score", ramp_score.exhibit, {"Claim": ramp_score.CLAIMS}, sampled=True),
        View(PRINTED, "Printed and ours", printed),
        View("rival", "Rival maximum", ramp_rival.exhibit, sampled=True),
    ),
)
