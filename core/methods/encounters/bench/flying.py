"""Flying encounters on the bench: compiled with a built-in logic, and in NumPy with a user's."""

import dataclasses
import math
from typing import NamedTuple

import numpy as np

from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.encounters.bench import crew, flags, settings
from aerorisk.core.methods.encounters.bench.kernel import flight as kernel
from aerorisk.core.methods.encounters.bench.logic import MakeLogic
from aerorisk.core.methods.encounters.bench.pairs import Pairs
from aerorisk.core.methods.encounters.bench.plugin import flight as plugin
from aerorisk.core.methods.encounters.bench.plugin.pilot import wrapped
from aerorisk.core.methods.encounters.bench.result import Flown, Replay
from aerorisk.core.methods.encounters.bench.settings import Bench

DECOY_ASIDE_NM = 30
DECOY_ABOVE_FT = 10_000
_DECOYS = 50
_SMALL_BLOCK = 1000
_USUAL_SHARE = 0.97
_SHORT_NAMES = {settings.NO_LOGIC: "no logic", settings.TCAS: "TCAS", settings.DAA: "the logic"}


def fly(bench: Bench, pairs: Pairs, make_logic: MakeLogic | None = None) -> np.ndarray:
    """Each encounter's bits of `flags`, with the user's logic if there is one, and otherwise the bench's."""
    if make_logic is None:
        return kernel.fly(bench, pairs, crew.draw(bench, pairs))
    # A block takes as many steps as its longest encounter, so in a large one the few longest fly apart.
    span_s = pairs.last - pairs.first
    is_long = (span_s > np.quantile(span_s, _USUAL_SHARE)) & (len(pairs) > _SMALL_BLOCK)
    found = np.empty(len(pairs), np.int64)
    for rows in (~is_long, is_long):
        if rows.any():
            part = pairs.only(rows)
            found[rows] = plugin.fly(bench, part, crew.draw(bench, part), make_logic)
    return found


def decoy_alerts(bench: Bench, pairs: Pairs, make_logic: MakeLogic) -> np.ndarray:
    """Whether the logic alerts in each of a few encounters whose second aircraft is moved far out of the way.

    A model holds only the traffic near the nominal track. A logic that always leaves that track therefore
    scores a low ratio that it would not have in the air, and this control shows it up.
    """
    few = pairs.only(slice(_DECOYS))
    is_second = np.arange(2)[:, None]
    moved = dataclasses.replace(
        few,
        equipped=None,
        first=np.maximum(few.first, 0),
        place=few.place + is_second * DECOY_ASIDE_NM * FT_PER_NM,
        altitude=few.altitude + is_second * DECOY_ABOVE_FT,
    )
    all_seeing = bench._replace(
        range_ft=math.inf, azimuth=math.pi, elevation=math.pi / 2, detection_probability=1.0
    )
    return fly(all_seeing, moved, make_logic) & flags.ALERT > 0


class Trace(NamedTuple):
    """One encounter to look at: as nominal, and as flown with the logic over the same seconds."""

    nominal: Replay
    flown: Flown


def trace(bench: Bench, pair: Pairs, closest_second: int) -> Trace:
    """Fly the one encounter in `pair`, and keep every second. Time counts from `closest_second`."""
    aboard = crew.draw(bench, pair)
    longest_s = pair.last[0] + settings.LONGEST_RUN_OUT_S + 1 - aboard.start[0]
    kept = np.full((longest_s, 2, len(kernel.TRACED)), np.nan)
    kernel.fly(bench, pair, aboard, kept)
    north, east, altitude, heading, sense, rate, track = kept[~np.isnan(kept[:, 0, 0])].T
    seconds = aboard.start[0] + np.arange(north.shape[1])
    flown = Flown(
        logic=_SHORT_NAMES[bench.logic],
        east_ft=east,
        north_ft=north,
        altitude_ft=_above_ground(altitude, seconds, pair),
        heading_deg=np.degrees(heading).round(9) % 360,
        sense=sense.astype(int),
        rate_fps=rate,
        track_deg=np.degrees(track) % 360,
    )
    return Trace(nominal_replay(pair, seconds, closest_second), flown)


def nominal_replay(pair: Pairs, seconds: np.ndarray, closest_second: int) -> Replay:
    """The one encounter in `pair` at these consecutive seconds, without any logic."""
    motion = pair.at(seconds[None])
    turns = wrapped(np.diff(np.angle(motion.velocity[0]), axis=1))
    return Replay(
        time_s=(seconds - closest_second).tolist(),
        east_ft=motion.place[0].imag.tolist(),
        north_ft=motion.place[0].real.tolist(),
        altitude_ft=_above_ground(motion.altitude[0], seconds, pair).tolist(),
        climb_fpm=(60 * motion.climb[0, :, :-1]).tolist(),
        turn_dps=np.degrees(turns).round(6).tolist(),
    )


def _above_ground(altitude_ft: np.ndarray, seconds: np.ndarray, pair: Pairs) -> np.ndarray:
    """The straight seconds that the bench adds are drawn on the ground where they would run below it."""
    is_added = (seconds < pair.first[0]) | (seconds > pair.last[0])
    return np.where(is_added, np.maximum(altitude_ft, 0), altitude_ft)
