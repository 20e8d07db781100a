"""From a study to the rates of alerts, unalerted losses and wake encounters, beside their budgets."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from aerorisk.core.methods.paired import inputs
from aerorisk.core.methods.paired.separation import pairing
from aerorisk.core.methods.paired.separation.approach import Assessment
from aerorisk.core.methods.paired.separation.compression import GlidePath
from aerorisk.core.methods.paired.separation.pairing import Setting
from aerorisk.core.methods.paired.simulation import aiming, flight, replays
from aerorisk.core.methods.paired.simulation.aiming import Aims
from aerorisk.core.methods.paired.simulation.course import MONITORS, Course, course_of
from aerorisk.core.methods.paired.simulation.result import Kind, Rate, SimulationResult, Steps
from aerorisk.core.methods.paired.study import SimulationStudy
from aerorisk.core.numerics.batches import AGREEMENT_CONFIDENCE, batch_sizes, thinned
from aerorisk.core.numerics.intervals import CONFIDENCE, Bounded
from aerorisk.core.study.context import Batch, Context, batch_rng

# A rate is never said to be below this, however far off its event is.
SMALLEST_RATE = 1e-20
_RATES = 7
_WAKE = 6
_LIMIT_SIGMAS = float(-ndtri((1 - CONFIDENCE) / 2 / _RATES))
_AGREEMENT_SIGMAS = float(-ndtri((1 - AGREEMENT_CONFIDENCE) / 2 / _RATES))
# With fewer equally weighted events than this, the standard error itself is too uncertain to give limits.
_FEWEST_EVENTS = 30
_LARGEST_BATCH = 20_000
# Steps times pairs that are flown at once, so that their arrays stay in the processor's cache.
_CELLS_AT_ONCE = 20_000


@dataclass(frozen=True)
class Plan:
    course: Course
    aims: Aims
    separation_error_ft: float
    sizes: list[int]
    seed: int


class Expected(NamedTuple):
    """An event's budget for a procedure, and its chance by the paper's equations if they give one."""

    name: str
    kind: Kind
    budget: float
    equations: float | None


class Tally(NamedTuple):
    """The sum of the weights of the pairs that had an event, and of their squares."""

    total: float
    squares: float
    trials: int

    @property
    def mean(self) -> float:
        return self.total / self.trials

    @property
    def standard_error(self) -> float:
        return math.sqrt(max(self.squares / self.trials - self.mean**2, 0) / (self.trials - 1))

    @property
    def is_resolved(self) -> bool:
        return self.squares > 0 and self.total**2 / self.squares >= _FEWEST_EVENTS

    def bounded(self, bound: float = 1.0) -> Bounded:
        """The estimate and its limits. `bound` is an upper limit from elsewhere, for one not resolved."""
        value = min(self.mean, 1.0)
        reach = _LIMIT_SIGMAS * self.standard_error
        low = max(value - reach, 0.0) if self.is_resolved else 0.0
        high = value + reach if self.is_resolved else max(value + reach, bound)
        return Bounded(value=value, low=low, high=min(max(high, SMALLEST_RATE), 1.0))


def precheck(study: SimulationStudy) -> None:
    """Raises InputError for runways that are not parallel, or a procedure that cannot be flown."""
    course_of(study, inputs.site_of(study).layout)


def run(study: SimulationStudy, context: Context) -> SimulationResult:
    """Fly the study's pairs, and give each event's chance in a procedure."""
    site = inputs.site_of(study)
    course = course_of(study, site.layout)
    error_ft = site.layout.error_ft
    plan = Plan(
        course, aiming.aims_of(course), error_ft, batch_sizes(study.trials, _LARGEST_BATCH), study.seed
    )
    assessment = Assessment(pairing.pair_of(study, Setting(site.layout.stagger_ft)))
    expected = expected_rates(study, assessment)

    sums = np.zeros((2, _RATES + 2))
    wake_by_step = np.zeros(len(course.place_ft))
    histories: list[list[tuple[int, float, float, float]]] = [[] for _ in expected]
    bounds = [1.0] * _WAKE + [plan.aims.wake_bound]
    done = 0
    for size, batch in zip(plan.sizes, context.batches(fly_batch, plan, len(plan.sizes)), strict=True):
        sums += batch["sums"]
        wake_by_step += batch["wake_by_step"]
        done += size
        tallies = [Tally(total, squares, done) for total, squares in sums.T.tolist()]
        for history, tally in zip(histories, tallies, strict=False):
            if tally.is_resolved:
                so_far = tally.bounded()
                history.append((done, so_far.value, so_far.low, so_far.high))
        live = {
            "names": [each.name for each in expected],
            "budgets": [each.budget for each in expected],
            "histories": [thinned(each) for each in histories],
        }
        context.report(done / study.trials, f"{done:,} of {study.trials:,} pairs", live)

    rates = [
        _rate(study, expected[index], tallies[index], bounds[index], histories[index])
        for index in range(_RATES)
    ]
    closer_bound = aiming.aims_of(course.moved_by(-error_ft)).wake_bound
    return SimulationResult(
        pair=site.name,
        runway_separation_ft=site.layout.separation_ft,
        separation_error_ft=error_ft,
        stagger_ft=site.layout.stagger_ft,
        separation_source=site.source,
        keeps_the_limit=bool(np.all(assessment.keeps_the_limit)),
        trials=study.trials,
        alerts_per_procedure=sum(each.estimate.value for each in rates if each.kind == "alert"),
        losses_per_procedure=sum(each.estimate.value for each in rates if each.kind == "loss"),
        wake_encounters_per_procedure=rates[_WAKE].estimate.value,
        wake_if_closer=tallies[_RATES].bounded(closer_bound),
        wake_if_wider=tallies[_RATES + 1].bounded(plan.aims.wake_bound),
        rates=rates,
        steps=_steps(course, assessment, wake_by_step),
        replays=replays.examples(
            course, plan.aims, site.layout.separation_ft, batch_rng(study.seed, len(plan.sizes))
        ),
    )


def fly_batch(plan: Plan, index: int) -> Batch:
    """The sums of one batch: its seven events, and wake encounters at both limits of the runway data."""
    rng = batch_rng(plan.seed, index)
    steps = len(plan.course.place_ft)
    at_once = _CELLS_AT_ONCE // steps
    sums = np.zeros((2, _RATES + 2))
    wake_by_step = np.zeros(steps)
    for start in range(0, plan.sizes[index], at_once):
        draws = flight.draw(plan.course, plan.aims, min(at_once, plan.sizes[index] - start), rng)
        flown = flight.fly(plan.course, draws)
        least_gap_ft = flown.wake_gap_ft.min(axis=0)
        events = np.column_stack(
            [
                flown.events,
                least_gap_ft <= plan.separation_error_ft,
                least_gap_ft <= -plan.separation_error_ft,
            ]
        )
        sums += np.array([draws.weight, draws.weight**2]) @ events
        first_step = flown.encounters.argmax(axis=0)
        wake_by_step += np.bincount(first_step, draws.weight * events[:, _WAKE], minlength=steps)
    return {"sums": sums, "wake_by_step": wake_by_step}


def expected_rates(study: SimulationStudy, assessment: Assessment) -> list[Expected]:
    """Drift's share of each budget (Madden 2014, Tables 2 and 4), and eq. 5 for independent samples."""
    monitors = (assessment.lead_bounds, assessment.trail_bounds, assessment.spacing_bounds)
    sides = 1 if study.two_sided else 2
    alerts = []
    losses = []
    for name, bounds in zip(MONITORS, monitors, strict=True):
        alert = sides * float(bounds.alert_rate)
        loss = float(bounds.integrity_rate)
        alert_budget = _at_least_once(float(bounds.alert_rate), study.samples)
        alerts.append(Expected(f"{name}: alert", "alert", alert_budget, _at_least_once(alert, study.samples)))
        # Of the procedures in which a sample has an alert or a loss, this share has the loss first.
        loss_first = loss / (alert + loss) * _at_least_once(alert + loss, study.samples)
        losses.append(Expected(f"{name}: unalerted loss", "loss", loss * study.samples, loss_first))
    found = [*alerts, *losses, Expected("Wake encounter", "wake", study.wake_target, None)]
    return found if study.bound_factor == 1 else [each._replace(equations=None) for each in found]


def _at_least_once(chance: float, samples: int) -> float:
    return -math.expm1(samples * math.log1p(-chance))


def _rate(
    study: SimulationStudy,
    expected: Expected,
    tally: Tally,
    bound: float,
    history: list[tuple[int, float, float, float]],
) -> Rate:
    agrees = None
    if study.errors_in_time == "independent" and expected.equations is not None:
        agrees = abs(tally.mean - expected.equations) <= _AGREEMENT_SIGMAS * tally.standard_error
    return Rate(
        **expected._asdict(),
        estimate=tally.bounded(bound),
        standard_error=tally.standard_error,
        agrees=agrees,
        is_resolved=tally.is_resolved,
        history=thinned(history),
    )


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
