"""Two feeds of the same aircraft count once, whatever their lag; two aircraft never do."""

import numpy as np
import pandas as pd
import pytest

from aerorisk.core.tracks.flights import INTERLEAVED
from aerorisk.core.tracks.operations import duplicates
from aerorisk.core.tracks.operations.crossings import crossings
from support import approaches
from support.approaches import landings, runway


def late(frame, lag_s):
    return frame.assign(time_s=frame["time_s"] + lag_s)


@pytest.mark.parametrize("lag_s", [0, 1.5, 38, -38, 100, 250, 7200])
def test_two_sensors_that_name_the_aircraft(traffic_of, said, lag_s):
    frame = landings(runway())
    found = traffic_of(pd.concat([frame.assign(sensor="north"), late(frame, lag_s).assign(sensor="south")]))
    assert len(found.operations) == 6
    assert found.report.rejected_flights == {duplicates.REPEATED: 6}
    assert any(f"is {abs(lag_s):,.0f} s late" in note for note in said.notes) == (abs(lag_s) > 4)


@pytest.mark.parametrize("lag_s", [10, 38, 55])
def test_two_sensors_with_track_numbers_of_their_own(traffic_of, lag_s):
    frame = landings(runway()).rename(columns={"icao24": "flight_id"})
    other = late(frame, lag_s).assign(sensor="south", flight_id=frame["flight_id"] + "S")
    assert len(traffic_of(pd.concat([frame.assign(sensor="north"), other])).operations) == 6


@pytest.mark.parametrize("lag_s", [6, 10, 38, 40, 3600 * 9])
def test_two_files_that_name_no_sensor(traffic_of, lag_s):
    frame = landings(runway())
    found = traffic_of(frame, late(frame, lag_s))
    assert [each.kind for each in found.operations] == ["arrival"] * 6
    for each in found.operations:
        assert each.speed_mps[:20] == pytest.approx(approaches.SPEED_MPS, abs=0.5)
    height_m = crossings(found.operations, np.array([3000.0]))[:, 0, 1]
    assert height_m == pytest.approx(15.24 + 3000 * np.tan(np.radians(3)), abs=0.1)


def test_departures_and_go_arounds_count_once_too(traffic_of):
    corners = [approaches.take_off(), approaches.go_around(1000)] * 3
    each = [
        approaches.flight(runway(), path, f"c0000{number}", 700 * number)
        for number, path in enumerate(corners)
    ]
    frame = pd.concat(each).rename(columns={"flight_id": "icao24"})
    found = traffic_of(pd.concat([frame.assign(sensor="a"), late(frame, 150).assign(sensor="b")]))
    assert [each.kind for each in found.operations] == ["departure", "missed"] * 3


def test_what_only_the_lagging_feed_sees_is_put_on_the_other_clock(traffic_of):
    frame = landings(runway(), 8)
    north = frame[frame["icao24"] != "a00003"].assign(sensor="north")
    south = late(frame[frame["icao24"] < "a00006"], 38).assign(sensor="south")
    found = traffic_of(pd.concat([north, south]))
    assert np.diff([each.floor_time_s for each in found.operations]) == pytest.approx([600] * 7, abs=0.1)


@pytest.mark.parametrize(("label", "apart_s"), [("icao24", 20), ("icao24", 55), ("flight_id", 75)])
def test_other_aircraft_close_behind_on_another_sensor_are_no_repeats(traffic_of, label, apart_s):
    frame = landings(runway()).rename(columns={"icao24": label})
    other = late(frame, apart_s).assign(sensor="south", **{label: frame[label].str.replace("a", "b")})
    assert len(traffic_of(pd.concat([frame.assign(sensor="north"), other])).operations) == 12


def test_an_aircraft_that_returns_is_no_repeat(traffic_of):
    frame = landings(runway())
    again = late(frame, 7200 + 200 * frame["icao24"].str[-1].astype(int))
    assert len(traffic_of(frame, again).operations) == 12


def test_a_noisy_radar_track_is_not_taken_for_two(traffic_of):
    frame = landings(runway())
    noise_deg = np.random.default_rng(3).normal(0, 0.002, (2, len(frame)))
    found = traffic_of(
        frame.assign(lat_deg=frame["lat_deg"] + noise_deg[0], lon_deg=frame["lon_deg"] + noise_deg[1])
    )
    assert INTERLEAVED not in found.report.dropped_reports
