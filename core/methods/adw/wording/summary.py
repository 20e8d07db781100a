"""A converging-runway result in words."""

from collections.abc import Iterator
from dataclasses import dataclass

from aerorisk.core.base.text import probability
from aerorisk.core.base.tolerability import NMAC_SEVERITY
from aerorisk.core.methods.adw.result import AdwResult, Point
from aerorisk.core.methods.adw.study import AdwStudy
from aerorisk.core.methods.adw.traffic import geometry
from aerorisk.core.methods.adw.window import tails as window
from aerorisk.core.methods.adw.window.risk import Evidence
from aerorisk.core.methods.adw.wording import caveats
from aerorisk.core.methods.adw.wording import phrases as wording
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Finding
from aerorisk.core.study.summary import Estimate, Provenance, Risk, Summary


@dataclass(frozen=True)
class _Statement:
    """A verdict with its detail, and the risk and the finding that it states."""

    verdict: str
    detail: str
    risk: Bounded
    finding: Finding


def summarise(study: AdwStudy, result: AdwResult) -> Summary:
    """The finding is on the window in force if there is one, and otherwise on the window to apply."""
    evidence = Evidence.of(result)
    if study.in_force:
        said = _in_force(study, result, evidence, study.in_force)
    elif result.conservative:
        said = _to_apply(study, result, evidence, result.conservative)
    else:
        said = _no_window(study, result, evidence)
    risk = Risk(
        "Near mid-air collision",
        said.risk.high,
        "departure",
        NMAC_SEVERITY,
        study.tls,
        is_upper_bound=True,
        low=said.risk.low,
        high=said.risk.high,
    )
    on_ground = caveats.on_the_ground(study, result)
    return Summary(
        said.verdict,
        said.detail,
        said.finding,
        tuple(_estimates(study, result, evidence)),
        (*on_ground, *result.warnings, *caveats.warnings(study, result, evidence)),
        (*result.provenance, _simulation(study, result)),
        risk,
        subject=f"{wording.pair_name(result.geometry)}, {'window in force' if study.in_force else 'window'}",
        rests_on=tuple(caveats.rests_on(study, result)),
        not_assessed=tuple(caveats.not_assessed(study, result)),
        is_qualified=bool(on_ground or result.flight_sets),
    )


def held_percent(study: AdwStudy, result: AdwResult, bounds: Point) -> float:
    """The share of the time, in per cent, for which a window with these bounds holds departures."""
    return 100 * window.held_share(bounds[1] - bounds[0], result.basis, study.arrivals_per_h)


def _to_apply(study: AdwStudy, result: AdwResult, evidence: Evidence, bounds: Point) -> _Statement:
    left = evidence.left_by(*bounds)
    finding = findings.decide(left.low, left.high, study.tls)
    target = probability(study.tls)
    moment = wording.governed_moment(study)
    order = wording.instruction(study, result.geometry, bounds) + (
        f"; this governs {moment}." if moment else "."
    )
    if finding != "meets":
        detail = (
            f"{result.trials:,} trials are too few to show the target of {target}: they bound the remaining "
            f"risk at {probability(left.high)}. About {evidence.trials_to_show(study.tls):,} would settle it."
        )
        return _Statement(f"{result.geometry.airport}, provisional: {order}", detail, left, finding)
    detail = (
        f"That leaves at most {probability(left.high)} per departure, against a target of {target}. Each "
        "bound is a 95% limit, rounded outward."
    )
    if result.window is None:
        detail += " The best estimate needs no window, but that is not shown."
    elif result.more_flights and result.more_flights.growth:
        detail += f" {wording.more_flights(result.more_flights, result.basis)}"
    return _Statement(f"{result.geometry.airport}: {order}", detail, left, finding)


def _no_window(study: AdwStudy, result: AdwResult, evidence: Evidence) -> _Statement:
    risk = evidence.without_window()
    finding = findings.decide(risk.low, risk.high, study.tls)
    name = wording.pair_name(result.geometry)
    target = probability(study.tls)
    seen = f"{result.conflicting_pairs:,} of {result.trials:,} simulated pairs could conflict"
    if finding == "meets":
        verdict = f"No window is needed at {name}"
        amount = f"the risk is at most {probability(risk.high)}, within the target of {target}"
        detail = f"That is the 95% upper limit: {seen}."
    else:
        verdict = f"It is undecided whether {name} needs a window"
        amount = f"the risk is at most {probability(risk.high)}, which does not show the target of {target}"
        detail = f"Only {seen}. About {evidence.trials_to_show(study.tls):,} trials would settle it."
    if proviso := _proviso(study, result):
        return _Statement(
            f"{verdict} for the conflict in the air, but {proviso}.",
            f"In the air {amount}. {detail}",
            risk,
            finding,
        )
    return _Statement(f"{verdict}: {amount}.", detail, risk, finding)


def _in_force(study: AdwStudy, result: AdwResult, evidence: Evidence, bounds: Point) -> _Statement:
    left = evidence.left_by(*bounds)
    finding = findings.decide(left.low, left.high, study.tls)
    standing = {"meets": "meets", "misses": "misses"}.get(finding, "is not shown to meet")
    amount = probability(left.value) if finding == "misses" else f"at most {probability(left.high)}"
    moment = wording.governed_moment(study)
    verdict = (
        f"{wording.pair_name(result.geometry)}: the window in force, {wording.extent(bounds)}"
        f"{moment and f' at {moment}'}, {standing} the target of {probability(study.tls)}: it leaves "
        f"{amount} per departure"
    )
    proviso = _proviso(study, result)
    verdict += f" in the air, but {proviso}." if proviso and not result.conservative else "."
    sentences = []
    if result.conservative:
        is_shown = evidence.left_by(*result.conservative).high <= study.tls
        meets = "meets the target" if is_shown else "is provisional"
        percent = held_percent(study, result, result.conservative)
        sentences.append(
            f"The window to apply, {wording.extent(result.conservative)}, {meets}, and would hold "
            f"departures {percent:.0f}% of the time."
        )
    elif finding == "meets":
        sentences.append("No window is shown to be needed.")
    if finding == "undecided":
        sentences.append(_what_would_settle(study, result, evidence, left))
    return _Statement(verdict, " ".join(sentences), left, finding)


def _what_would_settle(study: AdwStudy, result: AdwResult, evidence: Evidence, left: Bounded) -> str:
    if not evidence.is_resolved or evidence.unseen > study.tls or not result.margins:
        return f"About {evidence.trials_to_show(study.tls):,} trials would narrow the interval."
    if left.value > study.tls:
        return f"Its best estimate, {probability(left.value)}, is above the target."
    widths = {
        name: sum(getattr(margin, name) for margin in result.margins)
        for name in ("trials", "flights", "airports")
    }
    widest = max(widths, key=lambda name: widths[name])
    if widest == "airports":
        return "Most of the interval is from borrowing another airport's flights: give this one's tracks."
    if widest == "flights" and result.more_flights and result.more_flights.growth:
        return wording.more_flights(result.more_flights, result.basis)
    return f"More {widest} would narrow the interval most."


def _proviso(study: AdwStudy, result: AdwResult) -> str:
    """What a verdict of no window must add, where the two aircraft can also meet on the ground."""
    if geometry.runways_cross(result.geometry):
        return "the pavements cross, so the rule for intersecting runways must still hold departures"
    if caveats.on_the_ground(study, result):
        return "the pavements are so close that aircraft on the ground need a rule of their own"
    return ""


def _estimates(study: AdwStudy, result: AdwResult, evidence: Evidence) -> Iterator[Estimate]:
    if study.in_force:
        yield _risk_tile("Risk with the window in force", evidence.left_by(*study.in_force))
    labels = wording.bound_labels(result.basis)
    digits = 0 if result.basis.unit == "s" else 1
    for index, end in ((1, "outer"), (0, "inner")):
        if result.conservative:
            estimated = getattr(result.window, end).value if result.window else None
            note = "to apply" if estimated is None else f"to apply; estimated {estimated:z.{digits + 1}f}"
            bound = result.conservative[index]
            yield Estimate(
                labels[index], bound, result.basis.unit, decimals=digits, note=note.replace("-", "−")
            )
        elif not result.ground:
            yield Estimate(labels[index], None, result.basis.unit, note="no window")
    yield _risk_tile("Risk without a window", evidence.without_window())
    if held := study.in_force or result.conservative:
        label = f"Time held at {study.arrivals_per_h:g} arrivals an hour"
        note = "by the window in force" if study.in_force else "by the window to apply"
        yield Estimate(label, held_percent(study, result, held), "%", decimals=0, note=note)
    elif result.ground:
        yield _risk_tile("Risk with the ground roll, under no rule", result.ground.rolling_departure)
        yield _risk_tile("Risk from normal landings, under no rule", result.ground.normal_landing)


def _risk_tile(label: str, risk: Bounded) -> Estimate:
    if risk.value:
        return Estimate.of(label, risk, is_probability=True)
    return Estimate(label, None, high=risk.high, is_probability=True, note="no conflict seen")


def _simulation(study: AdwStudy, result: AdwResult) -> Provenance:
    basis = result.basis
    width = "mean arrival spacing" if study.normalisation == "spacing" else "width of the simulated range"
    covered = "the trials alone"
    if result.envelope:
        covered = "the trials and the samples of flights" + (
            ", and other airports' flights" * bool(result.flight_sets)
        )
    return Provenance(
        "Simulation",
        "entered",
        f"{result.trials:,} pairs, of which {result.conflicting_pairs:,} conflict at some position; "
        f"{result.violations:,} plain violations. Positions are spread over {basis.width:.3g} {basis.unit}, "
        f"the {width}. Intervals cover {covered}.",
    )
