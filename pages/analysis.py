"""The page of any analysis: its form beside its result."""

from typing import Any

import dash
from dash import ClientsideFunction, Input, Output, State, dcc, html

from aerorisk.components import form, run_panel
from aerorisk.components.base import links
from aerorisk.components.base.ids import Ids
from aerorisk.components.layout import shell
from aerorisk.components.results import catalogue, render
from aerorisk.components.results.snapshot import Snapshot
from aerorisk.core import registry
from aerorisk.core.base.errors import AeroriskError


def title(name: str) -> str:
    return f"{registry.get(name).title} · aerorisk"


def layout(name: str, /, **query: str) -> Any:
    analysis, ids = registry.get(name), Ids(name)
    try:
        link = links.parse(name, query)
    except AeroriskError as error:
        return shell.page(
            "This study cannot be shown", f"{error} Ask its author for the study file or the run's bundle."
        )
    study = form.checked(link.values)
    examples = [html.Summary("Worked examples", className="button"), html.Div(presets(name))]
    left = [
        html.Details(examples, className="menu examples") if analysis.presets else None,
        form.layout(ids, link.values, study.get("faults", {})),
    ]
    faults = [render.notice(fault, "caution") for fault in link.faults]
    return frame(name, analysis.title, left, [*faults, run_panel.layout(ids, study, link.view)])


def frame(name: str, heading: str, left: list[Any], right: list[Any], drawn: Snapshot | None = None) -> Any:
    """`drawn` has the method's text for a run that another version computed."""
    analysis, described = registry.get(name), drawn or catalogue.get(name)
    method = [
        html.Summary("Method and limits", "method-open"),
        dcc.Store("method-source", data=described.method),
        html.Div(id="method-text"),
        html.Div([html.H3("Limits"), html.Ul([html.Li(limit) for limit in described.limits])]),
    ]
    chips = [
        html.A(registry.get(other).title, href=links.move(other), className="chip")
        for other in shell.related(name)
    ]
    chips.append(html.A("Help", href=links.manual_path(analysis.manual), target="_blank", className="chip"))
    outputs = [
        html.Div([html.H1(heading), html.Div(chips, className="chips")], className="title-row"),
        html.P(analysis.question, className="lead"),
        *right,
        html.Details(method, className="card method"),
    ]
    return html.Div(
        [
            html.Aside(left, className="inputs", **{"aria-label": "Inputs"}),
            html.Div(outputs, "result", className="outputs", tabIndex="-1"),
        ],
        className="analysis-page",
    )


def presets(name: str, look: str | None = None) -> list[Any]:
    return [
        html.A(label, href=links.example_path(name, changes), className=look)
        for label, changes in registry.get(name).presets.items()
    ]


# Markdown needs half a megabyte of script, which is fetched only if the method is opened.
dash.clientside_callback(
    ClientsideFunction("aerorisk", "showMarkdown"),
    Output("method-text", "children"),
    Input("method-open", "n_clicks"),
    State("method-source", "data"),
    prevent_initial_call=True,
)
