"""The observations in a weather file: raw METARs, a table, or NOAA's Integrated Surface Database."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FT_PER_M, MPS_PER_KT
from aerorisk.core.inputs.tables import decoding, quantities, table
from aerorisk.core.inputs.tables.clocks import DAY_S
from aerorisk.core.inputs.tables.sheets import Sheet
from aerorisk.core.inputs.tables.table import Column, Convention, Reading, Table
from aerorisk.core.inputs.tables.unpacking import File
from aerorisk.core.inputs.weather import metars
from aerorisk.core.storage.datakinds import NeedsOptionsError

RAW_METARS = "METAR"
# The possible values: a little beyond the extremes ever observed.
BOUNDS = {
    "wind_from_deg": (0.0, 360.0),
    "wind_kt": (0.0, 250.0),
    "temperature_c": (-90.0, 60.0),
    "qnh_hpa": (850.0, 1100.0),
    "visibility_m": (0.0, 400_000.0),
    "ceiling_ft": (0.0, 99_000.0),
    "gust_kt": (0.0, 250.0),
}
_UNREADABLE_SHARE = 0.01
_LAYERS = (1, 2, 3, 4)
_CEILING_COVERS = ("BKN", "OVC", "VV", "OVX")
_POINTS = ("n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw")
_NO_DIRECTION = dict.fromkeys(("vrb", "var", "variable", "calm"), np.nan)
_NO_CEILING = dict.fromkeys(("unlimited", "unl", "clr", "skc", "nsc", "ncd", "cavok"), np.nan)
_GOOD_VISIBILITY_M = {"10+": 16_093.0, "6+": 9656.0, "p6sm": 9656.0, "cavok": 10_000.0, ">10km": 10_000.0}
_GUST_HEADERS = ("wind gust", "gusts", "gust speed", "wind gust speed", "wgst")
_TENS = "tens of degrees"


def _measure(name: str, quantity: quantities.Quantity, unit: str, *aliases: str, **rules: Any) -> Column:
    return Column(name, aliases=aliases, quantity=quantity, unit=unit, bounds=BOUNDS[name], **rules)


_MEASURES = (
    _measure(
        "wind_from_deg",
        quantities.WIND_DIRECTION,
        "deg",
        *("drct", "wind direction", "wind dir", "direction", "wdir"),
        required=True,
        default_unit="deg",
        placeholders=(990, -1),
        words={**_NO_DIRECTION, **{point: 22.5 * place for place, point in enumerate(_POINTS)}},
    ),
    replace(
        _measure("wind_kt", quantities.SPEED, "kt", "wind speed", "speed", "wspd"),
        required=True,
        assumed={"sknt": "kt", "sped": "mph"},
        words={"calm": 0},
    ),
    _measure("gust_kt", quantities.SPEED, "kt", *_GUST_HEADERS, unit_like="wind_kt", lenient=True),
    replace(
        _measure("temperature_c", quantities.TEMPERATURE, "°C", "temp", "air temperature", "air temp"),
        required=True,
        assumed={"tmpf": "°F", "tmpc": "°C"},
    ),
    replace(
        _measure("qnh_hpa", quantities.PRESSURE, "hPa", "altimeter", "altimeter setting", "altim"),
        assumed={"alti": "inHg"},
        unit_by_size=True,
        placeholders=(0, -1),
    ),
    replace(
        _measure("visibility_m", quantities.LENGTH, "m", "vis", words=_GOOD_VISIBILITY_M, placeholders=(-1,)),
        assumed={"vsby": "mi", "visib": "mi", "visibility statute mi": "mi"},
    ),
    _measure("ceiling_ft", quantities.ALTITUDE, "ft", words=_NO_CEILING, placeholders=(-1,)),
    *(Column(f"skyc{layer}", "text") for layer in _LAYERS),
    *(
        Column(f"skyl{layer}", quantity=quantities.ALTITUDE, unit="ft", default_unit="ft", lenient=True)
        for layer in _LAYERS
    ),
)
_TIME_HEADERS = (
    "valid",
    "time",
    "timestamp",
    "datetime",
    "obs time",
    "observation time",
    "time_hour",
    "date",
)
_LABELS = (
    Column("station", "text", ("icao", "icao id", "station id", "airport", "origin")),
    Column("time_s", "time", _TIME_HEADERS),
    Column("lat_deg", "latitude", ("latitude",), lenient=True),
    Column("lon_deg", "longitude", ("longitude",), lenient=True),
    Column("metar", "text", ("raw text", "raw ob", "rem"), content=r"(.*\s)?[a-z][a-z0-9]{3} \d{6}z .*"),
)
_ISD_GROUPS = ("wnd", "tmp", "vis", "cig", "ma1", "oc1")
_ISD = (*_LABELS, *(Column(group, "text") for group in _ISD_GROUPS))
# The database's quality codes for a suspect or an erroneous value.
_ISD_REJECTED = ("2", "3", "6", "7")
_ISD_NO_CEILING_M = 22_000
_AVIATION_WEATHER = Convention(
    "aviationweather.gov",
    ("icaoId", "wdir", "wspd"),
    {"wind_kt": "kt", "temperature_c": "°C", "qnh_hpa": "hPa"},
)
COLUMNS = (*_LABELS, *_MEASURES)


def observations(file: File) -> Table:
    """Whichever of the measures in `BOUNDS` the file has, with `station`, `time_s` and `correction`."""
    has_metars = not table.is_binary_table(file) and metars.has_reports(decoding.opening(file, 50_000))
    try:
        sheet = table.open_sheet(file, COLUMNS)
    except InputError:
        if not has_metars:
            raise
        return _raw(file)
    found = table.recognised(file, sheet, COLUMNS)
    if {"wnd", "tmp"} <= {header.lower() for header in sheet.headers}:
        return _integrated_surface_database(file, sheet)
    has_rows = any(len(row) > 1 for row in sheet.first_rows)
    has_winds = has_rows and {"wind_from_deg", "wind_kt"} <= set(found)
    has_dated_metars = has_rows and {"metar", "time_s"} <= set(found)
    if has_metars and not has_winds and not has_dated_metars:
        return _raw(file)
    try:
        read = _decoded_columns(file, sheet)
    except NeedsOptionsError as error:
        if "metar" not in found or file.options.columns or file.options.units:
            raise
        cause = error.message.removeprefix(f"{file.name}: ")
        if "no column was recognised" not in cause:
            file.note(f"The table's own columns were not used: {cause}.")
        read = table.read_sheet(file, sheet, _LABELS, tolerate=_UNREADABLE_SHARE)
    return _with_metars(read, file) if "metar" in read.frame else read


def _raw(file: File) -> Table:
    frame = metars.parse(decoding.whole_text(file), file)
    return Table(frame, Reading(RAW_METARS, notes=tuple(file.notes)))


def _decoded_columns(file: File, sheet: Sheet) -> Table:
    read = table.read_sheet(file, sheet, COLUMNS, tolerate=_UNREADABLE_SHARE, conventions=[_AVIATION_WEATHER])
    frame = read.frame
    if not file.options.units.get("wind_from_deg"):
        frame = frame.assign(wind_from_deg=_in_degrees(read, file, sheet))
    if any(f"skyl{layer}" in frame for layer in _LAYERS):
        frame = _with_ceiling(frame)
    return Table(frame, replace(read.reading, notes=tuple(file.notes)))


def _with_ceiling(frame: pd.DataFrame) -> pd.DataFrame:
    """The lowest broken or overcast layer. A layer without its cover or base makes the sky unknown."""
    covers = frame.reindex(columns=[f"skyc{layer}" for layer in _LAYERS]).astype("string").fillna("M")
    covers = np.char.upper(covers.to_numpy(str))
    bases_ft = frame.reindex(columns=[f"skyl{layer}" for layer in _LAYERS]).astype(float)
    is_ceiling = np.isin(covers, _CEILING_COVERS)
    is_unknown = np.where(bases_ft.isna(), is_ceiling, np.isin(covers, ("M", "///")))
    return frame.assign(
        ceiling_ft=bases_ft.where(is_ceiling).min(axis=1), sky_unknown=is_unknown.any(axis=1) * 1.0
    )


def _in_degrees(read: Table, file: File, sheet: Sheet) -> pd.Series:
    """Synoptic archives give the direction in tens of degrees, with 99 for a variable wind."""
    directions = read.frame["wind_from_deg"]
    coded = directions.mask(directions == 99)
    distinct = coded.dropna().unique()
    is_varied = len(distinct) >= 5
    # A few steady reports pass if they are whole tens, or if the header says that they are degrees.
    is_doubtful = (
        coded.count() >= 4 and (distinct % 10 != 0).any() and "wind_from_deg" in read.reading.assumed
    )
    if not (is_varied or is_doubtful) or distinct.max() > 36:
        return directions
    times_s = read.frame.get("time_s", pd.Series([0.0]))
    # No real wind stays between north and north-east, to the degree, for days.
    is_certain = (
        is_varied
        and coded.count() >= 24
        and times_s.max() - times_s.min() >= 2 * DAY_S
        and (distinct % 1 == 0).all()
    )
    if not is_certain:
        question = (
            f"no wind direction is above {distinct.max():g}, so they may be in tens of degrees or radians: "
            f'set units.wind_from_deg to "{_TENS}", "rad" or "deg"'
        )
        raise table.ask(file, sheet, read.reading, [question])
    file.note(f"No wind direction is above 36, so they were read as {_TENS}.")
    return coded * 10


def _with_metars(read: Table, file: File, prefer_metars: bool = False) -> Table:
    """The METARs that a table quotes supply the measures that it has no column for, and the time in UTC."""
    frame = read.frame.copy()
    table_s = frame["time_s"].to_numpy() if "time_s" in frame else np.full(len(frame), np.nan)
    lacking = [name for name in BOUNDS if name not in frame]
    quoted = metars.in_cells(frame["metar"], table_s, decoded=prefer_metars or bool(lacking))
    has_metar = quoted["station"].notna()
    if not has_metar.any():
        return read
    for name in (*lacking, "correction"):
        frame[name] = quoted[name]
    if "sky_unknown" not in frame:
        frame["sky_unknown"] = quoted["sky_unknown"]
    for name in BOUNDS if prefer_metars else ():
        frame[name] = quoted[name].where(has_metar, frame[name])
    if lacking or prefer_metars:
        file.note("The METARs that the table quotes were decoded.")
    if "station" not in frame:
        frame["station"] = quoted["station"]
    elif frame["station"].astype("str").str.len().max() > 4:
        # An archive's station numbers are replaced by the codes in their METARs.
        numbers = frame["station"].astype(object)
        frame["station"] = quoted["station"].groupby(numbers).transform("first").fillna(numbers)
    behind_s = (quoted["time_s"] - table_s).where(lambda seconds: seconds.abs() <= DAY_S)
    if behind_s.notna().any():
        if abs(behind_s.median()) >= 1800:
            frame["time_s"] = table_s + behind_s.ffill().bfill()
            file.note("The table's times are not UTC; those of its METARs were used.")
        file.notes[:] = [note for note in file.notes if "state no zone" not in note]
    unzoned = read.reading.unzoned and bool(behind_s.isna().all())
    return Table(frame, replace(read.reading, notes=tuple(file.notes), unzoned=unzoned))


def _integrated_surface_database(file: File, sheet: Sheet) -> Table:
    file = replace(file, options=file.options.model_copy(update={"timezone": file.options.timezone or "UTC"}))
    read = table.read_sheet(file, sheet, _ISD, tolerate=_UNREADABLE_SHARE)
    frame = read.frame

    def value(group: str, place: int, missing: int) -> pd.Series:
        """One of a group's comma-separated numbers, each of which is followed by its quality code."""
        if group not in frame:
            return pd.Series(np.nan, frame.index)
        parts = frame[group].astype(object).str.split(",", expand=True).reindex(columns=range(place + 2))
        numbers = pd.to_numeric(parts[place], errors="coerce")
        return numbers.mask((numbers == missing) | parts[place + 1].isin(_ISD_REJECTED))

    ceiling_m = value("cig", 0, 99_999)
    is_calm = frame["wnd"].astype(object).str.contains(",C,", na=False)
    frame = frame.assign(
        wind_from_deg=value("wnd", 0, 999),
        wind_kt=(value("wnd", 3, 9999) / 10 / MPS_PER_KT).mask(is_calm, 0.0),
        gust_kt=value("oc1", 0, 9999) / 10 / MPS_PER_KT,
        temperature_c=value("tmp", 0, 9999) / 10,
        qnh_hpa=value("ma1", 0, 99_999) / 10,
        visibility_m=value("vis", 0, 999_999),
        ceiling_ft=ceiling_m.mask(ceiling_m == _ISD_NO_CEILING_M) * FT_PER_M,
    )
    read = Table(frame, replace(read.reading, format="Integrated Surface Database"))
    return _with_metars(read, file, prefer_metars=True) if "metar" in frame else read
