"""`altcore compare`."""

import argparse

from altcore.commands import Subparsers, add_command, progress_bar, show
from altcore.commands.fit import add_data_options


def register(subparsers: Subparsers) -> None:
    summary = "Fit every distribution under both damage rules, and rank them."
    add_data_options(add_command(subparsers, "compare", summary, run))


def run(arguments: argparse.Namespace) -> None:

    from altcore import compare, load_study
    from altcore.report.text import comparison_text

    study = load_study(arguments.study, data=arguments.data)
    with progress_bar("distributions") as progress:
        result = compare(study, confidence=arguments.confidence, progress=progress)
    show(arguments, result, lambda: comparison_text(result))
