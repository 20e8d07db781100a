"""Simulated pairs against the paper's budgets and Rice's formula. Tolerances are four standard errors."""

import math

from aerorisk.core.methods.paired.simulation.result import Rate
from aerorisk.core.methods.paired.verification import PAPERS_BOUNDS
from aerorisk.core.study.analysis import Compute
from aerorisk.core.study.verification import Line


def lines(compute: Compute) -> list[Line]:
    def line(quantity: str, printed: str, rate: Rate, reference: float, source: str) -> Line:
        tolerance = min(4 * rate.standard_error, reference / 3)
        return Line(
            f"Simulated {quantity}",
            printed,
            rate.estimate.value,
            reference,
            tolerance,
            source,
            "per procedure",
        )

    study = {"analysis": "paired-simulation", "runway_separation_ft": 1200, "trials": 10_000}
    sampled = compute({**study, **PAPERS_BOUNDS, "errors_in_time": "independent", "two_sided": True}).rates
    papers = compute(study | PAPERS_BOUNDS).rates
    sized = compute({**study, "budget_share": 1}).rates
    # Both sides of the paper's alert bound are crossed φ(z) times in each of six periods.
    crossings = 2 * 6 * math.exp(-((257.72 / 61.934) ** 2) / 2) / math.sqrt(2 * math.pi)
    return [
        line("alerts, one draw a sample", "9.5 × 10⁻⁵", sampled[0], 9.5e-5, "the paper's Table 2"),
        line(
            "losses of the spacing, one draw a sample", "5.0 × 10⁻⁷", sampled[5], 5e-7, "the paper's Table 4"
        ),
        line(
            "alerts of the paper's bounds, monitored continuously", "", papers[0], crossings, "Rice's formula"
        ),
        line("alerts of bounds for continuous monitoring", "", sized[0], 9.5e-5, "the paper's Table 2"),
        line("losses of bounds for continuous monitoring", "", sized[3], 5e-7, "the paper's Table 2"),
    ]
