"""A table's cells as the file has them, and finding the table among titles, comments and totals."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from aerorisk.core.base import limits
from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.tables import quantities
from aerorisk.core.inputs.tables.columns import Column, count_recognised
from aerorisk.core.inputs.tables.unpacking import File

HEADER_WITHIN_ROWS = 100
PREVIEW_ROWS = 8
BATCH_ROWS = 1_000_000
COMMENT = r"\s*(#(?!\d|N/A|[A-Z/0]+[!?])|//|```)"
_RULE = r"[-=:_\s]*"
_TOTAL = r"(grand |sub)?(totals?|sum|summe|gesamt|average|mean):?"


@dataclass(frozen=True)
class Sheet:
    """batches: reads the columns with these indices, as frames that are indexed by row number in the file.

    point_decimal: the format leaves no doubt that 1.234 is a little over one.
    title: the text above the header.
    """

    format: str
    headers: tuple[str, ...]
    first_rows: Sequence[Sequence[Any]]
    batches: Callable[[list[int]], Iterable[pd.DataFrame]]
    point_decimal: bool = True
    title: str = ""


@dataclass(frozen=True)
class Heading:
    """The top of a table. `cells` is the header as written, and `recognised` counts its known names."""

    recognised: int
    cells: list[str]
    headers: tuple[str, ...]
    rows_above_data: int
    title: str
    first_rows: list[Sequence[Any]]

    @property
    def first_column(self) -> int:
        return next(index for index, cell in enumerate(self.cells) if cell)


def from_columns(format: str, columns: Mapping[str, Sequence[Any]], file: File) -> Sheet:
    """A sheet of values that another parser has taken out of the file."""
    if len({len(column) for column in columns.values()}) > 1:
        raise InputError(f"{file.name} has columns of different lengths")
    frame = pd.DataFrame({name: pd.Series(list(cells)) for name, cells in columns.items()})
    return from_frame(format, frame, file)


def from_frame(format: str, frame: pd.DataFrame, file: File) -> Sheet:
    headers = distinct([str(name) for name in frame.columns], file)
    frame = frame.set_axis(range(1, len(frame) + 1)).set_axis(range(len(headers)), axis=1)
    head = frame.head(PREVIEW_ROWS).astype(object)
    first_rows = head.where(head.notna(), None).to_numpy().tolist()
    return Sheet(format, headers, first_rows, lambda wanted: [frame[wanted]])


def distinct(headers: Sequence[str], file: File) -> tuple[str, ...]:
    """The headers, with empty and repeated ones numbered so that the analyst can name any column."""
    check_columns(len(headers), file)
    names = [" ".join(each.split())[:200] or f"(column {number})" for number, each in enumerate(headers, 1)]
    repeats = [names[:index].count(name) for index, name in enumerate(names)]
    return tuple(
        f"{name} #{count + 1}" if count else name for name, count in zip(names, repeats, strict=True)
    )


def check_columns(count: int, file: File) -> None:
    if count > limits.TABLE_COLUMNS:
        raise InputError(f"{file.name} has more than {limits.TABLE_COLUMNS:,} columns")


def check_rows(count: int, name: str) -> None:
    if count > limits.TABLE_ROWS:
        raise InputError(f"{name} has more than {limits.TABLE_ROWS:,} rows: split it")


def find_heading(rows: Sequence[Sequence[Any]], columns: Sequence[Column], file: File) -> Heading | None:
    """The header is the first row with the most recognised names or, without two of those, the widest."""
    texts = [["" if cell is None else str(cell).strip() for cell in row] for row in rows]
    ranks: dict[int, tuple[int, bool, int]] = {}
    for number, cells in enumerate(texts):
        if any(cells):
            recognised = count_recognised(cells[: limits.TABLE_COLUMNS + 1], columns, file.options)
            width = 0 if recognised > 1 or _has_number(cells) else sum(map(bool, cells))
            ranks[number] = (recognised, not re.match(COMMENT, cells[0]), width)
            best = max(ranks, key=ranks.__getitem__)
            if ranks[best][0] > 1 and number > best + 3 and _has_number(cells):
                break
    if not ranks:
        return None
    cells = headers = texts[best]
    start = best + 1
    if start < len(texts) and _is_units_row(texts[start]):
        units = [cell.strip("()[]-– ") for cell in texts[start]] + [""] * len(cells)
        headers = [f"{cell} ({unit})" if unit else cell for cell, unit in zip(cells, units, strict=False)]
        start += 1
    first_rows = [
        row
        for row, text in zip(rows[start:], texts[start:], strict=True)
        if not re.fullmatch(_RULE, "".join(text)) and not re.match(COMMENT, text[0]) and text != cells
    ]
    title = "\n".join(" ".join(row) for row in texts[:best])
    return Heading(ranks[best][0], cells, distinct(headers, file), start, title, first_rows[:PREVIEW_ROWS])


def data_rows(batch: pd.DataFrame, heading: Heading, file: File) -> pd.DataFrame:
    """The batch without comments, ruled or empty lines, repeats of the header, and a total at its end."""
    first = heading.first_column
    starts = rf"(?i)^\s*(#|//|```|{_RULE}$|{_TOTAL}\s*$|{re.escape(heading.cells[first][:20])})"
    is_suspect = pc.match_substring_regex(pa.array(batch[first].astype("str")), starts).fill_null(True)
    if not pc.any(is_suspect).as_py():
        return batch
    suspects = batch[np.asarray(is_suspect)]
    texts = suspects.astype("str").fillna("").apply(lambda cells: cells.str.strip())
    is_comment = texts[first].str.match(COMMENT)
    is_empty = texts.apply(lambda cells: cells.str.fullmatch(_RULE)).all(axis=1)
    is_header = texts.apply(lambda cells: cells.str.lower() == heading.cells[cells.name].lower()).all(axis=1)
    file.count(int(is_comment.sum()), "comment line", "skipped")
    file.count(int(is_header.sum()), "repeat", "of the header skipped")
    file.count(int(is_empty.sum()), "row", "skipped: empty in every column that is read")
    batch = batch.drop(texts.index[is_comment | is_empty | is_header])
    if len(batch) and re.fullmatch(_TOTAL, str(batch[first].iloc[-1]).strip().lower()):
        file.note(f"Row {batch.index[-1]:,}, a total, was skipped.")
        return batch.iloc[:-1]
    return batch


def _has_number(cells: Sequence[str]) -> bool:
    return any(re.fullmatch(r"[-+]?[\d.,]+", cell) for cell in cells)


def _is_units_row(cells: Sequence[str]) -> bool:
    # A lone "M" is how weather files write a missing value.
    has_unit = any(quantity.recognise(cell) for quantity in quantities.ALL for cell in cells if cell != "M")
    return has_unit and not any(re.match(r"[-+]?\d", cell) for cell in cells)
