"""What each analysis answers."""

from typing import Any

from dash import html

from aerorisk.components.base import links
from aerorisk.components.layout import shell, start
from aerorisk.core import registry
from aerorisk.pages.analysis import presets

_EXAMPLES_SHOWN = 3
_LEAD = (
    "Check a runway, an obstacle or a drone operation against a safety target, by five published methods. "
    "Open a worked example, then enter your own airport, fleet or flight tracks."
)
_REVIEW = (
    "Share a study by copying its link. Every stored run has a permanent link and a report to sign, "
    "and every method is checked against its paper."
)


def layout(**_: str) -> Any:
    pages = {
        "Tutorial": "/manual/tutorial",
        "Stored runs": "/runs",
        "Data sets": "/data",
        "Verification": "/verification",
    }
    chips = [html.A(label, href=links.path(route), className="chip") for label, route in pages.items()]
    review = html.Section(
        [html.H2("For a safety review"), html.P(_REVIEW), html.Div(chips, className="chips")],
        className="card",
    )
    hero = html.Div(
        [html.H1("Collision risk assessment for airports and airspace"), html.P(_LEAD, className="lead")],
        className="hero",
    )
    practice = html.A("practice file", href=links.path("/download/practice-tracks"))
    after_upload = ["See its flights by runway, and the studies they support. No file? Try a ", practice, "."]
    ways = {
        "Start from an airport": (
            start.airport_search(),
            "See its runways, and the studies you can run there.",
        ),
        "Start from a track file": (start.drop_zone(), after_upload),
    }
    starts = [
        html.Section([html.H2(title), control, html.P(outcome, className="caption")], className="card stack")
        for title, (control, outcome) in ways.items()
    ]
    return html.Div(
        [
            hero,
            html.Div(starts, className="blocks"),
            html.Div([_card(name) for name in shell.IN_TOP_BAR], className="analyses"),
            review,
        ],
        "result",
        className="plain-page",
        tabIndex="-1",
    )


def _card(name: str) -> Any:
    analysis = registry.get(name)
    related = [
        html.A(registry.get(other).title, href=links.example_path(other), className="link-button")
        for other in shell.related(name)
        if name in registry.MAIN and other not in shell.IN_TOP_BAR
    ]
    return html.Section(
        [
            html.Img(src=links.path(f"/assets/sketch-{name}.svg"), alt=""),
            html.H2(html.A(analysis.title, href=links.example_path(name))),
            html.P(analysis.question),
            html.Div(presets(name, "chip")[:_EXAMPLES_SHOWN], className="chips"),
            html.Div(related, className="row") if related else None,
            html.P(analysis.source, className="caption"),
        ],
        className="card",
    )
