"""From a study to the rates of alerts, unalerted losses and wake encounters, beside their budgets."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from aerorisk.core.methods.paired import inputs
from aerorisk.core.methods.paired.inputs.layout import Layout
from aerorisk.core.methods.paired.separation import corridor, monitoring, pairing
from aerorisk.core.methods.paired.separation.approach import Assessment
from aerorisk.core.methods.paired.separation.compression import GlidePath
from aerorisk.core.methods.paired.separation.equations import Bounds
from aerorisk.core.methods.paired.separation.pairing import Setting
from aerorisk.core.methods.paired.simulation import aiming, events, flight, replays
from aerorisk.core.methods.paired.simulation.aiming import Aims
from aerorisk.core.methods.paired.simulation.course import Course, course_of
from aerorisk.core.methods.paired.simulation.events import Events
from aerorisk.core.methods.paired.simulation.result import Kind, Rate, SimulationResult, Steps
from aerorisk.core.methods.paired.simulation.study import SimulationStudy
from aerorisk.core.methods.paired.trades import solving
from aerorisk.core.numerics import batches
from aerorisk.core.numerics.batches import Batch, Totals
from aerorisk.core.numerics.intervals import CONFIDENCE
from aerorisk.core.study.context import Context, batch_rng

# The events that are counted: three alerts, three losses, and wake encounters at three runway separations.
_WAKE, _WAKE_IF_CLOSER, _WAKE_IF_WIDER = 6, 7, 8
_RATES = 7
_LARGEST_BATCH = 20_000
# Steps times pairs that are flown at once, so that their arrays stay in the processor's cache.
_CELLS_AT_ONCE = 20_000


@dataclass(frozen=True)
class Plan:
    course: Course
    aims: Aims
    separation_error_ft: float
    edges: np.ndarray
    seed: int


class Expected(NamedTuple):
    """An event's budget for a procedure, and its probability by the equations if they give one."""

    name: str
    kind: Kind
    budget: float
    equations: float | None


def precheck(study: SimulationStudy) -> None:
    """Raises InputError for runways that are not parallel, or a procedure that cannot be simulated."""
    layout = inputs.site_of(study).layout
    course_of(study, _assessment(study, layout), layout.separation_ft)


def run(study: SimulationStudy, context: Context) -> SimulationResult:
    """Fly the study's pairs, and give each event's probability in a procedure."""
    site = inputs.site_of(study)
    layout = site.layout
    assessment = _assessment(study, layout)
    course = course_of(study, assessment, layout.separation_ft)
    aims = aiming.aims_of(course)
    expected = _expected(study, assessment, course)

    # The limits of the seven rates hold together (Bonferroni).
    counted = Events(_RATES, confidence=1 - (1 - CONFIDENCE) / _RATES)

    def watch(totals: Totals) -> dict[str, Any]:
        counted.update(totals)
        return counted.live([each.name for each in expected], [each.budget for each in expected])

    plan = Plan(course, aims, layout.error_ft, batches.edges(study.trials, _LARGEST_BATCH), study.seed)
    totals = context.simulate(fly_batch, plan, plan.edges, "pairs", watch=watch)

    rates = [
        Rate(
            **each._asdict(),
            estimate=counted.estimate(
                index, bound=aims.wake_bound if each.equations is None else each.equations
            ),
            standard_error=counted.standard_error(index),
            agrees=None
            if course.is_continuous or each.equations is None
            else counted.agrees(index, each.equations),
            is_resolved=counted.is_resolved(index),
            history=counted.histories[index],
        )
        for index, each in enumerate(expected)
    ]
    closer_bound = aiming.aims_of(course.moved_by(-layout.error_ft)).wake_bound
    return SimulationResult(
        pair=site.name,
        runway_separation_ft=layout.separation_ft,
        separation_error_ft=layout.error_ft,
        stagger_ft=layout.stagger_ft,
        separation_source=site.source,
        keeps_the_limit=bool(np.all(assessment.keeps_the_limit)),
        trials=study.trials,
        alerts_per_procedure=sum(each.estimate.value for each in rates if each.kind == "alert"),
        losses_per_procedure=sum(each.estimate.value for each in rates if each.kind == "loss"),
        wake_encounters_per_procedure=rates[_WAKE].estimate.value,
        wake_if_closer=counted.estimate(_WAKE_IF_CLOSER, closer_bound),
        wake_if_wider=counted.estimate(_WAKE_IF_WIDER, aims.wake_bound),
        rates=rates,
        steps=_steps(course, assessment, totals.sums["wake_by_step"]),
        replays=replays.examples(course, aims, layout.separation_ft, batch_rng(study.seed, totals.batches)),
        needed_ft=float(assessment.separation_ft(whole_approach=True)),
        advice=solving.advice(study.as_equations(), layout, measured=None, solved={}),
        monitors=corridor.monitors_of(assessment),
    )


def fly_batch(plan: Plan, index: int) -> Batch:
    """The sums of one batch: its events, and the weight of the first wake encounters at each step."""
    rng = batch_rng(plan.seed, index)
    steps = len(plan.course.place_ft)
    sums: Batch = {}
    for block in batches.blocks(plan.edges, index, _CELLS_AT_ONCE // steps):
        draws = flight.draw(plan.course, plan.aims, len(block), rng)
        flown = flight.fly(plan.course, draws)
        least_gap_ft = flown.wake_gap_ft.min(axis=0)
        if_closer = least_gap_ft <= plan.separation_error_ft
        if_wider = least_gap_ft <= -plan.separation_error_ft
        weights = draws.weight[:, np.newaxis] * np.column_stack([flown.events, if_closer, if_wider])
        by_step = np.bincount(flown.encounters.argmax(axis=0), weights[:, _WAKE], minlength=steps)
        sums = batches.merged(sums, {**events.sums(weights), "wake_by_step": by_step})
    return sums


def _assessment(study: SimulationStudy, layout: Layout) -> Assessment:
    return Assessment(pairing.pair_of(study, Setting(layout.stagger_ft)))


def _expected(study: SimulationStudy, assessment: Assessment, course: Course) -> list[Expected]:
    """Each monitor's budgets (Madden 2014, Tables 2 and 4), and its rates averaged over the steps."""
    errors = assessment.pair.errors
    alerts = []
    losses = []
    for index, budget in enumerate((errors.lateral, errors.lateral, errors.longitudinal)):
        bounds = Bounds(*(each[:, index] for each in course.monitors))
        if course.is_continuous:
            alert, loss = map(np.mean, monitoring.rates(bounds, budget))
        else:
            alert, loss = map(np.mean, monitoring.sample_rates(bounds))
            # Eq. 5, for whichever of the two events comes first.
            either = -np.expm1(study.samples * np.log1p(-alert - loss))
            alert, loss = -np.expm1(study.samples * np.log1p(-alert)), either * loss / (alert + loss)
        allowed = monitoring.budgets(budget)
        name = corridor.MONITORS[index]
        alerts.append(Expected(f"{name}: alert", "alert", allowed.alert, float(alert)))
        losses.append(Expected(f"{name}: unalerted loss", "loss", allowed.loss, float(loss)))
    return [*alerts, *losses, Expected("Wake encounter", "wake", study.wake_target, None)]


def _steps(course: Course, assessment: Assessment, wake_by_step: np.ndarray) -> Steps:
    schedule = assessment.pair.schedule
    path = GlidePath.of(schedule)
    return Steps(
        place_ft=course.place_ft.round(1).tolist(),
        lead_height_ft=path.height_ft(course.place_ft).round(1).tolist(),
        trail_height_ft=path.height_ft(course.place_ft + schedule.stagger_ft).round(1).tolist(),
        lead_alert_ft=course.monitors.alert_ft[:, 0].round(1).tolist(),
        trail_alert_ft=course.monitors.alert_ft[:, 1].round(1).tolist(),
        wake_share=(wake_by_step / (wake_by_step.sum() or 1)).round(5).tolist(),
        lead_vortex_ft=course.lead_vortex_ft,
        trail_vortex_ft=course.trail_vortex_ft,
    )
