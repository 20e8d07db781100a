"""Encounters with uncorrelated traffic in plain NumPy: the readable twin of `kernel.py`.

An intruder is drawn from the initial network, with a uniform heading. Its weight is the volume that the
cylinder sweeps through such traffic in an hour, w = 4RH·v_rel + πR²·|ḣ|. In proportion to the two terms it
enters by the wall or by an end. It is then flown by the transition network until it leaves, and

    NMACs an hour = ρ · mean(w · NMAC).

Places and velocities are north + i·east, in feet and seconds. The last axis is the encounter.
"""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.methods.encounters.air_risk.simulation import tables as layout
from aerorisk.core.methods.encounters.air_risk.simulation.tables import (
    HEIGHT_SCALE,
    LONGEST_S,
    OUTCOME,
    Tables,
)
from aerorisk.core.methods.encounters.air_risk.traffic.closed_form import NM3_PER_H_PER_FT3_PER_S
from aerorisk.core.methods.encounters.air_risk.traffic.model import (
    ACCELERATION,
    CLIMB,
    LAYER,
    MOTION,
    RATES,
    SPEED,
    TURN,
)
from aerorisk.core.methods.encounters.model.rules import NMAC_HORIZONTAL_FT, NMAC_VERTICAL_FT
from aerorisk.core.numerics.counter import uniforms_at


@dataclass(frozen=True)
class _Entry:
    apart: np.ndarray
    above: np.ndarray
    swept_ft3_per_s: np.ndarray


class _Intruders:
    """The bins, values and headings of the intruders, which change each second."""

    def __init__(self, tables: Tables, indices: np.ndarray) -> None:
        self.tables = tables
        self.indices = indices
        self.first_moment = (self.uniforms(layout.MOMENT_SLOT) * len(tables.own_layer)).astype(int)
        self.heading = 2 * np.pi * self.uniforms(layout.HEADING_SLOT)

        # The layer varies slowest, so the states of one layer stand together.
        layer = tables.own_layer[self.first_moment]
        layer_edges = tables.cumulative[:: (len(tables.cumulative) - 1) // tables.sizes[LAYER]]
        low = np.where(layer < 0, 0.0, layer_edges[layer])
        high = np.where(layer < 0, 1.0, layer_edges[layer + 1])
        numbers = low + (high - low) * self.uniforms(layout.STATE_SLOT)
        states = np.searchsorted(tables.cumulative, numbers, side="right") - 1
        self.bins = np.array(np.unravel_index(states, tables.sizes))
        self.values = np.zeros((len(MOTION), len(indices)))
        for variable in range(len(MOTION)):
            within = self.uniforms(layout.VALUE_SLOT + variable)
            self.values[variable] = self._value(variable, self.bins[variable], within)

    def uniforms(self, slot: int) -> np.ndarray:
        return uniforms_at(self.tables.key, self.indices * layout.SLOTS + slot)

    @property
    def climb(self) -> np.ndarray:
        return self.values[CLIMB] / 60

    @property
    def velocity(self) -> np.ndarray:
        """The model's speed is along the path, so the horizontal speed is √(v² − ḣ²), or zero."""
        squared = (self.values[SPEED] * FPS_PER_KT) ** 2 - self.climb**2
        return np.sqrt(np.maximum(squared, 0)) * np.exp(1j * self.heading)

    def advance(self, second: int) -> None:
        """Turn and accelerate for a second, then draw the next rates. The speed's bin follows the speed."""
        tables = self.tables
        self.heading = self.heading + np.radians(self.values[TURN])
        least = tables.least[SPEED, : tables.sizes[SPEED]]
        fastest = least[-1] + tables.width[SPEED, len(least) - 1]
        self.values[SPEED] = np.clip(self.values[SPEED] + self.values[ACCELERATION], least[0], fastest)
        self.bins[SPEED] = np.searchsorted(least, self.values[SPEED], side="right") - 1

        later = np.zeros((len(RATES), len(self.indices)), int)
        for rate in tables.order:
            variable = RATES[rate]
            rows = tables.starts[rate] + tables.strides[rate] @ np.vstack([self.bins, later])
            cumulative = tables.transitions[rows + np.arange(tables.sizes[variable] + 1)[:, None]]
            numbers = self.uniforms(layout.STEP_SLOT + 3 * second + rate)
            later[rate] = (cumulative <= numbers).sum(axis=0) - 1
            # Where the number falls within its bin's chance is another uniform number. It decides whether
            # a rate that keeps its bin gets a new value, and which.
            low = tables.transitions[rows + later[rate]]
            within = (numbers - low) / (tables.transitions[rows + later[rate] + 1] - low)
            renewal = np.where(later[rate] == self.bins[variable], tables.resample_rates[rate], 1.0)
            renewed = self._value(variable, later[rate], within / np.maximum(renewal, 1e-100))
            self.values[variable] = np.where(within < renewal, renewed, self.values[variable])
        self.bins[list(RATES)] = later

    def _value(self, variable: int, bins: np.ndarray, within: np.ndarray) -> np.ndarray:
        return self.tables.least[variable, bins] + self.tables.width[variable, bins] * within


def outcomes(tables: Tables, indices: np.ndarray) -> np.ndarray:
    """An `OUTCOME` for each encounter, as the kernel gives them."""
    intruders = _Intruders(tables, indices)
    moment = intruders.first_moment
    # Without a height of its own, the own aircraft is somewhere in the intruder's layer, and high enough
    # for the ground to leave the NMAC cylinder whole.
    in_layer = np.maximum(intruders.values[LAYER], NMAC_VERTICAL_FT)
    own_height = np.where(tables.own_layer[moment] < 0, in_layer, tables.own_height_ft[moment])
    entry = _entry(tables, intruders, own_height)

    found = np.zeros(len(indices), OUTCOME)
    found["weight"] = entry.swept_ft3_per_s * NM3_PER_H_PER_FT3_PER_S
    found["layer"] = intruders.bins[LAYER]
    found["height_ft"] = own_height
    found["own_heading_deg"] = np.degrees(tables.own_heading_rad[moment])
    found["speed_kt"] = intruders.values[SPEED]
    found["climb_fpm"] = intruders.values[CLIMB]
    found["turn_dps"] = intruders.values[TURN]
    found["approach_deg"] = np.degrees(intruders.heading - tables.own_heading_rad[moment]) % 360

    apart = entry.apart
    above = entry.above
    closest = np.full(len(indices), np.inf)
    is_inside = np.full(len(indices), True)
    for second in range(LONGEST_S):
        step = intruders.velocity - tables.own_velocity_fps[moment]
        rise = intruders.climb - tables.own_climb_fps[moment]
        own_height = own_height + tables.own_climb_fps[moment]
        is_down = own_height + above + rise < 0
        rise = np.where(is_down, -own_height - above, rise)

        closing = -(_dot(apart, step) + HEIGHT_SCALE**2 * above * rise)
        part = np.clip(closing / np.maximum(_dot(step, step) + (HEIGHT_SCALE * rise) ** 2, 1e-12), 0, 1)
        horizontal = np.abs(apart + part * step)
        vertical = np.abs(above + part * rise)
        distance = np.hypot(horizontal, HEIGHT_SCALE * vertical)
        is_closer = is_inside & (distance < closest)
        closest[is_closer] = distance[is_closer]
        found["closest_s"][is_closer] = second + part[is_closer]
        found["horizontal_ft"][is_closer] = horizontal[is_closer]
        found["vertical_ft"][is_closer] = vertical[is_closer]
        found["is_nmac"] |= is_inside & _has_nmac(apart, step, above, rise)
        found["seconds"] += is_inside

        apart = apart + step
        above = above + rise
        is_inside &= (np.abs(apart) <= tables.radius_ft) & (np.abs(above) <= tables.half_height_ft)
        is_inside &= ~is_down & (found["weight"] > 0)
        if not is_inside.any():
            break
        moment = (moment + 1) % len(tables.own_layer)
        intruders.advance(second)
    return found


def _entry(tables: Tables, intruders: _Intruders, own_height: np.ndarray) -> _Entry:
    """A point of the cylinder, in proportion to the flow of such traffic through it.

    Where the cylinder would reach under the ground, the ground is its floor. Climbing traffic enters there,
    so that the density is the same at every height.
    """
    radius = tables.radius_ft
    depth = np.minimum(tables.half_height_ft, own_height)
    own_climb = tables.own_climb_fps[intruders.first_moment]
    floor_climb = np.where(own_height >= tables.half_height_ft, own_climb, 0.0)
    relative = intruders.velocity - tables.own_velocity_fps[intruders.first_moment]
    by_wall = 2 * radius * (tables.half_height_ft + depth) * np.abs(relative)
    by_top = np.pi * radius**2 * np.maximum(own_climb - intruders.climb, 0)
    by_floor = np.pi * radius**2 * np.maximum(intruders.climb - floor_climb, 0)
    swept = by_wall + by_top + by_floor

    face = swept * intruders.uniforms(layout.FACE_SLOT)
    one = intruders.uniforms(layout.ENTRY_SLOT)
    other = intruders.uniforms(layout.ENTRY_SLOT + 1)
    # On the wall the point is uniform in height, and in its offset across the relative velocity.
    across = 2 * one - 1
    on_wall = radius * (-np.sqrt(1 - across**2) + 1j * across) * np.exp(1j * np.angle(relative))
    on_disc = radius * np.sqrt(one) * np.exp(2j * np.pi * other)
    is_by_wall = face < by_wall
    is_by_floor = (by_floor > 0) & (face >= by_wall + by_top)
    end_above = np.where(is_by_floor, -depth, tables.half_height_ft)
    return _Entry(
        apart=np.where(is_by_wall, on_wall, on_disc),
        above=np.where(is_by_wall, other * (tables.half_height_ft + depth) - depth, end_above),
        swept_ft3_per_s=swept,
    )


def _has_nmac(apart: np.ndarray, step: np.ndarray, above: np.ndarray, rise: np.ndarray) -> np.ndarray:
    """Whether the two are within 500 ft in plan during the part of a second that they are within 100 ft."""
    rise = np.where(rise == 0, 1e-12, rise)
    one = (NMAC_VERTICAL_FT - above) / rise
    other = (-NMAC_VERTICAL_FT - above) / rise
    start = np.maximum(np.minimum(one, other), 0)
    end = np.minimum(np.maximum(one, other), 1)
    part = np.clip(-_dot(apart, step) / np.maximum(_dot(step, step), 1e-12), start, end)
    return (start < end) & (np.abs(apart + part * step) < NMAC_HORIZONTAL_FT)


def _dot(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return one.real * other.real + one.imag * other.imag
