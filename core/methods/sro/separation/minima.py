"""The distance minima between arrivals on one runway, for a fleet given by weight class or wake category."""

from typing import Literal, get_args

from aerorisk.core.inputs import wake

Standard = Literal["icao", "faa", "recat-eu", "none"]
WeightClass = Literal["super", "heavy", "medium", "light"]
FaaCategory = Literal["faa-a", "faa-b", "faa-c", "faa-d", "faa-e", "faa-f", "faa-g", "faa-h", "faa-i"]
EuCategory = Literal["recat-eu-a", "recat-eu-b", "recat-eu-c", "recat-eu-d", "recat-eu-e", "recat-eu-f"]
Wake = Literal[WeightClass, FaaCategory, EuCategory]

SCHEMES = {"icao": wake.ICAO, "faa": wake.FAA, "recat-eu": wake.RECAT_EU}
STANDARD_LABELS: dict[Standard, str] = {
    "icao": "ICAO weight classes",
    "faa": "FAA consolidated wake categories",
    "recat-eu": "RECAT-EU",
    "none": "Only my own",
}
WAKE_LABELS = {name: name.capitalize() for name in get_args(WeightClass)} | {
    name: f"{name[:-2]} {name[-1]}".upper() for name in (*get_args(FaaCategory), *get_args(EuCategory))
}

# Spacing below the usual surveillance minimum needs a short mean occupancy time (FAA JO 7110.65, 5-5-4).
USUAL_MINIMUM_NM = 3.0
REDUCED_MINIMUM_NM = 2.5
LONGEST_OCCUPANCY_FOR_REDUCED_S = 50.0
# 2.5 NM at 150 kt. Without a fleet, a shorter separation is taken to break the minima.
SHORTEST_LIKELY_SEPARATION_S = 60.0


def wake_minimum_nm(standard: Standard, leader: Wake, follower: Wake) -> float:
    """The least wake minimum over the categories that the two may belong to, or zero if there is none.

    The least spacing gives the highest occupancy risk, so a weight class never understates it.
    """
    if standard == "none":
        return 0.0
    return min(
        SCHEMES[standard].minimum_nm(ahead, behind)
        for ahead in _categories(standard, leader)
        for behind in _categories(standard, follower)
    )


def is_allowed(distance_nm: float, rot_mean_s: float) -> bool:
    """Whether arrivals may be spaced this closely on a runway with this mean occupancy time."""
    if distance_nm >= USUAL_MINIMUM_NM:
        return True
    return distance_nm >= REDUCED_MINIMUM_NM and round(rot_mean_s, 6) <= LONGEST_OCCUPANCY_FOR_REDUCED_S


def _categories(standard: Standard, given: str) -> str:
    """The letters of the standard's categories. A category of another scheme counts as its weight class."""
    scheme, _, letter = given.rpartition("-")
    if scheme == standard:
        return letter.upper()
    if scheme:
        given = next(name for name, letters in SCHEMES[scheme].by_weight.items() if letter.upper() in letters)
    return SCHEMES[standard].by_weight[given]
