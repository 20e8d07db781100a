"""The analysis that fits trajectory models, and its examples."""

from aerorisk.core.methods.adw import files
from aerorisk.core.methods.adw.analysis import SOURCE
from aerorisk.core.methods.adw.fit.result import FitResult
from aerorisk.core.methods.adw.fit.run import run
from aerorisk.core.methods.adw.fit.study import FitStudy
from aerorisk.core.methods.adw.fit.wording import summarise
from aerorisk.core.study.analysis import Analysis

ANALYSIS = Analysis(
    name="fit-trajectories",
    manual="converging-runways",
    title="Trajectory models",
    question="How do the simulated aircraft fly, and do they match the observed ones?",
    source=SOURCE,
    study=FitStudy,
    result=FitResult,
    run=run,
    summarise=summarise,
    presets={
        "Built-in models": {},
        "Notional models": {"models": files.NOTIONAL},
        "Fit to notional tracks": {"tracks": "notional-tracks", "weather": "laguardia-2013"},
    },
    is_quick=lambda study: not study.tracks,
)
