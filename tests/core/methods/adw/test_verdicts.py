import re

import pytest
from scipy import stats

import aerorisk
from aerorisk.core.methods.adw import inputs, verification
from aerorisk.core.methods.adw.simulation.kernel import trials
from aerorisk.core.methods.adw.traffic.geometry import pavement_gap_ft, runways_cross

MINNEAPOLIS = {"analysis": "adw", "airport": "KMSP", "arrival_runway": "35", "departure_runway": "30L"}
STUDY = MINNEAPOLIS | {"tls": 1e-7, "trials": 60_000, "rank_mitigations": False}
# The two aircraft of the closed form violate from 0.308 to 0.482 NM.
MIDDLE_NM, LENGTH_NM = 2400 / 6076.1155, 800 * (240**2 + 280**2) ** 0.5 / 280 / 6076.1155


def judged(values):
    result = aerorisk.run(values, workers=1)
    return result, aerorisk.summarise(values, result)


def in_force(outer, inner):
    return {"in_force_outer_nm": outer, "in_force_inner_nm": inner}


def test_the_verdict_names_its_airport_and_moment_and_its_tiles_agree_with_it():
    result, summary = judged(STUDY)
    outer, inner = result.apply_outer_nm, result.apply_inner_nm
    assert summary.verdict.startswith(
        f"KMSP: Hold departures on 30L while an arrival to 35 is between {outer} and {inner} NM"
    )
    assert "at the start of the roll" in summary.verdict and summary.subject == "KMSP 35/30L, window"
    assert (summary.finding, summary.tone, result.risk_in_force) == ("meets", "caution", None)
    tiles = {tile.label: tile.value for tile in summary.estimates}
    assert (tiles["Outer bound"], tiles["Inner bound"]) == (outer, inner)
    gap_s = 120 - (outer - inner) * 3600 / result.basis.approach_speed_kt
    # The first departure needs 10 s of the gap, and the second 70 s. The gap has an SD of 15 s.
    per_gap = stats.norm.sf([10, 70, 130], gap_s, 15).sum()
    assert tiles["Departures an hour"] == result.departures_per_h == pytest.approx(30 * per_gap)
    added = [sum(margin.model_dump().values()) for margin in result.margins]
    assert added == pytest.approx([result.window_inner_nm - inner, outer - result.window_outer_nm])


def test_with_a_roll_delay_the_window_for_the_clearance_stands_beside_that_for_the_roll():
    prompt = judged(STUDY)[0]
    result, summary = judged(STUDY | {"roll_delay_s": 10})
    assert (result.roll_outer_nm, result.roll_inner_nm) == (prompt.apply_outer_nm, prompt.apply_inner_nm)
    # An arrival flies about 0.4 NM in 10 s.
    assert result.window_outer_nm - prompt.window_outer_nm == pytest.approx(0.5, abs=0.12)
    assert (
        f"at the clearance ({result.roll_outer_nm} to {result.roll_inner_nm} NM at the start"
        in summary.verdict
    )


def test_a_window_that_leaves_no_gap_fails_and_the_advised_rate_and_window_meet():
    crowded = STUDY | {"arrivals_per_h": 55}
    result, summary = judged(crowded)
    assert (summary.finding, summary.headline, result.departures_per_h) == (
        "misses",
        "No gap for departures",
        0,
    )
    rate = int(re.search(r"works at up to (\d+) an hour", summary.detail)[1])
    assert judged(crowded | {"arrivals_per_h": rate})[1].finding == "meets"

    outer, inner = re.search(
        r"A window of ([\d.]+) to ([\d.]+) NM", judged(STUDY | in_force(1.5, 1))[1].detail
    ).groups()
    assert judged(STUDY | in_force(float(outer), float(inner)))[1].finding == "meets"


def test_the_verdict_lists_the_conditions_of_the_order():
    order = {
        "min_ceiling_ft": 2200,
        "min_visibility_sm": 5,
        "arrival_types_off": ["heavy", "propeller"],
        "max_approach_kt": 170,
    }
    said = " ".join(judged(STUDY | order | {"trials": 2000})[1].conditions)
    for part in (
        "2,200 ft",
        "5 statute miles",
        "No heavy or propeller aircraft on 35",
        "170 kt",
        "30 arrivals",
        "8 kt of tailwind",
    ):
        assert part in said


def test_mitigations_are_ranked_and_taking_one_gives_what_it_promised():
    study = STUDY | {"rank_mitigations": True, "arrivals_per_h": 28}
    result = aerorisk.run(study, workers=1)
    gains = [each.gain_per_h.value for each in result.mitigations]
    assert gains == sorted(gains, reverse=True) and gains[0] > 1 and gains[-1] < 0
    changed = {name for each in result.mitigations for name in each.changes}
    assert changed >= {
        "arrival_turn_deg",
        "max_approach_kt",
        "max_tailwind_kt",
        "departure_types_off",
        "roll_starts",
    }
    best = result.mitigations[0]
    taken, summary = judged(study | best.changes | {"rank_mitigations": False})
    # Each bound of either window is rounded outward by up to 0.1 NM.
    assert taken.conservative == pytest.approx(best.window, abs=0.2)
    assert taken.departures_per_h > result.departures_per_h and summary.finding == "meets"


def test_a_window_in_force_is_judged_without_new_trials(monkeypatch):
    first = aerorisk.run(STUDY, workers=1)
    flown, real = [], trials.run_trials
    monkeypatch.setattr(trials, "run_trials", lambda tables, *span: flown.append(span) or real(tables, *span))
    outer, inner = first.window_outer_nm, first.window_inner_nm
    windows = {
        "meets": (first.apply_outer_nm, first.apply_inner_nm),
        "undecided": (outer, inner),
        "misses": (1.5, 1),
    }
    for finding, bounds in windows.items():
        result, summary = judged(STUDY | in_force(*bounds))
        assert summary.finding == finding and "window in force" in summary.verdict
        assert summary.risk.low <= result.risk_in_force <= summary.risk.high
        advice = f"{first.apply_outer_nm} to {first.apply_inner_nm} NM would meet it"
        assert (advice in summary.detail) == (finding != "meets")
    assert aerorisk.run(STUDY | {"tls": 1e-6}).window_outer_nm < outer
    # Each run flies only the short pilot that sets its range.
    assert flown == [(0, 20_000)] * 4


@pytest.mark.parametrize(
    ("outer", "inner", "uncovered_nm"), [(MIDDLE_NM, 0, LENGTH_NM / 2), (2, 1, LENGTH_NM), (1, 0, 0)]
)
def test_the_risk_in_force_is_the_uncovered_stretch(outer, inner, uncovered_nm):
    result, summary = judged(verification.right_angle_study() | in_force(outer, inner) | {"tls": 1e-6})
    assert result.risk_in_force == pytest.approx(1e-3 * uncovered_nm / 6, rel=2e-3)
    assert summary.finding == ("misses" if uncovered_nm else "meets")


def test_a_thousand_trials_cannot_show_a_target_that_a_rare_unseen_pair_could_break():
    summary = judged(verification.right_angle_study() | in_force(1, 0))[1]
    assert summary.finding == "undecided" and "trials" in summary.detail
    assert summary.risk.high == pytest.approx(1e-3 * 2.99 / 1000 * LENGTH_NM / 6, rel=0.01)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"in_force_outer_nm": 2}, "in_force_inner_nm.*both ends"),
        (in_force(0.5, 2), "in_force_outer_nm.*further"),
        (in_force(2, 0.5) | {"variable": "delay"}, "time delay"),
        ({"roll_starts": [{"from_ft": 12_000}]}, "roll_starts.*30L"),
    ],
)
def test_impossible_inputs_are_refused(changes, said):
    with pytest.raises(aerorisk.InputError, match=said):
        aerorisk.run(STUDY | changes)


def test_crossing_pavements_get_no_all_clear():
    result, summary = judged(
        {"analysis": "adw", "arrival_runway": "22", "departure_runway": "13", "trials": 20_000, "tls": 1e-6}
    )
    assert result.runways_cross and result.apply_outer_nm is None
    assert (
        summary.verdict
        == "KLGA 22/13: the runways cross, so hold departures under the rule for intersecting runways."
    )
    assert summary.finding == "undecided" and "3-9-8" in summary.checks[-1].sentence
    # A landing is within 500 ft of the rolling departure over about 0.35 NM of the 5 NM between arrivals.
    assert result.ground.normal_landing.value == pytest.approx(0.07, abs=0.02)
    assert 1e-6 < result.ground.rolling_departure.value < 1e-4


@pytest.mark.parametrize(("past_ft", "is_named"), [(6000, True), (6150, False)])
def test_the_rule_is_named_where_centrelines_cross_within_a_mile_of_a_departure_end(past_ft, is_named):
    """Both runways are 7,000 ft long, and the two aircraft pass 300 ft apart, which here is no violation."""
    study = verification.right_angle_study() | {"violation_ft": 200, "tls": 1e-5}
    study["layout"][0]["lon_deg"] = -(7000 + past_ft) * 0.3048 / 111_319.5
    summary = judged(study)[1]
    assert summary.finding == "meets"
    assert ("intersecting runways" in summary.verdict) == ("3-9-8" in summary.checks[-1].sentence) == is_named


@pytest.mark.parametrize(
    ("east_ft", "north_ft", "cross"), [(6990, 6990, True), (7010, 3000, False), (3000, 7010, False)]
)
def test_runways_cross_only_on_both_pavements(east_ft, north_ft, cross):
    layout = [
        {
            "name": "09",
            "lat_deg": 0,
            "lon_deg": -east_ft * 0.3048 / 111_319.5,
            "heading_deg": 90,
            "displaced_ft": 900,
        },
        {"name": "36", "lat_deg": -north_ft * 0.3048 / 110_574.3, "lon_deg": 0, "heading_deg": 0},
    ]
    study = aerorisk.study(verification.right_angle_study() | {"layout": layout})
    assert runways_cross(inputs.site(study).geometry) == cross


@pytest.mark.parametrize(("along_ft", "gap_ft"), [(6900, 0), (7400, 200)])
def test_a_runway_that_ends_short_of_an_oblique_one_leaves_a_gap(along_ft, gap_ft):
    """Runway 09 is 7,000 ft long, and 06 crosses its centreline at 30°, `along_ft` from its start."""
    layout = [
        {"name": "09", "lat_deg": 0, "lon_deg": -along_ft * 0.3048 / 111_319.5, "heading_deg": 90},
        {
            "name": "06",
            "lat_deg": -1500 * 0.3048 / 110_574.3,
            "lon_deg": -1500 * 3**0.5 * 0.3048 / 111_319.5,
            "heading_deg": 60,
        },
    ]
    study = aerorisk.study(verification.right_angle_study() | {"layout": layout, "departure_runway": "06"})
    assert pavement_gap_ft(inputs.site(study).geometry) == pytest.approx(gap_ft, abs=1)


def test_arrivals_are_spaced_by_their_own_speed():
    result = aerorisk.run(
        verification.right_angle_study() | {"normalisation": "spacing", "arrivals_per_h": 30}
    )
    speed_kt = 240 * 3600 / 6076.1155
    assert (result.basis.approach_speed_kt, result.basis.width) == pytest.approx(
        (speed_kt, speed_kt / 30), 1e-4
    )


def test_the_airport_view_says_which_pavements_cross():
    view = {"analysis": "adw-airport", "arrival_runways": ["22"], "departure_runways": ["13"], "tls": 1e-5}
    summary = judged(view | {"trials": 2000})[1]
    assert summary.verdict.startswith("KLGA: 0 of 1") and "3-9-8" in summary.conditions[0]
    assert summary.finding == "estimate" and summary.is_qualified


@pytest.mark.parametrize(("rate", "finding"), [(30, "estimate"), (55, "misses")])
def test_an_airport_whose_pairs_need_windows_meets_nothing_by_that(rate, finding):
    view = {
        "analysis": "adw-airport",
        "airport": "KMSP",
        "arrival_runways": ["35"],
        "departure_runways": ["30L"],
    }
    summary = judged(view | {"tls": 1e-7, "trials": 60_000, "arrivals_per_h": rate})[1]
    assert summary.finding == finding and "1 of 1 converging pairs need a window" in summary.verdict


def test_a_type_without_a_landing_model_still_gets_the_risk_on_the_ground():
    study = verification.right_angle_study() | {
        "airport": "KLGA",
        "layout": [],
        "arrival_runway": "04",
        "departure_runway": "31",
    }
    assert aerorisk.run(study).ground is not None
