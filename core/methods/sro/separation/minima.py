"""Distance minima between arrivals on one runway, by the wake categories of the leader and the follower.

The values were read in secondary copies of the two rule books, so check them against the edition in force.
"""

from dataclasses import dataclass
from typing import Literal

Wake = Literal["super", "heavy", "medium", "light"]
Standard = Literal["icao", "faa", "none"]

WAKE_LABELS: dict[Wake, str] = {
    "super": "Super",
    "heavy": "Heavy",
    "medium": "Medium (FAA large)",
    "light": "Light (FAA small)",
}
STANDARD_LABELS: dict[Standard, str] = {
    "icao": "ICAO wake categories",
    "faa": "FAA weight classes",
    "none": "Only my own",
}


@dataclass(frozen=True)
class Minimum:
    """A distance and where it comes from. `at_threshold` minima apply only as the leader crosses it."""

    distance_nm: float
    source: str
    at_threshold: bool = False


_ICAO = "ICAO Doc 4444, distance-based wake minima"
_FAA = "FAA JO 7110.65, 5-5-4"
_FAA_THRESHOLD = f"{_FAA}, at the threshold"

# The keys are the leader's category and the follower's. Other pairs need only the surveillance minimum.
WAKE_MINIMA: dict[Standard, dict[tuple[Wake, Wake], Minimum]] = {
    "icao": {
        ("super", "heavy"): Minimum(5, f"{_ICAO} (6 NM in ICAO's guidance of 2008, which some states keep)"),
        ("super", "medium"): Minimum(7, _ICAO),
        ("super", "light"): Minimum(8, _ICAO),
        ("heavy", "heavy"): Minimum(4, _ICAO),
        ("heavy", "medium"): Minimum(5, _ICAO),
        ("heavy", "light"): Minimum(6, _ICAO),
        ("medium", "light"): Minimum(5, _ICAO),
    },
    "faa": {
        ("super", "heavy"): Minimum(6, _FAA),
        ("super", "medium"): Minimum(7, _FAA),
        ("super", "light"): Minimum(8, _FAA),
        ("heavy", "heavy"): Minimum(4, _FAA),
        ("heavy", "medium"): Minimum(5, _FAA),
        ("heavy", "light"): Minimum(5, _FAA),
    },
    "none": {},
}
THRESHOLD_MINIMA: dict[Standard, dict[tuple[Wake, Wake], Minimum]] = {
    "icao": {},
    "faa": {
        ("heavy", "light"): Minimum(6, _FAA_THRESHOLD, at_threshold=True),
        ("medium", "light"): Minimum(4, _FAA_THRESHOLD, at_threshold=True),
    },
    "none": {},
}


def minima_between(standard: Standard, leader: Wake, follower: Wake) -> list[Minimum]:
    """All the wake minima that a standard sets for one pair of categories."""
    tables = (WAKE_MINIMA[standard], THRESHOLD_MINIMA[standard])
    return [table[leader, follower] for table in tables if (leader, follower) in table]
