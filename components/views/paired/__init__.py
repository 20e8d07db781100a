"""The paired-approach page."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from aerorisk.components.base import links
from aerorisk.components.results.blocks import Block, Note, Section, SideRun, View
from aerorisk.components.views.paired import fleet, measured, separation
from aerorisk.components.views.paired.method import LIMITS, METHOD
from aerorisk.components.views.trade import sensitivity
from aerorisk.components.views.trade.outcome import Outcome
from aerorisk.components.views.trade.sweep import Sweep
from aerorisk.core.inputs import runways
from aerorisk.core.methods.paired import wording
from aerorisk.core.methods.paired.errors.profiles import setting_of
from aerorisk.core.methods.paired.inputs.layout import closest_parallels
from aerorisk.core.methods.paired.result import PairedResult
from aerorisk.core.methods.paired.simulation.study import SimulationStudy
from aerorisk.core.methods.paired.study import PairedStudy
from aerorisk.core.methods.paired.trades import solving

_SEPARATION = Outcome("Least separation", "ft", "Available separation")


def _trade_offs(study: PairedStudy, result: PairedResult) -> list[Block]:
    setting = setting_of(study, result.stagger_ft, result.measured)
    available_ft = wording.down(result.runway_separation_ft - result.separation_error_ft)
    trade = solving.trade_of(study, setting, available_ft)
    sweep = Sweep.of(study, trade, _SEPARATION)
    blocks: list[Block] = [replace(sweep.contours("Feasibility over two inputs"), wide=True)]
    if result.advice and result.advice.changes:
        link = ("Study that change.", links.move("paired", **result.advice.changes))
        blocks.append(Note(wording.advised(result.advice, result.separation_error_ft), link=link))
    return [
        *blocks,
        sensitivity.solutions_table(trade, _SEPARATION, result.solutions),
        sensitivity.solution_chart(trade, _SEPARATION, result.solutions[study.solve_for]),
        sensitivity.tornado_chart(trade, _SEPARATION, study.tornado_percent),
        sweep.surface("The separation needed, as a surface"),
    ]


def _simulation(study: PairedStudy, result: PairedResult) -> list[Block]:
    said = "A Monte Carlo simulation of whole approaches tests the verdict against the three budgets."
    values = study.model_dump(mode="json", include=set(SimulationStudy.model_fields))
    return [SideRun({**values, "analysis": "paired-simulation"}, "Simulate", said, starts=True)]


def _parallels(values: Mapping[str, Any]) -> dict[str, Any]:
    with suppress(ValueError):
        if pair := closest_parallels(runways.table_of(values).airport(values["airport"])):
            return {"first_runway": pair[0], "second_runway": pair[1]}
    return {}


FOLLOW_UPS = {"airport": _parallels}

VIEW = View(
    sections=(
        Section("geometry", "Separation", separation.blocks),
        Section("feasibility", "Trade-offs", _trade_offs),
        # The simulation draws normal errors of a typed size, so it cannot stand for measured ones.
        Section("simulation", "Simulation", _simulation, lambda study, result: not result.measured),
        Section("measured", "Measured errors", measured.blocks, lambda study, result: bool(result.measured)),
        Section("fleet", "Capacity", fleet.fleet_blocks, lambda study, result: bool(result.fleet)),
        Section("airports", "US runways", fleet.us_blocks, lambda study, result: bool(result.us_pairs)),
    ),
    method=METHOD,
    limits=LIMITS,
    follow_ups=FOLLOW_UPS,
)
