"""What the sampling check gives."""

from aerorisk.core.base.value import Value
from aerorisk.core.methods.paired.simulation.result import History
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study.schema import Result


class Sampled(Value):
    """Per sample, on both sides. `history` has rows of the samples so far, the estimate and its limits."""

    name: str
    estimate: Bounded
    analytic: float
    budget: float
    agrees: bool
    history: History


class CheckResult(Result):
    trials: int
    agrees: bool
    probabilities: tuple[Sampled, ...]
