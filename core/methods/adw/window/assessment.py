"""The window to apply, from the 95% limits of the estimated bounds and from the replay.

The limits cover the trials, the sample of flights and, with borrowed flights, the difference between
airports. An *area* is the area under the risk curve beyond one bound, as in `limits`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from aerorisk.core.methods.adw.result import (
    BoundLimits,
    Curve,
    Envelope,
    FlightSet,
    Margin,
    MoreFlights,
    Point,
    Window,
)
from aerorisk.core.methods.adw.simulation.scenario import per_nm
from aerorisk.core.methods.adw.simulation.tally import Job, Tally, fly, step_of
from aerorisk.core.methods.adw.traffic.case import Case
from aerorisk.core.methods.adw.window import other_airports
from aerorisk.core.methods.adw.window import tails as window
from aerorisk.core.methods.adw.window.limits import ENDS, Z_95, End, Tail
from aerorisk.core.methods.adw.window.replay import Replayed, replay
from aerorisk.core.methods.adw.window.risk import Evidence
from aerorisk.core.methods.adw.window.sampling import Samples
from aerorisk.core.methods.adw.window.tails import RESOLVED_PAIRS, Tails
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study.context import Context

GAIN_NM = 0.1
"""The result says how many more flights would shorten the window by this much."""

_AREAS_A_DECADE = 20
_DECADES_BELOW_TARGET = 3
# The flights of another airport get this share of the study's batches, but at least five.
_OTHER_SHARE = 0.25
_OTHER_LEAST_BATCHES = 5
_MOST_GROWTH = 1000.0
_MATERIAL_SHARE = 0.15
_SIGNS = {"inner": -1.0, "outer": 1.0}


@dataclass(frozen=True)
class Flown:
    """The trials of one set of flights. `tails` is empty if they show no conflict."""

    label: str
    sums: Tally
    samples: Samples
    tails: dict[End, Tail]

    @property
    def total(self) -> Bounded:
        """The integral of P(violation | position) over all positions."""
        if not self.tails:
            return Bounded(value=0, low=0, high=0)
        tail = self.tails["outer"]
        factor = math.exp(tail.margins(np.array([tail.total]))[0])
        return Bounded(value=tail.total, low=tail.total / factor, high=tail.total * factor)


@dataclass(frozen=True)
class Assessment:
    """`apply` is the inner and the outer bound to use, or None if no window is shown to be needed."""

    curve: Curve
    evidence: Evidence
    apply: Point | None
    margins: tuple[Margin, ...]
    more_flights: MoreFlights | None
    flight_sets: tuple[FlightSet, ...]
    replayed: Replayed | None


def assess(case: Case, sums: Tally, context: Context, stage: str = "") -> Assessment:
    """Judge a case's finished trials against its target.

    It also flies the replay, and another airport's flights.
    """
    sets = fly_sets(case, sums, context, stage)
    own = sets[0]
    allowance = window.allowance(case.basis, case.study.tls)
    areas = _areas(allowance / 2, max(each.total.high for each in sets))
    envelope = Envelope(
        levels=areas.tolist(),
        inner=_bound_limits(sets, "inner", areas),
        outer=_bound_limits(sets, "outer", areas),
        total=Bounded(
            value=own.total.value,
            low=min(each.total.low for each in sets),
            high=max(each.total.high for each in sets),
        ),
    )
    sections = sums.sections
    curve = sections.curve(sums.violations_by_bin)
    estimated = sections.window(allowance)
    if estimated:
        estimated = _widened(estimated, envelope, allowance / 2)
    evidence = Evidence(Tails.of(curve), envelope, case.basis, sums.trials, sums.conflicting_pairs, estimated)
    is_needed = any(
        each.total.high > allowance and each.sums.conflicting_pairs >= RESOLVED_PAIRS for each in sets
    )
    replayed = replay(case, sums.trials, context, stage)
    observed = replayed.sums.sections.tails.window(allowance) if replayed else None
    # The window to apply holds the model's 95% limits and the replay's own window, whichever reach further.
    held = list(envelope.bounds(allowance / 2)) if estimated or is_needed else []
    held += [observed.inner.value, observed.outer.value] if observed else []
    apply = window.rounded_outward(min(held), max(held), case.basis) if held else None
    has_margins = estimated is not None
    return Assessment(
        curve=curve,
        evidence=evidence,
        apply=apply,
        margins=_margins(own, envelope, allowance / 2, (min(held), max(held)), apply)
        if has_margins and apply
        else (),
        more_flights=_more_flights(case, own, allowance / 2) if has_margins else None,
        flight_sets=tuple(_flight_set(case, each, allowance) for each in sets) if len(sets) > 1 else (),
        replayed=replayed,
    )


def fly_sets(case: Case, sums: Tally, context: Context, stage: str) -> list[Flown]:
    """The case's own trials and, if its flights are borrowed, fewer with another airport's departures."""
    sets = [_flown(other_airports.SAN_FRANCISCO, case, sums)]
    if scenario := other_airports.like_orly(case):
        count = min(max(round(_OTHER_SHARE * sums.totals.batches), _OTHER_LEAST_BATCHES), sums.totals.batches)
        job = Job.of(scenario, int(sums.job.edges[-1])).up_to(count)
        other = fly(job, step_of(context, other_airports.ORLY), f"{stage}orly", case.inputs.kept_batches)
        sets.append(_flown(other_airports.ORLY, case, other))
    return sets


def _flown(label: str, case: Case, sums: Tally) -> Flown:
    samples = case.samples(sums.job.scenario)
    tails = {end: Tail.of(sums, samples, end) for end in ENDS} if sums.conflicting_pairs else {}
    return Flown(label, sums, samples, tails)


def _areas(target: float, highest: float) -> np.ndarray:
    """Evenly spaced in the logarithm, with the target among them, from far below it to above `highest`."""
    lowest = min(target, highest or target) / 10**_DECADES_BELOW_TARGET
    first = math.floor(_AREAS_A_DECADE * math.log10(lowest / target))
    last = math.ceil(_AREAS_A_DECADE * math.log10(max(highest, target) / target)) + 1
    return target * 10 ** (np.arange(first, last + 1) / _AREAS_A_DECADE)


def _bound_limits(sets: Sequence[Flown], end: End, areas: np.ndarray) -> BoundLimits:
    """The limits that hold for every set.

    A set that needs no bound at some area counts as having it at the opposite end of the grid.
    """
    edges = sets[0].sums.job.grid.edges
    none = np.full(len(areas), edges[0] if end == "outer" else -edges[-1])
    farthest = np.max([each.tails[end].farthest(areas) if each.tails else none for each in sets], axis=0)
    nearest = np.min([each.tails[end].nearest(areas) if each.tails else none for each in sets], axis=0)
    # A lower area never has a nearer bound.
    farthest = np.maximum.accumulate(farthest[::-1])[::-1]
    nearest = np.minimum.accumulate(nearest)
    return BoundLimits(nearest=(_SIGNS[end] * nearest).tolist(), farthest=(_SIGNS[end] * farthest).tolist())


def _widened(estimated: Window, envelope: Envelope, area: float) -> Window:
    """The estimated window with the envelope's limits.

    Neither bound's interval reaches past the other bound.
    """
    inner, outer = estimated.inner.value, estimated.outer.value
    far_inner, far_outer = envelope.bounds(area)
    near_inner, near_outer = envelope.bounds(area, "nearest")
    return Window(
        inner=Bounded(value=inner, low=min(far_inner, inner), high=float(np.clip(near_inner, inner, outer))),
        outer=Bounded(value=outer, low=float(np.clip(near_outer, inner, outer)), high=max(far_outer, outer)),
        tail_pairs=estimated.tail_pairs,
    )


def _margins(
    own: Flown, envelope: Envelope, area: float, unrounded: Point, apply: Point
) -> tuple[Margin, ...]:
    """What each cause adds to each bound.

    Trials and flights share their part in proportion to their variances.
    """
    areas = np.array([area])
    found = []
    for end, limit, needed, applied in zip(ENDS, envelope.bounds(area), unrounded, apply, strict=True):
        tail = own.tails[end]
        farthest = float(tail.farthest(areas)[0])
        joint = farthest - float(tail.estimated(areas)[0])
        from_trials = float(tail.trial_margins(areas)[0]) ** 2
        from_flights = Z_95**2 * float(tail.flight_variances(areas).sum())
        flights_share = from_flights / (from_trials + from_flights or 1)
        found.append(
            Margin(
                trials=joint * (1 - flights_share),
                flights=joint * flights_share,
                airports=max(_SIGNS[end] * limit - farthest, 0),
                replay=abs(needed - limit),
                rounding=abs(applied - needed),
            )
        )
    return tuple(found)


def _more_flights(case: Case, own: Flown, area: float) -> MoreFlights | None:
    """How far the samples that matter must grow to take `GAIN_NM` off the window.

    A sample k times as large has 1 / k of the variance.
    """
    areas = np.array([area])
    variances = sum(tail.flight_variances(areas)[0] for tail in own.tails.values())
    if not np.any(variances):
        return None
    matters = variances >= _MATERIAL_SHARE * np.sum(variances)

    def length(growth: float) -> float:
        variance_factors = np.where(matters, 1 / growth, 1)
        return sum(float(tail.farthest(areas, variance_factors)[0]) for tail in own.tails.values())

    gain = GAIN_NM * per_nm(case.scenario.variable)
    growths = np.geomspace(1.05, _MOST_GROWTH, 70)
    growth = next((float(each) for each in growths if length(1) - length(each) >= gain), None)
    flights: dict[str, int] = {}
    counts = (own.samples.flights(0), own.samples.flights(1), min(case.rate_events, default=0))
    operations = (case.scenario.first.operation, case.scenario.second.operation, "missed")
    for operation, count, is_material in zip(operations, counts, matters, strict=True):
        if is_material and count:
            flights.setdefault(operation, count)
    return MoreFlights(flights=flights, growth=growth, most_gain=length(1) - length(math.inf))


def _flight_set(case: Case, flown: Flown, allowance: float) -> FlightSet:
    estimated = flown.sums.sections.window(allowance)
    if estimated:
        areas = np.array([allowance / 2])
        bounds = {}
        for end, tail in flown.tails.items():
            value = getattr(estimated, end).value
            other = getattr(estimated, "outer" if end == "inner" else "inner").value
            nearest = _SIGNS[end] * max(tail.nearest(areas)[0], _SIGNS[end] * other)
            low, high = sorted((nearest, _SIGNS[end] * tail.farthest(areas)[0]))
            bounds[end] = Bounded(value=value, low=low, high=high)
        estimated = Window(inner=bounds["inner"], outer=bounds["outer"], tail_pairs=estimated.tail_pairs)
    return FlightSet(
        label=flown.label,
        trials=flown.sums.trials,
        risk=window.risk(case.basis, flown.total),
        window=estimated,
    )
