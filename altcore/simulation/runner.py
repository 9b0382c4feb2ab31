"""Run the replications of one or many settings, here or on an executor."""

import math
import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future
from contextlib import closing
from itertools import islice

from altcore.errors import StudyError
from altcore.settings import overrides
from altcore.simulation.chunks import Chunk, Replications, chunk_size, run_chunk
from altcore.simulation.grid import Setting, settings_of
from altcore.simulation.measures import Measure
from altcore.simulation.modes import ModesSimulation, simulate_modes
from altcore.simulation.results import Row, SimulationResult
from altcore.simulation.summaries import Summariser
from altcore.study import Study

# With this share of the Wald intervals missing, profile coverage is measured unasked.
MANY_MISSING = 0.05


class Simulation:
    """Settings to replicate, each as often and with the seed and levels that its own study says.

    `measures` are further functions of the parameters to summarise, with intervals on their own scale. They are
    evaluated in this process, so they need not be picklable. With `profile_unasked=False`, profile coverage is
    measured only where a study asks for it. `tests_stress=False` spares the second fit, for the test of stress,
    and `asymptotic=False` the expected information, for the asymptotic variances.
    """

    def __init__(
        self,
        settings: Iterable[Setting],
        measures: Mapping[str, Measure] | None = None,
        *,
        profile_unasked: bool = True,
        tests_stress: bool = True,
        asymptotic: bool = True,
    ) -> None:
        self.settings, self._measures, self._unasked = tuple(settings), measures or {}, profile_unasked
        self.total = sum(setting.study.simulate.replications for setting in self.settings)
        self.done, self._tests_stress, self._asymptotic = 0, tests_stress, asymptotic
        self._finished: list[Row] = []
        self._current: Summariser | None = None
        self._lock = threading.Lock()

    def run(self, executor: Executor | None = None) -> tuple[Row, ...]:
        deque(self.steps(executor), maxlen=0)
        return self.rows()

    def rows(self) -> tuple[Row, ...]:
        """The finished rows, and what there is of the next. Another thread may ask while the run goes on."""
        with self._lock:
            return (*self._finished, *([self._row(self._current)] if self._current else []))

    def steps(self, executor: Executor | None = None, workers: int | None = None) -> Generator[int, None, None]:
        """Work through the chunks, once, and yield the replications done after each. Close it to stop.

        The executor is given two chunks at a time for each of its `workers`: by default, this machine's processors.
        """
        ahead = 2 * (workers or os.cpu_count() or 1)
        chunks = (chunk for setting in self.settings for chunk in self._chunks(setting.study))
        with closing(_in_order(chunks, executor, ahead)) as results:
            for setting in self.settings:
                summariser, skipped = Summariser(setting, self._measures, asymptotic=self._asymptotic), []
                # The shorter comes first, so that zip takes no result of the next setting.
                for chunk, found in zip(self._chunks(setting.study), results, strict=False):
                    with self._lock:
                        summariser.add(found)
                        self._current, self.done = summariser, self.done + chunk.replications
                    if found.truth_ratio is None:
                        skipped.append(chunk._replace(profile_from=0.0))
                    yield self.done
                if self._wants_profile(summariser):
                    with closing(_in_order(iter(skipped), executor, ahead)) as again:
                        for found in again:
                            with self._lock:
                                summariser.add_profile(found)
                            yield self.done
                with self._lock:
                    self._finished.append(self._row(summariser))
                    self._current = None

    def _chunks(self, study: Study) -> Iterator[Chunk]:
        size, total = chunk_size(study.planned_model()), study.simulate.replications
        # A chunk errs on the side of measuring, as one that did not may have to run again.
        unasked = MANY_MISSING * (1 if total <= size else 0.8) if self._unasked else math.inf
        for first in range(0, total, size):
            profile_from = 0.0 if study.simulate.profile else unasked
            yield Chunk(study, first, min(size, total - first), profile_from, self._tests_stress)

    def _wants_profile(self, summariser: Summariser) -> bool:
        return summariser.study.simulate.profile or (self._unasked and summariser.without_wald >= MANY_MISSING)

    def _row(self, summariser: Summariser) -> Row:
        return summariser.row(with_profile=self._wants_profile(summariser))


def simulate(
    study: Study,
    *,
    replications: int | None = None,
    seed: int | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> SimulationResult | ModesSimulation:
    """Draw the study's test many times from its true values, fit every sample, and summarise the fits.

    Args:
        study: A study with `values`, and with units on its profiles or in its data.
        replications, seed: In place of those in the study's `SimulationSettings`.
        executor: A `concurrent.futures` executor to run on. The result is the same on any, or none.
        workers: How many the executor has, if more than this machine's processors.
        progress: Called with the replications done and their total.

    Returns:
        A `SimulationResult`; for a study with failure modes, one for the product with each mode in `modes`.

    Example:
        >>> result = altcore.simulate(altcore.load_example("light_bulbs"), replications=200, seed=1)
        >>> result.counts["converged"], result.log_life.coverage
        (200, 0.985)
    """
    study = study.replace_in("simulate", **overrides(replications=replications, seed=seed))
    if study.modes:
        return simulate_modes(study, executor, progress)
    grid = settings_of(study)
    first = _as_given(study, grid)
    extra = () if any(first is setting for setting in grid) else (first,)
    simulation = Simulation((*grid, *extra))
    with closing(simulation.steps(executor, workers)) as steps:
        for done in steps:
            if progress:
                progress(done, simulation.total)
    rows = simulation.rows()
    return SimulationResult(rows[simulation.settings.index(first)], rows[: len(grid)] if study.simulate.grid else ())


def _as_given(study: Study, grid: tuple[Setting, ...]) -> Setting:
    """The study's own setting, from among the grid's if it is there; the first row if only the grid completes it."""
    try:
        given = Setting(study)
    except StudyError:
        return grid[0]
    return next((setting for setting in grid if setting.study == given.study), given)


def _in_order(chunks: Iterator[Chunk], executor: Executor | None, ahead: int) -> Generator[Replications, None, None]:
    """The chunks' results in their own order, so that sums round alike on any number of workers."""
    if executor is None:
        yield from map(run_chunk, chunks)
        return
    pending: deque[Future[Replications]] = deque()
    try:
        while True:
            pending.extend(executor.submit(run_chunk, chunk) for chunk in islice(chunks, ahead - len(pending)))
            if not pending:
                return
            yield pending[0].result()
            pending.popleft()
    finally:
        for future in pending:
            future.cancel()
