"""Which part of a flight counts, on single flights whose every report is given."""

import numpy as np
import pytest

from aerorisk.core.inputs import runways
from aerorisk.core.methods.ols.flights import pass_kernel, passes
from aerorisk.core.tracks.operations import Operation
from support.twins import passes as pass_twin

STATIONS_M = np.array([-4000.0, -1000, -300, 200, 1000])


def operation_of(kind, reports):
    """From rows of time, distance, offset, height and speed."""
    runway = runways.table().airport("KLGA").runway("04", "")
    time_s, before_m, right_m, height_m, speed_mps = np.transpose(reports).astype(float)
    return Operation(
        kind=kind,
        flight=0,
        runway=runway,
        time_s=time_s,
        before_m=before_m,
        right_m=right_m,
        altitude_ft=runway.elevation_ft + height_m / 0.3048,
        speed_mps=speed_mps,
        low=int(np.nanargmin(height_m)),
        runway_offset_ft=0,
        geometric_offset_ft=0,
        offset_ft=0,
    )


def flown(kind, reports):
    clouds = passes.cross_sections([operation_of(kind, reports)], np.array([np.nan]), STATIONS_M)
    seen = {each.x_m: (each.right_m[0], each.height_m[0]) for each in clouds if len(each)}
    return {x_m: tuple(np.round(place, 1).tolist()) for x_m, place in seen.items()}, [
        each.exposed for each in clouds
    ]


LANDING = [(0, 1400, 8, 90, 70), (20, 0, 1, 20, 70), (30, -600, 1, 0, 50)]
ON_THE_WAY_DOWN = {1000: (6, 70), 200: (2, 30), -300: (1, 10)}


def test_a_landing_counts_until_it_slows_and_is_clear_of_all_beyond():
    taxiing = [
        (50, -1200, 40, 0, 20),
        (70, -1300, 150, 0, 10),
        (90, -200, 150, 0, 10),
        (110, 400, 150, -1, 10),
    ]
    assert flown("arrival", LANDING + taxiing) == (ON_THE_WAY_DOWN, [1, 1, 1, 1, 1])


def test_a_landing_that_is_lost_at_speed_says_nothing_of_the_rest_of_the_runway():
    assert flown("arrival", LANDING) == (ON_THE_WAY_DOWN, [1, 0, 1, 1, 1])


def test_a_missed_approach_counts_on_the_pass_with_its_lowest_point():
    earlier = [(0, 1400, 900, 500, 70), (25, 0, 900, 500, 70), (50, 1400, 0, 90, 70)]
    climb = [(70, 0, 0, 20, 70), (90, -1400, 70, 160, 70)]
    circuit = [(115, 0, 2000, 600, 70), (140, -5000, 2000, 600, 70)]
    seen, exposed = flown("missed", earlier + climb + circuit)
    assert (seen, exposed) == (
        {1000: (0, 70), 200: (0, 30), -300: (15, 50), -1000: (50, 120)},
        [0, 1, 1, 1, 1],
    )


def test_a_departure_counts_from_its_roll():
    taxiing = [(0, 400, 150, -1, 10), (25, 0, 150, 0, 10), (40, -50, 0, 0, 5)]
    climb = [(50, -200, 0, 0, 30), (70, -1500, 0, 0, 80), (95, -4500, 30, 300, 90)]
    assert flown("departure", taxiing + climb)[0] == {-300: (0, 0), -1000: (0, 0), -4000: (25, 250)}


@pytest.mark.parametrize(("gap_s", "is_seen"), [(30, True), (31, False)])
def test_a_gap_of_over_30_seconds_is_not_bridged(gap_s, is_seen):
    reports = [(20 - gap_s, 1400, 8, 90, 70), (10, 700, 0, np.nan, 70), *LANDING[1:]]
    assert (1000 in flown("arrival", reports)[0]) == is_seen


def test_the_stations_reach_a_step_past_the_furthest_section():
    runway = runways.table().airport("KLGA").runway("04", "")
    assert passes.stations_m(np.array([500.0, 1000]), runway, False, 100)[-3:].tolist() == [900, 1000, 1100]
    departing_m = passes.stations_m(np.array([-3000.0, -3500]), runway, True, 100)
    assert departing_m[:3].tolist() == [-3600, -3500, -3400]


def test_the_kernel_matches_its_twin_on_flights_that_slow_turn_back_and_lose_their_heights():
    rng = np.random.default_rng(1)
    operations = []
    for kind in ("arrival", "missed", "departure") * 100:
        time_s = rng.choice([1, 4, 35], 40, p=[0.3, 0.65, 0.05]).cumsum()
        before_m = 3000 - rng.choice([250, 0, -200], 40, p=[0.8, 0.1, 0.1]).cumsum()
        height_m = np.where(rng.random(40) < 0.2, np.nan, np.abs(before_m / 20 + rng.normal(0, 5, 40)))
        speed_mps = rng.choice([70, 35, 10], 40, p=[0.92, 0.04, 0.04])
        reports = np.column_stack([time_s, before_m, rng.normal(0, 20, 40), height_m, speed_mps])
        operations.append(operation_of(kind, reports))
    stations_m = np.arange(-4000.0, 3100, 100)
    traced = pass_kernel.trace(operations, stations_m)
    for row, each in enumerate(operations):
        right_m, height_m = pass_twin.crossings(each, pass_twin.reports_of_pass(each), stations_m)
        assert traced.right_m[row] == pytest.approx(right_m, nan_ok=True)
        assert traced.height_m[row] == pytest.approx(height_m, nan_ok=True)
    assert 0.2 < np.isfinite(traced.height_m).mean() < 0.8
