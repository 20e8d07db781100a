"""The verdict: about one obstacle if there is any, and otherwise about the airspace or the height limits."""

from collections.abc import Iterator
from typing import NamedTuple

from aerorisk.core.base.text import probability
from aerorisk.core.methods.ols import finding
from aerorisk.core.methods.ols.finding import State
from aerorisk.core.methods.ols.result import Assessed, OlsResult
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.methods.ols.wording import basis, checks, phrases
from aerorisk.core.numerics import rounding
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Check
from aerorisk.core.study.summary import Estimate, Risk, Summary

HEADLINES: dict[State, str] = {
    "struck": "In the flight path",
    "penetrates": "Penetrates",
    "obstruction": "Obstruction",
    "doubtful": "Undecided",
    "far": "Undecided",
    "clear": "Clear",
}
_USUAL_SECTION_M = 3000


class _Verdict(NamedTuple):
    headline: str
    sentence: str
    detail: str
    subject: str
    checks: tuple[Check, ...]
    estimates: tuple[Estimate, ...]


def summarise(study: OlsStudy, result: OlsResult) -> Summary:
    """The verdict with its checks, its conditions, and what it rests on and leaves out."""
    verdict = _of_obstacles(study, result) if result.obstacles else _of_no_obstacle(study, result)
    return Summary(
        headline=verdict.headline,
        verdict=verdict.sentence,
        detail=verdict.detail,
        checks=(*verdict.checks, *checks.of_the_aerodrome(result)),
        estimates=(*verdict.estimates, *_terrain_tiles(result)),
        subject=f"{result.place.airport}, {verdict.subject}",
        risk=_risk(study, result),
        conditions=tuple(basis.conditions(study, result)),
        warnings=tuple(basis.warnings(study, result)),
        provenance=basis.provenance(result),
        rests_on=tuple(basis.rests_on(study, result)),
        not_assessed=tuple(basis.not_assessed(study, result)),
    )


def _of_obstacles(study: OlsStudy, result: OlsResult) -> _Verdict:
    obstacle = result.obstacles[finding.subject(result.obstacles)]
    state = finding.state(obstacle)
    every = tuple(checks.of_obstacles(result, study.tls))
    headline = HEADLINES[state]
    sentence = f"At {result.place.airport}, {phrases.with_top(obstacle)} {checks.standing(obstacle)}"
    if obstacle.hits:
        passed = "would pass" if result.is_drawn else "passed"
        joint = ", yet" if state == "struck" else ";"
        sentence += f"{joint} {obstacle.hits:,} of {obstacle.flights:,} flights {passed} through it"
    detail = _advice(obstacle, state, "the civil surfaces " * result.is_military)
    others = [each for each in result.obstacles if each is not obstacle]
    of_the_others = findings.worst(finding.FINDINGS[finding.state(each)] for each in others)
    if findings.worst([of_the_others, finding.FINDINGS[state]]) != finding.FINDINGS[state]:
        headline = "Other obstacles undecided" if of_the_others == "undecided" else "Other obstacles too high"
    elif state == "clear" and finding.of_missing_surfaces(result):
        headline, detail = HEADLINES["doubtful"], checks.missing_surfaces(result)
    if not others and obstacle.breaks_the_rule and finding.of_study(result, study.tls) == "meets":
        detail += " The risk to flights supports a study of an exception."
    if others:
        too_high = sum(finding.FINDINGS[finding.state(each)] == "misses" for each in others)
        undecided = sum(finding.FINDINGS[finding.state(each)] == "undecided" for each in others)
        counts = [f"{too_high:,} too high"] * bool(too_high) + [f"{undecided:,} undecided"] * bool(undecided)
        detail += f" Other obstacles: {' and '.join(counts) or 'all clear'}."
    subject = f"{len(result.obstacles):,} obstacles" if others else obstacle.name
    return _Verdict(headline, f"{sentence}.", detail, subject, every, tuple(_tiles(study, result, obstacle)))


def _advice(obstacle: Assessed, state: State, scope: str) -> str:
    """The height to which one may build, and what would settle a doubt."""
    if state == "far":
        return "Check its coordinates and their signs, and the airport."
    top_m = finding.may_build_to_m(obstacle)
    if state == "doubtful":
        lower = f", as would a top of {phrases.limit(top_m, obstacle)}" if top_m is not None else ""
        return f"{checks.DOUBTS[obstacle.doubt][1]}{lower}."
    if state == "clear":
        said = (
            "No surface limits its height"
            if top_m is None
            else f"It may be built to {phrases.limit(top_m, obstacle)}"
        )
        if obstacle.nearest_flight_m is not None:
            nearest = rounding.down(phrases.in_unit(obstacle.nearest_flight_m, obstacle))
            said += f", and the nearest flight passed {phrases.length(nearest, obstacle.unit, 0)} away"
        return f"{said}."
    said = "No height can be shown to clear here"
    if top_m is not None:
        said = f"It would clear {scope}at {phrases.limit(top_m, obstacle)}"
    if obstacle.clears_if_visual:
        said += (
            "; the runway's type is not known and is taken as precision, and a visual runway would clear it"
        )
    elif obstacle.is_evaluation:
        said += "; this evaluation surface calls for an aeronautical study, and is no ban"
    return f"{said}."


def _tiles(study: OlsStudy, result: OlsResult, obstacle: Assessed) -> Iterator[Estimate]:
    unit = obstacle.unit
    if obstacle.clear_top_m is None or finding.is_far(obstacle):
        yield Estimate("Clearance", None, note="outside the surfaces")
    else:
        excess = rounding.up(phrases.in_unit(obstacle.top_m - obstacle.clear_top_m, obstacle), 1)
        yield Estimate(
            "Too high by" if obstacle.breaks_the_rule else "Clearance", abs(excess), unit, decimals=1
        )
    top_m = finding.may_build_to_m(obstacle)
    if top_m is not None and not result.is_military:
        value = phrases.limit_value(top_m, obstacle)
        yield Estimate("Greatest top that clears", value, unit, decimals=1, note=phrases.datum(obstacle))
    if obstacle.hits:
        yield Estimate("Flights through it", obstacle.hits, decimals=0, note=f"of {obstacle.flights:,}")
    elif obstacle.nearest_flight_m is not None:
        nearest = rounding.down(phrases.in_unit(obstacle.nearest_flight_m, obstacle))
        yield Estimate("Nearest flight", nearest, unit, decimals=0, note=f"of {obstacle.flights:,} flights")
    if len(result.obstacles) > 1:
        through = sum(each.breaks_the_rule for each in result.obstacles)
        yield Estimate("Obstacles too high", through, decimals=0, note=f"of {len(result.obstacles):,}")
    if obstacle.breaks_the_rule and obstacle.risk_upper and (obstacle.hits or finding.is_risk_known(result)):
        upper = phrases.shown_bound(obstacle.risk_upper, study.tls)
        yield Estimate("Risk per flight", upper, is_probability=True, note="at most, with 95% confidence")


def _terrain_tiles(result: OlsResult) -> Iterator[Estimate]:
    if result.terrain:
        area_km2 = max(each.area_km2 for each in result.terrain.values())
        yield Estimate("Ground through a surface", area_km2, "km²", decimals=2)


def _risk(study: OlsStudy, result: OlsResult) -> Risk | None:
    """Clearing the surfaces claims no probability, so only other obstacles are placed in the risk matrix."""
    total = result.total if result.total and result.total.hits else result.total_through
    if total is None or not (total.hits or finding.is_risk_known(result)):
        return None
    upper = phrases.shown_bound(total.risk_upper, study.tls)
    return Risk(
        f"Collision with {result.obstacles[0].name if len(result.obstacles) == 1 else 'an obstacle'}",
        total.hits / total.flights if total.hits else upper,
        "flight",
        "catastrophic",
        study.tls,
        is_upper_bound=not total.hits,
        low=total.risk_lower,
        high=upper,
    )


def _of_no_obstacle(study: OlsStudy, result: OlsResult) -> _Verdict:
    found = finding.of_no_obstacle(result)
    airport = result.place.airport
    scope = f"the surfaces of {phrases.standards_of(result)} for all {len(result.ends)} runway ends"
    headline, subject = "Height limits", "height limits"
    sentence = f"At {airport}, the map gives the height limits from {scope}."
    detail = "Add an obstacle to learn how high it may be built."
    tiles: tuple[Estimate, ...] = (Estimate("Runway ends", len(result.ends), decimals=0),)
    flights = phrases.flights_of(result.operation, result.place.runway)
    if result.obstacles_out_of_reach:
        headline = HEADLINES["doubtful"]
        sentence = (
            f"At {airport}, all the file's {result.obstacles_out_of_reach:,} obstacles lie outside {scope}."
        )
        detail = "Check that the file covers this airport."
    elif release := result.release:
        headline, subject = "Airspace to release", f"airspace of the {flights}"
        sentence = (
            f"At {airport}, under the {flights}, a risk of {probability(study.tls)} would allow more "
            f"height than {phrases.standards_of(result)} over {release.bound.gained_km2:,.1f} km² and less "
            f"over {release.bound.lost_km2:,.1f} km², by the upper bound."
        )
        detail = (
            f"By the paper's fit, to this operation alone, it would allow more over "
            f"{release.fit.gained_km2:,.1f} km² and less over {release.fit.lost_km2:,.1f} km²."
        )
        tiles = tuple(
            Estimate(f"Area {change}, {method}", area_km2, "km²", decimals=1)
            for method, gain in (("by the bound", release.bound), ("by the fit", release.fit))
            for change, area_km2 in (("gained", gain.gained_km2), ("lost", gain.lost_km2))
        )
    if result.sections:
        section = min(result.sections, key=lambda each: abs(each.distance_m - _USUAL_SECTION_M))
        where = f"at {section.distance_m:,.0f} m"
        tiles += (
            Estimate(f"Left {where}", section.left_m, "m", *section.left_limits_m, decimals=0),
            Estimate(f"Right {where}", section.right_m, "m", *section.right_limits_m, decimals=0),
            Estimate(f"Floor {where}", section.floor_m, "m", *section.floor_limits_m, decimals=0),
        )
    if result.movements:
        tiles += (Estimate("Flights", result.movements, decimals=0),)
    return _Verdict(headline, sentence, detail, subject, (Check(headline, found, sentence),), tiles)
