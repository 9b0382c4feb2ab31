"""Model: what the sidebar's study says about life under test."""

from functools import partial

from altcore.figures.model_curves import QUANTITIES
from altcore.ui import model_page, state, widgets

study = state.current()

model_page.headline(study)
charts = {view: partial(model_page.chart, study, view) for view in QUANTITIES}
others = {"Chance of failing": partial(model_page.steps, study), "Formula": partial(model_page.formula, study)}
widgets.lazy_tabs(charts | others, "model-view")
widgets.python_snippet(model_page.snippet(study))
