"""What a correlated model can be asked, and what the summary claims of it."""

import numpy as np
import pytest

import aerorisk
from aerorisk.core import registry
from aerorisk.core.base.tolerability import NMAC_SEVERITY
from aerorisk.core.methods.encounters import inputs, wording
from aerorisk.core.methods.encounters.model.correlated import C1, C2
from aerorisk.core.methods.encounters.sampling import scope
from aerorisk.core.methods.encounters.sampling.plan import plan
from aerorisk.core.methods.encounters.simulation import sampled

SMALL = {"analysis": "encounters", "encounters": 2000, "equipage": ["UU"]}


@pytest.fixture
def level_flight(tmp_path):
    def write(altitude_ft, speed_kt):
        path = tmp_path / "flight.csv"
        rows = "".join(f"{time},{altitude_ft},{speed_kt},90\n" for time in (0, 30, 60))
        path.write_text(f"time_s,altitude_ft,speed_kt,heading_deg\n{rows}")
        return {"trajectory": str(path)}

    return write


def summary_of(**changes):
    study = aerorisk.study(SMALL | changes)
    return aerorisk.summarise(study, aerorisk.run(study))


def warnings_of(**changes):
    return " ".join(summary_of(**changes).warnings)


def test_a_drone_below_the_model_is_refused_before_the_run_with_the_page_that_takes_it(level_flight):
    study = aerorisk.study(SMALL | level_flight(300, 30))
    for step in (registry.get("encounters").precheck, aerorisk.run):
        with pytest.raises(aerorisk.InputError, match=r"300 ft.*from 1,000 to 50,000 ft.*Air risk"):
            step(study)
    with pytest.raises(aerorisk.InputError, match=r"at 60,000 ft.*only\.$"):
        aerorisk.run(SMALL | level_flight(60_000, 400))


def test_a_speed_outside_the_model_is_warned_of(level_flight):
    assert "speed reaches 30 kt, outside the model's 50 to 600" in warnings_of(**level_flight(2000, 30))
    assert "outside" not in warnings_of(**level_flight(2000, 120))
    assert "30 kt, outside the model's 50 to 600" in warnings_of(**level_flight(2000, 30), prescribed="AC2")


def test_the_share_underground_is_exact_and_warned_of(level_flight):
    def share(**changes):
        study = aerorisk.study(SMALL | {"given": {"L": 1, "vmd": 10}} | changes)
        return scope.underground_share(study, inputs.resolve(study), plan(study))

    # The miss is uniform from 900 to 6,000 ft, and the layer's mean altitude is 2,000 ft.
    assert share() == pytest.approx(4000 / 5100)
    assert share(**level_flight(1500, 120)) == pytest.approx(4500 / 5100)
    assert share(**level_flight(1500, 120), prescribed="AC2") == 0
    assert "In 78% of these encounters the lower" in warnings_of(given={"L": 1, "vmd": 10})


def test_a_requirement_is_undecided_on_encounters_that_the_model_has_hardly_seen():
    # Table 3 of the report has 12 encounters in class C and the third layer, and the prior adds one.
    required = {"equipage": ["TU"], "required_ratio": 0.9, "encounters": 4000}
    sparse = summary_of(given={"A": 2, "L": 3}, **required)
    assert [check.finding for check in sparse.checks] == ["meets", "undecided", "estimate"]
    assert "Only about 13 of the model's" in sparse.checks[1].sentence
    assert summary_of(given={"A": 2, "L": 2}, **required).finding == "meets"
    reshaped = SMALL | {"model": "head-on", "alternatives": [{"variable": "A", "weights": [3, 1, 0, 0]}]}
    assert scope.observed_encounters(plan(aerorisk.study(reshaped))) == pytest.approx(10**6 / 2.5)


def test_another_model_gets_no_hourly_figure_from_lincolns_rate():
    borrowed = summary_of(model="head-on")
    assert borrowed.risk is None
    assert {each.label: each.value for each in borrowed.estimates}["NMACs per flight hour"] is None
    assert any("belongs to Lincoln's model" in each for each in borrowed.warnings)
    own = summary_of(model="head-on", encounters_per_h=2)
    assert own.risk.low < 2 * 0.025 < own.risk.high
    assert own.risk.severity == NMAC_SEVERITY
    assert "Lincoln" not in " ".join(own.warnings)


def test_lincolns_own_model_keeps_its_rate(samples):
    assert summary_of(model=str(samples / "cor_v1.txt")).risk.per == "flight hour"


def test_only_discrete_code_aircraft_are_equipped_when_asked(level_flight):
    chosen = plan(aerorisk.study(SMALL | {"model": "head-on"}))
    drawn = sampled.draw(chosen, np.arange(4000))
    is_discrete = (drawn.flights.bins[[C1, C2]] == 1).T
    np.testing.assert_array_equal(sampled.equip(chosen, drawn, "TT", "discrete").equipped, is_discrete)
    one = sampled.equip(chosen, drawn, "TU", "discrete").equipped
    assert not (one & ~is_discrete).any()
    np.testing.assert_array_equal(one.sum(axis=1), is_discrete.any(axis=1))
    assert one[is_discrete.all(axis=1), 0].mean() == pytest.approx(0.5, abs=4 * 0.5 / 1000**0.5)
    own = plan(aerorisk.study(SMALL | level_flight(4000, 150) | {"prescribed": "AC2"}))
    assert (sampled.equipped_pairs(own, "TU", "discrete", np.arange(50)).equipped == [False, True]).all()


def test_only_discrete_code_aircraft_are_equipped_unless_the_study_says_otherwise():
    study = SMALL | {"model": "head-on", "equipage": ["TT"], "given": {"hmd": 1, "vmd": 1, "L": 2}}
    study["altimetry_error"] = False
    # A quarter of the head-on model's pairs are two 1200-code aircraft.
    assert aerorisk.run(study).risk_ratio_tt == pytest.approx(0.25, abs=4 * 0.44 / 2000**0.5)
    study["carried_by"] = "any"
    assert aerorisk.run(study).risk_ratio_tt == 0
    assert "50% of the aircraft squawk 1200" in warnings_of(**study)


def test_the_layer_that_dominates_what_tcas_leaves_is_named():
    study = aerorisk.study(SMALL | {"equipage": ["TT"], "encounters": 20_000, "given": {"hmd": 1, "vmd": 1}})
    result = aerorisk.run(study)
    layers = result.bench["TT"].groups
    assert layers[0].ratio.low > layers[1].ratio.high
    assert sum(each.share_before.value * each.ratio.value for each in layers) == pytest.approx(
        result.risk_ratio_tt
    )
    (said,) = wording.dominant_layers(study, result)
    assert said.startswith("With TCAS on every discrete-code aircraft, ")
    assert said.endswith(
        f"{wording.percent(layers[0].share_after)} of the NMACs that remain are at 1,000 to 3,000 ft."
    )
