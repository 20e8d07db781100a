"""From the inputs to a validated study and its link."""

from collections.abc import Mapping
from typing import Any

import dash
from dash import ALL, MATCH, ClientsideFunction, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from aerorisk.components.base import fields, links
from aerorisk.components.base.ids import Ids
from aerorisk.components.form import inputs
from aerorisk.components.form.layout import groups, place
from aerorisk.components.layout import moves, shell
from aerorisk.components.results import catalogue
from aerorisk.core import registry
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.runs import studies

_INPUTS = {"field": "value", "choice": "value", "switch": "checked", "grid": "rowData", "entry": "value"}


def checked(values: Mapping[str, Any]) -> dict[str, Any]:
    """The form's study for the run panel: its link, and its valid values or else its faults."""
    try:
        study = studies.validate(values)
        studies.data_sets(study)
    except AeroriskError as error:
        return {"link": links.study_path(values), "faults": dict(error.faults)}
    valid = study.model_dump(mode="json")
    return {"link": links.study_path(valid), "values": valid}


def register(analysis: str) -> None:
    ids = Ids(analysis)

    @dash.callback(
        Output(ids.one("study"), "data"),
        Output(ids.one("values"), "data"),
        Output(ids.one("form-faults"), "data"),
        Output(ids.each("place", ALL), "hidden"),
        Output(ids.each("fold", ALL), "hidden"),
        *(Input(ids.each(family, ALL), prop) for family, prop in _INPUTS.items()),
        # A grid changes its rows in place, so only this tells of an edit.
        Input(ids.each("grid", ALL), "cellValueChanged"),
        State(ids.one("study"), "data"),
        State(ids.one("values"), "data"),
        prevent_initial_call=True,
    )
    def check(*arguments: Any) -> tuple[Any, ...]:
        study_before, before = arguments[-2:]
        known, values = _fields(analysis), _typed_values(analysis)
        folded = groups(analysis, advanced=True)
        places, folds = map(_names, ctx.outputs_list[-2:])
        hidden = (
            [not known[name].applies(values) for name in places],
            [not any(field.applies(values) for field in folded[title]) for title in folds],
        )
        _renew_choices(ids, before, values)
        if changes := _consequences(before, values):
            dash.set_props(ids.one("patch"), {"data": changes})
            # A list that is only rebuilt leaves the study as it is now.
            if values | changes != values:
                return no_update, values, no_update, *hidden
        study = checked(values)
        return study if study != study_before else no_update, values, study.get("faults", {}), *hidden

    @dash.callback(
        Output(ids.each("slot", ALL), "children"),
        Output(ids.each("changed", ALL), "children"),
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
            changed = {**study["values"], **changes}
            changed |= _consequences(study["values"], changed)
            dash.set_props(shell.GO_TO, {"data": links.study_path(changed)})
            return [], []
        known, built, changed = _fields(analysis), _names(ctx.outputs_list[0]), values | changes
        slots = [inputs.build(ids, known[name], changed) if name in changes else no_update for name in built]
        unbuilt = [name for name in changes if name not in built and changes[name] != values[name]]
        in_sight = dash.Patch()
        in_sight.extend([place(ids, known[name], changed) for name in unbuilt])
        return slots, [in_sight if unbuilt else no_update]

    @dash.callback(
        Output(ids.each("folded", MATCH), "children"),
        Input(ids.each("opened", MATCH), "data"),
        State(ids.one("values"), "data"),
        State(ids.each("place", ALL), "id"),
        prevent_initial_call=True,
    )
    def unfold(is_opened: bool | None, values: Mapping[str, Any], places: list[Mapping[str, str]]) -> Any:
        built = {each["name"] for each in places}
        members = groups(analysis, advanced=True)[ctx.outputs_list["id"]["name"]]
        made = [place(ids, field, values) for field in members if field.name not in built]
        return made if is_opened and made else no_update

    @dash.callback(
        Output(ids.each("choice", ALL), "data"),
        Input(ids.each("choice", ALL), "searchValue"),
        State(ids.each("choice", ALL), "value"),
        State(ids.one("values"), "data"),
        prevent_initial_call=True,
    )
    def offer(typed: list[str | None], chosen: list[str | None], values: Mapping[str, Any]) -> list[Any]:
        known, names = _fields(analysis), _names(ctx.outputs_list)
        # A list shows a new value before the form's check has stored it.
        values = {
            **values,
            **{name: known[name].value(value) for name, value in zip(names, chosen, strict=True)},
        }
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
            field = _fields(source["analysis"])[source["name"]]
            return [*rows, studies.defaults(field.item)]
        if source["type"] == "grid" and cell and cell["colId"] == inputs.REMOVE_COLUMN:
            return [row for index, row in enumerate(rows) if index != cell["rowIndex"]]
        return no_update


def _fields(analysis: str) -> dict[str, fields.Field]:
    return fields.of(registry.get(analysis).study)


def _names(components: list[Mapping[str, Any]]) -> list[str]:
    return [each["id"]["name"] for each in components]


def _consequences(before: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """The other inputs that must change with those that the analyst has just changed."""
    analysis = values["analysis"]
    changes = {name: links.defaults(analysis)[name] for name in moves.left_behind(before, values)}
    if cleared := "; ".join(_fields(analysis)[name].control.label for name in changes):
        shell.say(f"Cleared, as it was for the previous airport or runway: {cleared}.")
    for name, follow_up in catalogue.get(analysis).follow_ups.items():
        if values[name] != before.get(name):
            changes |= follow_up(values)
    return changes


def _renew_choices(ids: Ids, before: Mapping[str, Any], values: Mapping[str, Any]) -> None:
    """What a list offers, such as runways, can depend on any input but a number."""
    known = _fields(ids.analysis)
    if any(values[name] != before.get(name) for name in known if known[name].kind not in ("number", "whole")):
        for name in _names(ctx.inputs_list[list(_INPUTS).index("choice")]):
            dash.set_props(ids.each("choice", name), {"data": inputs.offered(known[name], values, "")})


def _with_rows_added(changes: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """A change named `+table` is one more row for that table, as a click on the map gives."""
    whole = {name: value for name, value in changes.items() if not name.startswith("+")}
    for name in changes.keys() - whole.keys():
        table = _fields(values["analysis"])[name[1:]]
        rows = values[table.name]
        row = studies.defaults(table.item) | changes[name]
        if any(other.get("name") == row.get("name", object()) for other in rows):
            row["name"] = f"{row['name']} {len(rows) + 1}"
        whole[table.name] = [*rows, row]
    return whole


def _typed_values(analysis: str) -> dict[str, Any]:
    """An input that is still folded away has its default."""
    known, values = _fields(analysis), links.defaults(analysis)
    values |= {name: {} for name, field in known.items() if field.kind == "mapping"}
    for family in ctx.inputs_list[: len(_INPUTS)]:
        for item in family:
            name, _, entry = item["id"]["name"].partition(".")
            if not entry:
                values[name] = known[name].value(item.get("value"))
            elif item.get("value"):
                values[name][entry] = item["value"]
    return values
