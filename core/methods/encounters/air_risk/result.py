"""What the air-risk analysis gives. Rates are near mid-air collisions (NMACs) per flight hour."""

from aerorisk.core.methods.encounters.bench.result import BenchResult
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study.schema import Result, Value
from aerorisk.core.study.summary import Provenance

Line = tuple[tuple[float, float], ...]
"""Points east and north of the flight's middle, in NM."""


class LayerRate(Value):
    """The rate while flying in one layer, at the class's density.

    share: of the flight that is spent in it. simulated_per_h: None where no encounter fell in it.
    """

    label: str
    share: float
    exact_per_h: float
    simulated_per_h: Bounded | None


class ClassRate(Value):
    """One class of intruder. `swept_nm3_per_h` is the closed form at one aircraft per NM³."""

    name: str
    density_per_nm3: Bounded
    mean_speed_kt: float
    swept_nm3_per_h: float
    exact_per_h: float
    simulated_per_h: Bounded
    layers: tuple[LayerRate, ...]


class Step(Value):
    """The simulated rate after so many encounters."""

    encounters: int
    nmac_per_h: Bounded


class Band(Value):
    """The measured density in a band of heights (ft) or of hours (UTC)."""

    start: float
    end: float
    density_per_nm3: Bounded


class Measured(Value):
    """A density counted from tracks: aircraft-hours inside a volume, over the volume and the hours watched.

    density_per_nm3: its interval covers the sample of flights and of days, altitudes that could not be
        corrected, and a middle of the volume that differs from the whole. `sampling` is the first part alone.
    mean_speed_kt: of the traffic that was counted, over the ground; None if there was none.
    is_covered: whether the tracks show any aircraft over the place that is low enough for an NMAC.
    lane_per_h: where traffic gathers around your flight, the most flights an hour that pass nearest to it.
    close_passes: the flights that came within the NMAC distances of your place or route.
    lowest_ft: the lowest aircraft over the place. share_outside: of your flight, outside the volume.
    outline_nm: east and north of the centre. cells: east and north in NM, and aircraft-hours.
    """

    density_per_nm3: Bounded
    sampling: Bounded
    flights: int
    aircraft_hours: float
    watched_h: float
    mean_speed_kt: float | None
    volume_nm3: float
    centre_lat_deg: float
    centre_lon_deg: float
    ground_ft: float
    floor_ft: float
    ceiling_ft: float
    is_covered: bool
    lane_per_h: float | None
    close_passes: int
    by_height: tuple[Band, ...]
    by_hour: tuple[Band, ...]
    outline_nm: tuple[tuple[float, float], ...]
    route_nm: tuple[tuple[float, float], ...]
    cell_nm: float
    cells: tuple[tuple[float, float, float], ...]
    lowest_ft: float | None = None
    share_outside: float = 0.0


class RouteProfile(Value):
    """A route as it was read, at up to a few hundred moments."""

    time_s: tuple[float, ...]
    height_ft: tuple[float, ...]
    speed_kt: tuple[float, ...]


class Leg(Value):
    """The route between two of its points, which count from 1. Heights are above the ground.

    nmac_per_h: in even traffic. observed_per_h: from the close passes in the tracks. Neither has avoidance.
    aerodromes: the codes of those whose traffic the leg enters.
    """

    first_point: int
    last_point: int
    start_s: int
    end_s: int
    length_nm: float
    lowest_ft: float
    highest_ft: float
    nmac_per_h: Bounded
    observed_per_h: Bounded | None
    aerodromes: tuple[str, ...]
    path_nm: Line


class Aerodrome(Value):
    """`share` of the flight is in its traffic. `is_measured` says that the tracks show that traffic."""

    code: str
    title: str
    share: float
    is_measured: bool
    runways_nm: tuple[Line, ...]
    circuit_nm: tuple[Line, ...]
    corridors_nm: tuple[Line, ...]


class Place(Value):
    """The middle of the flight, and the aerodromes near it."""

    lat_deg: float
    lon_deg: float
    aerodromes: tuple[Aerodrome, ...]


class Listed(Value):
    """A member of the encounter set, for the browser. `tables.OUTCOME` describes its figures.

    weight: encounters per flight hour, so that a rate is the mean of weight × event over the set.
    flags: what the avoidance bench found, or None without a logic.
    """

    index: int
    traffic_class: int
    weight: float
    height_ft: float
    speed_kt: float
    climb_fpm: float
    turn_dps: float
    approach_deg: float
    horizontal_ft: float
    vertical_ft: float
    is_nmac: bool
    flags: int | None = None


class AirRiskResult(Result):
    """`nmac_per_h` is simulated and `nmac_per_h_exact` is the closed form, both without avoidance.

    simulated: `nmac_per_h` with the interval of the simulation alone.
    unmitigated: the same with the interval that findings use, which also holds the closed form, the
        uncertainty of a measured density, and the tracks' speed where it is not the model's.
    speed_factor: how much more often the tracks' aircraft would be met than the model's.
    observed_per_h: how often the tracks themselves show an NMAC with your place or route.
    is_on_a_lane: whether that is clearly more often than even traffic would give.
    weight_scale: the factor that makes the weights of the listed and exported encounters give this rate.
    mitigated: with a logic, `unmitigated` times the bench's risk ratio.
    mean_intruder_speed_kt: over all aircraft, not weighted by how often they are met.
    flight: the own aircraft's, in words. flight_s: the time of one flight along a route.
    """

    encounters: int
    nmacs_sampled: int
    nmac_per_h: float
    nmac_per_h_exact: float
    mean_intruder_speed_kt: float
    density_per_nm3: float
    simulated: Bounded
    unmitigated: Bounded
    classes: tuple[ClassRate, ...]
    history: tuple[Step, ...]
    listed: tuple[Listed, ...]
    flight: str
    flight_s: int | None = None
    route: RouteProfile | None = None
    measured: Measured | None = None
    speed_factor: float = 1.0
    observed_per_h: Bounded | None = None
    bench: BenchResult | None = None
    mitigated: Bounded | None = None
    provenance: tuple[Provenance, ...] = ()
    is_on_a_lane: bool = False
    weight_scale: float = 1.0
    legs: tuple[Leg, ...] = ()
    place: Place | None = None
