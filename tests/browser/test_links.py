"""Each main analysis from a run to a review: its report, and its link across a restart."""

import re
from urllib.parse import urlencode

from playwright.sync_api import expect

from aerorisk.core import registry
from support.studies import SMALL

UNLABELLED = "all => all.filter(e => !e.labels.length && !e.ariaLabel).map(e => e.outerHTML)"


def test_a_run_is_reported_offline_and_its_link_outlasts_a_restart(dashboard, server, tmp_path):
    page, seen = dashboard.page, {}
    dashboard.context.grant_permissions(["clipboard-read", "clipboard-write"])
    for name in registry.MAIN:
        dashboard.open(f"/{name}?{urlencode(SMALL[name])}")
        expect(page.locator(".status")).to_contain_text(re.compile("Press Run|follows"))
        controls = page.locator(".form input:not([type=hidden], [aria-hidden], .ag-input-field-input)")
        assert controls.count() > 5 and controls.evaluate_all(UNLABELLED) == []
        assert page.locator(".form .field:visible").count() <= 15
        page.locator(".run-button").click()
        expect(page.get_by_role("link", name="Permanent link")).to_be_visible()
        expect(page.get_by_role("link", name="Report", exact=True)).to_have_attribute(
            "href", re.compile("/run/")
        )
        dashboard.run("Copy link")
        expect(page.locator("#toast")).to_contain_text("copied")
        link = page.evaluate("navigator.clipboard.readText()")
        seen[name] = link, dashboard.numbers(), dashboard.verdict.inner_text()
        (tmp_path / f"{name}.html").write_bytes(dashboard.report())

    page.goto("about:blank")
    server.restart()
    for link, numbers, _ in seen.values():
        assert dashboard.open(link).numbers() == numbers
    assert server.workers() == []

    page.goto("about:blank")
    requested = []
    offline = dashboard.context.new_page()
    offline.on("request", lambda request: requested.append(request.url))
    for name, (_, _, verdict) in seen.items():
        offline.goto((tmp_path / f"{name}.html").as_uri())
        offline.locator("body[data-ready]").wait_for(timeout=120_000)
        expect(offline.locator(".verdict")).to_contain_text(verdict)
        assert offline.locator(".plot:has(.main-svg)").count() == offline.locator(".plot").count() >= 1
    offline.close()
    assert all(address.startswith(("file:", "data:", "blob:")) for address in requested)
