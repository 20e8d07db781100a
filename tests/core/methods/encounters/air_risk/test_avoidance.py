import numpy as np
import pytest

import aerorisk
from aerorisk.core.methods.encounters.air_risk import inputs
from aerorisk.core.methods.encounters.air_risk.simulation.encounter_set import EncounterSet, cylinder
from aerorisk.core.methods.encounters.air_risk.traffic import notional
from aerorisk.core.methods.encounters.bench import flags, flying
from aerorisk.core.methods.encounters.bench.settings import Bench
from aerorisk.core.numerics import intervals
from support.air_traffic import FT_PER_NM, PLACE, WALL_NM2, crossings, run, saved_model, steady
from support.flights import saved

DRONE = {"analysis": "air-risk", "own_height_ft": 300, "density_per_nm3": 0.001, "start_radius_nm": 1}


def encounter_set(**fields):
    study = aerorisk.study(DRONE | fields)
    scene = inputs.scene(study)
    return study, EncounterSet.of(
        study, scene, [intervals.exactly(each.density_per_nm3) for each in scene.classes]
    )


def test_the_weights_are_encounters_per_flight_hour_over_all_classes(tmp_path):
    _, encounters = encounter_set(
        model=saved_model(tmp_path, steady(50), "slow.txt"),
        second_model=saved_model(tmp_path, steady(200), "fast.txt"),
        second_density_per_nm3=0.002,
        own_speed_kt=0,
    )
    members = encounters.members(np.arange(60_000))
    # The cylinder is 2 NM wide, and reaches from the ground to 850 ft above the aircraft.
    through_kt = 0.001 * 50 + 0.002 * 200
    assert members.weights.mean() == pytest.approx(through_kt * 2 * 1150 / FT_PER_NM, rel=0.01)
    # Four standard errors of 860 NMACs.
    assert np.mean(members.weights * members.outcomes["is_nmac"]) == pytest.approx(
        through_kt * WALL_NM2, rel=0.15
    )
    assert encounters.labels == ("slow.txt, 0 to 5,000 ft", "fast.txt, 0 to 5,000 ft")
    pairs = encounters.pairs(np.arange(50))
    np.testing.assert_allclose(
        np.abs(pairs.velocity[:, 1, 0]) * 3600 / FT_PER_NM, 50 + 150 * pairs.group, rtol=1e-4
    )


def test_the_cylinder_leaves_the_logic_its_look_ahead(tmp_path):
    fields = {"model": saved_model(tmp_path, steady(100)), "own_speed_kt": 20, "start_radius_nm": None}
    study = aerorisk.study(DRONE | fields | {"well_clear": "do-365", "look_ahead_s": 25})
    assert cylinder(study, inputs.scene(study)) == pytest.approx((4000 + 2 * FT_PER_NM, 450 + 600))


def test_no_intruder_is_underground_and_the_bench_sees_the_same_nmacs():
    study, encounters = encounter_set(own_speed_kt=30, model=notional.HELICOPTERS)
    indices = np.arange(3000)
    pairs = encounters.pairs(indices)
    assert pairs.altitude.min() > -1e-9
    is_nmac = encounters.members(indices).outcomes["is_nmac"] == 1
    assert is_nmac.sum() > 20
    np.testing.assert_array_equal(flying.fly(Bench.of(study, 1), pairs) & flags.NMAC_BEFORE > 0, is_nmac)


def test_a_slow_closure_is_kept_around_its_closest_approach(tmp_path):
    _, encounters = encounter_set(model=saved_model(tmp_path, steady(5)), own_speed_kt=0)
    index = int(encounters.members(np.arange(500)).outcomes["horizontal_ft"].argmin())
    pair = encounters.pairs(np.array([index]))
    assert (pair.last[0], encounters.closest_second(index)) == pytest.approx((330, 240), abs=1)
    assert np.abs(pair.place[0, 1] - pair.place[0, 0]).argmin() == encounters.closest_second(index)


def test_avoidance_multiplies_the_rate_by_its_ratio_and_both_targets_decide():
    fields = DRONE | {"logic": "daa", "max_turn_dps": 10, "encounters": 20_000, "target_per_h": 3e-4}
    result, summary = run(**fields, required_ratio=0.5)
    assert result.unmitigated.low > 3e-4
    assert result.mitigated.value == pytest.approx(result.nmac_per_h * result.bench.ratio.value)
    assert result.mitigated.high >= result.nmac_per_h * result.bench.ratio.high
    assert summary.finding == "meets"
    assert summary.risk.high == result.mitigated.high
    assert {bool(row.flags & flags.NMAC_BEFORE) == row.is_nmac for row in result.listed} == {True}
    short_sighted = fields | {"sensor_range_nm": 0.05, "encounters": 10_000}
    assert run(**short_sighted)[1].finding == "misses"
    assert run(**short_sighted | {"target_per_h": 1}, required_ratio=0.5)[1].finding == "misses"


def evaluated(folder, advise, target_per_h):
    """Among fast traffic, whose encounters are soon over."""
    study = DRONE | {"model": saved_model(folder, steady(400)), "start_radius_nm": 0.5}
    study |= {"encounters": 1000, "target_per_h": target_per_h}
    result = aerorisk.evaluate_logic(study, lambda: advise, workers=1)
    return result, aerorisk.summarise(study, result)


def test_a_users_logic_that_says_nothing_has_a_ratio_of_one(tmp_path):
    result, summary = evaluated(tmp_path, lambda seen: (np.zeros(len(seen.above_ft)), 0.0), 1e-3)
    assert result.bench.ratio.value == pytest.approx(1)
    assert result.mitigated.value == pytest.approx(result.nmac_per_h)
    assert summary.finding == "misses"


def test_a_users_logic_that_always_climbs_away_is_not_credited(tmp_path):
    result, summary = evaluated(tmp_path, lambda seen: (np.ones(len(seen.above_ft)), 50.0), 0.01)
    assert result.mitigated.high < 0.01
    assert summary.finding == "undecided"
    assert result.bench.decoy_alerts == 1


def test_the_alert_rate_takes_on_the_interval_of_a_measured_density(tmp_path):
    tracks = saved(crossings(np.random.default_rng(1), 0.01, 2), tmp_path / "tracks.parquet")
    fields = DRONE | {"logic": "daa", "own_height_ft": 1000, "encounters": 3000}
    result, _ = run(**fields | PLACE | {"tracks": tracks})
    density = result.measured.density_per_nm3
    typed, _ = run(**fields | {"density_per_nm3": density.value})
    assert result.bench.alerts.value == pytest.approx(typed.bench.alerts.value)
    with_the_density = typed.bench.alerts.value * density.high / density.value
    assert with_the_density < result.bench.alerts.high < 1.3 * with_the_density
    assert typed.bench.nmac_before.value == pytest.approx(typed.nmac_per_h)


def test_a_target_that_only_a_built_in_logic_meets_is_not_green(tmp_path):
    """Without avoidance the rate is 0.001 × 100 kt × the cylinder's wall, or 5.4 × 10⁻⁴."""
    fields = DRONE | {
        "model": saved_model(tmp_path, steady()),
        "own_speed_kt": 0,
        "logic": "daa",
        "encounters": 8000,
    }
    _, summary = run(**fields, target_per_h=3e-4)
    assert (summary.finding, summary.tone, summary.notional) == ("meets", "caution", ("Logic",))
    assert "stand-in" in summary.headline
    assert run(**fields, target_per_h=1e-3)[1].tone == "good"


def test_the_range_is_solved_for_the_hourly_target_and_meets_it_when_it_is_typed(tmp_path):
    fields = DRONE | {"model": saved_model(tmp_path, steady(150)), "own_speed_kt": 0, "start_radius_nm": 1.2}
    fields |= {"logic": "daa", "sensor_range_nm": 0.2, "encounters": 6000, "target_per_h": 3e-4}
    result, summary = run(**fields, solve_range=True, required_ratio=0.99)
    trade = result.bench.trade
    assert summary.finding == "misses"
    assert summary.detail.startswith(f"A sensor range of {trade.range_nm:g} NM is enough")
    # The loose ratio alone would be met by a shorter range.
    assert any(point.at < trade.range_nm and point.ratio.high < 0.99 for point in trade.by_range)
    assert run(**fields | {"sensor_range_nm": trade.range_nm}, required_ratio=0.99)[1].finding == "meets"


def test_an_undecided_rate_and_ratio_get_one_piece_of_advice(tmp_path):
    fields = DRONE | {"model": saved_model(tmp_path, steady(150)), "logic": "daa", "sensor_range_nm": 0.45}
    result, _ = run(**fields, encounters=3000)
    near = {"target_per_h": 1.15 * result.mitigated.value, "required_ratio": 1.1 * result.bench.ratio.value}
    _, summary = run(**fields | near, encounters=3000)
    assert [check.finding for check in summary.checks] == ["undecided", "undecided"]
    assert f"{summary.verdict} {summary.detail}".count("would settle it") == 1
