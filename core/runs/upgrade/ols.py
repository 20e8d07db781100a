"""The obstacle studies and results of earlier releases."""

from collections.abc import Mapping
from typing import Any

CORRECTIONS = {
    "2.0.0": (
        "The risk is bounded over heavy tails and counts go-arounds, and obstacles are held against the "
        "surfaces of every runway.",
        "Some ordinary files were misread, and some runways had a threshold in the wrong place.",
    ),
}


def wrong_defaults(values: Mapping[str, Any], edition: int) -> tuple[str, ...]:
    is_elsewhere = str(values["airport"]).upper() not in ("", "CYOW")
    return ("preset",) if edition == 1 and is_elsewhere else ()


def study(values: dict[str, Any]) -> dict[str, Any]:
    return values


def result(computed: Mapping[str, Any], stored: dict[str, Any]) -> dict[str, Any]:
    return stored
