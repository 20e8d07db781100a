"""The real conflicts, the simulated ones and the window on one axis."""

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Chart, Table
from aerorisk.core.base import text
from aerorisk.core.methods.adw.result import AdwResult, Curve, GroundRisk
from aerorisk.core.methods.adw.study import AdwStudy, PairStudy
from aerorisk.core.numerics.intervals import Bounded

_POSITION = {
    "distance": "Arrival's distance before the threshold{moment} (NM)",
    "delay": "Delay of the second aircraft (s)",
    "stagger": "Stagger: the first is further out by (NM)",
}
_BINS_A_BAR = 10


def position_title(study: PairStudy) -> str:
    moment = " at the clearance" if study.mean_roll_delay_s else " at brake release"
    return _POSITION[study.variable].format(moment=moment if study.second_operation == "departure" else "")


def spelt(bound: Bounded) -> str:
    return f"{bound.value:z.2f} ({bound.low:z.2f} to {bound.high:z.2f})".replace("-", "−")


def chart(study: AdwStudy, result: AdwResult) -> Chart:
    chance_title = f"Chance of passing within {study.violation_ft:,.0f} ft"
    figure = theme.figure(
        position_title(study), chance_title, yaxis={"type": "log", "dtick": 1}, showlegend=True
    )
    caption = (
        f"From {result.trials:,} simulated pairs. The area outside the window is the risk that it leaves."
    )
    if replay := result.replay:
        middles, chance = _coarse(replay.curve)
        shade = theme.translucent(theme.GREEN, 0.55)
        width = _BINS_A_BAR * replay.curve.step
        figure.add_trace(go.Bar(name="Real flights", x=middles, y=chance, width=width, marker_color=shade))
        origin = " and ".join(dict.fromkeys(replay.airports))
        caption = (
            f"Bars: {replay.pairs:,} pairs of real flights from {origin}. Line: the simulation, which adds "
            "this study's weather and rarer flights."
        )
    figure.add_trace(theme.line("Simulated", *_coarse(result.curve), theme.BLUE, width=3))
    if result.conservative:
        shading = {"fillcolor": theme.translucent(theme.ORANGE, 0.18), "line_width": 0, "layer": "below"}
        # A margin beside the window lets both of its edges show.
        inner, outer = sorted(result.conservative)
        margin = 0.05 * (outer - inner)
        figure.update_xaxes(autorangeoptions={"include": [inner - margin, outer + margin]})
        figure.add_vrect(*result.conservative, name="Window to apply", showlegend=True, **shading)
    estimated = (result.window.inner.value, result.window.outer.value) if result.window else ()
    for name, bounds, line in (
        ("Estimated bounds", estimated, {"color": theme.ORANGE, "dash": "dash"}),
        ("Window in force", study.in_force or (), {"color": theme.PURPLE, "width": 3}),
    ):
        for index, bound in enumerate(bounds):
            figure.add_vline(bound, line=line, name=name, showlegend=not index, opacity=1)
    return Chart(
        "risk", "Real and simulated conflicts, and the window", figure, caption, wide=True, overlay=True
    )


def points_table(result: AdwResult) -> Table:
    """The median and the tails of the conflicts, real beside simulated."""
    sources = {
        "Simulated": result.conflict_points,
        "Real flights": result.replay.conflict_points if result.replay else (),
    }
    rows = [
        (name, f"{100 * point.share:g}%", round(point.outer, 2), round(point.inner, 2))
        for name, points in sources.items()
        for point in points
    ]
    unit = result.basis.unit
    columns = ("Conflicts", "Share", f"Reach out beyond ({unit})", f"Reach in beyond ({unit})")
    caption = "The real flights flew in their own airport's weather, and the simulated ones in this study's."
    return Table("conflict-points", "How far the conflicts reach", columns, rows, caption, wide=False)


def ground_table(ground: GroundRisk) -> Table:
    """The risks that a window does not cover."""
    risks = {
        "A missed approach, with the departure's roll counted": ground.rolling_departure,
        "A normal landing": ground.normal_landing,
    }
    rows = [
        (
            name,
            text.probability(risk.value) if risk.value else "none seen",
            f"{text.probability(risk.low)} to {text.probability(risk.high)}",
        )
        for name, risk in risks.items()
    ]
    caption = "These would be the risks without the rule for intersecting runways."
    return Table(
        "ground",
        "Not covered by a window",
        ("Against", "Risk per departure", "95% limits"),
        rows,
        caption,
        wide=False,
    )


def _coarse(curve: Curve) -> tuple[np.ndarray, np.ndarray]:
    """The middles of wider bins, and the chance in each. Empty bins are NaN, for the log scale."""
    chance = np.pad(curve.chance, (0, -len(curve.chance) % _BINS_A_BAR)).reshape(-1, _BINS_A_BAR).mean(axis=1)
    middles = curve.start + _BINS_A_BAR * curve.step * (np.arange(len(chance)) + 0.5)
    return middles, np.where(chance > 0, chance, np.nan)
