"""One browser, one profile and one server for all these tests. Each module starts on an empty home."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from aerorisk.core.runs import lifecycle, queue
from support.browser import Dashboard, launch
from support.server import Server, wait_until

_STORED = ("runs", "trash", "dossiers", "data", "links")


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("home")) as started:
        yield started


@pytest.fixture(scope="package")
def profile(browser, server):
    """A new profile would spend seconds compiling the scripts again."""
    with Dashboard(browser, server) as opened:
        yield opened


@pytest.fixture(scope="module", autouse=True)
def shared_home(server, profile):
    os.environ["AERORISK_HOME"] = str(server.home)
    yield
    os.environ["AERORISK_HOME"] = str(server.home)
    profile.page.goto("about:blank")
    for run_id in queue.places():
        lifecycle.cancel(run_id)
    wait_until(lambda: not queue.places())
    for folder in _STORED:
        shutil.rmtree(server.home / folder, ignore_errors=True)


@pytest.fixture
def dashboard(profile):
    profile.reset()
    yield profile
    assert profile.faults == []
