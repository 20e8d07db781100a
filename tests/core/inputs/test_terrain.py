"""Elevation models: heights against a known plane, voids, units, and the files that are refused."""

import io
import zipfile

import numpy as np
import pyproj
import pytest
from rasterio import Affine, MemoryFile

from aerorisk import InputError
from aerorisk.core.base import remarks
from aerorisk.core.inputs import runways, terrain
from aerorisk.core.inputs.airports import TypedRunway, with_typed
from aerorisk.core.storage import datasets
from aerorisk.core.storage.datakinds import NeedsOptionsError, ReadOptions

LAT, LON = 39.5, -104.5
FT = 0.3048
PLACES = np.random.default_rng(1).uniform(-0.02, 0.02, (2, 50)) + np.array([[LAT], [LON]])


def slope_m(lat_deg, lon_deg):
    return 1500 + 1200 * (lat_deg - LAT) + 2400 * (lon_deg - LON)


def geotiff(crs="EPSG:32613", cell=100, heights=slope_m, unit=None, tags=None, **profile):
    """A square of 120 cells around the place."""
    forward = pyproj.Transformer.from_crs("EPSG:4326", pyproj.CRS(crs).to_2d(), always_xy=True)
    x, y = forward.transform(LON, LAT)
    transform = Affine(cell, 0, x - 60 * cell, 0, -cell, y + 60 * cell)
    row, column = np.mgrid[:120, :120] + 0.5
    lon_deg, lat_deg = forward.transform(*transform @ (column, row), direction="INVERSE")
    profile = {"crs": crs, "transform": transform, "dtype": "float32", "count": 1} | profile
    with MemoryFile() as memory:
        with memory.open("GTiff", 120, 120, **profile) as raster:
            raster.units = (unit,) * profile["count"]
            raster.update_tags(ns="OVERVIEWS", **tags or {})
            raster.write(heights(lat_deg, lon_deg).astype(profile["dtype"]), 1)
        return memory.read()


def srtm(south, west):
    lat_deg, lon_deg = np.meshgrid(np.linspace(south + 1, south, 1201), np.linspace(west, west + 1, 1201))
    return slope_m(lat_deg, lon_deg).T.round().astype(">i2").tobytes()


def stored(content, name="model.tif", **options):
    return datasets.add("terrain", content, name, ReadOptions(**options)).id


def ground(content, name="model.tif", reach_m=4000, **options):
    return terrain.window(stored(content, name, **options), LAT, LON, reach_m)


def in_feet(lat_deg, lon_deg):
    return slope_m(lat_deg, lon_deg) / FT


@pytest.mark.parametrize(
    "file",
    [
        {},
        {"crs": "EPSG:4326", "cell": 0.001},
        {"crs": "EPSG:3857"},
        {"crs": "EPSG:2232", "cell": 300, "heights": in_feet, "unit": "US survey foot"},
        {"crs": "EPSG:26913+6360", "heights": in_feet},
    ],
)
def test_heights_are_those_of_the_plane_in_any_projection_and_unit(file):
    assert ground(geotiff(**file)).heights_m(*PLACES) == pytest.approx(slope_m(*PLACES), abs=0.05)


def test_only_the_window_is_read_and_its_posts_add_up_to_its_area():
    found = ground(geotiff(), reach_m=2000)
    assert np.isnan(found.heights_m(LAT + 0.03, LON)) and found.spacing_m == pytest.approx(100, abs=0.1)
    assert 4000**2 < found.posts.area_m2.sum() < 4500**2
    assert found.posts.height_m == pytest.approx(slope_m(found.posts.lat_deg, found.posts.lon_deg), abs=0.01)


def test_zipped_srtm_tiles_join_without_a_seam():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("n39w105.SRTMGL3.hgt", srtm(39, -105))
        archive.writestr("N39W104.hgt", srtm(39, -104))
    found = terrain.window(stored(packed.getvalue(), "tiles.zip"), LAT, -104.001, 4000)
    lat_deg, lon_deg = PLACES[0], PLACES[1] + 0.5
    assert found.heights_m(lat_deg, lon_deg) == pytest.approx(slope_m(lat_deg, lon_deg), abs=0.01)
    places = np.round([found.posts.lat_deg, found.posts.lon_deg], 6)
    assert np.unique(places, axis=1).shape == places.shape


@pytest.mark.parametrize(("code", "declared"), [(0, 0), (-32768, None), (np.nan, None)])
def test_a_void_is_unknown(code, declared):
    found = ground(geotiff(heights=lambda lat, lon: np.where(lat > LAT, code, 900), nodata=declared))
    assert found.heights_m([LAT + 0.01, LAT - 0.01], LON) == pytest.approx([np.nan, 900], nan_ok=True)
    assert set(found.posts.height_m) == {900}


def test_coarsening_keeps_a_peak(monkeypatch):
    monkeypatch.setattr(terrain, "MOST_POSTS_A_SIDE", 20)
    peak = np.zeros((120, 120))
    peak[60, 60] = 77
    posts = ground(geotiff(heights=lambda *_: peak)).posts
    top = posts.height_m.argmax()
    assert len(posts.height_m) <= 400 and posts.height_m[top] == 77
    assert (posts.lat_deg[top], posts.lon_deg[top]) == pytest.approx((LAT, LON), abs=0.004)


def test_a_grid_in_feet_asks_for_the_unit_of_its_heights():
    content = geotiff("EPSG:2232", 300, in_feet)
    with pytest.raises(NeedsOptionsError, match="m or ft"):
        stored(content)
    assert ground(content, units={"elevation": "ft"}).heights_m(LAT, LON) == pytest.approx(1500, abs=0.05)


def test_a_model_is_checked_against_the_runways():
    airport = with_typed(None, [TypedRunway(lat_deg=LAT, lon_deg=LON - 0.012, elevation_ft=1500 / FT)], "")
    with remarks.collected() as said:
        terrain.around(stored(geotiff()), airport, 4000)
        assert not said.warnings
        terrain.around(stored(geotiff(heights=lambda *at: slope_m(*at) - 45)), airport, 4000)
    assert "m below the runways" in said.warnings[0]
    with pytest.raises(InputError, match=r"set units\.elevation to ft"):
        terrain.around(stored(geotiff(heights=in_feet)), airport, 4000)
    with pytest.raises(InputError, match=r"does not cover KSFO.*latitudes 39\.4"):
        terrain.around(stored(geotiff()), runways.table().airport("KSFO"), 4000)


@pytest.mark.filterwarnings("ignore:.*geotransform")
def test_a_refusal_names_its_cause(tmp_path):
    other = tmp_path / "other.tif"
    other.write_bytes(geotiff())
    vrt = "<VRTDataset rasterXSize='9' rasterYSize='9'>"
    band = f"<VRTRasterBand band='1'><SimpleSource><SourceFilename>{other}</SourceFilename></SimpleSource>"
    causes = {
        f"{vrt}{band}</VRTRasterBand></VRTDataset>".encode(): "neither",
        geotiff(tags={"OVERVIEW_FILE": str(other)}): "refers to another file",
        geotiff(count=3): "a picture",
        geotiff(transform=None): "does not say where it is",
        geotiff("EPSG:4979", 0.001): "above the ellipsoid",
        geotiff(heights=lambda lat, _: lat * np.nan): "only voids",
        geotiff()[:9000]: "cut short",
        srtm(39, -105): "needs its own name",
    }
    for content, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            ground(content)


def test_the_sample_is_notional_and_fits_san_francisco():
    name, content = terrain.KIND.sample()
    data_set = datasets.add("terrain", content, name)
    with remarks.collected() as said:
        found = terrain.around(data_set.id, runways.table().airport("KSFO"), 20_000)
    assert data_set.origin == "notional" and not said.warnings and found.posts.height_m.max() > 390


def test_a_real_srtm_tile_gives_its_own_posts(samples):
    path = samples / "N43E007.hgt.zip"
    with zipfile.ZipFile(path) as archive:
        posts_m = np.frombuffer(archive.read(archive.namelist()[0]), ">i2").reshape(1201, 1201)
    found = terrain.around(stored(path, path.name), runways.table().airport("LFMN"), 20_000)
    assert found.heights_m(43.75, [7.1, 7.3]) == pytest.approx(posts_m[300, [120, 360]], abs=0.01)
