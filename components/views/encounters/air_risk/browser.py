"""The grid of encounters, and the chosen one in 3D."""

from collections.abc import Mapping

import numpy as np

from aerorisk.components.results.blocks import Block, Cell, Explorer, Picker
from aerorisk.components.views.encounters import paths
from aerorisk.core.methods.encounters.air_risk import inputs
from aerorisk.core.methods.encounters.air_risk.result import AirRiskResult, Listed
from aerorisk.core.methods.encounters.air_risk.simulation.encounter_set import EncounterSet
from aerorisk.core.methods.encounters.air_risk.simulation.listing import FIRST_LISTED
from aerorisk.core.methods.encounters.air_risk.study import AirRiskStudy
from aerorisk.core.methods.encounters.bench import flags, flying
from aerorisk.core.methods.encounters.bench.settings import Bench

_NAMES = ("Your aircraft", "Intruder")
_COLUMNS = (
    "Outcome",
    "Your height (ft)",
    "Speed (kt)",
    "Climb (ft/min)",
    "Angle (°)",
    "Horizontal miss (ft)",
    "Vertical miss (ft)",
)


def blocks(study: AirRiskStudy, result: AirRiskResult) -> list[Block]:
    """Any encounter of the set is made again from its number."""
    has_classes = len(result.classes) > 1
    columns = ("Encounter", *(["Class"] if has_classes else []), *_COLUMNS)
    rows = []
    for row in result.listed:
        names = [result.classes[row.traffic_class].name] if has_classes else []
        rows.append((row.index, *names, *_cells(row)))
    caption = f"The first {FIRST_LISTED}, and later close ones. Speed, climb and angle are the intruder's."
    picker = Picker("encounter", "Encounters", columns, rows, caption)
    usual = _usual(result)

    def chosen(view: Mapping[str, str]) -> list[Block]:
        index = paths.chosen_index(view, usual, result.encounters)
        return (
            [paths.no_such_encounter(result.encounters)] if index is None else _replay(study, result, index)
        )

    return [Explorer(lambda view: [picker], chosen)]


def _usual(result: AirRiskResult) -> int:
    """An NMAC that the logic resolves, or else any NMAC."""
    nmacs = [row for row in result.listed if row.is_nmac]
    resolved = [row for row in nmacs if not (row.flags or 0) & flags.NMAC_AFTER]
    return (resolved or nmacs or result.listed)[0].index


def _cells(row: Listed) -> list[Cell]:
    figures = (
        row.height_ft,
        row.speed_kt,
        row.climb_fpm,
        row.approach_deg,
        row.horizontal_ft,
        row.vertical_ft,
    )
    return [_outcome(row), *map(round, figures)]


def _outcome(row: Listed) -> str:
    if row.flags is None:
        return "NMAC" if row.is_nmac else "no NMAC"
    if row.flags & flags.NMAC_AFTER:
        return "NMAC, unresolved" if row.is_nmac else "NMAC, induced"
    if row.is_nmac:
        return "NMAC avoided"
    return "alert" if row.flags & flags.ALERT else "no alert"


def _replay(study: AirRiskStudy, result: AirRiskResult, index: int) -> list[Block]:
    encounters = EncounterSet.behind(study, inputs.scene(study), result)
    pair = encounters.pairs(np.array([index]))
    closest = encounters.closest_second(index)
    title = f"Encounter {index:,}"
    if study.logic == "none":
        nominal = flying.nominal_replay(pair, np.arange(pair.last[0] + 1), closest)
        return paths.charts(title, nominal, names=_NAMES)
    trace = flying.trace(Bench.of(study, study.seed), pair, closest)
    return paths.charts(title, trace.nominal, trace.flown, names=_NAMES)
