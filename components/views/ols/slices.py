"""One section: its flights, its contours and its tails."""

from collections.abc import Mapping

import numpy as np
from plotly.colors import sample_colorscale
from scipy.special import ndtr

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Explorer, Knob
from aerorisk.components.views.ols import exports
from aerorisk.components.views.ols.marks import HEIGHT, OFFSET, STANDARD_COLOURS, distance_title
from aerorisk.core.base import text
from aerorisk.core.methods.ols.fit.distribution import SCORES, iso_curve
from aerorisk.core.methods.ols.result import Marginal, OlsResult
from aerorisk.core.methods.ols.standards import geometry, site, surfaces
from aerorisk.core.methods.ols.standards.tables import STANDARDS
from aerorisk.core.methods.ols.study import OlsStudy

_LEVELS = tuple(float(f"1e-{power}") for power in range(1, 8))


def blocks(study: OlsStudy, result: OlsResult) -> list[Block]:
    """The section that the slider chooses, and its two marginals."""
    distances = np.array([section.distance_m for section in result.sections])
    usual = distances[np.abs(distances - 3000).argmin()]
    step = np.diff(distances).min(initial=5000)
    slider = Knob(
        "section",
        distance_title(study),
        f"{usual:g}",
        span=(distances[0], max(distances[-1], distances[0] + 1), step),
    )

    def shown(view: Mapping[str, str]) -> list[Block]:
        index = int(np.abs(distances - text.parsed(view.get("section"), usual)).argmin())
        section = result.sections[index]
        return [
            _contours(study, result, index),
            _tails(study, "lateral", section.lateral, OFFSET),
            _tails(study, "vertical", section.vertical, HEIGHT),
        ]

    return [Explorer(lambda view: [slider], shown)]


def _contours(study: OlsStudy, result: OlsResult, index: int) -> Chart:
    section = result.sections[index]
    figure = theme.figure(OFFSET, HEIGHT, true_scale=True)
    if points := section.points or [row[index] for row in result.flights if row[index]]:
        y, z = np.array(points).T
        figure.add_scatter(
            name="Flights", x=y, y=z, mode="markers", marker={"color": theme.GREY, "size": 4, "opacity": 0.7}
        )
    levels = sorted({*_LEVELS, study.tls}, reverse=True)
    for level, colour in zip(
        levels, sample_colorscale(theme.SCALE, np.linspace(0.9, 0.25, len(levels))), strict=True
    ):
        curve = iso_curve(section, level, exports.reach_of(study, result))
        figure.add_trace(
            theme.trail(text.probability(level), curve.T, colour, width=4 if level == study.tls else 1.5)
        )
    across = np.linspace(-1, 1, 81) * 1.6 * max(-section.left_m, section.right_m)
    for (standard, every), colour in zip(site.surfaces_of(result).items(), STANDARD_COLOURS, strict=False):
        if own := surfaces.corridor(every, result.place.runway, study.is_departure):
            heights = geometry.lowest(own, section.x_m, across)
            figure.add_trace(
                theme.line(
                    STANDARDS[standard],
                    across,
                    np.where(np.isfinite(heights), heights, np.nan),
                    colour,
                    "dash",
                )
            )
    is_normal = len(section.lateral.mixture.weights) == len(section.vertical.mixture.weights) == 1
    tied = "a bivariate normal" if is_normal else "mixtures with correlated normal scores"
    joint = tied if section.correlation else "independent mixtures"
    caption = (
        f"Each curve joins the points of one location probability, by the paper's fit of {joint} to "
        f"{section.n:,} flights (Pearson's r = {section.pearson_r:.2f}, p = {section.pearson_p:.2f})."
    )
    return Chart(
        "section", f"Section at {section.distance_m:,.0f} m, to scale", figure, caption, wide=True, height=440
    )


def _tails(study: OlsStudy, key: str, marginal: Marginal, title: str) -> Chart:
    """The probability of being further from the median, on a log scale."""
    used = ndtr(-np.abs(SCORES)) >= study.tls / 30
    scores = SCORES[used]
    values = np.array(marginal.values)[used]
    beyond = ndtr(-np.abs(scores))
    figure = theme.figure(title, "Probability of being further out", yaxis={"type": "log", "dtick": 1})
    band = {"fill": "toself", "fillcolor": theme.translucent(theme.BLUE, 0.16), "hoverinfo": "skip"}
    outline = np.r_[np.array(marginal.low)[used], np.array(marginal.high)[used][::-1]]
    figure.add_trace(
        theme.line(
            "Bootstrap band",
            outline,
            np.r_[beyond, beyond[::-1]],
            theme.BLUE,
            width=0,
            showlegend=False,
            **band,
        )
    )
    figure.add_trace(theme.line("Mixture", values, beyond, theme.BLUE))
    for number, tail in enumerate(marginal.tails):
        far = np.linspace(tail.score, tail.side * scores[-1], 30)
        figure.add_trace(
            theme.line(
                "Generalised Pareto",
                tail.at(far),
                ndtr(-np.abs(far)),
                theme.PURPLE,
                "dash",
                showlegend=not number,
            )
        )
    if marginal.order:
        ranks, seen = np.transpose(marginal.order)
        figure.add_scatter(
            name="Flights",
            x=seen,
            y=ndtr(-np.abs(ranks)),
            mode="markers",
            marker={"color": theme.ORANGE, "size": 5},
        )
    figure.add_trace(
        theme.line("Target", [outline.min(), outline.max()], [study.tls] * 2, theme.RED, "dot", 1.5)
    )
    caption = (
        f"Flights outside the blue curve show a heavier tail than the mixture's (components: "
        f"{len(marginal.mixture.weights)}; K-S distance {marginal.ks_distance:.3f}, p = {marginal.ks_p:.2f})."
    )
    return Chart(f"{key}-tails", f"{key.capitalize()} tails", figure, caption)
