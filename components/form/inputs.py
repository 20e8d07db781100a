"""The input for each kind of field."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
from dash import html

from aerorisk.components.base import fields
from aerorisk.components.base.fields import Field
from aerorisk.components.base.ids import Ids
from aerorisk.components.layout import upload
from aerorisk.components.results import catalogue, render
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.storage import datakinds, datasets

REMOVE_COLUMN = "__remove"
_TYPING_PAUSE_MS = 300
_SHORT_LETTERS = 12
_LIST = {"comboboxProps": {"width": 340, "position": "bottom-start"}, "classNames": {"option": "form-option"}}


def build(ids: Ids, field: Field, values: Mapping[str, Any]) -> Any:
    value, control = values[field.name], field.control
    shared: dict[str, Any] = {"label": field.title, "description": control.help or None, "size": "xs"}
    if field.kind == "switch":
        return dmc.Switch(id=ids.each("switch", field.name), checked=bool(value), **shared)
    if field.kind == "rows":
        return _titled(field, *_grid(ids, field, value))
    if field.kind == "mapping":
        return _titled(field, *_entries(ids, field, values))

    shared |= {"placeholder": control.placeholder, "inputWrapperOrder": ["label", "input", "description"]}
    if control.choices:
        return dmc.Select(
            id=ids.each("choice", field.name),
            value=value or None,
            data=offered(field, values, ""),
            searchable=True,
            selectFirstOptionOnChange=True,
            filter={"function": "keepAll"},
            clearable=bool(control.placeholder),
            allowDeselect=False,
            **_LIST,
            nothingFoundMessage="Nothing matches",
            **shared,
        )
    shared["id"] = ids.each("field", field.name)
    if field.kind == "several":
        return dmc.MultiSelect(value=value, data=_options(field.options, *value), **shared)
    if field.kind == "select" or control.data:
        options = _options(_data_sets(control.data) if control.data else field.options, value)
        select = dmc.Select(
            value=value,
            data=options,
            clearable=field.optional,
            allowDeselect=False,
            **_LIST,
            **shared,
        )
        return [select, upload.buttons(control.data, ids, field.name)] if control.data else select
    is_short = field.kind in ("number", "whole") and len(control.placeholder) <= _SHORT_LETTERS
    return dmc.TextInput(
        value=field.text(value),
        debounce=_TYPING_PAUSE_MS,
        autoComplete="off",
        className="short" if is_short else None,
        **shared,
    )


def offered(field: Field, values: Mapping[str, Any], typed: str) -> list[dict[str, str]]:
    """The matches of what is being typed, and the present value, which the list would otherwise drop."""
    assert field.control.choices
    present, options = values[field.name], {}
    with suppress(AeroriskError):
        named = dict(field.control.choices(values, present)) if present else {}
        options = dict(field.control.choices(values, "" if typed == named.get(present, present) else typed))
        options |= {present: named[present]} if present in named else {}
    return _options(options, present)


def _options(labels: Mapping[str, str], *present: Any) -> list[dict[str, str]]:
    """A value from a link that is not on offer is listed too, so that its error can be seen."""
    every = {**labels, **{value: value for value in present if value and value not in labels}}
    return [{"value": value, "label": label} for value, label in every.items()]


def _data_sets(kind: str) -> dict[str, str]:
    built_in = {name: builtin.label for name, builtin in datakinds.get(kind).builtins.items()}
    return built_in | {data.id: f"{data.name} ({data.id[7:13]})" for data in datasets.stored(kind)}


def _titled(field: Field, *content: Any) -> Any:
    parts = [html.Div(field.title, className="field-title"), *content]
    return html.Div(
        [*parts, html.Div(field.control.help, className="field-help")],
        className="titled",
        role="group",
        **{"aria-label": field.title},
    )


def _entries(ids: Ids, field: Field, values: Mapping[str, Any]) -> list[Any]:
    lists = {knob.name: knob for knob in catalogue.get(ids.analysis).widgets[field.name](values)}
    held = values[field.name]
    made = []
    for name in {**lists, **held}:
        entry = held.get(name, [])
        chosen = [str(part) for part in (entry if isinstance(entry, list) else [entry])]
        label, options = (lists[name].label, lists[name].options or {}) if name in lists else (name, {})
        made.append(
            dmc.MultiSelect(
                id=ids.each("entry", f"{field.name}.{name}"),
                label=label,
                value=chosen,
                data=_options(options, *chosen),
                placeholder="" if chosen else "any",
                size="xs",
                className="entry",
            )
        )
    return made


def _grid(ids: Ids, field: Field, rows: list[dict[str, Any]]) -> list[Any]:
    columns: list[dict[str, Any]] = []
    for name, column in fields.of(field.item).items():
        definition: dict[str, Any] = {
            "field": name,
            "headerName": column.title,
            "headerTooltip": column.control.help or None,
            "minWidth": _width_px(column.title),
        }
        if column.options:
            definition |= {
                "cellEditor": "agSelectCellEditor",
                "cellEditorParams": {"values": list(column.options)},
                "refData": column.options,
                "minWidth": 100,
            }
        columns.append(definition)
    remove = {"colId": REMOVE_COLUMN, "valueGetter": {"function": "'✕'"}, "editable": False, "headerName": ""}
    fixed = {"minWidth": 30, "maxWidth": 30, "pinned": "right", "cellClass": "remove-row"}
    grid = dag.AgGrid(
        id=ids.each("grid", field.name),
        rowData=rows,
        columnDefs=[*columns, remove | fixed],
        defaultColDef={
            "editable": True,
            "sortable": False,
            "resizable": False,
            "suppressMovable": True,
            "cellDataType": False,
            "flex": 1,
            "wrapHeaderText": True,
            "autoHeaderHeight": True,
        },
        dashGridOptions={
            **render.GRID_OPTIONS,
            "domLayout": "autoHeight",
            # An overlay scrollbar would lie over the last row and take its clicks.
            "scrollbarWidth": 12,
            "singleClickEdit": True,
            "stopEditingWhenCellsLoseFocus": True,
            "suppressNoRowsOverlay": True,
        },
        style={"height": None},
    )
    buttons = [
        html.Button("Add a row", ids.each("add-row", field.name), className="link-button"),
        html.Button("Enlarge", className="link-button", **{"data-enlarge": ""}),
    ]
    return [grid, html.Div(buttons, className="field-buttons")]


def _width_px(title: str) -> int:
    """Room for a column's title on two lines, with no word broken."""
    letters = max(*map(len, title.split()), len(title) // 2 + 2)
    return max(7 * letters + 8, 52)
