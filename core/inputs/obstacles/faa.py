"""The FAA's Digital Obstacle File: the fixed-width original, and its CSV and GeoJSON exports."""

import re
from dataclasses import replace

import pandas as pd

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import M_PER_FT, M_PER_NM
from aerorisk.core.inputs.obstacles.columns import COLUMNS, TOPS
from aerorisk.core.inputs.tables import decoding, table
from aerorisk.core.inputs.tables.sheets import Sheet
from aerorisk.core.inputs.tables.table import Column, Convention, Reading, Table
from aerorisk.core.inputs.tables.unpacking import File

_NUMBER = re.compile(r"[0-9A-Z]{2}-\d{6} +[OU] ", re.ASCII)
_POSITION = re.compile(r"\d\d \d\d \d\d\.\d\d[NS]", re.ASCII)
_RECORD = re.compile(
    r"(?:(?P<change>[A-Z]+) +)?(?P<number>\S+-\d+) .*? "
    r"(?P<lat>\d\d \d\d \d\d\.\d\d[NS]) +(?P<lon>\d{3} \d\d \d\d\.\d\d[EW]) "
    r"(?P<type>.{1,18}?) *\d +(?P<agl>\d{5}) +(?P<amsl>-\d{4}|\d{5})\b"
    r"(?: +[A-Z] +(?P<accuracy>\d ?[A-I])\b)?(?:.* (?P<action>[A-Z]) *\d{7})?",
    re.ASCII,
)
# The accuracy codes of FAA Order 8260.19, appendix C. Codes 9 and I, like a blank, mean unknown.
_NM_FT = M_PER_NM / M_PER_FT
_HORIZONTAL_FT = dict(zip("12345678", (20, 50, 100, 250, 500, 1000, _NM_FT / 2, _NM_FT), strict=True))
_VERTICAL_FT = dict(zip("ABCDEFGH", (3, 10, 20, 50, 125, 250, 500, 1000), strict=True))
_DISMANTLED = "D"
_CHANGES = ("ADD", "OLD", "NEW", "DISMANTLE", "REMOVE")
_FEET = {"amsl_m": "ft", "agl_m": "ft"}
_EXPORTS = (
    Convention("FAA", ("oas", "latdec", "londec", "agl", "amsl"), _FEET),
    Convention("FAA", ("oas number", "agl", "amsl"), _FEET),
)
_LABELS = (
    Column("type", "text", ("type code",)),
    *(Column(name, "text") for name in ("accuracy", "horizontal", "vertical", "action")),
)


def is_fixed_width(file: File) -> bool:
    return not table.is_binary_table(file) and bool(_NUMBER.search(decoding.opening(file)))


def is_export(sheet: Sheet) -> bool:
    return any(export.fits(sheet.headers) for export in _EXPORTS)


def read_export(file: File, sheet: Sheet) -> Table:
    columns = [column for column in COLUMNS if "accuracy" not in column.name]
    found = table.read_sheet(file, sheet, (*columns, *_LABELS), one_of=[TOPS], conventions=_EXPORTS)
    return _standing(found.frame, found.reading, file)


def read_fixed_width(file: File) -> Table:
    records = {}
    for number, written in enumerate(decoding.whole_text(file).splitlines(), 1):
        line = written.strip()[:200]
        if line.startswith("#") or not (_NUMBER.match(line) or _POSITION.search(line)):
            continue
        found = _RECORD.match(line)
        if not found:
            raise InputError(
                f"{file.name}, line {number:,} is cut short or is not in the Digital Obstacle File's layout"
            )
        records[number] = {
            "name": found["number"],
            "type": found["type"].strip(),
            "lat_deg": _degrees(found["lat"]),
            "lon_deg": _degrees(found["lon"]),
            "agl_m": int(found["agl"]) * M_PER_FT,
            "amsl_m": int(found["amsl"]) * M_PER_FT,
            "accuracy": found["accuracy"],
            "action": found["change"] or found["action"],
        }
    if not records:
        raise InputError(f"{file.name} has no obstacle at the start of a line")
    frame = pd.DataFrame(list(records.values()), list(records))
    return _standing(frame, Reading("FAA Digital Obstacle File"), file)


def _degrees(written: str) -> float:
    degrees, minutes, seconds = map(float, written[:-1].split())
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if written[-1] in "SW" else 1)


def _standing(frame: pd.DataFrame, reading: Reading, file: File) -> Table:
    """Without the dismantled obstacles, and with the accuracy codes in metres."""
    names = [label.name for label in _LABELS]
    labels = frame.reindex(columns=["name", *names]).astype("string").fillna("")
    action = labels["action"].str.upper()
    if action.isin(_CHANGES).any():
        raise InputError(
            f"{file.name} is the FAA's change file, which leaves out every obstacle that has not changed: "
            "give the full Digital Obstacle File of the state"
        )
    codes = (labels["horizontal"] + labels["accuracy"] + labels["vertical"]).str.upper()
    accuracies_ft = {
        "horizontal_accuracy_m": codes.str[:1].map(_HORIZONTAL_FT),
        "vertical_accuracy_m": codes.str[-1:].map(_VERTICAL_FT),
    }
    frame = frame.drop(columns=names, errors="ignore").assign(
        name=(labels["type"] + " " + labels["name"]).str.strip().astype(object),
        **{name: feet.astype(float).fillna(float("inf")) * M_PER_FT for name, feet in accuracies_ft.items()},
    )
    is_gone = (action == _DISMANTLED).to_numpy(bool)
    file.count(int(is_gone.sum()), "obstacle", "left out: marked as dismantled")
    return Table(frame[~is_gone], replace(reading, notes=tuple(file.notes)))
