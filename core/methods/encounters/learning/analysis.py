"""Learning an encounter model, as an analysis."""

from aerorisk.core.methods.encounters import files
from aerorisk.core.methods.encounters.analysis import SOURCE
from aerorisk.core.methods.encounters.learning import verification
from aerorisk.core.methods.encounters.learning.inputs import precheck
from aerorisk.core.methods.encounters.learning.result import LearningResult
from aerorisk.core.methods.encounters.learning.run import run
from aerorisk.core.methods.encounters.learning.study import LearningStudy
from aerorisk.core.methods.encounters.learning.wording import summarise
from aerorisk.core.study.analysis import Analysis

ANALYSIS = Analysis(
    name="learn-encounters",
    title="Learn a model",
    question="What encounters do my own tracks hold, and what model do they give?",
    source=SOURCE,
    study=LearningStudy,
    result=LearningResult,
    run=run,
    summarise=summarise,
    presets={"Update with notional tracks": {}, "A new structure from them": {"method": "search"}},
    precheck=precheck,
    local_defaults=files.local_default,
    manual="learning",
    verification=verification.lines,
)
