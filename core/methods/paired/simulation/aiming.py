"""Importance sampling for whole approaches, with a defensive mixture of shifted normal distributions.

A pair has seven errors: each monitor's observed deviation, each monitor's navigation error, and the gusts.
A *score* is an error in its own standard deviations. An *aim* is one component of the mixture: it shifts the
scores, at one step, to the most likely point of one event, and the other steps follow by correlation. A
pair's weight is its true density over that of the whole mixture, so every estimate is unbiased.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, softmax

from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.methods.paired.separation.corridor import MONITORS
from aerorisk.core.methods.paired.simulation.course import Course, reach_ft

ERRORS = 7
OBSERVED = slice(0, 3)
NAVIGATION = slice(3, 6)
GUST = 6
UNAIMED = 0
# The shares of the pairs that are left alone, and that are aimed at alerts, losses and wake encounters.
_SHARES = {"none": 0.1, "alert": 0.24, "loss": 0.36, "wake": 0.3}
# This part of an aim's pairs is spread evenly over the steps, in case its likeliest step is misjudged.
_EVEN_PART = 0.1
_FURTHEST_SCORE = 20.0
_STEEPEST_WIND = 200.0
_BISECTIONS = 60


class _Aim(NamedTuple):
    share: float
    mean: np.ndarray
    spread: np.ndarray
    wind_power: float = 1.0


@dataclass(frozen=True)
class Aims:
    """`mean` and `spread` are the scores' distribution at the aimed step, by aim, step and error.

    chance: that a pair is given this aim at this step.
    wind_power: a variable wind's place u in its range has the density power · u^(power − 1) under each aim.
    wake_bound: the chance of a wake encounter is no more than this, from its likeliest points alone.
    """

    chance: np.ndarray
    mean: np.ndarray
    spread: np.ndarray
    wind_power: np.ndarray
    wake_bound: float

    def weights(self, scores: np.ndarray, wind_place: np.ndarray) -> np.ndarray:
        """The weight of each pair, from its scores by step, pair and error."""
        # The log of N(x; mean, spread) / N(x; 0, 1) is a quadratic in x.
        precision = self.spread**-2.0
        linear = (self.mean * precision).transpose(1, 2, 0)
        square = ((1 - precision) / 2).transpose(1, 2, 0)
        constant = np.log(self.chance) - (self.mean**2 * precision / 2 + np.log(self.spread)).sum(axis=2)
        exponent = scores @ linear
        if square.any():
            exponent += scores**2 @ square
        exponent += constant.T[:, np.newaxis]
        by_aim = np.exp(exponent, out=exponent).sum(axis=0)
        wind_density = self.wind_power * wind_place[:, np.newaxis] ** (self.wind_power - 1)
        return 1 / (by_aim * wind_density).sum(axis=1)


def aims_of(course: Course) -> Aims:
    """No aim, one at each side of each monitor's alert and of its unalerted loss, and one at the wake."""
    still = np.zeros((len(course.place_ft), ERRORS))
    aims = [_Aim(_SHARES["none"], still, still + 1)]
    for monitor in range(len(MONITORS)):
        for aim in (_at_alert(course, monitor), _at_loss(course, monitor)):
            aims += [aim, aim._replace(mean=-aim.mean)]
    at_wake, wake_bound = _at_wake(course)
    aims.append(at_wake)
    return Aims(
        chance=np.array([aim.share * _by_step(aim.mean) for aim in aims]),
        mean=np.array([aim.mean for aim in aims]),
        spread=np.array([aim.spread for aim in aims]),
        wind_power=np.array([aim.wind_power for aim in aims]),
        wake_bound=wake_bound,
    )


def _by_step(mean: np.ndarray) -> np.ndarray:
    """A step is aimed at in proportion to the density of its likeliest point."""
    likely = softmax(-(mean**2).sum(axis=1) / 2)
    return (1 - _EVEN_PART) * likely + _EVEN_PART / len(mean)


def _at_alert(course: Course, monitor: int) -> _Aim:
    mean = np.zeros((len(course.place_ft), ERRORS))
    mean[:, monitor] = (course.monitors.alert_ft / course.monitors.sigma_ft)[:, monitor]
    return _Aim(_SHARES["alert"] / 2 / len(MONITORS), mean, np.ones_like(mean))


def _at_loss(course: Course, monitor: int) -> _Aim:
    sigma_ft, sigma_ne_ft, alert_ft, integrity_ft = (each[:, monitor] for each in course.monitors)
    observed_ft = np.minimum(alert_ft, integrity_ft * sigma_ft**2 / (sigma_ft**2 + sigma_ne_ft**2))
    mean = np.zeros((len(course.place_ft), ERRORS))
    spread = np.ones_like(mean)
    if not course.is_continuous:
        # A single draw must fall just short of the alert bound: within about one navigation error of it.
        is_narrow = (observed_ft == alert_ft) & (sigma_ne_ft < sigma_ft)
        observed_ft = np.where(is_narrow, observed_ft - sigma_ne_ft / 2, observed_ft)
        spread[:, monitor] = np.where(is_narrow, sigma_ne_ft / sigma_ft, 1)
    mean[:, monitor] = observed_ft / sigma_ft
    mean[:, NAVIGATION.start + monitor] = (integrity_ft - observed_ft) / sigma_ne_ft
    return _Aim(_SHARES["loss"] / 2 / len(MONITORS), mean, spread)


def _at_wake(course: Course) -> tuple[_Aim, float]:
    """The likeliest errors that close the wake's gap without an alert, in the worst wind and bias."""
    monitors = course.monitors
    steps = np.arange(len(course.place_ft))
    transport_kt = course.crosswind_kt + course.self_transport_kt
    reaches_ft = reach_ft(course, course.headway_s, transport_kt[:, np.newaxis])
    worst = reaches_ft.argmax(axis=1)
    headway_s = course.headway_s[steps, worst]
    gap_ft = np.maximum(course.room_ft - reaches_ft[steps, worst], 0)

    # The feet of the gap that one standard deviation of each error closes.
    closing = np.ones((len(steps), len(MONITORS)))
    closing[:, 2] = transport_kt * FPS_PER_KT / course.lead_fps[steps, worst]
    gust_ft = course.gust_sd_kt * FPS_PER_KT * np.abs(headway_s)
    effect_ft = np.column_stack([closing * monitors.sigma_ft, closing * monitors.sigma_ne_ft, gust_ft])
    greatest = np.full(effect_ft.shape, np.inf)
    greatest[:, OBSERVED] = monitors.alert_ft / monitors.sigma_ft

    # At the likeliest point each score is in proportion to its effect, up to its alert bound.
    low = np.zeros(len(steps))
    high = gap_ft / (effect_ft[:, NAVIGATION] ** 2).sum(axis=1)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        closed_ft = (effect_ft * np.minimum(middle[:, np.newaxis] * effect_ft, greatest)).sum(axis=1)
        low = np.where(closed_ft < gap_ft, middle, low)
        high = np.where(closed_ft < gap_ft, high, middle)
    mean = np.minimum(high[:, np.newaxis] * effect_ft, greatest)
    distance = np.linalg.norm(mean, axis=1)
    bound = min(float(np.where(gap_ft > 0, ndtr(-distance), 1).sum()), 1.0)

    # A trail that has passed gets further from the lead as its spacing falls.
    mean[:, [2, NAVIGATION.start + 2]] *= np.sign(headway_s)[:, np.newaxis]
    mean *= (_FURTHEST_SCORE / np.maximum(distance, _FURTHEST_SCORE))[:, np.newaxis]
    wind_power = 1.0
    if not course.is_wind_steady:
        # The chance falls by a factor of e for each 1 / `high` feet that a lighter wind adds to the gap.
        step = distance.argmin()
        range_ft = 2 * course.crosswind_kt * FPS_PER_KT * abs(headway_s[step])
        wind_power = float(np.clip(high[step] * range_ft / 2, 1, _STEEPEST_WIND))
    return _Aim(_SHARES["wake"], mean, np.ones_like(mean), wind_power), bound
