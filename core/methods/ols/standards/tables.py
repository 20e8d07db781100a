"""The dimensions of the standards, each with the table that it comes from."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

from aerorisk.core.base.units import M_PER_FT
from aerorisk.core.base.value import Value
from aerorisk.core.inputs.airports import ApproachType, Part77Category

Standard = Literal["annex14", "annex14-amendment18", "annex14-1999", "annex14-2030", "part77", "pans-ops"]
DesignGroup = Literal["I", "IIA-IIB", "IIC", "III", "IV", "V"]

STANDARDS: Mapping[Standard, str] = {
    "annex14": "Annex 14 (current)",
    "annex14-amendment18": "Annex 14 (Amendment 18)",
    "annex14-1999": "Annex 14 (1999)",
    "annex14-2030": "Annex 14 (from November 2030)",
    "part77": "14 CFR Part 77",
    "pans-ops": "PANS-OPS ILS Cat I OAS",
}
SHORT_NAMES: Mapping[Standard, str] = {
    "annex14": "Annex 14",
    "annex14-amendment18": "Annex 14, Amendment 18",
    "annex14-1999": "Annex 14 of 1999",
    "annex14-2030": "Annex 14 from 2030",
    "part77": "Part 77",
    "pans-ops": "PANS-OPS",
}
APPROACH_TYPES: Mapping[ApproachType, str] = {
    "non-instrument": "Non-instrument",
    "non-precision": "Non-precision",
    "precision-cat1": "Precision Cat I",
    "precision-cat2-3": "Precision Cat II or III",
}
DESIGN_GROUPS: tuple[DesignGroup, ...] = ("I", "IIA-IIB", "IIC", "III", "IV", "V")
PART77_RUNWAYS: Mapping[Part77Category, str] = {
    "visual-utility": "Visual, utility",
    "visual": "Visual",
    "non-precision-utility": "Non-precision, utility",
    "non-precision": "Non-precision, visibility over ¾ mile",
    "non-precision-low": "Non-precision, visibility down to ¾ mile",
    "precision": "Precision",
}
ENTERED = "Entered in the study"
VOLUME_2030 = "ICAO Annex 14 Vol. I, Amendment 18, as from November 2030"


class Dimension(Value):
    """`is_corroborated` is false for a value that only one secondary source gave."""

    surface: str
    name: str
    value: float
    unit: str
    reference: str
    is_corroborated: bool = True

    @property
    def si(self) -> float:
        """In metres, or for a slope as a ratio."""
        if self.unit == ":1":
            return 1 / self.value
        return self.value * {"%": 0.01, "ft": M_PER_FT}.get(self.unit, 1.0)


_Table = Mapping[tuple[str, str, str], Sequence[float | None]]
_: None = None

# Non-instrument 1, 2, 3, 4; non-precision 1 and 2, 3, 4; Cat I 1 and 2; Cat I to III 3 and 4.
_COLUMN_4_1 = {
    "non-instrument": (0, 1, 2, 3),
    "non-precision": (4, 4, 5, 6),
    "precision-cat1": (7, 7, 8, 8),
    "precision-cat2-3": (_, _, 8, 8),
}
_TABLE_4_1: _Table = {
    ("Conical", "slope", "%"): (5,) * 9,
    ("Conical", "height", "m"): (35, 55, 75, 100, 60, 75, 100, 60, 100),
    ("Inner horizontal", "height", "m"): (45,) * 9,
    ("Inner horizontal", "radius", "m"): (2000, 2500, 4000, 4000, 3500, 4000, 4000, 3500, 4000),
    ("Approach", "inner edge", "m"): (60, 80, 150, 150, 140, 280, 280, 140, 280),
    ("Approach", "offset", "m"): (30, 60, 60, 60, 60, 60, 60, 60, 60),
    ("Approach", "divergence", "%"): (10, 10, 10, 10, 15, 15, 15, 15, 15),
    ("Approach", "first length", "m"): (1600, 2500, 3000, 3000, 2500, 3000, 3000, 3000, 3000),
    ("Approach", "first slope", "%"): (5, 4, 3.33, 2.5, 3.33, 2, 2, 2.5, 2),
    ("Approach", "second length", "m"): (_, _, _, _, _, 3600, 3600, 12000, 3600),
    ("Approach", "second slope", "%"): (_, _, _, _, _, 2.5, 2.5, 3, 2.5),
    ("Approach", "horizontal length", "m"): (_, _, _, _, _, 8400, 8400, _, 8400),
    ("Transitional", "slope", "%"): (20, 20, 14.3, 14.3, 20, 14.3, 14.3, 14.3, 14.3),
    ("Inner approach", "width", "m"): (_,) * 7 + (90, 120),
    ("Inner approach", "offset", "m"): (_,) * 7 + (60, 60),
    ("Inner approach", "length", "m"): (_,) * 7 + (900, 900),
    ("Inner approach", "slope", "%"): (_,) * 7 + (2.5, 2),
    ("Inner transitional", "slope", "%"): (_,) * 7 + (40, 33.3),
    ("Balked landing", "inner edge", "m"): (_,) * 7 + (90, 120),
    # For codes 1 and 2 it starts at the end of the strip.
    ("Balked landing", "distance from threshold", "m"): (_,) * 8 + (1800,),
    ("Balked landing", "divergence", "%"): (_,) * 7 + (10, 10),
    ("Balked landing", "slope", "%"): (_,) * 7 + (4, 3.33),
}
_CHANGES_1999: _Table = {("Approach", "inner edge", "m"): (60, 80, 150, 150, 150, 300, 300, 150, 300)}
_NON_INSTRUMENT_3_EDGE_AMENDMENT_18 = 110
_CODE_F_WIDTH = {"annex14": 140, "annex14-amendment18": 140, "annex14-1999": 155}

# Codes 1, 2, 3 and 4.
_TABLE_4_2: _Table = {
    ("Take-off climb", "inner edge", "m"): (60, 80, 180, 180),
    ("Take-off climb", "offset", "m"): (30, 60, 60, 60),
    ("Take-off climb", "divergence", "%"): (10, 10, 12.5, 12.5),
    ("Take-off climb", "final width", "m"): (380, 580, 1200, 1200),
    ("Take-off climb", "length", "m"): (1600, 2500, 15000, 15000),
    ("Take-off climb", "slope", "%"): (5, 4, 2, 2),
}
_CHANGES_WITH_TURNS: _Table = {("Take-off climb", "final width", "m"): (380, 580, 1800, 1800)}

# A column for each of DESIGN_GROUPS.
_INSTRUMENT_2030: _Table = {
    ("Approach", "inner edge", "m"): (110, 125, 155, 175, 185, 200),
    ("Approach", "offset", "m"): (60,) * 6,
    ("Approach", "divergence", "%"): (10,) * 6,
    ("Approach", "first length", "m"): (4500,) * 6,
    ("Approach", "first slope", "%"): (3.33,) * 6,
    ("Transitional", "slope", "%"): (20,) * 6,
    ("Transitional", "height", "m"): (60,) * 6,
}
_NON_INSTRUMENT_2030: _Table = {
    **_INSTRUMENT_2030,
    ("Approach", "inner edge", "m"): (60, 80, 100, 125, 135, 150),
    ("Approach", "offset", "m"): (30, 60, 60, 60, 60, 60),
    ("Approach", "first length", "m"): (1600, 2500, 2500, 2500, 2500, 2500),
    ("Approach", "first slope", "%"): (5, 4, 3.33, 3.33, 3.33, 3.33),
}
# The footnotes of Tables 4-1 and 4-2: the inner edge of a runway that is wider than each width, in metres.
_WIDE_NON_INSTRUMENT_2030 = {"I": {23: 80, 30: 100}, "IIA-IIB": {30: 100, 45: 110}, "IIC": {45: 110}}
_WIDE_INSTRUMENT_2030 = {"I": {30: 125}, "IIA-IIB": {30: 140}}
# A runway of 45 m is listed as 148 ft, which is 45.1 m.
_WIDTH_ROUNDING_M = 0.2

# A column for each of PART77_RUNWAYS.
_PART_77: _Table = {
    ("Horizontal", "height", "ft"): (150,) * 6,
    ("Horizontal", "radius", "ft"): (5000, 5000, 5000, 10000, 10000, 10000),
    ("Conical", "slope", ":1"): (20,) * 6,
    ("Conical", "width", "ft"): (4000,) * 6,
    ("Primary", "width", "ft"): (250, 500, 500, 500, 1000, 1000),
    ("Primary", "offset", "ft"): (200,) * 6,
    ("Approach", "outer width", "ft"): (1250, 1500, 2000, 3500, 4000, 16000),
    ("Approach", "first length", "ft"): (5000, 5000, 5000, 10000, 10000, 10000),
    ("Approach", "first slope", ":1"): (20, 20, 20, 34, 34, 50),
    ("Approach", "second length", "ft"): (_,) * 5 + (40000,),
    ("Approach", "second slope", ":1"): (_,) * 5 + (40,),
    ("Transitional", "slope", ":1"): (7,) * 6,
    ("Transitional", "width past the conical", "ft"): (_,) * 5 + (5000,),
}
_PART_77_PARAGRAPH = {"Horizontal": "a", "Conical": "b", "Primary": "c", "Approach": "d", "Transitional": "e"}

OAS_EXAMPLE = {
    "W": (0.0285, 0.0, -8.01),
    "X": (0.027681, 0.1825, -16.72),
    "Y": (0.023948, 0.210054, -21.51),
    "Z": (-0.025, 0.0, -22.5),
}
_OAS_REFERENCE = "ICAO Doc 8168 Vol. II, example for 3°, localizer at 3,000 m, missed approach at 2.5%"


def annex14(
    edition: Standard, approach_type: ApproachType, code: int, letter_f: bool = False, turns: bool = False
) -> tuple[Dimension, ...]:
    """Tables 4-1 and 4-2. `turns` is a take-off track that turns by more than 15°."""
    column = _COLUMN_4_1[approach_type][code - 1]
    if column is None:
        raise ValueError(f"Annex 14 has no Cat II or III surfaces for code {code}")
    source = {"annex14-1999": "3rd edition (1999)", "annex14-amendment18": "Amendment 18"}
    volume = f"ICAO Annex 14 Vol. I, {source.get(edition, '8th edition (2018) onwards')}"
    landing = {**_TABLE_4_1, **(_CHANGES_1999 if edition == "annex14-1999" else {})}
    takeoff = {**_TABLE_4_2, **(_CHANGES_WITH_TURNS if turns else {})}
    sheet = _column(landing, column, f"{volume}, Table 4-1") + _column(
        takeoff, code - 1, f"{volume}, Table 4-2"
    )
    if edition == "annex14-amendment18" and (approach_type, code) == ("non-instrument", 3):
        sheet = _changed(sheet, [("Approach", "inner edge")], _NON_INSTRUMENT_3_EDGE_AMENDMENT_18)
    if letter_f and code >= 3:
        widths = [("Inner approach", "width"), ("Balked landing", "inner edge")]
        sheet = _changed(sheet, widths, _CODE_F_WIDTH[edition])
    return sheet


def annex14_2030(is_instrument: bool, group: DesignGroup, width_m: float = 0) -> tuple[Dimension, ...]:
    """The approach and transitional surfaces from November 2030 (Tables 4-1 and 4-2)."""
    table = _INSTRUMENT_2030 if is_instrument else _NON_INSTRUMENT_2030
    reference = f"{VOLUME_2030}, Table {'4-2' if is_instrument else '4-1'}"
    sheet = tuple(
        item.model_copy(update={"reference": reference}) if item.surface == "Approach" else item
        for item in _column(table, DESIGN_GROUPS.index(group), f"{VOLUME_2030}, Chapter 4")
    )
    widened = (_WIDE_INSTRUMENT_2030 if is_instrument else _WIDE_NON_INSTRUMENT_2030).get(group, {})
    for over_m, edge_m in widened.items():
        if width_m > over_m + _WIDTH_ROUNDING_M:
            sheet = _changed(sheet, [("Approach", "inner edge")], edge_m, is_corroborated=not is_instrument)
    return sheet


def part77(runway: Part77Category, is_paved: bool = True) -> tuple[Dimension, ...]:
    """The imaginary surfaces of 14 CFR 77.19, in feet. An unpaved runway's primary surface ends with it."""
    sheet = tuple(
        item.model_copy(update={"reference": f"14 CFR 77.19({_PART_77_PARAGRAPH[item.surface]})"})
        for item in _column(_PART_77, list(PART77_RUNWAYS).index(runway), "")
    )
    return sheet if is_paved else _changed(sheet, [("Primary", "offset")], 0, is_corroborated=True)


def pans_ops(planes: Mapping[str, tuple[float, float, float]] = OAS_EXAMPLE) -> tuple[Dimension, ...]:
    """Each plane's height is A·x + B·|y| + C, in metres."""
    constants = [
        Dimension(
            surface=plane,
            name=name,
            value=value,
            unit=unit,
            reference=_OAS_REFERENCE if value == example else ENTERED,
            is_corroborated=value != example,
        )
        for plane, examples in OAS_EXAMPLE.items()
        for name, unit, value, example in zip("ABC", ("", "", "m"), planes[plane], examples, strict=True)
    ]
    top = Dimension(surface="All", name="top", value=300, unit="m", reference="ICAO Doc 8168 Vol. II, Cat I")
    return (*constants, top)


def with_inner_edge(sheet: tuple[Dimension, ...], edge_m: float) -> tuple[Dimension, ...]:
    """The same dimensions, with the analyst's own inner edge of the approach surface."""
    return _changed(sheet, [("Approach", "inner edge")], edge_m, reference=ENTERED, is_corroborated=True)


def _column(table: _Table, column: int, reference: str) -> tuple[Dimension, ...]:
    return tuple(
        Dimension(surface=surface, name=name, value=value, unit=unit, reference=reference)
        for (surface, name, unit), row in table.items()
        if (value := row[column]) is not None
    )


def _changed(
    sheet: Iterable[Dimension], cells: Sequence[tuple[str, str]], value: float, **more: object
) -> tuple[Dimension, ...]:
    update = {"value": float(value), "is_corroborated": False, **more}
    return tuple(
        item.model_copy(update=update) if (item.surface, item.name) in cells else item for item in sheet
    )
