"""Records from which go-arounds have removed the overlaps, and tracks that show no exits."""

import numpy as np
import pytest
from scipy import stats

import aerorisk
from aerorisk.core.methods.sro.files import Landings
from aerorisk.core.methods.sro.fitting.fitted import fit
from aerorisk.core.methods.sro.observations.flow import flow_of
from aerorisk.core.methods.sro.study import SroStudy
from support import landings, quadrature
from support.landings import WORLDS, World

TRUTH = quadrature.p_sro(124, 80, 11, 48, 8)


def judged(study):
    result = aerorisk.run(study)
    return result, aerorisk.summarise(study, result)


@pytest.mark.parametrize("seed", range(1, 9))
def test_no_table_without_overlaps_meets_a_quarter_of_the_truth(tmp_path, seed):
    study = landings.write(World(), tmp_path / "t.csv", 4000, seed, below_s=0)
    result, summary = judged(study | {"target": TRUTH / 4})
    assert result.fit.overlaps == 0 and summary.finding != "meets"
    # The fit's standard error is 13%, so this is three of them.
    assert abs(np.log(result.p_sro / TRUTH)) < 0.4
    assert "before any go-around" in summary.verdict


def test_a_sharp_edge_at_zero_shows_the_risk_to_be_above_the_target(tmp_path):
    result, summary = judged(landings.write(World(), tmp_path / "t.csv", 6000, below_s=0))
    assert result.fit.is_cut_off and summary.finding == "misses"
    assert 1e-3 < result.p_sro_low < TRUTH < result.p_sro_high < 2 * TRUTH


def test_the_cut_off_rises_where_close_calls_are_sent_around_too(tmp_path):
    result = aerorisk.run(landings.write(World(), tmp_path / "t.csv", 4000, below_s=8))
    assert 8 < result.fit.cut_off_s < 15 and result.p_sro_low < TRUTH < result.p_sro_high


@pytest.mark.parametrize("fit_shapes", ["best", "chosen"])
def test_missed_exits_show_although_their_overlaps_were_prevented(tmp_path, fit_shapes):
    world = WORLDS["missed exits"]
    result = aerorisk.run(landings.write(world, tmp_path / "t.csv", below_s=0) | {"fit_shapes": fit_shapes})
    assert result.fit.overlaps == 0
    assert result.p_sro == pytest.approx(landings.true_p_sro(world, 200_000), rel=0.45)


def test_recorded_go_arounds_restore_the_count(tmp_path):
    result, summary = judged(landings.write(World(), tmp_path / "t.csv", below_s=4, is_recorded=True))
    rows = landings.landings(World(), 3000, 1).round(1)
    margins_s = (rows["threshold_time"].diff() - rows["rot_s"].shift()).round(3)
    count = result.fit.count
    assert (count.go_arounds, count.overlaps) == (np.sum(margins_s <= 4), 0)
    assert count.prevented == np.sum((margins_s <= 0) & ~(margins_s.shift() <= 4))
    assert result.p_sro_after.value == 0 and summary.finding == "misses"


def test_a_lighter_tail_than_the_fitted_one_is_not_taken_for_prevented_overlaps(tmp_path):
    """No interval is under 66 s, and no occupancy time is over 62 s."""
    rng = np.random.default_rng(1)
    intervals_s = rng.uniform(66, 100, 2000) + rng.exponential(124, 2000) * (rng.random(2000) < 0.33)
    rows = np.column_stack([intervals_s, rng.triangular(30, 48, 62, 2000)])
    np.savetxt(tmp_path / "t.csv", rows, "%.1f", ",", header="interval_s,rot_s", comments="")
    result, summary = judged({"analysis": "sro", "landings": str(tmp_path / "t.csv"), "target": 1e-5})
    assert result.p_sro_low == 0 and summary.finding == "undecided"


@pytest.mark.parametrize(("rot_s", "sd_s"), [(48, 8), (60, 5)])
def test_intervals_without_exits_combine_with_the_typed_occupancy(rot_s, sd_s):
    times_s = landings.landings(World(), 3000, 1)["threshold_time"].to_numpy()
    intervals_s = np.diff(times_s, append=np.nan)
    unnamed = np.full(3000, "")
    # The few exits that are seen are quick ones, and must not be used.
    seen_s = np.where(np.arange(3000) % 10, np.nan, 30 + np.arange(3000) % 7)
    tracked = Landings(times_s, intervals_s, seen_s, np.zeros(3000, bool), unnamed, unnamed, unnamed)
    study = SroStudy(tracks="given", rot_mean_s=rot_s, rot_sd_s=sd_s)
    fitted = fit(study, flow_of(study, tracked, "", False))
    assert fitted.fit.has_typed_occupancy
    assert (fitted.runway.rot_mean_s, fitted.runway.rot_sd_s) == pytest.approx((rot_s, sd_s))
    assert (
        fitted.fit.p_sro_fitted.low
        < quadrature.p_sro(124, 80, 11, rot_s, sd_s)
        < fitted.fit.p_sro_fitted.high
    )
    assert fitted.fit.count.p_sro.value == pytest.approx(
        stats.norm(rot_s, sd_s).sf(intervals_s[:-1]).mean(), rel=0.01
    )
    with pytest.raises(aerorisk.InputError, match="no exits"):
        fit(study.model_copy(update={"rot_distribution": "observed"}), flow_of(study, tracked, "", False))


def test_san_franciscos_tracks_give_intervals_and_go_arounds(samples):
    study = {
        "analysis": "sro",
        "tracks": str(samples / "sfo-2020-02.parquet"),
        "airport": "KSFO",
        "runway": "28R",
    }
    result, summary = judged(study)
    assert result.fit.has_typed_occupancy and result.fit.intervals > 1500 and result.fit.count.go_arounds > 3
    assert "Occupancy time" in summary.notional and summary.finding == "undecided"
    slower, summary = judged(study | {"what_if_rot_mean_s": 80})
    assert slower.p_sro > 1e-2 and summary.finding == "misses" and "Occupancy time" not in summary.notional


def test_a_table_of_threshold_times_alone_takes_the_typed_occupancy(tmp_path):
    landings.landings(World(), 3000, 1)[["threshold_time"]].round(1).to_csv(tmp_path / "t.csv", index=False)
    study = {"analysis": "sro", "landings": str(tmp_path / "t.csv")}
    result, summary = judged(study)
    assert result.p_sro_low < TRUTH < result.p_sro_high and "Occupancy time" in summary.notional
    result, summary = judged(study | {"rot_mean_s": 60, "rot_sd_s": 5})
    assert result.p_sro_low < quadrature.p_sro(124, 80, 11, 60, 5) < result.p_sro_high
    assert summary.finding == "misses" and "Occupancy time" not in summary.notional


def test_a_typed_occupancy_that_the_observations_replace_is_not_dropped_in_silence():
    result, summary = judged({"analysis": "sro", "landings": "notional-landings", "rot_mean_s": 70})
    assert result.inputs.rot_mean_s < 50 and any("replace the typed" in each for each in summary.warnings)


def test_the_busiest_hour_is_judged_by_its_upper_limit(tmp_path):
    study = landings.write(World(peaks=True, separation=76), tmp_path / "t.csv", 4000)
    result = aerorisk.run(study)
    target = 1.01 * max(result.p_sro_high, *(hour.p_sro for hour in result.hours))
    result, summary = judged(study | {"target": target})
    assert [check.finding for check in summary.checks] == ["meets", "undecided"]
    assert "upper limit is above" in summary.verdict
    advised = {"target": target, "what_if_separation_mean_s": result.separation_at_target_s + 0.01}
    assert judged(study | advised)[1].finding == "meets"
