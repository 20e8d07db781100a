"""The observed landings beside the model that was fitted to them."""

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Cell, Chart, Table
from aerorisk.components.views.sro.capacity import RISK
from aerorisk.components.views.sro.risk import DENSITY
from aerorisk.components.views.trade.sensitivity import limit_line, marker
from aerorisk.core.base import text
from aerorisk.core.methods.sro.observations.counting import share_of
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.result import Count, Fit, Histogram, MarginCurve, SroResult
from aerorisk.core.methods.sro.study import SroStudy
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study.schema import controls

_SHORTEST_SHOWN_S = -40
_LARGEST_SHARE_SHOWN = 0.3


def blocks(study: SroStudy, result: SroResult) -> list[Block]:
    fit = result.fit
    assert fit
    margins = [_margins(study, result, fit.count, fit.margins)] if fit.margins else []
    return [*margins, _estimates(fit), *_histograms(study, result, fit), _inputs(fit)]


def histogram_bars(name: str, histogram: Histogram, total: int) -> go.Bar:
    centres = histogram.start_s + histogram.width_s * (np.arange(len(histogram.counts)) + 0.5)
    heights = np.array(histogram.counts) / (total * histogram.width_s)
    style = {"color": theme.translucent(theme.GREY, 0.45), "line": {"width": 0}}
    return go.Bar(name=name, x=centres, y=heights, width=histogram.width_s, marker=style)


def _margins(study: SroStudy, result: SroResult, count: Count, curve: MarginCurve) -> Chart:
    """The lower tail of the margin's distribution. Its height at zero is P(SRO)."""
    every_s = np.array(curve.margin_s)
    observed = np.array(curve.observed)
    first_s = np.clip(every_s[np.argmax(observed > 0.1)] - 4, _SHORTEST_SHOWN_S, -15)
    last_s = max(np.interp(_LARGEST_SHARE_SHOWN, curve.fitted, every_s), 10)
    shown = (every_s >= first_s) & (every_s <= last_s)
    margins_s = every_s[shown]
    counted = [share_of(events, count.landings, count.clustering) for events in observed[shown]]
    floor = min(study.target, 1 / max(count.landings, 1)) / 10

    lows = [max(each.low, floor) for each in counted]
    figure = theme.figure(
        "Time to spare behind the leader (s)",
        "Share of landings with less time",
        *theme.band("Observed, 95%", margins_s, lows, [each.high for each in counted], theme.BLUE),
        theme.line(
            "Observed", margins_s, [max(each.value, floor) for each in counted], theme.BLUE, width=2.5
        ),
        theme.line("Fitted", margins_s, np.array(curve.fitted)[shown], theme.ORANGE, width=2.5),
        limit_line(margins_s, study.target, RISK),
        legend_traceorder="normal",
    )
    if study.is_changed:
        changed = model.stream_of(study, result.inputs).risk(margins_s)
        name = "What if" if study.what_ifs else "Busiest hour"
        figure.add_trace(theme.line(name, margins_s, changed, theme.PURPLE, width=2.5))
    risk = max(result.p_sro, floor)
    whiskers = theme.whiskers([risk], [max(result.p_sro_low or 0, floor)], [result.p_sro_high])
    point = marker("P(SRO) before go-arounds", 0, risk, theme.ORANGE)
    figure.add_trace(point.update(error_y=whiskers | {"thickness": 2}))
    figure.add_vrect(
        x0=first_s, x1=0, fillcolor=theme.translucent(theme.RED, 0.07), line_width=0, layer="below"
    )
    figure.update_yaxes(type="log", dtick=1, range=[float(np.log10(floor)), 0])
    caption = (
        "Left of zero the leader is still on the runway. Where the observed curve drops below the fitted one "
        "there, go-arounds may have removed the overlaps."
    )
    return Chart("margins", "How close the landings come", figure, caption, wide=True)


def _estimates(fit: Fit) -> Table:
    def row(label: str, found: Bounded, count: Count | None = None) -> tuple[Cell, ...]:
        chances = (text.probability(value) for value in (found.value, found.low, found.high))
        counts = (count.landings, count.overlaps, count.prevented) if count else (None, None, None)
        return (label, *counts, *chances)

    if fit.has_typed_occupancy:
        counted = row("Observed intervals with the typed occupancy time", fit.count.p_sro)
    else:
        counted = row("Counted", fit.count.p_sro, fit.count)
    rows = [counted, row(f"Fitted to the margins above {fit.cut_off_s:.0f} s", fit.p_sro_fitted)]
    rows += [row(f"Counted on runway {count.runway}", count.p_sro, count) for count in fit.other_runways]
    caption = (
        "These are for the runway as observed. The verdict takes the higher of the first two upper limits."
    )
    if fit.count.ties:
        caption += f" Landings with no time to spare count as half an overlap: {fit.count.ties:,}."
    if fit.count.doubtful:
        caption += f" Doubtful overlaps raise only the upper limit: {fit.count.doubtful:,}."
    columns = (
        "Estimate",
        "Landings",
        "Overlaps",
        "Prevented by a go-around",
        "P(SRO)",
        "95% low",
        "95% high",
    )
    return Table("estimates", "The count beside the fit", columns, rows, caption)


def _histograms(study: SroStudy, result: SroResult, fit: Fit) -> list[Chart]:
    as_fitted = result.inputs.model_copy(update={name: each.value for name, each in fit.inputs.items()})
    stream = model.stream_of(study, as_fitted)
    gaps = histogram_bars("Observed", fit.interval_histogram, fit.intervals)
    gaps_s = np.linspace(gaps.x[0], gaps.x[-1], 240)
    kept_share = stream.interval_cdf(np.array([study.longest_interval_s]))
    curve = theme.line("Fitted", gaps_s, stream.interval_pdf(gaps_s) / kept_share, theme.BLUE)
    figure = theme.figure("Landing interval (s)", DENSITY, gaps, curve)
    caption = f"The two distribution functions differ by {fit.interval_distance:.1%} at most."
    charts = [Chart("fit-intervals", "Landing intervals", figure, caption, wide=fit.has_typed_occupancy)]
    if fit.has_typed_occupancy:
        return charts
    times = histogram_bars("Observed", fit.occupancy_histogram, fit.occupancies)
    times_s = np.linspace(times.x[0], times.x[-1], 240)
    curve = theme.line("Fitted", times_s, stream.occupancy_pdf(times_s), theme.ORANGE)
    figure = theme.figure("Occupancy time (s)", DENSITY, times, curve)
    one_landing = 1 / (fit.occupancies * fit.occupancy_histogram.width_s)
    figure.update_yaxes(type="log", dtick=1, range=np.log10([one_landing / 3, 2 * max(times.y)]).tolist())
    caption = "The logarithmic scale shows the few long occupancy times, which carry the risk."
    return [*charts, Chart("fit-times", "Occupancy times", figure, caption)]


def _inputs(fit: Fit) -> Table:
    rows = [
        (controls(SroStudy)[name].label, round(each.value, 1), round(each.low, 1), round(each.high, 1))
        for name, each in fit.inputs.items()
    ]
    return Table("fitted", f"Fitted to {fit.source}", ("Input", "Value (s)", "95% low", "95% high"), rows)
