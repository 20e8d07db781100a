"""A result in words: what the command line prints and what stands first on a page and in a report."""

import bisect
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, Self

from pydantic import TypeAdapter
from pydantic_core import to_jsonable_python

from aerorisk.core.base import text, tolerability
from aerorisk.core.base.tolerability import Severity
from aerorisk.core.base.value import Origin
from aerorisk.core.study import display, findings
from aerorisk.core.study.findings import Check, Finding, Tone

if TYPE_CHECKING:
    from aerorisk.core.numerics.intervals import Bounded


@dataclass(frozen=True)
class Estimate:
    """A headline figure. Comparisons match estimates by label.

    `low` and `high` bound its 95% sampling interval; leave them out when it is computed exactly.
    With `value` None, `note` says why there is none.
    """

    label: str
    value: float | None
    unit: str = ""
    low: float | None = None
    high: float | None = None
    is_probability: bool = False
    decimals: int | None = None
    note: str = ""

    @classmethod
    def of(cls, label: str, found: "Bounded | None", unit: str = "", **style: Any) -> Self:
        if found is None:
            return cls(label, None, unit, **style)
        return cls(label, found.value, unit, found.low, found.high, **style)

    def spell(self, value: float) -> str:
        """A number in this estimate's format, without the unit."""
        if self.is_probability:
            return text.probability(value, 3).replace("-", "−")
        spelt = text.number(value) if self.decimals is None else f"{value:z,.{self.decimals}f}"
        return spelt.replace("-", "−")

    @property
    def reading(self) -> str:
        return "none" if self.value is None else f"{self.spell(self.value)} {self.unit}".strip()

    @property
    def interval(self) -> str:
        if self.high is None:
            return "" if self.low is None else f"95%: at least {self.spell(self.low)}"
        if self.low is None:
            return f"95%: at most {self.spell(self.high)}"
        return f"95%: {self.spell(self.low)} to {self.spell(self.high)}"


@dataclass(frozen=True)
class Provenance:
    """Where one ingredient came from, with its sample size and what was rejected."""

    subject: str
    origin: Origin
    detail: str


@dataclass(frozen=True)
class Placement:
    """A risk in the tolerability matrix: the likelihood that is rated, and all that are possible.

    is_stricter_than_target: the study meets its own target, which lies in a band that is unacceptable here.
    """

    probability: float
    is_upper_bound: bool
    rated: int
    possible: range
    is_stricter_than_target: bool = False


@dataclass(frozen=True)
class Risk:
    """The probability that places the result in the tolerability matrix, such as a residual risk.

    `low` and `high` are the interval from which the finding was decided. The matrix rates its bad end.
    """

    event: str
    probability: float
    per: str
    severity: Severity
    target: float | None = None
    is_upper_bound: bool = False
    low: float | None = None
    high: float | None = None

    def placement(self, finding: Finding, bands: Sequence[float]) -> Placement | None:
        """None for a rate per hour, since the bands are probabilities per operation.

        The matrix is never kinder than the finding: a target that is not met is rated as exceeded.
        """
        if not tolerability.applies_to(self.per):
            return None
        worst = self.probability if self.high is None else max(self.high, self.probability)
        best = self.low if self.low is not None else 0.0 if self.is_upper_bound else self.probability
        rated = tolerability.likelihood(worst, bands)
        if self.target and finding in ("misses", "undecided"):
            rated = max(rated, bisect.bisect_right(bands, self.target))
        possible = range(min(tolerability.likelihood(best, bands), rated), rated + 1)
        is_stricter = finding == "meets" and tolerability.RATINGS[self.severity][rated] == "Unacceptable"
        return Placement(worst, self.is_upper_bound or worst > self.probability, rated, possible, is_stricter)


@dataclass(frozen=True, repr=False)
class Summary:
    """A result in plain text.

    verdict: one sentence that answers the question, and names its airport and runways.
    detail: one sentence on what to do, what would meet the target, or what would settle it.
    checks: all that could reverse the answer. The summary's finding is the worst of theirs.
    headline: the finding in the words of the trade, such as "Clear", "Penetrates" or "Feasible".
    estimates: the first four stand beside the verdict.
    conditions: what must be so in operation for the finding to hold, a sentence each.
    warnings: doubts that cannot reverse the answer.
    subject: a few words that serve as the run's title, such as "KMSP 35/30L, window in force".
    rests_on: the few data and assumptions that carry the finding, a sentence each.
    not_assessed: the nearby hazards that the verdict says nothing about, a sentence each.
    is_qualified: something that the verdict box names keeps even a met target from being green.
    reading_notes: what the readers assumed or dropped. `Analysis.summary` fills it from the result.
    """

    verdict: str
    detail: str = ""
    checks: tuple[Check, ...] = ()
    estimates: tuple[Estimate, ...] = ()
    warnings: tuple[str, ...] = ()
    provenance: tuple[Provenance, ...] = ()
    risk: Risk | None = None
    subject: str = ""
    rests_on: tuple[str, ...] = ()
    not_assessed: tuple[str, ...] = ()
    is_qualified: bool = False
    reading_notes: tuple[str, ...] = ()
    headline: str = ""
    conditions: tuple[str, ...] = ()

    @property
    def finding(self) -> Finding:
        return findings.worst(check.finding for check in self.checks)

    @property
    def label(self) -> str:
        return self.headline or findings.LABELS[self.finding]

    @property
    def notional(self) -> tuple[str, ...]:
        """The ingredients that are notional or stand in for the real ones."""
        return tuple(dict.fromkeys(item.subject for item in self.provenance if item.origin == "notional"))

    @property
    def tone(self) -> Tone:
        return findings.tone(self.finding, self.is_qualified or bool(self.notional))

    def __repr__(self) -> str:
        return display.as_text(self)

    def _repr_html_(self) -> str:
        return display.as_html(self)

    def as_json(self) -> dict[str, Any]:
        content = asdict(self) | {"finding": self.finding, "tone": self.tone}
        return to_jsonable_python(content, inf_nan_mode="null", fallback=lambda scalar: scalar.item())

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> Self:
        return TypeAdapter(cls).validate_python(content)
