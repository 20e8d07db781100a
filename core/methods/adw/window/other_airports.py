"""The other flights that a window must also hold for, when it borrows San Francisco's."""

from dataclasses import replace

from aerorisk.core.methods.adw.simulation.scenario import Scenario
from aerorisk.core.methods.adw.traffic.case import Case
from aerorisk.core.methods.adw.trajectories.model import TrajectoryModel

SAN_FRANCISCO = "San Francisco's flights"
ORLY = "Departures as low as Orly's"
# The median departure at Orly is 200 ft below San Francisco's at 3,000 m, and 160 ft below at 6,000 m. It
# gets to both within a second of the same time.
ORLY_LOWER_FT = 180.0


def like_orly(case: Case) -> Scenario | None:
    """The case with lower departures. None unless it flies San Francisco's at another airport."""
    source = case.inputs.supply.san_francisco
    if source is None or source.observed is None or source.observed.airport == case.site.airport.code:
        return None
    borrowed = {each.model for side in case.assignments for each in side if each.source is source}
    changed = {model: _lowered(model) for model in borrowed if model.operation == "departure"}
    if not changed:
        return None
    first, second = (
        replace(stream, models=tuple(changed.get(model, model) for model in stream.models))
        for stream in case.scenario.streams
    )
    return replace(case.scenario, first=first, second=second)


def _lowered(model: TrajectoryModel) -> TrajectoryModel:
    """A departure's height is below zero on the roll, so lowering it also puts off its lift-off."""
    copy = TrajectoryModel(model.record)
    for part in copy.parts:
        part.height_mean -= ORLY_LOWER_FT
    return copy
