"""Large track files, from the command line."""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pyarrow as pa
from measuring import HOME, from_the_command_line, say
from pyarrow import csv

from support.flights import synthetic_tracks

REPORTS_A_FLIGHT = 250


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


def approaches():
    for count in (1000, 10_000):
        result, seconds, gigabytes = from_the_command_line(
            {"analysis": "ols", "airport": "KLGA", "tracks": _written(synthetic_tracks, count)}
        )
        say(f"{result['approaches']:,} approaches, CSV to surface: {seconds:.1f} s, {gigabytes:.2f} GB")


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
