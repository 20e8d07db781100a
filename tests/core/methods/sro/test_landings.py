"""Tables and tracks of landings: what is read, what is left out, and what is refused."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import aerorisk
from aerorisk.core.methods.sro import files as reader
from aerorisk.core.methods.sro.analysis import offers
from aerorisk.core.methods.sro.fitting.sample import sample_of
from aerorisk.core.methods.sro.inputs import precheck
from aerorisk.core.methods.sro.observations.flow import flow_of
from aerorisk.core.methods.sro.observations.tracks import occupation_of
from aerorisk.core.methods.sro.study import SroStudy
from aerorisk.core.storage.datakinds import Source
from aerorisk.core.tracks.report import RunwayCount
from support.landings import World, landings

MADE = landings(World(), 120, seed=4).round()
# The flow starts at 23:00, and one landing is on the runway at midnight.
TIMES_S = (MADE["threshold_time"] - MADE["threshold_time"][30] + 1_717_286_390).to_numpy()
ROT_S = MADE["rot_s"].to_numpy()
GAPS_S = np.diff(TIMES_S, append=np.nan)


def spelt(times_s, layout):
    return pd.to_datetime(times_s, unit="s").strftime(layout)


@pytest.fixture
def read(tmp_path):
    def written(table):
        pd.DataFrame(table).to_csv(tmp_path / "landings.csv", index=False)
        return reader.read(Source(tmp_path / "landings.csv", "landings.csv"))

    return written


def flow(read_landings, **study):
    return flow_of(SroStudy(landings="given", **study), read_landings, "landings.csv", False)


@pytest.mark.parametrize(
    ("date", "threshold", "exit"),
    [
        (None, "%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%dT%H:%M:%SZ"),
        (None, "%H:%M:%S", "%H:%M:%S"),
        (None, "%H%M%S", "%H%M%S"),
        ("%Y-%m-%d", "%H:%M:%S", "%H:%M:%S"),
        ("%Y-%m-%d", "%H%M%S", "%H%M%S"),
        (None, "%Y-%m-%d %H:%M:%S", "%H:%M:%S"),
    ],
)
def test_every_spelling_of_the_times_gives_the_same_landings_through_midnight(read, date, threshold, exit):
    table = {"threshold_time": spelt(TIMES_S, threshold), "exit_time": spelt(TIMES_S + ROT_S, exit)}
    found = read(table | ({"date": spelt(TIMES_S, date)} if date else {}))
    np.testing.assert_array_equal(found.interval_s, GAPS_S)
    np.testing.assert_array_equal(found.rot_s, ROT_S)


def test_a_date_column_keeps_two_days_apart(read):
    times_s = np.concatenate([TIMES_S[40:], TIMES_S[40:] + 86_407])
    found = read(
        {
            "date": spelt(times_s, "%Y-%m-%d"),
            "time": spelt(times_s, "%H:%M:%S"),
            "rot": np.tile(ROT_S[40:], 2),
        }
    )
    np.testing.assert_array_equal(found.interval_s[:-1], np.diff(times_s))


@pytest.mark.parametrize(
    "table",
    [
        {"interval_s": GAPS_S},
        {"previous_interval_s": np.roll(GAPS_S, 1)},
        {"interval_s": GAPS_S, "threshold_time": TIMES_S},
        {"interval_s": np.roll(GAPS_S, 1), "threshold_time": TIMES_S},
    ],
)
def test_each_occupancy_keeps_the_interval_behind_it(read, table):
    np.testing.assert_array_equal(read(table | {"rot_s": ROT_S}).interval_s, GAPS_S)


def test_labels_that_differ_in_case_or_a_closing_full_stop_are_one(read):
    found = read({"threshold_time": TIMES_S, "rot_s": ROT_S, "class": ["Heavy", "HEAVY", "heavy."] * 40})
    assert set(found.aircraft) == {"Heavy"}


def two_runways(**more):
    table = pd.DataFrame(
        {
            "threshold_time": np.concatenate([TIMES_S, TIMES_S[:80] + 11]),
            "rot_s": np.concatenate([ROT_S, ROT_S[:80] + 40]),
            "runway": ["9L"] * 120 + ["RWY 09R"] * 80,
        }
        | more
    )
    return table.sort_values("threshold_time")


def test_runways_are_split_and_the_busiest_is_taken_unless_one_is_named(read):
    pooled = two_runways()
    found = read(pooled.assign(interval_s=-pooled["threshold_time"].diff(-1)))
    busiest, named = flow(found), flow(found, runway="9r")
    assert (busiest.runway, named.runway) == ("09L", "09R")
    np.testing.assert_array_equal(named.rot_s, ROT_S[:80] + 40)
    np.testing.assert_array_equal(busiest.interval_s, np.where(GAPS_S > 600, np.nan, GAPS_S))
    (other,) = busiest.other_runways
    assert (other.landings, other.overlaps) == (
        np.sum(GAPS_S[:79] <= 600),
        np.sum(GAPS_S[:79] < ROT_S[:79] + 40),
    )
    assert "Landings on other runways left out: 80." in busiest.notes
    with pytest.raises(aerorisk.InputError, match="no landings on 27; choose one of 09L, 09R"):
        flow(found, runway="27")


def test_airports_with_the_same_runway_are_not_pooled(read):
    found = read(two_runways(runway="27", airport=["EGLL"] * 120 + ["EGGP"] * 80))
    assert flow(found, runway="EGGP 27").runway == flow(found, airport="eggp").runway == "EGGP 27"
    with pytest.raises(aerorisk.InputError, match="several runways called 27"):
        flow(found, runway="27")


def test_a_column_of_origins_does_not_split_the_runway(read):
    found = read({"threshold_time": TIMES_S, "rot_s": ROT_S, "airport": ["LFPG", "EDDF", "EHAM"] * 40})
    np.testing.assert_array_equal(found.interval_s, GAPS_S)
    assert "origin" in found.notes[0]
    origins = {"airport": ["LFPG", "EDDF", "EHAM"] * 40, "runway": ["27"] * 119 + ["09"]}
    assert read({"threshold_time": TIMES_S, "rot_s": ROT_S} | origins).runways == ["27", "09"]
    one_after_the_other = {"airport": ["EGLL"] * 50 + ["EGGP"] * 70}
    assert read({"threshold_time": TIMES_S, "rot_s": ROT_S} | one_after_the_other).runways == ["EGGP", "EGLL"]


def test_departures_in_a_type_column_are_left_out(read):
    found = read(two_runways(runway="27", type=["Arrival"] * 120 + ["Departure"] * 80))
    np.testing.assert_array_equal(found.interval_s, GAPS_S)


def test_clock_digits_that_were_read_as_seconds_are_refused(read):
    found = read({"threshold_time": TIMES_S[40:], "rot_s": ROT_S[40:]})
    digits = spelt(TIMES_S[40:], "%H%M%S").astype(float).to_numpy()
    with pytest.raises(aerorisk.InputError, match="HHMMSS"):
        flow(replace(found, threshold_s=digits))


def test_the_summary_names_the_runway_a_worse_one_and_all_that_was_dropped(tmp_path):
    two_runways().to_csv(tmp_path / "landings.csv", index=False)
    study = aerorisk.study({"analysis": "sro", "landings": str(tmp_path / "landings.csv"), "target": 0.1})
    with pytest.raises(aerorisk.InputError, match="09L, 09R"):
        precheck(study.model_copy(update={"runway": "27"}))
    assert reader.runway_choices({"landings": study.landings}, "r") == [("09R", "09R")]
    for _ in ("fitted", "from the cache"):
        summary = aerorisk.summarise(study, aerorisk.run(study))
        assert summary.finding == "undecided" and "Runway 09R misses" in summary.verdict
        assert "Landings on other runways left out: 80." in summary.reading_notes
    named = study.model_copy(update={"runway": "9L"})
    summary = aerorisk.summarise(named, aerorisk.run(named))
    assert (summary.finding, summary.tone) == ("meets", "caution")
    assert "runway 09L" in summary.verdict and "Runway 09R misses" in summary.warnings[0]


def test_every_row_that_is_left_out_is_counted(read):
    table = pd.DataFrame({"threshold_time": TIMES_S, "rot_s": ROT_S, "operation": "ARR"})
    table.loc[[3, 4, 5, 6], "rot_s"] = [np.nan, 0, 400, 9999]
    table.loc[60:, "threshold_time"] += 5000
    extra = pd.DataFrame(
        {
            "threshold_time": [TIMES_S[0], TIMES_S[1] + 2, TIMES_S[2] + 40, np.nan],
            "rot_s": [ROT_S[0], 50, 30, 50],
            "operation": ["ARR", "ARR", "Dep", "ARR"],
        }
    )
    found = read(pd.concat([table, extra]))
    used = flow(found, longest_interval_s=3000)
    assert "1 duplicate row dropped." in reader.preview(found).quality
    assert used.notes == (
        "Departures left out: 1.",
        "Rows with no threshold time left out: 1.",
        "Rows within 3 s of the one before, left out as the same landing: 1.",
        "Breaks in the traffic (over 3000 s) left out: 1.",
        "Occupancy times over 300 s left out: 2.",
        "Occupancy times that are missing or zero left out: 2.",
    )
    assert (len(used.rot_s), np.isfinite(used.rot_s).sum(), used.breaks, used.doubtful) == (120, 116, 1, 1)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({"interval_s": GAPS_S / 60, "rot_s": ROT_S}, "minutes or miles"),
        ({"threshold_time": (TIMES_S - TIMES_S[0]) / 60, "rot_s": ROT_S}, "minutes or miles"),
        ({"interval_s": GAPS_S, "rot_s": ROT_S / 60}, "may be in minutes"),
        ({"interval_s": GAPS_S, "rot_s": ROT_S * 1000}, "its unit"),
        ({"interval_s": GAPS_S * 1000, "rot_s": ROT_S}, "0 usable intervals"),
        ({"threshold_time": spelt(TIMES_S, "%Y-%m-%d %H:%M"), "rot_s": ROT_S}, "whole minutes"),
        (two_runways().drop(columns="runway"), "several runways"),
        ({"interval_s": GAPS_S, "rot_s": np.full(120, 50)}, "all alike"),
        ({"threshold_time": TIMES_S, "exit_time": TIMES_S - ROT_S}, "negative"),
    ],
)
def test_times_that_no_airport_has_are_refused_with_their_likely_cause(read, table, cause):
    with pytest.raises(aerorisk.InputError, match=cause):
        flow(read(table))


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ({"interval_s": np.append([12, 15], GAPS_S[2:]), "rot_s": ROT_S}, "1.7% of the landings follow"),
        ({"interval_s": GAPS_S, "rot_s": ROT_S / 3}, "median occupancy time is 16 s"),
    ],
)
def test_times_that_few_airports_have_bring_a_warning(read, table, warning):
    (found,) = flow(read(table)).warnings
    assert warning in found


DEMAND = {"what_if_mean_interarrival_s": 124}


@pytest.mark.parametrize(
    ("changes", "cause", "remedy"),
    [
        (
            {"rot_s": np.where(np.arange(120) % 4, ROT_S + 15, np.nan)},
            "25% of the landings",
            {"what_if_rot_mean_s": 63},
        ),
        ({"interval_s": GAPS_S + 900 * (np.arange(120) % 6 == 0)}, "may be missing", DEMAND),
        ({"runway": ["27"] * 105 + [""] * 15}, "12% are followed", DEMAND),
    ],
)
def test_a_record_with_holes_is_undecided_until_they_are_filled(tmp_path, changes, cause, remedy):
    pd.DataFrame({"interval_s": GAPS_S, "rot_s": ROT_S + 15} | changes).to_csv(
        tmp_path / "t.csv", index=False
    )
    study = {"analysis": "sro", "landings": str(tmp_path / "t.csv")}
    study["target"] = 1.001 * max(aerorisk.run(study | each).p_sro_high for each in ({}, remedy))
    summary = aerorisk.summarise(study, aerorisk.run(study))
    assert summary.finding == "undecided" and cause in summary.verdict
    assert aerorisk.summarise(study | remedy, aerorisk.run(study | remedy)).finding == "meets"


WENT_AROUND = np.isin(np.arange(120), [10, 50])


@pytest.mark.parametrize(
    "marks",
    [
        {"go_around": WENT_AROUND},
        {"Go-Around": np.where(WENT_AROUND, 1, np.nan)},
        {"missed approach": np.where(WENT_AROUND, "Yes", "No")},
        {"outcome": np.where(WENT_AROUND, "GA", "landed")},
        {"operation": np.where(WENT_AROUND, "Go-around", "ARR")},
    ],
)
@pytest.mark.parametrize("times", [{"threshold_time": TIMES_S}, {"interval_s": GAPS_S}])
def test_a_go_around_keeps_its_place_however_it_is_marked(read, marks, times):
    used = flow(read(times | {"rot_s": np.where(WENT_AROUND, np.nan, ROT_S)} | marks))
    assert np.flatnonzero(used.next_goes_around).tolist() == [9, 49]
    assert (used.interval_s[9], used.doubtful, used.missing_occupancy_share) == (GAPS_S[9], 0, 0)


@pytest.mark.parametrize(
    "table",
    [
        {
            "threshold_time": np.where(WENT_AROUND, np.nan, TIMES_S),
            "rot_s": np.where(WENT_AROUND, np.nan, ROT_S),
        },
        {"interval_s": np.where(WENT_AROUND, np.nan, GAPS_S), "rot_s": np.where(WENT_AROUND, np.nan, ROT_S)},
        {"threshold_time": TIMES_S, "rot_s": ROT_S},
    ],
)
def test_a_go_around_that_cannot_be_placed_is_a_doubtful_overlap(read, table):
    used = flow(read(table | {"go_around": WENT_AROUND}))
    assert (used.doubtful, used.next_goes_around.sum()) == (2, 2)
    assert np.isfinite(used.rot_s).sum() == np.isfinite(table["rot_s"]).sum()


def test_too_few_occupancy_times_are_refused_for_their_number_and_not_their_unit(read):
    table = {"interval_s": GAPS_S, "rot_s": np.where(np.arange(120) < 3, ROT_S / 60, np.nan)}
    with pytest.raises(aerorisk.InputError, match="usable"):
        flow(read(table))


@pytest.mark.parametrize(("rare", "names"), [(2, ("A", "B")), (5, ("A", "B", "Others"))])
def test_rare_classes_go_together_unless_they_are_too_few_for_a_time_of_their_own(read, rare, names):
    labels = ["C"] * rare + ["B"] * 30 + ["A"] * (90 - rare)
    assert (
        sample_of(flow(read({"interval_s": GAPS_S, "rot_s": ROT_S, "class": labels})), 48, 0).classes == names
    )


def test_the_demand_of_each_hour_leaves_out_the_partial_hours(read):
    times_s = 1_717_200_000 + np.concatenate([np.arange(3000, 7200, 200), np.arange(7200, 11_500, 100)])
    table = {"threshold_time": np.append(times_s, times_s + 86_400)}
    demand = flow(read(table | {"rot_s": ROT_S[:2].tolist() * len(times_s)})).demand_per_h
    assert demand == (3, 18, 36, 7, *[0] * 20)


def test_a_track_is_on_the_runway_from_the_threshold_until_30_m_beyond_its_edge():
    def arrival(time_s, right_m, length_m=3000):
        runway = SimpleNamespace(width_m=40, landing_length_m=length_m)
        return SimpleNamespace(
            time_s=time_s,
            before_m=300 - 30 * time_s,
            right_m=right_m,
            speed_mps=30 + 0 * time_s,
            low_time_s=15,
            runway=runway,
        )

    time_s = np.arange(0, 90, 4.0)
    turning_off = -5 * np.maximum(time_s - 45, 0)
    assert occupation_of(arrival(time_s, turning_off)) == pytest.approx((10, 55))
    assert occupation_of(arrival(time_s, 0 * time_s, length_m=1500)) == pytest.approx((10, 61))
    seen = (time_s < 42) | (time_s > 70)
    assert occupation_of(arrival(time_s[seen], turning_off[seen])) == pytest.approx((10, np.nan), nan_ok=True)


def test_runways_are_offered_with_where_their_occupancy_time_comes_from():
    seen = {"28L": (900, 2), "28R": (1200, 900), "19L": (3, 3)}
    counts = {
        name: RunwayCount(runway=name, arrivals=arrivals, vacated=vacated, departures=0, missed=0)
        for name, (arrivals, vacated) in seen.items()
    }
    whole, typed = offers(None, counts)
    assert (whole.values, typed.values) == ({"runway": "28R"}, {"runway": "28L"})
    assert "2 of 900" in typed.note and "you type" in typed.note and "you type" not in whole.note
    assert offers(None, None) == []
