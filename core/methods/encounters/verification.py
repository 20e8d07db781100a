"""Whole studies against the report's figures and against closed forms.

The closed forms are those of the head-on model. Lincoln's is checked where this installation has it.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from aerorisk.core.methods.encounters import files
from aerorisk.core.methods.encounters.model import head_on
from aerorisk.core.study.analysis import Compute
from aerorisk.core.study.verification import Line

_DIRECT = {"analysis": "encounters", "importance_sampling": False, "equipage": ["UU"]}
_HEAD_ON = _DIRECT | {"model": head_on.NAME, "encounters": 10_000, "carried_by": "any"}
# These encounters are all NMACs, between 12,000 and 19,000 ft.
_COLLIDING: dict[str, Any] = {"given": {"L": 2, "hmd": 1, "vmd": 1}, "altimetry_error": False}
_VERSION = "The public file is version 1.1 of the model, and the report describes 1.0."


def lines(compute: Compute) -> list[Line]:
    """The lines of the verification list."""
    return [
        *_printed(compute),
        *_unequipped(compute),
        *_sampler(compute),
        *_equipped(compute),
        *_lincolns(compute),
    ]


def _share(quantity: str, ours: float, exact: float, trials: int, source: str) -> Line:
    tolerance = 4 * math.sqrt(exact * (1 - exact) / trials)
    return Line(quantity, "", ours, exact, tolerance, f"{source}; within 4 standard errors")


def _printed(compute: Compute) -> Iterator[Line]:
    result = compute(_DIRECT | {"model": files.DEMONSTRATION, "encounters": 5000, "given": {"L": 1}})
    yield Line(
        "P(class B | lowest layer), with the add-one prior",
        "0.1137",
        result.histograms["A"].exact[0],
        22_505 / 197_964,
        1e-9,
        "eq. 3 on Table 3",
    )
    yield Line(
        "Encounters per flight hour",
        "0.021",
        result.nmacs_per_flight_hour / result.p_nmac,
        406_728 / 1.82e7,
        0.0015,
        "the report's own 406,728 in 1.82 × 10⁷ hours",
        explanation="The report's fraction is 0.0223. The default is its printed 0.021, and can be changed.",
    )


def _unequipped(compute: Compute) -> Iterator[Line]:
    count = 40_000
    weighted = compute(_HEAD_ON | {"encounters": count, "importance_sampling": True})
    source = "one bin of four in plan and one of ten in height"
    yield _share("Head-on model: P(NMAC), importance sampled", weighted.p_nmac, 0.025, count, source)
    # No weight exceeds two, so these encounters are worth at least a third as many for this event.
    yield _share(
        "Head-on model: loss of DO-365 well clear",
        weighted.p_loss_of_well_clear,
        0.75 * 0.45,
        count // 3,
        "P(hmd < 4,000 ft) × P(vmd < 450 ft)",
    )
    small = compute(_HEAD_ON | {"well_clear": "f3442"})
    yield _share(
        "Head-on model: loss of ASTM F3442 well clear",
        small.p_loss_of_well_clear,
        0.5 * 0.25,
        small.encounters,
        "P(hmd < 2,000 ft) × P(vmd < 250 ft)",
    )


def _sampler(compute: Compute) -> Iterator[Line]:
    result = compute(
        {"analysis": "encounters", "model": files.DEMONSTRATION, "equipage": ["UU"], "encounters": 100_000}
    )
    at_tca = result.rates["p_nmac_at_tca"]
    yield Line(
        "P(NMAC at TCA), importance sampled",
        "",
        at_tca.value,
        result.p_nmac_at_tca_exact,
        2 * at_tca.half_width,
        "the exact sum over the network; within 4 standard errors",
    )
    errors = [
        abs(sampled - exact) / error
        for histogram in result.histograms.values()
        for sampled, exact, error in zip(histogram.sampled, histogram.exact, histogram.error, strict=True)
        if error
    ]
    source = "the exact share of each bin of each variable"
    yield Line(
        "The sampled bin that is furthest from its share", "", max(errors), 0, 4.5, source, "standard errors"
    )


def _equipped(compute: Compute) -> Iterator[Line]:
    ignoring = compute(_HEAD_ON | _COLLIDING | {"equipage": ["TU", "TT"], "pilot_compliance": 0.7})
    count = ignoring.encounters
    source = "TCAS resolves each, unless no pilot responds"
    yield _share("Head-on model: ratio, one TCAS, 70% respond", ignoring.risk_ratio_tu, 0.3, count, source)
    yield _share("Head-on model: ratio, two TCAS, 70% respond", ignoring.risk_ratio_tt, 0.3**2, count, source)

    beyond_zthr = compute(_HEAD_ON | {"equipage": ["TU"], "given": {"L": 2, "hmd": 1, "vmd": 7}})
    scale_ft = 58
    yield _share(
        "Head-on model: advisories at 600 to 700 ft, from altimetry error alone",
        beyond_zthr.equipped["TU"].advised.value,
        (3 * scale_ft - (3 * scale_ft + 100) * math.exp(-100 / scale_ft)) / 400,
        count,
        "the tail of the difference of two Laplace errors of scale 58 ft",
    )

    reference = _HEAD_ON | _COLLIDING | {"equipage": ["TU"], "logic": "daa", "well_clear": "f3442"}
    climbing = compute(reference | {"manoeuvres": "climb", "sensor_range_nm": 0.8})
    yield _share(
        "Head-on model: ratio, climbing away with a 0.8 NM sensor",
        climbing.risk_ratio_tu,
        _too_late_to_climb(0.8 * 1852 / 0.3048),
        count,
        "the time left against the time to climb clear, by quadrature",
    )
    turning = compute(reference | {"manoeuvres": "turn", "encounters": 2000})
    yield Line(
        "Head-on model: ratio, turning away in good time",
        "",
        turning.risk_ratio_tu,
        0.0,
        0.0,
        "35 s after a turn at 3°/s and 100 kt the aircraft is over 1,000 ft aside",
    )


def _too_late_to_climb(range_ft: float) -> float:
    """The share of head-on NMACs in which a standard pilot is not 100 ft clear on reaching 500 ft in plan."""
    shares = (np.arange(16) + 0.5) / 16
    first_kt, second_kt, aside_ft, above_ft, next_look_s = np.meshgrid(
        100 + 100 * shares, 100 + 100 * shares, 500 * shares, 100 * shares, shares, sparse=True
    )
    closing_fps = (first_kt + second_kt) * 1852 / 0.3048 / 3600
    to_go_ft = np.sqrt(range_ft**2 - aside_ft**2 - above_ft**2) - np.sqrt(500**2 - aside_ft**2)
    acting_s = np.maximum(to_go_ft / closing_fps - next_look_s - 5, 0)
    acceleration_fps2 = 0.25 * 32.174
    ramp_s = np.minimum(acting_s, 25 / acceleration_fps2)
    gained_ft = acceleration_fps2 * ramp_s**2 / 2 + 25 * (acting_s - ramp_s)
    return float(np.mean(above_ft + gained_ft < 100))


def _lincolns(compute: Compute) -> Iterator[Line]:
    local = files.local_default()
    if local["model"] == files.DEMONSTRATION:
        return
    count = 400_000
    result = compute(_DIRECT | local | {"encounters": count})
    exact = 2.634492e-3
    source = "a separate sum over the network"
    yield Line("Lincoln's model: exact P(NMAC at TCA)", "", result.p_nmac_at_tca_exact, exact, 2.6e-8, source)
    yield _share("Lincoln's model: sampled P(NMAC at TCA)", result.p_nmac_at_tca, exact, count, source)
    yield _share(
        "Lincoln's model: P(NMAC at any time)", result.p_nmac, 2.93e-3, count, "a separate simulation"
    )
    yield Line(
        "Lincoln's model: encounters that cross in altitude",
        "11.42%",
        100 * result.crossing_fraction,
        11.36,
        0.25,
        "a separate simulation",
        "%",
        _VERSION,
    )
