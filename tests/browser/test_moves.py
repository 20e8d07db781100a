"""The study survives every move. The rule's cases are in components/layout/test_moves.py."""

import re
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

WINDOW = "in_force_outer_nm=1.2&in_force_inner_nm=0.8"


def study(page):
    return {name: text for name, text in parse_qsl(urlsplit(page.url).query) if not name.startswith("view_")}


def move(page, title, route, within=".title-row"):
    page.locator(within).get_by_role("link", name=title, exact=True).click()
    page.wait_for_url(lambda url: urlsplit(url).path == route)
    page.locator(".status:not(:empty)").wait_for()


def test_minneapolis_goes_round_with_its_window_and_with_an_invalid_input(dashboard):
    page = dashboard.open(f"/adw?airport=KMSP&arrival_runway=30L&departure_runway=35&{WINDOW}").page
    before = study(page)
    # The link is followed before the page has checked what was typed.
    dashboard.fill("tls", "small")
    move(page, "Airport view", "/adw-airport")
    expect(dashboard.field("tls").locator("input")).to_have_value("small")
    dashboard.fill("tls", "1e-8")
    move(page, "Sensitivity", "/adw-sensitivity")
    expect(page.locator(".status")).to_contain_text("Press Run")
    assert study(page).items() >= {("arrival_runway", "30L"), ("departure_runway", "35")}
    move(page, "Converging runways", "/adw")
    assert study(page) == before | {"tls": "1e-8"}

    page.locator(".top-bar").get_by_role("link", name="Runs", exact=True).click()
    page.wait_for_url("**/runs")
    move(page, "Converging runways", "/adw", within=".top-bar")
    assert study(page) == before | {"tls": "1e-8"}


def test_a_window_in_force_is_left_behind_with_its_pair_or_its_airport(dashboard):
    laguardia = f"/adw?arrival_runway=22&departure_runway=13&{WINDOW}"
    page = dashboard.open(laguardia).page
    move(page, "Sensitivity", "/adw-sensitivity")
    dashboard.choose("departure_runway", re.compile("^31"))
    move(page, "Converging runways", "/adw")
    assert study(page) == {"arrival_runway": "22"}

    dashboard.open(laguardia).choose("airport", "KMSP", typed="minneapolis")
    expect(page.locator("#toast")).to_contain_text("Cleared")
    page.wait_for_url(lambda url: "airport=KMSP" in url and "in_force" not in url)
    expect(page.locator(".status")).to_contain_text("Press Run")
    dashboard.field("arrival_runway").locator("input").first.click()
    expect(page.get_by_role("option")).to_have_count(8)


def test_a_link_in_a_result_takes_the_study_along(dashboard):
    page = dashboard.open("/adw?airport=KMSP&arrival_runway=35&departure_runway=30L&tls=1e-6").page
    move(page, "Airport view", "/adw-airport")
    dashboard.fill("trials", 5000)
    page.wait_for_url(re.compile("trials=5000"))
    dashboard.run()
    page.locator(".result .notice a").first.click()
    page.wait_for_url(lambda url: urlsplit(url).path == "/adw")
    assert study(page).items() >= {("airport", "KMSP"), ("tls", "1e-6")} and "trials" not in study(page)


def test_enter_in_the_airport_search_opens_the_match(dashboard):
    page = dashboard.open("/").page
    page.locator("#start-airport").fill("minneapolis")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("KMSP")
