"""The obstacle page's work, as a ratio to that of release 2.0.0.

Usage: python tests/benchmarks/obstacle_speed.py SAMPLES RELEASE_2

SAMPLES holds N43E007.hgt.zip. RELEASE_2 holds a checkout of that release in a folder named aerorisk. A
redraw is the server's work when a crane moves: the study, its result, the summary and the first tab's
figures. Only today's studies have terrain.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from aerorisk.core.storage import datakinds

REDRAW = """
import json, statistics, sys, time
import aerorisk
from aerorisk.components.results import catalogue
from aerorisk.core import registry
from aerorisk.core.study.context import Context
analysis, first_tab = registry.get("ols"), catalogue.get("ols").sections[0]
values = aerorisk.study(json.loads(sys.argv[1])).model_dump(mode="json")
times = []
for step in range(12):
    started = time.process_time()
    crane = {"distance_m": 2000 + 10 * step, "offset_m": 400, "height_m": 60, "radius_m": 20}
    study = analysis.study.model_validate(values | {"obstacles": [crane]})
    assert analysis.is_quick(study)
    analysis.precheck(study)
    result = analysis.run(study, Context())
    analysis.summary(study, result)
    for block in first_tab.blocks(study, result):
        for chart in block.blocks({}) if hasattr(block, "blocks") else [block]:
            chart.figure.to_json()
    times.append(time.process_time() - started)
print(json.dumps([statistics.median(times[2:])]))
"""
WHOLE = """
import json, resource, sys, time
import aerorisk
from aerorisk.core import registry
study = aerorisk.study(json.loads(sys.argv[1]))
started = time.process_time()
aerorisk.run(study, workers=1)
megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
print(json.dumps([time.process_time() - started, megabytes, not registry.get("ols").is_quick(study)]))
"""


def measured(script, study, python_path=None):
    """What the script prints in a new process with an empty home."""
    with tempfile.TemporaryDirectory() as home:
        changes = {"AERORISK_HOME": home} | ({"PYTHONPATH": python_path} if python_path else {})
        command = [sys.executable, "-P", "-c", script, json.dumps({"analysis": "ols", **study})]
        return json.loads(subprocess.check_output(command, env=os.environ | changes))


def redraws(samples, release_2, folder):
    name, content = datakinds.get("terrain").sample()
    (folder / name).write_bytes(content)
    for airport, tile in (("KSFO", folder / name), ("LFMN", samples / "N43E007.hgt.zip")):
        (before,) = measured(REDRAW, {"airport": airport}, release_2)
        (now,) = measured(REDRAW, {"airport": airport, "terrain": str(tile)})
        print(f"Moving a crane at {airport}, with terrain: {now / before:.2f} times ({now * 1000:.0f} ms)")


def many_obstacles(release_2, folder):
    north, east, top = np.random.default_rng(1).random((3, 95_000))
    columns = {"latitude": 40.56 + 0.16 * north, "longitude": -73.88 + 0.2 * east, "top_amsl_m": 80 * top}
    pd.DataFrame(columns).round(5).to_csv(folder / "many.csv", index=False)
    study = {"airport": "KJFK", "standards": ["annex14"], "obstacle_file": str(folder / "many.csv")}
    before, now = measured(WHOLE, study, release_2), measured(WHOLE, study)
    print(f"95,000 obstacles: {now[0] / before[0]:.2f} times the CPU time ({now[0]:.1f} s), {now[1]:.0f} MB")
    print(f"Queued: {now[2]}, and in release 2: {before[2]}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        redraws(Path(sys.argv[1]).resolve(), sys.argv[2], Path(scratch))
        many_obstacles(sys.argv[2], Path(scratch))
