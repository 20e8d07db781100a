"""The paper's model: the landing interval, eq. 11, the backward solve and the simulation."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, linalg, stats

import aerorisk
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.queueing.stream import queue_of
from aerorisk.core.methods.sro.result import Pair
from aerorisk.core.methods.sro.simulation import run as simulation
from support import quadrature

STUDY = {"analysis": "sro"}


def stream(family, interarrival_s, mean_s, sd_s, rot_mean_s, rot_sd_s, **more):
    pair = Pair(
        share=1,
        separation_mean_s=mean_s,
        separation_sd_s=sd_s,
        rot_mean_s=rot_mean_s,
        rot_sd_s=rot_sd_s,
        **more,
    )
    return model.stream_of_pairs([pair], family, interarrival_s)


@given(st.floats(0.1, 0.99), st.floats(50, 150), st.floats(0.06, 0.5), st.floats(30, 80), st.floats(2, 14))
def test_the_risk_matches_nested_quadrature_far_into_the_tail(load, mean_s, spread, rot_mean_s, rot_sd_s):
    traffic = mean_s / load, mean_s, spread * mean_s
    found = stream("gamma", *traffic, rot_mean_s, rot_sd_s).risk()
    assert found == pytest.approx(quadrature.p_sro(*traffic, rot_mean_s, rot_sd_s), rel=1e-4, abs=1e-40)


@given(st.floats(0.1, 0.99), st.floats(50, 110), st.integers(2, 60), st.floats(40, 70), st.floats(3, 8))
def test_the_risk_matches_the_matrix_exponential_of_eq_10(load, mean_s, phases, rot_mean_s, rot_sd_s):
    rates = np.r_[load / mean_s, np.full(phases, phases / mean_s)]
    step = linalg.expm(0.25 * (np.diag(np.r_[-rates, 0]) + np.diag(rates, 1)))
    state, cdf, times = np.r_[1 - load, load, np.zeros(phases)], [], np.arange(0, 160, 0.25)
    for _ in times:
        cdf.append(state[-1])
        state = state @ step
    erlang = stream("erlang", mean_s / load, mean_s, mean_s / phases**0.5, rot_mean_s, rot_sd_s)
    np.testing.assert_allclose(erlang.interval_cdf(times), cdf, atol=1e-10)
    expected = integrate.trapezoid(
        [quadrature.normal_pdf(t, rot_mean_s, rot_sd_s) for t in times] * np.array(cdf), times
    )
    assert erlang.risk() == pytest.approx(expected, rel=1e-4, abs=1e-14)


@pytest.mark.parametrize("separation", ["gamma", "erlang", "normal"])
@pytest.mark.parametrize("occupancy", ["normal", "lognormal", "mixture"])
def test_the_queue_simulation_converges_on_the_analytic_risk(separation, occupancy):
    rng = np.random.default_rng([len(separation), len(occupancy), ord(separation[0])])
    inputs = {
        "mean_interarrival_s": rng.uniform(100, 300),
        "separation_mean_s": rng.uniform(60, 85),
        "separation_sd_s": rng.uniform(7, 16),
    }
    inputs |= {"separation_distribution": separation, "rot_distribution": occupancy}
    simulated = aerorisk.run({"analysis": "sro-simulation", "trials": 400_000, **inputs})
    assert (
        abs(simulated.p_sro - aerorisk.run(STUDY | inputs).p_sro) < simulated.p_sro_high - simulated.p_sro_low
    )


def test_solving_backwards_lands_on_the_target():
    result = aerorisk.run(STUDY)
    for changes in (
        {"mean_interarrival_s": 3600 / result.highest_arrivals_per_h},
        {"separation_mean_s": result.least_separation_s},
    ):
        assert aerorisk.run(STUDY | changes).p_sro == pytest.approx(1e-3, rel=1e-4)
    assert aerorisk.run(STUDY | {"target": 1e-9}).highest_arrivals_per_h is None


def test_an_unstable_queue_is_explained():
    study = STUDY | {"mean_interarrival_s": 70}
    result = aerorisk.run(study)
    summary = aerorisk.summarise(study, result)
    assert result.mean_delay_s is None and result.p_sro == pytest.approx(result.p_sro_saturated)
    assert "queue" in " ".join((summary.verdict, summary.detail, *summary.warnings))


@pytest.mark.parametrize("family", ["gamma", "normal"])
@pytest.mark.parametrize("is_lognormal", [False, True])
@pytest.mark.parametrize(
    ("sd_s", "rot_sd_s", "correlation"),
    [(11, 8, 0), (11, 8, 0.5), (11, 8, -0.6), (16, 5, 0.8), (1, 20, 0), (3, 2, 0)],
)
def test_each_shape_and_correlation_matches_a_plain_sum(family, is_lognormal, sd_s, rot_sd_s, correlation):
    own_sd_s = sd_s * math.sqrt(1 - correlation**2)
    separation = (
        stats.norm(80, own_sd_s)
        if family == "normal"
        else stats.gamma((80 / own_sd_s) ** 2, scale=own_sd_s**2 / 80)
    )
    spread = math.sqrt(math.log(1 + (rot_sd_s / 48) ** 2))
    occupancy = (
        stats.lognorm(spread, scale=48 / math.exp(spread**2 / 2))
        if is_lognormal
        else stats.norm(48, rot_sd_s)
    )
    times = np.arange(-100, 700, 0.05)
    explained = correlation * sd_s / rot_sd_s * (times - 48)
    expected = 0.05 * occupancy.pdf(times) @ separation.cdf(times - explained)
    found = stream(family, 60, 80, sd_s, 48, rot_sd_s, is_lognormal=is_lognormal, correlation=correlation)
    assert found.risk() == pytest.approx(expected, rel=2e-4, abs=0)
    np.testing.assert_allclose(
        found.occupancy_pdf(times[2500:3500]), occupancy.pdf(times[2500:3500]), rtol=1e-9
    )


@pytest.mark.parametrize("family", ["gamma", "normal"])
def test_the_interval_has_the_density_of_its_distribution_and_the_mean_of_the_arrivals(family):
    times = np.arange(0, 4000, 0.25)
    traffic = stream(family, 124, 80, 11, 48, 8)
    density = traffic.interval_pdf(times)
    np.testing.assert_allclose(
        integrate.cumulative_trapezoid(density, times, initial=0), traffic.interval_cdf(times), atol=3e-5
    )
    assert 0.25 * density @ times == pytest.approx(124, rel=1e-6)


def test_bunching_changes_the_share_that_waits_and_keeps_the_mean_interval():
    queue = queue_of(80, 125, bunching=0.5)
    assert (queue.idle_share, queue.mean_wait_s) == pytest.approx((0.2, 225))


def test_the_delay_is_that_of_pollaczek_and_khinchine():
    result = aerorisk.run(STUDY)
    assert result.mean_delay_s == pytest.approx((80**2 + 11**2) / (2 * (124 - 80)))
    assert (result.utilisation, result.arrivals_per_h, result.capacity_per_h) == pytest.approx(
        (80 / 124, 3600 / 124, 45)
    )
    simulated = aerorisk.run({"analysis": "sro-simulation", "trials": 1_100_000})
    assert simulated.mean_delay_s.low < result.mean_delay_s < simulated.mean_delay_s.high
    assert simulated.agrees and simulated.history[-1][0] == 1_100_000
    histogram = simulated.interval_histogram
    assert (np.argmax(histogram.counts) + 0.5) * histogram.width_s == pytest.approx(80, abs=2.5)
    assert 240 < len(histogram.counts) * histogram.width_s < 460


def test_the_waits_follow_lindleys_recursion():
    waits = simulation.waits_s(np.array([0, 30, 50, 400, 10.0]), np.array([80, 90, 70, 60, 75.0]))
    assert waits.tolist() == [0, 50, 90, 0, 50]


def test_clustered_events_widen_the_simulations_interval():
    landings = np.full(10, 1000)
    even = simulation.proportion(np.full(10, 20), landings)
    assert (even.low, even.high) == pytest.approx(stats.binomtest(200, 10_000).proportion_ci())
    uneven = simulation.proportion(np.array([0, 40] * 5), landings)
    half_width = stats.t.ppf(0.975, 9) * 0.02 / 3
    assert (uneven.low, uneven.high) == pytest.approx((0.02 - half_width, 0.02 + half_width))


def test_observed_times_are_drawn_in_bars_about_their_whole_seconds():
    pairs = [
        Pair(share=share, separation_mean_s=80, separation_sd_s=11, rot_mean_s=time_s, rot_sd_s=0)
        for share, time_s in ((0.25, 47), (0.75, 49))
    ]
    density = model.stream_of_pairs(pairs, "gamma", 124).occupancy_pdf(np.array([46.4, 46.6, 48, 49.4, 49.6]))
    assert density.tolist() == [0, 0.25, 0, 0.75, 0]


@pytest.mark.parametrize(("sd_s", "is_warned"), [(11, False), (40, True)])
def test_negative_normal_separations_bring_a_warning_where_they_matter(sd_s, is_warned):
    study = STUDY | {"separation_distribution": "normal", "separation_sd_s": sd_s}
    warnings = aerorisk.summarise(study, aerorisk.run(study)).warnings
    assert any("Negative separations" in warning for warning in warnings) == is_warned


def test_what_ifs_move_and_stretch_a_mixture():
    def classes(*rows):
        return {
            "rot_distribution": "mixture",
            "rot_classes": [{"mean_s": mean, "sd_s": sd} for mean, sd in rows],
        }

    moved = {
        "what_if_rot_mean_s": 55,
        "what_if_rot_sd_s": 10,
        "what_if_separation_mean_s": 90,
        "what_if_separation_sd_s": 9,
    }
    result = aerorisk.run(STUDY | classes((46, 3), (54, 3)) | moved)
    expected = np.mean([quadrature.p_sro(124, 90, 9, mean_s, 6) for mean_s in (47, 63)])
    assert result.p_sro == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    "changes", [{"rot_sd_s": -1}, {"separation_sd_s": 90}, {"rot_distribution": "observed"}]
)
def test_an_impossible_input_is_named(changes):
    with pytest.raises(aerorisk.InputError) as caught:
        aerorisk.run(STUDY | changes)
    assert list(caught.value.faults) == list(changes)
