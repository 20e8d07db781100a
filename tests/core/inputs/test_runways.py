"""Runway data: the built-in tables, the uploads, and the checks on each runway."""

import csv
import functools
import http.server
import io
import re
import threading
from dataclasses import replace

import pytest

import aerorisk
from aerorisk.core import registry
from aerorisk.core.base import geodesy, remarks
from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs import runways
from aerorisk.core.storage import datasets, downloads

FT = 0.3048
# Along the equator a degree is 111,319.49 m, so this runway 09/27 is 10,000 ft long.
DEG_PER_FT = FT / 111_319.49
ROW = {
    "airport_ident": "ZZZZ",
    "length_ft": 10_000,
    "width_ft": 200,
    "le_ident": "09",
    "le_latitude_deg": 0.0,
    "le_longitude_deg": 1.0,
    "le_elevation_ft": 100,
    "le_heading_degT": 90,
    "le_displaced_threshold_ft": 1000,
    "he_ident": "27",
    "he_latitude_deg": 0.0,
    "he_longitude_deg": 1 + 10_000 * DEG_PER_FT,
    "he_elevation_ft": 140,
    "he_heading_degT": 270,
    "he_displaced_threshold_ft": 400,
}


def as_csv(*rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def uploaded(*files):
    name, content = datasets.pack(files)
    return datasets.add("runways", content, name).id


def airport_with(**changes):
    row = ROW | changes
    return runways.table(uploaded(("runways.csv", as_csv(row)))).airport(row["airport_ident"])


def assert_is_the_runway(airport, elevations_ft=None):
    east = airport.runway("9", "")
    west = airport.runway("27", "")
    assert east.threshold.lon_deg == pytest.approx(1 + 1000 * DEG_PER_FT, abs=DEG_PER_FT)
    assert west.threshold.lon_deg == pytest.approx(1 + 9600 * DEG_PER_FT, abs=DEG_PER_FT)
    assert (east.start.heading_deg, west.start.heading_deg) == pytest.approx((90, 270))
    assert (east.length_m, east.width_m) == pytest.approx((10_000 * FT, 200 * FT), abs=0.3)
    if elevations_ft:
        along = (east.start_elevation_ft, east.elevation_ft, west.elevation_ft, west.start_elevation_ft)
        assert along == pytest.approx(elevations_ft, abs=0.01)
        assert east.elevation_at([1000 * FT, 0, -8600 * FT, -9000 * FT]) == pytest.approx(along, abs=0.01)
        assert (west.end_elevation_ft, west.opposite_elevation_ft) == along[:2]


def test_a_sound_runway_is_left_alone():
    airport = airport_with()
    # The thresholds lie on the even slope of 4 ft in 1,000 between the ends.
    assert_is_the_runway(airport, (100, 104, 138.4, 140))
    assert not airport.corrections and not airport.warnings
    assert airport.elevation_ft == 140 and airport.runways[0].elevation_uncertainty_m == 0


AT_09 = {"le_longitude_deg": 1 + 1000 * DEG_PER_FT}
AT_27 = {"he_longitude_deg": 1 + 9600 * DEG_PER_FT}
SWAPPED = {"le_longitude_deg": ROW["he_longitude_deg"], "he_longitude_deg": 1.0}


def test_an_elevation_given_with_a_thresholds_coordinates_is_the_thresholds():
    assert_is_the_runway(airport_with(**AT_09, he_elevation_ft=145), (95, 100, 143, 145))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (AT_09, "coordinates of 09 are the displaced threshold"),
        (AT_27, "coordinates of 27 are the displaced threshold"),
        (AT_09 | AT_27, "coordinates of 09 and 27 are"),
        (SWAPPED, "swapped"),
        (SWAPPED | {"le_heading_degT": "", "he_heading_degT": ""}, "swapped"),
        (
            {"le_longitude_deg": AT_27["he_longitude_deg"], "he_longitude_deg": AT_09["le_longitude_deg"]},
            "swapped",
        ),
    ],
)
def test_what_is_certain_is_corrected_and_said(changes, words):
    airport = airport_with(**changes)
    with remarks.collected() as said:
        assert_is_the_runway(airport)
    assert words in said.notes[0] and not said.warnings


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"length_ft": 10_700}, "listed as 10,700 ft long, but its ends are 10,000 ft apart"),
        ({"length_ft": 9000}, "listed as 9,000 ft long"),
        ({"length_ft": 10_400, "le_displaced_threshold_ft": 400}, "listed as 10,400 ft long"),
        ({"le_heading_degT": 100}, "runs 090° true from 09, but is listed as 100°"),
        ({"le_ident": "02", "he_ident": "20"}, "does not fit its name"),
        ({"le_displaced_threshold_ft": 12_000}, "displaced past its far end"),
    ],
)
def test_what_only_looks_wrong_stays_and_is_warned_of(changes, words):
    airport = airport_with(**changes)
    with remarks.collected() as said:
        first = airport.runway(airport.runways[0].name, "")
    assert first.start.lon_deg == 1 and not airport.corrections
    assert words in said.warnings[0] and tuple(said.warnings) == airport.warnings


def test_near_a_pole_a_name_alone_swaps_nothing():
    polar = {"le_latitude_deg": 76, "he_latitude_deg": 76.01, "he_longitude_deg": 1, "length_ft": ""}
    airport = airport_with(**polar, le_ident="18", he_ident="36", le_heading_degT=0, he_heading_degT=180)
    assert airport.runway("18", "").start.heading_deg == 0 and not airport.corrections


def test_runways_without_coordinates_or_far_away_are_named():
    unplaced = ROW | {"le_ident": "18", "he_ident": "36", "le_latitude_deg": "", "le_longitude_deg": ""}
    far = ROW | {"le_ident": "08", "he_ident": "26", "le_latitude_deg": 1, "he_latitude_deg": 1}
    airport = runways.table(uploaded(("runways.csv", as_csv(ROW, unplaced, far)))).airport("ZZZZ")
    assert "08/26 at ZZZZ lies 60 NM from the other runways" in airport.warnings[0]
    assert "also has runway 18/36" in airport.warnings[-1]
    with pytest.raises(InputError, match=r"no runway 36 \(the runway data has no coordinates"):
        airport.runway("36", "runway")


def test_a_file_without_elevations_borrows_the_airports_and_says_so():
    at_denver = {"airport_ident": "KDEN", "le_latitude_deg": 39.87, "he_latitude_deg": 39.87, "length_ft": ""}
    blank = {"le_elevation_ft": "", "he_elevation_ft": ""}
    airport = airport_with(**at_denver, **blank, le_longitude_deg=-104.68, he_longitude_deg=-104.64)
    assert airport.elevation_ft == pytest.approx(5350, abs=100) and "no elevation" in airport.corrections[0]
    way = airport.runways[0]
    assert not way.is_slope_known and way.elevation_uncertainty_m == pytest.approx(0.02 * way.length_m)
    with pytest.raises(InputError, match="no elevation for KDEN"):
        airport_with(airport_ident="KDEN", **blank)


def test_unknown_ends_take_the_elevations_of_the_built_in_runway_in_the_same_place():
    ends = "14 39.2321758 -106.8731482 0 0 2 0 0 0 32 39.2115804 -106.8633201 0 0 2 0 0 0"
    apt_dat = f"I\n1100\n1 7838 0 0 XASE Aspen\n100 30.48 1 0 0.25 0 2 0 {ends}\n99\n"
    airport = runways.table(uploaded(("apt.dat", apt_dat.encode()))).airport("XASE")
    way = airport.runway("14", "")
    assert (way.elevation_ft, way.end_elevation_ft) == pytest.approx((7680, 7838), abs=1)
    assert way.is_slope_known and airport.is_in_united_states


def test_one_unknown_end_leaves_the_slope_unknown():
    assert not airport_with(he_elevation_ft="").runways[0].is_slope_known


def test_a_second_runway_of_the_same_name_is_kept_and_a_repeat_is_not():
    parallel = ROW | {"le_latitude_deg": 0.01, "he_latitude_deg": 0.01}
    other_end = {"le_": "he_", "he_": "le_"}
    turned = {other_end.get(name[:3], name[:3]) + name[3:]: value for name, value in ROW.items()}
    airport = runways.table(uploaded(("runways.csv", as_csv(ROW, ROW, parallel, turned)))).airport("ZZZZ")
    assert [way.name for way in airport.runways] == ["09", "27", "09-2", "27-2"]
    assert airport.runway("9-2", "").start.lat_deg == 0.01 and "same name" in airport.corrections[0]


@pytest.mark.parametrize(
    ("surface", "is_paved"),
    [("turf", False), ("GRVL-DIRT", False), ("Unpaved", False), ("ASPH-TURF", True), ("", True), ("?", True)],
)
def test_a_runway_is_paved_unless_its_surface_says_otherwise(surface, is_paved):
    assert airport_with(surface=surface).runways[1].is_paved == is_paved


@pytest.mark.parametrize("reference", ["faa-nasr", "ourairports"])
def test_the_built_in_tables_know_the_country_and_the_military_fields(reference):
    airport = runways.table(reference).airport
    assert all(airport(code).is_military for code in ("KNZY", "KLSV", "KHRT", "KCHS", "EGUL"))
    assert not any(airport(code).is_military for code in ("KSAN", "KFOE", "KBEC", "RJOO"))
    assert [airport(code).is_in_united_states for code in ("KSAN", "TJSJ", "MMTJ")] == [True, True, False]


def test_las_vegas_has_both_elevations_of_its_displaced_threshold_and_its_ils():
    way = runways.table().airport("KLAS").runway("26R", "")
    assert (way.start_elevation_ft, way.elevation_ft, way.end_elevation_ft) == (2033, 2043.5, 2183.1)
    assert (way.approach.ils, way.approach.type, way.opposite_approach.type) == (
        "CAT I",
        "precision-cat1",
        None,
    )
    assert (way.published_length_m, way.surface) == (14_835 * FT, "CONC")


def test_the_built_in_tables_known_faults_are_corrected():
    table = runways.table("ourairports")
    assert table.airport("LZSL").runway("36", "").start.heading_deg == pytest.approx(2, abs=1)
    dubai = table.airport("OMDB").runway("12R", "")
    assert dubai.length_m == pytest.approx(14_590 * FT, abs=3)
    assert (dubai.threshold.lat_deg, dubai.threshold.lon_deg) == pytest.approx(
        (25.252836, 55.364376), abs=1e-5
    )
    # The FAA's survey bears out the correction at Long Beach.
    ours, surveyed = (
        runways.table(each).airport("KLGB").runway("30", "").threshold for each in ("ourairports", "faa-nasr")
    )
    assert geodesy.distance_m(ours.lat_deg, ours.lon_deg, surveyed.lat_deg, surveyed.lon_deg) < 10


def test_the_older_table_says_where_the_faa_differs():
    older = runways.table("ourairports")
    assert "threshold of 09R 3,594 ft from" in older.airport("KORD").warnings_for("9R")[0]
    with pytest.raises(InputError, match="only in the FAA's newer runway data"):
        older.airport("KLAS").runway("26R", "runway")
    assert not older.airport("KLGA").warnings


def test_the_faas_table_has_todays_runways_and_the_world_besides():
    table = runways.table("faa-nasr")
    for code, names in {
        "LAS": {"01R", "26R"},
        "KORD": {"09C", "27C"},
        "KCLE": {"06R"},
        "ORY": {"25"},
    }.items():
        assert names <= {way.name for way in table.airport(code).runways}
    way = table.airport("KLGB").runway("30", "")
    assert (way.displaced_m, way.lda_m, way.tora_m) == pytest.approx((2000 * FT, 7414 * FT, 10_000 * FT))
    assert way.elevation_ft == 31.2 and way.reversed().lda_m == pytest.approx(8650 * FT)
    assert table.airport("MAD").code == "LEMD"
    assert table.index.index.is_unique and not table.frame.duplicated(["airport", "le_ident"]).any()


@pytest.mark.parametrize(
    ("reference", "code", "words"),
    [
        ("faa-nasr", "KLAS", "FAA's NASR, effective 2026-09-03"),
        ("faa-nasr", "LFPO", "October 2022"),
        ("ourairports", "KLAS", "October 2022"),
    ],
)
def test_the_source_and_its_date_are_named(reference, code, words):
    assert words in runways.provenance(reference, runways.table(reference).airport(code)).detail


def test_every_study_with_runways_takes_the_faas_by_default():
    models = [registry.get(name).study for name in registry.NAMES]
    with_runways = [model for model in models if "runways" in model.model_fields]
    assert len(with_runways) >= 5
    for model in with_runways:
        assert model.model_fields["runways"].default == "faa-nasr"
    assert ("26R", "26R") in runways.runway_choices({"airport": "KLAS"}, "")


def nasr_files():
    keys = {"EFF_DATE": "2027/01/21", "SITE_NO": "12345.", "ARPT_ID": "ZZZ"}
    east = {"RWY_END_ID": "09", "TRUE_ALIGNMENT": 90, "LONG_DECIMAL": 1, "RWY_END_ELEV": 95}
    west = {
        "RWY_END_ID": "27",
        "TRUE_ALIGNMENT": 270,
        "LONG_DECIMAL": ROW["he_longitude_deg"],
        "RWY_END_ELEV": 142,
    }
    east |= {"DISPLACED_THR_ELEV": 100, "DISPLACED_THR_LEN": 1000, "LNDG_DIST_AVBL": 8800}
    west |= {"DISPLACED_THR_ELEV": 140, "DISPLACED_THR_LEN": 400, "LNDG_DIST_AVBL": ""}
    east |= {"FAR_PART_77_CODE": "C", "ILS_TYPE": "ILS/DME"}
    west |= {"FAR_PART_77_CODE": "A(NP)", "ILS_TYPE": "LOCALIZER"}
    ends = [keys | {"RWY_ID": "09/27", "LAT_DEG": 0, "LAT_DECIMAL": 0} | end for end in (west, east)]
    ends.append(dict.fromkeys(ends[0], "") | keys | {"RWY_ID": "H1", "RWY_END_ID": "H1"})
    about = {
        "ICAO_ID": "ZZZZ",
        "ARPT_NAME": "EQUATOR FLD",
        "CITY": "NOWHERE",
        "ELEV": 151.5,
        "ARPT_STATUS": "O",
        "OWNERSHIP_TYPE_CODE": "MN",
    }
    return [
        ("APT_RWY_END.csv", as_csv(*ends)),
        (
            "APT_RWY.csv",
            as_csv(
                keys | {"RWY_ID": "09/27", "RWY_LEN": 10_000, "RWY_WIDTH": 200, "SURFACE_TYPE_CODE": "TURF"}
            ),
        ),
        ("APT_BASE.csv", as_csv(keys | about)),
        ("APT_ARS.csv", as_csv(keys | {"RWY_ID": "09/27", "RWY_END_ID": "09", "ARREST_DEVICE_CODE": "EMAS"})),
    ]


def test_the_faas_own_files():
    reference = uploaded(*nasr_files())
    airport = runways.table(reference).airport("ZZZ")
    assert_is_the_runway(airport, (95, 100, 140, 142))
    assert [way.approach.part77 for way in airport.runways] == ["non-precision", "non-precision-utility"]
    assert [way.approach.type for way in airport.runways] == ["precision-cat1", "non-precision"]
    assert airport.is_military and airport.is_in_united_states and not airport.runways[0].is_paved
    assert (airport.code, airport.title, airport.elevation_ft) == ("ZZZZ", "Equator Fld", 151.5)
    assert [way.lda_m for way in airport.runways] == [pytest.approx(8800 * FT), None]
    assert "FAA NASR, effective 2027-01-21" in runways.provenance(reference, airport).detail


def test_the_faas_runway_ends_suffice_and_nothing_else_does():
    ends, *others = nasr_files()
    table = runways.table(uploaded(("ends.csv", b"Saved from a spreadsheet\n\n" + ends[1].lower())))
    assert table.airport("ZZZ").runway("27", "").displaced_m == pytest.approx(400 * FT)
    assert "widths are taken as 150 ft" in table.quality[0]
    with pytest.raises(InputError, match="coordinates are in APT_RWY_END"):
        uploaded(*others)
    with pytest.raises(InputError, match="twice"):
        uploaded(ends, ("older.csv", ends[1]))
    with pytest.raises(InputError, match="several files"):
        uploaded(("a.csv", as_csv(ROW)), ("b.csv", as_csv(ROW)))


APT_DAT = f"""I
1100 Version - data cycle 2025.04, build 1

1    120 0 0 XZZ01 Champ de l'Équateur
1302 icao_code ZZZZ
100 60.96 1 0 0.25 0 2 1 09 0.0 1.0 304.8 60 3 0 0 0 27 0.0 {ROW["he_longitude_deg"]} 121.92 0 3 0 0 0
110 1 0.25 0.0 Apron
111 0.001 1.001
17    10 0 0 XH01 A heliport
1302 icao_code HHHH
1 high 0 0 XBAD An airport whose line is damaged
100 30 1 0 0.25 0 2 1 18 5.02 5.0 0 0 3 0 0 0 36 5.0 5.0 0 0 3 0 0 0
99
"""


@pytest.mark.parametrize(("line_end", "encoding"), [("\n", "utf-8"), ("\r\n", "cp1252"), ("\r", "utf-16")])
def test_x_planes_airports(line_end, encoding):
    reference = uploaded(("apt.dat", APT_DAT.replace("\n", line_end).encode(encoding)))
    table = runways.table(reference)
    airport = table.airport("ZZZZ")
    assert_is_the_runway(airport, (120, 120, 120, 120))
    assert not airport.runways[0].is_slope_known
    assert list(table.index["title"]) == ["Champ de l'Équateur"] and len(airport.runways) == 2
    assert "1 line of airports or runways could not be read." in table.quality
    assert "data cycle 2025.04" in runways.provenance(reference, airport).detail


def test_an_apt_dat_that_cannot_serve_says_why():
    with pytest.raises(InputError, match="version 810"):
        uploaded(("apt.dat", APT_DAT.replace("1100", "810").encode()))
    with pytest.raises(InputError, match="without a land runway"):
        uploaded(("apt.dat", APT_DAT.replace("\n100 ", "\n101 ").encode()))


def test_todays_ourairports_is_fetched_on_request_and_dated(home, tmp_path):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        download = replace(
            runways.CURRENT_OURAIRPORTS, url=f"http://127.0.0.1:{server.server_port}/runways.csv"
        )
        references = []
        for width_ft in (150, 200):
            (tmp_path / "runways.csv").write_bytes(as_csv(ROW | {"width_ft": width_ft}))
            assert not downloads.is_at_hand(download, "runways")
            references.append(downloads.fetch(download, "runways"))
        server.shutdown()
    airport = runways.table(references[1]).airport("ZZZZ")
    assert_is_the_runway(airport)
    assert re.search(r"Downloaded on \d{4}-\d\d-\d\d", runways.provenance(references[1], airport).detail)


def test_a_correction_and_a_doubt_reach_the_summary(tmp_path):
    (tmp_path / "runways.csv").write_bytes(as_csv(ROW | AT_09 | {"le_heading_degT": 100}))
    study = {"analysis": "ols", "airport": "ZZZZ", "runway": "09", "runways": str(tmp_path / "runways.csv")}
    summary = aerorisk.summarise(study, aerorisk.run(study)).as_json()
    assert any("not applied again" in note for note in summary["reading_notes"])
    assert any("listed as 100°" in warning for warning in summary["warnings"])
