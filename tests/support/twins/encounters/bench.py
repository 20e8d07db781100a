"""The built-in logics as a user would write them, and a trace of the bench that flies a user's logic."""

import functools

import numpy as np

from aerorisk.core.methods.encounters.bench import crew, settings
from aerorisk.core.methods.encounters.bench.plugin import flight
from aerorisk.core.methods.encounters.bench.result import Flown
from support.twins.encounters.daa import DetectAndAvoid
from support.twins.encounters.tcas import Tcas


def built_in(bench):
    if bench.logic == settings.DAA:
        return functools.partial(DetectAndAvoid, bench)
    return Tcas if bench.logic == settings.TCAS else lambda: lambda seen: (0, 0.0)


def trace(bench, pair, make_logic):
    """The seconds, the flight and the flags of one encounter."""
    seconds = []

    def witness(*both):
        in_order = sorted(both, key=lambda own: own.side[0])
        seconds.append(
            [
                (own.place, own.altitude, own.heading, own.sense, own.rate, own.advised_track)
                for own in in_order
            ]
        )

    aboard = crew.draw(bench, pair)
    found = flight.fly(bench, pair, aboard, make_logic, witness)
    kept = np.array(seconds)[..., 0].T
    altitude, heading, sense, rate, track = kept[1:].real
    flown = Flown(
        logic="",
        east_ft=kept[0].imag,
        north_ft=kept[0].real,
        altitude_ft=altitude,
        heading_deg=np.degrees(heading).round(9) % 360,
        sense=sense.astype(int),
        rate_fps=rate,
        track_deg=np.degrees(track) % 360,
    )
    return aboard.start[0] + np.arange(len(seconds)), flown, int(found[0])
