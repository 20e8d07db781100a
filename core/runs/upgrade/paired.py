"""The paired-approach studies and results of earlier releases."""

from collections.abc import Mapping
from typing import Any

CORRECTIONS = {
    "2.0.0": ("Ground effect is assessed at the final speed, and a pair must fit down to the threshold.",),
}


def wrong_defaults(values: Mapping[str, Any], edition: int) -> tuple[str, ...]:
    return ("whole_approach", "front_gate_ft") if edition == 1 else ()


def study(values: dict[str, Any]) -> dict[str, Any]:
    # `final_speed_kt` counted while `trail_final_kt` was at its default.
    if "final_speed_kt" in values:
        final_kt = values.pop("final_speed_kt")
        if values.get("trail_final_kt", 130) == 130:
            values["trail_final_kt"] = final_kt
    return values


def result(computed: Mapping[str, Any], stored: dict[str, Any]) -> dict[str, Any]:
    return stored
