"""P(SRO) by counting the landings that met an occupied runway, as Haynie did for the paper's figure 2.

A landing's margin is the interval behind it less its own occupancy time, so a negative margin is an overlap.
Counting assumes no distribution and no independence between the two times.
"""

import bisect
import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from aerorisk.core.methods.sro.result import Count
from aerorisk.core.numerics.intervals import CONFIDENCE, Bounded, upper_bound_no_events

_TAIL = (1 - CONFIDENCE) / 2
_POWER = 0.8
_STRETCHES = 30
_CLUSTERING_SIGNIFICANCE = 0.01
_MOST_LANDINGS_TO_DECIDE = 1e17


def margins_s(interval_s: np.ndarray, rot_s: np.ndarray) -> np.ndarray:
    """The time to spare behind each landing that has both figures, rounded so that ties are exact."""
    margins = np.round(interval_s - rot_s, 3)
    return margins[np.isfinite(margins)]


def count_overlaps(margins: np.ndarray, landings: int, doubtful: int = 0, runway: str = "") -> Count:
    """The overlaps among margins that are in landing order, as a share of `landings`."""
    overlaps = int(np.sum(margins < 0))
    ties = int(np.sum(margins == 0))
    factor = clustering(margins < 0)
    return Count(
        runway=runway,
        landings=landings,
        overlaps=overlaps,
        ties=ties,
        doubtful=doubtful,
        clustering=factor,
        p_sro=share_of(overlaps + ties / 2, landings, factor, doubtful),
    )


def share_of(events: float, landings: int, clustering: float = 1.0, doubtful: int = 0) -> Bounded:
    """A share with its exact 95% interval (Clopper and Pearson), or a one-sided bound when there is no event.

    Clustered events count as that many times fewer independent ones.
    """
    if not landings:
        return Bounded(value=0, low=0, high=1)
    trials = landings / clustering
    fewest = math.floor(events) / clustering
    most = (math.ceil(events) + doubtful) / clustering
    low = special.betaincinv(fewest, trials - fewest + 1, _TAIL) if fewest else 0.0
    if not most:
        high = upper_bound_no_events(trials)
    else:
        high = special.betaincinv(most + 1, trials - most, 1 - _TAIL) if most < trials else 1.0
    return Bounded(value=events / landings, low=low, high=high)


def clustering(is_overlap: np.ndarray) -> float:
    """The variance of the count between stretches of the table, over that of independent events.

    A wet day or a closed exit brings several overlaps together. It is one unless the excess is significant.
    """
    if len(is_overlap) < 10 * _STRETCHES or not 0 < is_overlap.mean() < 1:
        return 1.0
    share = is_overlap.mean()
    stretches = np.array_split(is_overlap, _STRETCHES)
    counts = np.array([stretch.sum() for stretch in stretches])
    expected = share * np.array([len(stretch) for stretch in stretches])
    chi_square = float(np.sum((counts - expected) ** 2 / (expected * (1 - share))))
    freedom = _STRETCHES - 1
    return chi_square / freedom if special.chdtrc(freedom, chi_square) < _CLUSTERING_SIGNIFICANCE else 1.0


def is_contradicted(p_sro: float, count: Count, significance: float = 0.01) -> bool:
    """Whether a model's P(SRO) makes the count too high or too low to be chance (Poisson's test)."""
    expected = p_sro * count.landings / count.clustering
    fewest = count.overlaps / count.clustering
    most = (count.overlaps + count.ties) / count.clustering
    chance_of_as_many = special.gammainc(fewest, expected) if fewest else 1.0
    chance_of_as_few = special.gammaincc(most + 1, expected)
    return bool(min(chance_of_as_many, chance_of_as_few) < significance / 2)


def landings_to_decide(p_sro: float, target: float) -> float | None:
    """The landings whose count would exclude the target four times in five, if `p_sro` is right."""
    sizes = np.geomspace(10, _MOST_LANDINGS_TO_DECIDE, 400)
    expected = p_sro * sizes
    bad_luck = special.ndtri(_POWER) * np.sqrt(expected)
    if p_sro < target:
        events = np.round(expected + bad_luck)
        most = np.where(events > 0, special.gammaincinv(events + 1, 1 - _TAIL), -math.log(1 - CONFIDENCE))
        decides = most / sizes <= target
    else:
        events = np.maximum(np.round(expected - bad_luck), 1e-9)
        decides = special.gammaincinv(events, _TAIL) / sizes > target
    if not decides.any() or abs(p_sro / target - 1) < 0.05:
        return None
    return float(f"{sizes[decides.argmax()]:.2g}")


@dataclass(frozen=True)
class Transfer:
    """Carries the count over to a changed runway, on which nothing was observed.

    The model says how rare an overlap becomes. The landings whose margins were as rare as that, on the runway
    as observed, are counted as its overlaps. For a change that moves every margin by the same seconds this is
    simply a recount. No change can be shown safer than a table with no overlap at all.

    margin_s, modelled: rising margins, and the share of landings that the model puts below each.
    distinct_s, below: the margins that were observed, and how many landings had each or less.
    """

    count: Count
    margin_s: np.ndarray
    modelled: np.ndarray
    distinct_s: np.ndarray
    below: np.ndarray

    def counted(self, p_sro: float) -> Bounded:
        """The counted P(SRO) of a runway to which the model gives `p_sro`."""
        margin_s = np.interp(math.log(max(p_sro, 1e-300)), self._log_modelled, self.margin_s)
        events = np.append(0, self.below)[np.searchsorted(self.distinct_s, margin_s)]
        return self._share(int(events))

    def modelled_when_shown(self, target: float) -> float | None:
        """The highest modelled P(SRO) at which the count shows the target to be met, if it can."""
        events = bisect.bisect(range(self.count.landings), target, key=lambda each: self._share(each).high)
        return self._modelled_at(events) if events else None

    def modelled_when_refuted(self, target: float) -> float:
        """The modelled P(SRO) above which the count shows the target to be missed."""
        events = bisect.bisect(range(self.count.landings), target, key=lambda each: self._share(each).low)
        return self._modelled_at(events)

    def _share(self, events: int) -> Bounded:
        return share_of(events, self.count.landings, self.count.clustering, self.count.doubtful)

    def _modelled_at(self, events: int) -> float:
        """The model's share below the margin at which the count reaches `events`."""
        place = int(np.searchsorted(self.below, events))
        if place == len(self.distinct_s):
            return 1.0
        return math.exp(np.interp(self.distinct_s[place], self.margin_s, self._log_modelled))

    @property
    def _log_modelled(self) -> np.ndarray:
        return np.log(np.maximum(self.modelled, 1e-300))
