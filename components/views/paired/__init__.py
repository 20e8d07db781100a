"""The paired-approach page."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from aerorisk.components.results.blocks import Block, Note, Section, View
from aerorisk.components.views.paired import fleet, geometry, measured, spacing, tables
from aerorisk.components.views.paired.method import LIMITS, METHOD
from aerorisk.components.views.trade import checking, sensitivity
from aerorisk.components.views.trade.outcome import Outcome
from aerorisk.components.views.trade.sweep import Sweep
from aerorisk.core.inputs import runways
from aerorisk.core.methods.paired.errors.profiles import setting_of
from aerorisk.core.methods.paired.inputs.layout import closest_parallels
from aerorisk.core.methods.paired.result import PairedResult
from aerorisk.core.methods.paired.study import CheckStudy, PairedStudy, SimulationStudy
from aerorisk.core.methods.paired.trades import solving as trades
from aerorisk.core.numerics.trade import Trade
from aerorisk.core.runs import verification

SEPARATION = Outcome("Least separation", "ft", "Runway spacing")


def _trade(study: PairedStudy, result: PairedResult) -> Trade:
    setting = setting_of(study, result.stagger_ft, result.measured)
    return trades.trade_of(study, setting, result.runway_separation_ft)


def _overview(study: PairedStudy, result: PairedResult) -> list[Block]:
    across: list[Block] = [geometry.budget(study, result), geometry.diagram(study, result)]
    if result.approach is None:
        return across
    return [
        spacing.corridor(study, result, result.approach),
        *across,
        *spacing.tables(study, result, result.approach),
    ]


def _feasibility(study: PairedStudy, result: PairedResult) -> list[Block]:
    sweep = Sweep.of(study, _trade(study, result), SEPARATION)
    along = [spacing.needed(study, result, result.approach)] if result.approach else []
    return [sweep.contours("Feasibility over two inputs"), *along, sweep.surface("As a surface")]


def _solve(study: PairedStudy, result: PairedResult) -> list[Block]:
    trade = _trade(study, result)
    blocks: list[Block] = [
        sensitivity.solution_chart(trade, SEPARATION, result.solutions[study.solve_for]),
        sensitivity.solutions_table(trade, SEPARATION, result.solutions),
        sensitivity.tornado_chart(trade, SEPARATION, study.tornado_percent),
    ]
    if result.approach and not result.approach.keeps_the_limit:
        said = "These answer for the wake alone: the front gate is too short for these speeds."
        blocks.insert(1, Note(said, "caution"))
    return blocks


def _simulate(study: PairedStudy, result: PairedResult) -> list[Block]:
    if result.measured:
        said = (
            "The simulation draws normal errors of a typed size, so it cannot stand for measured ones. "
            "Type an error from the “Measured errors” tab to fly it."
        )
        return [Note(said)]
    explanation = (
        "Fly whole pairs with errors that wander in time, a speed bias and wind, and count alerts, unalerted "
        "losses of containment and wake encounters against their budgets."
    )
    return [checking.side_run(study, SimulationStudy, "Fly the pairs", explanation)]


def _check(study: PairedStudy, result: PairedResult) -> list[Block]:
    explanation = (
        "Draw the separate errors, weighted towards the bounds, and count how often they are passed."
    )
    if result.measured:
        explanation += " This checks the arithmetic on the typed errors, not on the measured ones."
    return [checking.side_run(study, CheckStudy, "Check by sampling", explanation)]


def _paper(study: PairedStudy, result: PairedResult) -> list[Block]:
    return [checking.printed_table(verification.lines("paired"))]


def _parallels(values: Mapping[str, Any]) -> dict[str, Any]:
    with suppress(ValueError):
        if pair := closest_parallels(runways.table_of(values).airport(values["airport"])):
            return {"first_runway": pair[0], "second_runway": pair[1]}
    return {}


FOLLOW_UPS = {"airport": _parallels}

VIEW = View(
    sections=(
        Section("geometry", "Geometry", _overview),
        Section("measured", "Measured errors", measured.blocks, lambda study, result: bool(result.measured)),
        Section("feasibility", "Feasibility", _feasibility),
        Section("solve", "Solve backwards", _solve),
        Section("fleet", "Fleet", fleet.fleet_blocks, lambda study, result: bool(result.fleet)),
        Section("airports", "US pairs", fleet.us_blocks, lambda study, result: bool(result.us_pairs)),
        Section("simulation", "Simulation", _simulate),
        Section("tables", "Tables", tables.blocks),
        Section("check", "Sampling check", _check),
        Section("paper", "The paper", _paper),
    ),
    method=METHOD,
    limits=LIMITS,
    follow_ups=FOLLOW_UPS,
)
