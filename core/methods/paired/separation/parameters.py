"""What the equations are given. Any number may be an array, and arrays broadcast."""

from dataclasses import dataclass
from typing import Any

import numpy as np

Numbers = Any


@dataclass(frozen=True)
class Narrowing:
    """How an aircraft's lateral error changes along the approach.

    At each of `before_ft`, the distance from its own threshold, `shares` says how far the error lies from
    its value at the threshold (0) towards its value at the fix (1).
    """

    before_ft: tuple[float, ...]
    shares: tuple[float, ...]

    def share_at(self, before_ft: Numbers) -> Numbers:
        """The share at any distance from the threshold, by straight lines between the given ones."""
        return np.interp(before_ft, self.before_ft, self.shares)


@dataclass(frozen=True)
class Aircraft:
    """One aircraft's errors, as 95% bounds in metres (Madden 2014, Table 1)."""

    fte_95_m: Numbers
    ne_95_m: Numbers
    longitudinal_fte_95_m: Numbers
    longitudinal_ne_95_m: Numbers
    threshold_fte_95_m: Numbers
    narrowing: Narrowing


@dataclass(frozen=True)
class Budget:
    """The rates that define normal operation along one axis (Tables 2 and 4).

    widening: the factor on the paper's bounds, or None for bounds sized for continuous monitoring.
    share_used: the share of each budget that bounds for continuous monitoring use.
    periods, ne_periods: how many periods of the flying and of the navigation errors a procedure lasts.
    narrowing_periods: what a narrowing error adds to those of the true deviation.
    """

    alert_rate: Numbers
    hardware_alert_rate: Numbers
    integrity_per_h: Numbers
    hardware_integrity_share: Numbers
    samples: Numbers
    sample_duration_s: Numbers
    two_sided: bool
    widening: Numbers | None
    share_used: float
    periods: Numbers
    ne_periods: Numbers
    narrowing_periods: Numbers = 0.0


@dataclass(frozen=True)
class Errors:
    """All that the alert and integrity bounds follow from. `sigma_sep_ft` replaces eqs. 10 to 12 if set."""

    lead: Aircraft
    trail: Aircraft
    epu_m: Numbers
    response_delay_s: Numbers
    speed_difference_sd_kt: Numbers
    sigma_sep_ft: Numbers | None
    lateral: Budget
    longitudinal: Budget


@dataclass(frozen=True)
class Schedule:
    """The two speed schedules (Fig. 4) and the paths that they are flown on. Speeds are indicated.

    `stagger_ft` is how far the trail's threshold lies beyond the lead's, in the direction of landing.
    """

    assigned_kt: Numbers
    lead_final_kt: Numbers
    trail_final_kt: Numbers
    bias_kt: Numbers
    lead_bias_share: Numbers
    response_delay_s: Numbers
    headwind_kt: Numbers
    fix_ft: Numbers
    stable_height_ft: Numbers
    glide_path_deg: Numbers
    true_airspeed: bool
    stagger_ft: Numbers


@dataclass(frozen=True)
class Gate:
    """The least spacing that the procedure allows (section III.A). Spacing is positive behind the lead.

    `given_ft` is a typed or printed front gate, or None when the gate is to be computed.
    """

    given_ft: Numbers | None
    threshold_limit_ft: Numbers
    before_fix_limit_ft: Numbers


@dataclass(frozen=True)
class Wake:
    """The inputs of the wake transport model (section III.B.1).

    `encounter_budget` is the probability per procedure that the separation must keep. Eq. 17 has none.
    """

    crosswind_kt: Numbers
    self_transport_kt: Numbers
    lead_wingspan_ft: Numbers
    trail_wingspan_ft: Numbers
    safe_encounter_ft: Numbers
    least_trail_kt: Numbers
    gust_sd_kt: float
    encounter_budget: float | None


@dataclass(frozen=True)
class Pair:
    """A lead and a trail aircraft flying the procedure."""

    errors: Errors
    schedule: Schedule
    gate: Gate
    wake: Wake
    below_400_ft: bool
