"""A study's fields as text: what kind of input each is, and its value in a form, a link and a table."""

import functools
import json
import re
import types
import typing
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import BaseModel

from aerorisk.core.study.schema import Control, controls

Kind = Literal["number", "whole", "text", "switch", "select", "several", "list", "rows", "mapping"]
_RUN_SIZES = ("trials", "encounters")
_PLAIN: dict[Any, Kind] = {float: "number", int: "whole", str: "text", bool: "switch"}


@dataclass(frozen=True)
class Field:
    """`item` is the type of a list's items or of a table's rows."""

    name: str
    control: Control
    kind: Kind
    optional: bool
    options: Mapping[str, str]
    item: Any = None

    @property
    def title(self) -> str:
        return f"{self.control.label} ({self.control.unit})" if self.control.unit else self.control.label

    def text(self, value: Any) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        if self.kind in ("list", "several"):
            return ",".join(map(_scalar_text, value))
        if self.kind in ("rows", "mapping"):
            return json.dumps(value, separators=(",", ":"), ensure_ascii=False)
        return _scalar_text(value)

    def from_link(self, text: str) -> Any:
        if self.kind == "switch" and text.lower() not in ("true", "false", "1", "0"):
            raise TypeError(text)
        if self.kind not in ("rows", "mapping"):
            return self.value(text)
        value = json.loads(text, parse_constant=str)
        is_table = isinstance(value, list) and all(isinstance(row, dict) for row in value)
        if not (is_table if self.kind == "rows" else isinstance(value, dict)):
            raise TypeError(text)
        return value

    def value(self, typed: Any) -> Any:
        """What was typed as a JSON value. What cannot be read stays text, for validation to name."""
        if self.kind == "rows":
            return [self._row(row) for row in typed or ()]
        if typed is None or isinstance(typed, str):
            typed = (typed or "").strip()
        if not isinstance(typed, str):
            return typed
        if self.kind in ("list", "several"):
            parts = [part for part in re.split(r"[,;\s]+", typed) if part]
            return [_number(part, self.item is int) if self.item in (int, float) else part for part in parts]
        if self.kind == "switch":
            return typed.lower() in ("true", "1")
        if not typed and self.optional:
            return None
        return _number(typed, self.kind == "whole") if self.kind in ("number", "whole") else typed

    def reading(self, value: Any) -> str:
        """For a table of inputs."""
        if value in (None, "", [], {}):
            return self.control.placeholder or "none"
        if self.kind == "switch":
            return "yes" if value else "no"
        if self.kind == "rows":
            columns = of(self.item)
            cells = (
                [columns[key].reading(cell) for key, cell in row.items() if cell is not None] for row in value
            )
            return "; ".join(", ".join(row) for row in cells)
        if self.kind == "mapping":
            return "; ".join(f"{key}: {entry}" for key, entry in value.items())
        parts = value if isinstance(value, list) else [value]
        spelt = (
            f"{part:,}" if self.kind == "whole" and part > 9999 else _scalar_text(part) for part in parts
        )
        return f"{', '.join(self.options.get(part, part) for part in spelt)} {self.control.unit}".strip()

    def means_the_same_as(self, other: "Field") -> bool:
        """For two fields of one name in related studies. Each study has its own size and model variables."""
        return (
            (self.kind, self.control.data, self.control.unit)
            == (other.kind, other.control.data, other.control.unit)
            and self.kind != "mapping"
            and self.name not in _RUN_SIZES
        )

    def applies(self, values: Mapping[str, Any]) -> bool:
        """A condition on `one|other` holds when either field is set."""
        return all(
            any(map(values.get, other.split("|"))) == wanted
            if isinstance(wanted, bool)
            else values.get(other) in wanted
            for other, wanted in (self.control.shown_when or {}).items()
        )

    def _row(self, row: Mapping[str, Any]) -> dict[str, Any]:
        columns = of(self.item)
        return {key: columns[key].value(cell) if key in columns else cell for key, cell in row.items()}


@functools.cache
def of(model: type[BaseModel]) -> dict[str, Field]:
    return {
        name: _field(name, control, model.model_fields[name].annotation)
        for name, control in controls(model).items()
    }


def _field(name: str, control: Control, annotation: Any) -> Field:
    optional = typing.get_origin(annotation) in (types.UnionType, typing.Union)
    if optional:
        annotation = typing.get_args(annotation)[0]
    annotation = _bare(annotation)
    item = _bare(typing.get_args(annotation)[0]) if typing.get_origin(annotation) is tuple else None
    options = {}
    if typing.get_origin(item or annotation) is Literal:
        labels = control.options or {}
        options = {str(value): labels.get(value, str(value)) for value in typing.get_args(item or annotation)}
    if item:
        is_row = isinstance(item, type) and issubclass(item, BaseModel)
        return Field(
            name, control, "several" if options else "rows" if is_row else "list", optional, options, item
        )
    return Field(name, control, "select" if options else _PLAIN.get(annotation, "mapping"), optional, options)


def _bare(annotation: Any) -> Any:
    return typing.get_args(annotation)[0] if typing.get_origin(annotation) is typing.Annotated else annotation


def _scalar_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return re.sub(r"\.0$|(?<=e-)0", "", repr(value)) if isinstance(value, float) else str(value)


def _number(typed: str, whole: bool) -> Any:
    """Takes 1e6, 1 000 000, 1,000,000 and 0,5. A fraction such as 1,234 could be either, so it is refused."""
    plain = re.sub(r"[\s_]", "", typed).replace("−", "-")
    if not re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+", plain):
        plain = plain.replace(",", ".")
    elif whole or plain.count(",") > 1:
        plain = plain.replace(",", "")
    if not re.fullmatch(r"[+-]?(\d{1,20}\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", plain):
        return typed
    return int(float(plain)) if whole and float(plain).is_integer() else float(plain)
