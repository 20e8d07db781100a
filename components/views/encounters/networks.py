"""The two networks as graphs, and any node's table."""

import itertools
from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Explorer, Knob, Table
from aerorisk.core.methods.encounters.model.correlated import (
    DYNAMIC,
    TITLES,
    VARIABLES,
    EncounterModel,
    Network,
)
from aerorisk.core.storage import datasets

_NAMES = ("A", "L", "χ", "β", "C₁", "C₂", "v₁", "v₂", "v̇₁", "v̇₂", "ḣ₁", "ḣ₂", "ψ̇₁", "ψ̇₂", "hmd", "vmd")
_NAMES += tuple(f"{_NAMES[node]}′" for node in DYNAMIC)  # type: ignore[assignment]
_SUBJECTS = (*range(len(VARIABLES)), *DYNAMIC)
_KEYS = (*VARIABLES, *(f"{VARIABLES[node]}-next" for node in DYNAMIC))
NODE_TITLES = (*TITLES, *(f"{TITLES[node]}, a second later" for node in DYNAMIC))
_AT_THE_SIDE = 0.5
_ARROW = {"axref": "x", "ayref": "y", "arrowhead": 2, "standoff": 19, "startstandoff": 19, "text": ""}


def explorer(reference: str) -> Explorer:
    knob = Knob("node", "Table of", "A", dict(zip(_KEYS, NODE_TITLES, strict=True)))

    def blocks(view: Mapping[str, str]) -> list[Block]:
        model: EncounterModel = datasets.load(reference, "encounter-model")
        node = _KEYS.index(view["node"]) if view.get("node") in _KEYS else 0
        return [
            Chart(
                "initial",
                "Initial network",
                _graph(model.initial, node),
                "An arrow leads from a variable to one that depends on it.",
                wide=True,
                height=460,
            ),
            Chart(
                "transition",
                "Transition network",
                _graph(model.transition, node),
                "A prime marks the next second.",
                wide=True,
                height=460,
            ),
            _table(model, node),
        ]

    return Explorer(lambda view: [knob], blocks)


def _graph(network: Network, chosen: int) -> go.Figure:
    edges = [(parent, child) for child, parents in enumerate(network.parents) for parent in parents]
    nodes = [
        node for node in network.order() if network.counts[node].size or any(node in edge for edge in edges)
    ]
    # On an ellipse, parents first, no arrow can pass through a third node.
    turns = dict(zip(nodes, 1j * np.exp(-2j * np.pi * np.arange(len(nodes)) / len(nodes)), strict=True))
    hidden = {"visible": False, "range": [-1.45, 1.45]}
    figure = go.Figure(layout={"xaxis": hidden, "yaxis": hidden, "showlegend": False})
    for parent, child in edges:
        figure.add_annotation(
            x=turns[child].real,
            y=turns[child].imag,
            ax=turns[parent].real,
            ay=turns[parent].imag,
            arrowcolor=theme.RED if child == chosen else theme.translucent(theme.GREY, 0.6),
            arrowwidth=2 if child == chosen else 1.2,
            **_ARROW,
        )
    colours = [theme.translucent(theme.ORANGE if node == chosen else theme.SKY, 0.55) for node in nodes]
    places = np.array(list(turns.values()))
    at = {
        "x": places.real,
        "y": places.imag,
        "mode": "markers+text",
        "hoverinfo": "skip",
        "cliponaxis": False,
    }
    marker = {"size": 32, "color": colours}
    figure.add_scatter(name="Symbols", marker=marker, text=[_NAMES[node] for node in nodes], **at)
    figure.add_scatter(
        name="Variables",
        marker=marker | {"opacity": 0},
        text=[NODE_TITLES[node] for node in nodes],
        textposition=[_outwards(place) for place in places],
        textfont={"size": 11},
        **at,
    )
    return figure


def _outwards(place: complex) -> str:
    if abs(place.real) < _AT_THE_SIDE:
        return "top center" if place.imag > 0 else "bottom center"
    return "middle right" if place.real > 0 else "middle left"


def _table(model: EncounterModel, node: int) -> Table:
    network = model.initial if node < len(VARIABLES) else model.transition
    parents, size = network.parents[node], network.sizes[node]
    given = itertools.product(*(model.bin_labels(_SUBJECTS[parent]) for parent in parents))
    totals, chances = (
        network.counts[node].reshape(-1, size).sum(axis=1).round(),
        network.table(node).reshape(-1, size).round(4),
    )
    rows = [
        (*labels, total, *row)
        for labels, total, row in zip(given, totals.tolist(), chances.tolist(), strict=True)
    ]
    columns = (*(_NAMES[parent] for parent in parents), "Count", *model.bin_labels(_SUBJECTS[node]))
    caption = (
        f"Probabilities with the add-one prior. {np.mean(totals == 0):.0%} of the {len(totals):,} rows have "
        "no counts, and are uniform."
    )
    return Table("node", NODE_TITLES[node], columns, rows, caption)
