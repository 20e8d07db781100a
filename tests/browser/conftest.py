import os

import pytest
from playwright.sync_api import sync_playwright

from support.browser import Dashboard, launch
from support.server import Server


@pytest.fixture(scope="module")
def server(shared_home):
    with Server(os.environ["AERORISK_HOME"]) as started:
        yield started


@pytest.fixture(scope="module")
def profile(browser, server):
    """Shared, because a new profile spends seconds compiling the scripts again."""
    with Dashboard(browser, server) as opened:
        yield opened


@pytest.fixture
def dashboard(profile):
    profile.faults.clear()
    yield profile
    assert profile.faults == []


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)
