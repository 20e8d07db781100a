"""The analyses by name. Each is imported on first use, so that starting up stays quick."""

import importlib

from aerorisk.core.base.errors import InputError
from aerorisk.core.study.analysis import Analysis

# The folder of each, under core/methods. The first of a method is its main analysis.
_LOCATIONS = {
    "adw": "adw",
    "adw-airport": "adw.airport",
    "adw-sensitivity": "adw.sensitivity",
    "fit-trajectories": "adw.fit",
    "ols": "ols",
    "encounters": "encounters",
    "air-risk": "encounters.air_risk",
    "learn-encounters": "encounters.learning",
    "sro": "sro",
    "sro-simulation": "sro.simulation",
    "paired": "paired",
    "paired-simulation": "paired.simulation",
    "paired-check": "paired.check",
}
NAMES = tuple(_LOCATIONS)


def get(name: object) -> Analysis:
    if not isinstance(name, str) or name not in _LOCATIONS:
        raise InputError(f"{name!r} is not an analysis; choose one of {', '.join(NAMES)}", "analysis")
    analysis: Analysis = importlib.import_module(f"{package_of(name)}.analysis").ANALYSIS
    return analysis


def package_of(name: str) -> str:
    return f"aerorisk.core.methods.{_LOCATIONS[name]}"


def method_of(name: str) -> str:
    """The package that holds an analysis, under both core/methods and components/views."""
    return _LOCATIONS[name].partition(".")[0]


def family(name: str) -> tuple[str, ...]:
    """The analyses of the same method, the main one first."""
    return tuple(other for other in NAMES if method_of(other) == method_of(name))


MAIN = tuple(name for name in NAMES if family(name)[0] == name)
