"""Weighted counts of the bench's flags, which add across batches, and the result made from them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from aerorisk.core.methods.encounters.bench import flags, flying
from aerorisk.core.methods.encounters.bench.fields import BenchFields
from aerorisk.core.methods.encounters.bench.pairs import Pairs
from aerorisk.core.methods.encounters.bench.result import BenchResult, Group, Ratios
from aerorisk.core.methods.encounters.bench.settings import Bench
from aerorisk.core.methods.encounters.logic import MakeLogic
from aerorisk.core.numerics.tally import Counts
from aerorisk.core.study.context import Batch

BUILT_IN_NAMES = {"none": "No logic", "tcas": "TCAS", "daa": "The reference logic"}


@dataclass
class Tally:
    """`moments` is by group, and then as in `Counts`. `decoys` counts those alerted and those flown."""

    moments: np.ndarray
    greatest_weight: float
    decoys: np.ndarray

    @classmethod
    def empty(cls, groups: int) -> "Tally":
        return cls(np.zeros((groups, 3, flags.COMBINATIONS)), 0.0, np.zeros(2))

    def fly(self, bench: Bench, pairs: Pairs, make_logic: MakeLogic | None) -> np.ndarray:
        """Fly and count these encounters, and once a few decoys for a user's logic. Gives their flags."""
        found = flying.fly(bench, pairs, make_logic)
        self.count(found, pairs.weight, 0 if pairs.group is None or len(self.moments) == 1 else pairs.group)
        if make_logic and not self.decoys.any():
            alerts = flying.decoy_alerts(bench, pairs, make_logic)
            self.decoys += (alerts.sum(), len(alerts))
        return found

    def count(self, found: np.ndarray, weight: np.ndarray, group: np.ndarray | int) -> None:
        cells = np.asarray(group, np.int64) * flags.COMBINATIONS + found
        groups = len(self.moments)
        for power in range(3):
            sums = np.bincount(cells, weight**power, minlength=groups * flags.COMBINATIONS)
            self.moments[:, power] += sums.reshape(groups, -1)
        self.greatest_weight = max(self.greatest_weight, float(weight.max()))

    def as_batch(self, prefix: str = "") -> dict[str, np.ndarray]:
        """Plain arrays, for a checkpoint."""
        return {prefix + name: np.asarray(values) for name, values in vars(self).items()}

    def add(self, batch: Batch, prefix: str = "") -> None:
        """Add what another tally's `as_batch` gave."""
        self.moments += batch[prefix + "moments"]
        self.greatest_weight = max(self.greatest_weight, float(batch[prefix + "greatest_weight"]))
        self.decoys += batch[prefix + "decoys"]

    def counts(self, group: int | None = None) -> Counts:
        """Of one group, or of all."""
        return Counts(
            self.moments.sum(axis=0) if group is None else self.moments[group], self.greatest_weight
        )

    def result(self, logic: str, groups: Sequence[str] = (), are_shares: bool = False) -> BenchResult:
        """`are_shares` says that the weights have a mean of one, so that the rates are probabilities."""
        counts = self.counts()
        rate = counts.share if are_shares else counts.mean
        before = counts.having(flags.NMAC_BEFORE)
        after = counts.having(flags.NMAC_AFTER)
        lost = counts.having(flags.LOSS_BEFORE)
        alerted = counts.having(flags.ALERT)
        alerting, flown = self.decoys
        return BenchResult(
            **dict(ratios(counts)),
            nmac_before=rate(before),
            nmac_after=rate(after),
            loss_before=rate(lost),
            loss_after=rate(counts.having(flags.LOSS_AFTER)),
            alerts=rate(alerted),
            logic=logic,
            encounters=counts.total,
            unresolved=counts.ratio(after & before, before),
            induced=counts.ratio(after & ~before, before),
            needless_alerts=counts.ratio(alerted & ~lost, alerted),
            groups=[
                self._group(group, label) for group, label in enumerate(groups) if self.moments[group].any()
            ],
            decoy_alerts=alerting / flown if flown else None,
        )

    def _group(self, group: int, label: str) -> Group:
        # With the groups side by side, the combination of flags is in the low bits of a column's number.
        every = Counts(np.hstack(list(self.moments)), self.greatest_weight)
        is_in_group = np.arange(every.moments.shape[1]) // flags.COMBINATIONS == group
        before = every.having(flags.NMAC_BEFORE)
        after = every.having(flags.NMAC_AFTER)
        return Group(
            **dict(ratios(self.counts(group))),
            label=label,
            share_before=every.ratio(before & is_in_group, before),
            share_after=every.ratio(after & is_in_group, after),
        )


def ratios(counts: Counts) -> Ratios:
    """The risk ratio (Kochenderfer et al. 2008, section 6), and the same for losses of well clear."""
    lost = counts.having(flags.LOSS_BEFORE)
    return Ratios(
        ratio=counts.ratio(counts.having(flags.NMAC_AFTER), counts.having(flags.NMAC_BEFORE)),
        well_clear_ratio=counts.ratio(counts.having(flags.LOSS_AFTER), lost),
        starts_inside=counts.ratio(counts.having(flags.STARTS_INSIDE) & lost, lost),
    )


def logic_name(study: BenchFields, make_logic: MakeLogic | None) -> str:
    """What a verdict calls the logic."""
    if make_logic is None:
        return BUILT_IN_NAMES[study.logic]
    name = getattr(make_logic, "__name__", "")
    return name if name.isidentifier() else "your logic"
