"""The inputs of the queue simulation."""

from typing import Literal

from aerorisk.core.base import limits
from aerorisk.core.methods.sro.study import RunwayStudy
from aerorisk.core.study.schema import field


class SimulationStudy(RunwayStudy):
    """The same runway, landing by landing."""

    analysis: Literal["sro-simulation"] = "sro-simulation"
    trials: int = field(20_000_000, "Landings to simulate", group="Simulation", ge=10_000, le=limits.TRIALS)
    seed: int = field(1, "Seed", group="Simulation", advanced=True, ge=0, le=2**32 - 1)
