"""An encounter result in words."""

from collections.abc import Iterator

from aerorisk.core.base.text import probability
from aerorisk.core.base.tolerability import NMAC_SEVERITY
from aerorisk.core.methods.encounters.bench import summary as bench
from aerorisk.core.methods.encounters.files import DEMONSTRATION
from aerorisk.core.methods.encounters.model import TITLES, UNITS, VARIABLES
from aerorisk.core.methods.encounters.result import EncounterResult
from aerorisk.core.methods.encounters.study import EQUIPAGES, LINCOLN_ENCOUNTERS_PER_H, EncounterStudy
from aerorisk.core.numerics.tally import Rate
from aerorisk.core.study import findings
from aerorisk.core.study.summary import Estimate, Provenance, Risk, Summary

_TCAS_EQUIPAGES = {"UU": "Unequipped", "TU": "TCAS / unequipped", "TT": "TCAS / TCAS"}
# A layer is named in the detail when it holds over this share of the NMACs that a logic leaves.
_DOMINANT_SHARE = 0.5
_NOT_ASSESSED = "Traffic without a transponder or below the model's lowest layer; see and avoid."


def summarise(study: EncounterStudy, result: EncounterResult) -> Summary:
    """It leads with the unequipped risk, or with the logic where the study is a test of one."""
    judged = result.bench[study.equipped[0]] if result.bench else None
    judgement = bench.judge(study, judged, hourly_rate(study, result)) if judged else None
    nmac = result.rates["p_nmac"]
    estimates = [_estimate("P(NMAC), unequipped", nmac)]
    if judgement and is_about_the_logic(study, result):
        verdict = judgement.verdict
        carriers = _carriers(study, study.equipped[0])
        detail = f"Flown {carriers}, in {result.encounters:,} encounters. {judgement.detail}"
        estimates += judgement.estimates
    else:
        verdict = _verdict(study, result)
        detail = " ".join(_detail(result))
        estimates += _estimates(study, result)
    return Summary(
        verdict=verdict,
        detail=detail,
        finding=judgement.finding if judgement else findings.decide(nmac.low, nmac.high, None),
        estimates=tuple(estimates),
        warnings=tuple(_warnings(study, result, judgement)),
        provenance=tuple(_provenance(study, result, judgement)),
        risk=_risk(study, result),
        subject=_subject(study, result),
        rests_on=(
            f"The encounter model: {result.model.detail}",
            "The intervals cover the sampling of encounters from that model, and not the model's own error.",
            *(judgement.rests_on if judgement else ()),
        ),
        not_assessed=(_NOT_ASSESSED, *(judgement.not_assessed if judgement else ())),
        is_qualified=bool(study.trajectory and study.required.is_set),
    )


def is_about_the_logic(study: EncounterStudy, result: EncounterResult) -> bool:
    """Whether the study tests a logic, rather than surveys the encounters with TCAS beside them."""
    return bool(result.bench) and (study.required.is_set or study.solve_range or study.logic == "daa")


def hourly_rate(study: EncounterStudy, result: EncounterResult) -> float | None:
    """Encounters per flight hour, or None where the study has no rate for its model."""
    return None if result.rate_is_borrowed else study.encounters_per_h


def equipage_label(study: EncounterStudy, result: EncounterResult, equipage: str) -> str:
    """What tiles, tables and legends call an equipage."""
    if equipage == "TT" and study.carried_by == "discrete":
        return "Discrete-code equipped"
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


def _verdict(study: EncounterStudy, result: EncounterResult) -> str:
    nmac = result.rates["p_nmac"]
    if not nmac.events:
        return (
            f"None of {result.encounters:,} encounters ended in a near mid-air collision, so its "
            f"probability is below {probability(nmac.high)}."
        )
    verdict = f"Without avoidance, one encounter in {1 / nmac.value:,.0f} ends in a near mid-air collision."
    parts: list[str] = []
    for name, each in result.equipped.items():
        if each.ratio:
            of_what = "" if parts else " of that risk when"
            parts.append(f"{percent(each.ratio)}{of_what} {_carriers(study, name)}")
    if parts:
        verdict += f" {bench.opening(result.logic)} leaves {', and '.join(parts)}."
    return verdict


def _detail(result: EncounterResult) -> Iterator[str]:
    yield (
        f"From {result.encounters:,} encounters. At the closest approach alone the sample gives "
        f"{spelt(result.rates['p_nmac_at_tca'])}, against exactly "
        f"{probability(result.p_nmac_at_tca_exact, 4)}."
    )
    if not result.bench:
        return
    best = list(result.bench.values())[-1]
    for layer in best.groups if len(best.groups) > 1 else ():
        if layer.share_after and layer.share_after.low > _DOMINANT_SHARE and layer.ratio:
            is_inhibited = layer is best.groups[0] and result.logic == "TCAS"
            low = ", where the ground inhibits advisories" if is_inhibited else ""
            which = " the last figure" if len(result.bench) > 1 else " what is left"
            yield f"Of{which}, {percent(layer.share_after)} comes from {layer.label}{low}."


def _estimates(study: EncounterStudy, result: EncounterResult) -> Iterator[Estimate]:
    if result.rate_is_borrowed:
        yield Estimate("NMACs per flight hour", None, note="needs this airspace's encounter rate")
    else:
        yield _estimate("NMACs per flight hour", result.rates["p_nmac"], study.encounters_per_h)
    for name, each in result.equipped.items():
        if each.ratio:
            yield bench.ratio_estimate(f"Risk ratio, {equipage_label(study, result, name)}", each.ratio)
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


def _warnings(
    study: EncounterStudy, result: EncounterResult, judgement: bench.Judgement | None
) -> Iterator[str]:
    if study.model == DEMONSTRATION:
        yield "This is a demonstration model, and its numbers are notional. Press “Use Lincoln's model”."
    if result.rate_is_borrowed:
        yield (
            f"The encounter rate of {LINCOLN_ENCOUNTERS_PER_H:g} an hour belongs to Lincoln's model, not to "
            "this one. Enter this airspace's own to get figures per flight hour."
        )
    elif _is_narrowed(study) and study.encounters_per_h == LINCOLN_ENCOUNTERS_PER_H:
        yield "The encounter rate is not narrowed with the encounters: enter this airspace's own."
    if study.trajectory and study.equipped:
        role, other = ("higher", "AC2") if study.prescribed == "AC1" else ("lower", "AC1")
        yield f"The prescribed aircraft is always the {role} one, which favours one sense: run {other} too."
    if judgement:
        yield from judgement.warnings
    counted = {f"with {EQUIPAGES[name].lower()}": each.p_nmac for name, each in result.equipped.items()}
    if judgement:
        # The judgement has already spoken of the unequipped encounters and of its own equipage.
        del counted[f"with {EQUIPAGES[study.equipped[0]].lower()}"]
    else:
        counted = {"unequipped": result.rates["p_nmac"]} | counted
    yield from bench.few_events(counted)
    if result.equipped and result.logic == "TCAS":
        if not judgement:
            yield "This TCAS is a simplified logic, not the certified one."
        if study.carried_by == "any" and (share := _share_of_1200_code(result)) > 0.01:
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


def _provenance(
    study: EncounterStudy, result: EncounterResult, judgement: bench.Judgement | None
) -> Iterator[Provenance]:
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
    if judgement:
        yield from judgement.provenance
    elif study.equipped:
        yield from bench.provenance(study)
