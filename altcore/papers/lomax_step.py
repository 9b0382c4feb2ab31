"""Hassan and Al-Ghamdi (2009): the best change time for Lomax lives, in (β₀, β₁, λ)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from altcore.arrays import Floats
from altcore.formatting import listing, number, percent
from altcore.inference.profile import normal_quantile
from altcore.model.stresses import Stress
from altcore.papers import columns as kinds
from altcore.papers import estimates, summaries
from altcore.papers.changes import best_change, least_variances
from altcore.papers.parts import PRINTED, Exhibit, Input, Paper, Request, View
from altcore.papers.simple_step import notation_of, step_study
from altcore.papers.summaries import MEAN, MEDIAN, MSE, OVER, WALD, figure
from altcore.simulation.chunks import Chunk, run_chunk
from altcore.simulation.results import Row
from altcore.study import Study
from altcore.table import Cell, Table

NOTATION = notation_of("S", ("β₀", "β₁", "λ"))
PAIRS = ((0.2, 0.6), (0.2, 1), (0.4, 0.6), (0.4, 1), (0.8, 1))
SIZES = (50, 60, 70, 80, 90, 100)
LEVELS = (0.95, 0.99)
# For each pair, at n = 50 and n = 100.
PRINTED_TAU = ((216.45, 82.91), (104.13, 48.84), (60.01, 20.67), (39.54, 13.08), (15.84, 2.74))
# Of the 95% interval for β₁, at the first pair and n = 100.
PRINTED_LENGTH = 0.314
# Its Table 7, of the test of β₁ = 0: the statistic at the first pair by n, and the least and largest of all 30 cells.
PRINTED_STATISTICS = {50: 49.53, 100: 42.33}
PRINTED_STATISTIC_RANGE = (35.72, 516.80)

_QUICK = 500
_IN_EACH_CELL = 40
_LIMIT = summaries.lomax_note("β₀ and λ", "β₁")
_PAIR_CHOICE = {"Stress levels": [f"(S₁, S₂) = {pair}" for pair in PAIRS]}


def design(request: Request, pair: tuple[float, float], units: int, tau: float = 1.0) -> Study:
    values = (request["beta0"], request["beta1"], request["lambda"])
    return step_study(Stress("S", "log-linear", request["s0"]), pair, tau, values, units)


def study(request: Request, pair: tuple[float, float] = PAIRS[0]) -> Study:
    """The test that changes stress at τ*."""
    tau = float(f"{best_change(design(request, pair, SIZES[-1]))[0]:.5g}")
    setup = design(request, pair, SIZES[-1], tau)
    title = f"Hassan and Al-Ghamdi (2009), levels {pair}"
    return summaries.with_sizes(setup.replace(title=title, simulate=replace(setup.simulate, confidence=LEVELS)), SIZES)


def simulation(request: Request) -> Exhibit:
    setup = study(request, PAIRS[request.choice[0]])
    when = f"The stress changes at τ* = {setup.profiles[0].starts[1]:g}."
    errors = {
        "Mean": MEAN,
        "Median": MEDIAN,
        "Relative bias": figure("relative_bias"),
        kinds.mse("MSE"): MSE,
        "Relative error": figure("relative_error"),
        kinds.FITS: OVER,
    }
    meaning = (
        f"{when} Relative bias is |mean − true| / |true|, and relative error is √MSE / |true|. The estimate of λ has "
        "so long a tail that its mean and MSE do not settle: read its median."
    )

    def intervals(rows: Sequence[Row], level: int) -> Table:
        columns: dict[Any, summaries.Reader] = {
            f"Mean {part}": figure(part, level) for part in ("lower", "upper", "length")
        }
        columns |= {kinds.Coverage(): summaries.coverage(level), kinds.INTERVALS: summaries.intervals_over}
        return summaries.by_parameter(f"{percent(LEVELS[level], 2)} intervals", rows, columns, f"{when} {WALD}", _LIMIT)

    def tables(rows: Sequence[Row]) -> list[Table]:
        return [
            summaries.by_parameter("Bias and error", rows, errors, meaning, _LIMIT),
            *(intervals(rows, level) for level in range(len(LEVELS))),
            _rejections(rows, when),
            summaries.verdicts(rows, summaries.LOMAX_LIMIT, _LIMIT),
        ]

    return Exhibit(setup, tables, summaries.by_size(setup), NOTATION, _QUICK, tests_stress=True)


def _rejections(rows: Sequence[Row], when: str) -> Table:
    lines = [
        (row.setting["n"], *(row.stress_test[level].rate for level in LEVELS), row.stress_test[LEVELS[0]].over)
        for row in rows
    ]
    columns = ("n", *(kinds.share(f"Rejected at {percent(1 - level, 2)}") for level in LEVELS), "Tests")
    note = f"{when} This is how often the test rejects β₁ = 0: its power, or its size if the true β₁ is 0."
    return Table.of("Likelihood-ratio test", columns, lines, note)


def one_sample(request: Request) -> Exhibit:
    result = estimates.sample_fit(study(request, PAIRS[request.choice[0]]), request.seed)
    title, note = f"Estimates from {SIZES[-1]} units", estimates.sample_note(request.seed)
    table = estimates.estimates_table(title, result, NOTATION, note, levels=LEVELS)
    return Exhibit.of(result.study, table, estimates.ratio_tests([("β₁ = 0", result.stress_test)]))


def change_times(request: Request) -> Exhibit:
    lines: list[tuple[Cell, ...]] = []
    for pair in PAIRS:
        found = [best_change(design(request, pair, n)) for n in SIZES]
        lines.append((str(pair), *(tau for tau, _ in found), found[0][1]))
    table = Table.of(
        "The best change time",
        ("(S₁, S₂)", *(f"τ*, n = {n}" for n in SIZES), kinds.avar("n·AVar")),
        lines,
        f"Each τ* is a separate search for the least asymptotic variance of the log median at S₀ = {request['s0']:g}, "
        "from the expected information. Divide n·AVar by n for that variance.",
        finding="More units shrink the variance at every τ by the same factor, so τ* stays where it is.",
        digits=5,
    )
    return Exhibit.of(study(request), table)


def printed(request: Request) -> Exhibit:
    lines: list[tuple[Cell, ...]] = [
        (str(pair), *taus, *best_change(design(request, pair, SIZES[-1])))
        for pair, taus in zip(PAIRS, PRINTED_TAU, strict=True)
    ]
    columns = (
        "(S₁, S₂)",
        kinds.printed("Printed τ*, n = 50"),
        kinds.printed("Printed τ*, n = 100"),
        "Our τ*, any n",
        kinds.avar("Our n·AVar"),
    )
    se = math.sqrt(least_variances(design(request, PAIRS[0], SIZES[-1]))[1])
    note = (
        f"At {PAIRS[0]} and n = {SIZES[-1]}, the printed 95% interval for β₁ is {PRINTED_LENGTH} long. The least "
        f"standard error that any τ gives is {se:.2f}, which makes it {number(2 * normal_quantile(0.95) * se)} long."
    )
    finding = "The printed τ* falls as n grows; from the expected information it is the same for every n."
    table = Table.of("Printed and ours", columns, lines, note, finding=finding, digits=5)
    return replace(Exhibit.of(study(request), table), comparisons=(_higher_second_level(request), _table_7(request)))


def _higher_second_level(request: Request) -> Table:
    printed_taus, lines = dict(zip(PAIRS, PRINTED_TAU, strict=True)), []
    for first in (0.2, 0.4):
        pairs = (first, 0.6), (first, 1)
        before, after = ((*printed_taus[pair], best_change(design(request, pair, SIZES[-1]))[0]) for pair in pairs)
        lines.append((first, *(new / old for old, new in zip(before, after, strict=True))))
    ours = listing(number(line[-1], 2) for line in lines)
    return Table.of(
        "Its claim about S₂",
        ("S₁", "Printed, n = 50", "Printed, n = 100", "Ours, any n"),
        lines,
        "Each figure is τ* at S₂ = 1 divided by τ* at S₂ = 0.6. A second level that is further from the first needs "
        "fewer failures, so the change can wait.",
        finding=f"The paper concludes that τ* falls as S₂ rises. From S₂ = 0.6 to 1, ours is multiplied by {ours}.",
        digits=3,
    )


@lru_cache(maxsize=16)
def _table_7(request: Request) -> Table:
    studies, cutoff = {pair: study(request, pair) for pair in PAIRS}, normal_quantile(0.95) ** 2

    def statistics(pair: tuple[float, float], units: int, samples: int) -> Floats:
        setup = studies[pair].replace(profiles=[replace(studies[pair].profiles[0], units=units)])
        # Each cell has a stretch of the seed's samples to itself.
        first = (PAIRS.index(pair) * len(SIZES) + SIZES.index(units)) * _QUICK * 2
        found = run_chunk(Chunk(setup.replace_in("simulate", seed=request.seed), first, samples, math.inf)).stress_ratio
        return np.asarray(found[~np.isnan(found)])

    ours = {units: statistics(PAIRS[0], units, _QUICK) for units in PRINTED_STATISTICS}
    power = {units: float(np.mean(found > cutoff)) for units, found in ours.items()}
    everywhere = np.concatenate([statistics(pair, units, _IN_EACH_CELL) for pair in PAIRS for units in SIZES])
    least, largest = PRINTED_STATISTIC_RANGE
    return Table.of(
        f"Its Table 7: the test of β₁ = 0, at levels {PAIRS[0]}",
        ("n", kinds.printed("Printed statistic"), "Our median", "Our largest", kinds.share("Ours rejected"), "Samples"),
        [(n, PRINTED_STATISTICS[n], np.median(found), found.max(), power[n], len(found)) for n, found in ours.items()],
        f"The test rejects at 5% above {cutoff:.2f}. The paper rejects in all 30 cells, with statistics from "
        f"{least:.2f} to {largest:.2f}. Of {len(everywhere):,} more samples of ours over those cells, "
        f"{percent(float(np.mean(everywhere > cutoff)), 2)} reject, and the largest statistic is "
        f"{number(float(everywhere.max()))}. Ours change stress at τ*, with seed {request.seed}.",
        finding="The paper rejects β₁ = 0 in every cell. At these levels the test's power is "
        f"{listing(f'{percent(share, 2)} at n = {n}' for n, share in power.items())}.",
        digits=3,
    )


PAPER = Paper(
    number=2,
    label="Lomax",
    authors="Hassan and Al-Ghamdi (2009)",
    reference="Optimum step stress accelerated life testing for Lomax distribution. "
    "Journal of Applied Sciences Research 5, 2153–2164.",
    answer="There is one best time to raise the stress, however many units you test",
    question="When should the stress change, to estimate the median life in use as well as possible?",
    model="Lives are Lomax with shape λ, and stress goes from S₁ to S₂ at τ under cumulative exposure. Too early a "
    "change leaves few failures at S₁, and too late a change leaves few at S₂. The best, τ*, gives the log median at "
    "the use stress S₀ its least asymptotic variance.",
    formulas=(
        r"R(t) = (1 + t/\theta)^{-\lambda}, \qquad \log\theta = \beta_0 + \beta_1 S",
        r"\log t_p = \beta_0 + \beta_1 S_0 + \log\bigl((1 - p)^{-1/\lambda} - 1\bigr)",
    ),
    assumed="The paper gives no true values; its ratios of √MSE to relative error imply β₀ = 5, β₁ = 1 and λ = 2. "
    "We take S₀ = 0, τ = τ* and 1,000 replications, which it also leaves open.",
    differences=(
        "The paper plans with the information observed in one sample, which changes from sample to sample. The "
        "expected information is n times that of one unit, so its optimum cannot move with n.",
        "In its formula for a percentile, θ enters twice and the exponent has the opposite sign. Its model gives "
        "tₚ = θ((1 − p)^(−1/λ) − 1).",
        "Its likelihood-ratio statistics are far larger than samples of 50 to 100 units give at these values.",
    ),
    things_to_try=(
        "On the Change time tab, compare (0.2, 1) with (0.8, 1). How many more units does the narrow pair need?",
        "In the sidebar, make β₁ = 0. The likelihood-ratio table then shows the test's size in place of its power.",
        "Open it in the workbench, go to Plan, and double the units in the sidebar. The precision moves; τ* does not.",
    ),
    replications=1000,
    inputs=(
        Input("beta0", "β₀", 5, -5, 12, 0.5),
        Input("beta1", "β₁", 1, -8, 8, 0.5),
        Input("lambda", "λ", 2, 0.2, 20, 0.5),
        Input("s0", "S₀", 0, -2, 0.19, 0.1),
    ),
    study=study,
    views=(
        View("tables", "Tables", simulation, _PAIR_CHOICE),
        View("change", "Change time", change_times),
        View("sample", "One sample", one_sample, _PAIR_CHOICE, sampled=True),
        View(PRINTED, "Printed and ours", printed),
    ),
)
