"""The verdict of the standard surfaces."""

import math
from collections.abc import Iterator

from aerorisk.core.methods.ols import rounding, wording
from aerorisk.core.methods.ols.obstacles.placing import FAR_M
from aerorisk.core.methods.ols.result import Assessed, OlsResult
from aerorisk.core.methods.ols.standards.tables import SHORT_NAMES
from aerorisk.core.methods.ols.verdicts.verdict import Verdict
from aerorisk.core.methods.ols.wording import metres
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Finding
from aerorisk.core.study.summary import Estimate


def verdict(result: OlsResult) -> Verdict:
    """The finding of a study without flights: no obstacle may be above a surface."""
    airport = result.place.airport
    scope = f"the surfaces of all {len(result.ends)} runway ends"
    if not result.obstacles:
        return _without_obstacles(result, scope)
    worst = deepest(result)
    finding = findings.worst(map(_finding, result.obstacles))
    if breach := breaches(result):
        sentence = f"At {airport}, {breach}."
    elif worst.worst_penetration_m is None:
        who = "every obstacle" if len(result.obstacles) > 1 else worst.name
        sentence = f"At {airport}, {who} lies outside {scope}."
    else:
        under = f"{metres(-rounding.up_m(worst.worst_penetration_m))} under {wording.worst_surface(worst)}"
        if len(result.obstacles) > 1:
            sentence = (
                f"At {airport}, all {len(result.obstacles):,} obstacles clear {scope}; {worst.name} is "
                f"closest, {under}."
            )
        else:
            sentence = f"At {airport}, {worst.name} clears {scope}: it is {under}."
    return Verdict(finding, sentence, " ".join(_details(result, worst)), tuple(_tiles(result, worst)))


def deepest(result: OlsResult) -> Assessed:
    """The obstacle that goes furthest through a surface, or else through Part 77's heights, or is closest."""

    def rank(each: Assessed) -> tuple[bool, bool, float]:
        depth_m = -math.inf if each.worst_penetration_m is None else each.worst_penetration_m
        return each.penetrates, each.is_obstruction_by_height, depth_m

    return max(result.obstacles, key=rank)


def breaches(result: OlsResult, known_as: Assessed | None = None) -> str:
    """A clause on the obstacles that break a standard; empty if none does. `known_as` is called "it"."""
    worst = deepest(result)
    name = "it" if worst is known_as and len(result.obstacles) == 1 else worst.name
    if worst.penetrates and worst.worst_penetration_m is not None:
        depth = metres(rounding.up_m(worst.worst_penetration_m))
        count = sum(each.penetrates for each in result.obstacles)
        if count == 1:
            return f"{name} penetrates {wording.worst_surface(worst)} by {depth}"
        return (
            f"{count:,} of {len(result.obstacles):,} obstacles penetrate a surface; the deepest, {name}, is "
            f"{depth} through {wording.worst_surface(worst)}"
        )
    if worst.is_obstruction_by_height and worst.obstruction_top_m is not None:
        over = metres(rounding.up_m(worst.top_m - worst.obstruction_top_m))
        return f"{name} is an obstruction under 14 CFR 77.17, by {over} of height"
    return ""


def penetration_tile(worst: Assessed) -> Estimate:
    """The deepest penetration, which is negative when all are clear."""
    if worst.worst_penetration_m is None:
        return Estimate("Deepest penetration", None, note="outside the surfaces")
    depth_m = float(rounding.up_m(worst.worst_penetration_m))
    return Estimate("Deepest penetration", depth_m, "m", decimals=1, note="" if depth_m > 0 else "clear")


def warnings(result: OlsResult) -> Iterator[str]:
    """What keeps a clearance from being sure, and what Part 77 asks of the sponsor."""
    for each in [each for each in result.obstacles if is_far(each)][:1]:
        away_km = math.hypot(each.x_m, each.y_m) / 1000
        yield (
            f"{each.name} is about {away_km:,.0f} km from {result.place.airport}: check its coordinates, "
            "and their signs."
        )
    if doubtful := sum(_finding(each) == "undecided" and not is_far(each) for each in result.obstacles):
        yield (
            f"Clear by less than the accuracy that the file gives for the height: {doubtful:,} of the "
            "obstacles."
        )
    part77 = result.aerodrome.get("part77")
    if part77 and part77.notices:
        who = (
            f"{part77.notices:,} of the obstacles" if len(result.obstacles) > 1 else result.obstacles[0].name
        )
        also = ""
        if part77.obstructions_by_height and len(result.obstacles) > 1:
            also = f" Obstructions by height alone (77.17): {part77.obstructions_by_height:,}."
        yield f"To build or alter {who}, the FAA must be given notice (14 CFR 77.9).{also}"


def is_far(obstacle: Assessed) -> bool:
    """Whether it is so far away that its position or the airport is probably wrong."""
    return math.hypot(obstacle.x_m, obstacle.y_m) > FAR_M


def _finding(obstacle: Assessed) -> Finding:
    """Its height above its limit, to the accuracy of its file, against a target of zero."""
    if obstacle.is_obstruction_by_height:
        return "misses"
    if is_far(obstacle):
        return "undecided"
    depth_m = obstacle.worst_penetration_m
    if depth_m is None:
        return "meets"
    return findings.decide(depth_m, depth_m + (obstacle.accuracy_m or 0), 0)


def _without_obstacles(result: OlsResult, scope: str) -> Verdict:
    tiles = (Estimate("Runway ends", len(result.ends), decimals=0),)
    airport = result.place.airport
    if result.obstacles_out_of_reach:
        sentence = (
            f"At {airport}, all the file's {result.obstacles_out_of_reach:,} obstacles lie outside {scope}."
        )
        return Verdict("undecided", sentence, "Check that the file covers this airport.", tiles)
    names = " and ".join(SHORT_NAMES[standard] for standard in result.dimensions)
    sentence = f"The map gives the height limits at {airport}, from {scope} under {names}."
    return Verdict("estimate", sentence, "Add an obstacle, or click the map to place one.", tiles)


def _details(result: OlsResult, worst: Assessed) -> Iterator[str]:
    if worst.clear_top_m is not None:
        yield f"The greatest top that clears there is {wording.limit_text(worst.clear_top_m, worst, result)}."
    if worst.penetrates and worst.is_evaluation:
        yield "That is an evaluation surface: it calls for an aeronautical study, and is no ban."
    if result.obstacles_out_of_reach:
        yield f"Another {result.obstacles_out_of_reach:,} in the file are beyond the surfaces."


def _tiles(result: OlsResult, worst: Assessed) -> Iterator[Estimate]:
    yield penetration_tile(worst)
    if worst.clear_top_m is not None:
        top_m = float(rounding.down_m(worst.clear_top_m + result.place.elevation_m))
        yield Estimate("Greatest top that clears", top_m, "m", decimals=1, note="above sea level")
    if len(result.obstacles) > 1:
        for standard, standing in list(result.aerodrome.items())[:3]:
            note = f"of {standing.under_a_surface:,} under its surfaces"
            yield Estimate(
                f"Penetrations, {SHORT_NAMES[standard]}", standing.penetrations, decimals=0, note=note
            )
