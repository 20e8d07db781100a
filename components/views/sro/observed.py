"""The observations beside the distributions fitted to them."""

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Cell, Chart, Table
from aerorisk.components.views.sro.distributions import DENSITY, histogram_bars
from aerorisk.core.base import text
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.result import Count, Fit, SroResult
from aerorisk.core.methods.sro.study import SroStudy
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study.schema import controls


def blocks(study: SroStudy, result: SroResult) -> list[Block]:
    fit = result.fit
    assert fit
    found: list[Block] = [*_histograms(study, result, fit), _independence(fit), _inputs(fit)]
    if fit.count:
        found += [_estimates(fit), _candidates(fit)]
    return found


def _histograms(study: SroStudy, result: SroResult, fit: Fit) -> list[Chart]:
    as_fitted = result.inputs.model_copy(update={name: each.value for name, each in fit.inputs.items()})
    stream = model.stream_of(study, as_fitted)
    gaps = histogram_bars("Observed", fit.interval_histogram, fit.intervals)
    gaps_s = np.linspace(gaps.x[0], gaps.x[-1], 240)
    kept_share = stream.interval_cdf(np.array([study.longest_interval_s]))
    gap_curve = theme.line("Fitted", gaps_s, stream.interval_pdf(gaps_s) / kept_share, theme.BLUE)
    times = histogram_bars("Observed", fit.occupancy_histogram, fit.occupancies)
    times_s = np.linspace(times.x[0], times.x[-1], 240)
    time_curve = theme.line("Fitted", times_s, stream.occupancy_pdf(times_s), theme.ORANGE)
    time_figure = theme.figure("Occupancy time (s)", DENSITY, times, time_curve)
    one_landing = 1 / (fit.occupancies * fit.occupancy_histogram.width_s)
    time_figure.update_yaxes(
        type="log", dtick=1, range=np.log10([one_landing / 3, 2 * max(times.y)]).tolist()
    )
    return [
        Chart(
            "fit-intervals",
            "Landing intervals",
            theme.figure("Landing interval (s)", DENSITY, gaps, gap_curve),
            "The curve should follow the bars: the shares below any one time differ by "
            f"{fit.interval_distance:.1%} at most.",
        ),
        Chart(
            "fit-times",
            "Occupancy times",
            time_figure,
            "On this logarithmic scale the few long occupancies, which carry the risk, show beside the "
            "many short ones.",
        ),
    ]


def _inputs(fit: Fit) -> Table:
    rows = [
        (controls(SroStudy)[name].label, round(each.value, 1), round(each.low, 1), round(each.high, 1))
        for name, each in fit.inputs.items()
    ]
    return Table(
        "fitted", f"Fitted to {fit.source}", ("Input", "Value (s)", "95% low", "95% high"), rows, wide=False
    )


def _estimates(fit: Fit) -> Table:
    def row(label: str, found: Bounded, count: Count | None = None) -> tuple[Cell, ...]:
        chances = (text.probability(value) for value in (found.value, found.low, found.high))
        return (label, count.landings if count else None, count.overlaps if count else None, *chances)

    assert fit.count
    assert fit.p_sro_fitted
    rows = [
        row("Counted, with no distribution assumed", fit.count.p_sro, fit.count),
        row("Fitted", fit.p_sro_fitted),
    ]
    rows += [row(f"Counted on runway {count.runway}", count.p_sro, count) for count in fit.other_runways]
    caption = (
        "These are for the landings as observed. The verdict's interval spans the first two rows. The "
        "count includes the long gaps that random arrivals leave, and not the breaks beyond those."
    )
    if fit.count.ties:
        caption += (
            " Landings at the very moment that the leader vacated count as half an overlap: "
            f"{fit.count.ties:,}."
        )
    columns = ("Estimate", "Landings", "Overlaps", "P(SRO)", "95% low", "95% high")
    return Table("estimates", "The count beside the fit", columns, rows, caption)


def _candidates(fit: Fit) -> Table:
    rows = [
        (
            each.name,
            None if each.gain is None else round(each.gain),
            "kept" if each.is_kept else "not needed",
            text.probability(each.p_sro),
        )
        for each in fit.candidates
    ]
    caption = (
        "Each row adds to the rows kept above it. The gain is the fall in the Bayesian "
        "information criterion: above zero, the better fit is worth its extra parameters."
    )
    return Table(
        "candidates", "The models that were tried", ("Model", "Gain", "Outcome", "P(SRO)"), rows, caption
    )


def _independence(fit: Fit) -> Chart:
    times, gaps = np.reshape(fit.pairs, (-1, 2)).T
    points = go.Scatter(
        name="Landings",
        x=times,
        y=gaps,
        mode="markers",
        marker={"color": theme.BLUE, "opacity": 0.45, "size": 5},
    )
    ends = [times.min(initial=30), times.max(initial=60)]
    figure = theme.figure(
        "Leader's occupancy time (s)",
        "Interval behind it (s)",
        points,
        theme.line("Both on the runway below this", ends, ends, theme.RED, "dash"),
    )
    caption = "Each point is a landing, and those below the line met an occupied runway"
    if found := fit.correlation:
        caption += f" (correlation {found.value:z.2f}, 95%: {found.low:z.2f} to {found.high:z.2f})"
    return Chart("independence", "Each occupancy with the interval behind it", figure, f"{caption}.")
