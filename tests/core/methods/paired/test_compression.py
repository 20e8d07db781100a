import pytest

import aerorisk
from support import pairs

STUDY = {"analysis": "paired", "runway_separation_ft": 750, "front_gate": "computed", "trail_final_kt": 140}
STUDY |= pairs.PAPERS_BOUNDS


def gate(**changes):
    return aerorisk.run(STUDY | changes).front_gate_ft


@pytest.mark.parametrize(
    ("changes", "flown", "limit_ft"),
    [
        ({}, {"lead_kt": 118, "trail_kt": 142}, 750),
        ({"passing": True, "lead_bias_share": 1}, {"lead_kt": 116, "trail_kt": 140}, -1000),
        ({"stagger_ft": 3050, "response_delay_s": 8}, {"stagger_ft": 3050, "delay_s": 8}, 750),
        ({"final_fix_nm": 7, "glide_path_deg": 3.5}, {"fix_nm": 7, "glide_deg": 3.5}, 750),
        ({"headwind_kt": 20, "threshold_limit_ft": 1200}, {"headwind_kt": 20}, 1200),
        # These trails reach their own fix before they see the lead slow.
        ({"stagger_ft": -6020}, {"stagger_ft": -6020}, 750),
        ({"trail_final_kt": 120, "speed_bias_kt": 0}, {"lead_kt": 120, "trail_kt": 120}, 750),
        # A slower trail is nearest before the threshold.
        (
            {"lead_final_kt": 150, "trail_final_kt": 125, "threshold_limit_ft": 2000},
            {"lead_kt": 148, "trail_kt": 127},
            2000,
        ),
    ],
)
def test_a_trail_that_starts_at_the_gate_just_keeps_the_limit(changes, flown, limit_ft):
    stepped = pairs.fly(gate(**changes), **{"lead_kt": 118, "trail_kt": 142, **flown})
    assert pairs.least_spacing_ft(stepped) == pytest.approx(limit_ft, abs=2)


def test_without_true_airspeed_or_delay_the_gate_has_a_closed_form():
    slowing_ft = 5.5 * pairs.NM - 500 / 0.0524078
    rate = (170**2 - 120**2) * pairs.FPS**2 / (2 * slowing_ft)
    trail_stable_s = 30 * pairs.FPS / rate
    lead_stable_s = 50 * pairs.FPS / rate
    final_s = 500 / 0.0524078 / (120 * pairs.FPS)
    closed_ft = 20 * pairs.FPS * ((lead_stable_s - trail_stable_s) / 2 + final_s)
    plain = {"true_airspeed": False, "response_delay_s": 0, "speed_bias_kt": 0}
    assert gate(assigned_speed_kt=170, stable_height_ft=550, **plain) == pytest.approx(
        750 + closed_ft, abs=0.1
    )


def test_the_window_starts_no_nearer_than_the_limit_before_the_fix():
    result = aerorisk.run(STUDY | {"trail_final_kt": 120, "speed_bias_kt": 0})
    assert result.front_gate_ft < 1200
    assert result.wake_free_ft == pytest.approx(1500 + 790.04, abs=0.1)
    passing = aerorisk.run(STUDY | {"trail_final_kt": 120, "speed_bias_kt": 0, "passing": True})
    assert passing.front_gate_ft < 0
    assert passing.wake_free_ft == pytest.approx(790.04, abs=0.1)


def test_a_typed_or_printed_gate_is_reported_as_given():
    assert gate(front_gate="typed", front_gate_ft=4100) == 4100
    assert gate(front_gate="no-passing-15") == 4400
