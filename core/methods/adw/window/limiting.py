"""The pairs of flights that set each bound, simulated and observed, so that anyone can judge them."""

from collections.abc import Iterator

import numpy as np

from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.methods.adw.result import Encounter, LimitingPair, Window
from aerorisk.core.methods.adw.simulation import examples
from aerorisk.core.methods.adw.simulation.kernel import trials
from aerorisk.core.methods.adw.simulation.scenario import ORIGIN
from aerorisk.core.methods.adw.simulation.tally import HIGH, LOW, TRIAL, Tally
from aerorisk.core.methods.adw.window.limits import End
from aerorisk.core.methods.adw.window.replay import Replayed

_SIMULATED = 8
_OBSERVED = 4
_ENDS: tuple[End, End] = ("outer", "inner")


def pairs(
    sums: Tally, estimated: Window | None, replayed: Replayed | None
) -> Iterator[tuple[LimitingPair, Encounter]]:
    """At each end: some simulated pairs past the bound, and the most extreme observed pairs."""
    for end in _ENDS:
        conflicts = _most_extreme_first(sums, end)
        past = len(conflicts[:_SIMULATED])
        if estimated:
            beyond = (
                conflicts[:, HIGH] > estimated.outer.value
                if end == "outer"
                else conflicts[:, LOW] < estimated.inner.value
            )
            past = max(int(beyond.sum()), past)
        yield from _described(
            sums, conflicts[np.linspace(0, past - 1, min(past, _SIMULATED)).astype(int)], end, None
        )
        if replayed:
            conflicts = _most_extreme_first(replayed.sums, end)
            # One pair for each go-around, or a single flight would fill the list.
            firsts = np.unique(replayed.flights(conflicts)[:, 0], return_index=True)[1]
            yield from _described(replayed.sums, conflicts[np.sort(firsts)[:_OBSERVED]], end, replayed)


def _most_extreme_first(sums: Tally, end: End) -> np.ndarray:
    if end == "outer":
        return sums.conflicts.outermost[np.argsort(-sums.conflicts.outermost[:, HIGH])]
    return sums.conflicts.innermost[np.argsort(sums.conflicts.innermost[:, LOW])]


def _described(
    sums: Tally, conflicts: np.ndarray, end: End, replayed: Replayed | None
) -> Iterator[tuple[LimitingPair, Encounter]]:
    """Each pair is flown with the first aircraft in the middle of its violating positions."""
    scenario = sums.job.scenario
    numbers = conflicts[:, TRIAL].astype(np.int64)
    middles = conflicts[:, [LOW, HIGH]].mean(axis=1)
    rows, flights = trials.approaches(sums.job.tables, numbers, middles, keep_flights=True)
    for index, (row, pair) in enumerate(zip(rows, flights, strict=True)):
        if replayed:
            types = [
                side.types[flight]
                for side, flight in zip(replayed.sides, replayed.flights(conflicts)[index], strict=True)
            ]
        else:
            types = [
                stream.types[kind] for stream, kind in zip(scenario.streams, row["fleet_index"], strict=True)
            ]
        first = pair[0]
        described = LimitingPair(
            is_observed=replayed is not None,
            end=end,
            positions=conflicts[index, [LOW, HIGH]].round(3).tolist(),
            types=list(map(str, types)),
            missed_distance_nm=round(first["missed_distance_nm"], 2)
            if scenario.first.operation == "missed"
            else None,
            start_speed_kt=round((first["path"][ORIGIN + 1] - first["path"][ORIGIN]) / FPS_PER_KT),
            start_height_ft=round(max(first["height"][ORIGIN], 0)),
            times_s=row["time_s"].round().tolist(),
            speeds_kt=(row["speed_fps"] / FPS_PER_KT).round().tolist(),
            heights_ft=row["height_ft"].round().tolist(),
            closest_ft=round(row["closest_3d_ft"]),
            headwinds_kt=None if replayed else pair["headwind_kt"].round().tolist(),
        )
        yield described, examples.encounter(int(numbers[index]), row, pair)
