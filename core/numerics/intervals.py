"""Confidence intervals for counts and for estimates made from independent batches."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aerorisk.core.base.value import Value

CONFIDENCE = 0.95


class Bounded(Value):
    """An estimate with its 95% interval, as results store it."""

    value: float
    low: float
    high: float

    @property
    def half_width(self) -> float:
        return (self.high - self.low) / 2

    def times(self, factor: float) -> "Bounded":
        return Bounded(value=self.value * factor, low=self.low * factor, high=self.high * factor)


class Interval(NamedTuple):
    """An estimate, its confidence limits and its standard error."""

    value: float
    low: float
    high: float
    standard_error: float

    @property
    def half_width(self) -> float:
        return (self.high - self.low) / 2

    def bounded(self, least: float = -math.inf, most: float = math.inf) -> Bounded:
        return Bounded(value=self.value, low=max(self.low, least), high=min(self.high, most))


def binomial_lower(events: ArrayLike, trials: ArrayLike, tail: float) -> Any:
    """The Clopper-Pearson lower limit of a proportion, which lies above the truth with chance `tail`."""
    from scipy.special import betaincinv

    others = np.subtract(trials, events)
    return np.where(np.greater(events, 0), betaincinv(events, others + 1, tail), 0.0)[()]


def binomial_upper(events: ArrayLike, trials: ArrayLike, tail: float) -> Any:
    """The Clopper-Pearson upper limit of a proportion, which lies below the truth with chance `tail`."""
    from scipy.special import betaincinv

    others = np.subtract(trials, events)
    return np.where(others > 0, betaincinv(np.add(events, 1), others, 1 - tail), 1.0)[()]


def binomial(events: int, trials: int, confidence: float = CONFIDENCE) -> Interval:
    """The exact (Clopper-Pearson) interval of a proportion. With no events it runs from 0 to a bound."""
    if not 0 <= events <= trials or trials < 1:
        raise ValueError(f"{events} events in {trials} trials is not a proportion")
    tail = (1 - confidence) / 2
    share = events / trials
    low = float(binomial_lower(events, trials, tail))
    high = float(binomial_upper(events, trials, tail))
    return Interval(share, low, high, math.sqrt(share * (1 - share) / trials))


def gamma_quantile(mean: ArrayLike, variance: ArrayLike, level: float) -> Any:
    """A quantile of the gamma distribution with this mean and variance, or the mean if either is zero."""
    from scipy.special import gammaincinv

    with np.errstate(divide="ignore", invalid="ignore"):
        quantile = gammaincinv(np.square(mean) / variance, level) * variance / mean
    return np.where(np.greater(mean, 0) & np.greater(variance, 0), quantile, mean)[()]


def weighted_count(
    total: float, variance: float, next_weight: float, confidence: float = CONFIDENCE
) -> Bounded:
    """The gamma interval of a sum of weights, one for each of a Poisson number of events.

    The upper limit allows for one more event, of `next_weight`. With equal weights this is the exact
    interval of a Poisson count.
    """
    tail = (1 - confidence) / 2
    low = gamma_quantile(total, variance, tail)
    high = gamma_quantile(total + next_weight, variance + next_weight**2, 1 - tail)
    return Bounded(value=total, low=low, high=high)


def counted(events: int) -> Bounded:
    """The exact interval of a Poisson count."""
    return weighted_count(events, events, 1.0)


def upper_bound_no_events(trials: float, confidence: float = CONFIDENCE) -> float:
    """The one-sided bound on a probability after `trials` without an event: about 3 / trials."""
    return -math.expm1(math.log(1 - confidence) / trials) if trials > 0 else 1.0


def student(value: float, standard_error: float, batches: int, confidence: float = CONFIDENCE) -> Interval:
    """The t interval of an estimate whose standard error comes from `batches` independent values."""
    from scipy.special import stdtrit

    if batches < 2:
        raise ValueError("an interval needs at least two batches")
    half_width = float(stdtrit(batches - 1, (1 + confidence) / 2)) * standard_error
    return Interval(value, value - half_width, value + half_width, standard_error)


def sectioned(pooled: float, sections: ArrayLike, confidence: float = CONFIDENCE) -> Interval:
    """An interval about the estimate from all the data, from the same estimate on each section alone.

    Centring on `pooled` keeps the sections' small-sample bias out of a quantile (Asmussen and Glynn 2007).
    """
    deviations = np.asarray(sections, float) - pooled
    count = len(deviations)
    return student(
        pooled, math.sqrt(deviations @ deviations / max(count * (count - 1), 1)), count, confidence
    )


def batch_ratio(numerators: ArrayLike, denominators: ArrayLike, confidence: float = CONFIDENCE) -> Interval:
    """The ratio of two sums over the same batches, by the delta method. Their correlation is allowed for."""
    above, below = np.asarray(numerators, float), np.asarray(denominators, float)
    ratio = float(above.sum() / below.sum())
    return sectioned(ratio, ratio + (above - ratio * below) / below.mean(), confidence)


def spanning(first: Bounded, *others: Bounded) -> Bounded:
    """The first estimate, with an interval that holds all of theirs."""
    every = (first, *others)
    return Bounded(
        value=first.value, low=min(each.low for each in every), high=max(each.high for each in every)
    )


def exactly(value: float) -> Bounded:
    """A figure without uncertainty."""
    return Bounded(value=value, low=value, high=value)


def product(one: Bounded, other: Bounded) -> Bounded:
    """Of two independent estimates. Their margins, as factors, are added in squares on a log scale."""
    value = one.value * other.value
    if not value:
        return Bounded(value=0, low=0, high=one.high * other.high)
    up = math.hypot(math.log(one.high / one.value), math.log(other.high / other.value))
    if not (one.low and other.low):
        return Bounded(value=value, low=0, high=value * math.exp(up))
    down = math.hypot(math.log(one.value / one.low), math.log(other.value / other.low))
    return Bounded(value=value, low=value * math.exp(-down), high=value * math.exp(up))


def added(*parts: Bounded) -> Bounded:
    """Of independent estimates. Their margins are added in squares."""
    value = sum(part.value for part in parts)
    down = math.hypot(*(part.value - part.low for part in parts))
    up = math.hypot(*(part.high - part.value for part in parts))
    return Bounded(value=value, low=max(value - down, 0), high=value + up)
