"""The coverage of P(SRO)'s interval: `python tests/benchmarks/occupancy_coverage.py [SAMPLES]`.

Each sample is 3,000 arrivals. It is fitted complete, and after controllers have removed its overlaps in
several ways. Widths are compared with the exact binomial interval of the complete table's count.
"""

import sys
from pathlib import Path

import numpy as np
from scipy import stats

sys.path.insert(0, str(Path(__file__).parents[1]))

from aerorisk.core.methods.sro.files import Landings
from aerorisk.core.methods.sro.fitting.fitted import fit
from aerorisk.core.methods.sro.observations.evidence import Evidence
from aerorisk.core.methods.sro.observations.flow import flow_of
from aerorisk.core.methods.sro.study import SroStudy
from support import landings

STUDY = SroStudy(landings="in memory")
RECORDS = {
    "complete": lambda table: table,
    "overlaps removed": landings.with_go_arounds,
    "9 in 10 under 5 s removed": lambda table: landings.with_go_arounds(table, 5, 0.9),
}


def interval_of(table):
    times_s = table["threshold_time"].to_numpy()
    unnamed = np.full(len(table), "")
    read = Landings(
        threshold_s=times_s,
        interval_s=np.diff(times_s, append=np.nan).round(3),
        rot_s=table["rot_s"].to_numpy(),
        goes_around=np.zeros(len(table), bool),
        aircraft=table["class"].to_numpy(str) if "class" in table else unnamed,
        exit=unnamed,
        runway=unnamed,
    )
    found = fit(STUDY, flow_of(STUDY, read, "", False)).fit
    return Evidence(found, found.margins).interval(found.margins.fitted[found.margins.margin_s.index(0)])


def counted_width(table):
    overlaps = np.sum(np.diff(table["threshold_time"]) < table["rot_s"][:-1])
    plain = stats.binomtest(int(overlaps), len(table) - 1).proportion_ci()
    return plain.high - plain.low


def report(name, truth, tables, records=RECORDS):
    widths = [counted_width(table) for table in tables]
    for label, record in records.items():
        found = [interval_of(record(table)) for table in tables]
        value, low, high = np.transpose([(each.value, each.low, each.high) for each in found])
        spread = " / ".join(f"{ratio:.2f}" for ratio in np.percentile(value / truth, [10, 50, 90]))
        print(
            f"{name:24} {truth:.1e} {label:25} covers {np.sum((low <= truth) & (truth <= high))} of "
            f"{len(tables)}, least upper limit {high.min() / truth:.2f} of the truth, width "
            f"{np.median((high - low) / widths):.2f}, estimate {spread}",
            flush=True,
        )


if __name__ == "__main__":
    seeds = range(1, 1 + int(sys.argv[1] if sys.argv[1:] else 20))
    for world_name, world in landings.WORLDS.items():
        samples = [landings.landings(world, 3000, seed).round(world.decimals) for seed in seeds]
        report(world_name, landings.true_p_sro(world, 2_000_000), samples)
