"""The planner's questions: the capacity at the target, where the risk lies, and what a change would buy."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.methods.sro.planning.capacity import crossing, rate_per_h
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.queueing.intervals import SECONDS_PER_HOUR, Numbers
from aerorisk.core.methods.sro.queueing.stream import ANY_CLASS, Stream
from aerorisk.core.methods.sro.result import Option, Pair, PairRisk
from aerorisk.core.methods.sro.separation import fleet
from aerorisk.core.methods.sro.study import SroStudy, same_name

_SHORTEST_SEPARATION_S = 10.0
_LONGEST_SEPARATION_S = 600.0
_SHORTEST_OCCUPANCY_S = 5.0


def landings_per_h(stream: Stream) -> float:
    """The demand, or the capacity if that is less."""
    return SECONDS_PER_HOUR / max(
        stream.mean_interarrival_s.item(), stream.overall["separation_mean_s"].item()
    )


def separation_at_target_s(stream: Stream, target: float) -> float | None:
    """The least mean separation at which a saturated runway meets the target, or None if none does.

    A runway at its capacity always has an aircraft waiting, so it needs more room than at a lower demand.
    A typed fleet keeps its minima and buffer, and only the pairs that lack room get more. Otherwise every
    pair moves by the same seconds, up or down.
    """
    if stream.is_sequenced:
        respaced = partial(_with_room_behind, stream)
        steps_s = np.array([-_LONGEST_SEPARATION_S, 0, 30, 45, 60, 100, _LONGEST_SEPARATION_S])
    else:
        respaced = partial(_with_mean_separation, stream)
        present_s = stream.overall["separation_mean_s"].item()
        room_s = np.min(stream.separation_mean_s - stream.separation_sd_s)
        shortest_s = max(present_s - room_s, _SHORTEST_SEPARATION_S)
        steps_s = np.array([0, 0.75 * present_s, present_s, 1.2 * present_s, 1.6 * present_s, np.inf])
        steps_s = np.unique(steps_s.clip(shortest_s, _LONGEST_SEPARATION_S))
    meets = respaced(steps_s).risk() <= target
    if not meets.any():
        return None
    first = int(meets.argmax())
    least_s = steps_s[0]
    if first:
        least_s = crossing(
            lambda each: float(respaced(each).risk()), target, steps_s[first - 1], steps_s[first]
        )
    return float(respaced(least_s).overall["separation_mean_s"].item())


def _with_mean_separation(stream: Stream, separation_s: Numbers) -> Stream:
    return stream.changed({"separation_mean_s": separation_s}).saturated()


def _with_room_behind(stream: Stream, room_s: Numbers) -> Stream:
    """The saturated stream with every separation at least `room_s` above its leader's mean occupancy time."""
    floor_s = _class_occupancies_s(stream)[stream.leader] + np.asarray(room_s)[..., np.newaxis]
    return replace(stream, separation_mean_s=np.maximum(stream.separation_mean_s, floor_s)).saturated()


def _class_occupancies_s(stream: Stream) -> np.ndarray:
    return np.bincount(stream.leader, stream.share * stream.rot_mean_s) / np.bincount(
        stream.leader, stream.share
    )


def capacity_at_target_per_h(stream: Stream, target: float) -> float | None:
    """The landings an hour that a saturated runway takes within the target, rounded down."""
    separation_s = separation_at_target_s(stream, target)
    return None if separation_s is None else rate_per_h(separation_s)


def risk_by(stream: Stream, pairs: Sequence[Pair], names: tuple[str, ...]) -> tuple[PairRisk, ...]:
    """The risk added up over the pairs that agree in the named fields, the largest share first."""
    keys = [tuple(getattr(pair, name) for name in names) for pair in pairs]
    if len(set(keys)) < 2:
        return ()
    risks = stream.risk_by_pair()
    total = max(float(stream.share @ risks), np.finfo(float).tiny)
    rows = []
    for key in dict.fromkeys(keys):
        weights = stream.share * [each == key for each in keys]
        share = weights.sum()
        rows.append(
            PairRisk(
                **dict(zip(names, key, strict=True)),
                share=share,
                separation_mean_s=weights @ stream.separation_mean_s / share,
                rot_mean_s=weights @ stream.rot_mean_s / share,
                p_sro=weights @ risks / share,
                share_of_risk=weights @ risks / total,
            )
        )
    return tuple(sorted(rows, key=lambda row: -row.share_of_risk))


def options(study: SroStudy, stream: Stream, pairs: Sequence[Pair]) -> tuple[Option, ...]:
    """The runway as it is, after each change alone, and with the rapid exit and closer spacing."""
    if study.has_fleet:
        reduced = fleet.spacings_of(study, study.reduced_radar_minimum_nm)
        times_s = {(spacing.leader, spacing.follower): spacing.time_s for spacing in reduced}
        cuts_s = np.array([(pair.minimum_s or 0) - times_s[pair.leader, pair.follower] for pair in pairs])
        closer_name = f"A surveillance minimum of {study.reduced_radar_minimum_nm:g} NM"
    else:
        cuts_s = np.full(len(pairs), study.separation_cut_s)
        closer_name = f"Separation {study.separation_cut_s:g} s shorter"
    closer = replace(stream, separation_mean_s=stream.separation_mean_s - cuts_s)
    exit_name = (
        f"A rapid exit that saves {study.rapid_exit_percent:g}% of landings {study.rapid_exit_saving_s:g} s"
    )

    def faster(before: Stream) -> Stream:
        return with_rapid_exit(before, study.rapid_exit_saving_s, study.rapid_exit_percent / 100)

    found = [
        _option("As it is", stream, study.target),
        _option(exit_name, faster(stream), study.target),
    ]
    if closer.is_possible():
        found.append(_option(closer_name, closer, study.target))
        both_name = "The rapid exit and the closer spacing together"
        found.append(_option(both_name, faster(closer), study.target))
    names = model.class_names(pairs)
    if len(names) > 1:
        changed = _class_to_change(study, stream, names)
        present = stream.share[stream.leader == changed].sum()
        doubled = min(2 * present, (1 + present) / 2)
        share = doubled if study.changed_class_percent is None else study.changed_class_percent / 100
        mixed = with_class_share(stream, changed, share)
        name = f"{names[changed] or 'Unnamed'} at {share:.1%} of the fleet, from {present:.1%}"
        found.append(_option(name, mixed, study.target))
    return tuple(found)


def with_rapid_exit(stream: Stream, saving_s: float, share: float) -> Stream:
    """The stream when a share of every kind of landing vacates earlier by the same seconds."""
    shortest_s = np.minimum(stream.rot_mean_s, _SHORTEST_OCCUPANCY_S)
    return replace(
        stream,
        share=np.concatenate([(1 - share) * stream.share, share * stream.share]),
        rot_mean_s=np.concatenate([stream.rot_mean_s, np.maximum(stream.rot_mean_s - saving_s, shortest_s)]),
        rot_sd_s=np.tile(stream.rot_sd_s, 2),
        separation_mean_s=np.tile(stream.separation_mean_s, 2),
        separation_sd_s=np.tile(stream.separation_sd_s, 2),
        correlation=np.tile(stream.correlation, 2),
        is_lognormal=np.tile(stream.is_lognormal, 2),
        leader=np.tile(stream.leader, 2),
        follower=np.tile(stream.follower, 2),
    )


def with_class_share(stream: Stream, changed: int, share: float) -> Stream:
    """The stream with one class at a new share of the fleet, and the others in their old proportions."""
    present = stream.share[stream.leader == changed].sum()
    others = (1 - share) / (1 - present)
    as_leader = np.where(stream.leader == changed, share / present, others)
    as_follower = np.where(stream.follower == changed, share / present, others)
    weights = stream.share * np.where(stream.follower == ANY_CLASS, 1.0, as_follower)
    # Each leader's followers are reweighted among themselves, so that the leaders get exactly their shares.
    leader_shares = np.bincount(stream.leader, stream.share * as_leader)
    leader_weights = np.bincount(stream.leader, weights)
    return replace(stream, share=weights * (leader_shares / leader_weights)[stream.leader])


def _class_to_change(study: SroStudy, stream: Stream, names: list[str]) -> int:
    if not study.changed_class.strip():
        return int(_class_occupancies_s(stream).argmax())
    for index, name in enumerate(names):
        if same_name(name, study.changed_class):
            return index
    raise InputError(f"choose one of {', '.join(names)}", "changed_class")


def _option(name: str, stream: Stream, target: float) -> Option:
    risk = float(stream.risk())
    return Option(
        name=name,
        p_sro=risk,
        go_arounds_per_h=risk * landings_per_h(stream),
        capacity_per_h=SECONDS_PER_HOUR / stream.overall["separation_mean_s"].item(),
        capacity_at_target_per_h=capacity_at_target_per_h(stream, target),
    )
