"""The list that the verification page, `aerorisk verify` and the tests all check."""

from collections.abc import Mapping, Sequence
from typing import Any

from aerorisk.core import registry
from aerorisk.core.base import text
from aerorisk.core.runs import execute, studies
from aerorisk.core.study.analysis import Analysis
from aerorisk.core.study.context import Context
from aerorisk.core.study.schema import Result
from aerorisk.core.study.verification import Line


def verified_analyses() -> list[Analysis]:
    return [analysis for analysis in map(registry.get, registry.NAMES) if analysis.verification]


def lines(name: str) -> Sequence[Line]:
    """An analysis's lines, each from a whole study that is validated and run as any user's is."""
    listed = registry.get(name).verification
    return listed(_compute) if listed else ()


def _compute(values: Mapping[str, Any]) -> Result:
    return execute.compute(studies.prepare(values), Context())


def readings(check: Line) -> tuple[str, str]:
    """Our value, and the independent one with its tolerance."""
    ours, reference = (_spell(value) for value in (check.ours, check.reference))
    margin = f" ± {text.number(check.tolerance, 2)}" if check.tolerance else ""
    return f"{ours} {check.unit}".strip(), f"{reference}{margin} {check.unit}".strip()


def _spell(value: float) -> str:
    return text.probability(value, 5) if 0 < abs(value) < 0.01 else text.number(value, 6)
