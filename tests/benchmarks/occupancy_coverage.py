"""The coverage of P(SRO)'s interval: `python tests/benchmarks/occupancy_coverage.py [SAMPLES]`.

Each sample is 3,000 landings. Widths are compared with the exact binomial interval of the plain count.
"""

import sys
from pathlib import Path

import numpy as np
from scipy import stats

sys.path.insert(0, str(Path(__file__).parents[1]))

from aerorisk.core.methods.sro.files import Landings
from aerorisk.core.methods.sro.fitting.fitted import fit
from aerorisk.core.methods.sro.observations.evidence import evidence_of
from aerorisk.core.methods.sro.observations.flow import flow_of
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.study import SroStudy
from support import landings

STUDY = SroStudy(landings="in memory")


def trial(table, truth):
    """Cover, width over the count's, estimate over the truth, and cover by the fit alone."""
    times_s = table["threshold_time"].to_numpy()
    unnamed = np.full(len(table), "")
    classes = table["class"].to_numpy(str) if "class" in table else unnamed
    intervals_s = np.diff(times_s, append=np.nan)
    read = Landings(times_s, intervals_s, table["rot_s"].to_numpy(), classes, unnamed, unnamed)
    fitted = fit(STUDY, flow_of(STUDY, read, "", False))
    evidence = evidence_of(fitted, model.stream_of(STUDY, fitted.runway), {})
    plain = stats.binomtest(int(np.sum(intervals_s < read.rot_s)), len(table) - 1).proportion_ci()
    return (
        evidence.low <= truth <= evidence.high,
        (evidence.high - evidence.low) / (plain.high - plain.low),
        evidence.fitted.value / truth,
        evidence.fitted.low <= truth <= evidence.fitted.high,
    )


def report(name, truth, tables):
    covers, widths, ratios, fit_covers = np.transpose([trial(table, truth) for table in tables])
    spread = " / ".join(f"{ratio:.2f}" for ratio in np.percentile(ratios, [10, 50, 90]))
    print(
        f"{name:26} truth {truth:.2e}  covers {covers.sum():.0f} of {len(covers)}  width "
        f"{np.median(widths):.2f} (most {widths.max():.2f})  estimate {spread}  the fit alone covers "
        f"{fit_covers.sum():.0f}",
        flush=True,
    )


if __name__ == "__main__":
    seeds = range(1, 1 + int(sys.argv[1] if sys.argv[1:] else 40))
    for label, world in landings.WORLDS.items():
        samples = (landings.landings(world, 3000, seed).round(world.decimals) for seed in seeds)
        report(label, landings.true_p_sro(world, 2_000_000), samples)
