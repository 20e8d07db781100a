"""The standards alone, over a whole aerodrome. The expected values are worked out from their tables."""

import csv
import io
import json
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely

import aerorisk
from aerorisk.components.views.ols import exports, obstacle_tables
from aerorisk.core import registry
from aerorisk.core.methods.ols.standards import geometry, site, surfaces
from support.aerodromes import FT, TWO_RUNWAYS, aerodrome, at, position, summary_of


@pytest.fixture(scope="module")
def two(tmp_path_factory):
    return aerodrome(tmp_path_factory.mktemp("two"))


@pytest.fixture(scope="module")
def one(tmp_path_factory):
    return aerodrome(tmp_path_factory.mktemp("one"), TWO_RUNWAYS[:1])


def assessed(study, obstacle, **changes):
    return aerorisk.run(study | {"obstacles": [obstacle]} | changes).obstacles[0]


def limit(study, x_m, y_m, **changes):
    found = assessed(study, at(x_m, y_m), **changes)
    return found.worst_surface, found.worst_penetration_m and pytest.approx(
        -found.worst_penetration_m, abs=0.05
    )


def test_another_runways_approach_controls_with_its_own_code(two):
    crane = assessed(two, at(-1500, 4060, 40))
    assert (crane.worst_surface, crane.worst_runway, crane.worst_standard) == ("Approach 36", "36", "annex14")
    assert crane.worst_penetration_m == pytest.approx(40 - 0.025 * 1000, abs=0.05)
    assert crane.clear_top_m == pytest.approx(25, abs=0.01)
    assert limit(two, -1500, 4060, code_number=4) == ("Approach 36", 20)


def test_each_end_can_have_its_own_type_and_the_strip_takes_the_wider(two):
    ends = [{"runway": "36", "approach_type": "non-instrument", "code_number": 1}]
    assert limit(two, -1500, 3430, runway_ends=ends) == ("Take-off climb 18", 0.04 * 370)
    ends.append({"runway": "18", "approach_type": "non-instrument", "code_number": 1, "clearway_m": 130})
    assert limit(two, -1500, 3430, runway_ends=ends) == ("Take-off climb 18", 0.05 * 300)
    assert limit(two, -1400, 2500, runway_ends=ends) == ("Transitional", 0.2 * (100 - 30))
    assert limit(two, -1400, 2500, runway_ends=ends[:1]) == ("Transitional", 0.143 * (100 - 70))


def test_an_unknown_or_repeated_end_is_refused_by_name(two):
    with pytest.raises(aerorisk.InputError, match="no runway 05"):
        aerorisk.run(two | {"runway_ends": [{"runway": "05"}]})
    with pytest.raises(aerorisk.InputError, match="09 has more than one row"):
        aerorisk.study(two | {"runway_ends": [{"runway": "9"}, {"runway": "09"}]})


def test_a_short_runway_beside_a_cat_iii_one_is_cat_i(two):
    result = aerorisk.run(two | {"approach_type": "precision-cat2-3"})
    assert [end.category.approach_type for end in result.ends] == ["precision-cat2-3"] * 2 + [
        "precision-cat1"
    ] * 2
    with pytest.raises(aerorisk.InputError, match="no Cat II or III surfaces for code 2"):
        aerorisk.run(two | {"approach_type": "precision-cat2-3", "runway": "36"})


def test_tangents_join_the_arcs_of_different_runways(two):
    middle = np.array([-750, 1500])
    outward = np.array([2, 1]) / 5**0.5
    assert limit(two, *(middle + 3990 * outward), code_number=4) == ("Inner horizontal", 45)
    assert limit(two, *(middle + 5000 * outward), code_number=4) == ("Conical", 45 + 0.05 * 1000)
    assert limit(two, *(middle + 6010 * outward), code_number=4) == (None, None)
    # With radii of 4,000 and 3,500 m the tangent leans by arcsin(500 / the distance between the centres).
    lean = np.arctan2(1, 2) + np.arcsin(500 / np.hypot(1500, 3000))
    normal = np.array([np.cos(lean), np.sin(lean)])
    place = 4600 * normal + 1500 * np.array([-normal[1], normal[0]])
    assert limit(two, *place) == ("Conical", 45 + 0.05 * 600)


def test_part_77_joins_its_arcs_too_and_sizes_them_by_each_runway(two):
    part77 = two | {
        "standards": ["part77"],
        "runway_ends": [{"runway": name, "part77_runway": "visual"} for name in ("18", "36")],
    }
    assert limit(part77, -1500, 3000 + 1200 * FT) == ("Approach 36", 1000 * FT / 20)
    assert limit(part77, -1500, 3000 + 6200 * FT) == ("Conical", 150 * FT + 1000 * FT / 20)
    assert limit(part77, -1500, -9000 * FT) == ("Horizontal", 150 * FT)
    assert limit(part77, 200 * FT + 30_000 * FT, (500 + 4500 + 700) * FT) == (
        "Transitional",
        (200 + 500 + 100) * FT,
    )


def test_a_displaced_threshold_stands_on_the_runways_slope(tmp_path):
    study = aerodrome(tmp_path, TWO_RUNWAYS[:1], far_elevation_m=130, displaced_m=500)
    result = aerorisk.run(study)
    assert result.place.elevation_m == pytest.approx(105, abs=0.01)
    assert limit(study, 1060, 250) == ("Approach 09", 20)
    assert limit(study, -2500 - 1060, 250) == ("Approach 27", 25 + 20)
    assert limit(study, 1560, 0) == ("Take-off climb 27", -5 + 20)
    assert limit(study, -1000, 2000) == ("Inner horizontal", 25 + 45)
    assert limit(study, -1000, 240) == ("Transitional", 10 + 14.3)
    assert limit(study, 500 + 1200 * FT, 0, standards=["part77"]) == ("Approach 09", -5 + 20 * FT)


def test_a_wide_obstacle_meets_the_lowest_surface_over_any_part_of_it(one):
    assert assessed(one, at(1060, 0, 30, radius_m=100)).worst_penetration_m == pytest.approx(
        30 - 18, abs=0.01
    )
    assert assessed(one, at(-1500, 1000, 30, radius_m=1500)).worst_penetration_m == pytest.approx(
        30, abs=0.01
    )
    assert assessed(one, at(-1500, -5000, 90, radius_m=200)).worst_penetration_m == pytest.approx(5, abs=0.01)
    built = site.surfaces_of(aerorisk.run(one))["annex14"]
    rng = np.random.default_rng(8)
    centres = rng.normal(0, 900, 25) + 1j * rng.normal(0, 400, 25)
    disc = np.linspace(0, 150, 16)[:, None] * np.exp(2j * np.pi * np.arange(180) / 180)
    points = centres[:, None] + disc.ravel()
    by_sampling = geometry.lowest(built, points.real, points.imag).min(axis=1)
    exact = surfaces.ceiling(built, centres, np.full(25, 150.0)).height_m
    assert (exact <= by_sampling + 1e-9).all() and exact == pytest.approx(by_sampling, abs=0.2)


@pytest.mark.parametrize(
    ("changes", "x_m", "y_m", "expected"),
    [
        ({}, 1000, 700, ("Horizontal, groups I and IIA", 45)),
        ({}, -1500, 5300, ("Horizontal, group IIB", 60)),
        ({}, -1500, 10_700, ("Horizontal, groups IIC to V", 90)),
        ({}, -1500, 10_800, (None, None)),
        ({"serves_smaller_groups": False}, -1500, 3000, ("Horizontal, groups IIC to V", 90)),
        ({"design_group": "I"}, -1500, 3400, (None, None)),
        ({"evaluation_surfaces": []}, 1000, 700, (None, None)),
        (
            {"evaluation_surfaces": ["straight-in"]},
            -1500,
            3300,
            ("Straight-in instrument approach, lower", 45),
        ),
        ({"approach_type": "non-precision"}, 5300, 3700, ("Straight-in instrument approach 09", 60)),
        ({"approach_type": "non-precision"}, 5400, 3700, ("Horizontal, groups IIC to V", 90)),
        ({"evaluation_surfaces": ["precision"]}, 12_060, 1900, ("Precision approach 09", 60 + 225)),
        ({"evaluation_surfaces": ["precision"]}, 2060, 650, ("Precision approach 09", 40 + 0.143 * 200)),
        ({"evaluation_surfaces": ["precision"]}, -450, 1150, ("Precision approach 09", 0.143 * 1000)),
        ({"evaluation_surfaces": ["precision"]}, -450, 2300, (None, None)),
        ({"evaluation_surfaces": ["departure"]}, -6500, 1080, ("Instrument departure 09", 5 + 87.5)),
        ({"evaluation_surfaces": ["departure"]}, -6500, 1100, (None, None)),
        (
            {"evaluation_surfaces": ["departure"], "clearway_m": 200},
            -14_700,
            5700,
            ("Instrument departure 09", 5 + 287.5),
        ),
        (
            {"evaluation_surfaces": ["departure"], "approach_type": "non-instrument"},
            -6500,
            1000,
            (None, None),
        ),
        ({"evaluation_surfaces": ["take-off"]}, -12_900, 890, ("Take-off climb 09", 198)),
        ({"evaluation_surfaces": ["take-off"]}, -13_100, 0, (None, None)),
        (
            {"evaluation_surfaces": ["take-off"], "design_group": "IIA-IIB"},
            -8000,
            700,
            ("Take-off climb 09", 200),
        ),
        (
            {"evaluation_surfaces": ["take-off"], "design_group": "I", "light_aeroplanes": True},
            -8000,
            0,
            (None, None),
        ),
    ],
)
def test_the_evaluation_surfaces_from_2030(one, changes, x_m, y_m, expected):
    assert limit(one, x_m, y_m, standards=["annex14-2030"], **changes) == expected


def test_the_missed_approach_of_the_precision_surface(one):
    ends = [{"runway": "27", "approach_type": "non-instrument"}]
    study = one | {"standards": ["annex14-2030"], "evaluation_surfaces": ["precision"], "runway_ends": ends}
    half_width_m = 150 + 0.1748 * 1800 + 0.25 * 4000
    assert limit(study, -6700, half_width_m - 1) == ("Precision approach 09", 0.025 * 5800)
    assert limit(study, -6700, half_width_m + 100) == ("Precision approach 09", 0.025 * 5800 + 14.3)


def test_an_evaluation_surface_calls_for_a_study_unless_an_obstacle_free_one_is_pierced_too(one):
    study = one | {"standards": ["annex14-2030"]}
    assert "aeronautical study" in summary_of(study, at(1000, 700, 200)).detail
    assert "aeronautical study" not in summary_of(study, at(1000, 0, 200)).detail
    result = aerorisk.run(study | {"obstacles": [at(1000, 700, 200), at(1000, 0, 200), at(1000, 700, 10)]})
    standing = result.aerodrome["annex14-2030"]
    assert (standing.under_a_surface, standing.penetrations, standing.evaluation_only) == (3, 2, 1)


@pytest.mark.parametrize(
    ("y_m", "ground_m", "notice_m", "obstruction_m"),
    [
        (2000 + 100 * FT, 100, 20, 200 * FT),
        (3 * 1852, 130, (3 * 1852 - 100 * FT) / 100, 30 + 200 * FT),
        (4.5 * 1852, 60, -40 + 200 * FT, 350 * FT),
        (7 * 1852, 100, 200 * FT, 499 * FT),
    ],
)
def test_part_77s_notice_and_obstruction_heights(one, y_m, ground_m, notice_m, obstruction_m):
    found = assessed(one, at(-1500, y_m, ground_m=ground_m), standards=["part77"])
    assert (found.notice_top_m, found.obstruction_top_m) == pytest.approx((notice_m, obstruction_m), abs=0.02)


def test_a_short_runway_has_the_steeper_notice_slope_and_no_nearby_obstruction_height(tmp_path):
    study = aerodrome(tmp_path, [("09", "27", (0, 0), (-900, 0))]) | {"standards": ["part77"]}
    near, far = assessed(study, at(2000, 0)), assessed(study, at(3100, 0))
    assert (near.notice_top_m, far.notice_top_m, near.obstruction_top_m) == pytest.approx(
        (40, 200 * FT, 499 * FT)
    )


def test_a_tower_under_no_surface_can_be_an_obstruction_by_its_height(one):
    summary = summary_of(one, at(-1500, 14_000, 160, above="ground", ground_m=100), standards=["part77"])
    assert summary.finding == "misses" and "77.17 by 8.0 m" in summary.verdict
    assert "77.9" in " ".join(summary.conditions) and "TERPS" in " ".join(summary.not_assessed)


def test_without_flights_the_finding_is_that_of_the_surfaces(two):
    clear, level, through = (summary_of(two, at(1060, 0, top_m)) for top_m in (19.5, 20, 20.01))
    assert [(each.finding, each.tone) for each in (clear, level, through)] == [("meets", "good")] * 2 + [
        ("misses", "bad")
    ]
    assert (clear.headline, through.headline, clear.risk) == ("Clear", "Penetrates", None)
    assert "Crane (19.5 m above threshold 09) is 0.5 m under" in clear.verdict
    assert clear.detail == "It may be built to 20.0 m above threshold 09."
    assert "penetrates the approach surface of 09 (Annex 14) by 0.1 m" in through.verdict
    assert summary_of(two).finding == "estimate"


def test_a_position_on_another_continent_or_a_top_under_the_runway_is_not_called_clear(two):
    summary = summary_of(two, {"lat_deg": 0.01, "lon_deg": 73.8})
    assert summary.finding == "undecided" and "Check its coordinates" in summary.detail
    summary = summary_of(two, at(1060, 0, 40, above="sea level"))
    assert summary.tone == "caution" and "60 m below the threshold" in summary.warnings[0]


def test_a_crane_by_pasted_coordinates_alone_finds_its_airport():
    crane = {
        "position": "40°37'05.2\"N 73°47'19.0\"W",
        "height_m": 46,
        "above": "sea level",
        "distance_m": 2000,
    }
    study = aerorisk.study({"analysis": "ols", "obstacles": [crane]})
    assert (study.obstacles[0].lat_deg, study.obstacles[0].lon_deg) == pytest.approx(
        (40.61811, -73.78861), abs=1e-5
    )
    result = aerorisk.run(study)
    assert (result.place.airport, result.approaches) == ("KJFK", 0) and "KLGA" in result.neighbours
    assert result.obstacles[0].worst_penetration_m == pytest.approx(33.5, abs=0.7)
    spelt = aerorisk.study({"analysis": "ols", "obstacles": [{"lat_deg": "40 30 N", "lon_deg": "-73.5"}]})
    assert (spelt.obstacles[0].lat_deg, spelt.obstacles[0].lon_deg) == (40.5, -73.5)
    with pytest.raises(aerorisk.InputError, match="row 1"):
        aerorisk.study({"analysis": "ols", "obstacles": [{"position": "by the river"}]})
    with pytest.raises(aerorisk.InputError, match="choose one"):
        aerorisk.run({"analysis": "ols", "preset": "none"})


def test_the_contours_of_the_map_part_the_limits_under_them_from_those_above(two):
    study = aerorisk.study(two | {"standards": ["annex14", "annex14-2030"]})
    result = aerorisk.run(study)
    x_m, y_m = np.random.default_rng(2).normal(0, 4000, (2, 1500))
    every = [surface for built in site.surfaces_of(result).values() for surface in built]
    limits_m = 100 + geometry.lowest(every, x_m, y_m)
    lat, lon = site.frame_of(result.place).to_geodetic(x_m, y_m)
    features = json.loads(exports.limits_geojson(study, result))["features"]
    assert len(features) == 9
    for feature in features:
        area = shapely.geometry.shape(feature["geometry"])
        level_m = feature["properties"]["limit_under_m"]
        assert area.is_valid and feature["geometry"]["coordinates"][0][0][0][2] == pytest.approx(level_m)
        assert (shapely.contains_xy(area, lon, lat) != (limits_m < level_m - 1e-3)).sum() <= 2
    assert len(ElementTree.fromstring(exports.limits_kml(study, result)).findall(".//{*}Placemark")) == 9


def test_the_penetration_table_has_a_row_for_each_standard_that_is_pierced(two):
    rows = [at(1060, 0, 30, name="=Crane"), at(1060, 0, 5, name="Pole")]
    study = aerorisk.study(two | {"standards": ["annex14", "part77"], "obstacles": rows})
    table = obstacle_tables.penetrations_csv(study, aerorisk.run(study)).decode("utf-8-sig")
    annex14, part77 = csv.DictReader(io.StringIO(table))
    assert (annex14["name"], annex14["surface"], annex14["runway"]) == ("'=Crane", "Approach 09", "09")
    figures = [float(annex14[name]) for name in ("longitude", "top_amsl_m", "limit_amsl_m", "penetration_m")]
    assert figures == pytest.approx([position(1060, 0)[1], 130, 120, 10], abs=1e-5)
    assert (part77["standard"], part77["penetration_m"]) == ("Part 77", "10.1")


def test_what_is_queued_is_judged_by_the_obstacles_near_the_airport_and_not_by_the_files_size(two, tmp_path):
    def is_quick(study, lat_deg, lon_deg, count):
        rows = (f"{lat_deg + number * 1e-6:.6f},{lon_deg},150" for number in range(count))
        (tmp_path / "masts.csv").write_text("\n".join(["latitude,longitude,top_amsl_m", *rows]))
        return registry.get("ols").is_quick(
            aerorisk.study(study | {"obstacle_file": str(tmp_path / "masts.csv")})
        )

    among_flights = {"analysis": "ols", "airport": "KSFO"}
    assert is_quick(two, 0, 0.01, 500) and is_quick(two, 5, 0.01, 6000) and not is_quick(two, 0, 0.01, 6000)
    assert is_quick(among_flights, 37.6, -122.4, 20) and not is_quick(among_flights, 37.6, -122.4, 500)


def test_kennedy_against_new_yorks_obstacle_file(samples):
    study = {"analysis": "ols", "preset": "none", "airport": "KJFK", "standards": ["annex14", "part77"]}
    result = aerorisk.run(
        study | {"runways": str(samples / "runways.csv"), "obstacle_file": str(samples / "36-NY.Dat")}
    )
    assert [each.penetrations for each in result.aerodrome.values()] == pytest.approx([57, 57], abs=3)
    assert len(result.obstacles) + result.obstacles_out_of_reach == 13_089
    assert max(result.obstacles, key=lambda each: each.penetrations_m[0] or 0).name == "CTRL TWR 36-001756"


def test_a_larger_airport_near_the_one_that_was_taken_is_named():
    beside_laguardia = {"lat_deg": 40.76, "lon_deg": -73.86}
    result = aerorisk.run({"analysis": "ols", "preset": "none", "obstacles": [beside_laguardia]})
    assert result.place.airport == "KLGA" and "The larger KJFK" in " ".join(result.reading_warnings)
    with pytest.raises(aerorisk.InputError, match="none is within 20 km"):
        aerorisk.run({"analysis": "ols", "preset": "none", "obstacles": [{"lat_deg": 30, "lon_deg": -40}]})


def test_a_local_obstacle_file_finds_its_airport_and_a_regional_one_asks_for_it(tmp_path):
    study = {"analysis": "ols", "preset": "none", "obstacle_file": str(tmp_path / "masts.csv")}
    (tmp_path / "masts.csv").write_text("latitude,longitude,top_amsl_m\n45.304,-75.692,174\n")
    assert aerorisk.run(study).place.airport == "CYOW"
    (tmp_path / "masts.csv").write_text(
        "latitude,longitude,top_amsl_m\n45.3,-75.7,174\n44,-77,174\n46,-73,174\n"
    )
    with pytest.raises(aerorisk.InputError, match="covers a wide area"):
        aerorisk.run(study)


def test_the_top_that_clears_is_the_lowest_of_all_the_standards(one):
    both = {"standards": ["annex14", "annex14-2030"]}
    assert assessed(one, at(-1500, 5000), **both).clear_top_m == pytest.approx(60)
    tower = assessed(one, at(-1500, 4000, ground_m=100), standards=["part77"])
    assert tower.clear_top_m == pytest.approx(200 * FT) and tower.worst_penetration_m < -90


def test_the_verdict_names_the_deepest_or_the_closest_and_counts_the_others(one):
    low = at(1060, 0, 5, name="Pole")
    summary = summary_of(one, low, at(1060, 0, 18, name="Mast"))
    assert (
        "Mast (18 m above threshold 09) is 2.0 m under" in summary.verdict and "all clear" in summary.detail
    )
    summary = summary_of(one, low, at(1060, 0, 21), at(1060, 0, 25, name="Tower"))
    assert "Of 3 obstacles: 2 too high. The worst: Tower" in summary.checks[0].sentence
    assert [each.value for each in summary.estimates] == [5, 20, 2]
    assert "lies outside every surface" in summary_of(one, at(0, 9000)).verdict


def masts(folder, *rows):
    lines = [",".join(map(str, [name, *position(x_m, y_m), *rest])) for name, x_m, y_m, *rest in rows]
    header = "name,latitude,longitude,top_amsl_m,horizontal_accuracy_m,vertical_accuracy_m"
    (folder / "masts.csv").write_text("\n".join([header, *lines]))
    return {"obstacle_file": str(folder / "masts.csv")}


def test_with_a_file_the_verdict_gives_the_typed_crane_its_own_top(one, tmp_path):
    summary = summary_of(one | masts(tmp_path, ("Tower", -1500, 1000, 200, 0, 0)), at(1060, 0, 15))
    assert summary.detail == "It may be built to 20.0 m above threshold 09. Other obstacles: 1 too high."
    assert [each.finding for each in summary.checks[:2]] == ["meets", "misses"]
    assert (summary.finding, summary.headline) == ("misses", "Other obstacles too high")


@pytest.mark.parametrize(
    ("horizontal_m", "vertical_m", "doubt"),
    [(0, 1.9, None), (0, 2.1, "accuracy"), (90, 0, None), (110, 0, "accuracy"), (0, "", "unknown accuracy")],
)
def test_a_clearance_within_the_datas_accuracy_is_undecided(one, tmp_path, horizontal_m, vertical_m, doubt):
    """The mast is 2 m under a surface that falls by 2 m in 100 m."""
    study = one | masts(
        tmp_path, ("Mast", 1060, 0, 118, horizontal_m, vertical_m), ("Pole", 3000, 0, 101, 0, 0)
    )
    assert aerorisk.run(study).obstacles[0].doubt == doubt
    assert summary_of(study).finding == ("undecided" if doubt else "meets")


def test_what_depends_on_an_unknown_slope_is_undecided(tmp_path):
    """The threshold may be 2% of 3,000 m lower than it is taken to be."""
    study = aerodrome(tmp_path, TWO_RUNWAYS[:1], far_elevation_m=None)
    summary = summary_of(study, at(2060, 0, 130, above="sea level"))
    assert summary.finding == "undecided" and "slope" in summary.verdict and "elevation" in summary.detail
    assert summary_of(study, at(2060, 0, 30)).finding == "meets"
    assert summary_of(study, at(-5060, 0, 30)).finding == "undecided"
    assert summary_of(study, at(-1500, 2000, 140, above="sea level")).finding == "meets"


@pytest.mark.parametrize(
    ("typed", "field", "said"),
    [
        ({"height_m": 30}, "height_m", "20.0 m above threshold 09"),
        ({"height_m": 130, "above": "sea level"}, "height_m", "120.0 m above sea level"),
        (
            {"height_m": None, "height_ft": 99, "above": "ground", "ground_ft": 340},
            "height_ft",
            "53.7 ft above ground",
        ),
    ],
)
def test_the_advised_top_is_in_the_datum_and_unit_that_were_typed_and_it_clears(one, typed, field, said):
    summary = summary_of(one, at(1060, 0) | typed)
    assert summary.finding == "misses" and f"It would clear at {said}." == summary.detail
    advised = summary.estimates[1].value
    assert summary_of(one, at(1060, 0) | typed | {field: advised}).finding == "meets"
    assert summary_of(one, at(1060, 0) | typed | {field: advised + 0.1}).finding == "misses"


def test_with_no_runway_chosen_a_top_is_above_the_nearest_threshold(tmp_path):
    study = aerodrome(tmp_path, TWO_RUNWAYS[:1], far_elevation_m=130)
    crane = dict(zip(("lat_deg", "lon_deg"), position(-4060, 0), strict=True)) | {"height_m": 25}
    assert "above threshold 27) penetrates" in summary_of(study, crane, runway="").verdict
    assert summary_of(study, crane).finding == "meets"


def test_the_rule_in_force_applies_unasked_and_a_military_airfield_is_not_cleared():
    tower = at(-1500, 6800, 170, above="ground", ground_m=10)
    summary = summary_of({"analysis": "ols", "airport": "KSAN", "runway": "27"}, tower)
    assert summary.headline == "Obstruction" and "77.17 by 88.2 m" in summary.verdict
    assert list(aerorisk.run({"analysis": "ols", "airport": "LFPO"}).dimensions) == ["annex14"]
    summary = summary_of({"analysis": "ols", "airport": "KDOV", "runway": "14"}, at(-3000, -290, 12))
    assert summary.finding == "undecided" and "77.21" in summary.detail


def test_an_assumed_type_is_named_where_it_decides_and_one_type_holds_for_all_standards(one):
    assert "taken as precision" in summary_of(one, at(1060, 100, 22), standards=["part77"]).detail
    assert "taken as precision" not in summary_of(one, at(1060, 100, 80), standards=["part77"]).detail
    assert limit(one, 200 * FT + 800, 0, standards=["part77"], approach_type="non-instrument") == (
        "Approach 09",
        40,
    )
    assert aerorisk.run(one | {"part77_runway": "visual"}).ends[0].category.approach_type == "non-instrument"
    sources = {
        end.layout.name: end.category.source
        for end in aerorisk.run({"analysis": "ols", "airport": "KSAN"}).ends
    }
    assert sources == {"09": "runway data", "27": "assumed"}


def test_obstacles_are_in_order_of_their_worst_penetration_under_any_standard(one):
    rows = [at(1060, 0, 40, name="Second"), at(-1500, 5000, 90, name="First")]
    result = aerorisk.run(one | {"standards": ["annex14", "annex14-2030"], "obstacles": rows})
    assert [each.name for each in result.obstacles] == ["First", "Second"]
    assert [each.worst_penetration_m for each in result.obstacles] == pytest.approx([30, 20], abs=0.01)
