import math

import numpy as np
import pytest

import aerorisk
from aerorisk import InputError
from aerorisk.core.methods.encounters.air_risk import inputs
from support.air_traffic import END_NM2, FT_PER_NM, KT_PER_FPM, WALL_NM2, run, saved_model, steady

# On the equator, this many degrees of longitude are a nautical mile.
NM_DEG = 1852 / 111_319.49


def saved_route(folder, text):
    (folder / "route.csv").write_text(text)
    return str(folder / "route.csv")


def own_flight(folder, text, **fields):
    return inputs.scene(
        aerorisk.study({"analysis": "air-risk", "route": saved_route(folder, text), **fields})
    ).own


def test_waypoints_are_flown_at_the_studys_speed_on_their_bearing(tmp_path):
    own = own_flight(tmp_path, f"lat,lon,height_m\n0,10,100\n0,{10 + 2 * NM_DEG},100\n", own_speed_kt=60)
    assert own.duration_s == len(own) == 120
    np.testing.assert_allclose(own.speed_fps, FT_PER_NM / 60, rtol=1e-6)
    np.testing.assert_allclose(own.heading_rad, math.pi / 2)
    np.testing.assert_allclose(own.height_ft, 328.084, rtol=1e-6)


def test_a_route_across_the_date_line_takes_the_short_way_at_its_own_speeds(tmp_path):
    rows = f"0,{180 - NM_DEG},300,120\n0,{-180 + NM_DEG},300,30\n0,{-180 + 2 * NM_DEG},300,0\n"
    assert own_flight(tmp_path, "lat,lon,height_ft,speed_kt\n" + rows).duration_s == 60 + 120


def test_an_untimed_vertical_leg_climbs_at_a_thousand_feet_a_minute(tmp_path):
    own = own_flight(tmp_path, "lat,lon,height_ft\n0,10,0\n0,10,500\n")
    assert (own.duration_s, len(own)) == (30, 60)
    np.testing.assert_allclose(60 * own.climb_fps, [1000] * 30 + [-1000] * 30)


def test_times_speeds_and_headings_make_a_route_and_a_hover_keeps_its_heading(tmp_path):
    text = "time_s,altitude_ft,speed_kt,heading_deg\n0,300,60,350\n20,300,60,10\n21,300,0,200\n40,300,0,200\n"
    own = own_flight(tmp_path, text)
    np.testing.assert_allclose(np.degrees(own.heading_rad[[0, 19]]), [-9.5, 9.5])
    assert own.speed_fps[10] == pytest.approx(FT_PER_NM / 60)
    assert own.speed_fps[-1] == 0
    assert own.heading_rad[-1] == own.heading_rad[20]


def test_a_routes_rate_is_the_mean_over_its_time(tmp_path):
    """Among level traffic at 100 kt: 100 s of hovering, 200 s at 100 kt, and 100 s up and down."""
    far = 10 + 200 / 36 * NM_DEG
    rows = f"0,0,10,400\n100,0,10,400\n300,0,{far},400\n350,0,{far},2400\n400,0,{far},400\n"
    result, summary = run(
        model=saved_model(tmp_path, steady(L=((0, 1400, 5000), [0.5, 0.5]))),
        route=saved_route(tmp_path, "time_s,lat,lon,height_ft\n" + rows),
        density_per_nm3=1,
        encounters=100_000,
    )
    expected = WALL_NM2 * (100 + 400 / math.pi) / 2 + END_NM2 * 2400 * KT_PER_FPM / 4
    assert result.nmac_per_h_exact == pytest.approx(expected, rel=1e-5)
    # Four standard errors of 5,000 NMACs.
    assert result.nmac_per_h == pytest.approx(expected, rel=0.065)
    assert [layer.share for layer in result.classes[0].layers] == pytest.approx([0.875, 0.125], abs=0.003)
    assert result.flight_s == 400
    assert (max(result.route.height_ft), max(result.route.speed_kt)) == (2400, 100)
    assert "on each flight" in summary.detail


def test_near_the_ground_a_climb_sweeps_with_the_top_alone(tmp_path):
    """Up to 90 ft and down in 12 s. The floor is the ground, through which no level traffic comes."""
    result, _ = run(
        model=saved_model(tmp_path, steady(1)),
        route=saved_route(tmp_path, "time_s,height_ft,speed_kt\n0,0,0\n6,90,0\n12,0,0\n"),
        density_per_nm3=1,
    )
    assert result.nmac_per_h_exact == pytest.approx(
        WALL_NM2 * 145 / 200 + END_NM2 * 900 * KT_PER_FPM / 2, rel=1e-5
    )


def test_a_brief_stretch_outside_the_model_is_a_note_and_a_long_one_a_stand_in(tmp_path):
    model = saved_model(tmp_path, steady(L=((50, 5000), [1])))
    study = {"model": model, "density_per_nm3": 1e-6, "target_per_h": 1}
    text = "time_s,height_ft,speed_kt\n0,0,40\n30,300,40\n970,300,40\n1000,0,40\n"
    _, summary = run(route=saved_route(tmp_path, text), **study)
    assert summary.tone == "good"
    assert any("0.9% of the flight" in note for note in summary.reading_notes)
    _, summary = run(own_height_ft=30, **study)
    assert (summary.finding, summary.tone) == ("meets", "caution")
    assert "from 50 to 5,000 ft, and you fly at 30 ft" in summary.warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("lat,lon,height_ft\n0,10,300\n", "has 1 points"),
        ("lat,lon,height_ft\n0,10,300\n0,10.1,\n0,10.2,300\n", "row 3: a value is missing"),
        ("time_s,height_ft\n0,300\n60,300\n", "needs latitudes and longitudes, or else times and speeds"),
        ("time_s,lat,lon,height_ft\n0,0,10,300\n60,0,12,300\n", "row 3: it is reached at over 1,000 kt"),
        ("time_s,height_ft,speed_kt\n0,0,9\n0,300,9\n60,300,9\n", "its time is there twice"),
        ("time_s,height_ft,speed_kt\n0,0,9\n1,3000,9\n60,300,9\n", "over 20,000 ft/min"),
        ("time_s,height_ft,speed_kt\n0,300,9\n1,300,9\n", "lasts 1 s"),
        ("lat,lon,height_ft\n0,10,300\n0,60,300\n", "24 hours"),
        ("lat,lon,height_ft,speed_kt\n0,10,300,0\n0,10.1,300,0\n", "cannot be flown at 0 kt"),
    ],
)
def test_a_route_that_cannot_be_flown_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        own_flight(tmp_path, text)
