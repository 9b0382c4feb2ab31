"""The one sidebar: it shows the session's study, and turns each entry into an edit of it."""

import streamlit as st

from altcore import safe_text
from altcore.ui import state
from altcore.ui.sidebar import fields, headings, model, modes, more, parameters, period, source, stress_plan, use


def show_source() -> None:
    with fields.rows("source"):
        source.show()


def show() -> None:
    """The study's boxes, which go under `show_source`."""
    study = state.current()
    # Each part has a container, so that a message in one does not move the widgets of the next.
    with fields.rows("scheme"):
        headings.heading("The test", model.SCHEME_HELP)
        model.scheme(study)
    with st.container(key="study-test", gap="xsmall"):
        stress_plan.show(study)
        period.show(study)
    with fields.rows("use"):
        headings.heading("Use")
        use.show(study)
    if study.modes:
        modes.show(study)
    else:
        with fields.rows("values"):
            headings.values()
            model.show(study)
            parameters.show(study)
    more.show(study)


def stand_in(title: str, text: str) -> None:
    """In place of the study, while the page is making another."""
    headings.heading(title)
    st.caption(f"{text} Cancel returns to the study that you had.")


def show_message() -> None:
    """What the last change had to say."""
    if message := state.take_message():
        st.toast(safe_text.markdown(message), icon=":material/check:")
