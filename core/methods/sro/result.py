"""What the runway occupancy analysis and its simulation give."""

from aerorisk.core.base.value import Origin, Value
from aerorisk.core.methods.sro.queueing.intervals import SeparationFamily
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.numerics.trade import Solution
from aerorisk.core.study.schema import Result


class Part(Value):
    """A class of landings, or with no SD one observed occupancy time."""

    name: str = ""
    weight: float
    mean_s: float
    sd_s: float = 0.0


class Pair(Value):
    """One kind of leader and follower, with the leader's exit. An empty name stands for any.

    minimum_s: the time that the separation minimum gives, where the fleet is typed.
    """

    leader: str = ""
    follower: str = ""
    exit: str = ""
    share: float
    minimum_s: float | None = None
    separation_mean_s: float
    separation_sd_s: float
    rot_mean_s: float
    rot_sd_s: float
    is_lognormal: bool = False
    correlation: float = 0.0


class Spacing(Value):
    """One cell of the separation matrix, and the least time between landings that it allows."""

    leader: str
    follower: str
    distance_nm: float
    time_s: float
    source: str


class PairRisk(Value):
    """The risk behind one leader, or one leader and follower, or one exit. `p_sro` is per such landing."""

    leader: str = ""
    follower: str = ""
    exit: str = ""
    share: float
    separation_mean_s: float
    rot_mean_s: float
    p_sro: float
    share_of_risk: float


class Option(Value):
    """The runway after one change. The capacities are landings an hour."""

    name: str
    p_sro: float
    go_arounds_per_h: float
    capacity_per_h: float
    capacity_at_target_per_h: float | None


class Hour(Value):
    """One hour of the day. `backlog` is the aircraft still waiting at its end."""

    hour: int
    demand: float
    landings: float
    backlog: float
    p_sro: float
    go_arounds: float


class Count(Value):
    """The overlaps among one runway's landings, and the P(SRO) that they give with no distribution assumed.

    ties: landings recorded at the very moment that the leader vacated. Each counts as half an overlap.
    doubtful: overlaps by an occupancy time too long to trust. They raise only the upper limit.
    clustering: how many times more the count varies through the table than independent events would.
    """

    runway: str = ""
    landings: int
    overlaps: int
    ties: int = 0
    doubtful: int = 0
    clustering: float = 1.0
    p_sro: Bounded


class Candidate(Value):
    """A model that was tried. `gain` is its fall in the Bayesian information criterion."""

    name: str
    gain: float | None
    is_kept: bool
    p_sro: float


class MarginCurve(Value):
    """How many landings had less than each margin to spare, and the shares that two models give."""

    margin_s: tuple[float, ...]
    observed: tuple[float, ...]
    fitted: tuple[float, ...]
    simple: tuple[float, ...]


class RunwayData(Value):
    """Where the runway's position came from, for landings that were measured from tracks."""

    origin: Origin
    detail: str


class Histogram(Value):
    """Counts in bins of equal width."""

    start_s: float
    width_s: float
    counts: tuple[int, ...]


class Fit(Value):
    """The observations, and the inputs fitted to them.

    `pairs` holds up to 1,500 of the leader's occupancy time with the interval behind it.
    The distances are Kolmogorov-Smirnov's: the widest gap between fitted and observed distribution functions.
    `features` names what the fit added to the paper's model. `p_sro_simple` is what the chosen shapes alone
    give, and `p_sro_fitted` is the best fit before any allowance. `demand_per_h` runs from the hour after
    00:00.
    """

    source: str
    is_notional: bool
    notes: tuple[str, ...]
    intervals: int
    occupancies: int
    inputs: dict[str, Bounded]
    classes: tuple[Part, ...]
    interval_histogram: Histogram
    occupancy_histogram: Histogram
    interval_distance: float
    occupancy_distances: dict[str, float]
    pairs: tuple[tuple[float, float], ...]
    paired: int
    overlaps: int
    correlation: Bounded | None
    runway: str = ""
    runway_data: RunwayData | None = None
    count: Count | None = None
    other_runways: tuple[Count, ...] = ()
    features: tuple[str, ...] = ()
    candidates: tuple[Candidate, ...] = ()
    p_sro_simple: float | None = None
    p_sro_fitted: Bounded | None = None
    margins: MarginCurve | None = None
    demand_per_h: tuple[float, ...] = ()


class Runway(Value):
    """The inputs as used: typed, fitted or replaced.

    `parts` is the shape of a mixture or of observed times. `pairs` is the whole model, for a fleet or a fit.
    The other fields are those of `stream.Stream`.
    """

    mean_interarrival_s: float
    separation_mean_s: float
    separation_sd_s: float
    rot_mean_s: float
    rot_sd_s: float
    parts: tuple[Part, ...] = ()
    pairs: tuple[Pair, ...] = ()
    separation_family: SeparationFamily | None = None
    bunching: float = 1.0
    allowance_s: float = 0.0


class SroResult(Result):
    """`p_sro` is per landing. It has an interval when the inputs were fitted.

    `mean_delay_s` is None when the queue is unstable. `solutions` has the boundary for each input.
    `capacity_per_h` is what the separation lets land. `capacity_at_target_per_h` is what a runway that always
    has an aircraft waiting can land within the target, at `separation_at_target_s`. With observations it has
    limits, and the lower is None when they are too few to show any capacity to be within the target.
    `landings_to_decide` is the size of table that would probably settle an open finding.
    """

    p_sro: float
    p_sro_low: float | None
    p_sro_high: float | None
    p_sro_saturated: float
    utilisation: float
    arrivals_per_h: float
    capacity_per_h: float
    mean_delay_s: float | None
    highest_arrivals_per_h: float | None
    least_separation_s: float | None
    solutions: dict[str, Solution]
    inputs: Runway
    fit: Fit | None
    p_sro_counted: Bounded | None = None
    p_sro_fitted: Bounded | None = None
    landings_to_decide: float | None = None
    go_arounds_per_h: float | None = None
    separation_at_target_s: float | None = None
    capacity_at_target_per_h: float | None = None
    capacity_at_target_low_per_h: float | None = None
    capacity_at_target_high_per_h: float | None = None
    spacings: tuple[Spacing, ...] = ()
    risk_by_pair: tuple[PairRisk, ...] = ()
    risk_by_exit: tuple[PairRisk, ...] = ()
    options: tuple[Option, ...] = ()
    hours: tuple[Hour, ...] = ()


class SimulationResult(Result):
    """`history` has the landings so far, the estimate and its two limits."""

    trials: int
    events: int
    p_sro: float
    p_sro_low: float
    p_sro_high: float
    p_sro_analytic: float
    agrees: bool
    mean_delay_s: Bounded | None
    mean_delay_analytic_s: float | None
    history: tuple[tuple[int, float, float, float], ...]
    interval_histogram: Histogram
    inputs: Runway
    fit: Fit | None
