"""The simulation that checks the runway occupancy formulas."""

from aerorisk.core.methods.sro.analysis import ANALYSIS as MAIN
from aerorisk.core.methods.sro.simulation.result import SimulationResult
from aerorisk.core.methods.sro.simulation.run import run
from aerorisk.core.methods.sro.simulation.study import SimulationStudy
from aerorisk.core.methods.sro.simulation.wording import summarise
from aerorisk.core.study.analysis import Analysis

ANALYSIS = Analysis(
    name="sro-simulation",
    title="Runway queue simulation",
    question="Does a landing-by-landing simulation agree with the occupancy formulas?",
    source=MAIN.source,
    study=SimulationStudy,
    result=SimulationResult,
    run=run,
    summarise=summarise,
    presets={"Atlanta, as in the paper": {}},
    precheck=MAIN.precheck,
    manual=MAIN.manual,
)
