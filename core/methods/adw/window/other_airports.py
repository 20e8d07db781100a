"""The other sets of flights that a study must also hold for, when it borrows San Francisco's."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from aerorisk.core.methods.adw.simulation.scenario import Scenario
from aerorisk.core.methods.adw.traffic.case import Case
from aerorisk.core.methods.adw.trajectories.aircraft import stand_in
from aerorisk.core.methods.adw.trajectories.model import TrajectoryModel
from aerorisk.core.methods.adw.trajectories.supply import Assignment, Supply

OWN = "As studied"
SAN_FRANCISCO = "San Francisco's flights"
ORLY = "Departures as low as Orly's"
NOTIONAL = "The notional flights"
# The median departure at Orly is 200 ft below San Francisco's at 3,000 m, and 160 ft below at 6,000 m.
ORLY_LOWER_FT = 180.0


@dataclass(frozen=True)
class Alternative:
    """The study's scenario with other models in place of San Francisco's."""

    label: str
    scenario: Scenario


def alternatives(case: Case) -> Iterator[Alternative]:
    """Nothing, unless the case flies San Francisco's models at another airport."""
    supply = case.inputs.supply
    source = supply.san_francisco
    if source is None or source.observed is None or source.observed.airport == case.site.airport.code:
        return
    borrowed = [each for side in case.assignments for each in side if each.source is source]
    if lowered := {
        each.model: _lowered(each.model) for each in borrowed if each.model.operation == "departure"
    }:
        yield Alternative(
            ORLY,
            _with_models(case, {each: lowered[each.model] for each in borrowed if each.model in lowered}),
        )
    if borrowed:
        yield Alternative(NOTIONAL, _with_models(case, {each: _notional(supply, each) for each in borrowed}))


def _with_models(case: Case, models: dict[Assignment, TrajectoryModel]) -> Scenario:
    first, second = (
        replace(stream, models=tuple(models.get(each, each.model) for each in assignments))
        for stream, assignments in zip(case.scenario.streams, case.assignments, strict=True)
    )
    return replace(case.scenario, first=first, second=second)


def _lowered(model: TrajectoryModel) -> TrajectoryModel:
    """A departure's height is below zero on the roll, so lowering it also puts off its lift-off."""
    copy = TrajectoryModel(model.record)
    for part in copy.parts:
        part.height_mean -= ORLY_LOWER_FT
    return copy


def _notional(supply: Supply, flown: Assignment) -> TrajectoryModel:
    """The type's notional model, or the A320's if there is none like it."""
    return supply.notional.get(flown.model.operation, stand_in(flown.aircraft) or "A320") or flown.model
