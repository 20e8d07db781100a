"""The initial and the transition network (Kochenderfer et al. 2008, 4.1 and 4.2)."""

import numpy as np

from aerorisk.core.encounters.model import HDOT1, VARIABLES
from aerorisk.core.encounters.plan import NODES, Tables
from aerorisk.core.encounters.rules import BIN_SLOT, SLOTS, STEP_SLOT, STEPS, VALUE_SLOT
from aerorisk.core.stats.compiling import Record, compiled
from aerorisk.core.stats.counter import uniform_at

_COUNT = len(VARIABLES)


@compiled
def _row(draw: Record, bins: np.ndarray) -> int:
    row = draw.start
    for node in range(NODES):
        row += draw.strides[node] * bins[node]
    return row


@compiled
def _pick(chances: np.ndarray, row: int, size: int, number: float) -> int:
    chosen = 0
    for item in range(1, size):
        chosen += chances[np.uint64(row + item)] <= number
    return chosen


@compiled
def sample(tables: Tables, index: int, encounter: Record) -> None:
    settings, bins, first_slot = tables.settings[0], encounter.bins, index * SLOTS
    for step in range(_COUNT):
        draw = tables.initial[step]
        node = draw.node
        number = uniform_at(settings.key, first_slot + BIN_SLOT + node)
        bins[node] = encounter.initial_bins[node] = chosen = _pick(
            tables.chances, _row(draw, bins), draw.size, number
        )
        within = uniform_at(settings.key, first_slot + VALUE_SLOT + node)
        encounter.values[node] = settings.low[node, chosen] + settings.width[node, chosen] * within
    for rate in range(4):
        is_given = rate % 2 == settings.prescribed
        encounter.rates[rate, 0] = (
            settings.rates[rate // 2, 0] if is_given else encounter.values[HDOT1 + rate]
        )
        bins[_COUNT + rate] = bins[HDOT1 + rate]
    _evolve(tables, first_slot + STEP_SLOT, encounter)


@compiled
def _evolve(tables: Tables, first_slot: int, encounter: Record) -> None:
    """One number gives the next bin and, by its place within that bin's chance, the resampling and the
    value.
    """
    settings, chances, bins, rates, rows = (
        tables.settings[0],
        tables.chances,
        encounter.bins,
        encounter.rates,
        encounter.rows,
    )
    key, prescribed, is_stale = settings.key, settings.prescribed, True
    for second in range(1, STEPS):
        has_changed = False
        for step in range(4):
            draw = tables.transition[step]
            rate = (draw.node - _COUNT) & 3
            node, before = HDOT1 + rate, bins[HDOT1 + rate]
            # Rows are looked up only after a change, which most seconds do not have.
            if is_stale or has_changed:
                rows[step] = _row(draw, bins)
            if rate % 2 == prescribed:
                chosen, rates[rate, second] = (
                    settings.rate_bins[rate // 2, second],
                    settings.rates[rate // 2, second],
                )
            else:
                number, chosen, again = (
                    uniform_at(key, first_slot + 4 * second + rate),
                    before,
                    settings.resample_rates[rate],
                )
                low, high = (
                    chances[np.uint64(rows[step] + before)],
                    chances[np.uint64(rows[step] + before + 1)],
                )
                if not low <= number < high:
                    chosen, again = _pick(chances, rows[step], draw.size, number), 1.0
                    low, high = chances[rows[step] + chosen], chances[rows[step] + chosen + 1]
                rates[rate, second] = rates[rate, second - 1]
                if number - low < (high - low) * again:
                    within = (number - low) / ((high - low) * again)
                    rates[rate, second] = settings.low[node, chosen] + settings.width[node, chosen] * within
            bins[_COUNT + rate] = chosen
            has_changed |= chosen != before
        is_stale = has_changed
        if has_changed:
            for item in range(4):
                bins[HDOT1 + item] = bins[_COUNT + item]
