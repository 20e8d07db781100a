"""A paired approach the slow and plain way, and tracks of approaches whose lateral errors are known."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from aerorisk.core.inputs import runways

FPS = 1852 / 0.3048 / 3600
PAPERS_BOUNDS = {"two_sided": False, "bound_factor": 1}
AT_THE_FIX = {"front_gate_ft": 3500, "whole_approach": False, **PAPERS_BOUNDS}
NM = 1852 / 0.3048
STEP_S = 0.02


class Flown(NamedTuple):
    """Places are feet before the lead's threshold, and the lead is at the fix at time 0."""

    time_s: np.ndarray
    lead_ft: np.ndarray
    trail_ft: np.ndarray
    lead_kt: np.ndarray
    trail_kt: np.ndarray


def fly(spacing_ft, lead_kt, trail_kt, stagger_ft=0, delay_s=3.5, fix_nm=5.5, glide_deg=3, headwind_kt=0):
    """Step both aircraft from 180 kt, in the standard atmosphere, until both are past both thresholds."""
    slope = math.tan(math.radians(glide_deg))
    fix_ft = fix_nm * NM

    def true_over_indicated(before_ft):
        kelvin = 288.15 - 0.0065 * 0.3048 * (50 + slope * before_ft)
        return (288.15 / kelvin) ** (4.25588 / 2)

    def slowing_kt_per_s(final_kt):
        places = np.linspace((1000 - 50) / slope, fix_ft, 400)
        length_ft = np.trapezoid(1 / true_over_indicated(places), places)
        return (180 - final_kt) / (length_ft / ((180 + final_kt) / 2 - headwind_kt) / FPS)

    def track(start_ft, threshold_ft, slows_s, rate, final_kt):
        speed_kt = np.maximum(180 - rate * np.maximum(time_s - slows_s, 0), final_kt) - headwind_kt
        place_ft = np.full(len(time_s), start_ft)
        for _ in range(6):
            fps = speed_kt * FPS * true_over_indicated(place_ft - threshold_ft)
            flown_ft = np.concatenate([[0], np.cumsum(fps[1:] + fps[:-1]) * STEP_S / 2])
            # Before time 0 the start is not known, so the track is pinned where it begins to slow.
            pinned_s = min(slows_s, 0)
            place_ft = start_ft + np.interp(pinned_s, time_s, flown_ft) - flown_ft
        return place_ft, speed_kt

    time_s = np.arange(-3000, 14_000) * STEP_S
    lead_rate = slowing_kt_per_s(lead_kt)
    lead_ft, lead_speed = track(fix_ft, 0, 0, lead_rate, lead_kt)
    steady_ft, _ = track(fix_ft + spacing_ft, -stagger_ft, 1e9, 0, 180)
    own_fix_s = np.interp(stagger_ft - fix_ft, -steady_ft, time_s)
    slows_s = min(own_fix_s, delay_s)
    rate = lead_rate if own_fix_s >= delay_s else slowing_kt_per_s(trail_kt)
    start_ft = np.interp(min(slows_s, 0), time_s, steady_ft)
    trail_ft, trail_speed = track(start_ft, -stagger_ft, slows_s, rate, trail_kt)
    return Flown(time_s, lead_ft, trail_ft, lead_speed, trail_speed)


def least_spacing_ft(flown):
    """From the fix to the lead's threshold."""
    is_paired = (flown.time_s >= 0) & (flown.lead_ft >= 0)
    return (flown.trail_ft - flown.lead_ft)[is_paired].min()


def write_tracks(path, offsets_m, airport="KSFO", from_nm=6.5, aircraft=("A320",)):
    """`offsets_m` maps a runway to a function of the distances before it (m), which gives a row a flight."""
    found = runways.table().airport(airport)
    before_m = np.arange(from_nm * 1852, -1500, -280.0)
    frames = []
    for name, offsets in offsets_m.items():
        runway = found.runway(name, "")
        right_m = offsets(before_m)
        count = len(right_m)
        lat, lon = runway.threshold.to_geodetic(np.tile(before_m, count), right_m.ravel())
        height_ft = np.maximum(50 + before_m / 0.3048 * math.tan(math.radians(3)), 0)
        columns = {
            "flight_id": np.repeat([f"{name}-{number}" for number in range(count)], len(before_m)),
            "aircraft": np.repeat(np.resize(aircraft, count), len(before_m)),
            "time": (1.6e9 + 600 * np.arange(count)[:, None] + 4 * np.arange(len(before_m))).ravel(),
            "latitude": lat,
            "longitude": lon,
            "true_altitude_ft": np.tile(height_ft + runway.elevation_ft, count),
        }
        frames.append(pd.DataFrame(columns))
    pd.concat(frames).to_parquet(path, index=False)
    return str(path)


def steady(offsets_m):
    """Flights that each keep one offset, which closes to a tenth of itself over the last 900 m."""
    return lambda before_m: np.outer(offsets_m, np.clip(before_m / 900, 0.1, 1))


def any_fleet(rng):
    """The fields of a pair, drawn widely: its errors, speeds, wind, budgets and stagger."""

    def between(low, high):
        return float(f"{np.exp(rng.uniform(np.log(low), np.log(high))):.3g}")

    lead_kt = int(rng.integers(110, 150))
    ne_m = between(1, 12)
    study = {
        "fte_95_m": between(3, 60),
        "ne_95_m": ne_m,
        "epu_m": max(between(3, 93), round(1.3 * ne_m, 1)),
        "lead_final_kt": lead_kt,
        "trail_final_kt": lead_kt + int(rng.integers(-5, 21)),
        "lead_wingspan_ft": between(80, 260),
        "crosswind_kt": int(rng.integers(0, 16)),
        "stagger_ft": 0,
    }
    sometimes = {
        "trail_fte_95_m": between(3, 60),
        "threshold_fte_95_m": between(3, 15),
        "longitudinal_fte_95_m": between(10, 200),
        "speed_bias_kt": int(rng.integers(0, 8)),
        "passing": True,
        "stagger_ft": int(rng.integers(-5000, 5000)),
        "headwind_kt": int(rng.integers(0, 20)),
        "gust_sd_kt": int(rng.integers(0, 4)),
        "correlation_s": between(30, 300),
        "ne_correlation_s": between(60, 1000),
        "alert_rate": between(1e-5, 1e-2),
        "integrity_per_h": between(1e-8, 1e-3),
        "wake_target": between(1e-11, 1e-6),
    }
    return study | {name: value for name, value in sometimes.items() if rng.random() < 0.3}
