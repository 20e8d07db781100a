"""The stored inputs as a stream of pairs, and P(SRO) as a function of the paper's five inputs."""

from collections.abc import Sequence

import numpy as np

from aerorisk.core.methods.sro.queueing.intervals import SeparationFamily
from aerorisk.core.methods.sro.queueing.stream import ANY_CLASS, Stream
from aerorisk.core.methods.sro.result import Pair, Part, Runway
from aerorisk.core.methods.sro.study import INPUT_NAMES, RunwayStudy, SroStudy
from aerorisk.core.numerics.trade import Changes, Trade
from aerorisk.core.study.trade_fields import input_of

# What a sweep shows of each input unless told otherwise, in seconds.
_SPANS = {
    "mean_interarrival_s": (60.0, 300.0),
    "separation_mean_s": (50.0, 130.0),
    "separation_sd_s": (2.0, 22.0),
    "rot_mean_s": (30.0, 70.0),
    "rot_sd_s": (2.0, 14.0),
}


def class_names(pairs: Sequence[Pair]) -> list[str]:
    """The classes of leader, in the order in which a stream numbers them."""
    return list(dict.fromkeys(pair.leader for pair in pairs))


def typed_parts(study: RunwayStudy) -> tuple[Part, ...]:
    """The occupancy time as it is typed: the classes of a mixture, or one part."""
    if study.rot_distribution != "mixture":
        return (Part(weight=1, mean_s=study.rot_mean_s, sd_s=study.rot_sd_s),)
    return tuple(
        Part(name=row.name, weight=row.share, mean_s=row.mean_s, sd_s=row.sd_s) for row in study.rot_classes
    )


def pairs_of(study: RunwayStudy, runway: Runway) -> tuple[Pair, ...]:
    """The runway's own pairs, or else one for each part of its occupancy time under a single separation."""
    if runway.pairs:
        return runway.pairs
    parts = runway.parts or (Part(weight=1, mean_s=runway.rot_mean_s, sd_s=runway.rot_sd_s),)
    total = sum(part.weight for part in parts)
    return tuple(
        Pair(
            leader=part.name,
            share=part.weight / total,
            separation_mean_s=runway.separation_mean_s,
            separation_sd_s=runway.separation_sd_s,
            rot_mean_s=part.mean_s,
            rot_sd_s=part.sd_s,
            is_lognormal=study.rot_distribution == "lognormal",
            correlation=0.0 if study.is_fitted else study.correlation,
        )
        for part in parts
    )


def stream_of_pairs(
    pairs: Sequence[Pair],
    family: SeparationFamily,
    mean_interarrival_s: float,
    is_sequenced: bool = False,
    bunching: float = 1.0,
    allowance_s: float = 0.0,
) -> Stream:
    """The pairs as arrays."""
    number = {name: index for index, name in enumerate(class_names(pairs))}
    followers = [number.get(pair.follower, ANY_CLASS) if pair.follower else ANY_CLASS for pair in pairs]
    return Stream(
        family=family,
        mean_interarrival_s=np.array([mean_interarrival_s]),
        share=np.array([pair.share for pair in pairs]),
        separation_mean_s=np.array([pair.separation_mean_s for pair in pairs]),
        separation_sd_s=np.array([pair.separation_sd_s for pair in pairs]),
        rot_mean_s=np.array([pair.rot_mean_s for pair in pairs]),
        rot_sd_s=np.array([pair.rot_sd_s for pair in pairs]),
        correlation=np.array([pair.correlation for pair in pairs]),
        is_lognormal=np.array([pair.is_lognormal for pair in pairs]),
        leader=np.array([number[pair.leader] for pair in pairs]),
        follower=np.array(followers),
        is_sequenced=is_sequenced,
        bunching=bunching,
        allowance_s=allowance_s,
    )


def unchanged_stream(study: RunwayStudy, runway: Runway) -> Stream:
    """The stream of the pairs as they were typed or fitted, before any what-if value."""
    family = runway.separation_family or study.separation_distribution
    pairs = pairs_of(study, runway)
    return stream_of_pairs(
        pairs, family, runway.mean_interarrival_s, study.has_fleet, runway.bunching, runway.allowance_s
    )


def stream_of(study: RunwayStudy, runway: Runway) -> Stream:
    """The stream that the result is about."""
    return unchanged_stream(study, runway).changed({name: getattr(runway, name) for name in INPUT_NAMES})


def trade_of(study: SroStudy, runway: Runway, limit: float | None = None) -> Trade:
    """P(SRO) over the five inputs, against the target or `limit`. It is NaN where an SD exceeds its mean."""
    stream = stream_of(study, runway)

    def risk(changes: Changes) -> np.ndarray:
        changed = stream.changed(changes)
        return np.where(changed.is_possible(), changed.risk(), np.nan)

    inputs = {
        name: input_of(SroStudy, name, getattr(runway, name), _SPANS[name], study.field_for(name))
        for name in INPUT_NAMES
    }
    return Trade(risk, inputs, limit or study.target, is_smooth=True)


def integrals(study: RunwayStudy, runway: Runway) -> float:
    """The cost of one value of P(SRO), in integrals. An observed time costs about a thirtieth of one."""
    return sum(1 if pair.rot_sd_s else 1 / 30 for pair in pairs_of(study, runway))


def sweep_points(study: SroStudy, runway: Runway) -> int:
    """The points along each axis of a sweep: fewer than asked for where each point needs many integrals."""
    coarsening = max(integrals(study, runway) / 3, 1) ** 0.5
    return max(round(study.sweep_points / coarsening), min(study.sweep_points, 11))
