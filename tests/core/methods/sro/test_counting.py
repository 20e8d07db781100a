"""P(SRO) by counting overlaps."""

import numpy as np
import pytest
from scipy import stats

from aerorisk.core.methods.sro.observations import counting


def count(overlaps, landings, ties=0, doubtful=0):
    margins = np.full(landings, 30.0)
    margins[np.linspace(0, landings - 1, overlaps + ties, dtype=int)] = [-1] * overlaps + [0] * ties
    return counting.count_overlaps(margins, landings, doubtful)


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
    found = count(4, 1000, ties=3, doubtful=2).p_sro
    assert (found.value, found.low, found.high) == pytest.approx(
        (5.5e-3, exact(5, 1000).low, exact(8, 1000).high)
    )


def test_overlaps_that_come_in_a_spell_count_as_fewer():
    margins = np.full(3000, 30.0)
    margins[:20] = -1
    found = counting.count_overlaps(margins, 3000)
    table = [[20] + [0] * 29, [80] + [100] * 29]
    assert found.clustering == pytest.approx(stats.chi2_contingency(table).statistic / 29)
    assert found.p_sro.low < 1e-3 < 0.02 < found.p_sro.high
    shrunk = counting.share_of(20, 3000, clustering=4)
    assert (shrunk.low, shrunk.high) == pytest.approx(exact(5, 750))


@pytest.mark.parametrize(
    ("expected", "is_contradicted"), [(10.2, True), (10.5, False), (34.5, False), (34.9, True)]
)
def test_a_model_is_contradicted_outside_the_poisson_limits(expected, is_contradicted):
    """The tabulated 99% limits for 20 events are 10.35 and 34.67."""
    assert counting.is_contradicted(expected / 3000, count(20, 3000)) == is_contradicted
    spells = count(40, 6000).model_copy(update={"clustering": 2})
    assert counting.is_contradicted(expected / 3000, spells) == is_contradicted


def test_the_landings_that_would_settle_it():
    assert counting.landings_to_decide(1e-9, 1e-4) == pytest.approx(30_000, rel=0.1)
    for risk in (4e-4, 2e-3, 5e-3):
        needed = int(counting.landings_to_decide(risk, 1e-3))
        limits = [exact(events, needed) for events in range(60)]
        decides = [not each.low < 1e-3 < each.high for each in limits]
        assert 0.7 < stats.binom.pmf(range(60), needed, risk) @ decides < 0.9
    assert counting.landings_to_decide(1.01e-3, 1e-3) is None


def test_a_change_recounts_the_landings_at_the_equally_rare_margin():
    margins_s = np.arange(-60, 61.0)
    transfer = counting.Transfer(
        count(3, 10_000),
        margins_s,
        1e-3 * 10 ** (margins_s / 20),
        np.array([-30, -10, 10, 25.0]),
        np.array([1, 3, 19, 200]),
    )
    assert [transfer.counted(risk).value for risk in (1e-9, 1e-4, 1e-2)] == [0, 1e-4, 19e-4]
    # Three in 10,000 are within 10⁻³ and four are not, and 18 are the fewest that are surely beyond it.
    assert transfer.modelled_when_shown(1e-3) == pytest.approx(1e-3 * 10**0.5)
    assert transfer.modelled_when_refuted(1e-3) == pytest.approx(1e-3 * 10**0.5)
    assert transfer.modelled_when_shown(5e-4) == pytest.approx(1e-3 * 10**-1.5)
    assert transfer.modelled_when_shown(1e-4) is None
