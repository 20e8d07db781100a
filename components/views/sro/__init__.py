"""The runway occupancy page."""

from dataclasses import replace

from aerorisk.components.results.blocks import Block, Section, View
from aerorisk.components.views.sro import capacity, hours, observed, risk
from aerorisk.components.views.sro.method import LIMITS, METHOD
from aerorisk.components.views.trade import sensitivity
from aerorisk.components.views.trade.sweep import Sweep
from aerorisk.core.methods.sro.queueing.model import sweep_points, trade_of
from aerorisk.core.methods.sro.result import SroResult
from aerorisk.core.methods.sro.study import SroStudy

_AT_THIS_DEMAND = "These hold at the present demand only. The spacing in the verdict holds at any demand."


def _sensitivity(study: SroStudy, result: SroResult) -> list[Block]:
    outcome = capacity.outcome_of(result)
    trade = trade_of(study, result.inputs, result.target_with_margin)
    affordable = study.model_copy(update={"sweep_points": sweep_points(study, result.inputs)})
    sweep = Sweep.of(affordable, trade, outcome)
    return [
        sweep.surface("Risk over two inputs, at the present demand"),
        replace(sweep.contours("The same as contours"), key="sweep"),
        sensitivity.tornado_chart(trade, outcome, study.tornado_percent),
        replace(sensitivity.solutions_table(trade, outcome, result.solutions), caption=_AT_THIS_DEMAND),
    ]


VIEW = View(
    sections=(
        Section("fit", "Observed landings", observed.blocks, lambda study, result: result.fit is not None),
        Section("capacity", "Capacity", capacity.blocks),
        Section("risk", "Sources of risk", risk.blocks),
        Section("hours", "Hour by hour", hours.blocks, lambda study, result: bool(result.hours)),
        Section("sensitivity", "Sensitivity", _sensitivity),
    ),
    method=METHOD,
    limits=LIMITS,
)
