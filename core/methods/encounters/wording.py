"""An encounter result in words."""

from collections.abc import Iterator

from aerorisk.core.base.text import probability
from aerorisk.core.base.tolerability import NMAC_SEVERITY
from aerorisk.core.methods.encounters import finding
from aerorisk.core.methods.encounters.bench import wording as bench
from aerorisk.core.methods.encounters.bench.finding import is_stand_in
from aerorisk.core.methods.encounters.files import DEMONSTRATION
from aerorisk.core.methods.encounters.model.correlated import TITLES, UNITS, VARIABLES
from aerorisk.core.methods.encounters.result import EncounterResult
from aerorisk.core.methods.encounters.study import EQUIPAGES, LINCOLN_ENCOUNTERS_PER_H, EncounterStudy
from aerorisk.core.numerics.tally import Rate
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Check
from aerorisk.core.study.summary import Estimate, Provenance, Risk, Summary

_TCAS_EQUIPAGES = {"UU": "Unequipped", "TU": "TCAS / unequipped", "TT": "TCAS / TCAS"}
_HEADLINES = {"meets": "Meets the requirement", "misses": "Misses the requirement"}
_NOT_ASSESSED = "Traffic without a transponder or below the model's lowest layer; see and avoid."


def summarise(study: EncounterStudy, result: EncounterResult) -> Summary:
    """It leads with the unequipped risk, or with the logic where the study is a test of one."""
    judged = finding.judged_bench(study, result)
    checks = tuple(_checks(study, result))
    unequipped = _estimate("P(NMAC), unequipped", result.rates["p_nmac"])
    if judged and finding.is_about_the_logic(study, result):
        verdict = bench.verdict(study, judged)
        detail = bench.advice(study, judged)
        per_hour = finding.hourly_rate(study, result)
        estimates = (*bench.estimates(judged, per_hour, study.required.is_set), unequipped)
    else:
        verdict = _unequipped_risk(result)
        detail = _with_the_logic(study, result)
        estimates = (unequipped, *_estimates(study, result))
    if finding.on_sparse_data(study, result) == "undecided":
        detail = "The model has seen too few such encounters: narrow it less, or learn a model from tracks."
    return Summary(
        headline=_HEADLINES.get(findings.worst(check.finding for check in checks), ""),
        verdict=verdict,
        detail=detail,
        checks=checks,
        estimates=estimates,
        conditions=tuple(_conditions(study, result)),
        warnings=tuple(_warnings(study, result)),
        provenance=tuple(_provenance(study, result)),
        risk=_risk(study, result),
        subject=_subject(study, result),
        rests_on=(
            f"The encounter model: {result.model.detail}",
            "The intervals cover the sampling of encounters from that model, and not the model's own error.",
        ),
        not_assessed=(_NOT_ASSESSED, *(bench.NOT_ASSESSED if judged else ())),
        is_qualified=bool(study.trajectory and study.required.is_set)
        or finding.on_sparse_data(study, result) is not None,
    )


def equipage_label(study: EncounterStudy, result: EncounterResult, equipage: str) -> str:
    """What tiles, tables and legends call an equipage."""
    if equipage == "TT" and study.carried_by == "discrete":
        return "All discrete-code aircraft"
    return (_TCAS_EQUIPAGES if result.logic == "TCAS" else EQUIPAGES)[equipage]


def percent(ratio: Rate) -> str:
    """A ratio as a percentage, or its upper limit where no event lies behind it."""
    if not ratio.events:
        return f"under {float(f'{100 * ratio.high:.2g}'):g}%"
    digits = 3 if ratio.value >= 0.1 else 2
    return f"{float(f'{100 * ratio.value:.{digits}g}'):g}%"


def spelt(rate: Rate) -> str:
    """A probability with its interval."""
    if not rate.events:
        return f"none (95%: under {probability(rate.high)})"
    return f"{probability(rate.value, 3)} (95%: {probability(rate.low, 3)} to {probability(rate.high, 3)})"


def _carriers(study: EncounterStudy, equipage: str) -> str:
    if equipage == "TU" and study.trajectory:
        return "on the prescribed aircraft"
    if study.carried_by == "discrete":
        return "on one discrete-code aircraft" if equipage == "TU" else "on every discrete-code aircraft"
    return "on one aircraft" if equipage == "TU" else "on both"


def _checks(study: EncounterStudy, result: EncounterResult) -> Iterator[Check]:
    if judged := finding.judged_bench(study, result):
        yield from bench.checks(study, judged, study.required.is_set)
    if on_sparse_data := finding.on_sparse_data(study, result):
        yield Check(
            "Data behind the model",
            on_sparse_data,
            f"Only about {result.observed_encounters:,.0f} of the model's observed encounters are like "
            "these, so the result mostly reflects its uniform prior. The intervals do not allow for that.",
        )
    sentence = f"The probability of an NMAC in an encounter is {spelt(result.rates['p_nmac'])}."
    yield Check("Without avoidance", "estimate", sentence)


def dominant_layers(study: EncounterStudy, result: EncounterResult) -> Iterator[str]:
    """For each equipage, the altitude layer that holds most of the risk that remains, if one does."""
    for name, each in result.bench.items():
        layer = finding.dominant_layer(each)
        if layer and layer.share_after:
            yield (
                f"With {each.logic.replace('The ', 'the ')} {_carriers(study, name)}, "
                f"{percent(layer.share_after)} of the NMACs that remain are at {layer.label}."
            )


def _unequipped_risk(result: EncounterResult) -> str:
    nmac = result.rates["p_nmac"]
    if not nmac.events:
        return (
            f"None of {result.encounters:,} encounters ended in a near mid-air collision (NMAC), so its "
            f"probability is below {probability(nmac.high)}."
        )
    return (
        f"Without avoidance, one encounter in {1 / nmac.value:,.0f} ends in a near mid-air collision (NMAC)."
    )


def _with_the_logic(study: EncounterStudy, result: EncounterResult) -> str:
    parts: list[str] = []
    for name, each in result.equipped.items():
        if each.ratio:
            of_what = "" if parts else " of that risk when it is"
            parts.append(f"{percent(each.ratio)}{of_what} {_carriers(study, name)}")
    if not parts:
        return "An NMAC is passing within 500 ft horizontally and 100 ft vertically."
    return f"{bench.opening(result.logic)} leaves {', and '.join(parts)}."


def _conditions(study: EncounterStudy, result: EncounterResult) -> Iterator[str]:
    judged = finding.judged_bench(study, result)
    if judged is None:
        return
    if finding.is_about_the_logic(study, result):
        yield f"The logic is {_carriers(study, study.equipped[0])}."
    yield from bench.conditions(study, judged)
    if study.trajectory:
        role, other = ("higher", "AC2") if study.prescribed == "AC1" else ("lower", "AC1")
        yield f"The prescribed aircraft is the {role} one at the closest approach: also run it as {other}."


def _estimates(study: EncounterStudy, result: EncounterResult) -> Iterator[Estimate]:
    if result.rate_is_borrowed:
        yield Estimate("NMACs per flight hour", None, note="needs the encounter rate")
    else:
        yield _estimate("NMACs per flight hour", result.rates["p_nmac"], study.encounters_per_h)
    for name, each in result.equipped.items():
        if each.ratio:
            is_partial = name == "TT" and study.carried_by == "discrete"
            carriers = "discrete-code" if is_partial else EQUIPAGES[name].lower()
            yield bench.ratio_estimate(f"Risk ratio, {carriers}", each.ratio)
    yield _estimate("Loss of well clear", result.rates["p_loss_of_well_clear"])


def _estimate(label: str, rate: Rate, factor: float = 1.0) -> Estimate:
    if not rate.events:
        return Estimate(label, None, high=rate.high * factor, is_probability=True, note="none seen")
    return Estimate.of(label, rate.times(factor), is_probability=True)


def _risk(study: EncounterStudy, result: EncounterResult) -> Risk | None:
    if result.rate_is_borrowed:
        return None
    nmac = result.rates["p_nmac"]
    hourly = nmac.times(study.encounters_per_h)
    return Risk(
        event="Near mid-air collision without collision avoidance",
        probability=hourly.value or hourly.high,
        per="flight hour",
        severity=NMAC_SEVERITY,
        is_upper_bound=not nmac.events,
        low=hourly.low,
        high=hourly.high,
    )


def _warnings(study: EncounterStudy, result: EncounterResult) -> Iterator[str]:
    if study.model == DEMONSTRATION:
        yield "This is a demonstration model, and its numbers are notional. Lincoln's model gives real ones."
    if result.rate_is_borrowed:
        yield (
            f"The encounter rate of {LINCOLN_ENCOUNTERS_PER_H:g} an hour belongs to Lincoln's model, not to "
            "this one. Enter this airspace's own to get figures per flight hour."
        )
    elif _is_narrowed(study) and study.encounters_per_h == LINCOLN_ENCOUNTERS_PER_H:
        yield "The encounter rate is not narrowed with the encounters: enter this airspace's own."
    if judged := finding.judged_bench(study, result):
        yield from bench.warnings(study, judged)
    else:
        yield from bench.few_events({"unequipped": result.rates["p_nmac"]})
    if "TU" in result.equipped and "TT" in result.equipped:
        yield from bench.few_events({"with both equipped": result.equipped["TT"].p_nmac})
    is_tcas_on_any = result.equipped and result.logic == "TCAS" and study.carried_by == "any"
    if is_tcas_on_any and (share := _share_of_1200_code(result)) > 0.01:
        yield f"{share:.0%} of the aircraft squawk 1200 and seldom carry TCAS, but here any can."


def _share_of_1200_code(result: EncounterResult) -> float:
    shares = [result.histograms[name] for name in ("C1", "C2")]
    return sum(each.exact[0] for each in shares if each.labels[0] == "1200-code") / 2


def _is_narrowed(study: EncounterStudy) -> bool:
    return bool(study.given or study.alternatives or study.trajectory)


def _subject(study: EncounterStudy, result: EncounterResult) -> str:
    model = {"published": "Lincoln's model", "notional": "a notional model"}.get(
        result.model.origin, "own model"
    )
    encounters = "narrowed encounters" if _is_narrowed(study) else "encounters"
    if result.equipped:
        return f"{bench.opening(result.logic)} in {encounters} of {model}"
    return f"Unequipped {encounters} of {model}"


def _provenance(study: EncounterStudy, result: EncounterResult) -> Iterator[Provenance]:
    yield result.model
    rate = f"{study.encounters_per_h:g} per flight hour"
    if result.rate_is_borrowed:
        yield Provenance("Encounter rate", "entered", "None for this model, so nothing is given per hour.")
    elif study.encounters_per_h == LINCOLN_ENCOUNTERS_PER_H:
        source = "the United States average of Kochenderfer et al. (2008, 6.1)"
        yield Provenance("Encounter rate", "published", f"{rate}, {source}.")
    else:
        yield Provenance("Encounter rate", "entered", f"{rate}.")
    if study.given:
        parts = []
        for name, bins in study.given.items():
            labels = [result.histograms[name].labels[number - 1] for number in bins]
            node = VARIABLES.index(name)
            parts.append(f"{TITLES[node]}: {' or '.join(labels)} {UNITS[node]}".strip())
        yield Provenance("Narrowed to", "entered", f"{'; '.join(parts)}.")
    judged = finding.judged_bench(study, result)
    if judged and study.required.is_set and is_stand_in(judged):
        yield bench.STAND_IN
    if study.equipped:
        yield from bench.provenance(study)
