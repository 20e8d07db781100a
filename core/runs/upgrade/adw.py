"""The converging-runway studies and results of earlier releases."""

from collections.abc import Mapping
from typing import Any

CORRECTIONS = {
    "2.0.0": (
        "The window allows for the sample of flights, intersection departures and crossing pavements, and "
        "the departure's clock starts at brake release.",
        "Some ordinary files were misread, and some runways had a threshold in the wrong place.",
    ),
    "3.0.0": (
        "Generated flights stay within physical limits, and a missed approach follows the approach course "
        "to the threshold. Both shorten the window.",
        "The window also holds the replay of the observed flights, and fails a check if it leaves no gap "
        "for departures.",
        "The rule for intersecting runways is named where centrelines cross within 1 NM of a departure end.",
    ),
}


def wrong_defaults(values: Mapping[str, Any], edition: int) -> tuple[str, ...]:
    """Edition 1 flew invented flights."""
    return ("models",) if edition == 1 and values["analysis"] != "fit-trajectories" else ()


def study(values: dict[str, Any]) -> dict[str, Any]:
    return values


def result(computed: Mapping[str, Any], stored: dict[str, Any]) -> dict[str, Any]:
    return stored
