"""The paper's fit, from tracks."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import aerorisk
from aerorisk.core.methods.ols.fit.fitting import fit_section
from aerorisk.core.methods.ols.flights import observed
from aerorisk.core.tracks.notional.synthetic import lateral_sd_m, vertical_sd_m
from support import deviations
from support.flights import saved, synthetic_tracks


def study_of(frame, folder, **changes):
    tracks = saved(frame, folder / "tracks.parquet")
    return {
        "analysis": "ols",
        "tracks": tracks,
        "airport": "KLGA",
        "spacing_m": 3000,
        "furthest_m": 6000,
        "standards": ["annex14"],
        "add_aircraft_size": False,
        **changes,
    }


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    return study_of(
        synthetic_tracks(2500, wide_share=0.2, altitude_step_ft=1), tmp_path_factory.mktemp("mixed")
    )


def test_a_known_mixture_is_recovered_from_tracks(tmp_path):
    result = aerorisk.run(
        study_of(synthetic_tracks(2500, wide_share=0.2, altitude_step_ft=1, seed=1), tmp_path)
    )
    section, sd = result.sections[1], lateral_sd_m(6000)
    assert result.approaches == section.n == 2500
    (narrow, _), (wide, wide_share) = sorted(
        zip(section.lateral.mixture.sds, section.lateral.mixture.weights, strict=True)
    )
    assert (narrow, wide) == pytest.approx((sd, 2.5 * sd), rel=0.1)
    assert wide_share == pytest.approx(0.2, abs=0.06)
    assert section.right_m == pytest.approx(2.5 * sd * stats.norm.isf(1e-7 / 0.2), rel=0.1)
    assert section.right_limits_m[0] < 2.5 * sd * stats.norm.isf(1e-7 / 0.2) < section.right_limits_m[1]
    floor = 15 + 6000 * np.tan(np.radians(3)) - vertical_sd_m(6000) * stats.norm.isf(1e-7)
    assert section.floor_m == pytest.approx(floor, abs=3)


def test_moving_the_target_refits_nothing(mixed, monkeypatch):
    strict = aerorisk.run(mixed).sections[0]
    monkeypatch.setattr(observed, "measure", None)
    loose = aerorisk.run(mixed | {"tls": 1e-3, "standards": ["part77"]}).sections[0]
    assert strict.left_m < loose.left_m < 0 < loose.right_m < strict.right_m


def test_a_chance_correlation_costs_the_tails_only_in_the_papers_way_and_with_a_warning(mixed):
    papers = mixed | {"components": "three"}
    kept, lost = aerorisk.run(mixed), aerorisk.run(papers)
    assert 0 < abs(kept.sections[1].correlation) < 0.06
    assert lost.sections[1].right_m < 0.7 * kept.sections[1].right_m
    assert "thinner tails" in " ".join(aerorisk.summarise(papers, lost).warnings)


def test_a_known_correlation_is_recovered_and_switches_to_the_bivariate_normal(tmp_path):
    section = aerorisk.run(study_of(synthetic_tracks(500, correlation=0.6, wide_share=0), tmp_path)).sections[
        1
    ]
    assert section.correlation == pytest.approx(0.6, abs=0.08)
    assert len(section.lateral.mixture.weights) == 1


def test_a_known_position_bias_is_recovered_or_can_be_typed(tmp_path):
    study = study_of(synthetic_tracks(120, 40, bias_m=(30, -20)), tmp_path)
    changes = ({}, {"correct_bias": True}, {"shift_east_m": -30, "shift_north_m": 20})
    raw, corrected, typed = (aerorisk.run(study | each).sections[0].lateral_median_m for each in changes)
    assert raw > 30
    assert corrected == pytest.approx(typed, abs=1) and abs(typed) < 2.5


def test_approaches_to_a_parallel_runway_stay_out_of_the_fit_and_count_against_obstacles(tmp_path):
    left, right = (
        synthetic_tracks(count, airport="KSFO", on=(name, name), seed=count)
        for name, count in (("28L", 30), ("28R", 20))
    )
    both = pd.concat([left, right.assign(flight_id="R" + right["flight_id"].astype(str))]).astype(
        {"flight_id": str}
    )
    study = study_of(both, tmp_path, airport="KSFO", runway="28R", add_aircraft_size=True)
    result = aerorisk.run(
        study | {"obstacles": [{"distance_m": 1000, "offset_m": -229, "height_m": 200, "radius_m": 60}]}
    )
    assert (result.approaches, result.obstacles[0].hits, result.obstacles[0].flights) == (20, 30, 50)
    assert aerorisk.run(study | {"runway": "01L"}).movements == 50


def test_a_track_that_dives_to_the_ground_is_left_out_and_counted(tmp_path):
    frame = deviations.tracks(np.zeros((12, 2)))
    seconds = frame["time_s"] - frame["time_s"].min()
    faulty = (frame["flight_id"] == "F0") & (seconds < 90)
    frame.loc[faulty, "true_altitude_ft"] = np.interp(
        seconds[faulty], [0, 30, 46, 90], [2900, 2600, 120, 100]
    )
    result = aerorisk.run(study_of(frame, tmp_path))
    assert result.movements == 11 and ("Study", "left out: an impossible descent", 1) in result.track_rows


def test_tracks_that_end_early_ask_for_the_qnh(tmp_path):
    frame = synthetic_tracks(30)
    study = study_of(frame[frame["altitude_ft"] > 100], tmp_path)
    with pytest.raises(aerorisk.InputError, match="qnh_hpa"):
        aerorisk.run(study)
    section = aerorisk.run(study | {"qnh_hpa": 1013.25 + 150 / 27.3}).sections[0]
    assert section.height_median_m == pytest.approx(15 + 3000 * np.tan(np.radians(3)), abs=4)


def test_flights_are_split_by_conditions_and_by_aircraft_code(tmp_path):
    frame = synthetic_tracks(120)
    hours = np.unique(frame["time_s"] // 3600) * 3600
    is_fog = hours < hours[0] + 86_400
    weather = pd.DataFrame(
        {
            "time": hours,
            "wind_from_deg": 40,
            "wind_kt": 5,
            "temperature_c": 15,
            "visibility_m": np.where(is_fog, 800, 9999),
        }
    )
    study = study_of(frame, tmp_path, weather=saved(weather, tmp_path / "weather.csv"))
    assert [aerorisk.run(study | {"conditions": each}).approaches for each in ("imc", "vmc")] == [30, 90]
    assert 8 <= aerorisk.run(study | {"aircraft_code": "3"}).approaches < 60


def test_departures_are_held_against_the_take_off_climb_surface(tmp_path):
    study = study_of(synthetic_tracks(0, 60), tmp_path, operation="departure")
    study |= {"add_aircraft_size": True}
    result = aerorisk.run(study)
    section = result.sections[0]
    on_the_path = {"distance_m": section.x_m, "offset_m": section.lateral_median_m, "radius_m": 1000}
    rows = [
        on_the_path | {"height_m": 3000},
        {"distance_m": -600, "offset_m": 0, "height_m": 50, "radius_m": 40},
    ]
    assert [each.hits for each in aerorisk.run(study | {"obstacles": rows}).obstacles] == [60, 60]
    assert max(each.x_m for each in result.runway_sections) <= 0
    assert section.n == 60
    assert section.comparisons[0].half_width_m == pytest.approx(90 + 0.125 * 2940)
    assert section.comparisons[0].height_m == pytest.approx(0.02 * 2940, abs=3)


def test_repeated_values_do_not_collapse_a_component():
    rng = np.random.default_rng(1)
    fit = fit_section(
        500, np.r_[np.zeros(40), rng.normal(0, 10, 40)], 7.62 * rng.integers(4, 8, 80), False, rng
    )
    assert min(*fit.lateral.mixture.sds, *fit.vertical.mixture.sds) > 0.3


@pytest.mark.parametrize("airport", ["LFPO", "LFPG"])
def test_real_approaches_follow_the_glide_path_and_the_sample_is_called_too_small(samples, airport):
    study = aerorisk.study(
        {"analysis": "ols", "tracks": str(samples / "paris.json.gz"), "airport": airport, "spacing_m": 2000}
    )
    result = aerorisk.run(study)
    for section in result.sections:
        assert section.height_median_m == pytest.approx(15 + 0.0524 * section.distance_m, abs=20)
    assert "far too small" in " ".join(aerorisk.summarise(study, result).warnings)
