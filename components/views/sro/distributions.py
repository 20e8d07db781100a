"""The landing interval and the occupancy time as densities."""

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Chart, Table
from aerorisk.core.base import text
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.result import Histogram, SroResult
from aerorisk.core.methods.sro.study import SroStudy

DENSITY = "Probability density (1/s)"


def overlap(study: SroStudy, result: SroResult) -> Chart:
    """The paper's figure 2."""
    stream = model.stream_of(study, result.inputs)
    times_s = _times(result)
    landing = stream.interval_pdf(times_s)
    occupied = stream.occupancy_pdf(times_s)
    figure = theme.figure(
        "Time after the leader crosses the threshold (s)",
        DENSITY,
        _area("Occupancy time", times_s, occupied, theme.ORANGE, 0.15),
        _area("Landing interval", times_s, landing, theme.BLUE, 0.15),
        _area("Overlap", times_s, np.minimum(landing, occupied), theme.RED, 0.7, width=0),
    )
    caption = (
        "The risk comes from the red overlap but is much smaller than its area, since one pair must "
        "have both a long occupancy and a short interval."
    )
    return Chart("densities", "Occupancy against the next landing", figure, caption, height=440, overlay=True)


def interval_curves(study: SroStudy, result: SroResult) -> Chart:
    """The paper's figure 8, about the study's own separation."""
    stream = model.stream_of(study, result.inputs)
    times_s = _times(result)
    figure = theme.figure("Landing interval (s)", DENSITY)
    variants = ((1, 1, "solid"), (0.75, 1, "solid"), (1.25, 1, "solid"), (1, 0.5, "dot"), (1, 1.5, "dot"))
    for (longer, wider, dash), colour in zip(variants, theme.SERIES, strict=False):
        mean_s = longer * result.inputs.separation_mean_s
        sd_s = wider * result.inputs.separation_sd_s
        changed = stream.changed({"separation_mean_s": mean_s, "separation_sd_s": sd_s})
        if changed.is_possible():
            width = 3.5 if longer == wider else 1.8
            name = f"{mean_s:.3g} ± {sd_s:.3g} s"
            figure.add_trace(theme.line(name, times_s, changed.interval_pdf(times_s), colour, dash, width))
    caption = (
        "Each curve is a mean separation ± its SD at the same arrival rate, and the thick one is this study."
    )
    return Chart("interval-curves", "Landing intervals under other separations", figure, caption)


def class_table(study: SroStudy, result: SroResult) -> Table:
    stream = model.stream_of(study, result.inputs)
    risks = stream.risk_by_pair()
    rows = [
        (
            part.name,
            f"{stream.share[index]:.1%}",
            round(float(stream.rot_mean_s[index]), 1),
            round(float(stream.rot_sd_s[index]), 1),
            text.probability(risks[index]),
            f"{stream.share[index] * risks[index] / result.p_sro:.1%}" if result.p_sro else None,
        )
        for index, part in enumerate(result.inputs.parts)
    ]
    columns = (
        "Class or exit",
        "Share of landings",
        "Mean (s)",
        "SD (s)",
        "P(SRO) behind it",
        "Share of the risk",
    )
    return Table("classes", "Where the risk comes from", columns, rows)


def histogram_bars(name: str, histogram: Histogram, total: int) -> go.Bar:
    centres = histogram.start_s + histogram.width_s * (np.arange(len(histogram.counts)) + 0.5)
    heights = np.array(histogram.counts) / (total * histogram.width_s)
    style = {"color": theme.translucent(theme.GREY, 0.45), "line": {"width": 0}}
    return go.Bar(name=name, x=centres, y=heights, width=histogram.width_s, marker=style)


def _times(result: SroResult) -> np.ndarray:
    """An even grid, with more points about each peak in case it is narrow."""
    runway = result.inputs
    around = np.linspace(-4, 4, 49)
    peaks = [
        runway.separation_mean_s + runway.separation_sd_s * around,
        runway.rot_mean_s + runway.rot_sd_s * around,
    ]
    end = max(2.2 * runway.separation_mean_s, peaks[0][-1], 1.2 * peaks[1][-1])
    return np.unique(np.concatenate([np.linspace(0, end, 241), *peaks]).clip(0).round(2))


def _area(
    name: str, t: np.ndarray, density: np.ndarray, colour: str, opacity: float, width: int = 2
) -> go.Scatter:
    line, shade = {"color": colour, "width": width}, theme.translucent(colour, opacity)
    return go.Scatter(name=name, x=t, y=density, mode="lines", line=line, fill="tozeroy", fillcolor=shade)
