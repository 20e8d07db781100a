"""The one table reader: any format, read into the columns and units that the caller declares."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.tables import columns as matching
from aerorisk.core.inputs.tables import conversion, decoding, delimited, jsonfiles, sheets, workbooks, zones
from aerorisk.core.inputs.tables.cells import AmbiguousError
from aerorisk.core.inputs.tables.columns import Column, Convention, Match
from aerorisk.core.inputs.tables.companions import Companions
from aerorisk.core.inputs.tables.sheets import Sheet
from aerorisk.core.inputs.tables.times import spell_time
from aerorisk.core.inputs.tables.unpacking import File, counted, only_file
from aerorisk.core.storage.datakinds import ColumnChoice, NeedsOptionsError, Preview, Source

__all__ = ["Column", "Convention", "Reading", "Table", "counted", "read_json", "read_table"]


@dataclass(frozen=True)
class Reading:
    """How a file was understood. `assumed` names the columns whose unit nobody stated.

    times: the columns that hold times. unzoned: dated times stated no zone and were read as UTC.
    times_of_day: the times had no date in their cells.
    counts: the running totals in the notes, by noun and fate, so that those of several files can be added.
    """

    format: str = ""
    headers: tuple[str, ...] = ()
    columns: tuple[ColumnChoice, ...] = ()
    notes: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    times: tuple[str, ...] = ("time_s",)
    unzoned: bool = False
    times_of_day: bool = False
    counts: Mapping[tuple[str, str], int] = field(default_factory=dict)

    def preview(
        self, summary: str, quality: Sequence[str] = (), frame: pd.DataFrame | None = None
    ) -> Preview:
        head = [] if frame is None else frame.head(sheets.PREVIEW_ROWS).to_dict("records")
        rows = tuple({str(name): self._shown(str(name), cell) for name, cell in row.items()} for row in head)
        notes = tuple(dict.fromkeys((*quality, *self.notes)))
        return Preview(summary=summary, headers=self.headers, columns=self.columns, rows=rows, quality=notes)

    def _shown(self, name: str, cell: Any) -> str | float | int | None:
        if not isinstance(cell, float):
            return cell if cell is None or isinstance(cell, int) else str(cell)[:200]
        if not math.isfinite(cell):
            return None if math.isnan(cell) else "unlimited"
        if name in self.times:
            return spell_time(cell, self.times_of_day)
        return float(f"{cell:.9g}" if name.endswith(("lat_deg", "lon_deg")) else f"{cell:.6g}")


@dataclass(frozen=True)
class Table:
    """`frame` has the columns that were found, and is indexed by row number in the file."""

    frame: pd.DataFrame
    reading: Reading

    @property
    def notes(self) -> tuple[str, ...]:
        return self.reading.notes

    def preview(self, summary: str, quality: Sequence[str] = ()) -> Preview:
        return self.reading.preview(summary, quality, self.frame)

    def without_duplicates(self) -> "Table":
        repeats = self.frame.duplicated()
        note = [f"{counted(int(repeats.sum()), 'duplicate row')} dropped."] if repeats.any() else []
        return Table(self.frame[~repeats], replace(self.reading, notes=(*self.notes, *note)))


def read_json(source: Source) -> Any:
    with only_file(source) as file:
        return jsonfiles.document(file)


def read_table(source: Source, columns: Sequence[Column], **rules: Any) -> Table:
    """The table in an upload of one file. The rules are those of `read_sheet`."""
    with only_file(source) as file:
        return read_sheet(file, open_sheet(file, columns), columns, **rules)


def is_binary_table(file: File) -> bool:
    return file.start(4) in (b"PAR1", b"PK\x03\x04")


def open_sheet(file: File, columns: Sequence[Column]) -> Sheet:
    """The format is recognised by the content, never by the name."""
    if is_binary_table(file):
        return (
            workbooks.open_parquet(file) if file.start(4) == b"PAR1" else workbooks.open_excel(file, columns)
        )
    if jsonfiles.is_json(file):
        return jsonfiles.open_sheet(file)
    if decoding.opening(file).lower().startswith(("<?xml", "<!doctype", "<html", "<kml", "%pdf")):
        raise InputError(f"{file.name} is a web page, XML or PDF, not a table: save it as CSV or .xlsx")
    return delimited.open_sheet(file, columns)


def read_sheet(
    file: File,
    sheet: Sheet,
    columns: Sequence[Column],
    *,
    one_of: Sequence[Sequence[str]] = (),
    tolerate: float = 0.0,
    conventions: Sequence[Convention] = (),
    hints: Mapping[str, str] | None = None,
) -> Table:
    """one_of: groups of columns of which one must be there. tolerate: the share of unreadable cells allowed.

    hints: what to tell the analyst if a column is lacking, by a pattern for the key of an unused header.
    """
    convention = next((each for each in conventions if each.fits(sheet.headers)), None)
    found, questions = _matches(file, sheet, columns, convention)
    reading = _reading(sheet, columns, found, convention)
    used = conversion.indices(found.values())
    unused = [header for index, header in enumerate(sheet.headers) if index not in used]
    questions += _option_faults(file, sheet, columns)
    if lacking := _lacking(columns, one_of, found, sheet):
        keys = [matching.key(header) for header in unused]
        questions += lacking
        questions += [
            hint for like, hint in (hints or {}).items() if any(re.fullmatch(like, key) for key in keys)
        ]
    if questions:
        raise ask(file, sheet, reading, questions)
    converter = conversion.Conversion(file, sheet, found)
    try:
        frame = converter.run(tolerate)
    except AmbiguousError as error:
        raise ask(file, sheet, reading, error.args) from None
    assumed = [found[name] for name in reading.assumed if found[name].unit != "deg"]
    if units := ", ".join(f"{match.header} in {match.unit}" for match in assumed):
        file.note(f"Units that the file does not state were assumed: {units}.")
    if named := [header for header in unused if not header.startswith("(column ")]:
        file.note(f"Columns not used: {_listed(named)}.")
    reading = replace(
        reading,
        notes=tuple(file.notes),
        counts=dict(file.counts),
        unzoned=any(reader.is_unzoned for reader in converter.time_readers),
        times_of_day=any(reader.is_time_of_day for reader in converter.time_readers),
    )
    return Table(frame, reading)


def recognised(file: File, sheet: Sheet, columns: Sequence[Column]) -> dict[str, str]:
    """The header of each column that the sheet has, without reading its rows."""
    return {name: match.header for name, match in _matches(file, sheet, columns)[0].items()}


def reading_of(file: File, sheet: Sheet, columns: Sequence[Column]) -> Reading:
    """How the headers are understood, for a reader that must `ask` before it reads the rows."""
    return _reading(sheet, columns, _matches(file, sheet, columns)[0], None)


def ask(file: File, sheet: Sheet, reading: Reading, questions: Sequence[str]) -> NeedsOptionsError:
    """The error that shows the file's first rows as they are written, for the analyst to correct."""
    message = f"{file.name}: {'; '.join(dict.fromkeys(questions))}"
    texts = (["" if cell is None else str(cell)[:200] for cell in row] for row in sheet.first_rows)
    rows = tuple(dict(zip(sheet.headers, row, strict=False)) for row in texts)
    preview = Preview(summary=message, headers=reading.headers, columns=reading.columns, rows=rows)
    return NeedsOptionsError(message, preview)


def _matches(
    file: File, sheet: Sheet, columns: Sequence[Column], convention: Convention | None = None
) -> tuple[dict[str, Match], list[str]]:
    """The columns found, and what the analyst must answer before they can be read."""
    samples = matching.samples_of(sheet.first_rows, len(sheet.headers))
    found = matching.match(sheet.headers, columns, file.options, samples)
    questions = [
        f"two columns are headed {each.header!r}: set columns.{name} to one of them"
        for name, each in found.items()
        if f"{each.header} #2" in sheet.headers
        and not each.column.lenient
        and name not in file.options.columns
    ]
    companions = Companions(found, sheet.headers, samples, file.options, questions)
    companions.attach(columns)
    return matching.with_units(
        found, columns, file.options, convention.units if convention else {}
    ), questions


def _reading(
    sheet: Sheet, columns: Sequence[Column], found: Mapping[str, Match], convention: Convention | None
) -> Reading:
    choices = [
        ColumnChoice(
            name=column.name,
            header=found[column.name].header if column.name in found else None,
            unit=found[column.name].unit if column.name in found else None,
            unit_choices=column.unit_names,
            required=column.required,
        )
        for column in columns
    ]
    dates = [sheet.headers[each.companions["date"]] for each in found.values() if "date" in each.companions]
    return Reading(
        format=f"{convention.name} {sheet.format}" if convention else sheet.format,
        headers=sheet.headers,
        columns=(*choices, *(ColumnChoice(name="date", header=header) for header in dates[:1])),
        assumed=tuple(name for name, match in found.items() if match.unit and not match.stated),
        times=tuple(column.name for column in columns if column.kind == "time"),
    )


def _option_faults(file: File, sheet: Sheet, columns: Sequence[Column]) -> Iterator[str]:
    options = file.options
    by_name = {column.name: column for column in columns}
    for name in sorted({*options.columns, *options.units} - {*by_name, "date"}):
        yield f"the reading options name {name!r}, which is not one of {', '.join(by_name)}"
    for header in options.columns.values():
        if header and matching.index_of(header, sheet.headers) is None:
            yield f"it has no column {header!r}, which the reading options name"
    for column in columns:
        if (unit := options.units.get(column.name)) and not (column.units and column.units.recognise(unit)):
            yield f"{unit!r} is not a unit of {column.name}: use {', '.join(column.unit_names) or 'none'}"
    if options.decimal not in (None, ".", ","):
        yield f'decimal must be "." or ",", not {options.decimal!r}'
    if options.timezone and zones.zone_of(options.timezone) is None:
        yield f'{options.timezone!r} is not a time zone such as "Europe/Paris" or "+02:00"'


def _lacking(
    columns: Sequence[Column], one_of: Sequence[Sequence[str]], found: Mapping[str, Match], sheet: Sheet
) -> list[str]:
    groups = [
        *([column.name] for column in columns if column.required),
        *one_of,
        [each.name for each in columns],
    ]
    lacking = [group for group in groups if not any(name in found for name in group)]
    if not lacking:
        return []
    wanted = ", ".join(" or ".join(group) for group in (lacking if found else lacking[:-1] or lacking))
    options = " or ".join(f"columns.{name}" for name in lacking[0][:4])
    questions = [
        f"no column was recognised as {wanted}. Its headers are {_listed(sheet.headers)}; "
        f"set {options} to the right header, or rename that header"
    ]
    if sum(bool(re.match(r"[-+]?\d", header)) for header in sheet.headers) > len(sheet.headers) / 2:
        questions.append("its first row looks like data, so the row of headers may be missing")
    return questions


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - 12} more" if len(names) > 12 else ""
    return ", ".join(name[:40] for name in names[:12]) + more
