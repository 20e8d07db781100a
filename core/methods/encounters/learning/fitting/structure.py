"""The search for the graph with the best Bayesian score (Kochenderfer et al. 2008, 2.3 and appendix K)."""

import enum
import graphlib
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

import numpy as np

from aerorisk.core.methods.encounters.learning.fitting.statistics import Graph, Sample, family_score
from aerorisk.core.methods.encounters.model.correlated import (
    BETA,
    C1,
    C2,
    CHI,
    DYNAMIC,
    HMD,
    V1,
    V2,
    VARIABLES,
    VMD,
    A,
    L,
)

MAX_PARENTS = 5
LAYERS = ((A, L), (C1, C2), tuple(range(V1, HMD)), (CHI, BETA, HMD, VMD))
"""A variable's parents lie in its own layer or an earlier one."""
Allowed = Mapping[int, Sequence[int]]
"""The possible parents of each node."""

_NEXT = tuple(range(len(VARIABLES), len(VARIABLES) + len(DYNAMIC)))
# What is known at the start of an encounter may steer it; the geometry at closest approach is its outcome.
TRANSITION_PARENTS: Allowed = dict.fromkeys(_NEXT, (A, L, C1, C2, V1, V2, *DYNAMIC, *_NEXT))
OWN_PAST: Graph = ((),) * len(VARIABLES) + tuple((node,) for node in DYNAMIC)
_LARGEST_TABLE = 200_000
_RESTARTS = 12
_MOVES_PER_RESTART = 6
_LEAST_GAIN = 1e-6
_Move = dict[int, tuple[int, ...]]
"""The new parents of the nodes that a change of one edge touches."""


class _Change(enum.Flag):
    ADD = enum.auto()
    REMOVE = enum.auto()
    REVERSE = enum.auto()
    ANY = ADD | REMOVE | REVERSE


def layered(layers: Sequence[Sequence[int]]) -> Allowed:
    """Let each node have parents in its own layer and the earlier ones (appendix K)."""
    return {
        node: [parent for earlier in layers[: depth + 1] for parent in earlier]
        for depth, layer in enumerate(layers)
        for node in layer
    }


class Search:
    """Scores are kept by family, so that each is computed once however many searches use it."""

    def __init__(self, sample: Sample, allowed: Allowed) -> None:
        self._sample = sample
        self._allowed = allowed
        self._family = cache(lambda node, parents: family_score(sample, node, parents))
        self.empty: Graph = ((),) * len(sample.sizes)

    def score(self, graph: Graph) -> float:
        """The Bayesian score (eq. J-7)."""
        return float(sum(self._family(node, graph[node]) for node in self._sample.nodes))

    def thick_thin(self, max_parents: int = MAX_PARENTS) -> Graph:
        """The report's greedy search: add the best edge while one helps, then remove while that helps."""
        thick = self._climb(self.empty, _Change.ADD, max_parents)
        return self._climb(thick, _Change.REMOVE, max_parents)

    def best(self, rng: np.random.Generator) -> Graph:
        """Thick thinning, improved by reversing edges too and by climbing again after random changes."""
        best = self._climb(self.thick_thin(), _Change.ANY, MAX_PARENTS)
        for _ in range(_RESTARTS):
            graph = best
            for _ in range(_MOVES_PER_RESTART):
                moves = list(self._moves(graph, _Change.REMOVE | _Change.REVERSE, MAX_PARENTS))
                if moves and _is_acyclic(moved := _apply(graph, moves[rng.integers(len(moves))])):
                    graph = moved
            best = max(best, self._climb(graph, _Change.ANY, MAX_PARENTS), key=self.score)
        return best

    def _climb(self, graph: Graph, kinds: _Change, max_parents: int) -> Graph:
        """Make the best change that leaves no cycle, until none helps."""
        while (better := self._improved(graph, kinds, max_parents)) is not None:
            graph = better
        return graph

    def _improved(self, graph: Graph, kinds: _Change, max_parents: int) -> Graph | None:
        def gain(move: _Move) -> float:
            return sum(
                self._family(node, new) - self._family(node, graph[node]) for node, new in move.items()
            )

        helpful = [move for move in self._moves(graph, kinds, max_parents) if gain(move) > _LEAST_GAIN]
        for move in sorted(helpful, key=gain, reverse=True):
            if _is_acyclic(changed := _apply(graph, move)):
                return changed
        return None

    def _moves(self, graph: Graph, kinds: _Change, max_parents: int) -> Iterator[_Move]:
        """Every change of these kinds to one edge that keeps the tables within their limits."""

        def adding(parent: int, child: int) -> _Move:
            parents = tuple(sorted((*graph[child], parent)))
            cells = math.prod(self._sample.sizes[node] for node in (*parents, child))
            fits = len(parents) <= max_parents and cells <= _LARGEST_TABLE
            return {child: parents} if fits and parent in self._allowed.get(child, ()) else {}

        for child, possible in self._allowed.items():
            for parent in possible:
                if parent in graph[child]:
                    removal = {child: tuple(node for node in graph[child] if node != parent)}
                    if _Change.REMOVE in kinds:
                        yield removal
                    if _Change.REVERSE in kinds and (addition := adding(child, parent)):
                        yield removal | addition
                elif _Change.ADD in kinds and parent != child and (addition := adding(parent, child)):
                    yield addition


def _apply(graph: Graph, move: _Move) -> Graph:
    return tuple(move.get(node, parents) for node, parents in enumerate(graph))


def _is_acyclic(graph: Graph) -> bool:
    try:
        graphlib.TopologicalSorter(dict(enumerate(graph))).prepare()
    except graphlib.CycleError:
        return False
    return True
