"""Typed and uploaded obstacles, brought into the frame of the study's runway."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from aerorisk.core.base import remarks
from aerorisk.core.methods.ols.result import Place
from aerorisk.core.methods.ols.risk.traffic import Footprints
from aerorisk.core.methods.ols.standards import site
from aerorisk.core.methods.ols.study import Obstacle

FAR_M = 50_000.0
_REACH_M = 25_000.0
_M_PER_DEG = 110_000.0


@dataclass(frozen=True)
class Located:
    """The obstacles near an aerodrome. Heights are metres above the threshold, and NaN where unknown."""

    names: np.ndarray
    footprints: Footprints
    ground_m: np.ndarray
    accuracy_m: np.ndarray
    is_typed: np.ndarray

    def __len__(self) -> int:
        return len(self.names)

    def only(self, rows: np.ndarray) -> "Located":
        """Some of the obstacles."""
        footprints = self.footprints.only(rows)
        return Located(
            self.names[rows], footprints, self.ground_m[rows], self.accuracy_m[rows], self.is_typed[rows]
        )


def locate(typed: Sequence[Obstacle], listed: pd.DataFrame | None, place: Place) -> Located:
    """All the typed obstacles, and those of a file that are within 25 km of the threshold."""
    rows = np.array([_typed(each, place) for each in typed]).reshape(-1, 6)
    names = np.array([each.name for each in typed], object)
    if listed is not None:
        file_names, file_rows = _listed(listed, place)
        rows = np.concatenate([rows, file_rows])
        names = np.concatenate([names, file_names])
    x_m, y_m, top_m, radius_m, ground_m, accuracy_m = rows.T
    is_typed = np.arange(len(rows)) < len(typed)
    return Located(names, Footprints(x_m, y_m, top_m, radius_m), ground_m, accuracy_m, is_typed)


def _typed(obstacle: Obstacle, place: Place) -> list[float]:
    if obstacle.distance_m is not None and obstacle.offset_m is not None:
        x_m, y_m = obstacle.distance_m, obstacle.offset_m
    else:
        x_m, y_m = site.frame_of(place).to_frame(obstacle.lat_deg, obstacle.lon_deg)
        # The projection has no place for the point opposite the airport on the globe.
        x_m, y_m = np.nan_to_num([x_m, y_m], nan=1e8, posinf=1e8, neginf=-1e8)
    ground_m = np.nan if obstacle.ground_m is None else obstacle.ground_m - place.elevation_m
    base_m = {"threshold": 0.0, "sea level": -place.elevation_m, "ground": ground_m}[obstacle.above]
    top_m = base_m + obstacle.height_m
    if obstacle.above == "sea level" and top_m < 0 and not ground_m <= top_m:
        remarks.warn(
            f"The top of {obstacle.name} is {-top_m:,.0f} m below the threshold. Check that its height is "
            "above sea level, and not above the ground."
        )
    return [x_m, y_m, top_m, obstacle.radius_m, ground_m, np.nan]


def _listed(file: pd.DataFrame, place: Place) -> tuple[np.ndarray, np.ndarray]:
    near = file[(file["lat_deg"] - place.lat_deg).abs() * _M_PER_DEG < FAR_M]
    x_m, y_m = site.frame_of(place).to_frame(near["lat_deg"].to_numpy(), near["lon_deg"].to_numpy())
    top_m = (near["amsl_m"] - place.elevation_m).fillna(near["above_threshold_m"])
    accuracy_m = near.get("vertical_accuracy_m", np.full(len(near), np.nan))
    rows = np.column_stack(
        [x_m, y_m, top_m, near["radius_m"], near["ground_m"] - place.elevation_m, accuracy_m]
    )
    is_near = np.hypot(x_m, y_m) - rows[:, 3] < _REACH_M
    return near["name"].to_numpy(object)[is_near], rows[is_near]
