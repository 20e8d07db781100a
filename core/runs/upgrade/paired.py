"""The paired-approach studies and results of earlier releases."""

from collections.abc import Mapping
from typing import Any

CORRECTIONS = {
    "2.0.0": ("Ground effect is assessed at the final speed, and a pair must fit down to the threshold.",),
    "3.0.0": (
        "The bounds keep their budgets when errors are monitored continuously, and the runway separation "
        "keeps the budget for wake encounters. The paper's bounds alert at 9 times their budget.",
    ),
}


def wrong_defaults(values: Mapping[str, Any], edition: int) -> tuple[str, ...]:
    if values["analysis"] == "paired-check":
        return ()
    # The built-in fleet gave the 757 its span without winglets.
    wrong = ["fleet"]
    if edition == 1:
        wrong += ["whole_approach", "front_gate_ft"]
    # A study with a factor of its own chose the paper's bounds, and keeps the sides that it widened.
    if values.get("bound_factor") == 1:
        wrong += ["two_sided", "bound_factor"]
    return tuple(wrong)


def study(values: dict[str, Any]) -> dict[str, Any]:
    # `final_speed_kt` counted while `trail_final_kt` was at its default.
    if "final_speed_kt" in values:
        final_kt = values.pop("final_speed_kt")
        if values.get("trail_final_kt", 130) == 130:
            values["trail_final_kt"] = final_kt
    return values


def result(computed: Mapping[str, Any], stored: dict[str, Any]) -> dict[str, Any]:
    return stored
