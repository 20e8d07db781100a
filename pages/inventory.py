"""What a track file holds, and the studies that it supports."""

from typing import Any

import dash
from dash import Input, Output, dcc, html

from aerorisk.components.base.ids import Ids
from aerorisk.components.layout import shell, start
from aerorisk.components.results import render, theme, verdict
from aerorisk.components.results.blocks import Chart, Table
from aerorisk.components.views import plan_view
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.inputs import site_plan
from aerorisk.core.inputs.airports import Airport
from aerorisk.core.runs import inventory
from aerorisk.core.runs.inventory import AirportTraffic
from aerorisk.core.storage import datasets

_KINDS = {
    "arrival": ("Arrivals", theme.SKY),
    "departure": ("Departures", theme.ORANGE),
    "missed": ("Go-arounds", theme.PURPLE),
}


def layout(tracks: Any = "", **_: str) -> Any:
    try:
        data = datasets.describe(str(tracks), "tracks")
    except AeroriskError as error:
        return shell.page("Start from a track file", str(error) if tracks else "", start.drop_zone())
    return shell.page(
        data.name,
        data.preview.summary or data.credit,
        verdict.badge("notional") if data.origin == "notional" else None,
        dcc.Store("inventory-tracks", data=data.id),
        html.Div(render.notice("Finding the airports and runways that the flights use…"), "inventory"),
    )


@dash.callback(Output("inventory", "children"), Input("inventory-tracks", "data"))
def contents(tracks: str) -> list[Any]:
    try:
        found = inventory.of(tracks)
        reading = datasets.preview(datasets.describe(tracks, "tracks"))
    except AeroriskError as error:
        return [render.notice(str(error), "bad")]
    parts = [render.notice(warning, "caution") for warning in reading.warnings]
    parts += [_airport(each, tracks) for each in found.airports]
    if not found.airports:
        parts.append(render.notice("No flight in this file takes off or lands at a known runway.", "caution"))
    notes = [*reading.quality, *(note for each in found.airports for note in each.notes)]
    lines = html.Ul([html.Li(note) for note in dict.fromkeys(notes)], className="quality")
    return [
        *parts,
        html.Section(
            [html.H2("Assumptions made and rows dropped when the file was read"), lines], className="card"
        ),
    ]


def _airport(seen: AirportTraffic, tracks: str) -> Any:
    place = inventory.airport(seen.code)
    parts = [
        html.H2(f"{place.code} {place.title}"),
        *(render.notice(each, "caution") for each in seen.warnings),
    ]
    if seen.report:
        ids = Ids("inventory")
        rows = [(row.runway, row.arrivals, row.departures, row.missed) for row in seen.report.operations]
        unused = "; ".join(f"{count:,} {why}" for why, count in seen.report.rejected_flights.items())
        counts = Table(
            f"counts-{place.code}",
            "Flights by runway",
            ("Runway", "Arrivals", "Departures", "Go-arounds"),
            rows,
            f"Flights not used here: {unused}." if unused else "",
        )
        studies = start.offer_cards(inventory.offers(place, tracks, seen.counts))
        columns = ([render.block(ids, counts), render.block(ids, _plan(place, seen))], studies)
        parts.append(
            html.Div([html.Div(each, className="stack") for each in columns], className="blocks top")
        )
    return html.Section(parts, className="stack airport-traffic")


def _plan(place: Airport, seen: AirportTraffic) -> Chart:
    trails = []
    for kind, (label, colour) in _KINDS.items():
        if paths := [path.points_m for path in seen.paths if path.kind == kind and path.points_m]:
            trails.append(theme.trail(label, theme.joined(paths, 2), colour, width=1, hoverinfo="skip"))
    figure = plan_view.figure(site_plan.of(place), *trails, chosen=list(seen.counts))
    caption = "A sample of the flights, to scale. If they miss the runways, the file's positions are wrong."
    return Chart(f"plan-{place.code}", "Flight paths", figure, caption, height=420)
