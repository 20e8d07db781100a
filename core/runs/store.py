"""Runs as plain files: `run.json` from the start, and `result.json` once there is a result."""

import hashlib
import json
import os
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
from aerorisk.core.runs import edits, studies, upgrade
from aerorisk.core.storage import disk
from aerorisk.core.study.findings import Finding, Tone
from aerorisk.core.study.schema import Result, Study

FORMAT = 3
# The figures and tables of the report, as the version that computed the run drew them.
SNAPSHOT = "report.json.gz"
BRIEF = "brief.json"
_ID = re.compile(r"[0-9a-f]{12}")
_STAGES = ("result.json", "run.json")
V = TypeVar("V", bound=Value)


class UsedData(Value):
    field: str
    kind: str
    id: str
    name: str


class Record(Value):
    """What was asked for. Only the title and the notes ever change.

    `superseded` has the `text_mark` of their earlier versions, which tells an older bundle from a newer one.
    """

    format: int = FORMAT
    id: str = Field(pattern=f"^{_ID.pattern}$")
    version: str
    created: str
    author: str = ""
    title: str = Field("", max_length=200)
    notes: str = Field("", max_length=20_000)
    study: dict[str, Any]
    data: tuple[UsedData, ...] = ()
    superseded: tuple[str, ...] = ()

    @property
    def texts(self) -> dict[str, str]:
        return {"title": self.title, "notes": self.notes}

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


class Brief(Value):
    """What lists show of an outcome, in a small file beside it, so that they need not read the result.

    `data_set` is one that the run made. `finding` is None where the outcome has no summary.
    """

    format: int = FORMAT
    result_bytes: int
    verdict: str
    subject: str = ""
    finding: Finding | None = None
    headline: str = ""
    tone: Tone = "neutral"
    is_notional: bool = False
    data_set: str | None = None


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
    """A new run that cannot be written whole, as on a full disk, leaves nothing behind."""
    is_new = not path(run.id).exists()
    try:
        folder = disk.folder("runs", run.id)
        # Made now, because a run must be deletable just when the disk has no room for a new folder.
        disk.folder("trash")
        disk.write_json(folder / "run.json", run.model_dump(mode="json"))
        if computed:
            _save_outcome(run.id, computed)
    except StorageError:
        if is_new:
            shutil.rmtree(path(run.id), ignore_errors=True)
        raise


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
    _save_outcome(run_id, done.model_copy(update={"sha256": done.checksum}))


def _save_outcome(run_id: str, computed: Outcome) -> None:
    disk.write_json(path(run_id) / "result.json", computed.model_dump(mode="json"))
    _make_brief(run_id, False, computed)


def brief(run_id: str, deleted: bool = False, may_read_result: bool = True) -> Brief | None:
    """What lists show of a finished run. One that was stored without a brief gets it from its result."""
    folder = path(run_id, deleted)
    with suppress(StorageError, OSError):
        found = _read(Brief, folder / BRIEF, run_id)
        if found.result_bytes == (folder / "result.json").stat().st_size:
            return found
    return _make_brief(run_id, deleted, outcome(run_id, deleted)) if may_read_result else None


def _make_brief(run_id: str, deleted: bool, computed: Outcome) -> Brief:
    summary = computed.summary or {}
    made = Brief(
        result_bytes=(path(run_id, deleted) / "result.json").stat().st_size,
        verdict=computed.verdict,
        data_set=computed.result.get("data_set"),
        is_notional=any(item.get("origin") == "notional" for item in summary.get("provenance", ())),
        **{name: summary[name] for name in ("subject", "finding", "headline", "tone") if name in summary},
    )
    with suppress(StorageError):
        disk.write_json(path(run_id, deleted) / BRIEF, made.model_dump(mode="json"), durable=False)
    return made


def record(run_id: str, deleted: bool = False) -> Record:
    if not deleted and not path(run_id).exists() and in_trash(run_id):
        raise StorageError(f"Run {run_id} is in the trash, from which an analyst can restore it.")
    return _read(Record, path(run_id, deleted) / "run.json", run_id)


def outcome(run_id: str, deleted: bool = False) -> Outcome:
    found = _read(Outcome, path(run_id, deleted) / "result.json", run_id)
    if found.checksum != found.sha256:
        with suppress(StorageError):
            disk.remove(path(run_id, deleted) / BRIEF)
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


def has_result(run_id: str, deleted: bool = False) -> bool:
    return (path(run_id, deleted) / "result.json").exists()


def annotate(run_id: str, typed: Mapping[str, str], seen: Mapping[str, str]) -> edits.Merged:
    """Save those of the `title` and `notes` that differ from what was `seen`, beside others' changes."""
    with disk.editing():
        run = record(run_id)
        merged = edits.merge(run.texts, seen, typed)
        marks = [*run.superseded, *(text_mark(*pair) for pair in (*run.texts.items(), *typed.items()))]
        current = {text_mark(*pair) for pair in merged.texts.items()}
        superseded = [mark for mark in dict.fromkeys(marks) if mark not in current]
        changes = {**merged.texts, "superseded": superseded, "format": FORMAT}
        try:
            save(Record.model_validate(run.model_dump() | changes))
        except ValidationError as error:
            raise StudyError(faults(error)) from None
    return merged


def take_texts(run_id: str, other: Record) -> edits.Merged:
    """Take the title and notes of another copy of this run, unless they are an earlier version of ours."""
    run = record(run_id)
    newer = {name: text for name, text in other.texts.items() if text_mark(name, text) not in run.superseded}
    built_on = {name: text for name, text in run.texts.items() if text_mark(name, text) in other.superseded}
    return annotate(run_id, newer, {name: built_on[name] for name in newer if name in built_on})


def text_mark(name: str, text: str) -> str:
    return digest({name: text.strip()})[:12]


def ids(deleted: bool = False) -> list[str]:
    with suppress(OSError):
        return [name for name in os.listdir(shelf(deleted)) if _ID.fullmatch(name)]  # noqa: PTH208
    return []


def in_trash(run_id: str) -> bool:
    return path(run_id, deleted=True).exists()


def delete(run_id: str) -> None:
    """Move to the trash, from which `restore` brings it back. Batches are not worth keeping there."""
    shutil.rmtree(path(run_id) / "batches", ignore_errors=True)
    _move(run_id, deleted=True)


def restore(run_id: str) -> None:
    _move(run_id, deleted=False)


def purge(run_id: str) -> None:
    folder = path(run_id, deleted=True)
    shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        raise StorageError(f"Cannot delete {folder}. Is the home folder read-only?")


def path(run_id: str, deleted: bool = False) -> Path:
    if not isinstance(run_id, str) or not _ID.fullmatch(run_id):
        raise StorageError(f"{str(run_id)[:40]!r} is not a run id, which has twelve hexadecimal digits.")
    return shelf(deleted) / run_id


def digest(content: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def shelf(deleted: bool) -> Path:
    return disk.home() / ("trash" if deleted else "runs")


def _move(run_id: str, deleted: bool) -> None:
    source, target = path(run_id, not deleted), path(run_id, deleted)
    disk.folder(shelf(deleted).name)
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
