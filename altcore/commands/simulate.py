"""`altcore simulate`."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from altcore.commands import Subparsers, add_command, progress_bar, save, show
from altcore.errors import require

if TYPE_CHECKING:
    from concurrent.futures import Executor

_MOST_WORKERS = 61  # what Windows allows a pool


def register(subparsers: Subparsers) -> None:
    parser = add_command(subparsers, "simulate", "Run a study's test many times, and summarise the fits.", run)
    parser.add_argument("--replications", type=int, metavar="N", help="for each row, in place of the study's")
    parser.add_argument("--seed", type=int, metavar="N", help="in place of the study's")
    parser.add_argument("--profile", action="store_true", help="also measure the coverage of profile intervals")
    parser.add_argument("--csv", type=Path, metavar="FILE", help="also save every figure as CSV")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="run on this many processes")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on a Dask cluster (needs the dask extra)")


def run(arguments: argparse.Namespace) -> None:

    from altcore import load_study, simulate
    from altcore.simulation.export import as_csv
    from altcore.simulation.report import text_report

    study = load_study(arguments.study)
    given = {key: value for key in ("replications", "seed") if (value := getattr(arguments, key)) is not None}
    settings = replace(study.simulate, **given, profile=study.simulate.profile or arguments.profile)
    study = study.replace(simulate=settings)
    with _executor(arguments) as (executor, workers), progress_bar("fits") as progress:
        result = simulate(study, executor=executor, workers=workers, progress=progress)
    show(arguments, result, lambda: text_report(study, result))
    if arguments.csv:
        save(arguments.csv, as_csv(study, result.rows), "utf-8-sig")


@contextmanager
def _executor(arguments: argparse.Namespace) -> "Iterator[tuple[Executor | None, int]]":
    from altcore.simulation.executors import dask_cluster, process_pool

    workers = 1 if arguments.workers is None else arguments.workers
    require(1 <= workers <= _MOST_WORKERS, f"--workers must be from 1 to {_MOST_WORKERS}, not {workers}.")
    if arguments.scheduler is not None:
        with dask_cluster(arguments.scheduler) as cluster:
            yield cluster
    elif workers > 1:
        with process_pool(workers) as pool:
            yield pool, workers
    else:
        yield None, 1
