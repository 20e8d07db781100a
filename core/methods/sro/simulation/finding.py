"""The simulation has no target. Its figures are estimates, unless they disagree with the formulas."""

from aerorisk.core.methods.sro.simulation.result import SimulationResult
from aerorisk.core.study.findings import Finding

_FEWEST_EVENTS_TO_CHECK = 10


def of_agreement(agrees: bool) -> Finding:
    return "estimate" if agrees else "undecided"


def is_rough(result: SimulationResult) -> bool:
    """Whether the overlaps are too few to check the formula."""
    return result.events < _FEWEST_EVENTS_TO_CHECK
