"""P(SRO) by counting overlaps."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from aerorisk.core.methods.sro.observations import counting
from aerorisk.core.methods.sro.observations.evidence import Evidence


def count(overlaps, landings, ties=0, doubtful=0):
    margins = np.full(landings, 30.0)
    margins[np.linspace(0, landings - 1, overlaps + ties, dtype=int)] = [-1] * overlaps + [0] * ties
    return counting.count_overlaps(margins, np.zeros(landings, bool), landings, doubtful)


def exact(events, trials):
    return stats.binomtest(events, trials).proportion_ci()


@pytest.mark.parametrize(("overlaps", "landings"), [(1, 364), (22, 3000), (12, 12)])
def test_the_interval_is_the_exact_binomial(overlaps, landings):
    found = count(overlaps, landings).p_sro
    assert (found.value, found.low, found.high) == pytest.approx(
        (overlaps / landings, *exact(overlaps, landings))
    )


def test_no_overlap_gives_the_rule_of_three_and_no_landing_gives_nothing():
    assert count(0, 3000).p_sro.high == pytest.approx(1 - 0.05 ** (1 / 3000))
    assert counting.share_of(0, 0).high == 1


def test_a_tie_is_half_an_overlap_and_a_doubtful_one_raises_only_the_upper_limit():
    found = count(4, 1000, ties=2, doubtful=3).p_sro
    assert (found.value, found.low, found.high) == pytest.approx(
        (5e-3, exact(5, 1000).low, exact(8, 1000).high)
    )


def test_overlaps_that_come_in_a_spell_count_as_fewer():
    margins = np.full(3000, 30.0)
    margins[:20] = -1
    found = counting.count_overlaps(margins, np.zeros(3000, bool), 3000)
    table = [[20] + [0] * 29, [80] + [100] * 29]
    assert found.clustering == pytest.approx(stats.chi2_contingency(table).statistic / 29)
    assert found.p_sro.low < 1e-3 < 0.02 < found.p_sro.high
    shrunk = counting.share_of(20, 3000, clustering=4)
    assert (shrunk.low, shrunk.high) == pytest.approx(exact(5, 750))


def test_a_go_around_counts_only_if_it_would_have_overlapped():
    margins = np.array([-3, -2, 0, 8, np.nan, 40])
    found = counting.count_overlaps(margins, np.array([False, True, True, True, True, False]), 1000)
    assert (found.overlaps, found.ties, found.go_arounds, found.prevented) == (1, 0, 4, 2)
    assert found.p_sro.value == 3e-3


@pytest.mark.parametrize(("expected", "is_exceeded"), [(10.2, True), (10.5, False), (50, False)])
def test_a_count_exceeds_a_model_below_the_poisson_limit(expected, is_exceeded):
    """The tabulated lower 99% limit for 20 events is 10.35."""
    assert counting.exceeds(20, expected) == counting.exceeds(40, 2 * expected, clustering=2) == is_exceeded


def test_the_landings_that_would_settle_it():
    assert counting.landings_to_decide(1e-9, 1e-4) == pytest.approx(30_000, rel=0.1)
    for risk in (4e-4, 2e-3, 5e-3):
        needed = int(counting.landings_to_decide(risk, 1e-3))
        limits = [exact(events, needed) for events in range(60)]
        decides = [not each.low < 1e-3 < each.high for each in limits]
        assert 0.7 < stats.binom.pmf(range(60), needed, risk) @ decides < 0.9
    assert counting.landings_to_decide(1.01e-3, 1e-3) is None


def evidence(observed, is_cut_off=False):
    """Of 10,000 landings. The fit rises tenfold in 20 s, through 10⁻³ at zero, within a factor of two."""
    margins_s = np.arange(-60, 41.0)
    fitted = 1e-3 * 10 ** (margins_s / 20)
    below = np.searchsorted(observed, margins_s)
    curve = SimpleNamespace(
        margin_s=margins_s, observed=below, fitted=fitted, fitted_low=fitted / 2, fitted_high=2 * fitted
    )
    return Evidence(SimpleNamespace(count=count(0, 10_000), is_cut_off=is_cut_off, cut_off_s=0.5), curve)


def test_a_change_recounts_the_landings_at_the_equally_rare_margin():
    found = evidence([-30.5] + [-10.5] * 2 + [10.5] * 400)
    assert [found.counted(risk).value for risk in (1e-9, 1e-4, 1e-2)] == pytest.approx([0, 1e-4, 403e-4])
    assert found.interval(1e-2).high == pytest.approx(exact(403, 10_000).high)
    assert found.interval(1e-9).high == pytest.approx(1 - 0.05 ** (1 / 10_000))
    assert found.highest_meeting(1e-4) is None
    # No overlap in 10,000 is within 5 × 10⁻⁴, and one is not.
    assert 1e-3 * 10 ** (-31 / 20) < found.highest_meeting(5e-4) < 1e-3 * 10 ** (-30 / 20)
    assert found.interval(found.highest_meeting(5e-4)).high == pytest.approx(5e-4, rel=0.01)


def test_a_count_below_the_fit_lowers_only_the_lower_limit_and_not_that_if_overlaps_were_prevented():
    found = evidence([0.5] * 30).interval(1e-3)
    assert (found.low, found.high) == pytest.approx((0, 2e-3))
    assert evidence([0.5] * 30, is_cut_off=True).interval(1e-3).low == pytest.approx(5e-4)
    assert evidence([0.5] * 30).highest_meeting(1e-3) == pytest.approx(5e-4, rel=0.01)
