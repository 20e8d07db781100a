"""One runway's flow of landings, checked against what an airport can do, and what is left out of it."""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.methods.sro.files import Landings
from aerorisk.core.methods.sro.observations import counting
from aerorisk.core.methods.sro.queueing.intervals import SECONDS_PER_HOUR
from aerorisk.core.methods.sro.result import Count, RunwayData
from aerorisk.core.methods.sro.study import RunwayStudy

FEWEST = 10
LONGEST_OCCUPANCY_S = 300.0
# An aircraft that has stopped on the runway may be there this long. Anything longer is a fault in the record.
_LONGEST_CREDIBLE_OCCUPANCY_S = 900.0
# At 140 kt this is under 0.8 NM, a quarter of the usual minimum.
_TOO_CLOSE_S = 20.0
_TOO_CLOSE_TO_WARN = 0.003
_TOO_CLOSE_TO_USE = 0.08
_USUAL_MEDIAN_OCCUPANCY_S = (25.0, 120.0)
_MOST_BREAKS = 0.15
_MOST_UNPLACED = 0.02
_MOST_OTHER_RUNWAYS = 20
_HOURS_PER_DAY = 24


@dataclass(frozen=True)
class Flow:
    """One entry a landing, in order. A time that is unknown or left out is NaN.

    breaks: landings that have an occupancy time and are followed by a gap above `longest_interval_s`.
    doubtful: landings that would be overlaps, were their occupancy time not too long to trust.
    demand_per_h: the mean landings in each hour of the day, where the landings have times.
    """

    source: str
    is_notional: bool
    runway: str
    runway_data: RunwayData | None
    interval_s: np.ndarray
    rot_s: np.ndarray
    aircraft: np.ndarray
    exit: np.ndarray
    longest_interval_s: float
    breaks: int
    doubtful: int
    demand_per_h: tuple[float, ...]
    other_runways: tuple[Count, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def flow_of(study: RunwayStudy, landings: Landings, source: str, is_notional: bool) -> Flow:
    """The landings on the study's runway, or else on the busiest."""
    runway = landings.runway_called(study.runway, study.airport) if study.landings else landings.busiest
    chosen = landings.runway == runway
    interval_s = landings.interval_s[chosen]
    rot_s = landings.rot_s[chosen]
    field = "landings" if study.landings else "tracks"
    _check_clock(landings.threshold_s[chosen], source, field)
    warnings = _check_against_an_airport(interval_s, rot_s, source, field)

    is_break = interval_s > study.longest_interval_s
    is_too_long = rot_s > LONGEST_OCCUPANCY_S
    has_interval = (interval_s > 0) & ~is_break
    has_time = (rot_s > 0) & ~is_too_long
    _check_enough(interval_s[has_interval], rot_s[has_time], source, field, landings.notes)
    is_doubtful = is_too_long & (rot_s <= _LONGEST_CREDIBLE_OCCUPANCY_S) & has_interval & (interval_s < rot_s)
    if is_doubtful.any():
        warnings.append(
            f"Landings behind an occupancy time over {LONGEST_OCCUPANCY_S:.0f} s: "
            f"{is_doubtful.sum():,}. They may be overlaps or faults in the record, so they raise only the "
            "upper limit. Check those rows."
        )
    if np.mean(has_time) < 0.9:
        warnings.append(
            f"{np.mean(~has_time):.0%} of the landings have no usable occupancy time. If those were the slow "
            "ones, the risk is understated."
        )

    is_unplaced = ~chosen & (landings.runway == "")
    if is_break.mean() > _MOST_BREAKS or is_unplaced.mean() > _MOST_UNPLACED:
        signs = f"{is_break.mean():.0%} of the intervals are over {study.longest_interval_s:g} s"
        if is_unplaced.mean() > _MOST_UNPLACED:
            signs = f"{is_unplaced.mean():.0%} of the rows name no runway"
        warnings.append(f"{signs}. If landings are missing from the record, their overlaps are missing too.")

    left_out = {
        "Landings on other runways": np.sum(~chosen & (landings.runway != "")),
        "Landings with no runway": is_unplaced.sum(),
        f"Breaks in the traffic (over {study.longest_interval_s:g} s)": is_break.sum(),
        "Intervals that are missing or zero": np.sum(~(interval_s[:-1] > 0)),
        f"Occupancy times over {LONGEST_OCCUPANCY_S:.0f} s": is_too_long.sum(),
        "Occupancy times that are missing or zero": np.sum(~(rot_s > 0)),
    }
    notes = [f"{what} left out: {count:,}." for what, count in left_out.items() if count]
    if study.landings and study.runway and not runway:
        notes.append(f"The table names no runway, so all of it is taken to be {study.runway}.")
    return Flow(
        source=source,
        is_notional=is_notional,
        runway=runway,
        runway_data=landings.runway_data,
        interval_s=np.where(has_interval, interval_s, np.nan),
        rot_s=np.where(has_time, rot_s, np.nan),
        aircraft=landings.aircraft[chosen],
        exit=landings.exit[chosen],
        longest_interval_s=study.longest_interval_s,
        breaks=int(np.sum(is_break & has_time)),
        doubtful=int(is_doubtful.sum()),
        demand_per_h=_demand_per_h(landings.threshold_s[chosen]),
        other_runways=_other_runways(landings, runway, study.longest_interval_s),
        notes=(*landings.notes, *notes),
        warnings=tuple(warnings),
    )


def _check_clock(threshold_s: np.ndarray, source: str, field: str) -> None:
    """Counts of seconds end in 60 to 99 two times in five, and times of day written as digits never do."""
    known_s = threshold_s[np.isfinite(threshold_s)]
    if len(np.unique(known_s % 100)) >= 20 and known_s.size >= 40 and np.all(known_s % 100 < 60):
        raise InputError(
            f"{source}: the threshold times were read as seconds, but look like times of day: "
            'set their unit to "HHMMSS"',
            field,
        )


def _check_against_an_airport(
    interval_s: np.ndarray, rot_s: np.ndarray, source: str, field: str
) -> list[str]:
    """Refuse times that no runway has, with their likely cause, and warn of those that few have."""
    intervals_s = interval_s[interval_s > 0]
    times_s = rot_s[rot_s > 0]
    if min(len(intervals_s), len(times_s)) < FEWEST:
        return []
    median_interval_s = np.median(intervals_s)
    median_time_s = np.median(times_s)
    too_close = np.mean(intervals_s < _TOO_CLOSE_S)
    too_close_text = (
        f"{too_close:.1%} of the landings follow the one before by less than {_TOO_CLOSE_S:.0f} s"
    )
    causes = "several runways or days may be mixed, or departures or repeated rows may be among them"
    refusal = ""
    if median_time_s < 10 or median_time_s > LONGEST_OCCUPANCY_S:
        cause = "the times may be in minutes" if median_time_s < 10 else "check the column and its unit"
        refusal = f"the median occupancy time is {median_time_s:.3g} s, and a runway's is near 50 s: {cause}"
    elif median_interval_s < 10:
        refusal = (
            f"the median landing interval is {median_interval_s:.3g} s, and a runway's is over 60 s: the "
            f"intervals may be in minutes or miles, or {causes}"
        )
    elif too_close > _TOO_CLOSE_TO_USE:
        refusal = (
            f"{too_close_text}, which one runway cannot do: {causes}. Add a column for the runway or the date"
        )
    elif _are_whole_minutes(intervals_s) or _are_whole_minutes(times_s):
        refusal = "the times are in whole minutes, which is too coarse to show an overlap: they need seconds"
    if refusal:
        raise InputError(f"{source}: {refusal}", field)

    warnings = []
    if too_close > _TOO_CLOSE_TO_WARN:
        warnings.append(f"{too_close_text}. They are counted, but {causes}.")
    if not _USUAL_MEDIAN_OCCUPANCY_S[0] <= median_time_s <= _USUAL_MEDIAN_OCCUPANCY_S[1]:
        warnings.append(
            f"The median occupancy time is {median_time_s:.0f} s, where airliners take 35 to 60 s. "
            "Check that it runs from the threshold until the aircraft is clear of the runway."
        )
    return warnings


def _are_whole_minutes(times_s: np.ndarray) -> bool:
    return bool(np.ptp(times_s) > 0 and np.all(times_s.round(3) % 60 == 0))


def _check_enough(
    intervals_s: np.ndarray, times_s: np.ndarray, source: str, field: str, notes: tuple[str, ...]
) -> None:
    counts = f"{source} gives {len(intervals_s):,} usable intervals and {len(times_s):,} occupancy times"
    if min(len(intervals_s), len(times_s)) < FEWEST:
        advice = "Gaps above the longest interval to fit are not usable."
        if len(times_s) < FEWEST and field == "tracks":
            advice = (
                "The tracks must follow the aircraft off the runway; if they do not, give a table "
                "of landings."
            )
        raise InputError(" ".join([f"{counts}; a fit needs {FEWEST} of each.", advice, *notes]), field)
    if np.ptp(intervals_s) < 2 or np.ptp(times_s) < 1:
        raise InputError(f"{counts}, but they are all alike; a fit needs {FEWEST} of each that differ", field)


def _demand_per_h(threshold_s: np.ndarray) -> tuple[float, ...]:
    """The mean landings in each hour of the day, over the days on which that hour has any."""
    hours = (threshold_s[np.isfinite(threshold_s)] // SECONDS_PER_HOUR).astype(np.int64)
    distinct, counts = np.unique(hours, return_counts=True)
    if len(distinct) < 4:
        return ()
    # The first and the last hour of the table are only partly covered.
    hour_of_day = distinct[1:-1] % _HOURS_PER_DAY
    days = np.bincount(hour_of_day, minlength=_HOURS_PER_DAY)
    return tuple((np.bincount(hour_of_day, counts[1:-1], _HOURS_PER_DAY) / np.maximum(days, 1)).tolist())


def _other_runways(landings: Landings, runway: str, longest_interval_s: float) -> tuple[Count, ...]:
    """The overlaps on each of the table's other runways, so that a worse one does not go unnoticed."""
    others = [name for name in landings.runways if name != runway][:_MOST_OTHER_RUNWAYS]
    is_usable = (landings.interval_s > 0) & (landings.interval_s <= longest_interval_s)
    is_usable &= (landings.rot_s > 0) & (landings.rot_s <= LONGEST_OCCUPANCY_S)
    counts = []
    for name in others:
        chosen = is_usable & (landings.runway == name)
        margins = counting.margins_s(landings.interval_s[chosen], landings.rot_s[chosen])
        counts.append(counting.count_overlaps(margins, len(margins), runway=name))
    return tuple(counts)
