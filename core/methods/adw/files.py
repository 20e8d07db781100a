"""A set of trajectory models as a file: gzipped JSON with a format version."""

import gzip
from importlib import resources
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from aerorisk.core.base import limits
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.value import Value
from aerorisk.core.methods.adw.trajectories.corrections import from_brake_release
from aerorisk.core.methods.adw.trajectories.model import (
    OPERATIONS,
    SPANS,
    ModelRecord,
    ModelSet,
    RecordedFlights,
    TrajectoryModel,
    times_of,
)
from aerorisk.core.methods.adw.trajectories.observed import Observed
from aerorisk.core.storage.datakinds import Builtin, DataKind, Preview, Source

FORMAT = 3
NOTIONAL = "notional"
NOTIONAL_FILE = "notional-trajectory-models.json.gz"
SAN_FRANCISCO = "san-francisco"
SAN_FRANCISCO_FILE = "san-francisco-trajectory-models.json.gz"
MOST_MODELS = 300
_CONTENT = "aerorisk trajectory models"
_MOST_BYTES = 60 * limits.MB
_SPEED_RANGE_FPS = (0.0, 1000.0)
_HEIGHT_RANGE_FT = (-2000.0, 40_000.0)


class ModelFile(Value):
    """A model set as it is stored."""

    content: Literal["aerorisk trajectory models"] = "aerorisk trajectory models"
    format: Literal[1, 2, 3] = 3
    name: str = Field(max_length=200)
    description: str = Field("", max_length=2000)
    observed: Observed | None = None
    models: tuple[ModelRecord, ...] = Field(max_length=MOST_MODELS)
    recorded: tuple[RecordedFlights, ...] = Field((), max_length=2)

    @model_validator(mode="after")
    def _can_be_flown(self) -> Self:
        if len({(model.operation, model.aircraft) for model in self.models}) < len(self.models):
            raise ValueError("two models have the same operation and aircraft type")
        records = [each for record in self.models for each in (record, *record.families)]
        for model in (*records, *(flights.basis for flights in self.recorded)):
            what = f"the {model.aircraft} {OPERATIONS[model.operation]} model"
            first, last = SPANS[model.operation]
            if (model.start_s, len(model.speed_mean)) != (first, len(times_of(model.operation))):
                raise ValueError(f"{what} must give every second from {first} to {last}")
            for name, values, (low, high) in (
                ("speed in ft/s", model.speed_mean, _SPEED_RANGE_FPS),
                ("height in feet", model.height_mean, _HEIGHT_RANGE_FT),
            ):
                if min(values) < low or max(values) > high:
                    raise ValueError(f"{what} must have a mean {name} from {low:,.0f} to {high:,.0f}")
        return self

    def opened(self) -> ModelSet:
        """The models ready to fly, with every departure timed from brake release."""
        models = tuple(TrajectoryModel(from_brake_release(record)) for record in self.models)
        return ModelSet(self.name, models, self.description, self.observed, self.recorded)


def file_of(models: ModelSet) -> ModelFile:
    """The stored form of a model set."""
    records = tuple(model.record for model in models.models)
    return ModelFile(
        name=models.name,
        description=models.description,
        observed=models.observed,
        models=records,
        recorded=models.recorded,
    )


def encode(models: ModelSet) -> bytes:
    """A model set as the bytes of its file. The same set always gives the same bytes."""
    return gzip.compress(file_of(models).model_dump_json().encode(), mtime=0)


def read(source: Source) -> ModelSet:
    """Open a model set that a user gave, or say what is wrong with it."""
    from aerorisk.core.inputs.tables.table import read_json

    if _unpacked_size(source.path) > _MOST_BYTES:
        raise InputError(f"{source.name} is over {_MOST_BYTES // limits.MB} MB: too large for a model set")
    content = read_json(source)
    if not isinstance(content, dict) or content.get("content") != _CONTENT:
        raise InputError(f"{source.name} is not a set of trajectory models exported from aerorisk")
    if isinstance(version := content.get("format"), int) and version > FORMAT:
        raise InputError(f"{source.name} has format {version}, from a newer aerorisk: upgrade to open it")
    try:
        stored = ModelFile.model_validate(_with_family_cuts(content))
    except ValidationError as error:
        fault = error.errors()[0]
        place = "".join(f"{part + 1 if isinstance(part, int) else part[:40]} " for part in fault["loc"])
        why = fault["msg"].removeprefix("Value error, ")
        raise InputError(f"{source.name} is damaged: {place and place.strip() + ': '}{why}") from None
    if not stored.models:
        raise InputError(f"{source.name} holds no model")
    return stored.opened()


def _with_family_cuts(content: dict[str, Any]) -> dict[str, Any]:
    """Format 2 gives a model's one cut as `far_from_nm`."""
    models = content.get("models")
    for model in list(models) if isinstance(models, list) else ():
        families = model.get("families") if isinstance(model, dict) else None
        for record in (model, *(families if isinstance(families, list) else ())):
            if isinstance(record, dict) and (cut_nm := record.pop("far_from_nm", None)) is not None:
                record["family_cuts_nm"] = [cut_nm]
    return content


def _unpacked_size(path: Path) -> int:
    """The size, or one byte past the limit. The JSON reader names the cause if the file is not gzip."""
    try:
        with gzip.open(path) as stream:
            return len(stream.read(_MOST_BYTES + 1))
    except Exception:
        return path.stat().st_size


def _built_in(filename: str) -> ModelSet:
    packed = resources.files("aerorisk.core.data").joinpath(filename).read_bytes()
    return ModelFile.model_validate_json(gzip.decompress(packed)).opened()


def _preview(models: ModelSet) -> Preview:
    headers = ("Operation", "Type", "Origin", "Flights", "Components")
    rows = [
        (OPERATIONS[m.operation], m.aircraft, m.origin, m.flights, len(m.intercept)) for m in models.models
    ]
    return Preview.model_validate(
        {
            "summary": f"{models.name}: {len(rows)} models. {models.description}".strip(),
            "headers": headers,
            "rows": [dict(zip(headers, row, strict=True)) for row in rows],
            "quality": [models.observed.report.sentence()] if models.observed else [],
        }
    )


def _sample() -> tuple[str, bytes]:
    whole = _built_in(NOTIONAL_FILE)
    part = tuple(model for model in whole.models if model.aircraft == "A320")
    return "a320-trajectory-models.json.gz", encode(ModelSet("Notional A320", part, whole.description))


KIND = DataKind(
    name="trajectory-models",
    label="Trajectory models",
    accepts="A model set exported from aerorisk (.json.gz or .json)",
    read=read,
    preview=_preview,
    sample=_sample,
    builtins={
        NOTIONAL: Builtin(
            "Built-in notional models",
            "notional",
            "Fitted to flights simulated from OpenAP's WRAP distributions (Sun, Ellerbroek and "
            "Hoekstra 2019)",
            lambda: _built_in(NOTIONAL_FILE),
        ),
        SAN_FRANCISCO: Builtin(
            "Built-in San Francisco models",
            "observed",
            "Fitted to flight data by SFO Museum, San Francisco International Airport (Community Data "
            "License Agreement, Permissive, 1.0)",
            lambda: _built_in(SAN_FRANCISCO_FILE),
        ),
    },
)
