"""Runways whose P(SRO) is known, landed one aircraft at a time, and their tables of landings."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

START_S = 1_717_200_000


@dataclass(frozen=True)
class World:
    """Times are in seconds. A heavy gets more room behind it and stays longer on the runway."""

    interarrival: float = 124
    separation: float = 80
    separation_sd: float = 11
    rot: float = 48
    rot_sd: float = 8
    heavies: float = 0
    names_heavies: bool = True
    missed_exits: float = 0
    slope: float = 0
    skew: bool = False
    peaks: bool = False
    wet_days: float = 0
    tight_share: float = 0
    decimals: int = 1


WORLDS = {
    "plain": World(),
    "missed exits": World(rot=43, rot_sd=4, missed_exits=0.02),
    "wake classes": World(separation=76, separation_sd=10, rot=46, rot_sd=7, heavies=0.2),
    "unnamed classes": World(
        separation=76, separation_sd=10, rot=46, rot_sd=7, heavies=0.2, names_heavies=False
    ),
    "correlated": World(rot=56, separation_sd=9.5, slope=0.7),
    "anticorrelated": World(separation_sd=10.5, slope=-0.4),
    "skewed, in whole seconds": World(skew=True, decimals=0),
    "peaks and nights": World(peaks=True),
    "wet days": World(rot=44, rot_sd=6, wet_days=0.15),
    "some tight spacing": World(separation=95, separation_sd=8, tight_share=0.1),
}


def landings(world, count, seed):
    """A row for each landing. The separation behind it is gamma, plus `slope` times its extra occupancy."""
    rng = np.random.default_rng(seed)
    joined = rng.exponential(world.interarrival, count).cumsum()
    if world.peaks:
        hourly = np.tile([0] * 6 + [10, 38, 40, 30, 14, 10] * 3, count // 300 + 2)
        hours = np.repeat(np.arange(len(hourly)), rng.poisson(hourly))[:count]
        joined = np.sort(hours + rng.random(count)) * 3600
    is_heavy = rng.random(count) < world.heavies
    score = (rng.gamma(6, size=count) - 6) / 6**0.5 if world.skew else rng.standard_normal(count)
    is_wet = (rng.random(count // 150 + 1) < world.wet_days)[np.arange(count) // 150]
    missed = (rng.random(count) < world.missed_exits) * (18 + rng.exponential(18, count))
    rot = world.rot + 20 * is_heavy + world.rot_sd * score + missed + 16 * is_wet
    mean = world.separation + 50 * is_heavy - 32 * (rng.random(count) < world.tight_share)
    behind = rng.gamma((mean / world.separation_sd) ** 2, world.separation_sd**2 / mean)
    behind += world.slope * world.rot_sd * score

    times = [joined[0]]
    for ready, separation in zip(joined[1:].tolist(), behind[:-1].tolist(), strict=True):
        times.append(max(ready, times[-1]) + separation)
    table = pd.DataFrame({"threshold_time": START_S + np.array(times), "rot_s": rot.clip(5)})
    if world.heavies and world.names_heavies:
        table["class"] = np.where(is_heavy, "Heavy", "Medium")
    return table


def true_p_sro(world, count=400_000):
    table = landings(world, count, seed=0)
    return float(np.mean(np.diff(table["threshold_time"]) < table["rot_s"][:-1]))


def with_go_arounds(table, below_s=0.0, share=1.0, is_recorded=False):
    """This share of the aircraft that would have less than `below_s` to spare is sent around.

    Their rows are dropped, or kept with a mark and no occupancy time.
    """
    margins_s = table["threshold_time"].diff() - table["rot_s"].shift()
    goes_around = (margins_s <= below_s) & (np.random.default_rng(0).random(len(table)) < share)
    if is_recorded:
        return table.assign(rot_s=table["rot_s"].mask(goes_around), go_around=goes_around)
    return table[~goes_around]


def write(world, path, count=3000, seed=1, **go_arounds):
    """Writes the table, and gives the study of it."""
    table = landings(world, count, seed).round(world.decimals)
    (with_go_arounds(table, **go_arounds) if go_arounds else table).to_csv(path, index=False)
    return {"analysis": "sro", "landings": str(path)}
