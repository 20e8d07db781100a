"""From the home page to a report whose first page says the right thing, in at most twelve actions each."""

import re

import pytest
from playwright.sync_api import expect

from support.journey import Journey

PIXELS = """(plot, [east, north]) => {
    const box = plot.querySelector(".nsewdrag").getBoundingClientRect();
    return [box.left + plot._fullLayout.xaxis.l2p(east), box.top + plot._fullLayout.yaxis.l2p(north)];
}"""
START_OF = """(plot, name) => {
    const ends = plot._fullData.find((trace) => trace.meta === "runways");
    return [ends.x, ends.y].map((all) => all[ends.customdata.indexOf(name)]);
}"""


@pytest.fixture
def analyst(dashboard, tmp_path):
    journey = Journey(dashboard.open("/"), tmp_path)
    yield journey
    assert journey.actions <= 12


def test_a_window_in_force_that_misses_its_target(analyst):
    page = analyst.page
    analyst.choose_airport("KMSP")
    analyst.click(page.locator('[data-offers="adw"] a').filter(has_text=re.compile("35.*30L")))
    # The click has started the run. A small one is enough to show that this window misses.
    analyst.click(page.get_by_role("button", name="Cancel"))
    analyst.dashboard.fill("trials", 100_000)
    analyst.type_in("in_force_outer_nm", 1.2)
    analyst.type_in("in_force_inner_nm", 0.8)
    page.wait_for_url(re.compile("in_force_inner_nm=0.8.*trials=100000"))
    expect(page.locator(".status")).to_contain_text("Press Run")
    analyst.click(page.get_by_role("button", name="Run", exact=True))
    expect(page.locator(".result:not(.stale) .verdict.tone-bad")).to_be_visible()

    decision = analyst.first_page_of_the_report()
    expect(decision.locator("h1")).to_contain_text("KMSP 35/30L")
    expect(decision.locator(".verdict.bad")).to_contain_text(re.compile(r"1\.2.*0\.8", re.S))


def test_a_crane_by_coordinates_at_an_airport_with_no_tracks(analyst):
    page = analyst.page
    analyst.choose_airport("KJFK")
    analyst.click(page.get_by_role("link", name="Height limits and obstacles"))
    analyst.add_crane("40°37'05.2\"N 73°47'19.0\"W", top_m=46)
    expect(analyst.dashboard.verdict).to_contain_text(re.compile(r"penetrates.* by \d+\.\d m"))

    decision = analyst.first_page_of_the_report()
    expect(decision.locator("h1")).to_contain_text("KJFK")
    expect(decision.locator(".verdict.bad")).to_contain_text(re.compile("Penetrates.*KJFK.*Crane", re.S))


def test_the_san_francisco_sample_from_upload_to_surfaces(analyst, samples):
    page = analyst.page
    analyst.upload(samples / "sfo-small.parquet")
    expect(page.locator("h2", has_text="KSFO")).to_be_visible()
    expect(page.get_by_role("row").filter(has_text="28R")).to_contain_text(
        re.compile(r"28R\s*41\d\s*0\s*3\d")
    )
    analyst.click(page.get_by_role("link", name="Approaches to 28R"))
    expect(analyst.dashboard.verdict).to_contain_text(re.compile("KSFO.*28R"))

    decision = analyst.first_page_of_the_report()
    expect(decision.locator("h1")).to_contain_text(re.compile("KSFO.*28R"))
    expect(decision).to_contain_text(re.compile(r"6\d\d landings, 3\d go-arounds"))
    expect(decision.locator(".verdict.good")).to_have_count(0)


def test_a_click_on_the_map_places_a_crane(dashboard):
    page = dashboard.open("/ols?airport=KJFK&preset=none").page
    plot = dashboard.chart("map")
    east, north = plot.evaluate(START_OF, "13R")
    page.mouse.click(*plot.evaluate(PIXELS, [east, north - 2000]))
    expect(dashboard.verdict).to_contain_text("Crane")
    page.wait_for_url(re.compile("lat_deg"))
    # Runway 13R starts at 40.6484° N, 73.8167° W.
    latitude, longitude = (
        float(re.search(rf"{name}_deg%22:([\d.-]+)", page.url)[1]) for name in ("lat", "lon")
    )
    assert (latitude, longitude) == pytest.approx((40.6484 - 2000 / 111_050, -73.8167), abs=0.002)


def test_two_clicks_on_the_plan_choose_a_pair(dashboard):
    page = dashboard.open("/adw?trials=1234").page
    plot = dashboard.chart("plan")
    for runway in ("22", "13"):
        page.mouse.click(*plot.evaluate(PIXELS, plot.evaluate(START_OF, runway)))
        expect(page.locator("#toast")).to_contain_text(runway)
    page.wait_for_url(re.compile("arrival_runway=22&departure_runway=13"))
