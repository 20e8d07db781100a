"""The runway-occupancy studies and results of earlier releases."""

from collections.abc import Mapping
from typing import Any

CORRECTIONS = {
    "2.0.0": (
        "Results from landings cover the counted overlaps, and keep runways apart. Capacity is that of a "
        "saturated runway.",
        "Some ordinary files were misread, and some runways had a threshold in the wrong place.",
    ),
}


def wrong_defaults(values: Mapping[str, Any], edition: int) -> tuple[str, ...]:
    return ()


def study(values: dict[str, Any]) -> dict[str, Any]:
    return values


def result(computed: Mapping[str, Any], stored: dict[str, Any]) -> dict[str, Any]:
    return stored
