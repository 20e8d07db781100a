"""Tables of observed landings: the interval behind each one and its occupancy time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from aerorisk.core.base.csvfile import to_csv
from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs import runways
from aerorisk.core.inputs.airports import runway_name
from aerorisk.core.methods.sro.result import RunwayData
from aerorisk.core.storage import datasets
from aerorisk.core.storage.datakinds import Builtin, DataKind, Preview, Source

if TYPE_CHECKING:
    import pandas as pd

    from aerorisk.core.inputs.tables.table import Column, Table

# Two rows this close together on one runway are one landing, recorded twice.
SAME_LANDING_S = 3.0
_DEPARTURE_WORDS = ("dep", "departure", "departures", "departing", "takeoff", "take-off", "take off")
_GO_AROUND_WORDS = ("go-around", "go around", "goaround", "go_around", "missed", "missed approach")
_NO_WORDS = ("", "0", "0.0", "n", "no", "f", "false", "none", "-", "landed")


@dataclass(frozen=True)
class Landings:
    """One entry an arrival, in order on each runway. An unknown time is NaN, and an unknown label is empty.

    `interval_s` runs to the next arrival. In a table of several airports a runway reads "KJFK 04L".
    A go-around stands at the time when it was due at the threshold or, without one, at the end.
    """

    threshold_s: np.ndarray
    interval_s: np.ndarray
    rot_s: np.ndarray
    goes_around: np.ndarray
    aircraft: np.ndarray
    exit: np.ndarray
    runway: np.ndarray
    notes: tuple[str, ...] = ()
    table: "Table | None" = None
    runway_data: RunwayData | None = None

    @cached_property
    def runways(self) -> list[str]:
        """The runways that are named, the busiest first."""
        names, counts = np.unique(self.runway, return_counts=True)
        return [str(name) for name in names[np.argsort(-counts, kind="stable")] if name]

    @property
    def busiest(self) -> str:
        """The runway with the most landings, or an empty name when the table names none."""
        return next(iter(self.runways), "")

    def runway_called(self, typed: str, airport: str = "") -> str:
        """The table's own name for a typed runway. With none typed, it is the busiest."""
        if not self.runways:
            return ""
        offered = self.runways
        if airport and " " in self.busiest:
            offered = [name for name in offered if name.startswith(f"{airport.strip().upper()} ")]
        if typed.strip():
            wanted = runway_name(typed)
            offered = [name for name in offered if wanted in (runway_name(name), name.split()[-1])]
        if not offered or (typed.strip() and len(offered) > 1):
            listed = ", ".join(sorted(self.runways)[:20])
            problem = "has several runways called" if offered else "has no landings on"
            raise InputError(f"the table {problem} {typed or airport}; choose one of {listed}", "runway")
        return offered[0]


def runway_choices(values: Mapping[str, Any], typed: str) -> Sequence[tuple[str, str]]:
    """The runways of the study's table of landings, or else those of its airport."""
    if not values.get("landings"):
        return runways.runway_choices(values, typed)
    names = datasets.load(values["landings"], "landings").runways
    return [(name, name) for name in sorted(names)[:50] if typed.strip().upper() in name]


def read(source: Source) -> Landings:
    """The landings of a table, with a note of every row that is dropped and every reading that is assumed."""
    from aerorisk.core.inputs.tables.table import read_table

    table = read_table(source, _columns(), one_of=[("interval_s", "previous_interval_s", "threshold_time")])
    listed = table.frame
    # Two landings may share an interval and an occupancy time, but never a threshold time.
    if "threshold_time" in listed and listed.dropna(subset="threshold_time").duplicated().any():
        table = table.without_duplicates()
        listed = listed[listed.index.isin(table.frame.index) | listed["threshold_time"].isna()]
    notes: list[str] = []
    frame = listed.assign(runway=_runways(listed, notes), goes_around=_goes_around(listed))
    is_departure = np.isin(np.char.lower(_words(frame, "operation")), ("d", *_DEPARTURE_WORDS))
    # A column headed "type" is read as the class, and may hold the kind of movement.
    is_departure |= np.isin(np.char.lower(_words(frame, "class")), _DEPARTURE_WORDS)
    frame = _without(frame, is_departure, "Departures left out", notes)
    if "rot_s" not in frame and "exit_time" not in frame:
        notes.append("No column is headed rot_s or exit_time, so the typed occupancy time is used.")
        frame = frame.assign(rot_s=np.nan)
    elif "rot_s" not in frame:
        if "threshold_time" not in frame:
            raise InputError(f"{source.name} has exit times but no threshold times to measure them from")
        frame = frame.assign(rot_s=frame["exit_time"] - frame["threshold_time"])
    _refuse_negatives(frame, source)
    frame = _in_order(frame, notes)

    if not (frame["interval_s"] > 0).any():
        raise InputError(f"{source.name} has no intervals")
    return Landings(
        threshold_s=frame["threshold_time"].to_numpy()
        if "threshold_time" in frame
        else np.full(len(frame), np.nan),
        interval_s=frame["interval_s"].to_numpy().round(3),
        rot_s=frame["rot_s"].to_numpy().round(3),
        goes_around=frame["goes_around"].to_numpy(bool),
        aircraft=_labels(frame, "class"),
        exit=_labels(frame, "exit"),
        runway=_words(frame, "runway"),
        notes=tuple(notes),
        table=table,
    )


def _columns() -> tuple["Column", ...]:
    from aerorisk.core.inputs.tables import quantities
    from aerorisk.core.inputs.tables.table import Column

    def duration(name: str, *aliases: str) -> Column:
        return Column(name, aliases=aliases, quantity=quantities.DURATION, unit="s", default_unit="s")

    classes = ("wake class", "wake category", "wtc", "wake", "aircraft class", "category", "group")
    return (
        duration(
            "interval_s", "interval", "lti", "landing interval", "landing time interval", "next interval"
        ),
        duration("previous_interval_s", "previous interval", "since previous", "time since previous"),
        duration(
            "rot_s", "rot", "arot", "occupancy", "occupancy time", "runway occupancy", "runway occupancy time"
        ),
        Column("threshold_time", "time", aliases=("threshold", "time", "timestamp", "landing time")),
        Column(
            "exit_time", "time", aliases=("vacated", "vacate time", "clear time"), follows="threshold_time"
        ),
        Column("class", "text", aliases=(*classes, "aircraft type", "type")),
        Column("exit", "text", aliases=("exit name", "exit taxiway", "taxiway", "turnoff")),
        Column("runway", "text", aliases=("rwy", "landing runway", "arrival runway")),
        Column("airport", "text", aliases=("aerodrome",)),
        Column("operation", "text", aliases=("movement", "movement type", "operation type", "arr dep")),
        Column("go_around", "text", aliases=("is go around", "went around", "missed approach")),
        Column("outcome", "text", aliases=("result", "status")),
    )


def _words(frame: "pd.DataFrame", name: str) -> np.ndarray:
    if name not in frame:
        return np.full(len(frame), "")
    return frame[name].astype("string").fillna("").str.strip().str[:60].to_numpy(str)


def _labels(frame: "pd.DataFrame", name: str) -> np.ndarray:
    """Labels that differ only in letter case or a closing full stop are one, spelt as it first appears."""
    words = np.char.rstrip(_words(frame, name), ".")
    _, first, which = np.unique(np.char.lower(words), return_index=True, return_inverse=True)
    return words[first][which]


def _goes_around(frame: "pd.DataFrame") -> np.ndarray:
    """Marked in a column of its own, or named as the row's outcome, movement, type or exit."""
    marked = ~np.isin(np.char.lower(_labels(frame, "go_around")), _NO_WORDS)
    marked |= np.char.lower(_labels(frame, "outcome")) == "ga"
    for name in ("outcome", "operation", "class", "exit"):
        marked |= np.isin(np.char.lower(_labels(frame, name)), _GO_AROUND_WORDS)
    return marked


def _runways(frame: "pd.DataFrame", notes: list[str]) -> np.ndarray:
    written, which = np.unique(_words(frame, "runway"), return_inverse=True)
    names = np.array([runway_name(name) if name else "" for name in written], str)[which]
    airports = np.char.upper(_words(frame, "airport"))
    if len(set(airports) - {""}) < 2:
        return names
    if "threshold_time" in frame and _share_one_queue(frame["threshold_time"].to_numpy(), names, airports):
        notes.append(
            "The rows of different airports never land together, so that column is taken as the origin."
        )
        return names
    return np.char.strip(np.char.add(np.char.add(airports, " "), names))


def _share_one_queue(threshold_s: np.ndarray, runway: np.ndarray, airport: np.ndarray) -> bool:
    """Landings at different airports sometimes fall within seconds, and those in one queue never do."""
    order = np.lexsort((threshold_s, runway))
    is_change = (airport[order][1:] != airport[order][:-1]) & (runway[order][1:] == runway[order][:-1])
    gaps_s = np.diff(threshold_s[order])[is_change]
    gaps_s = gaps_s[gaps_s < 200]
    return len(gaps_s) >= 30 and np.mean(gaps_s < 30) < 0.02


def _without(frame: "pd.DataFrame", dropped: Any, why: str, notes: list[str]) -> "pd.DataFrame":
    if dropped.any():
        notes.append(f"{why}: {dropped.sum():,}.")
    return frame[~dropped]


def _refuse_negatives(frame: "pd.DataFrame", source: Source) -> None:
    for name in frame.columns.intersection(["interval_s", "previous_interval_s", "rot_s"]):
        negative = frame[name][frame[name] < 0]
        if negative.size:
            what = "occupancy time" if name == "rot_s" else "interval"
            raise InputError(
                f"{source.name}, row {negative.index[0]}: the {what} is negative ({negative.iloc[0]:g} s)"
            )


def _in_order(frame: "pd.DataFrame", notes: list[str]) -> "pd.DataFrame":
    """The arrivals with their intervals, and then the go-arounds that cannot be placed among them."""
    import pandas as pd

    # A marked row with an occupancy time did land: the mark may mean that the aircraft behind it did not.
    has_landed = frame["rot_s"] > 0
    times = frame[frame.columns.intersection(["threshold_time", "interval_s", "previous_interval_s"])]
    is_unplaced = frame["goes_around"] & (has_landed | times.isna().all(axis=1))
    if is_unplaced.any():
        notes.append(f"Go-arounds that lack a time, or are marked on a landing: {is_unplaced.sum():,}.")
    placed = frame.assign(goes_around=frame["goes_around"] & ~is_unplaced)[has_landed | ~is_unplaced]
    placed = _with_intervals(placed, notes)
    if not is_unplaced.any():
        return placed
    placed.loc[~placed["runway"].duplicated(keep="last"), "interval_s"] = np.nan
    return pd.concat([placed, frame.loc[is_unplaced, ["runway", "goes_around"]]])


def _with_intervals(frame: "pd.DataFrame", notes: list[str]) -> "pd.DataFrame":
    """The rows in landing order on each runway, each with the interval to the next."""
    has_times = "threshold_time" in frame and frame["threshold_time"].notna().any()
    if has_times and "interval_s" in frame and (misreading := _interval_misreading(frame)):
        notes.append(f"The interval column {misreading}, so intervals were taken from the threshold times.")
        frame = frame.drop(columns="interval_s")
    if "interval_s" in frame:
        notes.append("Each row's interval is taken to run to the next landing.")
        return frame.sort_values("threshold_time", kind="stable") if has_times else frame
    if not has_times and "previous_interval_s" in frame:
        notes.append("The rows are taken to be in landing order.")
        return frame.assign(interval_s=frame.groupby("runway")["previous_interval_s"].shift(-1))

    frame = _without(frame, frame["threshold_time"].isna(), "Rows with no threshold time left out", notes)
    frame = frame.sort_values("threshold_time", kind="stable")
    since_s = frame.groupby("runway")["threshold_time"].diff()
    # When most rows are that close, the times are in some other unit, which the check of the flow reports.
    if not since_s.quantile(0.75) < 10 * SAME_LANDING_S:
        why = f"Rows within {SAME_LANDING_S:g} s of the one before, left out as the same landing"
        frame = _without(frame, since_s <= SAME_LANDING_S, why, notes)
    return frame.assign(interval_s=-frame.groupby("runway")["threshold_time"].diff(-1))


def _interval_misreading(frame: "pd.DataFrame") -> str:
    """What the threshold times show the interval column to be, unless it runs to the next landing."""
    ordered = frame.sort_values("threshold_time", kind="stable")
    times_s = ordered["threshold_time"]
    by_runway = times_s.groupby(ordered["runway"])
    readings = {
        "": -by_runway.diff(-1),
        "runs from the previous landing": by_runway.diff(),
        "runs to the next landing on any runway": -times_s.diff(-1),
        "runs from the previous landing on any runway": times_s.diff(),
    }
    agreement = {
        name: ((gaps_s - ordered["interval_s"]).abs() <= 1).mean() for name, gaps_s in readings.items()
    }
    best = max(agreement, key=lambda name: agreement[name])
    return best if agreement[best] > 0.8 else ""


def preview(landings: Landings) -> Preview:
    """What the table holds, for the upload dialog and the reading notes."""
    intervals_s = landings.interval_s[landings.interval_s > 0]
    times_s = landings.rot_s[landings.rot_s > 0]
    summary = f"{intervals_s.size:,} landing intervals (median {np.median(intervals_s):.0f} s) and "
    if times_s.size:
        summary += f"{times_s.size:,} occupancy times (median {np.median(times_s):.0f} s)"
    else:
        summary += "no occupancy times"
    if landings.runways:
        summary += f" on {', '.join(landings.runways[:8])}"
    if landings.table:
        return landings.table.preview(summary, landings.notes)
    rows = zip(
        landings.interval_s[:8].tolist(), landings.rot_s.tolist(), landings.aircraft.tolist(), strict=False
    )
    return Preview(
        summary=summary,
        rows=tuple({"interval_s": gap, "rot_s": rot, "class": aircraft} for gap, rot, aircraft in rows),
    )


def _example() -> Landings:
    """Made-up landings near the paper's Atlanta figures."""
    rng = np.random.default_rng(2004)
    count = 600
    waits_s = rng.exponential(124, count) * (rng.random(count) > 80 / 124)
    kind = rng.choice(3, count, p=(0.15, 0.7, 0.15))
    return Landings(
        goes_around=np.zeros(count, bool),
        threshold_s=np.full(count, np.nan),
        interval_s=(rng.gamma(53, 80 / 53, count) + waits_s).round(),
        rot_s=rng.normal(np.take((42, 47, 58), kind), np.take((6, 6, 9), kind)).round(),
        aircraft=np.take(("Small", "Large", "Heavy"), kind),
        exit=np.full(count, ""),
        runway=np.full(count, ""),
    )


def _mixed_example(has_go_arounds: bool = False) -> Landings:
    """Ten made-up days with two peaks each, heavies given more room, and 2% of exits missed."""
    rng = np.random.default_rng(2005)
    day = (0, 0, 0, 0, 0, 0, 10, 26, 34, 30, 22, 18, 18, 20, 20, 24, 30, 35, 32, 24, 18, 12, 6, 0)
    hours = np.repeat(np.arange(240), rng.poisson(np.tile(day, 10)))
    joined_s = np.sort(3600 * (hours + rng.random(len(hours))))
    count = len(joined_s)
    is_heavy = rng.random(count) < 0.15
    behind_s = rng.gamma(70, np.where(is_heavy, 125, 82) / 70)
    served_s = np.cumsum(np.roll(behind_s, 1))
    threshold_s = (served_s + np.maximum.accumulate(joined_s - served_s)).round()
    missed_s = (rng.random(count) < 0.02) * rng.normal(32, 8, count)
    interval_s = np.diff(threshold_s, append=np.nan)
    rot_s = (rng.normal(np.where(is_heavy, 60, 46), 5) + missed_s).round()
    goes_around = np.roll(interval_s <= rot_s, 1) & has_go_arounds
    unnamed = np.full(count, "")
    return Landings(
        threshold_s=threshold_s,
        interval_s=interval_s,
        rot_s=np.where(goes_around, np.nan, rot_s),
        goes_around=goes_around,
        aircraft=np.where(is_heavy, "Heavy", "Medium"),
        exit=unnamed,
        runway=unnamed,
    )


def _sample() -> tuple[str, bytes]:
    made = _example()
    rows = zip(made.interval_s.tolist(), made.rot_s.tolist(), made.aircraft.tolist(), strict=True)
    return "notional-landings.csv", to_csv(("interval_s", "rot_s", "class"), rows)


KIND = DataKind(
    name="landings",
    label="Landings",
    accepts="A table with a row a landing: interval_s or threshold_time, "
    "and optionally rot_s or exit_time, go_around, class, exit and runway",
    read=read,
    preview=preview,
    sample=_sample,
    builtins={
        name: Builtin(label, "notional", "Generated by aerorisk", make)
        for name, label, make in (
            ("notional-landings", "600 notional landings", _example),
            ("notional-mixed-landings", "Ten notional days with missed exits", _mixed_example),
            ("notional-go-arounds", "Ten notional days with go-arounds", partial(_mixed_example, True)),
        )
    },
)
