"""What a fit gives."""

from aerorisk.core.study.schema import Result
from aerorisk.core.study.summary import Provenance


class FitResult(Result):
    """`data_set` names the models, for the `models` field of any converging-runway study."""

    data_set: str
    name: str
    models: int
    flights: dict[str, int]
    provenance: tuple[Provenance, ...]
    warnings: tuple[str, ...]
