import json
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import aerorisk
from aerorisk.core import registry
from aerorisk.core.runs import examples, lifecycle, store, studies
from support.command import study_file
from support.server import COMMAND, Server, wait_until
from support.studies import finished

SHORT = {"analysis": "sro-simulation", "trials": 20_000_000}
ENDLESS = SHORT | {"trials": 10**10}


@pytest.fixture
def server(home):
    with Server(home) as started:
        yield started


def under_way(values):
    run_id = lifecycle.submit(aerorisk.study(values))
    wait_until(lambda: list(store.path(run_id).glob("batches/*.npz")))
    return run_id


def reaches(run_id, state):
    wait_until(lambda: lifecycle.status(run_id).state == state)
    return lifecycle.status(run_id)


def are_gone(processes):
    try:
        return all(not each.is_running() or each.status() == psutil.STATUS_ZOMBIE for each in processes)
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize("victim", ["job", "server"])
def test_a_killed_run_shows_as_failed_leaves_no_process_and_resumes_to_the_same_result(server, victim):
    run_id, workers = under_way(SHORT), server.workers()
    (workers[0] if victim == "job" else server.process).kill()
    assert "batches are kept" in reaches(run_id, "failed").message
    wait_until(lambda: are_gone(workers))
    if victim == "server":
        server.restart()
    assert server.request(f"/api/runs/{run_id}/resume", method="POST")[0] == 200
    reaches(run_id, "finished")
    assert store.load(run_id)[1] == aerorisk.run(SHORT)


def test_with_both_slots_busy_a_third_run_waits_and_twenty_users_are_all_answered(server):
    busy = [under_way(ENDLESS | {"seed": seed}) for seed in (1, 2)]
    waiting = lifecycle.submit(aerorisk.study(SHORT | {"trials": 10_000}))
    assert "number 1 in the queue" in lifecycle.status(waiting).message

    def explore(user):
        name, field = (("sro", "rot_mean_s"), ("paired", "fte_95_m"))[user % 2]
        server.page(f"/{name}")
        return server.callback(
            f"{name}--section.children",
            {f"{name}--shown.data": {"study": {"analysis": name, field: 30 + user}}},
            {f"{name}--view.data": {}},
        )

    with ThreadPoolExecutor(20) as users:
        assert all(
            status == 200 and b"verdict tone-" in body for status, body in users.map(explore, range(20))
        )
    assert server.request(f"/api/runs/{busy[0]}/cancel", method="POST")[0] == 200
    reaches(waiting, "finished")
    assert [lifecycle.status(run_id).state for run_id in busy] == ["cancelled", "running"]
    workers = server.workers()
    server.restart()
    wait_until(lambda: are_gone(workers))


def test_one_damaged_run_takes_no_page_down(server):
    sound, *damaged = (
        lifecycle.submit(aerorisk.study({"analysis": "sro", "rot_mean_s": mean})) for mean in (40, 41, 42)
    )
    for run_id in (sound, *damaged):
        reaches(run_id, "finished")
    for run_id, name in zip(damaged, ("run.json", "result.json"), strict=True):
        (store.path(run_id) / name).write_bytes(b"\0{")
    listing = json.dumps(json.loads(server.callback("runs-list.children", {"runs-search.value": ""})[1]))
    assert listing.count("badge-damaged") == 2 and listing.count("finding tone-") == 1
    assert b"is damaged" in server.page(f"/r/{damaged[0]}")
    assert server.page("/data") and server.page(f"/r/{damaged[1]}")
    assert server.request(f"/download/run/{damaged[1]}/report.html")[0] == 400
    status, page, headers = server.request(f"/download/run/{sound}/report.html?likelihood_bands=<b>")
    assert (status, headers.get_content_type()) == (400, "text/html") and b"four rising probabilities" in page


def test_a_running_run_is_deleted_whole_and_can_be_restored(server):
    run_id, workers = under_way(ENDLESS), server.workers()
    assert server.request(f"/api/runs/{run_id}/delete", method="POST")[0] == 200
    wait_until(lambda: are_gone(workers))
    assert (store.ids(), store.ids(deleted=True)) == ([], [run_id])
    assert server.request(f"/api/runs/{run_id}/restore", method="POST")[0] == 200
    assert lifecycle.status(run_id).state == "cancelled"


def test_a_run_from_the_command_line_shows_as_running_and_stops_when_it_is_cancelled(home, tmp_path):
    run_id = studies.run_id(aerorisk.study(ENDLESS))
    arguments = [*COMMAND, "run", study_file(tmp_path, **ENDLESS), "--workers", "1"]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert wait_until(lambda: (now := lifecycle.status(run_id)).fraction and now).state == "running"
            lifecycle.cancel(run_id)
            assert "cancelled" in process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert lifecycle.status(run_id).state == "cancelled"


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_after_a_full_disk_and_a_restart_runs_are_listed_and_deleted(home):
    run_id = finished("sro", rot_mean_s=43)
    shutil.rmtree(home / "queue")
    no_room = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))"
    command = [sys.executable, "-B", "-P", "-c", f"{no_room}; from aerorisk.app import main; main()"]
    with Server(home, command=command) as server:
        assert b"Runs" in server.page("/runs")
        assert run_id.encode() in server.callback("runs-list.children", {"runs-search.value": ""})[1]
        assert server.request(f"/download/run/{run_id}/report.html")[0] == 200
        for change in ("delete", "purge"):
            assert server.request(f"/api/runs/{run_id}/{change}", method="POST")[0] == 200
    assert store.ids() == store.ids(deleted=True) == []


@pytest.mark.skipif(sys.platform == "win32", reason="needs folders without write permission")
def test_a_read_only_home_shows_pages_and_names_the_cause_of_each_refusal(home):
    run_id = finished("sro", rot_mean_s=43)
    unfinished = store.create(aerorisk.study(SHORT)).id
    # root may write anywhere until it gives that up.
    as_a_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    (home / "server.log").touch()
    folders = [home, *(path for path in home.rglob("*") if path.is_dir())]
    try:
        for folder in folders:
            folder.chmod(0o500)
        with Server(home, command=[*as_a_user, *COMMAND]) as server:
            for route in ("/paired", "/data", "/runs", f"/r/{run_id}"):
                assert server.request(route)[0] == 200 and server.page(route)
            for route in ("/download/study/paired/report.html", f"/download/run/{run_id}/report.html"):
                assert server.request(route)[0] == 200
            for change in (f"{run_id}/delete", f"{unfinished}/resume"):
                status, said, _ = server.request(f"/api/runs/{change}", method="POST")
                assert status == 400 and re.search(b"Permission denied|read-?only", said)
    finally:
        for folder in folders:
            folder.chmod(0o700)


def test_a_new_server_computes_the_opening_examples_unasked(home):
    with Server(home, "--workers", "1", examples=True):
        slow = [each for each in examples.opening() if not registry.get(each.analysis).is_quick(each)]
        assert {each.analysis for each in slow} >= {"adw", "encounters"}
        assert sorted(store.ids()) == sorted(map(studies.run_id, slow))
        assert all(
            lifecycle.status(run_id).state in ("queued", "running", "finished") for run_id in store.ids()
        )
