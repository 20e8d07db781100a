"""One pair's approach as a result: its monitors, the critical point, and its spacing along the way."""

import numpy as np

from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.methods.paired.result import Corridor, Monitor, Point, Stage
from aerorisk.core.methods.paired.separation import monitoring
from aerorisk.core.methods.paired.separation.approach import Assessment, Need
from aerorisk.core.methods.paired.separation.compression import GlidePath
from aerorisk.core.methods.paired.separation.parameters import Numbers

MONITORS = ("Lead, lateral", "Trail, lateral", "Spacing")
# In a tie, the paper's own point is the critical one.
_TIE_FT = 1e-6


def monitors_of(assessment: Assessment) -> list[Monitor]:
    """Each monitor's probabilities under continuous monitoring, at the worse end of the approach."""
    errors = assessment.pair.errors
    both_ends = np.array([0.0, 1.0])
    watched = (
        (monitoring.lateral_bounds(errors.lead, errors.lateral, both_ends), errors.lateral),
        (monitoring.lateral_bounds(errors.trail, errors.lateral, both_ends), errors.lateral),
        (assessment.spacing_bounds, errors.longitudinal),
    )
    found = []
    for name, (bounds, budget) in zip(MONITORS, watched, strict=True):
        alert, loss = map(np.max, monitoring.rates(bounds, budget))
        allowed = monitoring.budgets(budget)
        found.append(
            Monitor(name=name, alert=alert, alert_budget=allowed.alert, loss=loss, loss_budget=allowed.loss)
        )
    return found


def critical_point(assessment: Assessment, whole_approach: bool) -> Point:
    """The point that needs the widest runway separation (Madden 2014, eq. 17)."""
    fix, *others = (
        worst_of(assessment, name, need) for name, need in assessment.needs(whole_approach).items()
    )
    worst = max(others, key=lambda point: point.separation_ft, default=fix)
    return worst if worst.separation_ft > fix.separation_ft + _TIE_FT else fix


def worst_of(assessment: Assessment, name: str, need: Need) -> Point:
    """The place of a need at which it is greatest. `name` is its key in `Assessment.needs`."""
    rows = Need(*np.broadcast_arrays(*map(np.atleast_1d, need)))
    index = int(rows.separation_ft.argmax())
    worst = Need(*(float(values[index]) for values in rows))
    height_ft = GlidePath.of(assessment.pair.schedule).height_ft(worst.place_ft - assessment.end_ft)
    return Point(stage=_stage(assessment, name, worst.place_ft), height_ft=height_ft, **worst._asdict())


def corridor_of(assessment: Assessment, separation_ft: float) -> Corridor:
    """The spacing along the approach, between its least limit and the wake's on runways this far apart."""
    pair = assessment.pair
    behind = assessment.behind
    place_ft = behind.place_ft
    nearest_ft = _spacing_ft(assessment, pair.schedule.bias_kt, assessment.window_start_ft, place_ft)

    lead_place_ft = place_ft - nearest_ft
    before_fix_ft = max(pair.gate.before_fix_limit_ft, pair.gate.threshold_limit_ft)
    limit_ft = np.where(lead_place_ft >= pair.schedule.fix_ft, before_fix_ft, pair.gate.threshold_limit_ft)
    terms = ("lead_bound_ft", "vortex_ft", "drift_ft", "allowance_ft", "trail_bound_ft")
    return Corridor(
        place_ft=_listed(place_ft),
        nearest_ft=_listed(nearest_ft),
        planned_ft=_listed(_spacing_ft(assessment, 0.0, assessment.planned_spacing_ft, place_ft)),
        furthest_ft=_listed(behind.spacing_ft),
        limit_ft=_listed(np.where(lead_place_ft >= 0, limit_ft, np.nan)),
        wake_limit_ft=_listed(_wake_limit_ft(behind, separation_ft)),
        least_wake_limit_ft=_listed(_wake_limit_ft(behind, assessment.separation_ft(whole_approach=True))),
        needed_ft=_listed(behind.separation_ft),
        ground_effect_ft=assessment.ground_effect_ft,
        terms_ft={name: _listed(getattr(behind, name) + np.zeros_like(place_ft)) for name in terms},
    )


def _wake_limit_ft(need: Need, separation_ft: Numbers) -> np.ndarray:
    """Eq. 4: the room that is left for drift gives the wake's greatest age, and so the greatest spacing."""
    room_ft = separation_ft - (need.separation_ft - need.drift_ft)
    with np.errstate(divide="ignore", invalid="ignore"):
        pace_fps = np.where(
            need.wake_age_s > 0, need.spacing_ft / need.wake_age_s, need.speed_kt * FPS_PER_KT
        )
        greatest_age_s = room_ft / (need.transport_kt * FPS_PER_KT)
    return np.where(room_ft >= 0, greatest_age_s * pace_fps, 0.0)


def _spacing_ft(
    assessment: Assessment, bias_kt: float, start_ft: Numbers, place_ft: np.ndarray
) -> np.ndarray:
    """The spacing with the trail at these places. Until either aircraft slows, the trail holds it."""
    lead, trail = assessment.flights(bias_kt, start_ft)
    time_s = trail.time_s(place_ft)
    is_held = time_s <= np.minimum(trail.slows_at_s, 0)
    return np.where(is_held, start_ft, place_ft - lead.place_ft(time_s))


def _stage(assessment: Assessment, name: str, place_ft: float) -> Stage:
    if name == "fix":
        return "fix"
    if name == "ahead":
        return "passing"
    if place_ft <= assessment.ground_effect_ft:
        return "ground effect"
    schedule = assessment.pair.schedule
    stable_ft = GlidePath.of(schedule).before_ft(schedule.stable_height_ft)
    return "slowing" if place_ft > stable_ft + _TIE_FT else "final"


def _listed(values: np.ndarray) -> list[float | None]:
    return [round(value, 2) if np.isfinite(value) else None for value in values.tolist()]
