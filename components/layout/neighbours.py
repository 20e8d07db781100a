"""The ways on from the study on a page: to the related pages."""

import json
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import dash
from dash import Input, Output, State, html, no_update

from aerorisk.components.base import fields, links
from aerorisk.components.base.ids import Ids
from aerorisk.core import registry
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.runs import studies

# The part of a link that holds the inputs which its page has no use for, until the analyst goes back.
_SET_ASIDE = "aside"


def related_place(ids: Ids) -> Any:
    return html.Div(_related({"analysis": ids.analysis}, {}), ids.one("related"), className="chips")


def register(analysis: str) -> None:
    ids = Ids(analysis)

    @dash.callback(
        Output(ids.one("related"), "children"),
        Input(ids.one("study"), "data"),
        State(ids.one("view"), "data"),
    )
    def follow(study: Mapping[str, Any] | None, view: Mapping[str, str]) -> Any:
        if not study or "values" not in study:
            return no_update
        values = (
            studies.validate(study["values"]).model_dump(mode="json")
            if "pinned" not in study
            else study["values"]
        )
        return _related(values, _set_aside(view))


def carried(values: Mapping[str, Any], target: str, aside: Mapping[str, Any]) -> dict[str, Any]:
    """The study of a related analysis, with every input that means the same there.

    `aside` has the earlier studies of this visit by analysis, so that going back finds them as they were.
    """
    source = values["analysis"]
    earlier = aside.get(target, {})
    if earlier.get("airport", values.get("airport")) != values.get("airport"):
        earlier = {}
    ours = fields.of(registry.get(source).study)
    theirs = fields.of(registry.get(target).study)
    usual = studies.defaults(registry.get(source).study)
    shared = {
        name: values[name]
        for name, field in theirs.items()
        if name in values and name in ours and field.means_the_same_as(ours[name])
        if values[name] != usual[name] or name in earlier
    }
    moved = {**earlier, **shared, "analysis": target}
    try:
        studies.validate(moved)
    except AeroriskError as error:
        return {name: value for name, value in moved.items() if name not in error.faults or name == "airport"}
    return moved


def _related(values: Mapping[str, Any], aside: Mapping[str, Any]) -> list[Any]:
    source = values["analysis"]
    left_here = {**studies.changed_fields(values), "airport": values.get("airport")}
    if "airport" not in values:
        del left_here["airport"]
    chips = []
    for target in registry.family(source):
        if target != source:
            address = links.study_path(carried(values, target, aside))
            kept = {name: study for name, study in {**aside, source: left_here}.items() if name != target}
            address += "&" if "?" in address else "?"
            address += links.view_part(_SET_ASIDE, json.dumps(kept, separators=(",", ":")))
            chips.append(html.A(registry.get(target).title, href=address, className="chip"))
    return chips


def _set_aside(view: Mapping[str, str]) -> dict[str, Any]:
    with suppress(AeroriskError, ValueError, RecursionError):
        found = json.loads(links.long_text(view.get(_SET_ASIDE, "{}")))
        if isinstance(found, dict):
            return {name: study for name, study in found.items() if isinstance(study, dict)}
    return {}
