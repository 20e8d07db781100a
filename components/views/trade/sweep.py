"""The outcome over two inputs, as contours and as a surface."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Chart
from aerorisk.components.views.trade.outcome import Outcome, input_axis
from aerorisk.core.numerics import rounding
from aerorisk.core.numerics.trade import Input, Trade, sweep
from aerorisk.core.study.trade_fields import TradeFields

_POINT = {"color": theme.PURPLE, "line": {"color": theme.INK, "width": 2}}


@dataclass(frozen=True)
class Sweep:
    outcome: Outcome
    x: Input
    y: Input
    x_values: np.ndarray
    y_values: np.ndarray
    grid: np.ndarray
    present: float
    limit: float

    @classmethod
    def of(cls, study: TradeFields, trade: Trade, outcome: Outcome) -> Self:
        x = trade.inputs[study.sweep_x]
        y = trade.inputs[study.sweep_y]
        x_values, y_values = study.axes(x, y)
        grid = sweep(trade, study.sweep_x, x_values, study.sweep_y, y_values)
        return cls(outcome, x, y, x_values, y_values, grid, float(trade.outcome()), trade.limit)

    def contours(self, title: str, point_name: str = "") -> Chart:
        heights = self._heights(self.grid)
        limit = float(self._heights(self.limit))
        low, high = self._range(heights)
        step = rounding.up_to_figures((high - low) / 14 or 1, 1)
        if self.outcome.is_probability and high - low > 3:
            step = 0.5 if high - low < 6 else math.ceil(step)
        # The limit is one of the levels, so that no band of colour lies on both sides of it.
        first = limit + step * (math.floor((low - limit) / step) + 1)
        last = max(limit + step * (math.ceil((high - limit) / step) - 1), first)
        filled = {
            "type": "contour",
            **self._field(heights),
            "colorscale": _colours(first - step / 2, last + step / 2, limit),
            "contours": {"start": first, "end": last + step / 100, "size": step},
            "line": {"width": 0.5, "color": theme.translucent(theme.GREY, 0.6)},
            "hoverongaps": False,
        }
        boundary = {
            "type": "contour",
            "name": self._limit_label,
            "x": self.x_values,
            "y": self.y_values,
            "z": heights,
            "contours": {"coloring": "none", "start": limit, "end": limit, "size": 1},
            "line": {"color": theme.RED, "width": 3.5},
            "showscale": False,
            "showlegend": True,
            "hoverinfo": "skip",
        }
        point = {
            "type": "scatter",
            **self._point(point_name),
            "marker": {"size": 14, **_POINT},
            "cliponaxis": False,
        }
        layout = {"xaxis": _spanning(self.x, self.x_values), "yaxis": _spanning(self.y, self.y_values)}
        fields = (self.x.field, self.y.field) if self.x.field and self.y.field else None
        return Chart(
            "contours",
            title,
            go.Figure([filled, boundary, point], layout),
            self._caption(),
            height=440,
            sets_fields=fields,
            hint="Click to move the operating point." if fields else "",
        )

    def surface(self, title: str) -> Chart:
        heights = self._heights(self.grid)
        limit = float(self._heights(self.limit))
        plane = {
            "type": "surface",
            "name": self._limit_label,
            "x": self.x_values[[0, -1]],
            "y": self.y_values[[0, -1]],
            "z": np.full((2, 2), limit),
            "colorscale": [[0, theme.RED], [1, theme.RED]],
            "opacity": 0.35,
            "showscale": False,
            "showlegend": True,
            "hoverinfo": "skip",
        }
        point = {
            "type": "scatter3d",
            **self._point(),
            "z": [float(self._heights(self.present))],
            "marker": {"size": 7, **_POINT},
        }
        ticks = (
            self.outcome.ticks(*self._range(np.append(heights, limit))) if self.outcome.is_probability else {}
        )
        scene = {
            "xaxis": input_axis(self.x),
            "yaxis": input_axis(self.y),
            "zaxis": {"title": {"text": self.outcome.label if ticks else self.outcome.title}, **ticks},
            "camera": {"eye": {"x": -1.15, "y": -2.05, "z": 0.45}, "center": {"z": -0.2}},
            "aspectmode": "manual",
            "aspectratio": {"x": 1.9, "y": 1.2, "z": 0.85},
        }
        colours = {"colorscale": _colours(*self._range(heights), limit), "showscale": False}
        figure = go.Figure(
            [{"type": "surface", **self._field(heights), **colours}, plane, point], {"scene": scene}
        )
        caption = f"Where the surface is under the red plane, the {self.outcome.limit_name.lower()} is met."
        return Chart("surface", title, figure, caption, wide=True, height=560, hint="Drag to turn it.")

    @property
    def _limit_label(self) -> str:
        return f"{self.outcome.limit_name}, {self.outcome.limit(self.limit)}"

    def _heights(self, values: Any) -> np.ndarray:
        return self.outcome.height(self.outcome.floored(values, self.present, self.limit))

    def _range(self, heights: np.ndarray) -> tuple[float, float]:
        known = heights[np.isfinite(heights)]
        return (float(known.min()), float(known.max())) if known.size else (0.0, 0.0)

    def _field(self, heights: np.ndarray) -> dict[str, Any]:
        hover = (
            f"{self.x.title}: %{{x}}<br>{self.y.title}: %{{y}}<br>"
            f"{self.outcome.title}: %{{customdata:{self.outcome.hover_format}}}<extra></extra>"
        )
        return {
            "name": f"log₁₀ {self.outcome.label}" if self.outcome.is_probability else self.outcome.title,
            "x": self.x_values,
            "y": self.y_values,
            "z": heights,
            "customdata": self.grid,
            "hovertemplate": hover,
            "colorbar": {
                "title": {"text": self.outcome.title, "side": "right"},
                "thickness": 12,
                "outlinewidth": 0,
                **self.outcome.ticks(*self._range(heights)),
            },
        }

    def _point(self, name: str = "") -> dict[str, Any]:
        return {
            "name": name or f"Operating point, {self.outcome.quantity(self.present)}",
            "x": [self.x.value],
            "y": [self.y.value],
            "mode": "markers",
            "hoverinfo": "skip",
        }

    def _caption(self) -> str:
        known = self.grid[~np.isnan(self.grid)]
        limit = self.outcome.limit_name.lower()
        if (known <= self.limit).all() or (known > self.limit).all():
            sentences = [
                f"{'All' if (known <= self.limit).any() else 'None'} of this range is within the {limit}."
            ]
        else:
            sentences = [f"The blue side of the red line is within the {limit}."]
        if known.size < self.grid.size:
            sentences.append("Blank parts are impossible combinations.")
        if (self.outcome.floored(known, self.present, self.limit) > known).any():
            sentences.append("The darkest blue also covers all smaller values.")
        return " ".join(sentences)


def _colours(low: float, high: float, limit: float) -> list[tuple[float, str]]:
    """From `low` to `high`: blue within the limit and orange beyond it, both paling towards it."""
    pale_blue = "#D6EAF5"
    pale_orange = "#FCEBC8"
    if limit >= high:
        return [(0, theme.BLUE), (1, pale_blue)]
    if limit <= low:
        return [(0, pale_orange), (1, theme.ORANGE)]
    at_limit = (limit - low) / (high - low)
    return [(0, theme.BLUE), (at_limit, pale_blue), (at_limit, pale_orange), (1, theme.ORANGE)]


def _spanning(varied: Input, values: np.ndarray) -> dict[str, Any]:
    ends = np.log10(values[[0, -1]]) if varied.scale == "log" else values[[0, -1]]
    return {**input_axis(varied), "range": ends.tolist()}
