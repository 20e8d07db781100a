"""The analyses by name. Each is imported on first use, so that starting up stays quick."""

import importlib

from aerorisk.core.base.errors import InputError
from aerorisk.core.study.analysis import Analysis

# Where each is defined, under core/methods. The first of a method is its main analysis.
_LOCATIONS = {
    "adw": "adw.analysis:ANALYSIS",
    "adw-airport": "adw.airport.analysis:ANALYSIS",
    "adw-sensitivity": "adw.sensitivity.analysis:ANALYSIS",
    "fit-trajectories": "adw.fit.analysis:ANALYSIS",
    "ols": "ols.analysis:ANALYSIS",
    "encounters": "encounters.analysis:ANALYSIS",
    "air-risk": "encounters.air_risk.analysis:ANALYSIS",
    "learn-encounters": "encounters.learning.analysis:ANALYSIS",
    "sro": "sro.analysis:ANALYSIS",
    "sro-simulation": "sro.simulation.analysis:ANALYSIS",
    "paired": "paired.analysis:ANALYSIS",
    "paired-simulation": "paired.simulation.analysis:ANALYSIS",
    "paired-check": "paired.check.analysis:ANALYSIS",
}
NAMES = tuple(_LOCATIONS)


def get(name: object) -> Analysis:
    if not isinstance(name, str) or name not in _LOCATIONS:
        raise InputError(f"{name!r} is not an analysis; choose one of {', '.join(NAMES)}", "analysis")
    module, attribute = _LOCATIONS[name].split(":")
    analysis: Analysis = getattr(importlib.import_module(f"aerorisk.core.methods.{module}"), attribute)
    return analysis


def method_of(name: str) -> str:
    """The package that holds an analysis, under both core/methods and components/views."""
    return _LOCATIONS[name].partition(".")[0]


def family(name: str) -> tuple[str, ...]:
    """The analyses of the same method, the main one first."""
    return tuple(other for other in NAMES if method_of(other) == method_of(name))


MAIN = tuple(name for name in NAMES if family(name)[0] == name)
