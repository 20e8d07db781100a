import numpy as np
import pytest
from scipy import stats

import aerorisk
from aerorisk.core.inputs import runways
from aerorisk.core.methods.adw import analysis, inputs
from aerorisk.core.methods.adw.traffic import case, missed
from aerorisk.core.methods.adw.trajectories.observed import RunwayUse
from aerorisk.core.numerics.intervals import binomial
from aerorisk.core.study.context import Context
from aerorisk.core.tracks.report import RunwayCount


def study(**changes):
    return aerorisk.study({"analysis": "adw", **changes})


def seen(go_arounds, landings):
    rate = binomial(go_arounds, go_arounds + landings)
    value = rate.value if go_arounds >= 5 else None
    return RunwayUse(
        name="04",
        missed=go_arounds,
        arrivals=landings,
        missed_rate=value,
        missed_rate_low=rate.low,
        missed_rate_high=rate.high,
    )


@pytest.mark.parametrize(
    ("go_arounds", "landings", "rate", "said"),
    [
        (70, 0, 0.002, "picked for its go-arounds. The study's rate"),
        (35, 34, 0.002, "picked for its go-arounds. The study's rate"),
        (3, 0, 0.002, "picked for its go-arounds. The study's rate"),
        (34, 366, 0.085, "far above the usual"),
        (10, 1990, 0.005, "not the typed"),
        (4, 196, 0.02, "not the typed"),
        (1, 199, 0.002, ""),
        (0, 500, 0.002, ""),
    ],
)
def test_the_tracks_rate_is_used_only_where_it_can_be_the_runways(go_arounds, landings, rate, said):
    found = missed.rate(study(missed_rate=0.002), seen(go_arounds, landings), "observed")
    assert found.value == pytest.approx(rate)
    assert said in found.warning and bool(said) == bool(found.warning)


def test_balked_landings_take_their_share_and_the_rest_keep_their_proportions():
    bands = [{"from_nm": -1, "to_nm": 1, "share": 2}, {"from_nm": 1, "to_nm": 2, "share": 3}]
    typed = study(missed_distances=bands, balked_share=0.2, balked_within_ft=3038)
    found = missed.distances(typed, RunwayUse(name="04"), "observed").bands
    np.testing.assert_allclose(
        missed.share_below(found, np.array([-0.5, -0.25, 0, 1, 2])), [0, 0.1, 0.2, 0.4, 1], atol=1e-4
    )


def test_the_next_go_around_may_begin_past_the_ends_of_the_sample():
    bands = missed.observed_bands(np.linspace(1, 2.8, 19), 19)
    np.testing.assert_allclose(
        missed.share_below(bands, np.array([0.8, 1, 1.9, 2.8, 3])), [0, 0.05, 0.5, 0.95, 1], atol=1e-9
    )


@pytest.mark.parametrize(("count_gusts", "kept"), [(False, 3), (True, 2)])
def test_gusts_count_against_the_wind_limits(tmp_path, count_gusts, kept):
    path = tmp_path / "weather.csv"
    path.write_text("wind_from_deg,wind_kt,gust_kt,temperature_c\n300,15,28,10\n300,12,19,11\n300,10,,12\n")
    assert inputs.site(study(weather=str(path), count_gusts=count_gusts)).climate.use.kept_reports == kept


def test_the_special_reports_of_an_hour_share_its_traffic(tmp_path):
    path = tmp_path / "weather.csv"
    rows = "".join(f"2024-05-06T{time}Z,350,5,10\n" for time in ("15:51", "16:10", "16:30", "16:51"))
    path.write_text(f"time,wind_from_deg,wind_kt,temperature_c\n{rows}")
    shares = inputs.site(study(weather=str(path), traffic_by_hour=[1] * 24)).climate.shares
    assert sorted(shares) == pytest.approx([1 / 6, 1 / 6, 1 / 6, 1 / 2])


def test_the_traffic_is_that_of_the_local_hour(tmp_path):
    """LaGuardia is five hours behind UTC by its longitude."""
    path = tmp_path / "weather.csv"
    rows = "".join(f"2024-05-06T{hour}:51Z,350,5,{hour}\n" for hour in (13, 14, 15))
    path.write_text(f"time,wind_from_deg,wind_kt,temperature_c\n{rows}")
    found = inputs.site(study(weather=str(path), traffic_by_hour=[0] * 9 + [1, 3] + [0] * 13)).climate
    assert dict(zip(found.frame["temperature_c"], found.shares, strict=True)) == {14: 0.25, 15: 0.75}


def test_an_airport_offers_its_converging_pairs_and_tracks_those_in_use():
    airport = runways.table().airport("KMSP")
    found = analysis.offers(airport, None)
    assert {"arrival_runway": "35", "departure_runway": "30L"} in [offer.values for offer in found]
    for offer in found:
        inputs.site(study(airport="KMSP", **offer.values))

    def counts(departing):
        rows = (("35", 40, 0), (departing, 0, 25))
        return {name: RunwayCount(runway=name, arrivals=a, departures=d, missed=0) for name, a, d in rows}

    (used,) = analysis.offers(airport, counts("30L"))
    assert used.label == "Landing 35, departing 30L" and "built-in go-arounds stand in" in used.note
    assert [offer.values for offer in analysis.offers(airport, counts("17"))] == [None]


def built(**changes):
    given = study(**changes)
    return case.build(given, inputs.resolve(given, Context()), (-2, 4))


def test_typed_turns_are_a_truncated_normal_about_their_middle():
    turns_deg = built(departure_turn_deg=15, max_turn_deg=6, turn_sd_deg=4).scenario.second.steering.turns_deg
    expected = stats.truncnorm.ppf(np.linspace(0, 1, len(turns_deg)), -1.5, 1.5, 15, 4)
    np.testing.assert_allclose(turns_deg, expected, atol=1e-6)


@pytest.mark.parametrize(
    ("minima", "kept"),
    [
        ({}, [10, 11, 12, 13]),
        ({"min_ceiling_ft": 2200}, [10, 12, 13]),
        ({"min_visibility_sm": 5}, [10, 11, 12]),
        ({"min_ceiling_ft": 2300, "min_visibility_sm": 6}, [10]),
    ],
)
def test_reports_under_the_least_ceiling_or_visibility_are_left_out(tmp_path, minima, kept):
    path = tmp_path / "metar.txt"
    skies = ("10SM FEW010", "10SM BKN021", "5SM OVC022", "4SM CLR")
    path.write_text(
        "".join(
            f"KLGA 06{14 + hour}51Z 35005KT {sky} {10 + hour}/05 A2992\n" for hour, sky in enumerate(skies)
        )
    )
    assert inputs.site(study(weather=str(path), **minima)).climate.frame["temperature_c"].tolist() == kept


def test_a_least_ceiling_says_so_when_the_weather_has_none():
    assert "reports no ceiling" in " ".join(inputs.site(study(min_ceiling_ft=2000)).climate.warnings)


def test_types_are_kept_off_by_name_or_class_and_the_rest_share_the_runway():
    fleet = [
        {"aircraft": code, "share": share}
        for code, share in (("A320", 1), ("B738", 3), ("B77W", 2), ("DH8D", 2), ("B752", 2))
    ]
    scenario = built(
        departure_fleet=fleet, departure_types_off=["Heavy", "props", " b752"], arrival_types_off=["E190"]
    ).scenario
    assert dict(zip(scenario.second.types, scenario.second.shares, strict=True)) == {
        "A320": 0.25,
        "B738": 0.75,
    }
    assert "E190" not in scenario.first.types and "B752" in scenario.first.types


@pytest.mark.parametrize(("names", "said"), [(["hevy"], "HEVY is neither"), (["A320"], "whole fleet")])
def test_a_misspelt_type_and_an_empty_runway_are_refused(names, said):
    with pytest.raises(aerorisk.InputError, match=f"arrival_types_off.*{said}"):
        case.precheck(study(arrival_fleet=[{"aircraft": "A320"}], arrival_types_off=names))
