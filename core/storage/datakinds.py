"""The kinds of file that a study can name, and what a reader of one is given and gives back."""

import functools
import importlib
import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import Field

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.value import Origin, Value


class ReadOptions(Value):
    """The analyst's corrections to how a file is read. They are part of the data set's identity.

    `columns` maps our column name to the file's header, and `units` maps it to a unit such as "m".
    `airport` is the code or position to which an archive of the world's tracks is cut.
    """

    columns: dict[str, str] = Field(default_factory=dict)
    units: dict[str, str] = Field(default_factory=dict)
    day_first: bool | None = None
    timezone: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    airport: str | None = Field(None, max_length=80)


@dataclass(frozen=True)
class Source:
    """A file to read. A stored file's path has no suffix; `name` is the one that the analyst knows."""

    path: Path
    name: str
    options: ReadOptions = field(default_factory=ReadOptions)


class ColumnChoice(Value):
    """How one of our columns was recognised, and the units that the analyst may choose instead."""

    name: str
    header: str | None = None
    unit: str | None = None
    unit_choices: tuple[str, ...] = ()
    required: bool = False


class Preview(Value):
    """What a file holds: a sentence, its first rows as read, and what was kept or dropped and why.

    Every result that uses the file has `quality` among its reading notes, and `warnings` in its verdict box.
    """

    summary: str = ""
    headers: tuple[str, ...] = ()
    columns: tuple[ColumnChoice, ...] = ()
    rows: tuple[dict[str, str | float | int | bool | None], ...] = ()
    quality: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


class NeedsOptionsError(InputError):
    """The file is ambiguous or a column is not recognised. `preview` lets the page ask for `ReadOptions`."""

    def __init__(self, message: str, preview: Preview, field: str | None = None) -> None:
        super().__init__(message, field)
        self.args = (message, preview, field)
        self.preview = preview


@dataclass(frozen=True)
class Builtin:
    """Data that ships with aerorisk. `load` gives what the kind's `read` gives."""

    label: str
    origin: Origin
    credit: str
    load: Callable[[], Any]


@dataclass(frozen=True)
class Download:
    """A public file that is fetched on request only, and checked by hash.

    A file that its publisher keeps changing has no hash. It is fetched afresh, and stored with the date.
    """

    filename: str
    label: str
    url: str
    sha256: str
    terms: str


@dataclass(frozen=True)
class DataKind:
    """read: the parsed content, or an InputError that names the file and the cause. Never mutate it.

    preview: describes parsed content. sample: the name and bytes of a small valid file.
    several: several files may be given at once; `read` then gets one zip of them.
    options_in_study: the reading options that a study's values imply for a file that it names by path.
    """

    name: str
    label: str
    accepts: str
    read: Callable[[Source], Any]
    preview: Callable[[Any], Preview]
    sample: Callable[[], tuple[str, bytes]]
    builtins: Mapping[str, Builtin] = field(default_factory=dict)
    downloads: tuple[Download, ...] = ()
    several: bool = False
    options_in_study: Callable[[Path, Mapping[str, Any]], Mapping[str, Any]] | None = None


_SHARED = {
    "runways": "aerorisk.core.inputs.runways",
    "weather": "aerorisk.core.inputs.weather",
    "tracks": "aerorisk.core.tracks.files",
    "obstacles": "aerorisk.core.inputs.obstacles",
    "terrain": "aerorisk.core.inputs.terrain",
}


def names() -> tuple[str, ...]:
    return tuple(_locations())


def get(name: object) -> DataKind:
    if not isinstance(name, str) or name not in _locations():
        raise InputError(f"{name!r} is not a kind of data; choose one of {', '.join(names())}")
    kind: DataKind = importlib.import_module(_locations()[name]).KIND
    return kind


@functools.cache
def _locations() -> dict[str, str]:
    """The module that defines each kind. A method lists its own as `DATA_KINDS` in its `__init__.py`."""
    found = dict(_SHARED)
    methods = importlib.import_module("aerorisk.core.methods")
    for method in pkgutil.iter_modules(methods.__path__, f"{methods.__name__}."):
        own = getattr(importlib.import_module(method.name), "DATA_KINDS", {})
        found |= {name: f"{method.name}.{module}" for name, module in own.items()}
    return found
