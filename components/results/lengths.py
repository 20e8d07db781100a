"""The switch between feet and metres.

Tiles, table columns and axes are converted together with their labels. In a sentence the converted length
follows in brackets, because the figure that is signed stays as the method rounded it.
"""

import re
from dataclasses import dataclass, replace
from typing import Any, Self, TypeVar

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results.blocks import Cell, Chart, Note, Picker, Table
from aerorisk.core.base.units import FT_PER_M, M_PER_FT
from aerorisk.core.study.summary import Estimate, Summary

Grid = TypeVar("Grid", Table, Picker)
AS_PUBLISHED = "published"
CHOICES = {AS_PUBLISHED: "As published", "ft": "ft", "m": "m"}
_NUMBER = r"[−-]?\d+(?:,\d{3})*(?:\.\d+)?"


@dataclass(frozen=True)
class Lengths:
    """`factor` times a length in `source` gives it in `target`."""

    source: str
    target: str
    factor: float

    @classmethod
    def wanted(cls, unit: str | None) -> Self | None:
        return {"ft": cls("m", "ft", FT_PER_M), "m": cls("ft", "m", M_PER_FT)}.get(unit or "")

    def summary(self, summary: Summary) -> Summary:
        return replace(
            summary,
            verdict=self.sentence(summary.verdict),
            detail=self.sentence(summary.detail),
            estimates=tuple(map(self._estimate, summary.estimates)),
            checks=tuple(replace(check, sentence=self.sentence(check.sentence)) for check in summary.checks),
            conditions=tuple(map(self.sentence, summary.conditions)),
            warnings=tuple(map(self.sentence, summary.warnings)),
            rests_on=tuple(map(self.sentence, summary.rests_on)),
        )

    def block(self, block: Chart | Table | Note) -> Chart | Table | Note:
        if isinstance(block, Note):
            return replace(block, text=self.sentence(block.text))
        if isinstance(block, Table):
            return self.table(block)
        title, caption = self.sentence(block.title), self.sentence(block.caption)
        return replace(block, title=title, caption=caption, figure=self._figure(block))

    def table(self, table: Grid) -> Grid:
        """A column of numbers changes its unit. One with any text in it is read as sentences."""
        labels = [
            None if any(isinstance(row[index], str) for row in table.rows) else self._label(name)
            for index, name in enumerate(table.columns)
        ]

        def converted(cell: Cell, label: str | None) -> Cell:
            if isinstance(cell, str):
                return self.sentence(cell)
            return round(self._scaled(cell), 1) if label and cell is not None else cell

        return replace(
            table,
            title=self.sentence(table.title),
            caption=self.sentence(table.caption),
            columns=[label or self.sentence(name) for label, name in zip(labels, table.columns, strict=True)],
            rows=[list(map(converted, row, labels)) for row in table.rows],
        )

    def sentence(self, text: str) -> str:
        if f" {self.source}" not in text:
            return text

        def with_other(found: re.Match[str]) -> str:
            first = f"{self._spelt(found[1])} {'±' if found[2] == '±' else 'to'} " if found[1] else ""
            return f"{found[0]} [{first}{self._spelt(found[3])} {self.target}]"

        length = rf"(?<![\w.,])(?:({_NUMBER}) (to|and|±) )?({_NUMBER}) {self.source}(?![\w/²³])"
        return re.sub(length, with_other, text)

    def _spelt(self, number: str) -> str:
        value = float(number.replace(",", "").replace("−", "-")) * self.factor
        return f"{value:,.1f}".removesuffix(".0").replace("-", "−")

    def _scaled(self, value: Any) -> Any:
        if value is None or isinstance(value, str | bool):
            return value
        return np.array(value, float) * self.factor if np.ndim(value) else float(value) * self.factor

    def _label(self, label: str | None) -> str | None:
        """The label with the other unit, or None if its unit, as in "(ft)" or "(ft AGL)", is another."""
        changed = re.sub(rf"\({self.source}(?=([ ,][^/()]*)?\)$)", f"({self.target}", label or "")
        return changed if label and changed != label else None

    def _estimate(self, estimate: Estimate) -> Estimate:
        estimate = replace(estimate, label=self.sentence(estimate.label), note=self.sentence(estimate.note))
        if estimate.unit != self.source:
            return estimate
        original = "" if estimate.value is None else estimate.reading
        return replace(
            estimate,
            unit=self.target,
            value=self._scaled(estimate.value),
            low=self._scaled(estimate.low),
            high=self._scaled(estimate.high),
            decimals=max(estimate.decimals or 0, 1),
            note="; ".join(filter(None, (original, estimate.note))),
        )

    def _figure(self, chart: Chart) -> go.Figure:
        """A figure that cannot be converted whole keeps its own units, which its axes name."""
        if chart.sets_fields or chart.drags:
            return chart.figure
        figure = go.Figure(chart.figure)
        for trace in figure.data:
            self._convert_names(trace)
        axes = _axes(figure)
        lengths = {name: axis for name, axis in axes.items() if self._label(axis.title.text)}
        if not lengths or not _is_convertible(figure, axes, lengths):
            return figure
        try:
            for name, axis in lengths.items():
                self._convert_axis(figure, axis, name)
        except (TypeError, ValueError):
            return chart.figure
        if (plan := (figure.layout.meta or {}).get("plan")) is not None:
            scales = {key: self._scaled(plan[key]) for key in ("east_m_per_deg", "north_m_per_deg")}
            figure.layout.meta = {"plan": plan | scales}
        return figure

    def _convert_names(self, trace: Any) -> None:
        """The legend's entry, and categories such as "1,000 to 3,000 ft"."""
        trace.name = trace.name and self.sentence(trace.name)
        for letter in "xy":
            values = getattr(trace, letter, None)
            if values is not None and len(values) and all(isinstance(value, str) for value in values):
                trace[letter] = [self.sentence(value) for value in values]

    def _convert_axis(self, figure: go.Figure, axis: Any, name: str) -> None:
        """`name` is as traces refer to the axis, such as "x" or "y2"."""
        letter = name[0]
        axis.title.text = self._label(axis.title.text)
        axis.range = self._scaled(axis.range)
        axis.dtick = None
        on_axis = [index for index, trace in enumerate(figure.data) if _axis_of(trace, letter) == name]
        moving = [
            trace
            for frame in figure.frames
            for index, trace in zip(frame.traces or range(len(frame.data)), frame.data, strict=True)
            if index in on_axis
        ]
        for trace in (*(figure.data[index] for index in on_axis), *moving):
            self._convert_trace(trace, letter)
        if letter != "z":
            self._convert_marks(figure, name)

    def _convert_trace(self, trace: Any, letter: str) -> None:
        trace[letter] = self._scaled(trace[letter])
        if f"error_{letter}" in trace:
            bars = trace[f"error_{letter}"]
            bars.update(array=self._scaled(bars.array), arrayminus=self._scaled(bars.arrayminus))
        if trace.type == "bar":
            size = "base" if (trace.orientation == "h") == (letter == "x") else "width"
            trace[size] = self._scaled(trace[size])
        if isinstance(trace.hovertemplate, str):
            shown = rf"(%\{{{letter}(:[^}}]*)?\}}) {self.source}\b"
            trace.hovertemplate = re.sub(shown, rf"\1 {self.target}", trace.hovertemplate)

    def _convert_marks(self, figure: go.Figure, name: str) -> None:
        letter = name[0]
        for shape in figure.layout.shapes:
            if (shape[f"{letter}ref"] or letter) == name:
                shape.update({f"{letter}{end}": self._scaled(shape[f"{letter}{end}"]) for end in "01"})
        for label in figure.layout.annotations:
            if (label[f"{letter}ref"] or letter) == name:
                label[letter] = self._scaled(label[letter])
                if label[f"a{letter}ref"] == name:
                    label[f"a{letter}"] = self._scaled(label[f"a{letter}"])


def _axes(figure: go.Figure) -> dict[str, Any]:
    """By the names that traces know them by."""
    if any("scene" in trace for trace in figure.data):
        return {letter: figure.layout.scene[f"{letter}axis"] for letter in "xyz"}
    names = {name for trace in figure.data for letter in "xy" if (name := _axis_of(trace, letter))}
    return {name: figure.layout[f"{name[0]}axis{name[1:]}"] for name in names}


def _axis_of(trace: Any, letter: str) -> str | None:
    if letter not in trace:
        return None
    return getattr(trace, f"{letter}axis", None) or letter


def _is_convertible(figure: go.Figure, axes: dict[str, Any], lengths: dict[str, Any]) -> bool:
    """Axes that share a scale must change together, and all that is drawn must be plain coordinates."""
    ties = [
        (name, axis[kind])
        for name, axis in axes.items()
        for kind in ("scaleanchor", "matches")
        if getattr(axis, kind, None)
    ]
    return (
        all((one in lengths) == (other in lengths) for one, other in ties)
        and not any(axis.type == "log" or axis.tickvals is not None for axis in lengths.values())
        and not any(trace.type == "histogram" or getattr(trace, "dx", None) for trace in figure.data)
        and not any(shape.path for shape in figure.layout.shapes)
        and not figure.layout.scene.annotations
    )
