"""What happened in each encounter without avoidance."""

import numpy as np

from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.encounters.bench.plugin.volumes import enters_cylinder, is_not_well_clear
from aerorisk.core.methods.encounters.model import rules
from aerorisk.core.methods.encounters.model.correlated import HMD, VMD
from aerorisk.core.methods.encounters.model.rules import NMAC_HORIZONTAL_FT, NMAC_VERTICAL_FT
from aerorisk.core.methods.encounters.sampling.plan import Tables
from support.twins.encounters.flight import Tracks, fly
from support.twins.encounters.sampling import sample


def outcomes(tables: Tables, indices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each encounter, its bits of `rules.OUTCOMES`; and by variable, each encounter's initial bin."""
    drawn = sample(tables, indices)
    every = fly(tables, drawn)
    is_close = drawn.values[HMD] * FT_PER_NM < NMAC_HORIZONTAL_FT
    is_slow = every.lead_s > 0
    found = rules.AT_TCA * (is_close & (drawn.values[VMD] < NMAC_VERTICAL_FT))
    found += rules.CROSSING * (every.above[0] < 0)
    found += rules.SLOW_CLOSURE * is_slow
    # The few slow closures are scored apart, so that the rest need no earlier seconds.
    for rows in (np.flatnonzero(~is_slow), np.flatnonzero(is_slow)):
        tracks = every.only(rows).led_in()
        found[rows] += rules.NMAC * _enters(tracks, NMAC_HORIZONTAL_FT, NMAC_VERTICAL_FT)
        found[rows] += rules.LOSS_OF_WELL_CLEAR * _loses_well_clear(tracks, tables.settings[0])
    return found, drawn.bins


def _enters(tracks: Tracks, radius_ft: float, height_ft: float) -> np.ndarray:
    apart = tracks.apart
    above = tracks.above
    by_second = enters_cylinder(apart[:-1], apart[1:], above[:-1], above[1:], radius_ft, height_ft)
    return (by_second & tracks.has_begun[:-1]).any(axis=0)


def _loses_well_clear(tracks: Tracks, settings: np.void) -> np.ndarray:
    size = (settings["radius_ft"], settings["height_ft"])
    by_second = is_not_well_clear(tracks.apart, tracks.closing, tracks.above, *size, settings["tau_s"])
    found = (by_second & tracks.has_begun).any(axis=0)
    # Without a tau to look ahead, a small cylinder could be crossed between two seconds.
    return found | _enters(tracks, *size) if settings["tau_s"] < 1 else found
