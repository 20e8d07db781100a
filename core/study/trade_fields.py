"""The study fields that every trade study has."""

from typing import Any, Self

import numpy as np
from pydantic import BaseModel, model_validator

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.value import Value
from aerorisk.core.numerics.trade import Input, axis
from aerorisk.core.study.schema import controls, field

GROUP = "Trade study"


def _end(label: str) -> Any:
    return field(None, label, group=GROUP, advanced=True, placeholder="automatic", ge=-1e6, le=1e6)


class TradeFields(Value):
    """A subclass narrows the two axes to the names of its inputs, and says what each may be."""

    sweep_x: str
    sweep_y: str
    sweep_x_from: float | None = _end("Horizontal axis from")
    sweep_x_to: float | None = _end("Horizontal axis to")
    sweep_y_from: float | None = _end("Vertical axis from")
    sweep_y_to: float | None = _end("Vertical axis to")
    sweep_points: int = field(41, "Grid points along each axis", group=GROUP, advanced=True, ge=5, le=200)
    tornado_percent: float = field(
        10.0,
        "Tornado swing",
        unit="%",
        help="How far the tornado chart moves each input, down and up.",
        group=GROUP,
        advanced=True,
        ge=1,
        le=90,
    )

    @model_validator(mode="after")
    def _check_axes(self) -> Self:
        if self.sweep_x == self.sweep_y:
            raise InputError("choose two different inputs for the axes", "sweep_y")
        for side in ("sweep_x", "sweep_y"):
            least, most = limits_of(type(self), getattr(self, side))
            low, high = getattr(self, f"{side}_from"), getattr(self, f"{side}_to")
            if low is not None and not least <= low < most:
                raise InputError(
                    f"must be at least {least:g} and below {most:g} on this axis", f"{side}_from"
                )
            start = least if low is None else low
            if high is not None and not start < high <= most:
                raise InputError(f"must be above {start:g} and at most {most:g} on this axis", f"{side}_to")
        return self

    def axes(self, x: Input, y: Input) -> tuple[np.ndarray, np.ndarray]:
        return (
            axis(x, self.sweep_points, self.sweep_x_from, self.sweep_x_to),
            axis(y, self.sweep_points, self.sweep_y_from, self.sweep_y_to),
        )


def limits_of(study: type[BaseModel], name: str) -> tuple[float, float]:
    """The `ge` and `le` bounds of a field."""
    rules = study.model_fields[name].metadata
    low, high = (next(getattr(rule, end) for rule in rules if hasattr(rule, end)) for end in ("ge", "le"))
    return low, high


def input_of(
    study: type[BaseModel], name: str, value: float, span: tuple[float, float], set_by: str | None
) -> Input:
    """A study field as an input to vary. One whose span covers three decades is varied on a log scale."""
    control = controls(study)[name]
    is_whole = study.model_fields[name].annotation is int
    is_wide = 0 < span[0] * 999 < span[1]
    return Input(
        control.label,
        control.unit,
        value,
        limits_of(study, name),
        span,
        set_by,
        "whole" if is_whole else "log" if is_wide else "linear",
    )


def labels_of(study: type[BaseModel], names: tuple[str, ...]) -> dict[str, str]:
    return {name: controls(study)[name].label for name in names}
