import re

from playwright.sync_api import expect

from support import landings


def test_the_advice_is_followed_by_typing_and_a_fleet_keeps_the_rules(dashboard):
    page = dashboard.open("/sro").page
    expect(dashboard.verdict).to_contain_text("4.4 × 10⁻³, above")
    expect(dashboard.chart("contours")).to_contain_text("Capacity, 41 an hour")
    advised_s = re.search(r"separation of\s([\d.]+)", dashboard.numbers())[1]
    dashboard.fill("separation_mean_s", "-1")
    expect(dashboard.error("separation_mean_s")).to_contain_text("must be")
    dashboard.fill("separation_mean_s", advised_s)
    expect(dashboard.verdict).to_contain_text("within the target")

    dashboard.tab("Sensitivity")
    plot = dashboard.chart("sweep").locator(".nsewdrag")
    plot.hover(position={"x": 120, "y": 40}, force=True)
    page.locator(".hovertext").first.wait_for()
    plot.click(position={"x": 120, "y": 40}, force=True)
    page.wait_for_url(re.compile("rot_mean_s="))

    dashboard.tab("Sources of risk")
    dashboard.choose("separation_model", "By leader and follower")
    dashboard.choose("separation_standard", "FAA consolidated")
    expect(dashboard.block("matrix")).to_contain_text("7110.65")
    dashboard.fill("buffer_s", "40")
    dashboard.fill("radar_minimum_nm", "2.5")
    expect(dashboard.verdict).to_contain_text("50 s or less")


def test_an_uploaded_table_without_overlaps_is_judged_before_go_arounds(dashboard, tmp_path):
    landings.write(landings.World(), tmp_path / "week.csv", 4000, below_s=0)
    dashboard.open("/sro").upload("landings", tmp_path / "week.csv")
    dashboard.run()
    expect(dashboard.verdict).to_contain_text(re.compile("“week.csv”.*before any go-around.*above"))
    dashboard.tab("Observed landings")
    expect(dashboard.chart("margins")).to_contain_text("Observed")
    dashboard.fill("target", "0.02")
    expect(dashboard.verdict).to_contain_text("within the target")
