"""The same procedure for other aircraft and at other airports: the fleet matrix, and the US pairs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aerorisk.core.methods.paired.errors.profiles import Measured
from aerorisk.core.methods.paired.inputs.layout import ClosePair, Layout
from aerorisk.core.methods.paired.result import FleetMatrix, OtherPair
from aerorisk.core.methods.paired.separation import pairing
from aerorisk.core.methods.paired.separation.approach import Assessment
from aerorisk.core.methods.paired.separation.pairing import Setting
from aerorisk.core.methods.paired.study import PairedStudy
from aerorisk.core.numerics.intervals import Bounded


class Settings(NamedTuple):
    """A study's setting with its measured errors at their estimate and their limits, or else three times."""

    value: Setting
    low: Setting
    high: Setting


def matrix(study: PairedStudy, settings: Settings, layout: Layout, measured: Measured | None) -> FleetMatrix:
    """Which types can be paired, each pair with the front gate of its own speeds (Madden 2014, III.A)."""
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
    needed_ft = {each: assessment.separation_ft(whole_approach=True) for each, assessment in assessed.items()}
    fits = needed_ft[settings.value] <= layout.separation_ft
    surely_fits = needed_ft[settings.high] <= layout.separation_ft - layout.error_ft
    may_fit = needed_ft[settings.low] <= layout.separation_ft + layout.error_ft

    weights = np.array([row.share for row in rows])
    covered_share = None
    if measured and study.tracks:
        seen = Counter(measured.lead.aircraft) + Counter(measured.trail.aircraft)
        if any(seen[name] for name in names):
            weights = np.array([seen[name] for name in names])
            covered_share = weights.sum() / seen.total()
    shares = weights / weights.sum()

    def share(is_pairable: np.ndarray) -> float:
        return float(min(shares @ is_pairable @ shares, 1))

    return FleetMatrix(
        aircraft=names,
        shares=shares.tolist(),
        front_gate_ft=assessed[settings.value].window_start_ft[..., 0].round(2).tolist(),
        needed_ft=needed_ft[settings.value].round(2).tolist(),
        as_they_come=Bounded(value=share(fits), low=share(surely_fits), high=share(may_fit)),
        if_ordered=Bounded(
            value=share(fits | fits.T),
            low=share(surely_fits | surely_fits.T),
            high=share(may_fit | may_fit.T),
        ),
        covered_share=covered_share,
    )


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
