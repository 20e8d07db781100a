"""The risk on the ground, where two runways cross or nearly do. A window does not cover it."""

from collections.abc import Mapping
from contextlib import suppress

from aerorisk.core.base.errors import InputError
from aerorisk.core.methods.adw.result import GroundRisk
from aerorisk.core.methods.adw.simulation.tally import Job, fly, step_of
from aerorisk.core.methods.adw.study import LAGUARDIA_FLEET
from aerorisk.core.methods.adw.traffic import case as cases
from aerorisk.core.methods.adw.traffic import geometry
from aerorisk.core.methods.adw.traffic.case import Case
from aerorisk.core.methods.adw.window.risk import Evidence
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study.context import Context

_MOST_TRIALS = 20_000


def ground_risk(case: Case, trials: int, context: Context) -> GroundRisk | None:
    """The risk per departure if it were released with no regard to the other runway.

    None unless the study is of missed approaches and departures, on pavements within the violation distance.
    """
    study = case.study
    is_near = geometry.pavement_gap_ft(case.site.geometry) < study.violation_ft
    if not is_near or not study.is_usual_pair:
        return None

    def risk(changes: Mapping[str, object]) -> Bounded:
        changed = study.model_copy(update={"airborne_only": False, **changes})
        other = cases.build(changed, case.inputs, case.basis.range)
        job = Job.of(other.scenario, min(trials, _MOST_TRIALS))
        stage = f"ground {changed.first_operation}"
        sums = fly(job, step_of(context, "The risk on the ground"), stage, case.inputs.kept_batches)
        evidence = Evidence(sums.sections.tails, None, other.basis, sums.trials, sums.conflicting_pairs, None)
        return evidence.without_window()

    # A type may have no landing model, and then the default fleet lands in its place. If the paths meet only
    # after the missed approach's turn, no landing meets the departure at all.
    for fleet in ({}, {"arrival_fleet": LAGUARDIA_FLEET, "use_observed": False}):
        with suppress(InputError):
            landing = risk({"first_operation": "arrival", **fleet})
            return GroundRisk(rolling_departure=risk({}), normal_landing=landing)
    return None
