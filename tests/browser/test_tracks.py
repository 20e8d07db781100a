import numpy as np
import rasterio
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


def test_terrain_that_states_no_unit_is_asked_about_in_the_preview(dashboard, tmp_path):
    # California's zone 3 grid is in feet, and this square of 40,000 ft is around San Francisco's airport.
    grid = rasterio.Affine(400, 0, 6_000_000, 0, -400, 2_073_000)
    with rasterio.open(
        tmp_path / "county.tif", "w", "GTiff", 100, 100, 1, "EPSG:2227", grid, "int16"
    ) as raster:
        raster.write(np.full((100, 100), 10, np.int16), 1)
    page = dashboard.open("/ols?airport=KSFO&runway=28R").page
    dashboard.upload("terrain", tmp_path / "county.tif", confirm=False)
    expect(page.locator("#upload-preview")).to_contain_text("in m or ft")
    page.get_by_role("combobox", name="unit", exact=True).click()
    page.get_by_role("option", name="ft", exact=True).click()
    dashboard.run("Read again with these choices")
    expect(page.locator("#upload-preview")).to_contain_text("cells of 122 m")
    page.get_by_role("button", name="Use this file").click()
    expect(page.locator(".provenance")).to_contain_text("county.tif")
