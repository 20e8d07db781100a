"""Phrases for a window, its cost and its margins."""

import math

from aerorisk.core.methods.adw.result import AdwResult, Basis, Cost, Geometry, MoreFlights, Point
from aerorisk.core.methods.adw.study import Conditions, PairStudy
from aerorisk.core.methods.adw.trajectories.model import OPERATIONS, PLURALS
from aerorisk.core.methods.adw.trajectories.wording import listed

_REFERENCE = {"departure": "brake release", "arrival": "touchdown", "missed": "lowest point"}


def pair_name(layout: Geometry) -> str:
    """“KMSP 35/30L”."""
    return f"{layout.airport} {layout.first.name}/{layout.second.name}"


def instruction(study: PairStudy, layout: Geometry, bounds: Point) -> str:
    """What the tower is to do, without a full stop."""
    first = layout.first.name
    second = layout.second.name
    kind = study.second_operation
    moment = "take-off clearance" if study.mean_roll_delay_s else _REFERENCE[kind]
    leader = f"a departure from {first}" if study.first_operation == "departure" else f"an arrival to {first}"
    inner, outer = bounds
    if study.variable == "delay":
        span = _span(inner, outer, "s", "before", "after")
        return (
            f"Keep the {moment} on {second} from falling {span} the {_REFERENCE[study.first_operation]} on "
            f"{first}"
        )
    if study.variable == "stagger":
        span = _span(outer, inner, "NM", "nearer to", "further from")
        if kind == "departure":
            return f"Hold departures on {second} while {leader} is {span} the intersection than the departure"
        return (
            f"When an arrival crosses the threshold of {second}, {leader} must not be {span} the "
            "intersection than it is"
        )
    span = _span(outer, inner, "NM", "past", "before")
    if kind == "departure":
        return f"Hold departures on {second} while {leader} is {span} the threshold"
    return f"At the {moment} of the {OPERATIONS[kind]} on {second}, {leader} must not be {span} the threshold"


def governed_moment(study: PairStudy) -> str:
    """The moment of a departure that the window governs. Empty where the instruction itself names one."""
    if study.second_operation != "departure" or study.variable == "delay":
        return ""
    return "the clearance" if study.mean_roll_delay_s else "the start of the roll"


def departure_rate(study: Conditions, cost: Cost) -> str:
    """What a window allows at the study's arrival rate, or else the rate at which it works."""
    arrivals = f"{study.arrivals_per_h:g} arrivals an hour"
    if cost.departures_per_h:
        return f"At {arrivals} it lets {cost.departures_per_h:.0f} departures an hour go."
    return (
        f"At {arrivals} it leaves no gap for a departure: it works at up to {cost.most_arrivals_per_h} "
        "an hour, "
        f"{cost.least_spacing_nm:.1f} NM apart."
    )


def own_tracks(result: AdwResult) -> str:
    """How much of the margin this airport's own tracks would remove. Empty if there is nothing to gain."""
    unit = result.basis.unit
    borrowed = sum(margin.airports for margin in result.margins)
    sampled = sum(margin.flights for margin in result.margins)
    more = f" {more_flights(result.more_flights, result.basis)}" if result.more_flights else ""
    if result.flight_sets and result.margins:
        return (
            "No tracks from this airport were used. Enough of its own would take up to "
            f"{borrowed + sampled:.2f} {unit} off the window: "
            f"{borrowed:.2f} for borrowed flights and {sampled:.2f} for the small sample.{more}"
        )
    return f"The sample of flights adds {sampled:.2f} {unit} to the window.{more}" if more else ""


def extent(bounds: Point, unit: str = "NM") -> str:
    """“2.4 to −0.3 NM”, from the inner and the outer bound."""
    inner, outer = (f"{bound:z.1f}" if unit == "NM" and bound % 1 == 0 else f"{bound:zg}" for bound in bounds)
    return f"{outer} to {inner} {unit}".replace("-", "−")


def bound_labels(basis: Basis) -> tuple[str, str]:
    """The names of the inner and of the outer bound."""
    return ("Earliest delay", "Latest delay") if basis.unit == "s" else ("Inner bound", "Outer bound")


def more_flights(more: MoreFlights, basis: Basis) -> str:
    """A sentence on what a larger sample would buy."""
    gain = "2.5 s" if basis.unit == "s" else "0.1 NM"
    if more.growth is None:
        return f"More flights would take less than {gain} off the window."
    counts = [
        f"{_roughly((more.growth - 1) * count):,} more {PLURALS[kind]} than the {count:,} used"
        for kind, count in more.flights.items()
    ]
    return f"About {listed(counts)} would take {gain} off the window."


def _roughly(count: float) -> int:
    """Rounded up to two significant figures."""
    power = 10 ** max(len(str(int(count))) - 2, 0)
    return int(math.ceil(count / power) * power)


def _span(first: float, last: float, unit: str, negative: str, positive: str) -> str:
    """“between 1.6 NM before and 0.3 NM past”. An end at zero takes the word of the other end."""
    digits = 0 if unit == "s" else 1
    words = [
        negative if end < 0 or (end == 0 and min(first, last) < 0) else positive for end in (first, last)
    ]
    opening = "" if words[0] == words[1] else f" {unit} {words[0]}"
    return f"between {abs(first):.{digits}f}{opening} and {abs(last):.{digits}f} {unit} {words[1]}"
