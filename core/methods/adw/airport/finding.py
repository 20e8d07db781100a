"""The check of each pair of an airport: numbers in, findings out."""

from typing import Literal

from aerorisk.core.methods.adw import finding
from aerorisk.core.methods.adw.airport.result import PairRow
from aerorisk.core.methods.adw.airport.study import AirportStudy
from aerorisk.core.methods.adw.window import capacity
from aerorisk.core.methods.adw.window.risk import is_resolved
from aerorisk.core.study.findings import Finding

Standing = Literal["no window", "window", "no gap", "too few trials", "ground only"]


def standing(study: AirportStudy, row: PairRow) -> Standing:
    if row.conservative:
        if finding.of_gaps(study, capacity.cost(study, row.basis, row.conservative)) == "misses":
            return "no gap"
        is_shown = (
            row.risk_left.high <= study.tls if row.risk_left else bool(row.window and is_resolved(row.window))
        )
        return "window" if is_shown else "too few trials"
    if row.risk.high > study.tls:
        return "too few trials"
    return (
        "ground only"
        if finding.ground_hazard(row.geometry, None, study.tls) == "pavements cross"
        else "no window"
    )


def of_pairs(standings: list[Standing]) -> list[Finding]:
    """No window in force is judged here. So an airport meets the target only if no pair needs anything."""
    by_standing: dict[Standing, Finding] = {
        "no window": "meets" if set(standings) == {"no window"} else "estimate",
        "window": "estimate",
        "ground only": "estimate",
        "no gap": "misses",
        "too few trials": "undecided",
    }
    return [by_standing[each] for each in standings]
