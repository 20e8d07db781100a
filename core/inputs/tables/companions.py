"""Columns that complete another: a time's date or zone, a coordinate's hemisphere or minutes, a unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from aerorisk.core.inputs.tables import columns as matching
from aerorisk.core.inputs.tables import zones
from aerorisk.core.inputs.tables.clocks import DIGITS
from aerorisk.core.inputs.tables.columns import HEMISPHERES, Column, Match, Samples, fit, key, tokens
from aerorisk.core.storage.datakinds import ReadOptions

_DATE = (
    r"([a-z]{3,9},? )?"
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ](\d\d?|[a-z]{3,9})[-/. ](\d\d|\d{4})|[a-z]{3,9} \d\d?,? \d{4})"
    r"([ t]00:00:00.*)?"
)
_PACKED_DATE = r"(19|20)\d\d[01]\d[0-3]\d"
_CLOCK = r"\d\d?:\d\d(:\d\d([.,]\d+)?)?\s*([ap]m|z)?"
_TIME_HEADERS = {
    "year": "year|yr|yyyy|yy",
    "month": "month|mo|mon|mm",
    "day": "day|dy|dd|da|dayofmonth",
    "day of year": "doy|dayofyear|julianday|jday|yday",
    "hour": "hour|hr|hh|hhmm|hhmmss|hrmn",
    "minute": "minute|min|mn|mi",
    "second": "second|sec|ss",
    "zone": "timezone|tz|zone|utcoffset|utcofst|tzoffset|gmtoffset",
}
_PACKED_HOURS = {"hhmm": "HHMM", "hrmn": "HHMM", "hhmmss": "HHMMSS"}
_STEMS = {"latitude": "lat(itude)?", "longitude": "lon(g|gitude)?"}
_HEMISPHERE_HEADERS = {
    "latitude": r"(.*lat(itude)?)?(ns|nors|northsouth)(indicator)?|.*lat(itude)?(h|hem.*|dir.*|ref|sign)",
    "longitude": r"(.*lon.*)?(ew|we|eorw|eastwest)(indicator)?|.*lon(g|gitude)?(h|hem.*|dir.*|ref|sign)",
}


@dataclass
class Companions:
    """Searches the columns that nothing else has taken."""

    found: dict[str, Match]
    headers: Sequence[str]
    samples: Samples
    options: ReadOptions
    questions: list[str] = field(default_factory=list)

    def attach(self, columns: Sequence[Column]) -> None:
        if time := next((column for column in columns if column.kind == "time"), None):
            self._find_clock(time)
        finders = {"time": self._of_time, "latitude": self._of_angle, "longitude": self._of_angle}
        for name, match in self.found.items():
            find = finders.get(match.column.kind, self._of_number)
            self.found[name] = replace(match, companions=find(match))

    def _free(self, header: str = ".*", cells: str = "") -> list[int]:
        """The unused columns whose header's key, and whose cells, match these patterns."""
        taken = {match.index for match in self.found.values()}
        return [
            index
            for index, each in enumerate(self.headers)
            if index not in taken
            and any(re.fullmatch(header, key(text)) for text in (each, zones.in_header(each).rest))
            and (not cells or fit(self.samples[index], cells))
        ]

    def _time_parts(self, *parts: str, cells: str = "") -> dict[str, int]:
        return {part: named[0] for part in parts if (named := self._free(_TIME_HEADERS[part], cells))}

    def _dates(self) -> list[int]:
        """By their cells, or else by their header, so that a date that cannot be read is named as that."""
        filled = self._free(cells=".+")
        named = [each for each in filled if {"date", "datum", "dof"} & set(tokens(self.headers[each]))]
        return sorted({*named, *self._free(cells=_DATE), *self._free(".*(date|day).*", _PACKED_DATE)})

    def _find_clock(self, column: Column) -> None:
        """Where only a date was recognised, or nothing, the time of day may stand in another column."""
        match = self.found.get(column.name)
        if match and not fit(self.samples[match.index], f"{_DATE}|{_PACKED_DATE}"):
            return
        dates = self._free(cells=f"{_DATE}|{_PACKED_DATE}")
        rivals = [each for each in self._free() if matching.recognise(self.headers[each], column)]
        rivals = [each for each in rivals if each not in dates]
        hours = self._free(_TIME_HEADERS["hour"])
        if match or self._dates() or self._time_parts("year"):
            rivals += hours
        if match:
            rivals += self._free(cells=_CLOCK)
        if not rivals:
            return
        clock = matching.matched(column, rivals[0], self.headers[rivals[0]])
        if clock.index in hours and not clock.unit:
            unit = _PACKED_HOURS.get(key(zones.in_header(clock.header).rest))
            is_whole_hours = all(len(cell.partition(".")[0]) <= 2 for cell in self.samples[clock.index])
            clock = replace(clock, unit=unit or ("h" if is_whole_hours else None), stated=True)
        self.found[column.name] = clock

    def _of_time(self, match: Match) -> dict[str, int]:
        companions = {}
        for index in self._time_parts("zone", cells=r"[+-]?\d\d?([:.]?\d\d?)?|[a-z].+").values():
            # A column that is just headed "zone" may hold any kind of zone.
            is_time_zone = key(self.headers[index]) != "zone" or all(map(zones.zone_of, self.samples[index]))
            if is_time_zone and not zones.in_header(match.header).zone and not self.options.timezone:
                companions["zone"] = index
        cells = self.samples[match.index]
        if cells and not fit(cells, rf"{_CLOCK}|{DIGITS}|[\d.]{{7,8}}"):
            return companions
        if halves := self._free(cells=r"[ap]\.?m\.?"):
            companions["half"] = halves[0]
        if match.unit == "h":
            companions |= self._time_parts("minute", "second")
        date = self._date_of(match)
        return companions | (self._date_parts() if date is None else {"date": date})

    def _date_parts(self) -> dict[str, int]:
        """Even without the month or the year, a day's number keeps the days apart."""
        day = self._time_parts("day", cells=r"\d{1,3}(\.0)?")
        if day and self._time_parts("month"):
            return day | self._time_parts("year", "month")
        if self._time_parts("day of year"):
            return self._time_parts("year", "day of year")
        return {"day of year": day["day"]} if day else {}

    def _date_of(self, match: Match) -> int | None:
        if (chosen := self.options.columns.get("date")) is not None:
            return matching.index_of(chosen, self.headers) if chosen else None
        dates = self._dates()
        words = set(tokens(match.header)) - {"time"}
        same_name = [index for index in dates if words & set(tokens(self.headers[index]))]
        dates = same_name or [index for index in self._free("date") if index in dates] or dates
        if len({self.samples[index] for index in dates}) > 1 and not match.column.follows:
            names = " and ".join(repr(self.headers[index]) for index in dates[:2])
            self.questions.append(
                f"{names} may each be the date of {match.header!r}: set columns.date to one"
            )
        return dates[0] if dates else None

    def _of_angle(self, match: Match) -> dict[str, int]:
        companions: dict[str, int] = {}
        if match.paired:
            return companions
        is_whole_degrees = fit(self.samples[match.index], r"[-+nsew]?\d+°?")
        for part, ending in (("minutes", "(m|mins?|minutes?)"), ("seconds", "(s|secs?|seconds?)")):
            named = self._nearest(match, f".*{_STEMS[match.column.kind]}{ending}")
            # A survey sheet may name the coordinate only once, above its whole degrees.
            beside = match.index + len(companions) + 1
            if is_whole_degrees and beside in self._nearest(match, ending):
                named.append(beside)
            if not named:
                break
            companions[part] = named[0]
        if letters := self._letters(match, len(companions)):
            companions["hemisphere"] = letters[0]
        return companions

    def _letters(self, match: Match, parts: int) -> list[int]:
        """The columns that may hold a coordinate's hemisphere, the likeliest first."""
        letters = {kind: "|".join(sides) for kind, sides in HEMISPHERES.items()}
        own = letters[match.column.kind]
        named = self._nearest(match, _HEMISPHERE_HEADERS[match.column.kind])
        found = [each for each in named if not self.samples[each] or fit(self.samples[each], own)]
        found += self._nearest(match, "hem|hemi|hemispheres?|quadrant", f"{own}|[ns] ?[ew]")
        # Whatever their headers, letters count if both coordinates have one beside them.
        angles = [each for each in self.found.values() if each.column.kind in letters]
        for step in (parts + 1, -1):
            if all(each.index + step in self._free(cells=letters[each.column.kind]) for each in angles):
                found.append(match.index + step)
        return found

    def _nearest(self, match: Match, header: str, cells: str = "") -> list[int]:
        """Of two columns equally near, the one to the right comes first."""
        return sorted(self._free(rf"({header})\d?", cells), key=lambda index: abs(index - match.index - 0.1))

    def _of_number(self, match: Match) -> dict[str, int]:
        units = match.column.units
        if units is None or match.stated:
            return {}
        for index in self._free(".*(unit|uom).*", ".+"):
            is_for_it = set(tokens(self.headers[index])) <= {"unit", "units", "uom", *tokens(match.header)}
            if is_for_it and all(map(units.recognise, self.samples[index])):
                return {"unit": index}
        return {}
