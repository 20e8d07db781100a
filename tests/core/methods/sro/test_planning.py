"""Capacity at the target, the changes, the hours, and limits rounded to the safe side."""

import math
import re
from statistics import NormalDist

import numpy as np
import pytest

import aerorisk
from aerorisk.components.views.sro import capacity as page
from aerorisk.core.methods.sro.run import is_quick
from support import quadrature

STUDY = {"analysis": "sro"}
NORMAL = STUDY | {"separation_distribution": "normal"}
MARGIN_SD_S = math.hypot(11, 8)
ROOM_S = -NormalDist().inv_cdf(1e-3) * MARGIN_SD_S


def saturated_risk(separation_s, rot_s):
    return NormalDist().cdf((rot_s - separation_s) / MARGIN_SD_S)


def tiles(study):
    summary = aerorisk.summarise(study, aerorisk.run(study))
    return summary, {tile.label: tile.reading for tile in summary.estimates}


@pytest.mark.parametrize("separation_s", [50, 80, 200])
def test_the_capacity_at_the_target_is_that_of_a_saturated_runway(separation_s):
    result = aerorisk.run(NORMAL | {"separation_mean_s": separation_s})
    assert result.separation_at_target_s == pytest.approx(48 + ROOM_S, abs=1e-3)
    assert result.capacity_at_target_per_h == math.floor(36_000 / (48 + ROOM_S)) / 10


def test_a_target_that_no_separation_meets_has_no_capacity():
    study = STUDY | {"rot_mean_s": 300, "rot_sd_s": 100, "target": 1e-9}
    assert aerorisk.run(study).capacity_at_target_per_h is None
    assert tiles(study)[1]["Capacity at the target"] == "none"


FLEET = {"separation_model": "pairs"}


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({}, "separation_mean_s"),
        ({"rot_mean_s": 90}, "separation_mean_s"),
        ({"rot_distribution": "mixture", "separation_distribution": "erlang"}, "separation_mean_s"),
        (FLEET, "buffer_s"),
        (FLEET | {"separation_standard": "recat-eu", "demand_per_h": [20, 50]}, "buffer_s"),
        (FLEET | {"what_if_separation_mean_s": 95}, "what_if_separation_mean_s"),
        ({"landings": "notional-go-arounds"}, "what_if_separation_mean_s"),
    ],
)
def test_typing_the_advised_spacing_meets_the_target_at_any_demand_and_lands_the_capacity(changes, field):
    summary, shown = tiles(STUDY | changes)
    assert summary.finding == "misses"
    advised_s = float(re.search(r"of ([\d.]+) s", summary.detail)[1])
    for demand in ({}, {"what_if_mean_interarrival_s": 30}):
        followed = STUDY | changes | demand | {field: advised_s}
        result = aerorisk.run(followed)
        assert aerorisk.summarise(followed, result).finding == "meets"
    assert result.capacity_per_h == pytest.approx(float(shown["Capacity at the target"].split()[0]), abs=0.1)
    assert tiles(followed | {field: advised_s - 0.5})[0].finding != "meets"
    by_rate = {"what_if_separation_mean_s": 3600 / result.capacity_at_target_per_h}
    assert tiles(followed | by_rate)[0].finding == "meets"


@pytest.mark.parametrize("name", ["rot_mean_s", "rot_sd_s", "mean_interarrival_s"])
def test_typing_the_advice_for_another_input_meets_the_target(name):
    advised_s = float(re.search(r"([\d.]+) s\b", tiles(STUDY | {"solve_for": name})[0].detail)[1])
    assert tiles(STUDY | {name: advised_s})[0].finding == "meets"


def test_typing_the_advice_for_a_minimum_that_is_not_allowed_meets_the_target():
    study = STUDY | FLEET | {"radar_minimum_nm": 2.5}
    minimum_nm, buffer_s = map(float, re.findall(r"([\d.]+) (?:NM|s)\b", tiles(study)[0].detail))
    assert tiles(study | {"radar_minimum_nm": minimum_nm, "buffer_s": buffer_s})[0].finding == "meets"


@pytest.mark.parametrize("changes", [{}, FLEET, {"landings": "notional-go-arounds"}])
def test_the_contours_have_the_capacity_on_the_targets_line(changes):
    study = aerorisk.study(STUDY | changes)
    result = aerorisk.run(study)
    _, line, _, point, *_ = page.blocks(study, result)[0].figure.data
    assert point.x[0] == pytest.approx(result.capacity_at_target_per_h, abs=0.1)
    row = np.abs(np.subtract(line.y, point.y[0])).argmin()
    assert np.interp(line.contours.start, line.z[row], line.x) == pytest.approx(point.x[0], abs=0.01)


def test_a_figure_near_the_target_shows_its_side():
    assert "4.42 × 10⁻³, above the target of 4.4 × 10⁻³" in tiles(STUDY | {"target": 4.4e-3})[0].verdict


def test_the_solutions_for_a_mixture_land_on_the_target():
    study = STUDY | {"rot_distribution": "mixture"}
    solutions = aerorisk.run(study).solutions
    assert [solutions[name].meets for name in ("separation_mean_s", "rot_mean_s")] == ["at least", "at most"]
    for name, solution in solutions.items():
        risk = aerorisk.run(study | {f"what_if_{name}": solution.value}).p_sro
        assert risk == pytest.approx(solution.outcome, rel=1e-4)
        assert risk == pytest.approx(1e-3, rel=1e-3) or (solution.meets == "never" and risk > 1e-3)
    assert aerorisk.run(study | {"target": 0.1}).solutions["mean_interarrival_s"].meets == "always"


def test_each_change_has_its_closed_form():
    classes = [{"name": "Quick", "share": 9, "mean_s": 45}, {"name": "Slow", "share": 1, "mean_s": 60}]
    study = NORMAL | {"mean_interarrival_s": 30, "rot_distribution": "mixture", "rot_classes": classes}
    study |= {"rapid_exit_saving_s": 6, "rapid_exit_percent": 75, "separation_cut_s": 5}

    def risk(separation_s, saving_s=0, slow=0.1):
        return sum(
            share * use * saturated_risk(separation_s, rot_s - saved_s)
            for share, rot_s in ((1 - slow, 45), (slow, 60))
            for use, saved_s in ((0.75, saving_s), (0.25, 0))
        )

    options = aerorisk.run(study).options
    expected = [risk(80), risk(80, 6), risk(75), risk(75, 6), risk(80, slow=0.2)]
    assert [option.p_sro for option in options] == pytest.approx(expected, rel=1e-6)
    assert [option.capacity_per_h for option in options] == pytest.approx([45, 45, 48, 48, 45])
    assert options[2].go_arounds_per_h == pytest.approx(48 * risk(75))
    assert (
        risk(3600 / options[1].capacity_at_target_per_h, 6)
        <= 1e-3
        < risk(3600 / (options[1].capacity_at_target_per_h + 0.11), 6)
    )
    assert aerorisk.run(study | {"changed_class": "quick"}).options[-1].p_sro == pytest.approx(
        risk(80, slow=0.05)
    )


def test_a_changed_fleet_and_a_reduced_minimum_equal_the_studies_typed_that_way():
    study = STUDY | {"separation_model": "pairs"}
    options = aerorisk.run(study | {"changed_class": "Light", "changed_class_percent": 24}).options
    rows = [row.model_dump() for row in aerorisk.study(study).fleet]
    mix = [row | {"share": share} for row, share in zip(rows, (12, 64, 24), strict=True)]
    for option, changes in ((options[2], {"radar_minimum_nm": 2.5}), (options[4], {"fleet": mix})):
        typed = aerorisk.run(study | changes)
        assert (option.p_sro, option.capacity_per_h) == pytest.approx((typed.p_sro, typed.capacity_per_h))
        assert option.capacity_at_target_per_h == typed.capacity_at_target_per_h


def test_a_fleet_gets_one_buffer_for_all_pairs_and_keeps_its_minima():
    study = NORMAL | {
        "separation_model": "pairs",
        "fleet": [{"name": "A", "speed_kt": 150}, {"name": "B", "speed_kt": 150}],
        "exits": [{"aircraft": "A", "mean_s": 60}, {"aircraft": "B"}],
        "separation_minima": [{"leader": "B", "follower": name, "distance_nm": 10} for name in "AB"],
    }
    # The minima take 72 s behind A, which carries all the risk, and 240 s behind B.
    buffer_s = 60 - NormalDist().inv_cdf(2e-3) * MARGIN_SD_S - 72
    result = aerorisk.run(study)
    assert result.separation_at_target_s == pytest.approx((72 + 240) / 2 + buffer_s, abs=1e-3)
    assert result.buffer_at_target_s == math.ceil(10 * buffer_s) / 10
    loose = aerorisk.run(study | {"target": 0.4})
    assert (loose.separation_at_target_s, loose.buffer_at_target_s) == pytest.approx(((72 + 240) / 2, 0))


def test_each_hour_is_a_steady_queue_and_excess_demand_waits():
    study = STUDY | {"demand_per_h": [0, 20, 55, 25]}
    result = aerorisk.run(study)
    assert [(hour.landings, hour.backlog) for hour in result.hours] == [(0, 0), (20, 0), (45, 10), (35, 0)]
    expected = [0, *(quadrature.p_sro(3600 / rate, 80, 11, 48, 8) for rate in (20, 44.9999, 35))]
    assert [hour.p_sro for hour in result.hours] == pytest.approx(expected, rel=1e-4)
    assert result.hours[3].go_arounds == pytest.approx(35 * expected[3], rel=1e-4)
    assert (result.p_sro, result.go_arounds_per_h) == pytest.approx((expected[2], 45 * expected[2]), rel=1e-4)
    assert result.arrivals_per_h == pytest.approx(55)
    assert "busiest hour (from 02:00)" in aerorisk.summarise(study, result).verdict


def test_the_highest_rate_is_the_capacity_when_every_rate_meets_the_target():
    assert aerorisk.run(STUDY | {"target": 0.1}).highest_arrivals_per_h == 45


def test_only_small_studies_follow_the_typing():
    names = "ABCDEFGHI"
    large = {"fleet": [{"name": name} for name in names], "exits": [{"aircraft": name} for name in names]}
    quick = [{}, {"separation_model": "pairs"}, {"rot_distribution": "mixture"}]
    slow = [
        {"sweep_points": 200},
        {"separation_model": "pairs", **large},
        {"landings": "notional-landings", "longest_interval_s": 777},
    ]
    assert all(is_quick(aerorisk.study(STUDY | changes)) for changes in quick)
    assert not any(is_quick(aerorisk.study(STUDY | changes)) for changes in slow)


@pytest.mark.parametrize(
    "too_close",
    [
        {"radar_minimum_nm": 2.5},
        {"separation_minima": [{"leader": "Medium", "follower": "Medium", "distance_nm": 2}]},
    ],
)
def test_the_buffer_advised_with_3_nm_is_the_one_that_3_nm_needs(too_close):
    fleet = STUDY | {"separation_model": "pairs"}
    buffer_s = aerorisk.run(fleet).buffer_at_target_s
    assert f"3 NM apart, with a buffer of {buffer_s:g} s" in tiles(fleet | too_close)[0].detail
    assert tiles(fleet | {"buffer_s": buffer_s})[0].finding == "meets"


def test_no_capacity_is_promised_at_a_spacing_that_radar_minima_forbid():
    summary, _ = tiles(STUDY | {"rot_mean_s": 25, "rot_sd_s": 3, "separation_sd_s": 4})
    assert summary.finding == "meets" and summary.detail.startswith("The separation minima set the capacity")


def test_an_own_minimum_below_the_wake_minimum_is_a_condition():
    own = [{"leader": "Heavy", "follower": "light", "distance_nm": 3}]
    summary, _ = tiles(STUDY | {"separation_model": "pairs", "separation_minima": own, "buffer_s": 40})
    assert summary.conditions[-1].endswith("approved: Light 3 NM behind Heavy.")
