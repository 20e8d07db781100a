"""What every page has in common: the band, the figure, the form, tables, presenting and access for all."""

import csv
import io
import itertools
import json
import re
from urllib.parse import urlencode

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from support.browser import Dashboard

BOXES = "all => all.map(each => each.getBoundingClientRect().toJSON())"


def serious_faults(page):
    violations = Axe().run(page).response["violations"]
    serious = [each for each in violations if each["impact"] in ("serious", "critical")]
    return [f"{each['id']}: {node['html'][:160]}" for each in serious for node in each["nodes"][:3]]


def lead_figure(page):
    page.locator(".lead-figure .main-svg").first.wait_for()
    return page.locator(".lead-figure")


def downloaded_rows(dashboard, card):
    content = dashboard.download(card.get_by_text("CSV", exact=True))[1]
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))


def test_the_band_and_the_figure_share_the_first_screen_and_what_fails_is_in_sight(dashboard):
    page = dashboard.open("/sro").page
    figure = lead_figure(page)
    band, drawn = page.locator(".verdict").bounding_box(), figure.bounding_box()
    assert band["width"] == drawn["width"] > 900 and drawn["height"] > 2 * band["height"]
    expect(figure).to_be_in_viewport(ratio=1)
    assert page.locator(".estimates .estimate").count() <= 4
    for flag in ("failing", "notional"):
        expect(page.locator(f".verdict .{flag}")).to_be_in_viewport(ratio=1)
    expect(page.locator(".provenance")).to_be_hidden()
    page.locator(".verdict .contents").click()
    expect(page.locator(".provenance")).to_be_visible()
    expect(page.locator(".verdict abbr").first).to_have_attribute("title", re.compile(r"\w+ \w+"))
    page.get_by_text("Method and limits").click()
    expect(page.locator("#method-text p").first).to_be_visible()
    page.set_viewport_size({"width": 820, "height": 1180})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 820")


def test_a_folded_input_counts_once_typed_and_is_in_sight_when_its_link_opens(dashboard):
    page = dashboard.open("/paired").page
    before = dashboard.numbers()
    expect(page.locator('[data-field="safe_encounter_ft"]')).to_have_count(0)
    dashboard.fill("safe_encounter_ft", "-1")
    expect(dashboard.error("safe_encounter_ft")).to_contain_text("must be")
    expect(page.locator(".run-button")).to_be_disabled()
    dashboard.fill("safe_encounter_ft", "321")
    page.wait_for_url(re.compile("safe_encounter_ft=321"))
    expect(page.locator(".result:not(.stale) .verdict")).not_to_have_text(before, use_inner_text=True)
    page.reload()
    expect(page.locator('[data-field="safe_encounter_ft"] input')).to_be_visible()
    # As a click on a figure does, when one of its axes is a folded input.
    page.evaluate("dash_clientside.set_props('paired--patch', {data: {headwind_kt: 7}})")
    expect(page.locator('[data-field="headwind_kt"] input')).to_have_value("7")
    page.wait_for_url(re.compile("headwind_kt=7.*safe_encounter_ft=321"))


def test_a_link_of_release_two_opens_with_its_renamed_input(dashboard):
    page = dashboard.open("/paired?edition=2&final_speed_kt=135").page
    dashboard.verdict.wait_for()
    expect(dashboard.field("trail_final_kt").locator("input")).to_have_value("135")
    expect(page.locator(".outputs > .notice")).to_have_count(0)
    page.wait_for_url(lambda url: "trail_final_kt=135" in url and "edition" not in url)


def test_presenting_fits_the_screen_with_its_caveats_and_the_unit_switch(dashboard):
    page = dashboard.open("/paired").page
    lead_figure(page)
    figures = page.locator(".figure").evaluate_all("all => all.map(each => each.dataset.block)")
    page.get_by_role("button", name="Present").press("Enter")
    expect(page.locator(".inputs")).to_be_hidden()
    page.locator(".lengths").get_by_text("m", exact=True).click()
    expect(dashboard.verdict).to_contain_text("749 ft [228.3 m]")
    page.wait_for_url("**view_units=m*")
    for caveat in page.locator(".grounds :is(.misses, .conditions li, .warnings li)").all():
        expect(caveat).to_be_in_viewport(ratio=1)
    assert page.locator(".conditions li").count() > 2
    shown = page.locator("[data-block]:visible")
    for key in figures:
        expect(shown).to_have_attribute("data-block", key)
        expect(shown).to_be_in_viewport(ratio=1)
        page.keyboard.press("ArrowRight")
    expect(page.get_by_role("tab").nth(1)).to_have_attribute("aria-selected", "true")
    expect(shown).not_to_have_attribute("data-block", figures[-1])
    page.keyboard.press("ArrowLeft")
    expect(shown).to_have_attribute("data-block", figures[-1])
    assert page.evaluate("document.documentElement.scrollHeight") <= 720
    page.keyboard.press("Escape")
    expect(page.locator(".inputs")).to_be_visible()


def test_a_long_table_sorts_filters_and_downloads_whole(dashboard):
    table = dashboard.open("/paired?view_tab=airports").page.locator(".long-table").first
    table.locator(".ag-row").first.wait_for()
    header, *rows = downloaded_rows(dashboard, table)
    assert len(rows) > table.locator(".ag-row").count()
    column = next(index for index, name in enumerate(header) if name.endswith("(ft)"))
    top = table.locator(f'.ag-row[row-index="0"] [col-id="c{column}"]')
    for extreme in (min, max):
        table.locator(f'.ag-header-cell[col-id="c{column}"] .ag-header-cell-text').click()
        expect(top).to_have_text(f"{extreme(float(row[column]) for row in rows):,g}")
    table.get_by_placeholder("Filter").fill("ksfo")
    expect(table.locator('.ag-row [col-id="c0"]')).to_have_count(sum("KSFO" in ",".join(row) for row in rows))
    assert downloaded_rows(dashboard, table) == [header, *rows]


def test_a_figures_csv_holds_a_name_as_it_was_typed(dashboard):
    name = "Smith & <Sons>"
    crane = {"name": name, "position": "40°37'05.2\"N 73°47'19.0\"W", "height_m": 46}
    figure = lead_figure(dashboard.open(f"/ols?{urlencode({'obstacles': json.dumps([crane])})}").page)
    cells = [cell for row in downloaded_rows(dashboard, figure) for cell in row]
    assert any(name in cell for cell in cells) and not any("&amp;" in cell for cell in cells)


def test_no_label_covers_another_at_the_airport_with_most_runways(dashboard):
    labels = dashboard.open("/airport?code=KORD").chart("plan").locator(".annotation-text")
    expect(labels).to_have_count(16 + 1)
    for one, other in itertools.combinations(labels.evaluate_all(BOXES), 2):
        width = min(one["right"], other["right"]) - max(one["left"], other["left"])
        height = min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])
        assert min(width, height) <= 0


def test_a_scene_holds_its_first_drag(dashboard):
    page = dashboard.open("/sro?view_tab=sensitivity").page
    plot = lead_figure(page).locator(".js-plotly-plot")
    box = plot.locator(".gl-container canvas").first.bounding_box()
    assert box["height"] > 350
    eye = "plot => plot._fullLayout.scene._scene.getCamera().eye.x"
    before = plot.evaluate(eye)
    page.mouse.move(box["x"] + 300, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 420, box["y"] + 200, steps=3)
    page.mouse.up()
    page.get_by_role("button", name="Enlarge").first.click()
    page.wait_for_function("() => document.querySelector('.gl-container canvas').clientHeight > 600")
    assert abs(plot.evaluate(eye) - before) > 0.1


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_no_serious_fault_and_the_skip_link_reaches_the_result(dashboard, scheme):
    page = dashboard.page
    page.emulate_media(color_scheme=scheme)
    pages = {"/": ".drop-zone", "/manual/glossary": "table", "/ols": ".lead-figure .main-svg"}
    for route, ready in pages.items():
        dashboard.open(route).page.locator(ready).first.wait_for()
        expect(page.locator("html")).to_have_attribute("data-mantine-color-scheme", scheme)
        page.locator(".verdict details").evaluate_all("all => all.forEach(fold => fold.open = true)")
        assert serious_faults(page) == []
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#result")).to_be_focused()


def test_the_first_figure_needs_none_of_dashs_scripts_and_a_second_visit_fetches_no_script(browser, server):
    on_the_wire = (
        "performance.getEntriesByType('resource').filter(e => /\\.js/.test(e.name)).map(e => e.transferSize)"
    )
    with Dashboard(browser, server) as visitor:
        page, sizes = visitor.page, []
        for _ in range(2):
            lead_figure(visitor.open("/paired").page)
            expect(page.locator("#first-look")).to_have_count(0)
            sizes.append(sum(page.evaluate(on_the_wire)))
        page.route("**/_dash-component-suites/**", lambda request: request.abort())
        page.goto(f"{server.url}/paired")
        expect(page.locator("#first-look .main-svg").first).to_be_in_viewport(ratio=1)
        expect(page.locator("#first-look .verdict")).to_contain_text("KSFO")
    assert 1_000_000 < sizes[0] < 3_500_000 and sizes[1] < 10_000
