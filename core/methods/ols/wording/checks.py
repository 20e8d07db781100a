"""The name and the sentence of each check."""

import math
from collections.abc import Iterator, Sequence

from aerorisk.core.base.text import probability
from aerorisk.core.methods.ols import finding
from aerorisk.core.methods.ols.obstacles.terrain import NEAR_RUNWAY_M
from aerorisk.core.methods.ols.result import Assessed, Doubt, OlsResult
from aerorisk.core.methods.ols.standards.tables import SHORT_NAMES
from aerorisk.core.methods.ols.wording import phrases
from aerorisk.core.study.findings import Check

DOUBTS: dict[Doubt | None, tuple[str, str]] = {
    "accuracy": ("the accuracy of its data", "A survey of its position and top would settle it"),
    "unknown accuracy": (
        "the accuracy of its data, which is unknown",
        "A survey of its position and top would settle it",
    ),
    "slope": (
        "the runway's slope, which is unknown",
        "Runway data with the elevation of each end would settle it",
    ),
}
"""What the margin is smaller than, and what would settle it."""


def of_obstacles(result: OlsResult, target: float) -> Iterator[Check]:
    """The typed obstacles and those of a file are checked apart, so that neither hides the other."""
    typed = [each for each in result.obstacles if each.is_typed]
    listed = [each for each in result.obstacles if not each.is_typed]
    if typed:
        yield Check("Obstacle surfaces", finding.of_surfaces(typed), surfaces(typed))
    if listed:
        yield Check(
            "Obstacles in the file" if typed else "Obstacle surfaces",
            finding.of_surfaces(listed),
            surfaces(listed),
        )
    if result.movements:
        yield Check("Observed flights", finding.of_flights(result), flights(result))
    if any(each.breaks_the_rule for each in result.obstacles):
        yield Check(
            "Risk, for an aeronautical study", finding.of_study(result, target), study(result, target)
        )


def of_the_aerodrome(result: OlsResult) -> Iterator[Check]:
    """The surfaces that could not be built, and the terrain, which decides nothing."""
    if found := finding.of_missing_surfaces(result):
        yield Check("Surfaces not built", found, missing_surfaces(result))
    if result.terrain:
        yield Check("Terrain", "estimate", terrain(result))


def surfaces(obstacles: Sequence[Assessed]) -> str:
    """How many break the rule or are in doubt, and how the worst stands."""
    through = [each for each in obstacles if each.breaks_the_rule and not finding.is_far(each)]
    doubtful = [each for each in obstacles if finding.against_the_rule(each) in ("doubtful", "far")]
    worst = max(through or doubtful or obstacles, key=_excess_m)
    said = f"{worst.name} {standing(worst)}."
    if len(obstacles) == 1:
        return said
    if not (through or doubtful):
        return f"All {len(obstacles):,} obstacles are clear. The closest: {said}"
    counts = [f"{len(through):,} too high"] * bool(through) + [f"{len(doubtful):,} undecided"] * bool(
        doubtful
    )
    return f"Of {len(obstacles):,} obstacles: {' and '.join(counts)}. The worst: {said}"


def _excess_m(obstacle: Assessed) -> float:
    return -math.inf if obstacle.clear_top_m is None else obstacle.top_m - obstacle.clear_top_m


def standing(obstacle: Assessed) -> str:
    """An obstacle against the rule with any doubt about that, to follow its name."""
    if finding.is_far(obstacle):
        return (
            f"is about {math.hypot(obstacle.x_m, obstacle.y_m) / 1000:,.0f} km away, far outside the surfaces"
        )
    if obstacle.doubt:
        return f"{phrases.standing(obstacle)}, a margin within {DOUBTS[obstacle.doubt][0]}"
    return phrases.standing(obstacle)


def flights(result: OlsResult) -> str:
    """How many flights passed through the obstacles."""
    total = result.total
    if total is None:
        return "The flights were not measured at this distance from the runways."
    passed = "would pass" if result.is_drawn else "passed"
    if struck := [each for each in result.obstacles if each.hits]:
        others = f" or one of {len(struck) - 1:,} more obstacles" if len(struck) > 1 else ""
        return f"{total.hits:,} of {total.flights:,} flights {passed} through {struck[0].name}{others}."
    what = result.obstacles[0].name if len(result.obstacles) == 1 else "any obstacle"
    beyond = sum(each.risk_upper is None for each in result.obstacles)
    also = f" They were not measured as far out as {beyond:,} of the obstacles." if beyond else ""
    return f"None of {total.flights:,} flights {passed} through {what}.{also}"


def study(result: OlsResult, target: float) -> str:
    """Whether the risk to the flights supports an exception for the obstacles that break the rule."""
    total = result.total_through
    if total is None or not (total.hits or finding.is_risk_known(result)):
        which = "that reach further from the runways" if result.movements else "of this airport"
        if end := finding.unflown_end(result):
            which = f"of flights over the approach to {end}"
        return f"The risk is not known: tracks {which} would show whether it supports an exception."
    found = finding.of_study(result, target)
    against = f"against a target of {probability(target)}"
    if found == "misses":
        return f"The risk rules out an exception: {total.hits:,} of {total.flights:,} flights hit, {against}."
    upper = f"{probability(phrases.shown_bound(total.risk_upper, target))} per flight"
    if found == "meets":
        return f"The risk supports a study of an exception: it is at most {upper}, {against}."
    if total.flights < finding.FEWEST_FOR_A_STUDY:
        return f"An exception needs at least {finding.FEWEST_FOR_A_STUDY} flights, not {total.flights:,}."
    said = f"The flights cannot support an exception: the risk may be up to {upper}, {against}."
    through = [each for each in result.obstacles if each.breaks_the_rule]
    if len(through) == 1 and (top_m := finding.supported_top_m(through[0])):
        return f"{said} They would support a top of {phrases.limit(top_m, through[0])}."
    return said


def missing_surfaces(result: OlsResult) -> str:
    """Why the surfaces that were built are not all that apply."""
    if result.is_military:
        return (
            f"{result.place.airport} is a military airfield. Its wider surfaces (14 CFR 77.21) are not "
            "built: the base must confirm any clearance."
        )
    return (
        f"The runway data cannot place runway {' or '.join(result.lacking)}: data that can would settle it."
    )


def terrain(result: OlsResult) -> str:
    """Where the ground itself penetrates, under the standard that it penetrates most."""
    standard, found = max(result.terrain.items(), key=lambda item: item[1].area_km2)
    voids = (
        f" The model has no height for {found.unknown_km2:,.1f} km² under them." if found.unknown_km2 else ""
    )
    surfaces = f"the surfaces of {SHORT_NAMES[standard]}"
    if not found.area_km2 or found.worst_penetration_m is None:
        return f"The ground is under {surfaces}, beyond {NEAR_RUNWAY_M:g} m from the runways.{voids}"
    return (
        f"The ground penetrates {surfaces} over {found.area_km2:,.2f} km², by up to "
        f"{math.ceil(found.worst_penetration_m):,} m ({found.worst_surface}).{voids}"
    )
