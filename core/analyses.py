"""The analyses by name. Each is imported on first use, so that starting up stays quick."""

import importlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from aerorisk.core.context import Context
from aerorisk.core.errors import InputError
from aerorisk.core.study import Result, Study
from aerorisk.core.summary import Check, Summary


@dataclass(frozen=True)
class Analysis:
    """One kind of study and what can be done with it.

    presets: worked examples, as a label and the fields that differ from the defaults. A page starts
        these by itself, so each must finish within seconds.
    is_quick: true for a study that a page may compute as the analyst types (about 0.2 s).
    precheck: raises InputError, cheaply, for a valid study that cannot run, before it is queued.
    local_defaults: defaults that depend on the installation. They are written into the study and its link.
    checks: this paper's lines of the verification list, computed now, in a few seconds.
    """

    name: str
    title: str
    question: str
    source: str
    study: type[Study]
    result: type[Result]
    run: Callable[[Any, Context], Result]
    summarise: Callable[[Any, Any], Summary]
    presets: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    is_quick: Callable[[Any], bool] = lambda study: False
    precheck: Callable[[Any], object] = lambda study: None
    local_defaults: Callable[[], Mapping[str, Any]] = dict
    checks: Callable[[], Sequence[Check]] = tuple


_LOCATIONS = {
    "adw": "adw.analysis:ANALYSIS",
    "adw-airport": "adw.airport:ANALYSIS",
    "adw-sensitivity": "adw.sensitivity:ANALYSIS",
    "fit-trajectories": "adw.trajectories.analysis:ANALYSIS",
    "ols": "ols.analysis:ANALYSIS",
    "encounters": "encounters.analysis:ANALYSIS",
    "learn-encounters": "encounters.learning.analysis:ANALYSIS",
    "sro": "sro.analysis:ANALYSIS",
    "sro-simulation": "sro.analysis:SIMULATION",
    "paired": "paired.analysis:ANALYSIS",
    "paired-check": "paired.analysis:CHECK",
}
NAMES = tuple(_LOCATIONS)
# The five published methods, each with the analyses that support it.
FAMILIES = {
    "adw": ("adw-airport", "adw-sensitivity", "fit-trajectories"),
    "ols": (),
    "encounters": ("learn-encounters",),
    "sro": ("sro-simulation",),
    "paired": ("paired-check",),
}
MAIN = tuple(FAMILIES)


def get(name: object) -> Analysis:
    if not isinstance(name, str) or name not in _LOCATIONS:
        raise InputError(f"{name!r} is not an analysis; choose one of {', '.join(NAMES)}", "analysis")
    module, attribute = _LOCATIONS[name].split(":")
    analysis: Analysis = getattr(importlib.import_module(f"aerorisk.core.{module}"), attribute)
    return analysis
