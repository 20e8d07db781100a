"""The encounters that the page lists: the set's first, which are a fair sample, and later close ones."""

import numpy as np

from aerorisk.core.methods.encounters.air_risk.result import Listed
from aerorisk.core.methods.encounters.air_risk.simulation.encounter_set import EncounterSet
from aerorisk.core.methods.encounters.air_risk.simulation.tables import HEIGHT_SCALE
from aerorisk.core.methods.encounters.bench import flying
from aerorisk.core.methods.encounters.bench.run import Trial
from aerorisk.core.methods.encounters.bench.settings import Bench

FIRST_LISTED = 100
_CLOSEST_LISTED = 150
_SEARCHED = 20_000
_FIGURES = ("height_ft", "speed_kt", "climb_fpm", "turn_dps", "approach_deg", "horizontal_ft", "vertical_ft")


def rows(encounters: EncounterSet, count: int, trial: Trial | None) -> list[Listed]:
    """From the first `count` encounters. With a `trial`, each is also flown with its logic."""
    searched = encounters.members(np.arange(min(count, _SEARCHED))).outcomes
    distance_ft = np.hypot(searched["horizontal_ft"], HEIGHT_SCALE * searched["vertical_ft"])
    indices = np.union1d(np.arange(FIRST_LISTED), np.argsort(distance_ft, kind="stable")[:_CLOSEST_LISTED])
    members = encounters.members(indices)
    flags: list[int | None] = [None] * len(indices)
    if trial:
        flags = flying.fly(
            Bench.of(trial.study, trial.seed), encounters.pairs(indices), trial.make_logic
        ).tolist()
    return [
        Listed(
            index=index,
            traffic_class=members.classes[row],
            weight=members.weights[row],
            is_nmac=bool(members.outcomes["is_nmac"][row]),
            flags=flags[row],
            **{name: round(members.outcomes[name][row], 1) for name in _FIGURES},
        )
        for row, index in enumerate(indices.tolist())
    ]
