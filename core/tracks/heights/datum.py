"""From a file's altitudes to heights. The glide path is never assumed: it is what the analyses measure."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from aerorisk.core.base.units import FT_PER_M
from aerorisk.core.inputs.weather import Weather
from aerorisk.core.tracks.heights import altitudes, geoid
from aerorisk.core.tracks.operations import Operation

# The sources of a correction, in the order in which they are tried.
AS_IT_IS = "none: the file has true altitudes"
ON_QNH = "none: the file's altitudes are on the local QNH"
TYPED_QNH = "typed QNH"
OWN_READINGS = "its own readings on the runway"
WEATHER_QNH = "QNH from the weather"
SAME_RUNWAYS = "other traffic on these runways"
OTHER_AIRPORTS = "other traffic at airports nearby"
GEOMETRIC = "geometric altitude"
ZEROS = "readings of exactly zero on the runway"

# The International Standard Atmosphere at sea level, its lapse rate, and the exponent R·L/g.
_STANDARD_HPA = 1013.25
_STANDARD_K = 288.15
_LAPSE_K_PER_FT = 0.0019812
_EXPONENT = 0.190263
_ZERO_CELSIUS_K = 273.15
# Other traffic gives the median of this many runway readings, if they are this near in time.
_NEIGHBOURS = 9
_NEARBY_S = 5400.0
_MOST_DISAGREEMENT_FT = 150.0
# Real altimeters differ. If this share of flights read exactly zero on the runway, those are no readings.
_ALL_ZEROS_SHARE = 0.9


@dataclass(frozen=True)
class Altimetry:
    """What the analyst knows beside the tracks.

    geoid_ft: the height of sea level above the ellipsoid; None takes it from EGM96.
    """

    qnh_hpa: float | None = None
    weather: Weather | None = None
    geoid_ft: float | None = None


def qnh_offset_ft(qnh_hpa: np.ndarray | float) -> np.ndarray:
    """What an altimeter set to QNH reads above the pressure altitude, in the standard atmosphere."""
    return _STANDARD_K / _LAPSE_K_PER_FT * (np.power(np.divide(qnh_hpa, _STANDARD_HPA), _EXPONENT) - 1)


def temperature_stretch(temperature_c: np.ndarray, elevation_ft: np.ndarray) -> np.ndarray:
    """True over indicated height above an aerodrome that has this temperature.

    The thickness of a layer of air is in proportion to its absolute temperature, and an altimeter assumes
    the standard one. In cold air an aircraft is therefore lower than it reads.
    """
    return (temperature_c + _ZERO_CELSIUS_K) / (_STANDARD_K - _LAPSE_K_PER_FT * elevation_ft)


def geoid_ft(given: Altimetry, operation: Operation) -> float:
    """The typed height of sea level above the ellipsoid, or EGM96's at the operation's runway."""
    if given.geoid_ft is not None:
        return given.geoid_ft
    start = operation.runway.start
    return geoid.height_m(start.lat_deg, start.lon_deg) * FT_PER_M


def corrected(
    operations: Sequence[Operation], given: Altimetry, elsewhere: Callable[[], Sequence[Operation]]
) -> list[Operation]:
    """Each operation of one airport with the first correction that it can have.

    Its `offset_ft` stays NaN if there is none. Altitudes that are above sea level already get no offset,
    and only barometric ones are corrected for the temperature. `elsewhere` gives the operations at
    neighbouring airports, and is called only if they are needed.
    """
    if not operations:
        return []
    kinds = np.array([each.altitude_kind for each in operations])
    time_s = np.array([each.low_time_s for each in operations])
    is_pressure = kinds == altitudes.PRESSURE
    qnh_hpa = temperature_c = np.full(len(operations), np.nan)
    if given.weather:
        observed = given.weather.at(time_s)
        qnh_hpa = observed["qnh_hpa"].to_numpy()
        temperature_c = observed["temperature_c"].to_numpy()

    elevation_ft = np.array([each.runway.elevation_ft for each in operations])
    is_stretched = (is_pressure | (kinds == altitudes.QNH)) & np.isfinite(temperature_c)
    stretches = np.where(is_stretched, temperature_stretch(temperature_c, elevation_ft), 1.0)

    def from_qnh(hpa: np.ndarray | float) -> np.ndarray:
        return np.where(is_pressure, qnh_offset_ft(hpa), np.nan)

    def from_own_readings() -> np.ndarray:
        own_ft = runway_offsets_ft(operations)
        disagrees = np.abs(own_ft - _from_others(time_s, kinds, operations)) > _MOST_DISAGREEMENT_FT
        return np.where(disagrees, np.nan, own_ft)

    def from_gnss() -> np.ndarray:
        sea_level_ft = geoid_ft(given, operations[0])
        # The GNSS height is true already, so the offset must give it back after the temperature's stretch.
        at_ft = np.array([each.geometric_at_ft for each in operations])
        gnss_ft = at_ft + [each.geometric_offset_ft for each in operations]
        indicated_ft = elevation_ft + (gnss_ft - sea_level_ft - elevation_ft) / stretches
        return np.where(is_pressure, indicated_ft - at_ft, -sea_level_ft)

    sources: dict[str, Callable[[], np.ndarray]] = {
        AS_IT_IS: lambda: np.where(kinds == altitudes.TRUE, 0.0, np.nan),
        ON_QNH: lambda: np.where(kinds == altitudes.QNH, 0.0, np.nan),
        TYPED_QNH: lambda: from_qnh(given.qnh_hpa or np.nan),
        OWN_READINGS: from_own_readings,
        WEATHER_QNH: lambda: from_qnh(qnh_hpa),
        SAME_RUNWAYS: lambda: _from_others(time_s, kinds, operations),
        OTHER_AIRPORTS: lambda: _from_others(time_s, kinds, elsewhere()),
        GEOMETRIC: from_gnss,
        ZEROS: lambda: np.array(
            [each.runway_offset_ft if each.reads_zero else np.nan for each in operations]
        ),
    }
    offsets_ft = np.full(len(operations), np.nan)
    used = np.full(len(operations), "", object)
    for name, source in sources.items():
        is_lacking = np.isnan(offsets_ft)
        if is_lacking.any():
            offsets_ft[is_lacking] = source()[is_lacking]
            used[is_lacking & np.isfinite(offsets_ft)] = name

    return [
        replace(each, offset_ft=offset_ft, offset_source=name, stretch=stretch)
        for each, offset_ft, name, stretch in zip(operations, offsets_ft, used, stretches, strict=True)
    ]


def runway_offsets_ft(operations: Sequence[Operation]) -> np.ndarray:
    """What each operation's readings on the runway need added; NaN if it has none, or only placeholders."""
    offsets_ft = np.array([each.runway_offset_ft for each in operations], float)
    reads_zero = np.array([each.reads_zero for each in operations], bool)
    if reads_zero.sum() >= _ALL_ZEROS_SHARE * np.isfinite(offsets_ft).sum():
        offsets_ft[reads_zero] = np.nan
    return offsets_ft


def _from_others(time_s: np.ndarray, kinds: np.ndarray, others: Sequence[Operation]) -> np.ndarray:
    """The median of the runway readings, of the same kind of altitude, that are closest in time."""
    other_time_s = np.array([each.low_time_s for each in others])
    other_kinds = np.array([each.altitude_kind for each in others], str)
    other_offsets_ft = runway_offsets_ft(others)
    medians_ft = np.full(len(time_s), np.nan)
    for kind in np.unique(kinds):
        known = np.flatnonzero((other_kinds == kind) & np.isfinite(other_offsets_ft))
        if len(known):
            known = known[np.lexsort((other_offsets_ft[known], other_time_s[known]))]
            asked = kinds == kind
            medians_ft[asked] = _nearby_median(time_s[asked], other_time_s[known], other_offsets_ft[known])
    return medians_ft


def _nearby_median(time_s: np.ndarray, known_s: np.ndarray, values: np.ndarray) -> np.ndarray:
    count = min(_NEIGHBOURS, len(values))
    first = np.clip(np.searchsorted(known_s, time_s) - count // 2, 0, len(values) - count)
    neighbours = first[:, None] + np.arange(count)
    is_too_old = np.abs(known_s[neighbours] - time_s[:, None]) > _NEARBY_S
    return np.ma.median(np.ma.masked_where(is_too_old, values[neighbours]), axis=1).filled(np.nan)
