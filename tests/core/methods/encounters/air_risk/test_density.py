import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2

from aerorisk import InputError
from support.air_traffic import (
    FT_PER_NM,
    PLACE,
    WALL_NM2,
    crossings,
    reports,
    run,
    saved_model,
    shuttles,
    steady,
)
from support.flights import saved

# A circle of 1 NM from 50 to 550 ft. A shuttle through its centre stays one minute.
VOLUME_NM3 = math.pi * 500 / FT_PER_NM
HOURLY = np.arange(49)
ONE_AN_HOUR = 49 / 60 / VOLUME_NM3 / (48 + 1 / 12)


def measured(folder, *frames, **fields):
    tracks = saved(pd.concat(frames).astype({"flight_id": str}), folder / "tracks.parquet")
    result, summary = run(**{"tracks": tracks, "own_height_ft": 300, "radius_nm": 1, **PLACE, **fields})
    return result.measured, summary


def test_the_density_is_time_inside_over_volume_and_time_watched(tmp_path):
    above = shuttles(HOURLY, altitude_ft=560, first=100)
    beside = shuttles(HOURLY, north_nm=1.05, first=200)
    found, summary = measured(tmp_path, shuttles(HOURLY), above, beside)
    assert (found.flights, found.floor_ft, found.ceiling_ft) == (49, 50, 550)
    assert found.sampling.value == pytest.approx(ONE_AN_HOUR, rel=0.002)
    assert found.sampling.low / ONE_AN_HOUR == pytest.approx(chi2.ppf(0.025, 98) / 98, rel=0.002)
    assert found.sampling.high / ONE_AN_HOUR == pytest.approx(chi2.ppf(0.975, 100) / 98, rel=0.015)
    assert sum(hours for _, _, hours in found.cells) == pytest.approx(49 / 60, rel=0.002)
    assert [band.start for band in found.by_height if band.density_per_nm3.value] == [300, 450]
    assert np.mean([band.density_per_nm3.value for band in found.by_hour]) == pytest.approx(
        ONE_AN_HOUR, rel=0.02
    )
    assert "49 flights spent 0.817 h" in next(
        item.detail for item in summary.provenance if item.subject == "Density"
    )


def test_random_traffic_gives_its_density_and_the_rate_takes_on_its_interval(tmp_path):
    tracks = saved(crossings(np.random.default_rng(3), 0.05, 4), tmp_path / "tracks.parquet")
    result, summary = run(tracks=tracks, own_height_ft=1000, encounters=50_000, **PLACE)
    density = result.measured.density_per_nm3
    assert density.low < 0.05 < density.high < 0.075
    assert result.nmac_per_h_exact == pytest.approx(density.value * result.classes[0].swept_nm3_per_h)
    assert result.unmitigated.high >= density.high * result.classes[0].swept_nm3_per_h * (1 - 1e-9)
    assert not summary.warnings


def test_traffic_that_the_tracks_cannot_see_is_a_condition_until_it_is_allowed_for(tmp_path):
    found, summary = measured(tmp_path, shuttles(HOURLY))
    assert any("only aircraft that broadcast" in each for each in summary.conditions)
    assert summary.is_qualified
    halved, summary = measured(tmp_path, shuttles(HOURLY), seen_share=0.5)
    assert halved.sampling.high == pytest.approx(2 * found.sampling.high)
    assert not any("broadcast" in each for each in summary.conditions)


def test_days_without_a_record_are_not_counted_as_empty_sky(tmp_path):
    found, summary = measured(tmp_path, shuttles(np.r_[HOURLY, 720 + HOURLY]))
    assert found.sampling.value == pytest.approx(ONE_AN_HOUR, rel=0.002)
    assert any("672 h in all" in note for note in summary.reading_notes)
    typed, _ = measured(tmp_path, shuttles(np.r_[HOURLY, 720 + HOURLY]), watched_h=768)
    assert typed.sampling.value == pytest.approx(98 / 60 / VOLUME_NM3 / 768, rel=0.002)
    assert "span only" in " ".join(measured(tmp_path, shuttles(HOURLY), watched_h=8760)[1].warnings)


def test_only_the_chosen_hours_count_and_they_may_pass_midnight(tmp_path):
    busy = shuttles([hour + 0.5 for hour in range(48) if hour % 24 in (22, 23, 0, 1)], first=100)
    found, _ = measured(tmp_path, shuttles(HOURLY), busy, from_hour=22, to_hour=2)
    assert (found.flights, found.watched_h) == pytest.approx((17, 8 + 1 / 12))
    assert [band.start for band in found.by_hour] == [0, 1, 22, 23]


def test_busy_and_quiet_days_widen_the_interval(tmp_path):
    background = shuttles(np.arange(0, 120, 0.5), north_nm=4, first=1000)
    even, _ = measured(tmp_path, background, shuttles(np.arange(0, 120, 2)))
    bunched, _ = measured(tmp_path, background, shuttles(np.arange(0, 24, 0.4)))
    assert bunched.sampling.value == pytest.approx(even.sampling.value)
    # One day in five has all the traffic: the standard error is the mean itself, and t(4) is 2.776.
    assert bunched.sampling.high > 4 * even.sampling.value > 3 * even.sampling.high


def test_pressure_altitudes_widen_the_interval_until_the_qnh_corrects_them(tmp_path):
    """At a QNH of 1,000 hPa a pressure altitude reads 364 ft high, so these flights seem too high."""
    frame = shuttles(HOURLY, altitude_ft=664).rename(columns={"true_altitude_ft": "altitude_ft"})
    doubtful, summary = measured(tmp_path, frame, target_per_h=0.01)
    assert doubtful.density_per_nm3.value == 0
    assert doubtful.density_per_nm3.high > ONE_AN_HOUR
    assert summary.finding == "undecided"
    corrected, _ = measured(tmp_path, frame, qnh_hpa=1000)
    assert corrected.sampling.value == pytest.approx(ONE_AN_HOUR, rel=0.002)


def test_heights_count_from_the_ground_and_gnss_heights_from_the_geoid(tmp_path):
    found, _ = measured(tmp_path, shuttles(HOURLY, altitude_ft=2300), ground_elevation_ft=2000)
    assert found.flights == 49
    # South of India, sea level is 103 m below the ellipsoid.
    frame = shuttles(HOURLY, altitude_ft=-38).rename(columns={"true_altitude_ft": "geometric_altitude_ft"})
    assert (
        measured(tmp_path, frame.assign(lon_deg=frame["lon_deg"] + 108), centre_lon_deg=78)[0].flights == 49
    )


def test_taxiing_aircraft_are_not_traffic_and_flights_without_altitude_raise_the_upper_limit(tmp_path):
    since_s = np.arange(0, 600, 10)
    taxiing = reports(100 + HOURLY[:, None], 3600 * HOURLY[:, None] + since_s, since_s / 360 - 0.8, 0.8, 10)
    found, _ = measured(tmp_path, shuttles(HOURLY), taxiing, volume_floor_ft=0)
    assert found.flights == 49
    unknown = shuttles(HOURLY + 0.5, altitude_ft=np.nan, north_nm=0.01, first=100)
    found, summary = measured(tmp_path, shuttles(HOURLY), unknown)
    assert found.flights == 49
    assert found.density_per_nm3.high > 2 * found.density_per_nm3.value
    assert any("without any altitude spend 0.82 h" in note for note in summary.reading_notes)


def test_a_lane_through_the_place_is_not_averaged_away(tmp_path):
    """Within half the radius and half the depth, an eighth of the volume, they spend half their time."""
    found, summary = measured(tmp_path, shuttles(HOURLY), radius_nm=4)
    assert found.density_per_nm3.high > 4 * found.sampling.value
    assert any("its density is 4 times" in warning for warning in summary.warnings)
    # Each of them might be met, so a target is met only above the upper limit of one an hour.
    assert found.lane_per_h == pytest.approx(chi2.ppf(0.975, 100) / 2 / (48 + 1 / 12))
    findings = [
        measured(tmp_path, shuttles(HOURLY), radius_nm=4, target_per_h=each)[1].finding for each in (1.3, 1.4)
    ]
    assert findings == ["undecided", "meets"]


@pytest.mark.parametrize(("altitude_ft", "is_lane"), [(200, True), (500, False)])
def test_the_middle_of_the_volume_is_around_the_own_height(tmp_path, altitude_ft, is_lane):
    summary = measured(tmp_path, shuttles(HOURLY, altitude_ft=altitude_ft), radius_nm=4)[1]
    assert any("its density is 4 times" in warning for warning in summary.warnings) == is_lane


def test_passes_count_only_within_the_nmac_distances(tmp_path):
    hovering = {"own_speed_kt": 0, "radius_nm": 4, "target_per_h": 0.5}
    found, summary = measured(tmp_path, shuttles(HOURLY, altitude_ft=390, north_nm=0.081), **hovering)
    assert (found.close_passes, summary.finding) == (49, "misses")
    assert "In 48.1 h the tracks show 49 aircraft within 500 ft" in summary.detail
    for aside in ({"altitude_ft": 410}, {"north_nm": 0.084}):
        found, summary = measured(tmp_path, shuttles(HOURLY, **aside), **hovering)
        assert (found.close_passes, summary.finding) == (0, "undecided")


def hidden_lane(folder, **renamed):
    """One flight an hour through the place, among 200 others that keep the density even."""
    around = [
        shuttles(HOURLY[::5] + number / 4.1, 300, north, 100 * number)
        for number, north in enumerate(np.linspace(-1.9, 1.9, 20), 1)
    ]
    frame = pd.concat([shuttles(HOURLY), *around]).astype({"flight_id": str}).rename(columns=renamed)
    return {"tracks": saved(frame, folder / "lane.parquet"), "radius_nm": 2, "own_height_ft": 300, **PLACE}


@pytest.mark.parametrize(("speed_kt", "factor"), [(0, 1), (2, 1), (120, 4 / math.pi)])
def test_passes_outrank_the_density_at_any_speed(tmp_path, speed_kt, factor):
    """Equal speeds v on all headings have a mean relative speed of 4v/π."""
    result, summary = run(**hidden_lane(tmp_path), own_speed_kt=speed_kt, target_per_h=0.5)
    assert result.nmac_per_h_exact < 0.5
    assert result.unmitigated.value == pytest.approx(factor * 49 / result.measured.watched_h, rel=0.002)
    assert summary.finding == "misses"


def test_passes_at_uncertain_pressure_altitudes_keep_a_target_from_being_met(tmp_path):
    fields = hidden_lane(tmp_path, true_altitude_ft="altitude_ft") | {
        "own_height_ft": 500,
        "target_per_h": 0.8,
    }
    result, summary = run(**fields)
    assert (result.measured.close_passes, summary.finding) == (0, "undecided")
    assert result.unmitigated.high > 1
    assert "QNH" in summary.detail


def test_a_route_across_a_lane_meets_it_on_that_leg(tmp_path):
    """At right angles, at 60 kt and 120 kt, the launches that give an NMAC span 1,000 ft × v_rel / (u·v)."""
    points = "".join(f"{north_nm / 59.705},-30,300\n" for north_nm in (-3, -1, 1))
    (tmp_path / "route.csv").write_text(f"lat,lon,height_ft\n{points}")
    tracks = saved(shuttles(HOURLY), tmp_path / "tracks.parquet")
    result, summary = run(
        route=str(tmp_path / "route.csv"),
        tracks=tracks,
        own_speed_kt=60,
        ground_elevation_ft=0,
        target_per_h=0.02,
    )
    span_h = 1000 / FT_PER_NM * math.hypot(60, 120) / (60 * 120)
    expected = 49 / result.measured.watched_h * span_h / (4 / 60)
    # The route is sampled each second, and ten of its seconds lie in the lane.
    assert result.observed_per_h.value == pytest.approx(expected, rel=0.11)
    assert [leg.observed_per_h.value / result.observed_per_h.value for leg in result.legs] == pytest.approx(
        [0, 2]
    )
    assert summary.finding == "misses"
    assert result.unmitigated.value == result.observed_per_h.value
    assert result.unmitigated.high < result.measured.lane_per_h / 10


def test_in_random_traffic_the_passes_along_a_route_agree_with_the_closed_form(tmp_path):
    (tmp_path / "route.csv").write_text(f"lat,lon,height_ft\n{-3 / 59.705},-30,1000\n{3 / 59.705},-30,1000\n")
    tracks = saved(
        crossings(np.random.default_rng(2), 0.2, 4, heights_ft=(700, 1300)), tmp_path / "tracks.parquet"
    )
    fields = {"model": saved_model(tmp_path, steady()), "own_speed_kt": 100, "ground_elevation_ft": 0}
    result, _ = run(route=str(tmp_path / "route.csv"), tracks=tracks, **fields)
    assert result.measured.close_passes > 100
    assert (
        abs(result.observed_per_h.value - 0.2 * WALL_NM2 * 400 / math.pi)
        < 2 * result.observed_per_h.half_width
    )
    assert not result.is_on_a_lane


def test_a_flight_outside_the_counted_volume_is_undecided(tmp_path):
    _, summary = measured(
        tmp_path,
        shuttles(HOURLY, 700),
        shuttles(HOURLY, 100, 0.5, 100),
        volume_floor_ft=600,
        volume_ceiling_ft=900,
        target_per_h=10,
    )
    assert summary.finding == "undecided"
    assert "100% of the flight is outside" in summary.checks[-1].sentence


def test_tracks_that_never_come_as_low_cannot_show_that_a_target_is_met(tmp_path):
    found, summary = measured(tmp_path, shuttles(HOURLY, altitude_ft=3000), target_per_h=10)
    assert (found.flights, found.is_covered, summary.finding) == (0, False, "undecided")
    assert found.density_per_nm3.high > 0
    assert "no aircraft lower than 3,000 ft" in summary.checks[-1].sentence
    assert "cannot be told" in summary.verdict
    assert (summary.estimates[0].value, summary.estimates[0].high, summary.risk) == (None, None, None)


def test_a_few_hours_of_tracks_cannot_show_that_a_target_is_met(tmp_path):
    _, summary = measured(tmp_path, shuttles([0, 1, 2, 3]), target_per_h=100)
    assert summary.finding == "undecided"
    assert "cover only 3.08 h" in summary.checks[-1].sentence


def test_traffic_is_counted_along_a_route(tmp_path):
    (tmp_path / "route.csv").write_text(
        f"lat,lon,height_ft\n0,{-30 - 3 / 60.108},300\n0,{-30 + 3 / 60.108},300\n"
    )
    nowhere = dict.fromkeys(("centre_lat_deg", "centre_lon_deg", "own_height_ft"))
    found, _ = measured(tmp_path, shuttles(HOURLY), route=str(tmp_path / "route.csv"), **nowhere)
    assert found.volume_nm3 == pytest.approx((12 + math.pi) * 500 / FT_PER_NM, rel=0.001)
    assert found.aircraft_hours == pytest.approx(49 * 4 / 60, rel=0.002)


def test_without_a_place_the_middle_of_the_tracks_is_taken_with_a_warning(tmp_path):
    found, summary = measured(
        tmp_path, shuttles(HOURLY, north_nm=6), centre_lat_deg=None, centre_lon_deg=None
    )
    assert (found.centre_lat_deg, found.centre_lon_deg) == pytest.approx((0.1005, -30), abs=1e-4)
    assert "No place was given" in summary.warnings[0]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"centre_lon_deg": 30}, "no track passes within 1 NM"),
        ({"own_height_ft": None}, "give your height"),
        ({"centre_lat_deg": None}, "both a latitude and a longitude"),
        ({"volume_floor_ft": 600}, "at least 50 ft above the floor"),
        ({"from_hour": 10, "to_hour": 12}, "no report within these hours"),
    ],
)
def test_a_count_that_cannot_be_made_is_refused(tmp_path, fields, cause):
    with pytest.raises(InputError, match=cause):
        measured(tmp_path, shuttles([0, 1]), **fields)


def test_tracks_faster_than_the_model_widen_the_interval(tmp_path):
    """Nearly hovering, the rate is proportional to the traffic's speed: 100 kt in the tracks."""
    tracks = saved(crossings(np.random.default_rng(1), 0.02, 2), tmp_path / "tracks.parquet")
    study = {"tracks": tracks, "own_speed_kt": 1, "volume_floor_ft": 750, "volume_ceiling_ft": 1250, **PLACE}
    result, summary = run(model=saved_model(tmp_path, steady(60)), **study)
    assert result.measured.mean_speed_kt == pytest.approx(100, rel=1e-3)
    at_their_speed = result.measured.density_per_nm3.high * 100 * WALL_NM2
    assert result.unmitigated.high == pytest.approx(at_their_speed, rel=0.01)
    assert any("mean of 100 kt, and the model's at 60 kt" in warning for warning in summary.warnings)
    assert run(model=saved_model(tmp_path, steady(95)), **study)[0].speed_factor == 1


def test_without_a_height_the_tracks_must_reach_the_middle_of_the_volume(tmp_path):
    volume = {"own_height_ft": None, "volume_floor_ft": 200, "volume_ceiling_ft": 1000}
    assert measured(tmp_path, shuttles([0, 1], altitude_ft=690), **volume)[0].is_covered
    assert not measured(tmp_path, shuttles([0, 1], altitude_ft=710), **volume)[0].is_covered
