"""The fields in their groups."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html

from aerorisk.components.base import fields
from aerorisk.components.base.fields import Field
from aerorisk.components.base.ids import Ids
from aerorisk.components.form import inputs
from aerorisk.core import registry
from aerorisk.core.runs import studies


def layout(ids: Ids, values: Mapping[str, Any]) -> Any:
    model = registry.get(ids.analysis).study
    usual, groups = studies.defaults(model), dict[str, list[Field]]()
    for field in fields.of(model).values():
        groups.setdefault(field.control.group or "Inputs", []).append(field)

    def place(field: Field) -> Any:
        slot = html.Div(inputs.build(ids, field, values), ids.each("slot", field.name))
        error = html.Div(id=ids.each("error", field.name), className="field-error", role="alert")
        return html.Div(
            [slot, error],
            ids.each("place", field.name),
            className="field",
            hidden=not field.applies(values),
            **{"data-field": field.name},
        )

    def group(title: str, members: list[Field]) -> Any:
        common = [place(field) for field in members if not field.control.advanced]
        rare = [field for field in members if field.control.advanced]
        is_changed = any(values[field.name] != usual[field.name] for field in rare)
        if common and rare:
            common.append(
                html.Details([html.Summary("More"), *map(place, rare)], open=is_changed, className="more")
            )
        members = common or [place(field) for field in rare]
        return html.Details(
            [html.Summary(title), *members], open=bool(common) or is_changed, className="group"
        )

    stores = [dcc.Store(ids.one("values"), data=dict(values)), dcc.Store(ids.one("form-faults"), data={})]
    return html.Div(
        [*stores, *(group(title, members) for title, members in groups.items())], className="form"
    )
