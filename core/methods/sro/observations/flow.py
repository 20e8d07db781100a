"""One runway's arrivals in order, screened for times that no airport has, with notes on what is left out."""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import SECONDS_PER_HOUR
from aerorisk.core.methods.sro.files import Landings
from aerorisk.core.methods.sro.observations import counting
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
_LEAST_SEEN_VACATING = 0.5
_MOST_OTHER_RUNWAYS = 20
_HOURS_PER_DAY = 24


@dataclass(frozen=True)
class Flow:
    """One entry an arrival, in order. A time that is unknown or left out is NaN.

    next_goes_around: the aircraft behind this one did not land.
    breaks: landings that have an occupancy time and are followed by a gap above `longest_interval_s`.
    demand_per_h: the mean arrivals in each hour of the day, where they have times.
    The other fields are those of `Fit` and `Count`.
    """

    source: str
    is_notional: bool
    runway: str
    runway_data: RunwayData | None
    interval_s: np.ndarray
    rot_s: np.ndarray
    next_goes_around: np.ndarray
    aircraft: np.ndarray
    exit: np.ndarray
    longest_interval_s: float
    breaks: int
    doubtful: int
    has_typed_occupancy: bool
    missing_landings_share: float
    missing_occupancy_share: float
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
    lands = ~landings.goes_around[chosen]
    next_goes_around = np.append(~lands[1:], False)
    field = "landings" if study.landings else "tracks"
    vacated = np.sum(rot_s > 0)
    is_typed = not (vacated if study.landings else shows_exits(vacated, lands.sum()))
    if is_typed:
        rot_s = np.full(len(rot_s), np.nan)
    _check_clock(landings.threshold_s[chosen], source, field)
    warnings = _check_against_an_airport(interval_s, rot_s, source, field)

    is_break = interval_s > study.longest_interval_s
    is_too_long = rot_s > LONGEST_OCCUPANCY_S
    has_interval = (interval_s > 0) & ~is_break
    has_time = (rot_s > 0) & ~is_too_long
    needed = {"intervals": interval_s[has_interval]} | (
        {} if is_typed else {"occupancy times": rot_s[has_time]}
    )
    _check_enough(needed, source, field, landings.notes)
    is_doubtful = is_too_long & (rot_s <= _LONGEST_CREDIBLE_OCCUPANCY_S) & has_interval & (interval_s < rot_s)
    lacks_time = lands & ~has_time & (not is_typed)
    is_doubtful |= next_goes_around & (
        np.isnan(interval_s) | (lacks_time & (interval_s < LONGEST_OCCUPANCY_S))
    )

    is_unplaced = ~chosen & (landings.runway == "")
    left_out = {
        "Landings on other runways": np.sum(~chosen & (landings.runway != "")),
        "Landings with no runway": is_unplaced.sum(),
        f"Breaks in the traffic (over {study.longest_interval_s:g} s)": is_break.sum(),
        "Intervals that are missing or zero": np.sum(~(interval_s > 0)[:-1] & ~next_goes_around[:-1]),
        f"Occupancy times over {LONGEST_OCCUPANCY_S:.0f} s": is_too_long.sum(),
        "Occupancy times that are missing or zero": np.sum(lacks_time & ~is_too_long),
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
        next_goes_around=next_goes_around,
        aircraft=landings.aircraft[chosen],
        exit=landings.exit[chosen],
        longest_interval_s=study.longest_interval_s,
        breaks=int(np.sum(is_break & (has_time | is_typed))),
        doubtful=int(is_doubtful.sum()),
        has_typed_occupancy=is_typed,
        missing_landings_share=max(is_break.mean(), is_unplaced.mean()),
        missing_occupancy_share=lacks_time.sum() / lands.sum(),
        demand_per_h=_demand_per_h(landings.threshold_s[chosen]),
        other_runways=_other_runways(landings, runway, study.longest_interval_s),
        notes=(*landings.notes, *notes),
        warnings=tuple(warnings),
    )


def shows_exits(vacated: int, landings: int) -> bool:
    """Whether tracks give the occupancy time. If only a few show the exit, those are the quick ones."""
    return bool(vacated >= max(FEWEST, _LEAST_SEEN_VACATING * landings))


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
    if len(intervals_s) < FEWEST:
        return []
    median_interval_s = np.median(intervals_s)
    median_time_s = np.median(times_s) if len(times_s) >= FEWEST else np.nan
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
    if median_time_s < _USUAL_MEDIAN_OCCUPANCY_S[0] or median_time_s > _USUAL_MEDIAN_OCCUPANCY_S[1]:
        warnings.append(
            f"The median occupancy time is {median_time_s:.0f} s, where airliners take 35 to 60 s. "
            "Check that it runs from the threshold until the aircraft is clear of the runway."
        )
    return warnings


def _are_whole_minutes(times_s: np.ndarray) -> bool:
    return bool(len(np.unique(times_s)) > 1 and np.all(times_s.round(3) % 60 == 0))


def _check_enough(needed: dict[str, np.ndarray], source: str, field: str, notes: tuple[str, ...]) -> None:
    for what, times_s in needed.items():
        usable = f"{source} gives {len(times_s):,} usable {what}"
        if len(times_s) < FEWEST:
            advice = "Gaps above the longest interval to fit are not usable."
            raise InputError(" ".join([f"{usable}; a fit needs {FEWEST}.", advice, *notes]), field)
        if np.ptp(times_s) < 2:
            raise InputError(f"{usable}, but they are all alike; a fit needs {FEWEST} that differ", field)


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
    margins = np.where(is_usable, counting.margins_s(landings.interval_s, landings.rot_s), np.nan)
    counts = []
    for name in others:
        chosen = landings.runway == name
        next_goes_around = np.append(landings.goes_around[chosen][1:], False)
        usable = int(is_usable[chosen].sum())
        counts.append(counting.count_overlaps(margins[chosen], next_goes_around, usable, runway=name))
    return tuple(counts)
