import numpy as np
import pytest

import aerorisk
from aerorisk.core.methods.encounters.bench import flags
from aerorisk.core.methods.encounters.model import rules
from support.encounters import bench, straight, traced
from support.twins.encounters.tcas import Tcas

STUDY = {"analysis": "encounters", "encounters": 10_000}
BOTH = np.array([[True, True]])


def head_on(altitude=8000, **changes):
    """Two aircraft that close at 800 ft/s."""
    return traced(bench(logic="tcas"), straight(altitude=altitude, **changes))


def first_advisory(times, trace, side=0):
    senses = trace.flown.sense[side]
    return (times[senses != 0][0], senses[senses != 0][0]) if senses.any() else None


# The advisory comes at the first whole second t before TCA with t² − (DMOD / 800 ft/s)² ≤ tau · t.
@pytest.mark.parametrize(
    ("altitude_ft", "second"), [(2000, -15), (4000, -20), (8000, -25), (15_000, -31), (30_000, -36)]
)
def test_the_higher_aircraft_climbs_at_the_second_that_its_sensitivity_level_gives(altitude_ft, second):
    times, trace = head_on(altitude_ft)
    assert first_advisory(times, trace) == (second, 1)
    assert trace.flags & flags.NMAC_BEFORE and not trace.flags & flags.NMAC_AFTER


def test_the_standard_pilot_waits_five_seconds_and_pulls_a_quarter_g():
    times, trace = head_on()
    gained = trace.flown.altitude_ft[0] - 8000
    assert not gained[times <= -20].any()
    assert gained[times == 0] == pytest.approx(25 * 20 - 25**2 / (2 * 0.25 * 32.174), abs=1)


def test_the_lower_aircraft_descends_and_a_pair_is_coordinated():
    assert first_advisory(*head_on(above=-50)) == (-25, -1)
    flown = head_on(above=0, equipped=BOTH)
    assert first_advisory(*flown, side=0)[1] == -first_advisory(*flown, side=1)[1]


@pytest.mark.parametrize("case", [{"altitude": 900}, {"above": 650}, {"aside": 4000j}])
def test_no_advisory_when_too_low_or_safely_apart(case):
    assert first_advisory(*head_on(**case)) is None


def test_an_advisory_is_only_preventive_while_alim_is_kept():
    _, trace = head_on(above=450)
    assert trace.flown.sense.any()
    assert not trace.flown.rate_fps.any()


def test_no_descent_is_advised_near_the_ground():
    _, trace = head_on(1050, above=-50)
    assert trace.flown.sense.any()
    assert trace.flown.altitude_ft[0].min() == 1050


def test_an_advisory_is_strengthened_or_reversed_when_the_intruder_follows():
    assert head_on(other_climb=17, climb_from=-22)[1].flown.rate_fps[0].max() == rules.INCREASED_FPS
    senses = head_on(other_climb=30, climb_from=-22)[1].flown.sense[0]
    assert senses[senses != 0][[0, -1]].tolist() == [1, -1]


def test_the_ratio_is_one_when_no_pilot_responds():
    result = aerorisk.run(STUDY | {"pilot_compliance": 0})
    assert result.risk_ratio_tu == result.risk_ratio_tt == pytest.approx(1)
    assert result.equipped["TT"].induced.value == 0 < result.equipped["TT"].advised.value


def test_two_systems_beat_one_and_slow_pilots_lose_some_of_it():
    usual, slow = aerorisk.run(STUDY), aerorisk.run(STUDY | {"pilot_delay_s": 15})
    assert usual.risk_ratio_tt < usual.risk_ratio_tu < slow.risk_ratio_tu < 1
    parts = usual.equipped["TU"]
    assert parts.unresolved.value + parts.induced.value == pytest.approx(parts.ratio.value)


def test_the_built_in_logic_plugs_in_like_any_other():
    study = STUDY | {"model": "head-on", "encounters": 600, "equipage": ["TT"]}
    plugged = aerorisk.evaluate_logic(study, Tcas)
    assert plugged.equipped == aerorisk.run(study).equipped
    assert plugged.bench["TT"].decoy_alerts == 0
