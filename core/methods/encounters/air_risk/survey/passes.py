"""The NMACs that the tracks themselves show: recorded flights that pass within the NMAC distances.

An aircraft that hovers would have met every flight that passed its place. One that moves meets such flights
more often, by the ratio of their relative speed to their own. Along a route this is averaged over the time.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from aerorisk.core.base.geodesy import LocalPlane
from aerorisk.core.base.units import FPS_PER_KT, FT_PER_NM
from aerorisk.core.methods.encounters.air_risk.flight.own_flight import OwnFlight
from aerorisk.core.methods.encounters.air_risk.survey.site import Moments
from aerorisk.core.methods.encounters.air_risk.traffic.closed_form import mean_relative_speed
from aerorisk.core.methods.encounters.model.rules import NMAC_HORIZONTAL_FT, NMAC_VERTICAL_FT
from aerorisk.core.numerics import intervals
from aerorisk.core.numerics.intervals import Bounded

_RADIUS_NM = NMAC_HORIZONTAL_FT / FT_PER_NM
# Seconds of the own flight that are alike to within these steps are merged into one point.
_STEP_NM = 25 / FT_PER_NM
_STEP_FT = 5.0
_NEW_PASS_AFTER_S = 30.0
# Slower speeds count as this, so that the ratio of two of them stays finite.
_SLOWEST_KT = 20.0
# Doubtful altitudes are tried at these shares of their doubt. The first is as recorded.
_SHIFTS = (0.0, -1.0, -0.5, 0.5, 1.0)


@dataclass(frozen=True)
class Observed:
    """NMACs per flight hour. `flights` and `by_leg` are for the altitudes as recorded.

    rate: its limits span the altitudes' doubt. worst: the rate at the altitudes that give the highest.
    has_course: the flight is a route, and not a site about which it may roam.
    """

    flights: int
    rate: Bounded
    worst: Bounded
    by_leg: list[Bounded]
    has_course: bool


class Passes:
    """Collects the moments of the tracks that come close to the own flight."""

    def __init__(self, own: OwnFlight, plane: LocalPlane) -> None:
        assert own.positions
        assert own.height_ft is not None
        place = own.positions.on(plane) @ (1, 1j)
        self._has_course = len(place) > 1
        # Velocities are in knots, as east + i·north. At one place the course is unknown.
        velocity = 3600 * np.diff(place) if self._has_course else own.speed_fps[own.once] / FPS_PER_KT + 0j
        place = np.broadcast_to(place[own.once], velocity.shape)
        height_ft = own.height_ft[own.once]
        alike = [own.leg_of_second, place.real // _STEP_NM, place.imag // _STEP_NM, height_ft // _STEP_FT]
        _, first, seconds = np.unique(alike, axis=1, return_index=True, return_counts=True)
        self._place = place[first]
        self._velocity = velocity[first]
        self._height_ft = height_ft[first]
        self._leg = own.leg_of_second[first]
        self._share = seconds / seconds.sum()
        self._tree = KDTree(np.column_stack([self._place.real, self._place.imag]))
        self._close: list[pd.DataFrame] = []

    def add(self, moments: Moments, height_ft: np.ndarray, doubt_ft: np.ndarray, among: np.ndarray) -> None:
        """Keep those `among` the moments that may be within the NMAC distances of a point of the flight."""
        reach_ft = doubt_ft + NMAC_VERTICAL_FT
        is_level = (height_ft + reach_ft > self._height_ft.min()) & (
            height_ft - reach_ft < self._height_ft.max()
        )
        rows = np.flatnonzero(among & is_level)
        step = moments.velocity_kt * moments.hours
        middles = KDTree(np.column_stack([moments.east_nm[rows], moments.north_nm[rows]]))
        reach_nm = _RADIUS_NM + np.abs(step[rows]).max(initial=0) / 2
        pairs = middles.sparse_distance_matrix(self._tree, reach_nm, output_type="ndarray")
        row = rows[pairs["i"]]
        point = pairs["j"]

        offset = moments.east_nm[row] + 1j * moments.north_nm[row] - self._place[point]
        along = -(offset * step[row].conj()).real / np.maximum(np.abs(step[row]) ** 2, 1e-18)
        is_close = np.abs(offset + step[row] * along.clip(-0.5, 0.5)) < _RADIUS_NM
        speed_kt = np.abs(moments.velocity_kt[row])
        if self._has_course:
            relative_kt = np.abs(moments.velocity_kt[row] - self._velocity[point])
        else:
            relative_kt = mean_relative_speed(np.abs(self._velocity[point]), speed_kt)
        close = {
            "flight": moments.flight[row],
            "point": point,
            "time_s": moments.time_s[row],
            "above_ft": height_ft[row] - self._height_ft[point],
            "doubt_ft": doubt_ft[row],
            "weight": self._share[point] * relative_kt.clip(_SLOWEST_KT) / speed_kt.clip(_SLOWEST_KT),
        }
        self._close.append(pd.DataFrame(close)[is_close])

    def observed(self, exposure_h: float) -> Observed | None:
        """None if no flight may have come that close."""
        close = pd.concat(self._close).sort_values(["flight", "point", "time_s"])
        by_shift = [_one_row_a_pass(close, shift) for shift in _SHIFTS]
        if not any(map(len, by_shift)):
            return None
        rates = [_rate(passes, exposure_h) for passes in by_shift]
        recorded = by_shift[0]
        leg = self._leg[recorded["point"]]
        return Observed(
            has_course=self._has_course,
            flights=recorded["flight"].nunique(),
            rate=intervals.spanning(*rates),
            worst=max(rates, key=lambda rate: rate.value),
            by_leg=[
                _rate(recorded[leg == number], exposure_h, share).times(1 / share)
                for number, share in enumerate(np.bincount(self._leg, self._share))
            ],
        )


def _one_row_a_pass(close: pd.DataFrame, shift: float) -> pd.DataFrame:
    level = close[(close["above_ft"] + shift * close["doubt_ft"]).abs() < NMAC_VERTICAL_FT]
    is_same = (level["flight"].diff() == 0) & (level["point"].diff() == 0)
    return level[~(is_same & (level["time_s"].diff() < _NEW_PASS_AFTER_S))]


def _rate(passes: pd.DataFrame, exposure_h: float, share: float = 1.0) -> Bounded:
    """Flights are the independent events. Before any is seen, the next may pass all of this `share`."""
    by_flight = passes.groupby("flight")["weight"].sum().to_numpy()
    next_weight = by_flight.max() if len(by_flight) else share
    return intervals.weighted_count(by_flight.sum(), by_flight @ by_flight, next_weight).times(1 / exposure_h)
