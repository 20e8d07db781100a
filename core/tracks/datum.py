"""From pressure altitude to height. The glide path is never assumed: it is what the analyses measure."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from aerorisk.core.inputs.weather import Weather
from aerorisk.core.tracks.operations import Operation

GEOMETRIC = "geometric altitude"
_NEARBY_S, _NEIGHBOURS, _MOST_DISAGREEMENT_FT = 5400.0, 9, 150.0
_STANDARD_HPA, _STANDARD_K, _LAPSE_K_PER_FT = 1013.25, 288.15, 0.0019812


@dataclass(frozen=True)
class Altimetry:
    """What the analyst knows beside the tracks. `geoid_ft` is the height of sea level above the ellipsoid."""

    qnh_hpa: float | None = None
    weather: Weather | None = None
    geoid_ft: float = 0.0


def qnh_offset_ft(qnh_hpa: np.ndarray | float) -> np.ndarray:
    """What an altimeter set to QNH reads above the pressure altitude, in the standard atmosphere."""
    return _STANDARD_K / _LAPSE_K_PER_FT * (np.power(np.divide(qnh_hpa, _STANDARD_HPA), 0.190263) - 1)


def corrected(
    operations: Sequence[Operation],
    altitude_kind: str,
    given: Altimetry,
    elsewhere: Callable[[], Sequence[Operation]],
) -> list[Operation]:
    """Each operation with the first correction that it can have; its `offset_ft` stays NaN if there is none.

    `elsewhere` gives the operations at neighbouring airports, and is called only if they are needed.
    """
    if altitude_kind == "true_altitude_ft":
        return [
            replace(each, offset_ft=0.0, offset_source="none: the file has true altitudes")
            for each in operations
        ]
    times, is_pressure = np.array([each.low_time_s for each in operations]), altitude_kind == "altitude_ft"
    own, unknown = np.array([each.runway_offset_ft for each in operations]), np.full(len(times), np.nan)
    weather = given.weather.at(times) if given.weather and is_pressure else None
    nearby = _nearby(times, operations)
    geometric = np.array([each.geometric_offset_ft if is_pressure else 0.0 for each in operations])
    sources: dict[str, Callable[[], np.ndarray]] = {
        "typed QNH": lambda: (
            qnh_offset_ft(np.full(len(times), given.qnh_hpa)) if given.qnh_hpa and is_pressure else unknown
        ),
        "its own readings on the runway": lambda: np.where(
            np.abs(own - nearby) > _MOST_DISAGREEMENT_FT, np.nan, own
        ),
        "QNH from the weather": lambda: (
            unknown if weather is None else qnh_offset_ft(weather["qnh_hpa"].to_numpy())
        ),
        "other traffic on these runways": lambda: nearby,
        "other traffic at airports nearby": lambda: _nearby(times, elsewhere()),
        GEOMETRIC: lambda: geometric - given.geoid_ft,
    }
    offsets, used = unknown.copy(), np.full(len(times), "", object)
    for name, source in sources.items():
        if (lacking := np.isnan(offsets)).any():
            offsets[lacking] = source()[lacking]
            used[lacking & np.isfinite(offsets)] = name
    # In warm air the pressure levels lie further apart than the standard atmosphere has them.
    standard_k = _STANDARD_K - _LAPSE_K_PER_FT * np.array([each.runway.elevation_ft for each in operations])
    stretch = unknown if weather is None else (weather["temperature_c"].to_numpy() + 273.15) / standard_k
    return [
        replace(each, offset_ft=offset, offset_source=name, stretch=factor)
        for each, offset, name, factor in zip(
            operations, offsets, used, np.nan_to_num(stretch, nan=1), strict=True
        )
    ]


def _nearby(times: np.ndarray, others: Sequence[Operation]) -> np.ndarray:
    """The median of the runway readings that are closest in time."""
    known = sorted(
        (each.low_time_s, each.runway_offset_ft) for each in others if np.isfinite(each.runway_offset_ft)
    )
    if not known:
        return np.full(len(times), np.nan)
    when, offsets = np.transpose(known)
    count = min(_NEIGHBOURS, len(known))
    rows = np.clip(np.searchsorted(when, times) - count // 2, 0, len(known) - count)[:, None] + np.arange(
        count
    )
    close = np.ma.masked_where(np.abs(when[rows] - times[:, None]) > _NEARBY_S, offsets[rows])
    return np.ma.median(close, axis=1).filled(np.nan)
