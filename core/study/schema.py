"""The bases of every study and result, and the field description that forms and links are made from."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel, Field
from pydantic.fields import FieldInfo
from pydantic_core import PydanticUndefined

from aerorisk.core.base.value import Value

_NUMBERS_SHOWN = 10

Choices = Callable[[Mapping[str, Any], str], Sequence[tuple[str, str]]]
"""From the study's current values and the text being typed, the (value, label) pairs to offer."""


class Study(Value):
    """All that a result depends on. Subclasses narrow `analysis` to a literal with a default.

    A validator that spans fields raises `InputError(message, field)` to say where the message belongs.
    """

    analysis: str


class Result(Value):
    """All that pages and reports show. It is stored as JSON: keep it to a few megabytes, None for NaN.

    A method leaves the two fields here alone: the run fills them with the remarks of its readers.
    """

    reading_notes: tuple[str, ...] = ()
    reading_warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        """The first few plain numbers. A whole result prints hundreds of pages."""
        fields = type(self).model_fields
        numbers = [
            f"{name}={value:.6g}" for name in fields if type(value := getattr(self, name)) in (int, float)
        ]
        shown = numbers[:_NUMBERS_SHOWN]
        return f"{type(self).__name__}({', '.join([*shown, f'… {len(fields) - len(shown)} more fields'])})"

    __str__ = __repr__


@dataclass(frozen=True)
class Control:
    """How a field appears in the form. The kind of input follows from the field's type."""

    label: str
    unit: str = ""
    help: str = ""
    group: str = ""
    advanced: bool = False
    data: str | None = None
    choices: Choices | None = None
    options: Mapping[Any, str] | None = None
    shown_when: Mapping[str, Sequence[Any] | bool] | None = None
    placeholder: str = ""


def field(
    default: Any = PydanticUndefined,
    label: str = "",
    *,
    unit: str = "",
    help: str = "",
    group: str = "",
    advanced: bool = False,
    data: str | None = None,
    choices: Choices | None = None,
    options: Mapping[Any, str] | None = None,
    shown_when: Mapping[str, Sequence[Any] | bool] | None = None,
    placeholder: str = "",
    **bounds: Any,
) -> Any:
    """Declare a study field, or a column of a study's table.

    Types: float, int, bool, str, a Literal, a tuple of Literals (several choices), a tuple of numbers or
    strings (a typed list), a tuple of `Value` rows (an editable grid), and any of them `| None`.

    group: the heading that it stands under. advanced: folded away.
    data: the kind of data set that this string names.
    choices: makes a string a searchable list. options: the label of each Literal value.
    shown_when: other fields and the values they must have; True or False means set or empty,
        and `one|other` is set when either is.
    placeholder: what an empty optional field means. bounds: pydantic's gt, ge, lt, le, max_length.
    """
    info = Field(default, title=label, description=help, **bounds)
    info.metadata.append(
        Control(label, unit, help, group, advanced, data, choices, options, shown_when, placeholder)
    )
    return info


def control(info: FieldInfo) -> Control | None:
    return next((item for item in info.metadata if isinstance(item, Control)), None)


@functools.cache
def controls(model: type[BaseModel]) -> Mapping[str, Control]:
    """The fields declared with `field`, in order."""
    return {name: found for name, info in model.model_fields.items() if (found := control(info))}
