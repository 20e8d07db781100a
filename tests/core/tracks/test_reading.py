"""Many files at once, the copy of cleaned flights, and a readsb day archive."""

import pickle
import tarfile
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pytest

import aerorisk
from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.tables import unpacking
from aerorisk.core.storage import datasets
from aerorisk.core.storage.datakinds import NeedsOptionsError, ReadOptions, Source
from aerorisk.core.study.context import Context, Threads, reading_in
from aerorisk.core.tracks import cache, files
from aerorisk.core.tracks.formats import positions, reading, readsb_archive
from support.approaches import landings, runway
from support.archives import day_archive


class Distant(Threads):
    """Like a cluster, it gets a pickled copy of what the tasks share."""

    tasks = ()

    @contextmanager
    def session(self, task, shared):
        object.__setattr__(self, "tasks", (*self.tasks, task.__name__))
        with super().session(task, pickle.loads(pickle.dumps(shared))) as start:
            yield start


def six_files():
    each = landings(runway()).groupby("icao24")
    return datasets.pack([(f"{name}.csv", rows.to_csv(index=False).encode()) for name, rows in each])


@pytest.mark.parametrize("round_bytes", [10**6, 12_000, 100])
def test_files_are_parsed_on_the_engine_and_give_the_same_table(tmp_path, monkeypatch, round_bytes):
    monkeypatch.setattr(reading, "_BUNDLE_BYTES", 1)
    monkeypatch.setattr(reading, "_ROUND_BYTES", round_bytes)
    name, content = six_files()
    (tmp_path / "six.zip").write_bytes(content)
    source = Source(tmp_path / "six.zip", name)
    engine = Distant(2)
    found = reading.table(source, Context(engine))
    in_turn = [positions.read_file(file) for file in unpacking.files(source)]
    pd.testing.assert_frame_equal(found.frame, positions.joined(in_turn).frame)
    assert bool(engine.tasks) == (round_bytes > 100)


def test_a_new_data_set_is_parsed_on_the_runs_engine(home, monkeypatch):
    monkeypatch.setattr(reading, "_BUNDLE_BYTES", 1)
    engine = Distant(2)
    name, content = six_files()
    with reading_in(Context(engine)):
        datasets.add("tracks", content, name)
    assert engine.tasks == ("_parse_bundle",)


def test_a_later_study_restores_the_flights_and_a_damaged_copy_is_replaced(home, monkeypatch):
    monkeypatch.setattr(cache, "FEWEST_REPORTS", 10)
    name, content = six_files()
    data_set = datasets.add("tracks", content, name)
    parsed = files.load(data_set.id)
    (copy,) = (home / "cache").iterdir()

    with monkeypatch.context() as patched:
        patched.setattr(reading, "table", lambda *_: pytest.fail("the files were parsed again"))
        datasets._parsed.clear()
        restored = files.load(data_set.id)
    assert restored is not parsed
    for field in (
        "first",
        "time_s",
        "lat_deg",
        "lon_deg",
        "altitude_ft",
        "geometric_ft",
        "on_ground",
        "squawk",
    ):
        np.testing.assert_array_equal(getattr(restored, field), getattr(parsed, field))
    assert restored.label_lists == parsed.label_lists and restored.altitude_kinds == parsed.altitude_kinds
    assert (restored.report, restored.reading) == (parsed.report, parsed.reading)

    whole = copy.read_bytes()
    for damaged in (whole[:2000] + bytes(50) + whole[2050:], whole[:3000], b""):
        copy.write_bytes(damaged)
        datasets._parsed.clear()
        np.testing.assert_array_equal(files.load(data_set.id).time_s, parsed.time_s)
        assert cache.load(data_set.id)
    datasets.remove(data_set)
    assert not copy.exists()


def read_archive(path, airport=None):
    return files.read(Source(path, path.name, ReadOptions(airport=airport)))


@pytest.mark.parametrize(("airport", "mode"), [("SFO", "w"), ("37.62, -122.38", "w:gz")])
def test_an_archive_is_cut_to_the_airport(tmp_path, airport, mode):
    flights = read_archive(day_archive(tmp_path / "day.tar", mode=mode), airport)
    assert flights.label_lists["icao24"] == [f"A0000{number}" for number in range(9)]
    assert flights.report.reports == len(landings(runway(), 9))
    assert "29 traces, 9 have reports within 30 NM" in flights.reading.notes[0]


def test_a_study_cuts_an_archive_to_its_own_airport(tmp_path, monkeypatch):
    monkeypatch.setattr(readsb_archive, "MOST_UNCUT_TRACES", 10)
    path = day_archive(tmp_path / "day.tar")
    study = aerorisk.study({"analysis": "ols", "airport": "KSFO", "tracks": str(path)})
    assert len(files.load(study.tracks)) == 9
    with pytest.raises(NeedsOptionsError, match=r"over 10 aircraft\. Give the airport"):
        read_archive(path)


def test_an_archives_faults_are_named(tmp_path):
    path = day_archive(tmp_path / "day.tar", extra=[("traces/trace_full_cccccc.json", b"\x1f\x8b\x08broken")])
    assert "1 trace could not be read" in read_archive(path, "KSFO").reading.notes[1]
    with pytest.raises(InputError, match="none of its 30 aircraft within 30 NM of EGLL"):
        read_archive(path, "EGLL")
    with pytest.raises(NeedsOptionsError, match="no airport 'XQXQ'"):
        read_archive(path, "XQXQ")
    with tarfile.open(path) as archive:
        header_at = archive.getmembers()[8].offset
    for size in (header_at, header_at + 600):
        (tmp_path / "day.tar.aa").write_bytes(path.read_bytes()[:size])
        with pytest.raises(InputError, match=r"cut short.*join them"):
            read_archive(tmp_path / "day.tar.aa", "KSFO")
