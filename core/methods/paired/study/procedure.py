"""The study fields that Madden's (2014) equations take. The default fleet is that of the paper's example."""

from functools import partial
from typing import Any, Literal, Self, get_args

from pydantic import model_validator

from aerorisk.core.base.errors import InputError
from aerorisk.core.methods.paired.separation.equations import SIGMAS_IN_95, SIGMAS_IN_EPU
from aerorisk.core.methods.paired.study.fleet import wingspan_ft
from aerorisk.core.study.schema import Study, field

LeadType = Literal["typed", "A388", "B748", "B77W", "B744", "A333", "B763", "B752", "B738", "E190"]
GateFrom = Literal["typed", "computed", "passing", "no-passing-20", "no-passing-15", "no-passing-10"]
_EPUS_M = {"11": 3.0, "10": 10.0, "9": 30.0, "8": 92.6}
_GATES_FT = {"passing": 3500.0, "no-passing-20": 5300.0, "no-passing-15": 4400.0, "no-passing-10": 3500.0}
# The 747-400 keeps the span that the paper gives it.
_SPANS_FT = {name: wingspan_ft(name) for name in get_args(LeadType)[1:]} | {"B744": 211 + 5 / 12}
# For a field that a choice can fix: that choice's field, and the value of each option.
_CHOSEN = {
    "epu_m": ("nacp", _EPUS_M),
    "front_gate_ft": ("front_gate", _GATES_FT),
    "lead_wingspan_ft": ("lead_type", _SPANS_FT),
}

errors_field = partial(field, group="Fleet performance", advanced=True)
wake_field = partial(field, group="Wake and front gate", advanced=True)
fte_field = partial(errors_field, unit="m, 95%", ge=0.5, le=500)
_ne = partial(errors_field, unit="m, 95%", ge=0.1, le=100)
budget_field = partial(field, group="Budgets and bounds", advanced=True)
_alerts = partial(budget_field, unit="per procedure", ge=1e-9, le=0.1)
_losses = partial(budget_field, unit="per hour", ge=1e-12, le=1e-2)
_LATERAL = "as the lateral"
_LEADS = "as the lead's"


class Procedure(Study):
    """The errors, budgets, gate and wake of a paired approach."""

    fte_95_m: float = fte_field(
        37.0, "Flight technical error", help="FTE: how closely aircraft follow their path.", advanced=False
    )
    trail_fte_95_m: float | None = fte_field(None, "Trail's flight technical error", placeholder=_LEADS)
    ne_95_m: float = _ne(3.5, "Navigation error")
    nacp: Literal["typed", "11", "10", "9", "8"] = errors_field(
        "typed",
        "ADS-B accuracy",
        options={"typed": "A typed EPU"}
        | {code: f"NACp {code} ({epu:g} m)" for code, epu in _EPUS_M.items()},
    )
    epu_m: float = errors_field(
        10.0, "Position uncertainty, EPU", unit="m", shown_when={"nacp": ("typed",)}, ge=0.2, le=600
    )
    longitudinal_fte_95_m: float | None = fte_field(None, "Longitudinal FTE", placeholder=_LATERAL)
    longitudinal_ne_95_m: float | None = _ne(None, "Longitudinal navigation error", placeholder=_LATERAL)
    trail_ne_95_m: float | None = _ne(None, "Trail's navigation error", placeholder=_LEADS)
    trail_longitudinal_fte_95_m: float | None = fte_field(
        None, "Trail's longitudinal FTE", placeholder="as above"
    )
    trail_longitudinal_ne_95_m: float | None = _ne(
        None, "Trail's longitudinal navigation error", placeholder="as above"
    )
    response_delay_s: float = errors_field(3.5, "Response delay", unit="s", ge=0, le=60)
    speed_difference_sd_kt: float = errors_field(3.4, "SD of the speed difference", unit="kt", ge=0, le=30)
    sigma_sep_ft: float | None = errors_field(
        None, "SD of the spacing", unit="ft", placeholder="from eqs. 10 to 12", ge=1, le=2000
    )
    correlation_s: float | None = errors_field(
        None,
        "Period of the flying errors",
        unit="s",
        help="The time after which an error is nearly independent of its earlier value.",
        placeholder="the duration of a sample",
        ge=15,
        le=3600,
    )
    ne_correlation_s: float = errors_field(
        360.0, "Period of the navigation errors", unit="s", help="GPS has 240 to 480 s.", ge=60, le=36_000
    )
    crosswind_kt: float = wake_field(10.0, "Crosswind limit", unit="kt", advanced=False, ge=0, le=50)
    lead_wingspan_ft: float = wake_field(
        211.417,
        "Lead's wingspan",
        unit="ft",
        help="The largest that may lead. The paper's is a 747-400.",
        advanced=False,
        shown_when={"lead_type": ("typed",)},
        ge=20,
        le=400,
    )
    lead_type: LeadType = wake_field(
        "typed",
        "Largest lead aircraft",
        options={"typed": "A typed wingspan"}
        | {code: f"{code} ({ft:.0f} ft)" for code, ft in _SPANS_FT.items()},
    )
    front_gate: GateFrom = wake_field(
        "typed",
        "Front gate from",
        options={
            "typed": "The figure below, or else the speeds",
            "computed": "The speeds",
            "passing": "With passing (3,500 ft)",
            "no-passing-20": "No passing, 20 kt apart (5,300 ft)",
            "no-passing-15": "No passing, 15 kt apart (4,400 ft)",
            "no-passing-10": "No passing, 10 kt apart (3,500 ft)",
        },
    )
    front_gate_ft: float | None = wake_field(
        None,
        "Front gate",
        unit="ft",
        help="The minimum spacing behind the lead at the final approach fix.",
        placeholder="computed from the speeds",
        shown_when={"front_gate": ("typed",)},
        ge=0,
        le=30_000,
    )
    trail_speed_kt: float = wake_field(177.0, "Minimum trail speed before the fix", unit="kt", ge=60, le=300)
    safe_encounter_ft: float = wake_field(100.0, "Safe encounter distance", unit="ft", ge=0, le=500)
    below_400_ft: bool = wake_field(
        False, "Apply the fix's spacing below 400 ft", help="Takes no credit for the trail closing up."
    )
    self_transport_kt: float = wake_field(
        2.5, "Self-transport in ground effect", unit="kt", help="The paper gives 2 to 3.", ge=0, le=10
    )
    alert_rate: float = _alerts(1e-4, "Total alert rate")
    longitudinal_alert_rate: float | None = _alerts(None, "Longitudinal alert rate", placeholder=_LATERAL)
    hardware_alert_rate: float = _alerts(5e-6, "Hardware alert rate", ge=1e-12)
    integrity_per_h: float = _losses(1e-5, "Unalerted containment loss")
    longitudinal_integrity_per_h: float | None = _losses(
        None, "Longitudinal containment loss", placeholder=_LATERAL
    )
    hardware_integrity_share: float = budget_field(0.5, "Hardware's share of the loss", ge=0, le=0.99)
    samples: int = budget_field(6, "Samples in a procedure", ge=1, le=1000)
    sample_duration_s: float = budget_field(60.0, "Duration of a sample", unit="s", ge=1, le=600)
    two_sided: bool = budget_field(
        True, "Share the alert budget between both sides", help="The paper gives all of it to each side."
    )
    bound_factor: float | None = budget_field(
        None,
        "Use the paper's bounds, times",
        help="The paper checks errors once a sample. Monitored continuously, they exceed its budgets.",
        placeholder="no: size for continuous monitoring",
        ge=1,
        le=2,
    )
    budget_share: float = budget_field(
        0.8,
        "Share of each budget to use",
        help="The rest is a reserve, so that a simulation can confirm that the budgets are kept.",
        shown_when={"bound_factor": False},
        ge=0.01,
        le=1,
    )

    def value_of(self, name: str) -> Any:
        """The number of a field, or that of the choice which fixes it, such as an aircraft type's span."""
        if name not in _CHOSEN:
            return getattr(self, name)
        choice, options = _CHOSEN[name]
        if getattr(self, choice) == "computed":
            return None
        return options.get(getattr(self, choice), getattr(self, name))

    def field_for(self, name: str) -> str | None:
        """The field that sets this number, or None while a choice fixes it."""
        is_fixed = name in _CHOSEN and getattr(self, _CHOSEN[name][0]) != "typed"
        return None if is_fixed else name

    @model_validator(mode="after")
    def _check_budgets(self) -> Self:
        total = min(self.alert_rate, self.longitudinal_alert_rate or self.alert_rate)
        if self.hardware_alert_rate >= total:
            why = f"must be below the total alert rate ({total:g}), to leave some for position errors"
            raise InputError(why, "hardware_alert_rate")
        epu_m = self.value_of("epu_m")
        ne_m = self.longitudinal_ne_95_m or self.ne_95_m
        least_m = ne_m / SIGMAS_IN_95 * SIGMAS_IN_EPU
        if self.sigma_sep_ft is None and epu_m < least_m:
            why = (
                f"an EPU of {epu_m:g} m is too small for a navigation error of {ne_m:g} m, "
                f"which alone gives {least_m:.1f} m (eq. 11)"
            )
            raise InputError(why, self.field_for("epu_m") or "nacp")
        return self
