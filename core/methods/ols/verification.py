"""Whole studies against the paper's Table 6, and against values worked out separately."""

import math
from collections.abc import Iterator
from statistics import NormalDist

from aerorisk.core.methods.ols.result import OlsResult
from aerorisk.core.study.analysis import Compute
from aerorisk.core.study.verification import Line

_SOLVED = "root finding on Table 5's mixture"
_TABLE_4_1 = "Annex 14, Table 4-1"
_VARIANCES = "Table 5's σ columns are variances. Its rounded weights and means account for the rest."
_OTTAWA = {
    "analysis": "ols",
    "preset": "ottawa-imc",
    "standards": ["annex14-1999"],
    "code_number": 3,
    "add_aircraft_size": False,
}

# Table 5a and 5b at 3,000 m in IMC, as weight, mean and variance. Heights are above sea level.
_LATERAL_3000 = ((0.34, -21, 527), (0.29, 8, 293), (0.35, 38, 573))
_VERTICAL_3000 = ((0.3, 279, 54), (0.43, 304, 44), (0.25, 301, 267))
_THRESHOLD_M = 113.69
_APPROACHES = 943


def lines(compute: Compute) -> list[Line]:
    """The lines of `aerorisk verify` for this method."""
    crane = {"name": "Crane", "distance_m": 3010, "offset_m": 100, "height_m": 140, "radius_m": 10}
    sized = {
        "obstacles": [crane, crane | {"height_m": 500}],
        "add_aircraft_size": True,
        "span_m": 40,
        "aircraft_height_m": 5,
    }
    return [
        *_table_6(compute(_OTTAWA)),
        *_crane(compute(_OTTAWA | sized)),
        *_aerodrome(compute),
    ]


def _table_6(result: OlsResult) -> Iterator[Line]:
    near = result.sections[0]
    far = result.sections[5]
    yield Line("Right bound in IMC at 500 m", "77.86 m", near.right_m, 77.96, 0.05, _SOLVED, "m", _VARIANCES)
    at_ground = "The paper stops at ground level."
    yield Line("Floor in IMC at 500 m", "0 m", near.floor_m, -6.3, 0.1, _SOLVED, "m", at_ground)
    yield Line(
        "Right bound in IMC at 3,000 m", "158.99 m", far.right_m, 157.8, 0.05, _SOLVED, "m", _VARIANCES
    )
    not_following = "Table 6 does not follow from Table 5 here."
    yield Line("Floor in IMC at 3,000 m", "56.98 m", far.floor_m, 106.6, 0.1, _SOLVED, "m", not_following)
    half_width_m = far.comparisons[0].half_width_m or 0
    label = "Annex 14 (1999) approach half-width at 3,000 m"
    yield Line(label, "591 m", half_width_m, 591, 0.01, "150 + 15% × 2,940", "m")
    height_m = result.sections[9].comparisons[0].height_m or 0
    keeps = "Table 6a keeps 2% past 3,060 m, where the standard turns to 2.5%."
    yield Line(
        "Its height at 5,000 m", "98.8 m", height_m, 108.5, 0.01, "2% × 3,000 + 2.5% × 1,940", "m", keeps
    )


def _crane(result: OlsResult) -> Iterator[Line]:
    """Its near edge is at 3,000 m. A wing tip reaches it from 70 m aside, the wheels from 145 m up."""
    wall, crane = sorted(result.obstacles, key=lambda each: -each.top_m)
    beyond = 1 - _cdf(_LATERAL_3000, 100 - 10 - 20)
    expected = beyond * _cdf(_VERTICAL_3000, _THRESHOLD_M + 140 + 5)
    source = "eq. 15 on Table 5's mixtures"
    label = "Location probability of a crane with a radius, for an aircraft with a size"
    yield Line(label, "", crane.probability or 0, expected, 0.03 * expected, source)
    within = beyond - (1 - _cdf(_LATERAL_3000, 100 + 10 + 20))
    label = "Flights whose wings overlap a far taller one"
    yield Line(label, "", wall.hits or 0, _APPROACHES * within, 2, "943 times Table 5's lateral mixture")


def _aerodrome(compute: Compute) -> Iterator[Line]:
    """Obstacles with no flights: at Ottawa 07, whose threshold is not displaced, and at Kennedy."""
    rows = [
        {"name": "Mast", "distance_m": 1060, "offset_m": 0, "height_m": 30},
        {"name": "Wide crane", "distance_m": 1060, "offset_m": 0, "height_m": 30, "radius_m": 100},
        {"name": "Corner", "distance_m": 5437, "offset_m": 910, "height_m": 300},
    ]
    study = {"analysis": "ols", "preset": "none", "airport": "CYOW", "runway": "07", "obstacles": rows}
    result = compute(
        study | {"standards": ["annex14", "pans-ops"], "approach_type": "non-precision", "code_number": 4}
    )
    depths_m = {each.name: [depth or 0 for depth in each.penetrations_m] for each in result.obstacles}
    label = "A 30 m mast through the approach surface, 1,000 m from its edge"
    yield Line(label, "", depths_m["Mast"][0], 10, 0.01, f"30 − 2% × 1,000 ({_TABLE_4_1})", "m")
    label = "The same with a radius of 100 m"
    yield Line(label, "", depths_m["Wide crane"][0], 12, 0.01, f"30 − 2% × 900 ({_TABLE_4_1})", "m")
    label = "PANS-OPS height at the corner (5,437, 910)"
    yield Line(label, "", 300 - depths_m["Corner"][1], 300, 0.3, "the example's 300 m contour", "m")

    crane = {"name": "Crane", "lat_deg": 40.61812, "lon_deg": -73.78861, "height_m": 46, "above": "sea level"}
    kennedy = compute(
        study | {"airport": "KJFK", "runway": "04R", "standards": ["annex14"], "obstacles": [crane]}
    )
    depth_m = kennedy.obstacles[0].worst_penetration_m or -math.inf
    label = "At Kennedy, a crane beside 04R's surfaces and under those of 04L/22R"
    yield Line(label, "", depth_m, 33.5, 0.7, "a separate construction of all eight ends' surfaces", "m")


def _cdf(components: tuple[tuple[float, float, float], ...], value: float) -> float:
    parts = [
        weight * NormalDist(mean, math.sqrt(variance)).cdf(value) for weight, mean, variance in components
    ]
    return sum(parts) / sum(weight for weight, _, _ in components)
