"""The study of whole pairs in simulation."""

from functools import partial
from typing import Literal

from aerorisk.core.methods.paired.study import FlownPair, PairedStudy
from aerorisk.core.study.schema import field

_field = partial(field, group="Simulation", advanced=True)


class SimulationStudy(FlownPair):
    """Whole pairs flown to the threshold: the validation that the paper's conclusions ask for."""

    analysis: Literal["paired-simulation"] = "paired-simulation"
    trials: int = _field(100_000, "Pairs to simulate", advanced=False, ge=10_000, le=10**9)
    errors_in_time: Literal["correlated", "independent"] = _field(
        "correlated",
        "Errors in time",
        options={
            "correlated": "Monitored continuously",
            "independent": "Drawn once a sample, as in the paper",
        },
    )
    wind: Literal["greatest", "any"] = _field(
        "greatest",
        "Crosswind",
        options={"greatest": "At its limit, and adverse", "any": "Uniform within its limit"},
    )
    seed: int = _field(1, "Seed", ge=0, le=2**32 - 1)

    @property
    def period_s(self) -> float:
        """The period of the flying errors."""
        return self.correlation_s or self.sample_duration_s

    def as_equations(self) -> PairedStudy:
        """The same pair, to be assessed by the equations."""
        return PairedStudy(**self.model_dump(include=set(FlownPair.model_fields) - {"analysis"}))
