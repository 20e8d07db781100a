"""Typed and uploaded obstacles, brought into the frame of the study's runway."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from aerorisk.core.base import remarks
from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.terrain import Ground
from aerorisk.core.methods.ols.result import Place
from aerorisk.core.methods.ols.standards import site
from aerorisk.core.methods.ols.standards.ends import RunwayEnd
from aerorisk.core.methods.ols.standards.geometry import Footprints
from aerorisk.core.methods.ols.study import Obstacle

_REACH_M = 25_000.0
_M_PER_DEG = 110_000.0
_OFF_THE_MAP_M = 1e8


@dataclass(frozen=True)
class Located:
    """The obstacles near an aerodrome. Heights are metres above the study's threshold, and NaN if unknown.

    above, base_m, unit: what each top was measured from, the height of that, and the unit it was given in.
    base_end: the runway end whose threshold that is, or −1.
    horizontal_m, vertical_m: the accuracies that its file states. Infinite means stated as unknown.
    """

    names: np.ndarray
    centres: np.ndarray
    top_m: np.ndarray
    radius_m: np.ndarray
    ground_m: np.ndarray
    above: np.ndarray
    base_m: np.ndarray
    base_end: np.ndarray
    unit: np.ndarray
    horizontal_m: np.ndarray
    vertical_m: np.ndarray
    is_typed: np.ndarray

    def __len__(self) -> int:
        return len(self.names)

    @property
    def footprints(self) -> Footprints:
        """Their shapes alone."""
        return Footprints(self.centres, self.top_m, self.radius_m)

    @property
    def floor_m(self) -> np.ndarray:
        """The ground or, where that is not known, the level of the threshold."""
        return np.where(np.isnan(self.ground_m), np.minimum(self.top_m, 0), self.ground_m)


@dataclass(frozen=True)
class Aerodrome:
    """What obstacles are placed on. Without a chosen runway, "above the threshold" means the nearest one."""

    place: Place
    ends: Sequence[RunwayEnd]
    is_runway_chosen: bool
    ground: Ground | None


def locate(typed: Sequence[Obstacle], listed: pd.DataFrame | None, aerodrome: Aerodrome) -> Located:
    """All the typed obstacles, and those of a file that are within 25 km of the threshold."""
    place = aerodrome.place
    parts = [_typed(typed, aerodrome), *([] if listed is None else [_listed(listed, place)])]
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    thresholds = np.array([end.place(0) for end in aerodrome.ends])
    nearest = np.abs(columns["centres"][:, None] - thresholds).argmin(axis=1)
    is_in_frame = columns.pop("is_in_frame").astype(bool) | aerodrome.is_runway_chosen
    base_end = np.where(columns["above"] == "threshold", np.where(is_in_frame, 0, nearest), -1)
    ground_m = columns.pop("ground_m") - place.elevation_m
    base_m = np.select(
        [base_end >= 0, columns["above"] == "ground"],
        [np.array([end.z_m for end in aerodrome.ends])[base_end], ground_m],
        -place.elevation_m,
    )
    found = Located(
        top_m=base_m + columns.pop("height_m"),
        ground_m=ground_m,
        base_m=base_m,
        base_end=base_end,
        is_typed=np.arange(len(base_m)) < len(typed),
        **columns,
    )
    for row, each in enumerate(typed):
        _check_top(each, row, found)
    return found


def _typed(typed: Sequence[Obstacle], aerodrome: Aerodrome) -> dict[str, np.ndarray]:
    frame = site.frame_of(aerodrome.place)
    centres = np.zeros(len(typed), complex)
    for row, each in enumerate(typed):
        own = (
            (each.distance_m, each.offset_m)
            if each.lat_deg is None
            else frame.to_frame(each.lat_deg, each.lon_deg)
        )
        # The projection has no place for the point opposite the airport on the globe.
        centres[row] = complex(
            *np.nan_to_num(np.array(own), nan=_OFF_THE_MAP_M).clip(-_OFF_THE_MAP_M, _OFF_THE_MAP_M)
        )
    ground_m = np.array([each.ground_elevation_m for each in typed], float)
    if aerodrome.ground and typed:
        terrain_m = aerodrome.ground.heights_m(*frame.to_geodetic(centres.real, centres.imag))
        ground_m = np.where(np.isnan(ground_m), terrain_m, ground_m)
    return {
        "names": np.array([each.name for each in typed], object),
        "centres": centres,
        "height_m": np.array([each.top_m for each in typed]),
        "radius_m": np.array([each.radius_m for each in typed]),
        "ground_m": ground_m,
        "above": np.array([each.above for each in typed], object),
        "unit": np.array(["m" if each.height_ft is None else "ft" for each in typed], object),
        "horizontal_m": np.full(len(typed), np.nan),
        "vertical_m": np.full(len(typed), np.nan),
        "is_in_frame": np.array([each.lat_deg is None for each in typed]),
    }


def _listed(file: pd.DataFrame, place: Place) -> dict[str, np.ndarray]:
    near, centres = within_reach(file, place)
    return {
        "names": near["name"].to_numpy(object),
        "centres": centres,
        "height_m": near["amsl_m"].fillna(near["above_threshold_m"]).to_numpy(float),
        "radius_m": near["radius_m"].to_numpy(float),
        "ground_m": near["ground_m"].to_numpy(float),
        "above": np.where(near["amsl_m"].isna(), "threshold", "sea level").astype(object),
        "unit": np.full(len(near), "m", object),
        "horizontal_m": near["horizontal_accuracy_m"].to_numpy(float),
        "vertical_m": near["vertical_accuracy_m"].to_numpy(float),
        "is_in_frame": np.zeros(len(near)),
    }


def within_reach(file: pd.DataFrame, place: Place) -> tuple[pd.DataFrame, np.ndarray]:
    """The rows of an obstacle file that are within 25 km of a threshold, and their places in its frame."""
    near = file[(file["lat_deg"] - place.lat_deg).abs() * _M_PER_DEG < 2 * _REACH_M]
    x_m, y_m = site.frame_of(place).to_frame(near["lat_deg"].to_numpy(), near["lon_deg"].to_numpy())
    is_near = np.hypot(x_m, y_m) - near["radius_m"].to_numpy() < _REACH_M
    return near[is_near], x_m[is_near] + 1j * y_m[is_near]


def _check_top(obstacle: Obstacle, row: int, found: Located) -> None:
    top_m, ground_m = found.top_m[row], found.ground_m[row]
    if np.isnan(top_m):
        lack = f"the terrain model has no height under {obstacle.name}: give the ground's elevation"
        raise InputError(f"row {row + 1}: {lack}", "obstacles")
    if top_m < ground_m - 1:
        below = f"{ground_m - top_m:,.0f} m below the ground"
    elif obstacle.above == "sea level" and top_m < 0 and np.isnan(ground_m):
        below = f"{-top_m:,.0f} m below the threshold"
    else:
        return
    remarks.warn(
        f"The top of {obstacle.name} is {below}. Check that its height is measured above "
        f"{'sea level' if obstacle.above == 'sea level' else 'the ' + obstacle.above}."
    )
