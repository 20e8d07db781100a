"""Whether a study asks the model about encounters that it describes."""

from collections.abc import Iterator

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.methods.encounters.inputs import EncounterInputs
from aerorisk.core.methods.encounters.model import inference
from aerorisk.core.methods.encounters.model.correlated import C1, C2, HDOT1, PSIDOT1, UNITS, V1, VMD, L
from aerorisk.core.methods.encounters.sampling.plan import Plan, shares_below
from aerorisk.core.methods.encounters.study import EncounterStudy

DISCRETE_CODE = 1
"""The bin, from 0, of a discrete-code aircraft's category. The other is 1200-code."""
_MOST_UNDERGROUND = 0.02
_STEPS_IN_A_LAYER = 200


def refuse_outside(study: EncounterStudy, inputs: EncounterInputs) -> None:
    """Raise InputError for a prescribed altitude that the model has no layer for, or an unknown category."""
    model = inputs.model
    lowest_ft, highest_ft = model.edges_of(L)[[0, -1]]
    if inputs.trajectory and not lowest_ft <= inputs.trajectory.altitude_at_tca_ft <= highest_ft:
        altitude_ft = inputs.trajectory.altitude_at_tca_ft
        way_forward = (
            " For a drone or other low flight, use the Air risk page." if altitude_ft < lowest_ft else ""
        )
        raise InputError(
            f"it is at {altitude_ft:,.0f} ft at the closest approach, and this model describes encounters "
            f"from {lowest_ft:,.0f} to {highest_ft:,.0f} ft only.{way_forward}",
            "trajectory",
        )
    has_two_categories = model.initial.sizes[C1] == model.initial.sizes[C2] == 2
    if study.carried_by == "discrete" and study.equipped and not has_two_categories:
        raise InputError(
            "this model's categories are not 1200-code and discrete code; choose any aircraft", "carried_by"
        )


def warnings(study: EncounterStudy, inputs: EncounterInputs, chosen: Plan) -> Iterator[str]:
    """Sentences on where the study reaches beyond what the model has seen."""
    if inputs.trajectory:
        side = study.prescribed == "AC2"
        flown = {
            "speed": (V1 + side, inputs.trajectory.speed_kt),
            "vertical rate": (HDOT1 + side, inputs.trajectory.climb_fpm),
            "turn rate": (PSIDOT1 + side, inputs.trajectory.turn_dps),
        }
        for name, (node, values) in flown.items():
            least, most = inputs.model.edges_of(node)[[0, -1]]
            if values.min() < least or values.max() > most:
                extreme = values.min() if values.min() < least else values.max()
                yield (
                    f"The prescribed {name} reaches {extreme:,.0f} {UNITS[node]}, outside the model's "
                    f"{least:,g} to {most:,g}: its intruders are those of other aircraft."
                )
    underground = underground_share(study, inputs, chosen)
    if underground > _MOST_UNDERGROUND:
        yield f"In {underground:.0%} of these encounters the lower aircraft is below the ground."


def underground_share(study: EncounterStudy, inputs: EncounterInputs, chosen: Plan) -> float:
    """The probability that the vertical miss distance exceeds the higher aircraft's altitude."""
    vmd_ft = inputs.model.edges_of(VMD)
    if inputs.trajectory and study.prescribed == "AC2":
        return 0.0
    if inputs.trajectory:
        return float(chosen.marginal(VMD) @ (1 - shares_below(vmd_ft, inputs.trajectory.altitude_at_tca_ft)))
    layers_ft = inputs.model.edges_of(L)
    within = (np.arange(_STEPS_IN_A_LAYER) + 0.5) / _STEPS_IN_A_LAYER
    altitudes_ft = layers_ft[:-1, None] + np.diff(layers_ft)[:, None] * within
    above_ground = shares_below(vmd_ft, altitudes_ft[..., None]).mean(axis=1)
    return float((chosen.marginal(L, VMD) * (1 - above_ground)).sum())


def observed_encounters(chosen: Plan) -> float:
    """The effective number of the model's encounters behind the study's distribution: N · E[f]² / E[f²].

    f is the product of the study's factors. The conditions are 0 or 1, so each keeps its own probability.
    """
    network = chosen.model.initial
    count = float(chosen.model.observations)
    applied: list[inference.Factor] = []
    for factor in (*chosen.conditions, *chosen.alternatives):
        shares = inference.marginal(network, factor.variables, applied)
        count *= (shares * factor.values).sum() ** 2 / (shares * factor.values**2).sum()
        applied.append(factor)
    return count
