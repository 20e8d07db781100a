"""Every planner's file of the same flight gives the same heights above the ground."""

import io
import json
import zipfile

import numpy as np
import pytest

import aerorisk
from aerorisk import InputError
from aerorisk.core.methods.encounters.air_risk import inputs

FT = 1 / 0.3048
# Near Zurich, where the ground is at about 430 m. Each leg is 1,344 m long.
POINTS = ((47.40, 8.50), (47.41, 8.51), (47.42, 8.50))
LEG_M = 1344
CRUISE_MPS = 40 * 1852 / 3600
LITCHI = (
    "latitude,longitude,altitude(m),heading(deg),curvesize(m),altitudemode,speed(m/s),"
    "poi_latitude,poi_longitude,poi_altitude(m)"
)


def table(header, cells):
    return f"{header}\n" + "".join(f"{lat},{lon},{cells}\n" for lat, lon in POINTS)


def items(frame, altitude_m):
    return [(frame, 16, 0, 0, lat, lon, altitude_m) for lat, lon in POINTS]


def waypoints(rows, home_m=460):
    rows = [(0, 16, 0, 0, *POINTS[0], home_m), *rows]
    lines = ("\t".join(map(str, (number, 0, *row[:4], 0, 0, *row[4:], 1))) for number, row in enumerate(rows))
    return "QGC WPL 110\r\n" + "\r\n".join(lines)


def plan_items(rows):
    return [
        {"type": "SimpleItem", "frame": row[0], "command": row[1], "params": [*row[2:4], 0, None, *row[4:]]}
        for row in rows
    ]


def plan(entries):
    return json.dumps(
        {"fileType": "Plan", "mission": {"items": entries, "plannedHomePosition": [*POINTS[0], 460]}}
    )


def kml(mode, altitude_m, *lines):
    marks = "".join(
        f"<Placemark><LineString>{f'<altitudeMode>{mode}</altitudeMode>' if mode else ''}<coordinates>\n"
        + " ".join(f"{lon},{lat},{altitude_m}" for lat, lon in line)
        + "\n</coordinates></LineString></Placemark>"
        for line in lines or [POINTS]
    )
    return (
        f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>{marks}</Document></kml>'
    )


def kmz(text):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("doc.kml", text)
    return packed.getvalue()


def geojson(*altitude_m):
    line = {"type": "LineString", "coordinates": [[lon, lat, *altitude_m] for lat, lon in POINTS]}
    marker = {"type": "Point", "coordinates": [8, 47]}
    features = [{"type": "Feature", "properties": {}, "geometry": each} for each in (marker, line)]
    return json.dumps({"type": "FeatureCollection", "features": features})


def flown(folder, content, **fields):
    (folder / "route").write_bytes(content if isinstance(content, bytes) else content.encode())
    return inputs.scene(
        aerorisk.study({"analysis": "air-risk", "route": str(folder / "route"), **fields})
    ).own


SURVEY = {
    "type": "ComplexItem",
    "complexItemType": "survey",
    "TransectStyleComplexItem": {"Items": plan_items(items(3, 60))},
}
AT_460_M = {"ground_elevation_ft": 460 * FT}
AT_60_M = {"own_height_ft": 60 * FT}
SAME_FLIGHT = {
    "beside the ground": (table("lat,lon,altitude_m,ground_elevation_m", "520,460"), {}),
    "beside the terrain": (table("lat,lon,Alt AMSL (m),Terrain height (m)", "520,460"), {}),
    "named sea level": (table("lat,lon,height_msl_m", 520), AT_460_M),
    "altitude over typed ground": (table("lat,lon,altitude_m", 520), AT_460_M),
    "altitude said to be above ground": (table("lat,lon,altitude_m", 60), {"route_heights": "ground"}),
    "altitude too low for sea level": (table("lat,lon,altitude_m", 60), {}),
    "both": (table("lat,lon,altitude_msl_m,altitude_agl_m", "520,60"), {}),
    "waypoints above home": (waypoints(items(3, 60)), {}),
    "waypoints above sea level": (waypoints(items(0, 520)), {}),
    "waypoints above terrain": (waypoints(items(10, 60), home_m=0), {}),
    "plan": (plan(plan_items(items(3, 60))), {}),
    "plan of a survey": (plan([SURVEY]), {}),
    "litchi at cruise speed": (table(LITCHI, "60,0,0.2,0,0,1,2,3"), {}),
    "litchi above ground": (table(LITCHI, "60,0,0.2,1,0,0,0,0"), {}),
    "kml above ground": (kml("relativeToGround", 60), {}),
    "kmz above sea level": (kmz(kml("absolute", 520)), AT_460_M),
    "kml on the ground": (kml("", 0), AT_60_M),
    "kml clamped": (kml("clampToGround", 455), AT_60_M),
    "kml in two parts": (kml("relativeToGround", 60, POINTS[:2], POINTS[1:]), {}),
    "geojson flat": (geojson(), AT_60_M),
    "geojson above sea level": (geojson(520), AT_460_M | {"route_heights": "sea"}),
}


@pytest.mark.parametrize("name", SAME_FLIGHT)
def test_each_format_gives_the_same_flight(tmp_path, name):
    content, fields = SAME_FLIGHT[name]
    own = flown(tmp_path, content, **fields)
    np.testing.assert_allclose(own.height_ft, 60 * FT)
    assert own.duration_s == pytest.approx(2 * LEG_M / CRUISE_MPS, abs=1)


def test_a_mission_takes_off_changes_speed_holds_and_returns(tmp_path):
    """A climb or a descent of 50.8 m at 1,000 ft/min takes 10 s. The camera's target is not flown to."""
    rows = [
        (3, 22, 0, 0, 0, 0, 50.8),
        (3, 201, 0, 0, 48, 9, 0),
        (3, 178, 1, 12, 0, 0, 0),
        (3, 19, 30, 0, *POINTS[1], 0),
        (3, 20, 0, 0, 0, 0, 0),
    ]
    for content in (waypoints(rows), plan(plan_items(rows))):
        own = flown(tmp_path, content)
        assert np.diff(own.point_s) == pytest.approx([10, LEG_M / 12, 30, LEG_M / 12, 10], abs=1)
        assert (own.height_ft[0], own.height_ft.max()) == pytest.approx((0, 50.8 * FT))


def test_a_landing_pattern_glides_to_the_ground(tmp_path):
    pattern = {
        "complexItemType": "fwLandingPattern",
        "landingApproachCoordinate": [*POINTS[1], 40],
        "landCoordinate": [*POINTS[2], 0],
    }
    own = flown(tmp_path, plan([*plan_items(items(3, 60)[:1]), pattern]))
    assert own.height_ft[own.point_s] == pytest.approx([60 * FT, 40 * FT, 0], abs=1)


def test_litchi_flies_each_leg_at_its_own_speed_or_else_at_cruise(tmp_path):
    content = table(LITCHI, "60,0,0.2,0,0,0,0,0").replace("0.2,0,0,", "0.2,0,8,", 1)
    assert np.diff(flown(tmp_path, content).point_s) == pytest.approx([LEG_M / 8, LEG_M / CRUISE_MPS], abs=1)


@pytest.fixture
def ridge(tmp_path):
    """An SRTM tile at 460 m, with a ridge of 500 m along 47.405° N, and voids north of 47.5° N."""
    heights_m = np.full((1201, 1201), 460, ">i2")
    heights_m[713:716] = 500
    heights_m[:600] = -32768
    with zipfile.ZipFile(tmp_path / "tile.zip", "w") as archive:
        archive.writestr("N47E008.hgt", heights_m.tobytes())
    return str(tmp_path / "tile.zip")


@pytest.mark.parametrize(
    ("content", "over_the_ridge_m"),
    [(kml("absolute", 520), 20), (waypoints(items(3, 60), home_m=0), 20), (waypoints(items(10, 60)), 60)],
)
def test_terrain_gives_the_ground_between_the_points_too(tmp_path, ridge, content, over_the_ridge_m):
    own = flown(tmp_path, content, terrain=ridge)
    assert (own.height_ft.min(), own.height_ft.max()) == pytest.approx((over_the_ridge_m * FT, 60 * FT))


def test_a_route_through_the_terrain_or_over_a_void_is_refused(tmp_path, ridge):
    with pytest.raises(InputError, match="98 ft under the ground on its way to point 2"):
        flown(tmp_path, kml("absolute", 470), terrain=ridge)
    with pytest.raises(InputError, match="terrain: it has a void"):
        flown(tmp_path, kml("absolute", 600, [*POINTS, (47.52, 8.5)]), terrain=ridge)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (table("lat,lon,altitude_m", 520), "route_heights: .* could be above the ground or above sea level"),
        (geojson(520), "route_heights: "),
        (kml("absolute", 520), "ground_elevation_ft: .* above sea level"),
        (waypoints(items(0, 520), home_m=0), "ground_elevation_ft: "),
        (table("lat,lon,altitude_m,ground_elevation_m", "400,460"), "197 ft under the ground"),
        (geojson(), "own_height_ft: the route has no heights"),
        (kml("absolute", 60, POINTS[:2], POINTS[::-1]), "2 lines that do not join up"),
        (kml("absolute", "high"), "two or three numbers"),
        (kml("", 0).replace("LineString", "Point"), "has no line"),
        (waypoints(items(1, 60)), "item 1: its frame 1"),
        (waypoints([]), "no waypoints"),
        (waypoints(items(3, 60))[:-12], "12 numbers a line"),
        (waypoints([(3, 16, 0, 0, 147, 8, 60)] * 2), "147"),
        (plan([{"type": "ComplexItem", "complexItemType": "StructureScan"}]), "StructureScan pattern"),
        (plan([{"command": 16}]), "not a whole QGroundControl plan"),
    ],
)
def test_a_file_that_is_ambiguous_or_damaged_names_the_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        flown(tmp_path, content)
