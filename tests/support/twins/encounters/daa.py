"""The reference detect-and-avoid logic, written as any user's logic is."""

from typing import Any

import numpy as np

from aerorisk.core.methods.encounters.bench import settings
from aerorisk.core.methods.encounters.bench.logic import Advice, Observation
from aerorisk.core.methods.encounters.bench.plugin.volumes import dot, enters_cylinder, least_square
from aerorisk.core.methods.encounters.bench.settings import MARGIN, TURN_STEP, TURN_STEPS, Bench
from aerorisk.core.methods.encounters.model.rules import STANDARD_FPS


class DetectAndAvoid:
    """The smallest turn that keeps well clear, and a climb or a descent if no turn does."""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.sense: Any = 0
        self.track_deg: Any = np.nan
        self.is_alerting: Any = np.False_
        # When the alert began, was last planned and last saw a threat, and when the intruder should pass.
        self.issued_s: Any = 0.0
        self.planned_s: Any = 0.0
        self.threat_s: Any = 0.0
        self.closest_s: Any = 0.0
        # How the aircraft flew when the alert began, which it is expected to resume.
        self.resumed_velocity: Any = 0j
        self.resumed_climb: Any = 0.0

    def __call__(self, seen: Observation) -> Advice:
        bench = self.bench
        now_s = seen.time_s
        is_threat = self._is_threat(seen, seen.own_velocity_fps, seen.climb_fps)
        is_new = is_threat & ~self.is_alerting
        self.is_alerting = self.is_alerting | is_new
        self.issued_s = np.where(is_new, now_s, self.issued_s)
        self.planned_s = np.where(is_new, -np.inf, self.planned_s)
        self.resumed_velocity = np.where(is_new, seen.own_velocity_fps, self.resumed_velocity)
        self.resumed_climb = np.where(is_new, seen.climb_fps, self.resumed_climb)

        approach = np.maximum(-dot(seen.offset_ft, seen.velocity_fps), 0)
        closest_s = approach / np.maximum(dot(seen.velocity_fps, seen.velocity_fps), 1e-9)
        passes_s = now_s + np.minimum(closest_s, bench.look_ahead_s)
        self.closest_s = np.where(seen.is_tracked, passes_s, self.closest_s)
        would_be_threat = self._is_threat(seen, self.resumed_velocity, self.resumed_climb)
        self.threat_s = np.where(is_threat | would_be_threat, now_s, self.threat_s)
        # A turn can take the intruder out of view, so the advisory then stands until it should have passed.
        held_from_s = np.where(seen.is_tracked, self.threat_s, np.maximum(self.threat_s, self.closest_s))
        self.is_alerting &= now_s < held_from_s + settings.HOLD_S
        self.sense = np.where(self.is_alerting, self.sense, 0)
        self.track_deg = np.where(self.is_alerting, self.track_deg, np.nan)

        plans = is_threat & (now_s >= self.planned_s + settings.REPLAN_S)
        if plans.any():
            self._plan(seen, plans, closest_s)
        return Advice(self.sense, STANDARD_FPS, self.track_deg)

    def _is_threat(self, seen: Observation, velocity: np.ndarray, climb: np.ndarray) -> np.ndarray:
        """Whether the intruder enters the guarded cylinder within the look-ahead, on this course."""
        bench = self.bench
        later_offset = (
            seen.offset_ft + (seen.velocity_fps + seen.own_velocity_fps - velocity) * bench.look_ahead_s
        )
        later_above = seen.above_ft + (climb - seen.intruder_climb_fps) * bench.look_ahead_s
        radius = MARGIN * bench.radius_ft
        height = MARGIN * bench.height_ft
        enters = enters_cylinder(seen.offset_ft, later_offset, seen.above_ft, later_above, radius, height)
        return seen.is_tracked & enters

    def _plan(self, seen: Observation, plans: np.ndarray, closest_s: np.ndarray) -> None:
        self.planned_s = np.where(plans, seen.time_s, self.planned_s)
        waiting_s = np.maximum(self.issued_s - seen.time_s + self.bench.delay_s, 0)
        needs_sense = plans & (self.sense == 0)
        if self.bench.may_turn:
            turn, clears = self._best_turn(seen, waiting_s)
            self.track_deg = np.where(plans, seen.track_deg + np.degrees(turn), self.track_deg)
            needs_sense &= ~clears
        if self.bench.may_climb:
            sense = self._best_sense(seen, waiting_s, closest_s)
            coordinated = np.where(seen.intruder_sense, -seen.intruder_sense, sense)
            self.sense = np.where(needs_sense, coordinated, self.sense)

    def _best_turn(self, seen: Observation, waiting_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The smallest turn that clears the guarded radius, or else the widest miss; and whether it clears.

        Each candidate is the pilot's wait, an arc at the turn rate, and a straight leg. Right wins a tie.
        """
        bench = self.bench
        guarded = MARGIN * bench.radius_ft
        intruder = seen.velocity_fps + seen.own_velocity_fps
        speed = np.maximum(np.abs(seen.own_velocity_fps), bench.escape_fps)
        step_s = TURN_STEP / bench.turn_per_s
        chord_s = 2 * np.sin(TURN_STEP / 2) / bench.turn_per_s
        best_miss = np.full(len(speed), -np.inf)
        best_turn = np.zeros(len(speed))
        for way in (1, -1):
            half_step = np.exp(0.5j * way * TURN_STEP)
            velocity = speed * np.exp(1j * np.radians(seen.track_deg))
            offset = seen.offset_ft + seen.velocity_fps * waiting_s
            least = least_square(seen.offset_ft, seen.velocity_fps, 0, waiting_s)
            for steps in range(TURN_STEPS + 1):
                on_leg = least_square(offset, intruder - velocity, 0, np.inf)
                miss = (
                    np.minimum(np.sqrt(np.minimum(least, on_leg)), guarded) - steps * settings.WORTHWHILE_FT
                )
                is_better = miss > best_miss + settings.WORTHWHILE_FT / 2
                best_miss = np.where(is_better, miss, best_miss)
                best_turn = np.where(is_better, way * steps * TURN_STEP, best_turn)
                move = intruder * step_s - velocity * half_step * chord_s
                least = np.minimum(least, least_square(offset, move, 0, 1))
                offset = offset + move
                velocity = velocity * half_step**2
        return best_turn, best_miss >= guarded - (TURN_STEPS + 1) * settings.WORTHWHILE_FT

    def _best_sense(self, seen: Observation, waiting_s: np.ndarray, closest_s: np.ndarray) -> np.ndarray:
        """The way that leaves more height between the two at the closest approach."""
        bench = self.bench
        acting_s = np.maximum(np.minimum(closest_s, bench.look_ahead_s) - waiting_s, settings.LEAST_ACTION_S)
        intruder = seen.intruder_climb_fps * (waiting_s + acting_s) - seen.above_ft
        waited = seen.climb_fps * waiting_s
        room = np.maximum(seen.altitude_ft - bench.floor_ft, 0)
        highest = waited + min(STANDARD_FPS, bench.max_climb_fps) * acting_s
        lowest = np.maximum(waited - min(STANDARD_FPS, bench.max_descent_fps) * acting_s, -room)
        return np.where(highest - intruder >= intruder - lowest, 1, -1)
