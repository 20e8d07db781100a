"""What learning from tracks gives."""

from aerorisk.core.base.value import Value
from aerorisk.core.methods.encounters.bench.result import Replay
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study.schema import Result
from aerorisk.core.study.summary import Provenance


class Observed(Value):
    """`values` are the sixteen variables, with a 1-based bin for a category. AC1's name comes first."""

    time_s: float
    lat_deg: float
    lon_deg: float
    names: tuple[str, str]
    values: tuple[float, ...]
    replay: Replay | None


class Candidate(Value):
    """A graph for one of the two networks, with its log Bayesian score."""

    network: str
    name: str
    edges: int
    parameters: int
    score: float


class TableShare(Value):
    """How much of one variable's table is data rather than prior."""

    name: str
    share: float
    rows_with_data: int
    rows: int


class Compared(Value):
    """`learned` is empty when there is no new model."""

    labels: tuple[str, ...]
    counts: tuple[int, ...]
    existing: tuple[float, ...]
    learned: tuple[float, ...]


class Feature(Value):
    """A share that the model has no variable for (4.3): in the tracks, and in samples of each model."""

    name: str
    observed: Bounded
    existing: Bounded
    learned: Bounded | None


class Learned(Value):
    """`convergence` has, for each network, the encounters used and the change per added encounter."""

    data_set: str
    name: str
    candidates: tuple[Candidate, ...]
    shares: tuple[TableShare, ...]
    convergence: dict[str, tuple[tuple[int, float], ...]]
    resample_rates: tuple[float, ...]


class LearningResult(Result):
    """`data_set` names the new model for any study's `model` field; too few encounters give none.

    funnel: each stage with what is left after it. cells: latitude, longitude and flight hours.
    """

    encounters_found: int
    flight_hours: float
    discrete_code_hours: float
    encounters_per_h: Bounded | None
    data_set: str | None
    needed: int
    learned: Learned | None
    funnel: tuple[tuple[str, int], ...]
    cell_deg: float
    cells: tuple[tuple[float, float, float], ...]
    encounters: tuple[Observed, ...]
    histograms: dict[str, Compared]
    features: tuple[Feature, ...]
    provenance: tuple[Provenance, ...]
