"""When a run has flown enough trials (Henry et al. 2013, IV.C.11)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from aerorisk.core.methods.adw.result import Basis, Step
from aerorisk.core.methods.adw.simulation.scenario import per_nm
from aerorisk.core.methods.adw.simulation.tally import Job, Tally, fly
from aerorisk.core.methods.adw.study import AdwStudy
from aerorisk.core.methods.adw.traffic.case import Case
from aerorisk.core.methods.adw.window import fitted
from aerorisk.core.methods.adw.window import tails as window
from aerorisk.core.methods.adw.window.limits import ENDS, End, Tail
from aerorisk.core.methods.adw.window.risk import Evidence
from aerorisk.core.methods.adw.window.tails import RESOLVED_PAIRS, SECTIONS
from aerorisk.core.study.context import Context

_STEPS_A_DOUBLING = 10
_TINY = 1e-9
# Trials with this share of the margin for the sample of flights widen that margin by only a quarter.
_SHARE_OF_FLIGHTS_MARGIN = 0.75


@dataclass(frozen=True)
class Simulation:
    """`converged` is None if the study fixed the number of trials."""

    sums: Tally
    history: tuple[Step, ...]
    converged: bool | None


def simulate(study: AdwStudy, case: Case, context: Context, stage: str = "main") -> Simulation:
    """Fly the study's trials or, if it gives no number, as many as the stopping rules need."""
    job = Job.of(case.scenario, study.trials or study.max_trials, by_type=True)
    history: list[Step] = []
    batches = len(job.edges) - 1
    has_converged = False

    def is_enough(sums: Tally) -> bool:
        """Asked after each batch. It looks at the bounds, and reports them, only every so often."""
        nonlocal has_converged
        if _is_step(sums.totals.batches, batches):
            history.append(_step(study, case.basis, sums))
            share = 0.0 if study.trials else _share_done(study, case, sums, history)
            has_converged = share >= 1
            message = f"{sums.trials:,} trials, {sums.violations:,} violations"
            context.report(min(max(sums.totals.batches / batches, share), 1), message, {"history": history})
        return has_converged

    sums = fly(job, replace(context, on_progress=None), stage, case.inputs.kept_batches, is_enough)
    if not has_converged:
        # The loop does not ask after the last batch.
        is_enough(sums)
    return Simulation(sums, tuple(history), None if study.trials else has_converged)


def mitigation_term(study: AdwStudy, basis: Basis, sums: Tally) -> float:
    """The paper's term, from each trial's one drawn position. It is infinite while none has violated."""
    p_tcv = sums.violations / sums.trials * (basis.range[1] - basis.range[0]) / basis.width
    return fitted.mitigation_term(study.tls, basis.event_rate, p_tcv) if p_tcv else math.inf


def bin_centres(sums: Tally) -> np.ndarray:
    """The position in the middle of each bin, in NM or seconds."""
    return sums.job.grid.edges[:-1] + sums.job.grid.step / 2


def _is_step(done: int, batches: int) -> bool:
    """About ten times for each doubling of the trials, so that looking costs little of a long run."""
    if done < 2:
        return False
    every = max(2 ** int(math.log2(done)) // _STEPS_A_DOUBLING, 1)
    return done == batches or done % every == 0


def _step(study: AdwStudy, basis: Basis, sums: Tally) -> Step:
    return Step(
        trials=sums.trials,
        violations=sums.violations,
        window=sums.sections.window(window.allowance(basis, study.tls)),
        fitted=fitted.preliminary(
            bin_centres(sums), sums.violations_by_bin, mitigation_term(study, basis, sums)
        ),
    )


def _share_done(study: AdwStudy, case: Case, sums: Tally, history: Sequence[Step]) -> float:
    """The trials so far, over those that the slowest stopping rule is likely to need."""
    found = history[-1].window
    evidence = Evidence(sums.sections.tails, None, case.basis, sums.trials, sums.conflicting_pairs, found)
    shares = [sums.totals.batches / SECTIONS]
    if found is None:
        whole = evidence.without_window()
        # Once the risk is known to a few per cent, more trials will not move it across the target.
        is_known = evidence.is_resolved and whole.high < 1.05 * whole.value
        return min(*shares, 1.0 if is_known else study.tls / whole.high)
    scale = per_nm(study.variable)
    shares.append((sums.violations + _TINY) / max(study.min_violations, _TINY))
    shares.append((found.tail_pairs or 0) / RESOLVED_PAIRS)
    for end, bound in zip(ENDS, (found.inner, found.outer), strict=True):
        precision = study.precision_nm * scale
        if bound.half_width > precision and min(shares) >= 1 and study.is_default("precision_nm"):
            precision = max(precision, _SHARE_OF_FLIGHTS_MARGIN * _flights_margin(case, sums, end))
        shares.append((precision / max(bound.half_width, _TINY)) ** 2)
    if min(shares) >= 1:
        shares.append(study.tls / evidence.unseen)
        shares.append((study.convergence_sd_nm * scale / max(fitted.recent_sd(history), _TINY)) ** 2)
    return min(shares)


def _flights_margin(case: Case, sums: Tally, end: End) -> float:
    """How far the sample of flights moves a bound's limit beyond that of the trials alone."""
    tail = Tail.of(sums, case.samples(case.scenario), end)
    area = np.array([window.allowance(case.basis, case.study.tls) / 2])
    return float(tail.farthest(area)[0] - tail.farthest(area, variance_factors=0)[0])
