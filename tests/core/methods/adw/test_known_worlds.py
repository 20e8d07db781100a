"""Worlds whose true window is known. tests/benchmarks/window_coverage.py runs many more samples."""

from dataclasses import replace

import pytest

import aerorisk
from support import window_worlds
from support.window_worlds import World

# A looser target than the usual one needs a hundredth of the trials, for the fit and for the truth.
TARGET = 1e-7
MIXED = World(intersection_share=0.15, heavy_share=0.3, delay_s=12, delay_sd_s=3)


@pytest.fixture(scope="module")
def truth():
    found = MIXED.truth(300_000)
    return replace(found, risk_per_nm=found.risk_per_nm * window_worlds.TARGET / TARGET)


def assessed(flights, seed):
    return window_worlds.assessed(MIXED.study() | {"tls": TARGET}, MIXED.places(flights, seed), 30_000)


def test_many_flights_give_the_true_window(truth):
    found = assessed(600, 0)
    estimated = found.evidence.window
    assert (estimated.inner.value, estimated.outer.value) == pytest.approx(truth.window(), abs=0.06)
    assert found.apply == pytest.approx(truth.window(), abs=0.2)
    assert truth.risk(*found.apply) <= window_worlds.TARGET


def test_few_flights_give_a_wider_window_that_still_holds(truth):
    found = [assessed(30, seed) for seed in range(5)]
    assert all(truth.risk(*each.apply) <= window_worlds.TARGET for each in found)
    assert all(margin.flights > 5 * margin.trials for each in found for margin in each.margins)
    # Margins fall as one over the root of the sample.
    more = found[0].more_flights
    assert more.growth == pytest.approx((1 - 0.1 / more.most_gain) ** -2, rel=0.35)
    assert set(more.flights.values()) == {30}


def test_from_a_track_file_the_clock_and_the_intersection_are_learned(truth, tmp_path):
    MIXED.tracks(59, 1).to_parquet(tmp_path / "tracks.parquet")
    study = MIXED.study() | {"tracks": str(tmp_path / "tracks.parquet"), "tls": TARGET, "trials": 30_000}
    result = aerorisk.run(study)
    exact = assessed(59, 1).evidence.window
    # The same flights without the track reader give the same window. A clock 2.5 s late moves it 0.1 NM.
    assert result.window_outer_nm == pytest.approx(exact.outer.value, abs=0.04)
    assert result.window_inner_nm == pytest.approx(exact.inner.value, abs=0.04)
    assert truth.risk(result.apply_inner_nm, result.apply_outer_nm) <= window_worlds.TARGET
    start = next(item for item in result.provenance if item.subject.startswith("Start of the roll"))
    assert start.origin == "observed" and "3,500 ft down the runway" in start.detail
    assert not any("flies the pooled" in line for line in result.warnings)
    for row in result.departure_heights[3:7]:
        median_error_ft = 1.25 * (row.p90_ft - row.p10_ft) / 2.56 / 59**0.5
        assert row.p50_ft == pytest.approx(row.observed_ft[1], abs=3 * median_error_ft)

    typed = [{"aircraft": aircraft} for aircraft in ("B738", "C172", "DH8D")]
    assert (result.replay.go_arounds, result.replay.departures, result.replay.pairs) == (59, 59, 59 * 59)
    assert result.replay.conflicting_pairs > 100 and result.replay.risk.value <= TARGET
    other = aerorisk.run(study | {"departure_fleet": typed, "use_observed": False, "trials": 1000})
    assert any("B738 and C172 flies the pooled model" in line for line in other.warnings)
    assert any("DH8D, which falls back to “Built-in notional models”" in line for line in other.warnings)
    counted = aerorisk.run(study | {"use_observed": True, "missed_rate": 0.003, "trials": 1000})
    assert counted.basis.event_rate == 0.003
