"""What a reader wants from a table, and which of a file's headers holds it."""

import functools
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from aerorisk.core.inputs.tables import quantities, zones
from aerorisk.core.inputs.tables.quantities import Quantity
from aerorisk.core.storage.datakinds import ReadOptions

Kind = Literal["number", "text", "time", "flag", "latitude", "longitude"]
# For each column, the cells of the first rows that are not empty, in lower case.
Samples = Sequence[tuple[str, ...]]

DATE_LAYOUT = re.compile(r"(yyyy|dd|mm)[-/.](mm|dd)[-/.](yyyy|yy|dd)", re.IGNORECASE)
HEMISPHERES = {"latitude": ("n|north", "s|south"), "longitude": ("e|east", "w|west")}
# Words in a header that do not change what the column means, unless another column is named with them.
_FILLERS = "in|true|decimal|wgs84|wgs|84"
_TIME_FILLERS = f"{_FILLERS}|unix|epoch|iso"
_ANGLE_FILLERS = f"{_FILLERS}|d|dec|dms|dm|ddm|gps|nad83"
_POSITION = (
    "(obst(acle)?|geographic(al)?)?(position|coord(inate)?s?|lat(itude)?(lon|long|lng|longitude))(wgs84)?"
)
_LONGEST_HEADER = 80


@dataclass(frozen=True, eq=False)
class Column:
    """A column to look for, under its name or the first of its aliases that the file has.

    unit: the unit that the caller gets. The file's own comes from the reading options, the header, the cells,
    `assumed` (by alias), a `Convention` or `default_unit`. Without any of these the analyst is asked.
    words: lower-case texts that stand for a value. bounds: values outside them cannot be right.
    single: keep as float32, for tables of millions of rows.
    pattern: more headers, as a regular expression for the header's `key` without its unit.
    unless: by alias, a regular expression for cells which show that the alias means something else.
    content: a regular expression for cells that identify this column under any header.
    unit_like: the column whose unit this one has if it states none.
    placeholders: numbers that stand for a missing value, besides rows of nines.
    unit_by_size: the units differ so much that the values show which they are in.
    lenient: the file is sound without this column, so its unreadable cells are only counted.
    follows: the time column that this one comes shortly after, which gives a time of day its date.
    """

    name: str
    kind: Kind = "number"
    aliases: tuple[str, ...] = ()
    quantity: Quantity | None = None
    unit: str | None = None
    required: bool = False
    assumed: Mapping[str, str] = field(default_factory=dict)
    default_unit: str | None = None
    words: Mapping[str, float] = field(default_factory=dict)
    bounds: tuple[float, float] | None = None
    single: bool = False
    pattern: str = ""
    unless: Mapping[str, str] = field(default_factory=dict)
    content: str = ""
    unit_like: str = ""
    placeholders: tuple[float, ...] = ()
    unit_by_size: bool = False
    lenient: bool = False
    follows: str = ""

    @property
    def units(self) -> Quantity | None:
        of_kind = {"latitude": quantities.ANGLE, "longitude": quantities.ANGLE, "time": quantities.TIME}
        return of_kind.get(self.kind, self.quantity)

    @property
    def unit_names(self) -> tuple[str, ...]:
        return tuple(self.units.units) if self.units else ()

    def fitting_units(self, number: float) -> list[str]:
        """The units in which a number would be within the bounds."""
        if not (self.units and self.unit and self.bounds):
            return []
        low, high = self.bounds
        return [
            unit for unit in self.unit_names if low <= self.units.convert(number, unit, self.unit) <= high
        ]


@dataclass(frozen=True)
class Convention:
    """A known export, recognised by having all of `headers`. It gives the units that they do not state."""

    name: str
    headers: tuple[str, ...]
    units: Mapping[str, str]

    def fits(self, headers: Sequence[str]) -> bool:
        return {key(header) for header in headers}.issuperset(map(key, self.headers))


@dataclass(frozen=True)
class Match:
    """A column as found in a file. companions: the indices of the columns that complete it, by their role.

    stated: the analyst or the header gave the unit. paired: latitude and longitude share the cell.
    """

    column: Column
    index: int
    header: str
    unit: str | None = None
    stated: bool = False
    paired: bool = False
    companions: Mapping[str, int] = field(default_factory=dict)


class _Name(NamedTuple):
    """A header understood as a name and a unit. is_exact: no filler word was ignored. A low rank is best."""

    name: str
    unit: str | None = None
    stated: bool = False
    is_exact: bool = True
    rank: int = 0


def tokens(header: str) -> list[str]:
    text = unicodedata.normalize("NFKC", header[:_LONGEST_HEADER]).replace("°", " deg ")
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold())


@functools.lru_cache(maxsize=4096)
def key(header: str) -> str:
    """A header without its case, spaces and punctuation."""
    return "".join(tokens(header))


def index_of(wanted: str, headers: Sequence[str]) -> int | None:
    if wanted in headers:
        return headers.index(wanted)
    return next((index for index, header in enumerate(headers) if key(header) == key(wanted)), None)


def count_recognised(cells: Sequence[str], columns: Sequence[Column], options: ReadOptions) -> int:
    """How many cells of a row are the header of a wanted column."""
    chosen = {key(header) for header in options.columns.values() if header}
    words = [cell for cell in cells if len(cell) <= _LONGEST_HEADER and re.search(r"[^\W\d_]", cell)]
    return sum(key(cell) in chosen or any(recognise(cell, column) for column in columns) for cell in words)


def samples_of(first_rows: Sequence[Sequence[Any]], width: int) -> Samples:
    columns = ([row[index] for row in first_rows if index < len(row)] for index in range(width))
    texts = ((str(cell).strip().lower()[:300] for cell in cells if cell is not None) for cells in columns)
    return [tuple(filter(None, cells)) for cells in texts]


def fit(cells: Sequence[str], pattern: str) -> bool:
    """Whether most of a column's sample cells have this form."""
    return sum(bool(re.fullmatch(pattern, cell)) for cell in cells) > len(cells) / 2


def hemispheres_in(header: str, column: Column) -> list[bool]:
    """Whether the header names the positive hemisphere, and whether it names the negative one."""
    sides = HEMISPHERES.get(column.kind, ())
    return [any(re.fullmatch(side, word) for word in tokens(header)) for side in sides]


def match(
    headers: Sequence[str], columns: Sequence[Column], options: ReadOptions, samples: Samples
) -> dict[str, Match]:
    """The columns that the analyst names, and then the likeliest header for each of the others."""
    found: dict[str, Match] = {}
    for column in columns:
        if (wanted := options.columns.get(column.name)) and (index := index_of(wanted, headers)) is not None:
            found[column.name] = matched(column, index, headers[index])
    free = [column for column in columns if column.name not in options.columns]
    for column, index in _candidates(headers, free, samples):
        if column.name not in found and all(other.index != index for other in found.values()):
            found[column.name] = matched(column, index, headers[index])
    lacking = [column for column in free if column.kind in HEMISPHERES and column.name not in found]
    shared = next((index for index, each in enumerate(headers) if re.fullmatch(_POSITION, key(each))), None)
    if shared is not None and len(lacking) == 2:
        found |= {column.name: Match(column, shared, headers[shared]) for column in lacking}
    angles = [each.index for each in found.values() if each.column.kind in HEMISPHERES]
    return {name: replace(each, paired=angles.count(each.index) == 2) for name, each in found.items()}


def matched(column: Column, index: int, header: str) -> Match:
    """A column under a header, with the unit that the header states or implies."""
    name = recognise(header, column) or next(_interpretations(header, column))
    return Match(column, index, header, name.unit, name.stated)


def with_units(
    found: Mapping[str, Match], columns: Sequence[Column], options: ReadOptions, usual: Mapping[str, str]
) -> dict[str, Match]:
    """The matches in the order of `columns`, each with its unit if known. usual: a convention's units."""
    settled: dict[str, Match] = {}
    for column in (column for column in columns if column.name in found):
        each = found[column.name]
        chosen = column.units.recognise(options.units.get(column.name, "")) if column.units else None
        borrowed = settled[column.unit_like].unit if column.unit_like in settled else None
        default = "deg" if column.units is quantities.ANGLE else borrowed
        unit = chosen or each.unit or usual.get(column.name) or column.default_unit or default
        settled[column.name] = replace(each, unit=unit, stated=each.stated or bool(chosen))
    return settled


@functools.lru_cache(maxsize=16384)
def recognise(header: str, column: Column) -> _Name | None:
    """The name of the column that the header is, if any."""
    known = _known_names(column)
    for reading in _interpretations(header, column):
        is_like = column.pattern and re.fullmatch(column.pattern, reading.name)
        if name := known.get(reading.name) or (is_like and _Name("", rank=len(known))):
            # Local time gives way to another time column, and "Lat N/S" or "lat_s" to another latitude.
            is_local = column.kind == "time" and zones.in_header(header).zone == zones.LOCAL
            rank = name.rank + 50 * (is_local + sum(hemispheres_in(header, column)))
            name = name._replace(rank=rank, is_exact=reading.is_exact)
            return name._replace(unit=reading.unit, stated=True) if reading.unit else name
    return None


def _candidates(
    headers: Sequence[str], columns: Sequence[Column], samples: Samples
) -> list[tuple[Column, int]]:
    """Each column with each header that may be it, the likeliest first."""
    ranked = []
    for index, header in enumerate(headers):
        names = {}
        for order, column in enumerate(columns):
            name = recognise(header, column)
            if name and not (name.name in column.unless and fit(samples[index], column.unless[name.name])):
                names[order] = name
            elif column.content and fit(samples[index], column.content):
                ranked.append((1000, order, index))
        # "True altitude" is an altitude, unless there is a column for true altitudes.
        exact = {order: name for order, name in names.items() if name.is_exact}
        ranked += [(name.rank, order, index) for order, name in (exact or names).items()]
    return [(columns[order], index) for _, order, index in sorted(ranked)]


def _interpretations(header: str, column: Column) -> Iterator[_Name]:
    """Each way to take a header apart into a name and a unit, those with a unit first."""
    words = tokens(header)
    fillers = _FILLERS
    if column.kind in HEMISPHERES:
        fillers = "|".join((_ANGLE_FILLERS, *HEMISPHERES[column.kind]))
    if column.kind == "time":
        fillers = _TIME_FILLERS
        words = tokens(DATE_LAYOUT.sub(" ", zones.in_header(header).rest)) or words[:1]
    splits: list[tuple[list[str], str | None]] = []
    for length in (3, 2, 1):
        for start in range(len(words) - length, 0, -1):
            if column.units and (unit := column.units.recognise("".join(words[start : start + length]))):
                rest = words[:start] + words[start + length :]
                splits.append((rest, unit))
                # A header and the row of units below it may both state the unit.
                if rest[1:] and column.units.recognise(rest[-1]) == unit:
                    splits.append((rest[:-1], unit))
    for rest, unit in (*splits, (words, None)):
        yield _Name("".join(rest), unit, bool(unit))
        kept = (word for word in rest if not re.fullmatch(fillers, word))
        yield _Name("".join(kept), unit, bool(unit), is_exact=False)
    if column.kind == "time":
        yield _Name(key(header))
    elif not column.units:
        yield _Name(key(re.split(r"[(\[]", header)[0]), is_exact=False)


@functools.lru_cache(maxsize=1024)
def _known_names(column: Column) -> dict[str, _Name]:
    """Each alias by its key, and also by its key without the unit."""
    known: dict[str, _Name] = {}
    assumed = {key(alias): unit for alias, unit in column.assumed.items()}
    for rank, alias in enumerate((column.name, *column.aliases, *column.assumed)):
        reading = next(_interpretations(alias, column))
        stem = reading.name if reading.unit else key(alias)
        known.setdefault(
            key(alias), _Name(alias, assumed.get(key(alias), reading.unit), reading.stated, rank=rank)
        )
        known.setdefault(stem, _Name(alias, assumed.get(stem), rank=rank))
    return known
