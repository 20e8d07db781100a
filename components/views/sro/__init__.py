"""The runway occupancy page."""

from aerorisk.components.results.blocks import Block, Section, View
from aerorisk.components.views.sro import capacity, distributions, hours, margins, observed, pairs
from aerorisk.components.views.sro.capacity import RISK
from aerorisk.components.views.sro.method import LIMITS, METHOD
from aerorisk.components.views.trade import checking, sensitivity
from aerorisk.components.views.trade.sweep import Sweep
from aerorisk.core.methods.sro.queueing.model import sweep_points, trade_of
from aerorisk.core.methods.sro.result import SroResult
from aerorisk.core.methods.sro.study import SimulationStudy, SroStudy
from aerorisk.core.runs import verification


def _overview(study: SroStudy, result: SroResult) -> list[Block]:
    """The figure that explains the verdict comes first, and depends on what the verdict rests on."""
    blocks: list[Block] = []
    if study.demand_per_h and result.hours:
        blocks.append(hours.risk_chart(study, result, "busiest-hour"))
    if result.fit and result.fit.margins:
        blocks.append(margins.chart(study, result))
    elif study.has_fleet and result.risk_by_pair:
        blocks.append(pairs.risk_chart(study, result))
    blocks += [_sweep(study, result).contours("Risk over two inputs"), distributions.overlap(study, result)]
    if study.rot_distribution == "mixture" and not result.inputs.pairs:
        blocks.append(distributions.class_table(study, result))
    return blocks


def _sweep(study: SroStudy, result: SroResult) -> Sweep:
    affordable = study.model_copy(update={"sweep_points": sweep_points(study, result.inputs)})
    return Sweep.of(affordable, trade_of(study, result.inputs), RISK)


def _surface(study: SroStudy, result: SroResult) -> list[Block]:
    return [_sweep(study, result).surface("Risk as a surface")]


def _capacity(study: SroStudy, result: SroResult) -> list[Block]:
    changes: list[Block] = (
        [capacity.options_chart(study, result), capacity.options_table(study, result)]
        if result.options
        else []
    )
    return [
        *changes,
        capacity.against_capacity(study, result),
        capacity.against_demand(study, result),
        distributions.interval_curves(study, result),
    ]


def _solve(study: SroStudy, result: SroResult) -> list[Block]:
    trade = trade_of(study, result.inputs)
    return [
        sensitivity.solution_chart(trade, RISK, result.solutions[study.solve_for]),
        sensitivity.tornado_chart(trade, RISK, study.tornado_percent),
        sensitivity.solutions_table(trade, RISK, result.solutions),
    ]


def _check(study: SroStudy, result: SroResult) -> list[Block]:
    explanation = (
        "Fly these inputs through the queue, landing by landing, and compare with the analytic value."
    )
    return [checking.side_run(study, SimulationStudy, "Simulate the queue", explanation)]


VIEW = View(
    sections=(
        Section("risk", "Risk", _overview),
        Section("capacity", "Capacity", _capacity),
        Section("pairs", "Pairs", pairs.blocks, pairs.applies),
        Section("hours", "Hour by hour", hours.blocks, lambda study, result: bool(result.hours)),
        Section("surface", "Surface", _surface),
        Section("solve", "Solve backwards", _solve),
        Section("fit", "Fit", observed.blocks, lambda study, result: result.fit is not None),
        Section("check", "Simulation", _check),
        Section(
            "paper", "The paper", lambda study, result: [checking.printed_table(verification.lines("sro"))]
        ),
    ),
    method=METHOD,
    limits=LIMITS,
)
