"""Uploads into a form, and the permanent pages of the supporting analyses."""

import pytest
from playwright.sync_api import expect

from aerorisk.core import registry
from aerorisk.core.runs import store
from support.studies import SMALL, finished


def test_orlys_surface_from_uploaded_tracks(dashboard, samples):
    dashboard.open("/ols?airport=LFPO")
    dashboard.upload("tracks", samples / "paris.json.gz")
    expect(dashboard.page.locator(".status")).to_contain_text("Press Run")
    dashboard.run()
    expect(dashboard.verdict).to_contain_text("LFPO")
    expect(dashboard.page.locator(".provenance")).to_contain_text("paris.json.gz")


def test_an_unclear_unit_is_asked_for_in_the_upload_preview(dashboard, tmp_path):
    (tmp_path / "crane.csv").write_text(
        "name;latitude;longitude;top elevation\nTall crane;37,6;-122,34;600\n"
    )
    page = dashboard.open("/ols").page
    dashboard.upload("obstacle_file", tmp_path / "crane.csv", confirm=False)
    expect(page.locator("#upload-preview .notice")).to_contain_text("unit")
    page.locator('[data-column="amsl_m"] input:visible').nth(1).click()
    page.get_by_role("option", name="ft", exact=True).click()
    dashboard.run("Read again with these choices")
    expect(page.locator("#upload-preview")).to_contain_text("182.88")
    dashboard.run("Use this file")
    expect(dashboard.verdict).to_contain_text("Tall crane")


@pytest.mark.parametrize("name", [name for name in registry.NAMES if name not in registry.MAIN])
def test_a_supporting_page_shows_its_run(dashboard, name):
    run_id = finished(name, **SMALL[name])
    dashboard.open(f"/r/{run_id}")
    expect(dashboard.verdict).to_have_text(store.outcome(run_id).verdict)
    expect(dashboard.page.locator(".blocks .main-svg").first).to_be_visible()
    assert dashboard.page.url.endswith(f"/r/{run_id}")
