"""The simulation as an analysis, with its worked examples."""

from aerorisk.core.methods.paired.analysis import ANALYSIS as EQUATIONS
from aerorisk.core.methods.paired.simulation import run, verification, wording
from aerorisk.core.methods.paired.simulation.result import SimulationResult
from aerorisk.core.methods.paired.simulation.study import SimulationStudy
from aerorisk.core.methods.paired.verification import PAPERS_BOUNDS
from aerorisk.core.study.analysis import Analysis

ANALYSIS = Analysis(
    name="paired-simulation",
    title="Simulated pairs",
    question="Do simulated pairs keep their budgets for alerts, containment and wake encounters?",
    source=EQUATIONS.source,
    manual=EQUATIONS.manual,
    study=SimulationStudy,
    result=SimulationResult,
    run=run.run,
    summarise=wording.summarise,
    presets={
        "San Francisco, the paper's fleet": {},
        "San Francisco, a fleet with 10 m of error": {"fte_95_m": 10.0},
        "The paper's own bounds, 1,100 ft apart": {"runway_separation_ft": 1100.0, **PAPERS_BOUNDS},
    },
    precheck=run.precheck,
    verification=verification.lines,
)
