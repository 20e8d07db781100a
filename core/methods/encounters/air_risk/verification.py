"""Air risk's lines of the verification list: whole studies against values worked out by hand."""

import math
import tempfile
from pathlib import Path

from aerorisk.core.methods.encounters.air_risk.result import AirRiskResult
from aerorisk.core.study.analysis import Compute
from aerorisk.core.study.verification import Line

# Every aircraft flies straight at 100 kt along a path that climbs at 600 ft/min. The file is in the order of
# Lincoln's air ambulance model, with the vertical rate before the acceleration.
_STEADY_TRAFFIC = r"""# labels_initial
"L", "v", "\dot h", "\dot v", "\dot \psi"
# G_initial
0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
# r_initial
1 1 1 1 1
# N_initial
9999 9999 9999 9999 9999
# labels_transition
"\dot h(t)", "\dot h(t+1)"
# G_transition
0 1 0 0
# r_transition
1 1
# N_transition
9999
# boundaries
0 5000
99.999 100.001
599.99 600.01
-1 1
-1 1
# resample_rates
0 0 0 0 0
"""
_FT_PER_NM = 6076.115
_HORIZONTAL_KT = math.sqrt(100**2 - (600 * 60 / _FT_PER_NM) ** 2)
_WALL_NM2 = 4 * 500 * 100 / _FT_PER_NM**2
_BY_THE_ENDS = math.pi * 500**2 * 600 * 60 / _FT_PER_NM**3
_ENCOUNTERS = 100_000
# One encounter in twenty is an NMAC, so the simulation's standard error is 1.5%. This is four of them.
_SIMULATION_TOLERANCE = 0.06
_UNIT = "per flight hour"


def lines(compute: Compute) -> list[Line]:
    """At one aircraft per NM³. Equal speeds v have a mean relative speed of 4v/π."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "steady-traffic.txt")
        path.write_text(_STEADY_TRAFFIC)
        study = {"analysis": "air-risk", "model": str(path), "density_per_nm3": 1, "own_height_ft": 1000}
        hovering: AirRiskResult = compute(study | {"own_speed_kt": 0, "encounters": 1000})
        moving: AirRiskResult = compute(study | {"own_speed_kt": _HORIZONTAL_KT, "encounters": _ENCOUNTERS})
    by_hand = _WALL_NM2 * 4 * _HORIZONTAL_KT / math.pi + _BY_THE_ENDS
    return [
        Line(
            "NMACs of a hovering aircraft in steady traffic, closed form",
            "",
            hovering.nmac_per_h_exact,
            _WALL_NM2 * _HORIZONTAL_KT + _BY_THE_ENDS,
            1e-5,
            "By hand: 4rh·v + πr²·ḣ",
            _UNIT,
        ),
        Line(
            "NMACs at the traffic's own speed, closed form",
            "",
            moving.nmac_per_h_exact,
            by_hand,
            1e-5,
            "By hand: 4rh·4v/π + πr²·ḣ",
            _UNIT,
        ),
        Line(
            "The same, simulated",
            "",
            moving.nmac_per_h,
            by_hand,
            _SIMULATION_TOLERANCE * by_hand,
            "By hand, to four standard errors",
            _UNIT,
        ),
    ]
