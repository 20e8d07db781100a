"""Wake turbulence minima between arrivals on one runway, by the categories of the leader and the follower.

The values were read in secondary copies of the rule books, so check them against the edition in force.
"""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Scheme:
    """One rule book's wake categories, each named by a letter.

    minima_nm: by leader and then by follower. A pair that is not listed has no wake minimum.
    by_weight: the categories that each weight class (super, heavy, medium, light) is divided into.
    """

    source: str
    minima_nm: Mapping[str, Mapping[str, float]]
    by_weight: Mapping[str, str]

    def minimum_nm(self, leader: str, follower: str) -> float:
        """The wake minimum, or zero where the pair needs only the surveillance minimum."""
        return self.minima_nm.get(leader, {}).get(follower, 0.0)


ICAO = Scheme(
    source="ICAO Doc 4444, distance-based wake minima",
    minima_nm={
        "J": {"H": 5, "M": 7, "L": 8},
        "H": {"H": 4, "M": 5, "L": 6},
        "M": {"L": 5},
    },
    by_weight={"super": "J", "heavy": "H", "medium": "M", "light": "L"},
)
FAA = Scheme(
    source="FAA JO 7110.65, 5-5-4, consolidated wake turbulence, on approach",
    minima_nm={
        "A": {"B": 5, "C": 6, "D": 6, "E": 7, "F": 7, "G": 7, "H": 8, "I": 8},
        "B": {"B": 3, "C": 4, "D": 4, "E": 5, "F": 5, "G": 5, "H": 5, "I": 6},
        "C": {"E": 3.5, "F": 3.5, "G": 3.5, "H": 5, "I": 6},
        "D": {"B": 3, "C": 4, "D": 4, "E": 5, "F": 5, "G": 5, "H": 6, "I": 6},
        "E": {"I": 4},
        "F": {"I": 4},
    },
    by_weight={"super": "A", "heavy": "BCD", "medium": "EFG", "light": "HI"},
)
RECAT_EU = Scheme(
    source="EUROCONTROL RECAT-EU, distance-based minima on approach",
    minima_nm={
        "A": {"A": 3, "B": 4, "C": 5, "D": 5, "E": 6, "F": 8},
        "B": {"B": 3, "C": 4, "D": 4, "E": 5, "F": 7},
        "C": {"C": 3, "D": 3, "E": 4, "F": 6},
        "D": {"F": 5},
        "E": {"F": 4},
        "F": {"F": 3},
    },
    by_weight={"super": "A", "heavy": "BC", "medium": "DE", "light": "F"},
)
