"""The best model of a runway's landings, held against the overlaps and tight margins that were counted."""

from dataclasses import replace

import numpy as np
from scipy import special

from aerorisk.core.base.errors import InputError
from aerorisk.core.methods.sro.fitting import cut_off, description
from aerorisk.core.methods.sro.fitting.choice import Choice
from aerorisk.core.methods.sro.observations import counting
from aerorisk.core.methods.sro.observations.flow import Flow
from aerorisk.core.methods.sro.queueing.stream import ANY_CLASS, Stream
from aerorisk.core.methods.sro.result import Count, Fit, Fitted, MarginCurve, Pair, Part, Runway
from aerorisk.core.methods.sro.study import RunwayStudy
from aerorisk.core.numerics.intervals import Bounded, spanning

_MOST_PAIRS_SHOWN = 1500
_MARGINS_S = np.r_[-300:-60:20, -60:80, 80:601:20].astype(float)
# The resamples are evaluated at these margins. Between them, the interval's ratio to the fit is interpolated.
_RESAMPLED_MARGINS_S = np.array([-48.0, -24, -12, 0, 12, 30, 60])
# The model must give no fewer landings than were counted below each of these margins.
_TESTED_MARGINS_S = (0.0, 5.0, 10.0)
# The bootstrap leaves out the choice of model and cut-off. Where the fit alone sets the limit, its interval
# is widened from 95% to 99.5%, by the ratio of their normal quantiles on a logarithmic scale.
_WIDENING = 2.81 / 1.96


def fit(study: RunwayStudy, flow: Flow) -> Fitted:
    """Choose and fit a model, count the overlaps, and raise the model to the count if that exceeds it."""
    if flow.has_typed_occupancy and study.rot_distribution == "observed":
        raise InputError("the observations show no exits, so choose a distribution", "rot_distribution")
    margins = counting.margins_s(flow.interval_s, flow.rot_s)
    choice, plausible, lacks_overlaps = cut_off.truncated_fit(study, flow, margins)
    family = choice.structure.family
    # An Erlang is fitted as the gamma that it rounds.
    is_erlang = study.separation_distribution == "erlang" and family == "gamma"
    stream = replace(choice.best.stream(), family="erlang" if is_erlang else family)
    resampled = [replace(each.stream(with_resamples=True), family=stream.family) for each in plausible]

    intervals_s = flow.interval_s[np.isfinite(flow.interval_s)]
    times_s = flow.rot_s[np.isfinite(flow.rot_s)]
    both = np.column_stack([flow.rot_s, flow.interval_s])[np.isfinite(margins)]
    kept_share = float(stream.interval_cdf(np.array([flow.longest_interval_s]))[0])
    count, below = _counted(flow, margins, choice, kept_share)
    tested = [(margin_s, _at(margin_s, below)) for margin_s in _TESTED_MARGINS_S]
    if not choice.features:
        # The occupancy times as observed show missed exits, even where go-arounds hide their overlaps.
        distinct_s, repeats = np.unique(both[:, 0].round(1), return_counts=True)
        tested.append((0.0, float(repeats @ stream.interval_cdf(distinct_s))))
    allowance_s = max(_allowance_s(stream, count, margin_s, events) for margin_s, events in tested)
    stream = replace(stream, allowance_s=allowance_s)

    widening = _WIDENING if lacks_overlaps else 1.0
    limits = [_fitted_interval(resampled, each + allowance_s, widening) for each in _RESAMPLED_MARGINS_S]
    classes = description.classes(choice.sample) if times_s.size else ()
    inputs = {name: _percentile_interval(values[:, 0]) for name, values in resampled[0].overall.items()}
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
        occupancy_distances=description.occupancy_distances(choice.sample, choice.shapes) if classes else {},
        pairs=_shown(both).round(1).tolist(),
        paired=len(both),
        overlaps=count.overlaps,
        correlation=description.correlation(both[:, 0], both[:, 1]),
        runway=flow.runway,
        runway_data=flow.runway_data,
        count=count,
        other_runways=flow.other_runways,
        features=choice.features,
        candidates=tuple(choice.candidates),
        p_sro_simple=choice.candidates[0].p_sro,
        p_sro_fitted=_fitted_interval(resampled, 0, widening),
        margins=_margin_curve(below, stream, limits, choice.simple.stream()),
        demand_per_h=flow.demand_per_h,
        cut_off_s=choice.sample.cut_off_s,
        is_cut_off=cut_off.has_edge(flow, margins, stream),
        has_typed_occupancy=flow.has_typed_occupancy,
        missing_landings_share=flow.missing_landings_share,
        missing_occupancy_share=flow.missing_occupancy_share,
    )
    runway = Runway(
        **{name: estimate.value for name, estimate in inputs.items()},
        parts=_parts(study, classes, times_s),
        pairs=_pairs(choice, stream),
        separation_family=stream.family,
        bunching=np.asarray(stream.bunching).item(),
        allowance_s=allowance_s,
    )
    return Fitted(fit=described, runway=runway)


def _counted(flow: Flow, margins: np.ndarray, choice: Choice, kept_share: float) -> tuple[Count, np.ndarray]:
    """The count of overlaps, and the number of landings below each of `_MARGINS_S`. A tie counts as half."""
    known = np.sort(margins[np.isfinite(margins)])
    intervals_s = flow.interval_s[np.isfinite(flow.interval_s)]
    usable = len(intervals_s if flow.has_typed_occupancy else known)
    landings = usable + _natural_breaks(flow.breaks, usable, kept_share)
    count = counting.count_overlaps(margins, flow.next_goes_around, landings, flow.doubtful, flow.runway)
    if flow.has_typed_occupancy:
        below = _expected_below(intervals_s, choice)
        share = counting.share_of(_at(0, below), landings, doubtful=flow.doubtful)
        return count.model_copy(update={"p_sro": share}), below
    below = (np.searchsorted(known, _MARGINS_S, "left") + np.searchsorted(known, _MARGINS_S, "right")) / 2
    below[_MARGINS_S == 0] = count.overlaps + count.ties / 2 + count.prevented
    return count, below


def _percentile_interval(values: np.ndarray) -> Bounded:
    """The sample's value, which comes first, with the middle 95% of the resamples' values."""
    low, high = np.percentile(values[1:], [2.5, 97.5])
    return Bounded(value=values[0], low=min(low, values[0]), high=max(high, values[0]))


def _fitted_interval(resampled: list[Stream], margin_s: float, widening: float) -> Bounded:
    """The share of landings below a margin by the first fit, with an interval that spans those of all."""
    found = spanning(*(_percentile_interval(np.maximum(each.risk(margin_s), 1e-100)) for each in resampled))
    low, high = (found.value * (end / found.value) ** widening for end in (found.low, found.high))
    return Bounded(value=found.value, low=low, high=min(high, 1))


def _at(margin_s: float, below: np.ndarray) -> float:
    return float(np.interp(margin_s, _MARGINS_S, below))


def _expected_below(intervals_s: np.ndarray, choice: Choice) -> np.ndarray:
    """How many of the observed intervals would leave less than each margin, with the typed occupancy time."""
    shape = choice.shapes[0]
    distinct_s, repeats = np.unique(intervals_s.round(1), return_counts=True)
    longest_s = distinct_s - _MARGINS_S[:, np.newaxis]
    return (special.ndtr(-shape.scores(longest_s)) @ shape.weight[0] @ repeats).round(6)


def _natural_breaks(breaks: int, intervals: int, kept_share: float) -> int:
    """How many of the long gaps count as landings: all, if random arrivals could have left that many.

    When there are significantly more, as with nights or a change of runway, only the expected number count.
    """
    expected = intervals * (1 - kept_share) / max(kept_share, 1e-3)
    is_chance = not breaks or special.gammainc(breaks, max(expected, 0)) > 0.01
    return breaks if is_chance else min(round(expected), breaks)


def _allowance_s(stream: Stream, count: Count, margin_s: float, events: float) -> float:
    """The seconds to add to every occupancy time, if the count below a margin far exceeds the fit's."""
    if not counting.exceeds(events, float(stream.risk(margin_s)) * count.landings, count.clustering):
        return 0.0
    log_modelled = np.log(np.maximum(stream.risk(_MARGINS_S), 1e-300))
    return float(np.interp(np.log(events / count.landings), log_modelled, _MARGINS_S)) - margin_s


def _margin_curve(below: np.ndarray, stream: Stream, limits: list[Bounded], simple: Stream) -> MarginCurve:
    fitted = stream.risk(_MARGINS_S)
    log_ratios = np.log([(each.low / each.value, each.high / each.value) for each in limits])
    low, high = (fitted * np.exp(np.interp(_MARGINS_S, _RESAMPLED_MARGINS_S, each)) for each in log_ratios.T)
    return MarginCurve(
        margin_s=_MARGINS_S.tolist(),
        observed=below.tolist(),
        fitted=fitted.tolist(),
        fitted_low=low.tolist(),
        fitted_high=np.minimum(high, 1).tolist(),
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
