"""How often the runway falls idle behind each class, when the separation depends on both aircraft of a pair.

The paper's queue is idle after a share 1 − ρ of its landings. With a separation matrix that share differs by
class: a light aircraft has itself waited long behind its leader, so more often someone has joined behind it.
The queue is then a Markov chain of M/G/1 type, whose phase is the class that last landed. Its matrix G holds
the chance that a backlog of one, begun behind class i, is cleared by a landing of class j. G solves
G = Σ A[k] Gᵏ, where A[k] holds the chances of the next class and of k arrivals during its separation. The
landings that leave the runway idle are shared among the classes as G's stationary vector is.
"""

import numpy as np

# Gᵏ has settled long before this power, so all larger numbers of arrivals are counted as this many.
_MOST_ARRIVALS = 12
_ITERATIONS = 6


def relative_idleness(
    leader: np.ndarray, follower: np.ndarray, share: np.ndarray, mean_arrivals: np.ndarray, shape: np.ndarray
) -> np.ndarray:
    """For each pair, the chance of an idle runway behind its leader as a multiple of 1 − ρ.

    The last axis of every argument runs over the pairs. `leader` and `follower` number the classes from zero.
    `mean_arrivals` is λ times the pair's mean separation, and `shape` is that separation's gamma shape.
    """
    classes = int(leader.max()) + 1
    class_share = np.bincount(leader, share, classes)
    cell_of_pair = np.eye(classes * classes)[leader * classes + follower]
    chances = _arrival_chances(mean_arrivals, shape) * share / class_share[leader]
    steps = (chances @ cell_of_pair).reshape(*chances.shape[:-1], classes, classes)

    passage = np.broadcast_to(class_share, steps.shape[1:])
    for _ in range(_ITERATIONS):
        # Horner's rule gives A[1] + A[2] G + A[3] G² + ..., and then G = A[0] + (that sum) G.
        staying = steps[-1]
        for step in steps[-2:0:-1]:
            staying = step + staying @ passage
        passage = np.linalg.solve(np.eye(classes) - staying, steps[0])
    stationary = class_share @ np.linalg.matrix_power(passage, 16)
    return (stationary / class_share)[..., leader]


def _arrival_chances(mean_arrivals: np.ndarray, shape: np.ndarray) -> np.ndarray:
    """The chances of 0, 1, 2... Poisson arrivals in a gamma time, which are negative binomial."""
    odds = mean_arrivals / shape
    chances = [(1 + odds) ** -shape]
    for count in range(1, _MOST_ARRIVALS):
        chances.append(chances[-1] * (shape + count - 1) / count * odds / (1 + odds))
    return np.array([*chances, 1 - np.sum(chances, axis=0)])
