"""P(SRO) by counting the landings that met an occupied runway, as Haynie did for the paper's figure 2.

A landing's margin is the interval behind it less its own occupancy time, so a negative margin is an overlap.
Counting assumes no distribution and no independence between the two times.
"""

import math

import numpy as np
from scipy import special

from aerorisk.core.methods.sro.result import Count
from aerorisk.core.numerics import intervals
from aerorisk.core.numerics.intervals import CONFIDENCE, Bounded

_TAIL = (1 - CONFIDENCE) / 2
_POWER = 0.8
_STRETCHES = 30
_CLUSTERING_SIGNIFICANCE = 0.01
_MOST_LANDINGS_TO_DECIDE = 1e17


def margins_s(interval_s: np.ndarray, rot_s: np.ndarray) -> np.ndarray:
    """The margin behind each landing, rounded so that ties are exact. It is NaN where a time is unknown."""
    return np.round(interval_s - rot_s, 3)


def count_overlaps(
    margins: np.ndarray, next_goes_around: np.ndarray, landings: int, doubtful: int = 0, runway: str = ""
) -> Count:
    """The overlaps, and the go-arounds that prevented one, among margins in landing order."""
    overlaps = int(np.sum((margins < 0) & ~next_goes_around))
    ties = int(np.sum((margins == 0) & ~next_goes_around))
    prevented = int(np.sum((margins <= 0) & next_goes_around))
    factor = clustering(margins[np.isfinite(margins)] < 0)
    return Count(
        runway=runway,
        landings=landings,
        overlaps=overlaps,
        ties=ties,
        go_arounds=int(next_goes_around.sum()),
        prevented=prevented,
        doubtful=doubtful,
        clustering=factor,
        p_sro=share_of(overlaps + ties / 2 + prevented, landings, factor, doubtful),
    )


def share_of(events: float, landings: int, clustering: float = 1.0, doubtful: int = 0) -> Bounded:
    """A share with its exact 95% interval (Clopper and Pearson), or a one-sided bound when there is no event.

    Events and landings are both divided by `clustering`, the design effect of events that come in spells.
    """
    if not landings:
        return Bounded(value=0, low=0, high=1)
    trials = landings / clustering
    fewest = events / clustering
    most = (events + doubtful) / clustering
    low = intervals.binomial_lower(fewest, trials, _TAIL)
    high = intervals.binomial_upper(most, trials, _TAIL) if most else intervals.upper_bound_no_events(trials)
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


def exceeds(events: float, expected: float, clustering: float = 1.0) -> bool:
    """Whether a count is too far above a model's to be chance (Poisson's test, at the 0.5% level)."""
    return bool(events > 0 and special.gammainc(events / clustering, expected / clustering) < 0.005)


def landings_to_decide(p_sro: float, target: float) -> float | None:
    """The landings whose count would exclude the target four times in five, if `p_sro` is right."""
    sizes = np.geomspace(10, _MOST_LANDINGS_TO_DECIDE, 400)
    expected = p_sro * sizes
    scatter = special.ndtri(_POWER) * np.sqrt(expected)
    if p_sro < target:
        events = np.round(expected + scatter)
        upper_limit = intervals.gamma_quantile(events + 1, events + 1, 1 - _TAIL)
        most = np.where(events > 0, upper_limit, -math.log(1 - CONFIDENCE))
        decides = most / sizes <= target
    else:
        events = np.maximum(np.round(expected - scatter), 1e-9)
        decides = intervals.gamma_quantile(events, events, _TAIL) / sizes > target
    if not decides.any() or abs(p_sro / target - 1) < 0.05:
        return None
    return float(f"{sizes[decides.argmax()]:.2g}")
