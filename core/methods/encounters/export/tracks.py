"""A block of encounters as plain columns, which is what every format is written from."""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.methods.encounters.bench import flags, flying
from aerorisk.core.methods.encounters.bench.pairs import Pairs
from aerorisk.core.methods.encounters.bench.settings import Bench


@dataclass(frozen=True)
class Tracks:
    """The first six are by encounter. The others have a row for each second of each encounter in turn, and
    after `time_s` a column for each aircraft. No logic has acted on them.

    rows: the number of rows of each encounter. time_s: from the encounter's start.
    """

    index: np.ndarray
    weight: np.ndarray
    is_nmac: np.ndarray
    loses_well_clear: np.ndarray
    is_under_ground: np.ndarray
    rows: np.ndarray
    time_s: np.ndarray
    north_ft: np.ndarray
    east_ft: np.ndarray
    altitude_ft: np.ndarray
    track_deg: np.ndarray
    speed_kt: np.ndarray
    climb_fpm: np.ndarray

    @property
    def spans(self) -> list[slice]:
        """The rows of each encounter."""
        ends = np.cumsum(self.rows)
        return [
            slice(start, end) for start, end in zip((ends - self.rows).tolist(), ends.tolist(), strict=True)
        ]


def of(pairs: Pairs, bench: Bench) -> Tracks:
    """`bench` has no logic, and says what well clear is."""
    rows = pairs.last - pairs.first + 1
    since_start_s = np.arange(rows.max())
    is_kept = since_start_s < rows[:, None]
    motion = pairs.at(pairs.first[:, None] + since_start_s)

    def by_row(values: np.ndarray) -> np.ndarray:
        return np.moveaxis(values, 1, 2)[is_kept]

    place = by_row(motion.place)
    velocity = by_row(motion.velocity)
    resting_deg = 0.0 if pairs.heading_deg is None else np.repeat(pairs.heading_deg, rows)[:, None]
    found = flying.fly(bench, pairs)
    return Tracks(
        index=pairs.index,
        weight=pairs.weight,
        is_nmac=found & flags.NMAC_BEFORE > 0,
        loses_well_clear=found & flags.LOSS_BEFORE > 0,
        is_under_ground=pairs.is_under_ground,
        rows=rows,
        time_s=np.nonzero(is_kept)[1],
        north_ft=place.real,
        east_ft=place.imag,
        altitude_ft=by_row(motion.altitude),
        track_deg=np.where(velocity == 0, resting_deg, np.angle(velocity, deg=True)) % 360,
        speed_kt=np.abs(velocity) / FPS_PER_KT,
        climb_fpm=60 * by_row(motion.climb),
    )
