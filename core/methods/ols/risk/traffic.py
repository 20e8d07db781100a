"""Each obstacle against the flights themselves: the hits, the bound, the greatest top, and their total."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from aerorisk.core.methods.ols.flights.clouds import Flanks
from aerorisk.core.methods.ols.result import TotalRisk
from aerorisk.core.methods.ols.risk import bound
from aerorisk.core.methods.ols.risk.bound import Flank

_ON_A_SECTION_M = 0.5


@dataclass(frozen=True)
class Footprints:
    """Obstacles in the runway's frame, in metres: each an upright cylinder up to its top."""

    x_m: np.ndarray
    y_m: np.ndarray
    top_m: np.ndarray
    radius_m: np.ndarray

    def __len__(self) -> int:
        return len(self.x_m)

    @property
    def centres(self) -> np.ndarray:
        """As x + iy."""
        return self.x_m + 1j * self.y_m

    def only(self, rows: np.ndarray) -> "Footprints":
        """Some of the obstacles."""
        return Footprints(self.x_m[rows], self.y_m[rows], self.top_m[rows], self.radius_m[rows])


@dataclass(frozen=True)
class Counted:
    """For each obstacle. `upper` is NaN where no section covers it and no flight hit it.

    greatest_top_m: infinite where any top meets the target, and NaN where no section covers it.
    cloud, side, rise_m: where its bound is greatest, and how much higher the median path is there.
    """

    hits: np.ndarray
    flights: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    greatest_top_m: np.ndarray
    cloud: np.ndarray
    side: np.ndarray
    rise_m: np.ndarray


@dataclass(frozen=True)
class Struck:
    """The flights of one cloud that hit one obstacle, as places in that cloud."""

    obstacle: int
    cloud: int
    places: np.ndarray


@dataclass(frozen=True)
class _Meeting:
    """Some obstacles on one flank of one cloud, their tops moved along the median path to its distance.

    is_nearest: no other cloud is nearer to some part of the obstacle, so its hits are counted here.
    """

    cloud: int
    side: int
    flank: Flank
    rows: np.ndarray
    edge_m: np.ndarray
    top_m: np.ndarray
    rise_m: np.ndarray
    is_nearest: np.ndarray


def assess(flanks: Flanks, obstacles: Footprints) -> tuple[Counted, list[Struck]]:
    """The location probability of eq. 15 per flight, by counting and by the bound.

    An obstacle takes the worst of the sections that cross it and the next on either side.
    """
    count = len(obstacles)
    is_covered = covered(flanks, obstacles)
    upper = np.full(count, -np.inf)
    tops_m = np.where(is_covered, np.inf, np.nan)
    cloud = np.zeros(count, int)
    side = np.ones(count, int)
    rise_m = np.zeros(count)
    exposed = np.zeros(count, int)
    struck: list[Struck] = []
    for met in _meetings(flanks, obstacles, is_covered):
        bounds = met.flank.risk_upper(met.edge_m, met.top_m)
        is_worse = bounds > upper[met.rows]
        worse = met.rows[is_worse]
        upper[worse] = bounds[is_worse]
        cloud[worse] = met.cloud
        side[worse] = met.side
        rise_m[worse] = met.rise_m[is_worse]
        exposed[worse] = met.flank.exposed
        own_tops_m = met.flank.greatest_top_m(met.edge_m, flanks.study.tls) - met.rise_m
        tops_m[met.rows] = np.minimum(tops_m[met.rows], own_tops_m)
        struck += _struck(met, is_possible=bounds > met.flank.unseen_share)

    hits = np.zeros(count, int)
    by_obstacle = defaultdict(list)
    for each in struck:
        by_obstacle[each.obstacle].append(each)
    for row, own in by_obstacle.items():
        hits[row] = _distinct(flanks, own)
    flights = np.maximum(exposed, hits)
    is_hit = hits > 0
    upper[is_hit] = np.maximum(upper[is_hit], bound.upper_limit(hits[is_hit], flights[is_hit]))
    upper[~is_covered & ~is_hit] = np.nan
    lower = np.zeros(count)
    lower[is_hit] = bound.lower_limit(hits[is_hit], flights[is_hit])
    return Counted(hits, flights, lower, upper, tops_m, cloud, side, rise_m), struck


def total(flanks: Flanks, counted: Counted, struck: list[Struck]) -> TotalRisk | None:
    """The risk from all the covered obstacles together. None if there are none.

    A flight that hits several counts once. With no hit, the obstacles on one side are one region, which the
    nearest flight came closest to at the one with the greatest bound; the two sides' bounds add.
    """
    is_known = np.isfinite(counted.upper)
    if not is_known.any():
        return None
    worst = int(np.nanargmax(counted.upper))
    flights = int(counted.flights[worst])
    if not struck:
        sides = sum(counted.upper[is_known & (counted.side == side)].max(initial=0) for side in (-1, 1))
        upper = max(min(sides, float(bound.upper_limit(0, flights))), counted.upper[worst])
        return TotalRisk(hits=0, flights=flights, risk_lower=0, risk_upper=upper)
    hits = _distinct(flanks, struck)
    most = hits
    if flanks.clouds[0].flight is None:
        most = min(sum(_per_cloud(struck)), int(counted.hits.sum()))
    exposed = counted.flights[counted.hits > 0]
    flights = max(int(exposed.max()), hits)
    return TotalRisk(
        hits=hits,
        flights=flights,
        risk_lower=max(float(bound.lower_limit(hits, flights)), counted.lower.max()),
        risk_upper=max(float(bound.upper_limit(most, exposed.min())), counted.upper[worst]),
    )


def covered(flanks: Flanks, obstacles: Footprints) -> np.ndarray:
    """Whether the whole of each obstacle lies between sections that have enough flights."""
    first, last = _bracket(flanks, obstacles)
    is_inside = (first >= 0) & (last < len(flanks.x_m))
    is_thin = [not cloud.is_enough for cloud in flanks.clouds]
    thin_before = np.r_[0, np.cumsum(is_thin)]
    thin_among = thin_before[last.clip(max=len(is_thin) - 1) + 1] - thin_before[first.clip(min=0)]
    return is_inside & (thin_among == 0)


def _bracket(flanks: Flanks, obstacles: Footprints) -> tuple[np.ndarray, np.ndarray]:
    """The last cloud at or before each obstacle, and the first at or after it."""
    first = np.searchsorted(flanks.x_m, obstacles.x_m - obstacles.radius_m + _ON_A_SECTION_M) - 1
    last = np.searchsorted(flanks.x_m, obstacles.x_m + obstacles.radius_m - _ON_A_SECTION_M)
    return np.minimum(first, last), np.maximum(first, last)


def _meetings(flanks: Flanks, obstacles: Footprints, is_covered: np.ndarray) -> Iterator[_Meeting]:
    first, last = _bracket(flanks, obstacles)
    low_m = obstacles.x_m - obstacles.radius_m
    high_m = obstacles.x_m + obstacles.radius_m
    halfway_m = (flanks.x_m[:-1] + flanks.x_m[1:]) / 2
    borders_m = np.r_[flanks.x_m[0] - _ON_A_SECTION_M, halfway_m, flanks.x_m[-1] + _ON_A_SECTION_M]
    for index, cloud in enumerate(flanks.clouds):
        rows = np.flatnonzero((first <= index) & (index <= last))
        facing_m = np.clip(cloud.x_m, low_m[rows], high_m[rows])
        is_nearest = (borders_m[index] <= facing_m) & (facing_m <= borders_m[index + 1])
        is_used = is_covered[rows] | is_nearest
        if not (len(cloud) and is_used.any()):
            continue
        rise_m = _rise_m(flanks, index, facing_m)
        sides = np.where(obstacles.y_m[rows] >= cloud.median_right_m, 1, -1)
        for side in (-1, 1):
            here = is_used & (sides == side)
            if here.any():
                own = obstacles.only(rows[here])
                edge_m = side * own.y_m - own.radius_m
                top_m = own.top_m + rise_m[here]
                flank = flanks.at(index, side)
                yield _Meeting(index, side, flank, rows[here], edge_m, top_m, rise_m[here], is_nearest[here])


def _rise_m(flanks: Flanks, index: int, x_m: np.ndarray) -> np.ndarray:
    """How much higher the median path is at one cloud than at each of some distances beside it.

    Past the threshold, landings and missed approaches have no common path, so it is taken as level.
    """
    around = flanks.clouds[max(index - 1, 0) : index + 2]
    on_path = [each for each in around if each.is_enough and (flanks.study.is_departure or each.x_m >= 0)]
    if not on_path:
        return np.zeros(len(x_m))
    path = ([each.x_m for each in on_path], [each.median_height_m for each in on_path])
    return np.interp(flanks.x_m[index], *path) - np.interp(x_m, *path)


def _struck(met: _Meeting, is_possible: np.ndarray) -> Iterator[Struck]:
    for each in np.flatnonzero(is_possible & met.is_nearest):
        is_hit = met.flank.is_hit(met.edge_m[each : each + 1], met.top_m[each : each + 1])[0]
        if is_hit.any():
            yield Struck(int(met.rows[each]), met.cloud, np.flatnonzero(is_hit))


def _distinct(flanks: Flanks, struck: list[Struck]) -> int:
    """The number of different flights; the most at one section if flights cannot be followed."""
    numbers = []
    for each in struck:
        flight = flanks.clouds[each.cloud].flight
        if flight is None:
            return max(_per_cloud(struck))
        numbers.append(flight[each.places])
    return len(np.unique(np.concatenate(numbers)))


def _per_cloud(struck: list[Struck]) -> list[int]:
    places = defaultdict(list)
    for each in struck:
        places[each.cloud].append(each.places)
    return [len(np.unique(np.concatenate(parts))) for parts in places.values()]
