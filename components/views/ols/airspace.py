"""The airspace that the flights need: where it could be released, in profile, and at one section."""

from collections.abc import Mapping

import numpy as np
from plotly.colors import sample_colorscale

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Explorer, Knob
from aerorisk.components.views.ols import tables
from aerorisk.components.views.ols.marks import HEIGHT, OFFSET, STANDARD_COLOURS, distance_title
from aerorisk.core.base import text
from aerorisk.core.methods.ols.airspace.release import GREATEST_GAIN_M
from aerorisk.core.methods.ols.fit.distribution import iso_curve
from aerorisk.core.methods.ols.result import OlsResult, Release
from aerorisk.core.methods.ols.standards import geometry, site, surfaces
from aerorisk.core.methods.ols.standards.tables import SHORT_NAMES
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.methods.ols.wording import phrases

_METHODS = {"bound": "The upper bound", "fit": "The paper's fit"}
_LOST_TO_GAINED = [[0, theme.RED], [0.49, "#F6DCC8"], [0.51, "#CFE6F5"], [1, theme.BLUE]]
_LEVELS = (1e-1, 1e-3, 1e-5)


def blocks(study: OlsStudy, result: OlsResult) -> list[Block]:
    """The map by the method that is chosen, the section that the slider chooses, and the paper's tables."""
    distances = np.array([section.distance_m for section in result.sections])
    usual = distances[np.abs(distances - 3000).argmin()]
    step = np.diff(distances).min(initial=5000)
    slider = Knob(
        "section",
        "Section shown below (m)",
        f"{usual:g}",
        span=(distances[0], max(distances[-1], distances[0] + 1), step),
    )

    def shown(view: Mapping[str, str]) -> list[Block]:
        index = int(np.abs(distances - text.parsed(view.get("section"), usual)).argmin())
        method = "fit" if view.get("method") == "fit" else "bound"
        released = [_release(study, result, result.release, method)] if result.release else []
        return [*released, _profile(study, result), _contours(study, result, index)]

    knobs = [Knob("method", "Risk-based height by", "bound", _METHODS)] if result.release else []
    return [Explorer(lambda view: [*knobs, slider], shown), *tables.of_the_sections(study, result)]


def _release(study: OlsStudy, result: OlsResult, release: Release, method: str) -> Chart:
    gain = release.fit if method == "fit" else release.bound
    x_m, y_m = np.array(release.x_m), np.array(release.y_m)
    across = OFFSET
    if result.operation == "departure":
        # Seen from above, with the distance growing to the right, the pilot's left is upward.
        x_m, y_m, across = result.layout.end_m - x_m, -y_m, "Left of the centreline (m)"
    figure = theme.figure(distance_title(result), across, true_scale=True)
    figure.add_heatmap(
        name="Risk-based height less the surface (m)",
        x=x_m,
        y=y_m,
        z=np.array(gain.difference_m, np.float32),
        zmin=-GREATEST_GAIN_M,
        zmax=GREATEST_GAIN_M,
        colorscale=_LOST_TO_GAINED,
        colorbar={"title": {"text": "Gained (m)"}, "thickness": 12},
        hoverongaps=False,
        hovertemplate="%{z:+.0f} m<extra></extra>",
    )
    counted = "The fit counts this operation on every runway." if method == "fit" else "Every flight counts."
    caption = (
        f"The height with a risk of {text.probability(study.tls)} by {_METHODS[method].lower()}, less "
        f"the lowest surface: {gain.gained_km2:,.1f} km² gained and {gain.lost_km2:,.1f} km² lost. {counted}"
    )
    title = f"Airspace to release under the {phrases.flights_of(result.operation, result.place.runway)}"
    return Chart("release", title, figure, caption, wide=True, height=440)


def _profile(study: OlsStudy, result: OlsResult) -> Chart:
    """The paper's Figure 8, flat."""
    sections = result.sections
    x_m = [section.distance_m for section in sections]
    figure = theme.figure(distance_title(result), HEIGHT)
    low_m, high_m = np.transpose([section.floor_limits_m for section in sections])
    figure.add_traces(theme.band("Floor, 95%", x_m, low_m, high_m, theme.BLUE))
    figure.add_trace(theme.line("Floor", x_m, [each.floor_m for each in sections], theme.BLUE, width=2.5))
    figure.add_trace(
        theme.line("Median flight", x_m, [each.height_median_m for each in sections], theme.GREY, "dot")
    )
    for index, (standard, colour) in enumerate(zip(result.dimensions, STANDARD_COLOURS, strict=False)):
        heights_m = np.array([section.comparisons[index].height_m for section in sections], float)
        figure.add_trace(theme.line(SHORT_NAMES[standard], x_m, heights_m, colour, "dash"))
    figure.update_yaxes(range=[-20, 1.1 * max(each.height_median_m for each in sections) + 20])
    caption = (
        f"By the paper's fit, {text.probability(study.tls)} of these flights are under the floor. The "
        "shading spans its bootstrap limits and the bound. One outlier can drop a fit steeply."
    )
    return Chart("profile", "Profile on the centreline", figure, caption, overlay=True)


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
        curve = iso_curve(section, level, result.reach)
        figure.add_trace(
            theme.trail(text.probability(level), curve.T, colour, width=4 if level == study.tls else 1.5)
        )
    across = np.linspace(-1, 1, 81) * 1.6 * max(-section.left_m, section.right_m)
    for (standard, every), colour in zip(site.surfaces_of(result).items(), STANDARD_COLOURS, strict=False):
        if own := surfaces.corridor(every, result.place.runway, result.operation == "departure"):
            heights = geometry.lowest(own, section.x_m, across)
            figure.add_trace(
                theme.line(
                    SHORT_NAMES[standard],
                    across,
                    np.where(np.isfinite(heights), heights, np.nan),
                    colour,
                    "dash",
                )
            )
    figure.update_xaxes(range=[across[0], across[-1]])
    figure.update_yaxes(range=[-10, 1.5 * section.height_median_m])
    caption = f"Each curve joins the points of one location probability, by the fit to {section.n:,} flights."
    return Chart("section", f"Section at {section.distance_m:,.0f} m, to scale", figure, caption)
