"""What the queue simulation gives."""

from aerorisk.core.methods.sro.result import Fit, Histogram, Runway
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study.schema import Result


class SimulationResult(Result):
    """`history` has the landings so far, the estimate and its two limits.

    agrees, delay_agrees: the analytic value lies within the simulation's 99.9% interval.
    """

    trials: int
    events: int
    p_sro: float
    p_sro_low: float
    p_sro_high: float
    p_sro_analytic: float
    agrees: bool
    mean_delay_s: Bounded | None
    mean_delay_analytic_s: float | None
    delay_agrees: bool | None = None
    history: tuple[tuple[int, float, float, float], ...]
    interval_histogram: Histogram
    inputs: Runway
    fit: Fit | None
