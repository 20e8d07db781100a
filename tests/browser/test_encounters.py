"""The encounter browser and its avoidance bench."""

import re

from playwright.sync_api import expect


def test_encounters_are_narrowed_and_a_link_opens_the_chosen_one(dashboard):
    page = dashboard.open("/encounters?encounters=5000").page
    dashboard.choose("given", re.compile("^C$"))
    page.wait_for_url(re.compile("given="))
    dashboard.run()
    expect(page.locator(".verdict")).to_contain_text("demonstration model")
    dashboard.chart("layers")
    dashboard.tab("Encounters")
    grid = dashboard.block("pick-encounter")
    grid.locator('.ag-row[row-index="4"] [col-id="c0"]').click()
    assert set(grid.locator('.ag-row [col-id="c4"]').all_inner_texts()) == {"C"}
    page.wait_for_url(re.compile("view_encounter=4"))
    expect(
        dashboard.open(page.url).page.get_by_role("heading", name="Encounter 4", exact=True)
    ).to_be_visible()
    replay = dashboard.block("encounter")
    replay.locator(".updatemenu-button", has_text="Play").click()
    expect(replay.locator(".slider-group > text.slider-label")).to_contain_text(": -")


def test_a_published_requirement_brings_its_well_clear_and_the_range_is_solved(dashboard):
    study = "model=head-on&encounters=4000&logic=daa&sensor_range_nm=0.5&carried_by=any&solve_range=true"
    page = dashboard.open(f"/encounters?{study}").page
    dashboard.choose("requirement", re.compile("non-cooperative"))
    page.wait_for_url(re.compile("well_clear=f3442"))
    dashboard.run()
    expect(dashboard.verdict).to_contain_text(re.compile("with a 0.5 NM sensor has .* under ASTM F3442"))
    expect(page.locator(".verdict")).to_contain_text(re.compile(r"A sensor range of 1\.\d NM is enough"))
    expect(dashboard.chart("range")).to_contain_text("Enough")
    dashboard.chart("delay")
