"""Runs as plain files: `run.json` from the start, and `result.json` once there is a result."""

import hashlib
import json
import re
import shutil
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypeVar

from pydantic import Field, ValidationError

from aerorisk.core import registry
from aerorisk.core.base.errors import StorageError, StudyError
from aerorisk.core.base.value import Value, faults
from aerorisk.core.base.version import VERSION
from aerorisk.core.runs import studies, upgrade
from aerorisk.core.storage import disk
from aerorisk.core.study.schema import Result, Study

FORMAT = 2
# The figures and tables of the report, as the version that computed the run drew them.
SNAPSHOT = "report.json.gz"
_ID = re.compile(r"[0-9a-f]{12}")
_STAGES = ("result.json", "run.json")
V = TypeVar("V", bound=Value)


class UsedData(Value):
    field: str
    kind: str
    id: str
    name: str


class Record(Value):
    """What was asked for. Only the title and the notes ever change."""

    format: int = FORMAT
    id: str = Field(pattern=f"^{_ID.pattern}$")
    version: str
    created: str
    author: str = ""
    title: str = Field("", max_length=200)
    notes: str = Field("", max_length=20_000)
    study: dict[str, Any]
    data: tuple[UsedData, ...] = ()

    @property
    def analysis(self) -> str:
        return str(self.study.get("analysis"))

    @property
    def as_computed(self) -> dict[str, Any]:
        """The study in today's fields, with every value that its result was computed from."""
        return upgrade.computed_study(self.study, self.version)

    @property
    def to_rerun(self) -> dict[str, Any]:
        """The same inputs, for today's method."""
        return upgrade.study_to_rerun(self.study, self.version)


class Outcome(Value):
    """What was computed. `sha256` covers `result` and `summary`, so that a damaged number is never shown.

    Format 1 has no summary, but for its sentence in `verdict`.
    """

    format: int = FORMAT
    finished: str
    seconds: float
    verdict: str
    sha256: str
    result: dict[str, Any]
    summary: dict[str, Any] | None = None

    @property
    def checksum(self) -> str:
        return digest({"result": self.result, "summary": self.summary} if self.summary else self.result)


def create(study: Study, author: str = "") -> Record:
    """The study's run, made if it is new. A deleted one comes back, and a damaged record is written anew."""
    run_id = studies.run_id(study)
    if in_trash(run_id) and not path(run_id).exists():
        restore(run_id)
    with suppress(StorageError):
        return record(run_id)
    made = describe(study, author)
    save(made)
    return made


def describe(study: Study, author: str = "") -> Record:
    used = studies.data_sets(study).items()
    return Record(
        id=studies.run_id(study),
        version=VERSION,
        created=now(),
        author=author,
        study=study.model_dump(mode="json"),
        data=tuple(UsedData(field=name, kind=data.kind, id=data.id, name=data.name) for name, data in used),
    )


def save(run: Record, computed: Outcome | None = None) -> None:
    folder = disk.folder("runs", run.id)
    # Made now, because a run must be deletable just when the disk has no room for a new folder.
    disk.folder(_shelf(deleted=True))
    disk.write_json(folder / "run.json", run.model_dump(mode="json"))
    if computed:
        disk.write_json(folder / "result.json", computed.model_dump(mode="json"))


def finish(run_id: str, study: Study, result: Result, seconds: float) -> None:
    summary = registry.get(study.analysis).summary(study, result)
    done = Outcome(
        finished=now(),
        seconds=seconds,
        verdict=summary.verdict,
        sha256="",
        result=result.model_dump(mode="json"),
        summary=summary.as_json(),
    )
    disk.write_json(path(run_id) / "result.json", done.model_dump(mode="json") | {"sha256": done.checksum})


def record(run_id: str, deleted: bool = False) -> Record:
    return _read(Record, path(run_id, deleted) / "run.json", run_id)


def outcome(run_id: str, deleted: bool = False) -> Outcome:
    found = _read(Outcome, path(run_id, deleted) / "result.json", run_id)
    if found.checksum != found.sha256:
        raise StorageError(f"Run {run_id} is damaged: its result does not match its checksum.")
    return found


def typed(run: Record, computed: Outcome) -> tuple[Study, Result]:
    analysis = registry.get(run.analysis)
    try:
        study = run.as_computed
        result = upgrade.result(study, computed.result, run.version)
        return analysis.study.model_validate(study), analysis.result.model_validate(result)
    except ValidationError as error:
        fault = next(iter(faults(error).items()))
        raise StorageError(
            f"Run {run.id}, from aerorisk {run.version}, does not open: {': '.join(fault)}"
        ) from None


def load(run_id: str) -> tuple[Study, Result]:
    return typed(record(run_id), outcome(run_id))


def has_result(run_id: str) -> bool:
    return (path(run_id) / "result.json").exists()


def annotate(run_id: str, title: str, notes: str) -> None:
    try:
        save(Record.model_validate({**record(run_id).model_dump(), "title": title.strip(), "notes": notes}))
    except ValidationError as error:
        raise StudyError(faults(error)) from None


def ids(deleted: bool = False) -> list[str]:
    return [item.name for item in (disk.home() / _shelf(deleted)).glob("*") if _ID.fullmatch(item.name)]


def in_trash(run_id: str) -> bool:
    return path(run_id, deleted=True).exists()


def delete(run_id: str) -> None:
    """Move to the trash, from which `restore` brings it back. Batches are not worth keeping there."""
    shutil.rmtree(path(run_id) / "batches", ignore_errors=True)
    _move(run_id, deleted=True)


def restore(run_id: str) -> None:
    _move(run_id, deleted=False)


def purge(run_id: str) -> None:
    shutil.rmtree(path(run_id, deleted=True), ignore_errors=True)


def path(run_id: str, deleted: bool = False) -> Path:
    if not isinstance(run_id, str) or not _ID.fullmatch(run_id):
        raise StorageError(f"{str(run_id)[:40]!r} is not a run id, which has twelve hexadecimal digits.")
    return disk.home() / _shelf(deleted) / run_id


def digest(content: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def _shelf(deleted: bool) -> str:
    return "trash" if deleted else "runs"


def _move(run_id: str, deleted: bool) -> None:
    source, target = path(run_id, not deleted), path(run_id, deleted)
    disk.folder(_shelf(deleted))
    if source.exists() and target.exists():
        # Of two folders with one id, the one that got further is the run.
        lesser = min(source, target, key=lambda folder: [(folder / name).exists() for name in _STAGES])
        shutil.rmtree(lesser, ignore_errors=True)
        if lesser == source:
            return
    try:
        disk.patiently(lambda: source.rename(target))
    except FileNotFoundError:
        raise StorageError(f"Run {run_id} is not on this installation.") from None
    except OSError as error:
        raise StorageError(f"Run {run_id} cannot be moved: {error.strerror}.") from error


def _read(model: type[V], file: Path, run_id: str) -> V:
    try:
        return model.model_validate(disk.read_json(file, f"Run {run_id}", FORMAT))
    except ValidationError as error:
        raise StorageError(f"Run {run_id} is damaged: {file.name} has the wrong content.") from error
