"""A logic that is blind to the geometry must gain nothing from what else it is told."""

import itertools
import re
from pathlib import Path

import numpy as np
import pytest

import aerorisk
from aerorisk.core.methods.encounters.bench import flags, flying
from aerorisk.core.methods.encounters.bench.settings import Bench
from aerorisk.core.methods.encounters.sampling.plan import plan
from aerorisk.core.methods.encounters.simulation import sampled

HEAD_ON = {"analysis": "encounters", "model": "head-on", "altimetry_error": False}
COUNT = 2000


def flown(make_logic, equipage, indices=None, **changes):
    study = aerorisk.study(HEAD_ON | {"given": {"hmd": 1, "vmd": 1}} | changes)
    pairs = sampled.equipped_pairs(
        plan(study), equipage, "any", np.arange(COUNT) if indices is None else indices
    )
    return flying.fly(Bench.of(study, 1), pairs, make_logic)


class Hop:
    """Moves 60 ft at once, the way that `choose` says, and stays there."""

    def __init__(self, choose):
        self.choose, self.calls = choose, itertools.count()

    def __call__(self, seen):
        return self.choose(seen) * (next(self.calls) < 12), 5.0


def by_order_made():
    made = itertools.cycle([1, -1])
    return lambda: Hop(lambda seen, sense=next(made): sense)  # noqa: B008


# With vmd uniform up to 100 ft, moving apart by d leaves 1 − d / 100 of the NMACs, and moving together
# leaves them all. Knowing the higher aircraft would leave 0.4 for one hop, and none for two.
@pytest.mark.parametrize(
    ("equipage", "make_logic", "by_chance"),
    [
        ("TU", lambda: Hop(lambda seen: np.where(seen.leads, 1, -1)), (0.4 + 1) / 2),
        ("TT", lambda: Hop(lambda seen: np.where(seen.leads, 1, -1)), (0 + 0.8) / 2),
        ("TT", by_order_made(), (0 + 0.8) / 2),
    ],
)
def test_a_blind_logic_does_as_a_coin_would_with_leads_or_the_order_of_its_making(
    equipage, make_logic, by_chance
):
    found = flown(make_logic, equipage, pilot_delay_s=0)
    assert (found & flags.NMAC_BEFORE).all()
    assert np.mean(found & flags.NMAC_AFTER > 0) == pytest.approx(by_chance, abs=4 * (0.25 / COUNT) ** 0.5)


class Spy:
    def __init__(self, log):
        self.seen = []
        log.append(self.seen)

    def __call__(self, seen):
        self.seen.append(seen)
        return 0, 0


def test_counting_calls_does_not_foretell_the_closest_approach():
    log = []
    flown(lambda: Spy(log), "TU")
    calls = np.argmin([np.abs(each.offset_ft) for each in log[0]], axis=0)
    assert log[0][0].is_active.all()
    assert set(calls) == set(range(40, 81))
    assert np.bincount(calls).max() < COUNT / 41 + 4 * (COUNT / 41) ** 0.5
    assert abs(np.corrcoef(calls, np.arange(COUNT))[0, 1]) < 4 / COUNT**0.5


def test_the_clock_is_one_number_with_a_random_origin_and_either_logic_may_be_made_first():
    origins, first_leads = [], []
    for block in range(10):
        log = []
        flown(lambda log=log: Spy(log), "TT", np.array([block]))
        times = [each.time_s for each in log[0]]
        assert all(isinstance(time, float) for time in times) and set(np.diff(times)) == {1}
        origins.append(times[0])
        first_leads.append(log[0][0].leads[0])
    assert min(origins) < -1000 and max(origins) > 1000 and len(set(origins)) == 10
    assert set(first_leads) == {True, False}


def test_a_logic_that_always_flees_the_models_traffic_is_never_said_to_meet():
    study = HEAD_ON | {"encounters": 2000, "equipage": ["TU"], "required_ratio": 0.5}
    result = aerorisk.evaluate_logic(study, lambda: lambda seen: (1, 100))
    summary = aerorisk.summarise(study, result)
    assert result.equipped["TU"].ratio.high < 0.5
    assert summary.finding == "undecided"
    assert any("alerts for 100% of intruders 30 NM away" in each.sentence for each in summary.checks)


class MoveApart:
    """The example of release 1's manual."""

    sense = 0

    def __call__(self, seen):
        approach = -(seen.offset_ft * seen.velocity_fps.conj()).real
        is_threat = (abs(seen.offset_ft) ** 2 < 25 * approach) & (abs(seen.above_ft) < 600)
        away = np.where(seen.intruder_sense, -seen.intruder_sense, np.sign(seen.above_ft))
        self.sense = np.where(self.sense, self.sense, away * (is_threat & seen.is_active))
        return self.sense, np.full(len(away), 25.0)


@pytest.mark.parametrize("equipage", ["TU", "TT"])
def test_a_logic_written_for_release_1_runs_unchanged(equipage):
    assert not (flown(MoveApart, equipage, np.arange(200)) & flags.NMAC_AFTER).any()


def test_the_manuals_logic_runs_and_meets_its_requirement():
    manual, names = (Path(__file__).parents[4] / "docs/avoidance.md").read_text("utf-8"), {}
    for example in re.findall(r"```python\n(.*?)```", manual, re.DOTALL):
        exec(example, names)
    assert aerorisk.summarise(names["study"], names["result"]).finding == "meets"
