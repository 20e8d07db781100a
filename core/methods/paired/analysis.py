"""Simultaneous paired approaches (Madden 2014), with their worked examples."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from aerorisk.core.inputs.airports import Airport
from aerorisk.core.methods.paired import inputs, run, verification, wording
from aerorisk.core.methods.paired.errors.stations import FEWEST_FLIGHTS
from aerorisk.core.methods.paired.inputs import layout
from aerorisk.core.methods.paired.result import PairedResult
from aerorisk.core.methods.paired.study import PairedStudy
from aerorisk.core.study.analysis import Analysis, Offer

if TYPE_CHECKING:
    from aerorisk.core.tracks.report import RunwayCount

_MOST_QUICK_POINTS = 61


def is_quick(study: PairedStudy) -> bool:
    """Whether the page can follow the typing: no tracks to read, and no fine grid to draw."""
    return study.sweep_points <= _MOST_QUICK_POINTS and inputs.is_at_hand(study)


def offers(airport: Airport, counts: "Mapping[str, RunwayCount] | None") -> list[Offer]:
    """Each closely spaced pair in each direction. With tracks, those on which something landed."""
    found = []
    for pair in (each for each in layout.parallels(airport) if each.is_close):
        label = f"Paired approach to {pair.first} and {pair.second}"
        values = {"first_runway": pair.first, "second_runway": pair.second}
        if counts is None:
            apart = f"{wording.down(pair.layout.separation_ft):,} ft apart"
            found.append(
                Offer(label, values, f"{apart}, staggered by {abs(pair.layout.stagger_ft):,.0f} ft.")
            )
            continue
        first, second = (counts[name].arrivals if name in counts else 0 for name in values.values())
        seen = f"{first:,} arrivals on {pair.first} and {second:,} on {pair.second}"
        if min(first, second) >= FEWEST_FLIGHTS:
            found.append(Offer(label, values, f"Lateral errors measured from {seen}."))
        elif first or second:
            lack = f"There are {seen}, and each runway needs {FEWEST_FLIGHTS}: add tracks, or type the error."
            found.append(Offer(label, None, lack))
    return found


ANALYSIS = Analysis(
    name="paired",
    title="Paired approach",
    question="Can aircraft land in pairs on these close parallel runways, and how many an hour?",
    source="Madden (2014), Analytical Assessment of Simultaneous Parallel Approach Feasibility from Total "
    "System Error",
    manual="paired-approach",
    study=PairedStudy,
    result=PairedResult,
    run=run.run,
    summarise=wording.summarise,
    presets={
        "San Francisco, the paper's fleet": {},
        "San Francisco, a fleet with 10 m of error": {"fte_95_m": 10.0},
        "San Francisco, errors as measured": {"errors_from": "ksfo"},
        "St Louis, staggered thresholds": {"airport": "KSTL", "first_runway": "12R", "second_runway": "12L"},
        "The paper's own bounds, at the fix": {
            "front_gate": "passing",
            "trail_final_kt": 140.0,
            "whole_approach": False,
            **verification.PAPERS_BOUNDS,
        },
    },
    is_quick=is_quick,
    precheck=inputs.site_of,
    verification=verification.lines,
    offers=offers,
)
