"""The study that checks the probabilities of one sample."""

from typing import Literal

from aerorisk.core.base import limits
from aerorisk.core.methods.paired.study.procedure import Procedure, budget_field
from aerorisk.core.study.schema import field


class CheckStudy(Procedure):
    """It checks the paper's arithmetic, so its bounds are the paper's."""

    analysis: Literal["paired-check"] = "paired-check"
    two_sided: bool = budget_field(False, "Share the alert budget between both sides")
    bound_factor: float = budget_field(1.0, "Use the paper's bounds, times", ge=1, le=2)
    trials: int = field(10_000_000, "Samples of each event", group="Simulation", ge=10_000, le=limits.TRIALS)
    seed: int = field(1, "Seed", group="Simulation", advanced=True, ge=0, le=2**32 - 1)
