"""How often approaches are missed, and where (Henry et al. 2013, IV.C.6).

A missed approach is taken to begin at its lowest point. Distances are in NM before the threshold.
"""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.base.text import probability
from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.base.value import Origin
from aerorisk.core.methods.adw.study import (
    NOTIONAL_MISSED,
    PAPERS_MISSED_RATE,
    SAN_FRANCISCO_GO_AROUNDS,
    SAN_FRANCISCO_MISSED,
    SAN_FRANCISCO_MISSED_RATE,
    PairStudy,
)
from aerorisk.core.methods.adw.trajectories.observed import RunwayUse
from aerorisk.core.study.summary import Provenance

# Airline traffic misses a few approaches in 1,000. A file that is surely above the first share is suspect,
# and one that is surely above the second was picked for its go-arounds.
SUSPECT_RATE = 0.02
PICKED_RATE = 0.1
_OBSERVED_BANDS = 12
_OUTERMOST = 4


@dataclass(frozen=True)
class Rate:
    """Missed approaches per approach. `events` counts those that it was estimated from, or is zero."""

    value: float
    events: int
    provenance: Provenance
    warning: str = ""


@dataclass(frozen=True)
class Distances:
    """`bands` has rows of (from NM, to NM, share).

    `flights` counts the go-arounds behind them, or is zero.
    """

    bands: np.ndarray
    flights: int
    provenance: Provenance


def rate(study: PairStudy, seen: RunwayUse, origin: Origin) -> Rate:
    """The tracks' rate where they show one that can be the runway's, and otherwise the study's."""
    approaches = seen.missed + seen.arrivals
    counted = f"{seen.missed:,} of {approaches:,} approaches to {seen.name} in the tracks were missed"
    limits = f"95%: {probability(seen.missed_rate_low)} to {probability(seen.missed_rate_high)}"
    evidence = f" {counted} ({limits})." if approaches else ""
    typed = probability(study.missed_rate)
    if seen.missed and (seen.missed_rate_low > PICKED_RATE or seen.missed >= seen.arrivals):
        warning = (
            f"{counted}, so the file was picked for its go-arounds. The study's rate of {typed} is used."
        )
        return _given_rate(study, evidence, warning)
    # A few go-arounds give no rate of their own, unless they already contradict the study's.
    if seen.missed_rate is None and seen.missed_rate_low <= study.missed_rate:
        return _given_rate(study, evidence)
    value = seen.missed / approaches
    warning = ""
    if seen.missed_rate_low > SUSPECT_RATE:
        warning = (
            f"{counted}, far above the usual few in 1,000, and that rate is used. If the file was picked "
            "for its go-arounds, do not take the traffic from the tracks."
        )
    elif not study.is_default("missed_rate"):
        warning = f"The tracks' missed-approach rate of {probability(value)} is used, not the typed {typed}."
    said = Provenance("Missed-approach rate", origin, f"{probability(value)}.{evidence}")
    return Rate(value, seen.missed, said, warning)


def distances(study: PairStudy, seen: RunwayUse, origin: Origin) -> Distances:
    """The tracks' distances where there are enough, and otherwise the study's, with its balked landings."""
    bands = np.array([(band.from_nm, band.to_nm, band.share) for band in study.missed_distances])
    flights = 0
    source = ""
    if seen.missed_distances_nm:
        bands = observed_bands(np.array(seen.missed_distances_nm), seen.missed)
        flights = seen.missed
        source = f", from {flights:,} in the tracks"
    elif study.missed_distances == SAN_FRANCISCO_MISSED:
        origin = "observed"
        flights = SAN_FRANCISCO_GO_AROUNDS
        source = f", as San Francisco's {flights} did"
    else:
        origin = "notional" if study.missed_distances == NOTIONAL_MISSED else "entered"
    if study.balked_share is not None:
        bands = with_balked(bands, study.balked_share, study.balked_within_ft / FT_PER_NM)
    said = f"From {bands[:, 0].min():.2g} to {bands[:, 1].max():.2g} NM before the threshold{source}."
    if balked := share_below(bands, np.zeros(1))[0]:
        said += f" {balked:.1%} are balked landings past it."
    return Distances(bands, flights, Provenance("Missed-approach distances", origin, said))


def observed_bands(distances_nm: np.ndarray, flights: int) -> np.ndarray:
    """Equally likely bands between the sorted distances, and one more band past each end.

    The next flight lies past either end of n others with a chance of 1 in n + 1. That band is twice as wide
    as the mean gap between the outermost distances.
    """
    edges = np.quantile(distances_nm, np.linspace(0, 1, _OBSERVED_BANDS + 1))
    near_gap = (distances_nm[_OUTERMOST] - distances_nm[0]) / _OUTERMOST
    far_gap = (distances_nm[-1] - distances_nm[-1 - _OUTERMOST]) / _OUTERMOST
    edges = np.r_[edges[0] - 2 * near_gap, edges, edges[-1] + 2 * far_gap]
    shares = np.r_[1, np.full(_OBSERVED_BANDS, (flights - 1) / _OBSERVED_BANDS), 1]
    return np.column_stack([edges[:-1], edges[1:], shares])


def with_balked(bands: np.ndarray, share: float, within_nm: float) -> np.ndarray:
    """The bands with exactly `share` beginning up to `within_nm` past the threshold."""
    start, end, shares = bands.T
    past = np.clip(-start / np.maximum(end - start, 1e-12), 0, 1)
    before = np.column_stack([np.maximum(start, 0), end, shares * (1 - past)])
    if before[:, 2].any():
        before[:, 2] *= (1 - share) / before[:, 2].sum()
    joined = np.vstack([[-within_nm, 0.0, share], before])
    return joined[joined[:, 2] > 0] if joined[:, 2].any() else bands


def share_below(bands: np.ndarray, distances_nm: np.ndarray) -> np.ndarray:
    """The share of missed approaches that begin nearer than each distance."""
    start, end, shares = bands.T
    below = np.clip((distances_nm[:, None] - start) / np.maximum(end - start, 1e-12), 0, 1)
    return below @ shares / shares.sum()


def _given_rate(study: PairStudy, evidence: str, warning: str = "") -> Rate:
    origin: Origin = "entered"
    events = 0
    source = ""
    if study.missed_rate == PAPERS_MISSED_RATE:
        origin = "published"
        source = ", as in Henry et al. (2013)"
    elif study.missed_rate == SAN_FRANCISCO_MISSED_RATE and study.is_default("missed_rate"):
        origin = "observed"
        events = SAN_FRANCISCO_GO_AROUNDS
        source = f", from {events} go-arounds at San Francisco"
    said = f"{probability(study.missed_rate)}{source}.{evidence}"
    return Rate(study.missed_rate, events, Provenance("Missed-approach rate", origin, said), warning)
