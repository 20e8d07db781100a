"""The same procedure for a whole fleet and at other airports: the matrix, its capacity, and the US pairs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aerorisk.core.methods.paired.errors.profiles import Measured, Settings
from aerorisk.core.methods.paired.inputs.layout import ClosePair, Layout
from aerorisk.core.methods.paired.result import Capacity, FleetMatrix, OtherPair
from aerorisk.core.methods.paired.separation import pairing
from aerorisk.core.methods.paired.separation.approach import Assessment
from aerorisk.core.methods.paired.study import PairedStudy
from aerorisk.core.methods.paired.trades import capacity
from aerorisk.core.numerics.intervals import Bounded

_CURVE_POINTS = 40


class Fleet(NamedTuple):
    matrix: FleetMatrix
    capacity: Capacity


def assess(study: PairedStudy, settings: Settings, layout: Layout, measured: Measured | None) -> Fleet:
    """Which types can be paired, each pair with its own front gate (III.A), and the arrivals that gives."""
    rows = sorted(study.fleet, key=lambda row: (row.final_speed_kt, row.wingspan_ft))
    names = [row.aircraft.strip().upper() for row in rows]
    speeds_kt = np.array([row.final_speed_kt for row in rows])
    spans_ft = np.array([row.wingspan_ft for row in rows])
    changes = {
        "lead_final_kt": speeds_kt[:, np.newaxis],
        "lead_wingspan_ft": spans_ft[:, np.newaxis],
        "trail_final_kt": speeds_kt[np.newaxis],
        "trail_wingspan_ft": spans_ft[np.newaxis],
        "front_gate_ft": None,
    }
    assessed = {each: Assessment(pairing.pair_of(study, each, changes)) for each in settings}
    needs_ft = {each: assessment.separation_ft(whole_approach=True) for each, assessment in assessed.items()}
    assessment = assessed[settings.value]
    needed_ft = needs_ft[settings.value]
    # Which pairs fit: at the estimate, and at both limits of the runway data and the measured errors.
    fits = [
        needed_ft <= layout.separation_ft,
        needs_ft[settings.high] <= layout.least_ft,
        needs_ft[settings.low] <= layout.separation_ft + layout.error_ft,
    ]
    fits_either_way = [each | each.T for each in fits]

    weights = np.array([row.share for row in rows])
    covered_share = None
    if measured and study.tracks:
        seen = Counter(measured.lead.aircraft) + Counter(measured.trail.aircraft)
        if any(seen[name] for name in names):
            weights = np.array([seen[name] for name in names])
            covered_share = weights.sum() / seen.total()
    shares = weights / weights.sum()
    matrix = FleetMatrix(
        aircraft=names,
        shares=shares.tolist(),
        front_gate_ft=assessment.window_start_ft[..., 0].round(2).tolist(),
        needed_ft=needed_ft.round(2).tolist(),
        as_they_come=_with_limits([min(shares @ each @ shares, 1) for each in fits]),
        if_ordered=_with_limits([min(shares @ each @ shares, 1) for each in fits_either_way]),
        covered_share=covered_share,
    )

    lead, trail = assessment.planned_flights()
    lag_s = (trail.time_s(assessment.end_ft) - lead.time_s(assessment.end_ft))[..., 0]
    intervals_s = capacity.intervals_s(study, speeds_kt, spans_ft)
    stream = capacity.Stream.of(shares, intervals_s, lag_s, leads=needed_ft <= needed_ft.T)
    least_ft = np.minimum(needed_ft, needed_ft.T)
    separations_ft = np.unique(np.linspace(least_ft.min() - 1, least_ft.max() + 1, _CURVE_POINTS).round())
    rates = Capacity(
        single_per_h=stream.arrivals_per_h(np.zeros_like(fits[0])),
        paired_per_h=_with_limits([stream.arrivals_per_h(each) for each in fits_either_way]),
        separation_ft=separations_ft.tolist(),
        by_separation_per_h=[stream.arrivals_per_h(least_ft <= each) for each in separations_ft],
    )
    return Fleet(matrix, rates)


def _with_limits(values: Sequence[float]) -> Bounded:
    return Bounded(value=values[0], low=min(values), high=max(values))


def other_pairs(study: PairedStudy, settings: Settings, pairs: Sequence[ClosePair]) -> list[OtherPair]:
    """What the study's two aircraft need on each pair over the whole approach, the widest margin first."""
    if not pairs:
        return []
    # The first column has the lead on the first runway, and the second has it on the other.
    staggers_ft = np.outer([pair.layout.stagger_ft for pair in pairs], [1, -1])
    assessed = {
        each: Assessment(pairing.pair_of(study, replace(each, stagger_ft=staggers_ft))) for each in settings
    }
    needed_ft = {each: assessment.separation_ft(whole_approach=True) for each, assessment in assessed.items()}
    keeps_the_limit = assessed[settings.value].keeps_the_limit[..., 0]
    # An order that keeps the limit on the spacing comes first, and then the one that needs least.
    best = np.lexsort((needed_ft[settings.value].round(), ~keeps_the_limit), axis=-1)[:, 0]

    found = []
    for row, (pair, order) in enumerate(zip(pairs, best.tolist(), strict=True)):
        runways = (pair.first, pair.second)
        found.append(
            OtherPair(
                airport=pair.airport,
                title=pair.title,
                lead_runway=runways[order],
                trail_runway=runways[1 - order],
                separation_ft=round(pair.layout.separation_ft, 2),
                separation_error_ft=round(pair.layout.error_ft, 2),
                stagger_ft=round(staggers_ft[row, order], 2),
                needed_ft=round(needed_ft[settings.value][row, order], 2),
                needed_low_ft=round(needed_ft[settings.low][row, order], 2),
                needed_high_ft=round(needed_ft[settings.high][row, order], 2),
                is_doubted=pair.is_doubted,
                keeps_the_limit=bool(keeps_the_limit[row, order]),
            )
        )
    return sorted(found, key=lambda pair: pair.needed_ft - pair.separation_ft)
