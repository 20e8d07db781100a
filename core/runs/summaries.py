"""The summary of a stored run: the one that was reviewed, not what a later release would say."""

from dataclasses import replace

from pydantic import ValidationError

from aerorisk.core import registry
from aerorisk.core.base.errors import StorageError
from aerorisk.core.runs import store, upgrade
from aerorisk.core.study.summary import Summary


def of(run: store.Record, outcome: store.Outcome) -> Summary:
    if outcome.summary is None:
        drawn = registry.get(run.analysis).summary(*store.typed(run, outcome))
        return _with_corrections(run, upgrade.drawn_summary(drawn, outcome.verdict, run.version))
    try:
        return _with_corrections(run, Summary.from_json(upgrade.summary(outcome.summary, run.version)))
    except ValidationError as error:
        raise StorageError(f"Run {run.id} is damaged: its summary has the wrong content.") from error


def _with_corrections(run: store.Record, summary: Summary) -> Summary:
    """A run whose method has been corrected since says so first, and is never green."""
    if corrected := upgrade.corrections_since(run.version, run.analysis):
        warning = (
            f"aerorisk {run.version} computed this run, and a later release corrected its method. "
            f"{' '.join(corrected)} Run it again before relying on it."
        )
        return replace(summary, warnings=(warning, *summary.warnings), is_qualified=True)
    return summary
