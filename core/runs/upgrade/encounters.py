"""The encounter and air-risk studies and results of earlier releases."""

from collections.abc import Mapping
from typing import Any

CORRECTIONS = {
    "2.0.0": (
        "Intervals from importance sampling were too narrow, a plug-in logic could see the future, and "
        "other models were given Lincoln's encounter rate.",
    ),
    "3.0.0": (
        "Air risk took traffic to be even inside an aerodrome's traffic, counted the close passes in "
        "tracks only for a hover, and flew altitudes above sea level as heights above the ground.",
        "The weights of exported air-risk encounters gave too low a rate, and those of the listed "
        "encounters a wrong risk ratio.",
    ),
}


def wrong_defaults(values: Mapping[str, Any], edition: int) -> tuple[str, ...]:
    """Every altitude of a route was flown as a height above the ground."""
    return ("route_heights",)


def study(values: dict[str, Any]) -> dict[str, Any]:
    return values


def result(computed: Mapping[str, Any], stored: dict[str, Any]) -> dict[str, Any]:
    return stored
