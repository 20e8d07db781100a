import numpy as np
import pytest

import aerorisk
from aerorisk.core.inputs import runways
from aerorisk.core.methods.adw import inputs
from aerorisk.core.methods.adw.traffic import missed, offers
from aerorisk.core.methods.adw.trajectories.observed import RunwayUse
from aerorisk.core.numerics.intervals import binomial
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
    found = offers.offers(airport, None)
    assert {"arrival_runway": "35", "departure_runway": "30L"} in [offer.values for offer in found]
    for offer in found:
        inputs.site(study(airport="KMSP", **offer.values))

    def counts(departing):
        rows = (("35", 40, 0), (departing, 0, 25))
        return {name: RunwayCount(runway=name, arrivals=a, departures=d, missed=0) for name, a, d in rows}

    (used,) = offers.offers(airport, counts("30L"))
    assert used.label == "Landing 35, departing 30L" and "built-in go-arounds stand in" in used.note
    assert [offer.values for offer in offers.offers(airport, counts("17"))] == [None]
