import numpy as np

from aerorisk.core.numerics import batches
from aerorisk.core.study.context import Context, Threads

EDGES = batches.edges(1000, 50)


def batch(edges, index):
    trials = np.arange(edges[index], edges[index + 1])
    return {"total": trials.sum(), "greatest_trial": trials.max(), "each_first": trials[:1]}


def test_batches_are_merged_in_order_and_reported():
    told = []
    totals = Context(Threads(3), told.append).simulate(batch, EDGES, EDGES, "trials")
    assert (totals.trials, totals.sums["total"], totals.sums["greatest_trial"]) == (1000, 999 * 500, 999)
    assert totals.sums["each_first"].tolist() == list(range(0, 1000, 50))
    assert told[-1].message == "1,000 of 1,000 trials"


def test_the_stopping_rule_ends_the_run_at_a_batch():
    totals = Context().simulate(batch, EDGES, EDGES, "trials", is_enough=lambda so_far: so_far.trials > 120)
    assert (totals.trials, totals.batches, totals.sums["total"]) == (150, 3, 149 * 75)
