"""The two ways to begin, from an airport or from a track file, and the studies that either leads to."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import Input, Output, State, html, no_update

from aerorisk.components.base import access, links
from aerorisk.components.layout import shell
from aerorisk.core import registry
from aerorisk.core.inputs import runways
from aerorisk.core.study.analysis import Offer


def airport_search() -> Any:
    return dmc.Select(
        id="start-airport",
        placeholder="A code or a name, such as KMSP or Orly",
        searchable=True,
        nothingFoundMessage="Type an airport's code or name",
        data=[],
        filter={"function": "keepAll"},
        **{"aria-label": "Airport"},
    )


def drop_zone() -> Any:
    if not access.is_analyst():
        return html.P("Analysts can drop a track file here.", className="caption")
    target = {
        "data-upload": links.path("/api/upload/tracks"),
        "data-several": "True",
        "data-to-inventory": "yes",
    }
    return html.Button("Drop tracks here, or choose a file…", className="drop-zone", **target)


def offer_cards(offers: Mapping[str, Sequence[Offer]]) -> list[Any]:
    return [
        html.Section(
            [
                html.H3(registry.get(name).title),
                html.P(registry.get(name).question, className="caption"),
                html.Ul([_offer(each) for each in own], className="offers"),
            ],
            className="card",
            **{"data-offers": name},
        )
        for name, own in offers.items()
    ]


def _offer(offer: Offer) -> Any:
    """An analyst's click also starts the run. A reviewer's opens the study."""
    label: Any = html.B(offer.label)
    if offer.values is not None:
        route = f"/api/start/{offer.values['analysis']}{links.query(offer.values)}"
        start = {"data-start": links.path(route)} if access.is_analyst() else {}
        label = html.A(offer.label, href=links.study_path(offer.values), className="button", **start)
    return html.Li([label, html.Span(offer.note, className="caption")])


@dash.callback(
    Output("start-airport", "data"),
    Input("start-airport", "searchValue"),
    State("start-airport", "value"),
    prevent_initial_call=True,
)
def matching_airports(typed: str | None, chosen: str | None) -> Any:
    if chosen or not typed:
        return no_update
    matches = runways.airport_choices({}, typed)
    return [{"value": code, "label": label} for code, label in matches]


@dash.callback(
    Input("start-airport", "value"),
    Input("start-airport", "n_submit"),
    State("start-airport", "searchValue"),
    prevent_initial_call=True,
)
def open_airport(code: str | None, _enters: int | None, typed: str | None) -> None:
    """Enter opens the best match, even before the list has shown it."""
    if typed and not code:
        matches = runways.airport_choices({}, typed)
        code = matches[0][0] if matches else typed
    if code:
        dash.set_props(shell.GO_TO, {"data": links.with_query(links.path("/airport"), code=code)})
