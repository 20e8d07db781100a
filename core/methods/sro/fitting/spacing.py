"""The queue and the separations, by maximum likelihood of each interval given its own leader's occupancy.

The likelihood is the paper's eq. 10, truncated at both ends. Short intervals are left out because go-arounds
remove them, and long ones because they are breaks in the traffic. It is maximised by the method of Berndt,
Hall, Hall and Hausman, which takes the outer product of the scores for the information matrix.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from aerorisk.core.methods.sro.fitting.layout import Layout, Structure
from aerorisk.core.methods.sro.fitting.sample import Sample
from aerorisk.core.methods.sro.queueing.intervals import LandingIntervals
from aerorisk.core.methods.sro.queueing.stream import Stream, queue_of

# The vector of parameters starts with these four. Then come the logarithms of each separation's mean, and
# then those of each one's SD.
_LOG_IDLE_S, _LOG_BUNCHING, _SLOPE, _SIDE_LOG_ODDS = range(4)
_SHARED = 4
_SHARED_BOUNDS = ((math.log(0.01), math.log(30_000)), (math.log(0.1), math.log(4)), (-3, 3), (-6, 6))
_LOG_MEAN_BOUNDS = (math.log(10), math.log(600))
_LOG_SD_BOUNDS = (math.log(0.5), math.log(200))
# No interval is less likely than this, per second, so that one outlier cannot dominate the fit.
_LEAST_DENSITY = 1e-8
# A weak prior keeps the fit from putting much of the traffic below the cut-off, where nothing is seen. It is
# worth this many arrivals, none of them below it.
_PRIOR_ARRIVALS = 100
_DIFFERENCE = 1e-5
_LONGEST_STEP = 0.5
_MOST_STEPS = 40
_SETTLED = 0.05
_RIDGE = 0.5


@dataclass(frozen=True)
class Terms:
    """The parameters as the likelihood uses them. The last axis runs over the kinds, or is one long."""

    mean_s: np.ndarray
    sd_s: np.ndarray
    slope: np.ndarray
    side_share: np.ndarray
    idle_share: np.ndarray
    mean_wait_s: np.ndarray
    mean_interarrival_s: np.ndarray
    bunching: np.ndarray


@dataclass(frozen=True)
class Likelihood:
    """The likelihood of one candidate model on one sample."""

    sample: Sample
    layout: Layout
    structure: Structure

    @property
    def is_free(self) -> np.ndarray:
        """Which parameters this structure fits. The others stay at zero."""
        structure = self.structure
        shared = [True, structure.has_bunching, structure.has_slope, structure.has_two_spacings]
        return np.array(shared + [True] * (2 * self.layout.spacings))

    def bounded(self, parameters: np.ndarray) -> np.ndarray:
        """The parameters, kept to what a runway can have."""
        spacings = self.layout.spacings
        bounds = np.array([*_SHARED_BOUNDS, *[_LOG_MEAN_BOUNDS] * spacings, *[_LOG_SD_BOUNDS] * spacings])
        return parameters.clip(bounds[:, 0], bounds[:, 1])

    def terms(self, parameters: np.ndarray, rows: int | slice = 0) -> Terms:
        """The terms for one vector of parameters, or for one vector to each of the layout's rows."""
        layout = self.layout
        slope = parameters[..., [_SLOPE]]
        base_s = np.exp(parameters[..., _SHARED + layout.spacing])
        mean_s = np.maximum(base_s + slope * layout.excess_s[rows], 10)
        sd_s = np.minimum(np.exp(parameters[..., _SHARED + layout.spacings + layout.spacing]), mean_s)
        side_share = np.ones_like(mean_s)
        if self.structure.has_two_spacings:
            second = 1 / (1 + np.exp(-parameters[..., [_SIDE_LOG_ODDS]]))
            side_share = np.where(layout.side == 1, second, 1 - second)
        overall_s = np.sum(layout.share[rows] * side_share * mean_s, axis=-1, keepdims=True)
        interarrival_s = overall_s + np.exp(parameters[..., [_LOG_IDLE_S]])
        bunching = np.exp(parameters[..., [_LOG_BUNCHING]])
        queue = queue_of(overall_s, interarrival_s, bunching)
        return Terms(
            mean_s, sd_s, slope, side_share, queue.idle_share, queue.mean_wait_s, interarrival_s, bunching
        )

    def of(self, parameters: np.ndarray) -> float:
        """The logarithm of the likelihood."""
        density, kept = self._by_interval(self._by_entry(self.terms(parameters)))
        return float(np.sum(np.log(density / kept)))

    def scores(self, parameters: np.ndarray) -> np.ndarray:
        """The derivative of each interval's log-likelihood with respect to each free parameter.

        An entry depends on its own kind's terms alone, so one finite difference in a term serves every kind.
        The chain rule then leads from the terms to the parameters.
        """
        layout = self.layout
        terms = self.terms(parameters)
        entries = self._by_entry(terms)
        density, kept = self._by_interval(entries)
        stepped = self.terms(parameters + _DIFFERENCE * np.eye(len(parameters))[self.is_free])
        scores = np.zeros((len(layout.interval_s), int(self.is_free.sum())))
        for name in ("mean_s", "sd_s", "slope", "side_share", "idle_share", "mean_wait_s"):
            by_parameter = (getattr(stepped, name) - getattr(terms, name)).T / _DIFFERENCE
            if not by_parameter.any():
                continue
            moved = self._by_entry(replace(terms, **{name: getattr(terms, name) + _DIFFERENCE}))
            density_change, kept_change = (moved - entries) / _DIFFERENCE
            by_term = density_change / density[layout.row] - kept_change / kept[layout.row]
            column = layout.kind if len(by_parameter) > 1 else np.zeros_like(layout.kind)
            shape = (len(scores), len(by_parameter))
            scores += sparse.coo_array((by_term, (layout.row, column)), shape).tocsr() @ by_parameter
        return scores

    def _by_entry(self, terms: Terms) -> np.ndarray:
        """Two rows, both weighted: each entry's density, and its chance of being within the truncation."""
        layout = self.layout
        kind = layout.kind
        by_kind = LandingIntervals(
            self.structure.family, terms.mean_s, terms.sd_s, terms.idle_share, terms.mean_wait_s
        )

        def intervals(kinds: np.ndarray) -> LandingIntervals:
            return replace(by_kind, separation_mean_s=terms.mean_s[kinds], separation_sd_s=terms.sd_s[kinds])

        explained_s = terms.slope * layout.deviation_s
        shortest_s = layout.shortest_s[layout.row] - explained_s
        weight = layout.membership * terms.side_share[kind]
        with np.errstate(over="ignore", invalid="ignore"):
            density = intervals(kind).pdf(layout.interval_s[layout.row] - explained_s)
            too_short = intervals(kind[layout.distinct]).cdf(shortest_s[layout.distinct])[layout.twin]
            too_short *= len(layout.interval_s) / (len(layout.interval_s) + _PRIOR_ARRIVALS)
            found = np.array([density, by_kind.cdf(self.sample.longest_interval_s)[kind] - too_short])
        return weight * np.nan_to_num(found, posinf=0)

    def _by_interval(self, entries: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        count = len(self.layout.interval_s)
        density = np.bincount(self.layout.row, entries[0], count) + _LEAST_DENSITY
        return density, np.maximum(np.bincount(self.layout.row, entries[1], count), 1e-3)


@dataclass(frozen=True)
class Spacing:
    """A candidate at its best parameters. `information` is its BIC: lower is better."""

    likelihood: Likelihood
    parameters: np.ndarray
    information: float

    def stream(self, with_resamples: bool = False) -> Stream:
        """The fitted stream. With resamples it has a leading axis, on which the sample comes first."""
        likelihood = self.likelihood
        layout = likelihood.layout
        rows: int | slice = slice(None) if with_resamples else 0
        terms = likelihood.terms(self._resampled() if with_resamples else self.parameters, rows)
        explained_s = terms.slope * layout.rot_sd_s[rows]
        whole_sd_s = np.hypot(terms.sd_s, explained_s)
        return Stream(
            family=likelihood.structure.family,
            mean_interarrival_s=terms.mean_interarrival_s,
            share=layout.share[rows] * terms.side_share,
            separation_mean_s=terms.mean_s,
            separation_sd_s=np.minimum(whole_sd_s, terms.mean_s),
            rot_mean_s=layout.rot_mean_s[rows],
            rot_sd_s=layout.rot_sd_s[rows],
            correlation=explained_s / whole_sd_s,
            is_lognormal=layout.is_lognormal,
            leader=np.array([likelihood.sample.groups[kind.group].leader for kind in layout.kinds]),
            follower=np.array([kind.follower for kind in layout.kinds]),
            bunching=terms.bunching,
        )

    def _resampled(self) -> np.ndarray:
        """The parameters of each resample, by one scoring step from the sample's."""
        likelihood = self.likelihood
        scores = likelihood.scores(self.parameters)
        weights = likelihood.sample.block_weights
        by_block = np.zeros((weights.shape[1], scores.shape[1]))
        np.add.at(by_block, likelihood.layout.block, scores)
        steps = np.linalg.solve(_information_matrix(scores), ((weights - 1) @ by_block).T).T
        parameters = np.tile(self.parameters, (len(weights), 1))
        parameters[:, likelihood.is_free] += steps.clip(-3 * _LONGEST_STEP, 3 * _LONGEST_STEP)
        return likelihood.bounded(parameters)


def fit_spacing(likelihood: Likelihood, simpler: Spacing | None = None) -> Spacing:
    """Maximise the likelihood from the best of several starts, among them a simpler candidate's solution."""
    if simpler and simpler.likelihood.structure.has_two_spacings:
        # Only the family is changed after that, so the parameters mean the same.
        starts = [simpler.parameters]
    else:
        starts = [_start_at_quantile(likelihood, quantile) for quantile in (0.05, 0.2, 0.5)]
        starts += [_start_from(likelihood, simpler)] if simpler else []
        if likelihood.structure.has_two_spacings:
            starts = [_with_sides_apart(likelihood, starts[-1], change) for change in (-0.35, -0.2, 0.2, 0.4)]
    parameters = max((likelihood.bounded(start * likelihood.is_free) for start in starts), key=likelihood.of)
    log_likelihood = likelihood.of(parameters)
    for _ in range(_MOST_STEPS):
        scores = likelihood.scores(parameters)
        step = np.zeros(len(parameters))
        step[likelihood.is_free] = np.linalg.solve(_information_matrix(scores), scores.sum(axis=0))
        step /= max(np.abs(step).max() / _LONGEST_STEP, 1)
        before = log_likelihood
        for fraction in (1, 0.4, 0.1, 0.02):
            trial = likelihood.bounded(parameters + fraction * step)
            if (trial_likelihood := likelihood.of(trial)) > log_likelihood:
                parameters = trial
                log_likelihood = trial_likelihood
                break
        if log_likelihood - before < _SETTLED:
            break
    penalty = likelihood.is_free.sum() * math.log(len(likelihood.layout.interval_s))
    return Spacing(likelihood, parameters, float(penalty - 2 * log_likelihood))


def _information_matrix(scores: np.ndarray) -> np.ndarray:
    """With a ridge, for a parameter that the data leave open, such as a saturated runway's idle time."""
    return scores.T @ scores + _RIDGE * np.eye(scores.shape[1])


def _start_at_quantile(likelihood: Likelihood, quantile: float) -> np.ndarray:
    """Each separation at a quantile of the intervals that probably belong to it."""
    layout = likelihood.layout
    means_s = []
    for spacing in range(layout.spacings):
        entries = layout.spacing[layout.kind] == spacing
        intervals_s = layout.interval_s[layout.row[entries]]
        weights = layout.membership[entries]
        means_s.append(np.quantile(intervals_s, quantile, weights=weights, method="inverted_cdf"))
    overall_s = np.mean(np.take(means_s, layout.spacing[layout.kind]))
    shared = np.zeros(_SHARED)
    shared[_LOG_IDLE_S] = math.log(max(layout.interval_s.mean() - overall_s, 1))
    return np.concatenate([shared, np.log(means_s), np.log(means_s) - math.log(7)])


def _start_from(likelihood: Likelihood, simpler: Spacing) -> np.ndarray:
    """Each separation where the simpler candidate has it for the same intervals."""
    layout, old = likelihood.layout, simpler.likelihood.layout
    spacing = layout.spacing[layout.kind]
    columns = [simpler.parameters[:_SHARED]]
    for first in (_SHARED, _SHARED + old.spacings):
        by_entry = simpler.parameters[first + old.spacing[old.kind]]
        by_interval = np.bincount(old.row, old.membership * by_entry) / np.bincount(old.row, old.membership)
        weighted = np.bincount(spacing, layout.membership * by_interval[layout.row])
        columns.append(weighted / np.bincount(spacing, layout.membership))
    return np.concatenate(columns)


def _with_sides_apart(likelihood: Likelihood, parameters: np.ndarray, log_change: float) -> np.ndarray:
    """Two separations that start equal would stay equal, so the second starts rarer and different."""
    layout = likelihood.layout
    apart = parameters.copy()
    apart[_SIDE_LOG_ODDS] = -2
    apart[_SHARED + np.unique(layout.spacing[layout.side == 0])] -= log_change / 8
    apart[_SHARED + np.unique(layout.spacing[layout.side == 1])] += log_change
    apart[_SHARED + layout.spacings :] -= 0.2
    return apart
