"""Airspace volumes from GeoJSON: the class of an encounter, and special-use airspace."""

import json
import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FT_PER_M
from aerorisk.core.storage.datakinds import ColumnChoice, DataKind, NeedsOptionsError, Preview, Source

NOTIONAL_CENTRES = {"B": (45.0, -30.0), "C": (45.9, -28.3), "D": (44.3, -28.7)}
"""Open ocean, so that no real airport or airspace is taken to be meant."""
SPECIAL_USE = "special use"
CLASSES = ("B", "C", "D")
MAX_VOLUMES = 100_000
_SPECIAL_USE = re.compile(
    r"sua|special.?use.*|(restricted|prohibited|danger|warning|alert)( area)?|moa|tra|tsa|[rpqw]"
)
_NAMES = {
    "class": ("class", "airspaceclass", "icaoclass"),
    "floor": ("floor", "lower", "lowerlimit", "lowerval", "bottom", "base"),
    "ceiling": ("ceiling", "upper", "upperlimit", "upperval", "top"),
}
_FT_PER = {"ft": 1.0, "feet": 1.0, "m": FT_PER_M, "fl": 100.0}
_HEIGHT = re.compile(r"(fl)? ?(-?\d+(?:\.\d+)?) ?(ft|feet|m|fl)? ?(a?msl|std|agl|a?sfc|gnd)?")


class Height(NamedTuple):
    """A floor or a ceiling: above sea level unless it says otherwise, and infinite where there is none."""

    feet: float
    is_above_ground: bool = False

    def above_sea_ft(self, ground_ft: float) -> float:
        """The altitude over ground at this elevation."""
        return self.feet + ground_ft if self.is_above_ground else self.feet

    def __str__(self) -> str:
        if math.isinf(self.feet):
            return "surface" if self.feet < 0 else "unlimited"
        return f"{self.feet:,.0f} ft {'AGL' if self.is_above_ground else 'MSL'}"


@dataclass(frozen=True)
class Volume:
    """`kind` is a class letter or SPECIAL_USE; `outline` is a shapely polygon in longitude and latitude."""

    name: str
    kind: str
    floor: Height
    ceiling: Height
    outline: Any


class Located(NamedTuple):
    """For each point: its bin of the airspace class (B, C, D, other), and whether it is in special use."""

    bins: np.ndarray
    is_special_use: np.ndarray


def classify(
    volumes: Sequence[Volume], lat: np.ndarray, lon: np.ndarray, altitude_ft: np.ndarray, agl_ft: np.ndarray
) -> Located:
    """The airspace of each point (Kochenderfer et al. 2008, 3.5). B goes before C, and C before D."""
    import shapely

    bins = np.full(len(lat), len(CLASSES))
    is_special = np.zeros(len(lat), bool)
    tree = shapely.STRtree([volume.outline for volume in volumes])
    for point, index in tree.query(shapely.points(lon, lat), "intersects").T:
        volume = volumes[index]
        ground_ft = altitude_ft[point] - agl_ft[point]
        if (
            volume.floor.above_sea_ft(ground_ft)
            <= altitude_ft[point]
            < volume.ceiling.above_sea_ft(ground_ft)
        ):
            is_special[point] |= volume.kind == SPECIAL_USE
            if volume.kind in CLASSES:
                bins[point] = min(bins[point], CLASSES.index(volume.kind))
    return Located(bins, is_special)


def parse(document: Any, name: str, units: Mapping[str, str]) -> tuple[Volume, ...]:
    """The polygons of a GeoJSON document. `units` has the analyst's choice for heights that state none."""
    is_object = isinstance(document, dict)
    is_single = is_object and document.get("type") == "Feature"
    features = [document] if is_single else document.get("features") if is_object else None
    if not isinstance(features, list) or not features:
        raise InputError(f"{name} is not GeoJSON with features: it needs a FeatureCollection of polygons")
    if len(features) > MAX_VOLUMES:
        raise InputError(f"{name} has over {MAX_VOLUMES:,} features")
    volumes = []
    for number, feature in enumerate(features, 1):
        try:
            if (outline := _outline(feature)) is not None:
                volumes.append(_volume(feature.get("properties"), outline, number, units))
        except NeedsOptionsError as error:
            raise NeedsOptionsError(f"{name}, feature {number}: {error.message}", error.preview) from None
        except InputError as error:
            raise InputError(f"{name}, feature {number}: {error.message}") from None
    if not volumes:
        raise InputError(f"{name} holds no polygon")
    return tuple(volumes)


def _outline(feature: Any) -> Any:
    """None for points and lines, such as the labels that a map export carries."""
    import shapely

    if not isinstance(feature, dict):
        raise InputError("it is not a GeoJSON feature")
    geometry = feature.get("geometry")
    if not isinstance(geometry, dict) or geometry.get("type") not in ("Polygon", "MultiPolygon"):
        return None
    try:
        with np.errstate(invalid="ignore"):
            outline = shapely.force_2d(shapely.geometry.shape(geometry))
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError, shapely.errors.ShapelyError):
        raise InputError("its coordinates do not make a polygon") from None
    if outline.is_empty:
        raise InputError("its polygon is empty")
    if not (np.abs(shapely.get_coordinates(outline)) <= (180, 90)).all():
        raise InputError("its coordinates are not longitude and latitude in degrees")
    return shapely.make_valid(outline)


def _volume(properties: Any, outline: Any, number: int, units: Mapping[str, str]) -> Volume:
    given = properties if isinstance(properties, dict) else {}
    known = {re.sub(r"[^a-z]", "", key.lower()): value for key, value in given.items() if value is not None}
    floor = _height(known, "floor", units.get("floor"))
    ceiling = _height(known, "ceiling", units.get("ceiling"))
    if floor.is_above_ground == ceiling.is_above_ground and floor.feet > ceiling.feet:
        raise InputError(f"its floor ({floor}) is above its ceiling ({ceiling})")
    return Volume(str(known.get("name", f"Feature {number}"))[:80], _kind(known), floor, ceiling, outline)


def _kind(known: Mapping[str, Any]) -> str:
    given = next((known[key] for key in _NAMES["class"] if key in known), "")
    letter = str(given).strip().lower().removeprefix("class").strip(" _")
    words = [letter, *(str(known.get(key, "")).strip().lower() for key in ("type", "typecode"))]
    if any(_SPECIAL_USE.fullmatch(word) for word in words):
        return SPECIAL_USE
    if re.fullmatch("[a-g]", letter):
        return letter.upper()
    if letter in ("other", "o", "unclassified") or (not letter and "class" not in known and words[2]):
        return "other"
    got = f"has the class {str(given)[:30]!r}" if letter else 'has no "class" property'
    raise InputError(f'it {got}; give a letter from A to G, "other", or "special use"')


def _height(known: Mapping[str, Any], limit: str, chosen_unit: str | None) -> Height:
    """From `floor_ft: 2500`, `floor: "2500 ft AGL"`, or the FAA's LOWER_VAL, LOWER_UOM and LOWER_CODE."""
    keys = [(key, unit) for key in _NAMES[limit] for unit in ("ft", "m", "") if key + unit in known]
    if not keys:
        raise InputError(f'it has no "{limit}" property, such as "SFC", "2500 ft AGL", "FL195" or "UNL"')
    key, key_unit = keys[0]
    stem = key.removesuffix("val")
    value = known[key + key_unit]
    text = re.sub(r"(?<=\d)[, ](?=\d{3}\b)", "", " ".join(str(value).lower().split()))
    if text in ("sfc", "gnd", "surface", "ground"):
        return Height(-math.inf)
    # The FAA writes -9998 for "up to the airspace above".
    if text in ("unl", "unlimited", "unltd", "-9998", "-9998.0"):
        return Height(math.inf)
    if not (match := _HEIGHT.fullmatch(text)):
        raise InputError(f"its {limit} {str(value)[:40]!r} is not a height such as 2500 ft AGL or FL195")
    amount = float(match[2])
    unit = match[1] or match[3] or chosen_unit or key_unit or str(known.get(f"{stem}uom", "")).lower()
    if limit == "floor" and amount == 0:
        return Height(-math.inf)
    if unit.lower() not in _FT_PER:
        choices = (ColumnChoice(name=name, unit_choices=("ft", "m", "FL")) for name in ("floor", "ceiling"))
        raise NeedsOptionsError(
            f'its {limit} {text} has no unit; choose one, or name the property "{limit}_ft"',
            Preview(columns=tuple(choices)),
        )
    datum = match[4] or str(known.get(f"{stem}code", "")).lower()
    return Height(amount * _FT_PER[unit.lower()], datum in ("agl", "sfc", "asfc", "gnd"))


def _read(source: Source) -> tuple[Volume, ...]:
    from aerorisk.core.inputs.tables.table import read_json

    return parse(read_json(source), source.name, source.options.units)


def _preview(volumes: Sequence[Volume]) -> Preview:
    kinds = Counter(volume.kind for volume in volumes)
    counts = [f"{kinds[kind]:,} {f'class {kind}' if len(kind) == 1 else kind}" for kind in sorted(kinds)]
    return Preview(
        summary=f"{len(volumes):,} airspace volumes: {', '.join(counts)}",
        rows=tuple(
            {"name": v.name, "class": v.kind, "floor": str(v.floor), "ceiling": str(v.ceiling)}
            for v in volumes[:20]
        ),
        quality=("The model tells apart classes B, C and D. Every other class counts as “other”.",),
    )


def _notional_document() -> dict[str, Any]:
    turn = np.radians(np.arange(0, 361, 10) % 360)
    features = [
        {
            "type": "Feature",
            "properties": {"name": f"Notional {kind}", "class": kind, "floor": "SFC", "ceiling": "FL600"},
            "geometry": {
                "type": "Polygon",
                "coordinates": [np.c_[lon + 0.5 * np.cos(turn), lat + 0.35 * np.sin(turn)].round(4).tolist()],
            },
        }
        for kind, (lat, lon) in NOTIONAL_CENTRES.items()
    ]
    return {"type": "FeatureCollection", "features": features}


def notional_volumes() -> tuple[Volume, ...]:
    """One volume of each class, around the notional radar tracks."""
    return parse(_notional_document(), "notional volumes", {})


KIND = DataKind(
    name="airspace",
    label="Airspace",
    accepts="GeoJSON polygons with a class, a floor and a ceiling",
    read=_read,
    preview=_preview,
    sample=lambda: ("notional-airspace.geojson", json.dumps(_notional_document()).encode()),
)
