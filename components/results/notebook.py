"""A result's tables and figures as its page shows them, for `aerorisk.tables` and `aerorisk.figures`."""

import html
from collections.abc import Iterator, Sequence

import pandas as pd
import plotly.graph_objects as go
import plotly.io as pio

from aerorisk.components.results import catalogue
from aerorisk.components.results.blocks import Block, Chart, Explorer, Picker, Table
from aerorisk.core.study.schema import Result, Study


def tables(study: Study, result: Result) -> dict[str, pd.DataFrame]:
    found = {}
    for block in _blocks(study, result):
        if isinstance(block, Table | Picker):
            frame = pd.DataFrame([list(row) for row in block.rows], columns=list(block.columns))
            frame.attrs = {"title": block.title, "caption": block.caption}
            found[block.key if isinstance(block, Table) else block.name] = frame
    return found


def figures(study: Study, result: Result) -> dict[str, go.Figure]:
    """The title, which on the page stands above a figure, is part of it."""
    found = {}
    for block in _blocks(study, result):
        if isinstance(block, Chart):
            title = {"text": html.escape(block.title, quote=False), "y": 0.98, "yref": "container"}
            layout = {"title": title, "height": max(block.height, 480), "margin": {"t": 90}}
            found[block.key] = go.Figure(block.figure).update_layout(layout)
    return found


def _blocks(study: Study, result: Result) -> list[object]:
    """Drawn in the dashboard's style, which must not become that of the notebook's own figures."""
    own_style = pio.templates.default
    try:
        sections = catalogue.get(study.analysis).sections
        pio.templates.default = "aerorisk"
        shown = (section for section in sections if section.applies(study, result))
        return [block for section in shown for block in _opened(section.blocks(study, result))]
    finally:
        pio.templates.default = own_style


def _opened(blocks: Sequence[Block]) -> Iterator[object]:
    for block in blocks:
        if isinstance(block, Explorer):
            yield from block.knobs({})
            yield from _opened(block.blocks({}))
        else:
            yield block
