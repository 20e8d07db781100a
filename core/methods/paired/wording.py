"""Paired-approach figures as shown: each rounded once, to the safe side, and named in plain words."""

import math
from dataclasses import dataclass
from typing import Self

from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.paired.result import PairedResult, Point
from aerorisk.core.methods.paired.study import FlownPair


def up(feet: float) -> int:
    """A distance that is needed, in whole feet. The last digits of the arithmetic do not add one."""
    return math.ceil(round(feet, 6))


def down(feet: float) -> int:
    """A distance that is available, in whole feet."""
    return math.floor(round(feet, 6))


@dataclass(frozen=True)
class Figures:
    """The headline distances in feet. Each sum or difference is made from the rounded figures."""

    needed: int
    apart: int
    front_gate: int
    window: int

    @classmethod
    def of(cls, result: PairedResult) -> Self:
        """The figures of a result."""
        return cls(
            needed=up(result.min_runway_separation_ft),
            apart=down(result.runway_separation_ft),
            front_gate=up(result.wake_free_ft - result.x_window_ft),
            window=up(result.x_window_ft),
        )

    @property
    def margin(self) -> int:
        """What the runways have to spare; negative when they are too close."""
        return self.apart - self.needed

    @property
    def rear_gate(self) -> int:
        """The wake-safe distance that the window needs (Madden 2014, eq. 15)."""
        return self.front_gate + self.window


def place(point: Point) -> str:
    """Where a point is, to follow "the wake controls"."""
    out = f"{point.place_ft / FT_PER_NM:.1f} NM before the lead's threshold"
    return {
        "fix": "at the final approach fix",
        "slowing": f"while the pair slows, {out}",
        "final": f"on final approach, {out}",
        "ground effect": f"in ground effect, {out}",
        "passing": f"once the trail has passed the lead, {out}",
    }[point.stage]


def limit_name(study: FlownPair) -> str:
    """What the least spacing is called in this study's procedure."""
    return "passing limit" if study.may_pass else "collision limit"


def stagger(stagger_ft: float) -> str:
    """Where the trail's threshold lies."""
    if abs(stagger_ft) < 0.5:
        return "level with the lead's"
    return f"{abs(stagger_ft):,.0f} ft {'beyond' if stagger_ft > 0 else 'before'} the lead's"


def speeds(study: FlownPair) -> str:
    """The speeds of the pair, in a few words."""
    return (
        f"final speeds of {study.lead_final_kt:g} and {study.trail_final_kt:g} kt, their difference within "
        f"{study.speed_bias_kt:g} kt, {'with' if study.may_pass else 'without'} passing"
    )
