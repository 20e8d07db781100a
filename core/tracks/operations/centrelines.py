"""Which runway's centreline a flight follows."""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.base.units import FT_PER_M, M_PER_NM
from aerorisk.core.inputs.airports import Airport
from aerorisk.core.tracks.operations.motion import Motion

OFF_THE_LINES = -1
BETWEEN_PARALLELS = -2
# The most that an uncorrected pressure altitude is likely to be out by.
DATUM_FT = 1200.0
# The corridor around a centreline: its half-width at the runway, and its splay.
_HALF_WIDTH_M = 200.0
_SPLAY = 0.08
_POINTS_COMPARED = 7


@dataclass(frozen=True)
class Corridor:
    """Where a flight must be to count as on a runway's line.

    furthest_m: from the runway. gradient: of the corridor's ceiling. ceiling_ft: its greatest height.
    widest_m: its greatest half-width.
    clearly_nearer: the nearest line is taken only if the next is at least this many times as far away.
    """

    is_inbound: bool
    aligned_deg: float
    furthest_m: float
    gradient: float
    ceiling_ft: float = np.inf
    widest_m: float = 450.0
    clearly_nearer: float = 1.5


FINAL_APPROACH = Corridor(is_inbound=True, aligned_deg=20.0, furthest_m=12_000.0, gradient=0.08)
CLIMB_OUT = Corridor(is_inbound=False, aligned_deg=20.0, furthest_m=12_000.0, gradient=0.25)
LANDING_ROLL = Corridor(is_inbound=True, aligned_deg=5.0, furthest_m=1500.0, gradient=0.0, widest_m=30.0)
# A go-around can begin while the aircraft is still joining the line, anywhere from the final approach fix.
# Between two parallels it goes to the nearer, because leaving it out would lower the airport's rate.
JOINING = Corridor(
    is_inbound=True,
    aligned_deg=30.0,
    furthest_m=8 * M_PER_NM,
    gradient=0.08,
    ceiling_ft=2500.0,
    clearly_nearer=1.0,
)


class Centrelines:
    """An airport's runways in its plane, as complex numbers: east + i·north. One value a runway."""

    def __init__(self, airport: Airport) -> None:
        self.airport = airport
        thresholds = []
        directions = []
        for runway in airport.runways:
            lat_deg, lon_deg = runway.threshold.to_geodetic(np.array([0.0, -1000.0]), 0.0)
            east_m, north_m = airport.plane.to_plane(lat_deg, lon_deg)
            threshold, ahead = east_m + 1j * north_m
            thresholds.append(threshold)
            directions.append((ahead - threshold) / abs(ahead - threshold))
        self.thresholds = np.array(thresholds)
        self.directions = np.array(directions)
        self.landing_length_m = np.array([runway.landing_length_m for runway in airport.runways])
        self.width_m = np.array([runway.width_m for runway in airport.runways])
        self.displaced_m = np.array([runway.displaced_m for runway in airport.runways])
        self.elevation_ft = np.array([runway.elevation_ft for runway in airport.runways])

    def in_frame(self, points: np.ndarray, runway: np.ndarray | slice) -> np.ndarray:
        """Metres before the threshold + i·metres to the pilot's right."""
        return (self.thresholds[runway] - points) * self.directions[runway].conj()

    def followed(
        self, motion: Motion, low: np.ndarray, from_s: np.ndarray, until_s: np.ndarray, corridor: Corridor
    ) -> np.ndarray:
        """The runway that each flight follows between two times, or OFF_THE_LINES or BETWEEN_PARALLELS.

        `low` is the flight's lowest report there.
        """
        when_s = motion.held(np.linspace(from_s, until_s, _POINTS_COMPARED), motion.flight[low])
        points = np.interp(when_s, motion.clock_s, motion.points)
        # The axes are time, flight and runway.
        places = self.in_frame(points[:, :, None], slice(None))
        moved = motion.moved(when_s[0], when_s[-1])[:, None]
        aside_m = np.abs(places.imag).mean(axis=0)
        off_course_deg = np.abs(np.angle(moved * self.directions.conj(), deg=True))
        if corridor.is_inbound:
            before_m = places.real[-1]
            beyond_m = np.maximum(before_m, 0)
            fits = before_m > -self.landing_length_m
        else:
            before_m = places.real[0]
            beyond_m = np.maximum(-before_m - self.landing_length_m, 0)
            fits = before_m < self.displaced_m + 100
        ceiling_ft = np.minimum(beyond_m * FT_PER_M * corridor.gradient, corridor.ceiling_ft)
        low_ft = np.minimum(motion.filled_ft[low], motion.flown_ft[low])
        fits &= low_ft[:, None] < self.airport.elevation_ft + DATUM_FT + ceiling_ft
        fits &= beyond_m < corridor.furthest_m
        fits &= aside_m < np.minimum(_HALF_WIDTH_M + _SPLAY * beyond_m, corridor.widest_m)
        fits &= off_course_deg < corridor.aligned_deg
        fits &= moved != 0

        aside_m[~fits] = np.inf
        nearest_m = aside_m.min(axis=1)
        rivals = (aside_m < corridor.clearly_nearer * nearest_m[:, None]).sum(axis=1)
        return np.select(
            [np.isinf(nearest_m), rivals > 1], [OFF_THE_LINES, BETWEEN_PARALLELS], aside_m.argmin(axis=1)
        )
