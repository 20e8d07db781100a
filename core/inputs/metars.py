"""Raw METARs, one a line, with or without the date that archives put before them."""

import datetime
import math
import re
import warnings
from collections.abc import Iterator
from typing import Any

import pandas as pd
from metar import Metar

_REPORT = re.compile(r"\b[A-Z][A-Z0-9]{3} (\d\d)(\d\d)(\d\d)Z (?=.*\d(?:KT|MPS|KMH)\b|NIL)")
_DATE = re.compile(r"((?:19|20)\d\d)[-/]?(\d\d)[-/]?(\d\d)")
_CEILINGS = ("BKN", "OVC", "VV")


def has_reports(text: str) -> bool:
    return bool(_REPORT.search(text))


def parse(text: str) -> tuple[pd.DataFrame, int]:
    """The observations, and how many reports could not be read. Undated times count from the month's
    start.
    """
    rows, unreadable = [], 0
    with warnings.catch_warnings(action="ignore"):
        for date, found, report in _reports(text):
            try:
                rows.append({"time_s": _time_s(date, *map(int, found.groups())), **_observation(report)})
            except (Metar.ParserError, ValueError, ZeroDivisionError, OverflowError):
                unreadable += 1
    return pd.DataFrame(rows), unreadable


def _reports(text: str) -> Iterator[tuple[Any, re.Match[str], str]]:
    date = None
    for line in text.splitlines():
        line = " ".join(line[:1000].upper().split())
        found = _REPORT.search(line)
        date = _DATE.search(line[: found.start()] if found else line[:12]) or date
        if found and "TAF" not in line[: found.start()]:
            yield date, found, line[found.start() :].rstrip('=", ')


def _time_s(date: Any, day: int, hour: int, minute: int) -> float:
    if not (1 <= day <= 31 and hour < 24 and minute < 60):
        raise ValueError("not a time")
    if not date:
        return (day - 1) * 86400 + hour * 3600 + minute * 60
    stated = datetime.datetime(int(date[1]), int(date[2]), int(date[3]), hour, minute, tzinfo=datetime.UTC)
    # The date is the archive's, and a report made just before midnight is filed just after it.
    near = (stated + datetime.timedelta(days) for days in (0, -1, 1))
    return (next((each for each in near if each.day == day), None) or stated.replace(day=day)).timestamp()


def _observation(report: str) -> dict[str, Any]:
    # The library wants a month; one with 31 days fits every report.
    found = Metar.Metar(report, month=1, year=2020, strict=False)

    def value(measure: Any, *unit: str) -> float:
        return measure.value(*unit) if measure else math.nan

    bases = [value(height, "FT") for cover, height, _ in found.sky if cover in _CEILINGS and height]
    return {
        "station": found.station_id,
        "wind_from_deg": value(found.wind_dir),
        "wind_kt": value(found.wind_speed, "KT"),
        "temperature_c": value(found.temp, "C"),
        "qnh_hpa": value(found.press, "HPA"),
        "visibility_m": value(found.vis, "M"),
        "ceiling_ft": min(bases, default=math.nan),
    }
