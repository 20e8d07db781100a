"""The summary: one of the verdicts, with what it rests on and what it leaves out."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from aerorisk.core.base.text import probability
from aerorisk.core.methods.ols import wording
from aerorisk.core.methods.ols.result import OlsResult
from aerorisk.core.methods.ols.risk import bound
from aerorisk.core.methods.ols.standards.tables import APPROACH_TYPES, PART77_RUNWAYS, STANDARDS
from aerorisk.core.methods.ols.study import EXAMPLE_CRANE, OlsStudy
from aerorisk.core.methods.ols.verdicts import by_risk, by_surfaces, of_airspace
from aerorisk.core.methods.ols.verdicts.verdict import Verdict
from aerorisk.core.study import findings
from aerorisk.core.study.summary import Estimate, Provenance, Summary

_REJECTED_BELOW = 0.01
_CONFIRM = (
    "Taken from open sources, not from the standards themselves: confirm each value against your own copy."
)


def summarise(study: OlsStudy, result: OlsResult) -> Summary:
    """The verdict of the risk if there are flights and obstacles; else of the surfaces or the airspace."""
    if not result.sections:
        verdict = by_surfaces.verdict(result)
    elif not result.obstacles:
        verdict = of_airspace.verdict(study, result)
    elif result.is_one_runway:
        verdict = _of_the_fit_alone(study, result)
    else:
        verdict = by_risk.verdict(study, result)
    doubts = tuple(by_surfaces.warnings(result))
    is_breached = any(each.penetrates or each.is_obstruction_by_height for each in result.obstacles)
    is_small = 0 < result.approaches < bound.ENOUGH_FOR_A_TAIL
    names = ", ".join(STANDARDS[standard] for standard in result.dimensions)
    return Summary(
        verdict.sentence,
        f"{_how_the_tops_were_read(study)}{verdict.detail}",
        verdict.finding,
        verdict.estimates,
        (
            *_sample_warnings(study, result),
            *result.warnings,
            *verdict.warnings,
            *doubts,
            *_cautions(study, result),
        ),
        (*result.provenance, Provenance("Standards", "published", f"{names}. {_CONFIRM}")),
        verdict.risk,
        subject=_subject(study, result),
        rests_on=tuple(_rests_on(study, result)),
        not_assessed=tuple(_not_assessed(study, result)),
        is_qualified=is_breached or is_small or bool(doubts),
    )


def _how_the_tops_were_read(study: OlsStudy) -> str:
    """A top counted from the wrong level is the likeliest slip, so the verdict repeats the level."""
    levels = {"threshold": "the threshold", "sea level": "sea level", "ground": "the ground"}
    typed = (EXAMPLE_CRANE,) if study.is_example else study.obstacles
    if len(typed) == 1:
        whose = f"The top of {typed[0].name}" if study.obstacle_file else "Its top"
        return f"{whose} was read as {typed[0].height_m:,g} m above {levels[typed[0].above]}. "
    used = dict.fromkeys(levels[each.above] for each in typed)
    return f"Typed tops were read as above {' or '.join(used)}. " if used else ""


def _subject(study: OlsStudy, result: OlsResult) -> str:
    place = f"{result.place.airport} {result.place.runway}" if result.sections else result.place.airport
    if len(result.obstacles) > 1:
        return f"{place}, {len(result.obstacles):,} obstacles"
    if result.obstacles:
        return f"{place}, {result.obstacles[0].name}"
    if result.sections:
        return f"{place}, airspace of the {'departures' if study.is_departure else 'approaches'}"
    return f"{place}, height limits"


def _of_the_fit_alone(study: OlsStudy, result: OlsResult) -> Verdict:
    """A result of version 1 has no bound, so it can miss the target but never meet it."""
    airspace = of_airspace.verdict(study, result)
    worst = max(result.obstacles, key=lambda each: each.probability or 0)
    piercing = sum(each.penetrates for each in result.obstacles)
    sentence = (
        f"On {wording.flights_of(study, result)}, the paper's fit for {worst.name} is "
        f"{wording.fit_text(study, worst)}, against a target of {probability(study.tls)}. Through this one "
        f"runway's surfaces: {piercing:,} of {len(result.obstacles):,}."
    )
    low = worst.probability_limits[0] if worst.probability_limits else None
    tiles = airspace.estimates
    if worst.probability is not None:
        shown = wording.shown_bound(study, worst.probability)
        note = "or less" if shown > worst.probability else ""
        tiles += (Estimate("The paper's fit", shown, is_probability=True, note=note),)
    detail = "This result has no bound over other tail shapes, and no other runway's surfaces: run it again."
    finding = findings.decide(low, None, study.tls)
    return replace(airspace, finding=finding, sentence=sentence, detail=detail, estimates=tiles)


def _sample_warnings(study: OlsStudy, result: OlsResult) -> Iterator[str]:
    if not result.sections:
        return
    shown = float(bound.upper_limit(0, result.approaches))
    reach = f"{result.approaches:,} flights can show a probability of about {probability(shown, 1)}"
    if shown > study.tls and result.approaches < bound.ENOUGH_FOR_A_TAIL:
        yield f"The sample is far too small for this target: {reach}, and cannot test the assumed tail."
    elif shown > study.tls and not result.obstacles:
        yield f"The sample is too small to show this target: {reach}, and the rest comes from the shapes."


def _cautions(study: OlsStudy, result: OlsResult) -> Iterator[str]:
    if result.sections and result.obstacles and not study.add_aircraft_size:
        yield "The aircraft is taken as a point, as in the paper. Add its size for a decision on an obstacle."
    if result.obstacles:
        return
    rejected = [min(each.lateral.ks_p, each.vertical.ks_p) < _REJECTED_BELOW for each in result.sections]
    if any(rejected):
        yield f"The K-S test rejects the fitted distribution at {sum(rejected)} sections (p under 0.01)."
    dependent = sum(bool(section.correlation) for section in result.sections)
    if dependent and study.components == "three":
        yield (
            f"Offset and height are correlated at {dependent} sections. The bivariate normal used there has "
            "thinner tails than a mixture."
        )


def _rests_on(study: OlsStudy, result: OlsResult) -> Iterator[str]:
    if result.sections:
        flights = wording.flights_of(study, result)
        if result.is_drawn:
            yield (
                f"The paper's mixtures for {result.approaches:,} approaches to Ottawa; the flights are "
                "not published."
            )
        else:
            also = f", and {result.missed_approaches:,} that went around" if result.missed_approaches else ""
            source = "standing in for the " if "stand-in" in result.provenance[0].subject else ""
            yield f"{result.approaches:,} {'flights, ' + source if source else ''}{flights}{also}."
    if result.sections and not result.is_one_runway:
        yield (
            "An assumption about the heaviest tail: past the nearest flight, the probability falls "
            "at least as "
            f"the power {study.tail_power:g} of the distance (a smaller power under "
            f"{bound.ENOUGH_FOR_A_TAIL} "
            f"flights), and no unseen kind of flight scatters over {study.unseen_spread:g} times as widely."
        )
    if study.add_aircraft_size and result.sections:
        span = "each type's own wingspan, or else " if study.span_from_types else "a wingspan of "
        yield (
            f"Aircraft with {span}{study.span_m:g} m, and wheels {study.aircraft_height_m:g} m below the "
            "track."
        )
    if result.ends:
        yield f"The surfaces of {len(result.ends)} runway ends, taken as {_categories(result)}."


def _categories(result: OlsResult) -> str:
    counts = Counter[str]()
    for end in result.ends:
        if category := end.category:
            parts = []
            if set(result.dimensions) - {"part77"}:
                kind = APPROACH_TYPES[category.approach_type]
                parts.append(f"{kind[0].lower()}{kind[1:]}, code {category.code_number}")
            if "annex14-2030" in result.dimensions:
                parts.append(f"design group {category.design_group}")
            if "part77" in result.dimensions:
                parts.append(f"Part 77 {PART77_RUNWAYS[category.part77_runway].lower()}")
            counts[", ".join(parts)] += 1
    if len(counts) == 1:
        return next(iter(counts))
    return "; ".join(f"{kind} ({count})" for kind, count in counts.items())


def _not_assessed(study: OlsStudy, result: OlsResult) -> Iterator[str]:
    if not result.sections:
        yield "The risk to flights, instrument procedures and shielding."
    else:
        other = "approaches" if study.is_departure else "departures"
        unseen = (
            ""
            if study.is_departure or result.missed_approaches
            else " missed approaches (none is in the sample),"
        )
        yield (
            f"The risk to {other},{unseen} other runways' flights, circling, engine failures and runway "
            "excursions."
        )
    if result.neighbours:
        yield f"The surfaces of aerodromes nearby: {', '.join(result.neighbours)}."
    if "annex14-2030" in result.dimensions and not study.evaluation_surfaces:
        yield "The evaluation surfaces from 2030, which are switched off."
