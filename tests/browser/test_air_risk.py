"""The air-risk page."""

import io
import re
import zipfile

from playwright.sync_api import expect

from aerorisk.core.methods.encounters import files
from support.air_traffic import saved_model, steady

SMALL = "/air-risk?encounters=5000&own_height_ft=300"


def test_a_drones_rate_is_judged_replayed_and_exported(dashboard):
    page = dashboard.open(SMALL).page
    dashboard.fill("target_per_h", "1e-4")
    page.wait_for_url(re.compile("target_per_h="))
    dashboard.run()
    expect(dashboard.verdict).to_contain_text("over the target")
    expect(page.locator(".verdict")).to_contain_text("needs avoidance with a risk ratio")
    assert dashboard.chart("against-density").bounding_box()["y"] < 720 - 250

    dashboard.tab("Encounters")
    dashboard.block("pick-encounter").locator('.ag-row[row-index="3"] [col-id="c0"]').click()
    expect(page.get_by_role("heading", name="Encounter 3", exact=True)).to_be_visible()
    dashboard.tab("Convergence")
    expect(dashboard.chart("convergence")).to_contain_text("Closed form")
    _, content = dashboard.export("Lincoln's waypoints")
    assert "encounters.dat" in zipfile.ZipFile(io.BytesIO(content)).namelist()


def test_a_correlated_model_is_sent_to_its_page_and_a_height_outside_a_model_is_said_before_run(
    dashboard, tmp_path
):
    page = dashboard.open(SMALL).page
    (tmp_path / "pairs.txt").write_bytes(files.KIND.sample()[1])
    dashboard.upload("model", tmp_path / "pairs.txt", confirm=False)
    expect(page.locator("#upload-preview")).to_contain_text("The Encounter browser page takes it")
    dashboard.open(SMALL).upload("model", saved_model(tmp_path, steady(L=((3000, 5000), [1]))))
    expect(dashboard.error("own_height_ft")).to_contain_text("from 3,000 to 5,000 ft")


def test_a_route_across_the_finals_is_undecided_and_drawn_with_the_runways(dashboard):
    dashboard.open(f"{SMALL}&route=notional-bay-route&density_per_nm3=1e-5&target_per_h=1e-4").run()
    expect(dashboard.verdict).to_contain_text("enters the traffic of KSFO")
    expect(dashboard.chart("plan")).to_contain_text("KSFO")
    expect(dashboard.chart("by-leg")).to_contain_text("aerodrome traffic")


def test_a_measured_density_is_shown_in_plan_by_height_and_by_hour(dashboard):
    dashboard.open(f"{SMALL}&tracks=notional-light-traffic&centre_lat_deg=45&centre_lon_deg=-30").run()
    expect(dashboard.page.locator(".verdict")).to_contain_text("only aircraft that broadcast")
    dashboard.tab("Density")
    for key in ("site", "by-height", "by-hour"):
        expect(dashboard.chart(key)).to_contain_text("Aircraft per NM³")
