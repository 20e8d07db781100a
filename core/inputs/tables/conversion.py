"""From a sheet's cells to values, counting the cells that cannot be read."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.tables import clocks, sheets
from aerorisk.core.inputs.tables.cells import AmbiguousError, Cells, Values, as_text, read_flags, read_text
from aerorisk.core.inputs.tables.columns import Match
from aerorisk.core.inputs.tables.numerals import parse_number, read_angles, read_numbers
from aerorisk.core.inputs.tables.sheets import Sheet
from aerorisk.core.inputs.tables.times import TimeReader
from aerorisk.core.inputs.tables.unpacking import File, counted

_EXPECTED = {"number": "a number", "flag": "yes or no", "time": "a date and time"}
# Part of the way through a file, this share of unreadable cells already shows a column to be something else.
_HOPELESS_SHARE = 0.5
_READ_AHEAD_BYTES = 16_000_000


class _Unreadable(NamedTuple):
    """How many cells of a column cannot be read, and the first of them."""

    total: int
    row: int
    cell: str


def indices(matches: Iterable[Match]) -> list[int]:
    return sorted({index for each in matches for index in (each.index, *each.companions.values())})


class Conversion:
    """Times are read once the whole file is in. Other columns are read batch by batch, to save memory."""

    def __init__(self, file: File, sheet: Sheet, found: Mapping[str, Match]) -> None:
        self.file = file
        self.sheet = sheet
        self.found = found
        self.time_readers: list[TimeReader] = []
        self.parts: dict[str, list[Any]] = defaultdict(list)
        self.unreadable: dict[str, _Unreadable] = {}

    def run(self, tolerate: float) -> pd.DataFrame:
        """tolerate: the share of a column's cells that may be unreadable."""
        times = [match for match in self.found.values() if match.column.kind == "time"]
        others = [match for match in self.found.values() if match.column.kind != "time"]
        time_cells = []
        count = 0
        batches = iter(self.sheet.batches(indices(self.found.values())))
        for batch in _one_ahead(batches) if self.file.size > _READ_AHEAD_BYTES else batches:
            count += len(batch)
            sheets.check_rows(count, self.file.name)
            if len(batch):
                time_cells.append(batch[indices(times)])
                self._read(others, batch)
                self._check_unreadable(count * _HOPELESS_SHARE if tolerate else 0)
        if not count:
            raise InputError(f"{self.file.name} has no rows of data")
        batch = pd.concat(time_cells)
        self._read(times, batch)
        self._check_unreadable(count * tolerate)
        for name, cells in self.unreadable.items():
            first = _fault(self.found[name], cells)
            self.file.note(f"{counted(cells.total, 'unreadable cell')} left empty, the first at {first}.")
        frame = pd.DataFrame({name: self._joined(name) for name in self.found}, batch.index, copy=False)
        for reader in self.time_readers:
            self._follow(reader, frame)
        return self._without_empty_rows(frame)

    def _read(self, matches: list[Match], batch: pd.DataFrame) -> None:
        """Every column is tried before the first question is asked, so that all are asked at once."""
        readers: dict[str, Callable[[Cells], Values]]
        readers = {"number": read_numbers, "text": read_text, "flag": read_flags, "time": self._read_times}
        questions: list[str] = []
        for match in matches:
            cells = Cells(match, batch, self.found, self.sheet, self.file)
            try:
                values, is_unreadable = readers.get(match.column.kind, read_angles)(cells)
            except AmbiguousError as error:
                questions += [] if match.column.lenient else error.args
                self.file.note(f"Column {match.header!r} was not used: {error.args[0]}.")
                values, is_unreadable = np.full(len(batch), np.nan), np.zeros(len(batch), bool)
            self.parts[match.column.name].append(values.astype(np.float32) if match.column.single else values)
            if is_unreadable.any():
                row = batch.loc[is_unreadable, indices([match])].iloc[0]
                first = _Unreadable(0, row.name, " ".join(as_text(row)).strip()[:40])
                known = self.unreadable.get(match.column.name, first)
                self.unreadable[match.column.name] = known._replace(total=known.total + is_unreadable.sum())
        if questions:
            raise AmbiguousError(*questions)

    def _read_times(self, cells: Cells) -> Values:
        self.time_readers.append(TimeReader(cells))
        return self.time_readers[-1].read()

    def _check_unreadable(self, allowed: float) -> None:
        for name, cells in self.unreadable.items():
            match = self.found[name]
            if cells.total > allowed and not match.column.lenient:
                more = f" (nor are {cells.total - 1:,} more in that column)" if cells.total > 1 else ""
                raise AmbiguousError(_fault(match, cells) + more + _cause(match, cells.cell))

    def _joined(self, name: str) -> Any:
        parts = self.parts.pop(name)
        if len(parts) == 1:
            return parts[0]
        return union_categoricals(parts) if self.found[name].column.kind == "text" else np.concatenate(parts)

    def _follow(self, reader: TimeReader, frame: pd.DataFrame) -> None:
        name, leader = reader.cells.match.column.name, reader.cells.match.column.follows
        if reader.is_time_of_day and leader in frame and (frame[name] + frame[leader]).notna().any():
            placed = clocks.following(frame[name].to_numpy(), frame[leader].to_numpy())
            if ((frame[name] - placed).abs() > 1).any():
                header = self.found[leader].header
                self.file.note(f"Each time in {reader.header!r} was put on the day nearest to {header!r}.")
            frame[name] = placed

    def _without_empty_rows(self, frame: pd.DataFrame) -> pd.DataFrame:
        is_empty = frame.isna()
        for name, match in self.found.items():
            if match.column.units and not match.column.lenient and is_empty[name].all():
                self.file.note(f"Column {match.header!r} has no values.")
        is_blank = np.logical_and.reduce([is_empty[name].to_numpy() for name in frame])
        if is_blank.all():
            raise InputError(f"{self.file.name} has no rows of data")
        self.file.count(int(is_blank.sum()), "row", "skipped: empty in every column that is read")
        return frame[~is_blank] if is_blank.any() else frame


def _one_ahead(batches: Iterator[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    """The same batches. Another thread reads the next while the caller converts this one."""
    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, batches, None)
        while (batch := coming.result()) is not None:
            coming = reader.submit(next, batches, None)
            yield batch


def _fault(match: Match, first: _Unreadable) -> str:
    column = match.column
    expected = _EXPECTED.get(column.kind, f"a {column.kind} in degrees")
    if column.bounds:
        expected += f" from {column.bounds[0]:,g} to {column.bounds[1]:,g} {column.unit or ''}".rstrip()
        expected += f" when read in {match.unit}" if match.unit not in (None, column.unit) else ""
    return f"row {first.row:,}, column {match.header!r}: {first.cell!r} is not {expected}"


def _cause(match: Match, cell: str) -> str:
    """The likely reason why a cell cannot be read."""
    number = parse_number(cell, ".")
    if "hemisphere" in match.companions and not re.search("[NSEWnsew]", cell):
        return ": its hemisphere letter is missing"
    if number is None:
        return ""
    if match.column.kind == "latitude" and abs(number) <= 180:
        return ": the latitude and the longitude may be the wrong way round"
    if match.column.kind in ("latitude", "longitude"):
        return ": grid coordinates must be converted to WGS 84, and DDMMSS needs its hemisphere letter"
    units = " or ".join(match.column.fitting_units(number)[:2])
    return f": if the column is in {units}, set units.{match.column.name} to that" if units else ""
