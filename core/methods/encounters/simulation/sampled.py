"""A study's encounters as nominal tracks with weights, for the bench, the replays and the exports."""

import dataclasses
from typing import NamedTuple

import numpy as np

from aerorisk.core.methods.encounters.bench.pairs import Pairs
from aerorisk.core.methods.encounters.model import rules
from aerorisk.core.methods.encounters.model.correlated import C1, C2, HMD, VMD, L
from aerorisk.core.methods.encounters.sampling.plan import Plan
from aerorisk.core.methods.encounters.sampling.scope import DISCRETE_CODE
from aerorisk.core.methods.encounters.simulation import outcomes
from aerorisk.core.methods.encounters.simulation.outcomes import Flights
from aerorisk.core.numerics.counter import uniforms_at


class Drawn(NamedTuple):
    """The same encounters as the bench takes them, and as the kernel gave them."""

    pairs: Pairs
    flights: Flights


def draw(chosen: Plan, indices: np.ndarray) -> Drawn:
    """These encounters. AC1 is aircraft 0, and the closest approach is at second `rules.BEFORE_S`."""
    flights = outcomes.tracks(chosen.tables, indices)
    found = Pairs(
        *flights.motion,
        first=-flights.lead_s,
        last=np.full(len(indices), rules.STEPS),
        index=indices,
        weight=chosen.weights[flights.bins[HMD], flights.bins[VMD]],
        group=flights.bins[L],
    )
    return Drawn(found, flights)


def pairs(chosen: Plan, indices: np.ndarray) -> Pairs:
    """The nominal tracks and the weights of these encounters."""
    return draw(chosen, np.asarray(indices)).pairs


def equip(chosen: Plan, drawn: Drawn, equipage: str, carried_by: str) -> Pairs:
    """The encounters with the logic on one aircraft ("TU"), or on all that can carry it ("TT").

    A prescribed aircraft always carries it. Otherwise a coin picks the one, since AC1 is always the higher.
    """
    settings = chosen.tables.settings[0]
    count = len(drawn.pairs)
    can_carry = np.ones((count, 2), bool)
    if carried_by == "discrete":
        can_carry = (drawn.flights.bins[[C1, C2]] == DISCRETE_CODE).T
    if settings["prescribed"] >= 0:
        can_carry[:, settings["prescribed"]] = True
        preferred = np.full(count, settings["prescribed"])
    else:
        preferred = uniforms_at(settings["key"], drawn.pairs.index * rules.SLOTS + rules.EQUIPPED_SLOT) < 0.5
    if equipage == "TU":
        is_preferred = preferred[:, None] == np.arange(2)
        can_carry = np.where(can_carry.all(axis=1, keepdims=True), is_preferred, can_carry)
    return dataclasses.replace(drawn.pairs, equipped=can_carry)


def equipped_pairs(chosen: Plan, equipage: str, carried_by: str, indices: np.ndarray) -> Pairs:
    """With its first three arguments fixed, this is a source of encounters for the bench."""
    return equip(chosen, draw(chosen, indices), equipage, carried_by)
