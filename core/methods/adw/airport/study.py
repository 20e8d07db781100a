"""The inputs of the airport view."""

from typing import Literal

from aerorisk.core.base import limits
from aerorisk.core.base.value import Value
from aerorisk.core.methods.adw.study import RUNWAYS, SIMULATION, AdwStudy, AirportChoice, Conditions
from aerorisk.core.study.schema import field


class Configuration(Value):
    arrival_runways: tuple[str, ...] = field(
        (), "Arrival runways", help="Separated by commas.", group=RUNWAYS, placeholder="all", max_length=24
    )
    departure_runways: tuple[str, ...] = field(
        (), "Departure runways", group=RUNWAYS, placeholder="all", max_length=24
    )


class AirportStudy(Conditions, Configuration, AirportChoice):
    analysis: Literal["adw-airport"] = "adw-airport"
    trials: int | None = field(
        None,
        "Trials for each pair",
        group=SIMULATION,
        placeholder="until converged",
        ge=1000,
        le=limits.TRIALS // 100,
    )

    def pair(self, arrival: str, departure: str) -> AdwStudy:
        """The study of one pair of runways, under these conditions."""
        shared = self.model_dump(exclude={"analysis", *Configuration.model_fields})
        return AdwStudy(**shared, arrival_runway=arrival, departure_runway=departure)
