"""How a simulation's trials are cut into batches, and how the batches' sums are merged."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

T = TypeVar("T")
Batch = Mapping[str, np.ndarray]

# One run in twenty misses its 95% interval by chance, so disagreement is only called outside a wider one.
AGREEMENT_CONFIDENCE = 0.999
BLOCK = 2000
_FEWEST_BATCHES = 20
_MOST_BATCHES = 2000
_HISTORY_POINTS = 200


class Totals(NamedTuple):
    """The merged sums of a simulation's first batches, and the number of trials in them."""

    sums: Batch
    trials: int
    batches: int


def batch_sizes(trials: int, largest: int) -> list[int]:
    """Nearly equal batches that add up to `trials`, enough of them to estimate their scatter."""
    count = max(-(-trials // largest), _FEWEST_BATCHES)
    return [trials // count + (index < trials % count) for index in range(count)]


def edges(trials: int, largest: int) -> np.ndarray:
    """The first trial of each batch, and then `trials`. A very long run has larger batches, and no more."""
    return np.cumsum([0, *batch_sizes(trials, max(largest, trials // _MOST_BATCHES))])


def blocks(batch_edges: np.ndarray, batch: int, size: int = BLOCK) -> Iterator[np.ndarray]:
    """The trials of one batch, a block at a time, so that memory does not grow with the run."""
    stop = int(batch_edges[batch + 1])
    for start in range(int(batch_edges[batch]), stop, size):
        yield np.arange(start, min(start + size, stop))


def merged(earlier: Batch, later: Batch) -> Batch:
    """Arrays add up, except that `greatest_…` keep their maximum and `each_…` are joined end to end."""
    sums = dict(earlier)
    for name, values in later.items():
        if name not in sums:
            sums[name] = values
        elif name.startswith("greatest_"):
            sums[name] = np.maximum(sums[name], values)
        elif name.startswith("each_"):
            sums[name] = np.concatenate([sums[name], values])
        else:
            sums[name] = sums[name] + values
    return sums


def thinned(history: Sequence[T]) -> tuple[T, ...]:
    """A few hundred evenly spaced entries at most, ending on the last."""
    step = -(-len(history) // _HISTORY_POINTS) or 1
    return tuple(history[(len(history) - 1) % step :: step])
