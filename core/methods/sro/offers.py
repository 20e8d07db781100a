"""The occupancy studies that a file of tracks supports."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from aerorisk.core.inputs.airports import Airport
from aerorisk.core.methods.sro.observations.flow import FEWEST
from aerorisk.core.study.analysis import Offer

if TYPE_CHECKING:
    from aerorisk.core.tracks.report import RunwayCount

# Some of these landings will follow a break or have a gap in their track, so a fit needs more than the
# fewest.
_FEWEST_OFFERED = 2 * FEWEST


def offers(airport: Airport, counts: "Mapping[str, RunwayCount] | None") -> list[Offer]:
    """One for each runway with arrivals, the busiest first. An airport alone has nothing to measure."""
    found = []
    for count in sorted((counts or {}).values(), key=lambda each: -each.arrivals):
        label = f"Occupancy of runway {count.runway}"
        seen = f"{count.vacated:,} of {count.arrivals:,} arrivals are followed off the runway"
        if count.vacated >= _FEWEST_OFFERED:
            found.append(Offer(label, {"runway": count.runway}, f"{seen}."))
        elif count.arrivals >= FEWEST:
            advice = "add tracks that go on to the taxiway, or use a table of landings"
            found.append(Offer(label, None, f"{seen}, and a study needs about {_FEWEST_OFFERED}: {advice}."))
    return found
