"""Observed flights, pair by pair, against the closed form of the world that they are from."""

import numpy as np
import pytest

import aerorisk
from aerorisk.core.methods.adw.finding import of_replay
from aerorisk.core.methods.adw.simulation.kernel import trials
from aerorisk.core.methods.adw.simulation.tally import HIGH, LOW
from aerorisk.core.methods.adw.trajectories import from_tracks
from aerorisk.core.numerics.intervals import Bounded
from support import window_worlds
from support.window_worlds import World

FLIGHTS = 40
TARGET = {"tls": 1e-7}


def test_a_replay_has_every_pair_once():
    pairs = trials.recorded_pair.py_func(np.arange(7 * 30), 7, 30)
    assert len(set(zip(*pairs, strict=True))) == 7 * 30


def test_the_replayed_conflicts_are_those_of_the_closed_form():
    world = World(heavy_share=0.3)
    replayed = window_worlds.assessed(world.study() | TARGET, world.places(FLIGHTS, 1), 5000).replayed
    low, high = world.replay_nm(FLIGHTS, 1)
    assert replayed.sums.trials == FLIGHTS**2
    assert replayed.sums.conflicting_pairs == pytest.approx(len(low), rel=0.02)
    assert replayed.sums.sections.tails.total.value == pytest.approx(
        (high - low).sum() / FLIGHTS**2, rel=0.01
    )
    conflicts = replayed.sums.conflicts
    assert (conflicts.innermost[:, LOW].min(), conflicts.outermost[:, HIGH].max()) == pytest.approx(
        (low.min(), high.max()), abs=0.01
    )


@pytest.fixture(scope="module")
def with_one_fast_go_around(tmp_path_factory):
    """One flight in 40 flies 30% faster, and is too rare for the fit to give it a family."""
    table = World().tracks(FLIGHTS, 1)
    # The go-around that is lowest at the crossing, where it meets the most departures.
    place, _, crossing_s = World().go_arounds(np.random.default_rng([1, FLIGHTS]), FLIGHTS)
    fast = table["flight_id"] == 2 * np.argmin(place(crossing_s)[1])
    table.loc[fast, "time"] = 1.7e9 + (table.loc[fast, "time"] - 1.7e9) / 1.3
    table.loc[fast, "aircraft"] = "B77W"
    path = tmp_path_factory.mktemp("replay") / "tracks.parquet"
    table.to_parquet(path)
    return World().study() | TARGET | {"tracks": str(path), "trials": 20_000}


def test_a_real_flight_outside_the_window_in_force_overrules_the_model_and_the_window_to_apply_holds_it(
    with_one_fast_go_around,
):
    # The other flights' conflicts end at 1.9 NM.
    study = with_one_fast_go_around | {"in_force_outer_nm": 2.0, "in_force_inner_nm": -0.5}
    result = aerorisk.run(study)
    assert 2.0 < result.replay.extent[1] <= result.apply_outer_nm + 0.03
    checks = {check.name: check.finding for check in aerorisk.summarise(study, result).checks}
    assert checks["Replay of real flights"] != "meets" and result.replay.risk.value > 1e-7
    outermost = next(pair for pair in result.limiting_pairs if pair.is_observed)
    assert outermost.types == ("B77W", "A320") and outermost.start_speed_kt > 170


@pytest.mark.parametrize("condition", [{"arrival_types_off": ["heavy"]}, {"max_approach_kt": 165}])
def test_a_flight_that_the_order_forbids_is_not_replayed(with_one_fast_go_around, condition):
    replay = aerorisk.run(with_one_fast_go_around | condition).replay
    assert replay.go_arounds == FLIGHTS - 1 and replay.extent[1] < 2.0


def test_the_replay_widens_a_window_that_the_model_would_leave_short(monkeypatch):
    """The model is fitted to one sample, and the same flights are replayed with departures 10 s late."""
    world = World()
    places = world.places(200, 1)
    late = places | {"departure": lambda t: places["departure"](t - 10)}
    recorded = tuple(
        from_tracks.recorded_flights(window_worlds.flights_of(aerorisk.study(world.study()), late))
    )
    monkeypatch.setattr(from_tracks, "recorded_flights", lambda flights: recorded)
    found = window_worlds.assessed(world.study() | TARGET, places, 40_000)
    # A hundredth of the risk, against a target a hundred times as strict.
    real = window_worlds.Truth(*World(delay_s=10).replay_nm(200, 1), 1e-3 / 6 / 200**2 / 100)
    assert found.margins[1].replay > 0.1
    assert found.apply[1] - found.margins[1].rounding == pytest.approx(real.window()[1], abs=0.015)


@pytest.mark.parametrize(
    ("low", "value", "finding"), [(0, 0.9, "meets"), (0.1, 2, "undecided"), (1.1, 5, "misses")]
)
def test_the_replays_own_risk_must_meet_the_target(low, value, finding):
    assert of_replay(Bounded(value=value, low=low, high=9), 1) == finding
