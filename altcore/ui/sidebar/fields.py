"""Widgets that show a value of the study and turn an entry into an edit of it.

The study is the only truth. A widget that disagrees with it (after an undo, a refused entry, or a change made on a
page) is replaced by a new one under the next key. Overwriting its state instead would let a slow browser send the old
value back as if the user had typed it.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from altcore.editing.knowledge import lost_knowledge
from altcore.editing.losses import lost_parts
from altcore.editing.values import check_values
from altcore.editing.workspace import Workspace
from altcore.errors import StudyError
from altcore.study import Study
from altcore.ui import state
from altcore.ui.problems import show_error

# Given the study and the entry, a Study that revises it or a whole new Workspace.
Edit: TypeAlias = Callable[[Study, Any], Study | Workspace]

_GENERATIONS = "sidebar-generations"
_LABELS = "sidebar-labels"
_REFUSAL = "sidebar-refusal"


def apply(name: str, edit: Edit, entry: Any) -> None:
    """`attempt`, as a widget's callback."""
    attempt(name, edit, entry)


def attempt(name: str, edit: Edit, entry: Any) -> bool:
    """Make the edit, or keep the study, note why not and return False. A field's name is `section.field`."""
    before = state.workspace()
    try:
        result = edit(before.study, entry)
        after = (before.revised(result) if isinstance(result, Study) else result).settled()
        if _usable(before.study):
            check_values(after.study)
    except StudyError as error:
        st.session_state[_REFUSAL] = (name.partition(".")[0], f"{error} Nothing was changed.")
        return False
    if name.partition(".")[0] != "knowledge" and after.identity == before.identity:
        lost = lost_knowledge(before.study, after.study), lost_parts(before.study, after.study)
        state.say(" ".join(filter(None, (state.take_message(), *lost))))
    state.commit(after)
    return True


def is_refused(*sections: str) -> bool:
    return st.session_state.get(_REFUSAL, ("",))[0] in sections


def show_refusal(*sections: str) -> None:
    if is_refused(*sections):
        with st.container(key="refusal"):
            show_error(st.session_state.pop(_REFUSAL)[1])


def number(
    name: str,
    label: str,
    value: float | None,
    edit: Edit,
    *,
    step: float | None = None,
    digits: int = 6,
    **options: Any,
) -> None:
    """A number box. With a `placeholder` it may be left empty. A `step` that is an int makes it whole.

    It shows `digits` significant digits, and keeps the rest.
    """
    whole = isinstance(step, int)
    shown = value if value is None else int(value) if whole else float(value)
    key = key_for(name, shown)
    optional = "placeholder" in options
    if optional and key not in st.session_state:
        # Only a box whose default is empty can be emptied.
        st.session_state[key] = shown
    st.number_input(
        label,
        value=None if optional else shown,
        step=step or step_for(shown),
        format="%d" if whole else f"%.{digits}g",
        key=key,
        on_change=on_entry(name, key, shown, edit),
        **options,
    )


def select(name: str, label: str, choices: Mapping[str, str], value: str | None, edit: Edit, **options: Any) -> None:
    key = key_for(name, value, tuple(choices.values()))
    index = None if value is None else list(choices).index(value)
    st.selectbox(label, choices, index, choices.__getitem__, key, on_change=on_entry(name, key, value, edit), **options)


def segments(name: str, label: str, choices: Mapping[str, str], value: str, edit: Edit, **options: Any) -> None:
    key = key_for(name, value)
    st.segmented_control(
        label,
        list(choices),
        default=value,
        required=True,
        format_func=choices.__getitem__,
        key=key,
        on_change=on_entry(name, key, value, edit),
        width="stretch",
        **options,
    )


def several(name: str, label: str, choices: list[str], value: list[str], edit: Edit, **options: Any) -> None:
    key = key_for(name, value, tuple(choices))
    st.multiselect(label, choices, value, key=key, on_change=on_entry(name, key, value, edit), **options)


def text(name: str, label: str, value: str, edit: Edit, **options: Any) -> None:
    key = key_for(name, value)
    st.text_input(label, value, key=key, on_change=on_entry(name, key, value, edit), **options)


def tick(name: str, label: str, value: bool, edit: Edit, **options: Any) -> None:
    key = key_for(name, value)
    st.checkbox(label, value, key=key, on_change=on_entry(name, key, value, edit), **options)


def toggle(name: str, label: str, value: bool, edit: Edit, **options: Any) -> None:
    key = key_for(name, value)
    st.toggle(label, value, key=key, on_change=on_entry(name, key, value, edit), **options)


def button(name: str, label: str, edit: Callable[[Study], Study | Workspace], **options: Any) -> None:
    st.button(label, key=name, on_click=submit, args=(name, edit), **options)


def submit(name: str, edit: Callable[[Study], Study | Workspace]) -> None:
    """A button's callback."""
    apply(name, lambda study, _: edit(study), None)


def rows(name: str) -> DeltaGenerator:
    """A container that sets its boxes in rows. One that is left over has its row to itself.

    assets/shell.css has the number to a row, by name. `st.columns` would take three containers a row, and the
    browser renders every container several times in each run.
    """
    return st.container(key=f"rows-{name}", horizontal=True, vertical_alignment="bottom", gap="xsmall")


def step_for(value: float | None, share: float = 0.1) -> float:
    """A power of ten that moves the value by between a third of `share` and three times it."""
    size = abs(value or 0.0) * share
    return float(10.0 ** round(math.log10(size))) if 1e-300 < size < math.inf else 0.1


def key_for(name: str, value: object, labels: tuple[str, ...] = ()) -> str:
    """The key of the field's widget, which changes whenever that widget does not hold the study's value.

    It changes with a select box's `labels` too, or the browser would go on showing the old one.
    """
    shown: dict[str, tuple[str, ...]] = st.session_state.setdefault(_LABELS, {})
    relabelled, shown[name] = shown.get(name) != labels, labels
    generations: dict[str, int] = st.session_state.setdefault(_GENERATIONS, {})
    key = f"{name}#{generations.get(name)}"
    if relabelled or key not in st.session_state or not _same(st.session_state[key], value):
        generations[name] = generations.get(name, 0) + 1
    return f"{name}#{generations[name]}"


def on_entry(name: str, key: str, held: object, edit: Edit) -> Callable[[], None]:
    """The callback of a widget that is drawn holding this value.

    A browser that has yet to drop a replaced widget goes on sending its value. Streamlit has forgotten that value by
    then, and reports a change that nobody made.
    """

    def changed() -> None:
        nonlocal held
        if not _same(entry := st.session_state[key], held):
            held = entry
            apply(name, edit, entry)

    return changed


def _same(held: object, value: object) -> bool:
    if isinstance(held, float) and isinstance(value, float):
        return math.isclose(held, value, rel_tol=1e-11)
    return held == value


def _usable(study: Study) -> bool:
    """A study can arrive with values that are no use. The user must be able to mend them one at a time."""
    try:
        check_values(study)
    except StudyError:
        return False
    return True
