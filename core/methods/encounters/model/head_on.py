"""A notional model whose every answer has a closed form, for checking a logic or this method by hand.

Two aircraft meet head-on, straight and level, each at 100 to 200 kt. Every variable is independent of the
others, and equally likely to be in any of its bins.
"""

import functools

import numpy as np

from aerorisk.core.base.units import FT_PER_NM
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
    VDOT1,
    VDOT2,
    VMD,
    A,
    EncounterModel,
    L,
    Network,
)

NAME = "head-on"
# It counts no real encounter. This many keeps the add-one prior, and warnings about it, out of the way.
_COUNT = 1_000_000
_CATEGORY_SIZES = {A: 4, CHI: 2, C1: 2, C2: 2}
_EDGES = {
    L: np.array([2000.0, 12_000, 19_000]),
    BETA: np.array([179.999, 180.001]),
    **dict.fromkeys((V1, V2), np.array([100.0, 200])),
    # A bin that spans zero gives exactly zero.
    **dict.fromkeys((VDOT1, VDOT2, *DYNAMIC), np.array([-1.0, 1])),
    HMD: np.array([0.0, 500, 2000, 4000, 6000]) / FT_PER_NM,
    VMD: np.arange(0.0, 1001, 100),
}


@functools.cache
def head_on_model() -> EncounterModel:
    """The model, built once."""
    nodes = range(len(VARIABLES))
    sizes = tuple(_CATEGORY_SIZES.get(node) or len(_EDGES[node]) - 1 for node in nodes)
    initial = Network(
        sizes=sizes,
        parents=((),) * len(VARIABLES),
        counts=tuple(np.full(size, _COUNT / size) for size in sizes),
    )
    transition = Network(
        sizes=sizes + (1,) * len(DYNAMIC),
        parents=((),) * len(VARIABLES) + tuple((node,) for node in DYNAMIC),
        counts=(np.empty(0),) * len(VARIABLES) + (np.full((1, 1), float(_COUNT)),) * len(DYNAMIC),
    )
    return EncounterModel(initial, transition, tuple(map(_EDGES.get, nodes)), (0.0,) * len(DYNAMIC))
