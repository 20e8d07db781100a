"""The weather in which a pair of runways is used (Henry et al. 2013, IV.C.6)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.value import Origin
from aerorisk.core.inputs import weather as weather_data
from aerorisk.core.inputs.airports import Airport, Runway
from aerorisk.core.inputs.weather import Weather, wind_components
from aerorisk.core.methods.adw.result import WeatherUse
from aerorisk.core.methods.adw.study import Conditions
from aerorisk.core.study.summary import Provenance

ROSE_SPEEDS_KT = (0, 5, 10, 15, 20)
ROSE_SECTORS = 18
_M_PER_STATUTE_MILE = 1609.344
# Visibilities are reported in rounded metres or miles, so 5 miles may be read as 8,000 m.
_VISIBILITY_ROUNDING = 0.99


@dataclass(frozen=True)
class WeatherSource:
    """The reports of one station, and the data set that they are from."""

    weather: Weather
    name: str
    origin: Origin
    is_built_in: bool


@dataclass(frozen=True)
class Climate:
    """The reports that are kept, each with its share of the traffic and its wind on either runway.

    Crosswinds are from the right. A variable wind has none, because it has no side.
    """

    frame: pd.DataFrame
    shares: np.ndarray
    headwinds_kt: tuple[np.ndarray, ...]
    crosswinds_kt: tuple[np.ndarray, ...]
    use: WeatherUse
    provenance: Provenance
    warnings: tuple[str, ...]


def climate(
    study: Conditions, source: WeatherSource, airport: Airport, runways: tuple[Runway, Runway]
) -> Climate:
    """The reports within the limits of both runways, weighted by the traffic of their hour."""
    weather = source.weather
    frame = weather.frame
    headings_deg = [runway.start.heading_deg for runway in runways]
    weights = _weights(study, weather, airport)
    kept = (weights > 0) & _within_limits(study, frame, headings_deg)
    if not kept.any():
        raise InputError(
            "no report is within the wind limits on both runways at an hour with traffic", "weather"
        )
    kept &= _above_minima(study, frame)
    if not kept.any():
        field = "min_ceiling_ft" if study.min_ceiling_ft else "min_visibility_sm"
        raise InputError("no report within the wind limits has that ceiling and visibility", field)
    use = _use(weather, weights / weights.sum(), kept)
    gusts = ", gusts included," if study.count_gusts and frame["gust_kt"].notna().any() else ""
    said = (
        f"{source.name}: {weather_data.describe(weather)}. {use.kept_reports:,} are within the "
        f"limits{gusts} at hours with traffic, which is {use.kept_share:.0%} of the traffic."
    )
    warnings = []
    if frame["time_s"].isna().all():
        warnings.append("The weather has no times, so it is not weighted by the traffic.")
    for least, column, name in (
        (study.min_ceiling_ft, "ceiling_ft", "ceiling"),
        (study.min_visibility_sm, "visibility_m", "visibility"),
    ):
        if least and (column not in frame or frame[column].isna().all()):
            warnings.append(f"The weather reports no {name}, so the least {name} leaves no report out.")
    origin = "notional" if weather.is_stand_in and source.is_built_in else source.origin
    used = frame[kept]
    return Climate(
        frame=used,
        shares=weights[kept] / weights[kept].sum(),
        headwinds_kt=tuple(wind_components(used, heading)[0] for heading in headings_deg),
        crosswinds_kt=tuple(_from_the_right_kt(used, heading) for heading in headings_deg),
        use=use,
        provenance=Provenance("Weather (a stand-in)" if weather.is_stand_in else "Weather", origin, said),
        warnings=tuple(warnings),
    )


def _within_limits(study: Conditions, frame: pd.DataFrame, headings_deg: list[float]) -> np.ndarray:
    if study.count_gusts:
        frame = frame.assign(wind_kt=np.fmax(frame["wind_kt"], frame["gust_kt"]))
    within = np.ones(len(frame), bool)
    for heading_deg in headings_deg:
        head, cross = wind_components(frame, heading_deg)
        within &= head <= study.max_headwind_kt
        within &= -head <= study.max_tailwind_kt
        within &= cross <= study.max_crosswind_kt
    return within


def _above_minima(study: Conditions, frame: pd.DataFrame) -> np.ndarray:
    """A report that gives no ceiling or no visibility is kept."""
    reported = frame.reindex(columns=["ceiling_ft", "visibility_m"])
    least_m = (study.min_visibility_sm or 0) * _M_PER_STATUTE_MILE * _VISIBILITY_ROUNDING
    is_below = (reported["ceiling_ft"] < (study.min_ceiling_ft or 0)) | (reported["visibility_m"] < least_m)
    return ~is_below.to_numpy()


def _from_the_right_kt(frame: pd.DataFrame, heading_deg: float) -> np.ndarray:
    angle = np.radians((frame["wind_from_deg"] - heading_deg).fillna(0).to_numpy())
    return frame["wind_kt"].to_numpy() * np.sin(angle)


def _weights(study: Conditions, weather: Weather, airport: Airport) -> np.ndarray:
    frame = weather.frame
    if frame["time_s"].isna().all():
        return np.ones(len(frame))
    offset_h = round(airport.plane.lon_deg / 15) if study.utc_offset_h is None else study.utc_offset_h
    hours = frame["local_hour"] if "local_hour" in frame else (frame["time_s"] / 3600 + offset_h) // 1 % 24
    traffic = np.take(study.traffic_by_hour, hours.fillna(0).to_numpy(int)) * hours.notna().to_numpy()
    # Special reports come in bad weather, so the reports of one hour share its weight.
    _, hour, counts = np.unique(frame["time_s"] // 3600, return_inverse=True, return_counts=True)
    return traffic / counts[hour]


def _use(weather: Weather, shares: np.ndarray, kept: np.ndarray) -> WeatherUse:
    frame = weather.frame
    blows = ((frame["wind_kt"] > 0) & frame["wind_from_deg"].notna()).to_numpy()
    # Directions come in tens of degrees, so each sector takes two of them.
    sector = ((frame["wind_from_deg"].fillna(0) + 5) * ROSE_SECTORS // 360).to_numpy(int) % ROSE_SECTORS
    band = np.searchsorted(ROSE_SPEEDS_KT, frame["wind_kt"], "right") - 1

    def rose(chosen: np.ndarray) -> tuple[float, ...]:
        return tuple(np.bincount(sector, shares * (chosen & blows), ROSE_SECTORS).round(6))

    month = (
        pd.to_datetime(frame["time_s"], unit="s").dt.month if weather.is_dated else pd.Series(0, frame.index)
    )
    months = month.to_numpy()[kept]
    temperatures_c = frame["temperature_c"].to_numpy()[kept]
    return WeatherUse(
        reports=len(frame),
        kept_reports=int(kept.sum()),
        kept_share=shares[kept].sum(),
        rose=tuple(rose(kept & (band == index)) for index in range(len(ROSE_SPEEDS_KT))),
        rose_dropped=rose(~kept),
        calm_share=shares[~blows].sum(),
        months={
            int(key): tuple(np.percentile(temperatures_c[months == key], [0, 5, 50, 95, 100]).round(1))
            for key in np.unique(months[np.isfinite(months)])
        },
    )
