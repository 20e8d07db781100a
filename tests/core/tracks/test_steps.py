"""One freeze, lag or step anywhere in a track leaves its operations as they are."""

import numpy as np
import pandas as pd
import pytest

from aerorisk.core.tracks.operations.crossings import crossings
from support import approaches

FLIGHTS = 100
POSITION = ["lat_deg", "lon_deg"]
CIRCUIT = [(150, -9000, 5000, 3000), (400, 12_000, 5000, 3000), (460, 13_000, 0, 2300)]
LATER_LANDING = [(seconds + 645, *place) for seconds, *place in approaches.landing()]
PATHS = {
    "landing": (approaches.landing(), ["arrival"]),
    "take-off": (approaches.take_off(), ["departure"]),
    "go-around": (approaches.go_around(1500), ["missed"]),
    "go-around and landing": ([*approaches.go_around(600), *CIRCUIT, *LATER_LANDING], ["missed", "arrival"]),
}


def behind(frame, columns, start_s, length_s, pace):
    """For a while these columns advance at a share of their true pace, and then they catch up."""
    time_s = frame["time_s"].to_numpy()
    is_behind = (time_s >= start_s) & (time_s < start_s + length_s)
    shown_s = np.where(is_behind, start_s + pace * (time_s - start_s), time_s)
    return frame.assign(**{name: np.interp(shown_s, time_s, frame[name]) for name in columns})


def with_fault(frame, fault, way, rng):
    """Anywhere from the first report to the last."""
    length_s = rng.uniform(3, 45)
    start_s = rng.uniform(frame["time_s"].iat[0], frame["time_s"].iat[-1] - length_s * ("step" not in fault))
    is_moved = (frame["time_s"] > start_s) == rng.choice([True, False])
    # With only a few seconds left in their place, the whole track would be somewhere else.
    if np.ptp(np.append(frame["time_s"][~is_moved], start_s)) < 20:
        is_moved = ~is_moved
    if fault == "altitude step":
        return frame.assign(altitude_ft=frame["altitude_ft"] + is_moved * rng.uniform(-1100, 1100))
    if fault == "position step":
        before_m, right_m = way.threshold.to_frame(*frame[POSITION].to_numpy().T)
        ahead_m, aside_m = rng.uniform(500, 3000) * np.sin(
            rng.uniform(0, 2 * np.pi) + np.array([0, np.pi / 2])
        )
        lat_deg, lon_deg = way.threshold.to_geodetic(
            before_m + is_moved * ahead_m, right_m + is_moved * aside_m
        )
        return frame.assign(lat_deg=lat_deg, lon_deg=lon_deg)
    columns = {"position": POSITION, "altitude": ["altitude_ft"], "report": [*POSITION, "altitude_ft"]}
    what, how = fault.split()
    return behind(frame, columns[what], start_s, length_s, 0 if how == "freeze" else rng.uniform(0.01, 0.8))


@pytest.mark.parametrize(
    "fault",
    [
        "position freeze",
        "position lag",
        "position step",
        "altitude freeze",
        "altitude lag",
        "altitude step",
        "report freeze",
    ],
)
def test_one_fault_never_changes_the_operations(traffic_of, fault):
    rng = np.random.default_rng(23)
    way = approaches.runway("KMSP", "30L")
    frames = []
    expected = {}
    for number in range(FLIGHTS):
        name = rng.choice(list(PATHS))
        step_s = rng.choice([1, 2, 4, 5])
        label = f"{name} {number} every {step_s} s"
        path, expected[label] = PATHS[name]
        frame = with_fault(approaches.flight(way, path, label, 2000 * number, step_s), fault, way, rng)
        frames.append(frame.assign(altitude_ft=25 * (frame["altitude_ft"] / 25).round()))
    found = traffic_of(pd.concat(frames), airport="KMSP", qnh_hpa=1013.25)
    kinds = {label: [] for label in expected}
    for operation in found.operations:
        kinds[found.label(operation, "flight_id")].append(operation.kind)
    assert {label: seen for label, seen in kinds.items() if seen != expected[label]} == {}


@pytest.mark.parametrize("columns", [POSITION, ["altitude_ft"]])
def test_the_reports_that_fell_behind_are_not_measured_and_both_sides_are(traffic_of, columns):
    frame = approaches.flight(approaches.runway(), approaches.landing(), step_s=1)
    # From 6,300 m to 3,500 m before the threshold.
    frame = behind(frame, columns, approaches.START_S - 90, 40, 0.3 if columns == POSITION else 0)
    found = traffic_of(frame.rename(columns={"altitude_ft": "true_altitude_ft"}))
    distances_m = np.array([8000.0, 5500.0, 2000.0])
    on_the_slope_m = 15.24 + distances_m * np.tan(np.radians(3))
    heights_m = crossings(found.operations, distances_m)[0, :, 1]
    assert heights_m == pytest.approx(on_the_slope_m * [1, np.nan, 1], abs=0.1, nan_ok=True)


@pytest.mark.parametrize(("wrong", "seen_m"), [(slice(70), [np.nan, 0]), (slice(70, None), [0, np.nan])])
def test_the_side_of_a_step_that_is_off_the_runways_line_is_not_measured(traffic_of, wrong, seen_m):
    frame = approaches.flight(approaches.runway(), approaches.landing(), step_s=1)
    frame.loc[frame.index[wrong], "lat_deg"] += 0.015
    found = traffic_of(frame, qnh_hpa=1013.25)
    offsets_m = crossings(found.operations, np.array([7000.0, 1000.0]))[0, :, 0]
    assert offsets_m == pytest.approx(seen_m, abs=1, nan_ok=True)


@pytest.mark.parametrize(
    ("wrong", "by_ft"), [(slice(60, 100), 900), (slice(150, None), 5000), (slice(20), 35_000)]
)
def test_a_wrong_stretch_of_altitudes_is_not_measured(traffic_of, wrong, by_ft):
    frame = approaches.flight(approaches.runway(), approaches.landing(), step_s=1)
    sound_ft = frame["altitude_ft"].to_numpy().copy()
    frame.loc[frame.index[wrong], "altitude_ft"] += by_ft
    (arrival,) = traffic_of(frame, qnh_hpa=1013.25).operations
    sound_ft[wrong] = np.nan
    expected_ft = sound_ft[np.searchsorted(frame["time_s"], arrival.time_s - 0.01)]
    assert arrival.altitude_ft == pytest.approx(expected_ft, abs=0.01, nan_ok=True)
