"""The initial and the transition network (Kochenderfer et al. 2008, 4.1 and 4.2)."""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.methods.encounters.model.correlated import DYNAMIC, VARIABLES
from aerorisk.core.methods.encounters.model.rules import BIN_SLOT, SLOTS, STEP_SLOT, STEPS, VALUE_SLOT
from aerorisk.core.methods.encounters.sampling.plan import NODES, Tables
from aerorisk.core.numerics.counter import uniforms_at


@dataclass(frozen=True)
class Sample:
    """The last axis is the encounter. `rates` and `rate_bins` are by second and then by `DYNAMIC`
    variable.
    """

    bins: np.ndarray
    values: np.ndarray
    rates: np.ndarray
    rate_bins: np.ndarray


def uniforms(tables: Tables, indices: np.ndarray, slot: int) -> np.ndarray:
    """The random number in this slot of each of these encounters."""
    return uniforms_at(tables.settings[0]["key"], indices * SLOTS + slot)


def sample(tables: Tables, indices: np.ndarray) -> Sample:
    """These encounters' bins and values (4.1), and their four rates for each second (4.2)."""
    settings = tables.settings[0]
    prescribed = settings["prescribed"]
    count = len(VARIABLES)
    dynamic = list(DYNAMIC)
    bins = np.zeros((NODES, len(indices)), np.int64)
    values = np.zeros((count, len(indices)))
    for draw in tables.initial:
        node = draw["node"]
        bins[node], _ = _pick(tables, draw, bins, uniforms(tables, indices, BIN_SLOT + node))
        values[node] = _value(settings, node, bins[node], uniforms(tables, indices, VALUE_SLOT + node))
    initial = bins[:count].copy()
    rates = np.tile(values[dynamic], (STEPS, 1, 1))
    rate_bins = np.tile(bins[dynamic], (STEPS, 1, 1))
    for second in range(1, STEPS):
        for draw in tables.transition:
            rate = draw["node"] - count
            node = DYNAMIC[rate]
            numbers = uniforms(tables, indices, STEP_SLOT + len(DYNAMIC) * second + rate)
            chosen, within = _pick(tables, draw, bins, numbers)
            # A new bin always gets a new value, and the same bin gets one at the resampling rate.
            redrawn = np.where(chosen == bins[node], settings["resample_rates"][rate], 1)
            fresh = _value(settings, node, chosen, within / np.maximum(redrawn, 1e-300))
            rates[second, rate] = np.where(within < redrawn, fresh, rates[second - 1, rate])
            is_prescribed = rate % 2 == prescribed
            bins[count + rate] = settings["rate_bins"][rate // 2, second] if is_prescribed else chosen
        bins[dynamic] = bins[count:]
        rate_bins[second] = bins[count:]
    if prescribed >= 0:
        rates[:, prescribed::2] = settings["rates"].T[..., None]
    return Sample(initial, values, rates, rate_bins)


def _pick(
    tables: Tables, draw: np.void, bins: np.ndarray, numbers: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The bin that each number falls in, and its place within that bin's chance."""
    rows = np.full(len(numbers), draw["start"])
    for item in range(draw["parent_count"]):
        rows += draw["strides"][item] * bins[draw["parents"][item]]
    chosen = np.zeros(len(numbers), np.int64)
    for item in range(1, draw["size"]):
        chosen += tables.chances[item:][rows] <= numbers
    low = tables.chances[rows + chosen]
    high = tables.chances[rows + chosen + 1]
    return chosen, (numbers - low) / (high - low)


def _value(settings: np.void, node: int, bins: np.ndarray, within: np.ndarray) -> np.ndarray:
    return settings["low"][node][bins] + settings["width"][node][bins] * np.minimum(within, 1)
