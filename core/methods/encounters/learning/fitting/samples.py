"""Unweighted samples of a model, to make notional tracks from and to compare real ones with."""

from typing import NamedTuple

import numpy as np

from aerorisk.core.methods.encounters.inputs import EncounterInputs
from aerorisk.core.methods.encounters.model import rules
from aerorisk.core.methods.encounters.model.correlated import EncounterModel
from aerorisk.core.methods.encounters.sampling.plan import Tables, plan
from aerorisk.core.methods.encounters.simulation.outcomes import outcomes
from aerorisk.core.methods.encounters.study import EncounterStudy
from aerorisk.core.numerics.intervals import Bounded, binomial
from aerorisk.core.study.summary import Provenance

_SAMPLED = 100_000


class Shares(NamedTuple):
    """Of a model's encounters: those that cross in altitude, and the slow closures."""

    crossing: Bounded
    slow: Bounded


def tables_of(model: EncounterModel) -> Tables:
    """The sampler's tables for the model as it is."""
    inputs = EncounterInputs(model, Provenance("Encounter model", "entered", ""), False, None)
    return plan(EncounterStudy(importance_sampling=False, equipage=()), inputs).tables


def shares_of(model: EncounterModel) -> Shares:
    """The two features by which the report checks its model (Kochenderfer et al. 2008, 4.3)."""
    found, _ = outcomes(tables_of(model), 0, _SAMPLED)

    def share(outcome: int) -> Bounded:
        return binomial(int(np.count_nonzero(found & outcome)), _SAMPLED).bounded()

    return Shares(crossing=share(rules.CROSSING), slow=share(rules.SLOW_CLOSURE))
