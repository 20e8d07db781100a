"""The encounters of a study of either kind, and what a reader of them needs to be told."""

import functools
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.version import VERSION
from aerorisk.core.methods.encounters.air_risk import inputs as air_risk_inputs
from aerorisk.core.methods.encounters.air_risk import run as air_risk
from aerorisk.core.methods.encounters.air_risk.result import AirRiskResult
from aerorisk.core.methods.encounters.air_risk.simulation.encounter_set import EncounterSet
from aerorisk.core.methods.encounters.air_risk.study import AirRiskStudy
from aerorisk.core.methods.encounters.bench.pairs import Source
from aerorisk.core.methods.encounters.bench.settings import Bench
from aerorisk.core.methods.encounters.inputs import resolve
from aerorisk.core.methods.encounters.result import EncounterResult
from aerorisk.core.methods.encounters.run import plan_of
from aerorisk.core.methods.encounters.sampling import plan, scope
from aerorisk.core.methods.encounters.simulation import sampled
from aerorisk.core.methods.encounters.study import EncounterStudy
from aerorisk.core.study.context import Context
from aerorisk.core.study.schema import Study
from aerorisk.core.study.summary import Provenance

_CORRELATED = (
    "The encounters are not equally likely. The mean of weight × event over all of them is the event's "
    "probability in an encounter. AC1 is the first aircraft, and the higher at the closest approach."
)
_UNCORRELATED = (
    "The encounters are not equally likely. The mean of weight × event over all of them is the event's rate "
    "per flight hour. The weights are calibrated so that, if any encounter is an NMAC, the rate of NMACs is "
    "the study's own. The first aircraft is the own one, and altitudes are above the ground."
)


@dataclass(frozen=True)
class Encounters:
    """`pairs` makes any of them from its number. `usual_count` is the study's own number of them.

    nmac_factor: for a number of encounters, the factor on the weights of the NMACs among them.
    """

    pairs: Source
    bench: Bench
    usual_count: int
    about: str
    nmac_factor: Callable[[int, Context], float] | None = None


def of(study: Study, context: Context) -> Encounters:
    """The encounters that the study's page shows under the same numbers."""
    if isinstance(study, AirRiskStudy):
        return of_air_risk_result(study, air_risk.run(study.model_copy(update={"logic": "none"}), context))
    if isinstance(study, EncounterStudy):
        inputs = resolve(study)
        scope.refuse_outside(study, inputs)
        pairs = functools.partial(sampled.pairs, plan.plan(study, inputs))
        return Encounters(
            pairs, _bench(study), study.encounters, _about(study, _CORRELATED, [inputs.provenance])
        )
    raise InputError('must be "encounters" or "air-risk" to export encounters', "analysis")


def of_air_risk_result(study: AirRiskStudy, result: AirRiskResult) -> Encounters:
    """The same as `of`, for a finished run."""
    found = EncounterSet.behind(study, air_risk_inputs.scene(study), result)
    about = _about(study, _UNCORRELATED, result.provenance)
    nmac_factor = functools.partial(_nmac_factor, found, result.unmitigated.value)
    return Encounters(found.pairs, _bench(study), study.encounters, about, nmac_factor)


def of_correlated_result(study: EncounterStudy, result: EncounterResult) -> Encounters:
    """The same as `of`, for a finished run."""
    pairs = functools.partial(sampled.pairs, plan_of(study, result))
    return Encounters(pairs, _bench(study), study.encounters, _about(study, _CORRELATED, [result.model]))


def _nmac_factor(found: EncounterSet, nmac_per_h: float, count: int, context: Context) -> float:
    """Post-stratification: a set with more or fewer NMACs than its share still gives the study's rate."""
    in_the_set = found.nmac_rate(count, context).value
    return nmac_per_h / in_the_set if nmac_per_h and in_the_set else 1.0


def _bench(study: AirRiskStudy | EncounterStudy) -> Bench:
    return Bench.of(study.model_copy(update={"logic": "none"}), study.seed)


def _about(study: AirRiskStudy | EncounterStudy, weights: str, provenance: Sequence[Provenance]) -> str:
    lines = [
        f"Encounters from aerorisk {VERSION}, second by second and without any avoidance.",
        weights,
        f"An NMAC is 500 ft horizontally and 100 ft vertically. Well clear is {study.volume.size}.",
        "under_ground marks an encounter in which the model takes an aircraft below an altitude of zero.",
        *(f"{item.subject} ({item.origin}): {item.detail}" for item in provenance),
        f"Study: {json.dumps(study.model_dump(mode='json'))}",
    ]
    return "\n\n".join(lines) + "\n"
