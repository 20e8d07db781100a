import math
import re

import numpy as np
import pytest

import aerorisk
from aerorisk.core import registry
from aerorisk.core.methods.paired.separation.pairing import Setting
from aerorisk.core.methods.paired.trades import solving
from support import pairs

STUDY = {"analysis": "paired"}
AT_THE_FIX = STUDY | {"whole_approach": False, "front_gate_ft": 3500}
PAPER = STUDY | pairs.AT_THE_FIX


def summary(study):
    return aerorisk.summarise(study, aerorisk.run(study))


@pytest.mark.parametrize(
    ("study", "finding", "said"),
    [
        (STUDY, "misses", "KSFO 28L/28R, 7.. ft apart: .* too close"),
        (STUDY | {"fte_95_m": 10}, "meets", "to spare"),
        (STUDY | {"fte_95_m": 12.5}, "undecided", "accuracy of the runway data"),
        (STUDY | {"runway_separation_ft": 1150}, "misses", "too close"),
        (STUDY | {"runway_separation_ft": 1259}, "meets", "to spare"),
        (STUDY | {"runway_separation_ft": 4000, "front_gate_ft": 2000}, "misses", "front gate of 3,420 ft"),
        (STUDY | {"runway_separation_ft": 4000, "two_sided": False}, "misses", "budget for alerts"),
        (STUDY | {"runway_separation_ft": 4000, "bound_factor": 1.1}, "misses", "budget for containment"),
        (
            STUDY | {"runway_separation_ft": 660, "fte_95_m": 5, "bound_factor": 1.3},
            "undecided",
            "wake budget",
        ),
        (PAPER, "misses", "1,008 ft at the fix"),
        (PAPER | {"runway_separation_ft": 1300}, "misses", "budget for alerts"),
        (AT_THE_FIX | {"runway_separation_ft": 1300}, "meets", "at the fix, which leaves"),
        (AT_THE_FIX | {"runway_separation_ft": 1120}, "undecided", "to the threshold"),
        (AT_THE_FIX | {"runway_separation_ft": 4000, "front_gate_ft": 2000}, "undecided", "still open"),
    ],
)
def test_the_finding_covers_the_budgets_the_whole_approach_and_the_runway_data(study, finding, said):
    found = summary(study)
    assert found.finding == finding
    assert re.search(said, found.verdict)
    assert found.conditions and found.rests_on and found.not_assessed


def test_a_gate_that_breaks_the_collision_limit_is_not_feasible_however_wide_the_runways():
    result = aerorisk.run(STUDY | {"runway_separation_ft": 4000, "front_gate_ft": 3400})
    assert result.margin_ft > 0 and not result.feasible
    assert aerorisk.run(
        STUDY | {"runway_separation_ft": 4000, "front_gate_ft": 3400, "passing": True}
    ).feasible


def test_every_tile_is_rounded_to_the_safe_side_and_they_add_up():
    study = STUDY | {"runway_separation_ft": 1200.9, "fte_95_m": 30}
    result = aerorisk.run(study)
    tiles = {tile.label: tile.value for tile in aerorisk.summarise(study, result).estimates}
    assert tiles["Least separation"] == math.ceil(result.min_runway_separation_ft)
    assert tiles["Margin"] == 1200 - tiles["Least separation"]
    assert tiles["Front gate"] == 3420
    assert tiles["Wake-safe distance"] == 3420 + math.ceil(result.x_window_ft)


@pytest.mark.parametrize("scope", [STUDY, PAPER])
def test_each_backward_solution_leaves_no_margin(scope):
    study = scope | {"runway_separation_ft": 980, "solve_for": "lead_wingspan_ft"}
    solutions = aerorisk.run(study | {"fte_95_m": 30}).solutions
    boundaries = {name: each.value for name, each in solutions.items() if each.meets == "at most"}
    assert {"fte_95_m", "crosswind_kt", "lead_wingspan_ft"} <= set(boundaries)
    for name, value in boundaries.items():
        assert aerorisk.run(study | {"fte_95_m": 30, name: value}).margin_ft == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("study", [STUDY, STUDY | {"runway_separation_ft": 900}, STUDY | {"fte_95_m": 12.5}])
def test_typing_the_advised_error_meets_and_a_little_more_does_not(study):
    said = float(re.search(r"at most ([\d.]+) m", summary(study).detail)[1])
    assert summary(study | {"fte_95_m": said}).finding == "meets"
    assert summary(study | {"fte_95_m": said + 0.15}).finding != "meets"


@pytest.mark.parametrize(
    ("study", "changed"),
    [
        (PAPER, {"bound_factor", "two_sided", "fte_95_m"}),
        (PAPER | {"runway_separation_ft": 1300}, {"bound_factor", "two_sided"}),
        (AT_THE_FIX | {"runway_separation_ft": 1120}, {"fte_95_m"}),
        (
            STUDY | {"front_gate": "no-passing-10", "trail_final_kt": 140},
            {"front_gate", "passing", "crosswind_kt", "fte_95_m"},
        ),
        (STUDY | {"errors_from": "ksfo"}, {"errors_from", "tracks", "fte_95_m"}),
        (STUDY | {"runway_separation_ft": 1100, "solve_for": "lead_wingspan_ft"}, {"lead_wingspan_ft"}),
        (STUDY | {"runway_separation_ft": 1100, "solve_for": "alert_rate"}, {"alert_rate"}),
        (STUDY | {"solve_for": "lead_wingspan_ft", "lead_type": "B77W"}, {"fte_95_m"}),
        (STUDY | {"runway_separation_ft": 300}, set()),
        (STUDY | {"fte_95_m": 10, "trail_fte_95_m": 40}, {"trail_fte_95_m"}),
        (STUDY | {"runway_separation_ft": 935, "crosswind_kt": 25}, {"crosswind_kt", "fte_95_m"}),
        (STUDY | {"runway_separation_ft": 684, "lead_type": "A388"}, {"crosswind_kt", "fte_95_m"}),
    ],
)
def test_following_the_whole_advice_meets(study, changed):
    result = aerorisk.run(study)
    said = aerorisk.summarise(study, result)
    assert said.finding != "meets" and set(result.advice.changes) == changed
    followed = study | result.advice.changes
    for name, unit in (("fte_95_m", "m"), ("trail_fte_95_m", "m"), ("crosswind_kt", "kt")):
        if name in changed:
            assert followed[name] >= 5 and f" {followed[name]:g} {unit}" in said.detail
    if wider := re.search(r"runways are at least ([\d,]+) ft apart", said.detail):
        followed["runway_separation_ft"] = int(wider[1].replace(",", ""))
    assert summary(followed).finding == "meets"


@pytest.mark.parametrize(
    ("stored", "two_sided", "factor"),
    [
        ({"edition": 1}, True, None),
        ({"edition": 2, "two_sided": True}, True, None),
        ({"edition": 2, "bound_factor": 1.2}, False, 1.2),
    ],
)
@pytest.mark.parametrize("analysis", ["paired", "paired-simulation"])
def test_a_stored_study_keeps_the_papers_bounds_only_if_it_chose_them(analysis, stored, two_sided, factor):
    study = aerorisk.study({"analysis": analysis, **stored})
    assert (study.two_sided, study.bound_factor) == (two_sided, factor)


def test_pairing_is_not_credited_with_the_gain_of_runways_that_are_separate_anyway():
    heathrow = summary(STUDY | {"airport": "EGLL", "first_runway": "27L", "second_runway": "27R"})
    assert heathrow.finding == "meets" and "without pairing" in heathrow.detail


def test_a_rate_beside_an_infeasible_pair_says_what_it_is_for():
    slower_trail = {"lead_final_kt": 150, "trail_final_kt": 120, "fte_95_m": 8}
    assert "other types" in summary(STUDY | slower_trail).estimates[2].note
    assert "over budget" in summary(PAPER | {"runway_separation_ft": 1300}).estimates[2].note


def test_what_was_typed_to_make_a_pair_fit_is_among_its_conditions():
    said = " ".join(summary(STUDY | {"threshold_limit_ft": 100, "threshold_fte_95_m": 4}).conditions)
    assert "collision limit of 100 ft" in said and "the trail within 4 m" in said


def test_no_remedy_breaks_the_collision_limit():
    assert aerorisk.run(STUDY | {"runway_separation_ft": 1000}).solutions["front_gate_ft"].meets == "never"
    typed = {"runway_separation_ft": 1250, "front_gate_ft": 6000, "solve_for": "front_gate_ft"}
    detail = summary(STUDY | typed).detail
    assert re.search(r"front gate is from 3,420 to 4,\d\d\d ft", detail)


def test_a_sweep_leaves_out_a_lead_that_would_not_slow():
    trade = solving.trade_of(aerorisk.study(STUDY), Setting(), 750)
    assert np.isnan(trade.outcome(lead_final_kt=np.array([177.9, 178.1]))).tolist() == [False, True]


def test_coarse_runway_data_leave_a_near_verdict_undecided():
    study = STUDY | {
        "runways": "ourairports",
        "airport": "KSEA",
        "first_runway": "16L",
        "second_runway": "16C",
        "fte_95_m": 16,
    }
    result = aerorisk.run(study)
    assert abs(result.runway_separation_ft - 800) < result.separation_error_ft
    found = aerorisk.summarise(study, result)
    assert found.finding == "undecided" and "accuracy of the runway data" in found.verdict


@pytest.mark.parametrize(
    "changes",
    [
        {"two_sided": True},
        {"nacp": "9"},
        {"lead_type": "A388"},
        {"front_gate": "no-passing-20"},
        {"samples": 20},
        {"response_delay_s": 9},
        {"longitudinal_fte_95_m": 60},
        {"integrity_per_h": 1e-7},
    ],
)
def test_each_harsher_assumption_needs_more_room(changes):
    assert aerorisk.run(PAPER | changes).min_runway_separation_ft > 1007.7


@pytest.mark.parametrize(
    "changes",
    [
        {"fte_95_m": -1},
        {"hardware_alert_rate": 1e-3},
        {"epu_m": 4.3},
        {"second_runway": "01L"},
        {"second_runway": "28L"},
        {"lead_final_kt": 179},
        {"stable_height_ft": 1800},
        {"threshold_limit_ft": -500},
        {"fleet": [{"aircraft": "A320"}, {"aircraft": "a320"}]},
        {"fleet": [{"share": 0}]},
    ],
)
def test_an_impossible_input_is_named(changes):
    with pytest.raises(aerorisk.InputError) as caught:
        aerorisk.run(STUDY | changes)
    assert list(caught.value.faults) == list(changes)


def test_runways_that_are_not_parallel_get_the_leads_own_parallel_suggested():
    with pytest.raises(aerorisk.InputError, match="try 28L and 28R"):
        aerorisk.run(STUDY | {"second_runway": "01L"})


def test_the_least_epu_is_allowed():
    assert aerorisk.run(STUDY | {"epu_m": 4.4}).sigma_sep_ft == pytest.approx(89.87, abs=0.01)


def test_a_fine_grid_goes_to_the_queue():
    is_quick = registry.get("paired").is_quick
    assert is_quick(aerorisk.study(STUDY))
    assert not is_quick(aerorisk.study(STUDY | {"sweep_points": 200}))
