"""Large track files, from the command line."""

import json
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from measuring import HOME, from_the_command_line, say
from pyarrow import csv

from support.command import study_file
from support.flights import synthetic_tracks
from support.server import COMMAND

REPORTS_A_FLIGHT = 250
ROUNDS = 3


def _write(make, count, name):
    frame = make(count).round({"time_s": 1, "lat_deg": 6, "lon_deg": 6})
    csv.write_csv(pa.Table.from_pandas(frame, preserve_index=False), HOME / name)


def _written(make, count):
    """By another process, whose memory a later child does not inherit."""
    with ProcessPoolExecutor(1) as pool:
        pool.submit(_write, make, count, f"{count}.csv").result()
    return str(HOME / f"{count}.csv")


def _en_route(count):
    """Straight, level flights over 300 NM square, a new one every 5 s, with a report every 5 s."""
    flights, rng, t = count // REPORTS_A_FLIGHT, np.random.default_rng(1), 5.0 * np.arange(REPORTS_A_FLIGHT)
    start, heading = rng.uniform(0, 5, (2, flights, 1)), rng.uniform(0, 2 * np.pi, (flights, 1))
    columns = {
        "flight_id": np.arange(flights)[:, None],
        "time_s": 1.6e9 + 5 * np.arange(flights)[:, None] + t,
        "lat_deg": 45 + start[0] + t * np.cos(heading) / 900,
        "lon_deg": 1.5 * (start[1] + t * np.sin(heading) / 900),
        "altitude_ft": 500 * rng.integers(10, 80, (flights, 1)),
    }
    return pd.DataFrame(
        {name: np.broadcast_to(values, (flights, len(t))).ravel() for name, values in columns.items()}
    )


class Cost(NamedTuple):
    approaches: int
    wall_s: float
    cpu_s: float
    gigabytes: float

    def __str__(self):
        seconds = f"{self.wall_s:.1f} s, {self.cpu_s:.1f} CPU-s"
        return f"{self.approaches:,} approaches, {seconds}, {self.gigabytes:.2f} GB"


def _cost(study, home, package=None):
    """Of `aerorisk run` on two threads, start-up included. `package` may hold another version."""
    environment = os.environ | {"AERORISK_HOME": str(HOME / home)}
    if package:
        environment["PYTHONPATH"] = package
    arguments = [*COMMAND, "run", study_file(HOME, **study), "--json", "--workers", "2"]
    started = time.perf_counter()
    with subprocess.Popen(
        arguments, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment
    ) as process:
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    return Cost(
        approaches=json.loads(output)["result"]["approaches"],
        wall_s=time.perf_counter() - started,
        cpu_s=usage.ru_utime + usage.ru_stime,
        gigabytes=usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024),
    )


def _against_a_release(study):
    """AERORISK_RELEASED names a folder in which `aerorisk` is an earlier release."""
    released = os.environ.get("AERORISK_RELEASED")
    small = {
        "analysis": "ols",
        "airport": "KLGA",
        "tracks": _written(synthetic_tracks, 20),
        "spacing_m": 4000,
    }
    versions = {"this version": None, **({"the release": released} if released else {})}
    for name, package in versions.items():
        # The small study compiles the kernels.
        _cost(small, f"warm-up of {name}", package)
    rounds = [
        {name: _cost(study, f"{name}, {number}", package) for name, package in versions.items()}
        for number in range(ROUNDS)
    ]
    costs = {name: sorted(each[name] for each in rounds)[ROUNDS // 2] for name in versions}
    for name, cost in costs.items():
        say(f"{name}, the median of {ROUNDS}: {cost}")
    if released:
        ours, theirs = costs.values()
        say(f"{theirs.wall_s / ours.wall_s:.1f} times as fast; {theirs.cpu_s / ours.cpu_s:.1f} by CPU time")


def approaches():
    _against_a_release({"analysis": "ols", "airport": "KLGA", "tracks": _written(synthetic_tracks, 10_000)})


def _months():
    return sorted(Path(os.environ["AERORISK_SAMPLES"]).glob("sfo-20*.parquet"))


def _at_san_francisco(paths, runway="28R"):
    return {"analysis": "ols", "airport": "KSFO", "runway": runway, "tracks": list(map(str, paths))}


def san_francisco():
    _against_a_release(_at_san_francisco(_months()))
    say(f"a second study, on 28L: {_cost(_at_san_francisco(_months(), '28L'), 'this version, 0')}")


_READ = """
import sys, time
from pathlib import Path
from aerorisk.core.inputs.tables import unpacking
from aerorisk.core.storage.datakinds import Source
from aerorisk.core.tracks.formats import positions
for _ in range(5):
    started = time.process_time()
    for path in sys.argv[1:]:
        for file in unpacking.files(Source(Path(path), path)):
            positions.read_file(file)
    print(time.process_time() - started)
"""


def table_reader():
    """CPU time from files to a table of reports, the least of five, against AERORISK_RELEASED."""
    pd.read_parquet(_months()[0]).to_csv(HOME / "month.csv", index=False)
    released = {"PYTHONPATH": os.environ["AERORISK_RELEASED"]}
    for name, paths in {"11 months of Parquet": _months(), "a month of CSV": [HOME / "month.csv"]}.items():
        command = [sys.executable, "-P", "-c", _READ, *paths]
        outputs = (subprocess.check_output(command, env=os.environ | each) for each in ({}, released))
        ours, theirs = (min(map(float, output.split())) for output in outputs)
        say(f"{name}: {ours:.2f} CPU-s, {ours / theirs:.2f} of the release's")


def _write_years(count):
    """San Francisco's months again and again, each time two years later and under other names."""
    paths = []
    for month in _months():
        frame = pd.read_parquet(month)
        names = frame["flight_id"].astype("category")
        for year in range(count):
            paths.append(HOME / f"{year}-{month.name}")
            renamed = names.cat.rename_categories(names.cat.categories + f"-{year}")
            later = frame["time"] + pd.Timedelta(days=730 * year)
            frame.assign(flight_id=renamed, time=later).to_parquet(paths[-1], compression="zstd")
    return paths


def ten_years():
    with ProcessPoolExecutor(1) as pool:
        paths = pool.submit(_write_years, 10).result()
    for count in (1, 3, 10):
        chosen = [path for path in paths if int(path.name.partition("-")[0]) < count]
        say(f"{count} times the year: {_cost(_at_san_francisco(chosen), f'{count} years')}")


def reports():
    for count in (10**6, 10**7):
        result, seconds, gigabytes = from_the_command_line(
            {"analysis": "learn-encounters", "tracks": _written(_en_route, count)}
        )
        say(
            f"{count:,} reports, {result['encounters_found']:,} encounters: {seconds:.0f} s, "
            f"{gigabytes:.2f} GB"
        )


def large_file():
    file = _written(synthetic_tracks, 60_000)
    result, seconds, gigabytes = from_the_command_line({"analysis": "ols", "airport": "KLGA", "tracks": file})
    say(
        f"{(HOME / file).stat().st_size / 1e6:.0f} MB, {result['approaches']:,} approaches: "
        f"{seconds:.0f} s, {gigabytes:.2f} GB"
    )
