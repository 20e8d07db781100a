"""The verdict of the flights: what they show, the bound, and the paper's fit, in that order."""

import math
from collections.abc import Iterator

from aerorisk.core.base.text import probability
from aerorisk.core.methods.ols import rounding, wording
from aerorisk.core.methods.ols.result import Assessed, OlsResult, TotalRisk
from aerorisk.core.methods.ols.risk import bound
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.methods.ols.verdicts import by_surfaces
from aerorisk.core.methods.ols.verdicts.verdict import Verdict
from aerorisk.core.methods.ols.wording import metres
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Finding
from aerorisk.core.study.summary import Estimate, Risk


def verdict(study: OlsStudy, result: OlsResult) -> Verdict:
    """The finding of the total risk to a flight. It is undecided while any obstacle is not covered."""
    total = result.total
    uncovered = [each for each in result.obstacles if each.risk_upper is None]
    if total is None or result.cut is None:
        return _uncovered(study, result, uncovered)
    worst = result.obstacles[result.cut.obstacle]
    of_the_covered = findings.decide(total.risk_lower, total.risk_upper, study.tls)
    finding = findings.worst([of_the_covered, "undecided" if uncovered else "meets"])
    upper = wording.shown_bound(study, total.risk_upper)
    sentence = _sentence(study, result, total, worst, of_the_covered, len(uncovered))
    warnings = list(_warnings(study, result, uncovered if of_the_covered != "meets" else []))
    details = _details(study, result, total, worst, of_the_covered)
    if of_the_covered == "meets" and uncovered:
        details = [_way_to_cover(study, result)]
    return Verdict(
        finding,
        _with_the_surfaces(sentence, result, worst, finding),
        " ".join(details),
        tuple(_tiles(study, result, total, worst)),
        tuple(warnings),
        Risk(
            f"Collision with {worst.name if len(result.obstacles) == 1 else 'an obstacle'}",
            total.hits / total.flights if total.hits else upper,
            study.operation if study.tracks else "approach",
            "catastrophic",
            study.tls,
            is_upper_bound=not total.hits,
            low=total.risk_lower,
            high=upper,
        )
        if not (uncovered and of_the_covered == "meets")
        else None,
    )


def flights_to_settle(total: TotalRisk, target: float) -> float | None:
    """About how many more flights would decide, to one figure; None if no number would.

    With no hit the bound falls as 1/n, as long as none comes nearer than the nearest so far. With hits, the
    interval narrows as 1/√n about the share that was seen.
    """
    if total.hits:
        share = total.hits / total.flights
        half_width = total.risk_upper - share if share < target else share - total.risk_lower
        factor = (half_width / abs(target - share)) ** 2 if share != target else math.inf
    else:
        factor = total.risk_upper / target
    more = total.flights * (factor - 1)
    if not 0 < more < math.inf:
        return None
    power = 10 ** max(math.floor(math.log10(more)), 0)
    return math.ceil(more / power) * power


def _sentence(
    study: OlsStudy, result: OlsResult, total: TotalRisk, worst: Assessed, finding: Finding, uncovered: int
) -> str:
    flights = wording.flights_of(study, result)
    target = probability(study.tls)
    upper = probability(wording.shown_bound(study, total.risk_upper))
    covered = len(result.obstacles) - uncovered
    what = worst.name if covered == 1 else f"{covered:,} obstacles"
    if finding == "misses":
        struck = sum(bool(each.hits) for each in result.obstacles)
        what = worst.name if struck == 1 else f"{worst.name} or one of {struck - 1:,} more"
        passed = "would pass" if result.is_drawn else "passed"
        return (
            f"{total.hits:,} of {total.flights:,} {flights} {passed} through or beyond {what}, against a "
            f"target of {target}"
        )
    if finding == "undecided":
        return (
            f"{total.flights:,} {flights} cannot show that the risk from {what} meets {target}: it may be "
            f"up to {upper}"
        )
    if uncovered:
        return f"On {flights} the risk from {what} meets {target}, but no section covers {uncovered:,} more"
    return f"On {flights} the risk from {what} is at most {upper}, within the target of {target}"


def _with_the_surfaces(sentence: str, result: OlsResult, worst: Assessed, finding: Finding) -> str:
    """A penetration is always in the verdict."""
    breach = by_surfaces.breaches(result, worst)
    if not breach:
        return f"{sentence}."
    if finding == "meets":
        return f"{sentence}, but {breach}."
    return f"{sentence}. {'It' + breach[2:] if breach.startswith('it ') else breach}."


def _details(
    study: OlsStudy, result: OlsResult, total: TotalRisk, worst: Assessed, finding: Finding
) -> list[str]:
    lower_top = _lower_top(worst, result)
    if finding == "misses":
        seen = f"{probability(total.risk_lower)} to {probability(total.risk_upper)}"
        return [f"That is {seen} per flight, with no assumed shape.", lower_top]
    assumed = (
        f"The bound allows for tails as heavy as the power {result.cut.power if result.cut else 0:.2g} of "
        "the distance."
    )
    if finding == "meets":
        clear = (
            ""
            if by_surfaces.breaches(result)
            else f" No surface of the {len(result.ends)} runway ends is penetrated."
        )
        return [
            f"None of {total.flights:,} flights passed through or beyond. {assumed}{clear}"
            if not total.hits
            else assumed
        ]
    said = [lower_top] if lower_top else ["Each obstacle by itself meets the target; together they may not."]
    lacking = bound.ENOUGH_FOR_A_TAIL - result.cut.n if result.cut else 0
    if lacking > 0 and not total.hits:
        said.append(f"It would take at least {lacking} more flights there to settle it.")
    elif more := flights_to_settle(total, study.tls):
        proviso = "" if total.hits else ", if none came nearer than the nearest so far"
        said.append(f"About {more:,.0f} more flights would settle it{proviso}.")
    return [*said, assumed]


def _lower_top(worst: Assessed, result: OlsResult) -> str:
    """How much less height would meet the target."""
    if worst.allowed_top_m is None or worst.allowed_top_m >= worst.top_m:
        return ""
    if worst.allowed_top_m < (worst.ground_m or 0):
        base = "the threshold" if worst.ground_m is None else "the ground"
        return (
            f"At {worst.name}, no top above {base} can be shown to meet it: it would have to stand "
            "further aside."
        )
    lower = metres(rounding.up_m(worst.top_m - worst.allowed_top_m))
    return (
        f"{worst.name} would meet it {lower} lower, at "
        f"{wording.limit_text(worst.allowed_top_m, worst, result)}."
    )


def _uncovered(study: OlsStudy, result: OlsResult, uncovered: list[Assessed]) -> Verdict:
    worst = by_surfaces.deepest(result)
    what = worst.name if len(uncovered) == 1 else f"any of the {len(uncovered):,} obstacles"
    sentence = (
        f"No section of the {wording.flights_of(study, result)} covers {what}, so the risk is not known"
    )
    clear = (
        ""
        if by_surfaces.breaches(result)
        else f"No surface of the {len(result.ends)} runway ends is penetrated. "
    )
    tiles = (by_surfaces.penetration_tile(worst), Estimate("Flights", result.approaches, decimals=0))
    return Verdict(
        "undecided",
        _with_the_surfaces(sentence, result, worst, "undecided"),
        clear + _way_to_cover(study, result),
        tiles,
    )


def _way_to_cover(study: OlsStudy, result: OlsResult) -> str:
    if study.tracks:
        more = "A further last section, more tracks, or the tracks of another runway or operation"
    else:
        more = "Tracks of the flights that pass there"
    return f"{more} would settle it. With no flights chosen, the surfaces alone decide."


def _warnings(study: OlsStudy, result: OlsResult, uncovered: list[Assessed]) -> Iterator[str]:
    if uncovered:
        yield (
            f"No section covers {len(uncovered):,} of the obstacles: their risk is undecided, and not in "
            "the total."
        )
    cut = result.cut
    if cut and cut.n >= bound.ENOUGH_FOR_A_TAIL and cut.power < study.tail_power - 1:
        yield (
            "The flights there have a heavier tail than was assumed, so the bound takes the power "
            f"{cut.power:.2g}."
        )


def _tiles(study: OlsStudy, result: OlsResult, total: TotalRisk, worst: Assessed) -> Iterator[Estimate]:
    seen = "Share of the published fit" if result.is_drawn else "Seen in the flights"
    counted = rounding.up(float(bound.upper_limit(total.hits, total.flights)), 0)
    note = f"{total.hits:,} of {total.flights:,}"
    low = total.risk_lower if total.hits else None
    yield Estimate(seen, total.hits / total.flights, "", low, counted, is_probability=True, note=note)
    upper = wording.shown_bound(study, total.risk_upper)
    yield Estimate("Bound on the risk", upper, is_probability=True, note="or less, at 95%")
    yield _fit_tile(study, worst)
    if worst.allowed_top_m is not None:
        top_m = float(rounding.down_m(worst.allowed_top_m + result.place.elevation_m))
        if worst.allowed_top_m >= (worst.ground_m or 0):
            yield Estimate("Greatest top on target", top_m, "m", decimals=1, note="above sea level")
        else:
            yield Estimate("Greatest top on target", None, note="none can be shown")
    yield by_surfaces.penetration_tile(by_surfaces.deepest(result))


def _fit_tile(study: OlsStudy, worst: Assessed) -> Estimate:
    label = "The paper's fit"
    if worst.is_fit_overruled or worst.probability is None:
        return Estimate(label, None, note=wording.fit_text(study, worst))
    floor = wording.fit_floor(study, worst)
    if worst.probability < floor:
        return Estimate(label, floor, is_probability=True, note="or less; decides nothing")
    return Estimate(label, worst.probability, is_probability=True, note="decides nothing")
