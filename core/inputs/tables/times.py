"""Dates and times as seconds since 1970 UTC. Arrow reads ISO 8601, and pandas any other date."""

import datetime
import math
import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandas.api.types import is_any_real_numeric_dtype, is_datetime64_any_dtype

from aerorisk.core.inputs.tables import clocks, quantities, zones
from aerorisk.core.inputs.tables.cells import (
    MISSING,
    AmbiguousError,
    Cells,
    Values,
    by_distinct,
    cast,
    replaced,
)
from aerorisk.core.inputs.tables.clocks import DATED_FROM_S, DAY_S
from aerorisk.core.inputs.tables.columns import DATE_LAYOUT

_LATEST_S = 7e9
_ARROW_TYPES = (pa.float64(), pa.timestamp("ns", "UTC"), pa.timestamp("ns"))
_DATE_AND_CLOCK = (
    r"(?s)^(?P<date>.*?)(?:(?:^|[t\s,_]+)(?P<hour>\d{1,2})[:h](?P<minute>\d\d)"
    r"(?::(?P<second>\d\d(?:[.,]\d+)?))?\s*(?P<half>[ap]\.?m\.?)?"
    r"\s*(?P<zone>[a-z]{0,5}\s*(?:[+-]\d\d?(?::?\d\d)?)?)(?P<year>\s+\d{4})?)?$"
)
_CLOCK_PARTS = ("hour", "minute", "second")
# Dates and times written as one number, by the place of the year in it.
_PACKED = {1e4: "%Y%m%d", 1e6: "%Y%m%d%H", 1e8: "%Y%m%d%H%M", 1e10: "%Y%m%d%H%M%S"}


def spell_time(time_s: float, is_time_of_day: bool = False) -> str:
    if abs(time_s) < DATED_FROM_S:
        return str(datetime.timedelta(seconds=round(time_s))) if is_time_of_day else f"{time_s:g} s"
    return f"{np.datetime64(round(time_s), 's')}".replace("T", " ")


def spell_period(first_s: float, last_s: float) -> str:
    return f"{spell_time(first_s)} to {spell_time(last_s)}{' UTC' if last_s >= DATED_FROM_S else ''}"


class TimeReader:
    """Reads one whole column, because the last of its dates may be the one that shows the day to be first.

    Afterwards `is_unzoned` says that dated times had no zone, and `is_time_of_day` that cells had no date.
    """

    def __init__(self, cells: Cells) -> None:
        self.cells = cells
        self.header = cells.match.header
        self.note = cells.file.note
        companions = cells.match.companions
        self.date_header = cells.sheet.headers[companions["date"]] if "date" in companions else ""
        self.has_dates = bool({"date", "day", "day of year"} & set(companions))
        self.is_unzoned = False
        self.is_time_of_day = False

    def read(self) -> Values:
        layout = clocks.layout(self.cells, self.has_dates)
        typed = None if layout else _typed(self.cells.written)
        if typed is None:
            times_s = self._from_text(layout)
        elif not is_datetime64_any_dtype(typed):
            times_s = self._from_numbers(typed.to_numpy(float, na_value=np.nan))
        elif typed.dt.tz:
            times_s = _seconds(typed.dt.tz_convert(None))
        else:
            times_s = self._in_utc(_seconds(typed))
        # Until here, infinity stands for an unreadable cell.
        is_unreadable = np.abs(times_s) > _LATEST_S
        times_s = np.where(is_unreadable, np.nan, times_s)
        if self.is_time_of_day and not self.cells.match.column.follows:
            self._carry_past_midnight(times_s)
        return Values(times_s, is_unreadable)

    def _carry_past_midnight(self, times_s: np.ndarray) -> None:
        is_known = ~np.isnan(times_s)
        is_dated = (times_s > DATED_FROM_S).any() or self.has_dates
        carried = (clocks.past_midnight_of_date if is_dated else clocks.past_midnight)(times_s[is_known])
        if carried is not None and (carried != times_s[is_known]).any():
            times_s[is_known] = carried
            self.note("Times of day that pass midnight were carried into the next day.")
        elif not is_dated:
            self.note(f"Times in {self.header!r} have no date, and were all taken to be of one day.")

    def _from_numbers(self, numbers: np.ndarray) -> np.ndarray:
        unit = self.cells.match.unit
        if unit == "Excel days":
            self.is_time_of_day = bool((numbers < 1).any())
            wall_s = quantities.TIME.convert(numbers, unit, "s").round(3)
            return numbers * DAY_S if self.is_time_of_day else self._in_utc(wall_s)
        known = numbers[np.isfinite(numbers)]
        if unit in ("min", "h", "ms") or not len(known):
            return quantities.TIME.convert(numbers, unit or "s", "s")
        low, high = known.min(), known.max()
        for place, layout in _PACKED.items():
            if 1950 * place < low and high < 2100 * place and (known % 1 == 0).all():
                texts = np.nan_to_num(numbers, posinf=0, neginf=0).astype(np.int64).astype(str)
                wall_s = _seconds(pd.to_datetime(pd.Series(texts), format=layout, errors="coerce"))
                is_wrong = np.isnan(wall_s) & ~np.isnan(numbers)
                # One mistyped date must not turn the others into a count of seconds.
                if is_wrong.sum() <= 0.05 * len(known):
                    return np.where(is_wrong, np.inf, self._in_utc(wall_s))
        if not unit and 30_000 < low < high < 60_000:
            raise clocks.ask_unit(self.cells, low, "seconds or a spreadsheet's date", '"s" or "Excel days"')
        # Since 1973, the counts of seconds, milliseconds, microseconds and nanoseconds do not overlap.
        for _ in range(3 if high > 1e11 else 0):
            numbers = np.where(numbers > 1e11, numbers / 1000, numbers)
        return numbers

    def _from_text(self, layout: str) -> np.ndarray:
        """Each cell is a date with or without a clock time, a time of day, or a count such as "2.5 s"."""
        texts = self.cells.text().str.normalize("NFKC").str.lower()
        if layout:
            texts = clocks.spelled(self.cells, texts, layout)
        if self.has_dates:
            texts = replaced(texts, r"^(\d\d?)\.(\d\d)\.(\d\d)$", r"\1:\2:\3")
        parts = _parts(texts)
        counts = clocks.numbers(replaced(texts, r"^([\d.,]+) ?s(ecs?)?$", r"\1"))
        is_count = ~np.isnan(counts)
        is_clock = ((parts["date"] == "") & (parts["hour"] != "")).to_numpy()
        self.is_time_of_day = bool(is_clock.any())
        dates = parts["date"].mask(is_count, "")
        if self.has_dates:
            dates = dates.mask(is_clock, self._dates_beside())
        clock_s = self._clock_s(parts)
        times_s = self._in_utc(self._midnights_s(dates) + clock_s, parts["zone"])
        # Times of day stand for themselves only where no row has a date.
        if not self.has_dates and not np.isfinite(times_s).any():
            offsets_s = np.nan_to_num(by_distinct(parts["zone"], zones.offset_s))
            times_s = np.where(is_clock, clock_s - offsets_s, np.nan)
        if is_count.any():
            times_s[is_count] = self._from_numbers(counts)[is_count]
        return np.where(np.isnan(times_s) & ~texts.isin(MISSING), np.inf, times_s)

    def _clock_s(self, parts: pd.DataFrame) -> np.ndarray:
        """Seconds since midnight, or NaN for an impossible time."""
        hour, minute, second = (np.nan_to_num(clocks.numbers(parts[each])) for each in _CLOCK_PARTS)
        half = parts["half"].str[:1]
        is_valid = (minute < 60) & (second < 61) & (hour <= np.where(half == "", 24, 12))
        if "half" in self.cells.match.companions:
            needs_half = (half == "") & (hour >= 1) & (hour <= 12)
            half = half.mask(needs_half, self.cells.text("half").str[:1].str.lower())
            is_valid &= ~needs_half | half.isin(["a", "p"])
        hour = np.where(half == "", hour, hour % 12 + 12 * (half == "p"))
        return np.where(is_valid, hour * 3600 + minute * 60 + second, np.nan)

    def _dates_beside(self) -> pd.Series:
        """Without a year the days fall in 1972, a leap year that is too early to be taken for a real date."""
        text, companions = self.cells.text, self.cells.match.companions
        if "date" in companions:
            return _parts(text("date").str.lower())["date"]
        year = replaced(text("year"), r"^(\d\d)$", r"20\1") if "year" in companions else "1972"
        if "day" in companions:
            return year + "-" + text("month") + "-" + text("day")
        return pd.to_datetime(year + " " + text("day of year"), format="%Y %j", errors="coerce").astype("str")

    def _midnights_s(self, dates: pd.Series) -> np.ndarray:
        """The start of each date. Day and month are in the order that the file or the analyst gives."""
        by_day, by_month = by_distinct(dates, _both_midnights_s).T
        day_first = self.cells.file.options.day_first
        if day_first is None and (layout := DATE_LAYOUT.search(f"{self.header} {self.date_header}")):
            day_first = {"dd": True, "mm": False}.get(layout[1].lower())
        if day_first is None:
            day_first = bool((np.isnan(by_month) & ~np.isnan(by_day)).any())
            month_first = (np.isnan(by_day) & ~np.isnan(by_month)).any()
            if day_first and month_first:
                raise AmbiguousError(
                    f"column {self.header!r} mixes dates with the day first and with the month first: "
                    "correct them, or set day_first to true or false"
                )
            if day_first or month_first:
                self.note(f"Dates have the {'day' if day_first else 'month'} first, as some of them show.")
            elif (differ := np.abs(by_day - by_month) > 0).any():
                raise AmbiguousError(
                    f"{dates[differ].iloc[0]!r} in column {self.date_header or self.header!r} may have the "
                    "day or the month first: set day_first to true or false"
                )
        return by_day if day_first else by_month

    def _in_utc(self, wall_s: np.ndarray, in_cells: pd.Series | None = None) -> np.ndarray:
        """Clock readings in UTC. A row's zone is in its cell or in a column of zones, if anywhere."""
        names = self.cells.text("zone")
        if in_cells is not None:
            names = in_cells.mask(in_cells == "", names)
        times_s = wall_s.copy()
        for name, rows in names.groupby(names).indices.items():
            rows = rows[np.abs(wall_s[rows]) < _LATEST_S]
            if not len(rows):
                continue
            if zone := zones.zone_of(re.sub(r"^(?=\d)", "+", name)) or self._column_zone(name):
                times_s[rows] = zones.to_utc(wall_s[rows], zone, self.note)
            elif len(rows) > len(names) / 2:
                raise self._ask_zone(f"has the time zone {name.upper()}, which is not known for certain")
            else:
                times_s[rows] = np.inf
        return times_s

    def _column_zone(self, unknown_name: str) -> datetime.tzinfo | None:
        """The zone of rows that name none, or an unknown one: the analyst's, the header's or the title's."""
        if chosen := self.cells.file.options.timezone:
            return zones.zone_of(chosen)
        stated = zones.in_header(self.header).zone or zones.in_header(self.date_header).zone
        stated = stated or zones.in_title(self.cells.sheet.title)
        if stated == zones.LOCAL:
            raise self._ask_zone("is in local time")
        if stated not in ("", "UTC"):
            self.note(f"Times in {self.header!r} were read as {stated}, as the file says.")
        if stated or unknown_name:
            return zones.zone_of(stated)
        self.is_unzoned = True
        self.note(f"Times in {self.header!r} state no zone and were read as UTC.")
        return datetime.UTC

    def _ask_zone(self, why: str) -> AmbiguousError:
        return AmbiguousError(f'column {self.header!r} {why}: set timezone to a name such as "Europe/Paris"')


def _typed(written: pd.Series) -> pd.Series | None:
    """The cells as numbers or as timestamps, if they all are."""
    if is_any_real_numeric_dtype(written) or is_datetime64_any_dtype(written):
        return written
    casts = (cast(written.astype("str"), kind) for kind in _ARROW_TYPES)
    return next((typed for typed in casts if typed is not None), None)


def _seconds(stamps: pd.Series) -> np.ndarray:
    ticks_a_second = np.timedelta64(1, "s") / np.timedelta64(1, stamps.dt.unit)
    seconds = stamps.to_numpy().view(np.int64) / ticks_a_second
    seconds[stamps.isna()] = np.nan
    return seconds


def _parts(texts: pd.Series) -> pd.DataFrame:
    """Each cell cut into its date, hour, minute, second, half of the day and zone."""
    texts = replaced(texts, r"^(.{8,10})[t _](\d\d)(\d\d)(\d\d)", r"\1 \2:\3:\4")
    texts = replaced(texts, r"^([\d/.-]{8,10})[t _](\d\d)(\d\d)(z?)$", r"\1 \2:\3\4")
    parts = pa.Table.from_struct_array(pc.extract_regex(pa.array(texts), _DATE_AND_CLOCK)).to_pandas()
    return parts.assign(date=parts["date"] + parts["year"]).set_axis(texts.index)


def _both_midnights_s(date: str) -> tuple[float, float]:
    """The start of a date if its day comes first, and if its month does. NaN for an impossible reading."""
    if re.fullmatch(r"[345][0-9]{4}", date):
        return (quantities.TIME.convert(int(date), "Excel days", "s"),) * 2
    date = re.sub(r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b|\b(of|at?)\b", "", date[:60])
    parts = re.findall(r"[0-9]+|[a-z]+", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1 \2 \3", date))
    if len(parts) != 3:
        return math.nan, math.nan
    year = "%y" if len(parts[2]) == 2 else "%Y"
    if parts[0].isalpha():
        layouts = [f"%b %d {year}"]
    elif len(parts[0]) == 4:
        layouts = ["%Y %b %d" if parts[1].isalpha() else "%Y %m %d"]
    else:
        layouts = [f"%d %b {year}"] if parts[1].isalpha() else [f"%d %m {year}", f"%m %d {year}"]
    text = " ".join(part[:3] if part.isalpha() else part for part in parts)
    stamps = [pd.to_datetime(text, format=layout, errors="coerce") for layout in layouts]
    seconds = [math.nan if stamp is pd.NaT else stamp.timestamp() for stamp in stamps]
    return seconds[0], seconds[-1]
