"""How far a change to a study moves its bounds, from two runs on the same random numbers."""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.methods.adw.result import Window
from aerorisk.core.methods.adw.window.tails import Sections
from aerorisk.core.numerics.intervals import Bounded, sectioned


@dataclass(frozen=True)
class Outcome:
    """One run, and the area under its risk curve that may lie outside the window."""

    sections: Sections
    allowance: float

    @property
    def window(self) -> Window | None:
        return self.sections.window(self.allowance)

    @property
    def risk_over_target(self) -> float:
        return self.sections.tails.total.value / self.allowance

    def influences(self, found: Window) -> np.ndarray:
        """How far each section alone would move the inner and the outer bound, to first order.

        That is the section's deviation in the tail's area, times the bound's slope against that area.
        """
        wide = self.sections.tails.bounds(self.allowance / 3)
        narrow = self.sections.tails.bounds(self.allowance * 2 / 3)
        rows = []
        for end, deviations in zip(("inner", "outer"), self.sections.deviations, strict=True):
            slope = (getattr(wide, end).value - getattr(narrow, end).value) / (self.allowance / 3)
            bound = getattr(found, end).value
            rows.append([slope * np.interp(bound, self.sections.grid.edges, row) for row in deviations])
        return np.array(rows)


def shifts(before: Outcome, after: Outcome) -> tuple[Bounded, Bounded] | None:
    """The change in the inner and in the outer bound. None if either run needs no window.

    The sections of the two runs are paired, so most of their noise cancels in the intervals.
    """
    old, new = before.window, after.window
    if old is None or new is None:
        return None
    inner_parts, outer_parts = after.influences(new) - before.influences(old)
    inner = new.inner.value - old.inner.value
    outer = new.outer.value - old.outer.value
    return sectioned(inner, inner + inner_parts).bounded(), sectioned(outer, outer + outer_parts).bounded()
