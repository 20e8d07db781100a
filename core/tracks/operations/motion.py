"""Some flights in an airport's plane, laid end to end on one clock so that one interpolation serves all."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from aerorisk.core.base.geodesy import LocalPlane
from aerorisk.core.tracks.cleaning import steps
from aerorisk.core.tracks.flights import Flights
from aerorisk.core.tracks.spans import Spans

# No step looks further than this from a report, so none reaches into the next flight.
PAUSE_S = 1000.0
# A speed is the distance covered from this long before a report to this long after it.
SPEED_BASE_S = 3.0


@dataclass(frozen=True)
class Motion:
    """Flight i is the reports `first[i]:first[i + 1]`. The other arrays have one value a report.

    row: the report's place in the `Flights` that it came from. flight: which of these flights it belongs to.
    clock_s: its time on the common clock. points: east + i·north of the airport, in metres.
    filled_ft: the altitude, with missing readings interpolated.
    flown_ft: the filled altitude without the steps that go against its trend.
    """

    first: np.ndarray
    row: np.ndarray
    flight: np.ndarray
    clock_s: np.ndarray
    points: np.ndarray
    altitude_ft: np.ndarray
    filled_ft: np.ndarray
    flown_ft: np.ndarray
    offsets: steps.PositionOffsets

    @classmethod
    def of(cls, flights: Flights, chosen: np.ndarray, plane: LocalPlane) -> "Motion":
        """Each chosen flight must have an altitude somewhere."""
        spans = Spans(flights.first[chosen], flights.first[chosen + 1])
        start_s = np.floor(flights.time_s[spans.start])
        slot_s = np.ceil(flights.time_s[spans.stop - 1] - start_s) + PAUSE_S
        slot_start_s = np.cumsum(slot_s) - slot_s
        clock_s = flights.time_s[spans.rows] - spans.spread(start_s - slot_start_s)
        east_m, north_m = plane.to_plane(flights.lat_deg[spans.rows], flights.lon_deg[spans.rows])
        altitude_ft = flights.altitude_ft[spans.rows].astype(float)
        points = east_m + 1j * north_m
        filled_ft = _filled(spans.edges, clock_s, altitude_ft)
        return cls(
            first=spans.edges,
            row=spans.rows,
            flight=spans.spread(np.arange(len(chosen))),
            clock_s=clock_s,
            points=points,
            altitude_ft=altitude_ft,
            filled_ft=filled_ft,
            offsets=steps.position_offsets(spans.edges, clock_s, points),
            flown_ft=filled_ft - steps.altitude_offsets_ft(spans.edges, clock_s, filled_ft),
        )

    def held(self, clock_s: np.ndarray, flight: np.ndarray) -> np.ndarray:
        """These times, kept between the first and the last report of their flights."""
        start_s = self.clock_s[self.first[:-1]]
        end_s = self.clock_s[self.first[1:] - 1]
        return np.clip(clock_s, start_s[flight], end_s[flight])

    def speed_mps(self) -> np.ndarray:
        """Ground speed at each report."""
        early_s = self.held(self.clock_s - SPEED_BASE_S, self.flight)
        late_s = self.held(self.clock_s + SPEED_BASE_S, self.flight)
        return np.abs(self.moved(early_s, late_s)) / (late_s - early_s)

    def moved(self, from_s: np.ndarray, until_s: np.ndarray) -> np.ndarray:
        """Metres east + i·north between two times on the common clock, without any steps."""
        points = self._joined_points
        return np.interp(until_s, self.clock_s, points) - np.interp(from_s, self.clock_s, points)

    def joined_to(self, anchors: np.ndarray) -> "Motion":
        """With each flight's steps in position closed, by moving the rest of it to meet its anchor report."""
        points = self._joined_points + self.offsets.whole[anchors][self.flight]
        return replace(
            self, points=points, offsets=steps.PositionOffsets(*np.zeros((2, len(points)), complex))
        )

    @cached_property
    def _joined_points(self) -> np.ndarray:
        return self.points - self.offsets.whole


def _filled(first: np.ndarray, clock_s: np.ndarray, altitude_ft: np.ndarray) -> np.ndarray:
    """Before a flight's first reading and after its last, the altitude stays at that reading."""
    is_known = np.isfinite(altitude_ft)
    if is_known.all():
        return altitude_ft
    flights = Spans(first[:-1], first[1:])
    first_known_s = clock_s[flights.first(is_known, 0)]
    last_known_s = clock_s[flights.last(is_known, 0)]
    held_s = np.clip(clock_s, flights.spread(first_known_s), flights.spread(last_known_s))
    return np.interp(held_s, clock_s[is_known], altitude_ft[is_known])
