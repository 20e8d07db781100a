"""The models that a study flies: those fitted to its tracks first, then its model set, then the built-in."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs import aircraft as aircraft_types
from aerorisk.core.methods.adw.trajectories.model import (
    OPERATIONS,
    POOLED,
    ModelSet,
    Operation,
    TrajectoryModel,
)
from aerorisk.core.methods.adw.trajectories.observed import FLIGHTS_FOR_A_MODEL, FLIGHTS_FOR_A_TYPE, Observed
from aerorisk.core.methods.adw.trajectories.wording import cautions, describe, listed
from aerorisk.core.study.summary import Provenance

TURBOPROP = "DH8D"
BUILT_IN = tuple(code for code, known in aircraft_types.TYPES.items() if known.flies_as == code)
_NEARLY_ALL = 0.9


def stand_in(aircraft: str) -> str | None:
    """The built-in type that flies for this one: itself, a similar type, or None."""
    known = aircraft_types.find(aircraft)
    return known.flies_as if known else None


@dataclass(frozen=True, eq=False)
class Assignment:
    """The model that one type flies, and the set that it is from.

    is_named: the analyst named this type, and did not leave it to the tracks or to the default fleet.
    """

    aircraft: str
    model: TrajectoryModel
    source: ModelSet
    is_named: bool

    @property
    def is_pooled(self) -> bool:
        """Whether it flies a model of all types, in which its own type is not nearly all the flights."""
        own = self.model.record.types.get(self.aircraft, 0)
        return self.model.aircraft == POOLED != self.aircraft and own < _NEARLY_ALL * self.model.flights


@dataclass(frozen=True)
class Supply:
    """`sets` are in order of preference, and end with the built-in notional one.

    san_francisco: the built-in observed set, if it is among them.
    observed: what the first set's tracks show, if they are from the study's own airport.
    """

    sets: tuple[ModelSet, ...]
    observed: Observed | None = None
    san_francisco: ModelSet | None = None

    @property
    def notional(self) -> ModelSet:
        return self.sets[-1]

    @property
    def is_built_in(self) -> bool:
        """Whether the analyst gave neither tracks nor models."""
        return self.sets[0] is self.san_francisco or self.sets[0] is self.notional

    def assign(self, operation: Operation, aircraft: str, is_named: bool = False) -> Assignment:
        """From the first set that has one: the type's own model, a similar type's, or that of all types."""
        code = aircraft.strip().upper()
        similar = stand_in(code)
        for models in self.sets:
            for name in (code, similar):
                if name and (model := models.get(operation, name)):
                    return Assignment(code, model, models, is_named)
            pooled = models.get(operation, POOLED)
            if pooled and self._may_pool(code, pooled, models, is_named):
                return Assignment(code, pooled, models, is_named)
        known = {m.aircraft for models in self.sets for m in models.models if m.operation == operation}
        raise InputError(
            f"there is no {OPERATIONS[operation]} model for type {aircraft}; under “Flies as”, give one of "
            f"{', '.join(sorted(known))}"
        )

    def _may_pool(self, code: str, pooled: TrajectoryModel, models: ModelSet, is_named: bool) -> bool:
        """San Francisco's flights are airliners, and a turboprop does not fly like a pool of jets."""
        seen = pooled.record.types
        if stand_in(code) == TURBOPROP:
            return any(stand_in(other) == TURBOPROP for other in seen)
        return (
            models is not self.san_francisco
            or bool(stand_in(code))
            or code in (*seen, POOLED)
            or not is_named
        )

    def provenance(self, assignments: Iterable[Assignment], airport: str) -> Iterator[Provenance]:
        """A line for each operation and set that is flown, and one for the tracks."""
        groups: dict[tuple[Operation, int], list[Assignment]] = {}
        for each in assignments:
            groups.setdefault((each.model.operation, id(each.source)), []).append(each)
        for (operation, _), group in groups.items():
            source = group[0].source
            models = list(dict.fromkeys(each.model for each in group))
            subject = f"{OPERATIONS[operation].capitalize()} models"
            detail = f"{source.name}: {describe(models)}"
            if any(model.origin == "notional" for model in models):
                yield Provenance(subject, "notional", detail)
            else:
                is_borrowed = source.observed is not None and source.observed.airport != airport
                yield Provenance(
                    f"{subject} (another airport's)" if is_borrowed else subject, "observed", detail
                )
        if seen := self.observed:
            said = f"{seen.tracks_name}. {seen.report.sentence()}"
            yield Provenance("Tracks", "notional" if seen.is_notional else "observed", said)

    def warnings(self, assignments: Sequence[Assignment], airport: str) -> Iterator[str]:
        """Which types fly another's model, and which operations fall back to another set."""
        for operation, label in OPERATIONS.items():
            flown = [each for each in assignments if each.model.operation == operation]
            if fallen := [each for each in flown if each.source is not self.sets[0]]:
                yield self._fallback(operation, fallen)
            # The built-in missed approaches of all types are one model, and its provenance says so.
            pooled = [
                each.aircraft
                for each in flown
                if each.is_pooled and each.is_named
                if operation != "missed" or each.source is not self.san_francisco
            ]
            if pooled:
                yield (
                    f"The {label} of {listed(list(dict.fromkeys(pooled)))} flies the pooled model of all "
                    f"types in the tracks: a model of its own takes {FLIGHTS_FOR_A_TYPE} flights with that "
                    "type."
                )
            if operation == "missed" and any(each.model.origin == "notional" for each in flown):
                yield "The missed-approach model is notional: no observed go-around went into it."
        similar = [
            f"{each.model.aircraft} for {each.aircraft}"
            for each in assignments
            if each.model.aircraft not in (POOLED, each.aircraft)
        ]
        if similar:
            yield (
                "Types without a model of their own fly a similar one: "
                f"{listed(list(dict.fromkeys(similar)))}."
            )
        own = [each for each in assignments if each.source is not self.san_francisco]
        if others := {each.source.observed.airport for each in own if each.source.observed} - {airport}:
            yield (
                f"The models were fitted at {listed(sorted(others))}. The interval does not cover how "
                "flights differ here."
            )
        if unlimited := {
            each.source.name
            for each in own
            if each.model.origin == "observed" and not each.model.record.limits
        }:
            yield (
                f"“{listed(sorted(unlimited))}” has no physical limits and no flights to replay, so its "
                "window may be too long. Fit it again from its tracks."
            )
        yield from cautions([each.model for each in own])

    def _fallback(self, operation: Operation, fallen: Sequence[Assignment]) -> str:
        label = OPERATIONS[operation]
        first = self.sets[0]
        substitute = f"“{fallen[0].source.name}”"
        if any(model.operation == operation for model in first.models):
            types = listed(list(dict.fromkeys(each.aircraft for each in fallen)))
            return f"“{first.name}” has no {label} model for {types}, which falls back to {substitute}."
        if seen := first.observed:
            count = {"departure": seen.departures, "arrival": seen.arrivals, "missed": seen.missed}[operation]
            return (
                f"The {label} model falls back to {substitute}: the tracks have {count:,} usable, and a fit "
                f"takes {FLIGHTS_FOR_A_MODEL}. Add tracks of more days to fit your own."
            )
        return f"“{first.name}” has no {label} model, so it falls back to {substitute}."
