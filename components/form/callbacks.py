"""From the inputs to a validated study and its link."""

from collections.abc import Mapping
from typing import Any

import dash
from dash import ALL, MATCH, ClientsideFunction, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from aerorisk.components.base import fields, links
from aerorisk.components.base.ids import Ids
from aerorisk.components.form import inputs
from aerorisk.components.layout import shell
from aerorisk.components.results import catalogue
from aerorisk.core import registry
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.runs import studies

_INPUTS = {"field": "value", "choice": "value", "switch": "checked", "grid": "rowData", "entry": "value"}


def register(analysis: str) -> None:
    ids = Ids(analysis)

    @dash.callback(
        Output(ids.one("study"), "data"),
        Output(ids.one("values"), "data"),
        Output(ids.one("form-faults"), "data"),
        Output(ids.each("place", ALL), "hidden"),
        *(Input(ids.each(family, ALL), prop) for family, prop in _INPUTS.items()),
        # A grid changes its rows in place, so only this tells of an edit.
        Input(ids.each("grid", ALL), "cellValueChanged"),
        State(ids.one("values"), "data"),
    )
    def check(*arguments: Any) -> tuple[Any, ...]:
        before = arguments[-1]
        values = _typed_values(analysis)
        for name, follow_up in catalogue.get(analysis).follow_ups.items():
            if values[name] != before.get(name) and (changes := follow_up(values)):
                dash.set_props(ids.one("patch"), {"data": dict(changes)})
                return no_update, values, no_update, [no_update] * len(ctx.outputs_list[-1])
        known = fields.of(registry.get(analysis).study)
        hidden = [not known[place["id"]["name"]].applies(values) for place in ctx.outputs_list[-1]]
        try:
            study = studies.validate(values)
            studies.data_sets(study)
        except AeroriskError as error:
            return {"link": links.study_path(values)}, values, error.faults, hidden
        valid = study.model_dump(mode="json")
        return {"values": valid, "link": links.study_path(valid)}, values, {}, hidden

    @dash.callback(
        Output(ids.each("slot", ALL), "children"),
        Input(ids.one("patch"), "data"),
        State(ids.one("values"), "data", allow_optional=True),
        State(ids.one("study"), "data"),
        prevent_initial_call=True,
    )
    def apply_patch(changes: Mapping[str, Any] | None, values: Any, study: Mapping[str, Any]) -> Any:
        if not changes:
            raise PreventUpdate
        changes = _with_rows_added(changes, values or study["values"])
        if values is None:
            # A stored run never changes: the change opens as a new study.
            dash.set_props(shell.GO_TO, {"data": links.study_path({**study["values"], **changes})})
            return []
        known, names = (
            fields.of(registry.get(analysis).study),
            (slot["id"]["name"] for slot in ctx.outputs_list),
        )
        return [
            inputs.build(ids, known[name], values | changes) if name in changes else no_update
            for name in names
        ]

    @dash.callback(
        Output(ids.each("choice", ALL), "data"),
        Input(ids.each("choice", ALL), "searchValue"),
        Input(ids.one("values"), "data"),
        prevent_initial_call=True,
    )
    def offer(typed: list[str | None], values: Mapping[str, Any]) -> list[Any]:
        known = fields.of(registry.get(analysis).study)
        names = (choice["id"]["name"] for choice in ctx.outputs_list)
        return [
            inputs.offered(known[name], values, text or "") for name, text in zip(names, typed, strict=True)
        ]

    dash.clientside_callback(
        ClientsideFunction("aerorisk", "showFaults"),
        Output(ids.each("error", ALL), "children"),
        Input(ids.one("form-faults"), "data"),
        Input(ids.one("run-faults"), "data"),
    )


def register_shared() -> None:
    grid, add = (Ids(MATCH).each(family, MATCH) for family in ("grid", "add-row"))

    @dash.callback(
        Output(grid, "rowData"),
        Input(add, "n_clicks"),
        Input(grid, "cellClicked"),
        State(grid, "rowData"),
        prevent_initial_call=True,
    )
    def add_or_remove_row(clicks: int | None, cell: Mapping[str, Any] | None, rows: list[Any]) -> Any:
        source = ctx.triggered_id
        if source["type"] == "add-row" and clicks:
            field = fields.of(registry.get(source["analysis"]).study)[source["name"]]
            return [*rows, studies.defaults(field.item)]
        if source["type"] == "grid" and cell and cell["colId"] == inputs.REMOVE_COLUMN:
            return [row for index, row in enumerate(rows) if index != cell["rowIndex"]]
        return no_update


def _with_rows_added(changes: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """A change named `+table` is one more row for that table, as a click on the map gives."""
    whole = {name: value for name, value in changes.items() if not name.startswith("+")}
    for name in changes.keys() - whole.keys():
        table = fields.of(registry.get(values["analysis"]).study)[name[1:]]
        rows = values[table.name]
        row = studies.defaults(table.item) | changes[name]
        if any(other.get("name") == row.get("name", object()) for other in rows):
            row["name"] = f"{row['name']} {len(rows) + 1}"
        whole[table.name] = [*rows, row]
    return whole


def _typed_values(analysis: str) -> dict[str, Any]:
    model = registry.get(analysis).study
    known, values = fields.of(model), studies.defaults(model)
    values |= {name: {} for name, field in known.items() if field.kind == "mapping"}
    for family in ctx.inputs_list[: len(_INPUTS)]:
        for item in family:
            name, _, entry = item["id"]["name"].partition(".")
            if not entry:
                values[name] = known[name].value(item.get("value"))
            elif item.get("value"):
                values[name][entry] = item["value"]
    return values
