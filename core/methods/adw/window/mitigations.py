"""The changes to a procedure that could shorten its window, ranked by the departures that each buys.

Each is flown on the same random numbers as the study. These runs are short, so each bound's shift is measured
as far out in its tail as they reach, and is then added to the window to apply.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FT_PER_M
from aerorisk.core.methods.adw.result import Exclusion, Mitigation, Point
from aerorisk.core.methods.adw.simulation.tally import Job, Tally, fly, step_of
from aerorisk.core.methods.adw.study import Role
from aerorisk.core.methods.adw.traffic import case as cases
from aerorisk.core.methods.adw.traffic import types_off
from aerorisk.core.methods.adw.traffic.case import Case
from aerorisk.core.methods.adw.window import capacity, tails
from aerorisk.core.methods.adw.window.shifts import Outcome, shifts
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study.context import Context

_SHARE_OF_TRIALS = 1 / 16
_TRIALS = (40_000, 1_000_000)
_PAIRS_PAST_A_BOUND = 30
_TURN_DEG = 30.0
_SPEED_LIMITS_KT = (160.0, 150.0, 140.0)
_TAILWIND_STEP_KT = 5.0
_LATER_START_FT = 1500.0
_LEAST_RUNWAY_LEFT_FT = 7000.0
_ROLES: tuple[Role, Role] = ("arrival", "departure")


class _Change(NamedTuple):
    label: str
    values: dict[str, Any]


def exclusions(case: Case, sums: Tally) -> Iterator[Exclusion]:
    """The risk and the estimated window without each type in turn, from the study's own trials."""
    allowance = tails.allowance(case.basis, case.study.tls)
    first_type = 0
    for stream, runway in zip(case.scenario.streams, case.site.runways, strict=True):
        count = len(stream.types)
        for index, aircraft in enumerate(stream.types if count > 1 else ()):
            others = [first_type + other for other in range(count) if other != index]
            rest = sums.sections_of(others, 1 - stream.shares[index]).tails
            yield Exclusion(
                runway=runway.name,
                aircraft=aircraft,
                traffic=stream.shares[index],
                p_tcv=rest.total.value / case.basis.width,
                window=rest.window(allowance),
            )
        first_type += count


def ranked(
    case: Case, trials: int, apply: Point, without_types: Sequence[Exclusion], context: Context
) -> tuple[Mitigation, ...]:
    """The most departures first, and among equals the shortest window. `trials` are those of the study."""
    count = min(max(round(trials * _SHARE_OF_TRIALS), _TRIALS[0]), _TRIALS[1], trials)
    changes = list(_changes(case, without_types))

    def flown(variant: Case, step: int) -> Tally:
        progress = step_of(context, f"Mitigation {step} of {len(changes)}", step, len(changes) + 1)
        return fly(Job.of(variant.scenario, count), progress, f"mitigation {step}", case.inputs.kept_batches)

    before = flown(case, 0)
    if before.sections.window(tails.allowance(case.basis, case.study.tls)) is None:
        # The window is there for its margins alone, and has no estimated bounds to shift.
        return ()
    found = []
    for step, change in enumerate(changes, 1):
        # Tighter wind limits may leave no weather, and a class of types may be the whole fleet.
        with suppress(InputError):
            study = type(case.study).model_validate(dict(case.study) | change.values)
            variant = cases.build(study, case.inputs)
            found.append(_mitigation(change, apply, case, before, variant, flown(variant, step)))
    return tuple(sorted(found, key=lambda each: (-each.gain_per_h.value, each.held_s)))


def _mitigation(
    change: _Change, apply: Point, case: Case, before: Tally, variant: Case, after: Tally
) -> Mitigation:
    study = case.study
    runs = [
        Outcome(sums.sections, tails.allowance(each.basis, study.tls))
        for sums, each in ((before, case), (after, variant))
    ]
    # Both targets are loosened alike until enough conflicts lie past the bounds, but not so far that a run
    # would need no window.
    resolved = max(
        2 * _area_reached(sums) / run.allowance for sums, run in zip((before, after), runs, strict=True)
    )
    loosened = max(min(resolved, *(run.risk_over_target / 2 for run in runs)), 1)
    moved = shifts(*(Outcome(run.sections, run.allowance * loosened) for run in runs))
    window, error = None, 0.0
    if moved:
        inner, outer = moved
        window = (apply[0] + inner.value, max(apply[1] + outer.value, apply[0] + inner.value))
        error = math.hypot(inner.half_width, outer.half_width)
    length = window[1] - window[0] if window else 0.0
    shorter, cost, longer = (
        capacity.cost(study, variant.basis, (0.0, max(length + step, 0))) for step in (-error, 0, error)
    )
    usual_per_h = capacity.cost(study, case.basis, apply).departures_per_h
    return Mitigation(
        label=change.label,
        changes=change.values,
        window=window,
        held_s=cost.held_s,
        gain_per_h=Bounded(
            value=cost.departures_per_h - usual_per_h,
            low=longer.departures_per_h - usual_per_h,
            high=shorter.departures_per_h - usual_per_h,
        ),
        most_arrivals_per_h=cost.most_arrivals_per_h if window else None,
    )


def _area_reached(sums: Tally) -> float:
    """About the least area past a bound that enough conflicts support.

    Each reaches half its length past it.
    """
    return sums.sections.tails.total.value / max(sums.conflicting_pairs, 1) * _PAIRS_PAST_A_BOUND / 2


def _changes(case: Case, without_types: Sequence[Exclusion]) -> Iterator[_Change]:
    study = case.study
    yield from _turns(case)
    faster_kt = study.max_approach_kt or math.inf
    for limit_kt in [limit for limit in _SPEED_LIMITS_KT if limit < faster_kt][:1]:
        yield _Change(f"Limit the approach speed to {limit_kt:g} kt", {"max_approach_kt": limit_kt})
    if study.max_tailwind_kt > 0:
        tailwind_kt = max(study.max_tailwind_kt - _TAILWIND_STEP_KT, 0)
        yield _Change(f"Limit the tailwind to {tailwind_kt:g} kt", {"max_tailwind_kt": tailwind_kt})
    for side in range(2):
        yield from _types_kept_off(case, side, without_types)
    yield from _roll_starts(case)
    if study.roll_delay_s:
        halved = {"roll_delay_s": study.roll_delay_s / 2, "roll_delay_sd_s": study.roll_delay_sd_s / 2}
        yield _Change(f"Start the roll {study.roll_delay_s / 2:g} s sooner after the clearance", halved)


def _turns(case: Case) -> Iterator[_Change]:
    """Unless the study says where it turns, that is at the missed approach point."""
    study = case.study
    place = study.arrival_turn_at if study.arrival_turn_deg else "missed-approach-point"
    for degrees in (study.arrival_turn_deg - _TURN_DEG, study.arrival_turn_deg + _TURN_DEG):
        if abs(degrees) <= 90:
            turn = f"{abs(degrees):g}° {'left' if degrees < 0 else 'right'}"
            label = (
                f"Turn the missed approach {turn}" if degrees else "Fly the missed approach straight ahead"
            )
            yield _Change(
                label, {"arrival_turn_deg": degrees, "arrival_turn_at": place, "arrival_turns_deg": []}
            )


def _types_kept_off(case: Case, side: int, without_types: Sequence[Exclusion]) -> Iterator[_Change]:
    """Heavy and propeller aircraft, and the one type without which the window is shortest."""
    stream = case.scenario.streams[side]
    runway = case.site.runways[side].name
    if len(set(stream.models)) == 1:
        # All types fly alike, so that keeping one off would change nothing.
        return
    classes = (types_off.HEAVY, types_off.PROPELLER)
    names = [name for name in classes if any(types_off.is_kept_off(code, [name]) for code in stream.types)]
    here = (each for each in without_types if each.runway == runway)
    best = min(here, key=lambda each: each.window.outer.value - each.window.inner.value if each.window else 0)
    role = _ROLES[side]
    for name in (*names, best.aircraft):
        what = f"{name} aircraft" if name in classes else f"the {name}"
        yield _Change(f"Keep {what} off {runway}", {f"{role}_types_off": [*case.study.types_off(role), name]})


def _roll_starts(case: Case) -> Iterator[_Change]:
    starts_ft = case.scenario.second.starts[:, 0]
    if starts_ft.any():
        yield _Change(
            "Start every roll from the full length", {"roll_starts": [{"from_ft": 0.0, "share": 1.0}]}
        )
    later_ft = float(starts_ft.min()) + _LATER_START_FT
    if case.site.runways[1].length_m * FT_PER_M - later_ft >= _LEAST_RUNWAY_LEFT_FT:
        starts = [{"from_ft": later_ft, "share": 1.0}]
        yield _Change(f"Start every roll {later_ft:,.0f} ft down the runway", {"roll_starts": starts})
