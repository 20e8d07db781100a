"""A converging-runway result in words."""

from collections.abc import Iterator
from typing import NamedTuple

from aerorisk.core.base.text import probability
from aerorisk.core.base.tolerability import NMAC_SEVERITY
from aerorisk.core.methods.adw.finding import Findings, judge
from aerorisk.core.methods.adw.result import AdwResult, Point, Replay
from aerorisk.core.methods.adw.study import AdwStudy
from aerorisk.core.methods.adw.window import capacity
from aerorisk.core.methods.adw.window.risk import Evidence
from aerorisk.core.methods.adw.wording import caveats, phrases
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Check
from aerorisk.core.study.summary import Estimate, Provenance, Risk, Summary

STANDINGS = {"meets": "meets", "misses": "misses", "undecided": "is not shown to meet"}


class _Statement(NamedTuple):
    headline: str
    verdict: str
    detail: str


def summarise(study: AdwStudy, result: AdwResult) -> Summary:
    """The finding is on the window in force if there is one, and otherwise on the window to apply."""
    found = judge(study, result)
    evidence = Evidence.of(result)
    if study.in_force:
        said = _in_force(study, result, found, evidence)
    elif result.conservative:
        said = _to_apply(study, result, found, result.conservative)
    else:
        said = _no_window(study, result, found)
    conditions = list(caveats.pair_conditions(study, result))
    is_on_ground = found.ground_hazard in ("pavements cross", "pavements close")
    if is_on_ground or (found.ground_hazard and not found.window):
        conditions.insert(0, f"Departures are held under {caveats.RULE}.")
    return Summary(
        headline=said.headline,
        verdict=said.verdict,
        detail=said.detail,
        checks=tuple(_checks(study, result, found)),
        conditions=tuple(conditions),
        estimates=tuple(_estimates(study, result, found, evidence)),
        warnings=(*result.warnings, *caveats.warnings(study, result)),
        provenance=(*result.provenance, _simulation(study, result)),
        risk=Risk(
            "Near mid-air collision",
            found.risk.high,
            "departure",
            NMAC_SEVERITY,
            study.tls,
            is_upper_bound=True,
            low=found.risk.low,
            high=found.risk.high,
        ),
        subject=f"{phrases.pair_name(result.geometry)}, {'window in force' if study.in_force else 'window'}",
        rests_on=tuple(caveats.rests_on(study, result)),
        not_assessed=tuple(caveats.not_assessed(study, result)),
        is_qualified=is_on_ground
        or bool(result.flight_sets)
        or bool(found.ground_hazard and not found.window),
    )


def _to_apply(study: AdwStudy, result: AdwResult, found: Findings, bounds: Point) -> _Statement:
    order = phrases.instruction(study, result.geometry, bounds)
    if moment := phrases.governed_moment(study):
        order += f", at {moment}{_at_the_roll(study, result)}"
    verdict = f"{result.geometry.airport}: {order}."
    rate = phrases.departure_rate(study, found.cost) if found.cost else ""
    if found.gaps == "misses":
        return _Statement("No gap for departures", verdict, rate)
    if found.simulation != "meets":
        trials = Evidence.of(result).trials_to_show(study.tls)
        detail = (
            f"{result.trials:,} trials are too few to show that this meets the target: about {trials:,} "
            "would settle it."
        )
        return _Statement("Provisional window", verdict, detail)
    detail = rate or f"That leaves a risk of at most {probability(found.risk.high)}."
    if found.ground_hazard in ("pavements cross", "pavements close"):
        detail += (
            f" As {caveats.HAZARDS[found.ground_hazard]}, the rule for intersecting runways applies too."
        )
    return _Statement("Window meets the target", verdict, detail)


def _at_the_roll(study: AdwStudy, result: AdwResult) -> str:
    """Beside a window for the clearance, the one for the start of the roll."""
    if not study.mean_roll_delay_s or result.roll_inner_nm is None or result.roll_outer_nm is None:
        return ""
    return f" ({phrases.extent((result.roll_inner_nm, result.roll_outer_nm))} at the start of the roll)"


def _no_window(study: AdwStudy, result: AdwResult, found: Findings) -> _Statement:
    name = phrases.pair_name(result.geometry)
    amount = f"The risk in the air is at most {probability(found.risk.high)} per departure"
    target = f"the target of {probability(study.tls)}"
    if found.simulation == "meets":
        headline, verdict = "No window needed", f"{name} needs no window"
        detail = f"{amount}, within {target}."
    else:
        headline, verdict = "Undecided", f"It is undecided whether {name} needs a window"
        trials = Evidence.of(result).trials_to_show(study.tls)
        detail = f"{amount}: about {trials:,} trials would settle whether it meets {target}."
    if found.ground_hazard:
        why = caveats.HAZARDS[found.ground_hazard]
        verdict = f"{name}: {why}, so hold departures under the rule for intersecting runways."
        if found.simulation == "meets":
            return _Statement(
                "Intersecting-runway rule applies", verdict, f"{amount}, so the target needs no window."
            )
        return _Statement(headline, verdict, detail)
    return _Statement(headline, f"{verdict}.", detail)


def _in_force(study: AdwStudy, result: AdwResult, found: Findings, evidence: Evidence) -> _Statement:
    assert found.window
    safety = findings.worst([found.simulation, found.replay or "meets"])
    moment = phrases.governed_moment(study)
    verdict = (
        f"{phrases.pair_name(result.geometry)}: the window in force, {phrases.extent(found.window)}"
        f"{moment and f' at {moment}'}, {STANDINGS[safety]} the target of {probability(study.tls)} per "
        "departure."
    )
    if safety == "meets":
        headline = "No gap for departures" if found.gaps == "misses" else "Window in force meets the target"
        detail = phrases.departure_rate(study, found.cost) if found.cost else ""
        if found.ground_hazard in ("pavements cross", "pavements close"):
            detail += (
                f" As {caveats.HAZARDS[found.ground_hazard]}, the rule for intersecting runways applies too."
            )
        return _Statement(headline, verdict, detail.strip())
    apply = result.conservative
    if apply and evidence.left_by(*apply).high <= study.tls:
        detail = (
            f"A window of {phrases.extent(apply)}{_at_the_roll(study, result)} would meet "
            f"it{_at_what_cost(study, result, apply)}."
        )
    elif apply and safety == "misses":
        detail = (
            f"A window of about {phrases.extent(apply)} would be needed: "
            f"{evidence.trials_to_show(study.tls):,} trials would settle its bounds."
        )
    else:
        detail = f"About {evidence.trials_to_show(study.tls):,} trials would settle it."
    return _Statement(
        "Window in force misses the target" if safety == "misses" else "Undecided", verdict, detail
    )


def _at_what_cost(study: AdwStudy, result: AdwResult, bounds: Point) -> str:
    if study.second_operation != "departure":
        return ""
    cost = capacity.cost(study, result.basis, bounds)
    if cost.departures_per_h:
        return f", and would let {cost.departures_per_h:.0f} departures an hour go"
    return f", at up to {cost.most_arrivals_per_h} arrivals an hour"


def _checks(study: AdwStudy, result: AdwResult, found: Findings) -> Iterator[Check]:
    subject = "Without a window"
    if found.window:
        subject = f"With the window {'in force' if study.in_force else 'to apply'}"
    amount = f"at most {probability(found.risk.high)}"
    if found.simulation != "meets" and found.risk.value:
        amount = (
            f"{probability(found.risk.value)} (95%: {probability(found.risk.low)} to "
            f"{probability(found.risk.high)})"
        )
    said = f"{subject} the risk is {amount} per departure, against a target of {probability(study.tls)}."
    yield Check("Simulated collision risk", found.simulation, said)
    if found.replay and result.replay:
        yield Check("Replay of real flights", found.replay, _replay(result.replay, found, result.basis.unit))
    if found.gaps and found.cost:
        said = phrases.departure_rate(study, found.cost)
        if found.gaps == "meets":
            said += f" Arrivals must be at least {found.cost.least_spacing_nm:.1f} NM apart."
        yield Check("Gaps for departures", found.gaps, said)
    if found.ground and found.ground_hazard:
        said = caveats.intersecting_rule(found.ground_hazard, result, has_window=found.window is not None)
        yield Check("Rule for intersecting runways", found.ground, said)


def _replay(replay: Replay, found: Findings, unit: str) -> str:
    pairs = (
        f"{replay.pairs:,} pairs of {replay.go_arounds:,} real go-arounds and {replay.departures:,} "
        "departures"
    )
    if replay.extent is None:
        return f"None of {pairs} conflicts."
    span = phrases.extent((round(replay.extent[0], 2), round(replay.extent[1], 2)), unit)
    if not replay.risk.value:
        return f"The conflicts among {pairs} lie from {span}, all inside the window."
    left = "outside the window" if found.window else "in all"
    return (
        f"The conflicts among {pairs} lie from {span}, and give a risk of "
        f"{probability(replay.risk.value)} {left}."
    )


def _estimates(study: AdwStudy, result: AdwResult, found: Findings, evidence: Evidence) -> Iterator[Estimate]:
    if study.in_force:
        yield _risk_tile("Risk with window in force", found.risk)
    labels = phrases.bound_labels(result.basis)
    unit = result.basis.unit
    digits = 0 if unit == "s" else 1
    for index, end in ((1, "outer"), (0, "inner")) if result.conservative else ():
        assert result.conservative
        note = "to apply"
        if result.window:
            note += f"; estimated {getattr(result.window, end).value:z.{digits + 1}f}".replace("-", "−")
        yield Estimate(labels[index], result.conservative[index], unit, decimals=digits, note=note)
    if found.cost:
        note = (
            "with the window in force" if study.in_force else f"at {study.arrivals_per_h:g} arrivals an hour"
        )
        yield Estimate("Departures an hour", found.cost.departures_per_h, decimals=0, note=note)
        yield Estimate(
            "Least arrival spacing",
            found.cost.least_spacing_nm,
            "NM",
            decimals=1,
            note="to let a departure go",
        )
    yield _risk_tile("Risk without a window", evidence.without_window())
    if result.ground and not found.window:
        yield _risk_tile("Risk with the ground roll", result.ground.rolling_departure, "under no rule")
        yield _risk_tile("Risk from normal landings", result.ground.normal_landing, "under no rule")


def _risk_tile(label: str, risk: Bounded, note: str = "") -> Estimate:
    if risk.value:
        return Estimate.of(label, risk, is_probability=True, note=note)
    return Estimate(label, None, high=risk.high, is_probability=True, note="no conflict seen")


def _simulation(study: AdwStudy, result: AdwResult) -> Provenance:
    basis = result.basis
    width = "mean arrival spacing" if study.normalisation == "spacing" else "width of the simulated range"
    covered = "the trials and the samples of flights" if result.envelope else "the trials alone"
    if result.flight_sets:
        covered += ", and another airport's flights"
    return Provenance(
        "Simulation",
        "entered",
        f"{result.trials:,} pairs, of which {result.conflicting_pairs:,} conflict at some position. "
        "Positions "
        f"are spread over {basis.width:.3g} {basis.unit}, the {width}. Intervals cover {covered}.",
    )
