"""JSON documents, and tables saved as JSON."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import pandas as pd
import pydantic_core

from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.tables import decoding, sheets
from aerorisk.core.inputs.tables.sheets import Sheet
from aerorisk.core.inputs.tables.unpacking import File, check_whole, refusing

# A comment line or a code fence, which pasting leaves around a document.
_PASTED = r"(?:(?:```|//|#).*\s*)"
_BETWEEN_RECORDS = re.compile(rf"[\s,\[\]]*+{_PASTED}*+[\s\[]*+")
# Each list or object costs Python about 100 bytes, however short it is in the file.
_MOST_CONTAINERS = 5_000_000


def is_json(file: File) -> bool:
    return bool(re.match(_PASTED + r'*+(\{\s*["}]|\[\s*([\[\]{"]|[-\d.]+\s*[,\]]))', decoding.opening(file)))


def is_records(file: File) -> bool:
    """Whether the file is a list of objects, or has one object a line."""
    return bool(re.match(_PASTED + r"*+(\[\s*\{|\{.*\} *\n\s*\{)", decoding.opening(file, 100_000)))


def document(file: File) -> Any:
    text = re.sub(rf"\n{_PASTED}", "\n", "\n" + decoding.whole_text(file))[1:].replace("\xa0", " ")
    if text.count("[") + text.count("{") > _MOST_CONTAINERS:
        raise InputError(f"{file.name} has more than {_MOST_CONTAINERS:,} lists and objects")
    with refusing(f"{file.name} is not valid JSON"):
        return pydantic_core.from_json(text)


def open_sheet(file: File) -> Sheet:
    if not is_records(file):
        return sheet_of(document(file), file)
    with refusing(f"{file.name} is not a valid JSON list of records"):
        frame = pd.concat(_table(records, file) for records in _records(file) if records)
    return sheets.from_frame("JSON", frame, file)


def sheet_of(content: Any, file: File) -> Sheet:
    """The table in a document: records, rows under a header, or any layout that pandas writes."""
    with refusing(f"{file.name} is JSON but holds no table: give a list of records, one for each row"):
        return sheets.from_frame("JSON", _table(content, file), file)


def _records(file: File) -> Iterator[list[Any]]:
    """The records of each block of text in turn, so that a large file is never in memory whole."""
    decoder = json.JSONDecoder()
    text = ""
    for block in decoding.blocks(file):
        text += block.replace("\xa0", " ")
        check_whole(file, 10 * len(text))
        records = []
        position = 0
        with suppress(json.JSONDecodeError):
            while between := _BETWEEN_RECORDS.match(text, position):
                record, position = decoder.raw_decode(text, between.end())
                records += [] if record is None else [record]
        yield records
        text = text[position:]
    is_list = re.match(rf"{_PASTED}*+\[", decoding.opening(file))
    if not _BETWEEN_RECORDS.fullmatch(text) or (is_list and "]" not in text):
        raise ValueError(f"it is cut short or damaged at {text.strip()[:60] or 'its end'}")


def _table(content: Any, file: File) -> pd.DataFrame:
    match content:
        case {"columns": list(names), "data": list(rows)} | [list(names), *rows]:
            return pd.DataFrame(rows, columns=names)
        case [dict(first), *_]:
            sheets.check_columns(len(set().union(*content)), file)
            return pd.json_normalize(content) if dict in map(type, first.values()) else pd.DataFrame(content)
    if not content or not isinstance(content, dict):
        raise ValueError(f"it has {str(content)[:40]}")
    values = list(content.values())
    tables = [each for each in values if isinstance(each, list) and each and isinstance(each[0], dict)]
    if len(tables) == 1 or all(name.isdigit() for name in content):
        return _table(tables[0] if tables else values, file)
    if len(values) == 1:
        return _table(values[0], file)
    sheets.check_columns(len(content), file)
    is_one_record = not all(isinstance(each, list | dict) for each in values)
    return _table([content], file) if is_one_record else pd.DataFrame(content)
