"""The risk curve, the paper's fit beside it, and how both converged."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from scipy.special import ndtr, ndtri

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Table
from aerorisk.core.base import text
from aerorisk.core.methods.adw.result import AdwResult, Curve, Step, Window
from aerorisk.core.methods.adw.study import AdwStudy, PairStudy
from aerorisk.core.methods.adw.window.risk import Evidence
from aerorisk.core.methods.adw.wording.caveats import chosen_fit
from aerorisk.core.methods.adw.wording.phrases import bound_labels
from aerorisk.core.numerics.fits import LABELS
from aerorisk.core.numerics.intervals import Bounded

_POSITION = {
    "distance": "Arrival's distance before the threshold (NM)",
    "delay": "Delay of the second aircraft (s)",
    "stagger": "Stagger: the first is further out by (NM)",
}
_BARS, _QQ_POINTS = 50, 150


def position_title(study: PairStudy) -> str:
    return _POSITION[study.variable]


def spelt(bound: Bounded) -> str:
    return f"{bound.value:z.2f} ({bound.low:z.2f} to {bound.high:z.2f})".replace("-", "−")


def risk_figure(study: AdwStudy, result: AdwResult) -> go.Figure:
    chance = np.array(result.curve.chance)
    curve = theme.line(
        "P(violation)", _centres(result.curve), np.where(chance > 0, chance, np.nan), theme.BLUE, width=2.5
    )
    return theme.figure(
        position_title(study),
        "P(violation | position)",
        curve,
        yaxis={"type": "log", "dtick": 1},
        showlegend=True,
    )


def risk_curve(study: AdwStudy, result: AdwResult) -> Chart:
    figure, fit = risk_figure(study, result), chosen_fit(study, result)
    if result.conservative:
        shade = {"fillcolor": theme.translucent(theme.ORANGE, 0.2), "line_width": 0, "layer": "below"}
        figure.add_vrect(*result.conservative, name="Window to apply", showlegend=True, **shade)
    for index, in_force in enumerate(study.in_force or ()):
        figure.add_vline(
            in_force, line={"color": theme.INK, "width": 2.5}, name="Window in force", showlegend=not index
        )
    for found, name, style in (
        (result.window, "Estimated", {"color": theme.ORANGE}),
        (fit and fit.window, "The paper's fit", {"color": theme.PURPLE, "dash": "dash"}),
    ):
        for index, bound in enumerate((found.inner, found.outer) if found else ()):
            figure.add_vline(bound.value, line=style, name=name, showlegend=not index)
    caption = (
        "The chance of a violation if the second aircraft goes with the first at each position, from "
        f"{result.conflicting_pairs:,} conflicting pairs; the area outside the window is the risk that it "
        "leaves."
    )
    return Chart("risk", "Where a release is dangerous", figure, caption, height=440, overlay=True)


def blocks(study: AdwStudy, result: AdwResult) -> list[Block]:
    caption = (
        "Each bound settles within its 95% band from the trials alone; the dotted lines are the paper's fit."
    )
    history = Chart(
        "convergence",
        "Convergence of the bounds",
        _convergence(study, result.history),
        caption,
        wide=True,
        height=320,
    )
    fitted = [_histogram(study, result), _quantiles(study, result)] if result.fits else []
    return [*fitted, _windows(result), history]


def live(study: AdwStudy, snapshot: Mapping[str, Any]) -> go.Figure:
    return _convergence(study, [Step.model_validate(step) for step in snapshot["history"]])


def _convergence(study: AdwStudy, history: Sequence[Step]) -> go.Figure:
    figure = theme.figure("Trials", f"Bound ({'s' if study.variable == 'delay' else 'NM'})")
    known, fitted = [step for step in history if step.window], [step for step in history if step.fitted]
    for index, (end, colour) in enumerate((("inner", theme.GREEN), ("outer", theme.BLUE))):
        name, trials, bounds = (
            f"{end.capitalize()} bound",
            [s.trials for s in known],
            [getattr(s.window, end) for s in known],
        )
        figure.add_traces(
            theme.band(f"{name}, 95%", trials, [b.low for b in bounds], [b.high for b in bounds], colour)
        )
        figure.add_trace(theme.line(name, trials, [bound.value for bound in bounds], colour))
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


def _histogram(study: AdwStudy, result: AdwResult) -> Chart:
    curve, fit, x = result.curve, chosen_fit(study, result), _centres(result.curve)
    assert fit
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
        f"The {result.violations:,} plain violations, as in the paper's figure 10; a good fit follows the "
        "bars to their ends.",
    )


def _quantiles(study: AdwStudy, result: AdwResult) -> Chart:
    chosen, unit, counts = chosen_fit(study, result), result.basis.unit, np.array(result.curve.violations)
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
    for each, colour in zip(result.fits, (theme.PURPLE, theme.GREEN, theme.ORANGE, theme.SKY), strict=True):
        figure.add_scatter(
            name=LABELS[each.fit.family],
            x=each.fit.quantile(levels),
            y=observed,
            mode="markers",
            marker={"size": 5, "color": colour},
            visible=True if each is chosen else "legendonly",
        )
    return Chart(
        "qq",
        "Q-Q plot",
        figure,
        "Points on the line are well fitted, and the two ends set the window; click a family in the legend "
        "to add it.",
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
    caption = "A fitted window's interval takes its family to be right. A p under 0.05 rejects the family."
    return Table("windows", "The window by each method", columns, rows, caption)
