"""A planned test within its limits: precision over units and time, and cells on the plane of two stresses."""

import numpy as np
import plotly.graph_objects as go

from altcore.figures import style
from altcore.formatting import factor_text, life_name, percent
from altcore.model.profiles import levels_in
from altcore.planning.results import Design
from altcore.planning.variants import trade_off
from altcore.study import Study

_CHANCES = (0.001, 0.01, 0.05, 0.2, 0.5, 0.9, 0.99)
_HEIGHT = style.LOW - 50


def trade_off_figure(design: Design) -> go.Figure:
    study, found, traces = design.study, trade_off(design.study), list[style.Trace]()
    colours = style.level_colours(len(found.units))
    for units, factors, rough, colour in zip(found.units, found.factors, found.rough, colours, strict=True):
        factors = np.where(factors < 1e6, factors, np.nan)
        width = 3.5 if units == design.asymptotic.units else 1.8
        line = {"x": found.durations, "mode": "lines", "name": f"{units:,} units", "legendgroup": str(units)}
        line["hovertemplate"] = f"{units:,} units for %{{x:,.4~r}}: factor %{{y:.3~r}}<extra></extra>"
        stroke = {"color": colour, "width": width}
        traces.append(line | {"y": factors, "line": stroke | {"dash": "dot"}, "showlegend": bool(rough.all())})
        traces += [line | {"y": np.where(rough, np.nan, factors), "line": stroke}] * (not rough.all())
    factor = min(design.precision or 1e6, 1e6)
    traces.append(
        {
            "x": [study.stop.end],
            "y": [factor],
            "mode": "markers+text",
            "text": [factor_text(design.precision)],
            "textposition": "top right",
            "marker": {"symbol": "star-diamond", "size": 15, "color": style.OPTIMUM},
            "name": "This plan" + ", simulated" * design.simulation_leads,
            "hoverinfo": "skip",
        }
    )
    shown = np.minimum(found.factors, max(factor, 1.05) ** 2.5)
    return style.finished(
        traces,
        style.time_title(study, "Time limit"),
        f"{life_name(study.probability, short=True)} within a factor of",
        height=_HEIGHT,
        xaxis={"rangemode": "tozero", "tickformat": ",.6~r" if 1e-3 < study.stop.horizon < 1e7 else ".3~e"},
        yaxis=style.log_axis(shown, [factor]),
    )


def has_cells(study: Study) -> bool:
    constant = all(profile.constant for profile in study.planned_profiles())
    return len(study.stresses) == 2 and constant and study.stop.end is not None and study.model.tampered_at is None


def cells_figure(design: Design, optimum: Design | None) -> go.Figure:
    study, model = design.study, design.study.planned_model()
    first, second = study.stresses
    plans = {"Optimum": optimum, "This plan": design}
    cells = {name: each.study.planned_profiles() for name, each in plans.items() if each and has_cells(each.study)}
    spans = []
    for stress in study.stresses:
        levels = [stress.use, *(levels_in(run)[stress.name] for runs in cells.values() for run in runs)]
        spans.append(np.linspace(min(levels), max(levels), 60))
    grid = dict(zip(study.use, np.meshgrid(*spans), strict=True))
    traces: list[style.Trace] = []
    for share in _CHANCES:
        # A share has failed by the end where the life for that share equals the end.
        gap = study.predictor.log_life(study.values, share, grid) - np.log(study.stop.horizon)
        if gap.min() < 0 < gap.max():
            lines = {"coloring": "none", "start": 0, "end": 0, "size": 1}
            contour = {
                "type": "contour",
                "x": spans[0],
                "y": spans[1],
                "z": gap,
                "contours": lines,
                "autocontour": False,
            }
            traces.append(contour | {"line": {"color": style.GUIDE}, "showlegend": False, "hoverinfo": "skip"})
            rows, columns = np.nonzero(
                np.diff(gap > 0, axis=1) if np.diff(gap > 0, axis=1).any() else np.diff(gap > 0, axis=0)
            )
            at = len(rows) // 3
            label = {"x": [spans[0][columns[at]]], "y": [spans[1][rows[at]]], "text": [f"{percent(share)} fail"]}
            traces.append(
                label | {"mode": "text", "textfont": {"color": style.DATA}, "showlegend": False, "hoverinfo": "skip"}
            )
    for name, runs in cells.items():
        levels_of, chosen = [levels_in(run) for run in runs], name == "This plan"
        failing = [float(model.at_constant(levels).cdf(study.stop.horizon)) for levels in levels_of]
        marker = (
            {"symbol": "circle", "size": 15, "color": style.OPTIMUM}
            if chosen
            else {"symbol": "star-open", "size": 20, "color": style.REFERENCE}
        )
        traces.append(
            {
                "x": [levels[first.name] for levels in levels_of],
                "y": [levels[second.name] for levels in levels_of],
                "mode": "markers+text" if chosen else "markers",
                "text": [
                    f"{run.units:,} units, {percent(share, 2)} fail" for run, share in zip(runs, failing, strict=True)
                ],
                "textposition": "top center",
                "marker": marker,
                "name": name,
                "hovertemplate": "%{x:.4~r}, %{y:.4~r}: %{text}<extra></extra>",
            }
        )
    use = {"x": [first.use], "y": [second.use], "mode": "markers", "name": "Use"}
    traces.append(use | {"marker": {"symbol": "square", "size": 13, "color": style.ESTIMATE}})
    x, y = (
        {"range": [span[0] - 0.12 * np.ptp(span), span[-1] + 0.16 * np.ptp(span)]} if np.ptp(span) else {}
        for span in spans
    )
    return style.finished(
        traces, style.stress_title(first), style.stress_title(second), height=_HEIGHT, xaxis=x, yaxis=y
    )
