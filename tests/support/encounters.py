"""Encounters made by hand, for the avoidance bench."""

from types import SimpleNamespace

import numpy as np

from aerorisk.core.methods.encounters.bench import crew, flying
from aerorisk.core.methods.encounters.bench.fields import BenchFields
from aerorisk.core.methods.encounters.bench.pairs import Pairs
from aerorisk.core.methods.encounters.bench.settings import Bench
from support.twins.encounters import bench as twin

CLOSEST = 60
TIMES = np.arange(-CLOSEST, 11.0)


def fields(**changes):
    return BenchFields(**{"analysis": "bench", "altimetry_error": False} | changes)


def bench(**changes):
    return Bench.of(fields(**changes), seed=1)


def straight(
    indices=(0,), own=400, other=-400, aside=0, altitude=8000, above=50, other_climb=0, climb_from=-99, **more
):
    """Two aircraft at these velocities (north + i·east, ft/s), which are `aside` ft apart at time 0.

    The first is `above` ft higher until the second starts its climb. Any argument may be an array.
    """
    indices = np.asarray(indices)
    shape = (len(indices), 2, len(TIMES))

    def both(first, second):
        return np.stack([np.broadcast_to(each, len(indices)) for each in (first, second)], axis=1)[..., None]

    velocity = np.broadcast_to(both(own, other) + 0j, shape)
    climb = both(0, other_climb) * (climb_from <= TIMES) + 0.0
    return Pairs(
        **{
            "place": TIMES * velocity + both(0, aside),
            "velocity": velocity,
            "altitude": both(altitude, altitude - above) + np.cumsum(climb, axis=2) - climb,
            "climb": climb,
            "first": np.zeros(len(indices), int),
            "last": np.full(len(indices), len(TIMES) - 1),
            "index": indices,
            "weight": np.ones(len(indices)),
        }
        | more
    )


def traced(chosen, pair, logic=None):
    """The times and the trace of one encounter. A built-in logic must fly the same when compiled."""
    seconds, flown, flags = twin.trace(chosen, pair, (lambda: logic) if logic else twin.built_in(chosen))
    if not logic:
        assert flying.fly(chosen, pair)[0] == flags
        compiled = flying.trace(chosen, pair, CLOSEST).flown
        for name in ("east_ft", "north_ft", "altitude_ft", "sense", "rate_fps", "track_deg"):
            np.testing.assert_allclose(getattr(compiled, name), getattr(flown, name), atol=1e-6, err_msg=name)
    nominal = flying.nominal_replay(pair, seconds, CLOSEST)
    return np.array(nominal.time_s), SimpleNamespace(nominal=nominal, flown=flown, flags=flags)


def watched(chosen, pairs):
    """The observations of a logic that gives no advice, and by call and encounter the time of each."""
    seen = []
    flying.fly(chosen, pairs, lambda: lambda observation: seen.append(observation) or (0, 0))
    return seen, crew.draw(chosen, pairs).start + np.arange(len(seen))[:, None] - CLOSEST
