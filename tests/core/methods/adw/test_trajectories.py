import json

import numpy as np
import pytest

import aerorisk
from aerorisk.core.base.units import FT_PER_M
from aerorisk.core.methods.adw import files
from aerorisk.core.methods.adw.trajectories import corrections, families, fitting
from aerorisk.core.methods.adw.trajectories.model import OPERATIONS, ModelSet, TrajectoryModel, times_of
from aerorisk.core.storage import datasets
from support.flights import saved, synthetic_tracks

CALM = np.array([[0, 15, 290, 11_000, 0.5]])


def heights_at(model, distance_m, inputs=CALM):
    flown = model.generate(np.repeat(inputs, 1500, axis=0), np.random.default_rng(1))
    pairs = zip(flown.along, flown.height, strict=True)
    return np.array([np.interp(distance_m * FT_PER_M, along, height) for along, height in pairs])


def test_the_fit_recovers_a_known_response_to_wind_and_clamps_beyond_it():
    rng, t = np.random.default_rng(3), times_of("missed")
    inputs = np.tile(CALM, (400, 1))
    inputs[:, 0] = rng.uniform(-5, 20, 400)
    speed = np.broadcast_to(240 - 1.69 * inputs[:, :1] + rng.normal(0, 4, (400, 1)), (400, len(t)))
    height = 300 + np.abs(t) * rng.normal(25, 2, (400, 1))
    fit = fitting.fit(fitting.Sample("missed", "TEST", "notional", speed, height, inputs, np.zeros(400)))
    model = TrajectoryModel(fit.record)
    assert len(model.intercept) == 2

    def flown(headwind_kt):
        return model.generate(np.tile([headwind_kt, *CALM[0, 1:]], (4000, 1)), np.random.default_rng(1))

    assert flown(0).speed.mean() - flown(10).speed.mean() == pytest.approx(16.9, abs=1)
    assert flown(10).speed[:, 0].std() == pytest.approx(4, rel=0.15)
    np.testing.assert_allclose(flown(60).speed, flown(25).speed)
    assert model.clamped(np.array([[60, *CALM[0, 1:]]]))[0, 0]


def test_the_built_in_models_are_notional_and_cover_every_operation():
    models = datasets.load(files.NOTIONAL, files.KIND.name)
    assert len(models.aircraft) >= 8 and {"E190", "DH8D"} <= set(models.aircraft)
    for aircraft in models.aircraft:
        assert {models.get(operation, aircraft).origin for operation in OPERATIONS} == {"notional"}


def test_a_headwind_and_cold_air_steepen_a_notional_departure():
    model = datasets.load(files.NOTIONAL, files.KIND.name).get("departure", "A320")
    calm, windy, hot = (
        np.median(heights_at(model, 4000, CALM + change))
        for change in ([0] * 5, [15, 0, 0, 0, 0], [0, 20, 0, 0, 0])
    )
    assert hot < calm < windy


def test_fitted_models_are_named_exported_and_flown_by_a_study(tmp_path):
    tracks = saved(synthetic_tracks(60, 80), tmp_path / "tracks.csv")
    reference = aerorisk.run({"analysis": "fit-trajectories", "tracks": tracks, "name": "Ours"}).data_set
    exported = tmp_path / "ours.json.gz"
    exported.write_bytes(files.encode(datasets.load(reference, files.KIND.name)))
    result = aerorisk.run({"analysis": "adw", "trials": 20_000, "models": str(exported)})
    assert "Ours" in next(item.detail for item in result.provenance if item.subject == "Departure models")


def test_models_fitted_at_orly_fly_like_its_departures(samples):
    study = {"analysis": "fit-trajectories", "tracks": str(samples / "paris.json.gz"), "airport": "LFPO"}
    models = datasets.load(aerorisk.run(study).data_set, files.KIND.name)
    (model,) = (each for each in models.models if each.operation == "departure")
    assert model.origin == "observed" and 24 <= model.flights <= 36
    # The medians of runways 24 and 07, measured separately, are 330 and 530 ft.
    assert 300 < np.median(heights_at(model, 3000)) < 560


def climbs(rates_fps, rng):
    t = times_of("missed")
    speed = np.broadcast_to(rng.normal(240, 8, (len(rates_fps), 1)), (len(rates_fps), len(t)))
    height = 300 + np.maximum(t, 0) * rates_fps[:, None] - 12 * np.minimum(t, 0)
    return fitting.Sample(
        "missed", "TEST", "observed", speed, height, np.tile(CALM, (len(speed), 1)), 0 * rates_fps
    )


def test_two_climb_families_are_flown_by_their_shares_with_nothing_between():
    rng = np.random.default_rng(1)
    sample = climbs(np.r_[rng.normal(20, 1.5, 60), rng.normal(45, 1.5, 240)], rng)
    model = TrajectoryModel(families.with_families(sample, fitting.fit(sample)))
    assert sorted(family.flights for family in model.families) == [60, 240]
    rates = (model.generate(np.tile(CALM, (4000, 1)), rng).height[:, 90 + 100] - 300) / 100
    assert np.mean(rates < 27) == pytest.approx(0.2, abs=4 * (0.16 / 4000) ** 0.5)
    assert np.mean((rates > 27) & (rates < 38)) < 0.002


@pytest.mark.parametrize("seed", range(3))
def test_one_skewed_family_is_not_split(seed):
    rng = np.random.default_rng(seed)
    sample = climbs(30 * rng.lognormal(0, 0.2, 300), rng)
    assert not families.with_families(sample, fitting.fit(sample)).families


def test_a_missed_approach_outside_the_sample_follows_the_glide_path_down_to_a_balked_landing():
    rng = np.random.default_rng(1)
    model = TrajectoryModel(fitting.fit(climbs(rng.normal(30, 2, 40), rng)).record)
    inputs = np.tile(CALM, (3, 1))
    inputs[:, 4] = 1.5, 0.0, -0.5
    # The sample's lowest points are 300 ft up at 0.5 NM, and a 3° path falls 318 ft in a mile.
    np.testing.assert_allclose(model.generate(inputs, rng).height.min(axis=1), [618, 141, 10], atol=1)


def test_a_stored_model_whose_clock_starts_on_the_roll_is_put_back_to_brake_release():
    t = times_of("departure")
    rolling = TrajectoryModel.fixed("departure", np.minimum(18 + 6.0 * t, 270), 30.0 * (t - 42), 0, 27.0)
    stored = files.file_of(ModelSet("Old", (rolling,))).model_dump(mode="json") | {"format": 1}
    del stored["models"][0]["clock"]
    (model,) = files.ModelFile.model_validate(stored).opened().models
    np.testing.assert_allclose(model.along_mean[:40], 3.0 * t[:40] ** 2, atol=0.5)
    assert np.interp(0, model.height_mean[5:], t[5:]) == pytest.approx(45)


def test_a_model_fitted_without_weather_borrows_the_donors_response():
    donor = datasets.load(files.NOTIONAL, files.KIND.name).get("missed", "A320")
    rng = np.random.default_rng(1)
    plain = fitting.fit(climbs(rng.normal(30, 2, 40), rng)).record
    model = TrajectoryModel(corrections.with_weather(plain, donor, corrections.Ambient(8, 15, 13)))
    inputs = np.array([[8, 15, 13, 9000, 0.5], [20, 30, 3000, 9000, 0.5]])
    own, given = (each.profiles(each.expected_scores(inputs)) for each in (model, donor))
    np.testing.assert_allclose(own.speed[0], plain.speed_mean, atol=0.01)
    np.testing.assert_allclose(np.diff(own.speed, axis=0), np.diff(given.speed, axis=0), atol=0.05)
    np.testing.assert_allclose(np.diff(own.height, axis=0), np.diff(given.height, axis=0), atol=0.5)


def test_missed_approaches_from_far_out_are_grouped_by_distance_so_that_near_ones_keep_their_own_scatter():
    rng = np.random.default_rng(1)
    distances_nm = np.linspace(0.1, 6, 66)
    sample = climbs(30 + rng.normal(0, 1, 66) * np.where(distances_nm < 2.05, 1, 6), rng)
    sample.inputs[:, 4] = distances_nm
    model = TrajectoryModel(families.with_families(sample, fitting.fit(sample)))
    assert [family.flights for family in model.families] == [22, 22, 22]
    near, far = (model.generate(np.tile([*CALM[0, :4], nm], (500, 1)), rng).height for nm in (1, 5))
    assert np.std(near[:, 190] - near[:, 90]) / 100 < 1.6 and np.std(far[:, 190] - far[:, 90]) / 100 > 3.5


def test_generated_flights_reach_past_the_sample_by_the_allowance_and_do_not_pile_up_there():
    rng = np.random.default_rng(1)
    # Climb rates that are spread evenly, which a normal residual would carry far past their ends.
    sample = climbs(np.linspace(10, 50, 40), rng)
    height = TrajectoryModel(fitting.fit(sample).record).generate(np.tile(CALM, (20_000, 1)), rng).height
    rates = (height[:, 190] - height[:, 90]) / 100
    assert 10 - 200 / 60 - 0.05 < rates.min() < 7 and 53 < rates.max() < 50 + 200 / 60 + 0.05
    last, before = np.histogram(rates, [51.3, 52.3, 53.4])[0][::-1]
    assert last < 1.15 * before


def test_a_stored_model_with_a_near_and_a_far_family_and_no_limits_opens(tmp_path):
    rng = np.random.default_rng(1)
    near, far = (
        fitting.fit(climbs(rng.normal(rate, 1, 30), rng)).record.model_dump(
            mode="json", exclude={"limits", "family_cuts_nm"}
        )
        | {"far_from_nm": None}
        for rate in (20, 40)
    )
    stored = {
        "content": "aerorisk trajectory models",
        "format": 2,
        "name": "Old",
        "models": [near | {"families": [near, far], "far_from_nm": 1.4}],
    }
    (tmp_path / "old.json").write_text(json.dumps(stored))
    (model,) = datasets.load(
        datasets.add(files.KIND.name, tmp_path / "old.json", "old.json").id, files.KIND.name
    ).models
    height = model.generate(np.array([[*CALM[0, :4], nm] for nm in (1.3, 1.5)]), rng).height
    np.testing.assert_allclose((height[:, 190] - height[:, 90]) / 100, [20, 40], atol=4)
