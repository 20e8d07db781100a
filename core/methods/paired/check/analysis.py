"""The sampling check as an analysis."""

from aerorisk.core.methods.paired.analysis import ANALYSIS as EQUATIONS
from aerorisk.core.methods.paired.check import run, verification, wording
from aerorisk.core.methods.paired.check.result import CheckResult
from aerorisk.core.methods.paired.check.study import CheckStudy
from aerorisk.core.study.analysis import Analysis

ANALYSIS = Analysis(
    name="paired-check",
    title="Sampling check",
    question="Do sampled errors exceed the paper's bounds as often as its equations say?",
    source=EQUATIONS.source,
    manual=EQUATIONS.manual,
    study=CheckStudy,
    result=CheckResult,
    run=run.run,
    summarise=wording.summarise,
    presets={"As in the paper": {}},
    verification=verification.lines,
)
