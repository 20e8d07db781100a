"""Leaves out weather reports and values that cannot be right, and counts them."""

import numpy as np
import pandas as pd

from aerorisk.core.inputs.tables.clocks import DATED_FROM_S, DAY_S
from aerorisk.core.inputs.tables.unpacking import counted
from aerorisk.core.inputs.weather.files import BOUNDS

_WORDS = {
    "wind_from_deg": "wind direction",
    "wind_kt": "wind speed",
    "gust_kt": "gust",
    "temperature_c": "temperature",
    "qnh_hpa": "QNH",
    "visibility_m": "visibility",
    "ceiling_ft": "ceiling",
}
# A report this far from both its neighbours, which agree with each other, has a wrong digit or sign.
_SPIKES = {"qnh_hpa": 8.0, "temperature_c": 15.0}
_NEIGHBOUR_S = 3 * 3600


def screened(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The sound reports, by station and time. `frame` is in the file's order and has every column."""
    frame = _without(frame, _is_superseded(frame), "replaced by a correction", notes)
    frame = frame.drop(columns="correction")
    for name, (low, high) in BOUNDS.items():
        frame = _blanked(frame, name, (frame[name] < low) | (frame[name] > high), "impossible", notes)
    frame["gust_kt"] = frame["gust_kt"].where(frame["gust_kt"] > frame["wind_kt"])
    frame = _without(frame, frame.duplicated() & frame["time_s"].notna(), "repeated", notes)
    frame = frame.sort_values(["station", "time_s", *BOUNDS])
    for name, size in _SPIKES.items():
        frame = _blanked(
            frame, name, _is_spike(frame, name, size), "far from the reports on either side", notes
        )
    is_partial = frame[["wind_kt", "temperature_c"]].isna().any(axis=1)
    frame = _without(frame, is_partial, "no wind speed or temperature", notes)
    is_dated = frame["time_s"] > DATED_FROM_S
    if shared := int((frame.duplicated(["station", "time_s"]) & is_dated).sum()):
        notes.append(f"{counted(shared, 'report')} with the same time as a different report kept beside it.")
    if variable := int((frame["wind_from_deg"].isna() & (frame["wind_kt"] > 0)).sum()):
        notes.append(f"{counted(variable, 'report')} without a wind direction taken as a variable wind.")
    for name in ("time_s", "qnh_hpa", "visibility_m"):
        if 0 < (lacking := int(frame[name].isna().sum())) < len(frame):
            notes.append(f"{counted(lacking, 'report')} without a {_WORDS.get(name, 'time')} kept.")
    return frame


def _is_superseded(frame: pd.DataFrame) -> pd.Series:
    rank = frame["correction"].fillna(0)
    # Undated reports come round to the same day and time each month.
    is_new_month = (frame["time_s"].diff().abs() > 15 * DAY_S) & (frame["time_s"] < DATED_FROM_S)
    groups = [frame["station"], frame["time_s"], is_new_month.cumsum()]
    # Of two corrections with the same mark, the later in the file stands.
    order = np.arange(len(frame))[:: -1 if frame["time_s"].diff().median() < 0 else 1]
    rank = rank * len(frame) + order * (rank > 0)
    return rank < rank.groupby(groups).transform("max")


def _is_spike(frame: pd.DataFrame, name: str, size: float) -> pd.Series:
    known = frame[frame[name].notna() & (frame["time_s"] > DATED_FROM_S)]
    by_station = known.groupby("station")
    before = by_station[["time_s", name]].shift(1)
    after = by_station[["time_s", name]].shift(-1)
    is_close = after["time_s"] - before["time_s"] <= 2 * _NEIGHBOUR_S
    do_agree = (after[name] - before[name]).abs() < size / 2
    is_far = (known[name] - (before[name] + after[name]) / 2).abs() > size
    return (is_close & do_agree & is_far).reindex(frame.index, fill_value=False)


def _without(frame: pd.DataFrame, dropped: pd.Series, why: str, notes: list[str]) -> pd.DataFrame:
    if dropped.any():
        notes.append(f"{counted(int(dropped.sum()), 'report')} left out: {why}.")
    return frame[~dropped]


def _blanked(frame: pd.DataFrame, name: str, wrong: pd.Series, why: str, notes: list[str]) -> pd.DataFrame:
    if not wrong.any():
        return frame
    example = frame[name][wrong].iloc[0]
    notes.append(
        f"The {_WORDS[name]} of {counted(int(wrong.sum()), 'report')} was left out as {why}, "
        f"such as {example:g}."
    )
    return frame.assign(**{name: frame[name].mask(wrong)})
