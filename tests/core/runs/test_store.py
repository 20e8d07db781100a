import errno
import json
import os
import queue as queue_of_calls
import shutil
import sqlite3
import threading
from contextlib import closing

import numpy as np
import pytest

import aerorisk
from aerorisk.core.base import limits, remarks
from aerorisk.core.base.errors import StorageError
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.runs import dispatcher, execute, lifecycle, listing, queue, store, studies, usage
from aerorisk.core.storage import cache, datakinds, datasets
from aerorisk.core.study.context import Threads

pytestmark = pytest.mark.usefixtures("home")
SIMULATION = {"analysis": "sro-simulation", "trials": 2_000_000}


def finished(values):
    study = aerorisk.study(values)
    execute.execute(study, Threads(2))
    return studies.run_id(study)


def stop_halfway(progress):
    if (progress.fraction or 0) > 0.5:
        raise KeyboardInterrupt


@pytest.mark.parametrize(
    "values",
    [SIMULATION, {"analysis": "adw", "trials": 100_000}, {"analysis": "encounters", "encounters": 50_000}],
)
def test_an_interrupted_run_resumes_to_the_same_result_even_from_a_damaged_batch(values):
    study = aerorisk.study(values)
    with pytest.raises(KeyboardInterrupt):
        execute.execute(study, Threads(2), stop_halfway)
    first, *kept = sorted((store.path(studies.run_id(study)) / "batches").iterdir())
    first.write_bytes(first.read_bytes()[:100])
    written = [file.stat().st_mtime_ns for file in kept]

    def none_is_redone(progress):
        assert [file.stat().st_mtime_ns for file in kept] == written != []

    assert execute.execute(study, Threads(1), none_is_redone) == aerorisk.run(study)


def test_a_full_disk_loses_no_finished_work(monkeypatch):
    earlier, study = finished({"analysis": "sro"}), aerorisk.study(SIMULATION)

    def full(*arguments, **keywords):
        raise OSError(errno.ENOSPC, "No space left on device")

    def fill_up(progress):
        if (progress.fraction or 0) > 0.5:
            disk.setattr(np, "savez", full)
            disk.setattr(os, "fsync", full)

    with monkeypatch.context() as disk:
        with pytest.raises(StorageError, match="No space left"):
            execute.execute(study, Threads(1), fill_up)
        with pytest.raises(StorageError, match="No space left"):
            store.annotate(earlier, {"title": "A title"}, {})
        assert store.load(earlier)[1].p_sro > 0
    assert not list(store.path(earlier).parent.rglob("*.partial"))
    assert execute.execute(study, Threads(1)) == aerorisk.run(study)


def test_a_damaged_cache_entry_is_computed_again(home):
    sound = Bounded(value=1, low=0, high=2)
    cache.value("key", Bounded, lambda: sound)
    assert cache.value("key", Bounded, None) == sound
    (entry,) = (home / "cache").iterdir()
    entry.write_bytes(entry.read_bytes().replace(b'"value":1', b'"value":7'))
    assert cache.value("key", Bounded, lambda: sound) == sound


def test_a_changed_number_in_a_stored_run_is_never_shown():
    run_id = finished({"analysis": "sro"})
    file = store.path(run_id) / "result.json"
    file.write_text(file.read_text().replace('"p_sro": 0.004', '"p_sro": 0.001'))
    assert lifecycle.status(run_id).state == "damaged"
    with pytest.raises(StorageError, match="checksum"):
        store.load(run_id)
    assert store.load(finished({"analysis": "sro"}))[1].p_sro > 0.004


def test_a_run_from_a_newer_release_says_so():
    file = store.path(run_id := finished({"analysis": "sro"})) / "run.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | {"format": store.FORMAT + 1}))
    with pytest.raises(StorageError, match="upgrade"):
        store.load(run_id)


def test_a_data_set_stays_while_a_run_uses_it_even_from_the_trash():
    data = datasets.add("obstacles", datakinds.get("obstacles").sample()[1], "cranes.csv")
    store.delete(run_id := finished({"analysis": "ols", "obstacle_file": data.id}))
    with pytest.raises(aerorisk.InputError, match=run_id):
        usage.remove_data_set(data)
    store.purge(run_id)
    usage.remove_data_set(data)
    assert datasets.stored() == []


def test_the_queue_keeps_order_slots_and_its_limit():
    ids = [f"{number:012x}" for number in range(limits.QUEUE_LENGTH)]
    for run_id in ids:
        queue.add(run_id)
    assert [queue.claim(2) for _ in range(3)] == [*ids[:2], None]
    assert [queue.places()[run_id] for run_id in ids[:4]] == [0, 0, 1, 2]
    with pytest.raises(aerorisk.InputError, match="queue is full"):
        queue.add("f" * 12)


def test_a_changed_finding_in_a_stored_run_is_never_shown():
    file = store.path(run_id := finished({"analysis": "sro"})) / "result.json"
    file.write_text(file.read_text().replace('"finding": "misses"', '"finding": "meets"'))
    assert lifecycle.status(run_id).state == "damaged"


def test_a_leftover_folder_beside_a_run_in_the_trash_can_be_deleted():
    store.delete(run_id := finished({"analysis": "sro"}))
    (store.path(run_id) / "batches").mkdir(parents=True)
    assert lifecycle.status(run_id).state == "damaged"
    store.delete(run_id)
    store.restore(run_id)
    assert lifecycle.status(run_id).state == "finished"


def test_a_cached_step_says_again_what_it_said_when_it_was_computed():
    def step():
        remarks.note("Two rows dropped.")
        remarks.warn("The heights\ndo not fit.")
        return Bounded(value=1, low=0, high=2)

    for compute in (step, None):
        with remarks.collected() as said:
            cache.value("step", Bounded, compute)
        assert (said.notes, said.warnings) == (["Two rows dropped."], ["The heights\ndo not fit."])


def test_a_run_that_cannot_be_written_leaves_nothing(monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(StorageError, match="No space left"):
        store.create(aerorisk.study({"analysis": "sro"}))
    assert store.ids() == []


def test_the_cache_keeps_what_was_used_last_up_to_its_limit(home, monkeypatch):
    sound = Bounded(value=1, low=0, high=2)
    for age, key in enumerate("abc"):
        cache.value(key, Bounded, lambda: sound)
        os.utime(cache._path(key), (1000 + age, 1000 + age))
    monkeypatch.setattr(limits, "DISK_CACHE_BYTES", 2 * next((home / "cache").iterdir()).stat().st_size)
    cache.value("a", Bounded, None)
    aerorisk.run({"analysis": "sro"})
    assert [cache.has(key) for key in "abc"] == [True, False, True]


def test_a_locked_queue_is_named_and_its_slot_goes_on_working(home, monkeypatch):
    monkeypatch.setattr(queue, "_LOCK_WAIT_S", 0.05)
    monkeypatch.setattr(dispatcher, "_RETRY_S", 0.05)
    run_id = lifecycle.submit(aerorisk.study({"analysis": "sro"}))
    refused, served = threading.Event(), queue_of_calls.SimpleQueue()
    monkeypatch.setattr(dispatcher.logger, "warning", lambda *_: refused.set())
    monkeypatch.setattr(dispatcher.Dispatcher, "_run", lambda self, run_id: served.put(run_id))
    with closing(sqlite3.connect(home / "queue/cache.db", isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(StorageError, match="locked"):
            queue.add("f" * 12)
        with dispatcher.Dispatcher(1, ()):
            assert refused.wait(60)
            other.execute("ROLLBACK")
            assert served.get(timeout=60) == run_id


def test_a_damaged_queue_says_that_it_can_be_deleted_and_then_works(home):
    queue.add("a" * 12)
    with closing(sqlite3.connect(home / "queue/cache.db", isolation_level=None)) as other:
        other.execute("UPDATE Cache SET value = x'00'")
    with pytest.raises(StorageError, match="Delete the folder"):
        queue.add("b" * 12)
    shutil.rmtree(home / "queue")
    queue.add("b" * 12)
    assert queue.places() == {"b" * 12: 1}


def test_lists_read_no_result_but_one_that_has_no_brief_and_that_only_once(monkeypatch):
    first, second = (finished({"analysis": "sro", "rot_mean_s": mean}) for mean in (30, 50))
    (store.path(second) / store.BRIEF).unlink()
    read, outcome = [], store.outcome
    monkeypatch.setattr(store, "outcome", lambda *given: read.append(given[0]) or outcome(*given))
    with monkeypatch.context() as hurried:
        hurried.setattr(listing, "_PATIENCE_S", 0)
        assert {each.id: bool(each.brief) for each in listing.entries()} == {first: True, second: False}
    for _ in range(2):
        listing.complete()
        assert [each.id for each in listing.matching("MISSES")] == [second]
        usage.runs_by_data_set()
    store.annotate(first, {"notes": "For the winter schedule"}, {})
    assert [each.id for each in listing.matching("winter occupancy")] == [first]
    assert read == [second]
