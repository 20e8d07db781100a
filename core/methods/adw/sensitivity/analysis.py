"""How far each assumption moves the window, on common random numbers."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from aerorisk.core.base import limits
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.value import Value
from aerorisk.core.methods.adw import inputs
from aerorisk.core.methods.adw.analysis import SOURCE
from aerorisk.core.methods.adw.result import Window
from aerorisk.core.methods.adw.sensitivity import variants
from aerorisk.core.methods.adw.simulation.tally import Job, tallied
from aerorisk.core.methods.adw.study import SIMULATION, PairStudy
from aerorisk.core.methods.adw.traffic import case as cases
from aerorisk.core.methods.adw.window import tails as window
from aerorisk.core.methods.adw.window.risk import is_resolved
from aerorisk.core.methods.adw.window.tails import Sections
from aerorisk.core.methods.adw.wording import phrases as wording
from aerorisk.core.numerics.intervals import Bounded, sectioned
from aerorisk.core.study import findings
from aerorisk.core.study.analysis import Analysis
from aerorisk.core.study.context import Context
from aerorisk.core.study.schema import Result, field
from aerorisk.core.study.summary import Estimate, Provenance, Summary


class SensitivityStudy(PairStudy):
    analysis: Literal["adw-sensitivity"] = "adw-sensitivity"
    trials: int = field(
        1_000_000, "Trials for each variant", group=SIMULATION, ge=1000, le=limits.TRIALS // 100
    )


class Effect(Value):
    """The change in each bound, or none if this variant needs no window."""

    assumption: str
    data: str
    variant: str
    risk_ratio: float
    inner: Bounded | None
    outer: Bounded | None

    @property
    def shift(self) -> float:
        return max(abs(self.inner.value), abs(self.outer.value)) if self.inner and self.outer else 0.0


class SensitivityResult(Result):
    """`effects` has the two variants of each assumption together, the most telling first."""

    unit: str
    labels: tuple[str, str]
    window: Window
    effects: tuple[Effect, ...]
    provenance: tuple[Provenance, ...]
    warnings: tuple[str, ...]
    pair: str = ""


@dataclass(frozen=True)
class _Outcome:
    """One variant's trials, and the integral that its target allows."""

    sections: Sections
    allowance: float

    @property
    def window(self) -> Window | None:
        return self.sections.window(self.allowance)

    @property
    def risk_over_target(self) -> float:
        return self.sections.tails.total.value / self.allowance

    def pulls(self, found: Window) -> np.ndarray:
        """How far each section moves the inner and the outer bound: its pull on the tail, over the curve's
        height.

        Two variants fly the same random numbers in each section, so much of this cancels between them.
        """
        wide = self.sections.tails.bounds(self.allowance / 3)
        narrow = self.sections.tails.bounds(self.allowance * 2 / 3)
        rows = []
        for end, deviations in zip(("inner", "outer"), self.sections.deviations, strict=True):
            slope = (getattr(wide, end).value - getattr(narrow, end).value) / (self.allowance / 3)
            bound = getattr(found, end).value
            rows.append([slope * np.interp(bound, self.sections.grid.edges, row) for row in deviations])
        return np.array(rows)


def run(study: SensitivityStudy, context: Context) -> SensitivityResult:
    """Fly the study as it is, and then with each assumption moved down and up."""
    base = cases.build(study, inputs.resolve(study, context))
    assumptions = list(variants.assumptions(base))
    parts = 2 * len(assumptions) + 1
    sums = tallied(Job.of(base.scenario, study.trials), context, "As assumed", 0, parts)
    usual = _Outcome(sums.sections(), window.allowance(base.basis, study.tls))
    if usual.window is None:
        raise InputError(
            "this pair shows no need of a window at this target, so there is none to move", "tls"
        )
    effects: list[Effect] = []
    for assumption in assumptions:
        for name, amount in assumption.ends:
            case = assumption.change(base, amount)
            sections = usual.sections
            if case.scenario is not base.scenario:
                job = Job.of(case.scenario, study.trials)
                sections = tallied(
                    job, context, f"{assumption.label} {name}", len(effects) + 1, parts
                ).sections()
            moved = _Outcome(sections, window.allowance(case.basis, study.tls))
            inner, outer = _shifts(usual, moved)
            effects.append(
                Effect(
                    assumption=assumption.label,
                    data=assumption.data,
                    variant=name,
                    risk_ratio=moved.risk_over_target / usual.risk_over_target,
                    inner=inner,
                    outer=outer,
                )
            )
    reach = {each.label: max(e.shift for e in effects if e.assumption == each.label) for each in assumptions}
    return SensitivityResult(
        unit=base.basis.unit,
        labels=wording.bound_labels(base.basis),
        window=usual.window,
        effects=sorted(effects, key=lambda effect: -reach[effect.assumption]),
        provenance=base.provenance,
        warnings=base.warnings,
        pair=wording.pair_name(base.site.geometry),
    )


def _shifts(usual: _Outcome, moved: _Outcome) -> tuple[Bounded | None, Bounded | None]:
    """The change in the inner and in the outer bound, with intervals from the paired sections."""
    before = usual.window
    after = moved.window
    if before is None or after is None:
        return None, None
    inner_pulls, outer_pulls = moved.pulls(after) - usual.pulls(before)
    inner = after.inner.value - before.inner.value
    outer = after.outer.value - before.outer.value
    return sectioned(inner, inner + inner_pulls).bounded(), sectioned(outer, outer + outer_pulls).bounded()


def summarise(study: SensitivityStudy, result: SensitivityResult) -> Summary:
    """The study has no target of its own to meet, so its finding is an estimate."""
    top = max(result.effects, key=lambda effect: effect.shift)
    found = result.window
    pair = result.pair or f"{study.airport} {study.arrival_runway}/{study.departure_runway}".strip()
    few = (
        ()
        if is_resolved(found)
        else ("Few conflicts lie past the bounds, so the shifts are rough: run more trials.",)
    )
    return Summary(
        f"{pair}: the data most worth collecting are {top.data}.",
        f"“{top.assumption}” {top.variant} moves a bound by {top.shift:.2f} {result.unit}, the most of any "
        f"change tried. Each variant flew the same {study.trials:,} random pairs.",
        findings.decide(None, None, None),
        tuple(
            Estimate.of(label, bound, result.unit, decimals=2, note="estimated; not the window to apply")
            for label, bound in zip(result.labels[::-1], (found.outer, found.inner), strict=True)
        ),
        (*few, *result.warnings),
        result.provenance,
        subject=f"{pair}, sensitivity of the window",
        rests_on=("The sizes of the changes, which are notional.", "Intervals cover the trials alone."),
        not_assessed=("Several assumptions moving together.",),
    )


ANALYSIS = Analysis(
    name="adw-sensitivity",
    manual="converging-runways",
    title="Sensitivity",
    question="Which assumptions move the window most, and so which data would be worth collecting?",
    source=SOURCE,
    study=SensitivityStudy,
    result=SensitivityResult,
    run=run,
    summarise=summarise,
    presets={"LaGuardia 04 / 31": {}},
    precheck=cases.precheck,
)
