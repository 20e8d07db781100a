"""A table of obstacles: its columns, and which of them is the top."""

import re
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.tables import quantities, table
from aerorisk.core.inputs.tables.columns import fit, key, samples_of
from aerorisk.core.inputs.tables.sheets import Sheet
from aerorisk.core.inputs.tables.table import Column, Table
from aerorisk.core.inputs.tables.unpacking import File


def _metres(name: str, *aliases: str, pattern: str = "") -> Column:
    return Column(name, "number", aliases, quantities.ALTITUDE, "m", bounds=(-500, 10_000), pattern=pattern)


def _accuracy(name: str, pattern: str) -> Column:
    return replace(_metres(name, pattern=pattern), bounds=(0, 10_000), unit_like="amsl_m", lenient=True)


_HEIGHT = "(top|obstacle|structure|total|overall)*(height|hgt|ht|elevation|elev|altitude|alt)?(attop|oftop)?"
_SEA = "(a?msl|asl|above(mean)?sealevel)"
_GROUND = "(agl|aboveground(level)?)"
COLUMNS = (
    Column(
        "name",
        "text",
        ("obstacle", "obstacle name", "id", "obstacle id", "designation", "oas", "oas number", "description"),
        pattern="obst(id)?(designation)?",
    ),
    Column("lat_deg", "latitude", ("latitude", "latdec"), required=True),
    Column("lon_deg", "longitude", ("longitude", "lng", "long", "londec"), required=True),
    _metres(
        "amsl_m", "top elevation", "top elev", "elevation at top", pattern=f"{_HEIGHT}{_SEA}|{_SEA}{_HEIGHT}"
    ),
    _metres("agl_m", pattern=f"{_HEIGHT}{_GROUND}|{_GROUND}{_HEIGHT}"),
    _metres("ground_m", pattern=f"(ground|site|base|terrain)(elevation|elev|level|height)?{_SEA}?"),
    _metres("above_threshold_m", "height above threshold", "above thr"),
    _metres("radius_m"),
    _accuracy("horizontal_accuracy_m", "hor(iz(ontal)?)?acc(uracy)?"),
    _accuracy("vertical_accuracy_m", "ver(t(ical)?)?acc(uracy)?"),
)
TOPS = ("amsl_m", "agl_m", "above_threshold_m")
# Headers that do not say what they are measured from, or to.
_ELEVATION = _metres("elevation_m", "elev", "altitude", "alt")
_BARE_HEIGHT = _metres(
    "height_m", pattern="(obstacle|structure|building|tower|mast|total|overall)?(height|hgt|ht)"
)
# An AIP gives the top's elevation and the height above ground in one cell, as in "282/110" or "925 (361) FT".
_ELEVATION_AND_HEIGHT = Column("elevation_and_height", "text", pattern="elev(ation)?(hgt|height).*")
_LENGTH = r"(-?\d[\d ,.]*?) *(m|ft)?"
_BOTH_IN_A_CELL = re.compile(rf"{_LENGTH} *(?:[/(] *(?:{_LENGTH}|nil|-+)? *\)? *(m|ft)?)?", re.IGNORECASE)
ANY_COLUMN = (*COLUMNS, _ELEVATION, _BARE_HEIGHT, _ELEVATION_AND_HEIGHT)

_HINTS = {
    "(height|hgt|ht)(m|ft)?": "a height must say what it is above: amsl, agl or above_threshold",
    "easting|northing|x|y": "grid coordinates must first be converted to WGS 84 latitude and longitude",
}
_PART_OF_A_POSITION = re.compile("(lat|lon|deg|min|sec).*|[xy]")
_LIKE_A_HEIGHT = r"\+?\d{1,4}([.,]\d*)? ?[a-z'.]{0,6}"
# No airport's surroundings lie further below sea level than this, but for a few in deserts.
_LOWEST_GROUND_M = -12


def read(file: File, sheet: Sheet) -> Table:
    found = table.recognised(file, sheet, ANY_COLUMN)
    if not {"lat_deg", "lon_deg"} & set(found):
        position = next(
            (header for header in sheet.headers if re.search("position|coord", key(header))), None
        )
        if position:
            found |= {"lat_deg": position, "lon_deg": position}
            file = _choosing(file, lat_deg=position, lon_deg=position)
    if _ELEVATION_AND_HEIGHT.name in found and "amsl_m" not in found:
        return _with_both_in_a_cell(file, sheet, found[_ELEVATION_AND_HEIGHT.name])
    rows = table.read_sheet(_with_top(file, sheet, found), sheet, COLUMNS, one_of=[TOPS], hints=_HINTS)
    heights = rows.frame.reindex(columns=["amsl_m", "agl_m"])
    is_under_the_sea = heights["amsl_m"] - heights["agl_m"] < _LOWEST_GROUND_M
    if is_under_the_sea.mean() > 0.5 and "amsl_m" not in file.options.columns and "ground_m" not in found:
        raise _top_or_ground(file, sheet, found["amsl_m"], found["agl_m"])
    return rows


def _with_top(file: File, sheet: Sheet, found: Mapping[str, str]) -> File:
    """The file with options that place a bare "elevation" or "height", where the others leave no doubt."""
    elevation = found.get(_ELEVATION.name)
    height = found.get(_BARE_HEIGHT.name)
    top = found.get("amsl_m", "")
    may_be_ground = "ground_m" not in found and "amsl_m" not in file.options.columns
    if elevation and not top and "above_threshold_m" not in found:
        if may_be_ground and (beside := found.get("agl_m") or height or _possible_height(sheet, found)):
            raise _top_or_ground(file, sheet, elevation, beside)
        file.note(f"Column {elevation!r} was read as the top's elevation above sea level.")
        return _choosing(file, amsl_m=elevation)
    # "Elevation AMSL" says what it is above, but not what it is the elevation of.
    is_vague = re.search("elev|alt", key(top)) and not re.search("top|obstacle|structure|total", key(top))
    if (
        is_vague
        and may_be_ground
        and "agl_m" not in found
        and (beside := height or _possible_height(sheet, found))
    ):
        raise _top_or_ground(file, sheet, top, beside)
    if height and "ground_m" in found and not set(TOPS) & set(found):
        file.note(f"Column {height!r} was read as the height above ground.")
        return _choosing(file, agl_m=height)
    return file


def _possible_height(sheet: Sheet, found: Mapping[str, str]) -> str | None:
    """An unrecognised column that could hold heights, in whatever language it is headed."""
    for header, cells in zip(sheet.headers, samples_of(sheet.first_rows, len(sheet.headers)), strict=True):
        if header in found.values() or _PART_OF_A_POSITION.fullmatch(key(header)):
            continue
        numbers_the_rows = any(cells == tuple(map(str, range(first, first + len(cells)))) for first in (0, 1))
        names_a_length = re.search(r"height|hgt|[\W_](m|ft)\W*$", header, re.IGNORECASE)
        if names_a_length or (fit(cells, _LIKE_A_HEIGHT) and not numbers_the_rows):
            return header
    return None


def _top_or_ground(file: File, sheet: Sheet, elevation: str, height: str) -> InputError:
    doubt = (
        f"beside {height!r}, {elevation!r} may be the elevation of the top or of the ground: "
        "set columns.amsl_m (the top) or columns.ground_m to it"
    )
    return table.ask(file, sheet, table.reading_of(file, sheet, COLUMNS), [doubt])


def _choosing(file: File, **columns: str) -> File:
    return replace(file, options=file.options.model_copy(update={"columns": columns | file.options.columns}))


def _with_both_in_a_cell(file: File, sheet: Sheet, header: str) -> Table:
    rows = table.read_sheet(file, sheet, (*COLUMNS, _ELEVATION_AND_HEIGHT))
    in_header = re.search(r"\b(m|ft)\b", header, re.IGNORECASE)
    usual_unit = file.options.units.get("amsl_m") or (in_header and in_header[1])
    lengths_m = []
    for row, cell in rows.frame[_ELEVATION_AND_HEIGHT.name].items():
        parts = _BOTH_IN_A_CELL.fullmatch(str(cell)[:60])
        if not parts:
            raise InputError(
                f"{file.name}, row {row}: {header!r} is not an elevation and a height like 282/110"
            )
        top, top_unit, height, height_unit, last_unit = parts.groups()
        unit = top_unit or last_unit or height_unit or usual_unit
        if not unit:
            doubt = f"{header!r} does not say its unit: set units.amsl_m to m or ft"
            raise table.ask(file, sheet, rows.reading, [doubt])
        lengths_m.append((_length_m(top, unit), _length_m(height or "", height_unit or last_unit or unit)))
    heights = pd.DataFrame(lengths_m, rows.frame.index, ["amsl_m", "agl_m"])
    return Table(rows.frame.assign(**heights), rows.reading)


def _length_m(number: str, unit: str) -> float:
    """No height is given to three decimals, so a separator before three digits marks thousands."""
    plain = re.sub(r" |[.,](?=\d{3}\b)", "", number).replace(",", ".")
    value = float(pd.to_numeric(plain, errors="coerce"))
    return float(quantities.ALTITUDE.convert(value, quantities.ALTITUDE.recognise(unit) or "m", "m"))
