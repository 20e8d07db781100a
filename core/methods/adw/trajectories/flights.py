"""An airport's observed operations, each with its profile where the track is whole enough to give one."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from aerorisk.core.base.units import FT_PER_M, M_PER_NM
from aerorisk.core.inputs.airports import Runway
from aerorisk.core.methods.adw.trajectories.model import OPERATIONS, Operation, times_of
from aerorisk.core.tracks import operations
from aerorisk.core.tracks.operations import profiles
from aerorisk.core.tracks.operations.profiles import Profile
from aerorisk.core.tracks.traffic import Traffic

INTERSECTION_FROM_FT = 700.0
"""A roll that begins this far past the usual place is an intersection departure."""

_FULL_LENGTH_WITHIN_FT = 1000.0
_ENTRY_WIDTH_FT = 400.0


@dataclass(frozen=True)
class Flight:
    """One operation. `aircraft` is empty where the type is unknown.

    lowest_nm: how far before the threshold its lowest report lies. unusable: why it has no profile.
    """

    kind: Operation
    runway: Runway
    aircraft: str
    lowest_nm: float
    profile: Profile | None
    unusable: str = ""

    @property
    def reference_along_ft(self) -> float:
        """Where a roll begins, from the start of its runway, or an arrival touches down."""
        if self.profile is None or self.kind == "missed":
            return 0.0
        origin_m = self.runway.displaced_m if self.kind == "departure" else 0.0
        return (origin_m - self.profile.before_m) * FT_PER_M


def flight_of(operation: operations.Operation, aircraft: str) -> Flight:
    """Resample one operation to whole seconds (Henry et al. 2013, IV.B.1)."""
    code = aircraft if re.fullmatch(r"[A-Z0-9]{2,8}", aircraft) else ""
    lowest_nm = float(operation.before_m[operation.low]) / M_PER_NM
    try:
        profile = profiles.profile(operation, times_of(operation.kind))
    except profiles.UnusableError as why:
        return Flight(operation.kind, operation.runway, code, lowest_nm, None, str(why))
    return Flight(operation.kind, operation.runway, code, lowest_nm, profile)


def flights_of(traffic: Traffic) -> list[Flight]:
    """Every operation of an airport's traffic."""
    return [flight_of(operation, traffic.label(operation, "aircraft")) for operation in traffic.operations]


def unusable(flights: Sequence[Flight]) -> dict[str, int]:
    """How many flights gave no profile, by operation and cause."""
    return dict(Counter(f"{OPERATIONS[each.kind]}: {each.unusable}" for each in flights if each.unusable))


def entries_ft(flights: Sequence[Flight]) -> np.ndarray:
    """For each flight, how far past its runway's full-length departures its own entry lies. Zero for most.

    Rolls that begin within 400 ft of one another share an entry.
    """
    found = np.zeros(len(flights))
    starts_ft = np.array([each.reference_along_ft for each in flights])
    runways = np.array([each.runway.name if each.kind == "departure" else "" for each in flights])
    for name in set(runways) - {""}:
        here = runways == name
        full_length = starts_ft[here & (starts_ft < _FULL_LENGTH_WITHIN_FT)]
        usual_ft = np.median(full_length) if len(full_length) else 0.0
        left = here & (starts_ft > usual_ft + INTERSECTION_FROM_FT)
        while left.any():
            together = left & (starts_ft <= starts_ft[left].min() + _ENTRY_WIDTH_FT)
            found[together] = round(np.median(starts_ft[together]) - usual_ft, -1)
            left &= ~together
    return found
