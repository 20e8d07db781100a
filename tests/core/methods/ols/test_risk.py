"""Whole studies of obstacles among flights whose places are known."""

import re

import numpy as np
import pytest
from scipy import stats

import aerorisk
from aerorisk.core.methods.ols.result import TotalRisk
from aerorisk.core.methods.ols.verdicts.by_risk import flights_to_settle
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
    return {"analysis": "ols", "tracks": tracks, "standards": ["annex14"], **place}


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


def test_the_three_figures_come_in_order_and_a_remote_obstacle_meets_the_target(landings):
    result, summary = judged(landings, FAR, add_aircraft_size=True)
    assert (summary.finding, summary.tone) == ("meets", "good")
    labels = [each.label for each in summary.estimates]
    assert labels[:3] == ["Seen in the flights", "Bound on the risk", "The paper's fit"]
    assert summary.estimates[0].high == pytest.approx(3 / 300, rel=0.02)
    assert [each.value for each in summary.estimates[1:3]] == [1e-9, 1e-9]
    assert result.obstacles[0].allowed_top_m is None
    assert "power 6" in " ".join(summary.rests_on) and "missed approaches" in summary.not_assessed[0]


def test_the_analyst_can_allow_for_heavier_tails(landings):
    assert judged(landings, FAR, tail_power=2)[1].finding == "undecided"
    assert judged(landings, FAR, unseen_spread=20)[1].finding == "undecided"


def test_a_penetration_is_in_the_verdict_of_a_met_target_and_is_not_green(landings):
    summary = judged(landings, at(900, 70), add_aircraft_size=True)[1]
    assert (summary.finding, summary.tone) == ("meets", "caution")
    assert "but it penetrates Inner horizontal" in summary.verdict


def test_hits_are_the_flights_beyond_the_near_edge_and_below_the_top(landings):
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
    sized = {"add_aircraft_size": True, "span_m": 60, "aircraft_height_m": 8}
    expected = ((side * ASIDE_M > 10) & (HEIGHT_M < 120)).sum()
    assert judged(landings, at(side * 40, 112), **sized)[0].obstacles[0].hits == expected > 5


def test_edition_2_takes_each_wingspan_from_the_type_where_it_is_known(landings):
    half_spans_m = np.resize([36 / 2, 65 / 2, 10 / 2], 300)
    result, _ = judged(landings, at(40, 500), span_m=10, runways=None)
    assert result.obstacles[0].hits == (ASIDE_M + half_spans_m > 40).sum()
    assert result.reach.beside_m == 65 / 2


def test_undecided_says_how_much_lower_or_how_many_flights_and_that_top_meets(landings):
    result, summary = judged(landings, at(150, 90, ground_m=-20))
    crane = result.obstacles[0]
    assert summary.finding == "undecided" and crane.hits == 0
    assert f"{90 - crane.allowed_top_m:.1f} m lower" in summary.detail
    assert re.search(r"About [\d,]+ more flights", summary.detail)
    assert judged(landings, at(150, crane.allowed_top_m))[1].finding == "meets"
    assert judged(landings, at(150, crane.allowed_top_m + 0.3))[1].finding == "undecided"


def test_the_flights_that_would_settle_it():
    assert flights_to_settle(TotalRisk(hits=0, flights=300, risk_lower=0, risk_upper=1.3e-6), 1e-7) == 4000
    seen = TotalRisk(hits=10, flights=1000, risk_lower=0.005, risk_upper=0.017)
    assert (flights_to_settle(seen, 0.012), flights_to_settle(seen, 0.008)) == (20_000, 6000)
    assert flights_to_settle(seen, 0.01) is None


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


def test_with_no_hit_the_two_sides_add_and_a_copy_adds_nothing(landings):
    result = judged(landings, at(100, 500), at(100, 500), at(-100, 500))[0]
    right, left = (
        {each.risk_upper for each in result.obstacles if each.y_m == y_m}.pop() for y_m in (100, -100)
    )
    assert result.total.risk_upper == pytest.approx(right + left, rel=0.1)


def test_go_arounds_through_an_obstacle_outrank_the_fit(with_go_arounds):
    result, summary = judged(with_go_arounds, {"distance_m": 1250, "offset_m": 140, "height_m": 58})
    crane = result.obstacles[0]
    assert (result.approaches, result.missed_approaches) == (300, 10)
    assert (crane.hits, crane.flights, crane.is_fit_overruled) == (10, 310, True)
    assert crane.probability == 10 / 310 < crane.risk_upper
    assert summary.finding == "misses" and summary.verdict.startswith("10 of 310 approaches to KLGA 04")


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
def test_an_obstacle_that_no_section_covers_is_undecided_and_named(landings, distance_m):
    beyond = {"name": "Beyond", "distance_m": distance_m, "offset_m": 900, "height_m": 10}
    result, summary = judged(landings, beyond)
    assert result.obstacles[0].risk_upper is None
    assert summary.finding == "undecided" and "covers Beyond" in summary.verdict
    summary = judged(landings, beyond, FAR)[1]
    assert summary.finding == "undecided" and "no section covers 1 more" in summary.verdict


def test_twenty_flights_clear_no_crane_near_the_approach(tmp_path):
    summary = judged(study_of(deviations.tracks(ERRORS[:20] / 2), tmp_path), at(1500, 119))[1]
    assert summary.finding == "undecided" and "far too small" in summary.warnings[0]
    assert "at least 180 more flights" in summary.detail
    assert min(each.value for each in summary.estimates if each.is_probability and each.value) >= 1e-9


def test_the_figure_of_the_verdict_holds_the_flights_and_the_curve_of_the_bound(landings):
    result = judged(landings, FAR, at(150, 90, name="Near"))[0]
    cut = result.cut
    assert (result.obstacles[cut.obstacle].name, cut.x_m, cut.n, cut.missed) == ("Near", 2000, 300, ())
    assert np.array(cut.landed) == pytest.approx(np.column_stack([ASIDE_M, HEIGHT_M]), abs=0.3)
    offsets_m, tops_m = np.transpose(cut.bound)
    assert (np.diff(offsets_m) >= 0).all()
    assert np.interp(150, offsets_m, tops_m) == pytest.approx(result.obstacles[0].allowed_top_m, abs=8)
    assert np.min(cut.fit, axis=0)[1] == pytest.approx(PATH_M - 5 * stats.norm.isf(2e-7), abs=3)
