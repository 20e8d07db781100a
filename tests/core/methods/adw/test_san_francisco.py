"""The built-in observed models, against figures computed from the same tracks without aerorisk."""

import numpy as np
import pytest

import aerorisk
from aerorisk.core.methods.adw import inputs, study
from aerorisk.core.methods.adw.simulation import flown
from aerorisk.core.methods.adw.traffic import case
from aerorisk.core.methods.adw.window import other_airports
from aerorisk.core.study.context import Context

AT_HOME = {"airport": "KSFO", "arrival_runway": "28R", "departure_runway": "01R"}
MINNEAPOLIS = {"airport": "KMSP", "arrival_runway": "35", "departure_runway": "30L"}


def case_of(**changes):
    given = aerorisk.study({"analysis": "adw", **changes})
    return case.build(given, inputs.resolve(given, Context()), (-2, 4))


def heights_ft(scenario, distance_m):
    row = next(row for row in flown.departure_heights(scenario) if row.distance_m == distance_m)
    return np.array([row.p10_ft, row.p50_ft, row.p90_ft])


@pytest.mark.parametrize(
    ("aircraft", "at_3000_ft", "at_6000_ft"),
    [("A320", (599, 823, 1079), (1794, 2291, 2838)), ("B739", (301, 540, 759), (1535, 1848, 2400))],
)
def test_simulated_departures_climb_like_the_observed_ones(aircraft, at_3000_ft, at_6000_ft):
    scenario = case_of(**AT_HOME, departure_fleet=[{"aircraft": aircraft}]).scenario
    np.testing.assert_allclose(heights_ft(scenario, 3000), at_3000_ft, atol=90)
    np.testing.assert_allclose(heights_ft(scenario, 6000), at_6000_ft, atol=170)


def test_thin_air_and_a_tailwind_flatten_them():
    model = inputs.model_set("san-francisco").get("departure", "A320")
    usual = np.array([3, 15, 13, 9000, 0])
    changes = [[0, 0, 0, 0, 0], [-8, 0, 0, 0, 0], [0, 20, 0, 0, 0], [0, 0, 5000, 0, 0]]
    mean = model.profiles(model.expected_scores(usual + changes))
    first, *others = (
        np.interp(13_000, along, height) for along, height in zip(mean.along, mean.height, strict=True)
    )
    assert max(others) < first - 50


def test_the_defaults_are_the_sets_own_go_arounds_and_the_held_out_months_agree():
    models = inputs.model_set("san-francisco")
    missed = sum(use.missed for use in models.observed.runways)
    assert missed == study.SAN_FRANCISCO_GO_AROUNDS == sum(band.share for band in study.SAN_FRANCISCO_MISSED)
    approaches = missed + sum(use.arrivals for use in models.observed.runways)
    assert missed / approaches == pytest.approx(study.SAN_FRANCISCO_MISSED_RATE, abs=5e-5)
    assert all(0.7 < row.inside < 0.9 for row in models.observed.held_out if row.flights >= 300)


def test_hardly_any_generated_flight_goes_backwards_or_underground():
    rng = np.random.default_rng(1)
    for model in inputs.model_set("san-francisco").models:
        drawn = model.generate(rng.choice(np.array(model.record.diagnostics.inputs), 400), rng)
        assert model.faulty(drawn).mean() <= (0 if model.operation == "missed" else 0.02), model.aircraft


def test_at_another_airport_the_window_also_holds_for_orlys_and_the_notional_flights():
    assert not list(other_airports.alternatives(case_of(**AT_HOME)))
    away = case_of(**MINNEAPOLIS)
    orly, notional = other_airports.alternatives(away)
    assert heights_ft(away.scenario, 6000)[1] - heights_ft(orly.scenario, 6000)[1] == pytest.approx(
        180, abs=1
    )
    assert {model.origin for stream in notional.scenario.streams for model in stream.models} == {"notional"}

    values = {"analysis": "adw", **MINNEAPOLIS, "tls": 1e-6, "trials": 20_000}
    result = aerorisk.run(values)
    assert result.window.outer.high == pytest.approx(
        max(each.window.outer.high for each in result.flight_sets)
    )
    assert result.window.inner.low == pytest.approx(min(each.window.inner.low for each in result.flight_sets))
    for each in result.flight_sets:
        inner, outer = each.window.inner, each.window.outer
        assert inner.low < inner.value < inner.high < outer.low < outer.value < outer.high
    assert result.basis.width == pytest.approx(result.basis.approach_speed_kt / 30)
    summary = aerorisk.summarise(values, result)
    assert summary.tone == "caution" and any("San Francisco's" in line for line in summary.warnings)


def test_what_is_typed_overrules_the_built_in_traffic_and_a_light_aircraft_is_refused():
    assert case_of(**AT_HOME).basis.event_rate == pytest.approx(35 / 10_640, rel=0.02)
    assert case_of(**AT_HOME).scenario.first.sample_sizes.fleet == pytest.approx(10_640, abs=30)
    assert case_of(**AT_HOME, missed_rate=0.01).basis.event_rate == 0.01
    assert np.median(case_of(**AT_HOME).scenario.second.steering.turns_deg) > 10
    with pytest.raises(aerorisk.InputError, match=r"departure_fleet.*C172"):
        case.precheck(aerorisk.study({"analysis": "adw", "departure_fleet": [{"aircraft": "C172"}]}))
