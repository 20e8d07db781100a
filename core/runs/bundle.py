"""A finished run and its data sets as one zip that another installation imports."""

import hashlib
import json
import shutil
import zipfile
import zlib
from pathlib import Path
from typing import IO

from pydantic import ValidationError

from aerorisk.core.base import limits, remarks
from aerorisk.core.base.errors import InputError, StorageError
from aerorisk.core.base.value import Value
from aerorisk.core.runs import lifecycle, store, studies, usage
from aerorisk.core.storage import datasets, disk
from aerorisk.core.storage.datasets import DataSet

FORMAT = 3
_MANIFEST = "bundle.json"


class Manifest(Value):
    format: int = FORMAT
    run: store.Record
    outcome: store.Outcome
    data: tuple[DataSet, ...]


def write(run_id: str, target: IO[bytes]) -> None:
    run, outcome = store.record(run_id), store.outcome(run_id)
    data = tuple(usage.data_of(run, outcome))
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_MANIFEST, Manifest(run=run, outcome=outcome, data=data).model_dump_json())
        archive.writestr("study.json", json.dumps(run.as_computed, indent=2))
        if (snapshot := store.path(run_id) / store.SNAPSHOT).exists():
            archive.write(snapshot, store.SNAPSHOT)
        for digest, data_set in {data_set.sha256: data_set for data_set in data}.items():
            archive.write(datasets.source(data_set).path, f"data/{digest}")


def read(path: Path, name: str) -> store.Record:
    """Import a bundle. A finished run of the same id that is already here takes only its title and notes."""
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
                raise StorageError(f"it unpacks to over {limits.UNPACKED_BYTES // limits.MB:,} MB")
            manifest = _manifest(archive)
            for data_set in manifest.data:
                _store_data(archive, data_set)
            snapshot = _member(archive, store.SNAPSHOT) if store.SNAPSHOT in archive.namelist() else None
    except (OSError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"{name} is not an aerorisk run bundle: {error}") from None
    except StorageError as error:
        raise InputError(f"{name} cannot be imported: {error}") from None
    run = manifest.run
    if store.in_trash(run.id) and not store.path(run.id).exists():
        store.restore(run.id)
    try:
        here = store.record(run.id)
    except StorageError:
        here = run
    if lifecycle.status(run.id).state != "finished":
        store.save(here, manifest.outcome)
        if snapshot:
            with disk.atomic(store.path(run.id) / store.SNAPSHOT) as stream:
                stream.write(snapshot)
    remarks.warn(*filter(None, [store.take_texts(run.id, run).remark]))
    return store.record(run.id)


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    if archive.getinfo(name).file_size > limits.RESULT_BYTES:
        raise StorageError(f"its {name} is over {limits.RESULT_BYTES // limits.MB} MB")
    return archive.read(name)


def _manifest(archive: zipfile.ZipFile) -> Manifest:
    try:
        manifest = Manifest.model_validate_json(_member(archive, _MANIFEST))
    except ValidationError:
        raise StorageError(f"its {_MANIFEST} is damaged, or comes from a newer aerorisk") from None
    run, outcome = manifest.run, manifest.outcome
    if manifest.format > FORMAT or max(run.format, outcome.format) > store.FORMAT:
        raise StorageError("it comes from a newer aerorisk; upgrade to open it")
    if outcome.checksum != outcome.sha256 or studies.id_of(run.study, run.version) != run.id:
        raise StorageError("its study or result does not match its checksum")
    store.typed(run, outcome)
    return manifest


def _store_data(archive: zipfile.ZipFile, data_set: DataSet) -> None:
    with archive.open(f"data/{data_set.sha256}") as member:
        digest = hashlib.file_digest(member, "sha256").hexdigest()  # type: ignore[call-overload]
        if digest != data_set.sha256 or datasets.reference_of(digest, data_set.options) != data_set.id:
            raise StorageError(f"its copy of {data_set.name} does not match its hash")
        member.seek(0)
        with disk.atomic(datasets.file_path(digest)) as target:
            shutil.copyfileobj(member, target)
    datasets.save(data_set)
