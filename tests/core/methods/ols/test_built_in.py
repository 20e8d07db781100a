"""Obstacles among the built-in flights, and the paper's own figure for them."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest

import aerorisk
from aerorisk.components.views.ols import exports
from aerorisk.core.inputs import runways
from aerorisk.core.methods.ols import finding
from aerorisk.core.methods.ols.fit import distribution
from aerorisk.core.methods.ols.result import Reach
from aerorisk.core.methods.ols.standards import geometry, site
from support.aerodromes import at, summary_of

OTTAWA = {"analysis": "ols", "preset": "ottawa-imc", "add_aircraft_size": False}
SAN_FRANCISCO = {"analysis": "ols", "airport": "KSFO", "runway": "28R"}


def test_an_obstacles_probability_is_the_product_of_the_two_tails():
    result = aerorisk.run(OTTAWA | {"obstacles": [{"distance_m": 3000, "offset_m": 90, "height_m": 150}]})
    section, (crane,) = result.sections[5], result.obstacles
    expected = (1 - section.lateral.mixture.cdf([90])) * section.vertical.mixture.cdf([150])
    assert crane.probability == pytest.approx(expected[0], rel=0.03)
    assert crane.surfaces[0] == "Inner horizontal"
    allowed = {"distance_m": 3000, "offset_m": 90, "height_m": crane.fit_top_m}
    assert 0.9e-7 < aerorisk.run(OTTAWA | {"obstacles": [allowed]}).obstacles[0].probability <= 1e-7
    assert crane.allowed_top_m < crane.fit_top_m and crane.risk_upper > crane.probability_limits[1]
    assert crane.probability_limits[0] < crane.probability < crane.probability_limits[1]


@pytest.mark.parametrize("side", [1, -1])
def test_the_fit_is_taken_at_the_near_edge_for_the_wing_tip_and_the_wheels(side):
    crane = {"distance_m": 3020, "offset_m": side * 120, "height_m": 140, "radius_m": 20}
    result = aerorisk.run(OTTAWA | {"obstacles": [crane], "add_aircraft_size": True})
    section = result.sections[5]
    left_of_the_edge = section.lateral.mixture.cdf([side * (120 - 20 - 18)])[0]
    beyond = 1 - left_of_the_edge if side > 0 else left_of_the_edge
    assert result.obstacles[0].probability == pytest.approx(
        beyond * section.vertical.mixture.cdf([146])[0], rel=0.03
    )
    assert (section.left_m, section.right_m, section.floor_m) == pytest.approx(
        (-153.8, 175.8, 100.6), abs=0.2
    )


def test_every_point_of_the_iso_probability_curve_has_that_probability():
    section = aerorisk.run(OTTAWA).sections[5]
    offsets_m, heights_m = distribution.iso_curve(section, 1e-5, Reach(beside_m=10, below_m=3)).T
    is_right = np.arange(len(offsets_m)) >= len(offsets_m) / 2
    left_of_it = section.lateral.mixture.cdf(offsets_m - np.where(is_right, 10, -10))
    beyond = np.where(is_right, 1 - left_of_it, left_of_it)
    assert beyond * section.vertical.mixture.cdf(heights_m + 3) == pytest.approx(1e-5, rel=0.05)
    assert (np.diff(offsets_m) > 0).all() and max(beyond[0], beyond[-1]) < 1e-4


def test_a_crane_on_ottawas_glide_path_misses_the_target():
    study = aerorisk.study(OTTAWA | {"obstacles": [{"distance_m": 3000, "offset_m": 30, "height_m": 185}]})
    result = aerorisk.run(study)
    assert result.obstacles[0].hits / 943 == pytest.approx(result.obstacles[0].probability, rel=0.05)
    assert aerorisk.summarise(study, result).finding == "misses"


def test_the_page_opens_on_san_francisco_with_a_notional_crane_and_all_its_flights():
    study = aerorisk.study({"analysis": "ols"})
    result = aerorisk.run(study)
    assert (result.place.airport, result.place.runway, result.obstacles[0].name) == (
        "KSFO",
        "28R",
        "Notional crane",
    )
    assert aerorisk.summarise(study, result).notional == ("Crane",)
    flights = {(each.runway, each.operation): each.flights for each in result.flows}
    counted = {
        ("28R", "approach"): 10_639,
        ("28L", "approach"): 6902,
        ("01R", "departure"): 8240,
        ("01L", "departure"): 4931,
    }
    assert {key: flights[key] for key in counted} == pytest.approx(counted, rel=0.03)
    section = aerorisk.run(SAN_FRANCISCO | {"runway": "28L"}).sections[3]
    assert (section.lateral_median_m, section.height_median_m) == pytest.approx((-2.2, 116.3), abs=1.5)
    assert aerorisk.run({"analysis": "ols", "airport": "KSFO", "operation": "departure"}).approaches > 8000


@pytest.mark.parametrize("changes", [{}, {"runway": "01L"}, {"runway": "28L", "preset": "ksfo-28r"}])
def test_a_mast_on_28ls_centreline_is_hit_by_its_flights_whichever_runway_is_named(changes):
    place = aerorisk.run(SAN_FRANCISCO).place
    lat_deg, lon_deg = site.frame_of(place).to_geodetic(500, -229)
    mast = {"lat_deg": lat_deg, "lon_deg": lon_deg, "height_m": 64, "above": "sea level"}
    (found,) = aerorisk.run(SAN_FRANCISCO | changes | {"obstacles": [mast]}).obstacles
    assert found.hits == pytest.approx(6860, abs=60) and found.flights > 35_000
    assert found.risk_lower < found.hits / found.flights < found.risk_upper < 1.1 * found.risk_lower


def test_departures_hit_a_tower_beyond_the_far_end():
    assert aerorisk.run(SAN_FRANCISCO | {"obstacles": [at(-4000, -229, 400)]}).obstacles[0].hits > 1000


def test_the_allowed_top_is_smooth_and_never_under_the_ground():
    def allowed_m(places):
        rows = [at(x_m, y_m, 1, name=f"{number:03}") for number, (x_m, y_m) in enumerate(places)]
        found = sorted(
            aerorisk.run(SAN_FRANCISCO | {"obstacles": rows}).obstacles, key=lambda each: each.name
        )
        return np.array([each.allowed_top_m for each in found])

    along_m = allowed_m((x_m, 0) for x_m in range(0, 8001, 50))
    across_m = allowed_m((4000, y_m) for y_m in range(100, 500, 2))
    assert np.abs(np.diff(along_m)).max() < 8 and np.abs(np.diff(across_m)).max() < 1
    assert along_m.min() == 0 and along_m.max() > 30


def test_just_under_the_surfaces_is_clear_and_just_through_them_is_not():
    study = SAN_FRANCISCO | {"standards": ["annex14"]}
    x_m, y_m = np.random.default_rng(3).normal((-1000, 0), (3000, 1200), (200, 2)).T
    limits_m = geometry.lowest(site.surfaces_of(aerorisk.run(study))["annex14"], x_m, y_m)
    places = np.column_stack([x_m, y_m, limits_m])[np.isfinite(limits_m)]
    for over_m, least, most in ((-1, 0.85, 1), (1, 0, 0)):
        result = aerorisk.run(study | {"obstacles": [at(x, y, z + over_m) for x, y, z in places]})
        assert least <= np.mean([finding.state(each) == "clear" for each in result.obstacles]) <= most


def test_a_buoy_is_clear_and_claims_no_probability():
    summary = summary_of(SAN_FRANCISCO, at(4000, 0, 1))
    assert (summary.finding, summary.tone, summary.risk) == ("meets", "good", None)
    assert "nearest flight passed 1" in summary.detail and "10⁻" not in summary.verdict + summary.detail


def test_built_in_flights_with_another_threshold_draw_a_warning():
    study = SAN_FRANCISCO
    assert not aerorisk.run(study).reading_warnings
    assert "threshold 9" in aerorisk.run(study | {"runways": runways.BUILT_IN}).reading_warnings[0]


def test_section_counts_do_not_count_a_flight_at_two_sections_twice():
    walls = [{"distance_m": x_m, "offset_m": 0, "height_m": 1000, "radius_m": 400} for x_m in (1000, 2000)]
    result = aerorisk.run({"analysis": "ols", "preset": "ksfo-28l", "airport": "KLGA", "obstacles": walls})
    assert result.total.hits <= result.approaches + result.missed_approaches
    assert result.total.risk_lower > 0.99 and result.total.risk_upper == 1


def test_a_stand_in_is_named_and_never_green():
    far = {"distance_m": 2000, "offset_m": 1500, "height_m": 10}
    study = aerorisk.study(OTTAWA | {"airport": "KLGA", "obstacles": [far], "add_aircraft_size": True})
    summary = aerorisk.summarise(study, aerorisk.run(study))
    assert (summary.finding, summary.tone) == (
        "meets",
        "caution",
    ) and "Ottawa 07 stand in" in summary.warnings[0]


def test_the_heights_of_a_file_are_brought_to_the_threshold(tmp_path):
    place = aerorisk.run(OTTAWA).place
    (tmp_path / "a.csv").write_text(
        "name,latitude,longitude,top_amsl_m,radius_m\nMast,45.304,-75.692,174,25\nFar,45.9,-75.7,200,0\n"
    )
    result = aerorisk.run(OTTAWA | {"obstacle_file": str(tmp_path / "a.csv")})
    (mast,) = result.obstacles
    assert (mast.top_m, mast.radius_m, result.obstacles_out_of_reach) == (174 - place.elevation_m, 25, 1)


def test_the_three_kinds_of_height_mean_the_same_top():
    level = aerorisk.run(OTTAWA).place.elevation_m
    rows = [
        {"height_m": 50},
        {"height_m": level + 50, "above": "sea level"},
        {"height_m": 70, "above": "ground", "ground_m": level - 20},
    ]
    for each in aerorisk.run(OTTAWA | {"obstacles": rows}).obstacles:
        assert (each.top_m, each.penetrations_m[0]) == pytest.approx((50, 50 - 0.02 * 1940))
    with pytest.raises(aerorisk.InputError, match="ground's elevation"):
        aerorisk.study(OTTAWA | {"obstacles": [{"above": "ground"}]})


def test_exports_place_the_obstacle_above_sea_level_and_keep_its_name_as_text():
    crane = {"name": "<b>&", "lat_deg": 45.3, "lon_deg": -75.7, "height_m": 180, "above": "sea level"}
    study = aerorisk.study(OTTAWA | {"obstacles": [crane]})
    result = aerorisk.run(study)
    point = json.loads(exports.geojson(study, result))["features"][-1]
    assert point["geometry"]["coordinates"] == pytest.approx([-75.7, 45.3, 180], abs=1e-5)
    assert ElementTree.fromstring(exports.kml(study, result)).findall(".//{*}name")[-1].text == "<b>&"


def test_an_obstacle_is_covered_up_to_the_first_and_last_sections_and_no_further():
    rows = [{"name": str(x_m), "distance_m": x_m, "offset_m": 900} for x_m in (498, 500, 8000, 8002)]
    found = aerorisk.run(OTTAWA | {"obstacles": rows}).obstacles
    assert {each.name for each in found if each.risk_upper is not None} == {"500", "8000"}


def test_each_section_stands_beside_the_approach_surfaces_width_and_height():
    for section in aerorisk.run(OTTAWA).sections[:6]:
        surface = section.comparisons[0]
        along_m = section.distance_m - 60
        assert (surface.half_width_m, surface.height_m) == pytest.approx(
            (140 + 0.15 * along_m, 0.02 * along_m)
        )
