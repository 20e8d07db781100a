"""A mean density says nothing inside an aerodrome's traffic."""

import numpy as np
import pandas as pd
import pytest

from aerorisk.core.inputs import runways
from support.air_traffic import run, saved_model, steady
from support.flights import saved

NM_M = 1852


@pytest.fixture
def thin(tmp_path):
    """Traffic that meets the target wherever it is even."""
    model = saved_model(tmp_path, steady(140, L=((0, 10_000), [1])))
    return {"model": model, "density_per_nm3": 1e-5, "target_per_h": 1e-4}


def on_final(code, name, before_nm, right_nm=0):
    return runways.table().airport(code).runway(name, "").start.to_geodetic(before_nm * NM_M, right_nm * NM_M)


def site(*place):
    return dict(zip(("centre_lat_deg", "centre_lon_deg"), map(float, on_final(*place)), strict=True))


@pytest.mark.parametrize(
    ("place", "height_ft", "is_inside"),
    [
        (("KSFO", "28R", 1), 300, True),
        (("KSFO", "28R", 1), 3500, False),
        (("KSFO", "28R", 6), 1900, True),
        (("KSFO", "28R", 6), 300, False),
        (("KSFO", "28R", 4, 2), 1200, False),
        (("LSZH", "14", 0, 1.5), 200, True),
        (("YSSY", "34L", 8), None, True),
    ],
)
def test_a_site_in_a_circuit_or_under_an_approach_is_undecided(thin, place, height_ft, is_inside):
    result, summary = run(**thin, **site(*place), own_height_ft=height_ft)
    assert any(each.share for each in result.place.aerodromes if each.code == place[0]) == is_inside
    if is_inside:
        assert (summary.finding, summary.risk) == ("undecided", None)
        assert place[0] in summary.verdict


def route_across(folder, *right_nm):
    rows = "".join("{},{},300\n".format(*on_final("KSFO", "28R", 1, right)) for right in right_nm)
    (folder / "route.csv").write_text(f"lat,lon,height_ft\n{rows}")
    return str(folder / "route.csv")


def test_the_legs_that_enter_are_named_and_a_route_that_keeps_out_meets(thin, tmp_path):
    result, summary = run(**thin, route=route_across(tmp_path, 4, 3.6, -1))
    assert [leg.aerodromes for leg in result.legs] == [(), ("KSFO",)]
    assert [leg.length_nm for leg in result.legs] == pytest.approx([0.4, 4.6], abs=0.02)
    assert "keep the flight out" in summary.detail
    _, summary = run(**thin, route=route_across(tmp_path, 4, 3.6))
    assert (summary.finding, summary.tone) == ("meets", "good")


def test_a_rate_that_misses_in_even_traffic_still_misses_at_an_aerodrome(thin):
    assert run(**thin | {"density_per_nm3": 0.01}, **site("KSFO", "28R", 1))[1].finding == "misses"


def arrivals(folder, lift_ft=0):
    """One an hour for two days, down a 3° path to 28R at 140 kt."""
    before_nm = np.linspace(6, 0, 40)
    lat, lon = on_final("KSFO", "28R", before_nm)
    frames = [
        pd.DataFrame(
            {
                "flight_id": f"A{hour}",
                "time_s": 1.6e9 + 3600 * (hour + (6 - before_nm) / 140),
                "lat_deg": lat,
                "lon_deg": lon,
                "true_altitude_ft": 20 + lift_ft + 318 * before_nm,
            }
        )
        for hour in range(49)
    ]
    return saved(pd.concat(frames), folder / "arrivals.parquet")


def test_tracks_decide_only_if_they_were_recorded_there(thin, tmp_path):
    across = thin | {"route": route_across(tmp_path, 1, -1), "tracks": arrivals(tmp_path)}
    result, summary = run(**across)
    assert result.place.aerodromes[0].is_measured
    assert (result.measured.close_passes, summary.finding) == (49, "misses")
    assert run(**across | {"target_per_h": 5})[1].finding == "meets"
    counted_elsewhere = across | site("KSFO", "28R", 5) | {"radius_nm": 1, "target_per_h": 5}
    assert "KSFO" in run(**counted_elsewhere)[1].verdict
    assert "KSFO" in run(**across | {"tracks": arrivals(tmp_path, 2000), "target_per_h": 5})[1].verdict
