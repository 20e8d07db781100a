"""Obstacle files: coordinates and heights in their usual spellings, and their check against an airport."""

import json
import math
from types import SimpleNamespace

import pytest

from aerorisk import InputError
from aerorisk.core.base import geodesy, remarks
from aerorisk.core.inputs import obstacles
from aerorisk.core.inputs.airports import TypedRunway, with_typed
from aerorisk.core.inputs.coordinates import parse_coordinate, parse_position
from support.reading import notes, read

AIRPORT = with_typed(None, [TypedRunway(lat_deg=25.5, lon_deg=-80.25, elevation_ft=1000)], "layout")
FIXED = "12-000001 O US FL NOTIONAL         25 30 36.00N 080 15 18.00W T-L TWR            1 00200 00220 R 4 D M 2000ASO00001OE C 2000001\n"  # noqa: E501
CSV = (
    "OAS,VERIFIED STATUS,COUNTRY,STATE,CITY,LATDEC,LONDEC,DMSLAT,DMSLON,TYPE,QUANTITY,AGL,AMSL,LIGHTING,"
    "ACCURACY,MARKING,FAA STUDY,ACTION,JDATE\n"
    "12-000001,O,US,FL,NOTIONAL   ,25.510000,-80.255000,25 30 36.00N,080 15 18.00W,T-L TWR   "
    ",1,00200,00220,S,"
    " 4D,E,2000ASO00001OE,C,2000001 \n"
)


@pytest.mark.parametrize(
    "text",
    [
        "latitude,N/S,longitude,E/W,amsl_m\n25.51,N,80.255,W,60",
        "Lat N/S,Lat,Lon E/W,Lon,amsl_m\nnorth,25.51,west,80.255,60",
        "lat,lon,hemisphere,amsl_m\n25.51,80.255,NW,60",
        "lat,lon,hemisphere,amsl_m\n25.51,80.255,W,60",
        "lat,a,lon,b,amsl_m\n25.51,N,80.255,W,60",
        "lat,lon,amsl_m,EW\n25.51,-80.255,60,W",
        "lat,NS,lon,EW,amsl_m\n2.551E+01,N,8.0255E+01,W,60",
        '```json\n// A mast\n[{"lat": 25.51, "lon": -80.255, "amsl_m": 60}]\n```',
        "lat,NS,lon,EW,amsl_m\n2530.6,N,08015.3,W,60",
        "LAT_D,LAT_M,LAT_S,LAT_HEMI,LONG_D,LONG_M,LONG_S,LONG_HEMI,amsl_m\n25,30,36,N,80,15,18,W,60",
        "lat_deg,lat_min,lon_deg,lon_min,amsl_m\n25,30.6,-80,15.3,60",
        "Latitude,Min,Sec,Longitude,Min,Sec,amsl_m\n25,30,36,-80,15,18,60",
        "Latitude (N),Longitude (W),amsl_m\n25.51,80.255,60",
        "Latitude (°N),Longitude (°W),amsl_m\n25.51,-80.255,60",
        "lat_north,lon_east,amsl_m\n25.51,279.745,60",
        "lat,lon,ELEV (m)\n25.51,-80.255,60",
        "lat,lon,Height (m AMSL)\n25.51,-80.255,60",
        "lat,lon,Ground elevation (m),Height (m)\n25.51,-80.255,10,50",
        "lat,lon,height_agl_m,ground_elevation_m\n-,-,m,m\n25.51,-80.255,50,10",
        "lat,lon,amsl,uom\n25.51,-80.255,196.85039,FT",
        "No.,lat,lon,Elevation (m),Remarks\n1,25.51,-80.255,60,\n2,25.52,-80.255,61,lit",
        "LAT_D,LAT_M,LAT_S,LONG_D,LONG_M,LONG_S,Elevation (m)\n25,30,36,-80,15,18,60",
        "OBST ID/Designation,OBST position,ELEV/HGT (m)\nMast,253036N 0801518W,60/50",
        "Designation;Coordinates;ELEV / HGT GND\nMast;253036.00N 0801518.00W;196,8504 (164) FT",
        "Designation,OBST position,ELEV/HGT\nMast,253036N 0801518W,60 M / NIL",
    ],
)
def test_one_obstacle_however_it_is_written(text):
    row = read("obstacles", text).frame.iloc[0]
    assert [row["lat_deg"], row["lon_deg"], row["amsl_m"]] == pytest.approx([25.51, -80.255, 60], abs=1e-5)


def test_what_typing_and_pasting_leave_in_a_text_is_taken_out():
    table = "name,lat,lon,amsl_m\nＡＢ1,1,1,1\nAB2.,1,1,2\n12.0,1,1,3\nMast no.,1,1,4"
    assert read("obstacles", table).frame["name"].tolist() == ["AB1", "AB2", "12", "Mast no."]


def test_a_column_of_sides_is_not_a_hemisphere():
    assert read("obstacles", "lat,lon,side,amsl_m\n48,2,W,60").frame["lon_deg"].tolist() == [2]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("lat,lon,E/W,amsl_m\n25,80,W,60\n25,81,,60", "hemisphere letter is missing"),
        ("lat,lon,E/W,amsl_m\n25,-80,E,60", "'-80 E' is not a longitude"),
        ("lat,Longitude (W),amsl_m\n25,80,60\n25,-80,60", "both positive and negative"),
        ("lat,lon,amsl_m\n144.8,-37.6,60", "wrong way round"),
        ("easting,northing,amsl_m\n500100,4100200,60", "grid coordinates"),
        ("lat,lon,height_m\n25,-80,60", "must say what it is above"),
        ("lat,lon,elev_m,agl_m\n25,-80,60,20", "of the top or of the ground"),
        ("lat,lon,Elevation (ft),Crane height (ft)\n25,-80,60,20", "of the top or of the ground"),
        ("lat;lon;Elevation (m);Höhe über Grund (m)\n25;-80;20;70", "beside 'Höhe.*top or of the ground"),
        ("lat;lon;Altitude (m);Hauteur\n25;-80;90;70,5", "beside 'Hauteur'"),
        ("lat,lon,Elevation (m AMSL),高さ\n25,-80,90,70", "of the top or of the ground"),
        ("lat,lon,Elevation AMSL (m),Height AGL (m)\n25,-80,20,70", "of the top or of the ground"),
        ("Designation,OBST position,ELEV/HGT\nMast,253036N 0801518W,60/50", "does not say its unit"),
        ("Designation,OBST position,ELEV/HGT (m)\nMast,253036N 0801518W,HGT 50", "like 282/110"),
        (f"DISMANTLE {FIXED}ADD       {FIXED}", "change file"),
        (CSV.replace("OE,C,", "OE,OLD,"), "change file"),
        ("lat,lon,amsl_m\n25,-80,-9999", "height is missing"),
        ("25.51,-80.255,60\n25.52,-80.255,70", "headers may be missing"),
        ('lat,lon,amsl_m,remark\n25,-80,"60\n25,-80,70,x', "quotation mark is never closed"),
        (FIXED + FIXED[:70], "line 2 is cut short"),
    ],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read("obstacles", text)


@pytest.mark.parametrize("second", ['aerial 12"', '"mobile', '"a, b"', "none"])
def test_a_stray_quotation_mark_merges_no_rows(second):
    found = read("obstacles", f'lat,lon,amsl_m,remark\n25,-80,1,"lit\n25,-80,2,x\n25,-80,3,{second}\n')
    assert found.frame["amsl_m"].tolist() == [1, 2, 3]
    assert "stray quotation mark" in notes("obstacles", found)


def test_a_quoted_cell_may_still_run_over_lines():
    found = read("obstacles", 'lat,lon,amsl_m,name\n25,-80,1,"Mast,\nlit ""red"""\n25,-80,2,Silo\n')
    assert found.frame["name"].tolist() == ['Mast, lit "red"', "Silo"]
    assert not notes("obstacles", found)


def test_every_row_left_out_is_counted():
    text = "lat,lon,amsl_m,remark\n25,-80,1,a\n# one\n25,-80,1,a\n,,,b\nlat,lon,amsl_m,remark\n# two\n"
    said = notes("obstacles", read("obstacles", text))
    for count in ("2 comment lines", "1 duplicate row", "1 row skipped: empty", "1 repeat of the header"):
        assert count in said


@pytest.mark.parametrize("text", [FIXED, CSV])
def test_both_forms_of_the_faa_file_give_the_same_obstacle(text):
    gone = text.splitlines()[-1].replace("-000001", "-000002").replace("OE C", "OE D").replace("OE,C", "OE,D")
    found = read("obstacles", text + gone)
    [row] = found.frame.to_dict("records")
    assert row["name"] == "T-L TWR 12-000001"
    keys = ("lat_deg", "lon_deg", "amsl_m", "ground_m", "horizontal_accuracy_m", "vertical_accuracy_m")
    assert [row[key] for key in keys] == pytest.approx([25.51, -80.255, 67.056, 6.096, 76.2, 15.24])
    assert "1 obstacle left out: marked as dismantled" in notes("obstacles", found)


def test_the_whole_of_a_real_faa_file_is_read(samples):
    frame = read("obstacles", (samples / "36-NY.Dat").read_bytes()).frame
    assert len(frame) == 13_089
    # 179 records have no accuracy codes, and 16 have the codes for unknown.
    assert (frame["vertical_accuracy_m"] == math.inf).sum() == 195


def test_an_unknown_accuracy_is_neither_zero_nor_unstated():
    names = ["horizontal_accuracy_m", "vertical_accuracy_m"]
    assert read("obstacles", FIXED.replace(" 4 D ", " 9 I ")).frame[names].to_numpy().tolist() == [
        [math.inf] * 2
    ]
    table = "lat,lon,amsl_ft,Vertical accuracy\n25,-80,60,10\n25,-81,60,"
    frame = read("obstacles", table).frame
    assert frame[names[1]].tolist() == pytest.approx([3.048, math.inf]) and frame[names[0]].isna().all()


def test_the_analysts_answer_places_the_ground_and_the_height():
    table = "lat;lon;Elevation (m);Höhe über Grund (m)\n25;-80;20;70"
    answer = {"ground_m": "Elevation (m)", "agl_m": "Höhe über Grund (m)"}
    assert read("obstacles", table, columns=answer).frame["amsl_m"].tolist() == [90]
    assert read("obstacles", table, columns={"amsl_m": "Elevation (m)"}).frame["amsl_m"].tolist() == [20]


def test_a_height_above_ground_stands_on_the_terrain_or_is_refused():
    found = read("obstacles", "name,lat,lon,agl_m\nMast,25.51,-80.255,50\nFar,27,-80.255,50")
    ground = SimpleNamespace(
        heights_m=lambda lat_deg, _: [300 if each < 26 else math.nan for each in lat_deg]
    )
    placed = obstacles.with_tops(found, AIRPORT, ground)
    assert placed.frame["amsl_m"].tolist() == [350] and not obstacles.check_at(placed, AIRPORT)
    with pytest.raises(InputError, match="top of Mast is not known"):
        obstacles.check_at(obstacles.with_tops(found, AIRPORT, None), AIRPORT)


def geojson(coordinates=(-80.255, 25.51), shape="Point", crs=None, **properties):
    feature = {
        "type": "Feature",
        "geometry": {"type": shape, "coordinates": coordinates},
        "properties": properties,
    }
    return json.dumps({"type": "FeatureCollection", "crs": crs, "features": [feature]})


@pytest.mark.parametrize(
    "text",
    [
        geojson(name="Mast", amsl_m=60.96, latitude=0.5),
        geojson((-80.255, 25.51, 60.96), name="Mast"),
        "// Pasted\n" + json.dumps(json.loads(geojson(name="Mast", amsl_ft=200))["features"]),
        geojson([(-80.255, 25.51, 10)], "MultiPoint", name="Mast", top_elevation_ft=200),
        geojson(OAS_Number="Mast", Type_Code="  ", AGL=150, AMSL=200, Horizontal="4", Vertical="D"),
    ],
)
def test_a_geojson_point(text):
    [row] = read("obstacles", text).frame[["name", "lat_deg", "lon_deg", "amsl_m"]].to_numpy().tolist()
    assert row == ["Mast", 25.51, -80.255, pytest.approx(60.96)]


def structure(*parts, sequence=1, more=""):
    return (
        f"<a:VerticalStructure><g:identifier>u{len(parts)}</g:identifier>"
        "<a:timeSlice><a:VerticalStructureTimeSlice>"
        f"<a:interpretation>BASELINE</a:interpretation><a:sequenceNumber>{sequence}</a:sequenceNumber>"
        f"<a:name>Mast</a:name>{more}{''.join(parts)}</a:VerticalStructureTimeSlice></a:timeSlice>"
        "</a:VerticalStructure>"
    )


def part(
    shape="<g:pos>25.51 -80.255</g:pos>", top='<a:elevation uom="FT">200</a:elevation>', system="EPSG::4326"
):
    return (
        '<a:part><a:VerticalStructurePart><a:verticalExtent uom="M">50</a:verticalExtent>'
        f'<a:horizontalProjection_location><a:ElevatedPoint srsName="urn:ogc:def:crs:{system}">{shape}{top}'
        '<a:verticalAccuracy uom="M">3</a:verticalAccuracy></a:ElevatedPoint>'
        "</a:horizontalProjection_location>"
        "</a:VerticalStructurePart></a:part>"
    )


def aixm(*structures):
    spaces = 'xmlns:a="http://www.aixm.aero/schema/5.1.1" xmlns:g="http://www.opengis.net/gml/3.2"'
    return f"<AIXMBasicMessage {spaces}><hasMember>{''.join(structures)}</hasMember></AIXMBasicMessage>"


@pytest.mark.parametrize("place", [{}, {"shape": "<g:pos>-80.255 25.51</g:pos>", "system": "OGC:1.3:CRS84"}])
def test_the_latest_version_of_an_aixm_structure(place):
    older = structure(part(top='<a:elevation uom="M">30</a:elevation>'), sequence=9)
    text = aixm(structure(part(**place), sequence=10, more='<a:radius uom="M">25</a:radius>'), older)
    [row] = read("obstacles", text).frame.to_dict("records")
    keys = ("lat_deg", "lon_deg", "amsl_m", "ground_m", "radius_m", "vertical_accuracy_m")
    assert [row[key] for key in keys] == pytest.approx([25.51, -80.255, 60.96, 10.96, 25, 3])


def test_an_aixm_outline_or_circle_is_covered():
    ring = "<g:posList>25.5 -80.2 25.5001 -80.2 25.5 -80.2001 25.5 -80.2</g:posList>"
    ring = f"<g:LinearRing>{ring}</g:LinearRing>"
    assert len(read("obstacles", aixm(structure(part(ring)))).frame) == 3
    circle = '<g:pos>25.5 -80.2</g:pos><g:radius uom="[nmi_i]">0.1</g:radius>'
    circle = f"<g:segments><g:CircleByCenterPoint>{circle}</g:CircleByCenterPoint></g:segments>"
    assert read("obstacles", aixm(structure(part(circle)))).frame["radius_m"].tolist() == [
        pytest.approx(185.2)
    ]


def test_an_aixm_line_is_covered_from_end_to_end_and_each_part_counts():
    ends = '<g:posList srsDimension="3">25.5 -80.2 60 25.51 -80.2 60</g:posList>'
    line = f"<g:segments><g:GeodesicString>{ends}</g:GeodesicString></g:segments>"
    frame = read("obstacles", aixm(structure(part(), part(line)))).frame
    assert frame["name"].tolist()[:2] == ["Mast 1", "Mast 2 (1)"] and frame["radius_m"].max() <= 20
    for lat_deg in (25.5, 25.5033, 25.507, 25.51):
        apart_m = geodesy.distance_m(lat_deg, -80.2, frame["lat_deg"], frame["lon_deg"])
        assert (apart_m - frame["radius_m"]).min() < 0.01


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (geojson((-80.255, 25.51, 10), hoehe=50), "of the top or of the ground"),
        (geojson([(0, 0), (1, 1)], "LineString", amsl_m=1), "feature 1 is not a point"),
        (
            geojson((5e5, 4e6), crs={"properties": {"name": "urn:ogc:def:crs:EPSG::32617"}}),
            "grid coordinates",
        ),
        (aixm(structure(part(system="EPSG::2056"))), "'Mast': its coordinates are in"),
        (aixm(structure(part(top="<a:elevation>60</a:elevation>"))), "elevation has no unit"),
        (aixm(), "no AIXM 5.1 vertical structure"),
        (aixm(structure(part()))[:-30], "not valid AIXM"),
    ],
)
def test_a_refusal_of_geojson_or_aixm_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read("obstacles", text)


def checked(rows, heights="amsl_m"):
    with remarks.collected() as heard:
        warnings = obstacles.check_at(read("obstacles", f"name,lat,lon,{heights}\n{rows}"), AIRPORT)
    assert list(warnings) == heard.warnings
    return " ".join(warnings)


def test_obstacles_that_fit_the_airport_draw_no_warning():
    assert not checked("Mast,25.51,-80.255,350\nFar,27,-82,40")


@pytest.mark.parametrize(
    ("place", "cause"),
    [
        ("25.51,80.255", "east for west"),
        ("-25.51,-80.255", "north for south"),
        ("-80.255,25.51", "changed places"),
    ],
)
def test_a_misplaced_obstacle_is_named_and_a_misplaced_file_refused(place, cause):
    said = checked(f"Mast,25.51,-80.255,350\nCrane,{place},350")
    assert cause in said
    assert "(Crane)" in said
    with pytest.raises(InputError, match=f"obstacle_file.*{cause}"):
        checked(f"Crane,{place},350")


def test_other_signs_of_a_wrong_file_draw_a_warning():
    assert "may be of another place" in checked("Mast,40,-74,350")
    assert "DD.MMSS" in checked("Mast,25.3036,-80.1518,350")
    assert "tops below its runways" in checked("Mast,25.51,-80.255,40")
    assert "in feet and headed as metres" in checked("Mast,25.51,-80.255,1100,100", "amsl_m,agl_m")
    assert "taller than any structure" in checked("Mast,25.51,-80.255,1300,1000", "amsl_m,agl_m")
    assert "unknown position" in checked("Mast,25.51,-80.255,350\nCrane,0,0,350")


@pytest.mark.parametrize(
    "text",
    [
        "25.51, -80.255",
        "25.51 −80.255",
        "(25.51,-80.255)",
        "25,51; -80,255",
        "25,51 -80,255",
        "25,51, -80,255",
        "25.51\t-80.255",
        "25.51° N, 80.255° W",
        "25°30'36\"N 80°15'18\"W",
        "25° 30′ 36″ North, 80° 15′ 18″ West",
        "N25 30.6 W080 15.3",
        "N25°30.6'W80°15.3'",
        "253036N0801518W",
        "253036.00N 0801518.00W",
        "25-30-36.0N / 080-15-18.0W",
        "25 30 36 -80 15 18",
        "80.255W 25.51N",
        "Lat: 25.51 Lon: -80.255",
        "+25.51-080.255",
    ],
)
def test_a_pasted_position(text):
    assert parse_position(text) == pytest.approx((25.51, -80.255))


def test_a_typed_coordinate_and_its_refusals():
    assert parse_coordinate("0°30′S", "latitude") == -0.5
    assert parse_coordinate("-0 30", "longitude") == -0.5
    for text, cause in (
        ("80 W", "is a longitude"),
        ("95", "beyond 90"),
        ("25 75 N", "such as"),
        ("", "such as"),
    ):
        with pytest.raises(InputError, match=cause):
            parse_coordinate(text, "latitude")
    for text in ("25.51", "25N 80N", "125, 30", "1, 2, 3"):
        with pytest.raises(InputError, match="not a latitude and a longitude"):
            parse_position(text)
