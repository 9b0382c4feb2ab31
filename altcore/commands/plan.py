"""`altcore plan`."""

import argparse
from pathlib import Path

import altcore
from altcore.commands import Subparsers, add_command, save, show
from altcore.commands.fit import one_mode
from altcore.errors import require
from altcore.settings import CRITERIA, PLAN_VARIABLES


def register(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers, "plan", "Judge a study's test at its planning values, and recommend a better one.", run
    )
    parser.add_argument("--vary", choices=PLAN_VARIABLES, help="what to optimise, in place of plan.vary")
    parser.add_argument("--criterion", choices=CRITERIA, help="what to make small, in place of plan.criterion")
    parser.add_argument("--precision", type=float, metavar="FACTOR", help="count the units for this precision")
    parser.add_argument("--mode", metavar="NAME", help="the failure mode to plan for, in a study that has several")
    parser.add_argument("--report", type=Path, metavar="FILE.html", help="also save the plan as one HTML page")


def run(arguments: argparse.Namespace) -> None:
    from altcore.report.contents import text
    from altcore.report.document import as_text

    named = arguments.report is None or arguments.report.suffix.lower() in (".html", ".htm")
    require(named, f"--report needs a name that ends in .html, not {arguments.report}.")
    whole = altcore.load_study(arguments.study)
    study = whole if arguments.mode is None else one_mode(whole, arguments.mode)
    result = altcore.plan(study, vary=arguments.vary, criterion=arguments.criterion, precision=arguments.precision)
    caveats = [] if arguments.mode is None else _other_modes(whole, arguments.mode, result)
    if arguments.report is not None:
        from altcore.report.plan_report import report

        save(arguments.report, report(result, caveats))
    show(
        arguments,
        lambda: result.to_dict() | ({"caveats": caveats} if caveats else {}),
        lambda: "\n\n".join(filter(None, [as_text(caveats), text(result, full=True)])),
    )


def _other_modes(whole: "altcore.Study", mode: str, result: "altcore.Plan") -> list[str]:
    """What a plan for one mode leaves out, and how it fares when every mode acts."""
    from altcore.advice import every_mode
    from altcore.editing.terms import with_test_of
    from altcore.inference.modes.split import has_values
    from altcore.report.plan_advice import shown

    design, said = shown(result), [every_mode.caveat(mode)]
    if not has_values(whole):
        return [*said, "Give every mode its values, and the plan is also tried with all of them acting."]
    if design.asymptotic.estimable:
        said.append(every_mode.checked(with_test_of(whole, design.study), mode, design.outlook.failures).text)
    return said
