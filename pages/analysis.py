"""The page of any analysis: its form beside its result."""

from typing import Any

from dash import dcc, html

from aerorisk.components import form, run_panel
from aerorisk.components.base import links
from aerorisk.components.base.ids import Ids
from aerorisk.components.layout import neighbours, shell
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
            "This study cannot be shown", f"{error} Ask for its study file or its run's bundle."
        )
    left = [form.layout(ids, link.values)]
    if analysis.presets:
        left = [html.H2("Examples"), presets(name), *left]
    faults = [render.notice(fault, "caution") for fault in link.faults]
    return frame(name, analysis.title, left, [*faults, run_panel.layout(ids, None, link.view)])


def frame(name: str, heading: str, left: list[Any], right: list[Any], drawn: Snapshot | None = None) -> Any:
    """`drawn` has the method's text for a run that another version computed."""
    described = drawn or catalogue.get(name)
    limits = html.Ul([html.Li(limit) for limit in described.limits])
    text = html.Div([dcc.Markdown(described.method), html.H3("Limits"), limits])
    method = html.Details([html.Summary("Method and limits"), text], className="card method")
    help_link = html.A("Help", href=links.manual_path(registry.get(name).manual), className="chip")
    chips = html.Div([neighbours.related_place(Ids(name)), help_link], className="chips")
    head = html.Div([html.H1(heading), chips], className="title-row")
    outputs = [head, html.P(registry.get(name).question, className="lead"), *right, method]
    return html.Div(
        [
            html.Aside(left, className="inputs", **{"aria-label": "Inputs"}),
            html.Div(outputs, "result", className="outputs", tabIndex="-1"),
        ],
        className="analysis-page",
    )


def presets(name: str) -> Any:
    chips = [
        html.A(label, href=links.example_path(name, changes), className="chip")
        for label, changes in registry.get(name).presets.items()
    ]
    return html.Div(chips, className="chips")
