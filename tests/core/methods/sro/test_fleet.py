"""Leader and follower pairs under a separation matrix."""

import math
from statistics import NormalDist

import numpy as np
import pytest

import aerorisk
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.separation import fleet
from aerorisk.core.methods.sro.study import SroStudy

PAIRS = {"analysis": "sro", "separation_model": "pairs"}
WAKES = ("super", "heavy", "medium", "light")
FOUR = {
    "fleet": [{"name": wake, "wake": wake, "speed_kt": 120} for wake in WAKES],
    "exits": [{"aircraft": wake} for wake in WAKES],
}


def matrix(**changes):
    study = SroStudy(**PAIRS | changes)
    return {(each.leader, each.follower): each for each in fleet.spacings_of(study, study.radar_minimum_nm)}


@pytest.mark.parametrize(
    ("standard", "book", "rows"),
    [
        ("icao", "Doc 4444", [[3, 5, 7, 8], [3, 4, 5, 6], [3, 3, 3, 5], [3, 3, 3, 3]]),
        ("faa", "consolidated", [[3, 5, 7, 8], [3, 3, 3.5, 5], [3, 3, 3, 3], [3, 3, 3, 3]]),
        ("recat-eu", "RECAT-EU", [[3, 4, 5, 8], [3, 3, 3, 6], [3, 3, 3, 4], [3, 3, 3, 3]]),
        ("none", "", [[3] * 4] * 4),
    ],
)
def test_a_weight_class_has_the_least_distance_of_its_categories_with_its_source(standard, book, rows):
    cells = matrix(**FOUR, separation_standard=standard)
    assert [[cells[leader, follower].distance_nm for follower in WAKES] for leader in WAKES] == rows
    for cell in cells.values():
        assert cell.time_s == pytest.approx(30 * cell.distance_nm)
        assert book in cell.source or cell.distance_nm == 3
    assert "Surveillance" in cells["light", "super"].source


def test_a_slower_follower_falls_back_and_a_headwind_stretches_the_time():
    cells = matrix(headwind_kt=20, common_path_nm=5)
    assert cells["Medium", "Heavy"].time_s == pytest.approx(3600 * 3 / 130)
    assert cells["Heavy", "Medium"].time_s == pytest.approx(3600 * ((5 + 5) / 120 - 5 / 130))


@pytest.mark.parametrize(
    ("standard", "leader", "follower", "distance_nm"),
    [
        ("faa", "faa-b", "faa-f", 5),
        ("faa", "faa-d", "faa-h", 6),
        ("faa", "faa-f", "faa-i", 4),
        ("faa", "faa-g", "faa-i", 2.5),
        ("faa", "faa-b", "heavy", 3),
        ("recat-eu", "recat-eu-b", "recat-eu-e", 5),
        ("recat-eu", "recat-eu-c", "recat-eu-b", 2.5),
        # F is an upper large in the FAA's scheme, and a light in RECAT-EU.
        ("recat-eu", "recat-eu-b", "faa-f", 4),
        ("icao", "faa-c", "recat-eu-f", 6),
    ],
)
def test_a_category_has_its_own_distance(standard, leader, follower, distance_nm):
    cells = matrix(
        separation_standard=standard,
        radar_minimum_nm=2.5,
        fleet=[{"name": "A", "wake": leader}, {"name": "B", "wake": follower}],
        exits=[{"aircraft": "A"}, {"aircraft": "B"}],
    )
    assert cells["A", "B"].distance_nm == distance_nm


def one_class(rot_s, **changes):
    exits = [{"aircraft": "M", "mean_s": rot_s}]
    return (
        PAIRS
        | {"fleet": [{"name": "M"}], "exits": exits, "buffer_s": 45, "mean_interarrival_s": 180}
        | changes
    )


@pytest.mark.parametrize(
    ("study", "finding"),
    [
        (one_class(50, radar_minimum_nm=2.5, separation_standard="faa"), "meets"),
        (one_class(50.1, radar_minimum_nm=2.5, separation_standard="faa"), "misses"),
        (one_class(50.1, radar_minimum_nm=3), "meets"),
        (one_class(45, radar_minimum_nm=2.5, what_if_rot_mean_s=52), "misses"),
        (one_class(52, separation_minima=[{"leader": "M", "follower": "M", "distance_nm": 2.5}]), "misses"),
        (one_class(40, radar_minimum_nm=2), "misses"),
        (one_class(25, what_if_separation_mean_s=75), "misses"),
    ],
)
def test_spacing_that_the_rules_do_not_allow_misses_however_small_the_risk(study, finding):
    summary = aerorisk.summarise(study, aerorisk.run(study))
    assert (summary.checks[0].finding, summary.finding) == ("meets", finding)


def test_a_reduced_minimum_is_offered_only_with_an_occupancy_time_that_allows_it():
    """The rapid exit brings the mean from 54 s to 47.6 s."""
    assert [option.is_allowed for option in aerorisk.run(one_class(54)).options] == [True, True, False, True]


def test_my_own_minimum_replaces_the_presets():
    own = [{"leader": "heavy", "follower": "HEAVY", "distance_nm": 2.5, "source": "Local order 7"}]
    cells = matrix(separation_minima=own)
    assert (cells["Heavy", "Heavy"].time_s, cells["Heavy", "Heavy"].source) == (60, "Local order 7")
    assert cells["Heavy", "Medium"].distance_nm == 5


def test_the_risk_of_each_pair_and_exit_has_its_closed_form_on_a_saturated_runway():
    study = PAIRS | {
        "mean_interarrival_s": 30,
        "separation_distribution": "normal",
        "separation_standard": "none",
        "buffer_s": 5,
        "fleet": [
            {"name": "A", "share": 3, "speed_kt": 120},
            {"name": "B", "share": 1, "speed_kt": 150},
            {"name": "C", "share": 0},
        ],
        "exits": [
            {"aircraft": "A", "exit": "near", "share": 4, "mean_s": 45, "sd_s": 5},
            {"aircraft": "A", "exit": "far", "share": 1, "mean_s": 65, "sd_s": 5},
            {"aircraft": "B", "exit": "near", "mean_s": 55, "sd_s": 5},
        ],
    }

    def risk(separation_s, rot_s):
        return NormalDist().cdf((rot_s - separation_s) / math.hypot(11, 5))

    expected = {
        ("A", "A"): (9 / 16, 0.8 * risk(95, 45) + 0.2 * risk(95, 65)),
        ("A", "B"): (3 / 16, 0.8 * risk(77, 45) + 0.2 * risk(77, 65)),
        ("B", "A"): (3 / 16, risk(131, 55)),
        ("B", "B"): (1 / 16, risk(77, 55)),
    }
    total = sum(share * chance for share, chance in expected.values())
    result = aerorisk.run(study)
    assert result.p_sro == pytest.approx(total, rel=1e-6)
    for row in result.risk_by_pair:
        share, chance = expected[row.leader, row.follower]
        assert (row.share, row.p_sro, row.share_of_risk) == pytest.approx(
            (share, chance, share * chance / total), rel=1e-5
        )
    worst = result.risk_by_pair[0]
    assert (worst.leader, worst.follower, worst.separation_mean_s, worst.rot_mean_s) == (
        "A",
        "B",
        pytest.approx(77),
        pytest.approx(49),
    )
    assert (result.risk_by_exit[0].exit, result.risk_by_exit[0].share) == ("far", pytest.approx(0.15))
    assert result.capacity_per_h == pytest.approx(3600 * 16 / (9 * 95 + 3 * 77 + 3 * 131 + 77))


def test_the_idle_shares_and_the_delay_are_those_of_a_queue_run_one_landing_at_a_time():
    study = aerorisk.study(
        PAIRS
        | {
            "mean_interarrival_s": 200,
            "fleet": [
                {"name": "Heavy", "speed_kt": 150, "wake": "heavy"},
                {"name": "Medium", "share": 0},
                {"name": "Light", "speed_kt": 100, "wake": "light"},
            ],
        }
    )
    stream = model.stream_of_pairs(fleet.pairs_of(study), "gamma", 200, is_sequenced=True)
    means_s = np.array([[96, 288], [72, 108]]) + 12
    rng, count = np.random.default_rng(3), 200_000
    classes = rng.integers(0, 2, count + 1)
    mean_s = means_s[classes[:-1], classes[1:]]
    separations_s = rng.gamma((mean_s / 11) ** 2, 11**2 / mean_s).tolist()
    landed_s, is_idle, waited_s = 0.0, [], 0.0
    for joined_s, separation_s in zip(
        rng.exponential(200, count).cumsum().tolist(), separations_s, strict=True
    ):
        is_idle.append(joined_s > landed_s)
        waited_s += max(landed_s - joined_s, 0)
        landed_s = max(landed_s, joined_s) + separation_s
    for leader in (0, 1):
        seen = np.mean(np.array(is_idle)[classes[:-1] == leader])
        # Four standard errors, allowing for busy periods. The classes differ from 1 − ρ by over 0.05.
        assert stream.intervals().idle_share[stream.leader == leader] == pytest.approx(seen, abs=0.01)
        assert abs(seen - (1 - means_s.mean() / 200)) > 0.04
    # The standard error is 1.5%. With independent separations the delay would be a fifth longer.
    assert stream.mean_delay_s() == pytest.approx(waited_s / count, rel=0.05)
    assert (np.mean(means_s**2) + 11**2) / (2 * (200 - means_s.mean())) > 1.1 * waited_s / count


@pytest.mark.parametrize("changes", [{}, {"correlation": -0.4, "rot_distribution": "lognormal"}])
def test_the_simulation_of_a_fleet_reaches_the_analytic_risk(changes):
    result = aerorisk.run(
        PAIRS
        | changes
        | {"analysis": "sro-simulation", "trials": 1_000_000, "buffer_s": 0, "mean_interarrival_s": 170}
    )
    assert result.p_sro == pytest.approx(result.p_sro_analytic, abs=4 * math.sqrt(result.p_sro / 1e6))
    assert result.delay_agrees


@pytest.mark.parametrize(
    ("changes", "field", "cause"),
    [
        ({"fleet": [{"name": "Heavy", "share": 0}]}, "fleet", "needs a share"),
        ({"fleet": [{"name": "Heavy"}, {"name": "heavy"}]}, "fleet", "twice"),
        ({"fleet": [{"name": "A380"}]}, "exits", "A380"),
        ({"fleet": [{"name": "Heavy"}]}, "exits", "row 3"),
        ({"separation_minima": [{"leader": "Heavy", "follower": "Tiny"}]}, "separation_minima", "row 1"),
        ({"separation_sd_s": 90}, "separation_sd_s", "behind Medium"),
        ({"what_if_separation_mean_s": 20}, "what_if_separation_mean_s", "SD"),
        ({"changed_class": "Tiny"}, "changed_class", "Heavy, Medium, Light"),
    ],
)
def test_a_fleet_that_cannot_be_is_refused_beside_its_field(changes, field, cause):
    with pytest.raises(aerorisk.InputError, match=cause) as caught:
        aerorisk.run(PAIRS | changes)
    assert list(caught.value.faults) == [field]


def test_the_example_fleet_is_labelled_notional():
    study = PAIRS | {"target": 0.01}
    summary = aerorisk.summarise(study, aerorisk.run(study))
    assert (summary.finding, summary.tone) == ("meets", "caution")
    assert "Fleet mix" in summary.notional
