"""The alert and integrity probabilities of Madden (2014), eqs. 7 to 14, by importance sampling."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from aerorisk.core.methods.paired.check.result import CheckResult, Sampled
from aerorisk.core.methods.paired.check.study import CheckStudy
from aerorisk.core.methods.paired.separation import equations, monitoring, pairing
from aerorisk.core.methods.paired.separation.equations import Bounds
from aerorisk.core.methods.paired.separation.parameters import Budget
from aerorisk.core.methods.paired.simulation import events
from aerorisk.core.methods.paired.simulation.events import Events
from aerorisk.core.numerics import batches
from aerorisk.core.numerics.batches import Batch, Totals
from aerorisk.core.study.context import Context, batch_rng

_LARGEST_BATCH = 250_000
_BLOCK = 20_000


class Axis(NamedTuple):
    """One monitored deviation. The observed one is the sum of normal errors with the SDs in `parts_ft`."""

    name: str
    parts_ft: np.ndarray
    bounds: Bounds
    budget: Budget


@dataclass(frozen=True)
class Plan:
    axes: tuple[Axis, ...]
    edges: np.ndarray
    seed: int


def run(study: CheckStudy, context: Context) -> CheckResult:
    """Each axis's probability, per sample, of an alert and of an unalerted loss, beside the equations'."""
    axes = _axes(study)
    names: list[str] = []
    budgets: list[float] = []
    analytic: list[float] = []
    for axis in axes:
        names += [f"{axis.name} alert", f"{axis.name} unalerted loss"]
        budgets += [
            float(equations.sample_alert_rate(axis.budget)),
            equations.sample_integrity_rate(axis.budget),
        ]
        analytic += map(float, monitoring.sample_rates(axis.bounds))
    counted = Events(len(names))

    def watch(totals: Totals) -> dict[str, Any]:
        counted.update(totals)
        return counted.live(names, analytic)

    plan = Plan(axes, batches.edges(study.trials, _LARGEST_BATCH), study.seed)
    context.simulate(sample_batch, plan, plan.edges, "samples", watch=watch)
    found = [
        Sampled(
            name=name,
            estimate=counted.estimate(index),
            analytic=analytic[index],
            budget=budgets[index],
            agrees=counted.agrees(index, analytic[index]),
            history=counted.histories[index],
        )
        for index, name in enumerate(names)
    ]
    return CheckResult(trials=study.trials, agrees=all(each.agrees for each in found), probabilities=found)


def sample_batch(plan: Plan, index: int) -> Batch:
    """Each event is sampled about its most likely point on one side, and doubled for the other side."""
    rng = batch_rng(plan.seed, index)
    sums: Batch = {}
    for block in batches.blocks(plan.edges, index, _BLOCK):
        weights = []
        for axis in plan.axes:
            sigma_ft, sigma_ne_ft, alert_ft, integrity_ft = axis.bounds
            noise = rng.standard_normal((len(block), len(axis.parts_ft) + 1))
            drawn = _drawn(axis, noise, observed_ft=alert_ft, navigation_ft=0.0)
            weights.append(2 * drawn.weight * (drawn.observed_ft > alert_ft))

            likeliest_ft = min(alert_ft, integrity_ft * sigma_ft**2 / (sigma_ft**2 + sigma_ne_ft**2))
            drawn = _drawn(axis, noise, observed_ft=likeliest_ft, navigation_ft=integrity_ft - likeliest_ft)
            is_lost = (np.abs(drawn.observed_ft) < alert_ft) & (drawn.true_ft > integrity_ft)
            weights.append(2 * drawn.weight * is_lost)
        sums = batches.merged(sums, events.sums(np.array(weights).T))
    return sums


class _Drawn(NamedTuple):
    observed_ft: np.ndarray
    true_ft: np.ndarray
    weight: np.ndarray


def _drawn(axis: Axis, noise: np.ndarray, observed_ft: float, navigation_ft: float) -> _Drawn:
    """Errors whose means are shifted to give this observed deviation and this navigation error."""
    parts_ft = axis.parts_ft
    sigma_ne_ft = axis.bounds.sigma_ne_ft
    shift = np.append(observed_ft * parts_ft / (parts_ft @ parts_ft), navigation_ft / sigma_ne_ft)
    scores = noise + shift
    observed = scores[:, :-1] @ parts_ft
    return _Drawn(
        observed, observed + scores[:, -1] * sigma_ne_ft, np.exp(shift @ shift / 2 - scores @ shift)
    )


def _axes(study: CheckStudy) -> tuple[Axis, ...]:
    """The lateral and the longitudinal axis, and the trail's lateral one if its errors are its own."""
    errors = pairing.errors_of(study)
    lead = monitoring.lateral_bounds(errors.lead, errors.lateral)
    trail = monitoring.lateral_bounds(errors.trail, errors.lateral)
    parts_ft = [study.sigma_sep_ft] if study.sigma_sep_ft else equations.separation_errors_ft(errors)
    axes = [
        Axis("Lateral", np.array([lead.sigma_ft]), lead, errors.lateral),
        Axis("Longitudinal", np.array(parts_ft), monitoring.longitudinal_bounds(errors), errors.longitudinal),
    ]
    if trail != lead:
        axes.append(Axis("Trail's lateral", np.array([trail.sigma_ft]), trail, errors.lateral))
    return tuple(axes)
