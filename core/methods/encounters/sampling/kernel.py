"""The initial and the transition network (Kochenderfer et al. 2008, 4.1 and 4.2).

The four rates are numbered as in `model.DYNAMIC`: the two vertical rates, and then the two turn rates.
"""

import numpy as np

from aerorisk.core.methods.encounters.model.correlated import HDOT1, VARIABLES
from aerorisk.core.methods.encounters.model.rules import BIN_SLOT, SLOTS, STEP_SLOT, STEPS, VALUE_SLOT
from aerorisk.core.methods.encounters.sampling.plan import Tables
from aerorisk.core.numerics.compiling import Record, inlined
from aerorisk.core.numerics.counter import uniform_at

_COUNT = len(VARIABLES)
_RATES = 4


@inlined
def _row(draw: Record, bins: np.ndarray) -> int:
    """The start of the cumulative distribution for these bins of the parents."""
    row = draw.start
    for item in range(draw.parent_count):
        row += draw.strides[item] * bins[draw.parents[item]]
    return row


@inlined
def _pick(chances: np.ndarray, row: int, size: int, number: float) -> int:
    chosen = 0
    for item in range(1, size):
        chosen += chances[np.uint64(row + item)] <= number
    return chosen


@inlined
def _rate_of(draw: Record) -> int:
    """The mask changes nothing, and shows the compiler that the index is not negative."""
    return (draw.node - _COUNT) & 3


@inlined
def sample(tables: Tables, index: int, encounter: Record) -> None:
    """Fill the encounter's bins and values (4.1), and its four rates for each second (4.2)."""
    settings = tables.settings[0]
    bins = encounter.bins
    first_slot = index * SLOTS
    for step in range(_COUNT):
        draw = tables.initial[step]
        node = draw.node
        number = uniform_at(settings.key, first_slot + BIN_SLOT + node)
        chosen = _pick(tables.chances, _row(draw, bins), draw.size, number)
        bins[node] = chosen
        encounter.initial_bins[node] = chosen
        within = uniform_at(settings.key, first_slot + VALUE_SLOT + node)
        encounter.values[node] = settings.low[node, chosen] + settings.width[node, chosen] * within
    for rate in range(_RATES):
        is_prescribed = rate % 2 == settings.prescribed
        value = settings.rates[rate // 2, 0] if is_prescribed else encounter.values[HDOT1 + rate]
        encounter.rates[rate, 0] = value
        bins[_COUNT + rate] = bins[HDOT1 + rate]
    _evolve(tables, first_slot + STEP_SLOT, encounter)


@inlined
def _look_up(tables: Tables, encounter: Record, step: int) -> None:
    """Find a rate's row, and the range of numbers that leave both its bin and its value as they are."""
    draw = tables.transition[step]
    settings = tables.settings[0]
    rate = _rate_of(draw)
    now = encounter.bins[HDOT1 + rate]
    row = _row(draw, encounter.bins)
    low = tables.chances[np.uint64(row + now)]
    high = tables.chances[np.uint64(row + now + 1)]
    # A bin that spans zero has one value, so resampling it changes nothing.
    resamples = settings.width[HDOT1 + rate, now] > 0
    encounter.rows[rate] = row
    encounter.keeps_from[rate] = low + (high - low) * settings.resample_rates[rate] * resamples
    encounter.keeps_to[rate] = -1.0 if rate % 2 == settings.prescribed else high


@inlined
def _move(tables: Tables, encounter: Record, step: int, second: int, number: float) -> bool:
    """Draw a rate's next bin and value, and give whether the bin changed.

    The bin is drawn by inverting the cumulative distribution. The number's position within that bin's
    interval is again uniform, so it also serves as the position of the value within the bin.
    """
    draw = tables.transition[step]
    settings = tables.settings[0]
    rate = _rate_of(draw)
    node = HDOT1 + rate
    before = encounter.bins[node]
    if rate % 2 == settings.prescribed:
        chosen = settings.rate_bins[rate // 2, second]
        value = settings.rates[rate // 2, second]
    else:
        row = encounter.rows[rate]
        chosen = _pick(tables.chances, row, draw.size, number)
        low = tables.chances[np.uint64(row + chosen)]
        high = tables.chances[np.uint64(row + chosen + 1)]
        redrawn = settings.resample_rates[rate] if chosen == before else 1.0
        within = (number - low) / ((high - low) * redrawn)
        value = settings.low[node, chosen] + settings.width[node, chosen] * within
    encounter.bins[_COUNT + rate] = chosen
    encounter.rates[rate, second] = value
    return chosen != before


@inlined
def _evolve(tables: Tables, first_slot: int, encounter: Record) -> None:
    """Step the transition network through the encounter.

    In most seconds every rate keeps its bin and its value. The range of random numbers for which it does is
    cached, so such a second costs four comparisons. A change of any bin invalidates the cache.
    """
    key = tables.settings[0].key
    numbers = encounter.numbers
    for slot in range(_RATES * STEPS):
        numbers[slot] = uniform_at(key, first_slot + slot)
    is_stale = True
    for second in range(1, STEPS):
        is_unchanged = not is_stale
        for rate in range(_RATES):
            encounter.rates[rate, second] = encounter.rates[rate, second - 1]
            number = numbers[_RATES * second + rate]
            is_unchanged &= (encounter.keeps_from[rate] <= number) & (number < encounter.keeps_to[rate])
        if is_unchanged:
            continue
        has_changed = False
        for step in range(_RATES):
            rate = _rate_of(tables.transition[step])
            if is_stale or has_changed:
                _look_up(tables, encounter, step)
            number = numbers[_RATES * second + rate]
            if not encounter.keeps_from[rate] <= number < encounter.keeps_to[rate]:
                has_changed |= _move(tables, encounter, step, second, number)
        is_stale = has_changed
        for rate in range(_RATES):
            encounter.bins[HDOT1 + rate] = encounter.bins[_COUNT + rate]
