"""The cells of one column, what all their readers share, and the readers of text and of yes or no."""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from aerorisk.core.inputs.tables.columns import Match
from aerorisk.core.inputs.tables.sheets import Sheet
from aerorisk.core.inputs.tables.unpacking import File

_NO_TEXT = frozenset({"", "nan", "null", "n/a", "#n/a", "<na>", "\\n"})
MISSING = _NO_TEXT | {"na", "none", "nat", "m", "-", "--", "---", "–", "—", "?", ".", "missing", "unknown"}
_YES = ("1", "1.0", "true", "t", "yes", "y", "x", "ja", "oui", "wahr", "vrai")
_NO = ("0", "0.0", "false", "f", "no", "n", "nein", "non", "falsch", "faux")
_FLAGS = {**dict.fromkeys(_YES, 1.0), **dict.fromkeys(_NO, 0.0), **dict.fromkeys(MISSING, math.nan)}
# East Asian keyboards type a wide form of each ASCII character.
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}


class AmbiguousError(Exception):
    """The cells can be read in two ways. The message names the reading option that settles it."""


class Values(NamedTuple):
    values: Any
    is_unreadable: np.ndarray


@dataclass(frozen=True)
class Cells:
    """One column of a batch of rows. `found` has all the file's recognised columns."""

    match: Match
    batch: pd.DataFrame
    found: Mapping[str, Match]
    sheet: Sheet
    file: File

    @property
    def written(self) -> pd.Series:
        return self.batch[self.match.index]

    def text(self, companion: str = "") -> pd.Series:
        """The trimmed text of the cells, or of a companion column's. Empty if there is no such companion."""
        if companion and companion not in self.match.companions:
            return pd.Series("", self.batch.index)
        return as_text(self.batch[self.match.companions[companion]] if companion else self.written)

    def beside(self, *kinds: str) -> list["Cells"]:
        """The same rows in every recognised column of these kinds."""
        return [replace(self, match=each) for each in self.found.values() if each.column.kind in kinds]


def as_text(cells: pd.Series) -> pd.Series:
    texts = cells.astype("str").fillna("").str.strip()
    return texts if cells.dtype == "str" else replaced(texts, r"^(-?\d+)\.0$", r"\1")


def matches(texts: pd.Series, pattern: str) -> np.ndarray:
    """Which cells have this form. Arrow's own call is several times as fast as that of pandas."""
    return np.asarray(pc.match_substring_regex(pa.array(texts), f"^(?:{pattern})$").fill_null(False))


def replaced(texts: pd.Series, pattern: str, by: str) -> pd.Series:
    return pd.Series(pc.replace_substring_regex(pa.array(texts), pattern, by), texts.index, "str")


def cast(cells: pd.Series, kind: pa.DataType) -> pd.Series | None:
    """Text as numbers or timestamps, if Arrow can read every cell as one."""
    with suppress(pa.ArrowInvalid):
        # A cast that fails is slow, so a few cells are tried first.
        texts = pa.array(cells)
        texts[:100].cast(kind)
        return texts.cast(kind).to_pandas()
    return None


def by_distinct(cells: pd.Series, read: Callable[[str], Any], dtype: type = float) -> np.ndarray:
    """Apply a Python function to the text of the cells, once for each distinct one."""
    codes, distinct = pd.factorize(cells.astype("str") if cells.dtype == object else cells)
    return np.array([*map(read, as_text(pd.Series(distinct)).tolist()), read("")], dtype).take(codes, axis=0)


def read_text(cells: Cells) -> Values:
    """Categories, so that millions of rows stay small. Of a list in a cell, the first item is taken."""
    written = cells.written
    if written.dtype == object:
        written = written.explode().groupby(level=0).first()
    labels: dict[str, int] = {}

    def code(text: str) -> int:
        label = _label(text)
        return -1 if label.lower() in _NO_TEXT else labels.setdefault(label, len(labels))

    codes = by_distinct(written, code, np.int32)
    categories = pd.Categorical.from_codes(codes, pd.Index(list(labels), dtype="str"), validate=False)
    return Values(categories, np.zeros(len(codes), bool))


def read_flags(cells: Cells) -> Values:
    words = {**_FLAGS, **cells.match.column.words}
    values = by_distinct(cells.written, lambda text: words.get(text.lower(), -1.0))
    return Values(np.where(values < 0, np.nan, values), values < 0)


def _label(text: str) -> str:
    text = text[:1000]
    if not (text.isascii() and text.isprintable()):
        text = " ".join(re.sub(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\u200b]", "", text).split())
        text = unicodedata.normalize("NFC", text).translate(_FULL_WIDTH)
    # A code with a full stop after it, or a runway or squawk that a spreadsheet made a decimal number of.
    return re.sub(r"^(?:([A-Z0-9]{2,8})\.|(\d+)\.0)$", r"\1\2", text) if "." in text else text
