"""Time zones, as a reading option, a cell, a header or a title names them."""

import datetime
import functools
import math
import re
import zoneinfo
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

# The zone of a header that says "local", or that has an abbreviation with several meanings.
LOCAL = "local"

# Abbreviations with one meaning. CST, IST and BST have several.
_OFFSETS_H = {
    **dict.fromkeys(("z", "zulu", "utc", "gmt", "ut"), 0.0),
    **{"cet": 1, "cest": 2, "eet": 2, "eest": 3, "msk": 3, "sast": 2, "hkt": 8, "sgt": 8, "jst": 9, "kst": 9},
    **{"awst": 8, "acst": 9.5, "acdt": 10.5, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
    **{"est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10},
}
_LOCAL_WORDS = re.compile("local|lcl|loc|lt|lst|ldt|cst|cdt|ist|bst|gst|ast|et|pt")
_OFFSET = re.compile(
    r"(?:(?:utc|gmt)[\s_]*|(?<=[(\[]))(?P<sign>[+−–-]|plus|minus)[\s_]*"
    r"(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d)|[.,](?P<half>5))?h?(?!\d)",
    re.IGNORECASE,
)
_REGION = re.compile(r"[A-Za-z]{2,}/[A-Za-z_]{3,}(/[A-Za-z_]+)?")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Za-z][a-z]*")


class Stated(NamedTuple):
    """`zone` is empty, `LOCAL`, or a name that `zone_of` knows. `rest` is the text without it."""

    rest: str
    zone: str


def zone_of(name: str) -> datetime.tzinfo | None:
    """From an IANA name, or an offset such as +02:00."""
    seconds = offset_s(name.strip().lower())
    if math.isfinite(seconds):
        return datetime.timezone(datetime.timedelta(seconds=seconds))
    if re.fullmatch(r"[A-Za-z][\w+-]{0,30}(/[\w+-]{1,30}){0,2}", name):
        for spelling in (name, name.title()):
            with suppress(zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
                return zoneinfo.ZoneInfo(spelling)
    return None


def offset_s(zone: str) -> float:
    """Seconds ahead of UTC of a lower-case abbreviation or offset, or NaN."""
    if zone.strip() in _OFFSETS_H:
        return _OFFSETS_H[zone.strip()] * 3600.0
    found = re.fullmatch(r"(?:utc|gmt)?\s*([+-])([01]?[0-9])(?::?([0-5][0-9])|(\.[05]))?", zone)
    if not found:
        return math.nan
    seconds = float(found[2] + (found[4] or "")) * 3600 + int(found[3] or 0) * 60
    return -seconds if found[1] == "-" else seconds


def to_utc(wall_s: np.ndarray, zone: datetime.tzinfo, note: Callable[[str], None]) -> np.ndarray:
    """In the hour that comes twice in autumn, the rows after the clock has gone back are in the second."""
    if isinstance(zone, datetime.timezone):
        return wall_s - zone.utcoffset(None).total_seconds()
    whole_s = np.floor(wall_s)
    wall = pd.DatetimeIndex(whole_s.astype("datetime64[s]"))
    is_repeated = wall.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").isna()
    is_second = np.zeros(len(wall), bool)
    for day in wall[is_repeated].normalize().unique():
        rows = np.flatnonzero(is_repeated & (wall.normalize() == day))
        steps = np.diff(whole_s[rows], prepend=-np.inf)
        goes_back = steps < -600 if (steps < 0).any() else (steps == 0) & (len(rows) == 2)
        is_second[rows] = (np.cumsum(goes_back) > 0) & (goes_back.sum() == 1)
        note("Some times fall in the hour that comes twice when clocks go back; file order decided.")
    placed = wall.tz_localize(zone, ambiguous=~is_second, nonexistent="shift_forward").tz_convert(None)
    return wall_s + (placed - wall).total_seconds().to_numpy()


@functools.lru_cache(maxsize=4096)
def in_header(header: str) -> Stated:
    """The zone in a header such as `Time (UTC+10)`, `time_local` or `Time (Europe/Paris)`."""
    if found := _OFFSET.search(header):
        sign = "+" if found["sign"].lower() in ("+", "plus") else "-"
        minutes = "30" if found["half"] else found["minutes"] or "00"
        rest = in_header(_without(header, found)).rest
        return Stated(rest, f"UTC{sign}{int(found['hours']):02}:{minutes}")
    if (found := _REGION.search(header)) and zone_of(found[0]):
        return Stated(in_header(_without(header, found)).rest, found[0])
    for found in _WORD.finditer(header):
        word = found[0].lower()
        # In lower case, "est" may as well mean "estimated".
        is_local = _LOCAL_WORDS.fullmatch(word) or found[0] == "est"
        if is_local or word in _OFFSETS_H:
            rest, other = in_header(_without(header, found))
            if is_local:
                return Stated(rest, other if other not in ("", "UTC") else LOCAL)
            if _OFFSETS_H[word]:
                return Stated(rest, word.upper())
            return Stated(rest, other or "UTC")
    return Stated(header, "")


def in_title(title: str) -> str:
    """The zone in a sentence above the table, such as "All times are local" or "Time zone: UTC+2"."""
    found = re.search(r"\b(?:times|time ?zone)\b[^\n.;]{0,40}", title, re.IGNORECASE)
    return in_header(found[0]).zone if found else ""


def _without(text: str, found: re.Match[str]) -> str:
    return f"{text[: found.start()]} {text[found.end() :]}"
