"""The encounter and air-risk studies and results of earlier releases."""

from collections.abc import Mapping
from typing import Any

CORRECTIONS = {
    "2.0.0": (
        "Intervals from importance sampling were too narrow, a plug-in logic could see the future, and "
        "other models were given Lincoln's encounter rate.",
    ),
}


def wrong_defaults(values: Mapping[str, Any], edition: int) -> tuple[str, ...]:
    return ()


def study(values: dict[str, Any]) -> dict[str, Any]:
    return values


def result(computed: Mapping[str, Any], stored: dict[str, Any]) -> dict[str, Any]:
    return stored
