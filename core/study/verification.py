"""A line of the Verification page: one of our figures beside an independent one."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Line:
    """It holds when `ours` is within `tolerance` of `reference`.

    `reference` comes from outside the production code, and `reference_source` says from where.
    `printed` is the paper's own figure, and empty where it has none. `explanation` is given exactly where
    that figure differs from ours, and says why.
    """

    quantity: str
    printed: str
    ours: float
    reference: float
    tolerance: float
    reference_source: str
    unit: str = ""
    explanation: str = ""

    @property
    def holds(self) -> bool:
        return abs(self.ours - self.reference) <= self.tolerance

    @property
    def standing(self) -> str:
        if not self.holds:
            return "fails"
        if not self.printed:
            return "matches an independent value"
        return "differs from the paper" if self.explanation else "reproduces the paper"
