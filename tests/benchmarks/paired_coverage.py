"""Whether intervals and verdicts hold: `PYTHONPATH=tests python tests/benchmarks/paired_coverage.py`."""

import math
import time
from collections import Counter

import numpy as np
from scipy import optimize, stats

import aerorisk
from aerorisk.core.methods.paired.errors import stations
from support import pairs

SAMPLES = 400
SEEDS = 30
FLEETS = 60
ALERT_SIGMAS = 4.7084
# Each world gives the flights' standard deviations, and the chance of being past a distance on either side.
WORLDS = {
    "normal": (lambda rng, days: np.ones(len(days)), lambda x: 2 * stats.norm.sf(x)),
    "a tenth 2.5 times as wide": (
        lambda rng, days: np.where(rng.random(len(days)) < 0.1, 2.5, 1),
        lambda x: 1.8 * stats.norm.sf(x) + 0.2 * stats.norm.sf(x / 2.5),
    ),
    "Student's t, 4": (
        lambda rng, days: (rng.chisquare(4, len(days)) / 4) ** -0.5,
        lambda x: 2 * stats.t.sf(x, 4),
    ),
    "a third of days twice as wide": (
        lambda rng, days: np.where(rng.random(days.max() + 1) < 1 / 3, 2, 1)[days],
        lambda x: 4 / 3 * stats.norm.sf(x) + 2 / 3 * stats.norm.sf(x / 2),
    ),
}


def measured_errors():
    print(
        "World, flights: 95% error covered; error that holds the tails covered; tails called heavy; high/true"
    )
    for name, (scales, beyond) in WORLDS.items():
        true_95, true_bound = (
            optimize.brentq(lambda x, share=share, beyond=beyond: beyond(x) - share, 0, 100)
            for share in (0.05, 2 * stats.norm.sf(ALERT_SIGMAS))
        )
        true_design = true_bound * 1.96 / ALERT_SIGMAS
        for flights in (100, 3000):
            rng = np.random.default_rng(flights)
            days = np.arange(flights) % 30
            rows = []
            for _ in range(SAMPLES):
                station = stations.station(2, scales(rng, days) * rng.standard_normal(flights), days)
                error, design = station.error_95_m, stations.design_error_m(station, ALERT_SIGMAS)
                covers = (error.low <= true_95 <= error.high, design.low <= true_design <= design.high)
                rows.append((*covers, not station.is_normal, design.high / true_design))
            shares = "; ".join(f"{share:.1%}" for share in np.mean(rows, axis=0)[:3])
            print(f"{name}, {flights}: {shares}; {np.median(rows, axis=0)[3]:.1f}")


def simulation():
    """With independent errors, the distances from the equations should be standard normal."""
    study = {"analysis": "paired-simulation", "errors_in_time": "independent", "trials": 10_000}
    study |= pairs.PAPERS_BOUNDS
    started = time.process_time()
    runs = [aerorisk.run(study | {"seed": seed}, workers=1).rates[:6] for seed in range(SEEDS)]
    print(f"{SEEDS * 10_000 / (time.process_time() - started):,.0f} pairs a CPU-second")
    scores = np.array(
        [[(r.estimate.value - r.equations) / r.standard_error for r in rates] for rates in runs]
    )
    print(f"{scores.size} rates: mean {scores.mean():.2f} and SD {scores.std():.2f} standard errors")
    ratios = np.array([[rate.estimate.value / rate.equations for rate in rates] for rates in runs])
    for kind, part in (("Alerts", ratios[:, :3]), ("Losses", ratios[:, 3:])):
        print(f"{kind}, flown over the equations: {part.mean():.3f} ± {stats.sem(part, axis=None):.3f}")


def verdicts():
    """Fleets on runways just far enough apart for the equations, simulated with the default pairs."""
    found = Counter()
    worst = {"alert": 0, "loss": 0, "wake": 0}
    for seed in range(FLEETS):
        study = pairs.any_fleet(np.random.default_rng(seed))
        needed_ft = aerorisk.run({"analysis": "paired", **study}).min_runway_separation_ft
        study |= {"analysis": "paired-simulation", "runway_separation_ft": math.ceil(needed_ft), "seed": seed}
        result = aerorisk.run(study, workers=1)
        finding = aerorisk.summarise(study, result).finding
        found[finding] += 1
        if finding != "meets":
            print(finding, study)
        for rate in result.rates:
            worst[rate.kind] = max(worst[rate.kind], rate.estimate.value / rate.budget)
    print(f"{FLEETS} fleets: {dict(found)}; the greatest rates over their budgets: {worst}")


if __name__ == "__main__":
    measured_errors()
    simulation()
    verdicts()
