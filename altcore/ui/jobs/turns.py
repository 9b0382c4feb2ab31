"""Pages take turns to run.

Python runs one thread at a time, and every change of thread has a cost. Ten pages that run together all finish late,
and later than the last of ten that run in turn.
"""

import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

# Most pages are done by then. A slower one goes on, but no longer alone.
_PATIENCE_SECONDS = 0.4


@dataclass(eq=False)
class _Run:
    session: str
    began: float = 0.0


class Turns:
    """First come, first served. No run waits for more than `patience` behind each of those before it."""

    def __init__(self, patience: float = _PATIENCE_SECONDS) -> None:
        self._patience = patience
        self._changed = threading.Condition()
        self._waiting: deque[_Run] = deque()
        self._latest: _Run | None = None  # to begin, unless it has ended
        self._thread = threading.local()

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    @contextmanager
    def taken(self, session: str) -> Iterator[None]:
        run = self._thread.run = _Run(session)
        try:
            self._begin(run, first=False)
            yield
        finally:
            self._thread.run = None
            self._end(run)

    @contextmanager
    def lent(self) -> Iterator[None]:
        """Let others run while this thread waits for something. It then goes on before those that have not begun."""
        if (run := getattr(self._thread, "run", None)) is not None:
            self._end(run)
        try:
            yield
        finally:
            if run is not None:
                self._begin(run, first=True)

    def pause(self, seconds: float) -> None:
        """Idle for this long, but only while no other run is waiting."""
        with self._changed:
            self._changed.wait_for(lambda: self._waiting, seconds)

    def _begin(self, run: _Run, *, first: bool) -> None:
        with self._changed:
            (self._waiting.appendleft if first else self._waiting.append)(run)
            self._changed.notify_all()
            try:
                while self._waiting[0] is not run or self._seconds_left(run) > 0:
                    self._changed.wait(self._seconds_left(run) if self._waiting[0] is run else None)
                run.began, self._latest = time.monotonic(), run
            finally:
                self._waiting.remove(run)
                self._changed.notify_all()

    def _end(self, run: _Run) -> None:
        with self._changed:
            if self._latest is run:
                self._latest = None
                self._changed.notify_all()

    def _seconds_left(self, run: _Run) -> float:
        # A session's earlier run has been told to stop, so it is not waited for.
        if self._latest is None or self._latest.session == run.session:
            return 0.0
        return self._latest.began + self._patience - time.monotonic()


PAGES = Turns()
