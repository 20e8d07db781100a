"""What a correlated study's numbers decide. The ratios themselves are judged in `bench.finding`."""

from aerorisk.core.methods.encounters.bench.result import BenchResult, Group
from aerorisk.core.methods.encounters.result import EncounterResult
from aerorisk.core.methods.encounters.study import EncounterStudy
from aerorisk.core.study.findings import Finding

_FEWEST_OBSERVED = 100
_DOMINANT_SHARE = 0.5


def judged_bench(study: EncounterStudy, result: EncounterResult) -> BenchResult | None:
    """A requirement is judged on the first equipage that has the logic."""
    return result.bench[study.equipped[0]] if result.bench else None


def is_about_the_logic(study: EncounterStudy, result: EncounterResult) -> bool:
    """Whether the study tests a logic, rather than surveys the encounters with TCAS beside them."""
    return bool(result.bench) and (study.required.is_set or study.solve_range or study.logic == "daa")


def hourly_rate(study: EncounterStudy, result: EncounterResult) -> float | None:
    """Encounters per flight hour, or None where the study has no rate for its model."""
    return None if result.rate_is_borrowed else study.encounters_per_h


def on_sparse_data(study: EncounterStudy, result: EncounterResult) -> Finding | None:
    """None if the model has observed enough such encounters. Its prior alone cannot meet a requirement."""
    if result.observed_encounters is None or result.observed_encounters >= _FEWEST_OBSERVED:
        return None
    return "undecided" if study.required.is_set else "estimate"


def dominant_layer(bench: BenchResult) -> Group | None:
    """The altitude layer that holds most of the NMACs that remain with the logic, if one of several does."""
    dominant = (each for each in bench.groups if each.share_after and each.share_after.low > _DOMINANT_SHARE)
    return next(dominant, None) if len(bench.groups) > 1 else None
