import re

import numpy as np
import pytest

from aerorisk.core.methods.encounters.air_risk import finding as decisions
from support.air_traffic import PLACE, WALL_NM2, crossings, model_text, run, saved_model, steady
from support.flights import saved

# Hovering among 0.002 aircraft per NM³ at 100 kt: 1.083 × 10⁻³ an hour.
RATE = 0.002 * 100 * WALL_NM2


@pytest.fixture
def study(tmp_path):
    model = saved_model(tmp_path, steady())
    return {
        "model": model,
        "own_speed_kt": 0,
        "own_height_ft": 300,
        "density_per_nm3": 0.002,
        "encounters": 20_000,
    }


@pytest.mark.parametrize(
    ("target", "finding", "tone", "said"),
    [
        (None, "estimate", "neutral", "per flight hour."),
        (1.3 * RATE, "meets", "good", ": within the target"),
        (RATE / 1.3, "misses", "bad", ": over the target"),
        (RATE, "undecided", "caution", ": not shown to be within the target"),
    ],
)
def test_the_finding_follows_the_interval(study, target, finding, tone, said):
    result, summary = run(**study, target_per_h=target)
    assert (summary.finding, summary.tone) == (finding, tone)
    assert summary.verdict.startswith("Hovering at 300 ft, expect 1.1 × 10⁻³ near mid-air collisions")
    assert said in summary.verdict
    assert target or re.search(r"one in 9[0-9]0 hours, among 2\.0 × 10⁻³ aircraft", summary.detail)
    assert (summary.risk.low, summary.risk.high) == (result.unmitigated.low, result.unmitigated.high)
    assert summary.subject and summary.rests_on and summary.not_assessed


def test_what_would_meet_the_target_is_rounded_to_the_safe_side_and_does(study):
    result, summary = run(**study, target_per_h=1e-4)
    ratio = decisions.ratio_needed(result, 1e-4)
    density = decisions.density_allowed(result, 1e-4)
    assert 0.98e-4 < ratio * result.unmitigated.high <= 1e-4
    assert f"a risk ratio of {ratio:g} or less" in summary.detail
    assert run(**study | {"density_per_nm3": density}, target_per_h=1e-4)[1].finding == "meets"
    assert run(**study | {"density_per_nm3": 1.07 * density}, target_per_h=1e-4)[1].finding != "meets"


def test_the_number_of_encounters_that_is_said_to_settle_it_does(study):
    close = study | {"target_per_h": 1.12 * RATE, "encounters": 2000}
    _, summary = run(**close)
    assert summary.finding == "undecided"
    count = int(re.search(r"About ([\d,]+) encounters", summary.detail)[1].replace(",", ""))
    assert count < 500_000
    assert run(**close | {"encounters": count})[1].finding == "meets"


def test_a_thin_record_of_tracks_asks_for_more_hours(study, tmp_path):
    tracks = saved(crossings(np.random.default_rng(1), 0.01, 2), tmp_path / "tracks.parquet")
    counted = study | PLACE | {"tracks": tracks, "density_per_nm3": None, "own_height_ft": 1000}
    result, _ = run(**counted)
    _, summary = run(**counted, target_per_h=(result.unmitigated.value + result.unmitigated.high) / 2)
    assert summary.finding == "undecided"
    # Halving the margin takes four times the 48 hours.
    assert re.search(r"About (1[89]0|200) hours of tracks", summary.detail)
    assert "near 0.00° N, 30.00° W" in summary.verdict


def test_a_density_that_nobody_gave_is_notional(study):
    _, summary = run(**study | {"density_per_nm3": None}, target_per_h=1)
    assert (summary.finding, summary.tone, summary.notional) == ("meets", "caution", ("Density",))


def test_a_layer_that_the_model_never_saw_is_a_stand_in(study, tmp_path):
    (tmp_path / "low.txt").write_text(model_text(steady(L=((0, 1000, 5000), [1, 0]))))
    study |= {"model": str(tmp_path / "low.txt"), "target_per_h": 1}
    assert run(**study)[1].tone == "good"
    for fields in ({"own_height_ft": 2000}, {"own_height_ft": None, "given": {"L": 2}}):
        _, summary = run(**study | fields)
        assert summary.tone == "caution"
        assert "under 1,000 observations" in summary.warnings[0]
