"""An upper 95% bound on the location probability of eq. 15 that assumes no shape for the flights.

The paper stops at a fitted mixture, and asks for extreme-value tails. This bound takes two steps.

1. Counting. Of n flights, k passed beyond the obstacle's near edge and below its top, which gives the exact
   binomial limit. With none, the same limit of about 3/n holds for all that lies past the nearest flight.
2. Falling off. From the nearest flight to the obstacle, that share falls as slowly as the slower of a Pareto
   tail and a rare wide component. No sample can rule either out, so `Assumption` limits them.

The nearest flight is the nearest in offset and height together, so their dependence is the flights' own.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import betaincinv, chdtri, ndtr, ndtri

from aerorisk.core.numerics import tails

CONFIDENCE = 0.95
ENOUGH_FOR_A_TAIL = 200
_LEAST_SPREAD_M = 0.5
_FAR_ABOVE_SPREADS = 6
_FAR_ABOVE_M = 45.0
_HIGHEST_M = 12_000.0
_MARGIN_M = 0.01
_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Assumption:
    """The heaviest tails that are allowed for, past the nearest flight.

    power: the probability falls at least as this power of the distance from the median flight.
    unseen_spread: a kind of flight that was never seen has at most this many times the flights' own spread.
    """

    power: float
    unseen_spread: float


@dataclass(frozen=True)
class Axis:
    """The flights along one direction that leads to an obstacle: outward on its side, or down. In metres.

    spread_m: the upper 95% limit of their root mean square distance from the median.
    power: the assumed one, or less where the flights show a heavier tail than that. A sample that is too
        small to contradict the assumption earns only its share of it, down to the power one.
    """

    values_m: np.ndarray
    median_m: float
    spread_m: float
    power: float

    @classmethod
    def of(cls, values_m: np.ndarray, errors_m: np.ndarray, assumed_power: float, both_sides: bool) -> "Axis":
        """The spread and the tail are those of `errors_m`.

        With `both_sides` false the spread is of this side alone: a climb says nothing of a descent.
        """
        deviations_m = errors_m - np.median(errors_m)
        used_m = deviations_m if both_sides else deviations_m[deviations_m >= 0]
        freedom = max(len(used_m) - 1, 1)
        spread_m = float(np.sqrt(used_m @ used_m / chdtri(freedom, CONFIDENCE)))
        if len(values_m) < ENOUGH_FOR_A_TAIL:
            power = max(assumed_power * len(values_m) / ENOUGH_FOR_A_TAIL, 1)
        else:
            shape = tails.least_shape(errors_m, CONFIDENCE)
            power = assumed_power if shape * assumed_power <= 1 else 1 / shape
        return cls(values_m, float(np.median(values_m)), max(spread_m, _LEAST_SPREAD_M), power)

    def spreads_to(self, limit_m: np.ndarray) -> np.ndarray:
        """How many spreads lie between the median flight and obstacles that begin at `limit_m`."""
        return (limit_m - self.median_m) / self.spread_m

    def share_of_the_way(self, flights: np.ndarray, limit_m: np.ndarray) -> np.ndarray:
        """How far each flight (a column) went from the median towards each obstacle (a row): 1 is there.

        An obstacle within one spread of the median is reached by every flight that comes within one of it.
        """
        values_m = self.values_m[flights]
        gap_m = np.maximum(limit_m - self.median_m, self.spread_m)
        share = (values_m - self.median_m) / gap_m[:, None]
        is_reached = values_m >= limit_m[:, None] - self.spread_m
        return np.where(self.spreads_to(limit_m)[:, None] > 1, share, is_reached)


@dataclass(frozen=True)
class Flank:
    """One side of one section. `outward` holds the wing tips on that side, `down` minus the wheels' heights.

    exposed: the flights that could have been here, which includes those that had landed short of it.
    """

    outward: Axis
    down: Axis
    exposed: int
    unseen_spread: float

    @classmethod
    def of(
        cls,
        outward_m: np.ndarray,
        height_m: np.ndarray,
        exposed: int,
        assumed: Assumption,
        beside_m: np.ndarray | float = 0.0,
    ) -> "Flank":
        """From each flight's offset, the height of its wheels, and how far its wing tip reaches, in metres.

        A missed approach that has climbed far above the path turns where it likes. It is counted, and can be
        the nearest flight, but it is no measure of how far aside a low flight strays.
        """
        down = Axis.of(-height_m, -height_m, assumed.power, both_sides=False)
        is_low = height_m + down.median_m <= max(_FAR_ABOVE_SPREADS * down.spread_m, _FAR_ABOVE_M)
        outward = Axis.of(outward_m + beside_m, outward_m[is_low], assumed.power, both_sides=True)
        return cls(outward, down, exposed, assumed.unseen_spread)

    @cached_property
    def frontier(self) -> np.ndarray:
        """The flights that no other is both further out and lower than. The nearest is always among them."""
        order = np.lexsort((-self.down.values_m, -self.outward.values_m))
        depths = self.down.values_m[order]
        deepest_before = np.r_[-np.inf, np.maximum.accumulate(depths)[:-1]]
        return order[depths > deepest_before]

    @cached_property
    def unseen_share(self) -> float:
        """The 95% limit on the share of flights that would pass the nearest one seen: about 3/n."""
        return float(upper_limit(0, self.exposed))

    def is_hit(self, edge_m: np.ndarray, top_m: np.ndarray, flights: np.ndarray | None = None) -> np.ndarray:
        """Whether each flight (a column) was beyond each obstacle's edge and below its top (eq. 15)."""
        chosen = slice(None) if flights is None else flights
        is_beyond = self.outward.values_m[chosen] >= edge_m[:, None]
        return is_beyond & (self.down.values_m[chosen] >= -top_m[:, None])

    def hits(self, edge_m: np.ndarray, top_m: np.ndarray) -> np.ndarray:
        """The number of flights that hit each obstacle, in the sense of `is_hit`."""
        counts = np.zeros(len(edge_m), int)
        struck = np.flatnonzero(self.is_hit(edge_m, top_m, self.frontier).any(axis=1))
        step = max(_CELLS_AT_ONCE // len(self.down.values_m), 1)
        for start in range(0, len(struck), step):
            rows = struck[start : start + step]
            counts[rows] = self.is_hit(edge_m[rows], top_m[rows]).sum(axis=1)
        return counts

    def fall_off(self, edge_m: np.ndarray, top_m: np.ndarray) -> np.ndarray:
        """The most that can be left, at each obstacle, of the share that passes the nearest flight."""
        outward = self.outward.share_of_the_way(self.frontier, edge_m)
        down = self.down.share_of_the_way(self.frontier, -top_m)
        spreads_out = self.outward.spreads_to(edge_m)
        spreads_down = self.down.spreads_to(-top_m)
        # To hit, a flight must cover both gaps. Whatever their dependence, the wider gap limits that.
        spreads = np.maximum(spreads_out, spreads_down)
        power = min(self.outward.power, self.down.power)
        both = self._beyond(np.minimum(outward, down).max(axis=1), spreads, power)
        # The axis with the lighter tail may say more by itself.
        if self.down.power > power:
            return np.minimum(both, self._beyond(down.max(axis=1), spreads_down, self.down.power))
        if self.outward.power > power:
            return np.minimum(both, self._beyond(outward.max(axis=1), spreads_out, self.outward.power))
        return both

    def _beyond(self, nearest: np.ndarray, spreads: np.ndarray, power: float) -> np.ndarray:
        """`nearest` is the share of the way that the nearest flight went, and `spreads` the whole way."""
        nearest = nearest.clip(0, 1)
        pareto = nearest**power
        wide = 2 * ndtr(-(1 - nearest) * np.maximum(spreads, 0) / self.unseen_spread)
        return np.maximum(pareto, wide)

    def risk_upper(self, edge_m: np.ndarray, top_m: np.ndarray) -> np.ndarray:
        """The bound for each obstacle, per flight. `edge_m` is its near edge, measured outward."""
        hits = self.hits(edge_m, top_m)
        bounds = self.unseen_share * self.fall_off(edge_m, top_m)
        bounds[hits > 0] = upper_limit(hits[hits > 0], self.exposed)
        return bounds

    def greatest_top_m(self, edge_m: np.ndarray, target: float) -> np.ndarray:
        """The greatest top whose bound meets the target; infinite where every top does."""

        def is_over(edges_m: np.ndarray, tops_m: np.ndarray) -> np.ndarray:
            if self.unseen_share > target:
                return self.unseen_share * self.fall_off(edges_m, tops_m) > target
            return self.risk_upper(edges_m, tops_m) > target

        tops_m = np.full(len(edge_m), np.inf)
        limited = np.flatnonzero(is_over(edge_m, np.full(len(edge_m), _HIGHEST_M)))
        if len(limited):
            low = np.full(len(limited), -self.extreme_m(self.down, target) - _MARGIN_M)
            high = np.full(len(limited), _HIGHEST_M)
            for _ in range(int(np.log2((high[0] - low[0]) / _MARGIN_M)) + 1):
                middle = (low + high) / 2
                over = is_over(edge_m[limited], middle)
                low = np.where(over, low, middle)
                high = np.where(over, middle, high)
            tops_m[limited] = low
        return tops_m

    def extreme_m(self, axis: Axis, target: float) -> float:
        """The place on one axis beyond which the bound meets the target, whatever the other axis."""
        if self.unseen_share <= target:
            limits = upper_limit(np.arange(len(axis.values_m)), self.exposed)
            return float(np.sort(axis.values_m)[-np.count_nonzero(limits <= target)])
        ratio = target / self.unseen_share
        furthest_m = float(axis.values_m.max()) - axis.median_m
        pareto_m = furthest_m / ratio ** (1 / axis.power)
        wide_m = furthest_m - float(ndtri(ratio / 2)) * self.unseen_spread * axis.spread_m
        return axis.median_m + max(pareto_m, wide_m)


def upper_limit(hits: np.ndarray | int, flights: np.ndarray | int) -> np.ndarray:
    """The exact one-sided 95% upper limit of a proportion (Clopper and Pearson)."""
    clear = np.subtract(flights, hits)
    return np.where(clear > 0, betaincinv(np.add(hits, 1), np.maximum(clear, 1), CONFIDENCE), 1.0)


def lower_limit(hits: np.ndarray | int, flights: np.ndarray | int) -> np.ndarray:
    """The exact one-sided 95% lower limit of a proportion: zero with no hit."""
    clear = np.maximum(np.subtract(flights, hits), 0)
    return np.where(np.greater(hits, 0), betaincinv(np.maximum(hits, 1), clear + 1, 1 - CONFIDENCE), 0.0)
