"""How often air risk's 95% intervals hold the true value: `python tests/benchmarks/air_risk_coverage.py`.

Name `rate`, `density`, `passes` or `avoidance` to run one part, and `memory N` to measure the peak memory of
N encounters. Each part runs 200 seeds, or $SEEDS. With AERORISK_SAMPLES set, Lincoln's models are tried too.
"""

import math
import os
import resource
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1]))

import aerorisk
from aerorisk.core.inputs.tables.table import Reading, Table
from aerorisk.core.methods.encounters.air_risk.flight import own_flight
from aerorisk.core.methods.encounters.air_risk.inputs import scene
from aerorisk.core.methods.encounters.air_risk.simulation.encounter_set import EncounterSet
from aerorisk.core.methods.encounters.air_risk.survey import density
from aerorisk.core.methods.encounters.air_risk.survey.site import Site
from aerorisk.core.methods.encounters.bench import flying, tally
from aerorisk.core.methods.encounters.bench.settings import Bench
from aerorisk.core.numerics import intervals
from aerorisk.core.numerics.batches import merged
from aerorisk.core.tracks.flights import split
from support.air_traffic import FT_PER_NM, PLACE, crossings, run, saved_model, shuttles, steady
from support.flights import saved

SEEDS = range(int(os.environ.get("SEEDS", 200)))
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
    own = own_flight.steady(40, 1000)
    swept = run(own_height_ft=1000, density_per_nm3=1, encounters=100_000)[0]
    for name, (true, days, busy_days) in worlds.items():
        counts = Counter()
        for seed in SEEDS:
            frame = crossings(np.random.default_rng(seed), true, days, busy_days=busy_days, report_s=110)
            flights = split(Table(frame, Reading()))
            none = np.zeros(len(flights))
            found = density.measure(
                density.Survey(flights, own, site, none, none, np.full(24, True), None, 1.0)
            ).measured
            counts["density"] += holds(found.density_per_nm3, true)
            counts["at one height"] += holds(found.by_height[4].density_per_nm3, true)
            counts["in an hour"] += all(holds(band.density_per_nm3, true) for band in found.by_hour[10:11])
            product = intervals.product(swept.unmitigated, found.density_per_nm3)
            true_rate = true * swept.nmac_per_h_exact
            counts["rate"] += holds(product, true_rate)
            counts["false meets"] += product.high <= true_rate / 1.05
            counts["meets three times the rate"] += product.high <= 3 * true_rate
        say(name, counts)


def close_passes():
    """A route through even traffic, and through the same with a lane across it. Both rates are known."""
    route = Path(os.environ["AERORISK_HOME"], "route.csv")
    route.write_text(f"lat,lon,height_ft\n{-3 / 59.705},-30,1000\n{3 / 59.705},-30,1000\n")
    model = saved_model(route.parent, steady())
    fields = {"route": str(route), "model": model, "own_speed_kt": 30, "ground_elevation_ft": 0}
    even = 0.01 * run(model=model, own_speed_kt=30, density_per_nm3=1)[0].nmac_per_h_exact
    # The launches that meet one flight of the lane span 1,000 ft × v_rel / (u·v), and the route takes 0.2 h.
    each_in_the_lane = 1000 / FT_PER_NM * math.hypot(30, 120) / (30 * 120) / 0.2
    for name, lane_per_h in {"Even traffic": 0.0, "With a lane of one flight an hour": 1.0}.items():
        true = even + lane_per_h * each_in_the_lane
        counts = Counter()
        for seed in SEEDS:
            rng = np.random.default_rng(seed)
            lane = shuttles(rng.uniform(0, 96, rng.poisson(96 * lane_per_h)), 1000, first=10**6)
            frame = pd.concat([crossings(rng, 0.01, 4, report_s=110), lane]).astype({"flight_id": str})
            result, _ = run(**fields, tracks=saved(frame, route.parent / "tracks.parquet"), seed=seed)
            counts["covered"] += holds(result.unmitigated, true)
            counts["false meets"] += result.unmitigated.high <= true / 1.05
            counts["meets three times the rate"] += result.unmitigated.high <= 3 * true
            counts["called a lane"] += result.is_on_a_lane
        say(name, counts)


def avoidance():
    """The truth is all 200 runs of 2,500 encounters together."""
    fields = {"own_height_ft": 300, "logic": "daa", "sensor_range_nm": 0.45, "max_turn_dps": 10}
    fields |= {"start_radius_nm": 0.7, "detection_probability": 0.9}
    study = aerorisk.study({"analysis": "air-risk", **fields})
    unmitigated = run(own_height_ft=300, encounters=100_000)[0]
    whole = {}
    results = []
    for seed in SEEDS:
        seeded = study.model_copy(update={"seed": seed})
        pairs = EncounterSet.of(seeded, scene(seeded), [intervals.exactly(0.001)]).pairs(np.arange(2500))
        sums = tally.count("", flying.fly(Bench.of(seeded, seed), pairs), pairs, 1)
        whole = merged(whole, sums)
        results.append(tally.result("", sums, "", ()))
    truth = tally.result("", whole, "", ())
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
    parts = {"rate": rate, "density": density_of_tracks, "passes": close_passes, "avoidance": avoidance}
    with tempfile.TemporaryDirectory() as home:
        os.environ["AERORISK_HOME"] = home
        if sys.argv[1:2] == ["memory"]:
            memory(sys.argv[2])
        else:
            for part in sys.argv[1:] or parts:
                parts[part]()
