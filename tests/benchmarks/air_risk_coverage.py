"""How often air risk's 95% intervals hold the true value: `python tests/benchmarks/air_risk_coverage.py`.

Name `rate`, `density` or `avoidance` to run one part, and `memory N` to measure the peak memory of N
encounters. Each part runs 200 seeds. With AERORISK_SAMPLES set, Lincoln's models are tried too.
"""

import os
import resource
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

import aerorisk
from aerorisk.core.inputs.tables.table import Reading, Table
from aerorisk.core.methods.encounters.air_risk.inputs import scene
from aerorisk.core.methods.encounters.air_risk.simulation.encounter_set import EncounterSet
from aerorisk.core.methods.encounters.air_risk.survey import density
from aerorisk.core.methods.encounters.air_risk.survey.site import Site
from aerorisk.core.methods.encounters.bench import flying
from aerorisk.core.methods.encounters.bench.settings import Bench
from aerorisk.core.methods.encounters.bench.tally import Tally
from aerorisk.core.numerics import intervals
from aerorisk.core.tracks.flights import split
from support.air_traffic import PLACE, crossings, run

SEEDS = range(200)
SAMPLES = os.environ.get("AERORISK_SAMPLES")


def holds(interval, truth):
    return interval.low <= truth <= interval.high


def say(name, counts):
    print(
        f"{name}: " + "; ".join(f"{what} {count / len(SEEDS):.1%}" for what, count in counts.items()),
        flush=True,
    )


def rate():
    """The truth is the simulation's own limit, from 400 times the encounters."""
    worlds = {
        "Notional, every layer": {},
        "A route among two classes": {
            "route": "notional-route",
            "second_model": "notional-helicopters",
            "second_density_per_nm3": 0.003,
        },
    }
    if SAMPLES:
        worlds["Hovering among gliders"] = {"model": f"{SAMPLES}/glider_v1.txt", "own_speed_kt": 0}
    for name, fields in worlds.items():
        fields = dict(aerorisk.study({"analysis": "air-risk", **fields}))
        truth, _ = run(**fields | {"encounters": 800_000, "seed": 10**6})
        counts = Counter()
        for seed in SEEDS:
            result, _ = run(**fields | {"encounters": 2000, "seed": seed})
            counts["simulated"] += holds(result.simulated, truth.nmac_per_h)
            counts["the finding's"] += holds(result.unmitigated, truth.nmac_per_h)
            for number, (found, true) in enumerate(zip(result.classes, truth.classes, strict=True), 1):
                counts[f"class {number}"] += holds(found.simulated_per_h, true.simulated_per_h.value)
                for layer, true_layer in zip(found.layers, true.layers, strict=True):
                    if layer.simulated_per_h and len(result.classes) == 1:
                        counts[layer.label] += holds(layer.simulated_per_h, true_layer.simulated_per_h.value)
        say(name, counts)


def density_of_tracks():
    """Straight flights at a known density. Targets lie 5% below the rate, and at three times it."""
    worlds = {
        "About 3 flights in the volume": (0.0012, 2, 0.0),
        "About 60 flights": (0.012, 4, 0.0),
        "About 120 flights, on 14 days that differ by 70%": (0.007, 14, 0.7),
    }
    site = Site(PLACE["centre_lat_deg"], PLACE["centre_lon_deg"], np.zeros((1, 2)), 3.0, 750, 1250, 1000, 0)
    swept = run(own_height_ft=1000, density_per_nm3=1, encounters=100_000)[0]
    for name, (true, days, busy_days) in worlds.items():
        counts = Counter()
        for seed in SEEDS:
            frame = crossings(np.random.default_rng(seed), true, days, busy_days=busy_days, report_s=110)
            flights = split(Table(frame, Reading()))
            none = np.zeros(len(flights))
            found = density.measure(density.Survey(flights, site, none, none, np.full(24, True), None, 1.0))
            counts["density"] += holds(found.density_per_nm3, true)
            counts["at one height"] += holds(found.by_height[4].density_per_nm3, true)
            counts["in an hour"] += all(holds(band.density_per_nm3, true) for band in found.by_hour[10:11])
            product = intervals.product(swept.unmitigated, found.density_per_nm3)
            true_rate = true * swept.nmac_per_h_exact
            counts["rate"] += holds(product, true_rate)
            counts["false meets"] += product.high <= true_rate / 1.05
            counts["meets three times the rate"] += product.high <= 3 * true_rate
        say(name, counts)


def avoidance():
    """The truth is all 200 runs of 2,500 encounters together."""
    fields = {"own_height_ft": 300, "logic": "daa", "sensor_range_nm": 0.45, "max_turn_dps": 10}
    fields |= {"start_radius_nm": 0.7, "detection_probability": 0.9}
    study = aerorisk.study({"analysis": "air-risk", **fields})
    unmitigated = run(own_height_ft=300, encounters=100_000)[0]
    whole = Tally.empty(1)
    results = []
    for seed in SEEDS:
        seeded = study.model_copy(update={"seed": seed})
        pairs = EncounterSet.of(seeded, scene(seeded), [intervals.exactly(0.001)]).pairs(np.arange(2500))
        tally = Tally.empty(1)
        tally.count(flying.fly(Bench.of(seeded, seed), pairs), pairs.weight, 0)
        whole.add(tally.as_batch())
        results.append(tally.result("", ()))
    truth = whole.result("", ())
    true_rate = truth.ratio.value * unmitigated.nmac_per_h_exact
    counts = Counter()
    for result in results:
        for name in ("ratio", "well_clear_ratio", "alerts"):
            counts[name] += holds(getattr(result, name), getattr(truth, name).value)
        counts["rate with avoidance"] += holds(
            intervals.product(unmitigated.unmitigated, result.ratio), true_rate
        )
    say(f"The reference logic at a ratio of {truth.ratio.value:.3f}", counts)


def memory(count):
    started = time.process_time()
    result, _ = run(encounters=int(float(count)))
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e9 if sys.platform == "darwin" else 1e9 / 1024
    )
    print(f"{result.encounters:,} encounters: {gigabytes:.2f} GB, {time.process_time() - started:.0f} CPU-s")
    print(f"The simulation gives {result.nmac_per_h / result.nmac_per_h_exact:.4f} of the closed form.")


if __name__ == "__main__":
    parts = {"rate": rate, "density": density_of_tracks, "avoidance": avoidance}
    with tempfile.TemporaryDirectory() as home:
        os.environ["AERORISK_HOME"] = home
        if sys.argv[1:2] == ["memory"]:
            memory(sys.argv[2])
        else:
            for part in sys.argv[1:] or parts:
                parts[part]()
