"""The paired approaches that can be studied at an airport, or from its tracks."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from aerorisk.core.inputs.airports import Airport
from aerorisk.core.methods.paired import wording
from aerorisk.core.methods.paired.errors.stations import FEWEST_FLIGHTS
from aerorisk.core.methods.paired.inputs import layout
from aerorisk.core.methods.paired.inputs.layout import ClosePair
from aerorisk.core.study.analysis import Offer

if TYPE_CHECKING:
    from aerorisk.core.tracks.report import RunwayCount


def offers(airport: Airport, counts: "Mapping[str, RunwayCount] | None") -> list[Offer]:
    """Each closely spaced pair in each direction. With tracks, those on which something landed."""
    close = [pair for pair in layout.parallels(airport) if pair.is_close]
    if counts is None:
        return [_offer(pair, _where(pair)) for pair in close]
    found = []
    for pair in close:
        first, second = (counts[name].arrivals if name in counts else 0 for name in (pair.first, pair.second))
        seen = f"{first:,} arrivals on {pair.first} and {second:,} on {pair.second}"
        if min(first, second) >= FEWEST_FLIGHTS:
            found.append(_offer(pair, f"Lateral errors measured from {seen}."))
        elif first or second:
            lack = f"There are {seen}, and each runway needs {FEWEST_FLIGHTS}: add tracks, or type the error."
            found.append(Offer(_label(pair), None, lack))
    return found


def _offer(pair: ClosePair, note: str) -> Offer:
    return Offer(_label(pair), {"first_runway": pair.first, "second_runway": pair.second}, note)


def _label(pair: ClosePair) -> str:
    return f"Paired approach to {pair.first} and {pair.second}"


def _where(pair: ClosePair) -> str:
    apart = f"{wording.down(pair.layout.separation_ft):,} ft apart"
    return f"{apart}, with the thresholds staggered by {abs(pair.layout.stagger_ft):,.0f} ft."
