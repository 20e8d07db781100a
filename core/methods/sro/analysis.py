"""Simultaneous runway occupancy (Xie and Shortle 2004): the analysis, its examples and its offers."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from aerorisk.core.inputs.airports import Airport
from aerorisk.core.methods.sro import verification
from aerorisk.core.methods.sro.inputs import precheck
from aerorisk.core.methods.sro.observations.flow import FEWEST, shows_exits
from aerorisk.core.methods.sro.result import SroResult
from aerorisk.core.methods.sro.run import is_quick, run
from aerorisk.core.methods.sro.study import SroStudy
from aerorisk.core.methods.sro.wording.verdict import summarise
from aerorisk.core.study.analysis import Analysis, Offer

if TYPE_CHECKING:
    from aerorisk.core.tracks.report import RunwayCount

_NOTIONAL_DAY = [2, 1, 1, 1, 2, 6, 14, 26, 32, 28, 20, 17, 17, 19, 20, 23, 29, 33, 30, 24, 18, 12, 7, 3]
# Some landings follow a break or have a gap in their track, so a fit needs more than the fewest.
_FEWEST_OFFERED = 2 * FEWEST


def offers(airport: Airport, counts: "Mapping[str, RunwayCount] | None") -> list[Offer]:
    """One for each runway with enough arrivals in a file of tracks, the busiest first."""
    found = []
    for count in sorted((counts or {}).values(), key=lambda each: -each.arrivals):
        note = f"{count.vacated:,} of {count.arrivals:,} arrivals are followed off the runway"
        if not shows_exits(count.vacated, count.arrivals):
            note += ", so their intervals are combined with an occupancy time that you type"
        if count.arrivals >= _FEWEST_OFFERED:
            found.append(Offer(f"Occupancy of runway {count.runway}", {"runway": count.runway}, f"{note}."))
    return found


ANALYSIS = Analysis(
    name="sro",
    title="Runway occupancy",
    question="How many aircraft an hour can land without meeting an occupied runway?",
    source="Xie and Shortle (2004), Landing Safety Analysis of an Independent Arrival Runway",
    study=SroStudy,
    result=SroResult,
    run=run,
    summarise=summarise,
    presets={
        "Atlanta, as in the paper": {},
        "Steadier runway exits": {"rot_sd_s": 4},
        "A fleet under FAA wake categories (notional)": {
            "separation_model": "pairs",
            "separation_standard": "faa",
        },
        "A fleet through the day (notional)": {"separation_model": "pairs", "demand_per_h": _NOTIONAL_DAY},
        "Fitted to notional landings": {"landings": "notional-landings"},
        "Missed exits and go-arounds (notional)": {"landings": "notional-go-arounds"},
    },
    is_quick=is_quick,
    precheck=precheck,
    offers=offers,
    manual="runway-occupancy",
    verification=verification.lines,
)
