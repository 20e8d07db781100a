"""Whole studies against the paper's figures, and against values computed apart from this code."""

from typing import Any, NamedTuple

from aerorisk.core.study.analysis import Compute
from aerorisk.core.study.verification import Line

_QUADRATURE = "separate quadrature and root finding"
_KINEMATICS = "a separate integration of the speed schedules"
_BY_HAND = "eqs. 4 and 17 by hand"
_RICE = "Rice's formula, by separate quadrature"
PAPERS_BOUNDS = {"two_sided": False, "bound_factor": 1.0}
_FOLLOWS = "It follows from the paper's SD of 97 ft."
_UNSTATED = (
    "The paper's compression model is in a companion paper, and it does not state the fix or the slowing."
)


class Printed(NamedTuple):
    """A figure of the paper's example in feet. `why` is empty where the paper only rounds it up."""

    label: str
    printed: int
    reference: float
    why: str = ""


PRINTED = {
    "y_alert_ft": Printed("Lateral alert bound", 258, 257.72),
    "y_integrity_ft": Printed("Lateral integrity bound", 271, 270.34),
    "sigma_sep_ft": Printed(
        "SD of the separation", 97, 90.67, "Eqs. 10 to 12 give 90.7 ft from the paper's inputs, not 97."
    ),
    "x_alert_ft": Printed("Longitudinal alert bound", 403, 377.28, _FOLLOWS),
    "x_integrity_ft": Printed(
        "Longitudinal integrity bound", 418, 395.02, "The paper's SD would give 420.2 ft."
    ),
    "x_window_ft": Printed("Separation window", 836, 790.04, _FOLLOWS),
    "wake_free_ft": Printed("Wake-safe distance", 4336, 4290.04, _FOLLOWS),
    "d_encounter_ft": Printed("Wake drift", 245, 242.38, _FOLLOWS),
    "min_runway_separation_ft": Printed("Least runway separation", 1011, 1007.59, _FOLLOWS),
}


def lines(compute: Compute) -> list[Line]:
    """Madden's (2014) Tables 3, 5 and 6, the front gates of section III.A, and ground effect."""

    at_the_fix = {"front_gate_ft": 3500, "whole_approach": False, **PAPERS_BOUNDS}

    def result(**fields: Any) -> Any:
        return compute({"analysis": "paired", "runway_separation_ft": 750, **at_the_fix, **fields})

    def separation(how: str, printed: str, reference: float, source: str, **fields: Any) -> Line:
        ours = result(**fields).min_runway_separation_ft
        return Line(f"Least runway separation {how}", printed, ours, reference, 0.1, source, "ft")

    def gate(how: str, printed: str, reference: float, **fields: Any) -> Line:
        ours = result(front_gate="computed", **fields).front_gate_ft
        return Line(f"Front gate {how}", printed, ours, reference, 1, _KINEMATICS, "ft", _UNSTATED)

    example = result()
    continuous = result(two_sided=True, bound_factor=None, budget_share=1)
    tables = [
        Line(label, f"{printed:,} ft", getattr(example, name), reference, 0.1, _QUADRATURE, "ft", why)
        for name, (label, printed, reference, why) in PRINTED.items()
    ]
    # A pair that slows as one keeps its spacing, so the fix's rear gate reaches ground effect unchanged.
    as_one: dict[str, Any] = {
        "lead_final_kt": 130,
        "speed_bias_kt": 0,
        "response_delay_s": 0,
        "true_airspeed": False,
    }
    as_one["sigma_sep_ft"] = 90.67
    return [
        *tables,
        separation("with the SD set to 96.8 ft", "1,011 ft", 1010.45, _QUADRATURE, sigma_sep_ft=96.8),
        separation("with two-sided alert bounds", "", 1025.5, _QUADRATURE, two_sided=True),
        separation("in ground effect at 130 kt", "", 1177.7, _BY_HAND, below_400_ft=True),
        separation(
            "to the threshold, at a constant spacing", "", 1177.7, _BY_HAND, whole_approach=True, **as_one
        ),
        Line(
            "Lateral alert bound for continuous monitoring",
            "",
            continuous.y_alert_ft,
            288.66,
            0.1,
            _RICE,
            "ft",
        ),
        Line(
            "Lateral integrity bound for continuous monitoring",
            "",
            continuous.y_integrity_ft,
            303.89,
            0.1,
            _RICE,
            "ft",
        ),
        gate("with passing, 20 kt apart", "about 3,500 ft", 3445, trail_final_kt=140, passing=True),
        gate("without passing, 20 kt apart", "about 5,300 ft", 5247, trail_final_kt=140),
        gate("without passing, 15 kt apart", "about 4,400 ft", 4312, trail_final_kt=135),
        gate("without passing, 10 kt apart", "about 3,500 ft", 3420, trail_final_kt=130),
    ]
