"""After a change of value, a quick page is sent before the sidebar's boxes.

The browser takes messages in order and renders after every few. The boxes' forty or so, which then change little,
would hold up the chart that the user is watching.
"""

import time
from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from altcore.editing.levels import scheme_of
from altcore.editing.workspace import Workspace
from altcore.ui import state
from altcore.ui.jobs import turns

# None of these pages may call `st.stop`, which would leave the boxes out.
_ROUTES = ("model", "fit", "likelihood", "plan", "simulate")
# Behind a slower page the boxes would fade as out of date (assets/shell.css).
QUICK_SECONDS = 0.5
# In which the browser draws the chart. With no pause, the boxes still get there first.
PAUSE_SECONDS = 0.06
_KEY = "last-drawn"


class _Drawn(NamedTuple):
    route: str
    workspace: Workspace
    page_seconds: float


def draw(route: str, boxes: Callable[[], None], page: Callable[[], None]) -> None:
    """Draw both: the boxes first, unless they can wait."""
    # A run that is cut short leaves no record, so the next begins with the boxes.
    last: _Drawn | None = st.session_state.pop(_KEY, None)
    waiting = last is not None and _can_wait(last, route)
    if not waiting:
        boxes()
    began = time.monotonic()
    try:
        page()
    except Exception:
        if waiting:
            boxes()
        raise
    drawn = _Drawn(route, state.workspace(), time.monotonic() - began)
    if waiting:
        turns.PAGES.pause(PAUSE_SECONDS)
        boxes()
    st.session_state[_KEY] = drawn


def _can_wait(last: _Drawn, route: str) -> bool:
    """Whether the study has changed, but the boxes on the screen are still the right ones for it."""
    if route not in _ROUTES or last.route != route or last.page_seconds > QUICK_SECONDS:
        return False
    return last.workspace is not state.workspace() and _layout(last.workspace) == _layout(state.workspace())


def _layout(space: Workspace) -> object:
    study = space.study
    steps, modes = [len(profile.starts) for profile in study.profiles], [mode.name for mode in study.modes]
    return space.identity, scheme_of(study), list(study.use), study.parameters, steps, modes
