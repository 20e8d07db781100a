import json
import os
import shutil
import subprocess
import sys

import pytest

import aerorisk
from aerorisk.core import registry
from aerorisk.core.runs import lifecycle, store
from support.command import study_file
from support.installs import CHECKOUT, Environment
from support.server import Server, wait_until

DRONE = {"analysis": "air-risk", "encounters": 5000}
FIRST_RELEASE = "0b99d12"
LEAVE_UNFINISHED = """
import aerorisk
from aerorisk.core.context import Threads
from aerorisk.core.runs import execute, lifecycle

def stop(progress):
    if progress.fraction > 0.4:
        raise KeyboardInterrupt

study = aerorisk.study({"analysis": "sro-simulation", "trials": 3_000_000})
try:
    execute.execute(study, Threads(1), stop)
except KeyboardInterrupt:
    print(execute.studies.run_id(study))
print(lifecycle.submit(aerorisk.study(study, trials=50_000)))
"""


def test_the_wheel_serves_every_page_and_compiles_into_the_home_when_nowhere_else_is_writable(tmp_path, home):
    left_out = shutil.ignore_patterns(".*", "*.egg-info", "__pycache__", "build")
    shutil.copytree(CHECKOUT, tmp_path / "source", ignore=left_out)
    environment = Environment(tmp_path)
    environment.run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", "dist", "source")
    environment.install(*(tmp_path / "dist").iterdir())
    package = environment.package
    # A file in the place of each cache folder stops even root from writing there.
    for folder in [package, *(path for path in package.rglob("*") if path.is_dir())]:
        shutil.rmtree(folder / "__pycache__", ignore_errors=True)
        if folder.exists() and folder.name != "__pycache__":
            (folder / "__pycache__").touch()
    installed = set(package.rglob("*"))
    (tmp_path / "no-cache").touch()
    caches = {"XDG_CACHE_HOME": str(tmp_path / "no-cache"), "NUMBA_CACHE_DIR": ""}

    arguments = (
        "run",
        study_file(tmp_path, **DRONE),
        "--json",
        "--report",
        "report.html",
    )
    answer = json.loads(environment.run(*environment.command, *arguments, env=os.environ | caches))
    assert answer["result"] == aerorisk.run(DRONE).model_dump(mode="json")
    assert sys.platform != "linux" or list((home / "kernels").rglob("*.nbi"))
    assert answer["summary"]["subject"] in (tmp_path / "report.html").read_text("utf-8")
    with Server(tmp_path / "served", command=environment.command, **caches) as server:
        for name in ("", "runs", "data", *registry.NAMES):
            assert b'"type":"H1"' in server.page(f"/{name}")
        for route in ("/download/study/sro/report.html", "/manual/", "/manual/images/adw.png"):
            assert server.request(route)[0] == 200
        for asset in (CHECKOUT / "assets").iterdir():
            assert server.request(f"/assets/{asset.name}")[1] == asset.read_bytes()
    assert set(package.rglob("*")) == installed


def test_an_upgrade_from_the_first_release_keeps_its_runs_and_restarts_its_unfinished_ones(tmp_path, home):
    if subprocess.run(["git", "-C", CHECKOUT, "cat-file", "-e", FIRST_RELEASE]).returncode:
        pytest.skip("needs the git history, to install the first release from it")
    environment = Environment(tmp_path)
    environment.install(f"git+{CHECKOUT.as_uri()}@{FIRST_RELEASE}")
    study = study_file(tmp_path, analysis="sro", rot_mean_s=44)
    before = json.loads(environment.run(*environment.command, "run", study, "--json"))
    sentence = store.outcome(before["id"]).verdict
    interrupted, queued = environment.run(environment.python, "-E", "-c", LEAVE_UNFINISHED).split()
    assert list(store.path(interrupted).glob("batches/*"))

    environment.install(f"git+{CHECKOUT.as_uri()}")
    with Server(home, command=environment.command) as server:
        assert json.loads(server.request("/health")[1])["version"] == aerorisk.__version__
        page = server.request(f"/download/run/{before['id']}/report.html")[1].decode()
        assert sentence in page and "a later release corrected its method" in page
        assert b"Run it again" in server.page(f"/r/{before['id']}")
        assert aerorisk.load_run(before["id"])[1].p_sro == before["result"]["p_sro"]

        assert server.request(f"/api/runs/{interrupted}/resume", method="POST")[0] == 200
        for run_id in (queued, interrupted):
            successor = wait_until(lambda run_id=run_id: lifecycle.status(run_id).successor)
            wait_until(lambda successor=successor: lifecycle.status(successor).state == "finished")
            study, result = store.load(successor)
            assert result == aerorisk.run(study) and not list(store.path(run_id).glob("batches/*"))

        again = json.loads(server.request(f"/api/runs/{before['id']}/rerun", method="POST")[1])["go"]
        wait_until(lambda: lifecycle.status(again[3:15]).state == "finished")
        assert f"runs={before['id']},{again[3:15]}".encode() in server.page(f"/r/{before['id']}")
