"""The obstacle page, as a safeguarding officer uses it."""

import json
import math

from playwright.sync_api import expect


def type_in_cell(dashboard, column, text):
    cell = dashboard.field("obstacles").locator(f'.ag-row [col-id="{column}"]').first
    cell.click()
    dashboard.page.keyboard.press("Control+A")
    dashboard.page.keyboard.insert_text(text)
    dashboard.page.keyboard.press("Enter")


def test_the_page_opens_on_a_crane_among_real_flights_and_the_first_drag_of_the_scene_holds(dashboard):
    page = dashboard.open("/ols").page
    expect(dashboard.verdict).to_contain_text("At KSFO, Notional crane")
    assert dashboard.chart("map").bounding_box()["y"] < 400
    dashboard.tab("Airspace")
    dashboard.chart("release")
    dashboard.knob("section").get_by_role("slider").press("ArrowRight")
    expect(page.get_by_role("heading", name="Section at 3,500 m")).to_be_visible()

    dashboard.tab("3D view")
    scene = dashboard.chart("surface")
    scene.locator("canvas").first.wait_for()
    expect(page.locator('[data-dash-is-loading="true"], .dash-graph--pending')).to_have_count(0)
    eye = "plot => Object.values(plot._fullLayout.scene._scene.getCamera().eye)"
    box, before = scene.bounding_box(), scene.evaluate(eye)
    x, y = box["x"] + box["width"] / 3, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    # How far a drag turns the scene depends on the frame rate. One that is undone returns to the very start.
    for step in range(1, 7):
        page.mouse.move(x + 15 * step, y + 5 * step)
        page.wait_for_timeout(100)
    page.mouse.up()
    page.wait_for_timeout(1500)
    assert math.dist(scene.evaluate(eye), before) > 0.05


def test_a_crane_by_pasted_coordinates_is_held_against_the_whole_aerodrome(dashboard):
    dashboard.open("/ols").verdict.wait_for()
    dashboard.field("obstacles").get_by_text("Add a row").click()
    type_in_cell(dashboard, "position", "40°37'05.2\"N 73°47'19.0\"W")
    expect(dashboard.verdict).to_contain_text("At KJFK, Crane (60 m above threshold 04L) penetrates")
    type_in_cell(dashboard, "height_m", "3")
    expect(dashboard.verdict).to_contain_text("m under the approach surface")
    features = json.loads(dashboard.export("Height limits (GeoJSON)")[1])["features"]
    assert {each["properties"]["kind"] for each in features} == {"limit", "obstacle"}


def test_a_click_beside_a_runways_end_places_a_crane_and_keeps_the_runway(dashboard):
    page = dashboard.open("/ols?airport=KLGA&runway=04").page
    end = dashboard.chart("map").locator(".scatterlayer .point").last.bounding_box()
    page.mouse.click(end["x"] + 8, end["y"] + 8)
    expect(dashboard.verdict).to_contain_text("At KLGA, Crane (60 m above threshold 04) penetrates")
