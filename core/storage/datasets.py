"""The store of data sets. A study names one by built-in name or by content hash, never by path."""

import hashlib
import io
import json
import re
import shutil
import threading
import zipfile
from collections import OrderedDict
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import IO, Any

from pydantic import ValidationError

from aerorisk.core.base import limits
from aerorisk.core.base.errors import InputError, StorageError
from aerorisk.core.base.value import Origin, Value
from aerorisk.core.base.version import VERSION
from aerorisk.core.storage import cache, datakinds, disk
from aerorisk.core.storage.datakinds import Preview, ReadOptions, Source

FORMAT = 2
_HASH = re.compile(r"sha256:[0-9a-f]{64}")
_KEPT_IN_MEMORY = 4
_parsed: OrderedDict[tuple[str, str], Any] = OrderedDict()
_parsed_lock = threading.Lock()


class DataSet(Value):
    """`id` is the file's hash, or with reading options the hash of both.

    `read_by` is the version whose reader made the preview.
    """

    format: int = FORMAT
    id: str
    kind: str
    name: str
    sha256: str = ""
    size_bytes: int = 0
    origin: Origin = "observed"
    credit: str = ""
    added: str = ""
    options: ReadOptions = ReadOptions()
    preview: Preview = Preview()
    read_by: str = "1.0.0"


def is_hash(reference: str) -> bool:
    return bool(_HASH.fullmatch(reference))


def add(
    kind: str,
    content: Path | bytes,
    name: str,
    options: ReadOptions | None = None,
    origin: Origin = "observed",
    credit: str = "",
) -> DataSet:
    """Read a file, and store it if it is sound. Adding the same content again changes nothing.

    A file whose name begins with "notional", as those of the made-up samples do, is labelled so.
    """
    if name.lower().startswith("notional"):
        origin = "notional"
    reader, options = datakinds.get(kind), options or ReadOptions()
    with _open(content, name) as stream:
        size = stream.seek(0, io.SEEK_END)
        if not 0 < size <= limits.FILE_BYTES:
            raise InputError(
                f"{name} is {f'over {limits.FILE_BYTES // limits.MB:,} MB' if size else 'empty'}"
            )
        stream.seek(0)
        digest = hashlib.file_digest(stream, "sha256").hexdigest()  # type: ignore[call-overload]
        reference = reference_of(digest, options)
        with suppress(StorageError, InputError):
            known = describe(reference, kind)
            _checked_file(known)
            return known
        stream.seek(0)
        with disk.atomic(file_path(digest)) as target:
            shutil.copyfileobj(stream, target)
    try:
        parsed = reader.read(Source(file_path(digest), name, options))
    except BaseException:
        _drop_unused_file(digest)
        raise
    data_set = DataSet(
        id=reference,
        kind=kind,
        name=name,
        sha256=digest,
        size_bytes=size,
        origin=origin,
        credit=credit,
        added=datetime.now(UTC).isoformat(timespec="seconds"),
        options=options,
        preview=reader.preview(parsed),
        read_by=VERSION,
    )
    save(data_set)
    _remember(reference, kind, parsed)
    return data_set


def save(data_set: DataSet) -> None:
    disk.folder("data")
    disk.write_json(_record_path(data_set.id, data_set.kind), data_set.model_dump(mode="json"))


def reference_of(digest: str, options: ReadOptions) -> str:
    if corrections := options.model_dump(exclude_defaults=True):
        digest = hashlib.sha256(json.dumps([digest, corrections], sort_keys=True).encode()).hexdigest()
    return f"sha256:{digest}"


def pack(files: Sequence[tuple[str, Path | bytes]]) -> tuple[str, Path | bytes]:
    """Several named files as one zip whose hash depends only on their names and content."""
    if len(files) == 1:
        return files[0]
    ordered, buffer = sorted(files, key=lambda file: file[0]), io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for number, (name, content) in enumerate(ordered):
            member = zipfile.ZipInfo(f"{number}/{name}")
            member.create_system = 3
            with _open(content, name) as stream, archive.open(member, "w", force_zip64=True) as target:
                shutil.copyfileobj(stream, target)
    return f"{ordered[0][0]} and {len(files) - 1} more.zip", buffer.getvalue()


def describe(reference: str, kind: str) -> DataSet:
    """The record of a built-in or stored data set: its name, origin and credit, without reading it."""
    reader = datakinds.get(kind)
    if builtin := reader.builtins.get(reference):
        return DataSet(
            id=reference, kind=kind, name=builtin.label, origin=builtin.origin, credit=builtin.credit
        )
    if not is_hash(reference):
        names = "".join(f"{name!r}, " for name in reader.builtins)
        raise InputError(f"{reference!r} is not a data set; use {names}or the hash of an uploaded file")
    path = _record_path(reference, kind)
    if not path.exists():
        raise InputError(
            f"this installation lacks the {reader.label.lower()} data set {reference}; upload it"
        )
    return _read_record(path)


def load(reference: str, kind: str, read: Callable[[DataSet], Any] | None = None) -> Any:
    """The parsed content of a data set. It is shared between callers: do not change it.

    `read` is a quicker way to what the kind's reader gives for a stored data set.
    """
    data_set = describe(reference, kind)
    if (parsed := _parsed.get((reference, kind))) is None:
        reader = datakinds.get(kind)
        builtin = reader.builtins.get(reference)
        if builtin:
            parsed = builtin.load()
        elif read:
            parsed = read(data_set)
        else:
            parsed = reader.read(source(data_set))
    _remember(reference, kind, parsed)
    return parsed


def preview(data_set: DataSet) -> Preview:
    """How this version reads a stored data set. One that another version stored is read again, once."""
    if data_set.read_by == VERSION or not is_hash(data_set.id):
        return data_set.preview
    current = datakinds.get(data_set.kind).preview(load(data_set.id, data_set.kind))
    with suppress(StorageError):
        save(data_set.model_copy(update={"format": FORMAT, "preview": current, "read_by": VERSION}))
    return current


def source(data_set: DataSet) -> Source:
    return Source(_checked_file(data_set), data_set.name, data_set.options)


def stored(kind: str | None = None) -> list[DataSet]:
    """The readable records, newest first."""
    found = []
    for path in (disk.home() / "data").glob(f"*.{kind or '*'}.json"):
        with suppress(StorageError):
            found.append(_read_record(path))
    return sorted(found, key=lambda data_set: data_set.added, reverse=True)


def remove(data_set: DataSet) -> None:
    """Delete for good. Callers first check that no run uses it."""
    disk.remove(_record_path(data_set.id, data_set.kind))
    _drop_unused_file(data_set.sha256)
    for path in (disk.home() / "cache").glob(f"{data_set.id.removeprefix('sha256:')}.*"):
        disk.remove(path)


def derived_path(reference: str, step: str) -> Path:
    """Where this version may keep a copy of a data set in another form. It is deleted with the data set."""
    if not is_hash(reference):
        raise StorageError(f"{reference!r} is not a stored data set.")
    return cache.place(f"{reference.removeprefix('sha256:')}.{step}-{VERSION}")


def file_path(digest: str) -> Path:
    if not is_hash(f"sha256:{digest}"):
        raise StorageError(f"{digest!r} is not a SHA-256 hash.")
    return disk.folder("data", "files") / digest


def _record_path(reference: str, kind: str) -> Path:
    if not is_hash(reference) or kind not in datakinds.names():
        raise StorageError(f"{reference!r} is not a stored data set.")
    return disk.home() / "data" / f"{reference.removeprefix('sha256:')}.{kind}.json"


def _read_record(path: Path) -> DataSet:
    what = f"Data set {path.name[:12]}"
    try:
        return DataSet.model_validate(disk.read_json(path, what, FORMAT))
    except ValidationError as error:
        raise StorageError(f"{what} is damaged: upload the file again.") from error


def _checked_file(data_set: DataSet) -> Path:
    path = file_path(data_set.sha256)
    with suppress(OSError), path.open("rb") as stream:
        if hashlib.file_digest(stream, "sha256").hexdigest() == data_set.sha256:
            return path
    raise StorageError(f"The stored copy of {data_set.name} is missing or damaged: upload the file again.")


def _drop_unused_file(digest: str) -> None:
    if all(data_set.sha256 != digest for data_set in stored()):
        disk.remove(file_path(digest))


def _open(content: Path | bytes, name: str) -> IO[bytes]:
    try:
        return io.BytesIO(content) if isinstance(content, bytes) else content.open("rb")
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror}") from error


def _remember(reference: str, kind: str, parsed: Any) -> None:
    with _parsed_lock:
        _parsed[reference, kind] = parsed
        _parsed.move_to_end((reference, kind))
        while len(_parsed) > _KEPT_IN_MEMORY:
            _parsed.popitem(last=False)
