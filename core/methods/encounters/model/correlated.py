"""The correlated encounter model: two Bayesian networks over 16 variables (Kochenderfer et al. 2008, 2)."""

import graphlib
import itertools
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

VARIABLES = (
    *("A", "L", "chi", "beta", "C1", "C2", "v1", "v2"),
    *("vdot1", "vdot2", "hdot1", "hdot2", "psidot1", "psidot2", "hmd", "vmd"),
)
A, L, CHI, BETA, C1, C2, V1, V2, VDOT1, VDOT2, HDOT1, HDOT2, PSIDOT1, PSIDOT2, HMD, VMD = range(16)
DYNAMIC = (HDOT1, HDOT2, PSIDOT1, PSIDOT2)
"""The variables that change each second. The transition network's last four nodes are these at t + 1."""
CATEGORIES = (A, L, CHI, C1, C2)
TITLES = (
    "Airspace class",
    "Altitude layer",
    "Bearing of AC2",
    "Approach angle",
    "Category of AC1",
    "Category of AC2",
    "Airspeed of AC1",
    "Airspeed of AC2",
    "Acceleration of AC1",
    "Acceleration of AC2",
    "Vertical rate of AC1",
    "Vertical rate of AC2",
    "Turn rate of AC1",
    "Turn rate of AC2",
    "Horizontal miss distance",
    "Vertical miss distance",
)
UNITS = ("", "ft", "", "°", "", "", "kt", "kt", "kt/s", "kt/s", "ft/min", "ft/min", "°/s", "°/s", "NM", "ft")
LAYER_EDGES_FT = (1000.0, 3000.0, 10000.0, 18000.0, 29000.0, 50000.0)
DIRICHLET_PRIOR = 1.0
_SPEED_EDGES = (50, 100, 200, 300, 400, 500, 600)
_ACCELERATION_EDGES = (-5, -2, -0.25, 0.25, 2, 5)
_CLIMB_EDGES = (-5000, -3000, -2000, -1000, -400, 400, 1000, 2000, 3000, 5000)
_TURN_EDGES = (-8, -6, -3.5, -1, -0.25, 0.25, 1, 3.5, 6, 8)
_EDGES = {
    L: LAYER_EDGES_FT,
    BETA: range(0, 361, 30),
    V1: _SPEED_EDGES,
    V2: _SPEED_EDGES,
    VDOT1: _ACCELERATION_EDGES,
    VDOT2: _ACCELERATION_EDGES,
    HDOT1: _CLIMB_EDGES,
    HDOT2: _CLIMB_EDGES,
    PSIDOT1: _TURN_EDGES,
    PSIDOT2: _TURN_EDGES,
    HMD: (0, 0.1, 0.5, 1, 3),
    VMD: (*range(0, 901, 100), 6000),
}
REPORT_EDGES = tuple(
    np.array(_EDGES[node], float) if node in _EDGES else None for node in range(len(VARIABLES))
)
"""The report's Tables 2 and 4."""

_CODES = ("1200-code", "Discrete code")
_NAMED_BINS = {A: ("B", "C", "D", "Other"), CHI: ("Ahead", "Behind"), C1: _CODES, C2: _CODES}


@dataclass(frozen=True, eq=False)
class Network:
    """`counts[i]` has an axis for each of `parents[i]`, which ascend, and a last one for node i.

    The transition network's first sixteen nodes are inputs: no parents, and empty counts.
    """

    sizes: tuple[int, ...]
    parents: tuple[tuple[int, ...], ...]
    counts: tuple[np.ndarray, ...]

    def table(self, node: int) -> np.ndarray:
        """P(node | parents), with the Dirichlet prior (eq. 3)."""
        posterior = self.counts[node] + DIRICHLET_PRIOR
        return posterior / posterior.sum(axis=-1, keepdims=True)

    def order(self) -> tuple[int, ...]:
        """Parents before their children."""
        return tuple(graphlib.TopologicalSorter(dict(enumerate(self.parents))).static_order())


@dataclass(frozen=True, eq=False)
class EncounterModel:
    """`edges` bound each variable's bins, in `UNITS`; `resample_rates` follow the order of `DYNAMIC`."""

    initial: Network
    transition: Network
    edges: tuple[np.ndarray | None, ...]
    resample_rates: tuple[float, ...]

    @property
    def observations(self) -> int:
        """The number of encounters that the tables count."""
        return round(self.initial.counts[L].sum())

    def edges_of(self, variable: int) -> np.ndarray:
        """The bin edges of a variable that is not a category, in its unit."""
        if (edges := self.edges[variable]) is None:
            raise ValueError(f"{VARIABLES[variable]} is a category and has no bin edges")
        return edges

    def bin_of(self, variable: int, values: ArrayLike) -> np.ndarray:
        """The 0-based bin of each value. The outer bins are unbounded (3.5)."""
        return np.searchsorted(self.edges_of(variable)[1:-1], np.asarray(values), side="right")

    def bin_labels(self, variable: int) -> list[str]:
        """Each bin in words, without the unit."""
        if (edges := self.edges[variable]) is not None:
            texts = [f"{edge:,.0f}" if abs(edge) >= 100 else f"{edge:.3g}" for edge in edges]
            return [f"{low} to {high}".replace("-", "−") for low, high in itertools.pairwise(texts)]
        size = self.initial.sizes[variable]
        names = _NAMED_BINS[variable]
        return list(names) if len(names) == size else [f"Bin {number + 1}" for number in range(size)]
