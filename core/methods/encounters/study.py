"""The inputs of the encounter analysis."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from aerorisk.core.base import limits
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.value import Value
from aerorisk.core.methods.encounters.bench.fields import AVOIDANCE, LOGICS, BenchFields
from aerorisk.core.methods.encounters.files import DEMONSTRATION
from aerorisk.core.methods.encounters.model.correlated import VARIABLES
from aerorisk.core.study.schema import Study, field

Equipage = Literal["UU", "TU", "TT"]
EQUIPAGES = {"UU": "Unequipped", "TU": "One equipped", "TT": "Both equipped"}
LINCOLN_ENCOUNTERS_PER_H = 0.021
_MODEL = "Model"
_NARROW = "Narrow to your airspace"
_SHAPE = "Your own aircraft"
_SAMPLING = "Sampling"
_NAMES = {name.lower(): name for name in VARIABLES}
_WEIGHTED = {"importance_sampling": True}


class Alternative(Value):
    variable: str = field("v1", "Variable", max_length=12)
    weights: tuple[Annotated[float, Field(ge=0, le=1e9)], ...] = field(
        (1.0, 1.0, 0.0, 0.0, 0.0, 0.0), "Weight of each bin", max_length=100
    )

    @field_validator("variable")
    @classmethod
    def _is_known(cls, name: str) -> str:
        return _variable(name)


class _ModelFields(Study):
    """These stand in a class of their own so that the form lists them before the bench's."""

    model: str = field(DEMONSTRATION, "Encounter model", group=_MODEL, data="encounter-model")
    encounters: int = field(1_000_000, "Encounters", group=_MODEL, ge=100, le=limits.TRIALS)
    encounters_per_h: float = field(
        LINCOLN_ENCOUNTERS_PER_H,
        "Encounter rate",
        unit="per flight hour",
        help="The report prints 0.021 for Lincoln's model; its own counts give 0.0223. Another model needs "
        "its own airspace's rate.",
        advanced=True,
        group=_MODEL,
        gt=0,
        le=100,
    )
    equipage: tuple[Equipage, ...] = field(
        ("UU", "TU", "TT"),
        "Equipage",
        help="Each is flown on the same encounters.",
        group=AVOIDANCE,
        options=EQUIPAGES,
        max_length=3,
    )
    carried_by: Literal["any", "discrete"] = field(
        "discrete",
        "Who can be equipped",
        help="Aircraft that squawk 1200 fly visually without a radar service, and seldom carry TCAS.",
        advanced=True,
        group=AVOIDANCE,
        options={"any": "Any aircraft", "discrete": "Discrete-code aircraft only"},
    )


class EncounterStudy(BenchFields, _ModelFields):
    analysis: Literal["encounters"] = "encounters"
    logic: Literal["tcas", "daa"] = field(
        "tcas", "Logic", group=AVOIDANCE, options={name: LOGICS[name] for name in ("tcas", "daa")}
    )
    given: dict[str, tuple[Annotated[int, Field(ge=1, le=100)], ...]] = field(
        {},
        "Only these bins",
        help="The other variables follow exactly, parents too.",
        group=_NARROW,
        advanced=True,
    )
    alternatives: tuple[Alternative, ...] = field(
        (),
        "Other distributions",
        help=f"Weights separated by commas, in place of the model's. Variables: {' '.join(VARIABLES)}.",
        group=_SHAPE,
        advanced=True,
        max_length=5,
    )
    trajectory: str | None = field(
        None, "Prescribed trajectory", group=_SHAPE, advanced=True, data="trajectory", placeholder="none"
    )
    prescribed: Literal["AC1", "AC2"] = field(
        "AC1",
        "Flown by",
        group=_SHAPE,
        advanced=True,
        options={"AC1": "AC1, the higher", "AC2": "AC2, the lower"},
        shown_when={"trajectory": True},
    )
    closest_at_s: float = field(
        40.0,
        "Closest approach, after its start",
        unit="s",
        group=_SHAPE,
        advanced=True,
        shown_when={"trajectory": True},
        ge=40,
        le=86_400,
    )
    importance_sampling: bool = field(
        True,
        "Importance sampling",
        help="Half of the encounters are drawn close, and all are weighted.",
        group=_SAMPLING,
        advanced=True,
    )
    close_share: float = field(
        0.8,
        "Share of those drawn within 500 ft",
        group=_SAMPLING,
        advanced=True,
        shown_when=_WEIGHTED,
        ge=0.01,
        le=0.99,
    )
    mean_vmd_ft: float = field(
        500.0,
        "Their mean vertical miss",
        unit="ft",
        group=_SAMPLING,
        advanced=True,
        shown_when=_WEIGHTED,
        ge=100,
        le=5000,
    )
    seed: int = field(1, "Seed", group=_SAMPLING, advanced=True, ge=0, le=2**32 - 1)

    @property
    def equipped(self) -> tuple[Equipage, ...]:
        """The equipages with a logic. A requirement is judged on the first."""
        return tuple(name for name in self.equipage if name != "UU")

    @field_validator("given", mode="before")
    @classmethod
    def _as_lists(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {
            _variable(str(name)): bins if isinstance(bins, list | tuple) else [bins]
            for name, bins in given.items()
        }

    @field_validator("given")
    @classmethod
    def _in_order(cls, given: dict[str, tuple[int, ...]]) -> dict[str, tuple[int, ...]]:
        if empty := [name for name, bins in given.items() if not bins]:
            raise ValueError(f"{empty[0]} needs at least one bin")
        return {name: tuple(sorted(set(given[name]))) for name in VARIABLES if name in given}

    @field_validator("equipage")
    @classmethod
    def _with_the_baseline(cls, chosen: tuple[str, ...]) -> tuple[str, ...]:
        """Every ratio needs the unequipped encounters."""
        return tuple(name for name in EQUIPAGES if name in ("UU", *chosen))

    @model_validator(mode="after")
    def _each_variable_once(self) -> Self:
        if len({row.variable for row in self.alternatives}) < len(self.alternatives):
            raise InputError("a variable is there twice", "alternatives")
        return self

    @model_validator(mode="after")
    def _has_something_to_judge(self) -> Self:
        if (self.required.is_set or self.solve_range) and not self.equipped:
            raise InputError("a risk ratio needs the logic on at least one aircraft", "equipage")
        return self


def _variable(name: str) -> str:
    if (known := _NAMES.get(name.strip().lower())) is None:
        raise ValueError(f"{name[:20]!r} is not a variable; choose from {' '.join(VARIABLES)}")
    return known
