"""Where and when the traffic that was counted flies."""

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Table
from aerorisk.components.views.encounters.air_risk.risk import spelt
from aerorisk.core.base import text
from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.encounters.air_risk.result import AirRiskResult, Band, Measured
from aerorisk.core.methods.encounters.air_risk.study import AirRiskStudy

_DENSITY = "Aircraft per NM³"


def blocks(study: AirRiskStudy, result: AirRiskResult) -> list[Block]:
    """The count in plan, by height and by hour."""
    measured = result.measured
    assert measured
    rows = [
        ("Flights that entered the volume", f"{measured.flights:,}"),
        ("Their time inside (h)", text.number(measured.aircraft_hours, 3)),
        (
            "Their mean speed (kt)",
            None if measured.mean_speed_kt is None else f"{measured.mean_speed_kt:,.0f}",
        ),
        ("Time watched (h)", text.number(measured.watched_h, 3)),
        ("Volume (NM³)", text.number(measured.volume_nm3, 3)),
        ("Ground elevation", f"{measured.ground_ft:,.0f} ft"),
        ("Share of the traffic that the tracks hold", f"{study.seen_share:.0%}"),
        ("Flights within the NMAC distances of your flight", f"{measured.close_passes:,}"),
        (f"{_DENSITY}, 95% from the sample", spelt(measured.sampling)),
        ("The same, allowing for uncertain heights and uneven traffic", spelt(measured.density_per_nm3)),
    ]
    count = Table("count", "The count", ("Quantity", "Value"), rows)
    by_hour = [_by_hour(measured)] if measured.by_hour else []
    return [_plan(study, measured), _by_height(measured), *by_hour, count]


def _plan(study: AirRiskStudy, measured: Measured) -> Chart:
    figure = theme.figure("East (NM)", "North (NM)", true_scale=True)
    if measured.cells:
        east_nm, north_nm, hours = np.transpose(measured.cells)
        size = measured.cell_nm
        columns = np.round((east_nm - east_nm.min()) / size).astype(int)
        rows = np.round((north_nm - north_nm.min()) / size).astype(int)
        cell_nm3 = size**2 * (measured.ceiling_ft - measured.floor_ft) / FT_PER_NM
        grid = np.full((rows.max() + 1, columns.max() + 1), np.nan)
        grid[rows, columns] = hours / (cell_nm3 * measured.watched_h * study.seen_share)
        figure.add_heatmap(
            name=_DENSITY,
            x0=east_nm.min(),
            dx=size,
            y0=north_nm.min(),
            dy=size,
            z=grid,
            zmin=0,
            colorscale=[[0, theme.translucent(theme.SKY, 0.25)], [1, theme.BLUE]],
            colorbar={"title": {"text": _DENSITY, "side": "right"}, "thickness": 12, "outlinewidth": 0},
            hoverongaps=False,
        )
    figure.add_trace(theme.trail("Counted within", np.transpose(measured.outline_nm), theme.GREY, "dash"))
    east_nm, north_nm = np.transpose(measured.route_nm)
    mode = "lines" if len(east_nm) > 1 else "markers"
    style = {"line": {"color": theme.ORANGE, "width": 3}, "marker": {"color": theme.ORANGE, "size": 11}}
    figure.add_scatter(name="Your flight", x=east_nm, y=north_nm, mode=mode, **style)
    caption = (
        f"Shading is traffic between {measured.floor_ft:,.0f} and {measured.ceiling_ft:,.0f} ft. A strong "
        "streak across your flight means that the average understates what you meet there."
    )
    return Chart("site", "Where the traffic flies", figure, caption, wide=True)


def _bars(bands: tuple[Band, ...], is_upright: bool) -> go.Bar:
    middles = [(band.start + band.end) / 2 for band in bands]
    values = [band.density_per_nm3.value for band in bands]
    lows = [band.density_per_nm3.low for band in bands]
    highs = [band.density_per_nm3.high for band in bands]
    whiskers = theme.whiskers(values, lows, highs)
    style = {"name": _DENSITY, "marker_color": theme.translucent(theme.BLUE, 0.55)}
    width = 0.9 * (bands[0].end - bands[0].start)
    if is_upright:
        return go.Bar(x=middles, y=values, error_y=whiskers, width=width, **style)
    return go.Bar(y=middles, x=values, error_x=whiskers, width=width, orientation="h", **style)


def _by_height(measured: Measured) -> Chart:
    figure = theme.figure(
        _DENSITY, "Height above the ground (ft)", _bars(measured.by_height, is_upright=False)
    )
    shade = theme.translucent(theme.ORANGE, 0.15)
    figure.add_hrect(
        y0=measured.floor_ft, y1=measured.ceiling_ft, fillcolor=shade, line_width=0, layer="below"
    )
    caption = (
        "The shaded heights were counted; bars that stop short of the ground may show the receivers' horizon "
        "rather than an empty sky."
    )
    return Chart("by-height", "By height", figure, caption)


def _by_hour(measured: Measured) -> Chart:
    axis = {"range": [0, 24], "dtick": 3}
    figure = theme.figure("Hour (UTC)", _DENSITY, _bars(measured.by_hour, is_upright=True), xaxis=axis)
    mean = measured.density_per_nm3.value
    figure.add_trace(theme.line("The density used", [0, 24], [mean, mean], theme.ORANGE, "dash"))
    caption = "If you fly only in hours whose bars stand above the line, count only those hours."
    return Chart("by-hour", "By hour of the day", figure, caption)
