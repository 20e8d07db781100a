"""From a study to the least runway separation, and to the inputs that would make its pair feasible."""

import numpy as np

from aerorisk.core.methods.paired import finding, inputs
from aerorisk.core.methods.paired.errors.profiles import Settings, setting_of
from aerorisk.core.methods.paired.inputs import PairedInputs
from aerorisk.core.methods.paired.result import Approach, PairedResult
from aerorisk.core.methods.paired.separation import corridor, equations, pairing
from aerorisk.core.methods.paired.separation.approach import Assessment
from aerorisk.core.methods.paired.separation.pairing import Setting
from aerorisk.core.methods.paired.separation.parameters import Numbers
from aerorisk.core.methods.paired.study import PairedStudy
from aerorisk.core.methods.paired.trades import fleet, solving
from aerorisk.core.study.context import Context


def run(study: PairedStudy, context: Context) -> PairedResult:
    """Madden's (2014) Tables 2 to 6 for a study, with the approach after the fix and the pair's margin."""
    given = inputs.resolve(study, context)
    layout = given.site.layout
    settings = Settings(
        value=setting_of(study, layout.stagger_ft, given.measured),
        low=setting_of(study, layout.stagger_ft, given.measured, "low"),
        high=setting_of(study, layout.stagger_ft, given.measured, "high"),
    )
    assessment = Assessment(pairing.pair_of(study, settings.value))
    approach = _approach(study, given, settings, assessment)
    monitors = corridor.monitors_of(assessment)
    solutions = solving.solutions(study, settings.value, layout.least_ft)
    by_type = fleet.assess(study, settings, layout, given.measured)

    errors = assessment.pair.errors
    lateral = assessment.lead_bounds
    longitudinal = assessment.spacing_bounds
    point = approach.judged
    given_gate_ft = assessment.pair.gate.given_ft
    margin_ft = layout.separation_ft - point.separation_ft
    keeps_the_limit = approach.keeps_the_limit or not study.whole_approach
    return PairedResult(
        sigma_fte_ft=lateral.sigma_ft,
        sigma_ne_ft=lateral.sigma_ne_ft,
        lateral_alert_rate=_number(equations.sample_alert_rate(errors.lateral)),
        lateral_integrity_rate=equations.sample_integrity_rate(errors.lateral),
        y_alert_ft=lateral.alert_ft,
        y_integrity_ft=lateral.integrity_ft,
        trail_y_alert_ft=assessment.trail_bounds.alert_ft,
        trail_y_integrity_ft=assessment.trail_bounds.integrity_ft,
        sigma_sep_ft=longitudinal.sigma_ft,
        sigma_pair_ne_ft=longitudinal.sigma_ne_ft,
        longitudinal_alert_rate=_number(equations.sample_alert_rate(errors.longitudinal)),
        longitudinal_integrity_rate=equations.sample_integrity_rate(errors.longitudinal),
        x_alert_ft=longitudinal.alert_ft,
        x_integrity_ft=longitudinal.integrity_ft,
        x_window_ft=assessment.window_ft,
        front_gate_ft=approach.computed_gate_ft if given_gate_ft is None else given_gate_ft,
        wake_free_ft=_number(assessment.wake_free_ft),
        transport_kt=point.transport_kt,
        d_encounter_ft=point.drift_ft + point.allowance_ft,
        vortex_ft=point.vortex_ft,
        deviation_ft=point.lead_bound_ft + point.trail_bound_ft,
        min_runway_separation_ft=point.separation_ft,
        pair=given.site.name,
        runway_separation_ft=layout.separation_ft,
        separation_error_ft=layout.error_ft,
        stagger_ft=layout.stagger_ft,
        margin_ft=margin_ft,
        feasible=margin_ft >= 0 and keeps_the_limit and finding.of_budgets(monitors) == "meets",
        solutions=solutions,
        separation_source=given.site.source,
        approach=approach,
        measured=given.measured,
        monitors=monitors,
        advice=solving.advice(study, layout, given.measured, solutions),
        fleet=by_type.matrix,
        capacity=by_type.capacity,
        us_pairs=fleet.other_pairs(study, settings, given.us_pairs),
    )


def _approach(
    study: PairedStudy, given: PairedInputs, settings: Settings, assessment: Assessment
) -> Approach:
    def needed_ft(setting: Setting, whole_approach: bool = study.whole_approach) -> float:
        assessed = assessment if setting == settings.value else Assessment(pairing.pair_of(study, setting))
        return _number(assessed.separation_ft(whole_approach))

    return Approach(
        judged=corridor.critical_point(assessment, study.whole_approach),
        worst=corridor.critical_point(assessment, whole_approach=True),
        fix=corridor.worst_of(assessment, "fix", assessment.at_the_fix),
        corridor=corridor.corridor_of(assessment, given.site.layout.separation_ft),
        computed_gate_ft=_number(assessment.computed_gate_ft),
        least_gate_ft=_number(assessment.least_gate_ft),
        window_start_ft=_number(assessment.window_start_ft),
        keeps_the_limit=bool(np.all(assessment.keeps_the_limit)),
        judged_low_ft=needed_ft(settings.low),
        judged_high_ft=needed_ft(settings.high),
        worst_high_ft=needed_ft(settings.high, whole_approach=True),
        normal_tails_ft=needed_ft(setting_of(study, given.site.layout.stagger_ft, given.measured, "normal")),
    )


def _number(value: Numbers) -> float:
    return float(np.asarray(value).item())
