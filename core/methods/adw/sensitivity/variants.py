"""The assumptions that a sensitivity run moves, each down and up."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from aerorisk.core.methods.adw.simulation.scenario import Stream
from aerorisk.core.methods.adw.traffic.case import Case
from aerorisk.core.methods.adw.trajectories.model import OPERATIONS, PLURALS, TrajectoryModel

_Change = Callable[[Case, float], Case]


@dataclass(frozen=True)
class Assumption:
    """`ends` has a label and an amount for each of the two variants. `data` is what would settle it."""

    label: str
    data: str
    ends: tuple[tuple[str, float], tuple[str, float]]
    change: _Change


def assumptions(case: Case) -> Iterator[Assumption]:
    """Every assumption that bears on this case's two operations."""
    if any(stream.operation == "missed" for stream in case.scenario.streams):
        yield Assumption("Missed-approach rate", "tower logs", (("÷ 3", 1 / 3), ("× 3", 3)), _rate)
    for side, (stream, runway) in enumerate(zip(case.scenario.streams, case.site.runways, strict=True)):
        what = f"{OPERATIONS[stream.operation].capitalize()} on {runway.name}"
        changes = [
            ("speed", _percent(5), _each_model(_faster)),
            ("scatter", _percent(20), _each_model(_wider)),
        ]
        if stream.operation != "arrival":
            changes.append(("climb", _percent(15), _each_model(_steeper)))
            changes.append(("turns", (("none", 0), ("× 3", 3)), _turns))
        if stream.operation == "missed":
            changes.append(("distance", _percent(50), _distances))
        for name, ends, change in changes:
            yield Assumption(
                f"{what}: {name}", f"tracks of {PLURALS[stream.operation]}", ends, _on_side(side, change)
            )
    if case.scenario.roll_delay_s.any():
        yield Assumption("Roll delay", "times from clearance to brake release", _percent(50), _roll_delay)
    yield Assumption("Temperature", "local weather", (("−10 °C", -10), ("+10 °C", 10)), _temperature)
    yield Assumption("Headwinds", "local weather", (("−5 kt", -5), ("+5 kt", 5)), _winds)


def _percent(size: int) -> tuple[tuple[str, float], tuple[str, float]]:
    return (f"−{size}%", 1 - size / 100), (f"+{size}%", 1 + size / 100)


def _rate(case: Case, factor: float) -> Case:
    event_rate = min(case.basis.event_rate * factor, 1)
    return replace(case, basis=case.basis.model_copy(update={"event_rate": event_rate}))


def _roll_delay(case: Case, factor: float) -> Case:
    return replace(case, scenario=replace(case.scenario, roll_delay_s=case.scenario.roll_delay_s * factor))


def _temperature(case: Case, change_c: float) -> Case:
    return replace(
        case, scenario=replace(case.scenario, temperature_c=case.scenario.temperature_c + change_c)
    )


def _winds(case: Case, change_kt: float) -> Case:
    first, second = (
        replace(stream, headwind_kt=stream.headwind_kt + change_kt) for stream in case.scenario.streams
    )
    return replace(case, scenario=replace(case.scenario, first=first, second=second))


def _on_side(side: int, change: Callable[[Stream, float], Stream]) -> _Change:
    def changed(case: Case, amount: float) -> Case:
        streams = list(case.scenario.streams)
        streams[side] = change(streams[side], amount)
        return replace(case, scenario=replace(case.scenario, first=streams[0], second=streams[1]))

    return changed


def _turns(stream: Stream, factor: float) -> Stream:
    """Scale the heading changes about their middle."""
    middle = np.median(stream.steering.turns_deg)
    turns_deg = np.clip(middle + (stream.steering.turns_deg - middle) * factor, -180, 180)
    return replace(stream, steering=replace(stream.steering, turns_deg=turns_deg))


def _distances(stream: Stream, factor: float) -> Stream:
    return replace(stream, missed_bins=stream.missed_bins * (factor, factor, 1))


def _each_model(change: Callable[[TrajectoryModel, float], None]) -> Callable[[Stream, float], Stream]:
    def changed(stream: Stream, factor: float) -> Stream:
        copies = {model: TrajectoryModel(model.record) for model in dict.fromkeys(stream.models)}
        for copy in copies.values():
            for part in copy.parts:
                change(part, factor)
        return replace(stream, models=tuple(copies[model] for model in stream.models))

    return changed


def _scale_from_reference(profiles: np.ndarray, model: TrajectoryModel, factor: float, times: slice) -> None:
    at_reference = profiles[..., [-model.start_s]]
    profiles[..., times] = at_reference + (profiles[..., times] - at_reference) * factor


def _faster(model: TrajectoryModel, factor: float) -> None:
    for profiles in (model.along_mean, model.along_basis):
        _scale_from_reference(profiles, model, factor, slice(None))


def _steeper(model: TrajectoryModel, factor: float) -> None:
    for profiles in (model.height_mean, model.height_basis):
        if model.operation == "departure":
            profiles *= factor
        else:
            _scale_from_reference(profiles, model, factor, slice(-model.start_s, None))


def _wider(model: TrajectoryModel, factor: float) -> None:
    """The physical limits widen with the scatter."""
    model.residual_table *= factor
    model.limit_basis /= factor
