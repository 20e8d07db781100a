"""What to say about models wherever they are used."""

from collections.abc import Sequence

from aerorisk.core.methods.adw.trajectories.model import (
    INPUT_NAMES,
    OPERATIONS,
    PLURALS,
    POOLED,
    TrajectoryModel,
)

_FLIGHTS_FOR_TAILS = 200


def listed(items: Sequence[str], last: str = "and") -> str:
    """“a, b and c”."""
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def type_name(model: TrajectoryModel) -> str:
    """The model's type, in the analyst's words."""
    return "all types pooled" if model.aircraft == POOLED else model.aircraft


def title(model: TrajectoryModel) -> str:
    """The model's operation and type, marked if it is notional."""
    origin = " (notional)" if model.origin == "notional" else ""
    return f"{OPERATIONS[model.operation].capitalize()}, {type_name(model)}{origin}"


def inputs_used(model: TrajectoryModel) -> list[str]:
    """The names of the inputs that the model responds to."""
    return [name for name, used in zip(INPUT_NAMES, model.uses, strict=True) if used]


def describe(models: Sequence[TrajectoryModel]) -> str:
    """Types, sample sizes and notes of models from one set."""
    if all(model.origin == "notional" for model in models):
        text = f"{listed([type_name(model) for model in models])}, fitted to simulated flights."
    else:
        text = listed([f"{type_name(model)} ({model.flights:,} flights)" for model in models]) + "."
    notes = {f"{sentence.rstrip('.')}.": None for m in models for sentence in m.note.split(". ") if sentence}
    return " ".join([text, *notes])


def cautions(models: Sequence[TrajectoryModel]) -> list[str]:
    """What observed models cannot tell: tails from few flights, and weather that they never saw."""
    observed = [model for model in dict.fromkeys(models) if model.origin == "observed"]
    said = []
    if few := [model for model in observed if model.flights < _FLIGHTS_FOR_TAILS]:
        counts = [f"{OPERATIONS[m.operation]}, {type_name(m)}: {m.flights}" for m in few]
        said.append(
            f"Few flights went into the models ({'; '.join(counts)}). Their tails are extrapolated, and"
            " a rare kind of flight may be missing from them."
        )
    without_weather = [model for model in observed if not model.uses[:2].all()]
    if without_weather:
        inputs = [
            INPUT_NAMES[index] for index in (0, 1) if any(not model.uses[index] for model in without_weather)
        ]
        operations = list(dict.fromkeys(PLURALS[model.operation] for model in without_weather))
        said.append(
            f"The observed {listed(operations)} do not respond to {listed(inputs, 'or')}, so they hold for "
            "the weather of their tracks. Give the weather of those days to fit that."
        )
    return said
