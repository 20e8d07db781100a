"""An airport's plan, and what can be studied there."""

from typing import Any

from dash import html

from aerorisk.components.base.ids import Ids
from aerorisk.components.layout import shell, start
from aerorisk.components.results import render
from aerorisk.components.results.blocks import Chart
from aerorisk.components.views import plan_view
from aerorisk.core.base import remarks
from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs import runways, site_plan
from aerorisk.core.runs import inventory


def layout(code: Any = "", **_: str) -> Any:
    search = html.Div(start.airport_search(), className="card")
    try:
        place = inventory.airport(str(code))
    except InputError as error:
        return shell.page("Choose an airport", error.message if code else "", search)
    with remarks.collected() as said:
        source = runways.provenance(runways.NASR, place)
    figure = plan_view.figure(site_plan.of(place))
    plan = Chart("plan", "Runways", figure, f"To scale. {source.detail}", height=460)
    studies = html.Div(start.offer_cards(inventory.offers(place)), className="stack")
    return shell.page(
        f"{place.code} {place.title}",
        "The studies that you can run here with the built-in data. To use your own flight tracks, "
        "upload them on the home page.",
        *(render.notice(warning, "caution") for warning in said.warnings),
        html.Div([studies, html.Div(render.block(Ids("airport"), plan))], className="blocks top"),
        search,
    )
