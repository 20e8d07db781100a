"""The pairs of flights that set each bound, as a list and in three dimensions."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Cell, Chart, Explorer, Knob, Table
from aerorisk.components.views.adw.plan import runways_3d
from aerorisk.components.views.playback import animate
from aerorisk.core.base import text
from aerorisk.core.methods.adw.result import AdwResult, Encounter, LimitingPair
from aerorisk.core.methods.adw.study import AdwStudy
from aerorisk.core.methods.adw.trajectories.model import OPERATIONS

_COLOURS = (theme.BLUE, theme.GREEN)
_EXAGGERATION = 3


def blocks(study: AdwStudy, result: AdwResult) -> list[Block]:
    pairs = result.limiting_pairs
    names = [_name(pair, result.basis.unit) for pair in pairs] or [
        f"Trial {each.trial}" for each in result.encounters
    ]
    knob = Knob(
        "pair",
        "Pair",
        "1",
        {str(number): f"{number}. {name.split()[0]}" for number, name in enumerate(names, 1)},
    )

    def shown(view: Mapping[str, str]) -> list[Block]:
        index = int(text.parsed(view.get("pair"), 1, 1, len(names))) - 1
        passing = f"They pass {pairs[index].closest_ft} ft apart. " if pairs else ""
        caption = (
            f"{passing}Faint lines are the other pairs. Heights are drawn {_EXAGGERATION} times too large."
        )
        return [
            Chart(
                "replay",
                names[index],
                _figure(study, result, result.encounters[index]),
                caption,
                wide=True,
                height=560,
            )
        ]

    return [Explorer(lambda view: [knob], shown), *([_table(result)] if pairs else [])]


def _name(pair: LimitingPair, unit: str) -> str:
    types = " and ".join(code or "unknown type" for code in pair.types)
    return f"{'Real' if pair.is_observed else 'Simulated'} {types} at {_reach(pair):.2f} {unit}"


def _reach(pair: LimitingPair) -> float:
    return round(pair.positions[pair.end == "outer"], 2)


def _table(result: AdwResult) -> Table:
    first, second = result.geometry.first.name, result.geometry.second.name

    def cells(number: int, pair: LimitingPair) -> dict[str, Cell]:
        return {
            "Pair": number,
            "Bound": pair.end,
            "Flights": "real" if pair.is_observed else "simulated",
            f"Reaches ({result.basis.unit})": _reach(pair),
            f"Type, {first}": pair.types[0],
            "Missed at (NM)": pair.missed_distance_nm,
            "Speed there (kt)": pair.start_speed_kt,
            "Height there (ft)": pair.start_height_ft,
            f"{first}: speed (kt)": pair.speeds_kt[0],
            f"{first}: height (ft)": pair.heights_ft[0],
            f"Type, {second}": pair.types[1],
            f"{second}: time (s)": pair.times_s[1],
            f"{second}: speed (kt)": pair.speeds_kt[1],
            f"{second}: height (ft)": pair.heights_ft[1],
            f"Headwind, {first} (kt)": pair.headwinds_kt[0] if pair.headwinds_kt else None,
            f"Headwind, {second} (kt)": pair.headwinds_kt[1] if pair.headwinds_kt else None,
        }

    rows = [cells(number, pair) for number, pair in enumerate(result.limiting_pairs, 1)]
    caption = (
        "Speeds are over the ground. Those under a runway's name are at the closest approach, as is the "
        "time since brake release."
    )
    return Table(
        "limiting-pairs",
        "The pairs that set each bound",
        list(rows[0]),
        [list(row.values()) for row in rows],
        caption,
    )


def _figure(study: AdwStudy, result: AdwResult, pair: Encounter) -> go.Figure:
    paths = np.array([pair.first, pair.second])
    figure = go.Figure([runways_3d(result.geometry)])
    names = [OPERATIONS[kind].capitalize() for kind in (study.first_operation, study.second_operation)]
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
    drawn = np.hstack([[trace[axis] for axis in "xyz"] for trace in figure.data])
    spans = np.nanmax(drawn, axis=1) - np.nanmin(drawn, axis=1)
    aspect = np.maximum(2 * spans * (1, 1, _EXAGGERATION) / spans[:2].max(), 0.05)
    figure.update_layout(
        scene=theme.scene(("East (ft)", "North (ft)", "Height (ft)"), tuple(aspect), (1.9, -1.9, 0.7))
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
