"""One simulated pair in three dimensions, with the wake that drifts between its aircraft."""

from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Chart
from aerorisk.components.views import playback
from aerorisk.core.base.units import FPS_PER_KT, FT_PER_NM
from aerorisk.core.methods.paired.simulation.result import Replay, SimulationResult
from aerorisk.core.methods.paired.simulation.study import SimulationStudy

_FRAMES = 60
_SHOWN_BEFORE_S = 70
_SHOWN_S = 100
_OLDEST_WAKE_S = 32
_WAKE_POINTS = 17


class Track(NamedTuple):
    """One aircraft at each step. `side` is +1 if its wake drifts towards greater offsets, and else −1."""

    name: str
    colour: str
    time_s: np.ndarray
    offset_ft: np.ndarray
    height_ft: np.ndarray
    vortex_ft: float
    side: int


def scene(study: SimulationStudy, result: SimulationResult, replay: Replay) -> Chart:
    """The approach around the pair's event, to play or to step through."""
    steps = result.steps
    along_nm = np.divide(steps.place_ft, FT_PER_NM)
    lead, trail = _tracks(result, replay)
    moment_s = trail.time_s[replay.moment]
    first_s = max(moment_s - _SHOWN_BEFORE_S, lead.time_s[0], trail.time_s[0])
    first_s = min(first_s, moment_s)
    last_s = min(first_s + _SHOWN_S, trail.time_s[-1])
    times_s = np.unique([*np.linspace(first_s, last_s, _FRAMES), moment_s])
    is_shown = (np.maximum(lead.time_s, trail.time_s) >= first_s - 10) & (lead.time_s <= last_s + 10)

    figure = go.Figure()
    for track, centre_ft in ((lead, 0.0), (trail, result.runway_separation_ft)):
        x = along_nm[is_shown]
        z = track.height_ft[is_shown]
        figure.add_trace(_line(f"{track.name}'s centreline", x, np.full(len(x), centre_ft), z, theme.GREY, 2))
        figure.add_trace(_line(f"{track.name}'s path", x, track.offset_ft[is_shown], z, track.colour, 4))

    def moving(frame: int) -> list[dict[str, Any]]:
        now_s = times_s[frame]
        ahead = min((lead, trail), key=lambda track: np.interp(now_s, track.time_s, along_nm))
        ages_s = np.linspace(0, _OLDEST_WAKE_S, _WAKE_POINTS)

        def when_shed(values: Any) -> np.ndarray:
            return np.interp(now_s - ages_s, ahead.time_s, values)

        drift_ft = ages_s * when_shed(replay.transport_kt) * FPS_PER_KT
        edge_ft = when_shed(ahead.offset_ft) + ahead.side * (ahead.vortex_ft + drift_ft)
        wake = _line(
            "Edge of the wake", when_shed(along_nm), edge_ft, when_shed(ahead.height_ft), theme.ORANGE, 9
        )
        return [wake | {"showlegend": True}, _marker(lead, along_nm, now_s), _marker(trail, along_nm, now_s)]

    titles = ("To go (NM)", "Across (ft)", "Height (ft)")
    layout = theme.scene(titles, (1.9, 1.0, 0.45), (-1.0, -1.6, 0.95))
    offsets_ft = np.concatenate([lead.offset_ft, trail.offset_ft, [0, result.runway_separation_ft]])
    heights_ft = np.concatenate([lead.height_ft[is_shown], trail.height_ft[is_shown]])
    layout["xaxis"]["range"] = [along_nm[is_shown].max(), along_nm[is_shown].min()]
    layout["yaxis"]["range"] = [offsets_ft.min() - 100, offsets_ft.max() + 100]
    layout["zaxis"]["range"] = [heights_ft.min() - 50, heights_ft.max() + 50]
    layout["zaxis"]["nticks"] = 4
    figure.update_layout(scene=layout)
    start = int(np.searchsorted(times_s, moment_s))
    playback.animate(figure, times_s.round().tolist(), start, moving, "Time since the lead passed the fix")
    figure.update_layout(sliders=[{"x": 0.28, "len": 0.72}])
    caption = (
        "The wake (orange) drifts across behind the aircraft in front. An encounter is counted when it comes "
        f"within {study.safe_encounter_ft:g} ft of the other, at any height."
    )
    return Chart("replay", "The same pair in three dimensions", figure, caption, wide=True, height=560)


def across(study: SimulationStudy, result: SimulationResult, replay: Replay) -> Chart:
    """Where each aircraft passed each place, and how far the wake had come when the second one did."""
    steps = result.steps
    along_nm = np.divide(steps.place_ft, FT_PER_NM)
    lead, trail = _tracks(result, replay)
    apart_ft = result.runway_separation_ft
    figure = theme.figure(
        "Distance before the lead's threshold (NM)", "Across (ft)", xaxis={"autorange": "reversed"}
    )
    for track, centre_ft, alert_ft in (
        (lead, 0.0, np.array(steps.lead_alert_ft)),
        (trail, apart_ft, np.array(steps.trail_alert_ft)),
    ):
        name = f"{track.name}'s alert bounds"
        figure.add_traces(
            theme.band(name, along_nm, centre_ft - alert_ft, centre_ft + alert_ft, track.colour, 0.1)
        )
        figure.add_trace(theme.line(track.name, along_nm, track.offset_ft, track.colour))
    headway_s = trail.time_s - lead.time_s
    reach_ft = np.abs(headway_s) * replay.transport_kt * FPS_PER_KT + study.safe_encounter_ft
    edge_ft = np.where(
        headway_s >= 0,
        lead.offset_ft + lead.vortex_ft + reach_ft,
        trail.offset_ft - trail.vortex_ft - reach_ft,
    )
    figure.add_trace(theme.line("Wake, with the safe distance", along_nm, edge_ft, theme.ORANGE, width=3))
    figure.add_vline(along_nm[replay.moment], line={"color": theme.GREY, "dash": "dot", "width": 1})
    caption = (
        "An encounter is where the orange line reaches the aircraft behind. A real pair would break off on "
        "leaving the shaded alert bounds."
    )
    return Chart("across", f"{replay.title}, from above", figure, caption, wide=True)


def _tracks(result: SimulationResult, replay: Replay) -> tuple[Track, Track]:
    steps = result.steps
    lead = Track(
        name="Lead",
        colour=theme.BLUE,
        time_s=np.array(replay.lead_time_s),
        offset_ft=np.array(replay.lead_offset_ft),
        height_ft=np.array(steps.lead_height_ft),
        vortex_ft=steps.lead_vortex_ft,
        side=1,
    )
    trail = Track(
        name="Trail",
        colour=theme.GREEN,
        time_s=np.array(replay.trail_time_s),
        offset_ft=np.array(replay.trail_offset_ft),
        height_ft=np.array(steps.trail_height_ft),
        vortex_ft=steps.trail_vortex_ft,
        side=-1,
    )
    return lead, trail


def _line(name: str, x: Any, y: Any, z: Any, colour: str, width: float) -> dict[str, Any]:
    place = {"x": np.round(x, 3).tolist(), "y": np.round(y).tolist(), "z": np.round(z).tolist()}
    style = {"mode": "lines", "line": {"color": colour, "width": width}, "showlegend": False}
    return {"type": "scatter3d", "name": name, **place, **style}


def _marker(track: Track, along_nm: np.ndarray, now_s: float) -> dict[str, Any]:
    place = {
        axis: [round(float(np.interp(now_s, track.time_s, values)), 3)]
        for axis, values in (("x", along_nm), ("y", track.offset_ft), ("z", track.height_ft))
    }
    style = {"mode": "markers", "marker": {"color": track.colour, "size": 7}}
    return {"type": "scatter3d", "name": track.name, **place, **style}
