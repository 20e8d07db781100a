"""A run's figures, tables and method as the version that computed it drew them, stored beside the run.

A permanent link and its report must show what was reviewed, whatever a later release would draw.
"""

import gzip
import json
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, Literal

import plotly.graph_objects as go
from plotly.io.json import to_json_plotly
from pydantic import ValidationError

from aerorisk.components.results import catalogue, record
from aerorisk.components.results.blocks import Block, Chart, Explorer, Note, Table
from aerorisk.components.results.record import InputRow
from aerorisk.core import registry
from aerorisk.core.base import limits
from aerorisk.core.base.errors import StorageError
from aerorisk.core.base.value import Value
from aerorisk.core.base.version import VERSION
from aerorisk.core.runs import store, studies
from aerorisk.core.storage import disk
from aerorisk.core.study.findings import Tone
from aerorisk.core.study.schema import Result, Study

FORMAT = 1


class Still(Value):
    """A chart, a table or a note without its controls. `caption` is a note's text."""

    kind: Literal["chart", "table", "note"]
    key: str = ""
    title: str = ""
    caption: str = ""
    wide: bool = True
    height: int = 0
    figure: dict[str, Any] | None = None
    columns: tuple[str, ...] = ()
    rows: tuple[tuple[str | bool | int | float | None, ...], ...] = ()
    tone: Tone = "neutral"

    def block(self) -> Chart | Table | Note:
        if self.kind == "note":
            return Note(self.caption, self.tone)
        if self.kind == "table":
            return Table(self.key, self.title, self.columns, self.rows, self.caption, self.wide)
        figure = go.Figure(self.figure, skip_invalid=True)
        return Chart(self.key, self.title, figure, self.caption, self.wide, self.height)


class Chapter(Value):
    key: str
    title: str
    stills: tuple[Still, ...]


class Snapshot(Value):
    format: int = FORMAT
    drawn_by: str = VERSION
    question: str
    source: str
    inputs: tuple[InputRow, ...]
    chapters: tuple[Chapter, ...]
    method: str
    limits: tuple[str, ...]
    study_file: str

    @property
    def first_chart(self) -> Still | None:
        """The one figure that explains the verdict."""
        return next((still for each in self.chapters for still in each.stills if still.kind == "chart"), None)


def take(run: store.Record, study: Study, result: Result) -> Snapshot:
    analysis = registry.get(study.analysis)
    view = catalogue.get(study.analysis)
    chapters = [
        Chapter(key=section.key, title=section.title, stills=tuple(_stills(section.blocks(study, result))))
        for section in view.sections
        if section.applies(study, result)
    ]
    return Snapshot(
        question=analysis.question,
        source=analysis.source,
        inputs=[row for row in record.inputs(run).values() if row.applies],
        chapters=[chapter for chapter in chapters if chapter.stills],
        method=view.method,
        limits=view.limits,
        study_file=json.dumps(studies.changed_fields(run.as_computed), indent=1),
    )


def of_run(run_id: str) -> Snapshot:
    """The stored one. Where there is none it is drawn now, and stored if this version computed the run."""
    if found := stored(run_id):
        return found
    run = store.record(run_id)
    made = take(run, *store.load(run_id))
    if run.version == VERSION:
        with suppress(StorageError), disk.atomic(store.path(run_id) / store.SNAPSHOT) as stream:
            stream.write(gzip.compress(made.model_dump_json().encode(), 5))
    return made


def is_stored(run_id: str) -> bool:
    return (store.path(run_id) / store.SNAPSHOT).exists()


def stored(run_id: str) -> Snapshot | None:
    """None also for a damaged one: the figures can be drawn again from the result."""
    with suppress(OSError, EOFError, zlib.error, ValidationError):
        with gzip.open(store.path(run_id) / store.SNAPSHOT) as stream:
            found = Snapshot.model_validate_json(stream.read(limits.RESULT_BYTES))
        return found if found.format <= FORMAT else None
    return None


def _stills(blocks: Sequence[Block]) -> Iterator[Still]:
    for block in blocks:
        if isinstance(block, Explorer):
            yield from _stills(block.blocks({}))
        elif isinstance(block, Note) and not block.link:
            yield Still(kind="note", caption=block.text, tone=block.tone)
        elif isinstance(block, Chart | Table):
            shared = {"key": block.key, "title": block.title, "caption": block.caption, "wide": block.wide}
            if isinstance(block, Chart):
                yield Still(kind="chart", height=block.height, figure=_without_controls(block), **shared)
            else:
                rows = json.loads(to_json_plotly([list(row) for row in block.rows]))
                yield Still(kind="table", columns=block.columns, rows=rows, **shared)


def _without_controls(chart: Chart) -> dict[str, Any]:
    figure = json.loads(to_json_plotly(chart.figure))
    controls = ("sliders", "updatemenus", "meta")
    layout = {key: part for key, part in figure["layout"].items() if key not in controls}
    return {"data": figure["data"], "layout": layout}
