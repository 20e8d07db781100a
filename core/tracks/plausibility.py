"""Checks that aircraft could have flown the tracks as they were read.

A wrong unit, clock or kind of altitude can pass every reader. Impossible flights are refused with the likely
cause, and unusual ones give a warning. Nothing is corrected.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from aerorisk.core.base import geodesy
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FT_PER_M, M_PER_NM, MPS_PER_KT
from aerorisk.core.inputs.airports import Airport
from aerorisk.core.tracks.flights import INTERLEAVED, OUTLYING, TOO_SHORT, Flights
from aerorisk.core.tracks.heights import altitudes, datum
from aerorisk.core.tracks.operations import NO_VALLEY, Operation
from aerorisk.core.tracks.operations.crossings import crossings

# Fewer flights than this may simply be odd ones: they draw a warning, and never a refusal.
_FEWEST_TO_REFUSE = 5
_MOST_SAMPLED = 1000
_MOST_DROPPED_SHARE = 0.2
_HIGHEST_FT = 65_000.0
_FASTEST_KT = 700.0
_SLOWEST_CLIMBING_KT = 15.0
_USUAL_CROSSING_FT = 50.0
# There is a warning when the heights are this far out on the runway, or at the threshold.
_TOLERANCE_ON_RUNWAY_FT = 60.0
_TOLERANCE_AT_THRESHOLD_FT = 75.0
# Single flights are counted when they are this far out, and named when they are this share of all.
_FAR_OUT_FT = 200.0
_FAR_OUT_SHARE = 0.05
_SOURCES_IN_THE_FILE = (datum.AS_IT_IS, datum.ON_QNH)
_CHECK_THE_TIMES = "Check the unit of the time column"
_FEET_AS_METRES = "Altitudes in feet may have been read as metres"


class _Range(NamedTuple):
    low: float
    high: float

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high


class _Limits(NamedTuple):
    """Medians outside `usual` draw a warning, and those outside `possible` a refusal."""

    usual: _Range
    possible: _Range


# Metres read as feet make a 3° path 0.9°, and feet read as metres make it 9.8°.
_GLIDE_PATH_DEG = _Limits(usual=_Range(2.0, 7.0), possible=_Range(1.4, 9.0))
_SPEED_KT = _Limits(usual=_Range(40.0, 230.0), possible=_Range(15.0, 400.0))
_CLIMB_FPM = _Limits(usual=_Range(250.0, 5000.0), possible=_Range(50.0, 7500.0))
# Altitudes that the file itself calls true are refused sooner than those that rest on a QNH.
_POSSIBLE_STATED_ERROR_FT = _Range(-300.0, 600.0)
_POSSIBLE_CORRECTED_ERROR_FT = _Range(-1500.0, 1500.0)


def file_warnings(flights: Flights) -> Iterator[str]:
    """What looks wrong in the flights themselves, wherever they are."""
    report = flights.report
    causes = {
        OUTLYING: "jump further than an aircraft can fly. Check the unit of the time column, and that the "
        "column that names the aircraft tells them apart",
        INTERLEAVED: "form a second track under an aircraft's name, and are left out. Two feeds whose "
        "clocks differ may be mixed, or two aircraft may share a name",
        TOO_SHORT: "are in flights of under three reports, and are left out. Check the column that names "
        "the aircraft, and the unit of the time column",
    }
    for why, cause in causes.items():
        share = report.dropped_reports.get(why, 0) / report.reports
        if share > _MOST_DROPPED_SHARE:
            yield f"{share:.0%} of the track reports {cause}."
    if report.blanked_altitudes > _MOST_DROPPED_SHARE * report.reports_kept:
        yield (
            f"{report.blanked_altitudes / report.reports_kept:.0%} of the altitudes change faster than an "
            "aircraft can climb, and are left out. Check the units of the altitude and of the time."
        )
    kinds = Counter(flights.altitude_kinds)
    if len(kinds) > 1:
        each_kind = " and ".join(f"{count:,} have {altitudes.WORDS[kind]}" for kind, count in kinds.items())
        yield f"The track files differ in their kind of altitude: of the flights, {each_kind}."
    yield from _whole_flight_warnings(flights)


def _whole_flight_warnings(flights: Flights) -> Iterator[str]:
    legs = np.arange(0, len(flights.time_s) - 1, len(flights.time_s) // 20_000 + 1)
    legs = legs[~np.isin(legs + 1, flights.first)]
    lat_deg = flights.lat_deg
    lon_deg = flights.lon_deg
    flown_m = geodesy.distance_m(lat_deg[legs], lon_deg[legs], lat_deg[legs + 1], lon_deg[legs + 1])
    speed_kt = flown_m / (flights.time_s[legs + 1] - flights.time_s[legs]) / MPS_PER_KT
    if len(legs) and np.median(speed_kt) > _FASTEST_KT:
        yield f"The tracks move at a median of {np.median(speed_kt):,.0f} kt. {_CHECK_THE_TIMES}."
    altitude_ft = flights.altitude_ft[legs]
    altitude_ft = altitude_ft[np.isfinite(altitude_ft)]
    if not len(altitude_ft):
        return
    if np.ptp(altitude_ft) > 1000 and np.quantile(speed_kt, 0.99) < _SLOWEST_CLIMBING_KT:
        yield f"The tracks hardly ever move at more than {_SLOWEST_CLIMBING_KT:.0f} kt. {_CHECK_THE_TIMES}."
    if np.quantile(altitude_ft, 0.9) > _HIGHEST_FT:
        yield f"Many altitudes are above {_HIGHEST_FT:,.0f} ft. Feet may have been read as metres."


def why_none(flights: Flights, airport: Airport, rejected: Counter[str]) -> Iterator[str]:
    """The likely cause when the flights have no operation at the airport."""
    commonest = max(rejected, key=rejected.__getitem__, default="")
    if commonest == NO_VALLEY:
        yield "No flight near the airport climbs or descends 300 ft. Check the unit of the altitude."
    if not commonest.startswith("never near"):
        return
    lat_deg = float(np.median(flights.lat_deg))
    lon_deg = float(np.median(flights.lon_deg))

    def distance_nm(lat: float, lon: float) -> float:
        return geodesy.distance_m(lat, lon, airport.plane.lat_deg, airport.plane.lon_deg) / M_PER_NM

    mistakes = {
        "Their latitudes and longitudes seem to be swapped": distance_nm(lon_deg, lat_deg),
        "Their longitudes seem to have the wrong sign": distance_nm(lat_deg, -lon_deg),
        "Their latitudes seem to have the wrong sign": distance_nm(-lat_deg, lon_deg),
    }
    away_nm = distance_nm(lat_deg, lon_deg)
    cause = next(
        (mistake for mistake, nm in mistakes.items() if nm < min(50, away_nm / 2)), "Check the airport"
    )
    yield f"The tracks lie about {away_nm:,.0f} NM from {airport.code}. {cause}."


def operation_warnings(name: str, operations: Sequence[Operation], given: datum.Altimetry) -> list[str]:
    """What looks wrong in an airport's corrected operations. Raises InputError for what cannot be right."""
    usable = [each for each in operations if np.isfinite(each.offset_ft)]
    sample = usable[:: len(usable) // _MOST_SAMPLED + 1]
    approaches = _final_approaches([each for each in sample if each.kind == "arrival"])
    warnings = [
        *_motion_warnings(name, sample, approaches),
        *_height_warnings(name, sample, approaches, given),
    ]
    zeros = sum(each.offset_source == datum.ZEROS for each in usable)
    if zeros:
        warnings.append(
            f"The heights of {zeros:,} flights rest on altitudes of exactly zero on the runway, which many "
            "trackers write whatever the altimeter reads. Give the QNH or the weather to be sure."
        )
    return warnings


class _Approaches(NamedTuple):
    """Each arrival's last miles as a straight line: its angle, and its height above the threshold there."""

    operations: list[Operation]
    glide_path_deg: np.ndarray
    crossing_ft: np.ndarray


def _final_approaches(arrivals: Sequence[Operation]) -> _Approaches:
    """The line runs through the heights at 1 and 3 km or, for a track that is lost earlier, 2 and 4 km."""
    height_m = crossings(arrivals, np.array([1000.0, 3000.0, 2000.0, 4000.0]))[:, :, 1]
    is_seen_late = np.isfinite(height_m[:, :2]).all(axis=1)
    near_m = np.where(is_seen_late, 1000.0, 2000.0)
    near_height_m, far_height_m = np.where(is_seen_late[:, None], height_m[:, :2], height_m[:, 2:]).T
    gradient = (far_height_m - near_height_m) / 2000.0
    crossing_ft = (near_height_m - gradient * near_m) * FT_PER_M
    seen = np.flatnonzero(np.isfinite(gradient))
    return _Approaches(
        [arrivals[index] for index in seen.tolist()], np.degrees(np.arctan(gradient[seen])), crossing_ft[seen]
    )


def _motion_warnings(name: str, sample: Sequence[Operation], approaches: _Approaches) -> Iterator[str]:
    """Speeds, glide paths and climb rates against those of aircraft."""
    speeds_kt = [np.interp(each.floor_time_s, each.time_s, each.speed_mps) / MPS_PER_KT for each in sample]
    yield from _checked_median(
        name, speeds_kt, _SPEED_KT, "fly at a median of {:,.0f} kt near the runway", _CHECK_THE_TIMES
    )
    if len(approaches.operations):
        is_shallow = np.median(approaches.glide_path_deg) < 3
        mistake = "Altitudes in metres may have been read as feet" if is_shallow else _FEET_AS_METRES
        what = "approach on a median slope of {:.1f}°, where 3° is usual"
        yield from _checked_median(name, approaches.glide_path_deg, _GLIDE_PATH_DEG, what, mistake)
    climbs_fpm = [_climb_fpm(each) for each in sample if each.kind == "departure"]
    what = "climb away at a median of {:,.0f} ft/min"
    yield from _checked_median(
        name, climbs_fpm, _CLIMB_FPM, what, "Check the units of the altitude and of the time"
    )


def _climb_fpm(departure: Operation) -> float:
    """Over the half minute after it passes 200 ft."""
    since_s = departure.time_s - departure.floor_time_s
    rows = np.flatnonzero((since_s >= 0) & (since_s <= 30) & np.isfinite(departure.altitude_ft))
    if len(rows) < 2:
        return np.nan
    gained_ft = departure.altitude_ft[rows[-1]] - departure.altitude_ft[rows[0]]
    return float(60 * gained_ft / (since_s[rows[-1]] - since_s[rows[0]]))


def _checked_median(
    name: str, values: Sequence[float] | np.ndarray, limits: _Limits, what: str, cause: str
) -> Iterator[str]:
    known = np.asarray(values, float)[np.isfinite(values)]
    if not len(known) or limits.usual.holds(median := float(np.median(known))):
        return
    sentence = f"The flights in {name} {what.format(median)}. {cause}."
    if len(known) >= _FEWEST_TO_REFUSE and not limits.possible.holds(median):
        raise InputError(sentence, "tracks")
    yield sentence


def _height_warnings(
    name: str, sample: Sequence[Operation], approaches: _Approaches, given: datum.Altimetry
) -> Iterator[str]:
    """Heights on the runway against its elevation, and over the threshold against the usual 50 ft."""
    on_runway_ft = np.array([each.offset_ft for each in sample]) - datum.runway_offsets_ft(sample)
    rolling = np.flatnonzero(np.isfinite(on_runway_ft))
    tests = (
        (
            [sample[index] for index in rolling.tolist()],
            on_runway_ft[rolling],
            _TOLERANCE_ON_RUNWAY_FT,
            "on the runway",
        ),
        (
            approaches.operations,
            approaches.crossing_ft - _USUAL_CROSSING_FT,
            _TOLERANCE_AT_THRESHOLD_FT,
            "at the threshold",
        ),
    )
    for operations, errors_ft, tolerance_ft, where in tests:
        if not len(operations):
            continue
        error_ft = float(np.median(errors_ft))
        if abs(error_ft) > tolerance_ft:
            typical = operations[int(np.abs(errors_ft - error_ft).argmin())]
            sentence = (
                f"The flights in {name} are a median of {abs(error_ft):,.0f} ft too "
                f"{'high' if error_ft > 0 else 'low'} {where}, so their heights are probably wrong. "
                f"{_height_cause(typical, error_ft, given)}."
            )
            is_stated = typical.offset_source in _SOURCES_IN_THE_FILE
            possible = _POSSIBLE_STATED_ERROR_FT if is_stated else _POSSIBLE_CORRECTED_ERROR_FT
            if len(operations) >= _FEWEST_TO_REFUSE and not possible.holds(error_ft):
                raise InputError(sentence, "tracks")
            yield sentence
            return
        far_out = int((np.abs(errors_ft) > _FAR_OUT_FT).sum())
        if far_out >= max(3, _FAR_OUT_SHARE * len(errors_ft)):
            yield (
                f"{far_out / len(errors_ft):.0%} of the flights in {name} are over {_FAR_OUT_FT:.0f} ft too "
                f"high or too low {where}. One QNH may not hold for all of them, the tracks and the weather "
                "may be in different time zones, or some altitudes may be of another kind."
            )
            return


def _height_cause(typical: Operation, error_ft: float, given: datum.Altimetry) -> str:
    """The mistake that would give an error of this size or, if none would, what the heights rest on."""
    source = typical.offset_source
    geoid_ft = datum.geoid_ft(given, typical)
    mistakes = {
        "The altitudes may be heights above the ground": typical.offset_ft - typical.runway.elevation_ft
    }
    if source in _SOURCES_IN_THE_FILE:
        mistakes["The altitudes may be GNSS heights above the ellipsoid, not above sea level"] = geoid_ft
        otherwise = "They may be pressure altitudes, which the file's header does not say"
    elif source == datum.GEOMETRIC:
        mistakes["The GNSS heights may be above sea level already, not above the ellipsoid"] = -geoid_ft
        otherwise = "Check the geoid height, and that the altitudes are GNSS heights"
    elif source in (datum.TYPED_QNH, datum.WEATHER_QNH):
        mistakes["The altitudes may be above sea level already, and not pressure altitudes"] = (
            typical.offset_ft
        )
        otherwise = "Check the QNH"
        if source == datum.WEATHER_QNH:
            otherwise = "Check the weather's station and QNH, and the time zone of the tracks"
    else:
        return "The altitudes on the runway may not be real readings, or the runway's data may be out of date"
    nearest = min(mistakes, key=lambda mistake: abs(mistakes[mistake] - error_ft))
    return nearest if abs(mistakes[nearest] - error_ft) < 0.2 * abs(error_ft) + 15 else otherwise
