"""What a sensitivity run gives."""

from aerorisk.core.base.value import Value
from aerorisk.core.methods.adw.result import Window
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study.schema import Result
from aerorisk.core.study.summary import Provenance


class Effect(Value):
    """The change in each bound, or none if this variant needs no window."""

    assumption: str
    data: str
    variant: str
    risk_ratio: float
    inner: Bounded | None
    outer: Bounded | None

    @property
    def shift(self) -> float:
        return max(abs(self.inner.value), abs(self.outer.value)) if self.inner and self.outer else 0.0


class SensitivityResult(Result):
    """`effects` has the two variants of each assumption together, the largest shift first."""

    unit: str
    labels: tuple[str, str]
    window: Window
    effects: tuple[Effect, ...]
    provenance: tuple[Provenance, ...]
    warnings: tuple[str, ...]
    pair: str = ""
