"""How often the bound on an obstacle's risk is right: on known laws, and on San Francisco's own flights.

Usage: python tests/benchmarks/obstacle_risk.py [SAMPLES]

It prints the two tables of docs/obstacle-surfaces.md. SAMPLES is the number of samples in each cell.
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from aerorisk.core.methods.ols.flights import published
from aerorisk.core.methods.ols.risk import bound
from aerorisk.core.methods.ols.risk.bound import Flank
from aerorisk.core.study import findings
from support import deviations
from support.deviations import PATH_M, USUAL

TARGET = 1e-7
HEAVIER = {f"Student t, {degrees} degrees": deviations.student(degrees) for degrees in (4, 3)}


def on_known_laws(samples):
    print(
        "| Errors | Flights | 100 times the target meets | Hit misses | Remote meets | Greatest top is safe |"
    )
    print("|---|---|---|---|---|---|")
    rng = np.random.default_rng(15)
    for name, law in (deviations.LAWS | HEAVIER).items():
        edges_m, tops_m = deviations.places_with_risk(law, 100 * TARGET)
        true_top_m = deviations.top_with_risk(law, 20, TARGET)
        for count in (30, 300, 3000):
            risky, hit, remote, safe = [], [], [], []
            for _ in range(samples):
                flank = deviations.flank(law, count, rng)
                risky.append(flank.risk_upper(edges_m, tops_m) <= TARGET)
                remote.append(flank.risk_upper(np.array([400.0]), np.array([PATH_M - 100]))[0] <= TARGET)
                safe.append(flank.greatest_top_m(np.array([20.0]), TARGET)[0] <= true_top_m)
                grazed = flank.outward.values_m.max(keepdims=True), np.array([300.0])
                lower = bound.lower_limit(flank.hits(*grazed), count)[0]
                hit.append(findings.decide(lower, flank.risk_upper(*grazed)[0], TARGET) == "misses")
            shares = (np.mean(risky, axis=0).max(), np.mean(hit), np.mean(remote), np.mean(safe))
            print(f"| {name} | {count:,} | {' | '.join(f'{share:.1%}' for share in shares)} |")


def rare_places(outward_m, height_m):
    """Edges and tops that 1, 2 and 3 in 1,000 of the flights pass: aside, below, and both."""
    places = []
    for passing in np.rint(np.array([1e-3, 2e-3, 3e-3]) * len(outward_m)).astype(int):
        for share in (1, 0.5, 0.1):
            top_m = np.quantile(height_m, share)
            places.append((np.sort(outward_m[height_m <= top_m])[-passing], top_m))
            edge_m = np.quantile(outward_m, 1 - share)
            places.append((edge_m, np.sort(height_m[outward_m >= edge_m])[passing - 1]))
    return np.transpose(places)


def at_san_francisco(samples):
    print(
        "\n| Runway | Flights in the sample | Cases | The bound reaches the others' rate | At the "
        "worst section |"
    )
    print("|---|---|---|---|---|")
    rng = np.random.default_rng(28)
    for preset in ("ksfo-28l", "ksfo-28r"):
        clouds = [each for each in published.counted(preset).clouds if each.x_m > 0 and each.x_m % 500 == 0]
        for count in (300, 1000):
            reached = [held_out(cloud, count, samples, rng) for cloud in clouds]
            worst = min(np.mean(each) for each in reached)
            print(
                f"| {preset[-3:].upper()} | {count:,} | {np.size(reached):,} | {np.mean(reached):.1%} "
                f"| {worst:.1%} |"
            )


def held_out(cloud, count, samples, rng):
    """Whether the bound from a sample reaches the share of the other flights that pass each rare place."""
    # The counts are in cells of a metre, so each flight is put anywhere in its cell.
    right_m, height_m = np.array([cloud.right_m, cloud.height_m]) + rng.uniform(-0.5, 0.5, (2, len(cloud)))
    reached = []
    for outward_m in (right_m, -right_m):
        edges_m, tops_m = rare_places(outward_m, height_m)
        passes = (outward_m >= edges_m[:, None]) & (height_m <= tops_m[:, None])
        for _ in range(samples):
            chosen = rng.choice(len(cloud), count, replace=False)
            flank = Flank.of(outward_m[chosen], height_m[chosen], count, USUAL)
            others = (passes.sum(axis=1) - passes[:, chosen].sum(axis=1)) / (len(cloud) - count)
            reached.append(flank.risk_upper(edges_m, tops_m) >= others)
    return reached


if __name__ == "__main__":
    number = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    on_known_laws(number)
    at_san_francisco(number // 8)
