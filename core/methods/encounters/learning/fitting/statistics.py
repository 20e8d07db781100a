"""Sufficient statistics, the Bayesian score and the update of a model (Kochenderfer et al. 2008, 3.6, J)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from aerorisk.core.methods.encounters.model.correlated import DIRICHLET_PRIOR, DYNAMIC, Network

Graph = tuple[tuple[int, ...], ...]
"""The parents of each node."""
_DENSE_CELLS = 100_000
_SUB_BINS = 3


class DataShare(NamedTuple):
    """How much of one table is data, and how many of its rows have any."""

    share: float
    rows_with_data: int
    rows: int


class Resampling(NamedTuple):
    """The seconds in which a rate `stayed` in its bin, and those of them in which it `moved` within it."""

    moved: int
    stayed: int


@dataclass(frozen=True, eq=False)
class Sample:
    """`bins[node]` has a 0-based bin for each row. A row stands for `weights` observations of `encounter`.

    `nodes` are those that have a table: all of the initial network, and the last four of the transition one.
    """

    sizes: tuple[int, ...]
    nodes: range
    bins: np.ndarray
    weights: np.ndarray
    encounter: np.ndarray

    def first(self, encounters: int) -> "Sample":
        """The rows of the first so many encounters."""
        end = np.searchsorted(self.encounter, encounters)
        return Sample(self.sizes, self.nodes, self.bins[:, :end], self.weights[:end], self.encounter[:end])

    def cells(self, family: Sequence[int]) -> np.ndarray:
        """Each row's place in the flattened table of these nodes."""
        cell = np.zeros(len(self.weights), np.int64)
        for node in family:
            cell *= self.sizes[node]
            cell += self.bins[node]
        return cell

    def counts(self, node: int, parents: Sequence[int]) -> np.ndarray:
        """N_ijk, with an axis for each parent and a last one for the node."""
        shape = [self.sizes[axis] for axis in (*parents, node)]
        return np.bincount(self.cells((*parents, node)), self.weights, math.prod(shape)).reshape(shape)


def initial_sample(sizes: tuple[int, ...], bins: np.ndarray) -> Sample:
    """The initial network's data, from `bins` with a row for each encounter (3.6)."""
    columns = np.ascontiguousarray(bins.T, np.int8)
    return Sample(sizes, range(len(sizes)), columns, np.ones(len(bins)), np.arange(len(bins)))


def transition_sample(sizes: tuple[int, ...], bins: np.ndarray, rate_bins: np.ndarray) -> Sample:
    """The transition network's data (3.6). `rate_bins` is by encounter, rate and second, and −1 if unseen.

    Most seconds repeat the one before, so each run of equal steps becomes one weighted row.
    """
    steps = np.concatenate([rate_bins[:, :, :-1], rate_bins[:, :, 1:]], axis=1)
    encounter, second = np.nonzero((steps >= 0).all(axis=1))
    steps = steps[encounter, :, second]
    is_new = np.ones(len(steps), bool)
    is_new[1:] = (np.diff(encounter) != 0) | (steps[1:] != steps[:-1]).any(axis=1)
    starts = np.flatnonzero(is_new)
    rows = np.column_stack([bins[encounter[starts]], steps[starts, len(DYNAMIC) :]]).astype(np.int8)
    rows[:, DYNAMIC] = steps[starts, : len(DYNAMIC)]
    return Sample(
        sizes + tuple(sizes[node] for node in DYNAMIC),
        range(len(sizes), len(sizes) + len(DYNAMIC)),
        np.ascontiguousarray(rows.T),
        np.diff(starts, append=len(steps)).astype(float),
        encounter[starts],
    )


def family_score(sample: Sample, node: int, parents: Sequence[int]) -> float:
    """One node's factor of eq. J-7, as a logarithm. Rows and cells without counts contribute nothing."""
    size = sample.sizes[node]
    if math.prod(sample.sizes[parent] for parent in parents) * size <= _DENSE_CELLS:
        counts = sample.counts(node, parents).reshape(-1, size)
    else:
        seen, row = np.unique(sample.cells(parents), return_inverse=True)
        counts = np.bincount(row * size + sample.bins[node], sample.weights, len(seen) * size)
        counts = counts.reshape(-1, size)
    totals = counts.sum(axis=1)
    alpha = DIRICHLET_PRIOR
    rows = gammaln(size * alpha) - gammaln(size * alpha + totals[totals > 0])
    return float(rows.sum() + (gammaln(alpha + counts[counts > 0]) - gammaln(alpha)).sum())


def score(sample: Sample, graph: Graph) -> float:
    """The Bayesian score, log P(data | graph) (eq. J-7)."""
    return sum(family_score(sample, node, graph[node]) for node in sample.nodes)


def parameters(sizes: Sequence[int], nodes: range, graph: Graph) -> int:
    """The number of independent probabilities, as appendix K counts them."""
    return sum((sizes[node] - 1) * math.prod(sizes[parent] for parent in graph[node]) for node in nodes)


def counted(sample: Sample, graph: Graph) -> Network:
    """The network with this graph and the sample's counts (3.6)."""
    counts = (sample.counts(i, graph[i]) if i in sample.nodes else np.empty(0) for i in range(len(graph)))
    return Network(sample.sizes, graph, tuple(counts))


@dataclass(frozen=True, eq=False)
class Prior:
    """What is believed before the data. Each row of `network` counts as at most `weight` observations."""

    network: Network
    weight: float

    @staticmethod
    def uniform(sample: Sample, graph: Graph) -> "Prior":
        """The report's add-one prior."""
        return Prior(counted(sample.first(0), graph), math.inf)

    def row_weights(self, node: int) -> np.ndarray:
        """α_ij: the number of observations that each row of the prior counts as."""
        return np.minimum((self.network.counts[node] + DIRICHLET_PRIOR).sum(axis=-1), self.weight)

    def posterior(self, sample: Sample, node: int) -> np.ndarray:
        """The Dirichlet parameters α_ijk + N_ijk of eq. J-5."""
        alpha = self.row_weights(node)[..., None] * self.network.table(node)
        return alpha + sample.counts(node, self.network.parents[node])

    def updated(self, sample: Sample) -> Network:
        """Counts that give the posterior means once the reader of a model adds one to each.

        A row with a parameter below one is scaled up until it has none: merely adding one to a lightly
        weighted row would make its rarest bins common.
        """
        counts = list(self.network.counts)
        for node in sample.nodes:
            posterior = self.posterior(sample, node)
            posterior /= np.minimum(posterior.min(axis=-1, keepdims=True) / DIRICHLET_PRIOR, 1)
            is_seen = sample.counts(node, self.network.parents[node]).any(axis=-1, keepdims=True)
            counts[node] = np.where(is_seen, np.abs(np.round(posterior - DIRICHLET_PRIOR, 4)), counts[node])
        return Network(self.network.sizes, self.network.parents, tuple(counts))

    def data_share(self, sample: Sample, node: int) -> DataShare:
        """The data's part is N_ij / (α_ij + N_ij), averaged over the rows as often as they are visited."""
        totals = sample.counts(node, self.network.parents[node]).sum(axis=-1)
        share = (totals**2 / (totals + self.row_weights(node))).sum() / max(totals.sum(), 1)
        return DataShare(float(share), int(np.count_nonzero(totals)), int(totals.size))

    def convergence(self, sample: Sample, sizes: np.ndarray) -> np.ndarray:
        """The largest change of any probability per added encounter, between successive sizes (fig. 15)."""

        def probabilities(encounters: int) -> np.ndarray:
            tables = [self.posterior(sample.first(encounters), node) for node in sample.nodes]
            return np.concatenate([(table / table.sum(axis=-1, keepdims=True)).ravel() for table in tables])

        changes = []
        before = probabilities(sizes[0])
        for size in sizes[1:]:
            after = probabilities(size)
            changes.append(np.abs(after - before).max())
            before = after
        return np.array(changes) / np.diff(sizes)


def resampling_counts(rates: np.ndarray, edges: np.ndarray) -> Resampling:
    """A rate counts as resampled when it moves to another third of the same bin (4.2).

    `rates` is (encounter, second), NaN where not observed.
    """
    thirds = np.interp(np.arange(1, _SUB_BINS * (len(edges) - 1)) / _SUB_BINS, np.arange(len(edges)), edges)
    fine = np.searchsorted(thirds, rates, side="right")
    stays = (np.diff(fine // _SUB_BINS, axis=1) == 0) & np.isfinite(np.diff(rates, axis=1))
    moves = stays & (np.diff(fine, axis=1) != 0)
    return Resampling(moved=int(moves.sum()), stayed=int(stays.sum()))
