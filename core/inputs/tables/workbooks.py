"""Excel workbooks, read by openpyxl, and Parquet files, read by Arrow."""

import itertools
import warnings
import zipfile
from collections.abc import Iterator, Sequence

import pandas as pd
import pyarrow.parquet

from aerorisk.core.base import limits
from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.tables import sheets
from aerorisk.core.inputs.tables.columns import Column, index_of
from aerorisk.core.inputs.tables.sheets import Sheet
from aerorisk.core.inputs.tables.unpacking import File, check_whole, refusing
from aerorisk.core.storage.datakinds import NeedsOptionsError, Preview

_EXCEL_ROWS = 1_048_576


def open_excel(file: File, columns: Sequence[Column]) -> Sheet:
    """Faster libraries read a cell such as #DIV/0! as empty, and so would hide it."""
    import openpyxl

    damaged = f"{file.name} cannot be read as an Excel workbook: save it as .xlsx or CSV"
    with refusing(damaged), warnings.catch_warnings(action="ignore", category=UserWarning):
        check_whole(file, sum(member.file_size for member in zipfile.ZipFile(file.stream).infolist()))
        book = openpyxl.load_workbook(file.stream, read_only=True, data_only=True, keep_links=False)
        pages = [page for page in book.worksheets if page.sheet_state == "visible"]
        if named := file.options.sheet:
            if (index := index_of(named, book.sheetnames)) is None:
                raise _ask_sheet(f"{file.name} has no sheet {named!r}", book.sheetnames)
            pages = [book[book.sheetnames[index]]]
        headings = {}
        for page in pages:
            page.reset_dimensions()
            head = list(page.iter_rows(max_row=sheets.HEADER_WITHIN_ROWS, values_only=True))
            if found := sheets.find_heading(head, columns, file):
                headings[page.title] = found
    if not headings:
        raise InputError(f"{file.name} is empty")
    title, heading = max(headings.items(), key=lambda each: each[1].recognised)
    rivals = [
        name for name, each in headings.items() if each.recognised >= max(min(heading.recognised, 2), 1)
    ]
    if len(rivals) > 1:
        raise _ask_sheet(f"{file.name} has such a table on several sheets", rivals)
    if len(book.worksheets) > 1:
        file.note(f"Sheet {title!r} was read.")

    def batches(wanted: list[int]) -> list[pd.DataFrame]:
        indices = sorted({heading.first_column, *wanted})
        first = heading.rows_above_data + 1
        with refusing(damaged), warnings.catch_warnings(action="ignore", category=UserWarning):
            rows = book[title].iter_rows(min_row=first, max_col=len(heading.cells), values_only=True)
            cells = [[row[index] for index in indices] for row in itertools.islice(rows, _EXCEL_ROWS)]
        batch = pd.DataFrame(cells, range(first, first + len(cells)), indices, dtype=object)
        return [sheets.data_rows(batch, heading, file)]

    return Sheet("Excel", heading.headers, heading.first_rows, batches, False, heading.title)


def open_parquet(file: File) -> Sheet:
    damaged = f"{file.name} is damaged: it cannot be read as a Parquet file"
    with refusing(damaged):
        schema = pyarrow.parquet.read_schema(file.stream)
        names = schema.names
        texts = [each.name for each in schema if each.type in ("string", "large_string")]
        parquet = pyarrow.parquet.ParquetFile(file.stream, pre_buffer=False, read_dictionary=texts)
        headers = sheets.distinct(names, file)
        sheets.check_rows(parquet.metadata.num_rows, file.name)
        groups = map(parquet.metadata.row_group, range(parquet.num_row_groups))
        if sum(group.total_byte_size for group in groups) > limits.UNPACKED_BYTES:
            raise InputError(f"{file.name} unpacks to more than {limits.UNPACKED_BYTES // limits.MB:,} MB")
        head = next(parquet.iter_batches(sheets.PREVIEW_ROWS, use_threads=False), None)
        first_rows = list(zip(*(cells.to_pylist() for cells in head.columns), strict=True)) if head else []

    def batches(wanted: list[int]) -> Iterator[pd.DataFrame]:
        first = 1
        chosen = [names[index] for index in wanted]
        with refusing(damaged):
            for batch in parquet.iter_batches(sheets.BATCH_ROWS, columns=chosen, use_threads=False):
                batch.validate(full=True)
                frame = batch.to_pandas(ignore_metadata=True, split_blocks=True, use_threads=False)[chosen]
                yield frame.set_axis(wanted, axis=1).set_axis(range(first, first + len(frame)))
                first += len(frame)

    return Sheet("Parquet", headers, first_rows, batches)


def _ask_sheet(why: str, titles: Sequence[str]) -> NeedsOptionsError:
    message = f"{why}: set sheet to one of {', '.join(map(repr, titles[:20]))}"
    return NeedsOptionsError(message, Preview(summary=message))
