"""An airport and its runways, each direction by itself."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from aerorisk.core.base import geodesy, remarks
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.geodesy import LocalPlane, RunwayFrame
from aerorisk.core.base.units import M_PER_FT
from aerorisk.core.base.value import Value
from aerorisk.core.study.schema import field

USUAL_WIDTH_FT = 150.0
UNITED_STATES = ("US", "PR", "VI", "GU", "MP", "AS", "UM")
# The steepest mean slope that Annex 14 recommends for any runway (Vol. I, 3.1.13).
_STEEPEST_SLOPE = 0.02
_OTHER_SIDE = {"L": "R", "R": "L"}
_HARD_SURFACES = re.compile("ASP|CON|PEM|BIT|TAR|MAC|BRI|TRTD|TREAT|OIL|SEAL|(?<!UN)PAVED")
_SOFT_SURFACES = re.compile(
    r"\b(TURF|GRS|GRAS|GRE|GVL|GRVL|GRAVEL|DIRT|EARTH|SOIL|SOD|SAN|CLA|COR|LAT|CALICHE|WAT|SNO|ICE|UNPAVED)"
)

Part77Category = Literal[
    "visual-utility", "visual", "non-precision-utility", "non-precision", "non-precision-low", "precision"
]
ApproachType = Literal["non-instrument", "non-precision", "precision-cat1", "precision-cat2-3"]


@dataclass(frozen=True)
class Declared:
    """The take-off run, take-off distance and landing distance available, where they are published."""

    tora_m: float | None = None
    toda_m: float | None = None
    lda_m: float | None = None


@dataclass(frozen=True)
class Approach:
    """What the runway data says of the approach to one end. Empty means not stated, never "none".

    ils: "CAT I", "CAT II" or "CAT III", or "ILS" without a category. A localizer alone does not count.
    marking: "precision", "non-precision" or "visual". Paint suggests the type, and does not establish it.
    """

    part77: Part77Category | None = None
    ils: str = ""
    marking: str = ""

    @property
    def type(self) -> ApproachType | None:
        """In Annex 14's terms, from the ILS or else the Part 77 category."""
        if self.ils in ("CAT II", "CAT III"):
            return "precision-cat2-3"
        if self.ils or self.part77 == "precision":
            return "precision-cat1"
        if self.part77 is None:
            return None
        return "non-instrument" if self.part77.startswith("visual") else "non-precision"


@dataclass(frozen=True)
class Runway:
    """One direction. `start` is the beginning of the pavement; the threshold is `displaced_m` further on.

    elevation_ft, opposite_elevation_ft: of its own threshold, and of the opposite one.
    start_elevation_ft, end_elevation_ft: of the two ends of the pavement.
    is_slope_known: false if the airport's elevation stands in for that of an end.
    length_m is measured between the ends' coordinates, and published_length_m is what the data lists.
    corrections, doubts: what was corrected and what looks wrong, as phrases that follow "Runway 09/27".
    """

    name: str
    opposite: str
    start: RunwayFrame
    length_m: float
    width_m: float
    displaced_m: float
    opposite_displaced_m: float
    elevation_ft: float
    end_elevation_ft: float
    start_elevation_ft: float
    opposite_elevation_ft: float
    is_slope_known: bool = True
    published_length_m: float | None = None
    surface: str = ""
    approach: Approach = Approach()
    opposite_approach: Approach = Approach()
    declared: Declared = Declared()
    opposite_declared: Declared = Declared()
    corrections: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()

    @property
    def both_names(self) -> str:
        return "/".join(sorted((self.name, self.opposite)))

    @property
    def tora_m(self) -> float | None:
        return self.declared.tora_m

    @property
    def toda_m(self) -> float | None:
        return self.declared.toda_m

    @property
    def lda_m(self) -> float | None:
        return self.declared.lda_m

    @cached_property
    def threshold(self) -> RunwayFrame:
        return geodesy.moved(self.start, self.displaced_m)

    @property
    def landing_length_m(self) -> float:
        return self.length_m - self.displaced_m

    @property
    def is_paved(self) -> bool:
        """An unknown or mixed surface counts as paved, which gives the lower surfaces under Part 77."""
        return bool(_HARD_SURFACES.search(self.surface)) or not _SOFT_SURFACES.search(self.surface)

    @property
    def elevation_uncertainty_m(self) -> float:
        """How far an end may be from its stated elevation."""
        return 0.0 if self.is_slope_known else _STEEPEST_SLOPE * self.length_m

    def elevation_at(self, before_m: Any) -> Any:
        """Of the centreline in feet, at a distance before the threshold. It is level beyond the pavement."""
        profile = {
            self.displaced_m: self.start_elevation_ft,
            -self.landing_length_m: self.end_elevation_ft,
            self.opposite_displaced_m - self.landing_length_m: self.opposite_elevation_ft,
            0.0: self.elevation_ft,
        }
        places_m = sorted(profile)
        return np.interp(before_m, places_m, [profile[place_m] for place_m in places_m])

    def reversed(self) -> "Runway":
        end = geodesy.moved(self.start, self.length_m)
        return replace(
            self,
            name=self.opposite,
            opposite=self.name,
            start=RunwayFrame(end.lat_deg, end.lon_deg, (end.heading_deg + 180) % 360),
            displaced_m=self.opposite_displaced_m,
            opposite_displaced_m=self.displaced_m,
            elevation_ft=self.opposite_elevation_ft,
            opposite_elevation_ft=self.elevation_ft,
            start_elevation_ft=self.end_elevation_ft,
            end_elevation_ft=self.start_elevation_ft,
            approach=self.opposite_approach,
            opposite_approach=self.approach,
            declared=self.opposite_declared,
            opposite_declared=self.declared,
        )


@dataclass(frozen=True)
class Airport:
    """typed: the runways that the analyst entered. published_elevation_ft: its highest point, if known.

    lacking: for each runway that it is known to have but that the data cannot place, such as "05/23", why.
    country: its ISO code, or empty if it is not known.
    """

    code: str
    title: str
    runways: tuple[Runway, ...]
    typed: tuple[str, ...] = ()
    published_elevation_ft: float | None = None
    lacking: tuple[tuple[str, str], ...] = ()
    country: str = ""
    is_military: bool = False

    @property
    def is_in_united_states(self) -> bool:
        return self.country in UNITED_STATES

    @cached_property
    def plane(self) -> LocalPlane:
        middle = geodesy.moved(self.runways[0].start, self.runways[0].length_m / 2)
        return LocalPlane(middle.lat_deg, middle.lon_deg)

    @property
    def elevation_ft(self) -> float:
        """The published elevation, and at least that of the highest runway end or threshold."""
        highest_ft = max(max(runway.elevation_ft, runway.start_elevation_ft) for runway in self.runways)
        if self.published_elevation_ft is None:
            return highest_ft
        return max(highest_ft, self.published_elevation_ft)

    @property
    def corrections(self) -> tuple[str, ...]:
        """What was corrected in the data of its runways."""
        return tuple(dict.fromkeys(said for runway in self.runways for said in self._corrections(runway)))

    @property
    def warnings(self) -> tuple[str, ...]:
        """For a study of the whole airport: the runways whose data looks wrong, and those that it lacks."""
        lacking = (
            f"{self.code} also has runway {names}, which is not assessed: {why}."
            for names, why in self.lacking
        )
        return (*self.warnings_for(*(runway.name for runway in self.runways)), *lacking)

    def warnings_for(self, *names: str) -> tuple[str, ...]:
        """What looks wrong in the data of these runways."""
        warnings = (
            f"Runway {runway.both_names} at {self.code} {doubt}. Confirm it against the AIP."
            for runway in self.runways
            if runway.name in map(runway_name, names)
            for doubt in runway.doubts
        )
        return tuple(dict.fromkeys(warnings))

    def runway(self, name: str, field_name: str) -> Runway:
        """The runway that a study uses. What was corrected or looks wrong in it goes into the result."""
        for runway in self.runways:
            if runway.name == runway_name(name):
                remarks.note(*self._corrections(runway))
                remarks.warn(*self.warnings_for(name))
                return runway
        names = ", ".join(sorted(runway.name for runway in self.runways))
        lack = f"has no runway {name[:20]}" if name.strip() else "needs a runway chosen"
        causes = (f" ({why})" for both, why in self.lacking if runway_name(name) in both.split("/"))
        raise InputError(f"{self.code} {lack}{next(causes, '')}; its runways are {names}", field_name)

    def _corrections(self, runway: Runway) -> list[str]:
        return [f"Runway {runway.both_names} at {self.code} {what}." for what in runway.corrections]


class TypedRunway(Value):
    """A runway of a proposed layout, from the start of its pavement. The other direction follows."""

    name: str = field("09", "Name", min_length=1, max_length=8)
    lat_deg: float = field(40.0, "Start latitude", unit="°", ge=-89, le=89)
    lon_deg: float = field(-74.0, "Start longitude", unit="°", ge=-180, le=180)
    heading_deg: float = field(90.0, "True heading", unit="°", ge=0, le=360)
    length_ft: float = field(7000.0, "Length", unit="ft", ge=500, le=30_000)
    displaced_ft: float = field(0.0, "Displaced by", unit="ft", ge=0, le=10_000)
    elevation_ft: float = field(20.0, "Elevation", unit="ft", ge=-1500, le=16_000)


def with_typed(airport: Airport | None, rows: Sequence[TypedRunway], field_name: str) -> Airport:
    """The airport with these runways added, in place of any of the same name."""
    made: dict[str, Runway] = {}
    for number, row in enumerate(rows, 1):
        name = runway_name(row.name)
        if name in made or row.displaced_ft >= row.length_ft:
            why = (
                f"runway {name} is there already"
                if name in made
                else "the threshold is past the runway's end"
            )
            raise InputError(f"row {number}: {why}", field_name)
        runway = Runway(
            name=name,
            opposite=_reciprocal(name),
            start=RunwayFrame(row.lat_deg, row.lon_deg, row.heading_deg % 360),
            length_m=row.length_ft * M_PER_FT,
            width_m=USUAL_WIDTH_FT * M_PER_FT,
            displaced_m=row.displaced_ft * M_PER_FT,
            opposite_displaced_m=0.0,
            elevation_ft=row.elevation_ft,
            end_elevation_ft=row.elevation_ft,
            start_elevation_ft=row.elevation_ft,
            opposite_elevation_ft=row.elevation_ft,
        )
        made |= {name: runway, runway.opposite: runway.reversed()}
    airport = airport or Airport("The typed layout", "", ())
    kept = tuple(runway for runway in airport.runways if runway.name not in made)
    lacking = tuple((both, why) for both, why in airport.lacking if made.keys().isdisjoint(both.split("/")))
    return replace(airport, runways=(*kept, *made.values()), typed=tuple(made), lacking=lacking)


def runway_name(typed: str) -> str:
    """`4`, `04`, `rwy 4` and `RW04` are one runway."""
    name = re.sub(r"^(RUNWAY|RWY|RW)|\s", "", typed.strip().upper())
    return re.sub(r"^(\d)(?!\d)", r"0\1", name)


def _reciprocal(name: str) -> str:
    found = re.fullmatch(r"(\d\d)([A-Z]?)", name)
    if not found:
        return f"{name}-REV"
    return f"{(int(found[1]) + 17) % 36 + 1:02d}{_OTHER_SIDE.get(found[2], found[2])}"
