"""The conditions of a verdict, what it rests on, and what it leaves out."""

from collections import Counter
from collections.abc import Iterator

from aerorisk.core.methods.ols import finding
from aerorisk.core.methods.ols.result import OlsResult
from aerorisk.core.methods.ols.standards.tables import APPROACH_TYPES, PART77_RUNWAYS, SHORT_NAMES, STANDARDS
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.methods.ols.wording import phrases
from aerorisk.core.study.summary import Provenance

_REJECTED_BELOW = 0.01
_TALL_M = 150
_SOURCES = {
    "study": "as entered",
    "runway data": "from the runway data",
    "assumed": "assumed, as the most demanding",
}


def provenance(result: OlsResult) -> tuple[Provenance, ...]:
    """The result's own sources, and the standards."""
    names = ", ".join(STANDARDS[standard] for standard in result.dimensions)
    confirm = "Taken from open sources: confirm each value against your own copy of the standard."
    return (*result.provenance, Provenance("Standards", "published", f"{names}. {confirm}"))


def conditions(study: OlsStudy, result: OlsResult) -> Iterator[str]:
    """What must be so for the finding to hold, and what Part 77 asks of the sponsor."""
    if not result.obstacles:
        return
    if any(each.accuracy_m is None and not each.doubt for each in result.obstacles):
        yield "Where no accuracy is stated, an obstacle is no higher or wider than given, jib and all."
    if result.terrain and any(
        each.above == "ground" and each.ground_elevation_m is None for each in study.obstacles
    ):
        yield "A survey confirms the ground's elevation, which was read from the terrain model."
    is_annex14 = any(standard.startswith("annex14") for standard in result.dimensions)
    if is_annex14 and any(each.top_m - each.floor_m >= _TALL_M for each in result.obstacles):
        yield f"What stands {_TALL_M} m or more above ground gets the study that Annex 14 recommends."
    if part77 := result.aerodrome.get("part77"):
        if part77.notices:
            who = (
                f"{part77.notices:,} of the obstacles"
                if len(result.obstacles) > 1
                else result.obstacles[0].name
            )
            yield f"The FAA is given notice before {who} may be built or altered (14 CFR 77.9)."
        if any(each.ground_m is None for each in result.obstacles):
            yield "Where it is not given, the ground is level with the aerodrome (for 14 CFR 77.9 and 77.17)."


def warnings(study: OlsStudy, result: OlsResult) -> Iterator[str]:
    """Doubts about the flights that cannot reverse the finding."""
    yield from result.warnings
    if result.obstacles:
        if result.movements and not study.add_aircraft_size:
            yield "The aircraft is a point, as in the paper: every flight beyond the near edge counts."
        return
    if result.movements and not result.sections:
        flights = phrases.flights_of(result.operation, result.place.runway)
        yield f"There are too few {flights} to fit their airspace: choose another runway or operation."
    if 0 < result.approaches < finding.FEWEST_FOR_A_STUDY:
        yield f"{result.approaches:,} flights are far too small a sample to justify releasing any airspace."
    rejected = sum(min(each.lateral.ks_p, each.vertical.ks_p) < _REJECTED_BELOW for each in result.sections)
    if rejected:
        yield f"The Kolmogorov-Smirnov test rejects the paper's fit at {rejected} sections (p under 0.01)."
    dependent = sum(bool(section.correlation) for section in result.sections)
    if dependent and study.components == "three":
        yield (
            f"Offset and height are correlated at {dependent} sections. The bivariate normal used there has "
            "thinner tails than a mixture."
        )


def rests_on(study: OlsStudy, result: OlsResult) -> Iterator[str]:
    """The surfaces, the flights, and the bound's assumptions where the verdict uses the bound."""
    yield f"{phrases.standards_of(result)} for {len(result.ends)} runway ends{_categories(result)}."
    if not result.movements:
        return
    if result.is_drawn:
        yield f"The paper's mixtures for {result.movements:,} approaches to Ottawa."
    else:
        departures = sum(flow.flights for flow in result.flows if flow.operation == "departure")
        missed = sum(flow.missed for flow in result.flows) or result.missed_approaches
        yield (
            f"{result.movements - departures - missed:,} landings, {missed:,} go-arounds and {departures:,} "
            "departures, each on its own runway."
        )
    if study.add_aircraft_size:
        span = "each type's own wingspan, or else " if study.span_from_types else "a wingspan of "
        wheels = f"wheels {study.aircraft_height_m:g} m below the track"
        yield f"Aircraft with {span}{study.span_m:g} m, and {wheels}."
    if result.total_through or not result.obstacles:
        yield (
            f"Beyond the observed flights, the upper bound assumes Student's t with {study.tail_power:g} "
            f"degrees of freedom, and rare flights that scatter {study.unseen_spread:g} times as widely."
        )


def _categories(result: OlsResult) -> str:
    counts = Counter[str]()
    for end in result.ends:
        if category := end.category:
            is_part77 = list(result.dimensions) == ["part77"]
            kind = (
                PART77_RUNWAYS[category.part77_runway]
                if is_part77
                else APPROACH_TYPES[category.approach_type]
            )
            code = "" if is_part77 else f", code {category.code_number}"
            counts[f"{kind[0].lower()}{kind[1:]}{code} ({_SOURCES[category.source]})"] += 1
    return ": " + "; ".join(f"{count} {kind}" for kind, count in counts.items()) if counts else ""


def not_assessed(study: OlsStudy, result: OlsResult) -> Iterator[str]:
    """The nearby hazards and rules that the verdict says nothing about."""
    if result.rule_in_force and result.rule_in_force not in result.dimensions:
        yield f"{SHORT_NAMES[result.rule_in_force]}, which is the rule in force here."
    yield "Instrument procedure design (TERPS or PANS-OPS), national rules and shielding."
    if result.movements:
        yield (
            f"Blunders and engine failures rarer than about 3 in {result.movements:,} flights, which the "
            "sample cannot show, and operations that are not in it, such as circling."
        )
    else:
        yield "The risk to flights: there are no tracks."
    if result.neighbours:
        yield f"The surfaces of aerodromes nearby: {', '.join(result.neighbours)}."
    if "annex14-2030" in result.dimensions and not study.evaluation_surfaces:
        yield "The evaluation surfaces from 2030, which are switched off."
