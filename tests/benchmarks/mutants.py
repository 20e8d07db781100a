"""How many single faults the tests notice: `python tests/benchmarks/mutants.py TARGET [COUNT [SEED]]`.

It plants a seeded sample of faults, one at a time, in a copy of the checkout, and runs the target's tests
that reach the changed function. Golden results are left out, since they would notice any change at all.
`--only 3,17` tries those of the sample again. It needs a system that can fork.
"""

import argparse
import ast
import importlib
import json
import os
import random
import shutil
import signal
import sys
import tempfile
import threading
from collections import defaultdict
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[2]
METHODS = ("adw", "ols", "encounters", "sro", "paired")
TARGETS = {name: ([f"core/methods/{name}"], [f"tests/core/methods/{name}"]) for name in METHODS}
TARGETS["altitudes"] = (
    ["core/tracks/heights", "core/base/geodesy.py"],
    ["tests/core/tracks/test_heights.py", "tests/core/base/test_geodesy.py"],
)
# These hold declarations, wording and reference values, and compute no result.
LEFT_OUT = {"__init__", "analysis", "fields", "result", "study", "verification", "wording"}
SWAPS = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult}
SWAPS |= {ast.Lt: ast.Gt, ast.Gt: ast.Lt, ast.LtE: ast.GtE, ast.GtE: ast.LtE}
CALLS = {"min": "max", "max": "min", "minimum": "maximum", "maximum": "minimum", "sin": "cos", "cos": "sin"}
HUNG_S = 300


def mutate(node):
    """Plants a fault in this node, and says whether it can take one."""
    if isinstance(node, ast.BinOp | ast.AugAssign) and type(node.op) in SWAPS:
        node.op = SWAPS[type(node.op)]()
    elif isinstance(node, ast.Compare) and type(node.ops[0]) in SWAPS:
        node.ops[0] = SWAPS[type(node.ops[0])]()
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        node.op = ast.UAdd()
    elif isinstance(node, ast.Call) and getattr(node.func, "id", None) in CALLS:
        node.func.id = CALLS[node.func.id]
    elif isinstance(node, ast.Call) and getattr(node.func, "attr", None) in CALLS:
        node.func.attr = CALLS[node.func.attr]
    else:
        return False
    return True


def nodes(tree):
    """Each node within a function, with the function. Those that only make a message are passed over."""
    for function in ast.walk(tree):
        if isinstance(function, ast.FunctionDef):
            messages = (each for each in ast.walk(function) if isinstance(each, ast.JoinedStr | ast.Raise))
            wording = {id(part) for message in messages for part in ast.walk(message)}
            yield from ((function, node) for node in ast.walk(function) if id(node) not in wording)


def sample(sources, count, seed):
    paths = [path for source in map(Path, sources) for path in (sorted(source.rglob("*.py")) or [source])]
    places = [
        (path, number)
        for path in paths
        if LEFT_OUT.isdisjoint((path.stem, path.parent.name))
        for number, (_, node) in enumerate(list(nodes(ast.parse(path.read_text("utf-8")))))
        if mutate(node)
    ]
    return random.Random(seed).sample(places, min(count, len(places)))


class Reach:
    """Records each test's time and the functions that it enters. A fixture's count for its whole file."""

    def __init__(self):
        self.entered, self.seconds, self.present = defaultdict(set), {}, set()

    def watch(self, frame, event, argument):
        self.present.add(frame.f_code)

    def pytest_runtest_setup(self, item):
        self.present = self.entered[item.nodeid.partition("::")[0]]
        threading.settrace(self.watch)
        sys.settrace(self.watch)

    def pytest_runtest_call(self, item):
        self.present = self.entered[item.nodeid]

    def pytest_runtest_logreport(self, report):
        self.seconds[report.nodeid] = self.seconds.get(report.nodeid, 0) + report.duration

    def pytest_sessionfinish(self):
        sys.settrace(None)
        reach = {}
        for test in sorted(self.seconds, key=self.seconds.get):
            codes = self.entered[test] | self.entered[test.partition("::")[0]]
            ours = (code for code in codes if code.co_filename.startswith(str(Path.cwd())))
            reach[test] = sorted({f"{os.path.relpath(code.co_filename)}:{code.co_name}" for code in ours})
        Path("reach.json").write_text(json.dumps(reach))


def passes(tests, *plugins):
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    signal.alarm(HUNG_S * (6 if plugins else 1))
    with Path("pytest.log").open("w") as log:
        os.dup2(log.fileno(), sys.stdout.fileno())
        code = pytest.main(["-xq", "--tb=line", "-p", "no:cacheprovider", *tests], plugins=plugins)
    sys.stdout.flush()
    os._exit(code)


def survives(path, number, reach):
    source, times = path.read_text("utf-8"), path.stat()
    tree = ast.parse(source)
    function, node = list(nodes(tree))[number]
    before = ast.unparse(node)
    mutate(node)
    # A kernel is never entered as Python, so it gets all the tests, the quickest first.
    near = [test for test, entered in reach.items() if f"{path}:{function.name}" in entered]
    path.write_text(ast.unparse(tree), "utf-8")
    is_unnoticed = passes(near or list(reach))
    path.write_text(source, "utf-8")
    os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
    return is_unnoticed, f"{path}:{node.lineno}: {before[:60]} → {ast.unparse(node)[:60]}"


def main(options):
    sources, tests = TARGETS[options.target]
    for library in ("numba", "pandas", "pydantic", "pyproj", "scipy.stats", "scipy.optimize", "shapely"):
        importlib.import_module(library)
    if not passes([test for test in tests if Path(test).exists()], Reach()):
        sys.exit(f"The tests fail without any fault:\n{Path('pytest.log').read_text()}")
    reach, tried, survivors = json.loads(Path("reach.json").read_text()), 0, 0
    for index, (path, number) in enumerate(sample(sources, options.count, options.seed)):
        if not options.only or str(index) in options.only.split(","):
            is_unnoticed, fault = survives(path, number, reach)
            print(f"{index:3} {'SURVIVED' if is_unnoticed else 'killed  '} {fault}", flush=True)
            tried += 1
            survivors += is_unnoticed
    print(f"{tried - survivors} of {tried} killed")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("count", type=int, nargs="?", default=25)
    parser.add_argument("seed", type=int, nargs="?", default=1)
    parser.add_argument("--only")
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(CHECKOUT, Path(folder, "aerorisk"), ignore=shutil.ignore_patterns(".*"))
        os.chdir(copy)
        sys.path.insert(0, folder)
        sys.dont_write_bytecode = True
        os.environ["PYTHONPATH"] = folder
        main(parser.parse_args())
