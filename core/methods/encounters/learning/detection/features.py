"""The sixteen variables of an observed encounter (Kochenderfer et al. 2008, 3.5)."""

from typing import NamedTuple

import numpy as np

from aerorisk.core.base.geodesy import turn_deg
from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.methods.encounters.learning.detection.filters import AFTER_S, BEFORE_S, Pair, per_second
from aerorisk.core.methods.encounters.model.correlated import (
    BETA,
    CATEGORIES,
    CHI,
    DYNAMIC,
    HMD,
    LAYER_EDGES_FT,
    V1,
    V2,
    VARIABLES,
    VDOT1,
    VDOT2,
    VMD,
    EncounterModel,
    L,
)
from aerorisk.core.tracks.enroute.smoothing import smooth

TURN_SIGMA_S = 10.0
SPEED_SIGMA_S = 20.0


class Measured(NamedTuple):
    """`values` are the sixteen variables, in the model's units. `rates` has the four that change, at each of
    the 50 seconds, and NaN where the tracks do not reach.
    """

    values: np.ndarray
    rates: np.ndarray


class Binned(NamedTuple):
    """0-based bins by encounter: of each variable, and of each rate and second (−1 where not observed)."""

    variables: np.ndarray
    rates: np.ndarray


def extract(pair: Pair, ground_ft: float) -> Measured:
    """The variables and rates of a smoothed pair over ground at this elevation (3.5).

    The pair's first aircraft is AC1. The layer is a height and the bearing is its bin; the airspace class and
    the categories, which do not follow from the motion, are left at zero.
    """
    time_s = pair.time_s
    at = pair.tca
    climb_fps = per_second(pair.altitude_ft)
    airspeed_kt = np.hypot(pair.speed_kt, climb_fps / FPS_PER_KT)
    turn_dps = turn_deg(pair.heading_deg[:, :-2], pair.heading_deg[:, 1:-1])
    steps = time_s[:-1][(time_s[:-1] >= -BEFORE_S) & (time_s[:-1] < AFTER_S)]
    span = np.array([steps[0], steps[-1] + 1])
    speeds = np.array([smooth(time_s[:-1], speed[:-1], SPEED_SIGMA_S, span) for speed in airspeed_kt])

    rates = np.full((len(DYNAMIC), BEFORE_S + AFTER_S), np.nan)
    observed = (steps + BEFORE_S).astype(int)
    rates[:2, observed] = 60 * climb_fps[:, (steps - time_s[0]).astype(int)]
    rates[2:, observed] = [smooth(time_s[:-2], turn, TURN_SIGMA_S, steps) for turn in turn_dps]

    values = np.zeros(len(VARIABLES))
    offset = pair.xy_nm[1, at] - pair.xy_nm[0, at]
    altitude_ft = pair.altitude_ft[0, at]
    # The lowest layer is measured from the ground, and the others from sea level (2.2).
    agl_ft = altitude_ft - ground_ft
    values[L] = agl_ft if agl_ft < LAYER_EDGES_FT[1] else max(altitude_ft, LAYER_EDGES_FT[1])
    values[CHI] = offset @ pair.velocity_kt[0, at] < 0
    values[BETA] = (pair.heading_deg[1, at] - pair.heading_deg[0, at]) % 360
    values[[V1, V2]] = speeds[:, 0]
    values[[VDOT1, VDOT2]] = (speeds[:, 1] - speeds[:, 0]) / (span[1] - span[0])
    values[list(DYNAMIC)] = rates[:, observed[0]]
    values[HMD] = pair.range_nm[at]
    values[VMD] = altitude_ft - pair.altitude_ft[1, at]
    return Measured(values, rates)


def quantise(model: EncounterModel, values: np.ndarray, rates: np.ndarray) -> Binned:
    """Many encounters' variables and rates in this model's bins (3.5)."""
    bins = [
        column if node in CATEGORIES and node != L else model.bin_of(node, column)
        for node, column in enumerate(values.T)
    ]
    rate_bins = np.stack([model.bin_of(node, rates[:, i]) for i, node in enumerate(DYNAMIC)], axis=1)
    rate_bins = np.where(np.isnan(rates), -1, rate_bins)
    return Binned(np.column_stack(bins).astype(np.int8), rate_bins.astype(np.int8))
