"""The studies that an airport, or a track file at one, supports."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from aerorisk.core.inputs.airports import Airport
from aerorisk.core.methods.ols.fit.fitting import FEWEST_FLIGHTS
from aerorisk.core.methods.ols.flights import published
from aerorisk.core.methods.ols.risk.bound import ENOUGH_FOR_A_TAIL
from aerorisk.core.study.analysis import Offer

if TYPE_CHECKING:
    from aerorisk.core.tracks.report import RunwayCount

# Not every flight is seen at every section, so a study is offered only with a few to spare.
_FEWEST_OFFERED = FEWEST_FLIGHTS + 2


def offers(airport: Airport, counts: "Mapping[str, RunwayCount] | None") -> list[Offer]:
    """For the airport alone, the standards and any built-in flights; with counts, each runway's own."""
    return list(_of_the_airport(airport) if counts is None else _of_the_tracks(counts))


def _of_the_airport(airport: Airport) -> Iterator[Offer]:
    note = f"The surfaces of all {len(airport.runways)} runway ends, with a map. Needs no tracks."
    yield Offer("Height limits and obstacles", {"preset": "none"}, note)
    names = [way.name for way in airport.runways]
    for preset, home in published.HOMES.items():
        if home.airport == airport.code and home.runway in names:
            conditions = f" in {preset[-3:].upper()}" if preset.startswith("ottawa") else ""
            values = {"preset": preset, "runway": home.runway}
            yield Offer(f"Approaches to {home.runway}{conditions}", values, "From the built-in flights.")


def _of_the_tracks(counts: "Mapping[str, RunwayCount]") -> Iterator[Offer]:
    uses = [(each.arrivals, name, "approach") for name, each in counts.items()]
    uses += [(each.departures, name, "departure") for name, each in counts.items()]
    for count, name, operation in sorted(uses, key=lambda use: (use[2], -use[0])):
        label = f"Approaches to {name}" if operation == "approach" else f"Departures from {name}"
        if count >= _FEWEST_OFFERED:
            missed = counts[name].missed if operation == "approach" else 0
            note = f"{count:,} flights" + (f", and {missed:,} that went around." if missed else ".")
            if count < ENOUGH_FOR_A_TAIL:
                note += " So few can show little about a rare collision."
            yield Offer(label, {"runway": name, "operation": operation}, note)
        elif count:
            yield Offer(
                label, None, f"Only {count} seen, and about {_FEWEST_OFFERED} are needed: add more days."
            )
