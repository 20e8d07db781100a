"""A model of one aircraft among the traffic: Lincoln Laboratory's uncorrelated kind."""

import itertools
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from aerorisk.core.methods.encounters.model.correlated import Network

MOTION = ("L", "v", "vdot", "hdot", "psidot")
"""The first five variables of every model, whatever their order in its file."""
LAYER, SPEED, ACCELERATION, CLIMB, TURN = range(len(MOTION))
RATES = (ACCELERATION, CLIMB, TURN)
"""The variables that the transition network changes each second."""
FASTEST_KT = 1000.0
TITLES = {
    "L": "Layer (ft)",
    "v": "Speed (kt)",
    "vdot": "Acceleration (kt/s)",
    "hdot": "Vertical rate (ft/min)",
    "psidot": "Turn rate (°/s)",
    "A": "Airspace class",
    "G": "Region",
    "psi": "Heading (°)",
}
_REGIONS = ("Mainland US", "US islands", "Off the mainland", "Off the islands", "Canada")
_NAMED_BINS = {("A", 4): ("B", "C", "D", "Other"), ("G", 4): _REGIONS[:4], ("G", 5): _REGIONS}


@dataclass(frozen=True, eq=False)
class TrafficModel:
    """`names` starts with `MOTION`. A motion variable that a file lacks has one bin, in which it is zero.

    transition: node i is variable i now, and node `len(names) + i` is the same variable a second later.
    edges: in the units of `TITLES`, or None for a category.
    resample_rates: for each of `RATES`, the chance in a second of a new value within the same bin.
    notes: what the reader had to assume, since a file states no units.
    """

    names: tuple[str, ...]
    initial: Network
    transition: Network
    edges: tuple[np.ndarray | None, ...]
    resample_rates: tuple[float, ...]
    is_above_sea_level: bool = False
    notes: tuple[str, ...] = ()

    @property
    def observations(self) -> int:
        """The number of observations that the tables count."""
        return round(self.initial.counts[LAYER].sum())

    def edges_of(self, variable: int) -> np.ndarray:
        """The bin edges of a variable that is not a category."""
        edges = self.edges[variable]
        if edges is None:
            raise ValueError(f"{self.names[variable]} is a category and has no bin edges")
        return edges

    def spans(self, variable: int) -> tuple[np.ndarray, np.ndarray]:
        """The least value and the width of each bin. Values are uniform in a bin, but a rate's bin that
        spans zero gives exactly zero (Kochenderfer et al. 2008, 4.1).
        """
        edges = self.edges_of(variable)
        spans_zero = (edges[:-1] < 0) & (edges[1:] > 0) & (variable in RATES)
        return np.where(spans_zero, 0.0, edges[:-1]), np.where(spans_zero, 0.0, np.diff(edges))

    def layer_of(self, heights_ft: ArrayLike) -> np.ndarray:
        """The 0-based layer of each height, or the nearest layer for a height outside them all."""
        return np.searchsorted(self.edges_of(LAYER)[1:-1], np.asarray(heights_ft), side="right")

    def over_ground(self, elevation_ft: float) -> "TrafficModel":
        """The model with its layers as heights above ground at this elevation."""
        if not self.is_above_sea_level:
            return self
        return replace(self, edges=(self.edges_of(LAYER) - elevation_ft, *self.edges[1:]))

    def title(self, variable: int) -> str:
        """The variable in the analyst's words, with its unit."""
        name = self.names[variable]
        return TITLES.get(name, f"Variable {name}")

    def bin_labels(self, variable: int) -> list[str]:
        """Each bin in words, without the unit."""
        edges = self.edges[variable]
        size = self.initial.sizes[variable]
        if edges is None:
            numbered = tuple(f"Bin {number + 1}" for number in range(size))
            return list(_NAMED_BINS.get((self.names[variable], size), numbered))
        texts = [f"{edge:,.0f}" if abs(edge) >= 100 else f"{edge:.3g}" for edge in edges]
        return [f"{low} to {high}".replace("-", "−") for low, high in itertools.pairwise(texts)]
