"""The types of pair in a candidate model, and to which of them each observed interval may belong."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from aerorisk.core.methods.sro.fitting.sample import Sample
from aerorisk.core.methods.sro.fitting.shapes import Shape
from aerorisk.core.methods.sro.queueing.stream import ANY_CLASS

# A class or a pair has a separation of its own only with this many intervals behind it.
_FEWEST_FOR_A_SEPARATION = 30
# A larger table is thinned evenly for the fit of the separation. Overlaps are counted in all of it.
_MOST_INTERVALS = 20_000
_LEAST_MEMBERSHIP = 1e-3


@dataclass(frozen=True)
class Structure:
    """What the separation depends on. The defaults are the paper's model.

    by_part: on the exit, or on the part of the occupancy time, which may stand for a class that is not named.
    has_two_spacings: each pair gets one of two separations, for a reason that the table does not show.
    """

    family: Literal["gamma", "normal"]
    by_leader: bool = False
    by_follower: bool = False
    by_part: bool = False
    has_slope: bool = False
    has_bunching: bool = False
    has_two_spacings: bool = False


@dataclass(frozen=True)
class Kind:
    """One type of pair: the leader's group, the part of its occupancy mixture, and the follower's class.

    side: 0 or 1, for the first or the second separation where two are in use.
    """

    group: int
    part: int
    follower: int
    side: int


@dataclass(frozen=True)
class Layout:
    """The arrays that the likelihood needs. An entry is one interval with one kind that it may belong to.

    By kind, with a row for the sample and each resample where there are two axes:
        share: of the landings, before two separations divide it. spacing: the number of its separation.
        excess_s: its mean occupancy time less that of its class.
    By entry:
        row: the number of the interval. membership: the chance that the leader's occupancy is of this kind.
        deviation_s: that occupancy less the kind's mean. twin: an index into `distinct`.
    By interval: interval_s, block, and shortest_s, below which it would have been cut off.
    distinct: one entry for each kind and each `shortest_s`, which stands for all that share them.
    """

    kinds: tuple[Kind, ...]
    share: np.ndarray
    rot_mean_s: np.ndarray
    rot_sd_s: np.ndarray
    is_lognormal: np.ndarray
    side: np.ndarray
    excess_s: np.ndarray
    spacing: np.ndarray
    row: np.ndarray
    kind: np.ndarray
    membership: np.ndarray
    deviation_s: np.ndarray
    twin: np.ndarray
    distinct: np.ndarray
    interval_s: np.ndarray
    shortest_s: np.ndarray
    block: np.ndarray

    @property
    def spacings(self) -> int:
        """The number of separations to fit."""
        return int(self.spacing.max()) + 1


def layout_of(sample: Sample, shapes: list[Shape], structure: Structure) -> Layout:
    """The layout for one occupancy shape to each group of landings."""
    shortest_s = sample.occupied_s + sample.cut_off_s
    used = np.flatnonzero(sample.interval_s > shortest_s)
    used = used[:: len(used) // _MOST_INTERVALS + 1]
    follower = _followers(sample, used, structure)
    group_shares = _shares(
        sample.counts(sample.is_counted, sample.group[sample.is_counted], len(sample.groups))
    )

    kinds: list[Kind] = []
    shares = []
    entries = []
    for number, (group, shape) in enumerate(zip(sample.groups, shapes, strict=True)):
        behind_class = sample.leader == group.leader
        followers, place = np.unique(follower[behind_class], return_inverse=True)
        follower_shares = _shares(sample.counts(behind_class, place, len(followers)))
        rows = np.flatnonzero(sample.group[used] == number)
        memberships = _memberships(shape, sample.rot_s[used[rows]])
        for part, column, side in np.ndindex(shape.parts, len(followers), 1 + structure.has_two_spacings):
            belongs = (memberships[:, part] > _LEAST_MEMBERSHIP) & (follower[used[rows]] == followers[column])
            entries.append((rows[belongs], np.full(belongs.sum(), len(kinds)), memberships[belongs, part]))
            kinds.append(Kind(number, part, int(followers[column]), side))
            shares.append(group_shares[:, number] * shape.weight[:, part] * follower_shares[:, column])

    row, kind, membership = (np.concatenate(column) for column in zip(*entries, strict=True))
    share = np.column_stack(shares)
    rot_mean_s = np.column_stack([shapes[each.group].mean_s[:, each.part] for each in kinds])
    leader = np.array([sample.groups[each.group].leader for each in kinds])
    class_means_s = np.bincount(leader, share[0] * rot_mean_s[0]) / np.bincount(leader, share[0])
    fifths_of_seconds = np.round(5 * shortest_s[used[row]])
    _, distinct, twin = np.unique(
        fifths_of_seconds * len(kinds) + kind, return_index=True, return_inverse=True
    )
    return Layout(
        kinds=tuple(kinds),
        share=share,
        rot_mean_s=rot_mean_s,
        rot_sd_s=np.column_stack([shapes[each.group].sd_s[:, each.part] for each in kinds]),
        is_lognormal=np.array([shapes[each.group].is_lognormal for each in kinds]),
        side=np.array([each.side for each in kinds]),
        excess_s=rot_mean_s - class_means_s[leader],
        spacing=_spacings(kinds, leader, np.bincount(kind, membership, len(kinds)), structure),
        row=row,
        kind=kind,
        membership=membership,
        deviation_s=np.nan_to_num(sample.rot_s[used[row]] - rot_mean_s[0, kind]),
        twin=twin,
        distinct=distinct,
        interval_s=sample.interval_s[used],
        shortest_s=shortest_s[used],
        block=sample.block[used],
    )


def _shares(counts: np.ndarray) -> np.ndarray:
    return counts / counts.sum(axis=1, keepdims=True)


def _followers(sample: Sample, used: np.ndarray, structure: Structure) -> np.ndarray:
    """Each landing's follower, or ANY_CLASS where that pair is not told apart from others."""
    classes = len(sample.classes)
    cell = sample.leader * classes + sample.follower
    is_common = np.bincount(cell[used], minlength=classes**2)[cell] >= _FEWEST_FOR_A_SEPARATION
    return np.where(is_common & structure.by_follower, sample.follower, ANY_CLASS)


def _memberships(shape: Shape, times_s: np.ndarray) -> np.ndarray:
    """The chance that each time belongs to each part. An unknown time has the parts' own weights."""
    if shape.is_observed:
        densities = (np.round(times_s)[:, np.newaxis] == shape.mean_s[0]).astype(float)
    else:
        densities = shape.densities(times_s)
    return _shares(np.where(np.isnan(times_s)[:, np.newaxis], shape.weight[0], densities))


def _spacings(kinds: list[Kind], leader: np.ndarray, sizes: np.ndarray, structure: Structure) -> np.ndarray:
    """The number of each kind's separation. A rare kind shares that of the most similar common one."""
    labels = np.array(
        [
            (
                each.side,
                class_number if structure.by_leader else 0,
                each.follower,
                each.group if structure.by_part else 0,
                each.part if structure.by_part else 0,
            )
            for each, class_number in zip(kinds, leader, strict=True)
        ]
    )
    for shared in range(labels.shape[1] - 1, 0, -1):
        number = np.unique(labels, axis=0, return_inverse=True)[1]
        totals = np.bincount(number, sizes)[number]
        for rare in np.flatnonzero(totals < _FEWEST_FOR_A_SEPARATION):
            is_similar = (labels[:, :shared] == labels[rare, :shared]).all(axis=1)
            commonest = np.where(is_similar, totals, -1).argmax()
            if totals[commonest] >= _FEWEST_FOR_A_SEPARATION or shared == 1:
                labels[rare] = labels[commonest]
    return np.unique(labels, axis=0, return_inverse=True)[1]
