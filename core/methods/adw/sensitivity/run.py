"""The study as it is, and then with each assumption moved down and up, on common random numbers."""

from aerorisk.core.base.errors import InputError
from aerorisk.core.methods.adw import inputs
from aerorisk.core.methods.adw.sensitivity import variants
from aerorisk.core.methods.adw.sensitivity.result import Effect, SensitivityResult
from aerorisk.core.methods.adw.sensitivity.study import SensitivityStudy
from aerorisk.core.methods.adw.simulation.tally import Job, fly, step_of
from aerorisk.core.methods.adw.traffic import case as cases
from aerorisk.core.methods.adw.traffic.case import Case
from aerorisk.core.methods.adw.window import tails
from aerorisk.core.methods.adw.window.shifts import Outcome, shifts
from aerorisk.core.methods.adw.window.tails import Sections
from aerorisk.core.methods.adw.wording import phrases
from aerorisk.core.study.context import Context


def run(study: SensitivityStudy, context: Context) -> SensitivityResult:
    base = cases.build(study, inputs.resolve(study, context))
    assumptions = list(variants.assumptions(base))

    def flown(case: Case, label: str, step: int) -> Sections:
        progress = step_of(context, label, step, 2 * len(assumptions) + 1)
        return fly(Job.of(case.scenario, study.trials), progress, f"part {step}").sections

    usual = Outcome(flown(base, "As assumed", 0), tails.allowance(base.basis, study.tls))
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
                sections = flown(case, f"{assumption.label} {name}", len(effects) + 1)
            moved = Outcome(sections, tails.allowance(case.basis, study.tls))
            inner, outer = shifts(usual, moved) or (None, None)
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
        labels=phrases.bound_labels(base.basis),
        window=usual.window,
        effects=sorted(effects, key=lambda effect: -reach[effect.assumption]),
        provenance=base.provenance,
        warnings=base.warnings,
        pair=phrases.pair_name(base.site.geometry),
    )
