import math

import numpy as np
import pytest
from scipy import stats

import aerorisk
from aerorisk.core import registry
from aerorisk.core.methods.paired.errors import stations
from support import pairs

STUDY = {"analysis": "paired"}
ALERT_SIGMAS = 4.16113


def exactly(distribution, count):
    """A sample with no sampling error."""
    return distribution.ppf((np.arange(count) + 0.5) / count)


def station(offsets_m, days=None):
    return stations.station(2.0, offsets_m, np.zeros(len(offsets_m)) if days is None else days)


def test_the_error_is_the_95th_percentile_within_the_binomial_limits_of_its_share():
    found = station(exactly(stats.norm(0, 10), 4000))
    limits = stats.binomtest(200, 4000).proportion_ci(1 - 0.05 / 12)
    expected = stats.norm.isf([0.025, limits.high / 2, limits.low / 2], scale=10)
    assert (found.error_95_m.value, found.error_95_m.low, found.error_95_m.high) == pytest.approx(
        expected, abs=0.04
    )
    assert found.is_normal and found.beyond == (10, 0)
    assert found.curve[0] == (pytest.approx(36.62, abs=0.01), 1 / 4000)
    assert stations.design_error_m(found, ALERT_SIGMAS).value == found.error_95_m.value


def test_a_bias_counts_as_error():
    found = station(exactly(stats.norm(-30, 5), 1000))
    assert (found.median_m, found.error_95_m.value) == pytest.approx((-30, 30 + 1.645 * 5), abs=0.05)


def test_flights_that_share_their_days_error_count_as_fewer():
    by_day = exactly(stats.norm(0, 10), 200)
    repeated = station(np.repeat(by_day, 20), np.repeat(np.arange(200), 20)).error_95_m
    assert repeated.low == pytest.approx(station(by_day).error_95_m.low, abs=0.2)
    mixed = station(np.repeat(by_day, 20), np.tile(np.arange(20), 200)).error_95_m
    assert mixed.half_width < repeated.half_width / 3


def test_heavy_tails_are_found_and_widen_the_error_that_the_equations_get():
    tail = stats.t(3, scale=5)
    found = station(exactly(tail, 5000))
    design = stations.design_error_m(found, ALERT_SIGMAS)
    assert not found.is_normal
    # Three flights of 5,000 past the alert bound would be too many for its rate.
    assert design.low == pytest.approx(found.largest_m[2] * 1.96 / ALERT_SIGMAS)
    true_m = tail.isf(stats.norm.sf(ALERT_SIGMAS)) * 1.96 / ALERT_SIGMAS
    assert found.error_95_m.high < design.low < true_m < design.high < 2 * true_m


def test_the_upper_limit_extends_a_power_tail():
    found = station(exactly(stats.pareto(4, scale=10), 10_000))
    slope = (1 + 1.645 / 10) / 4
    expected_m = 10 * 100**0.25 * (0.01 / (2 * stats.norm.sf(ALERT_SIGMAS))) ** slope * 1.96 / ALERT_SIGMAS
    assert stations.design_error_m(found, ALERT_SIGMAS).high == pytest.approx(expected_m, rel=0.01)


@pytest.mark.parametrize("count", [30, 300])
def test_the_interval_covers_and_normal_tails_are_seldom_rejected(count):
    rng = np.random.default_rng(count)
    found = [station(rng.normal(0, 10, count)) for _ in range(200)]
    assert sum(each.error_95_m.low <= 19.6 <= each.error_95_m.high for each in found) >= 196
    assert sum(each.is_normal for each in found) >= 196


@pytest.mark.parametrize("room", [2, 4])
def test_the_flights_said_to_settle_it_usually_do(room):
    rng = np.random.default_rng(room)
    flights = stations.flights_to_settle(room, ALERT_SIGMAS)

    def share_settled(count):
        found = (stations.design_error_m(station(rng.normal(0, 1, count)), ALERT_SIGMAS) for _ in range(60))
        return np.mean([each.high <= room * 1.96 for each in found])

    assert share_settled(flights) > 0.9 and share_settled(flights // 10) < 0.6
    assert stations.flights_to_settle(1.05, ALERT_SIGMAS) is None


@pytest.fixture(scope="module")
def tracks(tmp_path_factory):
    """28L has a 95% error of 12 m. 28R has 6 m, and half its flights join from the right at 3.2 NM."""

    def joining(before_m):
        right_m = pairs.steady(exactly(stats.norm(0, 6 / 1.96), 300))(before_m)
        right_m[::2] += np.maximum(before_m - 3.2 * 1852, 0) * math.tan(math.radians(15))
        return right_m

    offsets = {"28L": pairs.steady(exactly(stats.norm(0, 12 / 1.96), 400)), "28R": joining}
    path = tmp_path_factory.mktemp("tracks") / "tracks.parquet"
    return pairs.write_tracks(path, offsets, aircraft=("A320", "A320", "B77W", "C172"))


def test_tracks_give_each_runways_error_where_its_flights_are_on_the_centreline(tracks):
    study = aerorisk.study(STUDY | {"tracks": tracks})
    is_quick = registry.get("paired").is_quick
    assert not is_quick(study)
    result = aerorisk.run(study, workers=1)
    assert is_quick(study)

    lead = {each.before_nm: each for each in result.measured.lead.stations}
    trail = {each.before_nm: each for each in result.measured.trail.stations}
    assert max(lead) == 5.5 and lead[5.5].flights == 400
    errors_m = [each.error_95_m.value for each in (lead[0], lead[3], trail[3])]
    assert errors_m == pytest.approx([1.2, 12, 6], rel=0.05, abs=0.4)
    assert [trail[place].joining for place in (3, 3.5, 5.5)] == [0, 150, 150]
    assert not trail[3.5].is_established

    typed = {"fte_95_m": 12, "trail_fte_95_m": 6, "longitudinal_fte_95_m": 37}
    expected_ft = aerorisk.run({"analysis": "paired", **typed}).min_runway_separation_ft
    assert result.min_runway_separation_ft == pytest.approx(expected_ft, abs=3)
    assert result.approach.judged_low_ft < expected_ft < result.approach.judged_high_ft
    assert dict(zip(result.fleet.aircraft, result.fleet.shares, strict=True))["A320"] == pytest.approx(2 / 3)
    assert result.fleet.covered_share == pytest.approx(0.75)
    said = " ".join(aerorisk.summarise(study, result).rests_on)
    assert "surveillance" in said and "28R is measured to 3 NM" in said


@pytest.mark.parametrize(("apart_ft", "finding"), [(600, "misses"), (800, "undecided"), (1600, "meets")])
def test_the_finding_covers_the_measured_errors_interval(tracks, apart_ft, finding):
    study = STUDY | {"tracks": tracks, "runway_separation_ft": apart_ft}
    assert aerorisk.summarise(study, aerorisk.run(study, workers=1)).finding == finding


def test_solving_for_a_measured_error_scales_both_aircrafts(tracks):
    study = STUDY | pairs.AT_THE_FIX | {"runway_separation_ft": 900}
    solved_m = aerorisk.run(study | {"tracks": tracks}, workers=1).solutions["fte_95_m"].value
    typed = {"fte_95_m": solved_m, "trail_fte_95_m": solved_m / 2, "longitudinal_fte_95_m": 37}
    assert aerorisk.run(study | typed).margin_ft == pytest.approx(0, abs=8)


def test_solving_for_the_trails_measured_error_leaves_the_leads(tracks):
    study = STUDY | pairs.AT_THE_FIX | {"runway_separation_ft": 900}
    measured = study | {"tracks": tracks, "solve_for": "trail_fte_95_m"}
    solved_m = aerorisk.run(measured, workers=1).solutions["trail_fte_95_m"].value
    typed = {"fte_95_m": 12, "trail_fte_95_m": solved_m, "longitudinal_fte_95_m": 37}
    assert aerorisk.run(study | typed).margin_ft == pytest.approx(0, abs=8)


def test_an_error_is_extended_in_proportion_where_the_tracks_do_not_reach(tmp_path):
    offsets = pairs.steady(np.resize([20.0, -20.0], 40))
    short = pairs.write_tracks(tmp_path / "short.parquet", {"28L": offsets, "28R": offsets}, from_nm=2.3)
    result = aerorisk.run(STUDY | {"whole_approach": False, "tracks": short}, workers=1)
    typed = aerorisk.run(STUDY | {"whole_approach": False, "fte_95_m": 55, "longitudinal_fte_95_m": 37})
    assert result.approach.judged_high_ft == pytest.approx(typed.min_runway_separation_ft, rel=0.02)


def test_a_runway_without_approaches_is_named_with_what_there_is(tracks):
    with pytest.raises(aerorisk.InputError, match=r"runway 19L needs 30 .* 400 to 28L"):
        aerorisk.run(STUDY | {"tracks": tracks, "first_runway": "19L", "second_runway": "19R"}, workers=1)


def test_san_franciscos_errors_follow_its_runways_and_only_stand_in_elsewhere():
    study = STUDY | {"errors_from": "ksfo", "first_runway": "28R", "second_runway": "28L"}
    result = aerorisk.run(study)
    summary = aerorisk.summarise(study, result)
    assert result.measured.lead.runway == "28R" and not result.measured.is_normal
    assert summary.finding == "misses" and not summary.notional
    elsewhere = STUDY | {"errors_from": "ksfo", "runway_separation_ft": 20_000}
    assert aerorisk.summarise(elsewhere, aerorisk.run(elsewhere)).notional == ("Lateral error",)


def test_a_flight_counts_once_it_is_lined_up_however_far_it_then_strays(tmp_path):
    def offsets(before_m):
        before_nm = before_m / 1852
        crosses_and_returns = np.interp(before_nm, [3.2, 4, 4.3, 6.5], [0, -300, -300, 900])
        sidesteps = np.interp(before_nm, [1.2, 1.8], [0, 230])
        strays = np.interp(before_nm, [3, 4, 5], [0, 400, 0])
        return np.array([crosses_and_returns, sidesteps, strays, *np.full((40, len(before_m)), 3.0)])

    tracks = pairs.write_tracks(tmp_path / "tracks.parquet", {"28L": offsets, "28R": offsets})
    lead = aerorisk.run(STUDY | {"tracks": tracks}, workers=1).measured.lead
    seen = {each.before_nm: each for each in lead.stations}
    assert [seen[place].joining for place in (0.5, 2, 4, 5.5)] == [0, 1, 2, 2]
    assert 350 < seen[4].largest_m[0] < 405 and seen[4].largest_m[1] < 10


def test_real_tracks_give_the_offsets_that_were_computed_apart(samples):
    """At 1,000 and 2,000 m, 28R's arrivals have medians of 0.6 and −0.4 m, and SDs of 5.1 and 8.3 m."""
    trail = aerorisk.run(STUDY | {"tracks": str(samples / "sfo-small.parquet")}, workers=1).measured.trail
    for found, median_m, sd_m in zip(trail.stations[1:3], (0.6, -0.4), (5.1, 8.3), strict=True):
        assert found.median_m == pytest.approx(median_m, abs=1.5)
        assert found.error_95_m.low < 1.96 * sd_m < found.error_95_m.high
