"""A Plotly chart that stays in the page and is updated in place.

`st.plotly_chart` builds its chart afresh whenever the figure changes, which takes the browser several times as long.
assets/chart.js is the other half of this.
"""

import gzip
from functools import cache

import plotly.graph_objects as go
import streamlit as st
from plotly.offline import get_plotlyjs, get_plotlyjs_version
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from altcore.figures.style import HEIGHT
from altcore.paths import ASSETS

_LIBRARY = f"plotly-{get_plotlyjs_version()}.min.js"
_SAVE_PIXELS, _SLIDER_PIXELS = 20, 46  # the rows under a chart
_SCRIPT, _STYLE = ((ASSETS / name).read_text(encoding="utf-8") for name in ("chart.js", "chart.css"))


def draw(figure: go.Figure, stem: str, description: str) -> None:
    """`stem` names a saved image. The chart lasts for as long as that and its place on the page stay the same."""
    # Each server has its own register of components, and this module may be imported before there is one.
    component = st.components.v2.component("altcore_chart", js=_SCRIPT, css=_STYLE, isolate_styles=False)
    data = {"figure": figure.to_json(validate=False), "stem": stem, "description": description, "library": _LIBRARY}
    under = _SAVE_PIXELS + _SLIDER_PIXELS * bool(figure.layout.meta)
    component(key=f"figure-{stem}", data=data, height=(figure.layout.height or HEIGHT) + under)


def library_route() -> Route:
    """Serves the installed plotly.js from any folder, so that it is found under a base path too."""
    return Route(f"/{{folder:path}}{_LIBRARY}", _send_library)


def _send_library(request: Request) -> Response:
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if "gzip" not in request.headers.get("Accept-Encoding", ""):
        return Response(get_plotlyjs(), headers=headers, media_type="text/javascript")
    return Response(_compressed(), headers=headers | {"Content-Encoding": "gzip"}, media_type="text/javascript")


@cache
def _compressed() -> bytes:
    """Once, or Streamlit would compress it for each new visitor while every session waits."""
    return gzip.compress(get_plotlyjs().encode(), compresslevel=3)
