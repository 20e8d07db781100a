"""One encounter, sampled or observed: in plan, in profile and in 3D."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Note
from aerorisk.components.views.playback import animate
from aerorisk.core.base import text
from aerorisk.core.methods.encounters.bench.result import Flown, Replay
from aerorisk.core.methods.encounters.model import rules

_COLOURS = (theme.BLUE, theme.ORANGE)
_PROFILE: dict[str, Any] = {"xaxis": "x2", "yaxis": "y2"}
_DIAMOND = {"color": theme.RED, "symbol": "diamond"}
_NOW = {"name": "Now", "mode": "markers", "showlegend": False, "hoverinfo": "skip"}


class _Paths(NamedTuple):
    """In feet, by aircraft and second."""

    east: np.ndarray
    north: np.ndarray
    altitude: np.ndarray

    @classmethod
    def of(cls, source: Replay | Flown) -> "_Paths":
        return cls(np.round(source.east_ft, 1), np.round(source.north_ft, 1), np.round(source.altitude_ft, 1))

    def separation(self) -> str:
        """How far apart the two are when they are closest in plan, between the seconds too."""
        apart = np.diff(self.north + 1j * self.east, axis=0)[0]
        seconds = np.arange(len(apart))
        finely = np.linspace(0, seconds[-1], 100 * len(apart) - 99)
        distance = np.abs(np.interp(finely, seconds, apart))
        above = np.interp(finely[distance.argmin()], seconds, self.altitude[0] - self.altitude[1])
        return f"{distance.min():,.0f} ft apart horizontally and {abs(above):,.0f} ft vertically"


class _Advisory(NamedTuple):
    side: int
    second: int
    words: str


class _Line(NamedTuple):
    name: str
    side: int
    paths: _Paths
    dash: str


class _Scene:
    """What the charts of one encounter share."""

    def __init__(self, shown: Replay, flown: Flown | None, names: tuple[str, str]) -> None:
        self.names = names
        self.time_s = np.round(shown.time_s, 1)
        self.closest = int(np.abs(self.time_s).argmin())
        self.nominal = _Paths.of(shown)
        self.flown = _Paths.of(flown) if flown else self.nominal
        self.advisories = sorted(_advisories(flown), key=lambda each: each.second) if flown else []
        self.lines: list[_Line] = []
        for side, name in enumerate(names):
            self.lines.append(_Line(name, side, self.flown, "solid"))
            if np.abs(np.subtract(self.flown, self.nominal)[:, side]).max() > 1:
                self.lines.append(_Line(f"{name}, unaided", side, self.nominal, "dot"))

    def at_advisories(self) -> tuple[_Paths, dict[str, Any]]:
        """Where each advisory is given, and the style of its marker."""
        cells = ([each.side for each in self.advisories], [each.second for each in self.advisories])
        words = [each.words for each in self.advisories]
        style = {"name": "Advisory", "hovertext": words, "mode": "markers", "legendgroup": "advisory"}
        return _Paths(*(values[cells] for values in self.flown)), style


def chosen_index(view: Mapping[str, str], usual: int, count: int) -> int | None:
    """The encounter that a link names, or the usual one. None if the run has no such encounter."""
    number = text.parsed(view["encounter"], -1) if "encounter" in view else usual
    return int(number) if 0 <= number < count and number == int(number) else None


def no_such_encounter(count: int) -> Note:
    return Note(f"This run has encounters 0 to {count - 1:,}. Choose one from the list.", "caution")


def charts(
    title: str, shown: Replay, flown: Flown | None = None, names: tuple[str, str] = ("AC1", "AC2")
) -> list[Block]:
    """The replay in plan and profile, then in 3D."""
    scene = _Scene(shown, flown, names)
    stretched = "Heights are stretched, so read distances from the plan and the profile."
    return [
        Chart("encounter", title, _plan_and_profile(scene), _caption(scene, flown), wide=True, height=470),
        Chart(
            "encounter-3d",
            "In three dimensions",
            _in_3d(scene),
            stretched,
            wide=True,
            height=560,
            hint="Drag to turn it.",
        ),
    ]


def _advisories(flown: Flown) -> Iterator[_Advisory]:
    """Each new or changed advisory."""
    for side in range(2):
        sense = flown.sense[side]
        rate = flown.rate_fps[side]
        is_changed = (np.diff(sense, prepend=0) != 0) | (np.diff(rate, prepend=0) != 0)
        for second in np.flatnonzero((sense != 0) & is_changed):
            words = _vertical_words(sense[second], rate[second])
            if second and sense[second - 1] == -sense[second]:
                words = f"reverse: {words}"
            yield _Advisory(side, int(second), words.capitalize())
        track = flown.track_deg[side].round()
        for second in np.flatnonzero(~np.isnan(track) & (np.diff(track, prepend=np.nan) != 0)):
            turn = (track[second] - flown.heading_deg[side, second] + 180) % 360 - 180
            words = (
                f"Turn {'right' if turn > 0 else 'left'} {abs(turn):.0f}°" if abs(turn) > 1 else "Hold track"
            )
            yield _Advisory(side, int(second), words)


def _vertical_words(sense: int, rate_fps: float) -> str:
    way, other = ("climb", "descend") if sense > 0 else ("descend", "climb")
    if not rate_fps:
        return f"don't {other}"
    return f"increase {way}" if rate_fps > rules.STANDARD_FPS else way


def _caption(scene: _Scene, flown: Flown | None) -> str:
    if not flown:
        under = " The model takes one of them below the ground." if scene.nominal.altitude.min() < -1 else ""
        return f"The two pass {scene.nominal.separation()}.{under}"
    unaided = f"Without avoidance the two pass {scene.nominal.separation()}"
    if not scene.advisories:
        return f"{unaided}, and {flown.logic} gives no advisory."
    first = scene.advisories[0]
    when = f"{scene.time_s[first.second]:g} s".replace("-", "−")
    return f"{unaided}. After “{first.words}” at {when} they pass {scene.flown.separation()}."


def _plan_and_profile(scene: _Scene) -> go.Figure:
    figure = go.Figure(
        layout={
            "xaxis": {"title": "East (ft)", "domain": [0, 0.4], "nticks": 4},
            "yaxis": {"title": "North (ft)", "scaleanchor": "x"},
            "xaxis2": {"title": "Time (s)", "domain": [0.56, 1], "anchor": "y2"},
            "yaxis2": {"title": "Altitude (ft)", "anchor": "x2"},
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "font": {"size": 11}},
        }
    )
    for name, side, paths, dash in scene.lines:
        style = (_COLOURS[side], dash)
        figure.add_trace(
            theme.line(name, scene.time_s, paths.altitude[side], *style, legendgroup=name, **_PROFILE)
        )
        in_plan = theme.line(f"{name} in plan", paths.east[side], paths.north[side], *style, legendgroup=name)
        figure.add_trace(in_plan.update(showlegend=False))
    if scene.advisories:
        places, marks = scene.at_advisories()
        times_s = [scene.time_s[each.second] for each in scene.advisories]
        marks["marker"] = _DIAMOND | {"size": 8}
        figure.add_scatter(x=times_s, y=places.altitude, **marks, **_PROFILE)
        figure.add_scatter(x=places.east, y=places.north, showlegend=False, **marks)

    def markers(second: int) -> list[dict[str, Any]]:
        east, north, altitude = (values[:, second].tolist() for values in scene.flown)
        dots = {"marker": {"color": _COLOURS, "size": 11}, "type": "scatter", **_NOW}
        return [
            {"x": east, "y": north, **dots},
            {"x": [scene.time_s[second]] * 2, "y": altitude, **dots, **_PROFILE},
        ]

    animate(figure, scene.time_s.tolist(), scene.closest, markers)
    # The chart is often half a page wide, where the buttons take a third of it.
    figure.layout.sliders[0].update(x=0.33, len=0.67, pad={"t": 48})
    figure.layout.updatemenus[0].update(pad={"t": 72})
    figure.update_xaxes(tickformat=",")
    figure.update_yaxes(tickformat=",")
    return figure


def _in_3d(scene: _Scene) -> go.Figure:
    figure = go.Figure()
    for name, side, paths, dash in scene.lines:
        line = (
            {"color": _COLOURS[side], "width": 5}
            if dash == "solid"
            else {"color": _COLOURS[side], "dash": "dash"}
        )
        east, north, altitude = (values[side] for values in paths)
        figure.add_scatter3d(name=name, x=east, y=north, z=altitude, mode="lines", line={"width": 3} | line)
    if scene.advisories:
        places, marks = scene.at_advisories()
        figure.add_scatter3d(
            x=places.east, y=places.north, z=places.altitude, marker=_DIAMOND | {"size": 4}, **marks
        )
    spans = np.array([np.ptp(scene.flown.east), np.ptp(scene.flown.north)]).clip(1)
    width, depth = np.maximum(0.45, 1.6 * spans / spans.max())
    axes = theme.scene(("East (ft)", "North (ft)", "Altitude (ft)"), (width, depth, 0.6), (1.35, -1.45, 0.7))
    figure.update_layout(scene=axes, scene_xaxis_nticks=4, scene_yaxis_nticks=4, scene_zaxis_nticks=5)

    def markers(second: int) -> list[dict[str, Any]]:
        east, north, altitude = (values[:, second].tolist() for values in scene.flown)
        dots = {"marker": {"color": _COLOURS, "size": 6}, "type": "scatter3d", **_NOW}
        return [{"x": east, "y": north, "z": altitude, **dots}]

    return animate(figure, scene.time_s.tolist(), scene.closest, markers)
