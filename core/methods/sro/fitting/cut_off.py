"""Where go-arounds cut the margins off.

Controllers send around an aircraft that would overlap, and often one that would come close. So the
separation is always fitted to the margins above a cut-off alone, as a truncated distribution, which is valid
whether or not anyone intervened. Two cut-offs are tried: zero, and just above the tightest margins.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from aerorisk.core.methods.sro.fitting.choice import Choice, choose
from aerorisk.core.methods.sro.fitting.layout import layout_of
from aerorisk.core.methods.sro.fitting.sample import sample_of
from aerorisk.core.methods.sro.fitting.spacing import Likelihood, Spacing, fit_spacing
from aerorisk.core.methods.sro.observations.flow import Flow
from aerorisk.core.methods.sro.queueing.stream import Stream
from aerorisk.core.methods.sro.study import RunwayStudy

_COARSEST_STEP_S = 5.0
# The raised cut-off leaves out this share of the positive margins, but no more than this span of them.
_TIGHTEST_SHARE = 0.02
_WIDEST_SPAN_S = 8.0
_HIGHEST_CUT_OFF_S = 20.0
_FEWEST_TO_RAISE = 500
# The tight margins are tested at the first level if most of the fitted overlaps are missing, else the second.
_DEPLETION_SIGNIFICANCE = (0.05, 0.001)
_EDGE_WIDTH_S = 5.0
_EDGE_SIGNIFICANCE = 0.001


class TruncatedFit(NamedTuple):
    """`plausible` has the chosen fit, and also that at the raised cut-off if the landings allow both.

    lacks_overlaps: fewer than half of the fitted overlaps were counted, so the fit alone sets the limit.
    """

    choice: Choice
    plausible: tuple[Spacing, ...]
    lacks_overlaps: bool


def truncated_fit(study: RunwayStudy, flow: Flow, margins: np.ndarray) -> TruncatedFit:
    """The fit above zero is the more precise. Significantly few tight margins rule it out."""
    zero_s = _half_step_s(flow)
    choice = choose(study, sample_of(flow, study.rot_mean_s, zero_s))
    positive = margins[margins > zero_s]
    lacks_overlaps = bool(np.sum(margins < zero_s) < 0.5 * len(positive) * choice.best.stream().risk(zero_s))
    if len(positive) < _FEWEST_TO_RAISE:
        return TruncatedFit(choice, (choice.best,), lacks_overlaps)
    tightest_s = np.quantile(positive, _TIGHTEST_SHARE, method="lower")
    raised_s = min(tightest_s, positive.min() + _WIDEST_SPAN_S, _HIGHEST_CUT_OFF_S) + zero_s
    sample = replace(choice.sample, cut_off_s=float(raised_s))
    likelihood = Likelihood(sample, layout_of(sample, choice.shapes, choice.structure), choice.structure)
    raised = fit_spacing(likelihood, choice.best)
    below_zero, below_raised = raised.stream().risk(np.array([zero_s, raised_s]))
    expected = len(positive) * (below_raised - below_zero) / (1 - below_zero)
    significance = _DEPLETION_SIGNIFICANCE[0 if lacks_overlaps else 1]
    if special.pdtr(np.sum(positive <= raised_s), expected) >= significance:
        plausible = (choice.best, raised) if lacks_overlaps else (choice.best,)
        return TruncatedFit(choice, plausible, lacks_overlaps)
    choice = choose(study, sample)
    return TruncatedFit(choice, (choice.best,), lacks_overlaps)


def has_edge(flow: Flow, margins: np.ndarray, stream: Stream) -> bool:
    """Whether far fewer margins lie below the smallest positive one than the number just above it implies.

    This binomial test is local, so a tail that is merely lighter than the fitted one does not pass it.
    """
    if not np.any(margins > 0):
        return False
    edge_s = margins[margins > 0].min() - _half_step_s(flow)
    ends_s = np.array([edge_s, edge_s + _EDGE_WIDTH_S])
    below, near = (int(np.sum(margins < end_s)) for end_s in ends_s)
    modelled_below, modelled_near = np.maximum(stream.risk(ends_s), 1e-300)
    return bool(special.bdtr(below, near, modelled_below / modelled_near) < _EDGE_SIGNIFICANCE)


def _half_step_s(flow: Flow) -> float:
    """Half the step in which times are recorded. A recorded margin stands for that much on either side."""
    distinct_s = np.unique(flow.interval_s[np.isfinite(flow.interval_s)].round(3))
    return float(np.diff(distinct_s).min(initial=_COARSEST_STEP_S)) / 2
