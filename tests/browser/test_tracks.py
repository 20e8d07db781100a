from playwright.sync_api import expect

from support.archives import day_archive


def test_runway_data_is_named_and_an_archive_is_cut_in_the_preview(dashboard, tmp_path):
    page = dashboard.open("/ols?airport=KSFO&runway=28R").page
    expect(page.locator(".provenance")).to_contain_text("NASR, effective 2026-09-03")
    dashboard.unfold("runways")
    expect(page.get_by_role("button", name="Get today's OurAirports")).to_be_visible()

    dashboard.upload("tracks", day_archive(tmp_path / "day.tar"), confirm=False)
    expect(page.locator("#upload-preview .notice").first).to_contain_text("flights")
    page.get_by_text("Correct the columns and units").click()
    page.get_by_label("Cut a day archive to airport").fill("SFO")
    dashboard.run("Read again with these choices")
    expect(page.locator("#upload-preview")).to_contain_text("9 have reports within 30 NM of SFO")
