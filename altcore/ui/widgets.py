"""The pieces that every page is made of. Text given to them is plain: they escape it."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from altcore import safe_text
from altcore.ui.chart import draw
from altcore.ui.problems import explained

Choice = TypeVar("Choice")

SNIPPET_KEY = "python-snippet"


def headline(answer: str, detail: str = "", *, help: str | None = None) -> DeltaGenerator:
    """The page's answer, as one sentence in large type, with a quieter line under it. `help` is Markdown.

    Returns their container, for a line that is known only later.
    """
    place = st.container(gap="xxsmall")
    with place:
        st.subheader(safe_text.markdown(answer.removesuffix(".")), anchor=False, help=help)
        if detail:
            st.caption(safe_text.markdown(detail))
    return place


def caption(text: str) -> None:
    st.caption(safe_text.markdown(text))


def chart(figure: go.Figure, name: str, *, description: str | None = None) -> None:
    """Draw a figure, with buttons that save it as SVG or PNG.

    `name` is the saved file's, and unique on the page. `description` is for screen readers.
    """
    draw(figure, file_stem(name), description or name)


def select(label: str, choices: Mapping[Choice, str], key: str, default: int = 0, **options: Any) -> Choice:
    """A select box over values and their distinct labels. The choice outlives a page change."""
    # The labels are the options, because the browser keeps showing an option's old label when only that changes.
    by_label = {text: choice for choice, text in choices.items()}
    memory = f"{key}-last"
    last: Any = st.session_state.get(memory)
    if st.session_state.get(key) not in by_label:
        st.session_state[key] = choices.get(last, list(by_label)[default])
    chosen = by_label[st.selectbox(label, by_label, key=key, persist_state="session", **options)]
    st.session_state[memory] = chosen
    return chosen


def lazy_tabs(views: Mapping[str, Callable[[], object]], key: str) -> None:
    """Tabs, by label, of which only the one in view runs. A StudyError in it is shown inside the tab.

    The choice outlives a page change. In a test, set `session_state[key]` to a label to open that tab.
    """
    labels, memory = list(views), f"{key}-last"
    last = st.session_state.get(key, st.session_state.get(memory))
    if last in labels and key not in st.session_state:
        st.session_state[key] = last
    for label, tab in zip(labels, st.tabs(labels, key=key, on_change="rerun"), strict=True):
        if tab.open:
            st.session_state[memory] = label
            with tab, explained():
                views[label]()


def open_on_first(labels: Sequence[str], key: str) -> None:
    """Call before `lazy_tabs`. The tab last used is remembered, but a study with another first tab opens on that."""
    if st.session_state.get(f"{key}-first", labels[0]) != labels[0]:
        st.session_state[key] = labels[0]
    st.session_state[f"{key}-first"] = labels[0]


def python_snippet(lines: Sequence[str]) -> None:
    """Fold away the Python that reproduces the page. `lines` follow the loading of `study`.

    Put a user's text into them only through `repr`.
    """
    folder = st.expander("This page in Python", icon=":material/code:", key=SNIPPET_KEY, on_change="rerun")
    if not folder.open:
        return
    with folder:
        st.caption("Save the study from the sidebar as study.toml, then run:")
        st.code("\n".join(["import altcore", "", 'study = altcore.load_study("study.toml")', *lines]), "python")


def file_stem(name: str) -> str:
    """A name that is safe for a file, a widget key and an HTML attribute."""
    return re.sub(r"[^\w]+", "-", name.lower()).strip("-")[:80] or "untitled"
