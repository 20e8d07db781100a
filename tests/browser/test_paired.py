"""The paired-approach page, and the simulation in its tab."""

import re

from playwright.sync_api import expect


def test_the_advice_gives_a_feasible_pair_that_the_simulation_confirms(dashboard):
    page = dashboard.open("/paired").page
    expect(dashboard.verdict).to_contain_text("too close")
    expect(dashboard.chart("schedule")).to_be_in_viewport()
    advised = page.get_by_text(re.compile("It is feasible if")).first.inner_text()
    dashboard.fill("fte_95_m", re.search(r"at most ([\d.]+) m", advised)[1])
    expect(dashboard.verdict).to_contain_text("to spare")
    dashboard.tab("Capacity")
    expect(dashboard.block("capacity")).to_contain_text("Successive arrivals are paired")
    dashboard.tab("Simulation")
    expect(page.get_by_text("simulated pairs keep the budgets").first).to_be_visible(timeout=120_000)
    dashboard.tab("Replay")
    dashboard.chart("across")


def test_an_impossible_input_in_a_link_is_named_beside_its_field(dashboard):
    expect(dashboard.open("/paired?epu_m=2").error("epu_m")).to_contain_text("navigation error")
