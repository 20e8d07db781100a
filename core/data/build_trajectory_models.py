"""Build the notional trajectory models: `python -m aerorisk.core.data.build_trajectory_models [OUTPUT]`.

Flights are simulated from OpenAP's WRAP distributions, in random weather on random runways, and go through
the same fit as uploaded tracks. Every constant in this file is an assumption. Needs the `dev` extra.
"""

import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from openap.kinematic import WRAP
from scipy import stats

from aerorisk.core.base.units import FT_PER_M, M_PER_FT, M_PER_NM, MPS_PER_KT
from aerorisk.core.methods.adw import files
from aerorisk.core.methods.adw.trajectories.fitting import Sample
from aerorisk.core.methods.adw.trajectories.model import (
    OPERATIONS,
    SPANS,
    ModelSet,
    Operation,
    TrajectoryModel,
)
from aerorisk.core.methods.adw.trajectories.supply import BUILT_IN
from aerorisk.core.methods.adw.trajectories.validation import fit_model

SEED, FLIGHTS = 2013, 1500
INPUT_LOW, INPUT_HIGH = (-10, -15, 0, 5000, -0.1), (30, 40, 6000, 13000, 4)
TYPICAL_HEADWIND_MPS = 5 * MPS_PER_KT
TAXI_MPS = 25 * MPS_PER_KT
WEIGHT_CORRELATION = 0.8
PITCH_LAG_S = 3.0

# WRAP has no turboprop. These factors bring the E190 to round figures for one: lift-off and approach at
# 120 kt, first climb at 135 kt and 1,650 ft/min, then 185 kt.
TURBOPROP = {
    "takeoff_speed": 0.70,
    "takeoff_acceleration": 0.9,
    "initclimb_vcas": 0.88,
    "initclimb_vs": 0.75,
    "climb_const_vcas": 0.67,
    "climb_vs_pre_concas": 0.75,
    "finalapp_vcas": 0.88,
}
TURBOPROP_NOTE = "WRAP has no turboprop: these are the E190's distributions, scaled to a turboprop's speeds."
MISSED_NOTE = "No go-arounds were observed: an approach is joined to the type's take-off climb rate."
DESCRIPTION = (
    "Fitted to flights simulated from OpenAP's WRAP distributions, with assumed effects of wind, air density"
    " and runway length. No observed track went into them."
)


@dataclass
class Flights:
    """Many flights of one type, each with its own weather, runway and weight. Metres and seconds."""

    aircraft: str
    count: int
    rng: np.random.Generator

    def __post_init__(self) -> None:
        self.wrap = WRAP("E190" if self.aircraft == "DH8D" else self.aircraft, use_synonym=False)
        self.inputs = self.rng.uniform(INPUT_LOW, INPUT_HIGH, (self.count, len(INPUT_LOW)))
        self.inputs[:2] = INPUT_LOW, INPUT_HIGH
        self.heaviness = self.rng.standard_normal(self.count)
        # Longer runways take heavier aircraft: 1% of weight for each 1,000 ft.
        self.weight = 1 + (self.inputs[:, 3] - 10_000) / 100_000

    def draw(self, name: str, with_weight: float = 0.0) -> np.ndarray:
        """From the central 95% of a WRAP distribution, whose far tails are measurement noise."""
        variable = getattr(self.wrap, name)()
        own = np.sqrt(1 - with_weight**2) * self.rng.standard_normal(self.count)
        level = 0.025 + 0.95 * stats.norm.cdf(with_weight * self.heaviness + own)
        values = getattr(stats, variable["statmodel"]).ppf(level, *variable["statmodel_params"])
        return values * (TURBOPROP.get(name, 1.0) if self.aircraft == "DH8D" else 1.0)

    def uniform(self, low: float, high: float) -> np.ndarray:
        return self.rng.uniform(low, high, self.count)

    def density(self, height: np.ndarray | float) -> np.ndarray:
        """Relative to sea level: the standard pressure, and the day's temperature at the standard lapse."""
        altitude = self.inputs[:, 2] * M_PER_FT + height
        kelvin = self.inputs[:, 1] + 273.15 - 0.0065 * height
        return (1 - 2.25577e-5 * altitude) ** 5.25588 * 288.15 / kelvin

    def performance(self) -> np.ndarray:
        """The factor on acceleration and climb rate: thrust falls with density."""
        return self.density(0.0) ** 0.7 / self.weight

    def ground_speed(self, calibrated: np.ndarray, height: np.ndarray) -> np.ndarray:
        """The wind grows as the seventh root of height from 10 m to 300 m."""
        wind = self.inputs[:, 0] * MPS_PER_KT * (np.clip(height, 10, 300) / 10) ** (1 / 7)
        return calibrated / np.sqrt(self.density(height)) - wind


class Climb:
    """A climb at a steady airspeed, then an acceleration to `clean` from 1,000 to 3,000 ft up."""

    def __init__(self, flights: Flights, start: np.ndarray, steady: np.ndarray, clean: np.ndarray) -> None:
        self.flights, self.calibrated, self.steady, self.clean = flights, start, steady, clean
        self.first_rate = flights.draw("initclimb_vs") * flights.performance()
        self.second_rate = flights.draw("climb_vs_pre_concas") * flights.performance()
        self.clean_up_height = flights.uniform(1000, 3000) * M_PER_FT
        self.acceleration = flights.uniform(0.35, 0.65) * flights.performance()
        self.height, self.rate = np.zeros(flights.count), np.zeros(flights.count)
        self.ceiling = np.full(flights.count, np.inf)

    def step(self, seconds: np.ndarray | float) -> None:
        is_low = self.height < self.clean_up_height
        change = np.where(is_low, self.steady, self.clean) - self.calibrated
        self.calibrated = self.calibrated + seconds * np.clip(change / 5, -0.3, self.acceleration)
        wanted = np.minimum(
            np.where(is_low, self.first_rate, self.second_rate), (self.ceiling - self.height) / 12
        )
        before = self.rate
        self.rate = wanted + (before - wanted) * np.exp(-seconds / PITCH_LAG_S)
        self.height = self.height + seconds * (before + self.rate) / 2


def departure(flights: Flights) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    ground = np.zeros(flights.count)
    # WRAP's lift-off speed is over the ground, in whatever wind there was.
    lifting = (flights.draw("takeoff_speed", WEIGHT_CORRELATION) + TYPICAL_HEADWIND_MPS) * flights.weight**0.5
    steady = flights.draw("initclimb_vcas", WEIGHT_CORRELATION) * flights.weight**0.5
    climb = Climb(flights, lifting, steady, np.minimum(flights.draw("climb_const_vcas"), 250 * MPS_PER_KT))
    acceleration = flights.draw("takeoff_acceleration") * flights.performance()
    liftoff_s = flights.ground_speed(lifting, ground) / acceleration
    speeds, heights = [], []
    for second in range(SPANS["departure"][1] + 1):
        climb.step(np.clip(second - liftoff_s, 0, 1))
        flying = flights.ground_speed(climb.calibrated, climb.height)
        speeds.append(np.where(second < liftoff_s, acceleration * second, flying))
        heights.append(climb.height)
    return np.transpose(speeds), np.transpose(heights), ground


class Approach:
    """A 3° path to the threshold and a flare, at the final approach speed from 3 to 5 NM out."""

    def __init__(self, flights: Flights) -> None:
        self.flights, self.final = flights, flights.draw("finalapp_vcas")
        self.slope = np.tan(np.radians(flights.rng.normal(3.0, 0.05, flights.count)))
        self.crossing_height = flights.uniform(40, 60) * M_PER_FT
        self.touchdown = self.crossing_height / self.slope * flights.uniform(1.1, 2.0)
        self.stable = flights.uniform(3, 5) * M_PER_NM
        self.extra_speed = flights.uniform(20, 50) * MPS_PER_KT

    def height(self, along: np.ndarray) -> np.ndarray:
        power = self.slope * self.touchdown / self.crossing_height
        flare = self.crossing_height * np.clip(1 - along / self.touchdown, 0, 1) ** power
        return np.where(along < 0, self.crossing_height - self.slope * along, flare)

    def calibrated(self, along: np.ndarray) -> np.ndarray:
        return self.final + self.extra_speed * np.clip((-along - self.stable) / (4 * M_PER_NM), 0, 1)

    def leading_to(self, along: np.ndarray, seconds: int) -> tuple[list[np.ndarray], list[np.ndarray]]:
        speeds, heights = [], []
        for _ in range(seconds + 1):
            heights.append(self.height(along))
            speeds.append(self.flights.ground_speed(self.calibrated(along), heights[-1]))
            along = along - speeds[-1]
        return speeds[::-1], heights[::-1]


def arrival(flights: Flights) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    approach, (first, last) = Approach(flights), SPANS["arrival"]
    speeds, heights = approach.leading_to(approach.touchdown, -first)
    needed = speeds[-1] ** 2 / (2 * (flights.inputs[:, 3] * M_PER_FT - approach.touchdown))
    braking = np.maximum(-flights.draw("landing_acceleration"), needed)
    for _ in range(last):
        speeds.append(np.maximum(speeds[-1] - braking, TAXI_MPS))
        heights.append(np.zeros(flights.count))
    return np.transpose(speeds), np.transpose(heights), approach.touchdown


def missed(flights: Flights) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    approach, (first, last) = Approach(flights), SPANS["missed"]
    along = -flights.inputs[:, 4] * M_PER_NM
    speeds, heights = approach.leading_to(along, -first)
    start = approach.calibrated(along)
    clean = np.minimum(flights.draw("climb_const_vcas"), flights.uniform(180, 220) * MPS_PER_KT)
    climb = Climb(flights, start, start + flights.uniform(5, 20) * MPS_PER_KT, clean)
    # Lighter than at take-off, but often flown with less than full thrust.
    climb.first_rate *= flights.uniform(0.7, 1.1)
    climb.height, climb.ceiling = heights[-1], flights.uniform(2000, 4000) * M_PER_FT
    for _ in range(last):
        climb.step(1.0)
        speeds.append(flights.ground_speed(climb.calibrated, climb.height))
        heights.append(climb.height)
    return np.transpose(speeds), np.transpose(heights), np.zeros(flights.count)


def simulate(operation: Operation, aircraft: str, count: int = FLIGHTS) -> Sample:
    rng = np.random.default_rng([SEED, *f"{operation} {aircraft}".encode()])
    flights = Flights(aircraft, count, rng)
    speed, height, along = {"departure": departure, "arrival": arrival, "missed": missed}[operation](flights)
    if operation != "missed":
        flights.inputs[:, 4] = np.nan
    note = " ".join([TURBOPROP_NOTE] * (aircraft == "DH8D") + [MISSED_NOTE] * (operation == "missed"))
    return Sample(
        operation,
        aircraft,
        "notional",
        speed * FT_PER_M,
        height * FT_PER_M,
        flights.inputs,
        along * FT_PER_M,
        note,
    )


def main() -> None:
    default = Path(__file__).parent / files.NOTIONAL_FILE
    output = Path(sys.argv[1]) if len(sys.argv) > 1 else default
    samples = (simulate(operation, code) for code in BUILT_IN for operation in OPERATIONS)
    # Simulated flights are no sample of the world, so their scores are not kept for resampling.
    records = (
        fit_model(sample, split=False).record.model_copy(update={"flight_scores": ()}) for sample in samples
    )
    models = tuple(map(TrajectoryModel, records))
    output.write_bytes(files.encode(ModelSet("Built-in notional models", models, DESCRIPTION)))
    print(f"Wrote {len(models)} models to {output}")


if __name__ == "__main__":
    main()
