"""The observed go-arounds flown against the observed departures, pair by pair. The paper has no such step.

Each flight keeps its own distance and height against time, in its own day's weather. Both follow the
centrelines and the typed turns, without scatter. No flight is generated, so the replay cannot reach into the
tails, but a window must at least contain what it shows.
"""

from dataclasses import dataclass, replace

import numpy as np

from aerorisk.core.methods.adw.result import Point, Replay
from aerorisk.core.methods.adw.simulation.kernel import trials
from aerorisk.core.methods.adw.simulation.scenario import APPROACH_SPEED_AT_S, LEVELS, Stream
from aerorisk.core.methods.adw.simulation.tally import HIGH, LOW, TRIAL, Job, Tally, fly, step_of
from aerorisk.core.methods.adw.study import Role
from aerorisk.core.methods.adw.traffic import types_off
from aerorisk.core.methods.adw.traffic.case import Case
from aerorisk.core.methods.adw.trajectories.model import (
    POOLED,
    SCORE_STEP,
    ModelSet,
    RecordedFlights,
    TrajectoryModel,
)
from aerorisk.core.methods.adw.trajectories.supply import stand_in
from aerorisk.core.methods.adw.window import tails
from aerorisk.core.methods.adw.window.tails import SECTIONS
from aerorisk.core.numerics.intervals import Bounded, exactly, weighted_count
from aerorisk.core.study.context import Context

_MOST_PAIRS = 2_000_000
_ROLES: tuple[Role, Role] = ("arrival", "departure")


@dataclass(frozen=True)
class _Side:
    """One runway's observed flights, their types, and the airport whose tracks they are from."""

    stream: Stream
    types: np.ndarray
    airport: str


@dataclass(frozen=True)
class Replayed:
    sums: Tally
    sides: tuple[_Side, _Side]

    def flights(self, conflicts: np.ndarray) -> np.ndarray:
        """For each of these conflicts, the index of its go-around and of its departure."""
        counts = (len(side.types) for side in self.sides)
        return np.transpose(trials.recorded_pair.py_func(conflicts[:, TRIAL].astype(np.int64), *counts))

    def risk_outside(self, case: Case, bounds: Point | None) -> Bounded:
        """The risk per departure that the observed pairs leave outside a window.

        Pairs that share a flight are not independent, so the interval counts flights, and not pairs.
        """
        inner, outer = bounds or (0.0, 0.0)
        risk = tails.risk(case.basis, self.sums.sections.tails.outside(inner, outer)).value
        extreme = np.unique(np.vstack([self.sums.conflicts.innermost, self.sums.conflicts.outermost]), axis=0)
        held = np.clip(extreme[:, HIGH], inner, outer) - np.clip(extreme[:, LOW], inner, outer)
        lengths = extreme[:, HIGH] - extreme[:, LOW] - held
        if not risk or not lengths.any():
            return exactly(risk)
        shares = (np.bincount(indices, lengths) / lengths.sum() for indices in self.flights(extreme).T)
        effective_flights = min(1 / np.sum(share**2) for share in shares)
        return weighted_count(risk, risk**2 / effective_flights, risk / effective_flights)

    def described(self, case: Case, judged: Point | None) -> Replay:
        """The replay as the result stores it, with the risk that it leaves outside the judged window."""
        sums = self.sums
        extent = None
        if sums.conflicting_pairs:
            extent = (sums.conflicts.innermost[:, LOW].min(), sums.conflicts.outermost[:, HIGH].max())
        return Replay(
            airports=[side.airport for side in self.sides],
            go_arounds=len(self.sides[0].types),
            departures=len(self.sides[1].types),
            pairs=sums.trials,
            conflicting_pairs=sums.conflicting_pairs,
            curve=sums.sections.curve(np.zeros(sums.job.grid.bins)),
            conflict_points=sums.sections.conflict_points(),
            extent=extent,
            risk=self.risk_outside(case, judged),
        )


def replay(case: Case, most_pairs: int, context: Context, stage: str) -> Replayed | None:
    """Every pair, or an even sample of `most_pairs`. None if the case has no observed flights behind it."""
    if not case.study.is_usual_pair:
        return None
    first, second = _side(case, 0), _side(case, 1)
    if first is None or second is None or len(first.types) * len(second.types) < SECTIONS:
        return None
    scenario = replace(case.scenario, first=first.stream, second=second.stream)
    job = Job.of(scenario, min(len(first.types) * len(second.types), most_pairs, _MOST_PAIRS))
    sums = fly(job, step_of(context, "Replaying real flights"), f"{stage}replay", case.inputs.kept_batches)
    return Replayed(sums, (first, second))


def _side(case: Case, side: int) -> _Side | None:
    """The analyst's own flights if there are any, and otherwise those behind the models that are flown."""
    stream = case.scenario.streams[side]
    sources: list[ModelSet] = [case.inputs.supply.sets[0], *(each.source for each in case.assignments[side])]
    for source in sources:
        for flights in source.recorded:
            if flights.basis.operation == stream.operation and source.observed:
                model = TrajectoryModel(flights.basis)
                table = np.column_stack([flights.missed_distances_nm, np.array(flights.scores) * SCORE_STEP])
                rows = _allowed(case, side, flights) & _slow_enough(stream, model, table[:, 1:])
                types = np.array(flights.types)[rows]
                return _Side(_replaying(stream, model, table[rows]), types, source.observed.airport)
    return None


def _allowed(case: Case, side: int, flights: RecordedFlights) -> np.ndarray:
    """The flights that went into the fleet's models, less the types that are kept off the runway."""
    flown = {each.model.aircraft for each in case.assignments[side]}
    names = case.study.types_off(_ROLES[side])
    allowed = {
        code
        for code in set(flights.types)
        if flown & {POOLED, code, stand_in(code)} and not types_off.is_kept_off(code, names)
    }
    return np.array([code in allowed for code in flights.types])


def _slow_enough(stream: Stream, model: TrajectoryModel, scores: np.ndarray) -> np.ndarray:
    """Their winds are unknown, so a flight is left out only if even its ground speed is over the limit."""
    second = max(APPROACH_SPEED_AT_S - model.start_s, 0)
    return model.speed_mean[second] + scores @ model.speed_basis[:, second] <= stream.fastest_approach_fps


def _replaying(stream: Stream, model: TrajectoryModel, table: np.ndarray) -> Stream:
    # A recorded go-around is at its own height already, and is not moved along a glide path.
    model.glide_ft_per_nm = 0.0
    steering = replace(
        stream.steering,
        turns_deg=np.full(len(LEVELS), np.median(stream.steering.turns_deg).round(6)),
        offset_sd_ft=0.0,
        track_sd_deg=0.0,
        drifts=False,
    )
    return replace(
        stream,
        types=(POOLED,),
        shares=np.ones(1),
        models=(model,),
        steering=steering,
        fastest_approach_fps=np.inf,
        recorded=table,
    )
