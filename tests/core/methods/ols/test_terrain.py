"""A plateau beside a runway, whose area through the surfaces is known by geometry, and Nice's real tile."""

import json

import numpy as np
import pytest
import rasterio

import aerorisk
from aerorisk.core import registry
from support.aerodromes import TWO_RUNWAYS, aerodrome, at, summary_of

CELL_M = 100
VOID = -9999


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Level with the runway, but for 1 km² that is 70 m higher 2 km north of it, and a void as far south."""
    folder = tmp_path_factory.mktemp("terrain")
    heights_m = np.full((400, 400), 100, np.int16)
    heights_m[170:180, 210:220] = 170
    heights_m[220:228, 208:220] = VOID
    transform = rasterio.Affine(CELL_M, 0, -20_000, 0, -CELL_M, 20_000)
    crs = "+proj=aeqd +lat_0=0 +lon_0=0 +datum=WGS84"
    with rasterio.open(folder / "hill.tif", "w", "GTiff", 400, 400, 1, crs, transform, "int16", VOID) as file:
        file.write(heights_m, 1)
    return aerodrome(folder, TWO_RUNWAYS[:1]) | {"terrain": str(folder / "hill.tif")}


def test_the_ground_through_the_surfaces_is_reported_and_decides_nothing(study):
    found = aerorisk.run(study).terrain["annex14"]
    assert (found.area_km2, found.worst_penetration_m) == pytest.approx((1, 70 - 45), abs=0.01)
    assert found.worst_surface == "Inner horizontal" and found.unknown_km2 == pytest.approx(1, abs=0.5)
    summary = summary_of(study, at(1060, 0, 5))
    assert summary.finding == "meets" and "1.00 km², by up to 25 m" in summary.checks[-1].sentence


def test_the_terrain_gives_the_ground_under_an_obstacle_and_the_height_that_is_left(study):
    on_the_plain, on_the_plateau = (at(-1500, y_m, 30, above="ground") for y_m in (-1000, -2500))
    assert "may be built to 45.0 m above ground" in summary_of(study, on_the_plain).detail
    result = aerorisk.run(study | {"obstacles": [on_the_plateau]})
    assert (result.obstacles[0].ground_m, result.obstacles[0].worst_penetration_m) == pytest.approx((70, 55))
    assert "No height" in summary_of(study, on_the_plateau).detail
    relief = result.relief
    north, east = (np.abs(np.subtract(relief.steps_m, each)).argmin() for each in (2500, 0))
    assert (relief.ground_m[north][east], relief.height_left_m[north][east]) == pytest.approx(
        (170, -25), abs=1
    )


def test_a_void_is_no_ground_and_a_top_under_the_ground_is_not_green(study):
    with pytest.raises(aerorisk.InputError, match="no height under Crane"):
        aerorisk.run(study | {"obstacles": [at(-1500, 2400, 30, above="ground")]})
    summary = summary_of(study, at(-1500, -2500, 30))
    assert summary.tone == "caution" and "40 m below the ground" in summary.warnings[0]


def test_the_map_and_the_scene_show_the_terrain(study):
    prepared = aerorisk.study(study | {"obstacles": [at(1060, 0, 30)]})
    figures = aerorisk.figures(prepared, aerorisk.run(prepared))
    assert {"Shaded relief", "Ground above the limit"} <= {each.name for each in figures["map"].data}
    assert np.nanmax(figures["surface"].data[0].z) == 170
    assert registry.get("ols").is_quick(prepared) and json.loads(figures["surface"].to_json())


def test_nice_against_a_separate_construction_of_its_surfaces(samples):
    files = {"runways": str(samples / "runways.csv"), "terrain": str(samples / "N43E007.hgt.zip")}
    found = aerorisk.run({"analysis": "ols", "airport": "LFMN", "code_number": 4, **files}).terrain["annex14"]
    assert (found.area_km2, found.worst_penetration_m) == pytest.approx((44.9, 541.3), abs=1.5)
