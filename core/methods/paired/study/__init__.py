"""The paired-approach study: the runways, the speeds, and what is asked about them."""

import math
from functools import partial
from typing import Literal, Self, get_args

from pydantic import model_validator

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.base.value import Value
from aerorisk.core.inputs.runways import airport_choices, data_field, runway_choices
from aerorisk.core.methods.paired.separation.compression import CROSSING_HEIGHT_FT
from aerorisk.core.methods.paired.study.fleet import SAN_FRANCISCO_FLEET, FleetRow
from aerorisk.core.methods.paired.study.procedure import (
    Procedure,
    budget_field,
    errors_field,
    fte_field,
    wake_field,
)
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

_FROM_DATA = {"runway_separation_ft": False}
_runway = partial(field, group="Runway pair", shown_when=_FROM_DATA)
_layout = partial(field, group="Runway pair", unit="ft", placeholder="from the runway data")
_speed = partial(field, group="Speeds", advanced=True)
_fleet = partial(field, group="Fleet mix and capacity", advanced=True)


class RunwayPair(Value):
    """Two parallel runways: from the runway data, or typed."""

    airport: str = _runway("KSFO", "Airport", choices=airport_choices, max_length=60)
    first_runway: str = _runway("28L", "Lead's runway", choices=runway_choices, max_length=20)
    second_runway: str = _runway("28R", "Trail's runway", choices=runway_choices, max_length=20)
    runway_separation_ft: float | None = _layout(None, "Or type the separation", ge=100, le=20_000)
    stagger_ft: float | None = _layout(
        None,
        "Threshold stagger",
        help="How far the trail's threshold lies beyond the lead's. With a typed separation, empty means 0.",
        advanced=True,
        ge=-15_000,
        le=15_000,
    )
    runways: str = data_field("Runway pair", shown_when=_FROM_DATA)


class Speeds(Value):
    """The two speed schedules (Madden 2014, Fig. 4), with what the paper leaves unstated."""

    lead_final_kt: float = _speed(120.0, "Lead's final speed", unit="kt", advanced=False, ge=60, le=220)
    trail_final_kt: float = _speed(130.0, "Trail's final speed", unit="kt", advanced=False, ge=60, le=250)
    speed_bias_kt: float = _speed(
        4.0, "Bias on the speed difference", unit="kt", help="Its greatest error, either way.", ge=0, le=15
    )
    passing: bool = _speed(
        False,
        "The trail may pass the lead",
        help="Collisions must then be prevented by alerting, not by spacing.",
        shown_when={"front_gate": ("typed", "computed")},
    )
    threshold_limit_ft: float | None = _speed(
        None,
        "Minimum spacing at the threshold",
        unit="ft",
        help="The paper's limits are for runways 750 ft apart. Negative is ahead of the lead.",
        placeholder="750, or −1,000 with passing",
        ge=-3000,
        le=6000,
    )
    assigned_speed_kt: float = _speed(180.0, "Assigned speed to the fix", unit="kt", ge=100, le=250)
    final_fix_nm: float = _speed(5.5, "Final approach fix", unit="NM", ge=3.5, le=12)
    stable_height_ft: float = _speed(1000.0, "Final speed reached at", unit="ft", ge=300, le=2000)
    glide_path_deg: float = _speed(3.0, "Glide path", unit="°", ge=2.5, le=6)
    headwind_kt: float = _speed(0.0, "Headwind", unit="kt", ge=0, le=40)
    lead_bias_share: float = _speed(0.5, "Lead's share of the bias", ge=0, le=1)
    true_airspeed: bool = _speed(True, "Allow for true airspeed", help="On a standard day, at sea level.")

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

    threshold_fte_95_m: float | None = fte_field(
        None, "FTE at the threshold", help="It narrows steadily after the fix.", placeholder="unchanged"
    )
    trail_threshold_fte_95_m: float | None = fte_field(
        None, "Trail's FTE at the threshold", placeholder="as above"
    )
    trail_wingspan_ft: float | None = wake_field(
        None, "Trail's wingspan, for passing", unit="ft", placeholder="as the lead's", ge=20, le=400
    )
    gust_sd_kt: float = wake_field(
        1.0, "SD of the gusts", unit="kt", help="Assumed variation about the crosswind limit.", ge=0, le=10
    )
    wake_target: float = budget_field(
        1e-9, "Budget for wake encounters", unit="per procedure", ge=1e-15, le=0.1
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


_input = partial(
    field, group=trade_fields.GROUP, advanced=True, options=trade_fields.labels_of(FlownPair, INPUT_NAMES)
)


class Questions(Value):
    """What the analyst asks about the pair, and where its flight technical error comes from."""

    whole_approach: bool = wake_field(
        True, "Assess the whole approach", help="Down to the threshold. The paper assesses the fix alone."
    )
    errors_from: Literal["typed", "ksfo"] = errors_field(
        "typed",
        "Lateral error from",
        options={"typed": "The typed figures", "ksfo": "San Francisco's arrivals, 2020 to 2021"},
        shown_when={"tracks": False},
    )
    tracks: str | None = errors_field(
        None,
        "Or measure it from tracks",
        help="Arrivals on both runways. The longitudinal errors stay as typed.",
        advanced=False,
        data="tracks",
        placeholder="none",
    )
    fleet: tuple[FleetRow, ...] = _fleet(
        SAN_FRANCISCO_FLEET, "Fleet", help="Types in tracks replace the shares.", min_length=1, max_length=30
    )
    radar_minimum_nm: float = _fleet(3.0, "Radar separation minimum", unit="NM", ge=2, le=10)
    arrival_buffer_s: float = _fleet(
        20.0, "Spacing buffer", unit="s", help="Assumed time added to each in-trail minimum.", ge=0, le=120
    )
    shortest_runway_ft: float = _fleet(
        4500.0, "Shortest runway in the US table", unit="ft", ge=1000, le=12_000
    )
    solve_for: InputName = _input("fte_95_m", "Solve for")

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
    """How close the runways may be for one pair, and what pairing gives for a fleet."""

    analysis: Literal["paired"] = "paired"
    sweep_x: InputName = _input("fte_95_m", "Horizontal axis")
    sweep_y: InputName = _input("crosswind_kt", "Vertical axis")
