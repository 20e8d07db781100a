"""Numbers and coordinates as people write them: decimal commas, units in the cell, codes for missing."""

import math
import re
import unicodedata
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.api.types import is_any_real_numeric_dtype

from aerorisk.core.inputs.tables.angles import parse_angle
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
from aerorisk.core.inputs.tables.columns import Column, hemispheres_in
from aerorisk.core.inputs.tables.quantities import DURATION

_PLAIN = {".": r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?", ",": r"[+-]?[0-9]+(,[0-9]+)?"}
_NUMBER_AND_UNIT = re.compile(r"([+-]?(?:\d[\d.,' ]*|[.,]\d+)(?:e[+-]?\d+)?)\s*(\D.*)?")
_ANGLE_BOUNDS = {"latitude": (-90, 90), "longitude": (-180, 360)}
# Archives write a missing value as a row of nines.
_NINES = [10**digits - last for digits in range(2, 9) for last in (1, 0.1, 0.01)]
# What may stand between a latitude and a longitude in one cell, the surest first.
_PAIRS = (
    r"^([^|;,/]+)[;,/]([^|;,/]+)$",
    r"^([^|]+)(?:[;/]|,\s)([^|]+)$",
    r"(?i)^(\d[^|]*[ns])[\s,-]*(\d[^|]*[ew])$",
    r"(?i)^([ns][^|]*?)[\s,-]*([ew]\s*\d[^|]*)$",
    r"^([^|\s]+)\s+([^|\s]+)$",
)
# A cell's number, and whether it is still in the column's unit. Infinity stands for an unreadable cell.
_CellReader = Callable[[str], tuple[float, bool]]


def read_numbers(cells: Cells) -> Values:
    written = _written(cells)
    decimal = cells.file.options.decimal or _decimal_mark(cells)
    if "unit" in cells.match.companions and not cells.match.stated:
        written = written.astype("str").str.strip()
        written = written.mask(written.str.contains(r"\d$"), written + " " + cells.text("unit"))
    return _read(cells, written, decimal, partial(_number, cells.match.column, decimal))


def read_angles(cells: Cells) -> Values:
    """A latitude or a longitude. Neither has thousands, so a comma is a decimal mark."""
    match = cells.match
    is_latitude = match.column.kind == "latitude"
    written = _angles(cells)
    decimal = "," if "," in str(written.iloc[0]) else "."
    degrees, is_unreadable = _read(cells, written, decimal, partial(_angle, "ns" if is_latitude else "ew"))
    # "Longitude (W)" counts westwards, but "Longitude (west negative)" describes the usual signs.
    if hemispheres_in(match.header, match.column) == [False, True] and not re.search(
        "(?i)neg|minus", match.header
    ):
        side = "south" if is_latitude else "west"
        has_letter = written.astype("str").str.contains(r"(?i)^\s*[nsew]|[nsew]\s*$").to_numpy()
        if (degrees[~has_letter] > 0).any() and (degrees[~has_letter] < 0).any():
            raise AmbiguousError(
                f"column {match.header!r} is in degrees {side} but has both positive and negative numbers: "
                f"head it {match.column.kind!r} and write {side} as negative"
            )
        cells.file.note(f"Numbers in {match.header!r} were read as degrees {side}.")
        degrees = np.where(has_letter, degrees, -np.abs(degrees))
    degrees[degrees > 180] -= 360
    degrees[degrees < -180] += 360
    return Values(degrees, is_unreadable)


def parse_number(text: str, decimal: str) -> float | None:
    """`decimal` decides only what could be read either way, such as 1,234."""
    found = re.fullmatch(r"([+-]?)([\d.,' ]+?) ?(e[+-]?\d+)?", text.strip())
    if not found:
        return None
    sign, digits, exponent = found.groups("")
    whole, _, fraction = digits.partition(_mark_in(digits + exponent) or decimal)
    if not re.fullmatch(r"\d*|\d{1,3}(?:[.,' ]\d{3})+", whole) or not re.fullmatch(r"\d*", fraction):
        return None
    return float(f"{sign}{re.sub(r'[^0-9]', '', whole)}.{fraction}{exponent}") if whole or fraction else None


def _written(cells: Cells) -> pd.Series:
    """A spreadsheet's numbers, among its texts, get an exponent: it shows that their point is decimal."""
    written = cells.written.infer_objects()
    if written.dtype != object:
        return written
    return written.map(lambda cell: f"{cell:.17e}" if isinstance(cell, float) else cell)


def _read(cells: Cells, written: pd.Series, decimal: str, read_cell: _CellReader) -> Values:
    """The numbers in the unit that the caller wants, without missing-value codes and impossible values."""
    column = cells.match.column
    numbers, is_bare = _parsed(written, decimal, partial(_word_or, read_cell, column))
    # A shorter row of nines, such as a visibility of 9999 m, is a code only outside the column's bounds.
    is_code = _is_nines(numbers, is_bare & ((numbers <= -999) | (numbers >= 99_999)))
    is_code |= is_bare & np.isin(numbers, column.placeholders)
    values = np.where(is_code, np.nan, numbers)
    to_convert = is_bare & np.isfinite(values)
    wanted_unit = "deg" if column.kind in _ANGLE_BOUNDS else column.unit
    if column.units and wanted_unit and cells.match.unit != wanted_unit and to_convert.any():
        unit = cells.match.unit or _unit_by_size(cells, float(np.median(values[to_convert])))
        with np.errstate(over="ignore"):
            values = np.where(to_convert, column.units.convert(values, unit, wanted_unit), values)
    low, high = column.bounds or _ANGLE_BOUNDS.get(column.kind, (-1e30, 1e30))
    is_outside = (values < low) | (values > high)
    is_outside[~is_bare] &= ~np.isin(values[~is_bare], list(column.words.values()))
    values[is_outside] = np.nan
    is_code |= _is_nines(numbers, is_bare & is_outside)
    if is_code.any():
        fate = f"of {numbers[is_code][0]:g} or the like in {cells.match.header!r} taken as missing"
        cells.file.count(int(is_code.sum()), "cell", fate)
    return Values(values, is_outside & ~is_code)


def _is_nines(numbers: np.ndarray, among: np.ndarray) -> np.ndarray:
    among[among] = np.isin(np.abs(numbers[among]).round(2), _NINES)
    return among


def _parsed(written: pd.Series, decimal: str, read_cell: _CellReader) -> tuple[np.ndarray, np.ndarray]:
    """Arrow reads the plain numbers, and `read_cell` each distinct other cell."""
    is_bare = np.ones(len(written), bool)
    if is_any_real_numeric_dtype(written):
        return written.to_numpy(float, na_value=np.nan), is_bare
    texts = written.astype("str")
    if decimal == "." and (plain := cast(texts, pa.float64())) is not None:
        return plain.to_numpy(), is_bare
    texts = texts.str.strip()
    is_plain = matches(texts, _PLAIN[decimal])
    numbers = np.empty(len(texts))
    numbers[is_plain] = cast(texts[is_plain].str.replace(",", "."), pa.float64())
    numbers[~is_plain], is_bare[~is_plain] = by_distinct(texts[~is_plain], read_cell).T
    return numbers, is_bare


def _word_or(read_cell: _CellReader, column: Column, cell: str) -> tuple[float, bool]:
    text = _plain_text(cell)
    if text in column.words:
        return column.words[text], False
    return (math.nan, True) if text in MISSING or not text.strip("/*") else read_cell(text)


def _number(column: Column, decimal: str, text: str) -> tuple[float, bool]:
    text = re.sub(r"^fl ?(\d{1,3})$", r"\1 fl", re.sub(r"(?<=\d)['′]$", " ft", text))
    if column.units is DURATION and (
        clock := re.fullmatch(r"(?:(\d\d?):)?(\d\d?):([0-5]\d([.,]\d+)?)", text)
    ):
        text = f"{int(clock[1] or 0) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(',', '.')):e} s"
    found = _NUMBER_AND_UNIT.fullmatch(text)
    number = parse_number(found[1], decimal) if found else None
    if found and number is not None:
        if not found[2]:
            return number, True
        if column.units and column.unit and (unit := column.units.recognise(found[2])):
            return column.units.convert(number, unit, column.unit), False
    return math.inf, True


def _angle(hemispheres: str, text: str) -> tuple[float, bool]:
    text = re.sub(
        r"\d\.?\d*e[+-]\d\d?(?!\d)", lambda found: f"{float(found[0]):.12f}", text.replace(",", ".")
    )
    degrees = parse_angle(text, hemispheres)
    return math.inf if degrees is None else degrees, True


def _angles(cells: Cells) -> pd.Series:
    """Each coordinate as one text: cut out of a position, or joined with its minutes, seconds and letter."""
    if not cells.match.companions and not cells.match.paired:
        return cells.written.infer_objects()
    texts = cells.text()
    is_latitude = cells.match.column.kind == "latitude"
    if cells.match.paired:
        for pair in _PAIRS:
            if not texts.str.contains("|", regex=False).all():
                texts = replaced(texts, pair, r"\1|\2")
        return replaced(texts, r"\|.*" if is_latitude else r".*\|", "")
    texts = (texts + " " + cells.text("minutes") + " " + cells.text("seconds")).str.strip()
    if "hemisphere" not in cells.match.companions:
        return texts
    letters = cells.text("hemisphere")
    letters = replaced(letters, r"(?i)^([ns]) ?([ew])$", r"\1" if is_latitude else r"\2")
    # The question mark makes a number with neither a sign nor a letter unreadable.
    letters = letters.mask((letters == "") & ~texts.str.startswith("-"), "?")
    return texts.where(texts.str.contains(r"(?i)^[nsew]|[nsew]$|^\D*$"), texts + " " + letters)


def _unit_by_size(cells: Cells, usual_value: float) -> str:
    column, header = cells.match.column, cells.match.header
    fitting = column.fitting_units(usual_value)
    if column.unit_by_size and len(fitting) == 1:
        cells.file.note(f"Column {header!r} states no unit; its values fit only {fitting[0]}.")
        return fitting[0]
    raise AmbiguousError(
        f"the unit of column {header!r} is not stated: put it in the header, or set "
        f"units.{column.name} to one of {', '.join(column.unit_names)}"
    )


def _decimal_mark(cells: Cells) -> str:
    """The mark that the column's own numbers show, or else their size, or else the file's other columns."""
    numbers = _with_marks(_written(cells))
    doubtful = [number for number in numbers if not _mark_in(number)]
    shown = {_mark_in(number) for number in numbers} - {""}
    if len(shown) == 1 or not doubtful:
        return "," if shown == {","} else "."
    match, mark = cells.match, doubtful[0][-4]
    # A pressure of 1,031 hPa can only be the larger of its two readings.
    fitting = [
        each
        for each in ".,"
        if match.unit in match.column.fitting_units(parse_number(doubtful[0], each) or 0)
    ]
    if len(fitting) == 1 and fitting[0] != mark:
        return fitting[0]
    usual = {_mark_in(each) for other in cells.beside("number") for each in _with_marks(_written(other))}
    angles = (each for other in cells.beside("latitude") for each in _with_marks(_angles(other)))
    usual |= {"," if "," in angle else "." for angle in angles}
    usual = usual - {""} or ({"."} if cells.sheet.point_decimal and mark == "." else set())
    # A program that writes 550 without decimals does not write 1.100 for 1.1.
    is_grouped = (
        any(each.endswith("0") for each in doubtful) and cells.text().str.fullmatch(r"-?\d{1,3}").any()
    )
    if len(usual) != 1 or (is_grouped and mark in usual):
        raise AmbiguousError(
            f"{doubtful[0]!r} in column {match.header!r} may have a decimal mark or a thousands "
            'separator: set decimal to "." or ","'
        )
    return usual.pop()


def _with_marks(written: pd.Series) -> list[str]:
    """A sample of the column's numbers that have a point or a comma."""
    if is_any_real_numeric_dtype(written):
        return []
    texts = written.astype("str")
    sample = texts.iloc[:: len(texts) // 50 + 1].dropna().tolist()
    if not any(re.fullmatch(r"-?\d+[.,](\d\d?|\d{4,})", text) for text in sample):
        sample = texts[~texts.str.isdecimal()].dropna().unique()[:5000].tolist()
    found = (_NUMBER_AND_UNIT.fullmatch(_plain_text(text)) for text in sample)
    return [each[1].strip() for each in found if each and re.search("[.,]", each[1])]


def _mark_in(number: str) -> str:
    """The decimal mark that a number shows by itself. Empty for 1234 and for 1,234."""
    marks = re.findall(r"[.,]", number)
    if not marks or re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", number):
        return ""
    return {".": ",", ",": "."}[marks[-1]] if marks.count(marks[-1]) > 1 else marks[-1]


def _plain_text(cell: str) -> str:
    text = re.sub(r"[−–‒](?=[\d.])", "-", unicodedata.normalize("NFKC", cell[:100])).replace("’", "'")
    return re.sub(r"(?![0-9])\d", "\ufffd", text).strip().lower()
