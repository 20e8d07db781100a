"""The study fields that Madden's (2014) equations take. The defaults are the paper's worked example."""

from typing import Any, Literal, Self

from pydantic import model_validator

from aerorisk.core.base.errors import InputError
from aerorisk.core.methods.paired.separation.equations import SIGMAS_IN_95, SIGMAS_IN_EPU
from aerorisk.core.study.schema import Study, field

# For a field that a choice can fix: that choice's field, and the value of each option.
CHOSEN: dict[str, tuple[str, dict[str, float]]] = {
    "epu_m": ("nacp", {"11": 3.0, "10": 10.0, "9": 30.0, "8": 92.6}),
    "front_gate_ft": (
        "front_gate",
        {"passing": 3500, "no-passing-20": 5300, "no-passing-15": 4400, "no-passing-10": 3500},
    ),
    "lead_wingspan_ft": (
        "lead_type",
        {
            "A388": 261.6,
            "B748": 224.6,
            "B77W": 212.6,
            "B744": 211 + 5 / 12,
            "A333": 197.8,
            "B763": 156.1,
            "B752": 124.8,
            "B738": 117.4,
            "E190": 94.2,
        },
    ),
}
ERRORS_GROUP = "Fleet performance"
WAKE_GROUP = "Gates and wake"
BUDGET_GROUP = "Alert and integrity budgets"
_FTE: dict[str, Any] = {"unit": "m, 95%", "group": ERRORS_GROUP, "ge": 0.5, "le": 500}
_NE: dict[str, Any] = {"unit": "m, 95%", "group": ERRORS_GROUP, "ge": 0.1, "le": 100}
_ALERTS: dict[str, Any] = {
    "unit": "per procedure",
    "group": BUDGET_GROUP,
    "advanced": True,
    "ge": 1e-9,
    "le": 0.1,
}
_RARE_ALERTS: dict[str, Any] = _ALERTS | {"ge": 1e-12}
_LOSSES: dict[str, Any] = {
    "unit": "per hour",
    "group": BUDGET_GROUP,
    "advanced": True,
    "ge": 1e-12,
    "le": 1e-2,
}
_SAME = "as the lateral"
_AS_LEAD = "as the lead's"


class Procedure(Study):
    """The errors, budgets, gate and wake of a paired approach."""

    fte_95_m: float = field(
        37.0, "Flight technical error", help="FTE: how well the autopilot follows the path.", **_FTE
    )
    trail_fte_95_m: float | None = field(
        None, "Trail's own flight technical error", placeholder=_AS_LEAD, **_FTE
    )
    ne_95_m: float = field(3.5, "Navigation error", **_NE)
    nacp: Literal["typed", "11", "10", "9", "8"] = field(
        "typed",
        "ADS-B accuracy",
        group=ERRORS_GROUP,
        options={
            "typed": "A typed EPU",
            **{code: f"NACp {code} ({epu:g} m)" for code, epu in CHOSEN["epu_m"][1].items()},
        },
    )
    epu_m: float = field(
        10.0,
        "Position uncertainty, EPU",
        unit="m",
        group=ERRORS_GROUP,
        shown_when={"nacp": ("typed",)},
        ge=0.2,
        le=600,
    )
    longitudinal_fte_95_m: float | None = field(
        None, "Longitudinal FTE", advanced=True, placeholder=_SAME, **_FTE
    )
    longitudinal_ne_95_m: float | None = field(
        None, "Longitudinal navigation error", advanced=True, placeholder=_SAME, **_NE
    )
    trail_ne_95_m: float | None = field(
        None, "Trail's own navigation error", advanced=True, placeholder=_AS_LEAD, **_NE
    )
    trail_longitudinal_fte_95_m: float | None = field(
        None, "Trail's own longitudinal FTE", advanced=True, placeholder="as above", **_FTE
    )
    trail_longitudinal_ne_95_m: float | None = field(
        None, "Trail's own longitudinal navigation error", advanced=True, placeholder="as above", **_NE
    )
    response_delay_s: float = field(
        3.5, "Response delay", unit="s", group=ERRORS_GROUP, advanced=True, ge=0, le=60
    )
    speed_difference_sd_kt: float = field(
        3.4, "SD of the speed difference", unit="kt", group=ERRORS_GROUP, advanced=True, ge=0, le=30
    )
    sigma_sep_ft: float | None = field(
        None,
        "SD of the separation",
        unit="ft",
        help="The paper prints 97.",
        group=ERRORS_GROUP,
        advanced=True,
        placeholder="from eqs. 10 to 12",
        ge=1,
        le=2000,
    )
    front_gate: Literal["typed", "computed", "passing", "no-passing-20", "no-passing-15", "no-passing-10"] = (
        field(
            "typed",
            "Front gate from",
            group=WAKE_GROUP,
            options={
                "typed": "The figure below, or else the speeds",
                "computed": "The speeds",
                "passing": "With passing (3,500 ft)",
                "no-passing-20": "No passing, 20 kt apart (5,300 ft)",
                "no-passing-15": "No passing, 15 kt apart (4,400 ft)",
                "no-passing-10": "No passing, 10 kt apart (3,500 ft)",
            },
        )
    )
    front_gate_ft: float | None = field(
        None,
        "Front gate",
        unit="ft",
        help="The least spacing behind the lead at the final approach fix.",
        placeholder="computed from the speeds",
        group=WAKE_GROUP,
        shown_when={"front_gate": ("typed",)},
        ge=0,
        le=30_000,
    )
    crosswind_kt: float = field(10.0, "Greatest crosswind", unit="kt", group=WAKE_GROUP, ge=0, le=50)
    lead_type: Literal["typed", "A388", "B748", "B77W", "B744", "A333", "B763", "B752", "B738", "E190"] = (
        field(
            "typed",
            "Largest lead aircraft",
            group=WAKE_GROUP,
            options={
                "typed": "A typed wingspan",
                **{code: f"{code} ({span:.0f} ft)" for code, span in CHOSEN["lead_wingspan_ft"][1].items()},
            },
        )
    )
    lead_wingspan_ft: float = field(
        211.417,
        "Lead wingspan",
        unit="ft",
        help="The paper's is a 747-400.",
        group=WAKE_GROUP,
        shown_when={"lead_type": ("typed",)},
        ge=20,
        le=400,
    )
    trail_speed_kt: float = field(
        177.0, "Least trail speed before the fix", unit="kt", group=WAKE_GROUP, advanced=True, ge=60, le=300
    )
    safe_encounter_ft: float = field(
        100.0, "Safe encounter distance", unit="ft", group=WAKE_GROUP, advanced=True, ge=0, le=500
    )
    below_400_ft: bool = field(
        False,
        "Carry the fix's gate into ground effect",
        help="Below 400 ft at the trail's final speed, with no credit for closing up.",
        group=WAKE_GROUP,
        advanced=True,
    )
    self_transport_kt: float = field(
        2.5,
        "Self-transport in ground effect",
        unit="kt",
        help="The paper gives 2 to 3.",
        group=WAKE_GROUP,
        advanced=True,
        ge=0,
        le=10,
    )
    two_sided: bool = field(
        False,
        "Share the alert rate between both sides",
        help="The paper's one-sided bound alerts twice as often as its budget.",
        group=BUDGET_GROUP,
        advanced=True,
    )
    alert_rate: float = field(1e-4, "Total alert rate", **_ALERTS)
    longitudinal_alert_rate: float | None = field(
        None, "Longitudinal alert rate", placeholder=_SAME, **_ALERTS
    )
    hardware_alert_rate: float = field(5e-6, "Hardware alert rate", **_RARE_ALERTS)
    integrity_per_h: float = field(1e-5, "Unalerted containment loss", **_LOSSES)
    longitudinal_integrity_per_h: float | None = field(
        None, "Longitudinal containment loss", placeholder=_SAME, **_LOSSES
    )
    hardware_integrity_share: float = field(
        0.5, "Hardware's share of the loss", group=BUDGET_GROUP, advanced=True, ge=0, le=0.99
    )
    samples: int = field(6, "Samples in a procedure", group=BUDGET_GROUP, advanced=True, ge=1, le=1000)
    sample_duration_s: float = field(
        60.0, "Duration of a sample", unit="s", group=BUDGET_GROUP, advanced=True, ge=1, le=600
    )

    def value_of(self, name: str) -> Any:
        """The number of a field, or that of the choice which fixes it, such as an aircraft type's span."""
        if name not in CHOSEN:
            return getattr(self, name)
        choice, options = CHOSEN[name]
        if getattr(self, choice) == "computed":
            return None
        return options.get(getattr(self, choice), getattr(self, name))

    def field_for(self, name: str) -> str | None:
        """The field that sets this number, or None while a choice fixes it."""
        is_fixed = name in CHOSEN and getattr(self, CHOSEN[name][0]) != "typed"
        return None if is_fixed else name

    @model_validator(mode="after")
    def _check_budgets(self) -> Self:
        total = min(self.alert_rate, self.longitudinal_alert_rate or self.alert_rate)
        if self.hardware_alert_rate >= total:
            why = f"must be below the total alert rate ({total:g}), to leave some for drift"
            raise InputError(why, "hardware_alert_rate")
        epu_m = self.value_of("epu_m")
        ne_m = self.longitudinal_ne_95_m or self.ne_95_m
        least_m = ne_m / SIGMAS_IN_95 * SIGMAS_IN_EPU
        if self.sigma_sep_ft is None and epu_m < least_m:
            why = (
                f"an EPU of {epu_m:g} m cannot hold a navigation error of {ne_m:g} m, "
                f"which alone gives {least_m:.1f} m (eq. 11)"
            )
            raise InputError(why, self.field_for("epu_m") or "nacp")
        return self
