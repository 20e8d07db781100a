"""What the simulation of whole pairs gives."""

from typing import Literal

from aerorisk.core.base.value import Value
from aerorisk.core.methods.paired.result import Advice, Monitor
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study.schema import Result
from aerorisk.core.study.summary import Provenance

Kind = Literal["alert", "loss", "wake"]
History = tuple[tuple[int, float, float, float], ...]


class Rate(Value):
    """The chance of one event in a procedure. The limits of all seven hold together at 95%.

    equations: what Rice's formula gives, or eqs. 5 to 9 for independent errors. Wake encounters have none.
    agrees: whether the simulation gives the same; None unless its errors were independent.
    is_resolved: enough pairs had the event. Otherwise the upper limit is a bound, and the lower one zero.
    history: rows of the pairs so far, the estimate and its limits, from when it was resolved.
    """

    name: str
    kind: Kind
    estimate: Bounded
    standard_error: float
    budget: float
    equations: float | None
    agrees: bool | None
    is_resolved: bool
    history: History


class Replay(Value):
    """One flown pair, at each step. Offsets are feet from the lead's centreline towards the trail's.

    moment: the step at which its event happens, or the last.
    transport_kt: the speed at which the wake left at that place drifts towards the other aircraft.
    """

    title: str
    moment: int
    lead_time_s: tuple[float, ...]
    trail_time_s: tuple[float, ...]
    lead_offset_ft: tuple[float, ...]
    trail_offset_ft: tuple[float, ...]
    transport_kt: tuple[float, ...]


class Steps(Value):
    """The course that all pairs flew: places before the lead's threshold, heights and bounds, in feet.

    wake_share: the part of all first wake encounters that happens at each step.
    """

    place_ft: tuple[float, ...]
    lead_height_ft: tuple[float, ...]
    trail_height_ft: tuple[float, ...]
    lead_alert_ft: tuple[float, ...]
    trail_alert_ft: tuple[float, ...]
    wake_share: tuple[float, ...]
    lead_vortex_ft: float
    trail_vortex_ft: float


class SimulationResult(Result):
    """The totals for a procedure add the three monitors' rates.

    wake_if_closer, wake_if_wider: the rate of wake encounters at the two limits of the runway data.
    needed_ft, advice, monitors: what the equations give for the same pair.
    """

    pair: str
    runway_separation_ft: float
    separation_error_ft: float
    stagger_ft: float
    separation_source: Provenance
    keeps_the_limit: bool
    trials: int
    alerts_per_procedure: float
    losses_per_procedure: float
    wake_encounters_per_procedure: float
    wake_if_closer: Bounded
    wake_if_wider: Bounded
    rates: tuple[Rate, ...]
    steps: Steps
    replays: tuple[Replay, ...]
    needed_ft: float | None = None
    advice: Advice | None = None
    monitors: tuple[Monitor, ...] = ()
