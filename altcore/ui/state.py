"""The session's one study. Pages read it with `current` and change it with `adopt`; the sidebar only shows it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import streamlit as st

from altcore import safe_text
from altcore.editing.geometric import level_spacing, named_as_geometric
from altcore.editing.provenance import on_arrival, without_placeholders
from altcore.editing.terms import with_test_of
from altcore.editing.values import life_grows_with, with_complete_values
from altcore.editing.workspace import Workspace
from altcore.files import examples
from altcore.files.study_file import load_study
from altcore.formatting import life_name, listing
from altcore.study import Study

KEY = "workspace"
_HISTORY = "workspace-history"
_FIRST = "workspace-first"
_MESSAGE = "workspace-message"
_FOCUS: ContextVar[Study | None] = ContextVar("focus", default=None)
_UNDO_STEPS = 20


def current() -> Study:
    """The session's study. Its `values` are always complete; its `data` may be None."""
    focus = _FOCUS.get()
    return workspace().study if focus is None else focus


@contextmanager
def focused(study: Study) -> Iterator[None]:
    """While a page that takes one failure mode or one level of a group is drawn, `current` is that part's study."""
    token = _FOCUS.set(study)
    try:
        yield
    finally:
        _FOCUS.reset(token)


def adopt(study: Study, *, fresh: bool = False, message: str = "") -> None:
    """Make `study` the session's study, filling in any missing values.

    Call it in a widget's callback, or follow it with `st.rerun()` or `st.switch_page()`: the sidebar may have been
    drawn already. If it raises StudyError, nothing has changed. `message` is plain text for a toast.

    By default `study` is an edit of the current one ("use these estimates", "adopt this plan"). The current data then
    stay, even if `study.data` is None, unless its test is no longer theirs: then they are set aside, and the sidebar
    offers them back.

    With `fresh=True` it replaces everything, and its data are taken to belong to its test. That is for an upload, a
    link, a paper's setting, or a user's own account of how the data were taken. A study with other data than the
    current ones is always fresh.
    """
    whole = workspace().study
    if not fresh and ((whole.modes and not study.modes) or (whole.groups and not study.groups)):
        study = with_test_of(whole, study)
    holder = workspace().with_data if not fresh else None
    if fresh or (study.data is not None and (holder is None or study.data != holder.data)):
        commit(opened(study))
    else:
        commit(workspace().with_values_from(with_complete_values(study)).settled())
    say(message)


def example_name() -> str | None:
    """The bundled example whose data the current study holds, if any."""
    return examples.example_with(current().data)


def set_aside() -> Study | None:
    """The real data with their own test, while the current study has none because its test is not theirs."""
    return workspace().set_aside


def placeholder_names() -> list[str]:
    """The values that neither a fit nor the user gave, as the sidebar labels them."""
    space = workspace()
    # Failure modes have their own values.
    study, marked = space.study, frozenset() if space.study.modes else space.provenance.placeholders
    life = f"{life_name(study.probability, short=True)} in use"
    return [life if r.role == "intercept" else r.label for r in study.predictor.free if r.name in marked]


def values_note() -> str:
    """A caution for pages that take the values as true, if any of them is a placeholder."""
    names = placeholder_names()
    if not names:
        return ""
    which = "The sidebar's values are placeholders"
    if len(names) < len(current().predictor.records):
        which = f"The sidebar has only a placeholder for {listing(f'“{name}”' for name in names)}"
    return f"{which}, so nothing here is a finding about your product."


def values_advice() -> str:
    """Why there are placeholders, and what to do about them."""
    data, why = current().data, ""
    if data is not None and workspace().provenance.source == "fitted":
        why = "The data give no estimates under this model: the Fit page says why. "
        why = why if data.failures else f"None of the {data.units:,} units failed, so there are no estimates. "
        why += "The Demonstrate page says what they have shown. " * (not data.failures)
    return f"{why}Type your own guesses in the sidebar's empty boxes."


def data_name() -> str:
    """The data to which the values are fitted, as part of a sentence."""
    space = workspace()
    whose = "the example's data" if space.origin else "your data"
    return whose + ", which are set aside" * (space.set_aside is not None)


def to_take_away() -> Study:
    """The study as it is saved or shared: a placeholder must not come back as a value that somebody gave."""
    study = without_placeholders(current(), workspace().provenance)
    return study.replace(values={}) if study.modes else study


def slowing_note() -> str:
    """A caution for pages that take the values as true, if the test's stress then lengthens life."""
    names = life_grows_with(current())
    return (
        f"At these values, life is longer at the test's {listing(names)} than in use."
        if names and not placeholder_names()
        else ""
    )


def geometric_step(stress: str) -> float | None:
    """None, unless the user chose the geometric process for this stress.

    Then it is the stress from one level to the next (1 where the stress is the level number k), and the ratio of
    lives is λ = exp(−slope × step).
    """
    space = workspace()
    chosen = any(s.name == stress and s.relation == "log-linear" for s in space.study.stresses)
    return level_spacing(space.study, stress) if chosen and stress in space.geometric else None


def opened(study: Study) -> Workspace:
    """A workspace for a study that owes nothing to the one before."""
    geometric = frozenset(stress.name for stress in study.stresses if named_as_geometric(stress))
    complete, provenance = on_arrival(study)
    return Workspace(complete, origin=examples.example_with(study.data), geometric=geometric, provenance=provenance)


def workspace() -> Workspace:
    if KEY not in st.session_state:
        st.session_state[KEY] = st.session_state[_FIRST] = opened(_first_study())
    space: Workspace = st.session_state[KEY]
    return space


def untouched() -> bool:
    """Whether the session still has the study that it was given, as it was given."""
    return workspace() is st.session_state.get(_FIRST)


def is_users_work() -> bool:
    """False for the first study and for an example, until they are changed."""
    space = workspace()
    return not untouched() and (space.origin is None or space.study != examples.load_example(space.origin))


def name_of(space: Workspace) -> str:
    """One line of plain text, for a list of studies."""
    data = space.with_data.data if space.with_data else None
    return safe_text.one_line(space.study.title or (data.source if data else ""))[:80] or "Untitled"


def commit(space: Workspace) -> None:
    """Move to a workspace, and remember the one before."""
    before = st.session_state.get(KEY)
    if before is not None and before != space:
        st.session_state[_HISTORY] = (*st.session_state.get(_HISTORY, ()), before)[-_UNDO_STEPS:]
    st.session_state[KEY] = space


def can_undo() -> bool:
    return bool(st.session_state.get(_HISTORY))


def undo() -> None:
    if can_undo():
        *earlier, st.session_state[KEY] = st.session_state[_HISTORY]
        st.session_state[_HISTORY] = tuple(earlier)


def say(message: str) -> None:
    """Leave plain text for a toast."""
    st.session_state[_MESSAGE] = message


def take_message() -> str:
    """What the last change had to say, once."""
    return str(st.session_state.pop(_MESSAGE, ""))


def _first_study() -> Study:
    """The study that `altcore dashboard` was started with, or else the default example."""
    path = os.environ.get("ALTCORE_STUDY")
    return load_study(path) if path else examples.load_example(examples.DEFAULT)
