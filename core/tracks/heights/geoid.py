"""The height of sea level above the WGS 84 ellipsoid, from the EGM96 geoid at steps of 15 minutes of arc."""

import functools
from importlib import resources

import numpy as np

FILE = "geoid-egm96.npz"
STEP_DEG = 0.25
UNITS_PER_M = 10


def height_m(lat_deg: float, lon_deg: float) -> float:
    """What a GNSS height above the ellipsoid reads at sea level, by bilinear interpolation."""
    grid = _grid()
    rows, columns = grid.shape
    north = (lat_deg + 90) / STEP_DEG
    east = (lon_deg + 180) % 360 / STEP_DEG
    row = min(int(north), rows - 2)
    column = int(east)
    corners = grid[row : row + 2, [column % columns, (column + 1) % columns]]
    by_row = np.array([1 - (north - row), north - row])
    by_column = np.array([1 - (east - column), east - column])
    return float(by_row @ corners @ by_column) / UNITS_PER_M


@functools.cache
def _grid() -> np.ndarray:
    """Rows from 90° S to 90° N, columns from 180° W. The file holds each value's step from the one before."""
    with resources.files("aerorisk.core.data").joinpath(FILE).open("rb") as stream:
        return np.cumsum(np.load(stream)["steps"], axis=1, dtype=np.int16)
