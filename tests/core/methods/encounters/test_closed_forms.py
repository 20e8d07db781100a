"""Whole studies of the head-on model, and the lines of the verification list."""

import numpy as np
import pytest

import aerorisk
from aerorisk.core.methods.encounters.bench import crew
from aerorisk.core.methods.encounters.model import rules
from aerorisk.core.methods.encounters.model.correlated import HMD, VMD
from aerorisk.core.methods.encounters.run import plan_of
from aerorisk.core.methods.encounters.simulation import replay
from aerorisk.core.runs import verification
from support.twins.encounters.sampling import sample

STUDY = {"analysis": "encounters", "model": "head-on", "encounters": 6000}


def failing():
    return [check.quantity for check in verification.lines("encounters") if not check.holds]


def test_every_check_holds():
    assert failing() == []


def test_the_checks_notice_altimetry_error_set_to_zero(monkeypatch):
    monkeypatch.setattr(crew, "altimetry_error_ft", lambda altitude_ft, numbers: 0 * numbers)
    assert ["altimetry" in quantity for quantity in failing()] == [True]


@pytest.fixture(scope="module")
def result():
    return aerorisk.run(STUDY | {"pilot_compliance": 0.5, "encounters_per_h": 2, "altimetry_error": False})


def test_the_histograms_have_their_exact_shares_and_standard_errors(result):
    layers = result.histograms["L"]
    # The layer is independent of the weight, whose mean square is the count over the effective count.
    error = np.sqrt((0.5 * 6000 / result.effective_sample_size - 0.25) / 6000)
    assert layers.error == pytest.approx([error] * 2, rel=0.1)
    assert layers.sampled == pytest.approx([0.5] * 2, abs=4 * error)
    assert np.subtract(layers.high, layers.low) == pytest.approx(2 * 1.96 * error, rel=0.1)
    assert np.sum(result.miss_drawn) == pytest.approx(1)


def test_the_hourly_rate_and_the_history_follow_from_the_estimate(result):
    assert result.nmacs_per_flight_hour == pytest.approx(2 * result.p_nmac)
    assert result.p_nmac_at_tca_exact == pytest.approx(0.025)
    last = result.history[-1]
    assert (last.encounters, last.p_nmac["TT"]) == (6000, result.equipped["TT"].p_nmac)


def test_a_listed_encounter_has_its_own_outcome_and_replays_to_it(result):
    study = aerorisk.study(STUDY | {"pilot_compliance": 0.5, "altimetry_error": False})
    assert [row.index for row in result.listed[:400]] == list(range(400))
    for row in result.listed:
        assert bool(row.outcome & rules.NMAC) == (row.values[HMD] < 0.0823 and row.values[VMD] < 100)
    nmacs = [row for row in result.listed if row.outcome & rules.NMAC]
    assert len(nmacs) >= 40
    for row in nmacs[:6]:
        shown, flown = replay.replay(study, plan_of(study, result), row.index, "TU")
        above = np.diff(flown.altitude_ft[:, shown.time_s.index(0)])[0]
        assert (abs(above) < 100) == bool(row.outcome & rules.NMAC_WITH["TU"])


def test_a_result_of_release_1_is_replayed_from_the_proposal_that_drew_it(result):
    study = aerorisk.study(STUDY)
    old = plan_of(study, result.model_copy(update={"model_share": 0.0}))
    assert np.mean(sample(old.tables, np.arange(1600)).bins[HMD] == 0) == pytest.approx(0.8, abs=4 * 0.01)
