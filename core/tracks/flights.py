"""From position reports to flights: split, sorted, and rid of stale and outlying reports."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from aerorisk.core.inputs.tables.table import Reading, Table
from aerorisk.core.tracks.cleaning import interleaving, outliers, steps
from aerorisk.core.tracks.formats.positions import LABELS
from aerorisk.core.tracks.heights import altitudes
from aerorisk.core.tracks.report import TrackReport
from aerorisk.core.tracks.spans import Spans

LONGEST_GAP_S = 600.0
OUTLYING = "outlying position"
INTERLEAVED = "a second track under the same name"
TOO_SHORT = "in a flight of under three reports"
_FEWEST_REPORTS = 3
_OLDEST_POSITION_S = 60
# A new callsign after a pause this long is the airframe's next flight. Without a pause it is a correction.
_TURNAROUND_S = 60


@dataclass(frozen=True)
class Flights:
    """Flight i is the reports `first[i]:first[i + 1]`, and row i of `labels`. Missing values are NaN.

    altitude_kinds: for each flight, which of `altitudes.KINDS` its `altitude_ft` is.
    geometric_ft: GNSS height, only beside another altitude. squawk: −1 where unknown.
    labels: the readers' labels, and in `file` the number of the file in which the flight begins.
    """

    first: np.ndarray
    time_s: np.ndarray
    lat_deg: np.ndarray
    lon_deg: np.ndarray
    altitude_ft: np.ndarray
    geometric_ft: np.ndarray | None
    on_ground: np.ndarray
    squawk: np.ndarray
    labels: pd.DataFrame
    altitude_kinds: list[str]
    report: TrackReport
    reading: Reading

    def __len__(self) -> int:
        return len(self.first) - 1

    @cached_property
    def label_lists(self) -> dict[str, list[str]]:
        """The columns of `labels`, for looking up one flight at a time."""
        return {str(name): column.tolist() for name, column in self.labels.items()}

    @property
    def altitude_kind(self) -> str:
        """The kind that most flights have."""
        return Counter(self.altitude_kinds or [altitudes.PRESSURE]).most_common(1)[0][0]


class _Reports:
    """The reports that are still kept, by flight and time. `rows` are their places in the table."""

    def __init__(self, frame: pd.DataFrame, kinds: np.ndarray) -> None:
        time_s = _measured_times_s(frame)
        lat_deg = frame["lat_deg"].to_numpy()
        lon_deg = frame["lon_deg"].to_numpy()
        is_placed = np.isfinite(time_s) & (np.abs(lat_deg) <= 90) & (np.abs(lon_deg) <= 180)
        is_placed &= (lat_deg != 0) | (lon_deg != 0)
        self.dropped = Counter({"no time or position": int((~is_placed).sum())})
        identity = _identities(frame, kinds)
        self.rows = _in_order(np.flatnonzero(is_placed).astype(np.int32), identity, time_s, lat_deg)
        self.time_s = time_s[self.rows]
        self.starts = _changes(identity[self.rows]) | _is_next_flight(frame, self.rows, self.time_s)
        self.lat_deg = lat_deg[self.rows]
        self.lon_deg = lon_deg[self.rows]

    @property
    def first(self) -> np.ndarray:
        return np.append(np.flatnonzero(self.starts), len(self.starts))

    def keep(self, kept: np.ndarray, why: str) -> None:
        """Drop the other reports, and count them under this reason."""
        if kept.all():
            return
        self.dropped[why] += int((~kept).sum())
        self.starts = _changes(np.cumsum(self.starts, dtype=np.int32)[kept])
        self.rows = self.rows[kept]
        self.time_s = self.time_s[kept]
        self.lat_deg = self.lat_deg[kept]
        self.lon_deg = self.lon_deg[kept]


def split(table: Table) -> Flights:
    """The table's flights. Every report that is dropped is counted in their `report`, under one reason."""
    frame = table.frame
    kinds = altitudes.kinds_of_reports(frame)
    reports = _Reports(frame, kinds)
    # The reports have their own copy of the three largest columns, which can now be freed.
    reading = table.reading
    frame = frame.drop(columns=["time_s", "lat_deg", "lon_deg"])
    del table
    _clean(reports)
    first = reports.first
    rows = reports.rows
    kinds = kinds[rows]

    altitude_ft = np.full(len(rows), np.nan, np.float32)
    for index, kind in enumerate(altitudes.KINDS):
        if kind in frame:
            np.copyto(altitude_ft, _column(frame, kind, rows), where=kinds == index)
    is_ground_zero = altitudes.ground_zeros(first, reports.time_s, altitude_ft)
    altitude_ft[is_ground_zero] = np.nan
    is_wild = ~outliers.sound_altitudes(first, reports.time_s, altitude_ft) & ~np.isnan(altitude_ft)
    altitude_ft[is_wild] = np.nan
    is_wild |= steps.frozen_altitudes(first, reports.time_s, altitude_ft)
    altitude_ft[is_wild] = np.nan
    altitude_kinds = [altitudes.KINDS[index] for index in kinds[first[:-1]].tolist()]
    has_both = altitudes.GEOMETRIC in frame and altitudes.PRESSURE in altitude_kinds
    report = TrackReport(
        reports=len(frame),
        dropped_reports=dict(+reports.dropped),
        blanked_altitudes=int(is_wild.sum()),
        ground_zeros=int(is_ground_zero.sum()),
        flights=len(first) - 1,
    )
    return Flights(
        first=first,
        time_s=reports.time_s,
        lat_deg=reports.lat_deg,
        lon_deg=reports.lon_deg,
        altitude_ft=altitude_ft,
        geometric_ft=_gnss_heights_ft(frame, rows) if has_both else None,
        on_ground=(_column(frame, "on_ground", rows) == 1) | is_ground_zero,
        squawk=_squawks(frame, rows),
        labels=_labels(frame, rows, first),
        altitude_kinds=altitude_kinds,
        report=report,
        reading=reading,
    )


def _clean(reports: _Reports) -> None:
    has_moved = _changes(reports.lat_deg) | _changes(reports.lon_deg)
    reports.keep(reports.starts | has_moved, "stale: the position repeats")
    is_main = interleaving.main_paths(reports.first, reports.time_s, reports.lat_deg, reports.lon_deg)
    reports.keep(is_main, INTERLEAVED)
    reports.keep(reports.starts | _changes(reports.time_s), "same time as another")
    places_m = outliers.places_in_space_m(reports.lat_deg, reports.lon_deg)
    is_sound = outliers.sound_positions(reports.first, reports.time_s, places_m)
    reports.keep(is_sound, OUTLYING)
    is_lagging = steps.lagging_positions(reports.first, reports.time_s, places_m.compress(is_sound, axis=0))
    reports.keep(~is_lagging, "the position lags, and then catches up")
    sizes = np.diff(reports.first)
    reports.keep(np.repeat(sizes >= _FEWEST_REPORTS, sizes), TOO_SHORT)


def _measured_times_s(frame: pd.DataFrame) -> np.ndarray:
    """When each position was measured, which some feeds give beside the time of the report."""
    time_s = frame["time_s"].to_numpy()
    if "position_time_s" not in frame:
        return time_s
    measured_s = frame["position_time_s"].to_numpy()
    return np.where(np.abs(measured_s - time_s) <= _OLDEST_POSITION_S, measured_s, time_s)


def _identities(frame: pd.DataFrame, kinds: np.ndarray) -> np.ndarray:
    """One number for each aircraft as each sensor sees it, with each kind of altitude."""
    identity = np.zeros(len(frame), np.int64)
    if "file" in frame:
        identity -= frame["file"].to_numpy()
    # The most telling label that a report has names its aircraft.
    for place, name in enumerate(("squawk", "callsign", "icao24", "flight_id"), 1):
        if name in frame:
            codes = _codes(frame, name)
            np.add(codes, np.int64(place << 32), out=identity, where=codes >= 0)
    if "sensor" in frame:
        identity *= len(frame["sensor"].cat.categories) + 1
        identity += _codes(frame, "sensor") + 1
    identity *= len(altitudes.KINDS)
    identity += kinds
    return identity


def _in_order(rows: np.ndarray, identity: np.ndarray, time_s: np.ndarray, lat_deg: np.ndarray) -> np.ndarray:
    """The rows by aircraft, time and latitude, so that the file's own order has no effect."""
    rows = rows[np.argsort(identity[rows], kind="stable")]
    # Most aircraft are in time order already, and only the others need the slow sort.
    is_new = _changes(identity[rows])
    is_out_of_order = ~is_new & (np.diff(time_s[rows], prepend=-np.inf) <= 0)
    edges = np.append(np.flatnonzero(is_new), len(rows))
    unsorted = np.unique(np.searchsorted(edges, np.flatnonzero(is_out_of_order), side="right") - 1)
    places = Spans(edges[unsorted], edges[unsorted + 1]).rows
    some = rows[places]
    rows[places] = some[np.lexsort((lat_deg[some], time_s[some], identity[some]))]
    return rows


def _is_next_flight(frame: pd.DataFrame, rows: np.ndarray, time_s: np.ndarray) -> np.ndarray:
    """Which of these ordered reports come after a long gap, or after a pause and under a new callsign."""
    is_next = np.diff(time_s, prepend=-np.inf) > LONGEST_GAP_S
    if "callsign" in frame and "flight_id" not in frame:
        codes = _codes(frame, "callsign")[rows]
        named = np.flatnonzero(codes >= 0)
        is_renamed = (np.diff(codes[named]) != 0) & (np.diff(time_s[named]) > _TURNAROUND_S)
        is_next[named[1:][is_renamed]] = True
    return is_next


def _codes(frame: pd.DataFrame, name: str) -> np.ndarray:
    """Ranks of the labels in alphabetical order, whatever their case, and −1 for none."""
    column = frame[name].cat
    ranks = pd.factorize(column.categories.str.upper(), sort=True)[0]
    return np.append(ranks, -1).astype(np.int32)[column.codes.to_numpy()]


def _changes(values: np.ndarray) -> np.ndarray:
    """Which values differ from the one before. The first does."""
    differs = np.ones(len(values), bool)
    differs[1:] = values[1:] != values[:-1]
    return differs


def _column(frame: pd.DataFrame, name: str, rows: np.ndarray) -> np.ndarray:
    if name not in frame:
        return np.full(len(rows), np.nan, np.float32)
    return frame[name].to_numpy(np.float32)[rows]


def _gnss_heights_ft(frame: pd.DataFrame, rows: np.ndarray) -> np.ndarray:
    """A logger without a three-dimensional fix writes zero."""
    heights_ft = _column(frame, altitudes.GEOMETRIC, rows)
    heights_ft[heights_ft == 0] = np.nan
    return heights_ft


def _squawks(frame: pd.DataFrame, rows: np.ndarray) -> np.ndarray:
    if "squawk" not in frame:
        return np.full(len(rows), -1, np.int16)
    column = frame["squawk"].cat
    codes = pd.to_numeric(pd.Series(column.categories), errors="coerce")
    known = np.append(codes.where(codes.between(1, 7777), -1), -1).astype(np.int16)
    return known[column.codes.to_numpy()[rows]]


def _labels(frame: pd.DataFrame, rows: np.ndarray, first: np.ndarray) -> pd.DataFrame:
    """The last value of each label that a flight has, or the empty text."""
    count = len(first) - 1
    labels = {name: np.full(count, "", object) for name in LABELS if name != "squawk"}
    for name in labels:
        if name in frame and count:
            codes = frame[name].cat.codes.to_numpy()[rows]
            places = np.where(codes >= 0, np.arange(len(rows), dtype=np.int32), -1)
            last = np.maximum.reduceat(places, first[:-1])
            texts = np.append(frame[name].cat.categories.to_numpy(object), "")
            labels[name] = texts[np.where(last >= 0, codes[last], -1)]
    made = pd.DataFrame(labels, dtype=object)
    return made.assign(
        icao24=made["icao24"].map(str.upper),
        aircraft=made["aircraft"].map(str.upper),
        file=frame["file"].to_numpy()[rows[first[:-1]]] if "file" in frame else 0,
    )
