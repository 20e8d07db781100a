"""The pages around the analyses, and presenting them."""

import json
import re
from urllib.parse import quote

from playwright.sync_api import expect

import aerorisk
from aerorisk.core import registry
from aerorisk.core.runs import dossiers, lifecycle, studies, verification
from aerorisk.core.storage import datakinds
from support.browser import Dashboard
from support.flights import synthetic_tracks
from support.server import Server
from support.studies import finished

MARKUP = "=1+1<img src=x onerror=window.hit=1>"


def test_the_home_page_leads_to_an_example_that_runs_by_itself(dashboard):
    page = dashboard.open("/").page
    for name in registry.MAIN:
        expect(page.get_by_text(registry.get(name).question)).to_be_visible()
    page.get_by_role("link", name="All airspace").click()
    expect(page.locator(".progress-text, .verdict").filter(has_text="encounters").first).to_be_visible()
    lifecycle.cancel(studies.run_id(aerorisk.study({"analysis": "encounters"})))


def test_a_link_keeps_its_good_fields_and_names_bad_fields_and_missing_data(dashboard):
    page = dashboard.open(f"/adw?tls=1e-8&colour=red&violation_ft=-5&layout=[&weather=sha256:{'0' * 64}").page
    expect(page.locator(".notice.tone-caution")).to_contain_text(["layout", "colour"])
    expect(dashboard.error("violation_ft")).to_contain_text("must be")
    assert float(dashboard.field("tls").locator("input").input_value()) == 1e-8
    dashboard.fill("violation_ft", 400)
    expect(dashboard.error("weather")).to_contain_text(f"lacks the weather data set sha256:{'0' * 64}")
    expect(dashboard.open("/r/000000000000").page.locator("h1")).to_have_text("This run cannot be shown")


def test_runs_are_titled_found_compared_cloned_deleted_and_restored(dashboard):
    first, second = (finished("sro-simulation", trials=500_000, rot_mean_s=mean) for mean in (48, 55))
    page = dashboard.open(f"/r/{first}").page
    page.get_by_label("Title").fill("Winter schedule")
    dashboard.run("Save")
    expect(page.locator("#run-saved")).to_have_text("Saved.")
    dashboard.open("/runs")
    for run_id in (first, second):
        page.get_by_role("checkbox", name=run_id).check()
    expect(page.locator("#runs-compare")).to_have_attribute("href", re.compile(second))
    page.locator("#runs-compare").click()
    expect(page.locator("main")).to_contain_text("exceeds sampling error")
    expect(page.locator("main")).to_contain_text("Mean occupancy time")
    page.locator(".blocks .main-svg").first.wait_for()

    dashboard.open("/runs").page.get_by_role("checkbox", name=second).check()
    page.get_by_label("Dossier title").fill("Spring review")
    dashboard.run("Make a dossier of the ticked runs")
    expect(page.locator("h1")).to_have_text("Spring review")
    expect(page.locator(".study .finding")).to_have_count(1)
    page.get_by_label("Recommendation").fill("Keep the spacing.")
    dossiers.edit(dossiers.stored()[0].id, {"recommendation": "Add an exit.", "scope": "One runway."}, {})
    dashboard.run("Save")
    expect(page.locator("#dossier-saved")).to_contain_text("Both versions are kept")
    expect(page.get_by_label("Scope")).to_have_value("One runway.")
    report = dashboard.report()
    assert all(words in report for words in (b"Spring review", b"Keep the spacing.", b"Add an exit."))

    dashboard.open("/runs").page.get_by_label("Search the runs").fill("winter")
    expect(page.locator("#runs-list tbody tr")).to_have_count(1)
    assert "trials=500000" in page.locator("#runs-list").get_by_text("Clone").get_attribute("href")
    page.locator("#runs-list").get_by_role("button", name="Delete").click()
    page.get_by_text("Trash (1)").click()
    dashboard.run("Restore")
    expect(page.locator("#runs-list")).to_contain_text("Winter schedule")


def test_a_bundle_from_the_page_is_imported_under_a_path_prefix(dashboard, browser, tmp_path):
    dashboard.open(f"/r/{finished('paired', crosswind_kt=3)}")
    numbers = dashboard.numbers()
    (tmp_path / "run.zip").write_bytes(dashboard.export("Bundle")[1])
    with Server(tmp_path / "other", "--prefix", "/tools/risk") as server, Dashboard(browser, server) as other:
        with other.open("/runs").page.expect_file_chooser() as chooser:
            other.run("Import a bundle…")
        chooser.value.set_files(tmp_path / "run.zip")
        assert other.numbers() == numbers
        other.page.get_by_role("link", name="Clone").click()
        other.fill("crosswind_kt", 4)
        other.page.wait_for_url(f"{server.url}/paired?crosswind_kt=4*")
        assert other.faults == []


def test_the_data_page_offers_samples_and_shows_what_was_kept(dashboard, server, tmp_path):
    assert {server.request(f"/download/sample/{kind}")[0] for kind in datakinds.names()} == {200}
    card = dashboard.open("/data").page.locator('[data-kind="tracks"]')
    name, content = dashboard.download(card.get_by_text("Sample file"))
    (tmp_path / name).write_bytes(content + content.splitlines()[-1])
    dashboard.upload(card, tmp_path / name)
    card.locator("summary", has_text=name).click()
    expect(card).to_contain_text("1 report dropped")
    card.get_by_role("button", name="Delete").click()
    expect(card.locator("summary")).to_have_count(0)


def test_the_verification_page_shows_every_check_holding(dashboard):
    page = dashboard.open("/verification").page
    expect(page.locator("main h2")).to_have_count(len(verification.verified_analyses()))
    expect(page.locator("main")).to_contain_text("3.12 × 10⁻³")
    expect(page.get_by_text("Computing…")).to_have_count(0)
    standings = set(page.locator("tbody .badge").all_inner_texts())
    assert standings == {"reproduces the paper", "differs from the paper", "matches an independent value"}


def test_markup_and_formulas_stay_text(dashboard, tmp_path):
    tracks = tmp_path / f"{MARKUP}.csv"
    synthetic_tracks(12).assign(callsign=MARKUP).to_csv(tracks, index=False)
    obstacles = quote(json.dumps([{"name": MARKUP}]))
    page = dashboard.open(f"/ols?airport=KLGA&spacing_m=1500&furthest_m=3000&obstacles={obstacles}").page
    dashboard.upload("tracks", tracks)
    expect(page.locator(".status")).to_contain_text("Press Run")
    dashboard.run()
    page.get_by_role("link", name="Permanent link").click()
    page.get_by_label("Title").fill(f"</script>{MARKUP}")
    dashboard.run("Save")
    expect(page.locator("#run-saved")).to_have_text("Saved.")
    page.reload()
    expect(page.locator("h1")).to_have_text(f"</script>{MARKUP}")
    expect(dashboard.verdict).to_contain_text(MARKUP)
    expect(page.locator(".provenance")).to_contain_text(f"{MARKUP}.csv")
    name, table = dashboard.export("Obstacles")
    assert f"\n'{MARKUP}" in table.decode() and re.fullmatch(r"[\w.-]+", name)
    (tmp_path / "report.html").write_bytes(dashboard.report())
    for address in ("/runs", (tmp_path / "report.html").as_uri()):
        page.goto(address if address.startswith("file:") else dashboard.server.url + address)
        expect(page.locator("body")).to_contain_text(MARKUP)
        assert page.locator('img[src="x"]').count() == 0 and not page.evaluate("window.hit")
