"""Simultaneous paired approaches (Madden 2014), their simulation, and the check of their bounds."""

from aerorisk.core.methods.paired import inputs, offers, run, summary, verification
from aerorisk.core.methods.paired.check import run as sampling
from aerorisk.core.methods.paired.result import PairedResult
from aerorisk.core.methods.paired.simulation import run as simulation
from aerorisk.core.methods.paired.simulation import summary as simulation_summary
from aerorisk.core.methods.paired.simulation.result import SimulationResult
from aerorisk.core.methods.paired.study import CheckStudy, PairedStudy, SimulationStudy
from aerorisk.core.study.analysis import Analysis

_SOURCE = (
    "Madden (2014), Analytical Assessment of Simultaneous Parallel Approach Feasibility from Total "
    "System Error"
)
_MANUAL = "paired-approach"
_MOST_QUICK_POINTS = 61


def is_quick(study: PairedStudy) -> bool:
    """Whether the page can follow the typing: no tracks to read, and no fine grid to draw."""
    return study.sweep_points <= _MOST_QUICK_POINTS and inputs.is_at_hand(study)


ANALYSIS = Analysis(
    name="paired",
    title="Paired approach",
    question="How close may parallel runways be for this fleet?",
    source=_SOURCE,
    manual=_MANUAL,
    study=PairedStudy,
    result=PairedResult,
    run=run.run,
    summarise=summary.summarise,
    presets={
        "San Francisco, the paper's fleet": {},
        "As the paper judges it": {"front_gate": "passing", "trail_final_kt": 140.0, "whole_approach": False},
        "A fleet with 10 m of error": {"fte_95_m": 10.0},
        "San Francisco's own arrivals": {"errors_from": "ksfo"},
        "St Louis, staggered thresholds": {
            "airport": "KSTL",
            "first_runway": "12R",
            "second_runway": "12L",
            "trail_final_kt": 140.0,
        },
    },
    is_quick=is_quick,
    precheck=inputs.site_of,
    verification=verification.lines,
    offers=offers.offers,
)

SIMULATION = Analysis(
    name="paired-simulation",
    title="Fly the pairs",
    question="Do whole approaches keep their budgets for alerts, containment and wake encounters?",
    source=_SOURCE,
    manual=_MANUAL,
    study=SimulationStudy,
    result=SimulationResult,
    run=simulation.run,
    summarise=simulation_summary.summarise,
    presets={
        "San Francisco, the paper's fleet": {},
        "Independent errors, as in the equations": {"errors_in_time": "independent"},
        "10 m of error, and wider bounds": {"fte_95_m": 10.0, "bound_factor": 1.25},
    },
    precheck=simulation.precheck,
    verification=verification.simulation_lines,
)

CHECK = Analysis(
    name="paired-check",
    title="Sampling check",
    question="Do sampled errors pass the alert and integrity bounds as often as the equations say?",
    source=_SOURCE,
    manual=_MANUAL,
    study=CheckStudy,
    result=sampling.CheckResult,
    run=sampling.run,
    summarise=summary.summarise_check,
    presets={"As in the paper": {}},
)
