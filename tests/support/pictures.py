"""The tutorial's pictures, taken by following it in a browser: `make pictures`."""

import tempfile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from support.browser import Dashboard, launch
from support.journey import Journey
from support.server import Server

IMAGES = Path(__file__).parents[2] / "docs/images"
CRANE = "40°45'23\"N 73°53'51\"W"


def follow_the_tutorial(analyst):
    page = analyst.page

    def picture(name, figure):
        page.locator(f"{figure} .main-svg").first.wait_for()
        expect(page.locator('[data-dash-is-loading="true"], #toast:not(:empty)')).to_have_count(0)
        page.wait_for_timeout(2000)
        page.screenshot(path=IMAGES / f"{name}.png")

    name, content = analyst.dashboard.download(page.get_by_role("link", name="practice file"))
    (analyst.folder / name).write_bytes(content)
    analyst.upload(analyst.folder / name)
    picture("inventory", "#inventory")
    analyst.click(page.get_by_role("link", name="Approaches to 04"))
    analyst.add_crane(CRANE, top_m=90)
    expect(analyst.dashboard.verdict).to_contain_text("(90 m")
    picture("crane", ".lead-figure")
    expect(analyst.dashboard.verdict).to_contain_text(" by 55.")
    analyst.type_in_cell("height_m", 15)
    expect(page.locator(".verdict")).to_contain_text(" under ")
    analyst.click(page.get_by_role("button", name="Save as a run"))
    page.get_by_role("link", name="Permanent link").wait_for()
    analyst.first_page_of_the_report().screenshot(path=IMAGES / "report.png")


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder, "home")) as server,
        sync_playwright() as driver,
        Dashboard(launch(driver), server) as dashboard,
    ):
        follow_the_tutorial(Journey(dashboard.open("/"), Path(folder)))
