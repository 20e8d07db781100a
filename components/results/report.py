"""A report, or a dossier of several, as one HTML file that opens offline and prints to A4 or Letter."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import jinja2
from markdown_it import MarkdownIt
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from aerorisk.components.results import record, render, snapshot
from aerorisk.components.results.snapshot import Snapshot
from aerorisk.core import registry
from aerorisk.core.base import text, tolerability
from aerorisk.core.runs import store, summaries
from aerorisk.core.runs.dossiers import Dossier
from aerorisk.core.study import findings
from aerorisk.core.study.schema import Result, Study
from aerorisk.core.study.summary import Summary

_MOST_ROWS = 60
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_TEMPLATES = jinja2.Environment(loader=jinja2.PackageLoader("aerorisk.components.results"), autoescape=True)
_TEMPLATES.filters |= {
    "cell": render.cell_text,
    "probability": text.probability,
    "moment": record.moment,
    "markdown": lambda source: Markup(_MARKDOWN.render(source)),
}


@dataclass(frozen=True)
class Part:
    """All that a report says about one run."""

    run: store.Record
    outcome: store.Outcome | None
    summary: Summary
    drawn: Snapshot

    @property
    def title(self) -> str:
        return record.title(self.run, self.summary.subject)

    @property
    def particulars(self) -> list[tuple[str, str]]:
        return record.particulars(self.run, self.outcome)


def html(study: Study, result: Result, bands: Sequence[float]) -> str:
    """The report of a result that is not stored."""
    run = store.describe(study)
    summary = registry.get(study.analysis).summary(study, result)
    return _rendered([Part(run, None, summary, snapshot.take(run, study, result))], bands)


def of_run(run_id: str, bands: Sequence[float]) -> str:
    return _rendered([_part(run_id)], bands)


def of_dossier(dossier: Dossier, bands: Sequence[float], with_annex: bool = False) -> str:
    """The safety case, and a page for each study. The annex has their evidence, inputs and methods."""
    return _rendered([_part(run_id) for run_id in dossier.runs], bands, dossier, with_annex)


def _part(run_id: str) -> Part:
    run = store.record(run_id)
    outcome = store.outcome(run_id)
    return Part(run, outcome, summaries.of(run, outcome), snapshot.of_run(run_id))


def _rendered(
    parts: Sequence[Part], bands: Sequence[float], dossier: Dossier | None = None, with_annex: bool = True
) -> str:
    figures: dict[str, Any] = {
        f"{part.run.id} {chapter.key} {still.key}": {"height": min(still.height, 480), **still.figure}
        for part in parts
        for chapter in part.drawn.chapters
        for still in chapter.stills
        if still.figure and (with_annex or still is part.drawn.first_chart)
    }
    return _TEMPLATES.get_template("report.html").render(
        parts=parts,
        dossier=dossier,
        made=store.now(),
        figures=figures,
        with_annex=with_annex,
        words=findings.WORDS,
        tone_of=findings.tone,
        tolerability=tolerability,
        bands=bands,
        column_kinds=render.column_kinds,
        most_rows=_MOST_ROWS,
        plotly=get_plotlyjs(),
    )
