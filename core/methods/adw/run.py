"""One study, from its inputs to its result (Henry et al. 2013, IV.C)."""

from aerorisk.core.inputs import site_plan
from aerorisk.core.methods.adw import inputs
from aerorisk.core.methods.adw.result import AdwResult, GroundRisk, Point
from aerorisk.core.methods.adw.simulation import convergence, drivers, flown, ground, twin, violations
from aerorisk.core.methods.adw.simulation.convergence import Simulation
from aerorisk.core.methods.adw.study import AdwStudy
from aerorisk.core.methods.adw.traffic import case as cases
from aerorisk.core.methods.adw.traffic import geometry
from aerorisk.core.methods.adw.traffic.case import Case
from aerorisk.core.methods.adw.window import fitted
from aerorisk.core.methods.adw.window import tails as window
from aerorisk.core.methods.adw.window.assessment import Assessment, assess
from aerorisk.core.methods.adw.window.risk import Evidence
from aerorisk.core.study.context import Context

_SHOWN_ENCOUNTERS = 12
_PAIRS_FOR_HUMPS = 1000


def run(study: AdwStudy, context: Context) -> AdwResult:
    """Fly the trials, and give the window to apply and the risk of the window in force."""
    resolved = inputs.resolve(study, context)
    context.report(None, "Preparing the simulation; the first time, this compiles it")
    case = cases.build(study, resolved)
    simulation = convergence.simulate(study, case, context)
    assessment = assess(case, simulation.sums, context)
    on_ground = ground.ground_risk(case, simulation.sums.total, context)
    return _result(study, case, simulation, assessment, on_ground)


def _result(
    study: AdwStudy, case: Case, simulation: Simulation, assessment: Assessment, on_ground: GroundRisk | None
) -> AdwResult:
    basis = case.basis
    layout = case.site.geometry
    sums = simulation.sums
    sections = sums.sections()
    tails = sections.tails
    evidence = assessment.evidence
    from_trials = Evidence(tails, None, basis, sums.total, sums.conflicting_pairs, None).without_window()
    p_tcv = from_trials.times(1 / basis.event_rate)
    window_nm = evidence.window if basis.unit == "NM" else None
    apply_nm = assessment.apply if basis.unit == "NM" else None
    audit = drivers.audit(case)
    supply = case.inputs.supply
    observed = supply.observed
    has_own_departures = any(model.operation == "departure" for model in supply.sets[0].models)
    return AdwResult(
        trials=sums.total,
        violations=sums.violations,
        conflicting_pairs=sums.conflicting_pairs,
        p_tcv=p_tcv.value,
        p_tcv_low=p_tcv.low,
        p_tcv_high=p_tcv.high,
        window_outer_nm=window_nm.outer.value if window_nm else None,
        window_inner_nm=window_nm.inner.value if window_nm else None,
        apply_outer_nm=apply_nm[1] if apply_nm else None,
        apply_inner_nm=apply_nm[0] if apply_nm else None,
        risk_in_force=evidence.left_by(*study.in_force).value if study.in_force else None,
        runways_cross=geometry.runways_cross(layout),
        arrival_to_intersection_ft=layout.first_to_intersection_ft,
        departure_to_intersection_ft=layout.second_to_intersection_ft,
        crossing_angle_deg=layout.angle_deg,
        observed_departures=observed.departures if observed and has_own_departures else 0,
        converged=simulation.converged,
        window=evidence.window,
        conservative=assessment.apply,
        envelope=evidence.envelope,
        margins=assessment.margins,
        more_flights=assessment.more_flights,
        flight_sets=assessment.flight_sets,
        ground=on_ground,
        split=_split(study, assessment, tails),
        humps=window.humps(sections.chance) if sums.conflicting_pairs >= _PAIRS_FOR_HUMPS else 1,
        outside_range_share=tails.outside(*basis.range).value / (tails.total.value or 1),
        basis=basis,
        geometry=layout,
        plan=site_plan.of(case.site.airport),
        ground_tracks=flown.ground_tracks(case.scenario),
        departure_heights=flown.departure_heights(case.scenario),
        curve=assessment.curve,
        fits=fitted.all_fits(
            convergence.bin_centres(sums),
            sums.sums["violations"],
            twin.positions(case.scenario, sums.kept),
            convergence.mitigation_term(study, basis, sums),
        ),
        history=simulation.history,
        type_pairs=drivers.type_pairs(sums),
        breakdowns=drivers.breakdowns(case, sums),
        exclusions=tuple(drivers.exclusions(case, sums, window.allowance(basis, study.tls))),
        violation_table=violations.table(case, sums.job.tables, sums.kept),
        encounters=tuple(
            violations.encounter(case.scenario, int(trial))[0] for trial in sums.kept[:_SHOWN_ENCOUNTERS]
        ),
        weather=case.site.climate.use,
        clamped_shares=audit.clamped_shares,
        faulty_shares=audit.faulty_shares,
        raised_share=audit.raised_share,
        track_rows=observed.rows() if observed else (),
        provenance=case.provenance,
        warnings=case.warnings,
    )


def _split(study: AdwStudy, assessment: Assessment, tails: window.Tails) -> tuple[Point, Point] | None:
    """A window in two parts, if that holds for less time. The gap gives up the outer bounds' wider margin."""
    evidence = assessment.evidence
    if not (evidence.window and evidence.envelope and evidence.is_resolved and assessment.apply):
        return None
    allowance = window.allowance(evidence.basis, study.tls)
    parts = tails.split(allowance)
    # The gap is found in the study's own trials, which say nothing of where other flights would leave one.
    if parts is None or assessment.flight_sets:
        return None
    margin = max(each.trials + each.flights for each in assessment.margins)
    inner, outer = evidence.envelope.bounds(allowance / 3)
    near = window.rounded_outward(inner, parts[0][1] + margin, evidence.basis)
    far = window.rounded_outward(parts[1][0] - margin, outer, evidence.basis)
    held = (near[1] - near[0]) + (far[1] - far[0])
    return (near, far) if near[1] < far[0] and held < assessment.apply[1] - assessment.apply[0] else None
