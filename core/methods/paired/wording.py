"""The paired approach in words. Each distance is rounded once, to the safe side."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from aerorisk.core.base.text import number, probability
from aerorisk.core.base.units import FT_PER_NM, SECONDS_PER_HOUR
from aerorisk.core.inputs import wake
from aerorisk.core.methods.paired import finding
from aerorisk.core.methods.paired.errors.profiles import Measured, alert_sigmas, profile, used
from aerorisk.core.methods.paired.errors.stations import flights_to_settle
from aerorisk.core.methods.paired.finding import Findings
from aerorisk.core.methods.paired.inputs.layout import CLOSELY_SPACED_FT
from aerorisk.core.methods.paired.result import TYPED_PAIR, Advice, PairedResult, Point
from aerorisk.core.methods.paired.separation import pairing
from aerorisk.core.methods.paired.study import FlownPair, PairedStudy, Speeds
from aerorisk.core.methods.paired.study.fleet import SAN_FRANCISCO_FLEET
from aerorisk.core.methods.paired.study.procedure import Procedure
from aerorisk.core.numerics import rounding
from aerorisk.core.numerics.trade import allowed_values
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Check, Finding
from aerorisk.core.study.schema import controls
from aerorisk.core.study.summary import Estimate, Provenance, Risk, Summary

HEADLINES: dict[Finding, str] = {"meets": "Feasible", "undecided": "Undecided", "misses": "Not feasible"}
_NOTABLE_STAGGER_FT = 500
_NOT_ASSESSED = "This run did not assess it."


def up(feet: float) -> int:
    """A distance that is needed, in whole feet."""
    return int(rounding.up(feet))


def down(feet: float) -> int:
    """A distance that is available, in whole feet."""
    return int(rounding.down(feet))


@dataclass(frozen=True)
class Figures:
    """The headline distances in feet. Each sum or difference is made from the rounded figures."""

    needed: int
    apart: int
    margin: int
    front_gate: int
    rear_gate: int

    @classmethod
    def of(cls, result: PairedResult) -> Self:
        needed = up(result.min_runway_separation_ft)
        apart = down(result.runway_separation_ft)
        front_gate = up(result.wake_free_ft - result.x_window_ft)
        return cls(needed, apart, apart - needed, front_gate, front_gate + up(result.x_window_ft))


def summarise(study: PairedStudy, result: PairedResult) -> Summary:
    """Whether the runways are far enough apart, what pairing gives, and what would make it feasible."""
    found = finding.of_result(study, result)
    overall = findings.worst(found)
    measured = result.measured
    shown = Figures.of(result)
    window = f"The trail crosses the fix {shown.front_gate:,} to {shown.rear_gate:,} ft behind the lead."
    bounds = f"Aircraft break off at {up(result.y_alert_ft):,} ft from the centreline"
    if result.trail_y_alert_ft not in (None, result.y_alert_ft):
        bounds += f" (the trail at {up(result.trail_y_alert_ft or 0):,} ft)"
    bounds += f" or {up(result.x_alert_ft):,} ft from the planned spacing, as monitored at the fix."
    loss = Risk("Unalerted loss of containment", _containment_budget(study), "procedure", "major")
    return Summary(
        headline=HEADLINES[overall],
        verdict=_verdict(study, result, found),
        detail=_detail(study, result, overall),
        checks=_checks(study, result, found),
        estimates=tuple(_estimates(study, result)),
        conditions=(*conditions(study, result.runway_separation_ft, bool(measured)), window, bounds),
        warnings=tuple(_warnings(study, result)),
        provenance=(result.separation_source, typed_inputs(study), *([measured.source] if measured else [])),
        risk=loss if overall == "meets" else None,
        subject=f"{runways(result.pair, result.runway_separation_ft)}, paired approach",
        rests_on=tuple(_rests_on(study, result)),
        not_assessed=tuple(_not_assessed(study, result)),
        is_qualified=bool(measured and not measured.is_normal)
        or finding.extends_the_limit(study, result.runway_separation_ft),
    )


def runways(pair: str, separation_ft: float) -> str:
    """Such as "KSFO 28L/28R, 750 ft apart", or "Runways 900 ft apart" where the separation is typed."""
    return f"{'Runways' if pair == TYPED_PAIR else f'{pair},'} {down(separation_ft):,} ft apart"


def advised(advice: Advice, error_ft: float) -> str:
    """What makes the pair feasible, as one sentence."""
    parts = []
    if "bound_factor" in advice.changes:
        parts.append("the bounds are two-sided and sized for continuous monitoring")
    if "front_gate" in advice.changes:
        parts.append("the front gate is computed from the speeds")
    if advice.solution:
        if advice.solution.input != "crosswind_kt" and "crosswind_kt" in advice.changes:
            parts.append(f"the crosswind limit is {advice.changes['crosswind_kt']:g} kt")
        control = controls(PairedStudy)[advice.solution.input]
        label = control.label if control.label[1].isupper() else control.label[0].lower() + control.label[1:]
        values = allowed_values(advice.solution, control.unit.replace(", 95%", " (95%)"))
        instead = ", in place of the measured errors" if "errors_from" in advice.changes else ""
        parts.append(f"the {label} is {values}{instead}")
    if not advice.is_enough:
        parts.append(f"the runways are at least {up(advice.needed_ft + error_ft):,} ft apart")
    return f"It is feasible if {' and '.join(parts)}."


def conditions(study: FlownPair, separation_ft: float, is_measured: bool) -> Iterator[str]:
    """What must be so in operation."""
    if not is_measured:
        trail = f", the trail within {study.trail_fte_95_m:g} m" if study.trail_fte_95_m else ""
        yield f"Aircraft follow their path within {study.fte_95_m:g} m (95%){trail}."
        if study.threshold_fte_95_m or study.trail_threshold_fte_95_m:
            fields = pairing.Fields(study, {})
            yield (
                f"At the threshold the lead is within {fields['threshold_fte_95_m']:g} m, and the trail "
                f"within {fields['trail_threshold_fte_95_m']:g} m."
            )
    span_ft = study.value_of("lead_wingspan_ft")
    yield f"The crosswind is at most {study.crosswind_kt:g} kt, and the lead's span at most {span_ft:.0f} ft."
    yield (
        f"The final speeds are {study.lead_final_kt:g} and {study.trail_final_kt:g} kt, their difference "
        f"held within {study.speed_bias_kt:g} kt. The trail {'may' if study.may_pass else 'does not'} pass."
    )
    if study.threshold_limit_ft is not None:
        yield f"A separate study supports the typed {limit_name(study)} of {study.limit_ft:,g} ft."
    if finding.extends_the_limit(study, separation_ft):
        yield f"The {limit_name(study)}, derived for runways 750 ft apart, holds on these closer ones."


def place(point: Point) -> str:
    """Where a point is, to follow "the wake is critical"."""
    out = f"{point.place_ft / FT_PER_NM:.1f} NM before the lead's threshold"
    return {
        "fix": "at the final approach fix",
        "slowing": f"while the pair slows, {out}",
        "final": f"on final approach, {out}",
        "ground effect": f"in ground effect, {out}",
        "passing": f"once the trail has passed the lead, {out}",
    }[point.stage]


def limit_name(study: FlownPair) -> str:
    """What the minimum spacing is called in this study's procedure."""
    return "passing limit" if study.may_pass else "collision limit"


def typed_inputs(study: Procedure) -> Provenance:
    """Whether the fleet and the procedure are the paper's example, or the analyst's own."""
    fields = type(study).model_fields
    names = {*Procedure.model_fields, *Speeds.model_fields} & set(fields) - {"two_sided", "bound_factor"}
    if all(getattr(study, name) == fields[name].default for name in names):
        return Provenance("Fleet and procedure", "published", "The example of Madden (2014).")
    return Provenance("Fleet and procedure", "entered", "Typed in, and taken as exact.")


def fleet_source(study: PairedStudy, result: PairedResult) -> str:
    """Whose types and shares the capacity is for."""
    said = "The fleet mix is as typed."
    if study.fleet == SAN_FRANCISCO_FLEET:
        said = "The fleet mix is San Francisco's twelve commonest types in 2020 and 2021"
        said += "." if result.pair.startswith("KSFO") else ", as a stand-in for this airport's."
    if result.fleet and result.fleet.covered_share is not None:
        said += (
            f" The shares come from the tracks, of which these types are {result.fleet.covered_share:.0%}."
        )
    return said


def _verdict(study: PairedStudy, result: PairedResult, found: Findings) -> str:
    shown = Figures.of(result)
    approach = result.approach
    where = runways(result.pair, result.runway_separation_ft)
    if approach and found.gate == "misses":
        needed = f"{up(approach.least_gate_ft):,} ft"
        return (
            f"{where}: the {limit_name(study)} needs a front gate of {needed}, not {shown.front_gate:,} ft."
        )
    who = "aircraft flown as in the tracks" if result.measured else "these two aircraft"
    scope = "" if study.whole_approach else " below 400 ft" if study.below_400_ft else " at the fix"
    needs = f"{where}: {who} need {shown.needed:,} ft{scope}"
    if found.separation == "misses":
        return f"{needs}, so the runways are {-shown.margin:,} ft too close."
    if "misses" in (found.alerts, found.containment):
        exceeded = "alerts" if found.alerts == "misses" else "containment losses"
        return f"{needs}, with bounds that exceed the budget for {exceeded}."
    if findings.worst(found) == "meets":
        return f"{needs}, which leaves {max(shown.margin, 0):,} ft to spare."
    if approach is None or found.separation == "meets":
        return f"{needs}, and other checks are still open."
    if result.measured:
        return f"{needs}, or as much as {up(approach.worst_high_ft):,} ft within the tracks' uncertainty."
    if approach.worst_high_ft > approach.judged.separation_ft:
        return f"{needs}, and {up(approach.worst_high_ft):,} ft to keep the wake budget to the threshold."
    return f"{needs}, which is within the ±{up(result.separation_error_ft)} ft accuracy of the runway data."


def _detail(study: PairedStudy, result: PairedResult, overall: Finding) -> str:
    if result.advice is None or result.capacity is None:
        return "Run the study again for its alert rates, its capacity and advice."
    if overall == "meets" and result.runway_separation_ft >= CLOSELY_SPACED_FT:
        return (
            f"Runways {CLOSELY_SPACED_FT:,.0f} ft or more apart are separate for wake turbulence, so "
            "ordinary parallel approaches may land as many without pairing."
        )
    if overall == "meets":
        single = down(result.capacity.single_per_h)
        paired = down(result.capacity.paired_per_h.value)
        is_built_in = study.fleet == SAN_FRANCISCO_FLEET and not (result.fleet and result.fleet.covered_share)
        whose = "San Francisco's" if is_built_in else "the"
        return f"Pairing gives {whose} fleet mix {paired} arrivals an hour, against {single} on one runway."
    if overall == "undecided" and result.measured:
        return _what_would_settle(study, result, result.measured)
    return advised(result.advice, result.separation_error_ft)


def _what_would_settle(study: PairedStudy, result: PairedResult, measured: Measured) -> str:
    reach_nm = min(used(runway)[-1].before_nm for runway in (measured.lead, measured.trail))
    if reach_nm + 0.5 <= study.final_fix_nm:
        return "More tracks of approaches that are on the centreline from the fix would narrow the range."
    solution = result.solutions["fte_95_m"]
    if measured.is_normal and study.whole_approach and solution.meets == "at most":
        room = solution.value / max(profile(study, measured.lead, "value").fte_95_m)
        flights = flights_to_settle(room, alert_sigmas(study))
        if flights and flights > min(measured.lead.approaches, measured.trail.approaches):
            return f"If the errors are normal, about {flights:,} approaches to each runway would settle it."
    return "More tracks would narrow the range, which comes mostly from the tails of the errors."


def _checks(study: PairedStudy, result: PairedResult, found: Findings) -> tuple[Check, ...]:
    shown = Figures.of(result)
    approach = result.approach
    accuracy = f" ± {up(result.separation_error_ft)}" if result.separation_error_ft else ""
    separation = f"The runways are {shown.apart:,}{accuracy} ft apart, and {shown.needed:,} ft is needed"
    gate = _NOT_ASSESSED
    if approach:
        separation += f" {place(approach.judged)}"
        if up(approach.worst_high_ft) > shown.needed:
            separation += f"; the upper limit for the whole approach is {up(approach.worst_high_ft):,} ft"
        least_ft = up(approach.least_gate_ft)
        gate = f"It is {shown.front_gate:,} ft, and the {limit_name(study)} needs {least_ft:,} ft."
    alerts = _against_budget([(each.alert, each.alert_budget) for each in result.monitors])
    losses = _against_budget([(each.loss, each.loss_budget) for each in result.monitors])
    return (
        Check("Runway separation", found.separation, f"{separation}."),
        Check("Front gate", found.gate, gate),
        Check("Alerts", found.alerts, alerts),
        Check("Containment losses", found.containment, losses),
    )


def _against_budget(monitors: Sequence[tuple[float, float]]) -> str:
    """The worst of the monitors' rates and budgets."""
    if not monitors:
        return _NOT_ASSESSED
    rate, budget = max(monitors, key=lambda each: each[0] / each[1])
    return (
        f"At most {probability(rate)} per monitor and procedure: {number(rate / budget, 2)} times the budget."
    )


def _containment_budget(study: Procedure) -> float:
    """Per procedure: each aircraft laterally, and the pair longitudinally (Tables 2 and 4)."""
    errors = pairing.errors_of(study)
    per_hour = 2 * errors.lateral.integrity_per_h + errors.longitudinal.integrity_per_h
    return float(per_hour * study.samples * study.sample_duration_s / SECONDS_PER_HOUR)


def _estimates(study: PairedStudy, result: PairedResult) -> Iterator[Estimate]:
    shown = Figures.of(result)
    approach = result.approach
    low = high = None
    if approach and result.measured:
        low, high = down(approach.judged_low_ft), up(approach.judged_high_ft)
    yield Estimate("Least separation", shown.needed, "ft", low, high, decimals=0)
    accuracy = f"runway data: ±{up(result.separation_error_ft)} ft" if result.separation_error_ft else ""
    yield Estimate("Margin", shown.margin, "ft", decimals=0, note=accuracy)
    if result.capacity:
        paired = result.capacity.paired_per_h
        low, high = (down(paired.low), up(paired.high)) if paired.low < paired.high else (None, None)
        most = down(result.capacity.by_separation_per_h[-1])
        note = f"{most} if every pair fitted" if most > down(paired.value) and low is None else ""
        if paired.value > result.capacity.single_per_h and not result.feasible:
            is_sound = finding.of_budgets(result.monitors) == "meets"
            note = "of other types, which fit" if is_sound else "with bounds over budget"
        yield Estimate(
            "Arrivals with pairing", down(paired.value), "an hour", low, high, decimals=0, note=note
        )
        yield Estimate("Arrivals on one runway", down(result.capacity.single_per_h), "an hour", decimals=0)
    source = "from the speeds" if study.value_of("front_gate_ft") is None else "as given"
    yield Estimate("Front gate", shown.front_gate, "ft", decimals=0, note=source)
    yield Estimate("Wake-safe distance", shown.rear_gate, "ft", decimals=0, note="the rear gate")


def _warnings(study: PairedStudy, result: PairedResult) -> Iterator[str]:
    if result.measured and result.approach and not result.measured.is_normal:
        normal_ft = up(result.approach.normal_tails_ft)
        yield f"The errors' heavy tails are allowed for. With normal tails, {normal_ft:,} ft would do."
    if study.trail_final_kt < study.lead_final_kt:
        yield "The trail is the slower aircraft and falls back. The procedure puts the faster one behind."


def _rests_on(study: PairedStudy, result: PairedResult) -> Iterator[str]:
    if result.measured:
        yield (
            "Lateral errors measured from all approaches in the tracks, visual ones too. They include the "
            "surveillance and navigation errors. The longitudinal errors are typed."
        )
        for runway in (result.measured.lead, result.measured.trail):
            reach_nm = used(runway)[-1].before_nm
            if reach_nm + 0.5 <= study.final_fix_nm:
                yield f"Runway {runway.runway} is measured to {reach_nm:g} NM, and extrapolated from there."
    period_s = study.correlation_s or study.sample_duration_s
    yield f"Normal errors of period {period_s:g} s, over {study.samples * study.sample_duration_s:g} s."
    yield f"A wake that neither decays nor sinks, in gusts with an SD of {study.gust_sd_kt:g} kt."
    if result.capacity:
        yield (
            f"{fleet_source(study, result)} Arrivals keep {study.radar_minimum_nm:g} NM or the wake minima "
            f"({wake.FAA.source}), plus {study.arrival_buffer_s:g} s. Each pair of types has its own gate."
        )


def _not_assessed(study: PairedStudy, result: PairedResult) -> Iterator[str]:
    if study.may_pass:
        yield "Collision after a blunder: with passing it is left to an alerting system."
    if result.stagger_ft < -_NOTABLE_STAGGER_FT:
        yield "Wake that sinks: the trail lands first, so it flies below the lead's path."
    yield "Blunders, break-offs, go-arounds, and wake beyond the first threshold."
