"""From a study's fields to the parameters of the equations, with every "as above" and choice filled in."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.paired.separation import monitoring
from aerorisk.core.methods.paired.separation.parameters import (
    Aircraft,
    Budget,
    Errors,
    Gate,
    Narrowing,
    Numbers,
    Pair,
    Schedule,
    Wake,
)
from aerorisk.core.methods.paired.study import FlownPair
from aerorisk.core.methods.paired.study.procedure import Procedure

# A field that is left empty takes the first of these that is set.
_FOLLOWS = {
    "trail_fte_95_m": ("fte_95_m",),
    "trail_ne_95_m": ("ne_95_m",),
    "longitudinal_fte_95_m": ("fte_95_m",),
    "longitudinal_ne_95_m": ("ne_95_m",),
    "trail_longitudinal_fte_95_m": ("longitudinal_fte_95_m", "trail_fte_95_m", "fte_95_m"),
    "trail_longitudinal_ne_95_m": ("longitudinal_ne_95_m", "trail_ne_95_m", "ne_95_m"),
    "threshold_fte_95_m": ("fte_95_m",),
    "trail_threshold_fte_95_m": ("threshold_fte_95_m", "trail_fte_95_m", "fte_95_m"),
    "longitudinal_alert_rate": ("alert_rate",),
    "longitudinal_integrity_per_h": ("integrity_per_h",),
    "trail_wingspan_ft": ("lead_wingspan_ft",),
    "correlation_s": ("sample_duration_s",),
}
_UNCHANGED = Narrowing((0.0,), (1.0,))


class ErrorProfile(NamedTuple):
    """A measured flight technical error (95%, metres) at rising distances from the aircraft's threshold."""

    before_ft: tuple[float, ...]
    fte_95_m: tuple[float, ...]


@dataclass(frozen=True)
class Setting:
    """What the runway data and the tracks add to a study's own fields.

    `keeps_wake_budget` holds the paper's bounds to the budget for wake encounters, as the others always are.
    """

    stagger_ft: Numbers = 0.0
    lead_error: ErrorProfile | None = None
    trail_error: ErrorProfile | None = None
    keeps_wake_budget: bool = False


@dataclass(frozen=True)
class Fields:
    """A study's numbers by field name, some of them replaced by `changes`."""

    study: Procedure
    changes: Mapping[str, Numbers]

    def __getitem__(self, name: str) -> Numbers:
        for source in (name, *_FOLLOWS.get(name, ())):
            value = self.changes[source] if source in self.changes else self.study.value_of(source)
            if value is not None:
                return value
        return None


def errors_of(study: Procedure, changes: Mapping[str, Numbers] | None = None) -> Errors:
    """The errors and budgets of a study (Madden 2014, Tables 1, 2 and 4), as they are at the fix."""
    fields = Fields(study, changes or {})
    return Errors(
        lead=_aircraft(fields, ""),
        trail=_aircraft(fields, "trail_"),
        epu_m=fields["epu_m"],
        response_delay_s=fields["response_delay_s"],
        speed_difference_sd_kt=fields["speed_difference_sd_kt"],
        sigma_sep_ft=fields["sigma_sep_ft"],
        lateral=_budget(fields, ""),
        longitudinal=_budget(fields, "longitudinal_"),
    )


def pair_of(study: FlownPair, setting: Setting, changes: Mapping[str, Numbers] | None = None) -> Pair:
    """The pair of a study. `changes` replace fields by name, and each array gains a last axis for places."""
    arrays = {name: _with_places(value) for name, value in (changes or {}).items()}
    fields = Fields(study, arrays)
    fix_ft = study.final_fix_nm * FT_PER_NM
    schedule = Schedule(
        assigned_kt=study.assigned_speed_kt,
        lead_final_kt=fields["lead_final_kt"],
        trail_final_kt=fields["trail_final_kt"],
        bias_kt=fields["speed_bias_kt"],
        lead_bias_share=study.lead_bias_share,
        response_delay_s=fields["response_delay_s"],
        headwind_kt=study.headwind_kt,
        fix_ft=fix_ft,
        stable_height_ft=study.stable_height_ft,
        glide_path_deg=study.glide_path_deg,
        true_airspeed=study.true_airspeed,
        stagger_ft=_with_places(setting.stagger_ft),
    )
    keeps_wake_budget = study.bound_factor is None or setting.keeps_wake_budget
    wake = Wake(
        crosswind_kt=fields["crosswind_kt"],
        self_transport_kt=fields["self_transport_kt"],
        lead_wingspan_ft=fields["lead_wingspan_ft"],
        trail_wingspan_ft=fields["trail_wingspan_ft"],
        safe_encounter_ft=fields["safe_encounter_ft"],
        least_trail_kt=fields["trail_speed_kt"],
        gust_sd_kt=study.gust_sd_kt,
        encounter_budget=study.wake_target if keeps_wake_budget else None,
    )
    if setting.lead_error and setting.trail_error:
        errors = _measured_errors(study, arrays, setting.lead_error, setting.trail_error)
    else:
        typed = errors_of(study, arrays)
        steadily = Narrowing((0.0, fix_ft), (0.0, 1.0))
        lead = replace(typed.lead, threshold_fte_95_m=fields["threshold_fte_95_m"], narrowing=steadily)
        trail = replace(
            typed.trail, threshold_fte_95_m=fields["trail_threshold_fte_95_m"], narrowing=steadily
        )
        errors = replace(typed, lead=lead, trail=trail)
    narrowing = np.maximum(*map(monitoring.narrowing_periods, (errors.lead, errors.trail)))
    errors = replace(errors, lateral=replace(errors.lateral, narrowing_periods=narrowing))
    gate = Gate(fields["front_gate_ft"], study.limit_ft, study.before_fix_limit_ft)
    return Pair(errors, schedule, gate, wake, study.below_400_ft)


def _with_places(value: Numbers) -> Numbers:
    return value if np.ndim(value) == 0 else np.asarray(value)[..., np.newaxis]


def _aircraft(fields: Fields, prefix: str) -> Aircraft:
    return Aircraft(
        fte_95_m=fields[f"{prefix}fte_95_m"],
        ne_95_m=fields[f"{prefix}ne_95_m"],
        longitudinal_fte_95_m=fields[f"{prefix}longitudinal_fte_95_m"],
        longitudinal_ne_95_m=fields[f"{prefix}longitudinal_ne_95_m"],
        threshold_fte_95_m=fields[f"{prefix}fte_95_m"],
        narrowing=_UNCHANGED,
    )


def _budget(fields: Fields, prefix: str) -> Budget:
    duration_s = fields["samples"] * fields["sample_duration_s"]
    return Budget(
        alert_rate=fields[f"{prefix}alert_rate"],
        hardware_alert_rate=fields["hardware_alert_rate"],
        integrity_per_h=fields[f"{prefix}integrity_per_h"],
        hardware_integrity_share=fields["hardware_integrity_share"],
        samples=fields["samples"],
        sample_duration_s=fields["sample_duration_s"],
        two_sided=fields.study.two_sided,
        widening=fields.study.bound_factor,
        share_used=fields.study.budget_share,
        periods=duration_s / fields["correlation_s"],
        ne_periods=duration_s / fields["ne_correlation_s"],
    )


def _measured_errors(
    study: FlownPair, changes: Mapping[str, Numbers], lead: ErrorProfile, trail: ErrorProfile
) -> Errors:
    """Tracks give the lateral errors only. A change of the lead's scales both aircraft's, everywhere."""
    others = {name: value for name, value in changes.items() if name not in ("fte_95_m", "trail_fte_95_m")}
    typed = errors_of(study, others)
    lead_scale = changes["fte_95_m"] / max(lead.fte_95_m) if "fte_95_m" in changes else 1.0
    trail_scale = (
        changes["trail_fte_95_m"] / max(trail.fte_95_m) if "trail_fte_95_m" in changes else lead_scale
    )
    return replace(
        typed,
        lead=_following(typed.lead, lead, lead_scale),
        trail=_following(typed.trail, trail, trail_scale),
    )


def _following(aircraft: Aircraft, profile: ErrorProfile, scale: Numbers) -> Aircraft:
    """The aircraft with a measured error. Its greatest stands for the fix, its least for the threshold."""
    least_m = min(profile.fte_95_m)
    greatest_m = max(profile.fte_95_m)
    shares = np.interp(profile.fte_95_m, [least_m, greatest_m], [0, 1])
    return replace(
        aircraft,
        fte_95_m=greatest_m * scale,
        threshold_fte_95_m=least_m * scale,
        narrowing=Narrowing(profile.before_ft, tuple(shares.tolist())),
    )
