from collections import Counter

import numpy as np
import pandas as pd
import pytest

from aerorisk.core.inputs import runways
from aerorisk.core.storage import datasets
from aerorisk.core.study.context import Context
from aerorisk.core.tracks import traffic
from aerorisk.core.tracks.heights import datum
from support import approaches
from support.flights import saved, synthetic_tracks


def traffic_at(path, airport, **altimetry):
    table, reference = runways.table(), datasets.add("tracks", path, path.name).id
    place = traffic.airport_of(reference, airport, table, Context())
    return traffic.at(reference, place, table, datum.Altimetry(**altimetry), Context())


def kinds(found):
    return Counter(each.kind for each in found.operations)


def test_every_synthetic_operation_is_found_on_its_runway_with_its_pressure_error(tmp_path):
    saved(synthetic_tracks(40, 20, 6), tmp_path / "tracks.csv")
    found = traffic_at(tmp_path / "tracks.csv", "")
    counts = Counter((each.runway.name, each.kind) for each in found.operations)
    assert counts == {("04", "arrival"): 40, ("04", "missed"): 6, ("31", "departure"): 20}
    np.testing.assert_allclose([each.offset_ft for each in found.operations], 150, atol=15)


def test_stale_and_wild_reports_are_dropped_and_counted(tmp_path):
    frame = synthetic_tracks(3)
    stale = frame.iloc[[20]].assign(time_s=frame["time_s"][20] + 0.5)
    frame.loc[40, "lat_deg"] += 0.2
    frame.loc[60, "altitude_ft"] = 35_000
    saved(pd.concat([frame, stale]).sample(frac=1, random_state=1), tmp_path / "tracks.csv")
    found = traffic_at(tmp_path / "tracks.csv", "KLGA")
    assert found.report.dropped_reports == {"stale: the position repeats": 1, "outlying position": 1}
    assert found.report.blanked_altitudes == 1
    assert kinds(found) == {"arrival": 3}


def test_a_hectopascal_is_27_feet():
    assert datum.qnh_offset_ft(1023.25) == pytest.approx(273, abs=2)


def test_orlys_ordinary_landings_hold_no_missed_approach(samples):
    found = traffic_at(samples / "paris.json.gz", "LFPO")
    assert kinds(found)["missed"] == 0
    assert kinds(found)["arrival"] >= 20 and 24 <= kinds(found)["departure"] <= 36
    assert 380 <= np.median([each.offset_ft for each in found.operations]) <= 430


@pytest.mark.parametrize(("name", "airport"), [("munich", "EDDM"), ("vienna", "LOWW")])
def test_real_low_approaches_are_missed_approaches(samples, name, airport):
    assert kinds(traffic_at(samples / f"{name}.json.gz", airport))["missed"] >= 10


@pytest.mark.parametrize(("name", "kind"), [("noisy_landing", "arrival"), ("noisy_takeoff", "departure")])
def test_a_noisy_real_flight_is_one_operation(samples, name, kind):
    assert kinds(traffic_at(samples / f"{name}.json.gz", "LSZH")) == {kind: 1}


@pytest.mark.parametrize(
    "name",
    [
        "flightaware.kml",
        "fr24.csv",
        "fr24.json",
        "fr24.kml",
        "readsb.json",
        "opensky-states.parquet",
        "noisy_time_issue.json.gz",
    ],
)
def test_each_real_export_loads_in_feet_and_in_order(samples, name):
    flights = datasets.load(datasets.add("tracks", samples / name, name).id, "tracks")
    assert flights.report.reports_kept > 50
    lowest, highest = (4500, 4600) if name.startswith("opensky") else (15_000, 52_000)
    assert lowest < np.nanmax(flights.altitude_ft) < highest
    assert (np.diff(flights.time_s[: flights.first[1]]) > 0).all()


@pytest.mark.parametrize(
    ("before_m", "right_m", "joins_from_m"),
    [(-200, 0, 0), (1500, 0, 0), (13_500, 0, 0), (7500, 60, 2600), (13_000, -110, 0)],
    ids=["over the runway", "short final", "at 7 NM", "while joining", "between the parallels"],
)
def test_a_go_around_begins_at_its_lowest_point(traffic_of, before_m, right_m, joins_from_m):
    path = approaches.go_around(before_m, right_m, joins_from_m)
    (found,) = traffic_of(approaches.flight(approaches.runway(), path, step_s=1)).operations
    assert (found.kind, found.runway.name) == ("missed", "28R")
    assert found.before_m[found.low] == pytest.approx(before_m, abs=approaches.SPEED_MPS)


@pytest.mark.parametrize(("before_m", "right_m"), [(16_000, 0), (6000, 700)])
def test_a_climb_away_from_the_final_approach_is_no_go_around(traffic_of, before_m, right_m):
    found = traffic_of(approaches.flight(approaches.runway(), approaches.go_around(before_m, right_m)))
    assert found.report.rejected_flights == {"not on the line of a runway here": 1}


@pytest.mark.parametrize(("climb_ft", "missed"), [(400, 0), (650, 1)])
def test_a_go_around_climbs_450_feet_for_some_time(traffic_of, climb_ft, missed):
    low = approaches.on_the_slope(6000)
    top = [(low[0] + seconds, 6000 - 70 * seconds, 0, low[3] + climb_ft) for seconds in (15, 35)]
    path = [approaches.on_the_slope(12_000), low, *top, *approaches.landing()[1:]]
    found = traffic_of(approaches.flight(approaches.runway(), path))
    assert (kinds(found)["missed"], kinds(found)["arrival"]) == (missed, 1)


def test_a_track_that_begins_in_a_go_arounds_climb_is_no_departure(traffic_of):
    circuit = [
        (-900, -4500, 0, 1200),
        (-840, -9000, 0, 3000),
        (-700, -9000, 7000, 3000),
        (-300, 9000, 7000, 3000),
    ]
    found = traffic_of(approaches.flight(approaches.runway(), [*circuit, *approaches.landing()]))
    assert kinds(found) == {"arrival": 1}


def test_the_airport_is_recognised_beside_a_larger_one(traffic_of):
    found = traffic_of(approaches.landings(approaches.runway("KOAK", "30")), airport="")
    assert [each.runway.name for each in found.operations] == ["30"] * 6


def test_san_franciscos_go_arounds_are_the_listed_ones(samples):
    """Two of the 72 listed are faults in the altitudes: a false climb, and a false dip in a climb."""
    found = traffic_at(samples / "sfo-go-arounds.parquet", "KSFO")
    listed = pd.read_csv(samples / "sfo-go-arounds.csv")
    is_false = (listed["flight_id"] == "A-1528486217") | (listed["time"] == "2020-11-17T00:47:20Z")
    expected = listed[~is_false].sort_values("time")
    missed = [each for each in found.operations if each.kind == "missed"]
    assert [found.label(each, "flight_id") for each in missed] == expected["flight_id"].tolist()
    assert [each.runway.name for each in missed] == expected["runway"].tolist()
    listed_s = pd.to_datetime(expected["time"]).map(pd.Timestamp.timestamp)
    assert np.abs([each.low_time_s for each in missed] - listed_s).max() <= 15


def test_san_franciscos_sample_has_the_flights_that_were_drawn(samples, said):
    found = traffic_at(samples / "sfo-small.parquet", "")
    counts = Counter((each.runway.name, each.kind) for each in found.operations)
    departures = [counts[name, "departure"] for name in ("01R", "01L", "28L")]
    assert departures == pytest.approx([400, 100, 100], abs=1)
    assert kinds(found)["arrival"] == pytest.approx(634, abs=1) and counts["28R", "missed"] == 35
    assert not said.warnings


def test_the_airports_in_a_file_come_busiest_first():
    used = {"KOAK": ("30", 5), "KSFO": ("28R", 2), "KSJC": ("30L", 3)}
    each = [
        approaches.landings(approaches.runway(code, name), count).assign(sensor=code)
        for code, (name, count) in used.items()
    ]
    reference = datasets.add("tracks", pd.concat(each).to_csv(index=False).encode(), "bay.csv").id
    found = traffic.airports_used(reference, runways.table("faa-nasr"), Context())
    assert [airport.code for airport in found] == ["KOAK", "KSJC", "KSFO"]


@pytest.mark.parametrize(("right_m", "arrivals"), [(0, 1), (-150, 0)], ids=["runway", "taxiway"])
def test_an_arrival_that_is_lost_far_out_counts_if_it_is_seen_again_on_the_runway(
    traffic_of, right_m, arrivals
):
    path = [
        (-300, 19_000, 3000, 4000),
        (-200, 13_000, 2000, 2500),
        (5, -400, right_m, 0),
        (40, -1800, right_m, 0),
    ]
    frame = approaches.flight(approaches.runway(), path)
    found = traffic_of(frame[~(frame["time_s"] - approaches.START_S).between(-200, 5)])
    assert kinds(found)["arrival"] == arrivals


def test_a_late_side_step_belongs_to_the_runway_that_it_lands_on(traffic_of):
    slope = approaches.on_the_slope
    path = [slope(9000, 228), slope(1700, 228), slope(100), *approaches.landing()[1:]]
    (found,) = traffic_of(approaches.flight(approaches.runway("KSFO", "28L"), path)).operations
    assert found.runway.name == "28L"


def test_arrivals_that_are_seen_to_leave_the_runway_are_counted(traffic_of):
    way = approaches.runway()
    exits = {"stays": 0, "at the edge": 55, "clear": 70}
    each = [
        approaches.flight(way, [*approaches.landing(), (80, -2000, m, 0), (99, -2100, m, 0)], name, 600 * m)
        for name, m in exits.items()
    ]
    (row,) = traffic_of(pd.concat(each)).report.operations
    assert (row.arrivals, row.vacated) == (3, 1)
