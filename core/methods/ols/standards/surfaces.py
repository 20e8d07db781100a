"""From an aerodrome's runway ends and their dimensions to each standard's surfaces."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from aerorisk.core.methods.ols.standards import annex14, evaluation, geometry, part77
from aerorisk.core.methods.ols.standards.ends import Plan, RunwayEnd
from aerorisk.core.methods.ols.standards.geometry import Surface
from aerorisk.core.methods.ols.standards.tables import OAS_EXAMPLE, Dimension, Standard

Sheets = Mapping[Standard, tuple[Dimension, ...]]
Built = Mapping[Standard, tuple[Surface, ...]]
_EQUALLY_LOW_M = 1e-3


@dataclass(frozen=True)
class Ceiling:
    """The lowest surface over each of some places: its index, and its height or infinity."""

    surface: np.ndarray
    height_m: np.ndarray


def build(ends: Sequence[RunwayEnd], sheets: Sequence[Sheets]) -> Built:
    """Each standard's surfaces for the whole aerodrome, in the frame of the first end.

    They are in the order in which equally low ones are named as controlling.
    """
    built = {}
    for standard in sheets[0]:
        plans = [Plan.of(end, sheets[end.sheets][standard]) for end in ends]
        built[standard] = tuple(surface for surface in _of_standard(standard, plans) if surface.faces)
    return built


def ceiling(surfaces: Sequence[Surface], centres: np.ndarray, radii_m: np.ndarray) -> Ceiling:
    """The lowest of these surfaces over any part of each circle."""
    found = Ceiling(np.zeros(len(centres), int), np.full(len(centres), np.inf))
    for index, surface in enumerate(surfaces):
        heights_m = surface.least_over(centres, radii_m)
        found.surface[heights_m < found.height_m - _EQUALLY_LOW_M] = index
        np.minimum(found.height_m, heights_m, out=found.height_m)
    return found


def every(built: Built) -> tuple[Surface, ...]:
    """The surfaces of all the standards."""
    return tuple(surface for own in built.values() for surface in own)


def corridor(surfaces: Sequence[Surface], runway: str, is_departure: bool) -> list[Surface]:
    """The surfaces that protect the approaches to one runway end, or the departures from it."""
    role = "takeoff" if is_departure else "approach"
    return [surface for surface in surfaces if surface.role == role and surface.runway == runway]


def alongside(surfaces: Sequence[Surface], runway: str) -> list[Surface]:
    """The strip of one runway, and the transitional surfaces that rise from it and from its approach."""
    return [each for each in surfaces if each.role in ("strip", "side") and runway in each.runway.split("/")]


def _of_standard(standard: Standard, plans: Sequence[Plan]) -> Iterator[Surface]:
    if standard == "part77":
        yield from part77.surfaces(plans)
    elif standard == "pans-ops":
        yield from _assessment_surfaces(plans)
    else:
        yield from annex14.surfaces(plans)
    if standard == "annex14-2030":
        yield from evaluation.surfaces(plans)


def _assessment_surfaces(plans: Sequence[Plan]) -> Iterator[Surface]:
    """The ILS surfaces of PANS-OPS, for the study's own runway and every precision approach."""
    sheet = plans[0].sheet
    planes = [[sheet[plane, name] for name in "ABC"] for plane in OAS_EXAMPLE] + [[0.0, 0.0, 0.0]]
    shapes = [geometry.highest_of(planes, index, sheet["All", "top"]) for index in range(len(planes))]
    for plan in plans:
        category = plan.end.category
        if plan is plans[0] or (category and category.approach_type.startswith("precision")):
            for name, faces in zip([*OAS_EXAMPLE, "threshold level"], shapes, strict=True):
                yield plan.placed(f"OAS {name}", "approach", faces)
