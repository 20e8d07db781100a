"""Rounding to the safe side: a limit down, and a need or a risk up. Numbers and arrays alike."""

import math
from typing import Any

import numpy as np

# A value within this share of a step from a round one is that value: the rest is floating-point error.
_SLACK = 1e-6


def down(values: Any, decimals: int = 0) -> Any:
    """Down to this many decimals. Negative ones give tens, hundreds and so on."""
    steps = np.floor(np.multiply(values, 10.0**decimals) + _SLACK)
    rounded = steps / 10.0**decimals if decimals >= 0 else steps * 10.0**-decimals
    return rounded if np.ndim(rounded) else float(rounded)


def up(values: Any, decimals: int = 0) -> Any:
    return 0.0 - down(np.negative(values), decimals)


def down_to_figures(value: float, figures: int) -> float:
    """Down to this many significant figures."""
    if not value or not math.isfinite(value):
        return value
    decimals = figures - 1 - math.floor(math.log10(abs(value)))
    return float(f"{down(value, decimals):.{figures}g}")


def up_to_figures(value: float, figures: int) -> float:
    return 0.0 - down_to_figures(-value, figures)
