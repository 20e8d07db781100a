"""Weighted counts of the bench's flags, and the ratios made from them.

A batch can hold several tallies, such as one for each equipage. Their arrays' names end in their `key`.
"""

from collections.abc import Sequence

import numpy as np

from aerorisk.core.methods.encounters.bench import flags, flying
from aerorisk.core.methods.encounters.bench.logic import MakeLogic
from aerorisk.core.methods.encounters.bench.pairs import Pairs
from aerorisk.core.methods.encounters.bench.result import BenchResult, Group, Ratios
from aerorisk.core.methods.encounters.bench.settings import Bench
from aerorisk.core.numerics.batches import Batch
from aerorisk.core.numerics.tally import Counts, moments


def count(key: str, found: np.ndarray, pairs: Pairs, groups: int) -> Batch:
    """The tally of these encounters' flags. A column's number has the group above the flags' bits."""
    group = np.asarray(pairs.group if groups > 1 else 0, np.int64)
    return {
        f"moments_{key}": moments(
            group * flags.COMBINATIONS + found, pairs.weight, groups * flags.COMBINATIONS
        ),
        f"greatest_weight_{key}": np.asarray(pairs.weight.max()),
    }


def count_decoys(key: str, bench: Bench, pairs: Pairs, make_logic: MakeLogic) -> Batch:
    """How many far-off intruders a user's logic alerts for, and how many were flown."""
    alerts = flying.decoy_alerts(bench, pairs, make_logic)
    return {f"decoys_{key}": np.array([alerts.sum(), len(alerts)])}


def counts(key: str, sums: Batch) -> Counts:
    """Of all groups together."""
    return Counts(sums[f"moments_{key}"], float(sums[f"greatest_weight_{key}"]))


def ratios(counted: Counts) -> Ratios:
    """The risk ratio (Kochenderfer et al. 2008, section 6), and the same for losses of well clear."""
    lost = counted.having(flags.LOSS_BEFORE)
    return Ratios(
        ratio=counted.ratio(counted.having(flags.NMAC_AFTER), counted.having(flags.NMAC_BEFORE)),
        well_clear_ratio=counted.ratio(counted.having(flags.LOSS_AFTER), lost),
        starts_inside=counted.ratio(counted.having(flags.STARTS_INSIDE) & lost, lost),
    )


def result(key: str, sums: Batch, logic: str, groups: Sequence[str], are_shares: bool = False) -> BenchResult:
    """`are_shares` says that the weights have a mean of one, so that the rates are probabilities."""
    counted = counts(key, sums)
    rate = counted.share if are_shares else counted.mean
    before = counted.having(flags.NMAC_BEFORE)
    after = counted.having(flags.NMAC_AFTER)
    lost = counted.having(flags.LOSS_BEFORE)
    alerted = counted.having(flags.ALERT)
    decoys_alerted, decoys_flown = sums.get(f"decoys_{key}", (0, 0))
    by_group = []
    for number, label in enumerate(groups):
        is_in_group = np.arange(len(before)) // flags.COMBINATIONS == number
        if counted.moments[0] @ is_in_group:
            group = Group(
                **dict(ratios(Counts(counted.moments[:, is_in_group], counted.greatest_weight))),
                label=label,
                share_before=counted.ratio(before & is_in_group, before),
                share_after=counted.ratio(after & is_in_group, after),
            )
            by_group.append(group)
    return BenchResult(
        **dict(ratios(counted)),
        nmac_before=rate(before),
        nmac_after=rate(after),
        loss_before=rate(lost),
        loss_after=rate(counted.having(flags.LOSS_AFTER)),
        alerts=rate(alerted),
        logic=logic,
        encounters=counted.total,
        unresolved=counted.ratio(after & before, before),
        induced=counted.ratio(after & ~before, before),
        needless_alerts=counted.ratio(alerted & ~lost, alerted),
        groups=by_group,
        decoy_alerts=decoys_alerted / decoys_flown if decoys_flown else None,
    )
