"""The ids of an analysis's components. Callbacks are declared once for each analysis."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Ids:
    """`ids.one("run")` is a single component, and `ids.each("field", name)` one of a family.

    Stores that the form and the panel share:
    study: `{"link", "values"}` from the form, or `faults` in place of invalid values. `pinned` names a run.
    patch: write `{field: value}` to it to change the form.
    shown: which result is on the page (`shown.Which`).
    view: the open tab and the knobs' values, which the address bar keeps beside the study.
    form-faults, run-faults: messages by field.
    """

    analysis: str

    def one(self, part: str) -> str:
        return f"{self.analysis}--{part}"

    def each(self, family: str, name: Any) -> dict[str, Any]:
        return {"type": family, "analysis": self.analysis, "name": name}
