"""The ground against the surfaces: where it penetrates them, and how much height it leaves for building."""

import functools
from typing import Any

import numpy as np

from aerorisk.core.base.value import Value
from aerorisk.core.inputs.site_plan import SitePlan
from aerorisk.core.inputs.terrain import Ground
from aerorisk.core.methods.ols.result import Place, Relief, TerrainStanding, finite_or_none
from aerorisk.core.methods.ols.standards import part77, site, surfaces
from aerorisk.core.methods.ols.standards.geometry import Surface
from aerorisk.core.methods.ols.standards.site import Site
from aerorisk.core.methods.ols.standards.tables import Standard
from aerorisk.core.storage import cache

REACH_M = 20_000.0
# A model's cells are too coarse to be held against the strip and the foot of the surfaces.
NEAR_RUNWAY_M = 400.0
_RELIEF_STEPS_M = np.arange(-12_000.0, 12_001, 120)
_VOID_STEP_M = 200.0
_POSTS_AT_ONCE = 100_000


class Assessed(Value):
    """All that the terrain gives, whatever the obstacles."""

    standings: dict[Standard, TerrainStanding]
    relief: Relief


def key(reference: str, aerodrome: Site, place: Place) -> Any:
    """What the assessment depends on, as a key of the cache."""
    return ["terrain against the surfaces", reference, repr(aerodrome), repr(place)]


@functools.lru_cache(maxsize=4)
def assess(reference: str, ground: Ground, aerodrome: Site, place: Place, plan: SitePlan) -> Assessed:
    """Each post of the model stands for its cell. Voids are left out, and their area is stated."""

    def compute() -> Assessed:
        standings = {each: _standing(ground, own, aerodrome, place) for each, own in aerodrome.built.items()}
        return Assessed(standings=standings, relief=_relief(ground, aerodrome, place, plan))

    return cache.value(key(reference, aerodrome, place), Assessed, compute)


def _standing(ground: Ground, every: tuple[Surface, ...], aerodrome: Site, place: Place) -> TerrainStanding:
    frame = site.frame_of(place)
    posts = ground.posts
    x_m, y_m = frame.to_frame(posts.lat_deg, posts.lon_deg)
    centres = x_m + 1j * y_m
    depths_m = np.full(len(centres), -np.inf)
    away = np.flatnonzero(_is_away_from_the_runways(centres, aerodrome))
    for rows in np.array_split(away, len(away) // _POSTS_AT_ONCE + 1):
        depths_m[rows] = posts.height_m[rows] - place.elevation_m - _ceiling(every, centres[rows]).height_m
    worst = int(depths_m.argmax())
    is_any = np.isfinite(depths_m[worst])

    steps_m = np.arange(-REACH_M, REACH_M, _VOID_STEP_M)
    samples = (steps_m + 1j * steps_m[:, None]).ravel()
    voids = samples[np.isnan(ground.heights_m(*frame.to_geodetic(samples.real, samples.imag)))]
    return TerrainStanding(
        area_km2=posts.area_m2[depths_m > 0].sum() / 1e6,
        worst_penetration_m=depths_m[worst] if is_any else None,
        worst_surface=every[_ceiling(every, centres[[worst]]).surface[0]].name if is_any else None,
        lat_deg=posts.lat_deg[worst] if is_any else None,
        lon_deg=posts.lon_deg[worst] if is_any else None,
        unknown_km2=np.isfinite(_ceiling(every, voids).height_m).sum() * _VOID_STEP_M**2 / 1e6,
    )


def _relief(ground: Ground, aerodrome: Site, place: Place, plan: SitePlan) -> Relief:
    lat_deg, lon_deg = plan.plane.to_geodetic(*(each.ravel() for each in np.meshgrid(*[_RELIEF_STEPS_M] * 2)))
    x_m, y_m = site.frame_of(place).to_frame(lat_deg, lon_deg)
    centres = x_m + 1j * y_m
    ground_m = ground.heights_m(lat_deg, lon_deg) - place.elevation_m
    limit_m = _ceiling(surfaces.every(aerodrome.built), centres).height_m
    if "part77" in aerodrome.built:
        limit_m = np.minimum(limit_m, part77.obstruction_top_m(aerodrome.ends, centres, 0 * x_m, ground_m))
    limit_m[~_is_away_from_the_runways(centres, aerodrome)] = np.nan
    return Relief(
        steps_m=_RELIEF_STEPS_M.tolist(),
        ground_m=_rows(np.rint(ground_m + place.elevation_m)),
        height_left_m=_rows(np.floor(limit_m - ground_m)),
    )


def _ceiling(every: tuple[Surface, ...], centres: np.ndarray) -> surfaces.Ceiling:
    return surfaces.ceiling(every, centres, np.zeros(len(centres)))


def _is_away_from_the_runways(centres: np.ndarray, aerodrome: Site) -> np.ndarray:
    is_away = np.ones(len(centres), bool)
    for end in aerodrome.ends:
        own = (centres - end.place(0)) / end.turn
        is_away &= np.abs(own - own.real.clip(end.layout.end_m, end.layout.start_m)) > NEAR_RUNWAY_M
    return is_away


def _rows(values_m: np.ndarray) -> Any:
    return [finite_or_none(row) for row in values_m.reshape(len(_RELIEF_STEPS_M), -1)]
