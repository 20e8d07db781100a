"""A trajectory model, as it is stored and as it is flown. Feet, feet per second and seconds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from aerorisk.core.base.units import FT_PER_M
from aerorisk.core.base.value import Value
from aerorisk.core.methods.adw.trajectories import physical
from aerorisk.core.methods.adw.trajectories.observed import Observed
from aerorisk.core.methods.adw.trajectories.physical import FlightLimits
from aerorisk.core.methods.adw.trajectories.residuals import KNOTS, Residual

Operation = Literal["departure", "arrival", "missed"]
OPERATIONS: dict[Operation, str] = {
    "departure": "departure",
    "arrival": "arrival",
    "missed": "missed approach",
}
POOLED = "ALL"
"""The type of a model that is fitted to the flights of all types together."""

PLURALS = {"departure": "departures", "arrival": "arrivals", "missed": "missed approaches"}
INPUTS = ("headwind_kt", "temperature_c", "elevation_ft", "runway_length_ft", "missed_distance_nm")
INPUT_NAMES = ("headwind", "temperature", "runway elevation", "runway length", "missed-approach distance")
INPUT_UNITS = ("kt", "°C", "ft", "ft", "NM")
# First and last second, from brake release, touchdown and the lowest point.
SPANS: dict[Operation, tuple[int, int]] = {"departure": (0, 180), "arrival": (-180, 40), "missed": (-90, 210)}
MOST_COMPONENTS = 30
# Beside its principal components a model may have one for the start of the roll, and three for the weather.
_MOST_STORED_COMPONENTS = MOST_COMPONENTS + 4
MOST_FAMILIES = 4
MOST_STORED_FLIGHTS = 150
MOST_RECORDED_FLIGHTS = 20_000
SCORE_STEP = 0.02
"""A recorded flight's scores are whole numbers of this step, in standard deviations."""

GLIDE_FT_PER_NM = 318.0
"""The height of a 3° path."""

# No missed approach goes lower than this, nor lower than this share of the glide path's height.
LOWEST_POINT_FT = 10.0
LOWEST_SHARE_OF_GLIDE = 0.5
HEIGHT_DISTANCES_M = (1500, 2000, 2500, 3000, 4000, 5000, 6000, 7000, 8000)
HEIGHT_LEVELS = np.linspace(0.025, 0.975, 20)
BAND_STEP_S = 5
_CLEAR_OF_GROUND_FT = 15
BAND_PERCENTILES = (10, 50, 90)

Row = tuple[Annotated[float, Field(ge=-1e6, le=1e6)], ...]
Share = Annotated[float, Field(ge=0, le=1)]


def times_of(operation: Operation) -> np.ndarray:
    """Each second that an operation's model covers, from its reference time."""
    first, last = SPANS[operation]
    return np.arange(first, last + 1)


def path_length(speed: np.ndarray, reference: int) -> np.ndarray:
    """Distance flown from the sample at index `reference`, by the trapezoid rule along the last axis."""
    along = np.cumsum(speed, axis=-1) - speed / 2
    return along - along[..., reference, None]


class Profiles(NamedTuple):
    """A row a flight and a column a second."""

    speed: np.ndarray
    height: np.ndarray
    along: np.ndarray


class Coverage(Value):
    """The share of held-out flights' seconds inside the band that should hold `nominal` of them."""

    quantity: Literal["speed", "height", "along"]
    nominal: Share
    covered: Share
    standard_error: Share


class Diagnostics(Value):
    """Evidence on a fit. `inputs` and `scores` hold a sample of its flights, a row each.

    variance: the share of each principal component, past the kept ones too.
    speed_bands, height_bands: the flights' `BAND_PERCENTILES`, every `BAND_STEP_S`.
    """

    variance: tuple[Share, ...] = Field(min_length=1)
    r_squared: tuple[Share, ...]
    inputs: tuple[Row, ...] = Field(min_length=2, max_length=1000)
    scores: tuple[Row, ...]
    speed_bands: tuple[Row, Row, Row]
    height_bands: tuple[Row, Row, Row]
    coverage: tuple[Coverage, ...]
    faulty_share: Share


class ModelRecord(Value):
    """The stored form of a model.

    `placement` is the distance at the reference time: a constant, then one for each score. A departure's
    `clock` is "rolling" if its time zero is already some seconds into the roll.

    `families` are fitted to distinct groups of the flights, and are flown in the model's place: by their
    shares of the flights or, with `family_cuts_nm`, by the band of distances in which a missed approach
    begins. Without `limits`, every draw is flown.

    `flight_scores` holds the residuals of a sample of the flights, as normal scores. `types` counts the
    flights of each type. `heights_by_distance` holds the departures' own heights in feet: a row for each of
    `HEIGHT_DISTANCES_M`, of quantiles at `HEIGHT_LEVELS`.
    """

    operation: Operation
    aircraft: str = Field(pattern=r"^[A-Z0-9]{1,8}$")
    origin: Literal["notional", "observed"]
    flights: int = Field(ge=0)
    note: str = Field("", max_length=1000)
    start_s: int
    airborne_s: tuple[int, int]
    speed_mean: Row
    height_mean: Row
    speed_basis: tuple[Row, ...]
    height_basis: tuple[Row, ...]
    placement: Row
    input_low: Row
    input_high: Row
    intercept: Row = Field(min_length=1, max_length=_MOST_STORED_COMPONENTS)
    slopes: tuple[Row, ...]
    residuals: tuple[Residual, ...]
    diagnostics: Diagnostics | None = None
    clock: Literal["rolling", "brake-release"] = "rolling"
    families: tuple["ModelRecord", ...] = Field((), max_length=MOST_FAMILIES)
    family_cuts_nm: Row = ()
    limits: FlightLimits | None = None
    flight_scores: tuple[Row, ...] = Field((), max_length=MOST_STORED_FLIGHTS)
    types: dict[str, int] = Field(default_factory=dict, max_length=100)
    heights_by_distance: tuple[Row, ...] = ()

    @model_validator(mode="after")
    def _shapes_agree(self) -> Self:
        seconds = len(self.speed_mean)
        components = len(self.intercept)
        inputs = len(INPUTS)
        shapes: dict[str, tuple[Sequence[Sequence[object]], int, int]] = {
            "height_mean": ([self.height_mean], 1, seconds),
            "speed_basis": (self.speed_basis, components, seconds),
            "height_basis": (self.height_basis, components, seconds),
            "placement": ([self.placement], 1, components + 1),
            "the input range": ([self.input_low, self.input_high], 2, inputs),
            "slopes": (self.slopes, inputs, components),
            "residuals": ([self.residuals], 1, components),
            "flight_scores": (self.flight_scores, len(self.flight_scores), components),
        }
        if heights := self.heights_by_distance:
            shapes["heights_by_distance"] = (heights, len(HEIGHT_DISTANCES_M), len(HEIGHT_LEVELS))
        if found := self.diagnostics:
            shapes |= {
                "r_squared": ([found.r_squared], 1, components),
                "inputs": (found.inputs, len(found.inputs), inputs),
                "scores": (found.scores, len(found.inputs), components),
                "the bands": (found.speed_bands + found.height_bands, 6, len(range(0, seconds, BAND_STEP_S))),
            }
        for name, (rows, count, length) in shapes.items():
            if len(rows) != count or any(len(row) != length for row in rows):
                raise ValueError(f"{name} must have {count} × {length} values")
        if any(low > high for low, high in zip(self.input_low, self.input_high, strict=True)):
            raise ValueError("input_low must not exceed input_high")
        if not self.start_s <= 0 < self.start_s + seconds:
            raise ValueError("the profile must include its reference time")
        return self

    @model_validator(mode="after")
    def _families_agree(self) -> Self:
        for family in self.families:
            own = (family.operation, family.start_s, len(family.speed_mean))
            if own != (self.operation, self.start_s, len(self.speed_mean)):
                raise ValueError("a family must have its model's operation and seconds")
            if family.families or not family.flights:
                raise ValueError("a family must have flights, and no families of its own")
        if self.family_cuts_nm and len(self.families) != len(self.family_cuts_nm) + 1:
            raise ValueError("family_cuts_nm needs a family on each side of each cut")
        if self.limits and any(np.greater_equal(self.limits.low, self.limits.high)):
            raise ValueError("each lower limit must be below its upper limit")
        return self


class RecordedFlights(Value):
    """Observed flights one by one, for the replay. Each is its scores on the components of `basis`.

    scores: a row a flight, in steps of `SCORE_STEP`.
    missed_distances_nm: where each missed approach began, before the threshold. Zeros for departures.
    """

    basis: ModelRecord
    scores: tuple[tuple[Annotated[int, Field(ge=-100_000, le=100_000)], ...], ...] = Field(
        min_length=1, max_length=MOST_RECORDED_FLIGHTS
    )
    types: tuple[str, ...]
    missed_distances_nm: Row

    @model_validator(mode="after")
    def _shapes_agree(self) -> Self:
        if not len(self.scores) == len(self.types) == len(self.missed_distances_nm):
            raise ValueError("each recorded flight needs scores, a type and a distance")
        if set(map(len, self.scores)) != {len(self.basis.intercept)}:
            raise ValueError("each recorded flight needs a score for each component")
        return self


class TrajectoryModel:
    """A record's numbers as arrays: profile = mean + (intercept + inputs @ slopes + residual) @ basis.

    `along` counts from the runway's start (departure), the threshold (arrival) or the lowest point (missed
    approach). An aircraft is airborne where its height is above zero: a departure's is negative on the roll.

    The physical limits are `limit_offset + missed distance · limit_per_nm + residuals @ limit_basis`, scaled
    so that each must lie between −1 and 1.
    """

    def __init__(self, record: ModelRecord) -> None:
        self.record = record
        self.operation = record.operation
        self.aircraft = record.aircraft
        self.origin = record.origin
        self.flights = record.flights
        self.note = record.note
        self.start_s = record.start_s
        self.airborne_s = record.airborne_s
        self.components = len(record.intercept)
        self.speed_mean = np.array(record.speed_mean)
        self.speed_basis = np.array(record.speed_basis)
        self.height_mean = np.array(record.height_mean)
        self.height_basis = np.array(record.height_basis)
        placement = np.array(record.placement)
        self.along_mean = placement[0] + path_length(self.speed_mean, -self.start_s)
        self.along_basis = placement[1:, None] + path_length(self.speed_basis, -self.start_s)
        self.input_low = np.array(record.input_low)
        self.input_high = np.array(record.input_high)
        self.intercept = np.array(record.intercept)
        self.slopes = np.array(record.slopes)
        self.residual_table = np.array([residual.table() for residual in record.residuals])
        self.times = self.start_s + np.arange(len(self.speed_mean))
        self.is_aloft = (self.times >= self.airborne_s[0]) & (self.times <= self.airborne_s[1])
        self.uses = np.any(self.slopes, axis=1)
        # A fixed profile has no flights behind it, and so no glide path to follow.
        self.glide_ft_per_nm = GLIDE_FT_PER_NM if self.operation == "missed" and self.flights else 0.0
        self.families = tuple(TrajectoryModel(family) for family in record.families)
        self.limit_offset = np.zeros(physical.MEASURES)
        self.limit_per_nm = np.zeros(physical.MEASURES)
        self.limit_basis = np.zeros((self.components, physical.MEASURES))
        if record.limits:
            self._scale_limits(record.limits)

    def _scale_limits(self, limits: FlightLimits) -> None:
        middle = np.add(limits.high, limits.low) / 2
        half_width = np.subtract(limits.high, limits.low) / 2
        mean = physical.measures(self.operation, self.start_s, self.speed_mean[None], self.height_mean[None])
        basis = physical.measures(self.operation, self.start_s, self.speed_basis, self.height_basis)
        usual_scores = self.intercept + np.array(limits.conditions) @ self.slopes[:-1]
        self.limit_offset = (mean[0] + usual_scores @ basis - middle) / half_width
        self.limit_basis = basis / half_width
        self.limit_per_nm = self.slopes[-1] @ self.limit_basis

    def part_at(self, missed_nm: float) -> "TrajectoryModel":
        """The family that flies a missed approach from this distance, or the model itself."""
        cuts_nm = self.record.family_cuts_nm
        return self.families[int(np.searchsorted(cuts_nm, missed_nm, "right"))] if cuts_nm else self

    @property
    def parts(self) -> tuple["TrajectoryModel", ...]:
        """What is flown for this model: its families, or else itself."""
        return self.families or (self,)

    @property
    def part_shares(self) -> np.ndarray:
        """The share of the flights in each of `parts`."""
        flights = np.array([max(part.flights, 1) for part in self.parts])
        return flights / flights.sum()

    @classmethod
    def fixed(
        cls,
        operation: Operation,
        speed_fps: np.ndarray,
        height_ft: np.ndarray,
        start_s: int | None = None,
        along_at_reference_ft: float = 0.0,
    ) -> Self:
        """One profile with no variation, for cases with a closed form."""
        start_s = SPANS[operation][0] if start_s is None else start_s
        still = ((0.0,) * len(speed_fps),)
        unused = (0.0,) * len(INPUTS)
        return cls(
            ModelRecord(
                operation=operation,
                aircraft="FIXED",
                origin="notional",
                flights=0,
                clock="brake-release",
                start_s=start_s,
                airborne_s=airborne_span(start_s, np.atleast_2d(height_ft)),
                speed_mean=tuple(speed_fps),
                height_mean=tuple(height_ft),
                speed_basis=still,
                height_basis=still,
                placement=(along_at_reference_ft, 0.0),
                input_low=unused,
                input_high=unused,
                intercept=(0.0,),
                slopes=((0.0,),) * len(INPUTS),
                residuals=(Residual(scale=0.0),),
            )
        )

    def clamped(self, inputs: np.ndarray) -> np.ndarray:
        """Which inputs lie outside the range that the model was fitted to."""
        return ((inputs < self.input_low) | (inputs > self.input_high)) & self.uses

    def expected_scores(self, inputs: np.ndarray) -> np.ndarray:
        """The regression's scores for each row of `INPUTS`, clamped to the fitted range (IV.B.3)."""
        return self.intercept + np.clip(inputs, self.input_low, self.input_high) @ self.slopes

    def residuals(self, uniforms: np.ndarray) -> np.ndarray:
        """The residuals at these uniform numbers: a row a flight, and a column a component."""
        levels = np.linspace(0, 1, KNOTS)
        columns = zip(uniforms.T, self.residual_table, strict=True)
        return np.transpose([np.interp(numbers, levels, quantiles) for numbers, quantiles in columns])

    def is_physical(self, inputs: np.ndarray, residuals: np.ndarray) -> np.ndarray:
        """Which of these flights stay within the model's limits."""
        missed_nm = np.clip(inputs[:, -1:], self.input_low[-1], self.input_high[-1])
        scaled = self.limit_offset + missed_nm * self.limit_per_nm + residuals @ self.limit_basis
        return np.all(np.abs(scaled) <= 1, axis=1)

    def drawn_residuals(self, inputs: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Random residuals for each row of `inputs`, drawn again until the flight is physical."""
        residuals = np.zeros((len(inputs), self.components))
        rows = np.arange(len(inputs))
        for _ in range(physical.MOST_DRAWS):
            residuals[rows] = self.residuals(rng.random((len(rows), self.components)))
            rows = rows[~self.is_physical(inputs[rows], residuals[rows])]
            if not len(rows):
                break
        return residuals

    def profiles(self, scores: np.ndarray) -> Profiles:
        """The mean plus each component times its score (Henry et al. 2013, IV.B.3)."""
        return Profiles(
            self.speed_mean + scores @ self.speed_basis,
            self.height_mean + scores @ self.height_basis,
            self.along_mean + scores @ self.along_basis,
        )

    def lift_ft(self, missed_nm: np.ndarray, lowest_ft: np.ndarray) -> np.ndarray:
        """What is added to every height of a missed approach whose lowest point came out at `lowest_ft`.

        One that begins outside the distances of the sample, as a balked landing may, is moved along the glide
        path. One that came out impossibly low is raised whole, and so keeps its shape.
        """
        beyond_sample_nm = missed_nm - np.clip(missed_nm, self.input_low[-1], self.input_high[-1])
        least_ft = np.maximum(LOWEST_POINT_FT, LOWEST_SHARE_OF_GLIDE * self.glide_ft_per_nm * missed_nm)
        return np.maximum(self.glide_ft_per_nm * beyond_sample_nm, least_ft - lowest_ft)

    def fly(self, inputs: np.ndarray, residuals: np.ndarray) -> Profiles:
        """The flight that each row of inputs and residuals gives. Families have no part in this."""
        flown = self.profiles(self.expected_scores(inputs) + residuals)
        if self.operation != "missed":
            # An aircraft on the ground may stand still, at brake release or after its landing roll.
            return flown._replace(speed=np.where(self.is_aloft, flown.speed, np.maximum(flown.speed, 0)))
        lift_ft = self.lift_ft(inputs[:, -1], flown.height[:, -self.start_s])
        # No part of a missed approach is below its lowest point.
        height = np.maximum(flown.height, flown.height[:, [-self.start_s]])
        return flown._replace(height=height + lift_ft[:, None])

    def generate(self, inputs: np.ndarray, rng: np.random.Generator) -> Profiles:
        """One random flight for each row of `inputs`, from the families if there are some."""
        if self.record.family_cuts_nm:
            chosen = np.searchsorted(self.record.family_cuts_nm, inputs[:, -1], "right")
        else:
            chosen = rng.choice(len(self.parts), len(inputs), p=self.part_shares)
        flown = np.zeros((len(Profiles._fields), len(inputs), len(self.times)))
        for index, part in enumerate(self.parts):
            rows = chosen == index
            flown[:, rows] = part.fly(inputs[rows], part.drawn_residuals(inputs[rows], rng))
        return Profiles(*flown)

    def faulty(self, profiles: Profiles) -> np.ndarray:
        """Which flights go backwards, or below the ground at a time when every fitted flight was aloft."""
        return np.any(profiles.speed < 0, axis=1) | np.any(profiles.height[:, self.is_aloft] < 0, axis=1)


def heights_by_distance(along_ft: np.ndarray, height_ft: np.ndarray) -> np.ndarray:
    """Each departure's height in feet at `HEIGHT_DISTANCES_M` from the runway's start: a row a flight."""
    distances_ft = np.array(HEIGHT_DISTANCES_M) * FT_PER_M
    rows = zip(np.maximum.accumulate(along_ft, axis=1), np.maximum(height_ft, 0), strict=True)
    return np.array([np.interp(distances_ft, along, height) for along, height in rows])


def airborne_span(start_s: int, height_ft: np.ndarray) -> tuple[int, int]:
    """The first and last second at which every flight is clear of the ground; empty if there is none."""
    seconds = start_s + np.flatnonzero((height_ft > _CLEAR_OF_GROUND_FT).all(axis=0))
    return (int(seconds[0]), int(seconds[-1])) if len(seconds) else (1, 0)


@dataclass(frozen=True)
class ModelSet:
    """Models that were fitted together. `observed` and `recorded` are from the tracks, if there were any."""

    name: str
    models: tuple[TrajectoryModel, ...]
    description: str = ""
    observed: Observed | None = None
    recorded: tuple[RecordedFlights, ...] = ()

    @property
    def aircraft(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(model.aircraft for model in self.models))

    def get(self, operation: str, aircraft: str) -> TrajectoryModel | None:
        """The set's own model of this operation and type, if it has one."""
        return next((m for m in self.models if (m.operation, m.aircraft) == (operation, aircraft)), None)
