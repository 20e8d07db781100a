"""The checks of a paired approach: runway separation, front gate, alert rate and containment."""

from collections.abc import Sequence
from typing import NamedTuple

from aerorisk.core.methods.paired.result import Monitor, OtherPair, PairedResult
from aerorisk.core.methods.paired.study import FlownPair, PairedStudy
from aerorisk.core.study.findings import Finding, decide, worst

# Bounds that are solved for a whole budget reach it only to the solver's precision.
_PRECISION = 1e-4
# The paper's limits on the spacing were derived for runways 750 ft apart. This allows for the runway data.
_LIMITS_HOLD_FROM_FT = 735


class Findings(NamedTuple):
    separation: Finding
    gate: Finding
    alerts: Finding
    containment: Finding


def of_result(study: PairedStudy, result: PairedResult) -> Findings:
    """A study of the fix alone can miss there, but meets only if the rest of the approach does too."""
    approach = result.approach
    error_ft = result.separation_error_ft
    apart_ft = result.runway_separation_ft
    gate: Finding = "undecided"
    if approach is None:
        separation = decide(result.min_runway_separation_ft - error_ft, None, apart_ft)
    else:
        separation = decide(approach.judged_low_ft - error_ft, approach.worst_high_ft + error_ft, apart_ft)
        if approach.keeps_the_limit or study.whole_approach:
            gate = of_gate(approach.keeps_the_limit)
    return Findings(separation, gate, of_alerts(result.monitors), of_containment(result.monitors))


def of_gate(keeps_the_limit: bool) -> Finding:
    return "meets" if keeps_the_limit else "misses"


def of_alerts(monitors: Sequence[Monitor]) -> Finding:
    return _of_ratios([each.alert / each.alert_budget for each in monitors])


def of_containment(monitors: Sequence[Monitor]) -> Finding:
    return _of_ratios([each.loss / each.loss_budget for each in monitors])


def of_budgets(monitors: Sequence[Monitor]) -> Finding:
    return worst([of_alerts(monitors), of_containment(monitors)])


def of_other_pair(pair: OtherPair, monitors: Sequence[Monitor]) -> Finding:
    """The same checks on other runways. Doubtful runway data leave the separation undecided."""
    error_ft = pair.separation_error_ft
    separation = decide(pair.needed_low_ft - error_ft, pair.needed_high_ft + error_ft, pair.separation_ft)
    return worst(
        ["undecided" if pair.is_doubted else separation, of_gate(pair.keeps_the_limit), of_budgets(monitors)]
    )


def extends_the_limit(study: FlownPair, separation_ft: float) -> bool:
    """Whether the paper's limit on the spacing is applied to closer runways than it was derived for."""
    return study.threshold_limit_ft is None and separation_ft < _LIMITS_HOLD_FROM_FT


def _of_ratios(over_budget: Sequence[float]) -> Finding:
    greatest = max(over_budget, default=None)
    return decide(greatest, greatest, 1 + _PRECISION)
