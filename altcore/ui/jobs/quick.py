"""Work of a second or two, which a page waits for. Pages share one core, so in a crowd it goes to other processes."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor
from typing import Any, TypeVar

import streamlit as st

from altcore.simulation.executors import process_pool
from altcore.ui.jobs import turns
from altcore.ui.jobs.tasks import queue, session_id

T = TypeVar("T")

# Fewer sessions than this, within this time, seldom wait for each other, and are spared the workers' memory.
_CROWD = 4
_RECENT_SECONDS = 30.0


class QuickWork:
    """Its pool is apart from that of the long jobs and has the higher priority, so that no page waits behind one."""

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._seen: dict[str, float] = {}
        self._pool: Executor | None = None
        self._lock = threading.Lock()

    def run(self, session: str, function: Callable[..., T], *arguments: Any) -> T:
        if (pool := self._pool_for(session)) is not None:
            try:
                with turns.PAGES.lent():
                    return pool.submit(function, *arguments).result()
            except BrokenExecutor:
                with self._lock:
                    self._pool = None if self._pool is pool else self._pool
        return function(*arguments)

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown()

    def crowded(self, session: str) -> bool:
        """Counting this session, which is about to ask for work."""
        now = time.monotonic()
        with self._lock:
            self._seen = {each: at for each, at in self._seen.items() if now - at < _RECENT_SECONDS} | {session: now}
            return len(self._seen) >= _CROWD

    def _pool_for(self, session: str) -> Executor | None:
        if not self.crowded(session):
            return None
        with self._lock:
            self._pool = self._pool or process_pool(self._workers)
            return self._pool


@st.cache_resource(show_spinner=False)
def _shared() -> QuickWork:
    return QuickWork(queue().workers)


def crowded() -> bool:
    """Whether each call of `quickly` would queue for a worker."""
    return _shared().crowded(session_id())


def quickly(function: Callable[..., T], *arguments: Any) -> T:
    """The function's result. It, its arguments and its result must pickle, and it must not import Streamlit."""
    return _shared().run(session_id(), function, *arguments)
