"""The landings on one runway, as a mixture of types of leader and follower pair that share one queue.

The paper's model has one type of pair. Several exits, a fleet under wake minima and a fitted model have more.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from aerorisk.core.methods.sro.queueing.idleness import relative_idleness
from aerorisk.core.methods.sro.queueing.intervals import LandingIntervals, Numbers, SeparationFamily
from aerorisk.core.methods.sro.queueing.occupancy import Occupancy, overlap_probability

ANY_CLASS = -1
# The quadrature holds about forty numbers for each pair, so this many pairs at once stay in the cache.
_PAIRS_AT_ONCE = 2_000


@dataclass(frozen=True)
class Stream:
    """The last axis of each array runs over the types of pair. Earlier axes hold many streams at once.

    mean_interarrival_s: its last axis has length one.
    share: of all landings. It adds up to one.
    rot_mean_s, rot_sd_s, is_lognormal: the leader's occupancy time. An SD of zero is one observed time.
    correlation: of that occupancy time with the separation behind it.
    leader, follower: the number of each aircraft's class, or ANY_CLASS.
    is_sequenced: each pair's follower is the next pair's leader, and classes arrive in random order.
    bunching: the share of aircraft that must wait is ρ to this power. It is one for steady random arrivals,
        less for traffic that comes in peaks, and more for metered traffic.
    allowance_s: added to every occupancy time, where the observed margins are shorter than the fitted ones.
    """

    family: SeparationFamily
    mean_interarrival_s: np.ndarray
    share: np.ndarray
    separation_mean_s: np.ndarray
    separation_sd_s: np.ndarray
    rot_mean_s: np.ndarray
    rot_sd_s: np.ndarray
    correlation: np.ndarray
    is_lognormal: np.ndarray
    leader: np.ndarray
    follower: np.ndarray
    is_sequenced: bool = False
    bunching: Numbers = 1.0
    allowance_s: float = 0.0

    @cached_property
    def overall(self) -> dict[str, np.ndarray]:
        """The paper's five inputs, in seconds, by the names of their study fields.

        The separation's SD is the scatter about each pair's own mean. The occupancy's is over all landings.
        """
        rot_mean_s = self._mean(self.rot_mean_s)
        rot_variance = self._mean(self.rot_sd_s**2 + (self.rot_mean_s - rot_mean_s) ** 2)
        return {
            "mean_interarrival_s": self.mean_interarrival_s,
            "separation_mean_s": self._mean(self.separation_mean_s),
            "separation_sd_s": np.sqrt(self._mean(self.separation_sd_s**2)),
            "rot_mean_s": rot_mean_s,
            "rot_sd_s": np.sqrt(rot_variance),
        }

    @property
    def separation_s(self) -> float:
        """The mean separation of a single stream."""
        return float(self.overall["separation_mean_s"].item())

    @cached_property
    def utilisation(self) -> np.ndarray:
        """ρ: the mean separation over the mean time between arrivals. The queue is stable below one."""
        return self.overall["separation_mean_s"] / self.mean_interarrival_s

    @cached_property
    def slope(self) -> np.ndarray:
        """The seconds of separation that go with one more second of the leader's occupancy."""
        return self.correlation * self.separation_sd_s / np.maximum(self.rot_sd_s, 1e-9)

    def changed(self, values: Mapping[str, Numbers]) -> Self:
        """The stream with some of the five inputs replaced. Arrays of values give many streams.

        A new mean moves every pair by the same seconds, and a new SD stretches every pair in proportion.
        """
        new = {name: np.asarray(value, float)[..., np.newaxis] for name, value in values.items()}
        now = self.overall
        fields = {}
        if "mean_interarrival_s" in new:
            fields["mean_interarrival_s"] = new["mean_interarrival_s"]
        if "separation_mean_s" in new:
            spread_s = self.separation_mean_s - now["separation_mean_s"]
            fields["separation_mean_s"] = new["separation_mean_s"] + spread_s
        if "separation_sd_s" in new:
            fields["separation_sd_s"] = new["separation_sd_s"] * (
                self.separation_sd_s / now["separation_sd_s"]
            )
        if "rot_mean_s" in new or "rot_sd_s" in new:
            stretch = new.get("rot_sd_s", now["rot_sd_s"]) / now["rot_sd_s"]
            spread_s = stretch * (self.rot_mean_s - now["rot_mean_s"])
            fields["rot_mean_s"] = new.get("rot_mean_s", now["rot_mean_s"]) + spread_s
            fields["rot_sd_s"] = stretch * self.rot_sd_s
        return replace(self, **fields)  # type: ignore[arg-type]

    def saturated(self) -> Self:
        """The stream with an aircraft always waiting, so that every interval is one separation."""
        return replace(self, mean_interarrival_s=self.overall["separation_mean_s"])

    def is_possible(self) -> np.ndarray:
        """False where a separation's SD, or the whole occupancy's, exceeds its mean."""
        slack = 1 + 1e-9
        separations_fit = (self.separation_sd_s <= slack * self.separation_mean_s).all(axis=-1)
        occupancy_fits = self.overall["rot_sd_s"] <= slack * self.overall["rot_mean_s"]
        return separations_fit & occupancy_fits[..., 0]

    def risk(self, margin_s: Numbers = 0.0) -> np.ndarray:
        """P(SRO) per landing (eq. 11). With a margin, the chance of having less than that to spare."""
        return np.sum(self.share * self.risk_by_pair(margin_s), axis=-1).clip(0, 1)

    def risk_by_pair(self, margin_s: Numbers = 0.0) -> np.ndarray:
        """P(SRO) per landing of each type of pair."""
        intervals = self.intervals(independent_part=True)
        columns = np.broadcast_arrays(
            intervals.separation_mean_s,
            intervals.separation_sd_s,
            intervals.idle_share,
            intervals.mean_wait_s,
            np.where(self.is_lognormal, np.maximum(self.rot_mean_s, 1), self.rot_mean_s),
            self.rot_sd_s,
            self.slope,
            np.asarray(margin_s)[..., np.newaxis] + self.allowance_s,
            self.is_lognormal,
        )
        flat = np.reshape(columns, (len(columns), -1))
        risks = np.empty(flat.shape[1])
        for start in range(0, len(risks), _PAIRS_AT_ONCE):
            some = slice(start, start + _PAIRS_AT_ONCE)
            risks[some] = _overlap_probabilities(
                self.family, flat[:4, some], flat[4:8, some], flat[8, some] > 0
            )
        return risks.reshape(columns[0].shape)

    def intervals(self, independent_part: bool = False) -> LandingIntervals:
        """The landing interval of each pair (eq. 10), or the part of it that occupancy does not explain."""
        mean_s = np.maximum(self.separation_mean_s, 1)
        sd_s = np.minimum(self.separation_sd_s, mean_s)
        overall_s = np.maximum(self.overall["separation_mean_s"], 1)
        queue = queue_of(overall_s, self.mean_interarrival_s, self.bunching)
        idle_share = queue.idle_share
        if self.is_sequenced and idle_share.any():
            arrivals = mean_s / np.maximum(self.mean_interarrival_s, overall_s)
            shape = (mean_s / sd_s) ** 2
            idle_share = idle_share * relative_idleness(
                self.leader, self.follower, self.share, arrivals, shape
            )
        if independent_part:
            sd_s = sd_s * np.sqrt(1 - self.correlation**2)
        return LandingIntervals(self.family, mean_s, sd_s, idle_share, queue.mean_wait_s)

    def interval_pdf(self, times_s: np.ndarray) -> np.ndarray:
        """The density of the landing interval over all pairs, per second."""
        return self.intervals().pdf(times_s[:, np.newaxis]) @ self.share

    def interval_cdf(self, times_s: np.ndarray) -> np.ndarray:
        """The share of all landing intervals that are shorter than each time."""
        return self.intervals().cdf(times_s[:, np.newaxis]) @ self.share

    def occupancy_pdf(self, times_s: np.ndarray) -> np.ndarray:
        """The density of the occupancy time, per second. Observed times are drawn as a histogram."""
        if not self.rot_sd_s.any():
            width_s = max(np.ceil(self.overall["rot_sd_s"].item() / 3), 1.0)
            edges = np.arange(np.floor(self.rot_mean_s.min()) - 0.5, self.rot_mean_s.max() + width_s, width_s)
            heights = np.histogram(self.rot_mean_s, edges, weights=self.share, density=True)[0]
            return np.pad(heights, 1)[np.searchsorted(edges, times_s, "right")]
        density = np.zeros(len(times_s))
        for is_lognormal in (False, True):
            chosen = self.is_lognormal == is_lognormal
            occupancy = Occupancy(is_lognormal, self.rot_mean_s[chosen], self.rot_sd_s[chosen])
            density += occupancy.pdf(times_s[:, np.newaxis]) @ self.share[chosen]
        return density

    def mean_delay_s(self) -> np.ndarray:
        """The mean wait of steady random arrivals, which is infinite when ρ ≥ 1.

        It is the Pollaczek-Khinchine formula, E[S²] / (2 (1/λ − E[S])). In a sequenced fleet an aircraft's
        class sets the separations both ahead of it and behind it, which adds 2 Cov(wait, S) to E[S²].
        """
        intervals = self.intervals()
        mean_s = intervals.separation_mean_s
        numerator = self._mean(mean_s**2 * (1 + 1 / intervals.shape))
        if self.is_sequenced:
            # By Lindley's recursion, the wait behind a class exceeds the mean wait by the separation ahead
            # of that class, less the time between arrivals, plus the idle time behind it.
            is_ahead = self.follower[:, np.newaxis] == self.leader
            ahead_s = (self.share * mean_s) @ is_ahead / (self.share @ is_ahead)
            extra_wait_s = ahead_s - (1 - intervals.idle_share) * self.mean_interarrival_s
            numerator = numerator + 2 * self._mean(mean_s * extra_wait_s)
        slack_s = self.mean_interarrival_s - self.overall["separation_mean_s"]
        delay_s = np.where(slack_s > 0, numerator / (2 * np.maximum(slack_s, 1e-12)), np.inf)
        return delay_s[..., 0]

    def _mean(self, values: Numbers) -> np.ndarray:
        return np.sum(self.share * values, axis=-1, keepdims=True)


@dataclass(frozen=True)
class Queue:
    """The share of landings that leave the runway idle, and how long it then waits on average."""

    idle_share: np.ndarray
    mean_wait_s: np.ndarray


def queue_of(separation_mean_s: Numbers, mean_interarrival_s: Numbers, bunching: Numbers = 1.0) -> Queue:
    """With a bunching of one these are the paper's 1 − ρ and 1 / λ. An unstable queue is never idle."""
    utilisation = np.minimum(separation_mean_s / mean_interarrival_s, 1)
    nearly = np.minimum(utilisation, 1 - 1e-9)
    # The idle time makes up the difference between the mean interval and the mean separation.
    mean_idle_s = separation_mean_s * (1 - nearly) / nearly
    return Queue(1 - utilisation**bunching, mean_idle_s / (1 - nearly**bunching))


def _overlap_probabilities(
    family: SeparationFamily, intervals: np.ndarray, occupancies: np.ndarray, is_lognormal: np.ndarray
) -> np.ndarray:
    """Each column is one pair, and the rows are the fields of LandingIntervals and of Occupancy."""
    rot_mean_s, rot_sd_s, _, margin_s = occupancies
    risks = np.empty(len(rot_mean_s))
    is_exact = rot_sd_s == 0
    blocked_s = rot_mean_s + margin_s
    risks[is_exact] = LandingIntervals(family, *intervals[:, is_exact]).cdf(blocked_s[is_exact])
    for lognormal in (False, True):
        chosen = ~is_exact & (is_lognormal == lognormal)
        if chosen.any():
            occupancy = Occupancy(lognormal, *occupancies[:, chosen])
            risks[chosen] = overlap_probability(LandingIntervals(family, *intervals[:, chosen]), occupancy)
    return risks
