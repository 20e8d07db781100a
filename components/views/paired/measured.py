"""The lateral errors that tracks show, and how their tails compare with the normal curve."""

from collections.abc import Mapping

import numpy as np
from scipy.special import ndtr

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Cell, Chart, Explorer, Knob, Note, Table
from aerorisk.core.base.text import number
from aerorisk.core.methods.paired.errors.profiles import Measured, alert_sigmas, used
from aerorisk.core.methods.paired.errors.stations import CHECKED_SIGMAS, design_error_m
from aerorisk.core.methods.paired.result import PairedResult
from aerorisk.core.methods.paired.separation.equations import SIGMAS_IN_95
from aerorisk.core.methods.paired.study import PairedStudy

_COLOURS = (theme.BLUE, theme.GREEN)
_WHAT_IS_MEASURED = (
    "The error is the distance from the extended centreline, so it includes the surveillance and navigation "
    "errors, and visual approaches. A flight counts once it is within 100 m and 2° of the centreline."
)


def blocks(study: PairedStudy, result: PairedResult) -> list[Block]:
    measured = result.measured
    assert measured
    distances = sorted(
        {each.before_nm for runway in (measured.lead, measured.trail) for each in used(runway)}
    )
    options = {f"{each:g}": f"{each:g} NM" for each in distances}
    usual = f"{min(distances, key=lambda each: abs(each - 2)):g}"

    def chosen(view: Mapping[str, str]) -> str:
        return view["station"] if view.get("station") in options else usual

    return [
        _along(study, measured),
        Note(_WHAT_IS_MEASURED),
        Explorer(
            lambda view: [Knob("station", "Distance before the threshold", chosen(view), options)],
            lambda view: [_tails(study, measured, float(chosen(view)))],
        ),
        _table(study, measured),
    ]


def _along(study: PairedStudy, measured: Measured) -> Chart:
    sigmas = alert_sigmas(study)
    figure = theme.figure(
        "Distance before the threshold (NM)",
        "Lateral error, 95% (m)",
        xaxis={"autorange": "reversed"},
        yaxis={"rangemode": "tozero"},
        legend={"traceorder": "normal"},
    )
    for runway, colour in zip((measured.lead, measured.trail), _COLOURS, strict=True):
        stations = used(runway)
        along_nm = [each.before_nm for each in stations]
        errors = [each.error_95_m for each in stations]
        name = theme.plain(runway.runway)
        low_m = [each.low for each in errors]
        figure.add_traces(theme.band(name, along_nm, low_m, [each.high for each in errors], colour))
        figure.add_trace(theme.line(f"{name}, measured", along_nm, [each.value for each in errors], colour))
        design_m = [design_error_m(each, sigmas).value for each in stations]
        if design_m != [each.value for each in errors]:
            figure.add_trace(theme.line(f"{name}, used for heavy tails", along_nm, design_m, colour, "dot"))
    caption = (
        "95% of flights stay within the solid line, shown with its interval. Where the tails are heavy, "
        "the equations use the larger, dotted error."
    )
    return Chart("measured-error", "Lateral error along the approach", figure, caption, wide=True)


def _tails(study: PairedStudy, measured: Measured, before_nm: float) -> Chart:
    figure = theme.figure(
        "Distance from the centreline (m)",
        "Share of flights this far out or further",
        xaxis={"rangemode": "tozero"},
        yaxis={"type": "log", "dtick": 1},
    )
    for runway, colour in zip((measured.lead, measured.trail), _COLOURS, strict=True):
        for station in (each for each in used(runway) if each.before_nm == before_nm):
            name = theme.plain(runway.runway)
            distances_m, shares = np.array([row for row in station.curve if row[1] < 0.7]).T
            figure.add_scatter(
                name=f"{name}, measured", x=distances_m, y=shares, mode="markers", marker_color=colour
            )
            sigmas = np.linspace(0.4, alert_sigmas(study), 40)
            normal_m = sigmas * station.error_95_m.value / SIGMAS_IN_95
            figure.add_trace(theme.line(f"{name}, normal", normal_m, 2 * ndtr(-sigmas), colour, "dash"))
    caption = "Points to the right of the dashed normal curve show heavy tails. It ends at the alert bound."
    return Chart("tails", f"Tails at {before_nm:g} NM", figure, caption, wide=True)


def _table(study: PairedStudy, measured: Measured) -> Table:
    sigmas = alert_sigmas(study)
    rows: list[tuple[Cell, ...]] = []
    for runway in (measured.lead, measured.trail):
        for station in runway.stations:
            place = (runway.runway, station.before_nm, station.flights, station.joining)
            if not station.is_established:
                rows.append((*place, *[None] * 7, "not used: flights are joining"))
                continue
            error = station.error_95_m
            beyond = [
                f"{count:,}\N{NO-BREAK SPACE}({number(station.flights * 2 * ndtr(-checked), 2)})"
                for count, checked in zip(station.beyond, CHECKED_SIGMAS, strict=True)
            ]
            lengths_m = (
                station.median_m,
                error.value,
                error.low,
                error.high,
                design_error_m(station, sigmas).value,
            )
            tails = "not seen" if station.is_normal else "yes"
            rows.append((*place, *(round(each, 1) for each in lengths_m), *beyond, tails))
    columns = (
        "Runway",
        "Distance (NM)",
        "Flights",
        "Joining",
        "Median, right (m)",
        "95% within (m)",
        "Low (m)",
        "High (m)",
        "Used (m)",
        *(f"Past {checked} SD" for checked in CHECKED_SIGMAS),
        "Heavy tails",
    )
    caption = "In brackets: how many flights a normal distribution would put that far out."
    return Table("stations", "Each half mile", columns, rows, caption)
