"""Which kinds of pair a candidate model has, and to which of them each observed interval may belong."""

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
    """One kind of pair. `side` tells the two spacings apart."""

    group: int
    part: int
    follower: int
    side: int


@dataclass(frozen=True)
class Layout:
    """The kinds of pair, and one entry for each interval and each kind to which it may belong.

    Over the kinds, with a row for the sample and each resample where there are two axes:
    share (before the two spacings divide it), rot_mean_s, rot_sd_s, is_lognormal, side;
    excess_s: the kind's mean occupancy less its class's; spacing: the number of its separation.

    Over the entries: row, the number of the interval; kind; membership, the chance that the leader's
    occupancy belongs to that kind; deviation_s, that occupancy less the kind's mean.

    Over the intervals: interval_s and run.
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
    interval_s: np.ndarray
    run: np.ndarray

    @property
    def spacings(self) -> int:
        """The number of separations to fit."""
        return int(self.spacing.max()) + 1


def layout_of(sample: Sample, shapes: list[Shape], structure: Structure) -> Layout:
    """The layout for one occupancy shape to each group of landings."""
    used = np.flatnonzero(np.isfinite(sample.interval_s))
    used = used[:: len(used) // _MOST_INTERVALS + 1]
    follower = _followers(sample, used, structure)
    has_time = np.isfinite(sample.rot_s)
    group_shares = _shares(sample.counts(has_time, sample.group[has_time], len(sample.groups)))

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
        interval_s=sample.interval_s[used],
        run=sample.run[used],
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
    """The number of each kind's separation. One with too few intervals takes its nearest relative's."""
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
            is_relative = (labels[:, :shared] == labels[rare, :shared]).all(axis=1)
            commonest = np.where(is_relative, totals, -1).argmax()
            if totals[commonest] >= _FEWEST_FOR_A_SEPARATION or shared == 1:
                labels[rare] = labels[commonest]
    return np.unique(labels, axis=0, return_inverse=True)[1]
