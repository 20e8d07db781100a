"""The pieces that a result is shown in. Pages, reports and comparisons all render these."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import plotly.graph_objects as go

from aerorisk.core.study.findings import Tone

Cell = str | float | int | bool | None


@dataclass(frozen=True)
class Chart:
    """A figure under a title. Its numbers download as CSV, so name every trace.

    key: unique within the analysis.
    overlay: comparisons draw the runs' traces together on these axes.
    sets_fields: clicking a point writes its x and y into these two study fields.
    drags: the knob that each of the figure's first shapes, an editable vertical line, sets.
    hint: how to use the figure on the page. Reports leave it out.
    """

    key: str
    title: str
    figure: go.Figure
    caption: str = ""
    wide: bool = False
    height: int = 380
    overlay: bool = False
    sets_fields: tuple[str, str] | None = None
    drags: tuple[str, ...] = ()
    hint: str = ""


@dataclass(frozen=True)
class Table:
    """Cells are plain text or numbers. It downloads as CSV, and a long one sorts and filters."""

    key: str
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    wide: bool = True


@dataclass(frozen=True)
class Note:
    """A paragraph of plain text. `link` is a label and an address, such as `links.move` gives."""

    text: str
    tone: Tone = "neutral"
    link: tuple[str, str] | None = None


@dataclass(frozen=True)
class Knob:
    """A control that changes what is shown and not what was computed. The link keeps its value, as text.

    With `options` it is a list, with `span` (low, high, step) a slider, and otherwise a number to type.
    """

    name: str
    label: str
    value: str
    options: Mapping[str, str] | None = None
    span: tuple[float, float, float] | None = None


@dataclass(frozen=True)
class Picker:
    """A sortable, filterable grid. Choosing a row sets the view's `name` to that row's first cell."""

    name: str
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""


@dataclass(frozen=True)
class Explorer:
    """Blocks that follow the view: the values of knobs, pickers and dragged lines, by name.

    Both functions get the view as it stands in the link, so they must survive any text in it.
    A section has at most one explorer. A report shows its blocks for the empty view.
    """

    knobs: Callable[[Mapping[str, str]], Sequence[Knob | Picker]]
    blocks: Callable[[Mapping[str, str]], Sequence["Block"]]


@dataclass(frozen=True)
class SideRun:
    """A background study that follows from the shown one, with its own Run button, progress and result.

    starts: it takes only seconds, so it starts when an analyst opens its tab.
    """

    study: Mapping[str, Any]
    button: str
    text: str = ""
    starts: bool = False


Block = Chart | Table | Note | Explorer | SideRun


@dataclass(frozen=True)
class Section:
    """A tab of the page and a chapter of the report. Only the open tab is built."""

    key: str
    title: str
    blocks: Callable[[Any, Any], Sequence[Block]]
    applies: Callable[[Any, Any], bool] = lambda study, result: True


@dataclass(frozen=True)
class Export:
    """A download made from the study and its result. Write CSV with `core.base.csvfile.to_csv`."""

    filename: str
    label: str
    content: Callable[[Any, Any], bytes]
    applies: Callable[[Any, Any], bool] = lambda study, result: True


@dataclass(frozen=True)
class View:
    """How an analysis looks. Sections and exports are functions of the study and its result.

    method: Markdown with Unicode equations in indented blocks, so that it prints and works offline.
    live: the convergence plot, from the study and `Progress.live`.
    inputs_preview: blocks that depend on the study alone, shown before there is a result.
    widgets: for a field that maps names to several choices, the lists to offer, from the form's values.
    follow_ups: for a field, the other fields to set when the analyst changes it, from the form's values.
    """

    sections: Sequence[Section]
    method: str
    limits: Sequence[str]
    exports: Sequence[Export] = ()
    live: Callable[[Any, Mapping[str, Any]], go.Figure] | None = None
    inputs_preview: Callable[[Any], Sequence[Block]] | None = None
    widgets: Mapping[str, Callable[[Mapping[str, Any]], Sequence[Knob]]] = field(default_factory=dict)
    follow_ups: Mapping[str, Callable[[Mapping[str, Any]], Mapping[str, Any]]] = field(default_factory=dict)
