"""The paper's iso-probability surface in three dimensions, with the standards, flights and obstacles."""

from collections.abc import Iterator, Mapping

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Explorer, Knob
from aerorisk.components.views.ols import exports, marks
from aerorisk.core.base import text
from aerorisk.core.methods.ols.result import OlsResult
from aerorisk.core.methods.ols.standards import geometry, site, surfaces
from aerorisk.core.methods.ols.standards.tables import SHORT_NAMES
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.methods.ols.verdicts.by_surfaces import is_far

_FLIGHTS_DRAWN = 40
_EXAGGERATION = 4
_MARGIN_M = 100
_ASIDE_M = 1500
_TITLES = ("Before the threshold (m)", "Right (m)", "Height (m)")


def explorer(study: OlsStudy, result: OlsResult) -> Explorer:
    """The scene, with knobs for its vertical scale and for how many of the surfaces it holds."""
    extents = {"corridor": "Along the flights", "all": "The whole aerodrome"}
    knobs = [
        Knob("exaggeration", "Vertical exaggeration", str(_EXAGGERATION), span=(1, 20, 1)),
        Knob("extent", "Standard surfaces", "corridor", extents),
    ]
    return Explorer(lambda view: knobs, lambda view: _blocks(study, result, view))


def _blocks(study: OlsStudy, result: OlsResult, view: Mapping[str, str]) -> list[Block]:
    factor = text.parsed(view.get("exaggeration"), _EXAGGERATION, 1, 20)
    grid = exports.mesh(study, result).round(1)
    layout = result.layout
    span_m = None
    if view.get("extent") != "all":
        span_m = (
            min(grid[..., 0].min(), layout.end_m) - _MARGIN_M,
            max(grid[..., 0].max(), layout.start_m) + _MARGIN_M,
        )
    figure = go.Figure()
    figure.add_surface(
        name=f"The paper's fit at {text.probability(study.tls)}",
        x=grid[..., 0],
        y=grid[..., 1],
        z=grid[..., 2],
        colorscale=[[0, theme.SKY], [1, theme.BLUE]],
        showscale=False,
        showlegend=True,
    )
    figure.add_traces(list(_standards(study, result, span_m)))
    ends = {
        "x": [layout.start_m, layout.end_m],
        "y": [0, 0],
        "z": [layout.start_height_m, layout.end_height_m],
    }
    figure.add_scatter3d(name="Runway", **ends, mode="lines", line={"color": theme.GREY, "width": 9})
    if result.flights:
        figure.add_trace(_some_flights(result))
    figure.add_traces(list(_obstacles(study, result, span_m, np.abs(grid[..., 1]).max() + _ASIDE_M)))

    drawn = [np.concatenate([np.ravel(trace[axis]) for trace in figure.data]) for axis in "xyz"]
    spans_m = np.array([np.nanmax(values) - np.nanmin(values) for values in drawn]) * (1, 1, factor)
    aspect = np.maximum(3 * spans_m / max(spans_m[0], 2 * spans_m[2]), 0.02)
    eye = (1.7, -1.9, 0.9) if study.is_departure else (-1.5, -1.9, 0.95)
    scene = theme.scene(_TITLES, tuple(aspect), eye)
    figure.update_layout(scene=scene, scene_yaxis_nticks=5, scene_zaxis_nticks=5, uirevision="surface")
    caption = (
        f"The blue trough is the airspace that the flights need by the paper's fit, with heights drawn "
        f"{factor:g} times too large; drag to turn it."
    )
    return [Chart("surface", "The airspace that the flights need", figure, caption, wide=True, height=520)]


def _standards(study: OlsStudy, result: OlsResult, span_m: tuple[float, float] | None) -> Iterator[object]:
    """Every surface, or with a span of x those along the study's own runway."""
    runway = result.place.runway
    for (standard, every), colour in zip(
        site.surfaces_of(result).items(), marks.STANDARD_COLOURS, strict=False
    ):
        if span_m is None:
            faces = [face for surface in every for face in surface.faces]
        else:
            own = [*surfaces.corridor(every, runway, study.is_departure), *surfaces.alongside(every, runway)]
            faces = [
                geometry.clipped(face, (1, 0, 0, -span_m[0])) for surface in own for face in surface.faces
            ]
            faces = [geometry.clipped(face, (-1, 0, 0, span_m[1])) for face in faces]
        yield from _faces(SHORT_NAMES[standard], [face for face in faces if len(face) >= 3], colour)


def _some_flights(result: OlsResult) -> go.Scatter3d:
    paths = (
        [(section.x_m, *place) for section, place in zip(result.sections, row, strict=True) if place]
        for row in result.flights[:_FLIGHTS_DRAWN]
    )
    x, y, z = theme.joined(filter(None, paths), 3)
    line = {"color": theme.GREY, "width": 1}
    return go.Scatter3d(name="Some flights", x=x, y=y, z=z, mode="lines", line=line, hoverinfo="skip")


def _obstacles(
    study: OlsStudy, result: OlsResult, span_m: tuple[float, float] | None, aside_m: float
) -> Iterator[go.Scatter3d]:
    near = [each for each in result.obstacles if not is_far(each)]
    if span_m:
        near = [each for each in near if span_m[0] <= each.x_m <= span_m[1] and abs(each.y_m) < aside_m]
    for mark, group in marks.grouped(study, near).items():
        posts = [
            [(each.x_m, each.y_m, z_m) for z_m in (min(each.ground_m or 0, each.top_m), each.top_m)]
            for each in group
        ]
        x, y, z = theme.joined(posts, 3)
        labels = np.repeat([marks.label(each) for each in group], 3)
        line = {"color": mark.colour, "width": 7}
        yield go.Scatter3d(name=mark.name, x=x, y=y, z=z, hovertext=labels, mode="lines", line=line)


def _faces(name: str, faces: list[np.ndarray], colour: str) -> list[object]:
    if not faces:
        return []
    starts = np.cumsum([0, *map(len, faces)])
    i, j, k = np.transpose(
        [
            (start, start + n, start + n + 1)
            for start, face in zip(starts, faces, strict=False)
            for n in range(1, len(face) - 1)
        ]
    )
    x, y, z = np.concatenate(faces).round(1).T
    shared = {"legendgroup": name, "hoverinfo": "skip"}
    sheet = go.Mesh3d(
        name=name, x=x, y=y, z=z, i=i, j=j, k=k, color=colour, opacity=0.2, flatshading=True, **shared
    )
    x, y, z = theme.joined((np.vstack([face, face[:1]]) for face in faces), 3).round(1)
    return [
        sheet,
        go.Scatter3d(name=name, x=x, y=y, z=z, mode="lines", line={"color": colour, "width": 2}, **shared),
    ]
