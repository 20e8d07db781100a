"""What pairing gives a fleet on these runways, and which other runways this pair could use."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.base import links
from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Cell, Chart, Explorer, Knob, Note, Table
from aerorisk.components.views.trade.sensitivity import marker
from aerorisk.core.methods.paired import finding, wording
from aerorisk.core.methods.paired.result import Capacity, FleetMatrix, OtherPair, PairedResult
from aerorisk.core.methods.paired.study import PairedStudy
from aerorisk.core.methods.paired.wording import HEADLINES, down, up
from aerorisk.core.study.findings import Finding

_COLOURS: dict[Finding, str] = {"meets": theme.BLUE, "undecided": theme.GREY, "misses": theme.RED}
_SYMBOLS: dict[Finding, str] = {"meets": "circle", "undecided": "diamond", "misses": "x"}
_MOST_LABELLED_TYPES = 14


def fleet_blocks(study: PairedStudy, result: PairedResult) -> list[Block]:
    matrix = result.fleet
    assert matrix
    margins_ft = [
        [down(result.runway_separation_ft) - up(needed_ft) for needed_ft in row] for row in matrix.needed_ft
    ]
    pairs: list[tuple[Cell, ...]] = [
        (
            lead,
            trail,
            round(100 * matrix.shares[row] * matrix.shares[column], 2),
            up(matrix.front_gate_ft[row][column]),
            up(matrix.needed_ft[row][column]),
            margins_ft[row][column],
        )
        for row, lead in enumerate(matrix.aircraft)
        for column, trail in enumerate(matrix.aircraft)
    ]
    columns = ("Lead", "Trail", "Traffic (%)", "Front gate (ft)", "Separation needed (ft)", "Margin (ft)")
    caption = (
        f"Each pair has its own front gate, and the study's errors. {wording.fleet_source(study, result)}"
    )
    return [
        *([_capacity_chart(study, result, result.capacity)] if result.capacity else []),
        _matrix_chart(matrix, margins_ft),
        Table("fleet-pairs", "Every pair of types", columns, pairs, caption),
    ]


def us_blocks(study: PairedStudy, result: PairedResult) -> list[Block]:
    pairs = {f"{pair.airport} {pair.lead_runway}/{pair.trail_runway}": pair for pair in result.us_pairs}
    found = {name: finding.of_other_pair(pair, result.monitors) for name, pair in pairs.items()}
    figure = theme.figure(
        "Runway separation (ft)", "Threshold stagger (ft)", yaxis_tickformat=",", showlegend=True
    )
    for kind, headline in HEADLINES.items():
        names = [name for name in pairs if found[name] == kind]
        figure.add_scatter(
            name=f"{headline}, {len(names)}",
            x=[down(pairs[name].separation_ft) for name in names],
            y=[round(pairs[name].stagger_ft) for name in names],
            text=[theme.plain(name) for name in names],
            mode="markers",
            marker={"color": _COLOURS[kind], "symbol": _SYMBOLS[kind], "size": 9, "opacity": 0.75},
        )
    rows: list[tuple[Cell, ...]] = [
        (
            name,
            pair.title,
            down(pair.separation_ft),
            up(pair.separation_error_ft),
            round(pair.stagger_ft),
            up(pair.needed_ft),
            _margin_ft(pair),
            HEADLINES[found[name]] + _cause(pair),
        )
        for name, pair in pairs.items()
    ]
    lengths = (f"{length} (ft)" for length in ("Apart", "Accuracy", "Stagger", "Needed", "Margin"))
    marks = (
        "Each mark is a pair of runways in one direction. Its shape says whether this study's aircraft fit."
    )
    listed = (
        f"Parallel runways under 2,500 ft apart and at least {study.shortest_runway_ft:,.0f} ft long. "
        "The first of each pair is the lead's, chosen to need less separation."
    )
    return [
        Chart("us-margins", "Closely spaced runways in the US", figure, marks, wide=True),
        Table(
            "us-pairs", f"{len(pairs)} runway pairs", ("Pair", "Airport", *lengths, "Finding"), rows, listed
        ),
        _open_one(pairs),
    ]


def _open_one(pairs: Mapping[str, OtherPair]) -> Explorer:
    """A list of the pairs, and a link that opens this study on the chosen one."""
    options = {name: f"{name} · {pairs[name].title}" for name in sorted(pairs)}

    def chosen(view: Mapping[str, str]) -> str:
        return view["us_pair"] if view.get("us_pair") in pairs else next(iter(pairs))

    def blocks(view: Mapping[str, str]) -> list[Block]:
        pair = pairs[chosen(view)]
        there = {
            "airport": pair.airport,
            "first_runway": pair.lead_runway,
            "second_runway": pair.trail_runway,
        }
        link = links.move("paired", runway_separation_ft=None, stagger_ft=None, tracks=None, **there)
        said = f"{chosen(view)} is {down(pair.separation_ft):,} ft apart and needs {up(pair.needed_ft):,} ft."
        return [Note(said, link=("Study this pair.", link))]

    return Explorer(lambda view: [Knob("us_pair", "Look up a pair", chosen(view), options)], blocks)


def _capacity_chart(study: PairedStudy, result: PairedResult, capacity: Capacity) -> Chart:
    apart_ft = result.runway_separation_ft
    ends_ft = [min(apart_ft, capacity.separation_ft[0]) - 50, max(apart_ft, capacity.separation_ft[-1]) + 50]
    single = capacity.single_per_h
    most = capacity.by_separation_per_h[-1]
    here = capacity.paired_per_h.value
    separations_ft = [ends_ft[0], *capacity.separation_ft, ends_ft[1]]
    figure = theme.figure(
        "Runway separation (ft)",
        "Arrivals an hour",
        theme.line(
            "With pairing", separations_ft, [single, *capacity.by_separation_per_h, most], theme.BLUE, width=3
        ),
        theme.line(f"One stream on one runway, {down(single)}", ends_ft, [single] * 2, theme.GREY, "dash"),
        marker(f"These runways, {down(here)}", apart_ft, here, theme.ORANGE),
        yaxis={"rangemode": "tozero"},
    )
    caption = (
        f"Successive arrivals are paired if they fit: {down(most)} an hour when all do. Between pairs they "
        f"keep the radar or wake minimum plus {study.arrival_buffer_s:g} s, with no departures."
    )
    return Chart("capacity", "What pairing gives this fleet", figure, caption, wide=True, overlay=True)


def _matrix_chart(matrix: FleetMatrix, margins_ft: list[list[int]]) -> Chart:
    names = [theme.plain(name) for name in matrix.aircraft]
    reach_ft = max(int(np.abs(margins_ft).max()), 1)
    heatmap = go.Heatmap(
        name="Margin (ft)",
        x=names,
        y=names,
        z=margins_ft,
        zmin=-reach_ft,
        zmax=reach_ft,
        colorscale=[[0, "#E8894A"], [0.4999, "#FBE9DC"], [0.5, "#D5EAF7"], [1, theme.SKY]],
        texttemplate="%{z:,.0f}" if len(names) <= _MOST_LABELLED_TYPES else "",
        textfont={"size": 10, "color": theme.INK},
        hovertemplate="%{y} leads %{x}: margin %{z:,.0f}<extra></extra>",
        colorbar={"title": {"text": "Margin (ft)", "side": "right"}, "thickness": 10, "outlinewidth": 0},
        xgap=1,
        ygap=1,
    )
    axis = {"type": "category", "showgrid": False}
    figure = theme.figure("Trail, slowest first", "Lead, slowest first", heatmap, xaxis=axis, yaxis=axis)
    caption = (
        f"Blue pairs fit and orange ones do not. {down(100 * matrix.as_they_come.value)}% of arrivals "
        f"can be paired as they come, and {down(100 * matrix.if_ordered.value)}% with either in front."
    )
    return Chart("fleet-matrix", "Which types can be paired", figure, caption, wide=True, height=460)


def _margin_ft(pair: OtherPair) -> int:
    return down(pair.separation_ft) - up(pair.needed_ft)


def _cause(pair: OtherPair) -> str:
    if not pair.keeps_the_limit:
        return ": front gate too short"
    return ": runway data in doubt" if pair.is_doubted else ""
