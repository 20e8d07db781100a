"""A logic's ratios against what is required of them."""

import math
from typing import NamedTuple

from aerorisk.core.methods.encounters.bench.result import BUILT_IN_NAMES, BenchResult, Ratios
from aerorisk.core.methods.encounters.bench.standards import Requirement
from aerorisk.core.numerics import rounding
from aerorisk.core.numerics.tally import Rate
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Finding

_MOST_DECOY_ALERTS = 0.05
_MOST_ENCOUNTERS_TO_SUGGEST = 1e9


class Part(NamedTuple):
    """One of the two ratios, its greatest allowed value, and the finding on it."""

    name: str
    rate: Rate | None
    target: float | None
    finding: Finding


def parts(found: Ratios, required: Requirement) -> tuple[Part, Part]:
    """The NMAC risk ratio and the loss-of-well-clear ratio.

    A loss that was there before the logic first ran counts against meeting, but it cannot show a miss.
    """
    excused = found.starts_inside.high if found.starts_inside and found.starts_inside.events else 0.0
    return (
        _part("risk ratio", found.ratio, required.ratio, 0.0),
        _part("loss-of-well-clear ratio", found.well_clear_ratio, required.well_clear_ratio, excused),
    )


def finding_of(found: Ratios, required: Requirement) -> Finding:
    """The requirement is met only when each of its ratios is."""
    return findings.worst(part.finding for part in parts(found, required))


def alerts_blindly(result: BenchResult) -> bool:
    """Whether the logic alerts for far-off intruders, which makes its ratios meaningless."""
    return (result.decoy_alerts or 0) > _MOST_DECOY_ALERTS


def is_stand_in(result: BenchResult) -> bool:
    """Whether a built-in logic was flown in place of the real system's."""
    return result.logic in BUILT_IN_NAMES.values()


def starts_too_close(result: BenchResult, required: Requirement) -> bool:
    """Whether a ratio is undecided only because of losses of well clear that precede the logic."""
    part = parts(result, required)[1]
    return bool(part.finding == "undecided" and part.rate and part.target and part.rate.low > part.target)


def encounters_to_settle(result: BenchResult, required: Requirement) -> float | None:
    """None if no practical number would. A margin shrinks with the root of the number; this is doubled."""
    needed = 0.0
    for part in parts(result, required):
        if part.finding != "undecided" or part.target is None:
            continue
        growth = 50.0
        if part.rate:
            gap = part.target - part.rate.value
            margin = part.rate.high - part.rate.value if gap >= 0 else part.rate.value - part.rate.low
            growth = (margin / gap) ** 2 if gap else math.inf
        needed = max(needed, 2 * result.encounters * growth)
    return rounding.up_to_figures(needed, 2) if needed <= _MOST_ENCOUNTERS_TO_SUGGEST else None


def _part(name: str, rate: Rate | None, target: float | None, excused: float) -> Part:
    if rate is None:
        return Part(name, None, target, findings.decide(None, None, target))
    return Part(name, rate, target, findings.decide(rate.low - excused, rate.high, target))
