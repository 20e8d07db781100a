"""What controllers and pilots do, on two aircraft at constant speed whose meeting has a closed form."""

import math

import numpy as np
import pytest

import aerorisk
from aerorisk.core.methods.adw import inputs, verification
from aerorisk.core.methods.adw.simulation.kernel import records, trials
from aerorisk.core.methods.adw.traffic import case
from aerorisk.core.study.context import Context
from support.twins import adw as twin

NM = 6076.1155
# The missed approach flies east at 240 ft/s from 12,000 ft before the crossing. The departure flies north at
# 280 ft/s from 16,800 ft before it.
STRAIGHT_NM = (240 * 60 - 12_000) / NM


def scenario_of(**changes):
    study = aerorisk.study(verification.right_angle_study() | changes)
    return case.build(study, inputs.resolve(study, Context()), (-2, 4)).scenario


def middles_nm(count=1, **changes):
    found = trials.run_trials(records.pack(scenario_of(**changes)), 0, count).intervals
    assert len(found) == count
    return (found["low"] + found["high"]) / 2


def after_departures_turn_nm(degrees, from_ft):
    north_ft, angle = 16_800 - from_ft, math.radians(degrees)
    return (240 * (from_ft + north_ft / math.cos(angle)) / 280 - 12_000 - north_ft * math.tan(angle)) / NM


def after_arrivals_turn_nm(degrees, from_ft):
    east_ft, angle = 12_000 - from_ft, math.radians(degrees)
    return (240 * (16_800 - east_ft * math.tan(angle)) / 280 - from_ft - east_ft / math.cos(angle)) / NM


def weather(tmp_path, from_deg, wind_kt):
    path = tmp_path / "weather.csv"
    path.write_text(f"wind_from_deg,wind_kt,temperature_c\n{from_deg},{wind_kt},15\n")
    return str(path)


@pytest.mark.parametrize(
    ("changes", "expected_nm"),
    [
        ({}, STRAIGHT_NM),
        ({"roll_delay_s": 10}, STRAIGHT_NM + 2400 / NM),
        ({"roll_starts": [{"from_ft": 2800}]}, STRAIGHT_NM - 2400 / NM),
        ({"departure_turn_deg": 25}, after_departures_turn_nm(25, 280)),
        ({"departure_turn_deg": -25}, after_departures_turn_nm(-25, 280)),
        ({"departure_turns_deg": [25]}, after_departures_turn_nm(25, 280)),
        (
            {"departure_turn_deg": 25, "departure_turn_at": "distance", "departure_turn_nm": 1.5},
            after_departures_turn_nm(25, 33 * 280),
        ),
        ({"departure_turn_deg": 25, "turn_height_ft": 1200}, STRAIGHT_NM),
        ({"arrival_turn_deg": 20}, after_arrivals_turn_nm(20, 240)),
        (
            {"arrival_turn_deg": -20, "arrival_turn_at": "climb", "turn_height_ft": 5000},
            after_arrivals_turn_nm(-20, 240),
        ),
        # One that begins 2 NM out stays on the approach course until the threshold.
        (
            {"arrival_turn_deg": 20, "missed_distances": [{"from_nm": 2, "to_nm": 2}]},
            after_arrivals_turn_nm(20, 51 * 240 - 2 * NM),
        ),
        ({"arrival_turn_deg": 20, "arrival_turn_at": "distance"}, after_arrivals_turn_nm(20, 26 * 240)),
        (
            {
                "arrival_turn_deg": 20,
                "arrival_turn_at": "missed-approach-point",
                "missed_approach_point_nm": 0.5,
                "missed_distances": [{"from_nm": 2, "to_nm": 2}],
            },
            after_arrivals_turn_nm(20, 38 * 240 - 2 * NM),
        ),
    ],
)
def test_the_dangerous_position_is_where_both_reach_the_crossing_together(changes, expected_nm):
    assert middles_nm(**changes)[0] == pytest.approx(expected_nm, abs=1e-3)


def test_a_delay_in_time_is_read_at_the_clearance():
    assert middles_nm(variable="delay", roll_delay_s=7)[0] == pytest.approx(50 - 60 - 7, abs=0.01)


def test_the_roll_delay_has_the_typed_mean_and_spread():
    delays_s = (middles_nm(4000, roll_delay_s=12, roll_delay_sd_s=4) - STRAIGHT_NM) * NM / 240
    assert delays_s.mean() == pytest.approx(12, abs=4 * 4 / 4000**0.5)
    assert delays_s.std() == pytest.approx(4, rel=0.05) and delays_s.min() > 0


def test_rolls_begin_at_each_place_by_its_share():
    starts = [{"from_ft": 0, "share": 85}, {"from_ft": 4000, "share": 15}]
    share = np.mean(middles_nm(4000, roll_starts=starts) < STRAIGHT_NM - 0.3)
    assert share == pytest.approx(0.15, abs=4 * (0.15 * 0.85 / 4000) ** 0.5)


def test_a_banked_turn_follows_a_circle():
    flight = twin.flights(scenario_of(departure_turn_deg=90, bank_deg=25), 0)[1]
    radius_ft = 280**2 / (32.174 * math.tan(math.radians(25)))
    assert flight.north_ft[100] == pytest.approx(-16_800 + 280 + radius_ft, abs=100)
    assert flight.east_ft[100] == pytest.approx(99 * 280 - radius_ft * (math.pi / 2 - 1), abs=100)


def test_a_missed_approach_from_far_out_drifts_only_past_the_threshold(tmp_path):
    windy = {"weather": weather(tmp_path, 360, 12), "wind_drift": True}
    found = middles_nm(missed_distances=[{"from_nm": 6, "to_nm": 6}], **windy)[0]
    drift_deg = math.degrees(12 * 1.68781 / 240)
    assert found == pytest.approx(after_arrivals_turn_nm(drift_deg, 152 * 240 - 6 * NM), abs=2e-3)


def test_a_wind_from_the_west_drifts_a_northbound_departure_east(tmp_path):
    windy = {"weather": weather(tmp_path, 270, 8), "max_tailwind_kt": 10}
    assert middles_nm(**windy)[0] == pytest.approx(STRAIGHT_NM, abs=1e-3)
    drift_deg = math.degrees(8 * 1.68781 / 280)
    assert middles_nm(wind_drift=True, **windy)[0] == pytest.approx(
        after_departures_turn_nm(drift_deg, 280), abs=2e-3
    )


@pytest.mark.parametrize(
    ("offset_ft", "track_deg", "expected_ft"),
    [
        (200, 0, 200 * math.hypot(1, 240 / 280)),
        (0, 1, math.radians(1) * math.hypot(16_520, 11_760 * 240 / 280)),
    ],
)
def test_scatter_moves_the_crossing(offset_ft, track_deg, expected_ft):
    found = middles_nm(4000, lateral_scatter=True, lateral_sd_ft=offset_ft, track_sd_deg=track_deg)
    assert found.std() * NM == pytest.approx(expected_ft, rel=4 / 8000**0.5)


@pytest.mark.parametrize("heading_deg", [90, 80])
def test_runways_that_never_meet_are_assessed_once_a_typed_turn_brings_them_together(heading_deg):
    layout = [
        {"name": "09", "lat_deg": 0, "lon_deg": 0, "heading_deg": 90},
        {"name": "08", "lat_deg": 5000 * 0.3048 / 110_574.3, "lon_deg": 0, "heading_deg": heading_deg},
    ]
    pair = {"layout": layout, "departure_runway": "08"}
    for away_deg in (0, -30):
        with pytest.raises(aerorisk.InputError, match=r"(parallel|diverge).*type that turn"):
            scenario_of(departure_turn_deg=away_deg, **pair)
    first, second = math.radians(90 - heading_deg), math.radians(30)
    turned_ft = (5000 + 280 * math.sin(first)) / math.sin(second)
    expected_ft = 240 * (1 + turned_ft / 280) - 280 * math.cos(first) - turned_ft * math.cos(second)
    assert middles_nm(departure_turn_deg=120 - heading_deg, **pair)[0] == pytest.approx(
        expected_ft / NM, abs=2e-3
    )
