"""Simultaneous runway occupancy (Xie and Shortle 2004), and the simulation that checks it."""

from aerorisk.core.methods.sro import verification
from aerorisk.core.methods.sro.inputs import precheck
from aerorisk.core.methods.sro.offers import offers
from aerorisk.core.methods.sro.result import SimulationResult, SroResult
from aerorisk.core.methods.sro.run import is_quick, run
from aerorisk.core.methods.sro.simulation.run import simulate
from aerorisk.core.methods.sro.study import SimulationStudy, SroStudy
from aerorisk.core.methods.sro.wording import summarise, summarise_simulation
from aerorisk.core.study.analysis import Analysis

_SOURCE = "Xie and Shortle (2004), Landing Safety Analysis of an Independent Arrival Runway"
_MANUAL = "runway-occupancy"
_NOTIONAL_DAY = [2, 1, 1, 1, 2, 6, 14, 26, 32, 28, 20, 17, 17, 19, 20, 23, 29, 33, 30, 24, 18, 12, 7, 3]

ANALYSIS = Analysis(
    name="sro",
    title="Runway occupancy",
    question="How likely are two aircraft on the runway at once, and at what traffic?",
    source=_SOURCE,
    study=SroStudy,
    result=SroResult,
    run=run,
    summarise=summarise,
    presets={
        "Atlanta, as in the paper": {},
        "Steadier runway exits": {"rot_sd_s": 4},
        "Mixed fleet (notional)": {"rot_distribution": "mixture"},
        "Wake pairs (notional)": {"separation_model": "pairs"},
        "A day (notional)": {"separation_model": "pairs", "demand_per_h": _NOTIONAL_DAY},
        "Fitted to notional landings": {"landings": "notional-landings"},
        "Missed exits (notional)": {"landings": "notional-mixed-landings"},
        "Demand above capacity": {"mean_interarrival_s": 75},
    },
    is_quick=is_quick,
    precheck=precheck,
    offers=offers,
    manual=_MANUAL,
    verification=verification.lines,
)

SIMULATION = Analysis(
    name="sro-simulation",
    title="Runway queue simulation",
    question="Does a landing-by-landing simulation reach the analytic occupancy risk?",
    source=_SOURCE,
    study=SimulationStudy,
    result=SimulationResult,
    run=simulate,
    summarise=summarise_simulation,
    presets={"Atlanta, as in the paper": {}},
    precheck=precheck,
    manual=_MANUAL,
)
