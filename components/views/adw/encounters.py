"""Violating pairs in three dimensions, and the replay of any one."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Explorer, Note, Picker
from aerorisk.components.views.adw.plan import runways_3d
from aerorisk.components.views.playback import animate
from aerorisk.core.methods.adw import inputs
from aerorisk.core.methods.adw.result import AdwResult, Encounter
from aerorisk.core.methods.adw.simulation import violations
from aerorisk.core.methods.adw.study import AdwStudy
from aerorisk.core.methods.adw.traffic import case
from aerorisk.core.methods.adw.trajectories.model import OPERATIONS
from aerorisk.core.study.context import Context, Threads

_COLOURS, _EXAGGERATION = (theme.BLUE, theme.GREEN), 3


def blocks(study: AdwStudy, result: AdwResult) -> list[Block]:
    table, (first, second) = result.violation_table, (result.geometry.first.name, result.geometry.second.name)
    columns = {
        "trial": "Trial",
        f"position_{result.basis.unit.lower()}": f"Position ({result.basis.unit})",
        "closest_3d_ft": "Closest (ft)",
        "first_type": f"Type on {first}",
        "second_type": f"Type on {second}",
        "first_height_ft": f"Height from {first} (ft)",
        "second_height_ft": f"Height from {second} (ft)",
        "wind_kt": "Wind (kt)",
        "temperature_c": "Temp. (°C)",
    }
    caption = f"The first {len(table['trial']):,} of {result.violations:,}. Choose one to replay it."
    picker = Picker(
        "trial",
        "Violations",
        list(columns.values()),
        list(zip(*(table[name] for name in columns), strict=True)),
        caption,
    )
    return [Explorer(lambda view: [picker], lambda view: [_replay(study, result, view)])]


def _replay(study: AdwStudy, result: AdwResult, view: Mapping[str, str]) -> Block:
    trials = [str(trial) for trial in result.violation_table["trial"]]
    if view.get("trial", trials[0]) not in trials:
        return Note("That trial is not among this run's violations. Choose one from the list.", "caution")
    row = trials.index(view.get("trial", trials[0]))
    about = {name: values[row] for name, values in result.violation_table.items()}
    if row < len(result.encounters):
        pair = result.encounters[row]
    else:
        # Only the first violations are stored, so any other is flown again.
        flown = case.build(study, inputs.resolve(study, Context(Threads(1))), result.basis.range)
        pair, distance_ft = violations.encounter(flown.scenario, int(about["trial"]))
        if abs(distance_ft - float(about["closest_3d_ft"])) > 1:
            return Note(
                "This release flies that trial differently from the one that stored it. Run the study again.",
                "caution",
            )
    caption = (
        f"{about['first_type']} and {about['second_type']} pass {about['closest_3d_ft']:.0f} ft apart "
        f"({about['closest_2d_ft']:.0f} ft in plan). Faint lines are {len(result.encounters)} "
        "violating pairs. "
        f"Heights are drawn {_EXAGGERATION} times too large."
    )
    return Chart(
        "replay", f"Trial {about['trial']}", _figure(study, result, pair), caption, wide=True, height=560
    )


def _figure(study: AdwStudy, result: AdwResult, pair: Encounter) -> go.Figure:
    paths, ground = np.array([pair.first, pair.second]), runways_3d(result.geometry)
    figure, names = (
        go.Figure([ground]),
        [OPERATIONS[kind].capitalize() for kind in (study.first_operation, study.second_operation)],
    )
    for side, (end, name, colour) in enumerate(zip(("first", "second"), names, _COLOURS, strict=True)):
        x, y, z = theme.joined((getattr(each, end) for each in result.encounters), 3)
        faint = {
            "line": {"color": colour, "width": 1.5},
            "opacity": 0.3,
            "showlegend": False,
            "hoverinfo": "skip",
        }
        figure.add_scatter3d(name=f"{name}, other pairs", x=x, y=y, z=z, mode="lines", **faint)
        x, y, z = paths[side].T
        figure.add_scatter3d(name=name, x=x, y=y, z=z, mode="lines", line={"color": colour, "width": 6})
    spans = np.array(
        [
            np.ptp(values[np.isfinite(values)])
            for axis in "xyz"
            for values in [np.concatenate([t[axis] for t in figure.data])]
        ]
    )
    aspect = np.maximum(2 * spans * (1, 1, _EXAGGERATION) / spans[:2].max(), 0.05)
    figure.update_layout(
        scene=theme.scene(("East (ft)", "North (ft)", "Height (ft)"), tuple(aspect), (1.5, -1.5, 0.8))
    )

    def markers(index: int) -> list[dict[str, Any]]:
        x, y, z = paths[:, index].T.tolist()
        style = {
            "mode": "lines+markers",
            "marker": {"color": _COLOURS, "size": 6},
            "line": {"color": theme.RED, "width": 3},
        }
        return [
            {"type": "scatter3d", "name": "Separation", "x": x, "y": y, "z": z, "showlegend": False, **style}
        ]

    return animate(figure, pair.time_s, pair.time_s.index(0), markers)
