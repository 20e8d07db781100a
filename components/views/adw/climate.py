"""The wind rose and the temperatures (the paper's figures 7 and 8), and the departures' climbs."""

import calendar
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Chart
from aerorisk.core.methods.adw.result import DepartureHeights, Geometry, WeatherUse
from aerorisk.core.methods.adw.traffic.climate import ROSE_SECTORS, ROSE_SPEEDS_KT

_SHADES = ("#bfe0f3", "#7dbfe6", "#3a97cf", theme.BLUE, "#00446b")


def wind_rose(use: WeatherUse, layout: Geometry) -> Chart:
    directions = np.arange(ROSE_SECTORS) * 360 / ROSE_SECTORS + 5
    names = [*(f"{low}–{low + 4} kt" for low in ROSE_SPEEDS_KT[:-1]), f"{ROSE_SPEEDS_KT[-1]}+ kt", "Left out"]
    colours = (*_SHADES, theme.translucent(theme.GREY, 0.3))
    rose = go.Figure(
        [
            go.Barpolar(name=name, theta=directions, r=100 * np.array(shares), marker_color=colour)
            for name, shares, colour in zip(names, (*use.rose, use.rose_dropped), colours, strict=True)
        ]
    )
    headings = {
        round(strip.heading_deg): f"<b>{theme.plain(strip.name)}</b>"
        for strip in (layout.first, layout.second)
    }
    compass = {
        at: name
        for at, name in zip((0, 90, 180, 270), "NESW", strict=True)
        if all(abs((at - h + 180) % 360 - 180) > 9 for h in headings)
    }
    ticks = compass | headings
    angular = {
        "rotation": 90,
        "direction": "clockwise",
        "tickvals": list(ticks),
        "ticktext": list(ticks.values()),
    }
    rose.update_layout(
        polar={
            "angularaxis": angular,
            "radialaxis": {"ticksuffix": "%", "angle": -20, "tickangle": -20, "tickfont": {"size": 10}},
        },
        legend={"orientation": "v", "x": 1, "y": 0.5, "yanchor": "middle"},
        margin={"t": 28, "b": 28, "l": 30},
    )
    caption = (
        f"{use.kept_share:.0%} of the traffic is within the limits on both runways ({use.kept_reports:,} of "
        f"{use.reports:,} reports). {use.calm_share:.0%} is calm or variable."
    )
    return Chart("rose", "Wind, by the direction that it comes from", rose, caption)


def temperatures(use: WeatherUse) -> Chart:
    months = [calendar.month_abbr[month] or "All" for month in use.months]
    lowest, low, median, high, highest = np.transpose(list(use.months.values()))
    spread = [
        *theme.band("Extremes", months, lowest, highest, theme.ORANGE, 0.12),
        *theme.band("90%", months, low, high, theme.ORANGE, 0.25),
    ]
    middle = theme.line("Median", months, median, theme.RED).update(mode="lines+markers")
    figure = theme.figure("Month", "Temperature (°C)", *spread, middle, showlegend=False)
    return Chart(
        "temperature",
        "Temperature of the kept reports",
        figure,
        "The median, the middle 90%, and the extremes.",
    )


def departure_heights(rows: Sequence[DepartureHeights]) -> Chart:
    """The simulated departures over the observed ones."""
    distances_m = [row.distance_m for row in rows]
    figure = theme.figure("Distance from the start of the runway (m)", "Height above the runway (ft)")
    caption = "The 10th, 50th and 90th percentiles of height."
    if observed := [row.observed_ft for row in rows if row.observed_ft]:
        low, middle, high = np.transpose(observed)
        figure.add_traces(theme.band("Observed", distances_m, low, high, theme.BLUE))
        figure.add_trace(theme.line("Observed", distances_m, middle, theme.BLUE))
        caption += " The simulated ones differ from the observed by this airport's weather."
    for name in ("p10_ft", "p50_ft", "p90_ft"):
        heights_ft = [getattr(row, name) for row in rows]
        label = "Simulated" if name == "p50_ft" else f"Simulated, {name[1:3]}th percentile"
        figure.add_trace(
            theme.line(label, distances_m, heights_ft, theme.RED, "dash", showlegend=name == "p50_ft")
        )
    return Chart("heights", "How the departures climb", figure, caption)
