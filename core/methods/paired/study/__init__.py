"""The three paired-approach studies: the equations, the sampling that checks them, and the simulation."""

import math
from typing import Any, Literal, Self, get_args

from pydantic import model_validator

from aerorisk.core.base import limits
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.base.value import Value
from aerorisk.core.inputs.runways import airport_choices, data_field, runway_choices
from aerorisk.core.methods.paired.separation.compression import CROSSING_HEIGHT_FT
from aerorisk.core.methods.paired.study.fleet import SAN_FRANCISCO_FLEET, FleetRow
from aerorisk.core.methods.paired.study.procedure import BUDGET_GROUP, ERRORS_GROUP, WAKE_GROUP, Procedure
from aerorisk.core.study import trade_fields
from aerorisk.core.study.schema import field
from aerorisk.core.study.trade_fields import TradeFields

InputName = Literal[
    "fte_95_m",
    "ne_95_m",
    "trail_fte_95_m",
    "trail_ne_95_m",
    "longitudinal_fte_95_m",
    "longitudinal_ne_95_m",
    "epu_m",
    "response_delay_s",
    "speed_difference_sd_kt",
    "front_gate_ft",
    "lead_final_kt",
    "trail_final_kt",
    "speed_bias_kt",
    "crosswind_kt",
    "self_transport_kt",
    "trail_speed_kt",
    "lead_wingspan_ft",
    "safe_encounter_ft",
    "alert_rate",
    "longitudinal_alert_rate",
    "hardware_alert_rate",
    "integrity_per_h",
    "longitudinal_integrity_per_h",
    "hardware_integrity_share",
    "samples",
    "sample_duration_s",
]
INPUT_NAMES: tuple[str, ...] = get_args(InputName)
# The limits on the spacing (Madden 2014, section III.A), for runways 750 ft apart.
PASSING_LIMIT_FT = -1000.0
COLLISION_LIMIT_FT = 750.0
COLLISION_LIMIT_BEFORE_FIX_FT = 1500.0
_LEAST_SLOWING_NM = 0.25

_PAIR = "Runway pair"
_SCHEDULE = "Speed schedules"
_FLEET = "Fleet mix and other airports"
_SIMULATION = "Simulation"
_FROM_DATA = {"runway_separation_ft": False}
_ASSUMED: dict[str, Any] = {"group": _SCHEDULE, "advanced": True}
_NARROWED: dict[str, Any] = {"unit": "m, 95%", "group": ERRORS_GROUP, "advanced": True, "ge": 0.5, "le": 500}


class RunwayPair(Value):
    """Two parallel runways: from the runway data, or typed."""

    airport: str = field(
        "KSFO", "Airport", group=_PAIR, choices=airport_choices, shown_when=_FROM_DATA, max_length=60
    )
    first_runway: str = field(
        "28L", "Lead's runway", group=_PAIR, choices=runway_choices, shown_when=_FROM_DATA, max_length=20
    )
    second_runway: str = field(
        "28R", "Trail's runway", group=_PAIR, choices=runway_choices, shown_when=_FROM_DATA, max_length=20
    )
    runway_separation_ft: float | None = field(
        None,
        "Or type the separation",
        unit="ft",
        group=_PAIR,
        placeholder="from the runway data",
        ge=100,
        le=20_000,
    )
    stagger_ft: float | None = field(
        None,
        "Stagger of the thresholds",
        unit="ft",
        help="How far the trail's threshold lies beyond the lead's. A typed separation has none until typed.",
        group=_PAIR,
        advanced=True,
        placeholder="from the runway data",
        ge=-15_000,
        le=15_000,
    )
    runways: str = data_field(_PAIR, shown_when=_FROM_DATA)


class Speeds(Value):
    """The two speed schedules (Madden 2014, Fig. 4). The folded fields are what the paper does not state."""

    lead_final_kt: float = field(120.0, "Lead's final speed", unit="kt", group=_SCHEDULE, ge=60, le=220)
    trail_final_kt: float = field(130.0, "Trail's final speed", unit="kt", group=_SCHEDULE, ge=60, le=250)
    speed_bias_kt: float = field(
        4.0,
        "Bias on the speed difference",
        unit="kt",
        help="How far the difference of the final speeds may be from the plan, either way.",
        group=_SCHEDULE,
        ge=0,
        le=15,
    )
    passing: bool = field(
        False,
        "The trail may pass the lead",
        help="Collisions must then be prevented by alerting, not by spacing.",
        group=_SCHEDULE,
        shown_when={"front_gate": ("typed", "computed")},
    )
    threshold_limit_ft: float | None = field(
        None,
        "Least spacing at the threshold",
        unit="ft",
        help="The paper's are for runways 750 ft apart. Negative is ahead of the lead.",
        placeholder="750, or −1,000 with passing",
        ge=-3000,
        le=6000,
        **_ASSUMED,
    )
    assigned_speed_kt: float = field(
        180.0, "Assigned speed to the fix", unit="kt", ge=100, le=250, **_ASSUMED
    )
    final_fix_nm: float = field(5.5, "Final approach fix", unit="NM", ge=3.5, le=12, **_ASSUMED)
    stable_height_ft: float = field(1000.0, "Final speed reached at", unit="ft", ge=300, le=2000, **_ASSUMED)
    glide_path_deg: float = field(3.0, "Glide path", unit="°", ge=2.5, le=6, **_ASSUMED)
    headwind_kt: float = field(0.0, "Headwind", unit="kt", ge=0, le=40, **_ASSUMED)
    lead_bias_share: float = field(0.5, "Lead's share of the bias", ge=0, le=1, **_ASSUMED)
    true_airspeed: bool = field(
        True, "Allow for true airspeed", help="On a standard day, at an airport at sea level.", **_ASSUMED
    )

    @model_validator(mode="after")
    def _check_speeds(self) -> Self:
        if self.lead_final_kt + self.lead_bias_share * self.speed_bias_kt >= self.assigned_speed_kt:
            why = f"must be below the assigned speed ({self.assigned_speed_kt:g} kt), with its bias"
            raise InputError(why, "lead_final_kt")
        slope = math.tan(math.radians(self.glide_path_deg))
        stable_nm = (self.stable_height_ft - CROSSING_HEIGHT_FT) / slope / FT_PER_NM
        if stable_nm + _LEAST_SLOWING_NM > self.final_fix_nm:
            why = f"is {stable_nm:.1f} NM out, which leaves no room to slow after the final approach fix"
            raise InputError(why, "stable_height_ft")
        return self


class FlownPair(Procedure, Speeds, RunwayPair):
    """All that describes one pair on its two runways."""

    threshold_fte_95_m: float | None = field(
        None,
        "FTE at the threshold",
        help="The error narrows steadily to this after the fix.",
        placeholder="unchanged",
        **_NARROWED,
    )
    trail_threshold_fte_95_m: float | None = field(
        None, "Trail's own FTE at the threshold", placeholder="as above", **_NARROWED
    )
    trail_wingspan_ft: float | None = field(
        None,
        "Trail wingspan",
        unit="ft",
        help="It counts only where the trail passes the lead.",
        group=WAKE_GROUP,
        advanced=True,
        placeholder="as the lead's",
        ge=20,
        le=400,
    )
    bound_factor: float = field(
        1.0,
        "Widen every bound by a factor of",
        help="Errors that are watched all the time pass the paper's bounds more often than its samples do. "
        "The simulation finds the factor that makes up for it.",
        group=BUDGET_GROUP,
        advanced=True,
        ge=1,
        le=2,
    )

    @property
    def may_pass(self) -> bool:
        """Whether the trail may pass. A printed gate belongs to one of the two procedures."""
        return self.passing if self.front_gate in ("typed", "computed") else self.front_gate == "passing"

    @property
    def limit_ft(self) -> float:
        """The least spacing from the fix to the lead's threshold."""
        if self.threshold_limit_ft is not None:
            return self.threshold_limit_ft
        return PASSING_LIMIT_FT if self.may_pass else COLLISION_LIMIT_FT

    @property
    def before_fix_limit_ft(self) -> float:
        """The least spacing up to the fix. Even with passing, the trail starts no further up than abreast."""
        return 0.0 if self.may_pass else COLLISION_LIMIT_BEFORE_FIX_FT

    @model_validator(mode="after")
    def _check_limit(self) -> Self:
        if self.limit_ft < 0 and not self.may_pass:
            raise InputError("a spacing ahead of the lead needs passing to be allowed", "threshold_limit_ft")
        return self


_LABELS = trade_fields.labels_of(FlownPair, INPUT_NAMES)


class Questions(Value):
    """What the analyst asks about the pair, and where its flight technical error comes from."""

    whole_approach: bool = field(
        True,
        "Judge the whole approach",
        help="From the final approach fix to the threshold. The paper judges the fix alone.",
        group=WAKE_GROUP,
    )
    errors_from: Literal["typed", "ksfo"] = field(
        "typed",
        "Lateral error from",
        group=ERRORS_GROUP,
        options={"typed": "The figures above", "ksfo": "San Francisco's arrivals, 2020 to 2021"},
        shown_when={"tracks": False},
    )
    tracks: str | None = field(
        None,
        "Or measure it from tracks",
        help="Arrivals on both runways. The longitudinal errors stay as typed.",
        group=ERRORS_GROUP,
        data="tracks",
        placeholder="none",
    )
    fleet: tuple[FleetRow, ...] = field(
        SAN_FRANCISCO_FLEET,
        "Fleet",
        help="Tracks that name their aircraft types replace the shares.",
        group=_FLEET,
        advanced=True,
        min_length=1,
        max_length=30,
    )
    shortest_runway_ft: float = field(
        4500.0, "Shortest runway in the US table", unit="ft", group=_FLEET, advanced=True, ge=1000, le=12_000
    )
    solve_for: InputName = field("fte_95_m", "Solve for", group=trade_fields.GROUP, options=_LABELS)

    @model_validator(mode="after")
    def _check_fleet(self) -> Self:
        names = [row.aircraft.strip().upper() for row in self.fleet]
        for number, name in enumerate(names, 1):
            if name in names[: number - 1]:
                raise InputError(f"row {number}: {name} is there already", "fleet")
        if not any(row.share for row in self.fleet):
            raise InputError("give at least one type a share of the traffic", "fleet")
        return self


class PairedStudy(TradeFields, Questions, FlownPair):
    """How close the runways may be, by the paper's equations."""

    analysis: Literal["paired"] = "paired"
    sweep_x: InputName = field("fte_95_m", "Horizontal axis", group=trade_fields.GROUP, options=_LABELS)
    sweep_y: InputName = field("crosswind_kt", "Vertical axis", group=trade_fields.GROUP, options=_LABELS)


class CheckStudy(Procedure):
    """The four probabilities behind the bounds, by sampling."""

    analysis: Literal["paired-check"] = "paired-check"
    trials: int = field(
        10_000_000, "Samples of each probability", group=_SIMULATION, ge=10_000, le=limits.TRIALS
    )
    seed: int = field(1, "Seed", group=_SIMULATION, advanced=True, ge=0, le=2**32 - 1)


class SimulationStudy(FlownPair):
    """Whole pairs flown to the threshold: the validation that the paper's conclusions ask for."""

    analysis: Literal["paired-simulation"] = "paired-simulation"
    errors_in_time: Literal["correlated", "independent"] = field(
        "correlated",
        "Errors in time",
        group=_SIMULATION,
        options={
            "correlated": "They wander, and are watched all the time",
            "independent": "One draw a sample, as in the equations",
        },
    )
    correlation_s: float = field(
        60.0,
        "Period of the flying errors",
        unit="s",
        help="The time between values that are as good as independent.",
        group=_SIMULATION,
        shown_when={"errors_in_time": ("correlated",)},
        ge=15,
        le=3600,
    )
    ne_correlation_s: float = field(
        360.0,
        "Period of the navigation errors",
        unit="s",
        help="The paper gives four to eight minutes for GPS.",
        group=_SIMULATION,
        advanced=True,
        shown_when={"errors_in_time": ("correlated",)},
        ge=60,
        le=36_000,
    )
    wind: Literal["greatest", "any"] = field(
        "greatest",
        "Crosswind",
        group=_SIMULATION,
        options={"greatest": "Always the greatest, and adverse", "any": "Evenly spread, from either side"},
    )
    gust_sd_kt: float = field(
        1.0,
        "SD of the crosswind along the approach",
        unit="kt",
        help="An assumption: how the wind that carries the wake varies about its steady value.",
        group=_SIMULATION,
        ge=0,
        le=10,
    )
    wake_target: float = field(
        1e-9,
        "Budget for wake encounters",
        unit="per procedure",
        help="The paper calls one in a billion typical.",
        group=_SIMULATION,
        ge=1e-15,
        le=0.1,
    )
    trials: int = field(100_000, "Pairs to fly", group=_SIMULATION, ge=10_000, le=10**9)
    seed: int = field(1, "Seed", group=_SIMULATION, advanced=True, ge=0, le=2**32 - 1)
