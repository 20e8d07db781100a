"""Single steps of learning, against values worked out by hand from Kochenderfer et al. (2008)."""

import json
import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import aerorisk
from aerorisk.core.methods.encounters.learning.detection import airspace, features, filters
from aerorisk.core.methods.encounters.learning.detection.filters import Pair
from aerorisk.core.methods.encounters.learning.fitting import statistics, training
from aerorisk.core.methods.encounters.model.correlated import VARIABLES, Network
from aerorisk.core.methods.encounters.model.demonstration import demonstration_model
from support.air_traffic import reports
from support.flights import saved

TIME_S = np.arange(-100.0, 101)


def pair_of(first, second, altitudes_ft=(5000, 4800)):
    """Each aircraft is its place at time 0 in NM and its velocity in kt, both as east + i·north."""
    places = np.array([place + velocity * TIME_S / 3600 for place, velocity in (first, second)])
    altitude_ft = np.array([np.broadcast_to(each, TIME_S.shape) for each in altitudes_ft], float)
    return Pair(TIME_S, np.stack([places.real, places.imag], axis=-1), altitude_ft)


@pytest.mark.parametrize(
    ("range_nm", "closing_kt", "passes"),
    [(2.4, 180, True), (2.4, 160, False), (2.6, 600, False), (2.4, -5, True)],
)
def test_the_proximity_test_needs_two_and_a_half_miles_and_51_seconds(range_nm, closing_kt, passes):
    assert filters.passes_proximity(np.array(range_nm), np.array(-closing_kt / 3600)) == passes


@pytest.mark.parametrize(
    ("range_nm", "closing_kt", "above_ft", "climb_fps", "passes"),
    [
        (0.54, -50, 740, 0, True),
        (0.56, 0, 0, 0, False),
        (1.5, 144, 0, 0, True),
        (1.6, 144, 0, 0, False),
        (0.1, 0, 760, 0, False),
        (0.1, 0, -990, 40, True),
        (0.1, 0, -1010, 40, False),
        (0.1, 0, 990, 40, False),
    ],
)
def test_the_tcas_like_test_at_5000_ft_has_750_ft_055_nm_and_25_s(
    range_nm, closing_kt, above_ft, climb_fps, passes
):
    values = (range_nm, -closing_kt / 3600, above_ft, climb_fps, 5000)
    assert filters.passes_tcas_like(*map(np.array, values)) == passes


@pytest.mark.parametrize(
    ("first", "second", "altitudes_ft", "is_formation"),
    [
        ((0, 200j), (0.45, 200j), (5000, 4100), True),
        ((0, 200j), (0.45, 200j), (5000, 3900), False),
        ((0, 200j), (0.55, 200j), (5000, 5000), False),
        ((0, 260j), (1.9, 260j), (5000, 5000), True),
        ((0, 260j), (2.1, 260j), (5000, 5000), False),
        ((0, 100j), (0, 170j), (5000, 5000), True),
        ((0, 100j), (0, 190j), (5000, 5000), False),
    ],
)
def test_a_formation_stays_close_for_long(first, second, altitudes_ft, is_formation):
    assert filters.is_formation(pair_of(first, second, altitudes_ft)) == is_formation


@pytest.mark.parametrize(
    ("second", "airport_nm", "is_parallel"),
    [
        ((0.5, 140j), (0, 2), True),
        ((0.5, -40j), (0, 2), True),
        ((0.5, 140j), (0, 5.2), False),
        ((0.06, 140j), (0, 2), False),
        ((2.1, 140j), (0, 2), False),
        ((1, 140j * np.exp(0.45j)), (0, 2), False),
        ((0.5, 20j), (0, 2), False),
        ((-0.05, 140j * np.exp(0.3j)), (0, 2), False),
    ],
)
def test_a_parallel_operation_is_aligned_apart_and_near_the_airport(second, airport_nm, is_parallel):
    assert filters.is_parallel_operation(pair_of((0, 140j), second), np.array(airport_nm)) == is_parallel


def test_aircraft_on_parallel_centrelines_count_only_within_reach_and_on_their_own_sides():
    runways = [np.array([(0, 10), (0, 12)]), np.array([(0.7, 10), (0.7, 12)])]
    abreast = pair_of((0, 140j), (0.7, 150j))
    assert filters.is_on_parallel_centrelines(abreast, runways, 20)
    assert not filters.is_on_parallel_centrelines(abreast, runways, 5)
    assert not filters.is_on_parallel_centrelines(pair_of((0, 140j), (0.05, 150j)), runways, 20)
    assert not filters.is_on_parallel_centrelines(pair_of((0, 140j), (0.7, 150j * np.exp(1.2j))), runways, 20)
    # So slow an aircraft stays on its centreline whichever way it points, and only its track decides.
    assert filters.is_on_parallel_centrelines(pair_of((0, 140j), (0.7, 2j)), runways, 20)
    assert not filters.is_on_parallel_centrelines(pair_of((0, 140j), (0.7, 2j * np.exp(1.2j))), runways, 20)
    overshooting = pair_of((0, 140j), (0.7, 150j))
    overshooting.xy_nm[0, 85:95, 0] = 0.4
    assert not filters.is_on_parallel_centrelines(overshooting, runways, 20)


def test_the_variables_of_a_scripted_pair():
    """AC1 flies north from 2,500 ft over ground at 400 ft. AC2, behind it, turns through east at 2°/s."""
    pair = pair_of((0, 120j), (0, 0), (2500 + 10 * TIME_S, 2200 - 5 * TIME_S))
    pair.xy_nm[0, :, 1] += 0.5 * TIME_S**2 / 2 / 3600
    radius_nm = 180 / 3600 / math.radians(2)
    turned = np.radians(2 * TIME_S)
    pair.xy_nm[1] = np.column_stack([radius_nm * np.sin(turned), radius_nm * (np.cos(turned) - 1) - 0.3])
    values = dict(zip(VARIABLES, features.extract(pair, 400).values, strict=True))
    expected = {"L": 2100, "chi": 1, "beta": 91, "v1": 100.4, "v2": 180, "vdot1": 0.5, "vdot2": 0}
    expected |= {"hdot1": 600, "hdot2": -300, "psidot1": 0, "psidot2": 2, "hmd": 0.3, "vmd": 300}
    assert {name: values[name] for name in expected} == pytest.approx(expected, rel=0.005, abs=1e-3)
    high = pair_of((0, 120j), (1, 120j), (3600, 3500))
    assert features.extract(high, 400).values[1] == 3600


def test_an_update_weighs_the_prior_as_so_many_observations():
    existing = Network((2,), ((),), (np.array([749.0, 249.0]),))
    seen = statistics.initial_sample((2,), np.array([[0]] * 10 + [[1]] * 30))
    prior = statistics.Prior(existing, 60)
    assert prior.updated(seen).table(0) == pytest.approx([(45 + 10) / 100, (15 + 30) / 100])
    assert prior.data_share(seen, 0) == (pytest.approx(0.4), 1, 1)
    assert prior.convergence(seen, np.array([10, 40])) == pytest.approx([(55 / 70 - 0.55) / 30])
    assert statistics.parameters((2, 3, 4), range(3), ((), (0,), (0, 1))) == 1 + 2 * 2 + 3 * 6


def test_transitions_are_counted_by_second_and_resampling_by_thirds_of_a_bin():
    rate_bins = np.zeros((1, 4, 6), int)
    rate_bins[0, 0] = [0, 0, 0, 1, 1, -1]
    seen = statistics.transition_sample((2,) * 16, np.zeros((1, 16), int), rate_bins)
    assert seen.counts(16, [10]).tolist() == [[2, 1], [0, 1]]
    rates = np.array([[10, 20, 40, 40, 100, np.nan]])
    assert statistics.resampling_counts(rates, np.array([0, 90, 180])) == (1, 3)


def test_a_volumes_floor_may_count_from_the_ground_and_its_ceiling_be_in_metres():
    square = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]]}
    properties = [
        {"class": "C", "floor": "1,200 ft AGL", "ceiling": "1000 m"},
        {"class": "restricted", "floor": "FL50", "ceiling": "UNL"},
    ]
    document = {"features": [{"geometry": square, "properties": each} for each in properties]}
    volumes = airspace.parse(json.loads(json.dumps(document)), "", {})
    altitude_ft = np.array([1600, 1800, 3270, 3290, 5010])
    middle = np.full(5, 0.5)
    located = airspace.classify(volumes, middle, middle, altitude_ft, altitude_ft - 500)
    assert located.bins.tolist() == [3, 1, 1, 3, 3]
    assert located.is_special_use.tolist() == [False] * 4 + [True]


def test_the_funnel_rate_and_categories_of_scripted_crossings(tmp_path):
    """Three crossings, of 240 s for each aircraft: one too low, one 2,000 ft apart, one close."""
    time_s = np.arange(-120, 121, 5.0)
    frames = []
    for hour, (east_ft, north_ft) in enumerate([(900, 800), (8000, 6000), (5000, 5200)]):
        when_s = 3600 * hour + time_s
        frames.append(reports(2 * hour, when_s, time_s / 20, 0.001, east_ft).assign(squawk="1200"))
        frames.append(reports(2 * hour + 1, when_s, 0.1, time_s / 20, north_ft).assign(squawk="4501"))
    tracks = saved(pd.concat(frames).astype({"flight_id": str}), tmp_path / "tracks.csv")
    study = {
        "analysis": "learn-encounters",
        "model": "demonstration",
        "tracks": tracks,
        "ground_elevation_ft": 0,
    }
    result = aerorisk.run(study, workers=1)
    assert [count for _, count in result.funnel] == [6, 6, 3] + [1] * 9
    assert (result.flight_hours, result.discrete_code_hours) == pytest.approx((0.4, 0.2), rel=0.03)
    rate = result.encounters_per_h.times(result.flight_hours)
    assert (rate.low, rate.value, rate.high) == pytest.approx((0.0253, 1, 5.572), rel=1e-3)
    (found,) = result.encounters
    assert (found.names, found.values[0], found.values[4:6]) == (("F5", "F4"), 4, (2, 1))
    assert found.replay.north_ft[0][-1] == pytest.approx(0.5 * 6076, rel=0.01)
    summary = aerorisk.summarise(study, result)
    assert (summary.finding, summary.tone) == ("estimate", "caution")
    assert "Category" not in summary.notional
    assert "at least 30, which takes about 12 flight hours" in summary.detail


def test_a_resampling_rate_weighs_its_prior_as_49_seconds_an_encounter():
    """The first rate moves to another third of its bin in 7 of 49 seconds, and the others never do."""
    existing = replace(demonstration_model(), resample_rates=(0.05, 0.05, 0.08, 0.08))
    rates = np.zeros((4, 50))
    rates[0] = np.where(np.arange(50) // 7 % 2, 300, -300)
    found = training._resample_rates(existing, [SimpleNamespace(rates=rates)], 3)
    assert found == pytest.approx(
        [(7 / 49 + 3 * 0.05) / 4, 3 * 0.05 / 4, 3 * 0.08 / 4, 3 * 0.08 / 4], abs=1e-7
    )
