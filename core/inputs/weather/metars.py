"""Raw METARs in a text, with or without the dates that archives put before them, and wrapped or not."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from aerorisk.core.inputs.tables.clocks import DATED_FROM_S, DAY_S
from aerorisk.core.inputs.tables.unpacking import File, counted
from aerorisk.core.inputs.weather import metar_groups
from aerorisk.core.inputs.weather.metar_groups import HEADING, Observation

_YEAR_FIRST = re.compile(r"(?<!\d)((?:19|20)\d\d)[-/,;. ]?(\d\d)[-/,;. ]?(\d\d)(?:\d\d){0,3}(?!\d)")
_YEAR_LAST = re.compile(r"(?<!\d)(\d\d?)[-/.](\d\d?)[-/.]((?:19|20)?\d\d)(?!\d)")
_END = re.compile(r'[="<]')
_WRAPPED = re.compile(r"[A-Z0-9/+$. -]+=?")
_LONGEST_REPORT = 1000
_COLUMNS = ["station", "time_s", "correction", *Observation._fields]


@dataclass
class _Report:
    """`before` is what stands ahead of the report on its line, and `above` the last line with a date."""

    line: int
    heading: re.Match[str]
    body: str
    before: str
    above: str
    is_open: bool


def has_reports(text: str) -> bool:
    return any(metar_groups.is_observation(_body(found)) for found in HEADING.finditer(_plain(text)))


def parse(text: str, file: File) -> pd.DataFrame:
    """One row for each report. Without a date, its time counts from the start of its month."""
    rows = []
    unreadable = []
    previous_s = None
    previous_above = ""
    wind_units: dict[str, str] = {}
    for report in _reports(text, file):
        station = report.heading["station"]
        if metar_groups.is_forecast(report.before, report.body):
            file.count(1, "forecast", "left out")
        elif report.body.split()[:1] == ["NIL"]:
            file.count(1, "report", "left out: NIL")
        else:
            time_s = _time_s(report, previous_s if report.above == previous_above else None)
            observation = metar_groups.decode(report.body, wind_units.get(station, ""))
            if time_s is None:
                unreadable.append(report.line)
                continue
            previous_s = time_s
            previous_above = report.above
            wind_units[station] = observation.wind_unit or wind_units.get(station, "")
            correction = metar_groups.correction(report.heading, report.body)
            rows.append((report.line, station, time_s, correction, *observation))
    if unreadable:
        count = counted(len(unreadable), "METAR")
        file.note(f"{count} with an impossible time left out, the first at line {unreadable[0]:,}.")
    return pd.DataFrame(rows, columns=["line", *_COLUMNS]).set_index("line")


def in_cells(cells: pd.Series, near_s: np.ndarray, decoded: bool) -> pd.DataFrame:
    """A row for each cell of a table's column of reports, empty where the cell has none.

    near_s: the table's own time of each row, which supplies the month.
    decoded: more than the heading is wanted.
    """
    rows = {}
    for number, cell, row_s in zip(cells.index, cells.tolist(), near_s.tolist(), strict=True):
        heading = HEADING.search(_plain(cell)) if isinstance(cell, str) else None
        body = _body(heading) if heading else ""
        if heading and not metar_groups.is_forecast(heading.string[: heading.start()], body):
            time_s = _nearest_s(heading, row_s) if row_s > DATED_FROM_S else None
            observation = metar_groups.decode(body) if decoded else Observation(sky_unknown=np.nan)
            rows[number] = (heading["station"], time_s, metar_groups.correction(heading, body), *observation)
    frame = pd.DataFrame(list(rows.values()), list(rows), _COLUMNS).reindex(cells.index)
    return frame.astype({name: float for name in frame if name not in ("station", "wind_unit")})


def _plain(text: str) -> str:
    return " ".join(re.sub(r"\x1b\[[\d;]*m", "", text).upper().split())


def _body(heading: re.Match[str]) -> str:
    rest = heading.string[heading.end() : heading.end() + _LONGEST_REPORT]
    return _END.split(rest, maxsplit=1)[0]


def _reports(text: str, file: File) -> Iterator[_Report]:
    report = None
    above = ""
    others = []
    for number, written in enumerate(text.split("\n"), 1):
        line = _plain(written)
        headings = list(HEADING.finditer(line))
        start = 0
        for heading, following in zip(headings, [*headings[1:], None], strict=False):
            if report:
                yield report
            body, *rest = _END.split(
                line[heading.end() : following.start() if following else None], maxsplit=1
            )
            report = _Report(number, heading, body, line[start : heading.start()], above, is_open=not rest)
            start = heading.end() + len(body)
            if _dates(report.before):
                above = report.before
        if headings or not line.strip("=-,;` "):
            continue
        # In a report, 20240314 could not be a group; a line that starts so is the date of the next one.
        is_date_line = _dates(line[:20]) and not re.match(r"\d{4} ", line)
        if report and report.is_open and not is_date_line and _continues(written, line):
            report.body += f" {line.rstrip('=')}"
            report.is_open = not line.endswith("=") and len(report.body) < _LONGEST_REPORT
            continue
        if report:
            report.is_open = False
        if _dates(line) and (is_date_line or report is None):
            above = line
        if not is_date_line or "KT" in line:
            others.append(number)
    if report:
        yield report
    if others:
        file.note(f"{counted(len(others), 'line')} without a METAR skipped, the first at line {others[0]:,}.")


def _continues(written: str, line: str) -> bool:
    """A wrapped line is indented or in capitals, and is not another report with a damaged heading."""
    is_another = re.match(r"(METAR|SPECI|TAF)\b|[A-Z]{4} \d{4,7}Z", line)
    is_wrapped = written[:1].isspace() or written == written.upper() or line.endswith("=")
    return bool(_WRAPPED.fullmatch(line)) and is_wrapped and not is_another


def _dates(text: str) -> list[datetime.datetime]:
    """Each way to read the date in a text."""
    if found := _YEAR_FIRST.search(text):
        orders = [(int(found[1]), int(found[2]), int(found[3]))]
    elif found := _YEAR_LAST.search(text):
        year = int(found[3]) + 2000 * (len(found[3]) == 2)
        orders = [(year, int(found[2]), int(found[1])), (year, int(found[1]), int(found[2]))]
    else:
        return []
    return [date for order in orders if (date := _midnight(*order))]


def _midnight(year: int, month: int, day: int) -> datetime.datetime | None:
    try:
        return datetime.datetime(year, month, day, tzinfo=datetime.UTC)
    except ValueError:
        return None


def _time_s(report: _Report, previous_s: float | None) -> float | None:
    """previous_s: the time of the report before it, if both stand under the same dated line."""
    day = int(report.heading["day"])
    clock_s = _clock_s(report.heading)
    if clock_s is None or not 1 <= day <= 31:
        return None
    own = _dates(report.before)
    dates = own or _dates(report.above)
    if not dates:
        return (day - 1) * DAY_S + clock_s
    if not own and previous_s is not None:
        return _nearest_s(report.heading, previous_s)
    # The date is the archive's, and a report made just before midnight is filed just after it.
    near = [date + datetime.timedelta(days) for days in (0, -1, 1) for date in dates]
    midnight = next((date for date in near if date.day == day), None)
    midnight = midnight or _midnight(dates[0].year, dates[0].month, day)
    return midnight.timestamp() + clock_s if midnight else None


def _clock_s(heading: re.Match[str]) -> float | None:
    hour = int(heading["hour"])
    minute = int(heading["minute"])
    is_time = minute < 60 and hour * 60 + minute <= 24 * 60
    return hour * 3600.0 + minute * 60 if is_time else None


def _nearest_s(heading: re.Match[str], near_s: float) -> float | None:
    """The report's day and time, in the month that brings it nearest to another time."""
    clock_s = _clock_s(heading)
    if clock_s is None:
        return None
    near = datetime.datetime.fromtimestamp(near_s, datetime.UTC)
    if near.day == int(heading["day"]):
        return near_s // DAY_S * DAY_S + clock_s
    times_s = []
    for step in (-1, 0, 1):
        year, month = divmod(near.year * 12 + near.month - 1 + step, 12)
        if midnight := _midnight(year, month + 1, int(heading["day"])):
            times_s.append(midnight.timestamp() + clock_s)
    return min(times_s, key=lambda time_s: abs(time_s - near_s), default=None)
