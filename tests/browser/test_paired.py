"""The paired-approach page, and the simulation that follows from it."""

import re

from playwright.sync_api import expect


def test_the_verdict_follows_typing_and_impossible_inputs_are_named(dashboard):
    dashboard.open("/paired")
    expect(dashboard.verdict).to_contain_text(re.compile(r"KSFO 28L/28R \(7\d\d ft\) is not feasible"))
    expect(dashboard.chart("spacing")).to_be_in_viewport()
    dashboard.fill("fte_95_m", "10")
    expect(dashboard.verdict).to_contain_text("is feasible")
    dashboard.fill("front_gate_ft", "2000")
    expect(dashboard.verdict).to_contain_text("collision limit")
    dashboard.tab("Fleet")
    expect(dashboard.block("fleet-matrix")).to_contain_text("of the traffic can be paired")
    dashboard.tab("US pairs")
    expect(dashboard.block("us-pairs")).to_contain_text("front gate too short")
    dashboard.fill("epu_m", "2")
    expect(dashboard.error("epu_m")).to_contain_text("navigation error")
    expect(dashboard.open("/paired?epu_m=2").error("epu_m")).to_be_in_viewport()


def test_a_speed_typed_on_the_page_replaces_that_of_an_older_link(dashboard):
    dashboard.open("/paired?below_400_ft=true&final_speed_kt=120")
    expect(dashboard.verdict).to_contain_text("1,213 ft")
    dashboard.fill("trail_final_kt", "140")
    expect(dashboard.verdict).to_contain_text("1,149 ft")


def test_pairs_are_flown_in_the_background_and_replayed(dashboard):
    dashboard.open("/paired-simulation?trials=10000")
    dashboard.run()
    expect(dashboard.verdict).to_contain_text("miss the budget for alerts")
    dashboard.chart("convergence")
    dashboard.tab("Replay")
    expect(dashboard.block("replay")).to_contain_text("A wake encounter")
    dashboard.chart("across")
