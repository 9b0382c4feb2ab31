"""The script that Streamlit runs for every page: navigation, the kept study, the sidebar and the page itself."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from altcore.paths import ASSETS
from altcore.ui import links, navigation, page_first, sharing, sidebar, state
from altcore.ui.data import uploads
from altcore.ui.hosting import access
from altcore.ui.jobs import turns
from altcore.ui.jobs.tasks import session_id
from altcore.ui.keeping import browser
from altcore.ui.modes import pages as mode_pages
from altcore.ui.papers import setting
from altcore.ui.problems import explained
from altcore.ui.start import guesses, new_test, starts


def _run() -> None:
    pages = navigation.pages()
    access.gate(pages)
    page = st.navigation(pages, position="top")
    route = page.url_path or "model"
    st.set_page_config(
        f"{page.title} · ALT Workbench", str(ASSETS / "icon.svg"), layout="wide", initial_sidebar_state=360
    )
    st.html(ASSETS / "shell.css")
    starts.follow()
    keeper = st.container(key="keeping")
    if browser.resuming():
        browser.wait(keeper)
        st.stop()
    if route != "plan":
        new_test.end()
    importing = route == "data" and uploads.pending() is not None
    of_study = route != "papers" and not importing and not new_test.is_open()

    # One container, so that a notice does not move the page's elements, which would redraw its chart.
    with st.container(key="notices"):
        links.restore()
        browser.keep(keeper, unfinished=uploads.pending() is not None)
        on_example = route == "model" and state.workspace().origin is not None
        if on_example or (state.untouched() and of_study):
            starts.row(with_starts=route == "model")

    with st.sidebar, explained():
        if route == "papers":
            setting.sidebar()
        elif importing:
            sidebar.stand_in("Bringing in a table", "Its test and its model appear here once you use it.")
        elif new_test.is_open():
            sidebar.stand_in("A new test", "Its levels and your guesses appear here once it is planned.")
        else:
            # Never later than the page: Save and Share must have the study as it is now.
            sharing.sidebar_controls()
            sidebar.show_source()
    page_first.draw(route, partial(_rest_of_sidebar, of_study), partial(_page, route, page.run))


def _rest_of_sidebar(of_study: bool) -> None:
    with st.sidebar:
        if of_study:
            with explained():
                sidebar.show()
        access.account()
    sidebar.show_message()


def _page(route: str, run: Callable[[], None]) -> None:
    # With failure modes, Demonstrate shows a fit and nothing else.
    fitting = ("fit", "likelihood", *["demonstrate"] * bool(state.current().modes))
    with explained():
        if new_test.is_open():
            new_test.show()
        elif route in fitting and state.workspace().data_withheld:
            links.in_place_of_answer()
        elif route in mode_pages.ROUTES and state.current().modes:
            mode_pages.show(route, run)
        elif route in ("plan", "simulate") and state.placeholder_names():
            guesses.ask()
        else:
            run()


with turns.PAGES.taken(session_id()):
    _run()
