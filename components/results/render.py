"""Blocks as Dash components."""

import base64
from collections.abc import Mapping, Sequence
from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
from dash import dcc, html

from aerorisk.components.base import access
from aerorisk.components.base.ids import Ids
from aerorisk.components.results import tiles
from aerorisk.components.results.blocks import Cell, Chart, Knob, Note, Picker, Table
from aerorisk.components.results.glossary import explained
from aerorisk.core.base import csvfile, text
from aerorisk.core.storage.datakinds import Preview
from aerorisk.core.study.findings import Tone

GRID_OPTIONS = {"rowHeight": 28, "headerHeight": 30, "animateRows": False}
GRAPH_CONFIG = {
    "displaylogo": False,
    "responsive": True,
    "modeBarButtons": [["zoomIn2d", "resetViews", "toImage"]],
}
MOST_PLAIN_ROWS = 15
# A flat lead chart that asks for more than this is a long list of bars, and keeps its height.
_SCREEN_HEIGHT_PX = 560
# A screen is wide and low, so a legend costs less beside the figure than above it.
_LEGEND_AT_RIGHT = {"orientation": "v", "x": 1.01, "y": 0.92, "yanchor": "top", "tracegroupgap": 0}
_LEGEND_OVER_SCENE = {"orientation": "v", "x": 0, "y": 1, "yanchor": "top", "itemsizing": "constant"}
_LETTER_PX, _WIDEST_LETTERS = 7.5, 44


def notice(message: str, tone: Tone = "neutral", link: tuple[str, str] | None = None) -> Any:
    anchor = [" ", html.A(link[0], href=link[1])] if link else []
    return html.Div([*explained(message), *anchor], className=f"notice wide tone-{tone}")


def block(ids: Ids, shown: Chart | Table | Note, is_lead: bool = False) -> Any:
    """The lead chart has the rest of the screen."""
    if isinstance(shown, Note):
        return notice(shown.text, shown.tone, shown.link)
    return chart(ids, shown, is_lead) if isinstance(shown, Chart) else table(ids, shown)


def chart(ids: Ids, shown: Chart, is_lead: bool = False) -> Any:
    figure = shown.figure.to_plotly_json()
    figure["layout"].setdefault("meta", {}).update(
        analysis=ids.analysis, sets=shown.sets_fields, drags=shown.drags
    )
    caption = shown.caption
    if (plan := figure["layout"]["meta"].get("plan")) and (address := access.settings().tile_url):
        figure["layout"]["images"] = tiles.images(plan, address)
        caption += f" {access.settings().tile_credit}"
    is_scene = is_lead and "scene" in figure["layout"]
    fills_screen = is_scene or (is_lead and shown.height <= _SCREEN_HEIGHT_PX)
    if is_scene:
        figure["layout"]["legend"] = _LEGEND_OVER_SCENE | figure["layout"].get("legend", {})
        figure["layout"].setdefault("margin", {"l": 0, "r": 0, "t": 0, "b": 0})
    elif fills_screen and _has_room_at_right(figure):
        figure["layout"]["legend"] = _LEGEND_AT_RIGHT | figure["layout"].get("legend", {})
    graph = dcc.Graph(
        ids.each("chart", shown.key),
        figure=figure,
        responsive=True,
        config={
            **GRAPH_CONFIG,
            "edits": {"shapePosition": bool(shown.drags)},
            "toImageButtonOptions": {"filename": shown.key, "scale": 2, "width": None, "height": None},
        },
        style={"height": "auto" if fills_screen else shown.height},
    )
    tools = [
        html.Span(shown.hint, className="hint") if shown.hint else None,
        html.Button("Enlarge", className="link-button", **{"data-enlarge": ""}),
        _csv_button(shown.key),
    ]
    look = "figure" + " lead-figure" * is_lead + " fills-screen" * fills_screen + " scene" * is_scene
    return _card(shown.key, shown.title, tools, graph, caption, shown.wide or is_lead, look)


def _has_room_at_right(figure: Mapping[str, Any]) -> bool:
    """False if the view has placed its own legend, or has a colour bar or a second axis there."""
    layout = figure["layout"]
    has_colour_bar = any(
        "colorbar" in trace or "colorbar" in trace.get("marker", {}) for trace in figure["data"]
    )
    has_second_axis = layout.get("yaxis2", {}).get("side") == "right"
    is_placed = "legend2" in layout or bool(layout.get("legend", {}).keys() & {"x", "y", "orientation"})
    return not (has_colour_bar or has_second_axis or is_placed or "coloraxis" in layout)


def table(ids: Ids, shown: Table) -> Any:
    if len(shown.rows) > MOST_PLAIN_ROWS:
        grid = _grid(ids.each("table", shown.key), shown.columns, shown.rows)
        tools = [_row_filter(shown.title, len(shown.rows)), _csv_button(shown.key)]
        return _card(shown.key, shown.title, tools, grid, shown.caption, shown.wide, "long-table")
    content = base64.b64encode(csvfile.to_csv(shown.columns, shown.rows)).decode()
    download = html.A(
        "CSV", href=f"data:text/csv;base64,{content}", download=f"{shown.key}.csv", className="link-button"
    )
    body = plain_table(shown.columns, shown.rows)
    return _card(shown.key, shown.title, [download], body, shown.caption, shown.wide)


def plain_table(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> Any:
    """Cells are values or components."""
    kinds = column_kinds(len(columns), rows)
    head = html.Tr([_heading(name, kind) for name, kind in zip(columns, kinds, strict=True)])
    body = [
        html.Tr([html.Td(cell_text(cell), className=kind) for cell, kind in zip(row, kinds, strict=True)])
        for row in rows
    ]
    return html.Div(html.Table([html.Thead(head), html.Tbody(body)]), className="table-scroll", tabIndex="0")


def _heading(name: str, kind: str) -> Any:
    return html.Th(name, className=kind, scope="col") if name else html.Td()


def column_kinds(count: int, rows: Sequence[Sequence[Any]]) -> list[str]:
    """Columns of numbers are set to the right."""
    columns = ([row[index] for row in rows if row[index] is not None] for index in range(count))
    return ["number" if cells and all(type(c) in (int, float) for c in cells) else "" for cells in columns]


def cell_text(cell: Cell) -> Any:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, int | float):
        tiny = 0 < abs(cell) < 1e-3
        return (text.probability(cell) if tiny else f"{cell:z,.8g}" if cell % 1 else f"{cell:z,.0f}").replace(
            "-", "−"
        )
    return "–" if cell is None else cell


def preview(found: Preview) -> list[Any]:
    parts = [notice(warning, "caution") for warning in found.warnings]
    if found.quality:
        parts.append(html.Ul([html.Li(line) for line in found.quality], className="quality"))
    if found.rows:
        columns = list(found.rows[0])
        parts.append(plain_table(columns, [[row.get(name) for name in columns] for row in found.rows]))
    return parts


def controls(
    ids: Ids, offered: Sequence[Knob | Picker], view: Mapping[str, str], under_lead: bool
) -> list[Any]:
    """With `under_lead`, a picker stands under the figure of the row that it picks."""
    knobs = [knob for knob in offered if isinstance(knob, Knob)]
    usual = dcc.Store(ids.each("knob-defaults", "all"), data={knob.name: knob.value for knob in knobs})
    row = [_knob(ids, knob, view.get(knob.name, knob.value)) for knob in knobs]
    pickers = [_picker(ids, picker, under_lead) for picker in offered if isinstance(picker, Picker)]
    return [usual, html.Div(row, className="knobs wide", hidden=not row), *pickers]


def _knob(ids: Ids, knob: Knob, value: str) -> Any:
    identity = ids.each("knob", knob.name)
    if knob.options:
        data = [{"value": option, "label": label} for option, label in knob.options.items()]
        value = value if value in knob.options else knob.value
        made = dmc.Select(
            id=identity, label=knob.label, value=value, data=data, allowDeselect=False, size="xs"
        )
    elif knob.span:
        low, high, step = knob.span
        slider = dmc.Slider(
            id=identity,
            value=text.parsed(value, float(knob.value), low, high),
            min=low,
            max=high,
            step=step,
            thumbLabel=knob.label,
            marks=[{"value": end, "label": f"{end:,g}"} for end in (low, high)],
            size="sm",
        )
        made = [html.Div(knob.label, className="field-title"), slider]
    else:
        made = dmc.TextInput(id=identity, label=knob.label, value=value, debounce=400, size="xs")
    return html.Div(made, className="knob slider" if knob.span else "knob", **{"data-knob": knob.name})


def _picker(ids: Ids, picker: Picker, under_lead: bool) -> Any:
    selection = {"mode": "singleRow", "checkboxes": False, "enableClickSelection": True}
    grid = _grid(ids.each("picker", picker.name), picker.columns, picker.rows, rowSelection=selection)
    key = f"pick-{picker.name}"
    tools = [_row_filter(picker.title, len(picker.rows)), _csv_button(key)]
    look = "long-table picker" + " under-lead" * under_lead
    return _card(key, picker.title, tools, grid, picker.caption, True, look)


def _grid(identity: Any, columns: Sequence[str], rows: Sequence[Sequence[Cell]], **options: Any) -> Any:
    """A table that sorts and filters. Its functions are in assets/tables.js."""
    definitions = []
    for index, (name, kind) in enumerate(zip(columns, column_kinds(len(columns), rows), strict=True)):
        texts = [row[index] for row in rows if isinstance(row[index], str)]
        longest = max((len(str(cell)) for cell in texts), default=9)
        letters = max(min(longest, _WIDEST_LETTERS), *(len(word) + 4 for word in ["", *name.split()]))
        definitions.append(
            {
                "field": f"c{index}",
                "headerName": name,
                "filter": "agNumberColumnFilter" if kind else "agTextColumnFilter",
                "type": "rightAligned" if kind else None,
                "minWidth": round(_LETTER_PX * letters) + 16,
                "flex": letters,
                "wrapText": longest > _WIDEST_LETTERS,
                "autoHeight": longest > _WIDEST_LETTERS,
            }
        )
    return dag.AgGrid(
        id=identity,
        columnDefs=definitions,
        rowData=[{f"c{index}": cell for index, cell in enumerate(row)} for row in rows],
        defaultColDef={
            "cellDataType": False,
            "valueFormatter": {"function": "cellText(params.value)"},
            "comparator": {"function": "compareCells"},
            "wrapHeaderText": True,
            "autoHeaderHeight": True,
        },
        dashGridOptions={**GRID_OPTIONS, "enableCellTextSelection": True, **options},
        className="grid",
        style={"height": None},
    )


def _row_filter(title: str, rows: int) -> Any:
    search = dmc.TextInput(
        placeholder=f"Filter {rows:,} rows", size="xs", **{"aria-label": f"Filter the rows of {title}"}
    )
    return html.Div(search, className="row-filter")


def _csv_button(key: str) -> Any:
    return html.Button("CSV", className="link-button", title="Download all the numbers", **{"data-csv": key})


def _card(key: str, title: str, tools: list[Any], body: Any, caption: str, wide: bool, look: str = "") -> Any:
    return html.Section(
        [
            html.Header([html.H3(title), *tools]),
            body,
            html.P(explained(caption), className="caption") if caption else None,
        ],
        className=f"card {look}" + " wide" * wide,
        **{"data-block": key},
    )
