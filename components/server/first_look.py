"""The verdict as plain HTML in a page's first response, to be read while its scripts load and start."""

from contextlib import suppress
from typing import Any

import flask
from markupsafe import Markup, escape

from aerorisk.components.base import links
from aerorisk.components.results import verdict
from aerorisk.components.results.lengths import Lengths
from aerorisk.components.run_panel import shown
from aerorisk.core import registry
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.runs import store, studies

_ATTRIBUTES = {"className": "class", "title": "title", "open": "open"}


def html() -> str:
    """Empty unless the request is for a result that is stored or that its page computes on the spot."""
    with suppress(AeroriskError):
        if which := _which():
            summary = shown.summary(which)
            if lengths := Lengths.wanted(flask.request.args.get("view_units")):
                summary = lengths.summary(summary)
            return f'<div id="first-look">{_as_html(verdict.band(summary))}</div>'
    return ""


def _which() -> shown.Which | None:
    route = flask.request.path.strip("/")
    if route.startswith("r/"):
        return {"run": route.removeprefix("r/")}
    if route not in registry.NAMES:
        return None
    link = links.parse(route, flask.request.args.to_dict(flat=False))
    if link.faults:
        return None
    study = studies.validate(link.values)
    run_id = studies.run_id(study)
    return {"run": run_id} if store.has_result(run_id) else {"study": study.model_dump(mode="json")}


def _as_html(part: Any) -> Markup:
    """Dash's plain HTML components, with all their text escaped."""
    if part is None or isinstance(part, str):
        return escape(part or "")
    if isinstance(part, list):
        return Markup().join(map(_as_html, part))
    given = {name: getattr(part, prop, None) for prop, name in _ATTRIBUTES.items()}
    attributes = Markup().join(Markup(' {}="{}"').format(*pair) for pair in given.items() if pair[1])
    return Markup("<{0}{1}>{2}</{0}>").format(
        type(part).__name__.lower(), attributes, _as_html(part.children)
    )
