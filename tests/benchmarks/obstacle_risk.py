"""How often the bound on an obstacle's risk is right: on known laws, and on San Francisco's own flights.

Usage: python tests/benchmarks/obstacle_risk.py [SAMPLES]

It prints the two tables of docs/obstacle-surfaces.md. SAMPLES is the number of samples in each cell.
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from aerorisk.core.methods.ols.flights import published
from aerorisk.core.numerics.intervals import binomial_upper
from support import deviations
from support.deviations import bound

TARGET = 1e-7
STUDENT = {f"Student t, {degrees} degrees": deviations.student(degrees) for degrees in (6, 4, 3)}


def on_known_laws(samples):
    print("| Errors | Flights | Covers the true risk | 100 times the target meets | Top is lower by (m) |")
    print("|---|---|---|---|---|")
    rng = np.random.default_rng(15)
    for name, law in (deviations.LAWS | STUDENT).items():
        on_target = deviations.places_with_risk(law, TARGET)
        risky = deviations.places_with_risk(law, 100 * TARGET)
        for count in (300, 3000):
            drawn = [deviations.drawn(law, count, rng) for _ in range(samples)]
            covers = np.mean([bound(each, *on_target) >= TARGET for each in drawn], axis=0).min()
            cleared = np.mean([bound(each, *risky) <= TARGET for each in drawn], axis=0).max()
            top_m = np.median([deviations.greatest_top_m(each, 0, TARGET) for each in drawn[:100]])
            print(f"| {name} | {count:,} | {covers:.1%} | {cleared:.1%} | {on_target[1][0] - top_m:.0f} |")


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
    for runway in ("28L", "28R"):
        flow = published.san_francisco().fitted(runway, "approach")
        clouds = [each for each in flow.cross_sections if each.x_m > 0 and each.x_m % 500 == 0]
        for count in (300, 1000):
            reached = [held_out(cloud, count, samples, rng) for cloud in clouds]
            worst = min(np.mean(each) for each in reached)
            print(f"| {runway} | {count:,} | {np.size(reached):,} | {np.mean(reached):.1%} | {worst:.1%} |")


def held_out(cloud, count, samples, rng):
    """Whether the bound from a sample reaches the share of the other flights that pass each rare place."""
    right_m, height_m = np.array([cloud.right_m, cloud.height_m], float)
    reached = []
    for outward_m in (right_m, -right_m):
        edges_m, tops_m = rare_places(outward_m, height_m)
        passes = (outward_m >= edges_m[:, None]) & (height_m <= tops_m[:, None])
        for _ in range(samples):
            chosen = rng.choice(len(cloud), count, replace=False)
            flights = deviations.tails(outward_m[chosen], height_m[chosen], cloud.is_missed[chosen])
            hits = passes[:, chosen].sum(axis=1)
            others = (passes.sum(axis=1) - passes[:, chosen].sum(axis=1)) / (len(cloud) - count)
            counted = np.where(hits > 0, binomial_upper(hits, count, 0.05), 0)
            reached.append(np.maximum(bound(flights, edges_m, tops_m), counted) >= others)
    return reached


if __name__ == "__main__":
    number = int(sys.argv[1]) if len(sys.argv) > 1 else 400
    on_known_laws(number)
    at_san_francisco(number // 16)
