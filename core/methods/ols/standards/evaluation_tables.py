"""The dimensions of the obstacle evaluation surfaces of Annex 14 from November 2030."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Literal, NamedTuple

from aerorisk.core.inputs.airports import ApproachType
from aerorisk.core.methods.ols.standards.tables import (
    DESIGN_GROUPS,
    VOLUME_2030,
    DesignGroup,
    Dimension,
)

Evaluation = Literal["horizontal", "straight-in", "precision", "departure", "take-off"]
EVALUATIONS: Mapping[Evaluation, str] = {
    "horizontal": "Horizontal: circling and visual circuits",
    "straight-in": "Straight-in instrument approach",
    "precision": "Precision approach",
    "departure": "Instrument departure",
    "take-off": "Take-off climb",
}
_Row = tuple[str, float, str]


class Tier(NamedTuple):
    """A horizontal surface, and the design groups that it is for."""

    groups: tuple[DesignGroup, ...]
    radius_m: float
    height_m: float


HORIZONTAL_TIERS = {
    "Horizontal, groups I and IIA": Tier(("I", "IIA-IIB"), 3350, 45),
    "Horizontal, group IIB": Tier(("IIA-IIB",), 5350, 60),
    "Horizontal, groups IIC to V": Tier(("IIC", "III", "IV", "V"), 10_750, 90),
}
_STRAIGHT_IN: tuple[_Row, ...] = (
    ("lower radius", 3350, "m"),
    ("lower height", 45, "m"),
    ("upper width", 7410, "m"),
    ("upper distance before each threshold", 5350, "m"),
    ("upper height", 60, "m"),
)
_PRECISION_APPROACH: tuple[_Row, ...] = (
    ("offset", 60, "m"),
    ("inner edge", 300, "m"),
    ("first length", 3000, "m"),
    ("first divergence", 15, "%"),
    ("first slope", 2, "%"),
    ("second length", 9600, "m"),
    ("second divergence", 15, "%"),
    ("second slope", 2.5, "%"),
    ("side slope", 14.3, "%"),
    ("side height", 300, "m"),
)
_MISSED_APPROACH: tuple[_Row, ...] = (
    ("distance from threshold", 900, "m"),
    ("inner edge", 300, "m"),
    ("first length", 1800, "m"),
    ("first divergence", 17.48, "%"),
    ("first slope", 2.5, "%"),
    ("second length", 10_200, "m"),
    ("second divergence", 25, "%"),
    ("second slope", 2.5, "%"),
)
_DEPARTURE: tuple[_Row, ...] = (
    ("height", 5, "m"),
    ("inner edge", 300, "m"),
    ("first length", 3500, "m"),
    ("first divergence", 26.8, "%"),
    ("first slope", 2.5, "%"),
    ("second length", 8300, "m"),
    ("second divergence", 57.8, "%"),
    ("second slope", 2.5, "%"),
)
_ONE_SOURCE_ONLY = ("side slope", "side height")

_TAKE_OFF_NAMES = ("inner edge", "offset", "divergence", "final width", "length", "slope")
_TAKE_OFF_UNITS = ("m", "m", "%", "m", "m", "%")
_TAKE_OFF_LIGHT: Mapping[DesignGroup, tuple[float, ...]] = {
    "I": (60, 30, 10, 380, 1600, 5),
    "IIA-IIB": (80, 60, 10, 580, 2500, 4),
}
_TAKE_OFF_HEAVY: Mapping[DesignGroup, tuple[float, ...]] = {
    "I": (144, 0, 12.5, 1800, 10_000, 5),
    "IIA-IIB": (156, 0, 12.5, 1800, 10_000, 4),
    "IIC": (156, 0, 12.5, 1800, 10_000, 2),
    "III": (172, 0, 12.5, 1800, 10_000, 2),
    "IV": (180, 0, 12.5, 1800, 10_000, 2),
    "V": (180, 0, 12.5, 1800, 10_000, 2),
}


def dimensions(
    chosen: Collection[Evaluation],
    approach_type: ApproachType,
    group: DesignGroup,
    serves_smaller_groups: bool,
    is_light: bool,
) -> tuple[Dimension, ...]:
    """The chosen surfaces that a runway end of this type has. `is_light` is a mass of up to 5,700 kg."""
    sheet: list[Dimension] = []
    if "horizontal" in chosen:
        served = DESIGN_GROUPS[: DESIGN_GROUPS.index(group) + 1] if serves_smaller_groups else (group,)
        for name, tier in HORIZONTAL_TIERS.items():
            if set(tier.groups) & set(served):
                sheet += _rows(name, "4-10", [("radius", tier.radius_m, "m"), ("height", tier.height_m, "m")])
    is_instrument = approach_type != "non-instrument"
    is_straight_in = approach_type == "non-precision" or (is_instrument and "horizontal" not in chosen)
    if "straight-in" in chosen and is_straight_in:
        sheet += _rows("Straight-in instrument approach", "4-11", _STRAIGHT_IN)
    if "precision" in chosen and approach_type.startswith("precision"):
        sheet += _rows("Precision approach", "4-12", _PRECISION_APPROACH)
        sheet += _rows("Missed approach", "4-12", _MISSED_APPROACH)
    if "departure" in chosen and is_instrument:
        sheet += _rows("Instrument departure", "4-13", _DEPARTURE)
    if "take-off" in chosen:
        has_light_column = is_light and group in _TAKE_OFF_LIGHT
        values = (_TAKE_OFF_LIGHT if has_light_column else _TAKE_OFF_HEAVY)[group]
        rows = zip(_TAKE_OFF_NAMES, values, _TAKE_OFF_UNITS, strict=True)
        sheet += _rows("Take-off climb", "4-14" if has_light_column else "4-15", rows)
    return tuple(sheet)


def _rows(surface: str, table: str, rows: Iterable[_Row]) -> Iterator[Dimension]:
    for name, value, unit in rows:
        yield Dimension(
            surface=surface,
            name=name,
            value=value,
            unit=unit,
            reference=f"{VOLUME_2030}, Table {table}",
            is_corroborated=name not in _ONE_SOURCE_ONLY,
        )
