"""Whole studies of tables whose P(SRO) is known."""

import functools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import aerorisk
from aerorisk.core.methods.sro.fitting import description, shapes
from aerorisk.core.methods.sro.fitting.fitted import _natural_breaks
from aerorisk.core.methods.sro.queueing import model
from support import landings, quadrature
from support.landings import WORLDS, World

ADDED = {
    "plain": (),
    "missed exits": ("Occupancy in",),
    "wake classes": ("Occupancy by class", "leader's class"),
    "unnamed classes": ("Occupancy in 2", "Separation by exit"),
    "correlated": ("correlated",),
    "anticorrelated": ("correlated",),
    "skewed, in whole seconds": ("ccupancy",),
    "peaks and nights": ("peaks",),
    "some tight spacing": ("Two separations",),
}


@pytest.fixture(scope="module")
def table(shared_home, tmp_path_factory):
    @functools.cache
    def study_of(world, count=3000):
        return landings.write(world, tmp_path_factory.mktemp("landings") / "landings.csv", count)

    return study_of


def judged(study):
    result = aerorisk.run(study)
    return result, aerorisk.summarise(study, result)


@pytest.mark.parametrize("name", ADDED)
def test_the_fit_finds_what_the_world_has_and_the_interval_covers_the_truth(table, name):
    result, summary = judged(table(WORLDS[name]))
    truth = landings.true_p_sro(WORLDS[name], 300_000)
    assert len(result.fit.features) == len(ADDED[name])
    assert all(word in feature for word, feature in zip(ADDED[name], result.fit.features, strict=True))
    # The fit's standard error is 10 to 15%, so this is about three of them.
    assert abs(math.log(result.p_sro / truth)) < 0.4
    counted, fitted = result.p_sro_counted, result.p_sro_fitted
    assert result.p_sro_low < truth < result.p_sro_high
    spanned = (min(counted.low, fitted.low), max(counted.high, fitted.high))
    assert (result.p_sro_low, result.p_sro_high) == pytest.approx(spanned)
    usual = stats.binomtest(round(3000 * truth), 3000).proportion_ci()
    assert result.p_sro_high - result.p_sro_low < 1.5 * (usual.high - usual.low)
    assert 1.2 < fitted.high / fitted.low < 2.5
    assert summary.finding != "meets" and not summary.warnings
    assert result.fit.interval_distance < 0.03


def test_the_plain_inputs_and_their_standard_errors_are_recovered(table):
    result = aerorisk.run(table(World()))
    fit = result.fit
    for estimate, truth in zip(fit.inputs.values(), (124, 80, 11, 48, 8), strict=True):
        assert abs(estimate.value - truth) < 1.5 * estimate.half_width < 0.1 * truth
    assert fit.inputs["rot_mean_s"].half_width == pytest.approx(1.96 * 8 / 3000**0.5, rel=0.25)
    assert 1 < fit.inputs["separation_mean_s"].half_width / (1.96 * 11 / 3000**0.5) < 2.2
    assert result.p_sro == pytest.approx(
        quadrature.p_sro(*(each.value for each in fit.inputs.values())), rel=1e-4
    )

    rows = landings.landings(World(), 3000, 1).round(1)
    gaps, times = np.diff(rows["threshold_time"]).round(1), rows["rot_s"].to_numpy()
    used = gaps <= 600
    assert (fit.paired, fit.overlaps, fit.count.landings) == (used.sum(), np.sum(gaps < times[:-1]), 2999)
    assert sum(gap < time for time, gap in fit.pairs) == fit.overlaps and 900 < len(fit.pairs) <= 1500
    pearson = stats.pearsonr(times[:-1][used], gaps[used])
    assert (fit.correlation.low, fit.correlation.high) == pytest.approx(
        pearson.confidence_interval(), abs=1e-4
    )
    assert fit.occupancy_distances["normal"] < 0.02 < fit.occupancy_distances["lognormal"] < 0.06
    edges = fit.occupancy_histogram.start_s + 2 * np.arange(len(fit.occupancy_histogram.counts) + 1)
    assert edges[0] % 1 == 0.5 and fit.occupancy_histogram.counts == tuple(np.histogram(times, edges)[0])
    at_ten = fit.margins.margin_s.index(10)
    assert fit.margins.observed[at_ten] == pytest.approx(np.sum(gaps - times[:-1] < 10), abs=1.5)
    assert fit.margins.fitted[at_ten] == pytest.approx(quadrature.p_sro(124, 80, 11, 58, 8), rel=0.2)


def test_the_parts_classes_and_correlation_are_those_of_the_world(table):
    medium, heavy = sorted(
        aerorisk.run(table(WORLDS["wake classes"])).inputs.pairs, key=lambda pair: -pair.share
    )
    assert (heavy.leader, heavy.share) == ("Heavy", pytest.approx(0.2, abs=0.025))
    assert (heavy.separation_mean_s, heavy.rot_mean_s, medium.separation_mean_s) == pytest.approx(
        (126, 66, 76), abs=2
    )
    (pair,) = aerorisk.run(table(WORLDS["correlated"])).inputs.pairs
    assert (pair.correlation, pair.separation_sd_s / 11) == pytest.approx((0.51, 1), abs=0.07)
    result = aerorisk.run(table(WORLDS["missed exits"]))
    usual, *missed = result.inputs.pairs
    assert (usual.rot_mean_s, usual.rot_sd_s) == pytest.approx((43, 4), abs=0.25)
    assert sum(pair.share for pair in missed) == pytest.approx(0.02, abs=0.008)
    assert result.risk_by_exit[0].rot_mean_s > 65


def test_separations_by_leader_and_follower_and_occupancy_by_exit_are_fitted(tmp_path):
    rng, count = np.random.default_rng(5), 2000
    heavy, far = rng.random(count + 1) < 0.3, rng.random(count) < 0.25
    means_s = np.array([[85, 75], [140, 105]])[heavy[:-1].astype(int), heavy[1:].astype(int)]
    intervals_s = rng.gamma((means_s / 9) ** 2, 81 / means_s) + rng.exponential(150, count) * (
        rng.random(count) < 0.36
    )
    times_s = rng.normal(44 + 15 * far + 8 * heavy[:-1], 5)
    rows = zip(intervals_s, times_s, np.where(heavy, "H", "M"), np.where(far, "A7", "A4"), strict=False)
    (tmp_path / "t.csv").write_text(
        "interval_s,rot_s,class,exit\n" + "\n".join("{:.1f},{:.1f},{},{}".format(*row) for row in rows)
    )
    result = aerorisk.run({"analysis": "sro", "landings": str(tmp_path / "t.csv")})
    found = {
        row.leader + row.follower: (row.separation_mean_s, 100 * row.share) for row in result.risk_by_pair
    }
    for pair, truth in {"MM": (85, 49), "MH": (75, 21), "HM": (140, 21), "HH": (105, 9)}.items():
        assert found[pair] == pytest.approx(truth, abs=3.5)
    assert (result.risk_by_pair[0].follower, result.risk_by_exit[0].leader, result.risk_by_exit[0].exit) == (
        "H",
        "M",
        "A7",
    )


def test_a_shape_that_the_count_contradicts_gives_way_to_it(table):
    result, summary = judged(table(WORLDS["missed exits"]) | {"fit_shapes": "chosen"})
    assert result.fit.p_sro_fitted.value < 1e-3
    assert result.p_sro == pytest.approx(result.p_sro_counted.value, rel=0.25)
    assert summary.finding == "misses" and "fit is raised" in summary.warnings[0]
    simulated = aerorisk.run(
        table(WORLDS["missed exits"])
        | {"fit_shapes": "chosen", "analysis": "sro-simulation", "trials": 200_000}
    )
    assert simulated.agrees and simulated.p_sro_analytic == pytest.approx(result.p_sro)


def test_a_safe_runway_meets_the_target_only_with_enough_landings(table):
    safe = World(rot=35, rot_sd=4)
    result, summary = judged(table(safe) | {"target": 2e-3})
    assert (summary.finding, summary.tone) == ("meets", "good")
    assert result.p_sro < 2e-5 and result.p_sro_high == pytest.approx(1 - 0.05 ** (1 / 2999))
    assert "at most" in summary.verdict
    result, summary = judged(table(safe) | {"target": 1e-4})
    assert summary.finding == "undecided" and result.capacity_at_target_low_per_h is None
    assert result.landings_to_decide == pytest.approx(30_000, rel=0.1) and "more landings" in summary.detail


def test_a_what_if_is_recounted_and_never_shown_safer_than_an_empty_count(table):
    for rot_s in (58, 43):
        result = aerorisk.run(table(World()) | {"what_if_rot_mean_s": rot_s})
        assert result.p_sro_low < quadrature.p_sro(124, 80, 11, rot_s, 8) < result.p_sro_high
    rows = landings.landings(World(), 3000, 1)
    shifted = np.diff(rows["threshold_time"]) < (rows["rot_s"] - rows["rot_s"].mean() + 43)[:-1]
    assert result.p_sro_counted.value == pytest.approx(shifted.mean(), abs=1 / 3000)
    result, summary = judged(table(World()) | {"what_if_separation_mean_s": 120, "target": 1e-5})
    assert result.p_sro < 1e-7 and result.p_sro_high > 9e-4 and summary.finding == "undecided"


def test_the_capacitys_limits_hold_the_true_one(table):
    result = aerorisk.run(table(World()) | {"target": 5e-3})
    low, high = result.capacity_at_target_low_per_h, result.capacity_at_target_high_per_h
    risks = [quadrature.p_sro(3600 / rate + 1e-6, 3600 / rate, 11, 48, 8) for rate in (low, high)]
    assert 1e-3 < risks[0] < 5e-3 < risks[1] < 1.5e-2


def test_a_tables_own_day_is_given_hour_by_hour_and_its_nights_are_left_out(table):
    study = table(WORLDS["peaks and nights"])
    result = aerorisk.run(study)
    demand = np.array([hour.demand for hour in result.hours])
    assert not demand[1:6].any() and demand[8::6].mean() == pytest.approx(38, abs=4)
    assert result.hours[14].p_sro > result.p_sro > result.hours[17].p_sro
    assert result.inputs.bunching < 0.9 and result.fit.count.landings < 2990
    grown = aerorisk.run(study | {"what_if_mean_interarrival_s": result.inputs.mean_interarrival_s / 1.1})
    assert grown.hours[8].demand == pytest.approx(1.1 * demand[8])
    typed = aerorisk.run(study | {"demand_per_h": [10, 30]})
    assert typed.p_sro == pytest.approx(typed.hours[1].p_sro) == pytest.approx(typed.p_sro_fitted.value)
    assert typed.p_sro_low < quadrature.p_sro(120, 80, 11, 48, 8) < typed.p_sro_high
    # Within an hour the arrivals are steady, whatever peaks the table had.
    quiet, busy = result.hours[17], result.hours[14]
    steady = [quadrature.p_sro(3600 / hour.landings, 80, 11, 48, 8) for hour in (quiet, busy)]
    assert quiet.p_sro / busy.p_sro == pytest.approx(steady[0] / steady[1], rel=0.03)


@pytest.mark.parametrize(("breaks", "counted"), [(0, 0), (14, 14), (50, 10)])
def test_breaks_count_as_landings_only_as_far_as_chance_would_leave_them(breaks, counted):
    """If one interval in a hundred is long, 990 short ones come with 10 long ones."""
    assert _natural_breaks(breaks, 990, 0.99) == counted


@pytest.mark.parametrize("slope", [-0.5, 0, 0.5])
def test_chosen_shapes_warn_of_a_correlation_of_either_sign(table, slope):
    warnings = judged(table(World(interarrival=85, slope=slope), 1000) | {"fit_shapes": "chosen"})[1].warnings
    assert any("are correlated" in each for each in warnings) == (slope != 0)


def test_the_distance_from_a_shape_is_kolmogorovs():
    times_s = np.random.default_rng(1).normal(48, 8, 5000)
    other = stats.norm(50, 8).cdf
    expected = stats.kstest(times_s, other).statistic
    assert description.distance(times_s, other) == pytest.approx(expected, abs=0.005)


def test_observed_times_keep_their_own_classes(table):
    study = aerorisk.study(table(WORLDS["wake classes"], 1000) | {"rot_distribution": "observed"})
    result = aerorisk.run(study)
    assert result.p_sro == pytest.approx(2.7e-3, rel=0.6)
    assert sum(part.weight for part in result.inputs.parts) == 1000
    times_s = np.arange(0, 200, 0.1)
    density = model.stream_of(study, result.inputs).occupancy_pdf(times_s)
    assert (0.1 * density.sum(), 0.1 * density @ times_s) == pytest.approx((1, 50), rel=0.02)


@pytest.mark.parametrize(("interarrival_s", "count"), [(60, 300), (900, 600), (124, 14)])
def test_saturated_sparse_and_tiny_tables_are_fitted(table, interarrival_s, count):
    result, summary = judged(table(replace(World(), interarrival=interarrival_s), count))
    assert result.inputs.separation_mean_s == pytest.approx(80, abs=12)
    assert result.p_sro_low < quadrature.p_sro(max(interarrival_s, 80.001), 80, 11, 48, 8) < result.p_sro_high
    assert summary.finding != "meets"


def test_a_saturated_runway_is_found_saturated(table):
    arrivals = aerorisk.run(table(World(interarrival=60), 300)).fit.inputs["mean_interarrival_s"]
    assert 77 < arrivals.low < arrivals.high < 83


def test_the_step_of_a_radars_scan_is_not_taken_for_exits(tmp_path):
    rows = 5 * (landings.landings(World(rot_sd=4), 1000, 2) / 5).round()
    rows.to_csv(tmp_path / "scans.csv", index=False)
    result, summary = judged({"analysis": "sro", "landings": str(tmp_path / "scans.csv")})
    assert (result.fit.features, summary.warnings) == ((), ())
    coarse = shapes.Times(np.array([40.0, 45, 50, 55]), np.array([[20, 700, 260, 20]]))
    assert shapes.best_shape(coarse, prefers_lognormal=False).parts == 1


def test_inputs_are_recovered_from_tracks():
    result, summary = judged({"analysis": "sro", "tracks": "notional-tracks", "airport": "KLGA"})
    assert (result.inputs.mean_interarrival_s, result.inputs.separation_mean_s) == pytest.approx(
        (124, 80), rel=0.08
    )
    assert 36 < result.inputs.rot_mean_s < 50
    assert summary.verdict.startswith("On KLGA ")
    assert "Runways" in [each.subject for each in summary.provenance]
