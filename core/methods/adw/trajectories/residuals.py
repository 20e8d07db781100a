"""The distribution of a component's regression residual, and its bounded inverse-CDF table."""

import functools
from typing import Literal

import numpy as np
from pydantic import Field

from aerorisk.core.base.value import Value

KNOTS = 1025
TAIL = 1e-4
_FLIGHTS_FOR_A_SHAPE = 60


class Residual(Value):
    """`location + scale × shape(u)`, where the shape is Student's t or sinh((asinh z + skew) / tail).

    Student's t is what a normal fitted to few flights predicts for the next one. The sinh-arcsinh
    (Jones and Pewsey 2009) is the normal at skew 0 and tail 1, and has heavier tails below 1.
    """

    family: Literal["student", "sinh-arcsinh"] = "student"
    location: float = Field(0.0, ge=-1e3, le=1e3)
    scale: float = Field(ge=0, le=1e3)
    freedom: int = Field(1_000_000, ge=2)
    skew: float = Field(0.0, ge=-2, le=2)
    tail: float = Field(1.0, ge=0.5, le=3)

    def table(self) -> np.ndarray:
        """Quantiles at 0, 1/1024 … 1, with those at `TAIL` and 1 − `TAIL` standing for the two ends."""
        if self.family == "student":
            return self.location + self.scale * _student_knots(self.freedom)
        normal = _student_knots(np.inf)
        return self.location + self.scale * np.sinh((np.arcsinh(normal) + self.skew) / self.tail)

    def to_normal(self, values: np.ndarray) -> np.ndarray:
        """The standard normal score that has the same quantile as each value, within the table's ends."""
        return np.interp(values, self.table(), _student_knots(np.inf)) * (self.scale > 0)


def fit_residual(values: np.ndarray, coefficients: int) -> Residual:
    """The sinh-arcsinh where the Bayesian information criterion prefers it, else the normal's prediction."""
    count = len(values)
    freedom = count - coefficients
    deviation = float(np.sqrt(values @ values / freedom))
    plain = Residual(scale=round(deviation * (1 + coefficients / count) ** 0.5, 6), freedom=freedom)
    if count < _FLIGHTS_FOR_A_SHAPE or plain.scale == 0:
        return plain
    from scipy.optimize import minimize

    standard = values / deviation
    normal = np.array([0.0, 0.0, 0.0, 1.0])
    best = minimize(_misfit, normal, (standard,), "L-BFGS-B", bounds=[(-3, 3), (-3, 3), (-2, 2), (0.5, 3)])
    if _misfit(normal, standard) - best.fun < np.log(count):
        return plain
    location, log_scale, skew, tail = best.x
    return Residual(
        family="sinh-arcsinh",
        location=round(plain.scale * location, 6),
        scale=round(plain.scale * np.exp(log_scale), 6),
        skew=round(skew, 4),
        tail=round(tail, 4),
    )


def _misfit(parameters: np.ndarray, values: np.ndarray) -> float:
    """Negative log-likelihood of the sinh-arcsinh, without its constant."""
    location, log_scale, skew, tail = parameters
    x = (values - location) / np.exp(log_scale)
    z = np.sinh(tail * np.arcsinh(x) - skew)
    return float(np.sum(z**2 + np.log1p(x**2) - np.log1p(z**2)) / 2 + len(x) * (log_scale - np.log(tail)))


@functools.lru_cache(maxsize=64)
def _student_knots(freedom: float) -> np.ndarray:
    from scipy.special import ndtri, stdtrit

    levels = np.linspace(0, 1, KNOTS).clip(TAIL, 1 - TAIL)
    return ndtri(levels) if np.isinf(freedom) else stdtrit(freedom, levels)
