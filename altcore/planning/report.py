"""A plan as tables, and as text for a terminal."""

from collections.abc import Iterator

from altcore.formatting import heading, number, percent
from altcore.planning import advice
from altcore.planning.outlook import Outlook
from altcore.planning.results import Design, Plan
from altcore.study import Study
from altcore.text_table import text_table

Table = tuple[list[str], list[list[str | float | None]]]


def named_designs(plan: Plan) -> dict[str, Design]:
    designs = {
        "Present plan": plan.given,
        "Optimum": plan.optimum,
        f"At least {percent(plan.study.plan.least_share)} in each step": plan.constrained,
        "Compound linear": plan.compound,
    }
    return {name: design for name, design in designs.items() if design is not None}


def steps_table(study: Study, outlook: Outlook) -> Table:
    header = ["Profile", "Stress", heading("From", study.time_unit), heading("To", study.time_unit)]
    header += ["Expected failures", "Chance of none"]
    rows: list[list[str | float | None]] = [
        [step.profile, step.stress, step.start, step.end, round(step.failures, 3), round(step.chance_of_none, 6)]
        for step in outlook.steps
    ]
    return header, rows


def profiles_table(study: Study, outlook: Outlook) -> Table:
    header = ["Profile", "Units", "Expected failures", "Expected survivors"]
    header += [heading("Expected length", study.time_unit), heading("Median length", study.time_unit)]
    rows: list[list[str | float | None]] = [
        [own.name, own.units, round(own.failures, 3), round(own.survivors, 3), own.length, own.median_length]
        for own in outlook.profiles
    ]
    return header, rows


def plan_report(plan: Plan) -> str:
    return "\n\n".join(filter(None, _paragraphs(plan)))


def _paragraphs(plan: Plan) -> Iterator[str]:
    study, designs = plan.study, named_designs(plan)
    yield study.title
    yield "\n".join(filter(None, [advice.headline(plan), advice.detail(plan), plan.message]))
    yield f"Target: {study.target_name}, {number(plan.given.asymptotic.life)} {study.time_unit}".rstrip() + "."
    header = ["Plan", "n·AVar", "95% factor", "Efficiency", "Trace", "Determinant"]
    header += [f"Units for a factor of {study.plan.precision:g}"] if study.plan.precision else []
    rows = (
        [name, own.n_avar, known.precision(), own.efficiency, known.trace, known.determinant, own.units_needed]
        for name, own in designs.items()
        for known in [own.asymptotic]
    )
    yield text_table(header, (row[: len(header)] for row in rows))
    for name, design in designs.items():
        yield f"{name}\n{text_table(*steps_table(study, design.outlook))}"
        yield text_table(*profiles_table(study, design.outlook))
        yield "\n".join(f"Note: {caution}" for caution in advice.cautions(design))
