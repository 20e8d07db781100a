"""The paper's window: quantiles of a fit to the violations (Henry et al. 2013, IV.C.10 and 11)."""

from collections.abc import Sequence

import numpy as np

from aerorisk.core.methods.adw.result import FittedWindow, Point, Step, Window
from aerorisk.core.numerics.fits import FAMILIES, Fitted

_FEWEST_VIOLATIONS = 20
_FEWEST_STEPS = 5
_LAST_SHARE = 0.7


def mitigation_term(tls: float, p_missed: float, p_tcv: float) -> float:
    """The share of violations that may stay outside the window: TLS / (P(MA) · P(TCV | MA)), in IV.C.10.

    At 1 or more, no window is needed.
    """
    return tls / (p_missed * p_tcv)


def all_fits(
    centres: np.ndarray, counts: np.ndarray, sample: np.ndarray, term: float
) -> tuple[FittedWindow, ...]:
    """Each family's fit to the `counts` of violations at `centres`, and its window for the mitigation term.

    The best by AIC comes first. `sample` holds some of the violations unbinned, for the Shapiro-Wilk test.
    """
    from scipy.stats import shapiro

    if not _is_enough(counts):
        return ()
    found = []
    for family in FAMILIES:
        fitted = Fitted(centres[counts > 0], family, counts[counts > 0])
        test = shapiro(fitted.fit.to_normal(sample))
        window = None
        if term < 1:
            window = Window(
                inner=fitted.quantile(term / 2).bounded(), outer=fitted.quantile(1 - term / 2).bounded()
            )
        found.append(
            FittedWindow(
                fit=fitted.fit, aic=fitted.aic, shapiro_w=test.statistic, shapiro_p=test.pvalue, window=window
            )
        )
    return tuple(sorted(found, key=lambda each: each.aic))


def preliminary(centres: np.ndarray, counts: np.ndarray, term: float) -> Point | None:
    """The bounds by a Johnson SL, to watch the convergence."""
    if term >= 1 or not _is_enough(counts):
        return None
    inner, outer = Fitted(centres[counts > 0], "johnson-sl", counts[counts > 0]).fit.quantile(
        [term / 2, 1 - term / 2]
    )
    return inner, outer


def recent_sd(history: Sequence[Step]) -> float:
    """The larger SD of the two fitted bounds over the last 70% of the trials."""
    recent = [step.fitted for step in history if step.trials >= (1 - _LAST_SHARE) * history[-1].trials]
    if len(recent) < _FEWEST_STEPS or None in recent:
        return np.inf
    return float(np.std(np.array(recent), axis=0, ddof=1).max())


def _is_enough(counts: np.ndarray) -> bool:
    return bool(counts.sum() >= _FEWEST_VIOLATIONS and np.count_nonzero(counts) >= 5)
