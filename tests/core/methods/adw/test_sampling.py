from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from aerorisk.core.methods.adw.window import sampling
from aerorisk.core.methods.adw.window.limits import Tail


def model_of(flights, scores=()):
    residuals = [SimpleNamespace(scale=1.0)] * 3
    return SimpleNamespace(
        flights=flights, record=SimpleNamespace(residuals=residuals, flight_scores=scores, limits=None)
    )


def conflicts_past(cut, rng, count=20_000):
    return np.column_stack(
        [stats.truncnorm.rvs(cut, 9, size=count, random_state=rng), rng.normal(size=(count, 2))]
    )


def test_a_normal_tails_variance_is_that_of_its_mean_spread_and_skew():
    # Past c, the mean of He_k is He_(k−1)(c) times the hazard.
    cut, hazard = 2.5, stats.norm.pdf(2.5) / stats.norm.sf(2.5)
    expected = hazard**2 * (1 + cut**2 / 2 + (cut**2 - 1) ** 2 / 6) / 200
    expected += (hazard * (cut**2 - 1) * 0.1 / 6) ** 2
    scores = conflicts_past(cut, np.random.default_rng(1))
    weights = np.full(len(scores), 1 / len(scores))
    assert sampling.profile_variance(model_of(200), scores, weights) == pytest.approx(expected, rel=0.02)
    assert sampling.profile_variance(model_of(200), scores, weights / 2) == pytest.approx(
        expected / 4, rel=0.02
    )


def test_heavy_tailed_flights_give_the_variance_of_their_influences(monkeypatch):
    monkeypatch.setattr(sampling, "UNMODELLED_SKEWNESS", 0)
    rng = np.random.default_rng(2)
    scores, flown = conflicts_past(2.5, rng), stats.zscore(rng.laplace(size=(150, 3)))
    weights = np.full(len(scores), 1 / len(scores))
    s, y, skew = scores[:, 0], flown[:, 0], stats.skew(flown[:, 0])
    influence = (
        s.mean() * y
        + (s**2 - 1).mean() * y**2 / 2
        + (s**3 - 3 * s).mean() * (y**3 - 3 * y - 1.5 * skew * y**2) / 6
    )
    found = sampling.profile_variance(model_of(5000, flown.tolist()), scores, weights)
    assert found == pytest.approx(influence.var() / 5000, rel=4 * (2 / sampling.RESAMPLES) ** 0.5)
    assert found > 1.3 * sampling.profile_variance(model_of(5000), scores, weights)


def test_a_rare_class_that_carries_the_risk_has_a_binomial_variance():
    shares = np.array([0.85, 0.15])
    assert sampling.share_variance(np.array([0, 1.0]), shares, 100) == pytest.approx(0.85 / 15)
    assert sampling.share_variance(shares, shares, 100) == pytest.approx(0)
    assert sampling.share_variance(np.array([0, 1.0]), shares, 0) == 0


def test_on_an_exponential_tail_the_limits_lie_the_margin_times_its_scale_away_even_past_the_trials():
    edges = np.arange(0, 3, 0.005)
    beyond = np.exp(-edges / 0.1) * (edges < 1)
    tail = Tail(
        edges, beyond, 0.15 * beyond, np.floor(2e5 * beyond), 2.0, np.ones(1), np.array([[1, 0.5, 0.25]])
    )
    levels, margin = np.exp([-8.0]), np.hypot(2 * 0.15, 1.96 * 1.75**0.5)
    assert tail.farthest(levels)[0] == pytest.approx(0.8 + 0.1 * margin, abs=1e-3)
    assert tail.nearest(levels)[0] == pytest.approx(0.8 - 0.1 * margin, abs=1e-3)
    assert tail.farthest(levels, variance_factors=0)[0] == pytest.approx(0.83, abs=1e-3)


def test_the_last_few_conflicts_do_not_bend_the_tail_that_is_carried_on():
    edges = np.arange(0, 3, 0.005)
    whole = np.exp(-edges / 0.1)
    # The trials' last twenty conflicts happen to end abruptly.
    cut_short = np.where(edges < 0.92, whole, whole * np.exp(-(edges - 0.92) / 0.02))
    tails = (
        Tail(edges, beyond, 0 * beyond, np.floor(2e5 * beyond), 2.0, np.ones(1), np.zeros((1, 3)))
        for beyond in (cut_short, whole)
    )
    found, unbent = (tail.farthest(np.exp([-14.0]))[0] for tail in tails)
    assert 1.4 < found == pytest.approx(unbent, abs=0.001)
