"""The best model of a flow of landings, checked against the overlaps that were counted in it."""

from dataclasses import replace

import numpy as np
from scipy import special

from aerorisk.core.methods.sro.fitting import description
from aerorisk.core.methods.sro.fitting.choice import Choice, choose
from aerorisk.core.methods.sro.fitting.sample import sample_of
from aerorisk.core.methods.sro.observations import counting
from aerorisk.core.methods.sro.observations.evidence import Fitted, Resamples, percentile_interval
from aerorisk.core.methods.sro.observations.flow import Flow
from aerorisk.core.methods.sro.planning.capacity import crossing
from aerorisk.core.methods.sro.queueing.stream import ANY_CLASS, Stream
from aerorisk.core.methods.sro.result import Count, Fit, MarginCurve, Pair, Part, Runway
from aerorisk.core.methods.sro.study import RunwayStudy

_MOST_PAIRS_SHOWN = 1500
_MARGINS_S = np.concatenate([np.arange(-300, -60, 20), np.arange(-60, 80), np.arange(80, 601, 20)]).astype(
    float
)


def fit(study: RunwayStudy, flow: Flow) -> Fitted:
    """Choose and fit a model, count the overlaps, and bring the model to the count if that contradicts it."""
    sample = sample_of(flow)
    choice = choose(study, sample)
    streams = choice.best.stream(with_resamples=True)
    stream = choice.best.stream()
    if study.separation_distribution == "erlang" and stream.family == "gamma":
        # An Erlang is fitted as the gamma that it rounds.
        streams = replace(streams, family="erlang")
        stream = replace(stream, family="erlang")

    margins = counting.margins_s(flow.interval_s, flow.rot_s)
    kept_share = float(stream.interval_cdf(np.array([flow.longest_interval_s]))[0])
    landings = len(margins) + _natural_breaks(flow.breaks, len(margins), kept_share)
    count = counting.count_overlaps(margins, landings, flow.doubtful, flow.runway)
    p_sro_fitted = percentile_interval(streams.risk())
    if counting.is_contradicted(p_sro_fitted.value, count):
        stream = replace(stream, allowance_s=_allowance_s(stream, count))

    intervals_s = flow.interval_s[np.isfinite(flow.interval_s)]
    times_s = flow.rot_s[np.isfinite(flow.rot_s)]
    both = np.column_stack([flow.rot_s, flow.interval_s])[np.isfinite(flow.rot_s + flow.interval_s)]
    classes = description.classes(sample)
    distinct_s, repeats = np.unique(margins.round(1), return_counts=True)
    inputs = {name: percentile_interval(values[:, 0]) for name, values in streams.overall.items()}
    described = Fit(
        source=flow.source,
        is_notional=flow.is_notional,
        notes=flow.notes,
        intervals=len(intervals_s),
        occupancies=len(times_s),
        inputs=inputs,
        classes=classes,
        interval_histogram=description.histogram(intervals_s, 6),
        occupancy_histogram=description.histogram(times_s, 2),
        interval_distance=description.distance(
            intervals_s, lambda at_s: stream.interval_cdf(at_s) / kept_share
        ),
        occupancy_distances=description.occupancy_distances(sample, choice.shapes),
        pairs=_shown(both).round(1).tolist(),
        paired=len(margins),
        overlaps=count.overlaps,
        correlation=description.correlation(both[:, 0], both[:, 1]),
        runway=flow.runway,
        runway_data=flow.runway_data,
        count=count,
        other_runways=flow.other_runways,
        features=choice.features,
        candidates=tuple(choice.candidates),
        p_sro_simple=choice.candidates[0].p_sro,
        p_sro_fitted=p_sro_fitted,
        margins=_margin_curve(margins, stream, choice.simple.stream()),
        demand_per_h=flow.demand_per_h,
    )
    runway = Runway(
        **{name: estimate.value for name, estimate in inputs.items()},
        parts=_parts(study, classes, times_s),
        pairs=_pairs(choice, stream),
        separation_family=stream.family,
        bunching=np.asarray(stream.bunching).item(),
        allowance_s=stream.allowance_s,
    )
    return Fitted(
        fit=described,
        runway=runway,
        resamples=Resamples.of(streams),
        distinct_margins_s=distinct_s.tolist(),
        margins_below=np.cumsum(repeats).tolist(),
    )


def _natural_breaks(breaks: int, intervals: int, kept_share: float) -> int:
    """The long gaps that random arrivals leave by themselves, which belong to the flow like any other.

    When there are significantly more, as with nights or a change of runway, only the expected number count.
    """
    expected = intervals * (1 - kept_share) / max(kept_share, 1e-3)
    is_chance = not breaks or special.gammainc(breaks, max(expected, 0)) > 0.01
    return breaks if is_chance else min(round(expected), breaks)


def _allowance_s(stream: Stream, count: Count) -> float:
    """The seconds to add to every occupancy time so that the model gives the share that was counted."""
    counted = np.clip(count.p_sro.value, 0.5 / count.landings, 0.99)
    risks = stream.risk(_MARGINS_S)
    above = int(np.clip(np.searchsorted(risks, counted), 1, len(risks) - 1))
    if not risks[above - 1] <= counted <= risks[above]:
        return float(_MARGINS_S[above])
    return crossing(
        lambda margin_s: float(stream.risk(margin_s)), counted, *_MARGINS_S[above - 1 : above + 1]
    )


def _margin_curve(margins: np.ndarray, stream: Stream, simple: Stream) -> MarginCurve:
    ordered = np.sort(margins)
    observed = (
        np.searchsorted(ordered, _MARGINS_S, "left") + np.searchsorted(ordered, _MARGINS_S, "right")
    ) / 2
    return MarginCurve(
        margin_s=_MARGINS_S.tolist(),
        observed=observed.tolist(),
        fitted=stream.risk(_MARGINS_S).tolist(),
        simple=simple.risk(_MARGINS_S).tolist(),
    )


def _shown(both: np.ndarray) -> np.ndarray:
    """The pairs to plot: the overlaps, up to a third of all, and an even spread of the rest."""
    if len(both) <= _MOST_PAIRS_SHOWN:
        return both
    is_overlap = both[:, 1] < both[:, 0]
    overlaps = both[is_overlap][: _MOST_PAIRS_SHOWN // 3]
    rest = both[~is_overlap]
    return np.concatenate([overlaps, rest[:: len(rest) // (_MOST_PAIRS_SHOWN - len(overlaps)) + 1]])


def _parts(study: RunwayStudy, classes: tuple[Part, ...], times_s: np.ndarray) -> tuple[Part, ...]:
    if study.rot_distribution == "observed":
        distinct_s, counts = np.unique(times_s.round(), return_counts=True)
        return tuple(
            Part(weight=count, mean_s=time_s) for time_s, count in zip(distinct_s, counts, strict=True)
        )
    return classes if study.rot_distribution == "mixture" else ()


def _pairs(choice: Choice, stream: Stream) -> tuple[Pair, ...]:
    sample = choice.sample
    pairs = []
    for index, kind in enumerate(choice.best.likelihood.layout.kinds):
        group = sample.groups[kind.group]
        shape = choice.shapes[kind.group]
        exit_name = group.exit
        if not exit_name and shape.parts > 1 and not shape.is_observed:
            exit_name = f"Vacating at about {shape.mean_s[0, kind.part]:.0f} s"
        pairs.append(
            Pair(
                leader=sample.classes[group.leader],
                follower="" if kind.follower == ANY_CLASS else sample.classes[kind.follower],
                exit=exit_name,
                share=stream.share[index],
                separation_mean_s=stream.separation_mean_s[index],
                separation_sd_s=stream.separation_sd_s[index],
                rot_mean_s=stream.rot_mean_s[index],
                rot_sd_s=stream.rot_sd_s[index],
                is_lognormal=shape.is_lognormal,
                correlation=stream.correlation[index],
            )
        )
    return tuple(pairs)
