"""Dates and times as seconds since 1970 UTC. Arrow reads ISO 8601, and dateutil any other date."""

import datetime
import math
import re
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from dateutil import parser
from pandas.api.types import is_any_real_numeric_dtype, is_datetime64_any_dtype

from aerorisk.core.inputs.tables import clocks, quantities, zones
from aerorisk.core.inputs.tables.cells import (
    MISSING,
    AmbiguousError,
    Cells,
    Values,
    by_distinct,
    cast,
    matches,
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
        else:
            times_s = (
                _seconds(typed) if typed.dt.tz else self._in_utc(_seconds(typed), self.cells.text("zone"))
            )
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
        texts = self.cells.text().str.normalize("NFKC").str.lower()
        suffix = "z" if layout else " ?s(ecs?)?" if self.cells.match.unit in (None, "s") else ""
        numbers = _numbers(replaced(texts, rf"^([\d.,]+){suffix}$", r"\1"))
        is_digits = matches(texts, clocks.DIGITS) & bool(layout)
        if self.has_dates:
            texts = replaced(texts, r"^(\d\d?)\.(\d\d)\.(\d\d)$", r"\1:\2:\3")
        parts = _parts(texts.mask(is_digits, "0:00"))
        clock_s = self._clock_s(parts, np.where(is_digits, numbers, np.nan), layout)
        is_clock = ((parts["date"] == "") & (parts["hour"] != "")).to_numpy()
        is_count = ~np.isnan(numbers) & ~is_digits
        is_missing = texts.isin(MISSING).to_numpy()
        self.is_time_of_day = bool(is_clock.any())
        dates = parts["date"].mask(is_count | is_missing, "")
        if self.has_dates:
            dates = dates.mask(is_clock, self._dates_beside())
        zone_names = parts["zone"].mask(parts["zone"] == "", self.cells.text("zone"))
        times_s = self._in_utc(self._midnights_s(dates) + clock_s, zone_names)
        # A time of day among dated times cannot be placed.
        if not self.has_dates and not (times_s > DATED_FROM_S).any():
            times_s = clock_s - by_distinct(
                zone_names, lambda name: np.nan_to_num(zones.offset_s(name.lower()))
            )
            times_s[~is_clock] = np.nan
        if is_count.any():
            times_s[is_count] = self._from_numbers(numbers[is_count])
        return np.where(np.isnan(times_s) & ~is_missing, np.inf, times_s)

    def _clock_s(self, parts: pd.DataFrame, digits: np.ndarray, layout: str) -> np.ndarray:
        """Seconds since midnight. `digits` has the cells that are bare numbers in that layout."""
        hour, minute, second = (np.nan_to_num(_numbers(parts[name])) for name in ("hour", "minute", "second"))
        if layout:
            base = 100 if layout.startswith("HH") else 60
            total = digits * {"HHMM": 100, "h": 3600}.get(layout, 1)
            total += np.nan_to_num(60 * _numbers(self.cells.text("minute")))
            total += np.nan_to_num(_numbers(self.cells.text("second")))
            minutes, seconds = np.divmod(total.round(6), base)
            hour, minute, second = np.where(
                np.isnan(digits), [hour, minute, second], [*np.divmod(minutes, base), seconds]
            )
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
        by_day, by_month = by_distinct(
            dates, lambda date: (_midnight_s(date, True), _midnight_s(date, False))
        ).T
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

    def _in_utc(self, wall_s: np.ndarray, zone_names: pd.Series | None = None) -> np.ndarray:
        """Clock readings in UTC, by each row's zone if it has one, and otherwise by the column's."""
        chosen = self.cells.file.options.timezone
        stated = zones.in_header(self.header).zone or zones.in_header(self.date_header).zone
        column_zone = chosen or stated or zones.in_title(self.cells.sheet.title)
        is_known = np.abs(wall_s) < _LATEST_S
        names = pd.Series("", range(len(wall_s))) if zone_names is None else zone_names.reset_index(drop=True)
        times_s = wall_s.copy()
        for name, rows in names[is_known].groupby(names).groups.items():
            zone = zones.zone_of(re.sub(r"^(?=\d)", "+", name)) or zones.zone_of(column_zone)
            if zone:
                times_s[rows] = zones.to_utc(wall_s[rows], zone, self.note)
                if not name and not chosen and zone != datetime.UTC:
                    self.note(f"Times in {self.header!r} were read as {column_zone}, as the file says.")
            elif name and len(rows) <= len(names) / 2:
                times_s[rows] = np.inf
            elif name or column_zone:
                problem = (
                    f"has the time zone {name.upper()}, which is not known for certain"
                    if name
                    else "is in local time"
                )
                raise AmbiguousError(
                    f'column {self.header!r} {problem}: set timezone to a name such as "Europe/Paris"'
                )
            else:
                self.is_unzoned = True
                self.note(f"Times in {self.header!r} state no zone and were read as UTC.")
        return times_s


def _typed(written: pd.Series) -> pd.Series | None:
    """The cells as numbers or as timestamps, if they all are."""
    if is_any_real_numeric_dtype(written) or is_datetime64_any_dtype(written):
        return written
    casts = (cast(written.astype("str"), kind) for kind in _ARROW_TYPES)
    return next((typed for typed in casts if typed is not None), None)


def _seconds(stamps: pd.Series) -> np.ndarray:
    since_1970 = (stamps.dt.tz_convert(None) if stamps.dt.tz else stamps).to_numpy() - np.datetime64(0, "s")
    return since_1970 / np.timedelta64(1, "s")


def _numbers(texts: pd.Series) -> np.ndarray:
    """NaN for a cell that is not a number."""
    plain = texts.where(matches(texts, r"[+-]?[0-9]+([.,][0-9]*)?(e[+-]?[0-9]+)?")).str.replace(",", ".")
    return np.asarray(cast(plain, pa.float64()))


def _parts(texts: pd.Series) -> pd.DataFrame:
    """Each cell cut into its date, hour, minute, second, half of the day and zone."""
    texts = replaced(texts, r"^(.{8,10})[t _](\d\d)(\d\d)(\d\d)", r"\1 \2:\3:\4")
    texts = replaced(texts, r"^([\d/.-]{8,10})[t _](\d\d)(\d\d)(z?)$", r"\1 \2:\3\4")
    parts = pa.Table.from_struct_array(pc.extract_regex(pa.array(texts), _DATE_AND_CLOCK)).to_pandas()
    return parts.assign(date=parts["date"] + parts["year"]).set_axis(texts.index)


def _midnight_s(date: str, day_first: bool) -> float:
    """NaN unless the text is a whole date, with its day and month in this order where that is open."""
    if re.fullmatch(r"[345]\d{4}", date):
        return quantities.TIME.convert(int(date), "Excel days", "s")
    # The first three letters of a month or a weekday are the same in more languages than its name is.
    date = re.sub(r"(?<=[a-z]{3})[a-z]+|[年月日]", " ", date[:60]).strip()
    is_open = re.fullmatch(r"(?:(?:mon|tue|wed|thu|fri|sat|sun)\W+)?(\d\d?)\W+\d\d?\W+\d+", date)
    with suppress(ValueError, ArithmeticError):
        # dateutil fills what a date lacks from a default, so two defaults show whether it lacks anything.
        first, second = (
            parser.parse(date, default=default, dayfirst=bool(is_open) and day_first, ignoretz=True)
            for default in (datetime.datetime(2000, 1, 1), datetime.datetime(2004, 3, 3))
        )
        is_in_order = not is_open or int(is_open[1]) == (first.day if day_first else first.month)
        if first == second and is_in_order:
            return first.replace(tzinfo=datetime.UTC).timestamp()
    return math.nan
