"""One look a second, and a tracker that carries the newest report straight on to the present."""

from collections import deque
from typing import NamedTuple

import numpy as np

from aerorisk.core.methods.encounters.bench import settings
from aerorisk.core.methods.encounters.bench.crew import uniforms
from aerorisk.core.methods.encounters.bench.pairs import Motion
from aerorisk.core.methods.encounters.bench.plugin.pilot import Aircraft, wrapped
from aerorisk.core.methods.encounters.bench.settings import UNSEEN_FT, Bench


class Track(NamedTuple):
    """The intruder relative to the own aircraft, as `logic.Observation` describes it."""

    is_tracked: np.ndarray
    offset_ft: np.ndarray
    velocity_fps: np.ndarray
    above_ft: np.ndarray
    intruder_climb_fps: np.ndarray


class Sensor:
    """The sensor of `own` in each encounter, which looks at `other`."""

    def __init__(self, bench: Bench, index: np.ndarray, own: Aircraft, other: Aircraft) -> None:
        count = len(index)
        self.bench = bench
        self.index = index
        self.own = own
        self.other = other
        # The standardised errors: of place, of velocity, and of height + i·climb.
        self.errors = np.zeros((3, count), complex)
        self.looked_s = np.full(count, -np.inf)
        self.on_the_way: deque[tuple[np.ndarray, Motion]] = deque()
        self.newest = Motion(*np.zeros((4, count)))
        self.newest_s = np.full(count, -np.inf)

    @property
    def has_tracked(self) -> np.ndarray:
        return np.isfinite(self.newest_s)

    def track(self, now_s: int) -> Track:
        """Look, take the report that arrives in this second, and carry it on to the present."""
        own = self.own
        self.on_the_way.append(self._look(now_s))
        made_s = now_s - self.bench.latency_s
        if made_s >= 0:
            is_made, report = self.on_the_way.popleft()
            self.newest = Motion(
                *(np.where(is_made, *both) for both in zip(report, self.newest, strict=True))
            )
            self.newest_s = np.where(is_made, made_s, self.newest_s)
        is_tracked = made_s - self.newest_s <= settings.COAST_S
        age_s = np.where(is_tracked, now_s - self.newest_s, 0)
        place = self.newest.place + age_s * self.newest.velocity
        altitude = self.newest.altitude + age_s * self.newest.climb
        return Track(
            is_tracked=is_tracked,
            offset_ft=np.where(is_tracked, place - own.place, UNSEEN_FT),
            velocity_fps=np.where(is_tracked, self.newest.velocity - own.velocity, 0),
            above_ft=np.where(is_tracked, own.altitude + own.bias_ft - altitude, UNSEEN_FT),
            intruder_climb_fps=np.where(is_tracked, self.newest.climb, 0),
        )

    def _look(self, now_s: int) -> tuple[np.ndarray, Motion]:
        """Where the intruder is detected, and what is reported of it."""
        bench = self.bench
        other = self.other
        slot = settings.LOOK_SLOT + (2 * now_s + self.own.side) * settings.SLOTS_PER_LOOK
        is_made = self.own.is_equipped & self._is_in_view()
        if bench.detection_probability < 1:
            is_made &= uniforms(bench, self.index, slot) < bench.detection_probability
        if bench.has_errors:
            self._age_errors(now_s, slot, is_made)
        return is_made, Motion(
            other.place + bench.position_error_ft * self.errors[0],
            other.velocity + bench.velocity_error_fps * self.errors[1],
            other.altitude + other.bias_ft + bench.height_error_ft * self.errors[2].real,
            other.climb + bench.climb_error_fps * self.errors[2].imag,
        )

    def _is_in_view(self) -> np.ndarray:
        """An intruder below the ground has not yet taken off."""
        bench = self.bench
        offset = self.other.place - self.own.place
        height = np.abs(self.other.altitude - self.own.altitude)
        distance = np.abs(offset)
        is_in_view = (self.other.altitude >= 0) & (distance**2 + height**2 <= bench.range_ft**2)
        if bench.elevation < np.pi / 2:
            is_in_view &= np.arctan2(height, distance) <= bench.elevation
        if bench.azimuth < np.pi:
            is_in_view &= np.abs(wrapped(np.angle(offset) - self.own.heading)) <= bench.azimuth
        return is_in_view

    def _age_errors(self, now_s: int, slot: np.ndarray, is_made: np.ndarray) -> None:
        """Each error is a first-order Gauss-Markov process of unit variance."""
        slots = slot + 2 * np.arange(3)[:, None]
        length = np.sqrt(-2 * np.log(1 - uniforms(self.bench, self.index, slots + 1)))
        fresh = length * np.exp(2j * np.pi * uniforms(self.bench, self.index, slots + 2))
        kept = np.exp(-(now_s - self.looked_s) / self.bench.error_correlation_s)
        self.errors = np.where(is_made, kept * self.errors + np.sqrt(1 - kept**2) * fresh, self.errors)
        self.looked_s = np.where(is_made, now_s, self.looked_s)
