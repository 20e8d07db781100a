"""The rate at which straight flight through uniform traffic meets a near mid-air collision (NMAC).

    NMACs an hour = ρ · (4rh · E[v_rel] + πr² · E|ḣ|)

The bracket is the volume that the NMAC cylinder, of radius r = 500 ft and half-height h = 100 ft, sweeps
through the traffic in an hour: with its wall, and with its ends. v_rel is the horizontal relative speed, and
ḣ the relative vertical rate.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ellipe

from aerorisk.core.base.units import FPS_PER_KT, FT_PER_NM
from aerorisk.core.methods.encounters.air_risk.flight.own_flight import OwnFlight
from aerorisk.core.methods.encounters.air_risk.traffic.model import CLIMB, SPEED, TrafficModel
from aerorisk.core.methods.encounters.model.rules import NMAC_HORIZONTAL_FT, NMAC_VERTICAL_FT

NM3_PER_H_PER_FT3_PER_S = 3600 / FT_PER_NM**3
_SPEED_NODES = 24
_CLIMB_NODES = 8
# A route with more speeds than this has the mean relative speed interpolated between as many.
_MOST_OWN_SPEEDS = 100


@dataclass(frozen=True)
class Swept:
    """NMACs an hour at one aircraft per NM³, which is the volume swept in NM³ an hour.

    by_layer: while flying in each layer. shares: of the flight, in each layer.
    by_second: along a flight that has heights.
    mean_speed_kt: of the traffic along its path, not weighted by how often it is met.
    """

    by_layer: np.ndarray
    shares: np.ndarray
    by_second: np.ndarray
    mean_speed_kt: float

    @property
    def total(self) -> float:
        """Over the whole flight."""
        return float(self.shares @ self.by_layer)


def mean_relative_speed(own: ArrayLike, other: ArrayLike) -> np.ndarray:
    """The mean size of the difference of two velocities over a uniform heading, in the unit of the speeds.

    For speeds u and v it is (2/π)(u + v)·E(m), with m = 4uv/(u + v)² and E the complete elliptic integral
    of the second kind.
    """
    total = np.add(own, other)
    parameter = 4 * np.multiply(own, other) / np.maximum(total, 1e-12) ** 2
    return 2 / math.pi * total * ellipe(np.minimum(parameter, 1))


def swept(model: TrafficModel, chances: np.ndarray, own: OwnFlight) -> Swept:
    """The closed form for `chances`, the traffic's joint distribution by layer, speed and vertical rate.

    The part of the cylinder that is under the ground sweeps nothing. A layer that the own aircraft never
    enters gets the rate that its speeds and climbs would have there, and a layer without traffic gets zero.
    """
    layer_chances = chances.sum(axis=(1, 2))
    shares = layer_chances
    own_layers = np.full(len(own), -1)
    if own.height_ft is not None:
        own_layers = model.layer_of(own.height_ft)
        shares = np.bincount(own_layers, minlength=len(chances)) / len(own)

    by_layer = np.zeros(len(chances))
    by_second = np.zeros(len(own))
    layer_speeds_kt = np.zeros(len(chances))
    least_kt, width_kt = model.spans(SPEED)
    for layer in np.flatnonzero(layer_chances):
        within = chances[layer] / layer_chances[layer]
        layer_speeds_kt[layer] = within.sum(axis=1) @ (least_kt + width_kt / 2)
        seconds = own_layers == layer
        if own.height_ft is not None and seconds.any():
            depth_ft = np.minimum(own.height_ft[seconds], NMAC_VERTICAL_FT)
        else:
            seconds = np.full(len(own), True)
            depth_ft = np.full(len(own), NMAC_VERTICAL_FT)
        each_second = _swept_ft3_per_s(
            model, within, own.speed_fps[seconds], own.climb_fps[seconds], depth_ft
        )
        by_layer[layer] = each_second.mean() * NM3_PER_H_PER_FT3_PER_S
        if np.any(own_layers == layer):
            by_second[seconds] = each_second * NM3_PER_H_PER_FT3_PER_S
    return Swept(by_layer, shares, by_second, float(shares @ layer_speeds_kt))


def _swept_ft3_per_s(
    model: TrafficModel,
    chances: np.ndarray,
    speed_fps: np.ndarray,
    climb_fps: np.ndarray,
    depth_ft: np.ndarray,
) -> np.ndarray:
    """For each second of the own flight. `depth_ft` is how far the cylinder reaches below the aircraft."""
    wall_ft2 = 2 * NMAC_HORIZONTAL_FT * (NMAC_VERTICAL_FT + depth_ft)
    end_ft2 = math.pi * NMAC_HORIZONTAL_FT**2
    least_fpm, width_fpm = model.spans(CLIMB)
    climb_chances = chances.sum(axis=0)
    # Where the ground cuts the cylinder off, its floor stays put while the own aircraft climbs.
    floor_climb_fps = np.where(depth_ft < NMAC_VERTICAL_FT, 0.0, climb_fps)
    from_below = _mean_excess(least_fpm / 60, width_fpm / 60, floor_climb_fps) @ climb_chances
    from_above = _mean_excess(-(least_fpm + width_fpm) / 60, width_fpm / 60, -climb_fps) @ climb_chances
    return wall_ft2 * _relative_speed_fps(model, chances, speed_fps) + end_ft2 * (from_below + from_above)


def _relative_speed_fps(model: TrafficModel, chances: np.ndarray, own_fps: np.ndarray) -> np.ndarray:
    """E[v_rel] for each own speed, by Gauss-Legendre quadrature within each bin of speed and climb."""
    speed_kt, speed_weights = _nodes(model, SPEED, _SPEED_NODES)
    climb_fpm, climb_weights = _nodes(model, CLIMB, _CLIMB_NODES)
    # The model's speed is along the path. The axes are the speed's bin and node, then the climb's.
    along_fps = speed_kt[:, :, None, None] * FPS_PER_KT
    horizontal_fps = np.sqrt(np.maximum(along_fps**2 - (climb_fpm / 60) ** 2, 0))
    weights = np.einsum("vh,i,j->vihj", chances, speed_weights, climb_weights)

    speeds = np.unique(own_fps.round(6))
    if len(speeds) > _MOST_OWN_SPEEDS:
        speeds = np.linspace(speeds[0], speeds[-1], _MOST_OWN_SPEEDS)
    means = [np.sum(weights * mean_relative_speed(speed, horizontal_fps)) for speed in speeds]
    return np.interp(own_fps, speeds, means)


def _nodes(model: TrafficModel, variable: int, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Quadrature nodes by bin, and their weights, which add up to one."""
    least, width = model.spans(variable)
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return least[:, None] + width[:, None] * (nodes + 1) / 2, weights / 2


def _mean_excess(least: np.ndarray, width: np.ndarray, thresholds: np.ndarray) -> np.ndarray:
    """E[max(x − threshold, 0)] by threshold and bin, for x uniform in the bin."""
    margin = least + width - thresholds[:, None]
    part_above = np.clip(margin, 0, width)
    partly = part_above**2 / (2 * np.maximum(width, 1e-12))
    return np.where(margin >= width, margin - width / 2, partly)
