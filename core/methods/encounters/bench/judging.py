"""A logic's ratios against what is required of them."""

from typing import NamedTuple

from aerorisk.core.methods.encounters.bench.result import Ratios
from aerorisk.core.methods.encounters.bench.standards import Requirement
from aerorisk.core.numerics.tally import Rate
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Finding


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


def _part(name: str, rate: Rate | None, target: float | None, excused: float) -> Part:
    if rate is None:
        return Part(name, None, target, findings.decide(None, None, target))
    return Part(name, rate, target, findings.decide(rate.low - excused, rate.high, target))
