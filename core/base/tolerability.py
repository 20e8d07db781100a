"""The risk tolerability matrix of Silva (2016, Table 2)."""

import bisect
import itertools
from collections.abc import Sequence
from typing import Literal

from aerorisk.core.base.errors import InputError

Rating = Literal["Acceptable", "Review", "Unacceptable"]
Severity = Literal["catastrophic", "hazardous", "major", "minor"]
# A near mid-air collision stands for the collision itself, so every analysis rates it as one.
NMAC_SEVERITY: Severity = "catastrophic"
LIKELIHOODS = ("Extremely improbable", "Extremely remote", "Remote", "Reasonably probable", "Frequent")
RATINGS: dict[str, tuple[Rating, ...]] = {
    "catastrophic": ("Review", "Unacceptable", "Unacceptable", "Unacceptable", "Unacceptable"),
    "hazardous": ("Review", "Review", "Unacceptable", "Unacceptable", "Unacceptable"),
    "major": ("Acceptable", "Review", "Review", "Review", "Review"),
    "minor": ("Acceptable", "Acceptable", "Acceptable", "Acceptable", "Review"),
}
# The paper names the likelihoods without numbers. These upper edges are per operation.
DEFAULT_BANDS = (1e-9, 1e-7, 1e-5, 1e-3)
# A risk solved to meet a target that is a band's edge may pass it in the last digits.
_ROUNDING = 1e-6


def bands(edges: str | Sequence[float], field: str = "likelihood_bands") -> tuple[float, ...]:
    """The upper edges of the first four likelihoods, from numbers or from `1e-9,1e-7,1e-5,1e-3`."""
    try:
        found = tuple(map(float, edges.split(",") if isinstance(edges, str) else edges))
    except ValueError:
        found = ()
    if len(found) != len(DEFAULT_BANDS) or not all(a < b for a, b in itertools.pairwise((0, *found, 1))):
        raise InputError("give four rising probabilities between 0 and 1, such as 1e-9,1e-7,1e-5,1e-3", field)
    return found


def applies_to(per: str) -> bool:
    """Whether a risk per this unit, such as "landing" or "flight hour", is a probability per operation."""
    return not per.endswith("hour")


def likelihood(probability: float, edges: Sequence[float]) -> int:
    """The index in LIKELIHOODS. An edge belongs to the band below it."""
    return bisect.bisect_left(edges, probability * (1 - _ROUNDING))
