"""Which airspace could be released: the risk-based height less that of the standard surface."""

import numpy as np

from aerorisk.core.inputs.terrain import Ground
from aerorisk.core.methods.ols.fit import distribution
from aerorisk.core.methods.ols.fit.distribution import Between
from aerorisk.core.methods.ols.result import Gain, Place, Release
from aerorisk.core.methods.ols.risk.traffic import Crossing, Traffic
from aerorisk.core.methods.ols.standards import geometry, site, surfaces
from aerorisk.core.methods.ols.standards.geometry import Footprints
from aerorisk.core.methods.ols.standards.surfaces import Built
from aerorisk.core.methods.ols.study import Operation

GREATEST_GAIN_M = 150.0
"""Where the flights allow more than this above the surface, or any height, the map gives this."""
_CELLS_ALONG = 60
_CELLS_ACROSS = 71


def release(traffic: Traffic, built: Built, place: Place, ground: Ground | None) -> Release | None:
    """Under the study's own approach or take-off surface, as far as its sections reach.

    The bound counts every flight. The paper's fit counts the study's operation, on every runway.
    """
    assert traffic.own is not None
    fit = traffic.tails[traffic.own].flow.fit
    every = surfaces.every(built)
    corridor = surfaces.corridor(every, place.runway, fit.operation == "departure")
    sections_m = [fit.x_of(each) for each in fit.sections]
    half_width_m = max((each.half_width_at(x_m) for each in corridor for x_m in sections_m), default=0)
    if len(sections_m) < 2 or not half_width_m:
        return None
    x_m, step_x_m = _cell_centres(min(sections_m), max(sections_m), _CELLS_ALONG)
    y_m, step_y_m = _cell_centres(-half_width_m, half_width_m, _CELLS_ACROSS)
    grid = (x_m + 1j * y_m[:, None]).ravel()
    cells = Footprints(grid, 0 * grid.real, 0 * grid.real)
    is_mapped = np.isfinite(geometry.lowest(corridor, grid.real, grid.imag)) & traffic.covers(cells)
    cells = cells.only(is_mapped)
    surface_m = geometry.lowest(every, cells.centres.real, cells.centres.imag)
    ground_m = np.minimum(surface_m, 0)
    if ground:
        terrain_m = ground.heights_m(
            *site.frame_of(place).to_geodetic(cells.centres.real, cells.centres.imag)
        )
        ground_m = np.where(
            np.isnan(terrain_m), ground_m, np.minimum(terrain_m - place.elevation_m, surface_m)
        )

    def gain(top_m: np.ndarray) -> Gain:
        difference_m = np.floor(np.minimum(np.maximum(top_m, ground_m) - surface_m, GREATEST_GAIN_M))
        whole = np.full(len(grid), None, object)
        whole[is_mapped] = difference_m
        cell_km2 = step_x_m * step_y_m / 1e6
        return Gain(
            difference_m=whole.reshape(len(y_m), -1).tolist(),
            gained_km2=(difference_m > 0).sum() * cell_km2,
            lost_km2=(difference_m < 0).sum() * cell_km2,
        )

    return Release(
        x_m=x_m.round(1).tolist(),
        y_m=y_m.round(1).tolist(),
        fit=gain(_by_the_fits(traffic, cells, fit.operation)),
        bound=gain(Crossing(traffic, cells).greatest_top_m(ground_m)),
    )


def _cell_centres(low_m: float, high_m: float, count: int) -> tuple[np.ndarray, float]:
    step_m = (high_m - low_m) / count
    return low_m + step_m * (np.arange(count) + 0.5), step_m


def _by_the_fits(traffic: Traffic, cells: Footprints, operation: Operation) -> np.ndarray:
    """The lowest of the flows' iso-probability surfaces, each at the target for its own flights."""
    top_m = np.full(len(cells), np.inf)
    for tails, frame in zip(traffic.tails, traffic.frames, strict=True):
        if tails.flow.fit.sections and tails.flow.fit.operation == operation:
            own = frame.own(cells.centres)
            rows, between = Between.of(tails.flow.fit, own.real, cells.radius_m)
            own_m = distribution.greatest_top_m(
                between, own.imag[rows], cells.radius_m[rows], tails.reach, traffic.target
            )
            top_m[rows] = np.minimum(top_m[rows], own_m + frame.z_m)
    return top_m
