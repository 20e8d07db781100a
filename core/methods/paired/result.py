"""What a paired-approach study gives. Lengths are feet; a place is a distance before the lead's threshold."""

from typing import Literal

from pydantic import Field

from aerorisk.core.base.value import Value
from aerorisk.core.methods.paired.errors.profiles import Measured
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.numerics.trade import Solution
from aerorisk.core.study.schema import Result
from aerorisk.core.study.summary import Provenance

TYPED_PAIR = "the typed pair"
Stage = Literal["fix", "slowing", "final", "ground effect", "passing"]


class Point(Value):
    """The terms of eq. 17 at one place. `spacing_ft` and `speed_kt` are those of the aircraft behind.

    `allowance_ft` is what the budget for wake encounters needs beyond them.
    """

    stage: Stage
    place_ft: float
    height_ft: float
    spacing_ft: float
    speed_kt: float
    wake_age_s: float
    transport_kt: float
    drift_ft: float
    vortex_ft: float
    lead_bound_ft: float
    trail_bound_ft: float
    separation_ft: float
    allowance_ft: float = 0.0


class Corridor(Value):
    """The pair's spacing with the trail at each of `place_ft`, from the fix to the first threshold.

    nearest_ft, planned_ft, furthest_ft: from the front, middle and rear of the window, with the bias that
        closes the pair, with none, and with the bias that opens it.
    limit_ft: the least spacing allowed; None once the lead has crossed its threshold.
    wake_limit_ft: the greatest spacing that the wake allows on these runways; None where nothing carries it.
    least_wake_limit_ft: the same on runways as close as the whole approach allows.
    needed_ft: the runway separation needed there. terms_ft: its parts, by their names in `Point`.
    """

    place_ft: tuple[float, ...]
    nearest_ft: tuple[float, ...]
    planned_ft: tuple[float, ...]
    furthest_ft: tuple[float, ...]
    limit_ft: tuple[float | None, ...]
    wake_limit_ft: tuple[float | None, ...]
    least_wake_limit_ft: tuple[float | None, ...]
    needed_ft: tuple[float, ...]
    ground_effect_ft: float
    terms_ft: dict[str, tuple[float, ...]] = Field(default_factory=dict)


class Approach(Value):
    """The pair from the fix to the threshold.

    judged: the critical point of what the study judges. worst: that of the whole approach.
    computed_gate_ft: the limit at the threshold plus the compression.
    least_gate_ft: the same, or the limit before the fix if that is more.
    keeps_the_limit: the window starts no nearer than that.
    judged_low_ft, judged_high_ft, worst_high_ft: the separations with measured errors at their limits.
        The upper ones keep the budget for wake encounters, whatever the bounds.
    normal_tails_ft: the judged separation if measured errors had normal tails.
    """

    judged: Point
    worst: Point
    fix: Point
    corridor: Corridor
    computed_gate_ft: float
    least_gate_ft: float
    window_start_ft: float
    keeps_the_limit: bool
    judged_low_ft: float
    judged_high_ft: float
    worst_high_ft: float
    normal_tails_ft: float


class Monitor(Value):
    """The probabilities per procedure of an alert and of an unalerted loss, by Rice's formula."""

    name: str
    alert: float
    alert_budget: float
    loss: float
    loss_budget: float


class Advice(Value):
    """What makes the pair feasible.

    changes: the study fields to set. solution: the limit on the one input among them that was solved for.
    is_enough: the changes make it feasible on these runways.
    needed_ft: the runway separation that it needs with sound bounds and gate, and no other change.
    """

    changes: dict[str, bool | float | str | None]
    solution: Solution | None
    is_enough: bool
    needed_ft: float


class Capacity(Value):
    """Arrivals an hour for the fleet, in continuous demand.

    single_per_h: one stream on one runway. paired_per_h: with successive arrivals paired wherever they fit;
    its limits cover the runway data and the measured errors.
    by_separation_per_h: the paired rate on runways `separation_ft` apart, up to where every pair fits.
    """

    single_per_h: float
    paired_per_h: Bounded
    separation_ft: tuple[float, ...]
    by_separation_per_h: tuple[float, ...]


class FleetMatrix(Value):
    """Each type as the lead (rows) with each as the trail (columns), over the whole approach.

    as_they_come: the share of pairs of arrivals that fit in the order in which they come.
    if_ordered: the share that fit when either may be put in front.
    Their limits cover the runway data and the measured errors.
    covered_share: the part of the tracks' approaches that these types make up; None without such tracks.
    """

    aircraft: tuple[str, ...]
    shares: tuple[float, ...]
    front_gate_ft: tuple[tuple[float, ...], ...]
    needed_ft: tuple[tuple[float, ...], ...]
    as_they_come: Bounded
    if_ordered: Bounded
    covered_share: float | None


class OtherPair(Value):
    """A close pair elsewhere, flown as in this study, with the lead on the runway that suits best."""

    airport: str
    title: str
    lead_runway: str
    trail_runway: str
    separation_ft: float
    separation_error_ft: float
    stagger_ft: float
    needed_ft: float
    needed_low_ft: float
    needed_high_ft: float
    is_doubted: bool
    keeps_the_limit: bool


class PairedResult(Result):
    """The steps of Madden's (2014) Tables 2 to 6, and the margin of the pair.

    `…_rate` are budgets per sample. The lateral figures are the lead's at the fix, and `trail_…` the trail's.
    `transport_kt`, `d_encounter_ft`, `vortex_ft` and `deviation_ft` are those of the critical point: with
    the safe distance, the last three add up to `min_runway_separation_ft`. `d_encounter_ft` includes the
    allowance for the wake budget. `solutions` allow for the accuracy of the runway data.
    """

    sigma_fte_ft: float
    sigma_ne_ft: float
    lateral_alert_rate: float
    lateral_integrity_rate: float
    y_alert_ft: float
    y_integrity_ft: float
    sigma_sep_ft: float
    sigma_pair_ne_ft: float
    longitudinal_alert_rate: float
    longitudinal_integrity_rate: float
    x_alert_ft: float
    x_integrity_ft: float
    x_window_ft: float
    wake_free_ft: float
    transport_kt: float
    d_encounter_ft: float
    vortex_ft: float
    deviation_ft: float
    min_runway_separation_ft: float
    pair: str
    runway_separation_ft: float
    separation_error_ft: float
    margin_ft: float
    feasible: bool
    solutions: dict[str, Solution]
    separation_source: Provenance
    front_gate_ft: float | None = None
    stagger_ft: float = 0.0
    trail_y_alert_ft: float | None = None
    trail_y_integrity_ft: float | None = None
    approach: Approach | None = None
    measured: Measured | None = None
    fleet: FleetMatrix | None = None
    us_pairs: tuple[OtherPair, ...] = ()
    monitors: tuple[Monitor, ...] = ()
    advice: Advice | None = None
    capacity: Capacity | None = None
