import itertools

import numpy as np
import pytest

import aerorisk
from aerorisk.core import registry
from aerorisk.core.base import geodesy
from aerorisk.core.base.geodesy import RunwayFrame
from aerorisk.core.inputs import runways
from aerorisk.core.inputs.airports import Runway
from aerorisk.core.methods.paired.inputs.layout import layout_of
from aerorisk.core.methods.paired.trades.capacity import Stream
from aerorisk.core.tracks.report import RunwayCount

STUDY = {"analysis": "paired"}
FLEET = [
    {"aircraft": "big", "final_speed_kt": 150, "wingspan_ft": 260, "share": 1},
    {"aircraft": "slow", "final_speed_kt": 125, "wingspan_ft": 90, "share": 3},
    {"aircraft": "mid", "final_speed_kt": 135, "wingspan_ft": 118, "share": 6},
]


def runway(start):
    return Runway("09", "27", start, 3000, 45, 0, 0, 0, 0, 0, 0)


def test_a_layout_is_measured_along_and_across_the_leads_centreline():
    lead = RunwayFrame(47.123456, -100.654321, 63.0)
    trail = RunwayFrame(*lead.to_geodetic(-900.0, -400.0), 63.0)
    found = layout_of(runway(lead), runway(trail))
    assert (found.stagger_ft, found.separation_ft) == pytest.approx((900 / 0.3048, 400 / 0.3048), abs=0.6)
    assert found.error_ft == 15
    assert layout_of(runway(trail), runway(lead)).stagger_ft == pytest.approx(-900 / 0.3048, abs=0.6)
    assert layout_of(runway(lead), runway(geodesy.moved(lead, 4000))) is None
    assert layout_of(runway(lead), runway(RunwayFrame(trail.lat_deg, trail.lon_deg, 67.0))) is None


def test_runways_that_converge_count_where_they_are_nearest():
    lead = RunwayFrame(47.123456, -100.654321, 0.0)
    trail = RunwayFrame(*lead.to_geodetic(-1000.0, 400.0), 2.0)
    nearest_m = 400 * np.cos(np.radians(2)) - 1000 * np.sin(np.radians(2))
    assert layout_of(runway(lead), runway(trail)).separation_ft == pytest.approx(nearest_m / 0.3048, abs=0.5)


def test_coordinates_cut_to_six_digits_widen_the_error():
    """Half a step of 0.0001° of latitude is 18.24 ft, and of 0.001° of longitude at 60° north 91.2 ft."""
    lead = RunwayFrame(60.0001, -120.001, 30.0)
    trail = RunwayFrame(60.002345, -120.012345, 30.0)
    assert layout_of(runway(lead), runway(trail)).error_ft == pytest.approx(
        15 + 18.24 / 2 + 91.2 * 0.866, abs=0.1
    )


@pytest.mark.parametrize(
    ("airport", "lead", "trail", "apart_ft", "stagger_ft"),
    [("KSFO", "28L", "28R", 750, 0), ("KSTL", "12R", "12L", 1300, 3050), ("KPHL", "09L", "09R", 1400, -6020)],
)
def test_the_stagger_comes_from_the_runway_data(airport, lead, trail, apart_ft, stagger_ft):
    study = STUDY | {"airport": airport, "first_runway": lead, "second_runway": trail}
    result = aerorisk.run(study)
    assert result.runway_separation_ft == pytest.approx(apart_ft, abs=20)
    assert result.stagger_ft == pytest.approx(stagger_ft, abs=15)
    assert aerorisk.run(study | {"stagger_ft": 500}).stagger_ft == 500


def test_each_cell_of_the_matrix_is_the_study_of_that_pair():
    study = STUDY | {"runway_separation_ft": 1120, "fleet": FLEET, "passing": True, "front_gate_ft": 9000}
    matrix = aerorisk.run(study).fleet
    rows = [FLEET[1], FLEET[2], FLEET[0]]
    assert matrix.aircraft == ("SLOW", "MID", "BIG")
    fits = {}
    for row, lead in enumerate(rows):
        for column, trail in enumerate(rows):
            own = {
                f"lead_{key}": lead[name]
                for key, name in (("final_kt", "final_speed_kt"), ("wingspan_ft",) * 2)
            }
            own |= {"trail_final_kt": trail["final_speed_kt"], "trail_wingspan_ft": trail["wingspan_ft"]}
            single = aerorisk.run(study | own | {"front_gate": "computed"})
            assert matrix.needed_ft[row][column] == pytest.approx(single.min_runway_separation_ft, abs=0.01)
            fits[row, column] = single.feasible
    shares = (0.3, 0.6, 0.1)
    as_they_come = sum(shares[i] * shares[j] for (i, j), fit in fits.items() if fit)
    if_ordered = sum(shares[i] * shares[j] for (i, j), fit in fits.items() if fit or fits[j, i])
    assert 0 < as_they_come < if_ordered <= 1.000001
    assert (matrix.as_they_come.value, matrix.if_ordered.value) == pytest.approx((as_they_come, if_ordered))


def test_the_share_that_can_be_paired_covers_the_runway_data():
    result = aerorisk.run(STUDY | {"fte_95_m": 19})
    needed_ft = np.array(result.fleet.needed_ft)
    weights = np.outer(result.fleet.shares, result.fleet.shares)
    share = result.fleet.as_they_come
    assert share.low < share.value < share.high
    assert share.low == pytest.approx(weights[needed_ft <= result.runway_separation_ft - 15].sum(), abs=0.02)
    assert share.high == pytest.approx(weights[needed_ft <= result.runway_separation_ft + 15].sum(), abs=0.02)


def capacity(fleet, **changes):
    return aerorisk.run(STUDY | {"runway_separation_ft": 2400, "fleet": fleet} | changes).capacity


def test_one_type_lands_at_its_minimum_interval_alone_and_twice_as_often_less_its_lag_in_pairs():
    """The pair keeps its spacing, so the trail lands the middle of the window behind."""
    as_one = {"speed_bias_kt": 0, "response_delay_s": 0, "true_airspeed": False}
    found = capacity([FLEET[2]], **as_one)
    interval_s = 3 / 135 * 3600 + 20
    lag_s = (1500 + aerorisk.run(STUDY | as_one).x_window_ft / 2) / (135 * 1.68781)
    assert found.single_per_h == pytest.approx(3600 / interval_s)
    assert found.paired_per_h.value == pytest.approx(2 * 3600 / (interval_s + lag_s), rel=1e-4)
    assert found.by_separation_per_h[0] == found.single_per_h
    assert found.by_separation_per_h[-1] == found.paired_per_h.value
    too_close = capacity([FLEET[2]], runway_separation_ft=700, radar_minimum_nm=2.5, headwind_kt=15)
    assert too_close.paired_per_h.high == too_close.single_per_h == pytest.approx(3600 / (75 + 20))


def test_one_stream_keeps_the_wake_minima_and_a_slower_follower_falls_back():
    heavy = {"aircraft": "B77W", "final_speed_kt": 150, "wingspan_ft": 212.6, "share": 1}
    medium = {"aircraft": "A320", "final_speed_kt": 120, "wingspan_ft": 117.5, "share": 3}
    behind_heavy_s = (5.5 + 5) / 120 * 3600 - 5.5 / 150 * 3600
    mean_s = 1 / 4 * 72 + 3 / 16 * behind_heavy_s + 9 / 16 * 90
    assert capacity([heavy, medium], arrival_buffer_s=0).single_per_h == pytest.approx(3600 / mean_s)


def test_the_paired_rate_is_that_of_a_long_queue_landed_one_by_one():
    rng = np.random.default_rng(1)
    shares = np.array([0.2, 0.5, 0.3])
    intervals_s = np.array([[80, 150, 200], [70, 90, 130], [60, 85, 100]])
    lag_s = np.array([[10, 25, 40], [-5, 12, 30], [8, 3, 14]])
    leads = np.array([[1, 0, 1], [1, 1, 0], [0, 1, 1]], bool)
    fits = np.array([[0, 1, 1], [1, 1, 0], [1, 0, 0]], bool)
    queue = rng.choice(3, 60_000, p=shares).tolist()
    before, landed = [], []
    while len(queue) > 1:
        first, second = queue.pop(), queue[-1]
        group = [(first, 0)]
        if fits[first, second]:
            lead, trail = (first, queue.pop()) if leads[first, second] else (queue.pop(), first)
            group = [(lead, 0), (trail, lag_s[lead, trail])]
        earliest = (at + intervals_s[a, b] - lag for (a, at), (b, lag) in itertools.product(before, group))
        start_s = max(earliest, default=0)
        before = [(kind, start_s + lag) for kind, lag in group]
        landed += [start_s] * len(group)
    rates = 3600 * 2000 / np.diff(landed[::2000])
    found = Stream.of(shares, intervals_s, lag_s, leads).arrivals_per_h(fits)
    assert abs(found - rates.mean()) < 4 * rates.std() / np.sqrt(len(rates)) < 0.01 * found


def test_the_us_table_has_the_known_close_pairs_each_with_its_better_order():
    pairs = aerorisk.run(STUDY).us_pairs
    listed = {(pair.airport, *sorted((pair.lead_runway, pair.trail_runway))): pair for pair in pairs}
    known = {("KSFO", "28L", "28R"), ("KSFO", "10L", "10R"), ("KEWR", "04L", "04R"), ("KBOS", "22L", "22R")}
    assert known <= set(listed) and len(listed) == len(pairs)
    assert ("KJFK", "04L", "04R") not in listed and not any(pair.airport == "EDDF" for pair in pairs)
    margins_ft = [pair.separation_ft - pair.needed_ft for pair in pairs]
    assert margins_ft == sorted(margins_ft, reverse=True)

    row = listed["KPHL", "09L", "09R"]
    ours, swapped = (
        aerorisk.run(STUDY | {"airport": "KPHL", "first_runway": lead, "second_runway": trail})
        for lead, trail in ((row.lead_runway, row.trail_runway), (row.trail_runway, row.lead_runway))
    )
    assert (row.needed_ft, row.stagger_ft) == pytest.approx(
        (ours.min_runway_separation_ft, ours.stagger_ft), abs=1
    )
    assert row.needed_ft < swapped.min_runway_separation_ft
    long_only = {pair.airport for pair in aerorisk.run(STUDY | {"shortest_runway_ft": 10_500}).us_pairs}
    assert "KSFO" in long_only and "KBOS" not in long_only


def test_an_airport_offers_its_close_parallels_and_its_tracks_those_with_enough_arrivals():
    offers = registry.get("paired").offers
    table = runways.table()
    assert offers(table.airport("KJFK"), None) == []
    boston = offers(table.airport("KBOS"), None)
    assert {"04L", "22L"} <= {offer.values["first_runway"] for offer in boston}
    assert aerorisk.run(STUDY | {"airport": "KBOS", **boston[0].values}).runway_separation_ft < 2500

    arrivals = {"28L": 30, "28R": 400, "19L": 29}
    counts = {
        name: RunwayCount(runway=name, arrivals=n, departures=0, missed=0) for name, n in arrivals.items()
    }
    found = {offer.label[-11:]: offer for offer in offers(table.airport("KSFO"), counts)}
    assert set(found) == {"28L and 28R", "19L and 19R"}
    assert found["28L and 28R"].values and found["19L and 19R"].values is None
