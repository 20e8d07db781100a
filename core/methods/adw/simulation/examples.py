"""Single trials: their inputs, their flights and how well the models suit them."""

from collections.abc import Sequence

import numpy as np

from aerorisk.core.base.units import FPS_PER_KT, FT_PER_NM
from aerorisk.core.methods.adw.result import DepartureHeights, Encounter, Point
from aerorisk.core.methods.adw.simulation.kernel import records, trials
from aerorisk.core.methods.adw.simulation.scenario import ORIGIN, Scenario, Stream
from aerorisk.core.methods.adw.simulation.tally import Job, Tally
from aerorisk.core.methods.adw.traffic.case import Case
from aerorisk.core.methods.adw.trajectories.model import (
    HEIGHT_DISTANCES_M,
    HEIGHT_LEVELS,
    INPUT_NAMES,
    heights_by_distance,
)

_AROUND_S = np.arange(-45.0, 16.0)
_AUDITED_TRIALS = 2000
_PERCENTILES = (10, 50, 90)
_TRACKS = 25
_TRACK_STEP_S = 4
_TRACK_SECONDS = {"departure": (0, 110), "missed": (-20, 110), "arrival": (-60, 40)}


def violation_table(case: Case, sums: Tally) -> dict[str, tuple[float | str, ...]]:
    """What the first violations drew and how close they came, a column a key (Henry et al. 2013, IV.C.9)."""
    scenario = case.scenario
    numbers = sums.first_violations
    positions = scenario.positions(numbers)
    rows = trials.approaches(sums.job.tables, numbers, positions)[0]
    reports = case.site.climate.frame.iloc[rows["report"]]
    columns = {
        "trial": numbers,
        f"position_{case.basis.unit.lower()}": positions.round(4),
        "closest_3d_ft": rows["closest_3d_ft"].round(1),
        "closest_2d_ft": rows["closest_2d_ft"].round(1),
        "wind_from_deg": reports["wind_from_deg"].fillna(0).to_numpy(),
        "wind_kt": reports["wind_kt"].to_numpy().round(1),
        "temperature_c": reports["temperature_c"].to_numpy().round(1),
    }
    for side, (name, stream) in enumerate(zip(("first", "second"), scenario.streams, strict=True)):
        columns[f"{name}_type"] = np.take(stream.types, rows["fleet_index"][:, side])
        if stream.operation == "missed":
            columns[f"{name}_missed_distance_nm"] = rows["missed_distance_nm"][:, side].round(3)
        if len(stream.starts) > 1:
            columns[f"{name}_roll_start_ft"] = stream.starts[rows["start"][:, side], 0]
        columns[f"{name}_turn_deg"] = scenario.turns_deg(side, numbers).round(2)
        columns[f"{name}_height_ft"] = rows["height_ft"][:, side].round()
        columns[f"{name}_speed_kt"] = (rows["speed_fps"][:, side] / FPS_PER_KT).round(1)
    if scenario.roll_delay_s.any():
        columns["roll_delay_s"] = scenario.roll_delays_s(numbers).round(1)
    return {name: tuple(values.tolist()) for name, values in columns.items()}


def encounter(trial: int, row: np.void, pair: Sequence[np.void]) -> Encounter:
    """A trial's flights around their closest approach. Heights are above the first runway."""
    paths = []
    for flight, closest_s in zip(pair, row["time_s"], strict=True):
        path = _places(flight, closest_s + _AROUND_S)
        path[:, 2] = np.maximum(path[:, 2], 0) + flight["elevation_ft"] - pair[0]["elevation_ft"]
        paths.append(path.round().tolist())
    return Encounter(trial=trial, time_s=tuple(_AROUND_S), first=paths[0], second=paths[1])


def ground_tracks(sums: Tally) -> tuple[tuple[tuple[Point, ...], ...], ...]:
    """For each runway, the first trials' tracks, in feet east and north of the intersection."""
    pairs = trials.approaches(sums.job.tables, np.arange(_TRACKS), np.zeros(_TRACKS), keep_flights=True)[1]
    tracks = []
    for side, stream in enumerate(sums.job.scenario.streams):
        times_s = np.arange(*_TRACK_SECONDS[stream.operation], _TRACK_STEP_S)
        tracks.append(tuple(_places(pair[side], times_s)[:, :2].round().tolist() for pair in pairs))
    return tuple(tracks)


def _profiles(scenario: Scenario, side: int, drawn: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distance from the threshold or the runway's start, and the height, of one aircraft in each trial.

    `drawn` is from `trials.draws`. A missed approach's heights are as its model gives them.
    """
    stream = scenario.streams[side]
    inputs = _inputs(scenario, side, drawn)
    along_ft, height_ft = np.zeros((2, len(drawn), len(stream.flown[0].times)))
    for index, model in enumerate(stream.flown):
        rows = records.model_indices(scenario, side, drawn) == index
        flown = model.fly(inputs[rows], records.drawn_residuals(drawn[rows], side, model.components))
        along_ft[rows], height_ft[rows] = flown.along, flown.height
    start_ft = stream.starts[drawn["start"][:, side], 0] - inputs[:, -1] * FT_PER_NM
    return along_ft + start_ft[:, None], height_ft


def departure_heights(job: Job) -> tuple[DepartureHeights, ...]:
    """Percentiles of the first trials' departures, in feet above the runway, beside the observed ones."""
    scenario = job.scenario
    sides = [side for side, stream in enumerate(scenario.streams) if stream.operation == "departure"]
    if not sides:
        return ()
    flown = _profiles(scenario, sides[-1], trials.draws(job.tables, np.arange(_AUDITED_TRIALS)))
    simulated = np.percentile(heights_by_distance(*flown), _PERCENTILES, axis=0).T.round()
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


def clamped_shares(case: Case, sums: Tally) -> dict[str, float]:
    """The share of the first trials in which each input lay outside its model's range."""
    drawn = trials.draws(sums.job.tables, np.arange(_AUDITED_TRIALS))
    shares = {}
    for side, runway in enumerate(case.site.runways):
        inputs = _inputs(case.scenario, side, drawn)
        indices = records.model_indices(case.scenario, side, drawn)
        flown = enumerate(case.scenario.streams[side].flown)
        counts = np.sum(
            [model.clamped(inputs[indices == index]).sum(axis=0) for index, model in flown], axis=0
        )
        # A missed approach outside its model's distances is not clamped: it follows the glide path.
        for name, count in zip(INPUT_NAMES[:-1], counts[:-1], strict=True):
            if count:
                shares[f"{name} on {runway.name}"] = count / len(drawn)
    return shares


def _inputs(scenario: Scenario, side: int, drawn: np.ndarray) -> np.ndarray:
    """The regression's inputs, a row a trial."""
    stream = scenario.streams[side]
    columns = np.broadcast_arrays(
        stream.headwind_kt[drawn["report"]],
        scenario.temperature_c[drawn["report"]],
        stream.elevation_ft,
        stream.runway_length_ft,
        drawn["missed_distance_nm"][:, side],
    )
    return np.column_stack(columns)


def _places(flight: np.void, times_s: np.ndarray) -> np.ndarray:
    """Rows of east, north and height at these seconds from the flight's reference time."""
    nodes = np.arange(flight["first_node"], flight["last_node"] + 1)
    axes = ("east", "north", "height")
    return np.column_stack([np.interp(times_s + ORIGIN, nodes, flight[axis][nodes]) for axis in axes])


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
