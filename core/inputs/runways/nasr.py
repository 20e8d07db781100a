"""The CSV files of the FAA's 28-day NASR subscription: APT_RWY_END.csv, with APT_RWY.csv and APT_BASE.csv."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.runways.rows import ENDS, RunwayFile
from aerorisk.core.inputs.tables import table
from aerorisk.core.inputs.tables.columns import key
from aerorisk.core.inputs.tables.table import Column, Reading, Table
from aerorisk.core.inputs.tables.unpacking import File

RUNWAY_ENDS = "APT_RWY_END.csv"
RUNWAYS = "APT_RWY.csv"
AIRPORTS = "APT_BASE.csv"


class _Layout(NamedTuple):
    """told_by: headers that no other file of the subscription has together. headers: ours, and the FAA's."""

    told_by: tuple[str, ...]
    texts: Mapping[str, str]
    numbers: Mapping[str, str]


_PART_77_CODES = {
    "A(V)": "visual-utility",
    "B(V)": "visual",
    "A(NP)": "non-precision-utility",
    "C": "non-precision",
    "D": "non-precision-low",
    "PIR": "precision",
}
_MARKINGS = {"PIR": "precision", "NPI": "non-precision", "BSC": "visual"}
# The Air Force, the Navy, the Army and the Coast Guard.
_MILITARY_OWNERS = ("MA", "MN", "MR", "CG")
_KEYS = {"faa": "ARPT_ID", "site": "SITE_NO", "date": "EFF_DATE"}
_LAYOUTS = {
    RUNWAY_ENDS: _Layout(
        told_by=("RWY_ID", "RWY_END_ID", "LAT_DECIMAL"),
        texts={
            **_KEYS,
            "country": "COUNTRY_CODE",
            "runway": "RWY_ID",
            "ident": "RWY_END_ID",
            "part77": "FAR_PART_77_CODE",
            "ils": "ILS_TYPE",
            "marking": "RWY_MARKING_TYPE_CODE",
        },
        numbers={
            "lat_deg": "LAT_DECIMAL",
            "lon_deg": "LONG_DECIMAL",
            "heading_deg": "TRUE_ALIGNMENT",
            "elevation_ft": "RWY_END_ELEV",
            "threshold_elevation_ft": "DISPLACED_THR_ELEV",
            "displaced_ft": "DISPLACED_THR_LEN",
            "tora_ft": "TKOF_RUN_AVBL",
            "toda_ft": "TKOF_DIST_AVBL",
            "lda_ft": "LNDG_DIST_AVBL",
        },
    ),
    RUNWAYS: _Layout(
        told_by=("RWY_ID", "RWY_LEN"),
        texts={**_KEYS, "runway": "RWY_ID", "surface": "SURFACE_TYPE_CODE"},
        numbers={"length_ft": "RWY_LEN", "width_ft": "RWY_WIDTH"},
    ),
    AIRPORTS: _Layout(
        told_by=("ARPT_ID", "ARPT_NAME", "ELEV"),
        texts={
            **_KEYS,
            "icao": "ICAO_ID",
            "title": "ARPT_NAME",
            "city": "CITY",
            "status": "ARPT_STATUS",
            "owner": "OWNERSHIP_TYPE_CODE",
        },
        numbers={"airport_elevation_ft": "ELEV"},
    ),
}


_TELLING_COLUMNS = [
    Column(header.lower(), "text")
    for header in sorted({each for it in _LAYOUTS.values() for each in it.told_by})
]


def _headers(file: File) -> dict[str, str]:
    """The file's headers as they are written, by their letters and digits."""
    sheet = table.open_sheet(replace(file, notes=[], counts={}), _TELLING_COLUMNS)
    return {key(header): header for header in sheet.headers}


def part_of(file: File) -> str | None:
    """Which of the three files this is, whatever it is called."""
    headers = _headers(file)
    for name, layout in _LAYOUTS.items():
        if all(key(header) in headers for header in layout.told_by):
            return name
    return None


def read_part(file: File, part: str) -> Table:
    """The FAA's headers are fixed, so they are named outright and nothing is guessed."""
    layout = _LAYOUTS[part]
    headers = _headers(file)
    wanted = {**layout.texts, **layout.numbers}
    chosen = {name: headers[key(header)] for name, header in wanted.items() if key(header) in headers}
    columns = [Column(name, "text" if name in layout.texts else "number") for name in chosen]
    # The notes on unused columns are dropped with this copy: each file has scores of them.
    named = replace(
        file, options=file.options.model_copy(update={"columns": chosen, "units": {}}), notes=[], counts={}
    )
    found = table.read_sheet(named, table.open_sheet(named, columns), columns, tolerate=0.001)
    frame = found.frame.reindex(columns=[*layout.texts, *layout.numbers])
    for name in layout.texts:
        frame[name] = frame[name].astype(object).fillna("").astype("str")
    notes = tuple(f"{part}: {note}" for note in found.notes if not note.startswith("Columns not used"))
    return Table(frame, Reading(notes=notes))


def joined(parts: Mapping[str, Table], name: str, codes: Mapping[str, str]) -> RunwayFile:
    """`codes` gives the usual code of an FAA identifier, for airports without an ICAO code here."""
    if RUNWAY_ENDS not in parts:
        raise InputError(
            f"{name} has the FAA's {' and '.join(parts)}, but the runways' coordinates are in {RUNWAY_ENDS}: "
            f"give that too, or the whole zip"
        )
    ends = parts[RUNWAY_ENDS].frame
    by = "site" if all((part.frame["site"] != "").all() for part in parts.values()) else "faa"
    has_glide_slope = ends["ils"].str.contains("ILS|MLS|/GS", case=False)
    frame = paired_ends(ends.assign(key=ends[by], ils=has_glide_slope.map({True: "ILS", False: ""})))
    frame["country"] = frame["le_country"].replace("", "US")
    if RUNWAYS in parts:
        sizes = parts[RUNWAYS].frame.drop_duplicates([by, "runway"]).set_index([by, "runway"])
        frame = frame.join(sizes[["length_ft", "width_ft", "surface"]], on=["key", "runway"])
    faa = frame["key"].map(ends.drop_duplicates(by).set_index(by, drop=False)["faa"])
    icao = pd.Series("", frame.index)
    if AIRPORTS in parts:
        airports = parts[AIRPORTS].frame.drop_duplicates(by).set_index(by, drop=False)
        about = airports.reindex(frame["key"]).set_index(frame.index)
        faa = about["faa"].fillna(faa)
        icao = about["icao"].fillna("")
        frame["title"] = about["title"].str.title()
        frame["city"] = about["city"].str.title()
        frame["airport_elevation_ft"] = about["airport_elevation_ft"]
        # CI and CP stand for closed indefinitely and closed permanently.
        frame["closed"] = about["status"].str.upper().isin(("CI", "CP"))
        frame["military"] = about["owner"].str.upper().isin(_MILITARY_OWNERS).where(about["owner"] > "")
    frame["airport"] = icao.where(icao != "", faa.map(codes).fillna(faa))
    frame["other_codes"] = faa

    lacking = {RUNWAYS: "widths are taken as 150 ft", AIRPORTS: "the airports' own elevations are not known"}
    quality = tuple(f"Without {part}, {effect}." for part, effect in lacking.items() if part not in parts)
    dates = " and ".join(sorted(set(ends["date"].str.replace("/", "-")) - {""})[:3])
    notes = tuple(note for part in parts.values() for note in part.notes)
    found = RunwayFile(frame, Reading("FAA NASR", notes=notes), quality=quality)
    return replace(found, dated=f"FAA NASR, effective {dates}.") if dates else found


def paired_ends(ends: pd.DataFrame) -> pd.DataFrame:
    """From a row a runway end to a row a runway. `key` and `runway` say which ends belong together."""
    ends = ends.drop_duplicates().assign(
        part77=ends["part77"].str.upper().map(_PART_77_CODES),
        marking=ends["marking"].str.upper().map(_MARKINGS),
    )
    # A second runway of the same name is told from the first by its order in the file.
    ends["repeat"] = ends.groupby(["key", "runway", "ident"]).cumcount()
    keys = ["key", "runway", "repeat"]
    ends = ends.sort_values([*keys, "ident"])
    place = ends.groupby(keys).cumcount()
    first, second = (
        ends[place == index].set_index(keys).add_prefix(f"{end}_") for index, end in enumerate(ENDS)
    )
    return first.join(second).reset_index()
