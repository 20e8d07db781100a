import itertools

import numpy as np
import pytest

from aerorisk.components.results import theme
from aerorisk.components.views.labels import Label, add_labels


def box_px(annotation, pixels_per_unit):
    """Left, bottom, right and top, for letters 7.5 px wide and 14 px high."""
    right, up = (
        (annotation.ax, -annotation.ay) if annotation.showarrow else (annotation.xshift, annotation.yshift)
    )
    centre = np.array([annotation.x, annotation.y]) * pixels_per_unit + (right, up)
    half = np.array([7.5 * len(annotation.text), 14]) / 2
    return centre - half, centre + half


@pytest.mark.parametrize("height_px", [220, 300, 555, 1000])
def test_crowded_labels_are_all_placed_and_apart_at_any_size_of_figure(height_px):
    points = np.random.default_rng(1).normal(500, 90, (14, 2))
    points[1] = points[0]
    labels = [Label(x, y, f"Mast {number}") for number, (x, y) in enumerate(points)]
    figure = theme.figure("", "", true_scale=True, xaxis_range=[0, 1000], yaxis_range=[0, 1000])
    boxes = [box_px(each, height_px / 1000) for each in add_labels(figure, labels).layout.annotations]
    assert len(boxes) == len(labels)
    for (low, high), (other_low, other_high) in itertools.combinations(boxes, 2):
        assert (np.minimum(high, other_high) <= np.maximum(low, other_low)).any()


def test_labels_stay_text_and_the_last_are_left_out_when_there_is_no_room():
    labels = [Label(0, 0, f"<b>{number}") for number in range(200)]
    placed = add_labels(theme.figure("", ""), labels).layout.annotations
    assert placed[0].text == "&lt;b&gt;0" and 10 < len(placed) < 200
