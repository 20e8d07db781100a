"""A trajectory that one aircraft flies in every encounter (Kochenderfer et al. 2008, 4.4)."""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.base.csvfile import to_csv
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.inputs.tables import quantities
from aerorisk.core.inputs.tables.table import Column, Table, read_table
from aerorisk.core.methods.encounters.model.rules import BEFORE_S, STEPS
from aerorisk.core.storage.datakinds import DataKind, Source

_COLUMNS = (
    Column("time_s", "time", ("time", "t", "timestamp"), required=True),
    Column(
        "altitude_ft",
        aliases=("alt", "h"),
        quantity=quantities.ALTITUDE,
        unit="ft",
        required=True,
        bounds=(0, 70_000),
    ),
    Column(
        "speed_kt",
        aliases=("ground speed", "airspeed", "v"),
        quantity=quantities.SPEED,
        unit="kt",
        required=True,
        bounds=(1, 1500),
    ),
    Column(
        "heading_deg",
        aliases=("track", "course", "psi"),
        quantity=quantities.ANGLE,
        unit="deg",
        required=True,
        bounds=(-360, 720),
    ),
)


@dataclass(frozen=True)
class Controls:
    """The airspeed at each second of an encounter, and the rates during each."""

    speed_kt: np.ndarray
    climb_fpm: np.ndarray
    turn_dps: np.ndarray
    altitude_at_tca_ft: float


def read(source: Source) -> Table:
    """One trajectory in time order, with no gaps in its rows, that lasts a whole encounter."""
    found = read_table(source, _COLUMNS).without_duplicates()
    if (gaps := found.frame.isna().any(axis=1)).any():
        raise InputError(f"{source.name}, row {gaps.idxmax()}: a time, altitude, speed or heading is missing")
    frame = found.frame.sort_values("time_s", kind="stable")
    if (repeats := frame["time_s"].duplicated()).any():
        raise InputError(
            f"{source.name}, row {repeats.idxmax()}: its time is there twice, so this is not one trajectory"
        )
    if (span_s := np.ptp(frame["time_s"])) < STEPS:
        raise InputError(f"{source.name} lasts {span_s:g} s, and an encounter needs {STEPS} s")
    return Table(frame, found.reading)


def controls(trajectory: Table, closest_at_s: float) -> Controls:
    """The 50 s of the trajectory about `closest_at_s`, which counts from its first row."""
    frame = trajectory.frame
    time_s = frame["time_s"] - frame["time_s"].min()
    seconds = closest_at_s - BEFORE_S + np.arange(STEPS + 1)
    if seconds[-1] > time_s.max():
        raise InputError(
            f"must be at most {time_s.max() - STEPS + BEFORE_S:g} s, where the trajectory has 10 s left",
            "closest_at_s",
        )
    altitude_ft = np.interp(seconds, time_s, frame["altitude_ft"])
    ground_speed_kt = np.interp(seconds, time_s, frame["speed_kt"])
    heading_deg = np.interp(seconds, time_s, np.unwrap(frame["heading_deg"], period=360))
    climb_fps = np.diff(altitude_ft)
    airspeed_kt = np.hypot(ground_speed_kt, np.append(climb_fps, climb_fps[-1]) / FPS_PER_KT)
    return Controls(airspeed_kt, 60 * climb_fps, np.diff(heading_deg), float(altitude_ft[BEFORE_S]))


def _sample() -> tuple[str, bytes]:
    rows = [(t, 4000 + 25 * t, 210 + t / 2, 90 + 1.5 * max(t - 30, 0)) for t in range(0, 61, 5)]
    return "notional-climb.csv", to_csv([column.name for column in _COLUMNS], rows)


KIND = DataKind(
    name="trajectory",
    label="Prescribed trajectory",
    accepts="A table of time, altitude, horizontal speed and heading, lasting at least 50 s",
    read=read,
    preview=lambda found: found.preview(
        f"{len(found.frame):,} points over {np.ptp(found.frame['time_s']):g} s"
    ),
    sample=_sample,
)
