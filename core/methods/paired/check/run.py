"""The alert and integrity probabilities of Madden (2014), eqs. 7 to 14, by importance sampling."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aerorisk.core.base.value import Value
from aerorisk.core.methods.paired.separation import equations, pairing
from aerorisk.core.methods.paired.separation.equations import Bounds
from aerorisk.core.methods.paired.study import CheckStudy
from aerorisk.core.numerics.batches import AGREEMENT_CONFIDENCE, batch_sizes, thinned
from aerorisk.core.numerics.intervals import Bounded, batch_ratio
from aerorisk.core.study.context import Batch, Context, batch_rng
from aerorisk.core.study.schema import Result

_LARGEST_BATCH = 250_000


class Axis(NamedTuple):
    """One monitored deviation. The observed one is the sum of normal errors with the SDs in `parts_ft`."""

    name: str
    parts_ft: np.ndarray
    bounds: Bounds


@dataclass(frozen=True)
class Plan:
    axes: tuple[Axis, ...]
    sizes: list[int]
    seed: int


class Sampled(Value):
    """Per sample, on both sides. `history` has the samples so far, the estimate and its limits."""

    name: str
    estimate: Bounded
    analytic: float
    budget: float
    agrees: bool
    history: tuple[tuple[int, float, float, float], ...]


class CheckResult(Result):
    trials: int
    agrees: bool
    probabilities: tuple[Sampled, ...]


def run(study: CheckStudy, context: Context) -> CheckResult:
    """Each axis's chance, per sample, of an alert and of an unalerted loss, beside the equations'."""
    plan = Plan(_axes(study), batch_sizes(study.trials, _LARGEST_BATCH), study.seed)
    sides = 1 if study.two_sided else 2
    names: list[str] = []
    budgets: list[float] = []
    analytic: list[float] = []
    for axis in plan.axes:
        names += [f"{axis.name} alert", f"{axis.name} unalerted loss"]
        budgets += [float(axis.bounds.alert_rate), float(axis.bounds.integrity_rate)]
        analytic += [sides * float(axis.bounds.alert_rate), float(axis.bounds.integrity_rate)]

    sums = np.zeros((len(names), len(plan.sizes)))
    histories: list[list[tuple[int, float, float, float]]] = [[] for _ in names]
    for index, batch in enumerate(context.batches(sample_batch, plan, len(plan.sizes))):
        sums[:, index] = batch["sums"]
        sizes = plan.sizes[: index + 1]
        done = sum(sizes)
        if index:
            for history, row in zip(histories, sums, strict=True):
                so_far = batch_ratio(row[: index + 1], sizes)
                history.append((done, so_far.value, so_far.low, so_far.high))
        live = {"names": names, "histories": [thinned(each) for each in histories], "analytic": analytic}
        context.report(done / study.trials, f"{done:,} of {study.trials:,} samples", live)

    # The level is shared between the probabilities, so that chance alone seldom raises an alarm.
    confidence = 1 - (1 - AGREEMENT_CONFIDENCE) / len(names)
    found = []
    for index, name in enumerate(names):
        wide = batch_ratio(sums[index], plan.sizes, confidence)
        found.append(
            Sampled(
                name=name,
                estimate=batch_ratio(sums[index], plan.sizes).bounded(0),
                analytic=analytic[index],
                budget=budgets[index],
                agrees=bool(wide.low <= analytic[index] <= wide.high),
                history=thinned(histories[index]),
            )
        )
    return CheckResult(trials=study.trials, agrees=all(each.agrees for each in found), probabilities=found)


def sample_batch(plan: Plan, index: int) -> Batch:
    """The summed weights of each axis's alerts and unalerted losses.

    Each event is sampled about its likeliest point on one side, and doubled for the other.
    """
    rng = batch_rng(plan.seed, index)
    sums = []
    for axis in plan.axes:
        alert_ft = axis.bounds.alert_ft
        integrity_ft = axis.bounds.integrity_ft
        noise = rng.standard_normal((plan.sizes[index], len(axis.parts_ft) + 1))

        drawn = _drawn(axis, noise, observed_ft=alert_ft, navigation_ft=0.0)
        sums.append(2 * drawn.weights(drawn.observed_ft > alert_ft).sum())

        variance = axis.parts_ft @ axis.parts_ft
        likeliest_ft = min(alert_ft, integrity_ft * variance / (variance + axis.bounds.sigma_ne_ft**2))
        drawn = _drawn(axis, noise, observed_ft=likeliest_ft, navigation_ft=integrity_ft - likeliest_ft)
        is_lost = (np.abs(drawn.observed_ft) < alert_ft) & (drawn.true_ft > integrity_ft)
        sums.append(2 * drawn.weights(is_lost).sum())
    return {"sums": np.array(sums)}


class _Drawn(NamedTuple):
    """Errors in their own standard deviations, drawn about `shift`, and the deviations that they make."""

    scores: np.ndarray
    shift: np.ndarray
    observed_ft: np.ndarray
    true_ft: np.ndarray

    def weights(self, chosen: np.ndarray) -> np.ndarray:
        return np.exp(self.shift @ self.shift / 2 - self.scores[chosen] @ self.shift)


def _drawn(axis: Axis, noise: np.ndarray, observed_ft: float, navigation_ft: float) -> _Drawn:
    """Errors whose means give this observed deviation and this navigation error."""
    parts_ft = axis.parts_ft
    sigma_ne_ft = axis.bounds.sigma_ne_ft
    shift = np.append(observed_ft * parts_ft / (parts_ft @ parts_ft), navigation_ft / sigma_ne_ft)
    scores = noise + shift
    observed = scores[:, :-1] @ parts_ft
    return _Drawn(scores, shift, observed, observed + scores[:, -1] * sigma_ne_ft)


def _axes(study: CheckStudy) -> tuple[Axis, ...]:
    """The lateral and the longitudinal axis, and the trail's lateral one if its errors are its own."""
    errors = pairing.errors_of(study)
    lead = equations.lateral_bounds(errors.lead, errors.lateral)
    trail = equations.lateral_bounds(errors.trail, errors.lateral)
    parts_ft = [study.sigma_sep_ft] if study.sigma_sep_ft else equations.separation_errors_ft(errors)
    axes = [
        Axis("Lateral", np.array([lead.sigma_ft]), lead),
        Axis("Longitudinal", np.array(parts_ft), equations.longitudinal_bounds(errors)),
    ]
    if (trail.sigma_ft, trail.sigma_ne_ft) != (lead.sigma_ft, lead.sigma_ne_ft):
        axes.append(Axis("Trail's lateral", np.array([trail.sigma_ft]), trail))
    return tuple(axes)
