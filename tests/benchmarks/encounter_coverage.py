"""How often each interval of an encounter study covers: `python tests/benchmarks/encounter_coverage.py`.

Each study is run with 200 seeds. The truth is exact where the network gives it, and otherwise comes from one
run a hundred times as long. It uses Lincoln's model if `AERORISK_SAMPLES` names a folder that has it.
"""

import argparse
import sys
from collections import defaultdict

import numpy as np

import aerorisk
from aerorisk.core.methods.encounters import files
from aerorisk.core.numerics.tally import Rate

STUDIES = {
    "tcas": {"encounters": 20_000},
    "daa": {
        "encounters": 5000,
        "equipage": ["UU", "TU"],
        "logic": "daa",
        "well_clear": "f3442",
        "sensor_range_nm": 1.5,
        "detection_probability": 0.7,
        "position_error_ft": 100,
        "velocity_error_kt": 5,
        "pilot_delay_sd_s": 3,
    },
}
LEAST_COVERAGE = 0.9


def rates(result):
    """Every interval of the result but the histograms', by name."""
    found = dict(result.rates)
    for equipage, bench in result.bench.items():
        for label, part in [("", bench), *((f" {group.label}", group) for group in bench.groups)]:
            found |= {f"{equipage}{label} {name}": rate for name, rate in part if isinstance(rate, Rate)}
    return found


def coverage(study, seeds):
    longer = aerorisk.run(study | {"encounters": 100 * study["encounters"], "seed": 0}, workers=1)
    truth = {name: rate.value for name, rate in rates(longer).items()}
    truth["p_nmac_at_tca"] = longer.p_nmac_at_tca_exact
    covered = defaultdict(list)
    for seed in range(1, seeds + 1):
        result = aerorisk.run(study | {"seed": seed}, workers=1)
        for name, rate in rates(result).items():
            if name in truth:
                covered[name].append(rate.low <= truth[name] <= rate.high)
        for name, histogram in result.histograms.items():
            for number, (low, exact, high) in enumerate(
                zip(histogram.low, histogram.exact, histogram.high, strict=True)
            ):
                covered[f"histogram {name} bin {number + 1}"].append(low <= exact <= high)
    return truth, {name: np.mean(each) for name, each in covered.items()}


def main(options):
    worst = 1.0
    for title in options.studies or STUDIES:
        study = {"analysis": "encounters"} | files.local_default() | STUDIES[title]
        study["encounters"] = options.encounters or study["encounters"]
        truth, shares = coverage(study, options.seeds)
        print(f"{title}: {study['encounters']:,} encounters, {options.seeds} seeds")
        bins = [share for name, share in shares.items() if name not in truth]
        for name in filter(shares.__contains__, truth):
            print(f"  {shares[name]:6.1%}  {name} = {truth[name]:.4g}")
        print(
            f"  {min(bins):6.1%}  the worst of {len(bins)} histogram bins; their mean is {np.mean(bins):.1%}",
            flush=True,
        )
        # One of a hundred bins can fall under the limit by chance, so the bins are judged by their mean.
        worst = min(worst, np.mean(bins), *(share for name, share in shares.items() if name in truth))
    sys.exit(0 if worst >= LEAST_COVERAGE else f"An interval covers only {worst:.1%} of the time")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", help=" or ".join(STUDIES))
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--encounters", type=int)
    main(parser.parse_args())
