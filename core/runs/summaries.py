"""The summary of a stored run: the one that was reviewed, not what a later release would say."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from aerorisk.core import registry
from aerorisk.core.base.errors import StorageError
from aerorisk.core.base.version import VERSION
from aerorisk.core.runs import store, upgrade
from aerorisk.core.study.summary import Summary


def of(run: store.Record, outcome: store.Outcome) -> Summary:
    summary = from_stored(run, outcome.summary) if outcome.summary else _from_format_1(run, outcome)
    return with_corrections(run, summary)


def from_stored(run: store.Record, content: Mapping[str, Any]) -> Summary:
    try:
        return Summary.from_json(upgrade.summary(content, run.version))
    except ValidationError as error:
        raise StorageError(f"Run {run.id} is damaged: its summary has the wrong content.") from error


def with_corrections(run: store.Record, summary: Summary) -> Summary:
    """A run whose method has been corrected since says so first, and is never green."""
    if corrected := upgrade.corrections_since(run.version, run.analysis):
        warning = (
            f"aerorisk {run.version} computed this run, and a later release corrected its method. "
            f"{' '.join(corrected)} Run it again before relying on it."
        )
        return replace(summary, warnings=(warning, *summary.warnings), is_qualified=True)
    return summary


def _from_format_1(run: store.Record, outcome: store.Outcome) -> Summary:
    redrawn = registry.get(run.analysis).summary(*store.typed(run, outcome))
    detail = (
        f"That sentence and the numbers are as aerorisk {run.version} stored them. The finding, the tiles "
        f"and the figures are drawn from those numbers by {VERSION}."
    )
    return replace(redrawn, verdict=outcome.verdict, detail=detail)
