"""How the bounds converged, and the paper's fitted window beside ours."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from scipy.special import ndtr, ndtri

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Table
from aerorisk.components.views.adw.conflicts import position_title, spelt
from aerorisk.core.base import text
from aerorisk.core.methods.adw.result import AdwResult, Curve, FittedWindow, Step, Window
from aerorisk.core.methods.adw.study import AdwStudy
from aerorisk.core.methods.adw.window.risk import Evidence
from aerorisk.core.methods.adw.wording.phrases import bound_labels
from aerorisk.core.numerics.fits import LABELS

_BARS = 50
_QQ_POINTS = 150


def blocks(study: AdwStudy, result: AdwResult) -> list[Block]:
    caption = "Bands are the 95% intervals from the trials alone. Dotted lines are the paper's fitted bounds."
    found: list[Block] = []
    if result.window:
        found.append(
            Chart(
                "convergence",
                "Convergence of the bounds",
                _convergence(study, result.history),
                caption,
                wide=True,
            )
        )
    if fit := next((each for each in result.fits if study.family in ("best", each.fit.family)), None):
        found += [_histogram(study, result, fit), _quantiles(result, fit), _windows(result)]
    return found


def live(study: AdwStudy, snapshot: Mapping[str, Any]) -> go.Figure:
    return _convergence(study, [Step.model_validate(step) for step in snapshot["history"]])


def _convergence(study: AdwStudy, history: Sequence[Step]) -> go.Figure:
    figure = theme.figure(
        "Trials", f"Bound ({'s' if study.variable == 'delay' else 'NM'})", xaxis={"rangemode": "tozero"}
    )
    known = [step for step in history if step.window]
    fitted = [step for step in history if step.fitted]
    for index, (end, colour) in enumerate((("inner", theme.GREEN), ("outer", theme.BLUE))):
        name = f"{end.capitalize()} bound"
        trials = [step.trials for step in known]
        bounds = [getattr(step.window, end) for step in known]
        figure.add_traces(
            theme.band(f"{name}, 95%", trials, [b.low for b in bounds], [b.high for b in bounds], colour)
        )
        line = theme.line(name, trials, [bound.value for bound in bounds], colour)
        figure.add_trace(line.update(mode="lines+markers", marker_size=4))
        values = [step.fitted[index] for step in fitted if step.fitted]
        figure.add_trace(
            theme.line(f"{name}, fitted", [step.trials for step in fitted], values, colour, "dot")
        )
    if known and (last := known[-1].window):
        # The first intervals are so wide that they would flatten the rest.
        margin = max(0.4 * (last.outer.high - last.inner.low), 0.1)
        figure.update_yaxes(range=[last.inner.low - margin, last.outer.high + margin])
    return figure


def _centres(curve: Curve) -> np.ndarray:
    return curve.start + curve.step * (np.arange(len(curve.chance)) + 0.5)


def _histogram(study: AdwStudy, result: AdwResult, fit: FittedWindow) -> Chart:
    curve = result.curve
    x = _centres(curve)
    group = -(-len(x) // _BARS)
    counts, width = np.add.reduceat(curve.violations, np.arange(0, len(x), group)), group * curve.step
    bars = go.Bar(
        name="Violations",
        x=curve.start + width * (np.arange(len(counts)) + 0.5),
        y=counts / result.violations / width,
        width=width,
        marker_color=theme.translucent(theme.GREY, 0.45),
    )
    exact = theme.line(
        "Distribution-free", x, np.array(curve.chance) / sum(curve.chance) / curve.step, theme.BLUE
    )
    fitted = theme.line(LABELS[fit.fit.family], x, fit.fit.pdf(x), theme.PURPLE, "dash")
    figure = theme.figure(position_title(study), f"Density (1/{result.basis.unit})", bars, exact, fitted)
    return Chart(
        "histogram",
        "The violations and their fit",
        figure,
        f"The {result.violations:,} violations at one drawn position a trial, as in the paper's figure 10.",
    )


def _quantiles(result: AdwResult, fit: FittedWindow) -> Chart:
    unit = result.basis.unit
    counts = np.array(result.curve.violations)
    levels = ndtr(np.linspace(1, -1, _QQ_POINTS) * ndtri(0.5 / result.violations))
    observed = _centres(result.curve)[
        np.searchsorted(np.cumsum(counts), levels * result.violations).clip(0, len(counts) - 1)
    ]
    ends = observed[[0, -1]]
    figure = theme.figure(
        f"Fitted quantile ({unit})",
        f"Observed quantile ({unit})",
        theme.line("Perfect fit", ends, ends, theme.GREY, width=1),
    )
    marker = {"size": 5, "color": theme.PURPLE}
    figure.add_scatter(
        name=LABELS[fit.fit.family], x=fit.fit.quantile(levels), y=observed, mode="markers", marker=marker
    )
    return Chart(
        "qq", "Q-Q plot", figure, "Points on the line are well fitted. The two ends set the paper's window."
    )


def _windows(result: AdwResult) -> Table:
    def bounds(found: Window | None) -> tuple[str | None, ...]:
        if not found:
            return "no window", None, None
        left = Evidence.of(result).left_by(found.inner.value, found.outer.value)
        return (
            spelt(found.outer),
            spelt(found.inner),
            text.probability(left.value) if left.value else "none seen",
        )

    rows: list[tuple[Any, ...]] = [("Distribution-free", *bounds(result.window), None, None, None)]
    for each in result.fits:
        test = round(each.shapiro_w, 4), text.probability(each.shapiro_p)
        rows.append(
            (LABELS[each.fit.family], *bounds(each.window), round(each.aic - result.fits[0].aic, 1), *test)
        )
    inner, outer = (f"{label}, 95% ({result.basis.unit})" for label in bound_labels(result.basis))
    columns = ("Method", outer, inner, "Risk it leaves", "AIC above the best", "Shapiro-Wilk W", "p")
    caption = (
        "The verdict uses the first row. A fitted window's interval assumes that its family is right. A p "
        "under 0.05 rejects the family."
    )
    return Table("windows", "The window by each method", columns, rows, caption)
