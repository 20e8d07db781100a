"""What the figures need of the flights: a sample of each flow, and a cut through one obstacle."""

import numpy as np

from aerorisk.core.methods.ols.airspace.sections import shown
from aerorisk.core.methods.ols.fit import distribution
from aerorisk.core.methods.ols.result import Assessed, Cut, FlowShown, finite_or_none, rounded
from aerorisk.core.methods.ols.risk.traffic import Crossing, Traffic
from aerorisk.core.methods.ols.standards import geometry, surfaces
from aerorisk.core.methods.ols.standards.geometry import Footprints
from aerorisk.core.methods.ols.standards.surfaces import Built

_POINTS_IN_THE_SCENE = 2500
_POINTS_IN_THE_CUT = 600
_CURVE_POINTS = 121
_NARROWEST_CUT_M = 500.0
_SKY_M = 3000.0
_PARALLEL_WITHIN_RAD = 0.1


def flows(traffic: Traffic) -> list[FlowShown]:
    """Each flow's median path, and points in proportion to its use."""
    found = []
    rng = np.random.default_rng(0)
    crossings = sum(len(each) for tails in traffic.tails for each in tails.flow.cross_sections)
    for tails, frame in zip(traffic.tails, traffic.frames, strict=True):
        points = []
        for each in tails.flow.cross_sections:
            rows = rng.choice(
                len(each), min(rng.poisson(_POINTS_IN_THE_SCENE * len(each) / crossings), len(each))
            )
            places = frame.in_study(each.x_m + 1j * each.right_m[rows])
            points += rounded(np.column_stack([places.real, places.imag, each.height_m[rows] + frame.z_m]))
        places = frame.in_study(tails.x_m + 1j * tails.scatter.centre_m)
        heights_m = tails.height_of(tails.scatter.level) + tails.reach.below_m + frame.z_m
        found.append(
            FlowShown(
                runway=tails.flow.place.runway,
                operation=tails.flow.fit.operation,
                flights=tails.flow.fit.total,
                missed=tails.flow.fit.missed,
                median_path=rounded(
                    np.column_stack([places.real, places.imag, heights_m])[tails.scatter.share > 0]
                ),
                points=points,
            )
        )
    return found


def cut(traffic: Traffic, built: Built, obstacle: Assessed, index: int) -> Cut | None:
    """Across the flow that is most at risk from the obstacle, with every flow that runs parallel to it."""
    centre = np.array([complex(obstacle.x_m, obstacle.y_m)])
    crossing = Crossing(
        traffic, Footprints(centre, np.array([obstacle.top_m]), np.array([obstacle.radius_m]))
    )
    if not crossing.slices:
        return None
    parts = crossing.bounds(np.array([obstacle.top_m]))[0][:, 0]
    worst = max(crossing.slices, key=lambda each: parts[each.flow]).flow
    parallel = [
        each
        for each in crossing.slices
        if abs((traffic.frames[each.flow].turn / traffic.frames[worst].turn).imag) < _PARALLEL_WITHIN_RAD
    ]
    named = traffic.own if traffic.own in [each.flow for each in parallel] else worst
    assert named is not None
    tails, frame = traffic.tails[named], traffic.frames[named]
    own = frame.own(centre[0])

    landed, missed, count = [], [], 0
    for each in parallel:
        row = len(each.owners) // 2
        section = each.exposure.tails.flow.cross_sections[each.exposure.nearest[row]]
        rows = shown(section, max(_POINTS_IN_THE_CUT * len(section) // min(traffic.flights, 10_000), 30))
        offsets_m = frame.own(
            traffic.frames[each.flow].in_study(section.x_m + 1j * section.right_m[rows])
        ).imag
        heights_m = each.exposure.gaps_m(row)[1][rows] + each.exposure.tails.reach.below_m + each.threshold_m
        points = np.column_stack([offsets_m, heights_m])
        landed += rounded(points[~section.is_missed[rows]])
        missed += rounded(points[section.is_missed[rows]])
        count += len(section)

    offsets_m = np.linspace(-2, 2, _CURVE_POINTS) * max(abs(own.imag) + obstacle.radius_m, _NARROWEST_CUT_M)
    line = frame.in_study(own.real + 1j * offsets_m)
    across = Crossing(traffic, Footprints(line, 0 * offsets_m, 0 * offsets_m))
    tops_m = np.minimum(across.greatest_top_m(0 * offsets_m + obstacle.floor_m), obstacle.floor_m + _SKY_M)
    fine_m = np.linspace(offsets_m[0], offsets_m[-1], 4 * _CURVE_POINTS)
    line = frame.in_study(own.real + 1j * fine_m)
    surface_m = geometry.lowest(surfaces.every(built), line.real, line.imag).round(1)
    return Cut(
        obstacle=index,
        x_m=round(own.real, 1),
        n=count,
        power=tails.degrees,
        landed=landed,
        missed=missed,
        bound=rounded(np.column_stack([offsets_m, tops_m])),
        fit=_fit_curve(traffic, named, own.real),
        runway=tails.flow.place.runway,
        operation=tails.flow.fit.operation,
        obstacle_y_m=round(own.imag, 1),
        surface=list(zip(fine_m.round(1).tolist(), finite_or_none(surface_m), strict=True)),
    )


def _fit_curve(traffic: Traffic, flow: int, x_m: float) -> list[tuple[float, ...]]:
    """The paper's iso-probability curve, between those of the sections on either side."""
    tails = traffic.tails[flow]
    if not tails.flow.fit.sections:
        return []
    rows, between = distribution.Between.of(tails.flow.fit, np.array([x_m]), np.zeros(1))
    if not len(rows):
        return []
    below, above = (
        distribution.iso_curve(between.sections[index[0]], traffic.target, tails.reach)
        for index in (between.below, between.above)
    )
    return rounded(below + between.share[0] * (above - below) + (0, traffic.frames[flow].z_m))
