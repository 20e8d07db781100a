"""Traffic whose right answer is known."""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.inputs import runways
from aerorisk.core.methods.adw.simulation.scenario import Scenario, Stream
from aerorisk.core.methods.adw.verification import level_model
from aerorisk.core.tracks.notional import synthetic


def level_flight(operation, heading_deg, ahead_ft, speed_fps, height_ft):
    model, calm = level_model(operation, speed_fps, height_ft, climb_fps=0), np.zeros(1)
    return Stream(operation, heading_deg, ahead_ft, 0.0, 7000.0, ("FIXED",), np.ones(1), (model,), calm, calm)


def crossing():
    """Two aircraft at right angles, 300 ft apart in height."""
    streams = level_flight("missed", 90, 6000, 240, 1300), level_flight("departure", 0, 8400, 280, 1000)
    return Scenario(*streams, np.ones(1), np.zeros(1), "distance", -2.0, 4.0, 500.0, True, 1)


def crossing_with_speeds(speeds_fps, shares, clear_share=0.0):
    """Departures at several constant speeds cross 300 ft under the arrival. The clear share flies far
    above.
    """
    flights = [level_flight("departure", 0, 8400, speed, 1000) for speed in speeds_fps]
    flights.append(level_flight("departure", 0, 8400, 280, 5000))
    second = replace(
        flights[0],
        types=tuple(map(str, range(len(flights)))),
        shares=np.append(np.divide(shares, sum(shares)) * (1 - clear_share), clear_share),
        models=tuple(flight.models[0] for flight in flights),
    )
    return replace(crossing(), second=second)


def violating_stretch_nm(speed_fps):
    """Where the arrival may not be, before its threshold, for one departure of `crossing_with_speeds`."""
    centre = 240 * 8400 / speed_fps - 6000
    half = math.sqrt(500**2 - 300**2) * np.hypot(240, speed_fps) / speed_fps
    return (centre - half) / FT_PER_NM, (centre + half) / FT_PER_NM


def true_window_nm(speeds_fps, shares, tail):
    low, high = violating_stretch_nm(speeds_fps)
    inner = brentq(lambda x: shares @ (np.clip(x, low, high) - low) - tail, -5, 5)
    return inner, brentq(lambda x: shares @ (high - np.clip(x, low, high)) - tail, -5, 5)


def synthetic_tracks(arrivals, departures=0, missed=0, airport="KLGA", on=("04", "31"), **recipe):
    place = runways.table().airport(airport)
    landing, leaving = (place.runway(name, "") for name in on)
    return synthetic.traffic(landing, leaving, synthetic.Recipe(arrivals, departures, missed, **recipe))


def saved(frame, path):
    frame.to_parquet(path) if path.suffix == ".parquet" else frame.to_csv(path, index=False)
    return str(path)
