"""Tolerances are four standard errors, and each test also bounds its standard error."""

import math

import numpy as np
import pytest
from scipy import integrate
from scipy.stats import norm, sem

import aerorisk
from aerorisk.core import registry
from aerorisk.core.methods.paired.separation import pairing
from aerorisk.core.methods.paired.separation.approach import Assessment
from aerorisk.core.methods.paired.simulation import aiming, course, events, flight
from aerorisk.core.numerics.batches import Totals
from support import pairs

STUDY = {"analysis": "paired-simulation", "runway_separation_ft": 1200, "trials": 10_000}
STUDY |= pairs.PAPERS_BOUNDS
SIGMA_FT = 61.934
SIGMA_NE_FT = 5.8586
ALERT_FT = 257.72
INTEGRITY_FT = 270.34


def flown(**changes):
    return aerorisk.run(STUDY | changes, workers=1)


def assert_near(rate, expected, relative_error=0.15):
    assert abs(rate.estimate.value - expected) < 4 * rate.standard_error < 4 * relative_error * expected


def course_of(changes, separation_ft, stagger_ft):
    study = aerorisk.study(STUDY | changes)
    return course.course_of(
        study, Assessment(pairing.pair_of(study, pairing.Setting(stagger_ft))), separation_ft
    )


def test_an_event_with_few_trials_has_only_an_upper_limit():
    weights = np.array([[0], [0.5], [0], [0], [2]]) / 100
    counted = events.Events(1)
    counted.update(Totals(events.sums(weights), 5, 1))
    assert counted.standard_error(0) == pytest.approx(sem(weights[:, 0]))
    assert (counted.estimate(0, bound=0.3).low, counted.estimate(0, bound=0.3).high) == (0, 0.3)
    assert counted.estimate(0, bound=0).high > 0.02 and counted.histories == [[]]


@pytest.fixture(scope="module")
def correlated():
    return flown(ne_correlation_s=36_000, trials=20_000)


@pytest.mark.parametrize(
    ("changes", "alert", "loss"),
    [
        ({}, 1.9e-4, 5e-7),
        (
            {
                "two_sided": True,
                "trail_fte_95_m": 9,
                "trail_ne_95_m": 7,
                "threshold_fte_95_m": 8,
                "samples": 9,
            }
            | {"sample_duration_s": 30, "alert_rate": 1e-3, "integrity_per_h": 1e-4, "stagger_ft": 3000},
            9.95e-4,
            3.75e-6,
        ),
    ],
)
def test_with_independent_errors_it_agrees_with_the_equations(changes, alert, loss):
    result = flown(errors_in_time="independent", trials=20_000, **changes)
    for rate, expected in zip(result.rates, [alert] * 3 + [loss] * 3, strict=False):
        assert rate.equations == pytest.approx(expected, rel=1e-3)
        assert rate.agrees
        assert_near(rate, expected)
    assert result.alerts_per_procedure == pytest.approx(3 * alert, rel=0.15)
    assert result.losses_per_procedure == pytest.approx(3 * loss, rel=0.2)


def test_correlated_errors_cross_their_bounds_as_rices_formula_says(correlated):
    def crossings(level_ft):
        """On both sides, in six periods."""
        return 2 * 6 * norm.pdf(level_ft / SIGMA_FT)

    def lost(navigation_ft):
        return norm.pdf(navigation_ft, scale=SIGMA_NE_FT) * crossings(INTEGRITY_FT - navigation_ft)

    for rate in correlated.rates[:3]:
        assert_near(rate, crossings(ALERT_FT))
        assert rate.equations == pytest.approx(crossings(ALERT_FT), rel=0.05)
    for rate in correlated.rates[3:5]:
        assert_near(rate, integrate.quad(lost, INTEGRITY_FT - ALERT_FT, 60)[0])


def test_the_papers_bounds_miss_and_following_the_advice_meets(correlated):
    summary = aerorisk.summarise(STUDY, correlated)
    assert summary.finding == "misses" and "for alerts and for containment losses" in summary.verdict
    study = STUDY | correlated.advice.changes | {"trials": 60_000}
    assert aerorisk.summarise(study, aerorisk.run(study, workers=1)).finding == "meets"


def test_errors_that_hardly_change_keep_their_budgets_too():
    """Most events then happen at the very start, where a pair beyond its bound alerts at once."""
    slow = {"correlation_s": 3600, "ne_correlation_s": 36_000, "bound_factor": None, "two_sided": True}
    for rate in flown(trials=30_000, **slow).rates[:6]:
        assert_near(rate, 0.8 * rate.budget)
    for rate in flown(fte_95_m=20, threshold_fte_95_m=1, **slow).rates[3:5]:
        assert 0.1 * rate.budget < rate.estimate.value < rate.budget


def test_independent_errors_cannot_pass_bounds_that_continuous_monitoring_breaks():
    study = STUDY | {"errors_in_time": "independent", "two_sided": True, "bound_factor": 1.06}
    checks = {each.name: each.finding for each in aerorisk.summarise(study, flown(**study)).checks}
    assert checks.pop("Continuous monitoring") == "misses" and set(checks.values()) == {"meets"}


@pytest.mark.parametrize("seed", range(12))
def test_the_simulation_never_misses_where_the_equations_just_meet(seed):
    study = pairs.any_fleet(np.random.default_rng(seed))
    needed_ft = aerorisk.run({"analysis": "paired", **study}).min_runway_separation_ft
    study["runway_separation_ft"] = math.ceil(needed_ft)
    equations = {"analysis": "paired", **study}
    assert aerorisk.summarise(equations, aerorisk.run(equations)).finding == "meets"
    simulated = {"analysis": "paired-simulation", "trials": 10_000, **study}
    result = aerorisk.run(simulated, workers=1)
    assert aerorisk.summarise(simulated, result).finding != "misses"
    assert result.rates[-1].estimate.high < result.rates[-1].budget
    for rate in result.rates[:3]:
        assert_near(rate, 0.8 * rate.budget)


@pytest.mark.parametrize(("wind", "apart_ft"), [("greatest", 1050), ("any", 1000)])
def test_wake_encounters_have_a_closed_form_when_one_sample_covers_the_approach(wind, apart_ft):
    """The pair keeps its spacing, so the oldest wake is in ground effect. Alerts are too rare to count."""
    one_sample = {"errors_in_time": "independent", "samples": 1, "sample_duration_s": 300}
    as_one = {"lead_final_kt": 130, "speed_bias_kt": 0, "response_delay_s": 0, "true_airspeed": False}
    alerts = {"alert_rate": 1e-9, "hardware_alert_rate": 1e-12, "sigma_sep_ft": 200, "front_gate_ft": 3000}
    study = one_sample | as_one | alerts | {"runway_separation_ft": apart_ft}
    result = flown(wind=wind, gust_sd_kt=1.5, trials=20_000, **study)
    del study["errors_in_time"]
    middle_ft = 3000 + aerorisk.run({"analysis": "paired", **study, **pairs.PAPERS_BOUNDS}).x_window_ft / 2

    def chance(wind_kt):
        scores, weights = np.polynomial.hermite_e.hermegauss(30)
        age_s = (middle_ft + scores * math.hypot(200, math.sqrt(2) * SIGMA_NE_FT)) / (130 * pairs.FPS)
        gap_ft = apart_ft - 224.535 - age_s * (wind_kt + 2.5) * pairs.FPS
        sigma_ft = np.sqrt(2 * (SIGMA_FT**2 + SIGMA_NE_FT**2) + (1.5 * pairs.FPS * age_s) ** 2)
        return weights @ norm.sf(gap_ft / sigma_ft) / weights.sum()

    expected = chance(10) if wind == "greatest" else integrate.quad(chance, -10, 10)[0] / 20
    assert expected < 2e-4
    assert_near(result.rates[-1], expected, 0.06)
    assert result.wake_encounters_per_procedure == result.rates[-1].estimate.value
    places_ft = np.array(result.steps.place_ft)
    assert np.array(result.steps.wake_share)[places_ft < 6700].sum() > 0.5


def test_the_weights_undo_the_aim():
    """Events are common here, so that pairs drawn without any aim can count them too."""
    common = {"alert_rate": 0.05, "integrity_per_h": 0.01, "wind": "any", "ne_95_m": 8}
    way = course_of(common, 600, 0)
    rng = np.random.default_rng(1)
    aimed = flight.draw(way, aiming.aims_of(way), 6000, rng)
    memories = [way.flying] * 3 + [way.navigation] * 3 + [way.flying]
    scores = np.stack([each @ rng.standard_normal((each.shape[1], 6000)) for each in memories], axis=2)
    plain = flight.Draws(scores, rng.integers(41, size=6000), rng.random(6000), aimed.aim, np.ones(6000))
    weighted, counted = (each.weight[:, None] * flight.fly(way, each).events for each in (aimed, plain))
    error = np.sqrt((weighted.var(axis=0) + counted.var(axis=0)) / 6000)
    assert (np.abs(weighted.mean(axis=0) - counted.mean(axis=0)) < 4 * error).all()
    assert (counted.sum(axis=0) > 20).all()
    assert aimed.weight.mean() == pytest.approx(1, abs=4 * aimed.weight.std() / math.sqrt(6000))


def test_the_course_follows_the_speed_schedules_with_each_bias():
    way = course_of({"front_gate_ft": 4000}, 1200, 2000)
    after_fix = way.place_ft < 5.5 * pairs.NM
    for column, bias_kt in ((0, -4 * 40 / 41), (20, 0), (40, 4 * 40 / 41)):
        stepped = pairs.fly(4395.02, 120 - bias_kt / 2, 130 + bias_kt / 2, 2000)
        lead_s, trail_s = (np.interp(-way.place_ft, -each, stepped.time_s) for each in stepped[1:3])
        assert way.headway_s[after_fix, column] == pytest.approx((trail_s - lead_s)[after_fix], abs=0.01)
    assert way.headway_s[0, 20] == pytest.approx(4395.02 / (180 * 1.03 * pairs.FPS), abs=0.05)
    assert way.lead_fps[-1, 20] == pytest.approx(120 * pairs.FPS, rel=0.002)
    assert len(way.place_ft) == 72 and way.place_ft[-1] == pytest.approx(2.5 * 130 * pairs.FPS, rel=0.01)
    assert way.flying[10] @ way.flying[16] == pytest.approx(math.exp(-math.pi / 4), abs=1e-4)


def test_the_wakes_finding_covers_the_runway_data():
    result = flown(runway_separation_ft=None, fte_95_m=22)
    typed = flown(runway_separation_ft=result.runway_separation_ft - result.separation_error_ft, fte_95_m=22)
    assert result.wake_if_wider.high < result.wake_encounters_per_procedure < result.wake_if_closer.low
    assert result.wake_if_closer.value == pytest.approx(typed.wake_encounters_per_procedure, rel=0.35)


def test_an_encounter_too_rare_to_estimate_gets_a_bound_and_a_decision():
    wake = flown(runway_separation_ft=5000).rates[-1]
    assert not wake.is_resolved and (wake.estimate.low, wake.estimate.high) == (0, 1e-20)


def test_the_limits_of_the_seven_rates_hold_together(correlated):
    rate = correlated.rates[0]
    assert rate.estimate.half_width == pytest.approx(norm.isf(0.025 / 7) * rate.standard_error, rel=0.1)
    assert rate.history[-1][:2] == (20_000, rate.estimate.value)
    assert [each.budget for each in correlated.rates[2:]] == pytest.approx(
        [9.5e-5, 5e-7, 5e-7, 5e-7, 1e-9], rel=1e-4
    )


def test_each_replay_shows_its_event():
    result = flown(runway_separation_ft=850, stagger_ft=2000)
    replays = {replay.title: replay for replay in result.replays}
    met = replays["A wake encounter"]
    age_s = met.trail_time_s[met.moment] - met.lead_time_s[met.moment]
    reach_ft = met.lead_offset_ft[met.moment] + 224.5 + age_s * met.transport_kt[met.moment] * pairs.FPS
    assert 0 <= reach_ft - met.trail_offset_ft[met.moment] + 0.5 < 150
    lost = replays["An unalerted loss of containment"]
    offsets_ft = (lost.lead_offset_ft[lost.moment], lost.trail_offset_ft[lost.moment] - 850)
    assert max(np.abs(offsets_ft)) > INTEGRITY_FT - 0.1
    ordinary = replays["An ordinary pair"]
    assert max(np.abs(ordinary.lead_offset_ft)) < INTEGRITY_FT and ordinary.moment == 71
    assert result.steps.trail_height_ft[-1] - result.steps.lead_height_ft[-1] == pytest.approx(104.8, abs=0.2)


def test_the_result_does_not_depend_on_the_workers():
    study = STUDY | {"samples": 3}
    assert aerorisk.run(study, workers=2) == aerorisk.run(study, workers=1)


@pytest.mark.parametrize(
    "changes", [{"samples": 2}, {"samples": 16}, {"samples": 300, "sample_duration_s": 1}]
)
def test_a_procedure_that_cannot_be_flown_is_refused_before_it_runs(changes):
    with pytest.raises(aerorisk.InputError, match=r"must last from|cannot be simulated"):
        registry.get("paired-simulation").precheck(aerorisk.study(STUDY | changes))
