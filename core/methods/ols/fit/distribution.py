"""The paper's location probabilities and iso-probability curves (Silva and de Barros 2016, eqs. 14 and 15).

A marginal is a table of quantiles at normal scores, so that mixtures, bands and the stretch between two
sections are all handled alike. Lengths are metres.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from aerorisk.core.methods.ols.flights.flows import FlowFit
from aerorisk.core.methods.ols.result import Reach, SectionFit
from aerorisk.core.numerics.tails import both_below

SCORES = np.linspace(-8, 8, 65)
_SCORE_STEP = SCORES[1] - SCORES[0]
_FURTHEST_SCORE = 12.0
_SMALLEST_SCORE = -37.0
_HALVINGS = 30
_CURVE_POINTS = 14
# The curve's walls rise for ever, so they are drawn up to where nine flights in ten are lower.
_WALL_SHARE = 0.9


@dataclass(frozen=True)
class Between:
    """Distances that lie between fitted sections: the section on each side, and the share of the way."""

    sections: Sequence[SectionFit]
    below: np.ndarray
    above: np.ndarray
    share: np.ndarray

    @classmethod
    def of(cls, fit: FlowFit, x_m: np.ndarray, radius_m: np.ndarray) -> "tuple[np.ndarray, Between]":
        """Which obstacles lie within a flow's fitted sections, and where over them it is lowest."""
        sections = sorted([*fit.sections, *fit.near], key=fit.x_of)
        sections_m = [fit.x_of(each) for each in sections]
        rows = np.flatnonzero((x_m + radius_m >= sections_m[0]) & (x_m - radius_m <= sections_m[-1]))
        lowest_m = x_m + (radius_m if fit.operation == "departure" else -radius_m)
        place = np.interp(lowest_m[rows], sections_m, np.arange(len(sections)))
        below = place.astype(int)
        return rows, cls(sections, below, np.minimum(below + 1, len(sections) - 1), place - below)

    def tables(self, axis: str, name: str) -> np.ndarray:
        """A quantile table for each distance, such as the `values` of the `lateral` marginals."""
        rows = np.array([getattr(getattr(section, axis), name) for section in self.sections])
        return rows[self.below] + self.share[:, None] * (rows[self.above] - rows[self.below])

    @property
    def correlation(self) -> np.ndarray:
        """The correlation of the normal scores at each distance."""
        values = np.array([section.correlation for section in self.sections])
        return values[self.below] + self.share * (values[self.above] - values[self.below])


class Fitted(NamedTuple):
    """For each obstacle: the paper's probability per flight, its bootstrap limits, and the greatest top."""

    probability: np.ndarray
    low: np.ndarray
    high: np.ndarray
    greatest_top_m: np.ndarray


def value_at(tables: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Each row's quantile at its own normal score, in a straight line past the table's ends."""
    place = (scores - SCORES[0]) / _SCORE_STEP
    knot = np.clip(place.astype(int), 0, len(SCORES) - 2)
    rows = np.arange(len(tables))
    lower = tables[rows, knot]
    upper = tables[rows, knot + 1]
    return lower + (place - knot) * (upper - lower)


def score_of(tables: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The normal score of each row's own value: the inverse of `value_at`."""
    knots_passed = (tables <= values[:, None]).sum(axis=1)
    knot = np.clip(knots_passed - 1, 0, len(SCORES) - 2)
    rows = np.arange(len(tables))
    lower = tables[rows, knot]
    upper = tables[rows, knot + 1]
    share = (values - lower) / np.maximum(upper - lower, 1e-9)
    return np.clip(SCORES[knot] + share * _SCORE_STEP, _SMALLEST_SCORE, -_SMALLEST_SCORE)


def location_probability(
    side: np.ndarray, across: np.ndarray, up: np.ndarray, correlation: np.ndarray
) -> np.ndarray:
    """P(further out on this side, and lower), from the two normal scores (eq. 14; eq. 15 if independent)."""
    return both_below(-side * across, up, -side * correlation)


def height_score(
    side: np.ndarray, across: np.ndarray, correlation: np.ndarray, probability: float
) -> np.ndarray:
    """The vertical score at which the location probability is this; infinite if it is less at any height."""
    beyond = ndtr(-side * across)
    scores = ndtri(np.minimum(probability / np.maximum(beyond, 1e-300), 1))
    tied = np.flatnonzero((correlation != 0) & (beyond > probability))
    if len(tied):
        low = np.full(len(tied), -_FURTHEST_SCORE)
        high = np.full(len(tied), _FURTHEST_SCORE)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            is_over = location_probability(side[tied], across[tied], middle, correlation[tied]) > probability
            low = np.where(is_over, low, middle)
            high = np.where(is_over, middle, high)
        scores[tied] = low
    return scores


def of_obstacles(
    between: Between, y_m: np.ndarray, top_m: np.ndarray, radius_m: np.ndarray, reach: Reach, target: float
) -> Fitted:
    """The location probability at the top of each obstacle's near edge, moved by the aircraft's size."""
    lateral = between.tables("lateral", "values")
    vertical = between.tables("vertical", "values")
    correlation = between.correlation
    side = np.where(score_of(lateral, y_m) >= 0, 1, -1)
    edge_m = y_m - side * (radius_m + reach.beside_m)
    struck_m = top_m + reach.below_m

    def probability(across: np.ndarray, up: np.ndarray) -> np.ndarray:
        return location_probability(side, score_of(across, edge_m), score_of(up, struck_m), correlation)

    leftward = between.tables("lateral", "low")
    rightward = between.tables("lateral", "high")
    is_right = side[:, None] > 0
    return Fitted(
        probability=probability(lateral, vertical),
        low=probability(np.where(is_right, leftward, rightward), between.tables("vertical", "high")),
        high=probability(np.where(is_right, rightward, leftward), between.tables("vertical", "low")),
        greatest_top_m=greatest_top_m(between, y_m, radius_m, reach, target),
    )


def greatest_top_m(
    between: Between, y_m: np.ndarray, radius_m: np.ndarray, reach: Reach, target: float
) -> np.ndarray:
    """The top at which the location probability is the target; infinite if it is less at any height."""
    lateral = between.tables("lateral", "values")
    side = np.where(score_of(lateral, y_m) >= 0, 1, -1)
    across = score_of(lateral, y_m - side * (radius_m + reach.beside_m))
    allowed = height_score(side, across, between.correlation, target)
    tops_m = value_at(between.tables("vertical", "values"), np.minimum(allowed, _FURTHEST_SCORE))
    return np.where(np.isfinite(allowed), tops_m - reach.below_m, np.inf)


def iso_curve(section: SectionFit, probability: float, reach: Reach) -> np.ndarray:
    """Rows of offset and height, from the left wall down through the floor and up the right (Figure 6)."""
    furthest = -ndtri(probability / _WALL_SHARE)
    half = furthest * np.sin(np.linspace(0, np.pi / 2, _CURVE_POINTS))
    across = np.r_[-half[::-1], half]
    side = np.repeat([-1, 1], _CURVE_POINTS)
    up = height_score(side, across, np.full(len(side), section.correlation), probability)
    offsets_m = np.interp(across, SCORES, section.lateral.values)
    heights_m = np.interp(np.minimum(up, 4), SCORES, section.vertical.values)
    return np.column_stack([offsets_m + side * reach.beside_m, heights_m - reach.below_m])
