"""What a window costs in departures. The paper has no such step.

An arrival holds the departures for as long as it takes to fly through the window. The gap until the next
arrival enters it lets one departure go if it lasts `release_gap_s`, and one more for each further
`departure_interval_s`. The arrival spacing is normally distributed, and departures are always waiting.
"""

import numpy as np
from scipy.special import ndtr

from aerorisk.core.methods.adw.result import Basis, Cost, Point
from aerorisk.core.methods.adw.study import Conditions
from aerorisk.core.numerics import rounding

_HOUR_S = 3600.0
_DAY_S = 24 * _HOUR_S
_SDS_COUNTED = 5


def cost(study: Conditions, basis: Basis, bounds: Point) -> Cost:
    """The cost of a window with this inner and outer bound, at the study's arrival rate."""
    held_s = (bounds[1] - bounds[0]) * (1 if basis.unit == "s" else _HOUR_S / basis.approach_speed_kt)
    least_spacing_s = max(held_s + study.release_gap_s, 1.0)
    return Cost(
        held_s=held_s,
        departures_per_h=departures_per_h(study, held_s, study.arrivals_per_h),
        least_spacing_s=least_spacing_s,
        least_spacing_nm=rounding.up(least_spacing_s * basis.approach_speed_kt / _HOUR_S, 1),
        most_arrivals_per_h=int(rounding.down(_HOUR_S / least_spacing_s)),
    )


def unhindered_per_h(study: Conditions) -> float:
    """The departure rate without a window."""
    return _HOUR_S / study.departure_interval_s


def departures_per_h(study: Conditions, held_s: float, arrivals_per_h: float) -> float:
    """Zero where the mean spacing leaves no gap: a tower cannot plan on the gaps that come by chance."""
    if held_s <= 0:
        return unhindered_per_h(study)
    spare_s = _HOUR_S / arrivals_per_h - held_s - study.release_gap_s
    if spare_s < 0:
        return 0.0
    if study.spacing_sd_s:
        needed_s = np.arange(
            0, min(spare_s + _SDS_COUNTED * study.spacing_sd_s, _DAY_S), study.departure_interval_s
        )
        per_gap = ndtr((spare_s - needed_s) / study.spacing_sd_s).sum()
    else:
        per_gap = 1 + spare_s // study.departure_interval_s
    return min(float(per_gap) * arrivals_per_h, unhindered_per_h(study))
