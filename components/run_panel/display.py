"""A result on the page: its verdict, its tabs, and the blocks of the open one."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Any, cast

import dash
import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Input, Output, State, ctx, html, no_update
from plotly.io.json import to_json_plotly

from aerorisk.components.base import links, memo
from aerorisk.components.base.ids import Ids
from aerorisk.components.layout import moves
from aerorisk.components.results import catalogue, render, verdict
from aerorisk.components.results.blocks import Block, Chart, Explorer, Picker, SideRun
from aerorisk.components.results.lengths import AS_PUBLISHED, Lengths
from aerorisk.components.run_panel import shown
from aerorisk.components.run_panel.layout import layout
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.runs import studies


def register(ids: Ids) -> None:
    @dash.callback(
        Output(ids.one("section"), "children"),
        Output(ids.one("verdict"), "children"),
        Output(ids.one("actions"), "children"),
        Output(ids.one("tab-list"), "children"),
        Output(ids.one("tabs"), "value"),
        Input(ids.one("shown"), "data"),
        Input(ids.one("tabs"), "value"),
        Input(ids.one("lengths"), "value"),
        State(ids.one("view"), "data"),
        prevent_initial_call=True,
    )
    def show(which: shown.Which | None, tab: str | None, unit: str | None, view: Mapping[str, str]) -> Any:
        if which is None:
            return no_update
        try:
            if "preview" in which:
                return _preview(ids, which["preview"]), None, None, [], no_update
            key, blocks = open_tab(ids, which, tab, unit, view)
            if ctx.triggered_prop_ids.keys() == {f"{ids.one('tabs')}.value"}:
                return blocks, *[no_update] * 4
            summary, tabs = shown.summary(which), shown.tabs(which)
            actions = _actions(which, ids.analysis)
        except AeroriskError as error:
            return render.notice(str(error), "bad"), None, None, [], no_update
        if lengths := Lengths.wanted(unit):
            summary = lengths.summary(summary)
        titles = [dmc.TabsTab(each.title, value=name) for name, each in tabs.items()] if len(tabs) > 1 else []
        return blocks, verdict.band(summary), actions, titles, key

    @dash.callback(
        Output(ids.one("explored"), "children"),
        Input(ids.one("knobs"), "data"),
        State(ids.one("shown"), "data"),
        State(ids.one("tabs"), "value"),
        State(ids.one("lengths"), "value"),
        prevent_initial_call=True,
    )
    def explore(view: Mapping[str, str], which: shown.Which, tab: str, unit: str | None) -> Any:
        try:
            blocks = shown.tabs(which)[tab].blocks()
            place = next(index for index, block in enumerate(blocks) if isinstance(block, Explorer))
            explorer = cast(Explorer, blocks[place])
            has_lead = any(isinstance(block, Chart) for block in blocks[:place])
            return _blocks(ids, explorer.blocks(view), {**view, "units": unit or ""}, has_lead)
        except AeroriskError as error:
            return render.notice(str(error), "bad")

    for function, inputs in {
        "turnKnobs": [
            Input(ids.each("knob", ALL), "value"),
            Input(ids.each("picker", ALL), "selectedRows"),
            State(ids.each("knob-defaults", ALL), "data"),
            State(ids.one("view"), "data"),
        ],
        "useChart": [
            Input(ids.each("chart", ALL), "clickData"),
            Input(ids.each("chart", ALL), "relayoutData"),
            State(ids.each("chart", ALL), "figure"),
        ],
        "writeAddress": [
            Input(ids.one("study"), "data"),
            Input(ids.one("view"), "data"),
            Input(ids.one("tabs"), "value"),
            Input(ids.one("tab-list"), "children"),
            Input(ids.one("lengths"), "value"),
            # Set by every check of the form, also by one that leaves the study as it was.
            Input(ids.one("form-faults"), "data", allow_optional=True),
            State(ids.one("side"), "data"),
        ],
    }.items():
        dash.clientside_callback(ClientsideFunction("aerorisk", function), *inputs)


def open_tab(
    ids: Ids, which: shown.Which, tab: str | None, unit: str | None, view: Mapping[str, str]
) -> tuple[str, Any]:
    """The key of the tab, which is the first if there is none of that key, and its blocks as JSON."""
    tabs = shown.tabs(which)
    key = tab if tab and tab in tabs else next(iter(tabs))
    knobs = {name: value for name, value in view.items() if name not in ("tab", moves.VISITED)}
    knobs["units"] = unit or AS_PUBLISHED
    name = hashlib.sha256(json.dumps([ids.analysis, which, key, knobs], sort_keys=True).encode()).hexdigest()
    built = memo.remembered(name, lambda: to_json_plotly(_blocks(ids, tabs[key].blocks(), knobs)))
    return key, json.loads(built)


def _preview(ids: Ids, values: Mapping[str, Any]) -> list[Any]:
    preview = catalogue.get(values["analysis"]).inputs_preview
    return _blocks(ids, preview(studies.validate(values)), {}) if preview else []


def _blocks(ids: Ids, blocks: Sequence[Block], view: Mapping[str, str], has_lead: bool = False) -> list[Any]:
    """The first chart is the lead, which fills the screen, unless there is one already."""
    lengths = Lengths.wanted(view.get("units"))
    made = []
    for block in blocks:
        if isinstance(block, Explorer):
            inner = block.blocks(view)
            explored = html.Div(
                _blocks(ids, inner, view, has_lead), ids.one("explored"), className="blocks wide"
            )
            holds_lead = not has_lead and any(isinstance(each, Chart) for each in inner)
            offered = [
                lengths.table(each) if lengths and isinstance(each, Picker) else each
                for each in block.knobs(view)
            ]
            controls = render.controls(ids, offered, view, under_lead=holds_lead)
            made += [*controls, dash.dcc.Store(ids.one("knobs")), explored]
            has_lead |= holds_lead
        elif isinstance(block, SideRun):
            study = {"values": dict(block.study), "starts": block.starts}
            made.append(layout(Ids(block.study["analysis"]), study, {}, block))
        else:
            made.append(render.block(ids, lengths.block(block) if lengths else block, not has_lead))
            has_lead |= isinstance(block, Chart)
    return made


def _actions(which: shown.Which, analysis: str) -> list[Any]:
    def address(what: str) -> str:
        if "run" in which:
            return links.path(f"/download/run/{which['run']}/{what}")
        return links.path(f"/download/study/{analysis}/{what}{links.query(which['study'])}")

    exports = () if shown.reviewed(which) else catalogue.get(analysis).exports
    current = shown.current(which) if exports else ()
    files = {each.filename: each.label for each in exports if each.applies(*current)}
    files["study.json"] = "Study file (JSON)"
    files |= {"bundle.zip": "Bundle: the run with its data"} if "run" in which else {}
    items = [html.A(label, href=address(name)) for name, label in files.items()]
    return [
        html.A("Report", href=address("report.html"), className="button"),
        html.Details([html.Summary("Download", className="button"), html.Div(items)], className="menu"),
    ]
