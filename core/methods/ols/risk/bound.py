"""An upper 95% bound on the probability that a flight of one flow passes through an obstacle.

Silva and de Barros (2016) fit normal mixtures, and ask for heavier tails and the aircraft's size. Beyond the
observed flights any bound is mostly its assumptions. This one takes the greatest of three probabilities:

1. Student's t with ν degrees of freedom, scaled to pass through the tenth outermost flight on each side.
2. A kind of flight too rare to be in the sample (a share of about 3/n), normal and w times as wide.
3. The same share, scattered as Student's t about the outermost flights. So an outlier or a go-around raises
   the bound around its own path.

Each is the probability of the half-plane beyond the obstacle's nearest corner, which holds whether offset and
height are independent or stray together, times the share of that tail within the obstacle's width.

Lengths are metres in the flow's own frame. A "level" is the height of the wheels or, for departures, its
logarithm: climb gradients differ by factors, and no climb goes under the runway.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr, stdtr, stdtrit

from aerorisk.core.methods.ols.fit.fitting import FEWEST_FLIGHTS
from aerorisk.core.methods.ols.flights.flows import CrossSection, Flow
from aerorisk.core.methods.ols.result import Reach
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.numerics.intervals import binomial_upper

ALPHA = 0.05
_OUTERMOST = 10
_WIDEST_SPANS_SHARE = 0.95
# A go-around this far above the landings has left their path, and does not shape their tails.
_CLIMBED_AWAY_M = 45.0
_LOG_FROM_BELOW_M = 10.0
_LEAST_SPREAD_M = 0.5
_LEAST_LOG_SPREAD = 0.02
# Stands in for the spread of a flow that has too few flights to measure it, in least spreads.
_USUAL_SPREADS = 20
# Flights like an outlier scatter about it by this share of its own deviation, or by the flow's spread.
_SHARE_OF_DEVIATION = 0.1
_GREATEST_CORRELATION = 0.9
_PRECISION_M = 0.05
_ASSUMPTIONS = {
    "tail_power",
    "unseen_spread",
    "add_aircraft_size",
    "span_from_types",
    "span_m",
    "aircraft_height_m",
}


class Scatter(NamedTuple):
    """The flights on the usual path: numbers for one cross-section, or arrays for many.

    centre_m, level: their medians. spread_*: their root mean square deviations, for levels the downward ones.
    left_m, right_m, down: the scales of Student's t. correlation: of being to the right with being low.
    share: of the exposed flights that they are.
    """

    centre_m: Any
    level: Any
    spread_m: Any
    spread_down: Any
    left_m: Any
    right_m: Any
    down: Any
    correlation: Any
    share: Any


class Outermost(NamedTuple):
    """For each narrow band of offsets: its wing tips and its lowest flight, relative to the medians."""

    left_m: np.ndarray
    right_m: np.ndarray
    level: np.ndarray
    scale_m: np.ndarray
    scale_down: np.ndarray


class Tails:
    """All that the bound needs of one flow, at each of its cross-sections."""

    def __init__(self, flow: Flow, study: OlsStudy) -> None:
        sections = flow.cross_sections
        self.flow = flow
        self.degrees = study.tail_power
        self.unseen_spread = study.unseen_spread
        self.x_m = np.array([each.x_m for each in sections])
        self.half_spans_m = [_half_spans_m(each, study) for each in sections]
        widest_m = np.quantile(max(self.half_spans_m, key=len), _WIDEST_SPANS_SHARE, method="higher")
        below_m = study.aircraft_height_m if study.add_aircraft_size else 0
        self.reach = Reach(beside_m=round(float(widest_m), 2), below_m=below_m)
        lowest_m = min(float(each.height_m.min()) for each in sections if len(each)) - below_m
        self.log_base_m = lowest_m - _LOG_FROM_BELOW_M if flow.fit.operation == "departure" else None
        self.least_down = _LEAST_SPREAD_M if self.log_base_m is None else _LEAST_LOG_SPREAD
        self.unseen_share = binomial_upper(0, [each.exposed or flow.fit.total for each in sections], ALPHA)
        self.scatter = self._filled([self._scatter(each) for each in sections])
        self.outermost = _padded([self._outermost(index) for index in range(len(sections))])

    def level_of(self, height_m: Any) -> Any:
        """The level of a height above the flow's threshold."""
        if self.log_base_m is None:
            return height_m
        return np.log(np.maximum(height_m - self.log_base_m, _PRECISION_M))

    def height_of(self, level: Any) -> Any:
        """The inverse of `level_of`."""
        return level if self.log_base_m is None else np.exp(level) + self.log_base_m

    def _scatter(self, section: CrossSection) -> Scatter | None:
        is_usual = ~section.is_missed | (self.flow.fit.fitted < FEWEST_FLIGHTS)
        if is_usual.sum() < FEWEST_FLIGHTS:
            return None
        is_usual |= section.height_m < np.median(section.height_m[is_usual]) + _CLIMBED_AWAY_M
        offsets_m = section.right_m[is_usual].astype(float)
        levels = self.level_of(section.height_m[is_usual].astype(float) - self.reach.below_m)
        centre_m, level = np.median(offsets_m), np.median(levels)
        aside_m, down = offsets_m - centre_m, level - levels
        return Scatter(
            centre_m=centre_m,
            level=level,
            spread_m=max(np.sqrt(np.mean(aside_m**2)), _LEAST_SPREAD_M),
            spread_down=max(np.sqrt(np.mean(down[down >= 0] ** 2)), self.least_down),
            left_m=max(student_scale(-aside_m, self.degrees), _LEAST_SPREAD_M),
            right_m=max(student_scale(aside_m, self.degrees), _LEAST_SPREAD_M),
            down=max(student_scale(down, self.degrees), self.least_down),
            # The quadrant correlation (Blomqvist 1950), which outliers do not move.
            correlation=np.sin(np.pi / 2 * np.mean(np.sign(aside_m * down))),
            share=len(levels) / section.exposed,
        )

    def _filled(self, measured: list[Scatter | None]) -> Scatter:
        """A cross-section with too few flights on the path takes its neighbours' values, and no share."""
        is_measured = np.array([each is not None for each in measured])
        if not is_measured.any():
            aside_m, down = _USUAL_SPREADS * _LEAST_SPREAD_M, _USUAL_SPREADS * self.least_down
            usual = Scatter(0, self.level_of(0.0), aside_m, down, aside_m, aside_m, down, 0, 0)
            return Scatter(*(np.full(len(measured), float(value)) for value in usual))
        columns = np.transpose([each for each in measured if each])
        filled = Scatter(*(np.interp(self.x_m, self.x_m[is_measured], column) for column in columns))
        return filled._replace(share=filled.share * is_measured)

    def _outermost(self, index: int) -> Outermost:
        section = self.flow.cross_sections[index]
        here = Scatter(*(column[index] for column in self.scatter))
        order = np.argsort(section.right_m)
        aside_m = section.right_m[order] - here.centre_m
        # Each band is about as wide as the scale at its offset.
        bands = np.floor(np.arcsinh(_SHARE_OF_DEVIATION * aside_m / here.spread_m) / _SHARE_OF_DEVIATION)
        starts = np.flatnonzero(np.diff(bands, prepend=-np.inf))
        half_spans_m = self.half_spans_m[index][order]
        lowest_m = np.minimum.reduceat(section.height_m[order], starts) - self.reach.below_m
        level = self.level_of(lowest_m.astype(float)) - here.level
        return Outermost(
            left_m=np.minimum.reduceat(aside_m - half_spans_m, starts),
            right_m=np.maximum.reduceat(aside_m + half_spans_m, starts),
            level=level,
            scale_m=np.maximum(_SHARE_OF_DEVIATION * np.abs(aside_m[starts]), here.spread_m),
            scale_down=np.maximum(_SHARE_OF_DEVIATION * np.abs(level), here.spread_down),
        )


def tails_of(flow: Flow, study: OlsStudy) -> Tails:
    """They are kept for the next study with the same assumptions."""
    return _kept(flow, OlsStudy(**study.model_dump(include=_ASSUMPTIONS)))


_kept = functools.lru_cache(maxsize=32)(Tails)


class Exposure:
    """Thin obstacles across a flow, each at `x_m` from `left_m` to `right_m`, whose tops are still open."""

    def __init__(self, tails: Tails, x_m: np.ndarray, left_m: np.ndarray, right_m: np.ndarray) -> None:
        self.tails = tails
        self.here = here = Scatter(*(np.interp(x_m, tails.x_m, column) for column in tails.scatter))
        self.unseen_share = np.interp(x_m, tails.x_m, tails.unseen_share)
        self.left_m = left_m - here.centre_m
        self.right_m = right_m - here.centre_m
        is_right = self.left_m > 0
        self.gap_m = np.maximum(np.maximum(self.left_m, -self.right_m) - tails.reach.beside_m, 0)
        self.student_aside = self.gap_m / np.where(is_right, here.right_m, here.left_m)
        self.correlation = (np.where(is_right, 1, -1) * here.correlation).clip(0, _GREATEST_CORRELATION)
        # A tail of power ν has this share within the width. Nearer than √ν scales, t falls no faster.
        core_m = np.minimum(here.spread_m, np.minimum(here.left_m, here.right_m))
        from_m = np.maximum(self.gap_m, np.sqrt(tails.degrees) * core_m)
        width_m = right_m - left_m + 2 * tails.reach.beside_m
        self.in_width = 1 - (from_m / (from_m + width_m)) ** tails.degrees

        place = np.interp(x_m, tails.x_m, np.arange(len(tails.x_m)))
        self.nearest = np.rint(place).astype(int)
        either_side = np.stack([np.floor(place), np.ceil(place)]).astype(int)
        # A cross-section counts in full as far as halfway to the next, and fades from there.
        self.weights = (2 - 2 * np.abs(either_side - place)).clip(1e-6, 1)
        outer = Outermost(*(column[either_side] for column in tails.outermost))
        apart_m = np.maximum(outer.left_m - self.right_m[:, None], self.left_m[:, None] - outer.right_m)
        self.outer_aside = np.square(np.maximum(apart_m, 0) / outer.scale_m)
        self.outer_level = outer.level
        self.outer_scale = outer.scale_down

    def bound(self, top_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The bound per flight if none passed through, and whether an observed flight may have."""
        here, degrees = self.here, self.tails.degrees
        level = self.tails.level_of(top_m) - here.level
        down = np.maximum(-level, 0)
        to_corner = _mahalanobis(self.student_aside, down / here.down, self.correlation)
        student = here.share * stdtr(degrees, -to_corner)
        spreads = np.hypot(self.gap_m / here.spread_m, down / here.spread_down)
        unseen = (here.share > 0) * self.unseen_share * ndtr(-spreads / self.tails.unseen_spread)
        under = np.maximum(self.outer_level - level.astype(np.float32)[:, None], 0) / self.outer_scale
        to_flights = np.sqrt((self.outer_aside + under * under).min(axis=2))
        to_nearest = ((to_flights + 1) / self.weights - 1).min(axis=0)
        around_outermost = self.unseen_share * 2 * stdtr(degrees, -to_nearest)
        greatest = self.in_width * np.maximum(np.maximum(student, unseen), around_outermost)
        return np.minimum(greatest, self.unseen_share), to_nearest < 1e-3

    def gaps_m(self, row: int) -> tuple[np.ndarray, np.ndarray]:
        """For each flight at the nearest cross-section: its wing tip's distance, and its wheels' height.

        The flights are moved along the median path to the obstacle. A negative distance is an overlap.
        """
        tails, index = self.tails, self.nearest[row]
        section = tails.flow.cross_sections[index]
        aside_m = section.right_m - tails.scatter.centre_m[index]
        apart_m = np.maximum(aside_m - self.right_m[row], self.left_m[row] - aside_m)
        levels = tails.level_of(section.height_m.astype(float) - tails.reach.below_m)
        wheels_m = tails.height_of(levels + self.here.level[row] - tails.scatter.level[index])
        return apart_m - tails.half_spans_m[index], wheels_m


def student_scale(deviations: np.ndarray, degrees: float) -> float:
    """The upper limit on the scale of Student's t, from the tenth greatest deviation from the median.

    The share of flights beyond it is at most its Clopper-Pearson limit. Offset and height each get half of α.
    """
    rank = min(max(len(deviations) // 10, 1), _OUTERMOST)
    share = binomial_upper(rank - 1, len(deviations), ALPHA / 2)
    return float(np.partition(deviations, -rank)[-rank] / -stdtrit(degrees, share))


def last_safe(is_over: Callable[[np.ndarray], np.ndarray], safe: np.ndarray, over: np.ndarray) -> np.ndarray:
    """By bisection, to 5 cm: how far one can go from `safe` towards `over` before `is_over` holds."""
    for _ in range(int(np.log2(np.abs(over - safe).max(initial=1) / _PRECISION_M)) + 1):
        middle = (safe + over) / 2
        is_too_far = is_over(middle)
        safe = np.where(is_too_far, safe, middle)
        over = np.where(is_too_far, middle, over)
    return safe


def _mahalanobis(aside: np.ndarray, down: np.ndarray, correlation: np.ndarray) -> np.ndarray:
    """The distance to the nearest point that is at least so far aside and so far down."""
    aside, down = np.maximum(aside, correlation * down), np.maximum(down, correlation * aside)
    return np.sqrt((aside**2 - 2 * correlation * aside * down + down**2) / (1 - correlation**2))


def _half_spans_m(section: CrossSection, study: OlsStudy) -> np.ndarray:
    if not study.add_aircraft_size:
        return np.zeros(len(section), np.float32)
    is_known = np.isfinite(section.span_m) & study.span_from_types
    return np.where(is_known, section.span_m, np.float32(study.span_m)) / 2


def _padded(sections: list[Outermost]) -> Outermost:
    """As arrays with a row for each cross-section. Rows are filled up with flights that are far above."""
    table = np.full((len(Outermost._fields), len(sections), max(len(each.level) for each in sections)), 1.0)
    table[Outermost._fields.index("level")] = 1e9
    for index, each in enumerate(sections):
        table[:, index, : len(each.level)] = each
    return Outermost(*table.astype(np.float32))
