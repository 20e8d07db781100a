import math
import tracemalloc

import numpy as np
import pytest

import aerorisk
from aerorisk import InputError
from aerorisk.core.methods.encounters.air_risk import files, inputs
from aerorisk.core.methods.encounters.air_risk.flight import reader
from aerorisk.core.methods.encounters.air_risk.simulation import counting, kernel, tables
from aerorisk.core.methods.encounters.air_risk.simulation.tables import Cylinder, Paths
from aerorisk.core.methods.encounters.air_risk.traffic import notional
from aerorisk.core.methods.encounters.air_risk.traffic.classes import Sampler
from aerorisk.core.methods.encounters.air_risk.traffic.closed_form import mean_relative_speed
from aerorisk.core.numerics import intervals
from aerorisk.core.numerics.intervals import Bounded
from support.air_traffic import (
    END_NM2,
    FT_PER_NM,
    KT_PER_FPM,
    WALL_NM2,
    model_text,
    only,
    run,
    saved_model,
    steady,
)
from support.twins.encounters import air_risk as twin

FPS_PER_KT = FT_PER_NM / 3600


def sampler(cylinder=counting.CYLINDER, **fields):
    scene = inputs.scene(aerorisk.study({"analysis": "air-risk", **fields}))
    return Sampler.of(scene, [1.0], cylinder, 7)


def flown(count, seconds, **fields):
    """The outcomes and the paths on a cylinder that nobody leaves in the time."""
    paths = Paths.empty(np.zeros(count), seconds)
    built = sampler(Cylinder(200_000, 50_000), **fields).tables[0]
    found = kernel.record(built, np.arange(count), np.arange(count), paths)
    lasting = found["seconds"] >= seconds
    return found[lasting], Paths(*(values[lasting] for values in paths))


def assert_agrees(result, expected):
    """The closed form exactly, and the simulation within four of its standard errors."""
    assert result.nmac_per_h_exact == pytest.approx(expected, rel=1e-5)
    assert abs(result.nmac_per_h - expected) < 4 * 1.2 * expected / math.sqrt(result.nmacs_sampled)


@pytest.mark.parametrize(("own", "other"), [(0, 80), (80, 0), (40, 100), (100, 100), (300, 20)])
def test_the_mean_relative_speed_is_the_average_over_headings(own, other):
    headings = 2 * np.pi * (np.arange(20_000) + 0.5) / 20_000
    assert mean_relative_speed(own, other) == pytest.approx(
        np.abs(other * np.exp(1j * headings) - own).mean()
    )


@pytest.mark.parametrize("climb_fpm", [0, 3000, -3000])
def test_steady_traffic_gives_the_volume_swept(tmp_path, climb_fpm):
    climb_kt = abs(climb_fpm) * KT_PER_FPM
    level_kt = math.sqrt(100**2 - climb_kt**2)
    model = saved_model(tmp_path, steady(100, climb_fpm))
    result, _ = run(model=model, own_speed_kt=level_kt, density_per_nm3=0.02, encounters=60_000)
    assert_agrees(result, 0.02 * (WALL_NM2 * 4 * level_kt / math.pi + END_NM2 * climb_kt))
    assert result.mean_intruder_speed_kt == pytest.approx(100)


def test_fast_intruders_are_met_more_often_than_slow_ones(tmp_path):
    """Without the weights the mean would be over aircraft, and every one of them would count alike."""
    variables = steady(v=((9.999, 10.001, 299.999, 300.001), [0.9, 0, 0.1]))
    result, _ = run(
        model=saved_model(tmp_path, variables), own_speed_kt=0, density_per_nm3=1, encounters=40_000
    )
    assert result.nmac_per_h_exact == pytest.approx(39 * WALL_NM2, rel=1e-5)
    assert result.simulated.low < 39 * WALL_NM2 < result.simulated.high < 1.3 * result.simulated.low


@pytest.mark.parametrize("climb_fpm", [1200, -1200])
@pytest.mark.parametrize("height_ft", [40, 180])
def test_the_ground_cuts_off_the_cylinder_and_leaves_the_density_even(tmp_path, climb_fpm, height_ft):
    climb_kt = 1200 * KT_PER_FPM
    model = saved_model(tmp_path, steady(60, climb_fpm))
    result, _ = run(
        model=model, own_speed_kt=0, own_height_ft=height_ft, density_per_nm3=1, encounters=40_000
    )
    share_above_ground = (100 + min(height_ft, 100)) / 200
    assert_agrees(result, WALL_NM2 * share_above_ground * math.sqrt(60**2 - climb_kt**2) + END_NM2 * climb_kt)


def test_manoeuvres_that_keep_their_shares_do_not_change_the_rate():
    result, summary = run(model=notional.HELICOPTERS, own_height_ft=300, encounters=150_000)
    assert_agrees(result, result.nmac_per_h_exact)
    assert not summary.warnings


def test_traffic_that_never_flies_straight_is_said_to_disagree_and_the_interval_holds_both(tmp_path):
    turning = steady(**{"\\dot \\psi": only(25)})
    result, summary = run(model=saved_model(tmp_path, turning), own_speed_kt=0, encounters=5000)
    # A circle of 390 ft radius never reaches the centre from the wall.
    assert result.nmac_per_h == 0
    assert result.unmitigated.high == pytest.approx(result.nmac_per_h_exact)
    assert "of the closed form" in summary.warnings[0]


@pytest.mark.parametrize(
    "fields",
    [{}, {"own_speed_kt": 0, "own_height_ft": 60}, {"route": reader.NOTIONAL, "model": notional.HELICOPTERS}],
)
def test_the_kernel_and_its_twin_agree(fields):
    assert_twins_agree(sampler(**fields).tables[0])


@pytest.mark.parametrize("name", ["uncor_1200code_v1.txt", "glider_v1.txt"])
def test_they_agree_where_one_next_rate_depends_on_another(samples, name):
    assert_twins_agree(sampler(model=str(samples / name)).tables[0])


def assert_twins_agree(built):
    indices = np.arange(10**9, 10**9 + 400)
    compiled = kernel.outcomes(built, indices)
    plain = twin.outcomes(built, indices)
    for name in compiled.dtype.names:
        np.testing.assert_allclose(compiled[name], plain[name], atol=1e-6, err_msg=name)
    assert compiled["is_nmac"].any()


def test_an_intruder_turns_right_accelerates_and_climbs_at_its_rates(tmp_path):
    variables = steady(**{"v": ((100, 100.001, 110), [1, 0]), "\\dot v": only(2), "\\dot \\psi": only(3)})
    model = saved_model(tmp_path, variables | {"\\dot h": only(600)})
    found, paths = flown(50, 8, model=model, own_speed_kt=30, own_height_ft=1000)
    velocity = paths.velocity[:, 1]
    along_kt = np.hypot(np.abs(velocity), paths.climb[:, 1]) / FPS_PER_KT
    assert len(found) > 10
    np.testing.assert_allclose(
        along_kt.mean(axis=0), [100, 102, 104, 106, 108, 110, 110, 110, 110], atol=0.01
    )
    np.testing.assert_allclose(np.angle(velocity[:, 1:] / velocity[:, :-1], deg=True), 3, atol=1e-3)
    np.testing.assert_allclose(np.diff(paths.height[:, 1]), 10, atol=1e-3)
    np.testing.assert_allclose(np.diff(paths.place), paths.velocity[..., :-1], atol=1e-6)
    np.testing.assert_allclose(paths.place[:, 0, 8], 8 * 30 * FPS_PER_KT)
    np.testing.assert_allclose(np.angle(velocity[:, 0], deg=True) % 360, found["approach_deg"])


def test_rates_change_bin_and_are_resampled_as_often_as_the_file_says(tmp_path):
    variables = steady(**{"\\dot h": ((200, 400, 600), [0.5, 0.5])})
    _, paths = flown(500, 40, model=saved_model(tmp_path, variables, stay=0.8, resample=0.25))
    climb_fpm = 60 * paths.climb[:, 1]
    changes_bin = np.diff(climb_fpm > 400)
    four_errors = 4 * 0.5 / math.sqrt(changes_bin.size)
    assert changes_bin.mean() == pytest.approx(0.2 * 0.5, abs=four_errors)
    assert (np.diff(climb_fpm) != 0)[~changes_bin].mean() == pytest.approx(0.25, abs=four_errors)
    assert (climb_fpm[:, -1] % 200).std() == pytest.approx(200 / math.sqrt(12), rel=0.12)


def test_a_rate_without_a_transition_keeps_its_bin():
    variables = steady(**{"\\dot \\psi": ((1, 2, 3), [0.5, 0.5])})
    text = model_text({label.replace("\\dot \\psi", "x"): value for label, value in variables.items()})
    model = files.parse(text.replace('"x"', '"\\dot \\psi"'), "")
    scene = inputs.scene(aerorisk.study({"analysis": "air-risk"}))
    built = tables.build(model, tables.state_chances(model, {}), scene.own, counting.CYLINDER, 1)
    assert built.transitions[built.starts[2] :].tolist() == [0, 1, 1, 0, 0, 1]


def test_classes_add_up_and_each_keeps_its_own_density(tmp_path):
    result, _ = run(
        model=saved_model(tmp_path, steady(50), "slow.txt"),
        density_per_nm3=0.03,
        second_model=saved_model(tmp_path, steady(200), "fast.txt"),
        second_density_per_nm3=0.01,
        own_speed_kt=0,
        encounters=60_000,
    )
    assert_agrees(result, (0.03 * 50 + 0.01 * 200) * WALL_NM2)
    assert [each.simulated_per_h.value / WALL_NM2 for each in result.classes] == pytest.approx(
        [1.5, 2], rel=0.1
    )
    assert (result.mean_intruder_speed_kt, result.density_per_nm3) == pytest.approx((87.5, 0.04))


def test_the_height_chooses_the_layer_and_given_narrows_the_traffic():
    """The notional aeroplanes' mean speeds follow from their shares and the middles of the bins."""
    low = 0.10 * 45 + 0.55 * 75 + 0.28 * 105 + 0.06 * 135 + 0.01 * 165
    result, _ = run(own_height_ft=300)
    assert result.mean_intruder_speed_kt == pytest.approx(low, rel=1e-4)
    assert [layer.simulated_per_h is not None for layer in result.classes[0].layers] == [True] + [False] * 4
    assert run(given={"l": 1})[0].nmac_per_h_exact == pytest.approx(result.nmac_per_h_exact)
    assert run(given={"v": [3, 4], "L": [1]})[0].mean_intruder_speed_kt == pytest.approx(
        (0.55 * 75 + 0.28 * 105) / 0.83, rel=1e-4
    )


@pytest.mark.parametrize(
    ("fields", "field", "cause"),
    [
        ({"given": {"A": 1}}, "given", "this model has no 'A'"),
        ({"given": {"L": 6}}, "given", "bins 1 to 5"),
        ({"given": {"L": 2}, "own_height_ft": 300}, "given", "0 to 500 ft, which is left out"),
        ({"own_height_ft": 11_001}, "own_height_ft", "0 to 10,000 ft, and you fly at 11,001 ft"),
        ({"second_model": notional.HELICOPTERS}, "second_density_per_nm3", "needs its density"),
        ({"start_radius_nm": 0.9, "well_clear": "do-365"}, "start_radius_nm", "over 0.99 NM"),
    ],
)
def test_what_cannot_run_is_refused_beforehand(fields, field, cause):
    with pytest.raises(InputError, match=f"{field}.*{cause}"):
        inputs.precheck(aerorisk.study({"analysis": "air-risk", **fields}))


def test_the_result_does_not_depend_on_the_workers_and_does_on_the_seed():
    study = {"analysis": "air-risk", "encounters": 2000}
    assert aerorisk.run(study, workers=1) == aerorisk.run(study, workers=2)
    assert aerorisk.run(study | {"seed": 2}).nmac_per_h != aerorisk.run(study).nmac_per_h


def test_a_batchs_memory_does_not_grow_with_its_size():
    peaks = []
    for size in (100_000, 300_000):
        job = counting.Job(sampler(Cylinder(600, 120)), np.array([0, size]))
        tracemalloc.start()
        assert counting.count_batch(job, 0)["moments"][0].sum() == size
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]


def test_the_simulations_interval_has_the_binomial_width_where_weights_are_equal(tmp_path):
    result, _ = run(model=saved_model(tmp_path, steady()), own_speed_kt=0, encounters=20_000)
    share = result.nmacs_sampled / 20_000
    assert share == pytest.approx(500 * 100 / (0.5 * FT_PER_NM * 300), rel=0.12)
    margin = 1.96 * math.sqrt((1 - share) / result.nmacs_sampled)
    assert result.simulated.half_width / result.nmac_per_h == pytest.approx(margin, rel=0.02)


def test_margins_of_products_and_sums_add_in_squares():
    def about(value, down, up):
        return Bounded(value=value, low=down, high=up)

    product = intervals.product(
        about(2, 2 * math.exp(-0.3), 2 * math.exp(0.6)), about(5, 5 * math.exp(-0.4), 5 * math.exp(0.8))
    )
    assert (product.value, product.low, product.high) == pytest.approx((10, 10 * math.exp(-0.5), 10 * math.e))
    assert intervals.product(about(0, 0, 3), about(5, 4, 7)) == about(0, 0, 21)
    assert intervals.product(about(2, 0, 2), about(5, 4, 5)) == about(10, 0, 10)
    assert intervals.added(about(10, 7, 16), about(20, 16, 28)) == about(30, 25, 40)
