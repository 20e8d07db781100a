"""One encounter in full, drawn again from the seed and its index."""

import numpy as np

from aerorisk.core.methods.encounters.bench import flying
from aerorisk.core.methods.encounters.bench.result import Flown, Replay
from aerorisk.core.methods.encounters.bench.settings import Bench
from aerorisk.core.methods.encounters.model import rules
from aerorisk.core.methods.encounters.sampling.plan import Plan
from aerorisk.core.methods.encounters.simulation import sampled
from aerorisk.core.methods.encounters.study import EncounterStudy


def replay(study: EncounterStudy, plan: Plan, index: int, equipage: str) -> tuple[Replay, Flown | None]:
    """The encounter unequipped and, for "TU" or "TT", as flown with the study's logic."""
    drawn = sampled.draw(plan, np.array([index]))
    if equipage == "UU":
        seconds = np.arange(drawn.pairs.first[0], rules.STEPS + 1)
        return flying.nominal_replay(drawn.pairs, seconds, rules.BEFORE_S), None
    equipped = sampled.equip(plan, drawn, equipage, study.carried_by)
    return flying.trace(Bench.of(study, study.seed), equipped, rules.BEFORE_S)
