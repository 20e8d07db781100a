"""Times of day: written as bare digits, passing midnight, or following another column's time."""

import numpy as np
import pandas as pd
import pyarrow as pa

from aerorisk.core.inputs.tables.cells import AmbiguousError, Cells, as_text, cast, matches, replaced
from aerorisk.core.inputs.tables.columns import fit

DAY_S = 86400.0
# Smaller times count from the start of a recording or of a day, not from 1970.
DATED_FROM_S = 1e8
DIGITS = r"[0-9]{1,6}([.,][0-9]+)?[zZ]?"
# What brings a layout to HHMMSS or to seconds.
_SCALES = {"HHMM": 100, "h": 3600}
# A log in time order may still have neighbouring rows the wrong way round.
_DISORDER_S = 3600.0


def layout(cells: Cells, has_dates: bool) -> str:
    """How bare digits give the time of day: "HHMMSS", "HHMM", "s" or "h". Empty if they do not."""
    match = cells.match
    digits = _digits(cells)
    if digits.empty:
        return ""
    found = match.unit or _evident_layout(digits)
    if not found:
        others = {each.match.unit or _evident_layout(_digits(each)) for each in cells.beside("time")} - {""}
        if len(others) != 1:
            raise ask_unit(cells, digits.iloc[0], "seconds or a time of day", '"s", "HHMMSS" or "HHMM"')
        found = others.pop()
    elif found == "s" and not match.unit:
        largest = digits.astype(float).max()
        if 0 < largest < 1:
            raise ask_unit(
                cells, largest, "seconds or a spreadsheet's fraction of a day", '"s" or "Excel days"'
            )
        if has_dates and largest <= 24:
            raise ask_unit(cells, largest, "seconds or the hour of the day", '"s" or "h"')
        if has_dates and largest > DAY_S:
            cells.file.note(f"Numbers in {match.header!r} run for over a day, so the dates were not used.")
            return ""
    if found not in ("HHMMSS", "HHMM") and not (has_dates and found in ("s", "h")):
        return ""
    if not match.unit:
        meaning = "seconds since midnight" if found == "s" else f"times of day, {found}"
        cells.file.note(f"Numbers in {match.header!r} were read as {meaning}.")
    return found


def spelled(cells: Cells, texts: pd.Series, layout: str) -> pd.Series:
    """The texts with bare digits written out as 6:31:30. Minutes and seconds may have their own columns."""
    is_digits = matches(texts, DIGITS)
    total = np.nan_to_num(numbers(texts.str.rstrip("z").where(is_digits))) * _SCALES.get(layout, 1)
    for part, size_s in (("minute", 60), ("second", 1)):
        total += size_s * np.nan_to_num(numbers(cells.text(part)))
    base = 100 if layout in ("HHMM", "HHMMSS") else 60
    minutes, second = np.divmod(total.clip(0, 1e9).round(6), base)
    hour, minute = np.divmod(minutes.astype(int), base)
    clock = [
        f"{h}:{m:02}:{s:09.6f}"
        for h, m, s in zip(hour.tolist(), minute.tolist(), second.tolist(), strict=True)
    ]
    return texts.mask(is_digits, pd.Series(clock, texts.index))


def numbers(texts: pd.Series) -> np.ndarray:
    """NaN for a cell that is not a number."""
    plain = texts.where(matches(texts, r"[+-]?[0-9]+([.,][0-9]*)?(e[+-]?[0-9]+)?")).str.replace(",", ".")
    return np.asarray(cast(plain, pa.float64()))


def ask_unit(cells: Cells, example: object, readings: str, units: str) -> AmbiguousError:
    header, name = cells.match.header, cells.match.column.name
    return AmbiguousError(f"{example} in column {header!r} may be {readings}: set units.{name} to {units}")


def past_midnight(times_s: np.ndarray) -> np.ndarray | None:
    """Times of day counted on from a log's first day. None unless the rows are in time order, up or down."""
    for direction in (1, -1):
        ordered = times_s[::direction]
        steps = np.diff(ordered, prepend=ordered[:1])
        # A row just before midnight that is logged just after it steps back a day.
        days: np.ndarray = np.cumsum(steps < -DAY_S / 2) - np.cumsum(steps > DAY_S - _DISORDER_S)
        carried = ordered + (days - days.min(initial=0)) * DAY_S
        if (np.diff(carried) > -_DISORDER_S).all():
            return carried[::direction]
    return None


def past_midnight_of_date(times_s: np.ndarray) -> np.ndarray | None:
    """As `past_midnight`, for a log that keeps the date of the working day after midnight."""
    is_behind = times_s < np.maximum.accumulate(times_s) - _DISORDER_S
    steps = np.diff(times_s)
    steps_back = steps[steps < -_DISORDER_S]
    carried = times_s + DAY_S * is_behind
    is_at_midnight = ((steps_back < -0.75 * DAY_S) & (steps_back > -DAY_S)).all()
    return carried if is_at_midnight and (np.diff(carried) > -_DISORDER_S).all() else None


def following(times_s: np.ndarray, leading_s: np.ndarray) -> np.ndarray:
    """Each time of day, on the day that brings it nearest to the row's leading time."""
    after_s = times_s - leading_s
    after_s -= DAY_S * np.round(after_s / DAY_S)
    if np.nanmax(leading_s) > DATED_FROM_S > np.nanmax(times_s):
        # The leading time is in UTC. Zones differ from it by quarter hours, and in summer by an hour more.
        after_s -= 900 * np.round(np.nanmedian(after_s) / 900)
        after_s -= 3600 * np.round(after_s / 3600)
    return np.where(np.isnan(leading_s), times_s, leading_s + after_s)


def _digits(cells: Cells) -> pd.Series:
    """The column's first bare numbers of up to six digits, if that is what it mostly holds."""
    written = cells.written.iloc[:200_000].dropna()
    if not fit([str(cell).strip() for cell in written.iloc[:50]], DIGITS):
        return written.iloc[:0]
    texts = as_text(written)
    return texts[matches(texts, DIGITS)].str.rstrip("zZ").str.replace(",", ".")


def _evident_layout(digits: pd.Series) -> str:
    """Empty if unclear. A count of seconds ends in 60 to 99 four times in ten, and a clock time never."""
    if digits.empty:
        return ""
    wholes = replaced(digits, r"\..*", "")
    numbers = wholes.drop_duplicates().astype(int).unique()
    widths = set(wholes.str.len().unique())
    is_short = numbers.max() <= 2400 and max(widths) <= 4 and not digits.str.contains(r"\.\d*[1-9]").any()
    clock = "HHMM" if is_short else "HHMMSS"
    # One mistyped time must be named as such, and not turn the whole column into seconds.
    if np.mean((numbers % 100 < 60) & (numbers // 100 % 100 < 60) & (numbers <= 240_000)) < 0.95:
        return "s"
    hundreds = len(np.unique(numbers // 100))
    is_padded = widths == {len(clock)} and wholes.str.startswith("0").any()
    if is_padded or (len(numbers) >= 12 and hundreds >= 3 and len(np.unique(numbers % 100)) >= 6):
        return clock
    # Within one hundred both readings give the same intervals, and a count from zero is a stopwatch.
    return "s" if hundreds == 1 or numbers.min() == 0 else ""
