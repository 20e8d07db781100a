"""What the simulated aircraft do, for comparison with real ones (Henry et al. 2013, figure 4)."""

import numpy as np

from aerorisk.core.methods.adw.result import DepartureHeights, Point
from aerorisk.core.methods.adw.simulation import twin
from aerorisk.core.methods.adw.simulation.scenario import Scenario, Stream
from aerorisk.core.methods.adw.trajectories.model import (
    HEIGHT_DISTANCES_M,
    HEIGHT_LEVELS,
    heights_by_distance,
)

_DEPARTURES = 4000
_PERCENTILES = (10, 50, 90)
_TRACKS = 25
_TRACK_STEP_S = 4
_TRACK_SECONDS = {"departure": (0, 110), "missed": (-20, 110), "arrival": (-60, 40)}


def departure_heights(scenario: Scenario) -> tuple[DepartureHeights, ...]:
    """Percentiles of the first trials' departures, in feet above the runway, beside the observed ones."""
    sides = [side for side, stream in enumerate(scenario.streams) if stream.operation == "departure"]
    if not sides:
        return ()
    flown = twin.profiles(scenario, sides[-1], np.arange(_DEPARTURES))
    simulated = np.percentile(heights_by_distance(flown.along, flown.height), _PERCENTILES, axis=0).T.round()
    observed = _observed_heights_ft(scenario.streams[sides[-1]])
    return tuple(
        DepartureHeights(
            distance_m=distance_m,
            p10_ft=simulated[row, 0],
            p50_ft=simulated[row, 1],
            p90_ft=simulated[row, 2],
            observed_ft=None if observed is None else observed[row].tolist(),
        )
        for row, distance_m in enumerate(HEIGHT_DISTANCES_M)
    )


def ground_tracks(scenario: Scenario) -> tuple[tuple[tuple[Point, ...], ...], ...]:
    """For each runway, the first trials' tracks, in feet east and north of the intersection."""
    pairs = [twin.flights(scenario, trial) for trial in range(_TRACKS)]
    tracks = []
    for side, stream in enumerate(scenario.streams):
        times = np.arange(*_TRACK_SECONDS[stream.operation], _TRACK_STEP_S)
        tracks.append(tuple(pair[side].at(times)[:, :2].round().tolist() for pair in pairs))
    return tuple(tracks)


def _observed_heights_ft(stream: Stream) -> np.ndarray | None:
    """The percentiles of the models' own flights, mixed as the fleet is.

    None if a model has no such flights.
    """
    if not all(model.record.heights_by_distance for model in stream.models):
        return None
    quantiles = np.array([model.record.heights_by_distance for model in stream.models])
    rows = []
    for at_distance in quantiles.transpose(1, 0, 2):
        heights_ft = np.unique(at_distance)
        below = [np.interp(heights_ft, each, HEIGHT_LEVELS) for each in at_distance]
        rows.append(np.interp(np.array(_PERCENTILES) / 100, stream.shares @ below, heights_ft))
    return np.round(rows)
