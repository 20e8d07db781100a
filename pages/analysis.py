"""The page of any analysis: its form beside its result."""

from typing import Any

from dash import dcc, html

from aerorisk.components import form, links, panel, render, views
from aerorisk.components.ids import Ids
from aerorisk.core import analyses


def title(name: str) -> str:
    return f"{analyses.get(name).title} · aerorisk"


def layout(name: str, /, **query: str) -> Any:
    analysis, link, ids = analyses.get(name), links.parse(name, query), Ids(name)
    examples = [html.H2("Examples"), presets(name)] if analysis.presets else []
    return frame(
        name,
        analysis.title,
        [*examples, form.layout(ids, link.values)],
        [*(render.notice(fault, "caution") for fault in link.faults), panel.layout(ids, None, link.view)],
    )


def frame(name: str, heading: str, left: list[Any], right: list[Any]) -> Any:
    analysis, view = analyses.get(name), views.get(name)
    family = next((main, *others) for main, others in analyses.FAMILIES.items() if name in (main, *others))
    related = [
        html.A(analyses.get(other).title, href=links.path(f"/{other}"), className="chip")
        for other in family
        if other != name
    ]
    limits = html.Ul([html.Li(limit) for limit in view.limits])
    method = html.Details(
        [html.Summary("Method and limits"), html.Div([dcc.Markdown(view.method), html.H3("Limits"), limits])],
        className="card method",
    )
    head = html.Div([html.H1(heading), html.Div(related, className="chips")], className="title-row")
    return html.Div(
        [
            html.Aside(left, className="inputs", **{"aria-label": "Inputs"}),
            html.Div(
                [head, html.P(analysis.question, className="lead"), *right, method], className="outputs"
            ),
        ],
        className="analysis-page",
    )


def presets(name: str) -> Any:
    chips = [
        html.A(label, href=links.study_path({"analysis": name, **changes}), className="chip")
        for label, changes in analyses.get(name).presets.items()
    ]
    return html.Div(chips, className="chips")
