"""What the reader warns of, with the one click that mends it: fit the modes apart, or make a column a group."""

from collections.abc import Callable

import streamlit as st

from altcore import safe_text
from altcore.editing.modes import can_part, with_modes_apart
from altcore.errors import StudyError
from altcore.inference.modes.split import modes_in
from altcore.model.groups import MAX_GROUPS, Group
from altcore.study import Study
from altcore.ui import state
from altcore.ui.sidebar import fields


def show_warnings(study: Study) -> None:
    for warning in study.table_warnings:
        st.warning(safe_text.markdown(warning), icon=":material/warning:")


def offers(study: Study) -> None:
    """The buttons, for a horizontal container. `study` is the session's."""
    if can_part(study):
        label = f"Fit the {len(modes_in(study.require_data()))} failure modes apart"
        fields.button("labels.modes", label, with_modes_apart, type="primary", icon=":material/call_split:")
    group_buttons(study, _adopt_group)
    fields.show_refusal("labels")


def group_buttons(study: Study, make: Callable[[str], None]) -> None:
    """One for each column of labels along which life differs. `make` is given its heading."""
    data, taken = study.data, {group.name for group in study.groups}
    if data is None or len(taken) == MAX_GROUPS:
        return
    for index, heading in enumerate(data.differs_along):
        if heading in data.labels and heading not in taken:
            label = safe_text.markdown(f"Make {heading} a group")
            st.button(label, f"make-group-{index}", type="primary", on_click=make, args=(heading,))


def _adopt_group(heading: str) -> None:
    study = state.current()
    data = study.require_data()
    group = Group(heading, data.labels[heading][0])
    try:
        changed = study.replace(groups=(*study.groups, group), values={})
        message = f"The column {heading} is now a group, and the answers are for {group.use}."
        state.adopt(changed, fresh=True, message=message)
    except StudyError as error:
        state.say(f"{error} Nothing was changed.")
