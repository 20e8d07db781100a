"""Every analysis from a run to a review: its tabs, its link across a restart, and its report."""

import re

import pytest
from playwright.sync_api import expect

from aerorisk.core import analyses
from support.browser import Dashboard

STUDIES = {
    "adw": "trials=400000",
    "adw-airport": "trials=100000&arrival_runways=04",
    "adw-sensitivity": "trials=40000",
    "fit-trajectories": "",
    "ols": "tls=1e-6",
    "encounters": "encounters=20000",
    "learn-encounters": "seed=2",
    "sro": "rot_mean_s=50",
    "sro-simulation": "trials=200000",
    "paired": "crosswind_kt=5",
    "paired-check": "trials=100000",
}


def stored(dashboard, name):
    page = dashboard.open(f"/{name}?{STUDIES[name]}").page
    expect(page.locator(".status")).to_contain_text(re.compile("Press Run|follows|Stored"))
    if "Stored" not in page.locator(".status").inner_text():
        page.locator(".run-button").click()
    return page.get_by_role("link", name="Permanent link").get_attribute("href")


@pytest.mark.parametrize("name", analyses.NAMES)
def test_every_tab_draws(dashboard, name):
    stored(dashboard, name)
    page = dashboard.page
    for number, tab in enumerate(page.get_by_role("tab").all() or [None]):
        if number:
            with page.expect_response(lambda response: "--section.children" in (response.request.post_data or "")):
                tab.click()
        expect(page.locator(".blocks[data-dash-is-loading], .dash-graph:not(:has(.main-svg))")).to_have_count(0)
        expect(page.locator(".blocks > *:visible").first).to_be_visible()
        expect(page.locator(".blocks .notice.tone-bad")).to_have_count(0)


def test_links_show_the_same_numbers_after_a_restart_in_a_new_profile(browser, server):
    seen = []
    with Dashboard(browser, server, permissions=["clipboard-read", "clipboard-write"]) as first:
        for name in analyses.MAIN:
            permanent = stored(first, name)
            first.run("Copy link")
            expect(first.page.locator("#toast")).to_contain_text("copied")
            seen.append((first.page.evaluate("navigator.clipboard.readText()"), permanent, first.numbers()))
    server.restart()
    with Dashboard(browser, server) as second:
        for *addresses, numbers in seen:
            assert [second.open(address).numbers() for address in addresses] == [numbers] * 2
        assert second.faults == []
    assert server.workers() == []


@pytest.mark.parametrize("name", analyses.MAIN)
def test_the_report_opens_offline_with_every_figure(dashboard, browser, server, name, tmp_path):
    stored(dashboard, name)
    (tmp_path / "report.html").write_bytes(dashboard.download(dashboard.page.get_by_role("link", name="Report", exact=True))[1])
    with Dashboard(browser, server, offline=True) as reader:
        reader.page.goto((tmp_path / "report.html").as_uri())
        expect(reader.page.locator(".verdict")).to_contain_text(dashboard.verdict.inner_text())
        reader.page.locator("body[data-ready]").wait_for()
        expect(reader.page.locator(".plot:not(:has(.main-svg))")).to_have_count(0)
        assert reader.page.locator(".plot").count() >= 4
        assert reader.page.locator("tr.changed").count() >= 1
        assert reader.faults == []
