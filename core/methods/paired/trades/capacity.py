"""Arrivals an hour with and without pairing, for a fleet that arrives in random order with no gaps.

Two successive arrivals fly as a pair if they fit, with whichever needs less runway separation in front.
Otherwise the first flies alone. Pairs and single aircraft follow one another at the in-trail minima of one
runway, since closely spaced runways count as one for wake turbulence.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from aerorisk.core.base.units import SECONDS_PER_HOUR
from aerorisk.core.inputs import wake
from aerorisk.core.methods.paired.study import PairedStudy

# The FAA's consolidated wake categories are lists of types. These wingspans divide the airliners in them.
_CATEGORIES = "IHGFECBA"
_CATEGORY_FROM_FT = (50, 65, 90, 124, 140, 175, 245)


def intervals_s(study: PairedStudy, speeds_kt: np.ndarray, spans_ft: np.ndarray) -> np.ndarray:
    """The time at the threshold between each type (rows) and each follower (columns) on one runway.

    A faster follower is closest at the threshold, and a slower one at the final approach fix.
    """
    categories = [_CATEGORIES[index] for index in np.digitize(spans_ft, _CATEGORY_FROM_FT)]
    wake_nm = [[wake.FAA.minimum_nm(leader, follower) for follower in categories] for leader in categories]
    minimum_nm = np.maximum(wake_nm, study.radar_minimum_nm)
    s_per_nm = SECONDS_PER_HOUR / (speeds_kt - study.headwind_kt)
    opening_s = study.final_fix_nm * np.maximum(s_per_nm - s_per_nm[:, np.newaxis], 0)
    return minimum_nm * s_per_nm + opening_s + study.arrival_buffer_s


@dataclass(frozen=True)
class Stream:
    """The fleet's arrivals. A *group* is one aircraft or a pair.

    Group [i, j] is the pair that an arrival of type i forms with the next, of type j. Group [i, n], in the
    last column, is type i alone. `gap_s[i, j, k, l]` is the time from group [i, j] to group [k, l].
    """

    shares: np.ndarray
    gap_s: np.ndarray

    @classmethod
    def of(cls, shares: np.ndarray, intervals_s: np.ndarray, lag_s: np.ndarray, leads: np.ndarray) -> Self:
        """`lag_s[i, j]` is how long after i its trail j lands. `leads[i, j]` says that i is put before j."""
        first, second = np.indices(leads.shape)
        alone = np.arange(len(shares))
        lead = np.column_stack([np.where(leads, first, second), alone])
        trail = np.column_stack([np.where(leads, second, first), alone])
        trail_after_s = np.column_stack([np.where(leads, lag_s, lag_s.T), np.zeros(len(shares))])
        members = ((lead, np.zeros(lead.shape)), (trail, trail_after_s))
        # Each aircraft of a group keeps its interval behind each aircraft of the group before.
        gaps_s = [
            intervals_s[ahead][:, :, behind] + np.subtract.outer(ahead_after_s, behind_after_s)
            for ahead, ahead_after_s in members
            for behind, behind_after_s in members
        ]
        return cls(shares, np.max(gaps_s, axis=0))

    def arrivals_per_h(self, fits: np.ndarray) -> float:
        """The long-run rate when the types in `fits` can be paired, from the Markov chain of the groups."""
        count = len(self.shares)
        paired = fits * self.shares
        unpaired = ~fits * self.shares
        # After a pair the next type is drawn afresh. After a single it is one that did not fit.
        group_and_next = np.concatenate([paired[..., np.newaxis] * self.shares, unpaired[:, np.newaxis]], 1)
        group = group_and_next.sum(axis=2)
        transition = group_and_next.sum(axis=1)
        first = np.linalg.solve(np.eye(count) - transition.T + 1, np.ones(count))
        mean_gap_s = first @ (group_and_next * (self.gap_s * group).sum(axis=3)).sum(axis=(1, 2))
        mean_size = 1 + first @ paired.sum(axis=1)
        return float(SECONDS_PER_HOUR * mean_size / mean_gap_s)
