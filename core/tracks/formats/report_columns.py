"""The columns of a table of position reports, and the corrections made after reading them."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.tables import columns as matching
from aerorisk.core.inputs.tables import quantities, table
from aerorisk.core.inputs.tables.clocks import DAY_S
from aerorisk.core.inputs.tables.sheets import Sheet
from aerorisk.core.inputs.tables.table import Column, Convention, Table
from aerorisk.core.inputs.tables.unpacking import File
from aerorisk.core.tracks.formats import feeds

LABELS = ("flight_id", "icao24", "callsign", "aircraft", "squawk", "sensor")
# Pressure altitude; GNSS height above the ellipsoid; above sea level; barometric on the local setting.
ALTITUDES = ("altitude_ft", "geometric_altitude_ft", "true_altitude_ft", "qnh_altitude_ft")
_UNREADABLE_SHARE = 0.01
# The value of the word "ground" in an altitude's cell, until it becomes the `on_ground` flag.
_GROUND = -np.inf
_LONGEST_GAP_S = 600.0

_HEIGHT = "(alt|altitude|height|hgt|elevation|elev|ele)"
_BAROMETRIC = "(pressure|press|baro|barometric|std|standard|modec|uncorrected)"
_SATELLITE = "(geo|geom|geometric|gps|gnss)"
_ELLIPSOID = "(hae|(above)?(wgs84|(wgs84)?ellipsoid(al)?))"
_SEA = "(true|a?msl|asl|orthometric|egm96|(above)?(mean)?sealevel)"
_LOCAL_SETTING = "(qnh|qnhcorrected|barocorrected|correctedbaro|indicated)"
_NOT_A_TYPE = (
    "ads[bcr].*|tisb.*|mlat|mode.?[acs]+|other|unknown|arr(ival)?|dep(arture)?|[ad]|[iv]fr|t|trackpoint"
)
_NOT_AN_ADDRESS = r"(?!~?(0x)?[0-9a-f]{5,6}$|\d+(\.0)?$).*"


def _altitude(name: str, kind: str, also: str, *aliases: str, **assumed: str) -> Column:
    """A header names this altitude if it has a word for height and one of `kind`, with any of `also`."""
    pattern = f"(?=.*{_HEIGHT})(?=.*{kind})({_HEIGHT}|{kind}|{also})+"
    return Column(
        name,
        aliases=aliases,
        quantity=quantities.ALTITUDE,
        unit="ft",
        assumed=assumed,
        words={"ground": _GROUND, "gnd": _GROUND},
        single=True,
        pattern=pattern,
    )


COLUMNS = (
    Column(
        "time_s",
        "time",
        ("timestamp", "time", "datetime", "date time", "utc", "t", "time of day", "gps time"),
        required=True,
        unless={"t": "[a-z][a-z0-9]{1,3}"},
    ),
    Column("lat_deg", "latitude", ("latitude",), required=True),
    Column("lon_deg", "longitude", ("longitude", "lng", "long"), required=True),
    _altitude(
        "altitude_ft",
        _BAROMETRIC,
        _BAROMETRIC,
        *("alt", "pressure altitude", "barometric altitude", "mode c"),
        **{"baroaltitude": "m", "alt_baro": "ft", "flight_level": "FL", "fl": "FL"},
    ),
    _altitude(
        "geometric_altitude_ft",
        f"({_SATELLITE}|{_ELLIPSOID})",
        _SATELLITE,
        *("geoaltitude", "gnss altitude", "gps altitude", "hae"),
        alt_geom="ft",
    ),
    _altitude("true_altitude_ft", _SEA, _SATELLITE, "altitude msl", "altitude amsl", "msl", "amsl"),
    _altitude("qnh_altitude_ft", _LOCAL_SETTING, f"{_BAROMETRIC}|{_SEA}"),
    Column("flight_id", "text", ("track id", "track number", "id")),
    Column(
        "icao24",
        "text",
        ("icao", "hex", "mode s", "address", "icao address", "hex ident"),
        unless={"icao": _NOT_AN_ADDRESS, "address": _NOT_AN_ADDRESS},
    ),
    Column("callsign", "text", ("flight", "acid", "ident")),
    Column(
        "aircraft",
        "text",
        ("typecode", "aircraft type", "actype", "icao type", "t", "type"),
        unless={"type": _NOT_A_TYPE, "t": "[^a-z].*"},
    ),
    Column(
        "squawk",
        "text",
        ("mode a", "mode 3a", "beacon code", "code"),
        unless={"code": r"(?![0-7]{1,4}(\.0)?$).*"},
    ),
    Column("sensor", "text", ("radar", "sensor id", "radar id")),
    Column("on_ground", "flag", ("ground", "is on ground"), single=True),
    Column("position_time_s", "time", ("last_position", "lastposupdate", "time_position")),
)
_FLIGHTRADAR = Convention(
    "Flightradar24", ("timestamp", "utc", "callsign", "position"), {"altitude_ft": "ft"}
)
_CONVENTIONS = (
    _FLIGHTRADAR,
    Convention("OpenSky", ("icao24", "baroaltitude"), dict.fromkeys(ALTITUDES, "m")),
    Convention(
        "traffic",
        ("timestamp", "icao24", "latitude", "longitude", "groundspeed"),
        dict.fromkeys(ALTITUDES, "ft"),
    ),
)
_HINTS = {
    ".*(agl|aboveground|radio|radalt).*": "a height above the ground cannot be used in place of an altitude",
    f"{_HEIGHT}(m|ft)?": "a height must say what it is above, as true_altitude_m does for sea level",
    "easting|northing|x|y": "grid coordinates must first be converted to WGS 84 latitude and longitude",
}


def read_sheet(file: File, sheet: Sheet) -> Table:
    found = table.read_sheet(
        file,
        sheet,
        COLUMNS,
        one_of=[ALTITUDES],
        tolerate=_UNREADABLE_SHARE,
        conventions=_CONVENTIONS,
        hints=_HINTS,
    )
    _check_stated_kind(found, file, sheet)
    frame = _with_ground_flag(found.frame)
    reading = found.reading
    headers = {choice.name: choice.header for choice in reading.columns}
    if reading.format.startswith(_FLIGHTRADAR.name) and "altitude_ft" in frame:
        frame = feeds.zero_is_ground(frame)
    if (
        "flight_id" in frame
        and "flight_id" not in file.options.columns
        and _numbers_rows(frame, headers["flight_id"])
    ):
        frame = frame.drop(columns="flight_id")
        file.note(f"Column {headers['flight_id']!r} numbers the rows, not the flights, and was not used.")
        choices = [
            each.model_copy(update={"header": None}) if each.name == "flight_id" else each
            for each in reading.columns
        ]
        reading = replace(reading, columns=tuple(choices))
    if reading.times_of_day:
        frame = _past_midnight(frame, file)
    if frame["time_s"].isna().all():
        raise InputError(f"{file.name} has no times: column {headers['time_s']!r} is empty")
    return Table(frame, replace(reading, notes=tuple(file.notes), counts=dict(file.counts)))


def _check_stated_kind(found: Table, file: File, sheet: Sheet) -> None:
    """A plain altitude is a pressure altitude, unless a column such as `alt_ref` says that it is not."""
    if (
        list(found.frame.columns.intersection(ALTITUDES)) != ["altitude_ft"]
        or "altitude_ft" in file.options.columns
    ):
        return
    samples = matching.samples_of(sheet.first_rows, len(sheet.headers))
    other_kinds = f"{_SEA}|{_SATELLITE}|{_ELLIPSOID}|{_LOCAL_SETTING}|agl"
    for header, cells in zip(sheet.headers, samples, strict=True):
        is_about_altitude = re.fullmatch(
            f"({_HEIGHT}|vertical)(ref|reference|type|datum|source|kind)", matching.key(header)
        )
        if is_about_altitude and matching.fit(cells, other_kinds):
            doubt = (
                f"column {header!r} says that the altitudes are {cells[0].upper()[:20]}: "
                f"name their column in `columns` as one of {', '.join(ALTITUDES)}"
            )
            raise table.ask(file, sheet, found.reading, [doubt])


def _with_ground_flag(frame: pd.DataFrame) -> pd.DataFrame:
    for name in frame.columns.intersection(ALTITUDES):
        is_down = frame[name] == _GROUND
        if is_down.any():
            flags = (
                frame["on_ground"].mask(is_down, 1) if "on_ground" in frame else is_down.astype(np.float32)
            )
            frame = frame.assign(**{name: frame[name].mask(is_down), "on_ground": flags})
    return frame


def _numbers_rows(frame: pd.DataFrame, header: str | None) -> bool:
    """An identifier that hardly repeats, or a bare `id` that is shared between aircraft, names no flight."""
    identifiers = frame["flight_id"]
    distinct = len(identifiers.cat.categories)
    if distinct > identifiers.count() / 2:
        return True
    other = next((name for name in ("icao24", "callsign") if name in frame), None)
    if other is None or (header or "").lower() != "id":
        return False
    # A count that starts again with each flight.
    steps = pd.to_numeric(identifiers.iloc[:1000].astype(object), errors="coerce").diff()
    is_same_aircraft = frame[other].iloc[:1000].cat.codes.diff() == 0
    return bool(is_same_aircraft.any() and (steps[is_same_aircraft] == 1).mean() > 0.9)


def _past_midnight(frame: pd.DataFrame, file: File) -> pd.DataFrame:
    """A flight keeps its date of departure, or has none, so its clock runs back by a day at midnight."""
    label = next((name for name in ("flight_id", "icao24", "callsign") if name in frame), None)
    aircraft = frame[label].cat.codes if label else pd.Series(0, frame.index)
    step_s = frame["time_s"].groupby(aircraft).diff()
    is_wrap = step_s.between(-DAY_S, _LONGEST_GAP_S - DAY_S, inclusive="right")
    if not is_wrap.any():
        return frame
    flight = (~is_wrap & ~step_s.between(0, _LONGEST_GAP_S)).groupby(aircraft).cumsum()
    days = is_wrap.groupby([aircraft, flight]).cumsum()
    file.count(int(is_wrap.sum()), "flight", "carried past midnight into the next day")
    return frame.assign(time_s=frame["time_s"] + DAY_S * days)
