"""Point-mass flight, placed so that the sampled geometry holds at TCA (Kochenderfer et al. 2008, 5)."""

import math

import numpy as np

from aerorisk.core.encounters.kernel.records import END, START, TCA
from aerorisk.core.encounters.model import BETA, CHI, HMD, V1, VDOT1, VMD, L
from aerorisk.core.encounters.rules import (
    BEFORE_S,
    FILTER,
    FILTER_EDGES_FT,
    LEAST_HORIZONTAL_SHARE,
    LONGEST_LEAD_S,
    STEPS,
)
from aerorisk.core.stats.compiling import Record, compiled
from aerorisk.core.units import FPS_PER_KT, FT_PER_NM


@compiled
def dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


@compiled
def band_of(edges: np.ndarray, altitude_ft: float) -> int:
    band = 0
    for edge in range(len(edges)):
        band += edges[edge] <= altitude_ft
    return band


@compiled
def _fly_alone(settings: Record, encounter: Record, side: int) -> None:
    """From the origin, heading north, at zero altitude."""
    place, velocity, altitude, climb = (
        encounter.place[side],
        encounter.velocity[side],
        encounter.altitude[side],
        encounter.climb[side],
    )
    start_kt, acceleration = encounter.values[V1 + side], encounter.values[VDOT1 + side]
    slowest, fastest = settings.speed_limits_kt[side, 0], settings.speed_limits_kt[side, 1]
    heading, rotation, turn_dps, here, before, height = 1 + 0j, 1 + 0j, 0.0, 0j, 0j, 0.0
    for second in range(STEPS + 1):
        step = min(second, STEPS - 1)
        speed = min(max(start_kt + acceleration * second, slowest), fastest)
        speed = FPS_PER_KT * (settings.speed_kt[second] if side == settings.prescribed else speed)
        rate = encounter.rates[side, step] * (1 / 60)
        if rate:
            speed = math.sqrt(max(speed * speed - rate * rate, (LEAST_HORIZONTAL_SHARE * speed) ** 2))
        now = complex(speed * heading.real, speed * heading.imag)
        if second:
            here += complex((before.real + now.real) / 2, (before.imag + now.imag) / 2)
        place[second], velocity[second], altitude[START + second], climb[START + second] = (
            here,
            now,
            height,
            rate,
        )
        if encounter.rates[2 + side, step] != turn_dps:
            turn_dps = encounter.rates[2 + side, step]
            rotation = complex(math.cos(math.radians(turn_dps)), math.sin(math.radians(turn_dps)))
        heading, before, height = heading * rotation, now, height + rate


@compiled
def fly(settings: Record, encounter: Record) -> None:
    values, place, velocity = encounter.values, encounter.place, encounter.velocity
    _fly_alone(settings, encounter, 0)
    _fly_alone(settings, encounter, 1)
    own, other, beta = velocity[0, BEFORE_S], velocity[1, BEFORE_S], math.radians(values[BETA])
    own_turn = own.conjugate() * (1 / math.sqrt(dot(own, own)))
    other_turn = (
        other.conjugate() * (1 / math.sqrt(dot(other, other))) * complex(math.cos(beta), math.sin(beta))
    )
    relative = other * other_turn - own * own_turn
    # The miss is at right angles to the relative velocity, ahead of AC1 or behind it (eq. 5).
    miss = 1j * relative * (values[HMD] * FT_PER_NM / math.sqrt(max(dot(relative, relative), 1e-18)))
    if (miss.real >= 0) != (encounter.bins[CHI] == 0):
        miss = -miss
    miss += place[0, BEFORE_S] * own_turn - place[1, BEFORE_S] * other_turn
    for second in range(STEPS + 1):
        encounter.apart[START + second] = place[1, second] * other_turn - place[0, second] * own_turn + miss
        encounter.closing[START + second] = velocity[1, second] * other_turn - velocity[0, second] * own_turn
    top = values[L] if settings.prescribed < 0 else settings.altitude_ft + settings.prescribed * values[VMD]
    for side in range(2):
        shift = top - side * values[VMD] - encounter.altitude[side, TCA]
        for node in range(START, END + 1):
            encounter.altitude[side, node] += shift
    _lead_in(encounter)


@compiled
def _lead_in(encounter: Record) -> None:
    """Start a slow closure earlier, straight and at a steady climb, until the two are apart (5.2)."""
    altitude, climb, apart, closing = encounter.altitude, encounter.climb, encounter.apart, encounter.closing
    band = band_of(FILTER_EDGES_FT, min(altitude[0, START], altitude[1, START]))
    node = START
    while (
        node > START - LONGEST_LEAD_S
        and dot(apart[node], apart[node]) < (FILTER[band, 1] * FT_PER_NM) ** 2
        and abs(altitude[0, node] - altitude[1, node]) < FILTER[band, 0]
    ):
        node -= 1
        apart[node], closing[node] = apart[node + 1] - closing[START], closing[START]
        for side in range(2):
            altitude[side, node], climb[side, node] = (
                altitude[side, node + 1] - climb[side, START],
                climb[side, START],
            )
    encounter.first = node
