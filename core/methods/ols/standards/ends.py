"""The runway ends of an aerodrome: where each lies, and which columns of the standards hold for it."""

import cmath
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from aerorisk.core.base.value import Value
from aerorisk.core.inputs.airports import ApproachType, Part77Category
from aerorisk.core.methods.ols.standards.geometry import Faces, Role, Station, Surface
from aerorisk.core.methods.ols.standards.tables import DesignGroup, Dimension

Sheet = Mapping[tuple[str, str], float]
"""A standard's dimensions by surface and name, in metres and ratios."""


class Layout(Value):
    """A runway in the frame of its own landing threshold.

    start_m, end_m, opposite_threshold_m: distances before the threshold, so the last two are negative.
    datum_m: the aerodrome's elevation datum above the threshold.
    elevation_uncertainty_m: how far an end may be from its stated elevation, where the slope is not known.
    """

    name: str
    opposite: str
    start_m: float
    end_m: float
    opposite_threshold_m: float
    start_height_m: float
    end_height_m: float
    datum_m: float
    clearway_m: float = 0
    both_directions: bool = True
    published_length_m: float | None = None
    elevation_uncertainty_m: float = 0

    @property
    def length_m(self) -> float:
        """As published, or else as measured between its ends."""
        return self.published_length_m or self.start_m - self.end_m

    def height_at(self, x: float) -> float:
        """The height of the centreline, which is level beyond the runway's ends."""
        if x > 0:
            return self.start_height_m * min(x / self.start_m, 1) if self.start_m else 0.0
        return self.end_height_m * min(x / self.end_m, 1)

    def along(self, first_m: float, last_m: float, width_m: float) -> list[Station]:
        """Stations that follow the centreline's height between two places, in order of x."""
        low, high = sorted((first_m, last_m))
        bends = [x for x in (self.end_m, 0.0, self.start_m) if low < x < high]
        return [Station(x, width_m / 2, self.height_at(x)) for x in sorted({low, high, *bends})]


class Category(Value):
    """What picks a runway end's column in each standard's tables.

    source: where its type came from. Where nothing states it, the most demanding is assumed.
    """

    source: Literal["study", "runway data", "assumed"] = "study"
    approach_type: ApproachType
    code_number: int
    part77_runway: Part77Category
    design_group: DesignGroup


class RunwayEnd(Value):
    """One direction of one runway, placed in the frame of the study's runway.

    x_m, y_m, z_m: its threshold. turn_deg: the angle from the frame's x axis to its own, towards y.
    sheets: the place of its dimensions in the result's `sheets`.
    """

    layout: Layout
    x_m: float = 0
    y_m: float = 0
    z_m: float = 0
    turn_deg: float = 0
    category: Category | None = None
    sheets: int = 0

    @property
    def turn(self) -> complex:
        """The direction of its x axis, as a complex number of length one."""
        return cmath.rect(1, math.radians(self.turn_deg))

    def place(self, x_m: float) -> complex:
        """The place, in the study's frame, of a point on its centreline."""
        return complex(self.x_m, self.y_m) + self.turn * x_m


@dataclass(frozen=True)
class Plan:
    """A runway end with one standard's dimensions: all that its surfaces are built from."""

    end: RunwayEnd
    sheet: Sheet

    @classmethod
    def of(cls, end: RunwayEnd, dimensions: Iterable[Dimension]) -> "Plan":
        """With the dimensions turned to metres and ratios."""
        return cls(end, {(item.surface, item.name): item.si for item in dimensions})

    @property
    def layout(self) -> Layout:
        """The runway in this end's own frame."""
        return self.end.layout

    @property
    def datum_m(self) -> float:
        """The aerodrome's elevation datum in the study's frame."""
        return self.layout.datum_m + self.end.z_m

    def has(self, surface: str) -> bool:
        """Whether the standard gives this end such a surface."""
        return any(name == surface for name, _ in self.sheet)

    def placed(self, name: str, role: Role, faces: Faces, runway: str = "", study: bool = False) -> Surface:
        """A surface drawn in this end's frame, moved to the study's. `study` marks an evaluation surface."""
        surface = Surface(name, role, faces, runway or self.layout.name, is_evaluation=study)
        return surface.moved(self.end.place(0), self.end.turn, self.end.z_m)

    def named(self, name: str, role: Role, faces: Faces, study: bool = False) -> Surface:
        """Like `placed`, with this end's name after the surface's."""
        return self.placed(f"{name} {self.layout.name}", role, faces, study=study)


@dataclass(frozen=True)
class Pavement:
    """A runway with its one or two ends. What they share takes the more demanding of their values."""

    ends: tuple[Plan, ...]

    @property
    def name(self) -> str:
        """Such as 04L/22R."""
        return "/".join(sorted(plan.layout.name for plan in self.ends))

    def greatest(self, surface: str, name: str) -> float:
        """The greater of its ends' values of a dimension."""
        return max(plan.sheet[surface, name] for plan in self.ends)

    def least(self, surface: str, name: str) -> float:
        """The lesser of its ends' values of a dimension."""
        return min(plan.sheet[surface, name] for plan in self.ends)


def pavements(plans: Sequence[Plan]) -> Iterator[Pavement]:
    """The runways that these ends make, in the order in which they first appear."""
    waiting = list(plans)
    while waiting:
        first = waiting.pop(0)
        other = next((plan for plan in waiting if plan.layout.name == first.layout.opposite), None)
        if other is None:
            yield Pavement((first,))
        else:
            waiting.remove(other)
            yield Pavement((first, other))
