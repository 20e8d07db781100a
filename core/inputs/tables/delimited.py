"""CSV and other delimited text, split by Arrow."""

import csv
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from aerorisk.core.base import limits
from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.tables import decoding, sheets
from aerorisk.core.inputs.tables.columns import Column
from aerorisk.core.inputs.tables.sheets import Heading, Sheet
from aerorisk.core.inputs.tables.unpacking import File, refusing

_SEPARATORS = {",": "CSV", ";": "CSV with semicolons", "\t": "tab-separated text", "|": "text", " ": "text"}
_LONGEST_LINE = 100_000


def open_sheet(file: File, columns: Sequence[Column]) -> Sheet:
    if file.size > limits.TABLE_ROWS:
        lines = sum(block.count(b"\n") for block in decoding.raw_blocks(file))
        sheets.check_rows(lines - sheets.HEADER_WITHIN_ROWS, file.name)
    head = next(decoding.blocks(file)).split("\n", sheets.HEADER_WITHIN_ROWS)[: sheets.HEADER_WITHIN_ROWS]
    with refusing(f"{file.name} is not a table"):
        separator, heading = _separator_and_heading("\n".join(head), columns, file)

    def batches(wanted: list[int]) -> Iterator[pd.DataFrame]:
        first_row = heading.rows_above_data + 1
        for number, block in enumerate(_whole_lines(file)):
            text = _unpadded(block, separator)
            if number == 0:
                text = _below(text, heading.rows_above_data, separator)
            if text:
                with refusing(f"{file.name} cannot be split into cells below row {first_row - 1:,}"):
                    batch = _split(text, first_row, separator, heading, wanted, file)
                first_row = batch.index[-1] + 1
                yield sheets.data_rows(batch, heading, file)

    format = _SEPARATORS[separator]
    return Sheet(format, heading.headers, heading.first_rows, batches, separator == ",", heading.title)


def _whole_lines(file: File) -> Iterator[str]:
    text = ""
    for block in decoding.blocks(file):
        if len(text) - text.rfind("\n") > _LONGEST_LINE:
            raise InputError(
                f"{file.name} is not a table: it has a line of over {_LONGEST_LINE:,} characters"
            )
        end = text.rfind("\n") + 1
        if '"' in text and text.count('"', 0, end) % 2:
            # The last quoted cell has a line break in it, so its row waits for the next block.
            end = text.rfind("\n", 0, text.rfind('"', 0, end)) + 1 or end
        if end:
            yield text[:end]
        text = text[end:] + block
    yield text.rstrip("\n") + "\n"


def _separator_and_heading(head: str, columns: Sequence[Column], file: File) -> tuple[str, Heading]:
    """The separator is the one under which most headers are recognised and the rows are as wide."""
    ranked = []
    for separator in (each for each in _SEPARATORS if each in head or each == ","):
        rows = list(csv.reader(io.StringIO(_unpadded(head, separator)), delimiter=separator))
        if heading := sheets.find_heading(rows, columns, file):
            widths = [len(row) for row in heading.first_rows]
            fits = widths.count(len(heading.cells)) >= len(widths) / 2
            # Spaces split any sentence, so they need more evidence.
            if separator != " " or (fits and heading.recognised > 1):
                ranked.append(((heading.recognised, fits, len(heading.cells)), (separator, heading)))
            if heading.recognised > 1 and fits:
                break
    if not ranked:
        raise InputError(f"{file.name} is empty")
    return max(ranked, key=lambda each: each[0])[1]


def _unpadded(text: str, separator: str) -> str:
    """Without the spaces that line up columns, where they would be taken for cells or hide a quote."""
    if separator == " ":
        return re.sub(r"(?m)^ | $", "", re.sub(" +", " ", text))
    return re.sub(rf'(?m)(^|[{separator}]) +"', r'\1"', text) if ' "' in text[:_LONGEST_LINE] else text


def _below(text: str, rows: int, separator: str) -> str:
    head = io.StringIO(text[: 10 * _LONGEST_LINE])
    list(itertools.islice(csv.reader(head, delimiter=separator), rows))
    return text[head.tell() :]


def _split(
    text: str, first_row: int, separator: str, heading: Heading, wanted: list[int], file: File
) -> pd.DataFrame:
    """Every row's wanted cells, as text. Arrow hands back the rows that are not as wide as the header."""
    width = len(heading.cells)
    indices = sorted({heading.first_column, *wanted})
    uneven: dict[int, list[str]] = {}

    def set_aside(row: Any) -> str:
        reader = csv.reader([row.text], delimiter=separator, skipinitialspace=True)
        uneven[first_row + row.number - 1] = next(reader)
        return "skip"

    names = [str(index) for index in range(width)]
    content = text.encode()
    table = pyarrow.csv.read_csv(
        pa.BufferReader(content),
        pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(content) + 1),
        pyarrow.csv.ParseOptions(
            delimiter=separator, ignore_empty_lines=False, invalid_row_handler=set_aside
        ),
        pyarrow.csv.ConvertOptions(
            column_types=dict.fromkeys(names, pa.large_string()),
            include_columns=[names[index] for index in indices],
            null_values=[""],
            strings_can_be_null=True,
        ),
    )
    rows = pd.RangeIndex(first_row, first_row + len(table) + len(uneven))
    last_line = text[text.rfind("\n", 0, -1) :]
    has_open_quote = '"' in text and (len(rows) < content.count(b"\n") or last_line.count('"') % 2)
    if has_open_quote and (mended := _without_stray_quotes(text, first_row, separator, width, file)) != text:
        return _split(mended, first_row, separator, heading, wanted, file)
    batch = table.to_pandas(use_threads=False).set_axis(indices, axis=1)
    if not uneven:
        return batch.set_axis(rows)
    padded = _padded(uneven, width, indices, file)
    return pd.concat([batch.set_axis(rows.difference(padded.index)), padded]).sort_index()


def _padded(uneven: dict[int, list[str]], width: int, indices: list[int], file: File) -> pd.DataFrame:
    """Short rows get empty cells. A long row is refused, unless its last cells are empty."""
    for number, cells in uneven.items():
        if "".join(cells).strip() and not re.match(sheets.COMMENT, cells[0]):
            if "".join(cells[width:]).strip():
                raise InputError(
                    f"{file.name}, row {number:,} has {len(cells)} cells but the header has {width}: "
                    "look for a separator inside a value, such as a decimal comma, or a stray quotation mark"
                )
            file.count(len(cells) <= indices[-1], "row", "with too few cells: the last were taken as empty")
    rows = [[cells[index] if index < len(cells) else None for index in indices] for cells in uneven.values()]
    return pd.DataFrame(rows, list(uneven), indices, dtype="str")


def _without_stray_quotes(text: str, first_row: int, separator: str, width: int, file: File) -> str:
    """A quotation mark on a whole row is stray if nothing closes it, or if it would swallow other rows."""
    lines = text.split("\n")
    quoted = r'(?:[^"]|"")*+'
    cell = rf'(?:"{quoted}"|[^"{separator}][^{separator}]*|)[{separator}]'
    left_open = re.compile(rf'^((?:{cell})*+)"(?={quoted}$)')
    is_row = [line.count(separator) >= width - 1 or line.startswith("#") for line in lines]
    closed_at = -1
    for index, line in enumerate(lines):
        if index > closed_at and left_open.match(line):
            end = next((later for later in range(index + 1, len(lines)) if lines[later].count('"') % 2), 0)
            if not end and not is_row[index]:
                raise InputError(f"{file.name}, row {first_row + index:,}: a quotation mark is never closed")
            if not end or (is_row[index] and any(is_row[index + 1 : end + 1])):
                lines[index] = left_open.sub(r"\1", line)
                file.count(1, "stray quotation mark", "left out")
            else:
                closed_at = end
    return "\n".join(lines)
