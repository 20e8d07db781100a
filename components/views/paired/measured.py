"""The lateral errors that tracks show, and how their tails compare with the normal curve."""

from collections.abc import Mapping

import numpy as np
from scipy.special import ndtr

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Cell, Chart, Explorer, Knob, Note, Table
from aerorisk.core.base.text import number
from aerorisk.core.methods.paired.errors.profiles import Measured, alert_sigmas, used
from aerorisk.core.methods.paired.errors.stations import CHECKED_SIGMAS, RunwayErrors, design_error_m
from aerorisk.core.methods.paired.result import PairedResult
from aerorisk.core.methods.paired.separation.equations import SIGMAS_IN_95
from aerorisk.core.methods.paired.study import PairedStudy

_COLOURS = (theme.BLUE, theme.GREEN)
_WHAT_IS_MEASURED = (
    "Tracks show the distance from the extended centreline. That holds the error of the surveillance and of "
    "the aircraft's navigation as well as the flight technical error, and all of it is counted here. It also "
    "holds every way in which these approaches were flown, visual ones too, which a paired "
    "approach would not "
    "allow. A flight counts from where it first flies within 100 m and 2° of the centreline."
)


def blocks(study: PairedStudy, result: PairedResult) -> list[Block]:
    measured = result.measured
    assert measured
    distances = sorted({each.before_nm for runway in _runways(measured) for each in used(runway)})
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


def _runways(measured: Measured) -> tuple[RunwayErrors, RunwayErrors]:
    return measured.lead, measured.trail


def _along(study: PairedStudy, measured: Measured) -> Chart:
    sigmas = alert_sigmas(study)
    figure = theme.figure(
        "Distance before the threshold (NM)",
        "Lateral error, 95% (m)",
        xaxis={"autorange": "reversed"},
        yaxis={"rangemode": "tozero"},
        legend={"traceorder": "normal"},
    )
    for runway, colour in zip(_runways(measured), _COLOURS, strict=True):
        stations = used(runway)
        along_nm = [each.before_nm for each in stations]
        errors = [each.error_95_m for each in stations]
        name = theme.plain(runway.runway)
        low_m = [each.low for each in errors]
        figure.add_traces(theme.band(name, along_nm, low_m, [each.high for each in errors], colour))
        figure.add_trace(theme.line(f"{name}, measured", along_nm, [each.value for each in errors], colour))
        design_m = [design_error_m(each, sigmas).value for each in stations]
        if design_m != [each.value for each in errors]:
            figure.add_trace(theme.line(f"{name}, to hold its tails", along_nm, design_m, colour, "dot"))
    caption = (
        "95% of flights stay within a solid line, whose band is its interval; a dotted line "
        "is the larger error "
        "that the equations are given where flights pass the alert bound too often."
    )
    return Chart("measured-error", "Lateral error along the approach", figure, caption)


def _tails(study: PairedStudy, measured: Measured, before_nm: float) -> Chart:
    figure = theme.figure(
        "Distance from the centreline (m)",
        "Share of flights this far out or further",
        xaxis={"rangemode": "tozero"},
        yaxis={"type": "log", "dtick": 1},
    )
    for runway, colour in zip(_runways(measured), _COLOURS, strict=True):
        for station in (each for each in used(runway) if each.before_nm == before_nm):
            name = theme.plain(runway.runway)
            distances_m, shares = np.array([row for row in station.curve if row[1] < 0.7]).T
            figure.add_scatter(
                name=f"{name}, measured", x=distances_m, y=shares, mode="markers", marker_color=colour
            )
            sigmas = np.linspace(0.4, alert_sigmas(study), 40)
            normal_m = sigmas * station.error_95_m.value / SIGMAS_IN_95
            figure.add_trace(theme.line(f"{name}, normal", normal_m, 2 * ndtr(-sigmas), colour, "dash"))
    caption = (
        "Points to the right of their dashed curve, which ends at the alert bound, are "
        "heavier tails than the "
        "method assumes."
    )
    return Chart("tails", f"Tails at {before_nm:g} NM", figure, caption, wide=True)


def _table(study: PairedStudy, measured: Measured) -> Table:
    sigmas = alert_sigmas(study)
    rows: list[tuple[Cell, ...]] = []
    for runway in _runways(measured):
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
    caption = (
        "In brackets, how many flights a normal curve would put that far out; a few hundred "
        "cannot show a tail."
    )
    return Table("stations", "Each half mile", columns, rows, caption)
