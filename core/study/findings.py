"""Checks, and the one rule that turns an interval and a target into a finding."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Finding = Literal["meets", "misses", "undecided", "estimate"]
Tone = Literal["good", "caution", "bad", "neutral"]

LABELS: dict[Finding, str] = {
    "meets": "Meets the target",
    "misses": "Misses the target",
    "undecided": "Undecided",
    "estimate": "Estimate",
}
WORDS: dict[Finding, str] = {
    "meets": "Meets",
    "misses": "Misses",
    "undecided": "Undecided",
    "estimate": "Estimate",
}
_WORST_FIRST: tuple[Finding, ...] = ("misses", "undecided", "meets", "estimate")


@dataclass(frozen=True)
class Check:
    """One thing that could reverse the answer, such as a penetrated surface or a budget that is exceeded.

    A method's `finding.py` decides the finding, and its `wording.py` gives the name and the sentence.
    """

    name: str
    finding: Finding
    sentence: str


def decide(
    low: float | None, high: float | None, target: float | None, *, observed_low: float | None = None
) -> Finding:
    """The finding for a quantity that must not exceed `target`, such as a risk or a needed separation.

    `low` and `high` bound all that can be quantified; they are equal for an exact figure. An end that the
    evidence does not reach is None. `observed_low` is the lower limit of how often the event was actually
    seen: observations outrank fits, so above the target it gives `misses` whatever a model says.
    """
    if target is None:
        return "estimate"
    if observed_low is not None and observed_low > target:
        return "misses"
    if high is not None and high <= target:
        return "meets"
    if low is not None and low > target:
        return "misses"
    return "undecided"


def worst(parts: Iterable[Finding]) -> Finding:
    """The finding of a whole that meets its target only when each of its parts does."""
    return min(parts, key=_WORST_FIRST.index, default="estimate")


def tone(finding: Finding, is_qualified: bool = False) -> Tone:
    """The colour of a finding. One that is qualified, by notional data for instance, is never green."""
    if finding == "misses":
        return "bad"
    if finding == "undecided" or is_qualified:
        return "caution"
    return "good" if finding == "meets" else "neutral"
