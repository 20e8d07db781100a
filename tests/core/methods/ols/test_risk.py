"""Whole studies of obstacles among flights whose places are known."""

import json

import numpy as np
import pytest
from scipy import stats

import aerorisk
from aerorisk.components.views.ols import exports
from support import deviations
from support.deviations import GLIDE, PATH_M
from support.flights import saved

ERRORS = deviations.LAWS["Normal"].draw(300, np.random.default_rng(11))
ASIDE_M = 10 * ERRORS[:, 0]
HEIGHT_M = PATH_M + 5 * ERRORS[:, 1]
FAR = {"name": "Far", "distance_m": 2000, "offset_m": 400, "height_m": 20}


def study_of(frame, folder):
    tracks = saved(frame, folder / "tracks.parquet")
    place = {"airport": "KLGA", "runway": "04", "spacing_m": 2000, "furthest_m": 4000}
    return {
        "analysis": "ols",
        "tracks": tracks,
        "standards": ["annex14"],
        "add_aircraft_size": False,
        **place,
    }


@pytest.fixture(scope="module")
def landings(tmp_path_factory):
    frame = deviations.tracks(ERRORS, aircraft=["A320", "B77W", "ZZZZ"])
    return study_of(frame, tmp_path_factory.mktemp("landings"))


@pytest.fixture(scope="module")
def with_go_arounds(tmp_path_factory):
    frame = deviations.tracks(ERRORS, [(1250, 150 + number, 50) for number in range(10)])
    return study_of(frame, tmp_path_factory.mktemp("go-arounds"))


def judged(study, *obstacles, **changes):
    prepared = aerorisk.study(study | {"obstacles": obstacles} | changes)
    result = aerorisk.run(prepared)
    return result, aerorisk.summarise(prepared, result)


def at(offset_m, height_m, **more):
    return {"distance_m": 2000, "offset_m": offset_m, "height_m": height_m, **more}


def of_the_risk(summary):
    return next(each for each in summary.checks if each.name.startswith("Risk"))


def test_an_obstacle_under_the_surfaces_is_clear_and_the_nearest_flight_is_given(landings):
    result, summary = judged(landings, at(0, 20), add_aircraft_size=True, span_m=100, span_from_types=False)
    assert (summary.finding, summary.tone, len(summary.checks)) == ("meets", "good", 2)
    assert result.obstacles[0].nearest_flight_m == pytest.approx(HEIGHT_M.min() - 6 - 20, abs=1.3)
    assert "Blunders" in " ".join(summary.not_assessed)


def test_a_penetration_misses_and_its_risk_is_a_check_of_its_own(landings):
    summary = judged(landings, at(900, 70), add_aircraft_size=True)[1]
    assert (summary.finding, of_the_risk(summary).finding) == ("misses", "meets")
    assert "penetrates the inner horizontal surface" in summary.verdict and summary.risk.high <= 1e-7
    for heavier in ({"tail_power": 2}, {"unseen_spread": 20}):
        assert of_the_risk(judged(landings, at(600, 170), **heavier)[1]).finding == "undecided"


def test_flights_through_an_obstacle_that_clears_the_surfaces_miss_and_the_advised_top_is_clear(tmp_path):
    study = study_of(deviations.tracks(ERRORS[:20], [(1500, 100, 25)] * 2), tmp_path)
    study |= {"add_aircraft_size": True}
    crane = {"distance_m": 1500, "offset_m": 100, "height_m": 24}
    summary = judged(study, crane)[1]
    assert (summary.finding, summary.checks[0].finding) == ("misses", "meets")
    assert "yet 2 of 22 flights passed through it" in summary.verdict
    assert judged(study, crane | {"height_m": summary.estimates[1].value})[1].finding == "meets"


def test_with_the_aircrafts_size_only_flights_that_overlap_the_obstacle_hit_it(landings):
    sized = {"add_aircraft_size": True, "span_m": 10, "span_from_types": False}
    found = judged(landings, at(12, 500, radius_m=2), **sized)[0].obstacles[0]
    assert found.hits == pytest.approx((np.abs(ASIDE_M - 12) < 7).sum(), abs=2)
    assert found.hits < (ASIDE_M > 5).sum() - 5


def test_for_a_point_hits_are_the_flights_beyond_the_near_edge_and_below_the_top(landings):
    right, left = judged(landings, at(12, 118, name="Right"), at(-22, 125, name="Left"))[0].obstacles
    counts = {
        "Right": ((ASIDE_M > 12) & (HEIGHT_M < 118)).sum(),
        "Left": ((ASIDE_M < -22) & (HEIGHT_M < 125)).sum(),
    }
    assert {each.name: each.hits for each in (right, left)} == counts and min(counts.values()) > 0
    assert right.risk_upper == pytest.approx(stats.beta.ppf(0.95, right.hits + 1, 300 - right.hits), rel=0.1)
    assert right.risk_lower == pytest.approx(stats.beta.ppf(0.05, right.hits, 301 - right.hits))


def test_between_sections_the_flights_are_where_the_glide_path_puts_them(landings):
    crane = {"distance_m": 2040, "offset_m": 5, "height_m": PATH_M + 40 * GLIDE}
    expected = ((ASIDE_M > 5) & (HEIGHT_M < PATH_M)).sum()
    assert judged(landings, crane)[0].obstacles[0].hits == pytest.approx(expected, abs=1)


@pytest.mark.parametrize("side", [1, -1])
def test_a_radius_and_the_aircrafts_size_bring_an_obstacle_nearer(landings, side):
    beyond = (side * ASIDE_M > 10).sum()
    assert judged(landings, at(side * 40, 500, radius_m=30))[0].obstacles[0].hits == pytest.approx(
        beyond, abs=3
    )
    sized = {"add_aircraft_size": True, "span_from_types": False, "span_m": 60, "aircraft_height_m": 8}
    expected = ((side * ASIDE_M > 10) & (HEIGHT_M < 120)).sum()
    assert judged(landings, at(side * 40, 112), **sized)[0].obstacles[0].hits == expected > 5


def test_each_wingspan_is_from_the_type_where_it_is_known(landings):
    half_spans_m = np.resize([36 / 2, 64.8 / 2, 10 / 2], 300)
    result, _ = judged(landings, at(40, 500), span_m=10, add_aircraft_size=True)
    assert result.obstacles[0].hits == (ASIDE_M + half_spans_m > 40).sum()
    assert result.reach.beside_m == 64.8 / 2


def test_the_top_that_the_flights_would_support_is_supported(landings):
    result, summary = judged(landings, at(220, 110))
    top_m = result.obstacles[0].allowed_top_m
    assert (
        of_the_risk(summary).finding == "undecided" and f"a top of {top_m} m" in of_the_risk(summary).sentence
    )
    assert of_the_risk(judged(landings, at(220, top_m))[1]).finding == "meets"
    assert of_the_risk(judged(landings, at(220, top_m + 0.3))[1]).finding == "undecided"


def test_the_released_airspace_is_the_risk_based_height_less_the_surface(landings):
    study = aerorisk.study(landings | {"spacing_m": 1000})
    result = aerorisk.run(study)
    release = result.release
    row, column = len(release.y_m) // 2, np.abs(np.subtract(release.x_m, 2000)).argmin()
    x_m = release.x_m[column]
    (crane,) = judged(landings, at(0, 1) | {"distance_m": x_m}, spacing_m=1000)[0].obstacles
    assert release.bound.difference_m[row][column] == pytest.approx(
        crane.allowed_top_m - crane.clear_top_m, abs=1.1
    )
    by_the_normal_m = 15 + x_m * GLIDE - 5 * (x_m + 286) / 2286 * stats.norm.isf(2e-7)
    assert release.fit.difference_m[row][column] == pytest.approx(by_the_normal_m - crane.clear_top_m, abs=4)
    trapezoid_km2 = 3000 * 2 * (140 + 0.15 * 2440) / 1e6
    assert release.fit.gained_km2 == pytest.approx(trapezoid_km2, rel=0.03) and release.fit.lost_km2 == 0
    assert 0 < release.bound.lost_km2 < trapezoid_km2 - release.bound.gained_km2 + 0.1
    cells = json.loads(exports.release_geojson(study, result))["features"]
    assert len(cells) == np.isfinite(np.array(release.fit.difference_m, float)).sum()
    assert aerorisk.summarise(study, result).finding == "estimate"


def test_the_limits_of_the_extremes_hold_the_true_ones_under_heavier_tails(landings):
    section = judged(landings)[0].sections[0]
    reach = stats.t.isf(1e-7, 8) * 0.75**0.5
    assert section.left_limits_m[0] < -10 * reach and section.right_limits_m[1] > 10 * reach
    assert section.floor_limits_m[0] < PATH_M - 5 * reach
    assert section.right_limits_m[0] < 10 * stats.norm.isf(1e-7) < section.right_limits_m[1]


def test_the_total_counts_a_flight_once(landings):
    further = {"name": "Further", "distance_m": 4000, "offset_m": 15 * 4286 / 2286, "height_m": 500}
    result, summary = judged(landings, at(20, 500), further, at(-15, 500))
    assert result.total.hits == (np.abs(ASIDE_M) > 15).sum() < sum(each.hits for each in result.obstacles)
    assert summary.finding == "misses" and summary.risk.probability == result.total.hits / 300


def test_with_no_hit_the_obstacles_bounds_add(landings):
    result = judged(landings, at(100, 500), at(-100, 500))[0]
    assert result.total.risk_upper == pytest.approx(
        sum(each.risk_upper for each in result.obstacles), rel=0.1
    )


def test_go_arounds_through_an_obstacle_outrank_the_fit(with_go_arounds):
    result, summary = judged(with_go_arounds, {"distance_m": 1250, "offset_m": 140, "height_m": 58})
    crane = result.obstacles[0]
    assert (result.approaches, result.missed_approaches) == (300, 10)
    assert (crane.hits, crane.flights, crane.is_fit_overruled) == (10, 310, True)
    assert crane.probability == 10 / 310 < crane.risk_upper
    assert summary.finding == "misses" and "10 of 310 flights passed through" in summary.verdict


def test_the_last_500_m_the_runway_and_the_missed_approach_have_flights(with_go_arounds):
    lights = {"name": "Lights", "distance_m": 200, "offset_m": 0, "height_m": 40}
    hangar = {"name": "Hangar", "distance_m": -500, "offset_m": 140, "height_m": 200}
    mast = {"name": "Mast", "distance_m": -4000, "offset_m": 150, "height_m": 500, "radius_m": 10}
    result = judged(with_go_arounds, lights, hangar, mast)[0]
    found = {each.name: each for each in result.obstacles}
    assert found["Lights"].hits > 100
    assert (found["Hangar"].hits, found["Hangar"].flights) == (10, 310)
    assert (found["Mast"].hits, found["Mast"].flights) == (10, 310)
    threshold = result.runway_sections[0]
    assert (threshold.x_m, threshold.n, threshold.missed) == (0, 310, 10)
    assert (threshold.low, threshold.under_transitional) == (300, (0,))
    assert threshold.seen_m == pytest.approx(np.array([ASIDE_M.min(), ASIDE_M.max()]) * 286 / 2286, abs=0.2)


def test_a_balked_landing_beside_the_strip_is_counted_under_the_transitional_surface(tmp_path):
    study = study_of(deviations.tracks(ERRORS[:20], [(0, 190, 5), (0, 190, 30)]), tmp_path)
    assert judged(study)[0].runway_sections[0].under_transitional == (1,)


def test_it_is_the_outer_wing_tip_that_goes_under_the_transitional_surface(tmp_path):
    """The surface rises at 1 in 7 from 140 m: it is 4.3 m high at the fuselage, and 8.6 m at the tip."""
    study = study_of(deviations.tracks(ERRORS[:20], [(0, 170, 7), (0, -170, 7)]), tmp_path)
    assert judged(study)[0].runway_sections[0].under_transitional == (0,)
    assert judged(study, add_aircraft_size=True, span_m=60)[0].runway_sections[0].under_transitional == (2,)


def test_the_flights_of_the_airspace_are_the_landings_and_the_go_arounds(with_go_arounds):
    assert {each.label: each.value for each in judged(with_go_arounds)[1].estimates}["Flights"] == 310


@pytest.mark.parametrize("distance_m", [6000, -4000])
def test_where_the_flights_were_not_measured_the_risk_is_not_known_and_the_surfaces_decide(
    landings, distance_m
):
    beyond = {"name": "Beyond", "distance_m": distance_m, "offset_m": 900, "height_m": 10}
    result, summary = judged(landings, beyond)
    assert summary.finding == "meets" and (result.obstacles[0].risk_upper is None) == (distance_m > 0)
    summary = judged(landings, beyond | {"height_m": 300, "offset_m": 200}, at(900, 70))[1]
    assert (summary.finding, of_the_risk(summary).finding, summary.risk) == ("misses", "undecided", None)


def test_twenty_flights_support_no_exception(tmp_path):
    summary = judged(study_of(deviations.tracks(ERRORS[:20] / 2), tmp_path), at(1500, 119))[1]
    assert of_the_risk(summary).finding == "undecided" and "at least 200" in of_the_risk(summary).sentence


def test_the_figure_of_the_verdict_holds_the_flights_and_the_curve_of_the_bound(landings):
    result = judged(landings, FAR, at(150, 90, name="Near"))[0]
    cut = result.cut
    assert (result.obstacles[cut.obstacle].name, cut.x_m, cut.n, cut.missed) == ("Near", 2000, 300, ())
    assert np.array(cut.landed) == pytest.approx(np.column_stack([ASIDE_M, HEIGHT_M]), abs=0.3)
    offsets_m, tops_m = np.transpose(cut.bound)
    assert (np.diff(offsets_m) >= 0).all()
    assert np.interp(150, offsets_m, tops_m) == pytest.approx(result.obstacles[0].allowed_top_m, abs=8)
    assert np.min(cut.fit, axis=0)[1] == pytest.approx(PATH_M - 5 * stats.norm.isf(2e-7), abs=3)
