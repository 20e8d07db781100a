"""What the encounter analysis gives."""

from aerorisk.core.base.value import Value
from aerorisk.core.methods.encounters.bench.result import BenchResult
from aerorisk.core.numerics.tally import Rate
from aerorisk.core.study.schema import Result
from aerorisk.core.study.summary import Provenance


class Equipped(Value):
    """The ratio to the unequipped P(NMAC), in its two parts. They are none without an unequipped NMAC."""

    p_nmac: Rate
    advised: Rate
    ratio: Rate | None
    unresolved: Rate | None
    induced: Rate | None


class Step(Value):
    """P(NMAC) by equipage, as it stood after this many encounters."""

    encounters: int
    p_nmac: dict[str, Rate]


class Listed(Value):
    """A listed encounter: its variables, with a category as its bin from 1, and its outcome bits.

    weight: its importance weight within the whole run.
    share: the probability that it stands for within the list, where rare outcomes are overrepresented.
    """

    index: int
    values: tuple[float, ...]
    outcome: int
    weight: float
    share: float | None = None


class Histogram(Value):
    """A variable's shares by bin. `error` is the standard error; `low` and `high` are the 95% limits."""

    labels: tuple[str, ...]
    exact: tuple[float, ...]
    sampled: tuple[float, ...]
    error: tuple[float, ...]
    low: tuple[float, ...] = ()
    high: tuple[float, ...] = ()


class EncounterResult(Result):
    """Probabilities are per encounter, and `rates` has each with its interval. `p_nmac` is unequipped, at any
    time.

    miss_chances, miss_drawn: by the bins of hmd and vmd, the study's exact shares and those drawn.
    bench: by equipage, all that the avoidance bench gives. `equipped` repeats its main figures.
    model_share: the share of an importance sample that was drawn from the model itself.
    rate_is_borrowed: the encounter rate is Lincoln's and the model is not, so the hourly rate means nothing.
    observed_encounters: the effective number of the model's observed encounters that are like the study's.
    """

    encounters: int
    effective_sample_size: float
    p_nmac_at_tca_exact: float
    p_nmac_at_tca: float
    p_nmac: float
    p_loss_of_well_clear: float
    crossing_fraction: float
    slow_closure_fraction: float
    nmacs_per_flight_hour: float
    risk_ratio_tu: float | None
    risk_ratio_tt: float | None
    rates: dict[str, Rate]
    equipped: dict[str, Equipped]
    history: tuple[Step, ...]
    histograms: dict[str, Histogram]
    miss_chances: tuple[tuple[float, ...], ...]
    miss_drawn: tuple[tuple[float, ...], ...]
    listed: tuple[Listed, ...]
    model: Provenance
    logic: str
    bench: dict[str, BenchResult] = {}  # noqa: RUF012
    model_share: float = 0.0
    rate_is_borrowed: bool = False
    observed_encounters: float | None = None
