"""An airport's flights as flows, each the approaches to one runway end or the departures from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from aerorisk.core.base.value import Value
from aerorisk.core.methods.ols.result import Operation, Place, Point, SectionFit
from aerorisk.core.study.summary import Provenance

_COLUMNS = ("right_m", "height_m", "span_m", "is_missed", "flight")
# The multiples of these two numbers fill a unit square evenly.
_EVEN_STEPS = {"right_m": 0.7548776662, "height_m": 0.5698402910}
_STEPS = 20_000


@dataclass(frozen=True)
class CrossSection:
    """Where the flights crossed one plane, `x_m` before their threshold. Lengths are metres.

    exposed: these flights, and those that had landed short of here. span_m: NaN where the type is unknown.
    flight: a number that follows a flight from section to section, or None in counts, which do not.
    """

    x_m: float
    exposed: int
    right_m: np.ndarray
    height_m: np.ndarray
    span_m: np.ndarray
    is_missed: np.ndarray
    flight: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.right_m)


class FlowFit(Value):
    """The paper's fit to one flow.

    end_m: the x of the runway's far end. total: all its flights. fitted: those seen at a fitted section.
    near: the fit at and past the threshold. paths: some flights' places at each of the sections.
    is_drawn: the flights are not published, so points drawn from the published fit stand for them.
    """

    operation: Operation = "approach"
    end_m: float = 0
    total: int
    fitted: int
    missed: int = 0
    sections: tuple[SectionFit, ...]
    near: tuple[SectionFit, ...] = ()
    paths: tuple[tuple[Point | None, ...], ...] = ()
    is_drawn: bool = False

    def x_of(self, section: SectionFit) -> float:
        """A section's distance is before the threshold or, for departures, past the runway's end."""
        return self.end_m - section.distance_m if self.operation == "departure" else section.distance_m


@dataclass(frozen=True, eq=False)
class Flow:
    """`place` is the threshold from which it was measured. The cross-sections are in order of x."""

    place: Place
    fit: FlowFit
    cross_sections: Sequence[CrossSection]


class Sources(Value):
    """Where the flights came from. `runway` is the one that the study named, or else the busiest."""

    runway: str
    provenance: tuple[Provenance, ...]
    track_rows: tuple[tuple[str, str, int], ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Movements:
    """All the flows of one airport."""

    flows: tuple[Flow, ...]
    sources: Sources

    def fitted(self, runway: str, operation: Operation) -> Flow | None:
        """The flow of this runway and operation, if it has enough flights for the paper's fit."""
        wanted = (runway, operation)
        own = (flow for flow in self.flows if (flow.place.runway, flow.fit.operation) == wanted)
        return next((flow for flow in own if flow.fit.sections), None)


def to_frame(movements: Movements) -> pd.DataFrame:
    """One table for the cache: a row for each flight at each cross-section."""
    every = [each for flow in movements.flows for each in flow.cross_sections]
    columns = {name: np.concatenate([getattr(each, name) for each in every]) for name in _COLUMNS}
    return _described(pd.DataFrame(columns, copy=False), movements)


def to_counts(movements: Movements) -> pd.DataFrame:
    """Counts in cells of one metre, in which no flight can be followed from one section to the next."""
    parts = []
    for flow in movements.flows:
        for each in flow.cross_sections:
            cells = pd.DataFrame({name: getattr(each, name) for name in _COLUMNS[:-1]}).round()
            parts.append(cells.groupby(list(cells.columns), dropna=False).size().reset_index(name="count"))
    return _described(pd.concat(parts, ignore_index=True), movements)


def from_frame(frame: pd.DataFrame) -> Movements:
    """The flights of a table that `to_frame` or `to_counts` made."""
    described, frame.attrs = frame.attrs, {}
    columns = {str(name): frame[name].to_numpy() for name in frame.columns}
    if "count" in columns:
        counts = columns.pop("count")
        columns = {name: np.repeat(values, counts) for name, values in columns.items()}
        # The flights are spread evenly over their cells, so that quantiles do not move in steps of a metre.
        for name, step in _EVEN_STEPS.items():
            columns[name] += np.resize((np.arange(_STEPS) * step % 1 - 0.5).astype(np.float32), counts.sum())
    flows = []
    start = 0
    for flow in described["flows"]:
        cross_sections = []
        for x_m, exposed, size in flow["cross_sections"]:
            own: dict[str, Any] = {name: values[start : start + size] for name, values in columns.items()}
            cross_sections.append(CrossSection(x_m, exposed, **own))
            start += size
        flows.append(Flow(Place(**flow["place"]), FlowFit.model_validate_json(flow["fit"]), cross_sections))
    return Movements(tuple(flows), Sources.model_validate_json(described["sources"]))


def _described(frame: pd.DataFrame, movements: Movements) -> pd.DataFrame:
    flows = [
        {
            "place": flow.place.model_dump(),
            "fit": flow.fit.model_dump_json(),
            "cross_sections": [[each.x_m, each.exposed, len(each)] for each in flow.cross_sections],
        }
        for flow in movements.flows
    ]
    frame.attrs = {"flows": flows, "sources": movements.sources.model_dump_json()}
    return frame
