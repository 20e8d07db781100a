import re

from playwright.sync_api import expect

from support.browser import Dashboard

SMALL = "/adw?trials=60000"


def test_an_analyst_picks_runways_runs_and_explores_the_window(dashboard):
    page = dashboard.open(SMALL).page
    dashboard.chart("rose")
    expect(page.locator(".status")).to_contain_text("Press Run")
    dashboard.choose("airport", "KMSP", typed="minneapolis")
    dashboard.choose("arrival_runway", re.compile("^35"))
    dashboard.choose("departure_runway", re.compile("^30L"))
    page.wait_for_url(re.compile("airport=KMSP.*departure_runway=30L"))
    dashboard.run()
    expect(dashboard.verdict).to_contain_text("Hold departures on 30L while an arrival to 35")
    expect(page.locator(".verdict .notional")).to_contain_text("Notional")
    expect(page.locator(".result")).to_contain_text("stand-in")
    dashboard.chart("plan")

    dashboard.tab("Try a window")
    drag_a_bound(page)
    dashboard.knob("outer").locator("input").fill("0.1")
    dashboard.knob("inner").locator("input").fill("0")
    expect(page.locator(".blocks .notice.tone-bad")).to_contain_text("0.1 to 0")
    page.wait_for_url(re.compile("view_outer=0.1"))

    dashboard.tab("Violations")
    cell = page.locator('.ag-row[row-index="2"] [col-id="c0"]')
    cell.click()
    expect(page.get_by_role("heading", name=f"Trial {cell.inner_text()}")).to_be_visible()
    rows = dashboard.export("Violations")[1].decode("utf-8-sig").splitlines()
    assert rows[3].startswith(f"{cell.inner_text()},")


def test_a_tried_window_becomes_the_window_in_force_and_stays_in_the_link_and_the_report(dashboard):
    pair = "airport=KMSP&arrival_runway=35&departure_runway=30L"
    page = dashboard.open(f"/adw?{pair}&tls=1e-6&trials=20000").page
    dashboard.run()
    expect(dashboard.verdict).to_contain_text("governs the take-off clearance")
    dashboard.chart("heights")
    dashboard.tab("How sure")
    dashboard.chart("margins")
    expect(dashboard.block("flight-sets")).to_contain_text("Orly")

    dashboard.tab("Try a window")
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
    line.wait_for(state="attached")
    line.scroll_into_view_if_needed()
    box, said = line.bounding_box(), page.locator(".blocks .notice").first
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
    expect(dashboard.page.locator(".provenance div", has_text="Departure models").first).to_contain_text(
        "observed"
    )


def test_kennedy_from_uploaded_runways_and_weather(dashboard, samples):
    dashboard.open("/adw?airport=KJFK&arrival_runway=22L&departure_runway=13R&trials=20000")
    dashboard.upload("weather", samples / "jfk-asos.txt")
    dashboard.upload("runways", samples / "runways.csv")
    dashboard.run()
    expect(dashboard.page.locator(".provenance")).to_contain_text("jfk-asos.txt")
    expect(dashboard.page.locator(".provenance")).to_contain_text("runways.csv")
