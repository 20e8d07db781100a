"""The landings that enter a fit, their classes and exits, and their weights in a block bootstrap."""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.methods.sro.observations.flow import Flow

RESAMPLES = 200
OTHERS = "Others"
_MOST_BLOCKS = 200
_FEWEST_IN_A_CLASS = 10
_FEWEST_OTHERS = 3
_MOST_CLASSES = 12
_MOST_EXITS = 5


@dataclass(frozen=True)
class Group:
    """The landings of one class by one exit. `leader` is the number of the class."""

    leader: int
    exit: str


@dataclass(frozen=True)
class Sample:
    """One entry a landing, with NaN for a time that is unknown or left out.

    leader, follower: the numbers, in `classes`, of the landing's class and of the next landing's.
    group: its number in `groups`. block: the number of its block of consecutive landings.
    block_weights: a column a block. The first row, all ones, is the sample, and each other is a resample.
    occupied_s: the occupancy time, or the mean where it is unknown.
    cut_off_s: only the intervals that exceed `occupied_s` by more than this are fitted.
    """

    interval_s: np.ndarray
    rot_s: np.ndarray
    occupied_s: np.ndarray
    cut_off_s: float
    longest_interval_s: float
    has_typed_occupancy: bool
    classes: tuple[str, ...]
    groups: tuple[Group, ...]
    leader: np.ndarray
    follower: np.ndarray
    group: np.ndarray
    block: np.ndarray
    block_weights: np.ndarray

    @property
    def is_counted(self) -> np.ndarray:
        """The landings that give each class and exit its share."""
        return np.isfinite(self.rot_s) | self.has_typed_occupancy

    def counts(self, chosen: np.ndarray, place: np.ndarray, places: int) -> np.ndarray:
        """The weight of the chosen landings at each of their places, in the sample and in each resample."""
        blocks = self.block_weights.shape[1]
        by_block = np.bincount(self.block[chosen] * places + place, minlength=blocks * places)
        return self.block_weights @ by_block.reshape(blocks, places)


def sample_of(flow: Flow, typed_rot_s: float, cut_off_s: float) -> Sample:
    """Numbers the classes and exits, and resamples whole blocks, since busy periods tie landings together."""
    has_time = np.isfinite(flow.rot_s) | flow.has_typed_occupancy
    mean_s = typed_rot_s if flow.has_typed_occupancy else float(np.nanmean(flow.rot_s))
    classes, leader = _numbered(flow.aircraft, has_time, _MOST_CLASSES)
    groups: list[Group] = []
    group = np.zeros(len(leader), int)
    for number in range(len(classes)):
        members = leader == number
        exits, exit_number = _numbered(flow.exit[members], has_time[members], _MOST_EXITS)
        group[members] = len(groups) + exit_number
        groups += [Group(number, name) for name in exits]

    count = len(leader)
    blocks = min(round(count ** (2 / 3)), _MOST_BLOCKS)
    # Exponential weights (the Bayesian bootstrap) never leave a rare class out of a resample altogether.
    weights = np.random.default_rng(2004).exponential(size=(RESAMPLES, blocks))
    return Sample(
        interval_s=flow.interval_s,
        rot_s=flow.rot_s,
        occupied_s=np.nan_to_num(flow.rot_s, nan=mean_s),
        cut_off_s=cut_off_s,
        longest_interval_s=flow.longest_interval_s,
        has_typed_occupancy=flow.has_typed_occupancy,
        classes=classes,
        groups=tuple(groups),
        leader=leader,
        follower=np.roll(leader, -1),
        group=group,
        block=np.arange(count) * blocks // count,
        block_weights=np.vstack([np.ones(blocks), weights / weights.mean(axis=1, keepdims=True)]),
    )


def _numbered(labels: np.ndarray, has_time: np.ndarray, most: int) -> tuple[tuple[str, ...], np.ndarray]:
    """The names in use and each landing's number among them. Rare and missing labels go together."""
    names, index = np.unique(labels, return_inverse=True)
    counts = np.bincount(index, has_time)
    rank = np.argsort(np.argsort(-counts, kind="stable"))
    is_common = (counts >= _FEWEST_IN_A_CLASS) & (names != "") & (rank < most - 1)
    if not is_common.any():
        return ("",), np.zeros(len(labels), int)
    # A handful of landings cannot have an occupancy time of their own, so they join the commonest class.
    rest = OTHERS if counts[~is_common].sum() >= _FEWEST_OTHERS else names[counts.argmax()]
    kept, number = np.unique(np.where(is_common, names, rest), return_inverse=True)
    return tuple(kept.tolist()), number[index]
