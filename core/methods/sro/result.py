"""What the runway occupancy analysis gives."""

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
    """The runway after one change. The capacities are landings an hour.

    is_allowed: False where the spacing is under 3 NM and the mean occupancy time is over 50 s.
    """

    name: str
    p_sro: float
    go_arounds_per_h: float
    capacity_per_h: float
    capacity_at_target_per_h: float | None
    is_allowed: bool = True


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
    go_arounds: all that are recorded. `prevented` are those that would have overlapped, which `p_sro` counts.
    doubtful: go-arounds without a time, and overlaps by an occupancy time too long to trust. They raise only
        the upper limit.
    clustering: how many times more the count varies through the table than independent events would.
    """

    runway: str = ""
    landings: int
    overlaps: int
    ties: int = 0
    go_arounds: int = 0
    prevented: int = 0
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
    """The distribution of the margin: the interval behind a landing, less its occupancy time.

    observed: how many landings had less than each margin. The other curves are shares of the landings:
    by the fit, with its 95% limits, and by the paper's model alone (`simple`).
    """

    margin_s: tuple[float, ...]
    observed: tuple[float, ...]
    fitted: tuple[float, ...]
    simple: tuple[float, ...]
    fitted_low: tuple[float, ...] = ()
    fitted_high: tuple[float, ...] = ()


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
    give, and `p_sro_fitted` is the best fit before any allowance. `demand_per_h` starts at 00:00.
    cut_off_s: the fit uses only the margins above this, since go-arounds remove those below.
    is_cut_off: the margins end abruptly near zero, which shows that overlaps were prevented.
    has_typed_occupancy: the observations show no exits, so the study's own occupancy time is used.
    missing_landings_share: the larger of the shares of breaks in the traffic and of rows with no runway.
    missing_occupancy_share: of the landings, those with no usable occupancy time.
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
    count: Count
    other_runways: tuple[Count, ...] = ()
    features: tuple[str, ...] = ()
    candidates: tuple[Candidate, ...] = ()
    p_sro_simple: float | None = None
    p_sro_fitted: Bounded
    margins: MarginCurve | None = None
    demand_per_h: tuple[float, ...] = ()
    cut_off_s: float = 0.0
    is_cut_off: bool = False
    has_typed_occupancy: bool = False
    missing_landings_share: float = 0.0
    missing_occupancy_share: float = 0.0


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

    @property
    def mean_minimum_s(self) -> float:
        """The mean separation with no buffer. It is zero unless the fleet and its minima are typed."""
        return sum(pair.share * (pair.minimum_s or 0) for pair in self.pairs)


class Fitted(Value):
    """A fit as it is cached between studies."""

    fit: Fit
    runway: Runway


class SroResult(Result):
    """`p_sro` is per landing, before any go-around. It has an interval when the inputs were fitted.

    `p_sro_after` is the share of the observed landings that did meet an occupied runway.
    `mean_delay_s` is None when the queue is unstable. `solutions` has the boundary for each input.
    `capacity_per_h` is what the separation lets land. `capacity_at_target_per_h` is what a runway that always
    has an aircraft waiting can land within the target, at `separation_at_target_s`, which for a fleet is
    `buffer_at_target_s` above the minima. Where a spacing under 3 NM is not allowed, `buffer_at_3_nm_s` is
    the buffer that is needed once it is raised to 3 NM.
    `target_with_margin` is the fitted P(SRO) whose upper 95% limit is the target. Capacities and solutions
    meet it. With too few landings there is none: they then meet the target on the fit alone, and
    `capacity_at_target_low_per_h` is None.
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
    p_sro_saturated_high: float | None = None
    p_sro_after: Bounded | None = None
    target_with_margin: float | None = None
    p_sro_counted: Bounded | None = None
    p_sro_fitted: Bounded | None = None
    landings_to_decide: float | None = None
    go_arounds_per_h: float | None = None
    separation_at_target_s: float | None = None
    buffer_at_target_s: float | None = None
    buffer_at_3_nm_s: float | None = None
    capacity_at_target_per_h: float | None = None
    capacity_at_target_low_per_h: float | None = None
    capacity_at_target_high_per_h: float | None = None
    spacings: tuple[Spacing, ...] = ()
    risk_by_pair: tuple[PairRisk, ...] = ()
    risk_by_exit: tuple[PairRisk, ...] = ()
    options: tuple[Option, ...] = ()
    hours: tuple[Hour, ...] = ()
