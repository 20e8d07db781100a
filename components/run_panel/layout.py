"""The panel's fixed parts, which its callbacks fill."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from aerorisk.components.base import links
from aerorisk.components.base.ids import Ids
from aerorisk.components.results import lengths, render
from aerorisk.components.results.blocks import SideRun
from aerorisk.core.runs import studies

_WATCHDOG_MS = 4000


def layout(ids: Ids, study: Mapping[str, Any], view: Mapping[str, str], side: SideRun | None = None) -> Any:
    """With `side`, the panel stands within another page's tab, and leaves the address bar alone."""
    button = side.button if side else None
    stores = {"study": study, "view": dict(view), "side": button, "run-faults": {}}
    stores |= dict.fromkeys(("patch", "shown", "watch", "ended", "poke", "beat"))
    run_bar = [
        dmc.Button(button or "Run", id=ids.one("run"), size="xs", disabled=True, className="run-button"),
        dmc.Button("Cancel", id=ids.one("cancel"), size="xs", variant="default", display="none"),
        html.Div(id=ids.one("status"), className="status", role="status"),
    ]
    toolbar = [
        _own_page(side) if side else html.Button("Copy link", className="button", **{"data-copy": ""}),
        html.Div(id=ids.one("actions"), className="actions"),
    ]
    units = dmc.SegmentedControl(
        id=ids.one("lengths"),
        data=[{"value": value, "label": label} for value, label in lengths.CHOICES.items()],
        value=view["units"] if view.get("units") in lengths.CHOICES else lengths.AS_PUBLISHED,
        size="xs",
        className="lengths",
        **{"aria-label": "Unit of length"},
    )
    tabs = dmc.Tabs(dmc.TabsList([], id=ids.one("tab-list")), id=ids.one("tabs"), value=view.get("tab"))
    running = [
        dmc.Progress(id=ids.one("bar"), value=0, size="sm", animated=True, **{"aria-label": "Progress"}),
        html.Div(id=ids.one("progress"), className="progress-text"),
        html.Div(id=ids.one("live-box"), hidden=True),
    ]
    result = [
        html.Div(id=ids.one("verdict"), className="verdict-place"),
        html.Div([tabs, units], className="tab-row"),
        html.Div(id=ids.one("section"), className="blocks"),
    ]
    return html.Div(
        [
            *(dcc.Store(ids.one(name), data=data) for name, data in stores.items()),
            dcc.Interval(ids.one("watchdog"), _WATCHDOG_MS, disabled=True),
            render.notice(side.text) if side and side.text else None,
            html.Div(run_bar, className="run-bar"),
            html.Div(toolbar, className="toolbar"),
            html.Div(id=ids.one("alert"), role="alert"),
            html.Div(running, ids.one("running"), className="card running", hidden=True),
            html.Div(result, ids.one("result"), className="result"),
        ],
        className="panel side wide" if side else "panel",
        **{"data-panel": ids.analysis},
    )


def _own_page(side: SideRun) -> Any:
    address = links.move(side.study["analysis"], **studies.changed_fields(side.study))
    return html.A("Open its page", href=address, className="button")
