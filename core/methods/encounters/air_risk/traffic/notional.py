"""Notional traffic models, so that the page works offline. Every share here is assumed."""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.methods.encounters.air_risk.traffic.model import LAYER, MOTION, RATES, TrafficModel
from aerorisk.core.methods.encounters.model.correlated import Network

AEROPLANES = "notional-aeroplanes"
HELICOPTERS = "notional-helicopters"
MARK = "This traffic model is notional."
"""A note of these models and a comment in their files, so that a copy is still known for what it is."""

_OBSERVATIONS = 10_000_000
_LAYER_EDGES_FT = (0, 500, 1200, 3000, 5000, 10_000)
_SPEED_EDGES_KT = (0, 30, 60, 90, 120, 150, 180, 240)
_ACCELERATION_EDGES_KTPS = (-1.5, -0.25, 0.25, 1.5)
_CLIMB_EDGES_FPM = (-1500, -750, -250, 250, 750, 1500)
_TURN_EDGES_DPS = (-6, -4, -1.5, 1.5, 4, 6)
# For each of RATES: the chance in a second of drawing its bin afresh, and of a new value in the same bin.
_REDRAW_RATES = (0.1, 0.03, 0.05)
_RESAMPLE_RATES = (0.02, 0.04, 0.08)


@dataclass(frozen=True)
class Habits:
    """The share of each bin. Speeds have a row for each layer; the rates are the same in all layers."""

    label: str
    layers: tuple[float, ...]
    speeds: tuple[tuple[float, ...], ...]
    accelerations: tuple[float, ...]
    climbs: tuple[float, ...]
    turns: tuple[float, ...]


HABITS = {
    AEROPLANES: Habits(
        label="Light aeroplanes (notional)",
        layers=(0.05, 0.25, 0.45, 0.17, 0.08),
        speeds=(
            (0, 0.10, 0.55, 0.28, 0.06, 0.01, 0),
            (0, 0.04, 0.36, 0.43, 0.13, 0.03, 0.01),
            (0, 0.02, 0.22, 0.47, 0.21, 0.06, 0.02),
            (0, 0.01, 0.15, 0.42, 0.28, 0.11, 0.03),
            (0, 0.01, 0.07, 0.30, 0.34, 0.20, 0.08),
        ),
        accelerations=(0.08, 0.84, 0.08),
        climbs=(0.03, 0.13, 0.68, 0.13, 0.03),
        turns=(0.02, 0.06, 0.84, 0.06, 0.02),
    ),
    HELICOPTERS: Habits(
        label="Helicopters (notional)",
        layers=(0.25, 0.47, 0.24, 0.03, 0.01),
        speeds=(
            (0.12, 0.26, 0.32, 0.24, 0.06, 0, 0),
            *[(0.02, 0.11, 0.27, 0.42, 0.17, 0.01, 0)] * 4,
        ),
        accelerations=(0.12, 0.76, 0.12),
        climbs=(0.02, 0.11, 0.74, 0.11, 0.02),
        turns=(0.04, 0.08, 0.76, 0.08, 0.04),
    ),
}


def model(name: str) -> TrafficModel:
    """The notional model of one of `HABITS`.

    Each second a rate either keeps its bin or draws one afresh from its shares, so the shares never drift.
    """
    habits = HABITS[name]
    layers = _OBSERVATIONS * np.array(habits.layers)
    rate_shares = [np.array(shares) for shares in (habits.accelerations, habits.climbs, habits.turns)]
    counts = [layers, layers[:, None] * habits.speeds, *(_OBSERVATIONS * shares for shares in rate_shares)]
    sizes = tuple(table.shape[-1] for table in counts)
    initial = Network(sizes, ((), (LAYER,), (), (), ()), tuple(table.round() for table in counts))

    count = len(MOTION)
    later_sizes = [1] * count
    later_parents: list[tuple[int, ...]] = [()] * count
    later_counts = [np.zeros(1)] * count
    for rate, shares, redraw in zip(RATES, rate_shares, _REDRAW_RATES, strict=True):
        chances = (1 - redraw) * np.eye(len(shares)) + redraw * shares
        later_sizes[rate] = len(shares)
        later_parents[rate] = (rate,)
        later_counts[rate] = (_OBSERVATIONS * shares[:, None] * chances).round()
    transition = Network(
        sizes=(*sizes, *later_sizes),
        parents=(*[()] * count, *later_parents),
        counts=(*[np.zeros(0)] * count, *later_counts),
    )
    edges = (_LAYER_EDGES_FT, _SPEED_EDGES_KT, _ACCELERATION_EDGES_KTPS, _CLIMB_EDGES_FPM, _TURN_EDGES_DPS)
    return TrafficModel(
        names=MOTION,
        initial=initial,
        transition=transition,
        edges=tuple(np.array(row, float) for row in edges),
        resample_rates=_RESAMPLE_RATES,
        notes=(MARK,),
    )
