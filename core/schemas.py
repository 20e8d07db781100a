"""The class of every study and result, for type checkers and editors: `aerorisk.schemas`."""

from aerorisk.core.methods.adw.airport.result import AirportResult
from aerorisk.core.methods.adw.airport.study import AirportStudy
from aerorisk.core.methods.adw.fit.result import FitResult
from aerorisk.core.methods.adw.fit.study import FitStudy
from aerorisk.core.methods.adw.result import AdwResult
from aerorisk.core.methods.adw.sensitivity.result import SensitivityResult
from aerorisk.core.methods.adw.sensitivity.study import SensitivityStudy
from aerorisk.core.methods.adw.study import AdwStudy
from aerorisk.core.methods.encounters.air_risk.result import AirRiskResult
from aerorisk.core.methods.encounters.air_risk.study import AirRiskStudy
from aerorisk.core.methods.encounters.learning.result import LearningResult
from aerorisk.core.methods.encounters.learning.study import LearningStudy
from aerorisk.core.methods.encounters.result import EncounterResult
from aerorisk.core.methods.encounters.study import EncounterStudy
from aerorisk.core.methods.ols.result import OlsResult
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.methods.paired.check.result import CheckResult as PairedCheckResult
from aerorisk.core.methods.paired.check.study import CheckStudy as PairedCheckStudy
from aerorisk.core.methods.paired.result import PairedResult
from aerorisk.core.methods.paired.simulation.result import SimulationResult as PairedSimulationResult
from aerorisk.core.methods.paired.simulation.study import SimulationStudy as PairedSimulationStudy
from aerorisk.core.methods.paired.study import PairedStudy
from aerorisk.core.methods.sro.result import SroResult
from aerorisk.core.methods.sro.simulation.result import SimulationResult as SroSimulationResult
from aerorisk.core.methods.sro.simulation.study import SimulationStudy as SroSimulationStudy
from aerorisk.core.methods.sro.study import SroStudy

__all__ = [
    "AdwResult",
    "AdwStudy",
    "AirRiskResult",
    "AirRiskStudy",
    "AirportResult",
    "AirportStudy",
    "EncounterResult",
    "EncounterStudy",
    "FitResult",
    "FitStudy",
    "LearningResult",
    "LearningStudy",
    "OlsResult",
    "OlsStudy",
    "PairedCheckResult",
    "PairedCheckStudy",
    "PairedResult",
    "PairedSimulationResult",
    "PairedSimulationStudy",
    "PairedStudy",
    "SensitivityResult",
    "SensitivityStudy",
    "SroResult",
    "SroSimulationResult",
    "SroSimulationStudy",
    "SroStudy",
]
