"""The conditions on which a window holds, what it rests on, and what it leaves out."""

from collections.abc import Iterator

from aerorisk.core.base.text import probability
from aerorisk.core.methods.adw.finding import GroundHazard
from aerorisk.core.methods.adw.result import AdwResult
from aerorisk.core.methods.adw.study import AdwStudy, Conditions, Role
from aerorisk.core.methods.adw.traffic import types_off
from aerorisk.core.methods.adw.trajectories.wording import listed
from aerorisk.core.methods.adw.wording import phrases
from aerorisk.core.numerics.intervals import Bounded

RULE = "the rule for intersecting runways (FAA JO 7110.65, 3-9-8)"
HAZARDS: dict[GroundHazard, str] = {
    "pavements cross": "the runways cross",
    "pavements close": "the pavements nearly touch",
    "crossing near an end": "the centrelines cross within 1 NM of a departure end",
}
_OFTEN_CLAMPED = 0.05
_OUTSIDE_RANGE = 1e-4


def intersecting_rule(hazard: GroundHazard, result: AdwResult, has_window: bool) -> str:
    """How the rule for intersecting runways bears on this pair."""
    why = HAZARDS[hazard][0].upper() + HAZARDS[hazard][1:]
    if hazard == "crossing near an end":
        return f"{why}, so {RULE} applies unless {'this' if has_window else 'a'} window is in use (3-9-9)."
    said = f"{why}, so {RULE} applies as well: a window (3-9-9) covers only the conflict in the air."
    if result.ground:
        said += (
            f" Without that rule, landings give a risk of {_amount(result.ground.normal_landing)} per "
            "departure."
        )
    return said


def conditions(study: Conditions, arrival: str, departure: str) -> Iterator[str]:
    """What an order must require for the finding to hold. The runways are named as in a sentence."""
    if study.normalisation == "spacing":
        yield f"At most {study.arrivals_per_h:g} arrivals an hour."
    gusts = ", gusts included" if study.count_gusts else ""
    yield (
        f"On both runways at most {study.max_headwind_kt:g} kt of headwind, {study.max_tailwind_kt:g} kt of "
        f"tailwind and {study.max_crosswind_kt:g} kt of crosswind{gusts}."
    )
    if study.min_ceiling_ft:
        yield f"A ceiling of at least {study.min_ceiling_ft:,.0f} ft."
    if study.min_visibility_sm:
        yield f"A visibility of at least {study.min_visibility_sm:g} statute miles."
    if study.max_approach_kt:
        yield f"Arrivals fly the final approach at {study.max_approach_kt:g} kt or less."
    roles: tuple[tuple[Role, str], ...] = (("arrival", arrival), ("departure", departure))
    for role, runway in roles:
        if names := types_off.normalised(study.types_off(role)):
            yield f"No {listed(names, 'or')} aircraft on {runway}."
        if degrees := study.turn(role).middle_deg:
            yield (
                f"Aircraft climbing from {runway} turn {abs(degrees):g}° "
                f"{'left' if degrees < 0 else 'right'}."
            )
    if study.roll_delay_s:
        yield f"Departures start to roll {study.roll_delay_s:g} s after their clearance, on average."


def pair_conditions(study: AdwStudy, result: AdwResult) -> Iterator[str]:
    first, second = result.geometry.first.name, result.geometry.second.name
    yield from conditions(study, first, second)
    for item in result.provenance:
        if item.subject.startswith("Start of the roll"):
            yield f"{item.subject}: {item.detail}"


def warnings(study: AdwStudy, result: AdwResult) -> Iterator[str]:
    """Doubts that the run itself raises."""
    if result.flight_sets:
        yield (
            phrases.own_tracks(result)
            or "No tracks from this airport were used: the flights are San Francisco's."
        )
    if result.converged is False:
        yield f"The run reached its limit of {result.trials:,} trials before it converged."
    if result.outside_range_share > _OUTSIDE_RANGE:
        yield (
            f"{result.outside_range_share:.2%} of the risk lies outside the simulated range. The verdict "
            "counts it, and the paper's fitted window does not."
        )
    often = [
        f"{name} ({share:.0%})" for name, share in result.clamped_shares.items() if share >= _OFTEN_CLAMPED
    ]
    if often:
        yield (
            "In many trials an input lay outside the models' range, and its nearest end was used: "
            f"{', '.join(often)}."
        )


def rests_on(study: AdwStudy, result: AdwResult) -> Iterator[str]:
    """The few inputs that carry the finding."""
    for item in result.provenance:
        if " models" in item.subject:
            yield f"{item.subject}: {item.detail.split(': ')[0]}."
        elif item.subject == "Missed-approach rate":
            yield f"{item.subject}: {item.detail.split('. ')[0].rstrip('.')}."
    if study.normalisation == "range":
        yield (
            f"Arrivals spread evenly over {result.basis.width:g} {result.basis.unit}, whatever the "
            "arrival rate."
        )


def not_assessed(study: AdwStudy, result: AdwResult) -> Iterator[str]:
    """The nearby hazards on which the verdict is silent."""
    hazards = ["wake turbulence"]
    if result.geometry.others:
        hazards.append("traffic on the other runways")
    if study.is_usual_pair and not result.ground:
        hazards.append("normal landings")
    if study.airborne_only and not result.ground:
        hazards.append("aircraft on the ground")
    yield f"{listed(hazards).capitalize()}."
    if result.ground and result.departures_per_h is not None:
        yield "The departures that the rule for intersecting runways costs."
    if not result.conflicting_pairs and result.observed_departures:
        yield "With no conflict seen, the limit does not cover how another sample of flights would differ."


def _amount(risk: Bounded) -> str:
    return probability(risk.value) if risk.value else f"at most {probability(risk.high)}"
