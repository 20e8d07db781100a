"""Obstacles against every flow of an airport. Probabilities are per flight: each flow weighs by its use."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from aerorisk.core.methods.ols.fit.fitting import FEWEST_FLIGHTS
from aerorisk.core.methods.ols.flights.flows import Movements
from aerorisk.core.methods.ols.result import Place, TotalRisk
from aerorisk.core.methods.ols.risk.bound import ALPHA, Exposure, last_safe, tails_of
from aerorisk.core.methods.ols.standards import site
from aerorisk.core.methods.ols.standards.geometry import Footprints
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.numerics.intervals import binomial_lower, binomial_upper

_SLICE_M = 100.0
_ON_A_SECTION_M = 0.5
_HIGHEST_M = 3000.0
# Where a flow was not measured, it may pass anywhere within 45° of its centreline, and this much more.
_BESIDE_UNMEASURED_M = 500.0


class Traffic:
    """The flows with their tails, placed in the frame of the study's runway.

    own: the index of the flow whose airspace is studied, or None if it has too few flights.
    """

    def __init__(self, movements: Movements, study: OlsStudy, origin: Place) -> None:
        flows = movements.flows
        own = movements.fitted(origin.runway, study.operation)
        self.own = flows.index(own) if own else None
        self.target = study.tls
        self.is_point = not study.add_aircraft_size
        self.tails = [tails_of(flow, study) for flow in flows]
        self.frames = [site.frame_within(flow.place, origin) for flow in flows]
        self.flights = sum(flow.fit.total for flow in flows)

    def covers(self, obstacles: Footprints) -> np.ndarray:
        """Whether every flow that may pass an obstacle was measured there, with enough flights."""
        is_covered = np.ones(len(obstacles), bool)
        for tails, frame in zip(self.tails, self.frames, strict=True):
            fit = tails.flow.fit
            is_enough = np.array([each.exposed >= FEWEST_FLIGHTS for each in tails.flow.cross_sections])
            if not is_enough.any():
                continue
            # Behind a take-off, and far beyond a landing, there is nothing to measure.
            is_departure = fit.operation == "departure"
            is_enough |= is_departure & (tails.x_m > fit.end_m)
            has_landed = is_enough[0] and tails.x_m[0] < 0 and not is_departure
            sections_m = np.r_[tails.x_m[0] - _ON_A_SECTION_M, tails.x_m[1:]]
            sections_m[-1] += _ON_A_SECTION_M * (len(sections_m) > 1)
            own = frame.own(obstacles.centres)
            for x_m in (own.real - obstacles.radius_m, own.real + obstacles.radius_m):
                is_seen = np.interp(x_m, sections_m, is_enough, left=has_landed, right=is_departure) > 0.5
                from_runway_m = np.maximum(np.maximum(x_m, fit.end_m - x_m), 0)
                is_aside = np.abs(own.imag) - obstacles.radius_m > from_runway_m + _BESIDE_UNMEASURED_M
                is_covered &= is_seen | is_aside
        return is_covered


@dataclass
class Struck:
    """The flights that passed through some obstacles: a mask for each flow and cross-section."""

    masks: dict[tuple[int, int], np.ndarray] = field(default_factory=dict)

    def add(self, other: "Struck") -> None:
        for key, mask in other.masks.items():
            self.masks[key] = self.masks.get(key, False) | mask

    def risk(self, traffic: Traffic) -> TotalRisk:
        """The count and its Clopper-Pearson limits, with each flight counted once.

        Built-in counts do not follow a flight, so the hits are the most at one cross-section, and the upper
        limit takes their sum. It also scales the hits up for the flights that were not seen there.
        """
        hits = most = scaled = 0.0
        for number in {number for number, _ in self.masks}:
            flow = traffic.tails[number].flow
            own = [(flow.cross_sections[at], mask) for (of, at), mask in self.masks.items() if of == number]
            counts = [int(mask.sum()) for _, mask in own]
            if followed := [each.flight[mask] for each, mask in own if each.flight is not None]:
                counts = [len(np.unique(np.concatenate(followed)))]
            at_most = min(sum(counts), flow.fit.total)
            hits += max(counts)
            most += at_most
            scaled += flow.fit.total * min(at_most / min(each.exposed for each, _ in own), 1)
        trials = traffic.flights * most / scaled if hits else traffic.flights
        return TotalRisk(
            hits=hits,
            flights=traffic.flights,
            risk_lower=binomial_lower(hits, traffic.flights, ALPHA),
            risk_upper=binomial_upper(most, trials, ALPHA),
        )


class _Slices(NamedTuple):
    """Where obstacles stand across one flow. `owners` gives each slice's obstacle, in rising order."""

    flow: int
    owners: np.ndarray
    exposure: Exposure
    threshold_m: float


class Nearest(NamedTuple):
    """The distance to the nearest flight, and the height of the lowest that passed over. Infinite if none."""

    distance_m: float
    lowest_m: float


class Crossing:
    """Some obstacles, cut into slices across each flow that passes them. Each takes its worst slice."""

    def __init__(self, traffic: Traffic, obstacles: Footprints) -> None:
        self.traffic = traffic
        self.count = len(obstacles)
        radii_m = obstacles.radius_m
        counts = np.where(radii_m > 0, 2 + 2 * radii_m // _SLICE_M, 1).astype(int)
        owners = np.repeat(np.arange(self.count), counts)
        ranks = np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
        along_m = radii_m[owners] * (2 * ranks / np.maximum(counts[owners] - 1, 1) - 1)
        self.slices = []
        for number, (tails, frame) in enumerate(zip(traffic.tails, traffic.frames, strict=True)):
            own = frame.own(obstacles.centres)[owners] + along_m
            is_passed = np.abs(own.real - own.real.clip(tails.x_m[0], tails.x_m[-1])) <= _ON_A_SECTION_M
            if not is_passed.any():
                continue
            x_m, y_m = own.real[is_passed], own.imag[is_passed]
            left_m = y_m - radii_m[owners[is_passed]]
            right_m = y_m + radii_m[owners[is_passed]]
            if traffic.is_point:
                # A point never meets a point: the paper counts every flight beyond the near edge (eq. 15).
                is_right = y_m >= np.interp(x_m, tails.x_m, tails.scatter.centre_m)
                left_m = np.where(is_right, left_m, -np.inf)
                right_m = np.where(is_right, np.inf, right_m)
            exposure = Exposure(tails, x_m, left_m, right_m)
            self.slices.append(_Slices(number, owners[is_passed], exposure, frame.z_m))

    def bounds(self, top_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each flow's part (a row) of each obstacle's bound, and whether a flight may have passed through."""
        parts = np.zeros((len(self.traffic.tails), self.count))
        is_touched = np.zeros(self.count, bool)
        for each in self.slices:
            bounds, is_near = each.exposure.bound(top_m[each.owners] - each.threshold_m)
            use = each.exposure.tails.flow.fit.total / self.traffic.flights
            np.maximum.at(parts[each.flow], each.owners, use * bounds)
            is_touched[each.owners[is_near]] = True
        return parts, is_touched

    def greatest_top_m(self, ground_m: np.ndarray) -> np.ndarray:
        """The greatest top, under every flight, whose bound meets the target.

        It is infinite where any top does, and the ground where none does.
        """

        def is_over(top_m: np.ndarray) -> np.ndarray:
            parts, is_touched = self.bounds(top_m)
            return is_touched | (parts.sum(axis=0) > self.traffic.target)

        highest_m = ground_m + _HIGHEST_M
        return np.where(is_over(highest_m), last_safe(is_over, ground_m, highest_m), np.inf)

    def struck(self, obstacle: int, top_m: float) -> Struck:
        """The flights that overlapped an obstacle with a wing, and had their wheels under its top."""
        found = Struck()
        for key, apart_m, wheels_m in self._flights(obstacle):
            mask = (apart_m <= 0) & (wheels_m <= top_m)
            if mask.any():
                found.add(Struck({key: mask}))
        return found

    def nearest(self, obstacle: int, top_m: float) -> Nearest:
        """Measured to the wing tips and the wheels."""
        distance_m = lowest_m = np.inf
        for _, apart_m, wheels_m in self._flights(obstacle):
            distances_m = np.hypot(np.maximum(apart_m, 0), np.maximum(wheels_m - top_m, 0))
            distance_m = distances_m.min(initial=distance_m)
            lowest_m = wheels_m[apart_m <= 0].min(initial=lowest_m)
        return Nearest(float(distance_m), float(lowest_m))

    def _flights(self, obstacle: int) -> Iterator[tuple[tuple[int, int], np.ndarray, np.ndarray]]:
        for each in self.slices:
            for row in range(*np.searchsorted(each.owners, [obstacle, obstacle + 1])):
                apart_m, wheels_m = each.exposure.gaps_m(row)
                yield (each.flow, int(each.exposure.nearest[row])), apart_m, wheels_m + each.threshold_m
