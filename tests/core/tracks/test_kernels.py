"""The compiled kernels against their NumPy twins, and the all-at-once steps against plain loops."""

import numpy as np
import pandas as pd
import pytest

from aerorisk.core.tracks.cleaning import outliers
from aerorisk.core.tracks.enroute import smoothing
from aerorisk.core.tracks.operations import valleys
from aerorisk.core.tracks.operations.crossings import crossings
from aerorisk.core.tracks.spans import Spans
from support import approaches
from support.twins import track_outliers as outliers_twin
from support.twins import track_smoothing as smoothing_twin
from support.twins import track_valleys as valleys_twin


def rough_track(rng, count=60):
    """Level flight at 70 m/s, with spikes of all sizes and a run of equally wrong places."""
    time_s = np.cumsum(rng.uniform(1, 6, count))
    places_m = np.column_stack([70 * time_s, np.zeros((count, 2))]) + rng.normal(0, 10, (count, 3))
    places_m[rng.choice(count, 6), 1] += 10 ** rng.uniform(2, 4.3, 6)
    start = rng.integers(count)
    places_m[start : start + 4, 1] += 30_000
    places_m[rng.integers(count) :, 0] += rng.uniform(0, 8000)
    return time_s, places_m.astype(np.float32)


def test_outlying_reports_are_the_twins():
    rng = np.random.default_rng(1)
    tracks = [rough_track(rng) for _ in range(40)]
    time_s, places_m = map(np.concatenate, zip(*tracks, strict=True))
    first = 60 * np.arange(41)
    kept = np.zeros(len(time_s), bool)
    jumped_from = np.full(len(time_s), -1, np.int32)
    outliers.mark_longest_chains(first, time_s, places_m, 700.0, 500.0, kept, jumped_from)
    assert (jumped_from >= 0).sum() > 5
    chains = [outliers_twin.longest_chain(*track, 700, 500) for track in tracks]
    assert (kept == np.concatenate(chains)).all()
    chained = kept.sum()
    outliers.drop_swerves(first, time_s, places_m, kept)
    twins = [
        outliers_twin.without_swerves(*track, chain) for track, chain in zip(tracks, chains, strict=True)
    ]
    assert (kept == np.concatenate(twins)).all()
    assert 0.8 * len(kept) < kept.sum() < chained < len(kept)


@pytest.mark.parametrize(
    ("measure", "limit"),
    [(smoothing.SPEED, 300.0), (smoothing.TURN_RATE, 12.0), (smoothing.ACCELERATION, 15.0)],
)
def test_inliers_are_the_twins(measure, limit):
    rng = np.random.default_rng(measure)
    for _ in range(10):
        time_s = np.cumsum(rng.uniform(4, 6, 30))
        xy = np.column_stack([70 * time_s, np.zeros(30)]) + rng.normal(0, 10, (30, 2))
        xy[[8, 19], 1] += rng.uniform(2000, 5000, 2)
        kept = smoothing.inliers(time_s, xy, measure, limit)
        assert (kept == smoothing_twin.inliers(time_s, xy, measure, limit)).all()
        assert not kept[[8, 19]].any() and kept.sum() > 20


def test_smoothing_is_the_twins_and_keeps_a_straight_line():
    rng = np.random.default_rng(2)
    time_s = np.cumsum(rng.uniform(1, 6, 50))
    values = rng.normal(0, 100, 50)
    at_s = np.linspace(time_s[0], time_s[-1], 77)
    expected = smoothing_twin.smooth(time_s, values, 5.0, at_s)
    assert smoothing.smooth(time_s, values, 5.0, at_s) == pytest.approx(expected, abs=1e-8)
    assert smoothing.smooth(time_s, 3 * time_s + 7, 5.0, at_s) == pytest.approx(3 * at_s + 7)


def test_dips_are_the_twins():
    # Steps of 150 ft give many level stretches, equal lows and climbs of exactly 450 ft.
    flights = 150.0 * np.random.default_rng(4).integers(-2, 3, (300, 40)).cumsum(axis=1)
    is_dip = np.zeros(flights.shape, bool)
    valleys.mark_dips(40 * np.arange(301), flights.ravel(), 450.0, is_dip.ravel())
    assert [np.flatnonzero(each).tolist() for each in is_dip] == [
        valleys_twin.dips(each, 450) for each in flights
    ]
    assert is_dip.sum() > 600


def test_lasting_altitudes_are_the_twins():
    rng = np.random.default_rng(5)
    times_s = rng.choice([0.7, 1, 4, 30], (50, 40)).cumsum(axis=1)
    altitudes_ft = 25.0 * rng.integers(-2, 3, (50, 40)).cumsum(axis=1)
    found = valleys.lasting_altitude_ft(40 * np.arange(51), times_s.ravel(), altitudes_ft.ravel())
    twins = np.concatenate(list(map(valleys_twin.lasting_altitude_ft, times_s, altitudes_ft)))
    assert found == pytest.approx(twins, abs=1e-9)


def test_spans_agree_with_a_loop():
    rng = np.random.default_rng(3)
    values = rng.integers(0, 9, 40).astype(float)
    start = rng.integers(0, 34, 60)
    spans = Spans(start, start + rng.integers(0, 7, 60))
    of_rows = values[spans.rows]
    parts = [np.arange(*edges) for edges in zip(spans.start, spans.stop, strict=True)]
    high = [rows[values[rows] > 5] for rows in parts]
    assert spans.count(of_rows > 5).tolist() == [len(rows) for rows in high]
    assert spans.first(of_rows > 5, -1).tolist() == [min(rows, default=-1) for rows in high]
    assert spans.last(of_rows > 5, -1).tolist() == [max(rows, default=-1) for rows in high]
    medians = [np.median(values[rows]) if len(rows) else np.nan for rows in high]
    np.testing.assert_array_equal(spans.median(of_rows, of_rows > 5), medians)
    for rows, lowest, highest in zip(parts, spans.lowest(of_rows), spans.highest(of_rows), strict=True):
        if len(rows):
            assert (lowest, highest) == (rows[values[rows].argmin()], rows[values[rows].argmax()])


def test_crossings_of_drawn_flights(traffic_of):
    way = approaches.runway()
    slope = approaches.on_the_slope
    joining = [slope(9000, 3000), slope(6000, 100), slope(2000, -20), slope(300, -20)]
    turning_back = [*approaches.take_off(), (150, -8800, 1500, 4000), (260, 0, 1500, 5000)]
    gapped = approaches.flight(way, approaches.landing(), "gap", 1000)
    gapped = gapped[~(gapped["time_s"] - approaches.START_S - 1000).between(-76, -42)]
    flown = [
        approaches.flight(way, joining, "join"),
        gapped,
        approaches.flight(way, turning_back, "back", 2000),
    ]
    found = traffic_of(pd.concat(flown).rename(columns={"altitude_ft": "true_altitude_ft"}))
    joins, gap, back = crossings(found.operations, np.array([4000.0, 8000.0, -5200.0, 1000.0]))
    nothing = [np.nan, np.nan]
    at_1000_m = 15.24 + 1000 * np.tan(np.radians(3))
    at_4000_m = 15.24 + 4000 * np.tan(np.radians(3))
    at_8000_m = 15.24 + 8000 * np.tan(np.radians(3))
    np.testing.assert_allclose(joins, [[40, at_4000_m], nothing, nothing, [-20, at_1000_m]], atol=0.05)
    np.testing.assert_allclose(gap, [nothing, [0, at_8000_m], nothing, [0, at_1000_m]], atol=0.05)
    climbed_m = 0.3048 * (1800 + way.end_elevation_ft - way.elevation_ft)
    np.testing.assert_allclose(back, [nothing, nothing, [0, climbed_m], nothing], atol=0.05)
