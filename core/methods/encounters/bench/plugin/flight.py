"""Encounters flown second by second with any logic, and scored as nominal and as flown."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.methods.encounters.bench import flags, settings
from aerorisk.core.methods.encounters.bench.crew import Crew, uniforms
from aerorisk.core.methods.encounters.bench.logic import Advice, Logic, MakeLogic, Observation
from aerorisk.core.methods.encounters.bench.pairs import Motion, Pairs
from aerorisk.core.methods.encounters.bench.plugin.pilot import Aircraft
from aerorisk.core.methods.encounters.bench.plugin.sensor import Sensor
from aerorisk.core.methods.encounters.bench.plugin.volumes import dot, enters_cylinder, is_not_well_clear
from aerorisk.core.methods.encounters.bench.settings import Bench
from aerorisk.core.methods.encounters.model.rules import NMAC_HORIZONTAL_FT, NMAC_VERTICAL_FT

# A logic's clock starts within this many seconds either side of zero.
_CLOCK_SPAN_S = 100_000
Witness = Callable[[Aircraft, Aircraft], None]
"""Is shown the leader and the other aircraft each second, with the advisories that then stand."""


class _Separation(NamedTuple):
    apart: np.ndarray
    closing: np.ndarray
    above: np.ndarray

    @classmethod
    def between(cls, one: Aircraft | Motion, two: Aircraft | Motion) -> "_Separation":
        return cls(two.place - one.place, two.velocity - one.velocity, one.altitude - two.altitude)


class _Scorer:
    """Keeps the NMACs and the losses of well clear of the encounters, either as nominal or as flown."""

    def __init__(self, bench: Bench, start: _Separation) -> None:
        self.volume = (bench.radius_ft, bench.height_ft)
        self.tau_s = bench.tau_s
        self.before = start
        self.has_nmac = np.zeros(len(start.apart), bool)
        self.has_loss = np.zeros(len(start.apart), bool)

    def add(self, now: _Separation, is_first: np.ndarray, is_scored: np.ndarray) -> None:
        """Score the move that has just ended. At an encounter's first second that is the moment alone."""
        apart = np.where(is_first, now.apart, self.before.apart)
        above = np.where(is_first, now.above, self.before.above)
        move = (apart, now.apart, above, now.above)
        self.has_nmac |= is_scored & enters_cylinder(*move, NMAC_HORIZONTAL_FT, NMAC_VERTICAL_FT)
        self.has_loss |= is_scored & is_not_well_clear(*now, *self.volume, self.tau_s)
        # Without a tau to look ahead, a small cylinder could be crossed between two seconds.
        if self.tau_s < 1:
            self.has_loss |= is_scored & enters_cylinder(*move, *self.volume)
        self.before = now


class _System:
    """The sensor and the logic aboard one aircraft of each encounter."""

    def __init__(self, sensor: Sensor, logic: Logic, leads: bool, origin_s: float) -> None:
        self.sensor = sensor
        self.logic = logic
        self.leads = leads
        self.origin_s = origin_s

    def advise(self, now_s: int, is_running: np.ndarray) -> np.ndarray:
        """Set the aircraft's advisory. Gives where one stands."""
        own = self.sensor.own
        track = self.sensor.track(now_s)
        is_active = self.sensor.has_tracked & is_running
        seen = Observation(
            **track._asdict(),
            time_s=self.origin_s + now_s,
            altitude_ft=own.altitude,
            climb_fps=own.climb.copy(),
            own_velocity_fps=own.velocity,
            track_deg=np.degrees(own.heading) % 360,
            intruder_sense=np.where(track.is_tracked, self.sensor.other.sense, 0),
            leads=np.full(len(is_active), self.leads),
            is_active=is_active.copy(),
        )
        sense, rate, track_deg = _checked(self.logic(seen), is_active)
        own.sense = np.sign(sense).astype(int)
        own.rate = rate
        own.advised_track = np.radians(track_deg)
        return (sense != 0) | ~np.isnan(track_deg)


def _checked(answer: tuple, is_active: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A logic's sense, rate and track as full arrays, with no advice where it is not active."""
    try:
        sense, rate, track_deg = (
            np.broadcast_to(np.asarray(part, float), is_active.shape) for part in Advice(*answer)
        )
    except (TypeError, ValueError) as error:
        raise InputError(
            "it must return a sense, a rate and optionally a track, as numbers or arrays by encounter",
            "logic",
        ) from error
    sense = np.where(is_active, sense, 0)
    rate = np.where(sense != 0, rate, 0)
    track_deg = np.where(is_active, track_deg, np.nan)
    if not np.isfinite(sense).all():
        raise InputError("it gave an advisory whose sense is not a number", "logic")
    if not np.isfinite(rate).all():
        raise InputError("it gave an advisory whose rate is not a number", "logic")
    if np.isinf(track_deg).any():
        raise InputError("it gave an infinite track; NaN stands for no turn", "logic")
    return sense, rate, track_deg


def _systems(
    bench: Bench, index: np.ndarray, leader: Aircraft, follower: Aircraft, make_logic: MakeLogic
) -> list[_System]:
    """The leader's system, and then the follower's if any follower is equipped.

    The clock's origin and the order in which the logics are made are random, and so tell nothing.
    """
    origin_s = round((2 * uniforms(bench, index[:1], settings.CLOCK_SLOT)[0] - 1) * _CLOCK_SPAN_S)
    sensors = [Sensor(bench, index, leader, follower)]
    if follower.is_equipped.any():
        sensors.append(Sensor(bench, index, follower, leader))
    logics = [make_logic() for _ in sensors]
    if uniforms(bench, index[:1], settings.ORDER_SLOT)[0] < 0.5:
        logics.reverse()
    return [
        _System(sensor, logic, sensor.own is leader, float(origin_s))
        for sensor, logic in zip(sensors, logics, strict=True)
    ]


def fly(
    bench: Bench, pairs: Pairs, crew: Crew, make_logic: MakeLogic, witness: Witness | None = None
) -> np.ndarray:
    """Each encounter's `flags`. All begin at the first call of the logic, and each ends in its own time."""
    motion = pairs.at(crew.start[:, None])
    leader = Aircraft(bench, crew, crew.leader, motion)
    follower = Aircraft(bench, crew, 1 - crew.leader, motion)
    systems = _systems(bench, pairs.index.astype(np.int64), leader, follower, make_logic)
    start = _Separation.between(leader, follower)
    nominal = _Scorer(bench, start)
    flown = _Scorer(bench, start)
    has_alert = np.zeros(len(pairs), bool)
    is_running = np.ones(len(pairs), bool)
    now_s = 0
    while True:
        second = crew.start + now_s
        is_first = second == pairs.first
        is_scored = is_running & (second >= pairs.first)
        separation = _Separation.between(leader, follower)
        flown.add(separation, is_first, is_scored)
        nominal.add(
            _Separation.between(leader.nominal, follower.nominal),
            is_first,
            is_scored & (second <= pairs.last),
        )
        is_running_out = (leader.has_turned | follower.has_turned) & (dot(*separation[:2]) < 0)
        is_running &= second < pairs.last + settings.LONGEST_RUN_OUT_S * is_running_out
        if is_running.any():
            for system in systems:
                has_alert |= system.advise(now_s, is_running)
        if witness:
            witness(leader, follower)
        if not is_running.any():
            break
        motion = pairs.at(second[:, None] + 1)
        leader.advance(now_s, motion)
        follower.advance(now_s, motion)
        now_s += 1
    return (
        flags.NMAC_BEFORE * nominal.has_nmac
        + flags.NMAC_AFTER * flown.has_nmac
        + flags.LOSS_BEFORE * nominal.has_loss
        + flags.LOSS_AFTER * flown.has_loss
        + flags.ALERT * has_alert
        + flags.STARTS_INSIDE * is_not_well_clear(*start, bench.radius_ft, bench.height_ft, bench.tau_s)
    )
