"""Findings, requirements and the range solver, on a world whose ratio has a closed form.

Head-on at one height and at a closing speed V uniform from 100 to 500 ft/s, the aircraft needs its delay and
5.55 s to climb 100 ft. It first looks up to a second after the range R is crossed.
"""

import functools
import math
from types import SimpleNamespace

import numpy as np
import pytest

import aerorisk
from aerorisk.core.methods.encounters.bench import finding as judging
from aerorisk.core.methods.encounters.bench import run, wording
from aerorisk.core.methods.encounters.bench.result import Ratios
from aerorisk.core.numerics.tally import Rate
from aerorisk.core.study import findings
from aerorisk.core.study.context import Context, Threads
from support.encounters import fields, straight

NM = 6076.115
ONE_THREAD = Context(Threads(1))
CLIMBING = {"logic": "daa", "manoeuvres": "climb", "well_clear": "f3442", "sensor_range_nm": 0.6}


def true_ratio(range_nm, delay_s=5):
    needed_s = delay_s + 100 / 25 + 25 / (2 * 8.0435) + (np.arange(100) + 0.5) / 100
    return np.clip((500 - (range_nm * NM - 500) / needed_s) / 400, 0, 1).mean()


def world(indices):
    speed = 100 + 400 * (indices * 0.6180339887 % 1)
    phase = indices * 0.7548776662 % 1
    return straight(
        indices, own=50, other=50 - speed, aside=speed * phase, above=0, group=(speed > 300).astype(int)
    )


@functools.cache
def benched(count=2000, **changes):
    study = fields(**CLIMBING | changes)
    trial = run.Trial(study, world, count, 1)
    result = run.run(trial, ONE_THREAD, groups=("slow", "fast"))
    if study.solve_range:
        trade = run.solve(trial, lambda ratios: judging.finding_of(ratios, study.required), ONE_THREAD)
        result = result.model_copy(update={"trade": trade})
    return result, judged(study, result)


def judged(study, result):
    return SimpleNamespace(
        finding=findings.worst(check.finding for check in wording.checks(study, result, True)),
        verdict=wording.verdict(study, result),
        detail=wording.advice(study, result),
        estimates=list(wording.estimates(result, 3, True)),
    )


def assert_near(rate, expected, count=2000):
    assert rate.value == pytest.approx(expected, abs=4 * math.sqrt(0.25 / count))


@pytest.mark.parametrize(
    ("required", "finding", "said"),
    [
        (None, "estimate", "has a risk ratio of 0.5"),
        (0.66, "meets", "(limit 0.66)"),
        (0.33, "misses", "solve for the range"),
        (0.55, "undecided", "encounters would settle it"),
    ],
)
def test_the_finding_follows_from_the_interval_and_the_requirement(required, finding, said):
    result, judgement = benched(required_ratio=required)
    assert_near(result.ratio, true_ratio(0.6))
    assert judgement.finding == finding
    assert said in f"{judgement.verdict} {judgement.detail}"


def test_the_ratio_is_broken_down_by_group_and_alerts_are_given_per_hour():
    result, judgement = benched(required_ratio=None)
    slow, fast = result.groups
    assert_near(slow.share_before, 0.5)
    assert_near(slow.ratio, 2 * true_ratio(0.6) - 1)
    assert (fast.label, fast.ratio.value) == ("fast", 1)
    assert fast.share_after.value == pytest.approx(0.5 / result.ratio.value, rel=0.01)
    assert {each.label: each.value for each in judgement.estimates}["Alerts per flight hour"] == 3


def test_the_solved_range_is_the_first_on_the_safe_side_of_the_true_one():
    result, judgement = benched(required_ratio=0.3, solve_range=True)
    trade = result.trade
    assert true_ratio(0.75) > 0.3 > true_ratio(0.8)
    assert (trade.too_short_nm, trade.range_nm) == (0.75, 0.8)
    assert "A sensor range of 0.8 NM is enough, and 0.75 NM is not." in judgement.detail
    for point in trade.by_range:
        assert_near(point.ratio, true_ratio(point.at))
    for point in trade.by_delay:
        assert_near(point.ratio, true_ratio(0.6, point.at))
    assert true_ratio(0.6, 2) < 0.3 < true_ratio(0.6, 5)
    assert trade.longest_delay_s == 2


def test_no_range_is_offered_when_too_few_pilots_respond_or_too_few_encounters_are_flown():
    result, judgement = benched(400, required_ratio=0.1, solve_range=True, pilot_compliance=0.7)
    assert result.trade.range_nm is None and "Even 10 NM of range misses it" in judgement.detail
    result, judgement = benched(400, required_ratio=0.01, solve_range=True, solve_encounters=100)
    assert result.trade.range_nm is None and "on 100 encounters at each: try more" in judgement.detail


def rate(value):
    return Rate(value=value, low=value - 0.01, high=value + 0.01, events=1000)


@pytest.mark.parametrize(
    ("ratio", "well_clear_ratio", "starts_inside", "finding"),
    [
        (0.28, 0.48, 0.02, "meets"),
        (0.32, 0.2, 0.02, "misses"),
        (0.1, 0.6, 0.02, "misses"),
        (0.1, 0.6, 0.2, "undecided"),
        (0.3, 0.2, 0.02, "undecided"),
    ],
)
def test_f3442_needs_both_ratios_and_a_loss_at_the_start_shows_no_miss(
    ratio, well_clear_ratio, starts_inside, finding
):
    found = Ratios(
        ratio=rate(ratio), well_clear_ratio=rate(well_clear_ratio), starts_inside=rate(starts_inside)
    )
    assert (
        judging.finding_of(found, fields(**CLIMBING, requirement="f3442-non-cooperative").required) == finding
    )


@pytest.mark.parametrize(
    ("changes", "ratios"),
    [
        ({"requirement": "sora-arc-b"}, (0.66, None)),
        ({"requirement": "sora-arc-c", "required_ratio": 0.5}, (0.33, None)),
        (
            {"requirement": "sora-arc-d", "required_ratio": 0.05, "required_well_clear_ratio": 0.6},
            (0.05, 0.6),
        ),
        ({"requirement": "f3442-cooperative"}, (0.18, 0.4)),
    ],
)
def test_the_stricter_requirement_holds_and_a_preset_names_its_secondary_source(changes, ratios):
    study = fields(**CLIMBING | changes)
    assert study.required[1:3] == ratios
    assert "†" in study.required.name
    assert "secondary" in {each.subject: each.detail for each in wording.provenance(study)}["Requirement"]


def test_the_solved_range_meets_the_requirement_when_it_is_typed_and_a_built_in_logic_is_never_green():
    study = aerorisk.study(
        CLIMBING | {"analysis": "encounters", "model": "head-on", "encounters": 3000, "equipage": ["TU"]},
        carried_by="any",
        required_ratio=0.3,
        solve_range=True,
        given={"hmd": 1, "vmd": [1, 2]},
    )
    result = aerorisk.run(study, workers=1)
    assert aerorisk.summarise(study, result).finding == "misses"
    advised = aerorisk.study(study, sensor_range_nm=result.bench["TU"].trade.range_nm, solve_range=False)
    summary = aerorisk.summarise(advised, aerorisk.run(advised, workers=1))
    assert (summary.finding, summary.tone) == ("meets", "caution")
    assert "Logic" in summary.notional


def test_a_ratio_without_any_nmac_is_undecided():
    study = fields(**CLIMBING, required_ratio=0.5)
    result = run.run(run.Trial(study, functools.partial(straight, aside=900j), 100, 1), ONE_THREAD)
    judgement = judged(study, result)
    assert judgement.finding == "undecided" and "cannot be judged" in judgement.verdict


def test_an_intervals_limits_are_rounded_outwards():
    found = Rate(value=0.2996, low=0.2809, high=0.30001, events=50)
    assert wording.ratio_words(found) == "0.300 (95%: 0.280 to 0.301)"


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"requirement": "f3442-cooperative"}, "its own well clear"),
        ({"pilot_delay_s": 0, "pilot_delay_sd_s": 2}, "cannot have a spread"),
        ({"required_ratio": 0.3, "equipage": ["UU"]}, "at least one aircraft"),
    ],
)
def test_a_contradictory_study_is_refused(changes, said):
    with pytest.raises(aerorisk.InputError, match=said):
        aerorisk.study({"analysis": "encounters"} | changes)
