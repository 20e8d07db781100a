"""Times in the one table reader: bare digits, dates and zones in other places, and midnight."""

import pytest

from aerorisk.core.inputs.tables import quantities
from aerorisk.core.inputs.tables.table import Column, read_table
from aerorisk.core.storage.datakinds import NeedsOptionsError
from support.reading import with_source

COLUMNS = (
    Column("time_s", "time", ("time", "timestamp", "date"), required=True),
    Column("exit_time", "time", follows="time_s"),
)
# 2024-05-14 00:00 UTC is 19,857 days after 1970 began.
MIDNIGHT = 19_857 * 86_400
MORNING = MIDNIGHT + 3 * 3600 + 5 * 60


def table(text, **options):
    return with_source(lambda source: read_table(source, COLUMNS), text, **options)


def times(text, **options):
    return table(text, **options).frame["time_s"].tolist()


@pytest.mark.parametrize(
    "text",
    [
        "flight_date,time\n2024-05-14,03:05:00",
        "time,Tag\n03:05,14.05.2024",
        "date,time\n20240514,030500",
        "date,time\n2024-05-14,0305",
        "date,time (HHMM)\n2024-05-14,305",
        "date,time\n2024-05-14,0305Z",
        "date,time\n2024-05-14,03.05.00",
        "date,time (s)\n2024-05-14,11100",
        "date,Zeit\n14.05.2024,03:05",
        "date,hour,minute\n2024-05-14,3,5",
        "date,time\n45426,03:05",
        "Date (UTC+10),time,half\n2024-05-14,1:05,PM",
        "year,doy,time\n2024,135,03:05",
        'Day,time\n"Tue, 14 May 2024",03:05',
        "date,hhmm\n2024-05-14,305",
        "year,month,day,hour,minute\n2024,5,14,3,5",
        "year,month,day,time\n2024,5,14,3:05 am",
        "created_date,date,time\n2025-01-20,2024-05-14,03:05",
        "time\n2024-05-14 030500",
        "time\n2024-05-14 0305Z",
        "time\n202405140305",
        "time\n14th of May 2024 at 03:05",
        "time\nTue May 14 05:05:00 CEST 2024",
        "Time (UTC+10)\n2024-05-14 13:05",
        "time_utc_minus_5\n2024-05-13 22:05",
        "Time (GMT+5:30)\n2024-05-14 08:35",
        "Local time (UTC+2)\n2024-05-14 05:05",
        "Time (AEST)\n2024-05-14 13:05",
        "Time (Europe/Paris)\n2024-05-14 05:05",
        "Date (UTC+10),Time\n2024-05-14,13:05",
        "time,utc_offset\n2024-05-14 13:05,10",
        "time,timezone\n2024-05-14 05:05,Europe/Paris",
        "All times are UTC+10\ntime,remark\n2024-05-14 13:05,none",
        "time_local,timestamp\n2024-05-14 13:05,2024-05-14T03:05Z",
    ],
)
def test_one_moment_however_it_is_written(text):
    assert times(text) == [MORNING]


@pytest.mark.parametrize(
    "text",
    [
        "Time (local)\n2024-05-14 13:05",
        "Time (CST)\n2024-05-14 13:05",
        "Local date,Time\n2024-05-14,13:05",
        "All times local\ntime,remark\n2024-05-14 13:05,none",
    ],
)
def test_local_time_needs_its_zone(text):
    with pytest.raises(NeedsOptionsError, match="local time: set timezone"):
        times(text)
    assert times(text, timezone="Australia/Melbourne") == [MORNING]


@pytest.mark.parametrize("cell", ["05/04/2024 3 pm", "2024-05-14 03:05 (CEST)", "May 2024", "2024-02-30"])
def test_no_part_of_a_time_is_guessed_or_ignored(cell):
    with pytest.raises(NeedsOptionsError, match=r"row 2.*is not a date and time"):
        times(f"time\n{cell}")


def test_only_times_without_any_zone_are_marked():
    assert table("time\n2024-05-14 03:05").reading.unzoned
    assert not table("Time (UTC)\n2024-05-14 03:05").reading.unzoned
    assert not table("time\n2024-05-14 03:05Z").reading.unzoned


def test_packed_hours_and_days_are_not_seconds_since_1970():
    assert times("time\n2024051403\n2024051404") == [MIDNIGHT + 3 * 3600, MIDNIGHT + 4 * 3600]
    assert times("date\n20240514") == [MIDNIGHT]
    assert times(f"time\n{MORNING}") == [MORNING]


@pytest.mark.parametrize("text", ["day,time\n14,06:00\n15,06:01", "month,day,time\n2,29,06:00\n3,1,06:01"])
def test_days_without_a_year_stay_apart_and_undated(text):
    first, second = times(text)
    assert second - first == 86_460
    assert second < 1e8


def test_seconds_may_carry_their_unit():
    assert times("time\n0 s\n2.5 s") == [0, 2.5]


def test_the_header_may_give_the_order_of_day_and_month():
    assert times("Date (mm/dd/yyyy),Time\n05/04/2024,03:05") == [MORNING - 10 * 86_400]


def hhmmss(seconds):
    return seconds // 3600 * 10_000 + seconds // 60 % 60 * 100 + seconds % 60


@pytest.mark.parametrize("start", [0, 23_000, 60_000])
def test_a_clock_without_colons_is_told_from_a_count_of_seconds(start):
    seconds = [start + 4000 + 97 * step for step in range(30)]
    assert times("time\n" + "\n".join(map(str, seconds))) == seconds
    assert times("time\n" + "\n".join(str(hhmmss(each)) for each in seconds)) == seconds


def test_a_mistyped_clock_time_is_named():
    cells = [str(hhmmss(50_000 + 97 * step)) for step in range(40)]
    with pytest.raises(NeedsOptionsError, match=r"row 42.*150175"):
        times("time\n" + "\n".join([*cells, "150175"]))


def test_too_few_digits_to_tell_are_asked_about():
    text = "time\n121500\n121830"
    with pytest.raises(NeedsOptionsError, match="seconds or a time of day"):
        times(text)
    assert times(text, units={"time_s": "HHMMSS"}) == [44_100, 44_310]
    assert times(text, units={"time_s": "s"}) == [121_500, 121_830]


def test_a_spreadsheets_fraction_of_a_day_is_not_seconds():
    with pytest.raises(NeedsOptionsError, match="fraction of a day"):
        times("time\n0.25\n0.5")
    assert times("time\n0.25\n0.5", units={"time_s": "Excel days"}) == [21_600, 43_200]


def test_two_possible_dates_are_asked_about():
    text = "filed_date,flown_date,time\n2024-05-01,2024-05-14,03:05"
    with pytest.raises(NeedsOptionsError, match=r"columns\.date"):
        times(text)
    assert times(text, columns={"date": "flown_date"}) == [MORNING]


def test_a_duration_may_be_written_as_minutes_and_seconds():
    columns = [Column("rot_s", quantity=quantities.DURATION, unit="s")]
    found = with_source(lambda source: read_table(source, columns), "rot_s\n0:52\n00:01:05.5\n48")
    assert found.frame["rot_s"].tolist() == [52, 65.5, 48]


def test_a_log_runs_on_past_midnight():
    assert times("time\n23:58\n00:01\n23:59\n00:03") == [86_280, 86_460, 86_340, 86_580]
    assert times("time\n00:01\n23:58") == [86_460, 86_280]
    working_day = "date,time\n2024-05-14,23:58\n2024-05-14,00:01\n2024-05-15,06:00"
    assert times(working_day) == [MIDNIGHT + 86_280, MIDNIGHT + 86_460, MIDNIGHT + 108_000]


@pytest.mark.parametrize(
    "text",
    [
        "time,exit_time\n23:57:00,23:57:50\n23:59:30,00:00:20",
        "time,exit_time\n235700,235750\n235930,000020",
        "date,time,exit_time\n2024-05-14,23:57:00,23:57:50\n2024-05-14,23:59:30,00:00:20",
        "time,exit_time\n2024-05-14 23:57:00+09:30,23:57:50\n2024-05-14 23:59:30+09:30,00:00:20",
    ],
)
def test_an_exit_after_midnight_follows_its_landing(text):
    frame = table(text).frame
    assert (frame["exit_time"] - frame["time_s"]).tolist() == [50, 50]
