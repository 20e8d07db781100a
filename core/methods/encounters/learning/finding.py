"""How much the encounters that were found can say. Learning has no target, so nothing is judged."""

from aerorisk.core.methods.encounters.learning.result import Learned, LearningResult
from aerorisk.core.numerics import rounding

_LITTLE_DATA = 0.25


def data_share(learned: Learned) -> float:
    """The mean over the model's tables of the share that is data, and not prior."""
    return sum(table.share for table in learned.shares) / len(learned.shares)


def is_mostly_the_prior(learned: Learned) -> bool:
    """Whether the data have hardly changed the existing model."""
    return data_share(learned) < _LITTLE_DATA


def hours_needed(result: LearningResult) -> float | None:
    """The flight hours that would give enough encounters, at the rate seen or else at its upper limit."""
    rate = result.encounters_per_h
    return rounding.up_to_figures(result.needed / (rate.value or rate.high), 2) if rate else None
