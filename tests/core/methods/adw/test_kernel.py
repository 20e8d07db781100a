from dataclasses import replace

import numpy as np
import pytest

import aerorisk
from aerorisk.core.methods.adw import inputs
from aerorisk.core.methods.adw.simulation.kernel import records, trials
from aerorisk.core.methods.adw.simulation.scenario import NODES, ORIGIN, on_nodes
from aerorisk.core.methods.adw.traffic import case
from aerorisk.core.study.context import Context
from support.flights import crossing_with_speeds, violating_stretch_nm
from support.twins import adw as twin
from support.window_worlds import PLAIN

STUDIES = {
    "right angle": {},
    "the paper's straight turns, with notional models": {**PLAIN, "models": "notional"},
    "a speed limit and a roll delay": {"max_approach_kt": 145, "roll_delay_s": 10},
    "shallow, with wide turns": {
        "airport": "LFPO",
        "arrival_runway": "25",
        "departure_runway": "24",
        "max_turn_deg": 30,
        "turn_sd_deg": 20,
    },
    "on the ground too": {"airborne_only": False},
    "stagger of two missed approaches": {"second_operation": "missed", "variable": "stagger"},
    "delay of two departures": {"first_operation": "departure", "variable": "delay"},
    "a landing": {"first_operation": "arrival", "airborne_only": False},
    "banked turns, drift, intersections and a delay": {
        "arrival_turn_deg": -50,
        "arrival_turn_at": "missed-approach-point",
        "departure_turn_deg": 35,
        "balked_share": 0.2,
        "roll_starts": [{"from_ft": 0, "share": 3}, {"from_ft": 1500, "share": 1}],
    },
    "observed turns and scatter": {
        "airport": "KSFO",
        "arrival_runway": "28R",
        "departure_runway": "01R",
    },
    "parallels that meet after a turn": {
        "airport": "KJFK",
        "arrival_runway": "04R",
        "departure_runway": "04L",
        "departure_turn_deg": 40,
        "variable": "delay",
        "roll_delay_s": 8,
    },
}


def scenario_of(values):
    study = aerorisk.study({"analysis": "adw", **values})
    return case.build(study, inputs.resolve(study, Context())).scenario


def closest(scenario, tables, chosen):
    return trials.approaches(tables, chosen, twin.positions(scenario, chosen))[0]


@pytest.fixture(scope="module", params=STUDIES)
def scenario(request):
    return scenario_of({"violation_ft": 900, **STUDIES[request.param]})


def test_kernel_matches_its_twin_trial_by_trial(scenario):
    tables = records.pack(scenario)
    chosen = np.r_[np.arange(20), trials.run_trials(tables, 0, 10_000).violations[:20]]
    found = closest(scenario, tables, chosen)
    for dimensions in (3, 2):
        expected = [
            twin.closest_approach(scenario, *twin.flights(scenario, trial), position, dimensions)[0]
            for trial, position in zip(chosen, twin.positions(scenario, chosen), strict=True)
        ]
        np.testing.assert_allclose(found[f"closest_{dimensions}d_ft"], expected, rtol=1e-4, atol=0.5)


def test_the_heights_at_the_closest_approach_are_the_twins(scenario):
    tables = records.pack(scenario)
    chosen = trials.run_trials(tables, 0, 10_000).violations[:10]
    assert len(chosen) >= 3
    found = closest(scenario, tables, chosen)
    for row, (trial, position) in enumerate(zip(chosen, twin.positions(scenario, chosen), strict=True)):
        first, second = twin.flights(scenario, trial)
        time_s = twin.closest_approach(scenario, first, second, position)[1]
        offset_s = twin.clock_offset(scenario, first, second, position)
        first_ft = np.interp(time_s + offset_s, first.time_s, first.height_ft)
        second_ft = np.interp(time_s, second.time_s, second.height_ft)
        heights_ft = found["height_ft"][row]
        assert heights_ft == pytest.approx((first_ft, second_ft), abs=2)


def test_a_straight_profile_goes_on_straight_past_both_ends_of_its_model():
    times_s = np.arange(NODES) - ORIGIN
    assert on_nodes(100 + 3.0 * np.arange(-20, 40), -20) == pytest.approx(100 + 3.0 * times_s)


def test_neither_rejection_nor_intervals_lose_a_violation(scenario):
    tables, count = records.pack(scenario), 8000
    whole_flights = closest(scenario, tables, np.arange(count))["closest_3d_ft"]
    expected = np.flatnonzero(whole_flights < scenario.violation_ft)
    assert len(expected) >= 3
    assert trials.run_trials(tables, 0, count).violations.tolist() == expected.tolist()


def test_intervals_are_where_the_twin_finds_violations(scenario):
    found = trials.run_trials(records.pack(scenario), 0, 3000).intervals
    nudge = 0.05 if scenario.variable == "delay" else 0.002
    wide = found[found["high"] - found["low"] > 4 * nudge][:10]
    assert len(wide)
    for row in wide:
        pair, own = twin.flights(scenario, row["trial"]), found[found["trial"] == row["trial"]]
        for position in np.add.outer([row["low"], row["high"]], [-nudge, nudge]).ravel():
            is_inside = ((own["low"] < position) & (position < own["high"])).any()
            assert (twin.closest_approach(scenario, *pair, position)[0] < scenario.violation_ft) == is_inside


def test_most_pairs_are_rejected_early():
    scenario = scenario_of({})
    assert trials.run_trials(records.pack(scenario), 0, 10_000).rejected > 8500


@pytest.mark.parametrize("speed_fps", [150, 280, 420])
def test_two_aircraft_at_constant_speed_match_the_closed_form(speed_fps):
    scenario = crossing_with_speeds([speed_fps], [1])
    outcome = trials.run_trials(records.pack(scenario), 0, 5000)
    low, high = violating_stretch_nm(speed_fps)
    np.testing.assert_allclose(outcome.intervals["low"], low, atol=1e-5)
    np.testing.assert_allclose(outcome.intervals["high"], high, atol=1e-5)
    positions = twin.positions(scenario, np.arange(5000))
    assert outcome.violations.tolist() == np.flatnonzero((low < positions) & (positions < high)).tolist()


def test_aircraft_further_apart_in_height_than_the_violation_distance_never_conflict():
    scenario = replace(crossing_with_speeds([280], [1]), violation_ft=299.0)
    assert not len(trials.run_trials(records.pack(scenario), 0, 100).intervals)


def test_lengths_by_bin_match_plain_numpy():
    low, high = np.sort(np.random.default_rng(1).uniform(0, 30, (2, 200)), axis=0)
    bins, groups = np.arange(30)[:, None], np.arange(200) % 2
    overlap = np.clip(np.minimum(high, bins + 1) - np.maximum(low, bins), 0, None)
    expected = [overlap[:, groups == group].sum(axis=1) for group in (0, 1)]
    np.testing.assert_allclose(
        trials.lengths_by_bin(low, high, groups[:, None], (2, 30)), expected, atol=1e-9
    )
