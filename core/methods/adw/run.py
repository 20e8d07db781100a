"""One study, from its inputs to its result (Henry et al. 2013, IV.C)."""

from aerorisk.core.inputs import site_plan
from aerorisk.core.methods.adw import inputs
from aerorisk.core.methods.adw.result import AdwResult, Point
from aerorisk.core.methods.adw.simulation import convergence, examples, ground
from aerorisk.core.methods.adw.simulation.tally import Job, Tally, fly, step_of
from aerorisk.core.methods.adw.study import AdwStudy
from aerorisk.core.methods.adw.traffic import case as cases
from aerorisk.core.methods.adw.traffic import geometry
from aerorisk.core.methods.adw.traffic.case import Case
from aerorisk.core.methods.adw.window import capacity, fitted, limiting, mitigations
from aerorisk.core.methods.adw.window.assessment import assess
from aerorisk.core.methods.adw.window.tails import RESOLVED_PAIRS
from aerorisk.core.numerics.intervals import upper_bound_no_events
from aerorisk.core.study.context import Context


def run(study: AdwStudy, context: Context) -> AdwResult:
    """Fly the trials, find the window to apply, judge the window in force, and say what each costs."""
    resolved = inputs.resolve(study, context)
    context.report(None, "Preparing the simulation")
    case = cases.build(study, resolved)
    basis = case.basis
    simulation = convergence.simulate(study, case, context)
    sums = simulation.sums

    assessment = assess(case, sums, context)
    evidence = assessment.evidence
    apply = assessment.apply
    at_roll = _window_at_roll(case, sums, context) if study.mean_roll_delay_s else apply
    judged = study.in_force or apply
    replayed = assessment.replayed

    holds_departures = study.second_operation == "departure"
    cost_to_apply = capacity.cost(study, basis, apply) if apply and holds_departures else None
    cost_in_force = (
        capacity.cost(study, basis, study.in_force) if study.in_force and holds_departures else None
    )
    cost = cost_in_force or cost_to_apply
    departures_per_h = cost.departures_per_h if cost else capacity.unhindered_per_h(study)
    exclusions = tuple(mitigations.exclusions(case, sums))
    can_rank = study.rank_mitigations and study.is_usual_pair and evidence.is_resolved
    ranked = mitigations.ranked(case, sums.trials, apply, exclusions, context) if apply and can_rank else ()

    limiting_pairs = list(limiting.pairs(sums, evidence.window, replayed))
    p_tcv = sums.sections.tails.total.times(1 / basis.width)
    if sums.conflicting_pairs < RESOLVED_PAIRS:
        p_tcv = p_tcv.model_copy(update={"high": p_tcv.high + upper_bound_no_events(sums.trials)})
    in_nm = basis.unit == "NM"
    layout = case.site.geometry
    supply = resolved.supply
    has_own_departures = any(model.operation == "departure" for model in supply.sets[0].models)
    return AdwResult(
        trials=sums.trials,
        converged=simulation.converged,
        history=simulation.history,
        violations=sums.violations,
        conflicting_pairs=sums.conflicting_pairs,
        p_tcv=p_tcv.value,
        p_tcv_low=p_tcv.low,
        p_tcv_high=p_tcv.high,
        curve=assessment.curve,
        conflict_points=sums.sections.conflict_points(),
        outside_range_share=evidence.tails.outside(*basis.range).value / (evidence.tails.total.value or 1),
        # The window
        window=evidence.window,
        window_outer_nm=evidence.window.outer.value if evidence.window and in_nm else None,
        window_inner_nm=evidence.window.inner.value if evidence.window and in_nm else None,
        conservative=apply,
        apply_outer_nm=apply[1] if apply and in_nm else None,
        apply_inner_nm=apply[0] if apply and in_nm else None,
        roll_outer_nm=at_roll[1] if at_roll and in_nm and holds_departures else None,
        roll_inner_nm=at_roll[0] if at_roll and in_nm and holds_departures else None,
        risk_in_force=evidence.left_by(*study.in_force).value if study.in_force else None,
        envelope=evidence.envelope,
        margins=assessment.margins,
        more_flights=assessment.more_flights,
        flight_sets=assessment.flight_sets,
        replay=replayed.described(case, judged) if replayed else None,
        limiting_pairs=[pair for pair, _ in limiting_pairs],
        encounters=[flights for _, flights in limiting_pairs],
        fits=fitted.all_fits(
            convergence.bin_centres(sums),
            sums.violations_by_bin,
            case.scenario.positions(sums.first_violations),
            convergence.mitigation_term(study, basis, sums),
        ),
        ground=ground.ground_risk(case, sums.trials, context),
        # Its cost
        departures_per_h=departures_per_h if holds_departures else None,
        cost_to_apply=cost_to_apply,
        cost_in_force=cost_in_force,
        exclusions=exclusions,
        mitigations=ranked,
        # What was flown
        basis=basis,
        geometry=layout,
        runways_cross=geometry.runways_cross(layout),
        arrival_to_intersection_ft=layout.first_to_intersection_ft,
        departure_to_intersection_ft=layout.second_to_intersection_ft,
        crossing_angle_deg=layout.angle_deg,
        plan=site_plan.of(case.site.airport),
        weather=case.site.climate.use,
        ground_tracks=examples.ground_tracks(sums),
        departure_heights=examples.departure_heights(sums.job),
        violation_table=examples.violation_table(case, sums),
        clamped_shares=examples.clamped_shares(case, sums),
        observed_departures=supply.observed.departures if supply.observed and has_own_departures else 0,
        track_rows=supply.observed.rows() if supply.observed else (),
        provenance=case.provenance,
        warnings=case.warnings,
    )


def _window_at_roll(case: Case, sums: Tally, context: Context) -> Point | None:
    """The window to apply at the start of the roll: the same trials without the roll delay."""
    prompt = cases.build(case.study.model_copy(update={"roll_delay_s": 0.0}), case.inputs, case.basis.range)
    job = Job.of(prompt.scenario, int(sums.job.edges[-1])).up_to(sums.totals.batches)
    context = step_of(context, "The window at the start of the roll")
    return assess(prompt, fly(job, context, "roll", case.inputs.kept_batches), context, "roll ").apply
