"""One aircraft of each encounter: its motion, and its pilot's response within its limits."""

import numpy as np

from aerorisk.core.methods.encounters.bench.crew import Crew
from aerorisk.core.methods.encounters.bench.pairs import Motion
from aerorisk.core.methods.encounters.bench.settings import LEVEL_OFF_S, Bench
from aerorisk.core.methods.encounters.model import rules


def wrapped(angle: np.ndarray) -> np.ndarray:
    """The same direction, between −π and π."""
    return (angle + np.pi) % (2 * np.pi) - np.pi


class Aircraft:
    """`side` says which of each encounter's two it is. The arrays are by encounter, in feet and seconds.

    `shift`, `drift` and `rise` are the place, the velocity and the altitude less the nominal ones.
    """

    def __init__(self, bench: Bench, crew: Crew, side: np.ndarray, nominal: Motion) -> None:
        count = len(side)
        self.bench = bench
        self.side = side
        self.cells = (np.arange(count), side)
        self.is_equipped = crew.is_equipped[self.cells]
        self.responds = crew.responds[self.cells]
        self.delay_s = crew.delay_s[self.cells]
        self.bias_ft = crew.bias_ft[self.cells]
        self.rest_heading = crew.rest_heading
        self.nominal = self.part_of(nominal)

        self.climb = self.nominal.climb
        self.rise = np.zeros(count)
        self.has_moved = np.zeros(count, bool)
        self.shift = np.zeros(count, complex)
        self.drift = np.zeros(count, complex)
        self.turned_heading = np.zeros(count)
        self.extra_speed = np.zeros(count)
        self.has_turned = np.zeros(count, bool)

        # The advisory that stands. The track is in radians, and NaN where no turn is advised.
        self.sense = np.zeros(count, int)
        self.rate = np.zeros(count)
        self.advised_track = np.full(count, np.nan)
        # The sense, rate and acceleration of the vertical advisory that is due, and of the one being flown.
        self.due = np.zeros((3, count))
        self.flown = np.zeros((3, count))
        self.due_s = np.full(count, -np.inf)
        self.turn_due_s = np.zeros(count)
        self.was_turn_advised = np.zeros(count, bool)

    def part_of(self, both: Motion) -> Motion:
        """This aircraft's part of what `Pairs.at` gives for one moment."""
        return Motion(*(values[..., 0][self.cells] for values in both))

    @property
    def place(self) -> np.ndarray:
        return self.nominal.place + self.shift

    @property
    def velocity(self) -> np.ndarray:
        return self.nominal.velocity + self.drift

    @property
    def altitude(self) -> np.ndarray:
        return self.nominal.altitude + self.rise

    @property
    def heading(self) -> np.ndarray:
        """Radians clockwise from north."""
        return np.where(self.has_turned, self.turned_heading, self._heading_of(self.nominal.velocity))

    def advance(self, now_s: int, later: Motion) -> None:
        """Fly one second, at whose end the nominal motion of both aircraft is `later`."""
        nominal = self.part_of(later)
        self._climb(now_s)
        self._turn(now_s, nominal.velocity)
        self.nominal = nominal

    def _heading_of(self, velocity: np.ndarray) -> np.ndarray:
        return np.where(velocity == 0, self.rest_heading, np.angle(velocity))

    def _hear(self, now_s: int) -> None:
        """A first advisory is due after the pilot's delay, a change of it sooner, and its end at once.

        A new rate does not put off a climb or a descent that is already waiting, or a logic whose rate
        changes every second would never be obeyed.
        """
        due_sense, due_rate, _ = self.due
        is_adjustment = (self.sense == due_sense) & (self.rate != 0) & (due_rate != 0)
        due_rate[:] = np.where(is_adjustment & (self.due_s >= now_s), self.rate, due_rate)
        is_new = (self.sense != due_sense) | ((self.sense != 0) & (self.rate != due_rate))
        is_first = due_sense == 0
        later_s = np.maximum(now_s + np.minimum(rules.LATER_DELAY_S, self.delay_s), self.due_s)
        due_s = np.select([self.sense == 0, is_first], [now_s, now_s + self.delay_s], later_s)
        self.due_s = np.where(is_new, due_s, self.due_s)
        firmness = np.where(is_first, 1, rules.LATER_FPS2 / rules.STANDARD_FPS2)
        self.due = np.where(
            is_new, [self.sense, self.rate, self.bench.acceleration_fps2 * firmness], self.due
        )

    def _possible_rate(self, sense: np.ndarray, rate: np.ndarray) -> np.ndarray:
        """The advised rate, cut to what the aircraft can do, and so that it levels off above the floor."""
        bench = self.bench
        descent = np.minimum(rate, bench.max_descent_fps)
        room = np.maximum(self.altitude - bench.floor_ft, 0)
        descent = np.minimum(descent, room / (LEVEL_OFF_S + np.maximum(descent, 0) / bench.acceleration_fps2))
        return np.where(sense > 0, np.minimum(rate, bench.max_climb_fps), descent)

    def _climb(self, now_s: int) -> None:
        self._hear(now_s)
        is_due = self.responds & (now_s + 1 > self.due_s)
        acting_s = np.where(is_due & (self.flown[0] == 0), np.minimum(now_s + 1 - self.due_s, 1), 1)
        self.flown = np.where(is_due, self.due, self.flown)
        sense, advised_rate, acceleration = self.flown
        rate = self._possible_rate(sense, advised_rate)
        nominal = self.nominal.climb
        before = np.where(self.has_moved, self.climb, nominal)
        must_act = (sense != 0) & (sense * nominal < rate)
        self.has_moved = self.has_moved | must_act
        most = acceleration * acting_s
        change = np.clip(np.where(must_act, sense * rate, nominal) - before, -most, most)
        self.rise = self.rise + (before + change * acting_s / 2 - nominal)
        self.climb = before + change

    def _turn(self, now_s: int, next_nominal: np.ndarray) -> None:
        """After the delay, turn to the advised track. When the advice ends, turn back to the nominal one."""
        bench = self.bench
        is_advised = ~np.isnan(self.advised_track)
        self.turn_due_s = np.where(is_advised & ~self.was_turn_advised, now_s + self.delay_s, self.turn_due_s)
        self.was_turn_advised = is_advised
        follows = is_advised & self.responds & (now_s + 1 > self.turn_due_s)
        if not (follows | self.has_turned).any():
            return
        heading = self.heading
        self.has_turned = self.has_turned | follows
        acting_s = np.where(follows, np.minimum(now_s + 1 - self.turn_due_s, 1), 1)
        wanted_heading = np.where(follows, self.advised_track, self._heading_of(next_nominal))
        most_turn = bench.turn_per_s * acting_s
        self.turned_heading = heading + np.clip(wrapped(wanted_heading - heading), -most_turn, most_turn)
        speed = np.abs(next_nominal)
        wanted_extra = np.where(follows, np.maximum(bench.escape_fps - speed, 0), 0)
        most_speed = bench.acceleration_fps2 * acting_s
        self.extra_speed = self.extra_speed + np.clip(
            wanted_extra - self.extra_speed, -most_speed, most_speed
        )
        velocity = (speed + self.extra_speed) * np.exp(1j * self.turned_heading)
        drift = np.where(self.has_turned, velocity - next_nominal, 0)
        self.shift = self.shift + (self.drift + drift) / 2
        self.drift = drift
