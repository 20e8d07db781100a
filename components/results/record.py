"""A study's inputs and a run's particulars as plain rows, for its page, its report and comparisons."""

from dataclasses import dataclass
from typing import Any

from aerorisk.components.base import fields
from aerorisk.core import registry
from aerorisk.core.base import text
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.runs import studies
from aerorisk.core.runs.store import Outcome, Record
from aerorisk.core.storage import datasets


@dataclass(frozen=True)
class InputRow:
    group: str
    label: str
    reading: str
    is_changed: bool
    applies: bool


def inputs(run: Record) -> dict[str, InputRow]:
    model = registry.get(run.analysis).study
    usual, names = studies.defaults(model), {used.field: used for used in run.data}
    values, rows = usual | run.as_computed, {}
    for name, field in fields.of(model).items():
        reading = field.reading(values[name])
        if used := names.get(name):
            reading = f"{used.name} ({used.id[7:19]})" if datasets.is_hash(used.id) else used.name
        is_changed = values[name] != usual[name]
        rows[name] = InputRow(
            field.control.group, field.control.label, reading, is_changed, field.applies(values)
        )
    return rows


def particulars(run: Record, outcome: Outcome | None) -> list[tuple[str, str]]:
    rows: list[tuple[str, Any]] = [
        ("Run", run.id),
        ("Version", f"aerorisk {run.version}"),
        ("Analyst", run.author),
    ]
    if outcome:
        rows.append(("Computed", f"{moment(outcome.finished)}, in {text.duration(outcome.seconds)}"))
    rows.append(("Seed", run.study.get("seed")))
    rows += [(f"Data: {used.name}", used.id) for used in run.data if datasets.is_hash(used.id)]
    return [(label, str(value)) for label, value in rows if value not in (None, "")]


def missing_data(run: Record) -> list[str]:
    missing = []
    for used in run.data:
        try:
            datasets.describe(used.id, used.kind)
        except AeroriskError:
            missing.append(f"{used.name} ({used.id})")
    return missing


def title(run: Record, subject: str = "") -> str:
    """The analyst's own, or else the subject of the run's summary, or else the analysis and its airport."""
    about = filter(None, (registry.get(run.analysis).title, run.study.get("airport")))
    return run.title or subject or ", ".join(map(str, about))


def subject(outcome: Outcome | None) -> str:
    return str((outcome.summary or {}).get("subject", "")) if outcome else ""


def moment(stamp: str) -> str:
    return f"{stamp[:16].replace('T', ' ')} UTC"
