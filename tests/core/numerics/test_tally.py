"""Intervals for weighted events, on worlds whose answer is known."""

import numpy as np
import pytest
from scipy import stats

import aerorisk
from aerorisk.core.methods.encounters.sampling.plan import plan
from aerorisk.core.numerics.tally import Counts, weighted_mean, weighted_share

BEFORE, AFTER = 1, 2


def counts(numbers, weights):
    """`numbers` is by weight and by outcome: none, before only, after only, and both."""
    return Counts(np.asarray(weights, float) ** np.arange(3)[:, None] @ numbers, max(weights))


def ratio_of(found):
    return found.ratio(found.having(AFTER), found.having(BEFORE))


def test_with_equal_weights_the_interval_is_the_exact_one():
    rare = weighted_mean(7, 7 * 0.3, 7 * 0.09, 10**9, 0.3)
    poisson = stats.chi2.ppf([0.025, 0.975], [14, 16]) / 2
    assert (rare.low, rare.high) == pytest.approx(0.3 * poisson / 10**9, rel=1e-6)
    assert rare.effective_events == pytest.approx(7)
    share = weighted_share(7, 7, 7, 20, 1)
    assert (share.low, share.high) == pytest.approx(tuple(stats.binomtest(7, 20).proportion_ci()))


def test_with_no_event_the_bound_is_three_of_the_greatest_weight():
    assert weighted_mean(0, 0, 0, 10**6, 2).high == pytest.approx(2 * 2.9957e-6, rel=1e-4)


def test_a_common_event_has_the_binomial_variance():
    found = weighted_mean(800_000, 400_000, 200_000, 10**6, 0.5)
    assert found.half_width == pytest.approx(1.96 * 0.5 * (0.16 / 10**6) ** 0.5, rel=0.01)


def test_with_many_events_a_ratio_has_the_delta_methods_interval():
    solved, induced, unresolved = 60_000, 10_000, 40_000
    found = ratio_of(counts([[10**7, solved, induced, unresolved]], [0.5]))
    error = (0.25 * unresolved + induced + 0.25 * solved) ** 0.5 / 100_000
    assert found.value == 0.5
    assert (0.5 - found.low, found.high - 0.5) == pytest.approx((1.96 * error, 1.96 * error), rel=0.02)


def test_a_ratio_without_its_base_is_unknown_and_a_share_stays_under_one():
    assert ratio_of(counts([[10, 0, 3, 0]], [1])) is None
    found = counts([[10, 0, 0, 4]], [1])
    assert found.ratio(found.having(AFTER) & found.having(BEFORE), found.having(BEFORE)).high == 1


@pytest.mark.parametrize("trials", [2000, 20_000, 200_000])
def test_intervals_cover_when_much_of_the_risk_lies_in_rare_heavy_events(trials):
    weights, rng = np.array([0.03, 2.0]), np.random.default_rng(trials)
    chances = np.array([[0.0, 0.08, 0.001, 0.002], [0.48, 1e-4, 4e-5, 1e-5]])
    chances[0, 0] = 1 - chances.sum()
    _, solved, induced, unresolved = weights @ chances
    covered = []
    for _ in range(200):
        found = counts(rng.multinomial(trials, chances.ravel()).reshape(2, 4), weights)
        after, ratio = found.mean(found.having(AFTER)), ratio_of(found)
        true_ratio = (induced + unresolved) / (solved + unresolved)
        covered.append(
            [after.low <= induced + unresolved <= after.high, ratio.low <= true_ratio <= ratio.high]
        )
    assert (np.mean(covered, axis=0) >= 0.92).all()


@pytest.mark.parametrize("changes", [{}, {"close_share": 0.99, "mean_vmd_ft": 100}])
def test_no_importance_weight_exceeds_two_and_their_mean_is_one(changes):
    chosen = plan(aerorisk.study({"analysis": "encounters"} | changes))
    assert 1.9 < chosen.weights.max() <= 2
    assert (chosen.miss_chances / chosen.weights).sum() == pytest.approx(1)


def test_half_of_the_sample_follows_the_reports_densities():
    chosen = plan(aerorisk.study({"analysis": "encounters", "model": "head-on"}))
    proposal = 0.8 * (1 - np.exp(-100 / 500)) / (1 - np.exp(-1000 / 500))
    assert chosen.weights[0, 0] == pytest.approx(0.025 / (0.025 / 2 + proposal / 2))


def test_the_warning_counts_effective_events_and_not_sampled_ones():
    study = {"analysis": "encounters", "encounters": 5000, "equipage": [], "given": {"vmd": [2]}}
    result = aerorisk.run(study | {"close_share": 0.2})
    warned = any("Few effective NMACs" in each for each in aerorisk.summarise(study, result).warnings)
    nmac = result.rates["p_nmac"]
    assert nmac.effective_events < nmac.events
    assert warned == (nmac.effective_events < 30)
    uneven = nmac.model_copy(update={"events": 500, "effective_events": 12.0})
    doctored = result.model_copy(update={"rates": result.rates | {"p_nmac": uneven}})
    assert any("(12 unequipped)" in each for each in aerorisk.summarise(study, doctored).warnings)
