"""The fitted share failed, over the estimate that needs no model."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from altcore import safe_text
from altcore.analysis.curves import GroupCurve
from altcore.figures import style
from altcore.model.profiles import change_times
from altcore.study import Study


def cdf_figure(study: Study, curves: Sequence[GroupCurve]) -> go.Figure:
    single = len(curves) == 1
    shares = {"tickformat": ".3~%", "rangemode": "tozero"}
    traces: list[style.Trace] = []
    colours = [style.ESTIMATE] if single else style.level_colours(len(curves))
    for index, (curve, colour) in enumerate(zip(curves, colours, strict=True)):
        name, observed = safe_text.plotly(curve.profile.name), curve.observed
        shown = style.thin(observed.time, style.MAX_POINTS // len(curves))
        last = np.r_[observed.time, observed.censored].max()
        top = observed.cdf[shown]
        common = {"mode": "lines", "legendgroup": None if single else name, "hovertemplate": "%{x:,.4~r}: %{y:.1%}"}
        steps = {
            "x": np.r_[0, np.column_stack([observed.start[shown], observed.time[shown]]).ravel(), last],
            "y": np.r_[0.0, top].repeat(2),
            "name": observed.method if single else name,
            "showlegend": single or not len(curve.time),
            "line": {"color": style.DATA if single else colour, "width": 1.3},
        }
        traces.append(steps | common)
        if len(curve.time):
            line = {"color": colour, "width": 2.5, "dash": style.level_dash(index, len(curves))}
            fitted = {"x": curve.time, "y": curve.fitted, "name": "Fitted" if single else name, "line": line}
            traces.append(fitted | common)
    height, rules = (245, change_rules(study, curves[0])) if single else (style.LOW, [])
    return style.finished(traces, style.time_title(study), "Share failed", height=height, yaxis=shares, shapes=rules)


def change_rules(study: Study, curve: GroupCurve) -> list[dict[str, object]]:
    """A thin rule wherever the stress changed while units were on test."""
    last = np.r_[curve.observed.time, curve.observed.censored].max()
    changes = [time for time in change_times(study.model, curve.profile) if time < last]
    line = {"color": style.GUIDE, "width": 1, "dash": "dot"}
    return [{"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": line} for x in changes]
