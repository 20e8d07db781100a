"""The flight among the runways, and a route's risk leg by leg."""

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Table
from aerorisk.components.views import plan_view
from aerorisk.components.views.encounters.air_risk.risk import RATE, spelt
from aerorisk.core.methods.encounters.air_risk import finding
from aerorisk.core.methods.encounters.air_risk.result import AirRiskResult, Leg, Place, RouteProfile
from aerorisk.core.methods.encounters.air_risk.study import AirRiskStudy

_MOST_POINTS_NUMBERED = 20
_LEAST_MARGIN_NM = 1.5


def is_worth_drawing(result: AirRiskResult) -> bool:
    """Whether there is a route on the earth, or a site beside an aerodrome."""
    return bool(result.place and (result.place.aerodromes or any(leg.path_nm for leg in result.legs)))


def plan(result: AirRiskResult, place: Place) -> Chart:
    figure = theme.figure("East (NM)", "North (NM)", true_scale=True, showlegend=True)
    areas = {
        "Circuit": [ring for each in place.aerodromes for ring in each.circuit_nm],
        "Approach and departure": [ring for each in place.aerodromes for ring in each.corridors_nm],
    }
    for (name, rings), colour in zip(areas.items(), (theme.ORANGE, theme.PURPLE), strict=True):
        if rings:
            shade = {"fill": "toself", "fillcolor": theme.translucent(colour, 0.13), "hoverinfo": "skip"}
            figure.add_trace(theme.trail(name, theme.joined(rings, 2), colour, width=0.7, **shade))
    if runways := [runway for each in place.aerodromes for runway in each.runways_nm]:
        figure.add_trace(theme.trail("Runways", theme.joined(runways, 2), theme.GREY, width=4))
    labels = []
    for each in place.aerodromes:
        east_nm, north_nm = np.mean(each.runways_nm, axis=(0, 1))
        labels.append(plan_view.Label(east_nm, north_nm, each.code, is_bold=True))

    drawn = [leg for leg in result.legs if leg.path_nm]
    for name, colour, legs in (
        ("Route", theme.BLUE, [leg for leg in drawn if not leg.aerodromes]),
        ("Leg in an aerodrome's traffic", theme.RED, [leg for leg in drawn if leg.aerodromes]),
    ):
        if legs:
            figure.add_trace(
                theme.trail(name, theme.joined((leg.path_nm for leg in legs), 2), colour, width=3.5)
            )
    points = {leg.path_nm[0]: leg.first_point for leg in drawn}
    points |= {leg.path_nm[-1]: leg.last_point for leg in drawn[-1:] if leg.path_nm[-1] not in points}
    east, north = np.transpose(list(points) or [(0, 0)])
    marker = {"color": theme.BLUE, "size": 8 if drawn else 14}
    figure.add_scatter(name="Waypoints" if drawn else "Site", x=east, y=north, mode="markers", marker=marker)
    if len(points) <= _MOST_POINTS_NUMBERED:
        labels += [plan_view.Label(*at, str(number)) for at, number in points.items()]

    entered = [end for each in place.aerodromes if each.share for runway in each.runways_nm for end in runway]
    shown = np.array([(0, 0), *entered, *(at for leg in drawn for at in leg.path_nm)])
    margin_nm = max(_LEAST_MARGIN_NM, 0.1 * np.ptp(shown, axis=0).max())
    x_range, y_range = np.column_stack(
        [shown.min(axis=0) - margin_nm, shown.max(axis=0) + margin_nm]
    ).tolist()
    figure.update_layout(xaxis_range=x_range, yaxis_range=y_range)
    plan_view.add_labels(figure, labels)
    caption = f"To scale, around {place.lat_deg:.3f}°, {place.lon_deg:.3f}°. No runway in the data is near."
    if place.aerodromes:
        caption = "Traffic gathers in the shaded areas, except far below an approach or above a circuit."
    return Chart("plan", "The flight and the runways", figure, caption, wide=True)


def leg_blocks(study: AirRiskStudy, result: AirRiskResult) -> list[Block]:
    assert result.route
    by_leg: list[Block] = [_by_leg(study, result), _legs(result)] if result.legs else []
    return [*by_leg, _profile(result.route)]


def _by_leg(study: AirRiskStudy, result: AirRiskResult) -> Chart:
    """Each bar is as wide as its leg lasts, so its area is the leg's part of the flight's risk."""
    unmeasured = {each.code for each in finding.unmeasured_aerodromes(result)}
    figure = theme.figure("Time along the route (min)", RATE, barmode="overlay", showlegend=True)
    for name, colour, legs in (
        (
            "In even traffic",
            theme.BLUE,
            [leg for leg in result.legs if unmeasured.isdisjoint(leg.aerodromes)],
        ),
        (
            "Not known: in aerodrome traffic",
            theme.RED,
            [leg for leg in result.legs if unmeasured & {*leg.aerodromes}],
        ),
    ):
        if legs:
            figure.add_trace(_bars(name, legs, colour))
    if seen := {_middle_min(leg): rate for leg in result.legs if (rate := leg.observed_per_h) and rate.value}:
        values, lows, highs = np.transpose([(rate.value, rate.low, rate.high) for rate in seen.values()])
        marker = {"color": theme.ORANGE, "symbol": "diamond", "size": 11}
        whiskers = theme.whiskers(values, lows, highs)
        figure.add_scatter(
            name="Close passes in the tracks",
            x=list(seen),
            y=values,
            mode="markers",
            marker=marker,
            error_y=whiskers,
        )
    if target := study.target_per_h:
        figure.add_trace(
            theme.line("Target", [0, result.legs[-1].end_s / 60], [target] * 2, theme.GREY, "dash")
        )
    caption = "A bar's area is its leg's part of the risk. The target applies to the mean over the flight."
    return Chart("by-leg", "Risk leg by leg, without avoidance", figure, caption, wide=True)


def _middle_min(leg: Leg) -> float:
    return (leg.start_s + leg.end_s) / 120


def _bars(name: str, legs: list[Leg], colour: str) -> go.Bar:
    values, lows, highs = np.transpose(
        [(leg.nmac_per_h.value, leg.nmac_per_h.low, leg.nmac_per_h.high) for leg in legs]
    )
    return go.Bar(
        name=name,
        x=[_middle_min(leg) for leg in legs],
        y=values,
        width=[(leg.end_s - leg.start_s) / 60 for leg in legs],
        error_y=theme.whiskers(values, lows, highs),
        hovertext=[f"Points {leg.first_point} to {leg.last_point}" for leg in legs],
        marker={"color": theme.translucent(colour, 0.45), "line": {"color": colour, "width": 1}},
    )


def _legs(result: AirRiskResult) -> Table:
    seen = ["From close passes (95%)"] if result.observed_per_h else []
    columns = (
        "From point",
        "To point",
        "Length (NM)",
        "Time (s)",
        "Lowest (ft)",
        "Highest (ft)",
        "Aerodrome traffic",
    )
    rows = [
        (
            leg.first_point,
            leg.last_point,
            round(leg.length_nm, 2),
            leg.end_s - leg.start_s,
            round(leg.lowest_ft),
            round(leg.highest_ft),
            ", ".join(leg.aerodromes),
            spelt(leg.nmac_per_h),
            *([spelt(leg.observed_per_h)] if seen else []),
        )
        for leg in result.legs
    ]
    caption = f"{RATE}, without avoidance. Heights are above the ground."
    return Table("legs", "The legs", (*columns, "In even traffic (95%)", *seen), rows, caption)


def _profile(route: RouteProfile) -> Chart:
    height = theme.line("Height", np.divide(route.time_s, 60), route.height_ft, theme.BLUE)
    figure = theme.figure(
        "Time along the route (min)", "Height above the ground (ft)", height, yaxis={"rangemode": "tozero"}
    )
    return Chart("route", "The heights that were assessed", figure, wide=True, height=260)
