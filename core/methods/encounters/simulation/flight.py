"""Point-mass flight, placed so that the sampled geometry holds at TCA (Kochenderfer et al. 2008, 5)."""

import math

import numpy as np

from aerorisk.core.base.units import FPS_PER_KT, FT_PER_NM
from aerorisk.core.methods.encounters.bench.kernel.volumes import band_of, dot
from aerorisk.core.methods.encounters.model.correlated import BETA, CHI, HMD, V1, VDOT1, VMD, L
from aerorisk.core.methods.encounters.model.rules import (
    BEFORE_S,
    FILTER,
    FILTER_EDGES_FT,
    LEAST_HORIZONTAL_SHARE,
    LONGEST_LEAD_S,
    STEPS,
)
from aerorisk.core.methods.encounters.simulation.records import PADDED
from aerorisk.core.numerics.compiling import Record, inlined


@inlined
def _ground_speeds(settings: Record, encounter: Record, side: int) -> None:
    """Fill `speeds` and the aircraft's climb, in ft/s. The loops are separate so that each is vectorised."""
    speeds = encounter.speeds
    climb = encounter.climb[side]
    climb_fpm = encounter.rates[side]
    start_kt = encounter.values[V1 + side]
    acceleration = encounter.values[VDOT1 + side]
    slowest_kt = settings.speed_limits_kt[side, 0]
    fastest_kt = settings.speed_limits_kt[side, 1]
    for second in range(STEPS):
        climb[second] = climb_fpm[second] * (1 / 60)
    climb[STEPS] = climb[STEPS - 1]
    for second in range(PADDED):
        speeds[second] = min(max(start_kt + acceleration * second, slowest_kt), fastest_kt)
    if side == settings.prescribed:
        for second in range(STEPS + 1):
            speeds[second] = settings.speed_kt[second]
    for second in range(PADDED):
        square = (FPS_PER_KT * speeds[second]) ** 2
        speeds[second] = math.sqrt(max(square - climb[second] ** 2, LEAST_HORIZONTAL_SHARE**2 * square))


@inlined
def _direction(heading_deg: float) -> complex:
    """cos + i·sin to 14 digits, in a form that is vectorised: the series for an eighth, squared thrice."""
    turns = heading_deg * (1 / 360)
    x = (turns - np.rint(turns)) * (math.pi / 4)
    x2 = x * x
    sin = x * (
        1 + x2 * (-1 / 6 + x2 * (1 / 120 + x2 * (-1 / 5040 + x2 * (1 / 362_880 - x2 * (1 / 39_916_800)))))
    )
    direction = complex(math.sqrt(1 - sin * sin), sin)
    for _ in range(3):
        direction *= direction
    return direction


@inlined
def _fly_alone(settings: Record, encounter: Record, side: int) -> None:
    """From the origin, heading north, at zero altitude."""
    _ground_speeds(settings, encounter, side)
    heading_deg = 0.0
    altitude = 0.0
    encounter.heading_deg[0] = 0.0
    encounter.altitude[side, 0] = 0.0
    for second in range(STEPS):
        heading_deg += encounter.rates[2 + side, second]
        altitude += encounter.climb[side, second]
        encounter.heading_deg[second + 1] = heading_deg
        encounter.altitude[side, second + 1] = altitude
    for second in range(PADDED):
        direction = _direction(encounter.heading_deg[second])
        speed = encounter.speeds[second]
        encounter.velocity[side, second] = complex(speed * direction.real, speed * direction.imag)
    place = 0j
    encounter.place[side, 0] = place
    for second in range(STEPS):
        both = encounter.velocity[side, second] + encounter.velocity[side, second + 1]
        place += complex(both.real / 2, both.imag / 2)
        encounter.place[side, second + 1] = place


@inlined
def apart_at(encounter: Record, second: int) -> complex:
    """AC2's place less AC1's, in feet."""
    own = encounter.place[0, second] * encounter.rotation[0]
    return encounter.place[1, second] * encounter.rotation[1] - own + encounter.shift


@inlined
def closing_at(encounter: Record, second: int) -> complex:
    """AC2's velocity less AC1's, in ft/s."""
    own = encounter.velocity[0, second] * encounter.rotation[0]
    return encounter.velocity[1, second] * encounter.rotation[1] - own


@inlined
def above_at(encounter: Record, second: int) -> float:
    """AC1's altitude less AC2's, in feet."""
    return encounter.altitude[0, second] - encounter.altitude[1, second]


@inlined
def fly(settings: Record, encounter: Record) -> None:
    """Fly both aircraft, and then rotate and shift their flights to the sampled geometry (5.1)."""
    values = encounter.values
    for side in range(2):
        _fly_alone(settings, encounter, side)
        velocity = encounter.velocity[side, BEFORE_S]
        encounter.rotation[side] = velocity.conjugate() * (1 / math.sqrt(dot(velocity, velocity)))
    encounter.rotation[1] *= _direction(values[BETA])
    # The miss is at right angles to the relative velocity, ahead of AC1 or behind it (eq. 5).
    closing = closing_at(encounter, BEFORE_S)
    miss = 1j * closing * (values[HMD] * FT_PER_NM / math.sqrt(max(dot(closing, closing), 1e-18)))
    if (miss.real >= 0) != (encounter.bins[CHI] == 0):
        miss = -miss
    encounter.shift = 0j
    encounter.shift = miss - apart_at(encounter, BEFORE_S)
    top_ft = values[L]
    if settings.prescribed >= 0:
        top_ft = settings.altitude_ft + settings.prescribed * values[VMD]
    for side in range(2):
        lift_ft = top_ft - side * values[VMD] - encounter.altitude[side, BEFORE_S]
        for second in range(STEPS + 1):
            encounter.altitude[side, second] += lift_ft
    encounter.lead_s = _lead_s(encounter)


@inlined
def _lead_s(encounter: Record) -> int:
    """How much earlier, straight and at a steady climb, the two were outside Z or D_m of each other (5.2)."""
    band = band_of(FILTER_EDGES_FT, min(encounter.altitude[0, 0], encounter.altitude[1, 0]))
    z_ft = FILTER[band, 0]
    dm_ft = FILTER[band, 1] * FT_PER_NM
    apart = apart_at(encounter, 0)
    above = above_at(encounter, 0)
    lead_s = 0
    while lead_s < LONGEST_LEAD_S and dot(apart, apart) < dm_ft**2 and abs(above) < z_ft:
        lead_s += 1
        apart -= closing_at(encounter, 0)
        above -= encounter.climb[0, 0] - encounter.climb[1, 0]
    return lead_s
