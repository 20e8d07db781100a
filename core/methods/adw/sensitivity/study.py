"""The inputs of a sensitivity run."""

from typing import Literal

from aerorisk.core.base import limits
from aerorisk.core.methods.adw.study import SIMULATION, PairStudy
from aerorisk.core.study.schema import field


class SensitivityStudy(PairStudy):
    analysis: Literal["adw-sensitivity"] = "adw-sensitivity"
    trials: int = field(
        1_000_000, "Trials for each variant", group=SIMULATION, ge=1000, le=limits.TRIALS // 100
    )
