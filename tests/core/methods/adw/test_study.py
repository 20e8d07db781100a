import numpy as np
import pytest

import aerorisk
from aerorisk.core.methods.adw import inputs
from aerorisk.core.methods.adw.traffic import case
from aerorisk.core.study.context import Context
from support.flights import saved, synthetic_tracks
from support.twins import adw as twin

STUDY = {"analysis": "adw", "trials": 200_000, "normalisation": "range", "rank_mitigations": False}


@pytest.fixture(scope="module")
def laguardia():
    return aerorisk.run(STUDY, workers=2)


def test_one_worker_and_two_give_the_same_result(laguardia, home):
    assert aerorisk.run(STUDY, workers=1) == laguardia
    assert aerorisk.run(STUDY | {"seed": 2}).p_tcv != laguardia.p_tcv


def test_laguardias_centrelines_cross_where_surveyed(laguardia):
    assert laguardia.arrival_to_intersection_ft == pytest.approx(4868, abs=40)
    assert laguardia.departure_to_intersection_ft == pytest.approx(5768, abs=40)
    assert laguardia.crossing_angle_deg == pytest.approx(90.1, abs=0.3)


def test_intervals_agree_with_the_count_of_plain_violations(laguardia):
    expected = laguardia.p_tcv * laguardia.trials
    assert abs(laguardia.violations - expected) < 4 * expected**0.5


def test_the_verdict_holds_the_whole_interval_and_claims_no_more_than_its_trials_show(laguardia):
    inner, outer = laguardia.conservative
    assert inner <= laguardia.window.inner.low < laguardia.window.outer.high <= outer
    summary = aerorisk.summarise(STUDY, laguardia)
    assert f"between {outer} and {inner} NM before the threshold" in summary.verdict
    # So few trials cannot show the target, and the summary must not claim it.
    assert summary.risk.probability > 1e-9 and summary.finding == "undecided"


def test_leaving_a_type_out_agrees_with_a_study_without_it(laguardia):
    fleet = [row for row in aerorisk.study(STUDY).departure_fleet if row.aircraft != "B738"]
    without = next(row for row in laguardia.exclusions if (row.runway, row.aircraft) == ("31", "B738"))
    rerun = aerorisk.run(STUDY | {"departure_fleet": fleet})
    assert without.p_tcv == pytest.approx(rerun.p_tcv, rel=0.04)
    assert without.p_tcv > 1.1 * laguardia.p_tcv


def test_a_run_stops_by_the_papers_rule_or_says_that_it_did_not():
    loose = {"analysis": "adw", "min_violations": 200, "precision_nm": 0.1, "max_trials": 400_000}
    loose |= {
        "airport": "KMSP",
        "arrival_runway": "35",
        "departure_runway": "30L",
        "tls": 1e-7,
        "rank_mitigations": False,
    }
    result = aerorisk.run(loose)
    assert result.converged and result.violations >= 200 and result.trials <= 400_000
    assert aerorisk.summarise(loose, result).risk.probability <= 1e-7
    recent = [step.fitted for step in result.history if step.fitted and step.trials >= 0.3 * result.trials]
    assert np.std(recent, axis=0).max() <= 0.05
    assert aerorisk.run(loose | {"max_trials": 5000}).converged is False


def test_a_run_stops_only_when_every_rule_is_met():
    loose = {"analysis": "adw", "min_violations": 1, "precision_nm": 0.1, "max_trials": 400_000, "tls": 1e-7}
    loose |= {"airport": "KMSP", "arrival_runway": "35", "departure_runway": "30L", "rank_mitigations": False}
    assert aerorisk.run(loose | {"min_violations": 10_000}).converged is False
    assert aerorisk.run(loose | {"precision_nm": 0.002}).converged is False
    # The limits need all twenty sections, however soon the answer is plain.
    assert aerorisk.run(loose | {"tls": 1e-4}).trials == 400_000


def test_a_loose_target_needs_no_window():
    result = aerorisk.run(STUDY | {"tls": 1e-4, "trials": 50_000})
    assert result.window is None and result.window_outer_nm is None


def test_arrival_spacing_rescales_the_risk(laguardia):
    spaced = aerorisk.run(STUDY | {"normalisation": "spacing", "arrivals_per_h": 40})
    assert spaced.basis.width == pytest.approx(spaced.basis.approach_speed_kt / 40)
    assert spaced.p_tcv * spaced.basis.width == pytest.approx(laguardia.p_tcv * 6)


def test_a_typed_layout_crosses_where_plane_geometry_says():
    south = {"name": "36", "lat_deg": 0.0, "lon_deg": 0.01, "heading_deg": 0, "displaced_ft": 500}
    west = {"name": "09", "lat_deg": 0.015, "lon_deg": 0.0, "heading_deg": 90}
    typed = {"airport": "", "layout": [south, west], "arrival_runway": "36", "departure_runway": "09"}
    layout = inputs.site(aerorisk.study(STUDY | typed)).geometry
    assert layout.first_to_intersection_ft == pytest.approx(0.015 * 110_574 / 0.3048 - 500, abs=1)
    assert layout.second_to_intersection_ft == pytest.approx(0.01 * 111_319 / 0.3048, abs=1)


def test_drawn_weather_is_shared_and_within_the_limits_of_both_runways():
    study = aerorisk.study(STUDY | {"max_tailwind_kt": 3, "max_headwind_kt": 12})
    scenario = case.build(study, inputs.resolve(study, Context())).scenario
    first, second = (twin.draws(scenario, side, np.arange(5000)).inputs for side in range(2))
    assert first[:, 1].tolist() == second[:, 1].tolist()
    assert -3 <= min(first[:, 0].min(), second[:, 0].min()) < max(first[:, 0].max(), second[:, 0].max()) <= 12


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"airport": "KJFK", "arrival_runway": "04R", "departure_runway": "04L"}, "parallel"),
        ({"airport": "LFPO", "arrival_runway": "07", "departure_runway": "06"}, "diverg"),
        ({"departure_runway": "09"}, "departure_runway.*31"),
        ({"airport": "ZZZZZ"}, "airport"),
        ({"tls": 0}, "tls"),
        ({"trials": 10**11}, "trials"),
        ({"first_operation": "departure"}, "variable"),
        ({"arrival_fleet": [{"aircraft": "XXXX"}]}, "arrival_fleet.*XXXX"),
        ({"weather": "nowhere.csv"}, "weather.*nowhere.csv"),
        ({"colour": "red"}, "colour"),
    ],
)
def test_bad_input_names_its_field_or_cause(changes, said):
    with pytest.raises(aerorisk.InputError, match=said):
        aerorisk.run(STUDY | changes)


def test_the_airport_view_gives_each_pair_its_own_studys_window(laguardia):
    view = {"analysis": "adw-airport", "arrival_runways": ["04"], "departure_runways": ["31"]}
    result = aerorisk.run(view | {"trials": STUDY["trials"], "normalisation": "range"})
    assert [row.window for row in result.pairs] == [laguardia.window]
    kennedy = {
        "airport": "KJFK",
        "arrival_runways": ["22L"],
        "departure_runways": ["13R", "22R"],
        "trials": 1000,
    }
    assert [row[:2] for row in aerorisk.run(view | kennedy).skipped] == [("22L", "22R")]


def test_sensitivity_ranks_assumptions_and_a_higher_missed_rate_widens_the_window():
    result = aerorisk.run({"analysis": "adw-sensitivity", "trials": 10_000, "tls": 1e-7})
    shifts = [max(pair[0].shift, pair[1].shift) for pair in zip(*[iter(result.effects)] * 2, strict=True)]
    assert shifts == sorted(shifts, reverse=True)
    higher = max((e for e in result.effects if "approach rate" in e.assumption), key=lambda e: e.risk_ratio)
    assert higher.risk_ratio == pytest.approx(3) and higher.inner.value < 0 < higher.outer.value


def test_an_operation_with_too_few_tracks_falls_back_and_says_so(tmp_path):
    study = STUDY | {"trials": 20_000, "tracks": saved(synthetic_tracks(5, 60, 1), tmp_path / "tracks.csv")}
    result = aerorisk.run(study)
    assert result.observed_departures == 60
    assert any("missed" in line and "falls back" in line for line in result.warnings)
    # Even one go-around of the analyst's own is replayed.
    assert (result.replay.go_arounds, result.replay.departures) == (1, 60)
