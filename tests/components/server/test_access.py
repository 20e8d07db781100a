import base64
import hashlib
import io
import os
import sys
import threading
from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

import aerorisk
from aerorisk.components.base import users
from aerorisk.core.base import limits
from aerorisk.core.methods.encounters import files
from aerorisk.core.runs import execute, lifecycle, store, studies
from aerorisk.core.storage import datakinds, datasets, downloads
from aerorisk.core.study.context import Threads
from support.command import command
from support.server import Server, wait_until

QUICK = {"analysis": "sro-simulation", "trials": 10_000}


def login(name, password="a long password"):
    return {"Authorization": f"Basic {base64.b64encode(f'{name}:{password}'.encode()).decode()}"}


ANALYST, REVIEWER = login("analyst"), login("reviewer")


@pytest.fixture(scope="module")
def server():
    for role in ("analyst", "reviewer"):
        users.add(role, role, "a long password")
    with Server(os.environ["AERORISK_HOME"], "--login", "--workers", "1") as started:
        yield started


@pytest.fixture(scope="module")
def run_id():
    execute.execute(study := aerorisk.study({"analysis": "sro"}), Threads(1))
    return studies.run_id(study)


def press_run(server, who):
    given = {"sro-simulation--study.data": {"values": QUICK}}
    return server.callback("sro-simulation--shown.data", {"sro-simulation--run.n_clicks": 1}, given, **who)[0]


def test_only_the_health_route_answers_without_a_right_password(server, run_id):
    assert server.request("/health")[0] == 200
    for route in ("/", "/_dash-layout", "/assets/icon.svg", f"/download/run/{run_id}/bundle.zip"):
        statuses = [
            server.request(route, **who)[0]
            for who in ({}, login("analyst", "a guess"), login("nobody"), REVIEWER)
        ]
        assert statuses == [401, 401, 401, 200]
    assert server.request("/_dash-update-component", b"{}", Content_Type="application/json")[0] == 401


def test_a_reviewers_direct_requests_change_nothing(server, run_id):
    changes = [f"runs/{run_id}/{change}" for change in ("delete", "purge", "cancel", "resume", "restore")]
    for route in (*changes, "upload/tracks", "upload/bundle", "data/tracks/x/delete", "fetch/tracks/none"):
        assert server.request(f"/api/{route}", method="POST", **REVIEWER)[0] == 403
    assert press_run(server, REVIEWER) == 403
    seen = {"run-seen.data": {"id": run_id, "texts": {}}}
    assert server.callback("run-saved.children", {"run-save.n_clicks": 1}, seen, **REVIEWER)[0] == 403
    assert (lifecycle.status(run_id).state, store.record(run_id).title) == ("finished", "")
    assert lifecycle.status(studies.run_id(aerorisk.study(QUICK))).state == "absent"


def test_an_analysts_same_request_starts_a_run_under_their_name(server):
    assert press_run(server, ANALYST) == 200
    started = studies.run_id(aerorisk.study(QUICK))
    wait_until(lambda: lifecycle.status(started).state == "finished")
    assert store.record(started).author == "analyst"


def test_foreign_hosts_and_origins_are_refused(server, run_id):
    assert server.request("/", Host="elsewhere.example", **ANALYST)[0] == 400
    assert (
        server.request(
            f"/api/runs/{run_id}/delete", method="POST", Origin="http://elsewhere.example", **ANALYST
        )[0]
        == 403
    )
    assert server.request("/", Origin=server.url, **ANALYST)[0] == 200


def test_a_browser_cannot_name_a_file_on_the_server(server, tmp_path):
    (tmp_path / "landings.csv").write_bytes(datakinds.get("landings").sample()[1])
    status, body, _ = server.request(
        f"/download/study/sro/study.json?landings={tmp_path}/landings.csv", **ANALYST
    )
    assert status == 400 and b"not a data set" in body


def test_an_upload_over_the_limit_is_refused(server):
    headers = {
        "Content_Type": "multipart/form-data; boundary=x",
        "Content_Length": str(limits.UPLOAD_BYTES + limits.MB),
    }
    body = (bytes(limits.MB) for _ in range(limits.UPLOAD_BYTES // limits.MB + 1))
    status, said, _ = server.request("/api/upload/tracks", body, **headers, **ANALYST)
    assert status == 413 and b"250 MB" in said


@pytest.mark.parametrize(
    ("proxy", "statuses"), [("127.0.0.1", [403, 403, 400]), ("127.0.0.2", [403, 403, 403])]
)
def test_only_the_trusted_proxy_may_name_the_user(home, proxy, statuses):
    home.mkdir()
    (home / "settings.toml").write_text(f'trusted_proxy = "{proxy}"\nanalysts = ["lead"]')
    with Server(home) as server:
        named = ({}, {"X_Forwarded_User": "guest"}, {"X_Forwarded_User": "lead"})
        assert [server.request("/api/upload/tracks", method="POST", **who)[0] for who in named] == statuses


def test_a_download_is_stored_only_if_it_has_the_expected_hash(home, tmp_path, monkeypatch):
    content = files.KIND.sample()[1]
    (tmp_path / "model.txt").write_bytes(content)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        offer = replace(files.LINCOLN, url=f"http://127.0.0.1:{host.server_port}/model.txt")
        with pytest.raises(aerorisk.InputError, match="not the expected file"):
            downloads.fetch(offer, files.KIND.name)
        with pytest.raises(aerorisk.InputError, match="upload it"):
            downloads.fetch(replace(offer, url=f"{offer.url}.gone"), files.KIND.name)
        reference = downloads.fetch(
            replace(offer, sha256=hashlib.sha256(content).hexdigest()), files.KIND.name
        )
        host.shutdown()
    assert [data.id for data in datasets.stored()] == [reference]


def test_a_new_password_leaves_the_role_as_it_was(home, monkeypatch):
    def add(*arguments):
        monkeypatch.setattr(sys, "stdin", io.StringIO("a long password\n"))
        return command("user", "add", *arguments)[1].split()

    assert add("lead", "--role", "analyst") == add("lead") == ["lead", "analyst"]
    assert add("guest")[2:] == ["guest", "reviewer"]
