import re

from playwright.sync_api import expect

from support.browser import Dashboard
from support.server import wait_until

MINNEAPOLIS = "/adw?airport=KMSP&arrival_runway=35&departure_runway=30L&tls=1e-7&trials=60000"


def test_an_analyst_picks_runways_sees_the_real_conflicts_and_takes_a_mitigation(dashboard):
    page = dashboard.open("/adw?tls=1e-7&trials=60000").page
    dashboard.chart("rose")
    dashboard.choose("airport", "KMSP", typed="minneapolis")
    page.wait_for_url(re.compile("airport=KMSP.*arrival_runway="))
    expect(dashboard.block("plan")).to_contain_text("30R")
    dashboard.choose("arrival_runway", re.compile("^35"), typed="35")
    dashboard.choose("departure_runway", re.compile("^30L"), typed="30L")
    page.wait_for_url(re.compile("airport=KMSP.*departure_runway=30L"))
    dashboard.run()
    expect(dashboard.verdict).to_contain_text("Hold departures on 30L while an arrival to 35")
    expect(dashboard.chart("risk")).to_contain_text("Real flights")
    assert dashboard.export("Violations")[1].decode("utf-8-sig").startswith("trial,position_nm")

    dashboard.tab("Limiting pairs")
    expect(dashboard.block("limiting-pairs")).to_contain_text("real")

    dashboard.tab("Cost and mitigations")
    dashboard.chart("capacity")
    page.locator(".notice", has_text="Turn the missed approach 30° right").get_by_role("link").click()
    page.wait_for_url(re.compile("airport=KMSP.*arrival_turn_deg=30"))


def test_a_tried_window_becomes_the_window_in_force_and_stays_in_the_link_and_the_report(dashboard):
    page = dashboard.open(f"{MINNEAPOLIS}&rank_mitigations=false").page
    dashboard.run()
    dashboard.verdict.wait_for()
    dashboard.tab("Margins")
    drag_a_bound(page)
    dashboard.knob("inner").locator("input").fill("0.1")
    dashboard.knob("outer").locator("input").fill("0.4")
    expect(page.locator(".blocks .notice.tone-bad")).to_contain_text("0.4 to 0.1")
    page.get_by_role("link", name="Make it the window in force").click()
    page.wait_for_url(re.compile("in_force_outer_nm=0.4"))
    dashboard.run()
    expect(dashboard.verdict).to_contain_text(
        re.compile("KMSP 35/30L: the window in force, 0.4 to 0.1 NM.*misses")
    )
    assert "the window in force, 0.4 to 0.1 NM" in dashboard.report().decode()


def drag_a_bound(page):
    line = page.locator('.shapelayer g[drag-helper="true"] path').first
    said = page.locator(".blocks .notice").first
    # The figure is drawn again as it takes its size, which replaces its lines.
    line.wait_for(state="attached")
    page.wait_for_timeout(1500)
    line.evaluate("line => line.scrollIntoView({ block: 'center' })")
    box = wait_until(line.bounding_box)
    before = said.inner_text()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] - 40, box["y"] + box["height"] / 2, steps=4)
    page.mouse.up()
    expect(said).not_to_have_text(before)


def test_faults_are_named_beside_their_field_and_a_fleet_is_edited_in_its_grid(dashboard):
    dashboard.open("/adw?airport=KJFK&arrival_runway=04R&departure_runway=04L")
    expect(dashboard.error("departure_runway")).to_contain_text("parallel")
    dashboard.fill("tls", "small")
    expect(dashboard.error("tls")).to_contain_text("must be a valid number")
    dashboard.unfold("arrival_fleet").locator('.ag-row[row-index="0"] [col-id="aircraft"]').click()
    dashboard.page.keyboard.press("Control+A")
    dashboard.page.keyboard.type("DH8D\n")
    dashboard.page.wait_for_url(re.compile("arrival_fleet=.*DH8D"))
    dashboard.field("arrival_fleet").get_by_text("Add a row").click()
    expect(dashboard.field("arrival_fleet").locator('[col-id="share"][role="gridcell"]')).to_have_count(8)


def test_a_second_browser_attaches_and_a_killed_or_cancelled_run_can_be_resumed(dashboard, browser, server):
    page = dashboard.open("/adw?trials=2000000000").page
    dashboard.run()
    page.locator("#adw--live .main-svg").first.wait_for()
    expect(page.locator(".progress-text")).to_contain_text("left")
    with Dashboard(browser, server) as second:
        expect(second.open(page.url).page.locator(".progress-text")).to_contain_text("trials")
    for worker in server.workers():
        worker.kill()
    expect(page.locator("#adw--alert")).to_contain_text("was stopped")
    dashboard.run("Resume")
    dashboard.run("Cancel")
    expect(page.locator(".status")).to_contain_text("cancelled")
    expect(page.get_by_role("button", name="Resume")).to_be_enabled()


def test_orly_from_uploaded_tracks(dashboard, samples):
    dashboard.open("/adw?airport=LFPO&arrival_runway=25&departure_runway=24&trials=20000")
    dashboard.upload("tracks", samples / "paris.json.gz")
    dashboard.run()
    dashboard.verdict.wait_for()
    expect(dashboard.block("plan")).to_contain_text("12.6°")
    expect(dashboard.page.locator(".provenance")).to_contain_text("Fitted to paris")
