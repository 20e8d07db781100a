"""The bench's inputs, which the studies of both kinds of model inherit."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from aerorisk.core.base.errors import InputError
from aerorisk.core.methods.encounters.bench.standards import REQUIREMENTS, VOLUMES, Requirement, Volume
from aerorisk.core.study.schema import Study, field

LOGICS = {"none": "None", "tcas": "TCAS II, simplified", "daa": "Reference detect and avoid"}
LONGEST_LATENCY_S = 15
AVOIDANCE = "Collision avoidance"
_REQUIRED = "Requirement"
_SENSOR = "Sensor"
_RESPONSE = "Pilot and aircraft"
_WITH_A_LOGIC = {"logic": ("tcas", "daa")}
_WITH_DAA = {"logic": ("daa",)}
_WITH_TYPED_VOLUME = {"well_clear": ("typed",)}


def _requirement_label(requirement: Requirement) -> str:
    both = f" and {requirement.well_clear_ratio:g}" if requirement.well_clear_ratio else ""
    return f"{requirement.name}: {requirement.ratio:g}{both}"


def _sensor(default: Any, label: str, **more: Any) -> Any:
    return field(default, label, group=_SENSOR, advanced=True, shown_when=_WITH_A_LOGIC, **more)


def _response(default: Any, label: str, **more: Any) -> Any:
    return field(default, label, group=_RESPONSE, advanced=True, shown_when=_WITH_A_LOGIC, **more)


class BenchFields(Study):
    """With the defaults the sensor is perfect but for altimetry, and the pilot is TCAS's standard one."""

    logic: Literal["none", "tcas", "daa"] = field("none", "Logic", group=AVOIDANCE, options=LOGICS)
    manoeuvres: Literal["both", "turn", "climb"] = field(
        "both",
        "Manoeuvres",
        group=AVOIDANCE,
        options={
            "both": "Turn; climb or descend if needed",
            "turn": "Turn only",
            "climb": "Climb or descend",
        },
        advanced=True,
        shown_when=_WITH_DAA,
    )
    look_ahead_s: float = field(
        60.0,
        "Look-ahead",
        unit="s",
        help="It alerts this long before the intruder would come too close.",
        group=AVOIDANCE,
        advanced=True,
        shown_when=_WITH_DAA,
        ge=5,
        le=180,
    )
    sensor_range_nm: float | None = field(
        None,
        "Sensor range",
        unit="NM",
        help="The slant range within which an intruder can be detected.",
        group=AVOIDANCE,
        shown_when=_WITH_A_LOGIC,
        placeholder="unlimited",
        ge=0.01,
        le=100,
    )
    pilot_delay_s: float = field(
        5.0,
        "Pilot's delay",
        unit="s",
        help="The mean time from an alert to the start of the manoeuvre.",
        group=AVOIDANCE,
        shown_when=_WITH_A_LOGIC,
        ge=0,
        le=60,
    )

    well_clear: Literal["do-365", "f3442", "typed"] = field(
        "do-365",
        "Well clear",
        help="The volume about an aircraft that others should stay out of.",
        group=_REQUIRED,
        advanced=True,
        options={key: f"{each.name}: {each.size}" for key, each in VOLUMES.items()} | {"typed": "Typed"},
    )
    well_clear_ft: float = field(
        2000.0,
        "Its radius",
        unit="ft",
        group=_REQUIRED,
        advanced=True,
        shown_when=_WITH_TYPED_VOLUME,
        ge=500,
        le=12_000,
    )
    well_clear_vertical_ft: float = field(
        250.0,
        "Its height, above and below",
        unit="ft",
        group=_REQUIRED,
        advanced=True,
        shown_when=_WITH_TYPED_VOLUME,
        ge=100,
        le=1000,
    )
    well_clear_tau_s: float = field(
        0.0,
        "Its modified tau",
        unit="s",
        help="About the time left until the radius is reached. Zero gives a plain cylinder.",
        group=_REQUIRED,
        advanced=True,
        shown_when=_WITH_TYPED_VOLUME,
        ge=0,
        le=60,
    )
    requirement: Literal[
        "none", "sora-arc-b", "sora-arc-c", "sora-arc-d", "f3442-cooperative", "f3442-non-cooperative"
    ] = field(
        "none",
        "Published requirement",
        help="The greatest risk ratio, and loss-of-well-clear ratio. † From secondary sources.",
        group=_REQUIRED,
        options={"none": "None"} | {key: _requirement_label(each) for key, each in REQUIREMENTS.items()},
        shown_when=_WITH_A_LOGIC,
    )
    required_ratio: float | None = field(
        None,
        "Required risk ratio",
        help="NMACs with the logic over NMACs without. Beside a published requirement, the stricter holds.",
        group=_REQUIRED,
        shown_when=_WITH_A_LOGIC,
        placeholder="none",
        gt=0,
        le=1,
    )
    required_well_clear_ratio: float | None = field(
        None,
        "Required loss-of-well-clear ratio",
        advanced=True,
        group=_REQUIRED,
        shown_when=_WITH_A_LOGIC,
        placeholder="none",
        gt=0,
        le=1,
    )
    solve_range: bool = field(
        False,
        "Solve for the sensor range",
        help="Draws the ratios against range and delay, and finds the range that meets the targets.",
        group=_REQUIRED,
        shown_when=_WITH_A_LOGIC,
    )
    solve_encounters: int = field(
        100_000,
        "Encounters at each range",
        help="The run's first encounters are flown about twenty more times.",
        advanced=True,
        group=_REQUIRED,
        shown_when={"solve_range": True},
        ge=100,
        le=10_000_000,
    )

    sensor_azimuth_deg: float = _sensor(180.0, "Field of regard, left and right", unit="°", ge=1, le=180)
    sensor_elevation_deg: float = _sensor(90.0, "Field of regard, up and down", unit="°", ge=1, le=90)
    detection_probability: float = _sensor(
        1.0,
        "Detection probability",
        help="For each look, one a second, at an intruder within the range and the field of regard.",
        ge=0,
        le=1,
    )
    position_error_ft: float = _sensor(
        0.0, "Position error", unit="ft", help="Each error is a standard deviation per axis.", ge=0, le=10_000
    )
    height_error_ft: float = _sensor(0.0, "Height error", unit="ft", ge=0, le=5000)
    velocity_error_kt: float = _sensor(0.0, "Velocity error", unit="kt", ge=0, le=200)
    climb_error_fpm: float = _sensor(0.0, "Vertical speed error", unit="ft/min", ge=0, le=5000)
    error_correlation_s: float = _sensor(
        10.0, "Errors persist for", unit="s", help="Their correlation time.", ge=0.1, le=1000
    )
    sensor_latency_s: float = _sensor(
        0.0, "Latency", unit="s", help="Rounded up to whole seconds.", ge=0, le=LONGEST_LATENCY_S
    )
    altimetry_error: bool = _sensor(True, "Altimetry error")

    pilot_delay_sd_s: float = _response(
        0.0,
        "Spread of the delay",
        unit="s",
        help="The standard deviation of a lognormal delay. With zero, every pilot takes the mean.",
        ge=0,
        le=60,
    )
    pilot_acceleration_g: float = _response(0.25, "Pilot's acceleration", unit="g", ge=0.01, le=1)
    pilot_compliance: float = _response(1.0, "Share of pilots who respond", ge=0, le=1)
    max_turn_dps: float = _response(3.0, "Turn rate", unit="°/s", ge=0.1, le=180)
    max_climb_fpm: float | None = _response(
        None, "Fastest climb", unit="ft/min", placeholder="as advised", ge=0, le=10_000
    )
    max_descent_fpm: float | None = _response(
        None, "Fastest descent", unit="ft/min", placeholder="as advised", ge=0, le=10_000
    )
    escape_speed_kt: float = _response(
        0.0,
        "Least speed in a turn away",
        unit="kt",
        help="A slower or hovering aircraft speeds up to this while it follows an advised track.",
        ge=0,
        le=600,
    )
    floor_ft: float = _response(
        50.0, "Lowest height in a descent", unit="ft", help="Above the ground.", ge=0, le=10_000
    )

    @property
    def volume(self) -> Volume:
        """The chosen well clear."""
        if self.well_clear == "typed":
            return Volume("as typed", self.well_clear_ft, self.well_clear_vertical_ft, self.well_clear_tau_s)
        return VOLUMES[self.well_clear]

    @property
    def required(self) -> Requirement:
        """The stricter of the published and the typed requirement, ratio by ratio."""
        typed = Requirement("the typed requirement", self.required_ratio, self.required_well_clear_ratio, "")
        if self.requirement == "none":
            return typed
        published = REQUIREMENTS[self.requirement]
        return Requirement(
            f"{published.name} with {typed.name}" if typed.is_set else published.name,
            _stricter(published.ratio, typed.ratio),
            _stricter(published.well_clear_ratio, typed.well_clear_ratio),
            published.source,
        )

    @model_validator(mode="after")
    def _bench_is_consistent(self) -> Self:
        if self.pilot_delay_sd_s and not self.pilot_delay_s:
            raise InputError("a delay with a mean of zero cannot have a spread", "pilot_delay_sd_s")
        if self.requirement.startswith("f3442") and self.well_clear != "f3442":
            raise InputError("ASTM F3442 states its ratios for its own well clear: choose that", "well_clear")
        return self


def _stricter(first: float | None, second: float | None) -> float | None:
    return min((ratio for ratio in (first, second) if ratio is not None), default=None)


def with_default(name: str, default: Any) -> Any:
    """One of these fields with another default, for a study that inherits them."""
    inherited = BenchFields.model_fields[name]
    declared = Field(default, title=inherited.title, description=inherited.description)
    declared.metadata.extend(inherited.metadata)
    return declared
