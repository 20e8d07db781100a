import math

import numpy as np
import pytest

import aerorisk
from support import pairs, quadrature

STUDY = {"analysis": "paired", "runway_separation_ft": 1100, **pairs.PAPERS_BOUNDS}
GROUND_EFFECT_FT = 350 / math.tan(math.radians(3))
VORTEX_AND_SAFE_FT = 224.535
BOUND_FT = 270.341


def stepped_needs(flown, first_threshold_ft=0, bounds_ft=lambda place_ft: 2 * BOUND_FT, least_kt=177):
    """Eq. 17 at each step of the trail, from the lead's fix to the first threshold."""
    kept = (flown.time_s >= 0) & (flown.trail_ft >= first_threshold_ft)
    place_ft = flown.trail_ft[kept]
    by_eq_4_s = (place_ft - flown.lead_ft[kept]) / np.minimum(flown.trail_kt[kept], least_kt) / pairs.FPS
    since_lead_s = flown.time_s[kept] - np.interp(-place_ft, -flown.lead_ft, flown.time_s)
    transport_kt = 10 + 2.5 * (place_ft < GROUND_EFFECT_FT + first_threshold_ft)
    drift_ft = np.maximum(by_eq_4_s, since_lead_s) * transport_kt * pairs.FPS
    return place_ft, VORTEX_AND_SAFE_FT + bounds_ft(place_ft) + drift_ft


@pytest.mark.parametrize(
    ("changes", "flown", "stage"),
    [
        ({}, {"lead_kt": 122, "trail_kt": 128}, "ground effect"),
        ({"trail_final_kt": 140, "passing": True}, {"lead_kt": 122, "trail_kt": 138}, "slowing"),
        ({"stagger_ft": 3050}, {"lead_kt": 122, "trail_kt": 128, "stagger_ft": 3050}, "ground effect"),
        ({"stagger_ft": -6020}, {"lead_kt": 122, "trail_kt": 128, "stagger_ft": -6020}, "ground effect"),
        ({"headwind_kt": 15}, {"lead_kt": 122, "trail_kt": 128, "headwind_kt": 15}, "ground effect"),
        ({"lead_final_kt": 135}, {"lead_kt": 137, "trail_kt": 128}, "ground effect"),
    ],
)
def test_the_whole_approach_needs_what_a_stepped_flight_does(changes, flown, stage):
    result = aerorisk.run(STUDY | changes)
    place_ft, needed_ft = stepped_needs(
        pairs.fly(result.wake_free_ft, **flown),
        first_threshold_ft=max(-flown.get("stagger_ft", 0), 0),
        least_kt=177 - flown.get("headwind_kt", 0),
    )
    point = result.approach.judged
    assert result.min_runway_separation_ft == pytest.approx(needed_ft.max(), abs=0.3)
    assert point.place_ft == pytest.approx(place_ft[needed_ft.argmax()], abs=10)
    assert point.height_ft == pytest.approx(50 + (point.place_ft - place_ft[-1]) * 0.0524078, abs=1)
    assert result.approach.corridor.needed_ft[0] == pytest.approx(needed_ft[0], abs=0.3)
    assert point.stage == stage
    parts_ft = 100 + result.vortex_ft + result.d_encounter_ft + result.deviation_ft
    assert parts_ft == pytest.approx(result.min_runway_separation_ft)
    assert result.margin_ft == pytest.approx(1100 - needed_ft.max(), abs=0.3)


def test_each_error_narrows_towards_its_own_threshold():
    result = aerorisk.run(
        STUDY | {"threshold_fte_95_m": 8, "trail_threshold_fte_95_m": 20, "stagger_ft": 3000}
    )

    def bound_ft(fte_m):
        sigma_ft = fte_m / 0.3048 / 1.96
        return quadrature.integrity_bound(sigma_ft, 5.8586, 4.16113 * sigma_ft, 5e-6 / 60)

    def bounds_ft(place_ft):
        lead_ft = np.interp(place_ft, [0, 5.5 * pairs.NM], [bound_ft(8), BOUND_FT])
        return lead_ft + np.interp(place_ft + 3000, [0, 5.5 * pairs.NM], [bound_ft(20), BOUND_FT])

    place_ft, needed_ft = stepped_needs(pairs.fly(result.wake_free_ft, 122, 128, 3000), bounds_ft=bounds_ft)
    corridor = result.approach.corridor
    assert result.min_runway_separation_ft == pytest.approx(needed_ft.max(), abs=0.3)
    assert corridor.needed_ft[-1] == pytest.approx(needed_ft[-1], abs=0.3)
    assert corridor.place_ft[0] == pytest.approx(place_ft[0], abs=1)


@pytest.mark.parametrize(
    ("changes", "speed_kt"),
    [({}, 130), ({"trail_final_kt": 120}, 120), ({"trail_speed_kt": 125}, 125), ({"headwind_kt": 10}, 120)],
)
def test_ground_effect_is_assessed_at_the_speed_flown_there(changes, speed_kt):
    result = aerorisk.run(STUDY | pairs.AT_THE_FIX | {"below_400_ft": True} | changes)
    expected_ft = VORTEX_AND_SAFE_FT + 2 * BOUND_FT + 4290.04 * 12.5 / speed_kt
    assert result.min_runway_separation_ft == pytest.approx(expected_ft, abs=0.05)


def test_the_fix_is_assessed_at_the_least_ground_speed():
    fix = aerorisk.run(STUDY | {"front_gate_ft": 3500, "headwind_kt": 17}).approach.fix
    assert fix.drift_ft == pytest.approx(4290.04 * 10 / 160, abs=0.01)
    assert fix.place_ft == pytest.approx(5.5 * pairs.NM + 4290.04, abs=0.1)


def test_a_large_trail_that_passes_threatens_a_small_lead():
    passing = {"passing": True, "threshold_limit_ft": -2500, "trail_final_kt": 140}
    result = aerorisk.run(STUDY | passing | {"lead_wingspan_ft": 30, "trail_wingspan_ft": 260})
    drift_ft = 2500 * 12.5 / 118
    assert result.approach.judged.stage == "passing"
    assert result.min_runway_separation_ft == pytest.approx(
        100 + 1.5 * math.pi / 8 * 260 + 2 * BOUND_FT + drift_ft, abs=0.1
    )


def test_the_drawn_spacing_lies_between_its_limits_exactly_when_the_pair_is_feasible():
    result = aerorisk.run(STUDY)
    corridor = result.approach.corridor
    place_ft = np.array(corridor.place_ft)
    front_ft = result.front_gate_ft
    for drawn_ft, start_ft, lead_kt, trail_kt in (
        (corridor.nearest_ft, front_ft, 118, 132),
        (corridor.planned_ft, front_ft + 395.02, 120, 130),
        (corridor.furthest_ft, front_ft + 790.04, 122, 128),
    ):
        flown = pairs.fly(start_ft, lead_kt, trail_kt)
        expected_ft = np.interp(-place_ft, -flown.trail_ft, flown.trail_ft - flown.lead_ft)
        assert drawn_ft == pytest.approx(expected_ft, abs=5)
    assert (corridor.limit_ft[0], corridor.limit_ft[-1]) == (1500, None)
    assert set(corridor.limit_ft[5:-3]) == {750}
    assert min(np.subtract(corridor.least_wake_limit_ft, corridor.furthest_ft)) == pytest.approx(0, abs=0.02)
    # Eq. 4 at the first place, where the trail is at its least speed.
    assert corridor.wake_limit_ft[0] == pytest.approx(
        (1100 - VORTEX_AND_SAFE_FT - 2 * BOUND_FT) * 17.7, abs=0.2
    )
    assert set(aerorisk.run(STUDY | {"runway_separation_ft": 700}).approach.corridor.wake_limit_ft) == {0}
