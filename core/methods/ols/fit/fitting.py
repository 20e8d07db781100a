"""The paper's distributions at one section (Silva and de Barros 2016, eqs. 12 and 13), with their bands."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from aerorisk.core.methods.ols.fit.distribution import SCORES
from aerorisk.core.methods.ols.result import Marginal, SectionFit
from aerorisk.core.numerics import mixtures, significance, tails
from aerorisk.core.numerics.mixtures import Groups, Mixture

FEWEST_FLIGHTS = 8
RESAMPLES = 200
_SIGNIFICANCE = 0.05
_ORDER_POINTS = 60
_GREATEST_CORRELATION = 0.99


class Band(NamedTuple):
    """A mixture's quantiles at `SCORES`, and their 95% limits, in metres."""

    values: list[float]
    low: list[float]
    high: list[float]


def fit_section(
    distance_m: float,
    lateral_m: np.ndarray,
    height_m: np.ndarray,
    by_bic: bool,
    rng: np.random.Generator | None,
) -> SectionFit:
    """Mixtures (eq. 12) if Pearson's test finds the two independent, and otherwise the bivariate normal (13).

    With `by_bic` a dependent pair keeps any heavy tails, joined through its normal scores. One independent
    section in twenty fails the test by chance, and must not lose its tails for that. Without `rng` there is
    no bootstrap, and the bands are the fit itself.
    """
    has_spread = min(lateral_m.std(), height_m.std()) > 1e-6
    r, p = significance.pearson(lateral_m, height_m) if has_spread else (0.0, 1.0)
    is_dependent = p < _SIGNIFICANCE
    most = 1 if is_dependent and not by_bic else mixtures.MAX_COMPONENTS
    return SectionFit(
        distance_m=distance_m,
        n=len(lateral_m),
        lateral_median_m=np.median(lateral_m),
        lateral_sd_m=lateral_m.std(ddof=1),
        height_median_m=np.median(height_m),
        pearson_r=r,
        pearson_p=p,
        correlation=float(np.clip(r, -_GREATEST_CORRELATION, _GREATEST_CORRELATION)) if is_dependent else 0.0,
        lateral=_fit_marginal(lateral_m, most, by_bic, (-1, 1), rng),
        vertical=_fit_marginal(height_m, most, by_bic, (-1,), rng),
    )


def banded(
    mixture: Mixture,
    candidates: tuple[Mixture, ...],
    sample: np.ndarray,
    size: int,
    rng: np.random.Generator | None,
) -> Band:
    """The quantile table, and its band from refits to resamples of `size` points."""
    values = mixture.at(SCORES)
    if rng is None:
        return Band(*[values.round(3).tolist()] * 3)
    refits = mixtures.bootstrap(candidates, Groups.of(sample), size, RESAMPLES, rng)
    coarse_scores = SCORES[::2]
    quantiles = np.concatenate([each.at(coarse_scores, steps=13) for each in refits])
    low, high = np.percentile(quantiles, [2.5, 97.5], axis=0)
    return Band(
        values=values.round(3).tolist(),
        low=np.minimum(np.interp(SCORES, coarse_scores, low), values).round(3).tolist(),
        high=np.maximum(np.interp(SCORES, coarse_scores, high), values).round(3).tolist(),
    )


def _fit_marginal(
    sample: np.ndarray, most: int, by_bic: bool, sides: tuple[int, ...], rng: np.random.Generator | None
) -> Marginal:
    fits, best = mixtures.fit_mixtures(sample, most)
    mixture = fits[best if by_bic else -1]
    size = len(sample)
    test = significance.kolmogorov_smirnov(sample, mixture.cdf)
    scores = ndtri((np.arange(size) + 0.5) / size)
    evenly = np.linspace(scores[0], scores[-1], _ORDER_POINTS)
    ranks = np.unique(np.searchsorted(scores, evenly).clip(0, size - 1))
    return Marginal(
        mixture=mixture,
        **banded(mixture, fits if by_bic else (mixture,), sample, size, rng)._asdict(),
        ks_distance=test.statistic,
        ks_p=test.p,
        order=np.column_stack([scores[ranks], np.sort(sample)[ranks]]).round(3).tolist(),
        tails=[tail for side in sides if (tail := tails.fit_tail(sample, side))],
    )
