"""The sensitivity analysis and its example."""

from aerorisk.core.methods.adw.analysis import SOURCE
from aerorisk.core.methods.adw.sensitivity.result import SensitivityResult
from aerorisk.core.methods.adw.sensitivity.run import run
from aerorisk.core.methods.adw.sensitivity.study import SensitivityStudy
from aerorisk.core.methods.adw.sensitivity.wording import summarise
from aerorisk.core.methods.adw.traffic import case as cases
from aerorisk.core.study.analysis import Analysis

ANALYSIS = Analysis(
    name="adw-sensitivity",
    manual="converging-runways",
    title="Sensitivity",
    question="Which assumptions move the window most, and so which data would be worth collecting?",
    source=SOURCE,
    study=SensitivityStudy,
    result=SensitivityResult,
    run=run,
    summarise=summarise,
    presets={"LaGuardia 04 / 31": {}},
    precheck=cases.precheck,
)
