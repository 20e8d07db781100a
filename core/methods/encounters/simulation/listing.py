"""The encounters that the page lists: a stratified sample of the run, so that rare outcomes are among them.

A stratum is one combination of outcomes. Its listed encounters share its whole probability between them.
"""

import numpy as np

from aerorisk.core.methods.encounters.model import rules
from aerorisk.core.methods.encounters.model.correlated import CATEGORIES, L
from aerorisk.core.methods.encounters.result import Listed
from aerorisk.core.methods.encounters.sampling.plan import Plan
from aerorisk.core.methods.encounters.simulation import sampled
from aerorisk.core.numerics.tally import Counts

FIRST_LISTED = 400
_LISTED_A_STRATUM = 20
_STRATUM_BITS = (rules.COUNTED_OUTCOMES - 1) & ~rules.AT_TCA


def worth_listing(candidates: np.ndarray) -> np.ndarray:
    """Of rows with an index and its outcome bits, in order: the run's first, and each stratum's first."""
    strata = (candidates[:, 1] & _STRATUM_BITS).astype(np.int8)
    is_kept = candidates[:, 0] < FIRST_LISTED
    for stratum in np.flatnonzero(np.bincount(strata)).tolist():
        is_kept[np.flatnonzero(strata == stratum)[:_LISTED_A_STRATUM]] = True
    return candidates[is_kept]


def rows(chosen: Plan, listed: np.ndarray, counts: Counts) -> list[Listed]:
    """The listed encounters, drawn again from their indices. `counts` is the whole run's, by outcome."""
    indices, outcomes = listed.T
    drawn = sampled.draw(chosen, indices)
    categories = [node for node in CATEGORIES if node != L]
    values = drawn.flights.values.round(3)
    values[categories] = drawn.flights.bins[categories] + 1
    weights = drawn.pairs.weight
    strata = outcomes & _STRATUM_BITS
    of_the_run = np.bincount(np.arange(rules.COUNTED_OUTCOMES) & _STRATUM_BITS, counts.moments[1])
    shares = weights / np.bincount(strata, weights)[strata] * of_the_run[strata] / counts.total
    return [
        Listed(
            index=indices[row],
            values=values[:, row].tolist(),
            outcome=outcomes[row],
            weight=weights[row],
            share=shares[row],
        )
        for row in range(len(indices))
    ]
