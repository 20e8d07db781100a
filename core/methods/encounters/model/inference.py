"""Exact sums over a network, and exact conditioning, by variable elimination."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.methods.encounters.model.correlated import Network

MAX_CELLS = 20_000_000


class Factor(NamedTuple):
    """A table with one axis for each of `variables`."""

    variables: tuple[int, ...]
    values: np.ndarray


def marginal(network: Network, variables: Sequence[int], factors: Sequence[Factor] = ()) -> np.ndarray:
    """The joint distribution of `variables`, after multiplying the network by `factors`."""
    relevant = _with_ancestors(network, [*variables, *_scope(factors)])
    remaining, _ = _eliminate(network, [*_tables(network, relevant), *factors], relevant - set(variables))
    joint = _product(network, remaining, tuple(variables))
    return joint / joint.sum()


def conditionals(network: Network, factors: Sequence[Factor] = ()) -> list[Factor]:
    """Tables of P(last variable | the others), in an order to sample the network times `factors` from.

    Each step of an elimination leaves such a table, so sampling them backwards needs no rejection.
    """
    relevant = _with_ancestors(network, _scope(factors))
    _, buckets = _eliminate(network, [*_tables(network, relevant), *factors], relevant)
    steps = []
    for variables, values in reversed(buckets):
        # A row of zeros is never reached; it only has to be a distribution.
        possible = np.where(values.any(axis=-1, keepdims=True), values, 1.0)
        steps.append(Factor(variables, possible / possible.sum(axis=-1, keepdims=True)))
    return steps + [table(network, node) for node in network.order() if node not in relevant]


def table(network: Network, node: int) -> Factor:
    """P(node | parents) as a factor (Kochenderfer et al. 2008, eq. 3)."""
    return Factor((*network.parents[node], node), network.table(node))


def _tables(network: Network, nodes: set[int]) -> list[Factor]:
    return [table(network, node) for node in sorted(nodes)]


def _scope(factors: Iterable[Factor]) -> set[int]:
    return {variable for factor in factors for variable in factor.variables}


def _with_ancestors(network: Network, nodes: Iterable[int]) -> set[int]:
    """The nodes and their ancestors. The tables of all others sum to one, so they can be left out."""
    found = set(nodes)
    for node in reversed(network.order()):
        if node in found:
            found.update(network.parents[node])
    return found


def _eliminate(network: Network, factors: list[Factor], nodes: set[int]) -> tuple[list[Factor], list[Factor]]:
    """Sum out `nodes`, smallest table first. Gives the factors left, and each table before its sum."""
    buckets = []
    waiting = sorted(nodes)
    while waiting:
        scopes = {node: _scope(factor for factor in factors if node in factor.variables) for node in waiting}
        _, node = min((cells(network, scope), node) for node, scope in scopes.items())
        waiting.remove(node)
        others = tuple(sorted(scopes[node] - {node}))
        joint = _product(network, [factor for factor in factors if node in factor.variables], (*others, node))
        buckets.append(Factor((*others, node), joint))
        factors = [factor for factor in factors if node not in factor.variables]
        factors.append(Factor(others, joint.sum(axis=-1)))
    return factors, buckets


def cells(network: Network, variables: Iterable[int]) -> int:
    """The size of a table over these variables."""
    return math.prod(network.sizes[variable] for variable in variables)


def _product(network: Network, factors: Sequence[Factor], axes: tuple[int, ...]) -> np.ndarray:
    if cells(network, axes) > MAX_CELLS:
        raise InputError(
            f"an exact sum over this model needs a table of more than {MAX_CELLS:,} cells: "
            "constrain fewer variables, or use a model with fewer parents"
        )
    product = np.ones([network.sizes[axis] for axis in axes])
    for variables, values in factors:
        aligned = np.transpose(values, np.argsort([axes.index(variable) for variable in variables]))
        product *= aligned.reshape([network.sizes[axis] if axis in variables else 1 for axis in axes])
    return product
