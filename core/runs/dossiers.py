"""Dossiers: a safety case that an author wrote around finished runs, under one permanent link."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import Field, ValidationError

from aerorisk.core.base import limits
from aerorisk.core.base.errors import InputError, StorageError, StudyError
from aerorisk.core.base.value import Value, faults
from aerorisk.core.runs import edits, store
from aerorisk.core.storage import disk

FORMAT = 2
# What the author writes, and the question that each part answers.
PARTS = {
    "purpose": "What decision does this safety case support?",
    "scope": "Which airports, runways, traffic and period does it cover, and what does it leave out?",
    "recommendation": "What should be done?",
    "conditions": "What must be so for the recommendation to hold?",
}
_UNTITLED = "Safety assessment"
_LONGEST_PART = 10_000


class Dossier(Value):
    """Its runs never change. Its id is the hash of those, and of the texts that it was made with."""

    format: int = FORMAT
    id: str
    title: str = Field(max_length=200)
    runs: tuple[str, ...]
    author: str = ""
    created: str
    purpose: str = Field("", max_length=_LONGEST_PART)
    scope: str = Field("", max_length=_LONGEST_PART)
    recommendation: str = Field("", max_length=_LONGEST_PART)
    conditions: str = Field("", max_length=_LONGEST_PART)

    @property
    def texts(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in ("title", *PARTS)}


def create(run_ids: Sequence[str], title: str, author: str = "", **parts: str) -> Dossier:
    """`parts` are among `PARTS`. Making the same dossier again gives the stored one."""
    runs = tuple(dict.fromkeys(run_ids))
    if not 1 <= len(runs) <= limits.DOSSIER_RUNS:
        raise InputError(f"A dossier takes from 1 to {limits.DOSSIER_RUNS} finished runs.")
    for run_id in runs:
        store.record(run_id)
        if not store.has_result(run_id):
            raise InputError(f"Run {run_id} is not finished, so it cannot go into a dossier.")
    written = {name: text.strip() for name, text in parts.items() if text.strip()}
    content = {"title": title.strip() or _UNTITLED, "runs": runs, **written}
    dossier_id = store.digest(content)[:12]
    with suppress(StorageError):
        return load(dossier_id)
    return _save({"id": dossier_id, "author": author, "created": store.now(), **content})


def edit(dossier_id: str, typed: Mapping[str, str], seen: Mapping[str, str]) -> edits.Merged:
    """Save the texts that differ from what was `seen`, beside others' changes."""
    with disk.editing():
        dossier = load(dossier_id)
        merged = edits.merge(dossier.texts, seen, typed)
        merged.texts["title"] = merged.texts["title"] or _UNTITLED
        _save(dossier.model_dump() | merged.texts | {"format": FORMAT})
    return merged


def load(dossier_id: str) -> Dossier:
    try:
        return Dossier.model_validate(disk.read_json(_path(dossier_id), f"Dossier {dossier_id}", FORMAT))
    except ValidationError as error:
        raise StorageError(f"Dossier {dossier_id} is damaged.") from error


def stored() -> list[Dossier]:
    """The readable ones, newest first."""
    found = []
    for path in (disk.home() / "dossiers").glob("*.json"):
        with suppress(StorageError):
            found.append(load(path.stem))
    return sorted(found, key=lambda dossier: dossier.created, reverse=True)


def delete(dossier_id: str) -> None:
    """Its runs stay."""
    disk.remove(_path(dossier_id))


def check_not_cited(run_id: str) -> None:
    if citing := [dossier.title for dossier in stored() if run_id in dossier.runs]:
        raise InputError(f"Run {run_id} is part of the dossier “{citing[0]}”. Delete the dossier first.")


def _save(values: Mapping[str, Any]) -> Dossier:
    try:
        dossier = Dossier.model_validate(values)
    except ValidationError as error:
        raise StudyError(faults(error)) from None
    disk.folder("dossiers")
    disk.write_json(_path(dossier.id), dossier.model_dump(mode="json"))
    return dossier


def _path(dossier_id: str) -> Path:
    if not re.fullmatch(r"[0-9a-f]{12}", dossier_id):
        raise StorageError(f"{dossier_id[:40]!r} is not a dossier's id, which has twelve hexadecimal digits.")
    return disk.home() / "dossiers" / f"{dossier_id}.json"
