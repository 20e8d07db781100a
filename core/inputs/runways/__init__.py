"""Runways as a kind of data set: the two built-in tables, and the files that can be uploaded."""

import functools
from collections import Counter
from collections.abc import Mapping, Sequence
from importlib import resources
from typing import Any

import pandas as pd

from aerorisk.core.base.csvfile import to_csv
from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.airports import Airport
from aerorisk.core.inputs.runways import nasr, ourairports, rows, xplane
from aerorisk.core.inputs.runways.lookup import RunwayTable
from aerorisk.core.inputs.runways.rows import RunwayFile
from aerorisk.core.inputs.tables import unpacking
from aerorisk.core.inputs.tables.table import Reading, Table, counted
from aerorisk.core.storage import datasets
from aerorisk.core.storage.datakinds import Builtin, DataKind, Download, Preview, Source
from aerorisk.core.study.schema import field
from aerorisk.core.study.summary import Provenance

BUILT_IN = "ourairports"
BUILT_IN_FILE = "runways-2022-10.parquet"
NASR = "faa-nasr"
NASR_CYCLE = "2026-09-03"
NASR_FILE = f"runways-nasr-{NASR_CYCLE}.parquet"
CORRECTED_AIRPORT = "KSFO"
_VOLUNTEERS = "Public-domain data kept by volunteers: confirm it against the AIP."
CURRENT_OURAIRPORTS = Download(
    filename="ourairports-runways.csv",
    label="Get today's OurAirports",
    url="https://davidmegginson.github.io/ourairports-data/runways.csv",
    sha256="",
    terms=f"The world's runways from OurAirports. {_VOLUNTEERS}",
)
_SHOWN_COLUMNS = [
    "airport",
    "width_ft",
    *(
        f"{end}_{name}"
        for end in rows.ENDS
        for name in ("ident", "lat_deg", "lon_deg", "elevation_ft", "displaced_ft")
    ),
]


def table(reference: str = NASR) -> RunwayTable:
    """A built-in or stored table."""
    if reference == BUILT_IN:
        return _ourairports()
    if reference == NASR:
        return _nasr_and_ourairports()
    found: RunwayTable = datasets.load(reference, KIND.name)
    return found


def table_of(values: Mapping[str, Any]) -> RunwayTable:
    """The table of a form's values, in which the field may be empty."""
    return table(values.get("runways") or NASR)


def provenance(reference: str, airport: Airport) -> Provenance:
    """The source of an airport's runways, its date, and what was corrected in it."""
    if airport.typed and len(airport.typed) == len(airport.runways):
        return Provenance("Runways", "entered", f"{', '.join(airport.typed)} were typed in.")
    said = [f"{airport.code} {airport.title}".strip() + f", from {source(reference, airport.code)}"]
    said += airport.corrections
    if airport.typed:
        others = f"{', '.join(airport.typed)} were typed in. The others:"
        return Provenance("Runways", "entered", " ".join([others, *said]))
    return Provenance("Runways", "published", " ".join(said))


def source(reference: str, code: str | None = None) -> str:
    """The name, date and credit of a table or, with a code, of the part that has this airport."""
    if reference == NASR and code in _nasr().index.index:
        return f"the FAA's NASR, effective {NASR_CYCLE}. Public domain, by way of @squawk/airport-data."
    if reference == NASR and code:
        reference = BUILT_IN
    data = datasets.describe(reference, KIND.name)
    said = f"{data.name}. {data.credit or table(reference).dated}"
    if data.id == BUILT_IN and code == CORRECTED_AIRPORT:
        said += " Its runway ends are from a later, more precise edition."
    return said


def data_field(group: str, **more: Any) -> Any:
    """The `runways` field of a study."""
    return field(NASR, "Runway data", group=group, advanced=True, data="runways", **more)


def airport_choices(values: Mapping[str, Any], typed: str) -> Sequence[tuple[str, str]]:
    found = table_of(values)
    return [(code, f"{code} · {found.index['title'][code]}".strip(" ·")) for code in found.search(typed)]


def runway_choices(values: Mapping[str, Any], typed: str) -> Sequence[tuple[str, str]]:
    return choices_at(table_of(values).airport(values["airport"]), typed)


def choices_at(airport: Airport, typed: str) -> Sequence[tuple[str, str]]:
    return sorted((way.name, way.name) for way in airport.runways if typed.strip().upper() in way.name)


def read(source: Source) -> RunwayTable:
    found = rows.usable(_file(source), source.name)
    return RunwayTable(found.frame, found.reading, found.quality, found.dated, known=_nasr_and_ourairports)


def _file(source: Source) -> RunwayFile:
    """The format is told from the content. Only the FAA's data comes as several files."""
    parts: dict[str, Table] = {}
    outcomes: list[RunwayFile | InputError] = []
    names = Counter[str]()
    for file in unpacking.files(source):
        names[file.name] += 1
        try:
            is_apt_dat = xplane.is_apt_dat(file)
            part = None if is_apt_dat else nasr.part_of(file)
            if not part and not outcomes:
                outcomes.append(xplane.read(file) if is_apt_dat else ourairports.read(file))
        except InputError as fault:
            # The FAA's zip holds other files too, so a fault counts only in a file that is alone.
            outcomes.append(fault)
            continue
        if part in parts:
            raise InputError(f"{source.name} holds the FAA's {part} twice: give the files of one cycle")
        if part:
            parts[part] = nasr.read_part(file, part)
    if parts:
        return nasr.joined(parts, source.name, _nasr().other_codes)
    if names.total() > 1:
        listed = ", ".join(list(names)[:2])
        raise InputError(f"{source.name} holds several files ({listed}): give one, or the FAA's NASR files")
    if isinstance(outcomes[0], InputError):
        raise outcomes[0]
    return outcomes[0]


def _packaged(name: str) -> pd.DataFrame:
    with resources.files("aerorisk.core.data").joinpath(name).open("rb") as stream:
        return pd.read_parquet(stream)


@functools.cache
def _ourairports() -> RunwayTable:
    return RunwayTable(_packaged(BUILT_IN_FILE), newer=_nasr)


@functools.cache
def _nasr() -> RunwayTable:
    return RunwayTable(_packaged(NASR_FILE))


@functools.cache
def _nasr_and_ourairports() -> RunwayTable:
    """The FAA's airports, and those of OurAirports that they do not replace."""
    faa = _nasr().frame
    replaced = {*faa["airport"], *" ".join(faa["replaces"]).split()}
    older = _ourairports().frame
    older = older[[code not in replaced for code in older["airport"].tolist()]]
    return RunwayTable(pd.concat([faa.drop(columns="replaces"), older], ignore_index=True))


def _preview(runways: RunwayTable) -> Preview:
    frame = runways.frame
    summary = f"{counted(len(frame), 'runway')} at {counted(frame['airport'].nunique(), 'airport')}"
    return (runways.reading or Reading()).preview(summary, runways.quality, frame[_SHOWN_COLUMNS])


def _sample() -> tuple[str, bytes]:
    frame = _ourairports().rows("KLGA")[_SHOWN_COLUMNS]
    return "runways-klga.csv", to_csv(list(frame), frame.astype(object).fillna("").to_numpy().tolist())


KIND = DataKind(
    name="runways",
    label="Runways",
    accepts="The runways.csv of OurAirports or any table with its columns, the FAA's NASR airport files "
    "(APT_RWY_END.csv with APT_RWY.csv and APT_BASE.csv, or their zip), or X-Plane's apt.dat",
    read=read,
    preview=_preview,
    sample=_sample,
    builtins={
        NASR: Builtin(
            "FAA NASR, September 2026, and OurAirports elsewhere",
            "published",
            f"The FAA's NASR of {NASR_CYCLE} for the United States, and OurAirports of October 2022 "
            "elsewhere. Both are in the public domain.",
            _nasr_and_ourairports,
        ),
        BUILT_IN: Builtin("OurAirports, October 2022", "published", _VOLUNTEERS, _ourairports),
    },
    downloads=(CURRENT_OURAIRPORTS,),
    several=True,
)
