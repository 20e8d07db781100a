"""The queue, landing by landing. It shares only the input distributions with the analytic result."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from aerorisk.core.methods.sro import inputs
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.queueing.occupancy import Occupancy
from aerorisk.core.methods.sro.queueing.stream import Stream
from aerorisk.core.methods.sro.result import Histogram
from aerorisk.core.methods.sro.simulation.result import SimulationResult
from aerorisk.core.methods.sro.simulation.study import SimulationStudy
from aerorisk.core.numerics.batches import AGREEMENT_CONFIDENCE, Batch, Totals, edges, thinned
from aerorisk.core.numerics.intervals import (
    CONFIDENCE,
    Interval,
    batch_ratio,
    binomial,
    upper_bound_no_events,
)
from aerorisk.core.study.context import Context, batch_rng

_BINS = 150
_BLOCKS = 10
_BATCH_SIZE = 500_000
_LONGEST_WARM_UP = 1_000_000
_FEWEST_TO_SHOW_CLUSTERS = 100


@dataclass(frozen=True)
class Plan:
    """What every batch needs. `sizes` has the landings that each one counts."""

    stream: Stream
    sizes: np.ndarray
    seed: int

    @property
    def warm_up(self) -> int:
        """Landings to discard after an empty start: twenty times the queue's relaxation time."""
        slack = max(abs(1 - self.stream.utilisation.item()), 1e-6)
        return min(math.ceil(40 / slack**2) + 100, _LONGEST_WARM_UP)

    @property
    def bin_s(self) -> float:
        """The width of the histogram's bins."""
        overall = self.stream.overall
        longest_s = 3 * overall["separation_mean_s"] + 5 * overall["separation_sd_s"]
        return math.ceil(longest_s.item() / _BINS)


class Draws(NamedTuple):
    """Each aircraft's separation behind its leader, and the counted leaders' occupancy times."""

    separations_s: np.ndarray
    occupancies_s: np.ndarray


def waits_s(gaps_s: np.ndarray, separations_s: np.ndarray) -> np.ndarray:
    """Each aircraft's wait in a queue that starts empty. `gaps_s[n]` is the time since the previous arrival.

    Lindley's recursion w[n] = max(0, w[n-1] + s[n-1] - gap[n]) is a running sum less its running minimum.
    """
    backlog_s = np.concatenate([[0.0], np.cumsum(separations_s[:-1] - gaps_s[1:])])
    return backlog_s - np.minimum.accumulate(backlog_s)


def draw(stream: Stream, rng: np.random.Generator, warm_up: int, count: int) -> Draws:
    """Random separations for `warm_up + count` aircraft, and occupancy times for the last `count`."""
    total = warm_up + count
    intervals = stream.intervals(independent_part=True)
    means_s = np.asarray(intervals.separation_mean_s)
    sds_s = np.asarray(intervals.separation_sd_s)
    if not (np.ptp(means_s) or np.ptp(sds_s) or stream.correlation.any()):
        alike = replace(intervals, separation_mean_s=means_s[0], separation_sd_s=sds_s[0])
        separations_s = alike.draw_separations(rng, total)
        return Draws(separations_s, _occupancies_s(stream, _kinds(stream, rng, count), rng))

    kinds = _kinds(stream, rng, total)
    each = replace(intervals, separation_mean_s=means_s[kinds], separation_sd_s=sds_s[kinds])
    occupancies_s = _occupancies_s(stream, kinds, rng)
    explained_s = stream.slope[kinds] * (occupancies_s - stream.rot_mean_s[kinds])
    return Draws(each.draw_separations(rng, total) + explained_s, occupancies_s[-count:])


def _kinds(stream: Stream, rng: np.random.Generator, count: int) -> np.ndarray:
    """The type of each pair. In a sequenced stream, one pair's follower leads the next."""
    if len(stream.share) == 1:
        return np.zeros(count, np.intp)
    if not stream.is_sequenced:
        return rng.choice(len(stream.share), count, p=stream.share)
    class_shares = np.bincount(stream.leader, stream.share)
    sequence = rng.choice(len(class_shares), count + 1, p=class_shares)
    cells = sequence[:-1] * len(class_shares) + sequence[1:]
    cell_of_kind = stream.leader * len(class_shares) + stream.follower
    kinds = np.empty(count, np.intp)
    for cell in np.unique(cell_of_kind):
        exits = np.flatnonzero(cell_of_kind == cell)
        landings = np.flatnonzero(cells == cell)
        kinds[landings] = rng.choice(exits, len(landings), p=stream.share[exits] / stream.share[exits].sum())
    return kinds


def _occupancies_s(stream: Stream, kinds: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    scores = rng.standard_normal(len(kinds))
    chosen = kinds if len(stream.share) > 1 else 0
    times_s = Occupancy(False, stream.rot_mean_s[chosen], stream.rot_sd_s[chosen]).time_s(scores)
    if stream.is_lognormal.any():
        skewed = Occupancy(True, np.maximum(stream.rot_mean_s, 1)[chosen], stream.rot_sd_s[chosen])
        times_s = np.where(stream.is_lognormal[chosen], skewed.time_s(scores), times_s)
    return times_s


def simulate_batch(plan: Plan, index: int) -> Batch:
    """One batch of landings: the overlaps in each of its blocks, its total delay and its intervals."""
    rng = batch_rng(plan.seed, index)
    count = int(plan.sizes[index])
    gaps_s = rng.exponential(plan.stream.mean_interarrival_s.item(), plan.warm_up + count)
    drawn = draw(plan.stream, rng, plan.warm_up, count)
    waited_s = waits_s(gaps_s, drawn.separations_s)
    intervals_s = (gaps_s[1:] + np.diff(waited_s + drawn.separations_s))[-count:]
    overlaps = intervals_s < drawn.occupancies_s + plan.stream.allowance_s
    starts = np.arange(_BLOCKS) * count // _BLOCKS
    bins = np.clip(intervals_s / plan.bin_s, 0, _BINS).astype(np.intp)
    return {
        "each_landings": np.diff(starts, append=count),
        "each_events": np.add.reduceat(overlaps, starts, dtype=np.int64),
        "each_delay_s": waited_s[-count:].sum(keepdims=True),
        "histogram": np.bincount(bins, minlength=_BINS + 1)[:_BINS],
    }


def run(study: SimulationStudy, context: Context) -> SimulationResult:
    """P(SRO) per landing in a simulated queue of steady arrivals, beside its analytic value."""
    resolved = inputs.resolve(study, context)
    runway = resolved.runway.model_copy(update={"bunching": 1.0})
    stream = model.stream_of(study, runway)
    batch_edges = edges(study.trials, _BATCH_SIZE)
    plan = Plan(stream, np.diff(batch_edges), study.seed)
    analytic = float(stream.risk())
    history = []

    def watch(totals: Totals) -> dict[str, object]:
        so_far = proportion(totals.sums["each_events"], totals.sums["each_landings"])
        history.append((totals.trials, so_far.value, so_far.low, so_far.high))
        return {"history": thinned(history), "analytic": analytic}

    sums = context.simulate(simulate_batch, plan, batch_edges, "landings", watch=watch).sums
    estimate = proportion(sums["each_events"], sums["each_landings"])
    wide = proportion(sums["each_events"], sums["each_landings"], AGREEMENT_CONFIDENCE)
    analytic_delay_s = float(stream.mean_delay_s())
    wide_delay = batch_ratio(sums["each_delay_s"], plan.sizes, AGREEMENT_CONFIDENCE)
    is_stable = math.isfinite(analytic_delay_s)
    return SimulationResult(
        trials=study.trials,
        events=int(sums["each_events"].sum()),
        p_sro=estimate.value,
        p_sro_low=estimate.low,
        p_sro_high=estimate.high,
        p_sro_analytic=analytic,
        agrees=wide.low <= analytic <= wide.high,
        mean_delay_s=batch_ratio(sums["each_delay_s"], plan.sizes).bounded(0) if is_stable else None,
        mean_delay_analytic_s=analytic_delay_s if is_stable else None,
        delay_agrees=wide_delay.low <= analytic_delay_s <= wide_delay.high if is_stable else None,
        history=thinned(history),
        interval_histogram=Histogram(start_s=0, width_s=plan.bin_s, counts=sums["histogram"].tolist()),
        inputs=runway,
        fit=resolved.fit,
    )


def proportion(events: np.ndarray, landings: np.ndarray, confidence: float = CONFIDENCE) -> Interval:
    """Binomial, unless the blocks show that busy periods cluster the events and make it too narrow."""
    total = int(events.sum())
    trials = int(landings.sum())
    if not total:
        return Interval(0.0, 0.0, upper_bound_no_events(trials, confidence), 0.0)
    exact = binomial(total, trials, confidence)
    if total < _FEWEST_TO_SHOW_CLUSTERS:
        return exact
    by_block = batch_ratio(events, landings, confidence)
    low = min(exact.low, by_block.low)
    high = max(exact.high, by_block.high)
    return exact._replace(low=max(low, 0), high=min(high, 1))
