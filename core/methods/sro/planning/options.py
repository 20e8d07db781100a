"""Which pairs carry the risk, and what a rapid exit, closer spacing or another fleet mix would buy."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import SECONDS_PER_HOUR
from aerorisk.core.methods.sro.planning.capacity import capacity_at_target_per_h, landings_per_h
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.queueing.stream import ANY_CLASS, Stream
from aerorisk.core.methods.sro.result import Option, Pair, PairRisk, Spacing
from aerorisk.core.methods.sro.separation import fleet, minima
from aerorisk.core.methods.sro.study import SroStudy, same_name

_SHORTEST_OCCUPANCY_S = 5.0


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


def options(
    study: SroStudy, stream: Stream, pairs: Sequence[Pair], target: float, buffer_s: float
) -> tuple[Option, ...]:
    """The runway as it is, after each change alone, and with both the rapid exit and the closer spacing."""
    spacings = fleet.spacings_of(study, study.radar_minimum_nm)
    reduced = fleet.spacings_of(study, study.reduced_radar_minimum_nm)

    def option(name: str, changed: Stream, matrix: Sequence[Spacing] = spacings) -> Option:
        risk = float(changed.risk())
        rot_mean_s = changed.overall["rot_mean_s"].item()
        return Option(
            name=name,
            p_sro=risk,
            go_arounds_per_h=risk * landings_per_h(changed),
            capacity_per_h=SECONDS_PER_HOUR / changed.separation_s,
            capacity_at_target_per_h=capacity_at_target_per_h(changed, target, buffer_s),
            is_allowed=all(minima.is_allowed(each.distance_nm, rot_mean_s) for each in matrix),
        )

    saving_s = study.rapid_exit_saving_s
    exit_share = study.rapid_exit_percent / 100
    exit_name = f"A rapid exit that saves {study.rapid_exit_percent:g}% of landings {saving_s:g} s"
    found = [option("As it is", stream), option(exit_name, with_rapid_exit(stream, saving_s, exit_share))]

    if study.has_fleet:
        times_s = {(spacing.leader, spacing.follower): spacing.time_s for spacing in reduced}
        cuts_s = np.array([(pair.minimum_s or 0) - times_s[pair.leader, pair.follower] for pair in pairs])
        closer_name = f"A surveillance minimum of {study.reduced_radar_minimum_nm:g} NM"
    else:
        cuts_s = np.full(len(pairs), study.separation_cut_s)
        closer_name = f"Separation {study.separation_cut_s:g} s shorter"
    closer = replace(stream, separation_mean_s=stream.separation_mean_s - cuts_s)
    if closer.is_possible():
        both = with_rapid_exit(closer, saving_s, exit_share)
        found.append(option(closer_name, closer, reduced))
        found.append(option("The rapid exit and the closer spacing together", both, reduced))

    names = model.class_names(pairs)
    if len(names) > 1:
        changed = _class_to_change(study, stream, names)
        present = stream.share[stream.leader == changed].sum()
        doubled = min(2 * present, (1 + present) / 2)
        share = doubled if study.changed_class_percent is None else study.changed_class_percent / 100
        name = f"{names[changed] or 'Unnamed'} at {share:.1%} of the fleet, from {present:.1%}"
        found.append(option(name, with_class_share(stream, changed, share)))
    return tuple(found)


def with_rapid_exit(stream: Stream, saving_s: float, share: float) -> Stream:
    """The stream when a share of every type of pair vacates earlier by the same seconds."""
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
        shares = np.bincount(stream.leader, stream.share)
        return int(np.argmax(np.bincount(stream.leader, stream.share * stream.rot_mean_s) / shares))
    for index, name in enumerate(names):
        if same_name(name, study.changed_class):
            return index
    raise InputError(f"choose one of {', '.join(names)}", "changed_class")
