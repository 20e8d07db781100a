"""Made-up traffic with known properties: for trying the analyses offline, and for checking them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from aerorisk.core.base.units import FT_PER_M
from aerorisk.core.inputs.airports import Runway

_START_S = 1_357_045_200.0  # 2013-01-01 13:00 UTC, so that the built-in weather joins.
# Flights come in busy sessions, which are spread over the year.
_SESSION_FLIGHTS = 30
_SESSION_EVERY_S = 11 * 86400
_TYPES = np.array(["A320", "B738", "E190", "DH8D"])
_PACE = np.array([1.0, 1.05, 0.96, 0.86])
_GLIDE = np.tan(np.radians(3))
_CROSSING_M = 15.0
_TOUCHDOWN_S = 6.0
_TAXI_MPS = 12.0
_EXIT_RAD = np.radians(40)


@dataclass(frozen=True)
class Recipe:
    """Each flight keeps one lateral and one vertical score, which scale with its distance from the runway.

    Lateral scores are normal with an SD of 1, or of 2.5 in a `wide_share` of the flights.
    bias_m: east and north error of every position. pressure_error_ft: what the altitudes read too high.
    """

    arrivals: int
    departures: int = 0
    missed: int = 0
    seed: int = 2016
    step_s: float = 2.0
    wide_share: float = 0.1
    correlation: float = 0.0
    bias_m: tuple[float, float] = (0.0, 0.0)
    pressure_error_ft: float = -150.0
    altitude_step_ft: float = 25.0


class _Flown(NamedTuple):
    """A row a flight and a column a report, in the frame of the runway's threshold."""

    time_s: np.ndarray
    before_m: np.ndarray
    right_m: np.ndarray
    height_m: np.ndarray


def lateral_sd_m(distance_m: np.ndarray | float) -> np.ndarray:
    """The standard deviation across the centreline of the ordinary flights, this far from the runway."""
    return 2 + 0.002 * np.maximum(distance_m, 0)


def vertical_sd_m(distance_m: np.ndarray | float) -> np.ndarray:
    """The standard deviation about the glide path, this far from the threshold."""
    return 2 + 0.0015 * np.maximum(distance_m, 0)


def traffic(landing: Runway, leaving: Runway, recipe: Recipe) -> pd.DataFrame:
    """The reports of approaches to one runway and of departures from another."""
    rng = np.random.default_rng(recipe.seed)
    inbound = _Fleet(recipe.arrivals + recipe.missed, recipe, rng)
    outbound = _Fleet(recipe.departures, recipe, rng)
    goes_around = rng.permutation(len(inbound.kind))[:, None] < recipe.missed
    frame = pd.concat(
        [
            inbound.reports(landing, "ARR", _approaches(inbound, goes_around)),
            outbound.reports(leaving, "DEP", _departures(outbound, leaving)),
        ],
        ignore_index=True,
    )
    return frame.astype({"flight_id": "category", "aircraft": "category"})


class _Fleet:
    """Arrays have a row a flight."""

    def __init__(self, count: int, recipe: Recipe, rng: np.random.Generator) -> None:
        self.count = count
        self.recipe = recipe
        self.rng = rng
        self.kind = rng.choice(len(_TYPES), count, p=(0.4, 0.3, 0.2, 0.1))
        self.pace = _PACE[self.kind, None] * self.normal(1, 0.04)
        lateral = self.normal(0, 1)
        self.vertical = recipe.correlation * lateral + np.sqrt(1 - recipe.correlation**2) * self.normal(0, 1)
        self.lateral = lateral * np.where(rng.random((count, 1)) < recipe.wide_share, 2.5, 1)
        # A gap is a separation of about 80 s, and sometimes a wait for the next aircraft.
        gaps = rng.gamma(53, 80 / 53, count) + rng.exponential(124, count) * (rng.random(count) > 80 / 124)
        session = np.arange(count) // _SESSION_FLIGHTS
        elapsed = np.cumsum(gaps)
        self.start_s = _START_S + session * _SESSION_EVERY_S + elapsed - elapsed[session * _SESSION_FLIGHTS]

    def normal(self, mean: float, sd: float) -> np.ndarray:
        return self.rng.normal(mean, sd, (self.count, 1))

    def times(self, first_s: float, last_s: float) -> np.ndarray:
        return (
            np.arange(first_s, last_s, self.recipe.step_s)
            + self.rng.random((self.count, 1)) * self.recipe.step_s
        )

    def reports(self, runway: Runway, prefix: str, flown: _Flown) -> pd.DataFrame:
        t = flown.time_s
        east_m, north_m = self.recipe.bias_m
        heading = np.radians(runway.threshold.heading_deg)
        ahead_m = east_m * np.sin(heading) + north_m * np.cos(heading)
        aside_m = east_m * np.cos(heading) - north_m * np.sin(heading)
        lat, lon = runway.threshold.to_geodetic(
            (flown.before_m - ahead_m).ravel(), (flown.right_m + aside_m).ravel()
        )
        # An approach is flown to the threshold, whatever the pavement before it does.
        ground_ft = runway.elevation_at(np.minimum(flown.before_m, 0) if prefix == "ARR" else flown.before_m)
        altitude = ground_ft + flown.height_m * FT_PER_M + self.recipe.pressure_error_ft
        step = self.recipe.altitude_step_ft
        names = [f"{prefix}{number:05d}" for number in range(self.count)]
        return pd.DataFrame(
            {
                "flight_id": np.repeat(np.array(names, object), t.shape[1]),
                "aircraft": np.repeat(_TYPES.astype(object)[self.kind], t.shape[1]),
                "time_s": (self.start_s[:, None] + t).ravel(),
                "lat_deg": lat,
                "lon_deg": lon,
                "altitude_ft": (altitude / step).round().ravel() * step,
            }
        )


def _approaches(fleet: _Fleet, goes_around: np.ndarray) -> _Flown:
    """Time counts from the threshold. After touchdown the aircraft brakes and turns off to the right."""
    t = fleet.times(-190, 110)
    speed = 70 * fleet.pace
    braking_s = 30 * fleet.normal(1, 0.12)
    slowing = np.clip(t - _TOUCHDOWN_S, 0, braking_s)
    mean_braking_mps = speed - (speed - _TAXI_MPS) * slowing / braking_s / 2
    rolled = speed * np.minimum(t, _TOUCHDOWN_S) + slowing * mean_braking_mps
    taxied = _TAXI_MPS * np.maximum(t - _TOUCHDOWN_S - braking_s, 0)
    before = -np.where(goes_around, speed * t, rolled + taxied * np.cos(_EXIT_RAD))
    right = fleet.lateral * lateral_sd_m(before) + taxied * np.sin(_EXIT_RAD) * ~goes_around
    lowest_m = np.where(goes_around, fleet.rng.uniform(300, 3500, speed.shape), -np.inf)
    path_m = np.maximum(before, lowest_m)
    glide = _CROSSING_M + _GLIDE * np.maximum(path_m, 0) + fleet.vertical * vertical_sd_m(path_m)
    climb = np.maximum(lowest_m - before, 0) * 0.11 * fleet.normal(1, 0.15).clip(0.6)
    # Past the threshold the height falls evenly to nothing at touchdown.
    flare = np.clip(1 + path_m / speed / _TOUCHDOWN_S, 0, 1)
    return _Flown(t, before, right, glide * flare + climb)


def _departures(fleet: _Fleet, runway: Runway) -> _Flown:
    """Time counts from the start of the roll."""
    t = fleet.times(-4, 200)
    speed = 78 * fleet.pace
    acceleration = fleet.normal(2.2, 0.12)
    liftoff_s = speed / acceleration
    flown = np.maximum(t - liftoff_s, 0)
    along = acceleration * np.clip(t, 0, liftoff_s) ** 2 / 2 + speed * flown + 0.1 * flown**2 + 0.5 * t
    past_end = along - runway.length_m
    right = fleet.lateral * (lateral_sd_m(past_end) + 0.01 * np.maximum(past_end, 0))
    climb_mps = (11 + 1.4 * fleet.vertical).clip(4)
    return _Flown(t, runway.displaced_m - along - 20, right, flown * climb_mps)
