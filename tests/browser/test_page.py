"""What every page has in common: its first screen, presenting, lengths, editions and access for all."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from support.browser import Dashboard


def serious_faults(page):
    violations = Axe().run(page).response["violations"]
    serious = [each for each in violations if each["impact"] in ("serious", "critical")]
    return [f"{each['id']}: {node['html'][:160]}" for each in serious for node in each["nodes"][:3]]


def test_presenting_moves_through_the_figures_and_on_through_the_tabs(dashboard):
    page = dashboard.open("/paired").page
    page.locator(".lead-figure .main-svg").first.wait_for()
    for width, height in ((820, 1180), (1280, 720)):
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function(f"() => document.documentElement.scrollWidth <= {width}")
    figures = page.locator(".figure").evaluate_all("all => all.map(each => each.dataset.block)")
    page.get_by_role("button", name="Present").press("Enter")
    expect(page.locator(".inputs")).to_be_hidden()
    assert dashboard.verdict.evaluate("e => parseFloat(getComputedStyle(e).fontSize)") >= 24
    shown = page.locator("[data-block]:visible")
    for key in figures:
        expect(shown).to_have_attribute("data-block", key)
        expect(shown).to_be_in_viewport(ratio=0.7)
        page.keyboard.press("ArrowRight")
    expect(page.get_by_role("tab").nth(1)).to_have_attribute("aria-selected", "true")
    expect(shown).not_to_have_attribute("data-block", figures[-1])
    page.keyboard.press("ArrowLeft")
    expect(shown).to_have_attribute("data-block", figures[-1])
    expect(dashboard.verdict).to_be_in_viewport()
    page.keyboard.press("Escape")
    expect(page.locator(".inputs")).to_be_visible()


def test_an_old_link_keeps_its_edition_its_lengths_and_takes_the_newest_with_one_click(dashboard):
    page = dashboard.open("/paired?crosswind_kt=10.0001").page
    expect(dashboard.verdict).to_contain_text("1,008 ft")
    expect(page.locator(".verdict abbr").first).to_have_attribute("title", re.compile(r"\w+ \w+"))
    page.locator(".lengths").get_by_text("m", exact=True).click()
    expect(dashboard.verdict).to_contain_text("1,008 ft [307.2 m]")
    page.wait_for_url("**view_units=m*")
    expect(page.locator(".edition")).to_contain_text("Runway data")
    page.get_by_role("link", name="Take edition 2").click()
    page.wait_for_url("**/paired?crosswind_kt=10.0001*")
    expect(page.locator(".provenance")).to_contain_text("NASR")
    expect(page.locator(".edition")).to_have_count(0)


def test_the_study_goes_along_to_a_related_page_and_back(dashboard):
    query = "airport=KMSP&arrival_runway=35&departure_runway=30L&tls=1e-8"
    page = dashboard.open(f"/adw?{query}").page
    for title, route in (("Airport view", "adw-airport"), ("Converging runways", "adw")):
        chip = page.locator(".title-row").get_by_role("link", name=title)
        expect(chip).to_have_attribute("href", re.compile("airport=KMSP"))
        chip.click()
        page.wait_for_url(f"**/{route}?*")
        expect(dashboard.field("tls").locator("input")).to_have_value("1e-8")
    assert query in page.url


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_no_serious_fault_and_the_skip_link_reaches_the_result(dashboard, scheme):
    page = dashboard.page
    page.emulate_media(color_scheme=scheme)
    pages = {"/": ".drop-zone", "/manual/reviews": "table", "/ols": ".lead-figure .main-svg"}
    for route, ready in pages.items():
        dashboard.open(route).page.locator(ready).first.wait_for()
        expect(page.locator("html")).to_have_attribute("data-mantine-color-scheme", scheme)
        assert serious_faults(page) == []
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#result")).to_be_focused()
    expect(page.locator("#result .verdict")).to_be_visible()
    page.emulate_media(color_scheme="light")


def test_a_first_visit_takes_under_three_and_a_half_megabytes_and_a_second_fetches_no_script(browser, server):
    on_the_wire = (
        "performance.getEntriesByType('resource').filter(e => /\\.js/.test(e.name)).map(e => e.transferSize)"
    )
    with Dashboard(browser, server) as visitor:
        sizes = []
        for _ in range(2):
            visitor.open("/ols").page.locator(".lead-figure .main-svg").first.wait_for()
            sizes.append(sum(visitor.page.evaluate(on_the_wire)))
    assert 1_000_000 < sizes[0] < 3_500_000 and sizes[1] < 10_000
