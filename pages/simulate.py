"""Simulate: run the study's test many times, and see whether its estimates and intervals can be believed."""

import streamlit as st

from altcore.simulation.grid import settings_of
from altcore.simulation.headline import headline
from altcore.ui import simulate_settings, simulate_views, state, widgets
from altcore.ui.sidebar import fields
from altcore.ui.simulate_runs import Runs

study = state.current()
top = st.container()
controls = st.container(horizontal=True, vertical_alignment="bottom")
with controls:
    simulate_settings.show(study)
fields.show_refusal("simulate")

runs = Runs("simulate", settings_of(study))
with controls:
    runs.button()
rows = () if runs.active else runs.rows()
with top:
    if rows:
        answer, detail = headline(rows)
        widgets.headline(answer, f"{detail} {runs.extent(rows)} {state.inspection_note()}", help=simulate_views.ABOUT)
    else:
        widgets.headline("Simulating…" if runs.active else "Nothing has been simulated", f"Target: {study.target_name}")

if runs.active:
    runs.follow(lambda rows: simulate_views.table(study, rows, running=True))
else:
    runs.follow(lambda rows: simulate_views.tabs(study, rows))
widgets.python_snippet(
    [
        "result = altcore.simulate(study)",
        "for row in result.rows:",
        "    print(dict(row.setting), row.log_life.coverage)",
    ]
)
