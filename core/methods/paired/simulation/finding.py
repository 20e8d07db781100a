"""The checks of the simulation: each kind of event against its budget, and the pair's geometry."""

from aerorisk.core.methods.paired.simulation.result import Kind, Rate, SimulationResult
from aerorisk.core.study.findings import Finding, decide, worst


def of_rate(rate: Rate, result: SimulationResult) -> Finding:
    """One rate against its budget. That of wake encounters also covers the accuracy of the runway data."""
    if rate.kind == "wake":
        return decide(result.wake_if_wider.low, result.wake_if_closer.high, rate.budget)
    return decide(rate.estimate.low, rate.estimate.high, rate.budget)


def of_kind(kind: Kind, result: SimulationResult) -> Finding:
    return worst(of_rate(rate, result) for rate in result.rates if rate.kind == kind)


def of_separation(needed_ft: float, result: SimulationResult) -> Finding:
    """Rare encounters are not enough: the bounds and the wake must also fit between the runways (eq. 17)."""
    error_ft = result.separation_error_ft
    return decide(needed_ft - error_ft, needed_ft + error_ft, result.runway_separation_ft)


def of_agreement(result: SimulationResult) -> Finding | None:
    """With independent errors the simulation should match the equations. If not, neither can be trusted."""
    compared = [rate.agrees for rate in result.rates if rate.agrees is not None]
    if not compared:
        return None
    return "meets" if all(compared) else "undecided"
