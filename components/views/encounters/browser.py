"""The grid of sampled encounters, and the chosen one."""

from collections.abc import Mapping, Sequence
from typing import Any

from aerorisk.components.results.blocks import Block, Explorer, Knob, Note, Picker
from aerorisk.components.views.encounters import paths
from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.encounters.model import rules
from aerorisk.core.methods.encounters.model.correlated import BETA, HMD, V1, V2, VMD, A, L
from aerorisk.core.methods.encounters.result import EncounterResult, Listed
from aerorisk.core.methods.encounters.run import plan_of
from aerorisk.core.methods.encounters.simulation import replay
from aerorisk.core.methods.encounters.simulation.listing import FIRST_LISTED
from aerorisk.core.methods.encounters.study import EncounterStudy
from aerorisk.core.methods.encounters.wording import equipage_label

VARIABLE_COLUMNS = (
    "Class",
    "Altitude (ft)",
    "Angle (°)",
    "AC1 (kt)",
    "AC2 (kt)",
    "Horizontal miss (ft)",
    "Vertical miss (ft)",
)
# Above this the logic is free to descend, so an example shows more.
_HIGH_ENOUGH_FT = 3000


def variable_cells(values: Sequence[float], classes: Sequence[str]) -> tuple[Any, ...]:
    """An encounter's cells under `VARIABLE_COLUMNS`."""
    numbers = (values[L], values[BETA], values[V1], values[V2], values[HMD] * FT_PER_NM, values[VMD])
    return classes[int(values[A]) - 1], *map(round, numbers)


def blocks(study: EncounterStudy, result: EncounterResult) -> list[Block]:
    labels: dict[str, str] = {name: equipage_label(study, result, name) for name in study.equipage}
    classes = result.histograms["A"].labels
    rows: list[tuple[Any, ...]] = [
        (row.index, *_outcomes(study, row), *variable_cells(row.values, classes)) for row in result.listed
    ]
    caption = f"The first {min(result.encounters, FIRST_LISTED)}, and later ones with rare outcomes."
    if study.importance_sampling:
        caption += " Close ones are overrepresented."
    picker = Picker(
        "encounter", "Encounters", ("Encounter", *labels.values(), *VARIABLE_COLUMNS), rows, caption
    )
    overlay = Knob("equipage", "Flown with", study.equipage[-1], labels)

    def chosen(view: Mapping[str, str]) -> list[Block]:
        index = paths.chosen_index(view, _telling_example(result), result.encounters)
        if index is None:
            return [paths.no_such_encounter(result.encounters)]
        equipage = view["equipage"] if view.get("equipage") in labels else overlay.value
        shown, flown = replay.replay(study, plan_of(study, result), index, equipage)
        charts = paths.charts(f"Encounter {index:,}", shown, flown)
        if flown and not result.bench:
            charts.append(Note("The avoidance is flown afresh, so it can differ from the stored list."))
        return charts

    return [Explorer(lambda view: [picker, overlay], chosen)]


def _telling_example(result: EncounterResult) -> int:
    """The first listed NMAC that the logic resolves, or else the first NMAC. The lowest ones come last."""
    nmacs = [row for row in result.listed if row.outcome & rules.NMAC]
    still_nmac = sum(rules.NMAC_WITH.values())
    nmacs.sort(key=lambda row: (row.outcome & still_nmac > 0, row.values[L] < _HIGH_ENOUGH_FT))
    return nmacs[0].index if nmacs else 0


def _outcomes(study: EncounterStudy, row: Listed) -> list[str]:
    was_nmac = row.outcome & rules.NMAC
    if was_nmac:
        words = ["NMAC"]
    else:
        words = ["not well clear" if row.outcome & rules.LOSS_OF_WELL_CLEAR else "well clear"]
    for name in study.equipped:
        if row.outcome & rules.NMAC_WITH[name]:
            words.append("unresolved" if was_nmac else "induced")
        elif was_nmac:
            words.append("resolved")
        else:
            words.append("advisory" if row.outcome & rules.ADVISORY_WITH[name] else "no advisory")
    return words
