"""The built-in observed models, against figures computed from the same tracks without aerorisk."""

import numpy as np
import pytest

import aerorisk
from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.methods.adw import inputs, study
from aerorisk.core.methods.adw.simulation import examples
from aerorisk.core.methods.adw.simulation.tally import Job
from aerorisk.core.methods.adw.traffic import case
from aerorisk.core.methods.adw.window import other_airports
from aerorisk.core.study.context import Context
from support.twins import adw as twin
from support.window_worlds import PLAIN

AT_HOME = {"airport": "KSFO", "arrival_runway": "28R", "departure_runway": "01R"}
MINNEAPOLIS = {"airport": "KMSP", "arrival_runway": "35", "departure_runway": "30L"}


def case_of(**changes):
    given = aerorisk.study({"analysis": "adw", **changes})
    return case.build(given, inputs.resolve(given, Context()), (-2, 4))


def heights_ft(scenario, distance_m):
    row = next(
        row for row in examples.departure_heights(Job.of(scenario, 1000)) if row.distance_m == distance_m
    )
    return np.array([row.p10_ft, row.p50_ft, row.p90_ft])


@pytest.mark.parametrize(
    ("aircraft", "at_3000_ft", "at_6000_ft"),
    [("A320", (599, 823, 1079), (1794, 2291, 2838)), ("B739", (301, 540, 759), (1535, 1848, 2400))],
)
def test_simulated_departures_climb_like_the_observed_ones(aircraft, at_3000_ft, at_6000_ft):
    scenario = case_of(**AT_HOME, departure_fleet=[{"aircraft": aircraft}]).scenario
    np.testing.assert_allclose(heights_ft(scenario, 3000), at_3000_ft, atol=90)
    np.testing.assert_allclose(heights_ft(scenario, 6000), at_6000_ft, atol=170)


def test_thin_air_and_a_tailwind_flatten_them():
    model = inputs.model_set("san-francisco").get("departure", "A320")
    usual = np.array([3, 15, 13, 9000, 0])
    changes = [[0, 0, 0, 0, 0], [-8, 0, 0, 0, 0], [0, 20, 0, 0, 0], [0, 0, 5000, 0, 0]]
    mean = model.profiles(model.expected_scores(usual + changes))
    first, *others = (
        np.interp(13_000, along, height) for along, height in zip(mean.along, mean.height, strict=True)
    )
    assert max(others) < first - 50


def test_the_defaults_are_the_sets_own_go_arounds_and_the_held_out_months_agree():
    models = inputs.model_set("san-francisco")
    missed = sum(use.missed for use in models.observed.runways)
    assert missed == study.SAN_FRANCISCO_GO_AROUNDS == sum(band.share for band in study.SAN_FRANCISCO_MISSED)
    approaches = missed + sum(use.arrivals for use in models.observed.runways)
    assert missed / approaches == pytest.approx(study.SAN_FRANCISCO_MISSED_RATE, abs=5e-5)
    assert all(0.7 < row.inside < 0.9 for row in models.observed.held_out if row.flights >= 300)


def test_hardly_any_generated_flight_goes_backwards_or_underground():
    rng = np.random.default_rng(1)
    for model in inputs.model_set("san-francisco").models:
        drawn = model.generate(rng.choice(np.array(model.record.diagnostics.inputs), 400), rng)
        assert model.faulty(drawn).mean() <= (0 if model.operation == "missed" else 0.02), model.aircraft


def test_generated_go_arounds_fly_and_climb_like_real_ones():
    """Real ones fly 100 to 196 kt at their lowest point. Those inside 3 NM gain 900 ft in a minute."""
    model = inputs.model_set("san-francisco").get("missed", "ALL")
    rng = np.random.default_rng(1)
    given = np.tile([8.0, 15, 13, 9000, 0], (20_000, 1))
    given[:, 4] = rng.uniform(0, 8, len(given))
    drawn = model.generate(given, rng)
    speed_kt = drawn.speed[:, 90] / FPS_PER_KT
    assert 90 < speed_kt.min() < 100 and 196 < speed_kt.max() < 206
    assert speed_kt[given[:, 4] < 0.6].max() < 180
    assert (drawn.height[:, 150] - drawn.height[:, 90])[given[:, 4] < 3].min() > 600
    assert np.abs(np.diff(drawn.speed[:, 90:210:10]) / 10 / FPS_PER_KT).max() < 3.5


def test_a_speed_limit_slows_the_fast_approaches_without_piling_them_on_it():
    def airspeeds_kt(**limit):
        scenario = case_of(**limit).scenario
        drawn = twin.draws(scenario, 0, np.arange(3000))
        return twin.profiles(scenario, 0, np.arange(3000)).speed[:, 80] / FPS_PER_KT + drawn.inputs[:, 0]

    free, limited = airspeeds_kt(), airspeeds_kt(max_approach_kt=160)
    true_limit_kt = 160 * 1.02
    assert np.mean(free > true_limit_kt) > 0.15 and limited.max() < true_limit_kt + 0.1
    assert np.mean(limited > true_limit_kt - 1) < 0.04
    np.testing.assert_array_equal(limited[free < true_limit_kt], free[free < true_limit_kt])


def test_in_san_franciscos_own_wind_the_models_conflicts_are_the_real_ones(tmp_path):
    """Computed without aerorisk: half of the real conflicts reach beyond 1.30 NM, 1% beyond
    1.95 and 0.1% beyond 2.24.
    """
    # This wind gives the 8 kt and 3 kt of headwind that the models take their flights to have had.
    (tmp_path / "wind.csv").write_text("wind_from_deg,wind_kt,temperature_c\n10,8.6,15\n")
    straight = {"weather": str(tmp_path / "wind.csv"), "max_turn_deg": 0, **PLAIN}
    result = aerorisk.run({"analysis": "adw", **MINNEAPOLIS, **straight, "trials": 200_000})
    assert [point.outer for point in result.replay.conflict_points] == pytest.approx(
        [1.30, 1.95, 2.24], abs=0.07
    )
    assert [point.outer for point in result.conflict_points] == pytest.approx([1.30, 1.95, 2.24], abs=0.15)
    assert [point.inner for point in result.conflict_points] == pytest.approx(
        [point.inner for point in result.replay.conflict_points], abs=0.15
    )


def test_the_default_window_at_minneapolis_can_be_used_and_holds_the_real_conflicts():
    values = {"analysis": "adw", **MINNEAPOLIS, "rank_mitigations": False}
    result = aerorisk.run(values)
    assert result.window_outer_nm <= 3.5 and 2.8 <= result.apply_outer_nm <= 4.0
    assert result.replay.pairs == result.replay.go_arounds * result.replay.departures > 1_000_000
    assert result.replay.risk.value == 0 and result.departures_per_h > 25
    assert aerorisk.summarise(values, result).finding == "meets"


def test_at_another_airport_the_window_also_holds_for_orlys_climbs():
    assert other_airports.like_orly(case_of(**AT_HOME)) is None
    away = case_of(**MINNEAPOLIS)
    lower_ft = heights_ft(away.scenario, 6000)[1] - heights_ft(other_airports.like_orly(away), 6000)[1]
    assert lower_ft == pytest.approx(180, abs=1)

    values = {"analysis": "adw", **MINNEAPOLIS, "tls": 1e-6, "trials": 20_000, "rank_mitigations": False}
    result = aerorisk.run(values)
    assert result.window.outer.high == pytest.approx(
        max(each.window.outer.high for each in result.flight_sets)
    )
    assert result.window.inner.low == pytest.approx(min(each.window.inner.low for each in result.flight_sets))
    for each in result.flight_sets:
        inner, outer = each.window.inner, each.window.outer
        assert inner.low < inner.value < inner.high < outer.low < outer.value < outer.high
    assert result.basis.width == pytest.approx(result.basis.approach_speed_kt / 30)
    summary = aerorisk.summarise(values, result)
    assert summary.tone == "caution" and any(
        "Enough of its own would take" in line for line in summary.warnings
    )


def test_what_is_typed_overrules_the_built_in_traffic_and_a_light_aircraft_is_refused():
    assert case_of(**AT_HOME).basis.event_rate == pytest.approx(35 / 10_640, rel=0.02)
    assert case_of(**AT_HOME).scenario.first.sample_sizes.fleet == pytest.approx(10_640, abs=30)
    assert case_of(**AT_HOME, missed_rate=0.01).basis.event_rate == 0.01
    assert np.median(case_of(**AT_HOME).scenario.second.steering.turns_deg) > 10
    with pytest.raises(aerorisk.InputError, match=r"departure_fleet.*C172"):
        case.precheck(aerorisk.study({"analysis": "adw", "departure_fleet": [{"aircraft": "C172"}]}))
