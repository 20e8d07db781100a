"""The initial and the transition network (Kochenderfer et al. 2008, 4.1 and 4.2).

A group of encounters is drawn side by side, one in each lane, so that the loops need no branches. The four
rates are numbered as in `DYNAMIC`: the two vertical rates, and then the two turn rates.
"""

import numpy as np

from aerorisk.core.methods.encounters.model.correlated import DYNAMIC, HDOT1, VARIABLES
from aerorisk.core.methods.encounters.model.rules import BIN_SLOT, SLOTS, STEP_SLOT, STEPS, VALUE_SLOT
from aerorisk.core.methods.encounters.sampling.plan import NODES, Tables
from aerorisk.core.numerics.compiling import Record, inlined, record_type
from aerorisk.core.numerics.counter import uniform_at

LANES = 64
_COUNT = len(VARIABLES)
_RATES = len(DYNAMIC)
GROUP = record_type(
    # What is drawn.
    rates=("f8", (STEPS, _RATES, LANES)),
    values=("f8", (_COUNT, LANES)),
    initial_bins=("i8", (_COUNT, LANES)),
    # The bins as they stand, followed by the rates' bins in the next second.
    bins=("i8", (NODES, LANES)),
    first_slot=("i8", LANES),
    numbers=("f8", LANES),
    # A random number in this range leaves a rate as it is. The range is empty until it is looked up again.
    keeps_from=("f8", (_RATES, LANES)),
    keeps_to=("f8", (_RATES, LANES)),
    # The lanes in which a rate must be drawn in this second, and those in which it has changed its bin.
    is_due=("u1", LANES),
    due=("u8", LANES),
    changed=("u8", (_RATES, LANES)),
    changed_count=("i8", _RATES),
)


@inlined
def sample(tables: Tables, indices: np.ndarray, start: int, group: Record) -> None:
    """Draw the encounters from `indices[start]` on: their variables (4.1), and each second's rates (4.2)."""
    for lane in range(LANES):
        group.first_slot[lane] = indices[min(start + lane, len(indices) - 1)] * SLOTS
    for step in range(_COUNT):
        _draw_variable(tables, tables.initial[step], group)
    settings = tables.settings[0]
    for rate in range(_RATES):
        is_prescribed = rate % 2 == settings.prescribed
        for lane in range(LANES):
            drawn = group.values[HDOT1 + rate, lane]
            group.rates[0, rate, lane] = settings.rates[rate // 2, 0] if is_prescribed else drawn
            group.bins[_COUNT + rate, lane] = group.bins[HDOT1 + rate, lane]
            group.keeps_to[rate, lane] = -1.0
    for second in range(1, STEPS):
        for step in range(_RATES):
            draw = tables.transition[step]
            _draw_rate(tables, draw, second, group)
            _forget(group, _rate_of(draw), draw.affects_now)
        for step in range(_RATES):
            draw = tables.transition[step]
            rate = _rate_of(draw)
            _forget(group, rate, draw.affects_later)
            for lane in range(LANES):
                group.bins[HDOT1 + rate, lane] = group.bins[_COUNT + rate, lane]


@inlined
def _draw_variable(tables: Tables, draw: Record, group: Record) -> None:
    """A bin from the node's table, and a value that is uniform within the bin."""
    settings = tables.settings[0]
    node = np.uint64(draw.node)
    for lane in range(LANES):
        group.numbers[lane] = uniform_at(settings.key, group.first_slot[lane] + BIN_SLOT + draw.node)
        group.values[node, lane] = uniform_at(settings.key, group.first_slot[lane] + VALUE_SLOT + draw.node)
    for lane in range(LANES):
        chosen = _pick(tables.chances, _row(draw, group, lane), draw.size, group.numbers[lane])
        group.bins[node, lane] = chosen
        group.initial_bins[node, lane] = chosen
        group.values[node, lane] = (
            settings.low[node, chosen] + settings.width[node, chosen] * group.values[node, lane]
        )


@inlined
def _draw_rate(tables: Tables, draw: Record, second: int, group: Record) -> None:
    """One step of the transition network for one rate. In most lanes the rate stays as it is."""
    settings = tables.settings[0]
    rate = _rate_of(draw)
    now = np.uint64(second)
    slot = STEP_SLOT + _RATES * second + rate
    for lane in range(LANES):
        number = uniform_at(settings.key, group.first_slot[lane] + slot)
        group.numbers[lane] = number
        group.is_due[lane] = (number < group.keeps_from[rate, lane]) | (number >= group.keeps_to[rate, lane])
    for lane in range(LANES):
        group.rates[now, rate, lane] = group.rates[np.uint64(second - 1), rate, lane]
    due_count = np.uint64(0)
    for lane in range(LANES):
        group.due[due_count] = lane
        due_count += np.uint64(group.is_due[lane])
    changed_count = np.uint64(0)
    for item in range(due_count):
        lane = group.due[item]
        if rate % 2 == settings.prescribed:
            group.bins[_COUNT + rate, lane] = settings.rate_bins[rate // 2, now]
            group.rates[now, rate, lane] = settings.rates[rate // 2, now]
        else:
            _draw_in_lane(tables, draw, now, lane, group)
        group.changed[rate, changed_count] = lane
        changed_count += np.uint64(group.bins[_COUNT + rate, lane] != group.bins[HDOT1 + rate, lane])
    group.changed_count[rate] = changed_count


@inlined
def _draw_in_lane(tables: Tables, draw: Record, second: int, lane: int, group: Record) -> None:
    """A new bin gets a new value, and the same bin gets one at the resampling rate.

    The bin is drawn by inverting the cumulative distribution. The number's position within that bin's
    interval is again uniform, so it also decides the resampling and the value.
    """
    settings = tables.settings[0]
    rate = _rate_of(draw)
    node = HDOT1 + rate
    number = group.numbers[lane]
    row = _row(draw, group, lane)
    chosen = _pick(tables.chances, row, draw.size, number)
    low = tables.chances[row + chosen]
    high = tables.chances[row + chosen + np.uint64(1)]
    # A bin that spans zero has one value, so resampling it changes nothing.
    resampled = settings.resample_rates[rate] * (settings.width[node, chosen] > 0)
    is_new_bin = np.int64(chosen) != group.bins[node, lane]
    redrawn = (high - low) * max(resampled, 1.0 * is_new_bin)
    value = settings.low[node, chosen] + settings.width[node, chosen] * ((number - low) / redrawn)
    kept = group.rates[second, rate, lane]
    group.rates[second, rate, lane] = value if number - low < redrawn else kept
    group.bins[_COUNT + rate, lane] = chosen
    group.keeps_from[rate, lane] = low + redrawn
    group.keeps_to[rate, lane] = high


@inlined
def _forget(group: Record, changed_rate: int, affected: int) -> None:
    """Where one rate has changed its bin, empty the ranges of the rates in the mask `affected`."""
    for rate in range(_RATES):
        if affected >> rate & 1:
            for item in range(group.changed_count[changed_rate]):
                group.keeps_to[rate, group.changed[changed_rate, item]] = -1.0


@inlined
def _row(draw: Record, group: Record, lane: int) -> np.uint64:
    """The start of the cumulative distribution for the lane's bins of the parents."""
    row = draw.start
    for item in range(draw.parent_count):
        row += draw.strides[item] * group.bins[draw.parents[item], lane]
    return np.uint64(row)


@inlined
def _pick(chances: np.ndarray, row: np.uint64, size: int, number: float) -> np.uint64:
    """Unsigned numbers spare each index a test for being negative."""
    chosen = 0
    for item in range(1, size):
        chosen += chances[row + np.uint64(item)] <= number
    return np.uint64(chosen)


@inlined
def _rate_of(draw: Record) -> int:
    """The mask changes nothing, and shows the compiler that the index is not negative."""
    return (draw.node - _COUNT) & 3
