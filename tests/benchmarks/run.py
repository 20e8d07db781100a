"""Speed and memory: `make bench`, or `make bench FLAGS="window grids"` for some.

Each runs in a process and a home of its own, so that its peak memory is its own. Run them on a quiet machine.
"""

import importlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path

BENCHMARKS = {
    "window": "simulations",
    "minneapolis": "simulations",
    "window_memory": "simulations",
    "window_against_plain_trials": "simulations",
    "encounters": "simulations",
    "encounters_memory": "simulations",
    "cluster": "simulations",
    "approaches": "files",
    "table_reader": "files",
    "san_francisco": "files",
    "ten_years": "files",
    "reports": "files",
    "large_file": "files",
    "grids": "pages",
    "page_updates": "pages",
    "twenty_users": "pages",
    "starting": "pages",
    "first_figure": "pages",
    "many_runs": "runs",
    "kills": "faults",
    "refusals": "refusals",
}


def main(names):
    if unknown := set(names) - BENCHMARKS.keys():
        sys.exit(f"No such benchmark: {', '.join(unknown)}. Choose from {', '.join(BENCHMARKS)}.")
    for name in names or BENCHMARKS:
        print(f"\n{name}", flush=True)
        with tempfile.TemporaryDirectory() as home:
            paths = filter(None, (str(Path(__file__).parents[1]), os.environ.get("PYTHONPATH")))
            environment = os.environ | {"AERORISK_HOME": home, "PYTHONPATH": os.pathsep.join(paths)}
            subprocess.run([sys.executable, __file__, "--here", name], env=environment, check=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--here"]:
        getattr(importlib.import_module(BENCHMARKS[sys.argv[2]]), sys.argv[2])()
    else:
        main(sys.argv[1:])
