"""How the outcome of a trade study is named and drawn."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from aerorisk.core.base import text
from aerorisk.core.numerics import rounding
from aerorisk.core.numerics.trade import Input

_FLOOR = 1e-12


@dataclass(frozen=True)
class Outcome:
    """`limit_name` is what the limit is called, such as "Target". Probabilities are drawn on a log scale."""

    label: str
    unit: str
    limit_name: str
    is_probability: bool = False

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})"

    @property
    def hover_format(self) -> str:
        return ".2e" if self.is_probability else ",.0f"

    @property
    def axis(self) -> dict[str, Any]:
        return {"title": {"text": self.title}, "type": "log" if self.is_probability else "linear"}

    def quantity(self, value: float) -> str:
        """An outcome with its unit. A length is one that is needed, so it is rounded up."""
        if self.is_probability:
            return text.probability(value)
        return f"{rounding.up(value):,.0f} {self.unit}"

    def limit(self, value: float) -> str:
        """The limit with its unit. A length is one that is available, so it is rounded down."""
        return self.quantity(value if self.is_probability else rounding.down(value))

    def floored(self, values: Any, *kept: float) -> np.ndarray:
        """Probabilities far below all of `kept` are raised to a floor, so that they do not set the scale."""
        if not self.is_probability:
            return np.asarray(values)
        return np.maximum(values, max(min(_FLOOR, *(value / 100 for value in kept)), 1e-300))

    def height(self, values: Any) -> np.ndarray:
        return np.log10(values) if self.is_probability else np.asarray(values)

    def ticks(self, low: float, high: float) -> dict[str, Any]:
        """Labels for a scale of heights."""
        if not self.is_probability:
            # Left alone, a contour plot labels its levels, which are steps from the limit and not round.
            return {"tick0": 0, "dtick": rounding.up_to_figures((high - low) / 5 or 1, 1), "tickformat": ","}
        if high - low < 1.5:
            heights = np.linspace(low, high, 5).tolist()
        else:
            heights = list(range(math.floor(high), math.ceil(low) - 1, -math.ceil((high - low) / 8)))
        return {"tickvals": heights, "ticktext": [text.probability(float(f"{10.0**h:.3e}")) for h in heights]}


def input_axis(varied: Input) -> dict[str, Any]:
    return {"title": {"text": varied.title}, "type": "log" if varied.scale == "log" else "linear"}
