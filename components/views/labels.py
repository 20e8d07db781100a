"""Labels on a flat figure, placed so that none covers another."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme

_FONT_PX = 12
_LETTER_WIDTH_PX, _LINE_HEIGHT_PX, _MARKER_PX = 8.2, 16, 8
# The smallest plotting area that a page or a report gives, and how much larger a screen may make it.
_SMALLEST_AREA_PX = np.array([440, 220])
_ENLARGEMENTS = np.geomspace(1, 5, 14)
# A label beyond the first of these distances from its point gets a leader line.
_GAPS_PX = (4, 18, 34, 52, 74, 100)
_BEARINGS = np.radians(np.arange(0, 360, 30))


@dataclass(frozen=True)
class Label:
    """Plain text for a point, in the figure's coordinates. `towards` is its preferred side."""

    x: float
    y: float
    text: str
    is_bold: bool = False
    towards: tuple[float, float] = (1, 1)


def add_labels(figure: go.Figure, labels: Sequence[Label]) -> go.Figure:
    """Each label in turn takes the nearest free place. One for which there is none is left out.

    The axes must be linear. Set their ranges, if any, before this call.
    """
    if not labels:
        return figure
    points = np.array([(label.x, label.y) for label in labels], float)
    points_px = _ENLARGEMENTS[:, None, None] * points * _pixels_per_unit(figure, points)
    # What is taken: the centres of boxes at each enlargement, and their sizes. At first, the points.
    centres, sizes = points_px, np.full(points.shape, _MARKER_PX, float)
    annotations = []
    for index, label in enumerate(labels):
        size = np.array([_LETTER_WIDTH_PX * len(label.text) + 2, _LINE_HEIGHT_PX])
        offsets = _offsets(label, size)
        candidates = points_px[:, index] + offsets[:, None]
        is_overlapping = (np.abs(candidates[:, :, None] - centres) < (sizes + size) / 2).all(axis=-1)
        free = np.flatnonzero(~is_overlapping.any(axis=(1, 2)))
        if free.size:
            centres = np.concatenate([centres, candidates[free[0]][:, None]], axis=1)
            sizes = np.vstack([sizes, size])
            annotations.append(_annotation(label, offsets[free[0]], has_leader=free[0] >= len(_BEARINGS)))
    figure.layout.annotations = [*figure.layout.annotations, *annotations]
    return figure


def extent(figure: go.Figure, letter: str) -> np.ndarray:
    """The coordinates that the x or y axis has to show: its range, or else all that is drawn."""
    if (shown := figure.layout[f"{letter}axis"].range) is not None:
        return np.array(shown, float)
    drawn = [np.asarray(trace[letter], float).ravel() for trace in figure.data if trace[letter] is not None]
    return np.concatenate([np.empty(0), *drawn])


def _pixels_per_unit(figure: go.Figure, points: np.ndarray) -> np.ndarray:
    spans = []
    for letter, own in zip("xy", points.T, strict=True):
        shown = extent(figure, letter)
        if figure.layout[f"{letter}axis"].range is None:
            shown = np.concatenate([shown, own])
        spans.append(np.nanmax(shown) - np.nanmin(shown) or 1.0)
    scales = _SMALLEST_AREA_PX / np.array(spans)
    is_true_scale = bool(figure.layout.yaxis.scaleanchor)
    return np.full(2, scales.min()) if is_true_scale else scales


def _offsets(label: Label, size: np.ndarray) -> np.ndarray:
    """Pixels from the point to the label's centre: the nearest first, and of those the preferred side."""
    directions = np.column_stack([np.cos(_BEARINGS), np.sin(_BEARINGS)])
    directions = directions[np.argsort(-directions @ label.towards, kind="stable")]
    to_edge = 1 / np.max(np.abs(directions) / ((size + _MARKER_PX) / 2), axis=1)
    return np.array(
        [
            (reach + gap) * direction
            for gap, (reach, direction) in itertools.product(_GAPS_PX, zip(to_edge, directions, strict=True))
        ]
    )


def _annotation(label: Label, offset_px: np.ndarray, has_leader: bool) -> dict[str, Any]:
    text = theme.plain(label.text)
    right, up = offset_px.round().tolist()
    leader = {"ax": right, "ay": -up, "arrowcolor": theme.GREY, "arrowwidth": 1, "standoff": 3}
    return {
        "name": "label",
        "x": float(label.x),
        "y": float(label.y),
        "text": f"<b>{text}</b>" if label.is_bold else text,
        "font": {"size": _FONT_PX},
        "xanchor": "center",
        "yanchor": "middle",
        "borderpad": 0,
        "showarrow": bool(has_leader),
        **(leader if has_leader else {"xshift": right, "yshift": up}),
    }
