"""The verdict and the lead figure in a page's first response, to be read while its scripts load and start."""

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import flask
from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup, escape
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs, get_plotlyjs_version

from aerorisk.components.base import links
from aerorisk.components.base.ids import Ids
from aerorisk.components.results import verdict
from aerorisk.components.results.lengths import Lengths
from aerorisk.components.run_panel import display, shown
from aerorisk.core import registry
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.runs import store, studies

PLOTLY_ROUTE = "/plotly.js"
_ATTRIBUTES = {"className": "class", "title": "title"}
_FIGURE = Markup(
    '<section id="first-figure" class="card"><header>{title}</header><div id="first-plot"></div>'
    "{caption}</section>"
)
_LOOK = Markup('<div id="first-look">{}</div>')
_LOADING = Markup('<script src="{source}" defer></script>')
_DRAWING = Markup(
    '<script src="{source}"></script><script>{{ const {{ data, layout }} = {figure};'
    'Plotly.newPlot("first-plot", data, {{ ...layout, height: null }}, {{ staticPlot: true }}); }}</script>'
)


def html() -> str:
    """For a page whose result is stored or is computed on the spot. Other results' pages only load plotly."""
    route = flask.request.path.strip("/")
    if route not in registry.NAMES and not route.startswith("r/"):
        return ""
    source = links.with_query(links.path(PLOTLY_ROUTE), m=get_plotlyjs_version())
    with suppress(AeroriskError):
        if found := _result(route):
            return str(_look(*found, source))
    return str(_LOADING.format(source=source))


def plotly_script() -> flask.Response:
    """Dash would fetch this only once it has a figure to draw, and would ask for it again on every page."""
    return flask.Response(get_plotlyjs(), mimetype="text/javascript")


def _result(route: str) -> tuple[str, shown.Which] | None:
    if route.startswith("r/"):
        run = store.record(route.removeprefix("r/"))
        return run.analysis, {"run": run.id}
    link = links.parse(route, flask.request.args.to_dict(flat=False))
    if link.faults:
        return None
    study = studies.validate(link.values)
    run_id = studies.run_id(study)
    return route, {"run": run_id} if store.has_result(run_id) else {"study": study.model_dump(mode="json")}


def _look(analysis: str, which: shown.Which, source: str) -> Markup:
    view = links.view_of(flask.request.args.to_dict())
    band = _band(which, view.get("units"))
    _, blocks = display.open_tab(Ids(analysis), which, view.get("tab"), view.get("units"), view)
    if not (card := _lead_card(blocks)):
        return _LOOK.format(band) + _LOADING.format(source=source)
    header, graph, caption = card["props"]["children"]
    figure = _FIGURE.format(title=_as_html(header["props"]["children"][0]), caption=_as_html(caption))
    drawing = _DRAWING.format(source=source, figure=htmlsafe_json_dumps(graph["props"]["figure"]))
    return _LOOK.format(band + figure) + drawing


def _band(which: shown.Which, unit: str | None) -> Markup:
    summary = shown.summary(which)
    if lengths := Lengths.wanted(unit):
        summary = lengths.summary(summary)
    return _as_html(json.loads(to_json_plotly(verdict.band(summary))))


def _lead_card(blocks: Any) -> dict[str, Any] | None:
    """None for a 3D scene, which would take too long to draw twice."""
    for part in _components(blocks):
        looks = (part["props"].get("className") or "").split()
        if "fills-screen" in looks:
            return None if "scene" in looks else part
    return None


def _components(children: Any) -> Iterator[dict[str, Any]]:
    for part in children if isinstance(children, list) else [children]:
        if isinstance(part, dict):
            yield part
            yield from _components(part["props"].get("children"))


def _as_html(part: Any) -> Markup:
    """Dash's plain HTML components, from their JSON, with all their text escaped."""
    if part is None or isinstance(part, str):
        return escape(part or "")
    if isinstance(part, list):
        return Markup().join(map(_as_html, part))
    props = part["props"]
    given = [(name, props[prop]) for prop, name in _ATTRIBUTES.items() if props.get(prop)]
    attributes = Markup().join(Markup(' {}="{}"').format(*pair) for pair in given)
    return Markup("<{0}{1}>{2}</{0}>").format(part["type"].lower(), attributes, _as_html(props["children"]))
