"""A study's distribution as flat tables to sample from: conditioned, reshaped and weighted exactly.

Sections are those of Kochenderfer et al. (2008).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.encounters.inputs import EncounterInputs, resolve
from aerorisk.core.methods.encounters.model import inference
from aerorisk.core.methods.encounters.model.correlated import (
    DYNAMIC,
    HDOT1,
    HMD,
    PSIDOT1,
    TITLES,
    V1,
    VARIABLES,
    VDOT1,
    VMD,
    EncounterModel,
    L,
    Network,
)
from aerorisk.core.methods.encounters.model.inference import Factor
from aerorisk.core.methods.encounters.model.rules import NMAC_HORIZONTAL_FT, NMAC_VERTICAL_FT, STEPS
from aerorisk.core.methods.encounters.sampling.prescribed import Controls
from aerorisk.core.methods.encounters.study import EncounterStudy
from aerorisk.core.numerics.compiling import record_type
from aerorisk.core.numerics.counter import key_of

MODEL_SHARE = 0.5
"""This share of an importance sample is drawn from the model itself, so no weight exceeds its inverse."""
NODES = len(VARIABLES) + len(DYNAMIC)
MOST_BINS = 100
DRAW = record_type(
    "", "node size start parent_count affects_now affects_later", parents=("u8", NODES), strides=("i8", NODES)
)
SETTINGS = record_type(
    "altitude_ft radius_ft height_ft tau_s",
    "key prescribed",
    low=("f8", (len(VARIABLES), MOST_BINS)),
    width=("f8", (len(VARIABLES), MOST_BINS)),
    speed_limits_kt=("f8", (2, 2)),
    resample_rates=("f8", len(DYNAMIC)),
    speed_kt=("f8", STEPS + 1),
    rates=("f8", (2, STEPS)),
    rate_bins=("i8", (2, STEPS)),
)


class Tables(NamedTuple):
    """What the kernel samples from. A draw picks its node's bin from the cumulative distribution that starts
    at `chances[start + strides · bins[parents]]`.

    In the settings, a bin's value is `low + width · u`; the radius, height and tau are those of well clear;
    and `prescribed` is the aircraft that flies the settings' own speeds and rates, or −1.

    A rate's draw has two bit masks of rates: those whose distribution a change of its bin affects in the same
    second, and those that it affects in the next.
    """

    settings: np.ndarray
    initial: np.ndarray
    transition: np.ndarray
    chances: np.ndarray


@dataclass(frozen=True)
class Plan:
    """`conditions` and `alternatives` turn the model into the study's distribution. `miss_chances` and
    `weights` are by the bins of hmd and vmd.
    """

    model: EncounterModel
    conditions: list[Factor]
    alternatives: list[Factor]
    miss_chances: np.ndarray
    weights: np.ndarray
    tables: Tables

    @property
    def p_nmac_at_tca(self) -> float:
        """P(hmd < 500 ft and vmd < 100 ft), summed exactly over the network."""
        horizontal = shares_below(self.model.edges_of(HMD), NMAC_HORIZONTAL_FT / FT_PER_NM)
        vertical = shares_below(self.model.edges_of(VMD), NMAC_VERTICAL_FT)
        return float(horizontal @ self.miss_chances @ vertical)

    def marginal(self, *variables: int) -> np.ndarray:
        """The exact joint distribution of these variables' bins in the study."""
        return inference.marginal(self.model.initial, variables, [*self.conditions, *self.alternatives])


def plan(
    study: EncounterStudy, inputs: EncounterInputs | None = None, model_share: float = MODEL_SHARE
) -> Plan:
    """The tables of 4.1 and 4.2, narrowed (4.4 and 4.5) and with importance sampling (6.2)."""
    inputs = inputs or resolve(study)
    model = inputs.model
    conditions = _conditions(study, model, inputs.trajectory)
    alternatives = _alternatives(study, model.initial, conditions)
    factors = [*conditions, *alternatives]
    miss = inference.marginal(model.initial, [HMD, VMD], factors)
    tilt = (miss > 0).astype(float)
    if study.importance_sampling:
        drawn = model_share * miss + (1 - model_share) * _proposal(study, model, miss)
        tilt = _quotient(drawn, miss)
        factors.append(Factor((HMD, VMD), tilt))
    initial = inference.conditionals(model.initial, factors)
    later_nodes = [node for node in model.transition.order() if node >= len(VARIABLES)]
    transition = [inference.table(model.transition, node) for node in later_nodes]
    draws, chances = _flatten([*initial, *transition])
    tables = Tables(
        settings=_settings(study, model, inputs.trajectory),
        initial=draws[: len(initial)],
        transition=draws[len(initial) :],
        chances=chances,
    )
    _link_rates(tables)
    return Plan(model, conditions, alternatives, miss, _quotient(1.0, tilt), tables)


def shares_below(edges: np.ndarray, limit: float | np.ndarray) -> np.ndarray:
    """The share of each bin that lies below the limit. Values are uniform within a bin (4.1)."""
    return np.clip((limit - edges[:-1]) / np.diff(edges), 0, 1)


def _quotient(above: np.ndarray | float, below: np.ndarray) -> np.ndarray:
    """The quotient, or zero for the bins that cannot occur."""
    return np.divide(above, below, out=np.zeros_like(below), where=below > 0)


def _conditions(study: EncounterStudy, model: EncounterModel, own: Controls | None) -> list[Factor]:
    """The factors that keep only the chosen bins, and those of the prescribed trajectory (4.4)."""
    allowed = {}
    for name, bins in study.given.items():
        node = VARIABLES.index(name)
        size = model.initial.sizes[node]
        if max(bins) > size:
            raise InputError(f"{name} has bins 1 to {size} in this model, and no bin {max(bins)}", "given")
        allowed[node] = np.isin(np.arange(size) + 1, bins)
    if own:
        side = study.prescribed == "AC2"
        values = {
            L: own.altitude_at_tca_ft,
            V1 + side: own.speed_kt[0],
            VDOT1 + side: (own.speed_kt[-1] - own.speed_kt[0]) / STEPS,
            HDOT1 + side: own.climb_fpm[0],
            PSIDOT1 + side: own.turn_dps[0],
        }
        for node, value in values.items():
            is_its_bin = np.arange(model.initial.sizes[node]) == model.bin_of(node, value)
            allowed[node] = allowed.get(node, True) & is_its_bin
            if not allowed[node].any():
                raise InputError(f"“{TITLES[node]}” of the prescribed trajectory is in another bin", "given")
    return [Factor((node,), bins.astype(float)) for node, bins in allowed.items()]


def _alternatives(study: EncounterStudy, network: Network, conditions: list[Factor]) -> list[Factor]:
    """The factor that gives some variables the study's distributions. The rest follow the model (4.5)."""
    if not study.alternatives:
        return []
    nodes = tuple(VARIABLES.index(row.variable) for row in study.alternatives)
    wanted = np.ones(())
    for node, row in zip(nodes, study.alternatives, strict=True):
        if len(row.weights) != network.sizes[node] or not any(row.weights):
            raise InputError(
                f"{row.variable} needs {network.sizes[node]} weights, not all zero", "alternatives"
            )
        wanted = np.multiply.outer(wanted, row.weights)
    usual = inference.marginal(network, nodes, conditions)
    if (wanted[usual == 0] > 0).any():
        raise InputError(
            "a bin with a weight is ruled out by the narrowing or the prescribed trajectory", "alternatives"
        )
    return [Factor(nodes, _quotient(wanted, usual))]


def _proposal(study: EncounterStudy, model: EncounterModel, miss: np.ndarray) -> np.ndarray:
    """The shares of the hmd and vmd bins under the densities of 6.2: piecewise uniform, and exponential."""
    hmd_nm = model.edges_of(HMD)
    close_nm = NMAC_HORIZONTAL_FT / FT_PER_NM
    farthest_nm = max(hmd_nm[-1], 2 * close_nm)
    horizontal = np.diff(np.interp(hmd_nm, [0, close_nm, farthest_nm], [0, study.close_share, 1]))
    vertical = -np.diff(np.exp(-model.edges_of(VMD) / study.mean_vmd_ft))
    drawn = np.outer(horizontal, vertical).clip(1e-12) * (miss > 0)
    return drawn / drawn.sum()


def _flatten(steps: list[Factor]) -> tuple[np.ndarray, np.ndarray]:
    """The draws, and all their rows of running sums in one array."""
    draws = np.zeros(len(steps), DRAW)
    parts = []
    start = 0
    for draw, (variables, table) in zip(draws, steps, strict=True):
        running = np.ascontiguousarray(np.insert(np.cumsum(table, axis=-1), 0, 0, axis=-1))
        running /= running[..., -1:]
        draw["node"] = variables[-1]
        draw["size"] = table.shape[-1]
        draw["start"] = start
        count = len(variables) - 1
        draw["parent_count"] = count
        draw["parents"][:count] = variables[:-1]
        draw["strides"][:count] = np.array(running.strides[:-1], int) // running.itemsize
        parts.append(running.ravel())
        start += running.size
    return draws, np.concatenate(parts)


def _link_rates(tables: Tables) -> None:
    """Fill in which rates depend on which."""
    rates = (tables.transition["node"] - len(VARIABLES)).tolist()
    parents = [draw["parents"][: draw["parent_count"]] for draw in tables.transition]

    def children_of(node: int) -> int:
        return sum(1 << rate for rate, its_parents in zip(rates, parents, strict=True) if node in its_parents)

    for draw, rate in zip(tables.transition, rates, strict=True):
        draw["affects_now"] = children_of(draw["node"])
        draw["affects_later"] = children_of(DYNAMIC[rate]) | 1 << rate


def _settings(study: EncounterStudy, model: EncounterModel, own: Controls | None) -> np.ndarray:
    settings = np.zeros(1, SETTINGS)
    for node, edges in enumerate(model.edges):
        if edges is not None:
            # A bin that spans zero gives exactly zero (4.2).
            is_moving = (edges[:-1] >= 0) | (edges[1:] <= 0)
            settings["low"][0, node, : len(is_moving)] = edges[:-1] * is_moving
            settings["width"][0, node, : len(is_moving)] = np.diff(edges) * is_moving
    settings["key"] = key_of(study.seed)
    settings["radius_ft"] = study.volume.radius_ft
    settings["height_ft"] = study.volume.height_ft
    settings["tau_s"] = study.volume.tau_s
    settings["speed_limits_kt"] = [np.maximum(model.edges_of(V1 + side)[[0, -1]], 1) for side in range(2)]
    settings["resample_rates"] = model.resample_rates
    settings["prescribed"] = -1
    if own:
        side = int(study.prescribed == "AC2")
        climb_bins = model.bin_of(HDOT1 + side, own.climb_fpm)
        turn_bins = model.bin_of(PSIDOT1 + side, own.turn_dps)
        settings["prescribed"] = side
        settings["altitude_ft"] = own.altitude_at_tca_ft
        settings["speed_kt"] = own.speed_kt
        settings["rates"] = [own.climb_fpm, own.turn_dps]
        settings["rate_bins"] = [climb_bins, turn_bins]
    return settings
