"""Uploading a file: a preview of how it was read, in which the analyst can correct columns and units."""

import re
from collections.abc import Mapping
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, ctx, dcc, html, no_update

from aerorisk.components.base import access, links
from aerorisk.components.base.ids import Ids
from aerorisk.components.results import render
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.storage import datakinds, datasets, downloads, uploads
from aerorisk.core.storage.datakinds import ColumnChoice, NeedsOptionsError, Preview, ReadOptions, Source

_UNUSED = "(not used)"
_DAY_FIRST = {"day": True, "month": False}
_LABELS = {
    "day_first": "Dates",
    "decimal": "Decimal mark",
    "timezone": "Time zone",
    "encoding": "Encoding",
    "sheet": "Workbook sheet",
    "airport": "Cut a day archive to airport",
}
# Readers name the options as a study file has them. In the dialog, each option is a box.
_IN_THE_DIALOG = {
    r"say so: columns\.(\w+) =": r"set the box “\1” to",
    r"\bcolumns\.(\w+)": r"the box “\1”",
    r"\bunits\.(\w+)": r"the unit box of “\1”",
    r"in `columns`": "in the boxes below",
    r"set day_first to true or false": "choose which in the box “Dates”",
    r'set decimal to "\." or ","': "choose which in the box “Decimal mark”",
    **{rf"(?<=set ){name}\b": f"the box “{label}”" for name, label in _LABELS.items()},
    r"the reading option `airport`": f"the box “{_LABELS['airport']}”",
}


def buttons(kind: str, ids: Ids | None = None, field: str = "") -> Any:
    """Upload, a sample, and the public files on offer. With a field, the data set goes into it."""
    reader = datakinds.get(kind)
    target = {"data-patch": ids.one("patch"), "data-name": field} if ids else {}
    sample = html.A("Sample file", href=links.path(f"/download/sample/{kind}"), className="link-button")
    if not access.is_analyst():
        return html.Div(sample, className="field-buttons")
    upload = {"data-upload": links.path(f"/api/upload/{kind}"), "data-several": str(reader.several), **target}
    parts = [html.Button("Upload…", className="link-button", title=reader.accepts, **upload), sample]
    public = []
    for download in reader.downloads:
        question = {} if downloads.is_at_hand(download, kind) else {"data-confirm": _terms(download)}
        post = {"data-post": links.path(f"/api/fetch/{kind}/{download.filename}"), **question, **target}
        public.append(html.Button(download.label, className="link-button", title=download.terms, **post))
    if ids and len(public) > 2:
        public = [html.Details([html.Summary("Public files"), html.Div(public)], className="public-files")]
    return html.Div([*parts, *public], className="field-buttons")


def dialog() -> Any:
    actions = dmc.Group(
        [
            dmc.Button("Read again with these choices", id="upload-again", variant="default", size="xs"),
            dmc.Button("Use this file", id="upload-use", size="xs"),
        ],
        justify="flex-end",
        py="sm",
        pos="sticky",
        bottom=0,
        bg="var(--mantine-color-body)",
    )
    modal = dmc.Modal(
        [dcc.Loading(html.Div(id="upload-preview"), delay_show=300, type="dot"), actions],
        id="upload-dialog",
        size="min(960px, 94vw)",
        keepMounted=True,
        closeButtonProps={"aria-label": "Close"},
    )
    return html.Div([dcc.Store("upload-staged"), dcc.Store("upload-options"), modal])


def register() -> None:
    @dash.callback(
        Output("upload-preview", "children"),
        Output("upload-options", "data"),
        Output("upload-use", "disabled"),
        Input("upload-staged", "data"),
        Input("upload-again", "n_clicks"),
        Input("upload-use", "n_clicks"),
        State("upload-options", "data"),
        State({"type": "read-option", "name": ALL, "found": ALL}, "value"),
        prevent_initial_call=True,
    )
    def read(staged: Mapping[str, Any], _again: int, _use: int, previewed: Any, _choices: Any) -> Any:
        access.require_analyst()
        is_new = ctx.triggered_id == "upload-staged"
        options = ReadOptions() if is_new else _options(ReadOptions(**previewed), ctx.states_list[-1])
        reader, fault = datakinds.get(staged["kind"]), ""
        try:
            file = uploads.path(staged["token"])
            # A choice that has not been previewed yet is shown first.
            if ctx.triggered_id == "upload-use" and options == ReadOptions(**previewed):
                _hand_over(staged, datasets.add(reader.name, file, staged["name"], options).id)
                return no_update
            preview = reader.preview(reader.read(Source(file, staged["name"], options)))
        except AeroriskError as error:
            preview, fault = error.preview if isinstance(error, NeedsOptionsError) else Preview(), str(error)
        return shown(reader.name, preview, options, fault), options.model_dump(), bool(fault)


def shown(kind: str, preview: Preview, options: ReadOptions, fault: str = "") -> list[Any]:
    """The dialog's content: what was read or what stands in the way, the boxes, and the first rows."""
    lead = render.notice(_naming_boxes(fault), "bad") if fault else render.notice(preview.summary, "good")
    notes = {name: tuple(map(_naming_boxes, getattr(preview, name))) for name in ("quality", "warnings")}
    return [
        lead,
        _choices_form(kind, preview, options, fault),
        *render.preview(preview.model_copy(update=notes)),
    ]


def _naming_boxes(message: str) -> str:
    for option, box in _IN_THE_DIALOG.items():
        message = re.sub(option, box, message)
    return message


def _terms(download: datakinds.Download) -> str:
    return f"Download {download.filename} from {download.url.split('/')[2]}?\n\n{download.terms}"


def _hand_over(staged: Mapping[str, Any], reference: str) -> None:
    uploads.discard(staged["token"])
    dash.set_props("upload-dialog", {"opened": False})
    if staged.get("patch"):
        dash.set_props(staged["patch"], {"data": {staged["field"]: reference}})
    elif staged.get("to_inventory"):
        dash.set_props("go-to", {"data": links.with_query(links.path("/inventory"), tracks=reference)})
    else:
        dash.set_props("go-to", {"data": links.path("/data")})


def _options(before: ReadOptions, choices: list[Mapping[str, Any]]) -> ReadOptions:
    """Only what differs from the reader's own finding is an option, so a sound file keeps its plain hash."""
    options = before.model_dump()
    for choice in choices:
        group, _, name = choice["id"]["name"].partition(":")
        if (value := choice.get("value") or "") == choice["id"]["found"]:
            continue
        if name:
            options[group][name] = "" if value == _UNUSED else value
        else:
            options[group] = _DAY_FIRST.get(value) if group == "day_first" else value or None
    return ReadOptions(**options)


def _choice(
    name: str, label: str, fault: str, found: str | None, options: Mapping[str, str] | None = None
) -> Any:
    """A box. It is marked if the fault asks for it."""
    option = name.replace(":", ".")
    shared = {
        "id": {"type": "read-option", "name": name, "found": found or ""},
        "label": label,
        "size": "xs",
        "styles": {"input": {"color": "inherit"}},
        "error": bool(re.search(rf"(set |or |`){re.escape(option)}\b", fault)),
    }
    if options is None:
        return dmc.TextInput(value=found or "", placeholder="automatic", **shared)
    data = [{"value": value, "label": text} for value, text in options.items()]
    return dmc.Select(value=found, data=data, placeholder="not set", allowDeselect=False, **shared)


def _column(column: ColumnChoice, headers: tuple[str, ...], fault: str) -> Any:
    listed = {header: header for header in (_UNUSED, *headers)}
    parts = [_choice(f"columns:{column.name}", column.name, fault, column.header or _UNUSED, listed)]
    if column.unit_choices:
        units = {unit: unit for unit in column.unit_choices}
        parts.append(_choice(f"units:{column.name}", "unit", fault, column.unit, units))
    return html.Div(parts, className="column-choice", **{"data-column": column.name})


def _choices_form(kind: str, preview: Preview, options: ReadOptions, fault: str) -> Any:
    order = next((word for word, flag in _DAY_FIRST.items() if flag is options.day_first), None)
    values = {**options.model_dump(), "day_first": order}
    lists = {
        "day_first": {"day": "Day first", "month": "Month first"},
        "decimal": {".": "Point (1.5)", ",": "Comma (1,5)"},
    }
    names = [name for name in _LABELS if name != "airport" or kind == "tracks"]
    general = [_choice(name, _LABELS[name], fault, values[name], lists.get(name)) for name in names]
    used = [column for column in preview.columns if column.header]
    recognised = ", ".join(f"{c.header} → {c.name}{f' ({c.unit})' if c.unit else ''}" for c in used)
    columns = [_column(column, preview.headers, fault) for column in preview.columns]
    form = [
        html.Summary("Correct the columns and units"),
        html.Div([*columns, *general], className="read-options"),
    ]
    return html.Div([html.P(recognised, className="caption"), html.Details(form, open=bool(fault))])
