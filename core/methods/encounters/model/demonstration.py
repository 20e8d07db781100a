"""A notional model for use without Lincoln's file.

Printed in Kochenderfer et al. 2008: the counts of airspace class by layer (Table 3) and of bearing
(Table B-1), the bins (Table 4), the resampling rates (4.2), and Table B-4, from which the chances of a
change of vertical rate are pooled. The other marginal distributions are those of Lincoln's model 1.1.
How those variables depend on each other, and how fast turn rates change, is assumed here.
"""

import functools

import numpy as np

from aerorisk.core.methods.encounters.model import inference
from aerorisk.core.methods.encounters.model.correlated import (
    BETA,
    C1,
    C2,
    CHI,
    DYNAMIC,
    HDOT1,
    HDOT2,
    HMD,
    PSIDOT1,
    PSIDOT2,
    REPORT_EDGES,
    V1,
    V2,
    VARIABLES,
    VDOT1,
    VDOT2,
    VMD,
    A,
    EncounterModel,
    L,
    Network,
)

_CLASS_BY_LAYER = np.array(
    [
        [22504, 14720, 19628, 141108],
        [16473, 4804, 17, 150972],
        [899, 12, 0, 27293],
        [0, 0, 0, 7718],
        [0, 0, 0, 5719],
    ],
    dtype=float,
)
_BEARING = np.array([206529.0, 205338.0])
_RESAMPLE_RATES = (0.0521451, 0.0542133, 0.0796733, 0.0829421)
_ACCELERATION = (0.001, 0.114, 0.770, 0.114, 0.001)
_VERTICAL_RATE = (0.002, 0.005, 0.038, 0.083, 0.766, 0.079, 0.020, 0.005, 0.002)
_TURN_RATE = (0.002, 0.008, 0.079, 0.192, 0.440, 0.194, 0.077, 0.006, 0.002)
MARGINALS = {
    BETA: (0.021, 0.030, 0.052, 0.078, 0.112, 0.209, 0.208, 0.111, 0.078, 0.052, 0.030, 0.020),
    C1: (0.198, 0.802),
    C2: (0.333, 0.667),
    V1: (0.181, 0.601, 0.166, 0.037, 0.013, 0.003),
    V2: (0.226, 0.629, 0.106, 0.023, 0.012, 0.003),
    **dict.fromkeys((VDOT1, VDOT2), _ACCELERATION),
    **dict.fromkeys((HDOT1, HDOT2), _VERTICAL_RATE),
    **dict.fromkeys((PSIDOT1, PSIDOT2), _TURN_RATE),
    VMD: (0.078, 0.069, 0.072, 0.102, 0.172, 0.197, 0.140, 0.146, 0.010, 0.014),
    HMD: (0.064, 0.385, 0.339, 0.212),
}
# The chance each second of moving one bin down and one bin up.
_VERTICAL_STEPS = (
    (0, 0.0309, 0.0064, 0.0064, 0.0020, 0.0166, 0.0193, 0.0256, 0.0279),
    (0.0335, 0.0513, 0.0307, 0.0207, 0.0015, 0.0063, 0.0116, 0.0212, 0),
)
# Assumed: one turn bin in ten seconds, balanced so that the initial distribution persists.
_TURN_STEP = 0.05


def _association(signs: tuple[float, ...], strength: float, size: int) -> np.ndarray:
    """A table that favours high bins of the child where the parent's sign is positive."""
    return np.exp(strength * np.outer(signs, np.arange(size)))


def _dependences() -> dict[int, tuple[tuple[int, ...], np.ndarray]]:
    """Each assumed child's parents, and the shape of its table before it is scaled to its marginal."""
    # No VFR flight in class A airspace, and no encounter of two 1200-code aircraft (1.1).
    category = np.array([[1, 1], [0.8, 1], [0.2, 1], [0, 1], [0, 1]])
    second_category = category[:, None, :] * np.array([[0, 1], [1, 1]])
    typical_speed_bin = np.array([[0.5, 1.0], [0.7, 1.4], [1.0, 2.6], [3.2, 3.2], [4.0, 4.0]])
    speed = np.exp(-((np.arange(6) - typical_speed_bin[..., None]) ** 2))
    steepness = np.exp(0.45 * np.outer([0, 0.3, 1.6, 2.6, 2.2], np.abs(np.arange(9) - 4)))
    turning = np.exp(-0.25 * np.outer(np.arange(6), np.abs(np.arange(9) - 4)))
    # Pilots at the same height keep further apart.
    miss = _association((1, 0.8, 0.6, 0.3, 0, 0, 0, 0, 0, 0), 0.35, 4)
    return {
        C1: ((L,), category),
        C2: ((L, C1), second_category),
        V1: ((L, C1), speed),
        V2: ((L, C2), speed),
        HDOT1: ((L,), steepness),
        HDOT2: ((L,), steepness),
        PSIDOT1: ((V1,), turning),
        PSIDOT2: ((V2,), turning),
        HMD: ((VMD,), miss),
    }


def _initial_network() -> Network:
    total, dependences = _CLASS_BY_LAYER.sum(), _dependences()
    parents: dict[int, tuple[int, ...]] = dict.fromkeys(range(len(VARIABLES)), ()) | {A: (L,)}
    counts = {node: total * np.array(shares) for node, shares in MARGINALS.items()}
    counts |= {A: _CLASS_BY_LAYER, L: _CLASS_BY_LAYER.sum(axis=1), CHI: _BEARING}

    def network() -> Network:
        tables = tuple(counts[node].round() for node in parents)
        return Network(tuple(table.shape[-1] for table in tables), tuple(parents.values()), tables)

    for node, (its_parents, shape) in dependences.items():
        of_parents = inference.marginal(network(), its_parents)[..., None]
        joint = shape * of_parents
        # Iterative proportional fitting keeps the shape and meets both marginals.
        for _ in range(200):
            joint *= MARGINALS[node] / joint.reshape(-1, joint.shape[-1]).sum(axis=0)
            joint *= of_parents / joint.sum(axis=-1, keepdims=True)
        parents[node], counts[node] = its_parents, total * joint
    return network()


def _transition_network(initial: Network) -> Network:
    turn_ratio = np.sqrt(np.divide(_TURN_RATE[1:], _TURN_RATE[:-1]))
    turn_steps = (np.r_[0, _TURN_STEP / turn_ratio], np.r_[_TURN_STEP * turn_ratio, 0])
    tables = []
    for node in DYNAMIC:
        down, up = map(np.array, _VERTICAL_STEPS if node in (HDOT1, HDOT2) else turn_steps)
        chances = np.diag(1 - down - up) + np.diag(down[1:], -1) + np.diag(up[:-1], 1)
        tables.append((49 * _CLASS_BY_LAYER.sum() * np.array(MARGINALS[node])[:, None] * chances).round())
    return Network(
        sizes=initial.sizes + tuple(initial.sizes[node] for node in DYNAMIC),
        parents=((),) * len(VARIABLES) + tuple((node,) for node in DYNAMIC),
        counts=(np.empty(0),) * len(VARIABLES) + tuple(tables),
    )


@functools.cache
def demonstration_model() -> EncounterModel:
    initial = _initial_network()
    # The marginals are those of version 1.1, whose first miss distance ends at 500 ft.
    edges = (*REPORT_EDGES[:HMD], np.array([0, 0.0822896, 0.5, 1, 3]), REPORT_EDGES[VMD])
    return EncounterModel(initial, _transition_network(initial), edges, _RESAMPLE_RATES)
