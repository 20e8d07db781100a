"""Which types can be paired on these runways, and which other runways this pair could use."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.base import links
from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Cell, Chart, Explorer, Knob, Note, Table
from aerorisk.core.methods.paired.result import FleetMatrix, OtherPair, PairedResult
from aerorisk.core.methods.paired.study import PairedStudy
from aerorisk.core.methods.paired.study.fleet import SAN_FRANCISCO_FLEET
from aerorisk.core.methods.paired.wording import down, up
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Finding

_STANDING: dict[Finding, str] = {"meets": "feasible", "undecided": "undecided", "misses": "not feasible"}
_COLOURS: dict[Finding, str] = {"meets": theme.BLUE, "undecided": theme.GREY, "misses": theme.RED}
_SYMBOLS: dict[Finding, str] = {"meets": "circle", "undecided": "diamond", "misses": "x"}
_MOST_LABELLED_TYPES = 14


def fleet_blocks(study: PairedStudy, result: PairedResult) -> list[Block]:
    matrix = result.fleet
    assert matrix
    margins_ft = [
        [down(result.runway_separation_ft) - up(needed_ft) for needed_ft in row] for row in matrix.needed_ft
    ]
    shares: list[tuple[Cell, ...]] = [
        ("In the order in which they come", *_percentages(matrix.as_they_come)),
        ("With either put in front", *_percentages(matrix.if_ordered)),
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
    return [
        _matrix_chart(matrix, margins_ft),
        Table(
            "pairable",
            "Share of the traffic that can be paired",
            ("Two arrivals drawn at random", "Can be paired (%)", "At least (%)", "At most (%)"),
            shares,
            "The range covers the accuracy of the runway data, and of the errors if they are measured.",
        ),
        Note(_fleet_source(study, result, matrix)),
        Table(
            "fleet-pairs",
            "Every pair of types",
            ("Lead", "Trail", "Traffic (%)", "Front gate (ft)", "Separation needed (ft)", "Margin (ft)"),
            pairs,
            "Each pair has the front gate of its own speeds, and is judged to the threshold.",
        ),
    ]


def us_blocks(study: PairedStudy, result: PairedResult) -> list[Block]:
    pairs = result.us_pairs
    standings = [_finding(pair) for pair in pairs]
    figure = theme.figure("Runway separation (ft)", "Margin (ft)")
    for finding, standing in _STANDING.items():
        chosen = [pair for pair, found in zip(pairs, standings, strict=True) if found == finding]
        figure.add_scatter(
            name=f"{standing.capitalize()}, {len(chosen)}",
            x=[down(pair.separation_ft) for pair in chosen],
            y=[_margin_ft(pair) for pair in chosen],
            text=[theme.plain(f"{pair.airport} {pair.lead_runway}/{pair.trail_runway}") for pair in chosen],
            mode="markers",
            marker={"color": _COLOURS[finding], "symbol": _SYMBOLS[finding], "size": 8, "opacity": 0.75},
        )
    figure.add_hline(0, line={"color": theme.GREY, "dash": "dash", "width": 1})
    rows: list[tuple[Cell, ...]] = [
        (
            f"{pair.airport} {pair.title}".strip(),
            pair.lead_runway,
            pair.trail_runway,
            down(pair.separation_ft),
            up(pair.separation_error_ft),
            round(pair.stagger_ft),
            up(pair.needed_ft),
            _margin_ft(pair),
            _standing(pair),
        )
        for pair in pairs
    ]
    columns = (
        "Airport",
        "Lead",
        "Trail",
        "Apart (ft)",
        "Accuracy (ft)",
        "Stagger (ft)",
        "Needed (ft)",
        "Margin (ft)",
        "Finding",
    )
    return [
        Chart(
            "us-margins",
            "Closely spaced runways in the US",
            figure,
            "Each mark is a pair of runways in one direction; above the dashed line, this study's aircraft "
            "fit, with the errors that they have here.",
        ),
        _open_one(study, pairs),
        Table(
            "us-pairs",
            f"{len(pairs)} pairs at {len({pair.airport for pair in pairs})} airports",
            columns,
            rows,
            "Parallel runways under 2,500 ft apart and at least "
            f"{study.shortest_runway_ft:,.0f} ft long, judged "
            "to the threshold with the lead on whichever runway needs less.",
        ),
    ]


def _open_one(study: PairedStudy, pairs: Sequence[OtherPair]) -> Explorer:
    """A list of the pairs by airport, and a link that opens this study on the chosen one."""
    named = {f"{pair.airport} {pair.lead_runway}/{pair.trail_runway}": pair for pair in pairs}
    options = {name: f"{name} · {named[name].title}" for name in sorted(named)}

    def chosen(view: Mapping[str, str]) -> str:
        return view["us_pair"] if view.get("us_pair") in named else next(iter(named))

    def blocks(view: Mapping[str, str]) -> list[Block]:
        name = chosen(view)
        pair = named[name]
        there = {
            "airport": pair.airport,
            "first_runway": pair.lead_runway,
            "second_runway": pair.trail_runway,
            "runway_separation_ft": None,
            "stagger_ft": None,
            "whole_approach": True,
            "tracks": None,
        }
        said = (
            f"{name} is {down(pair.separation_ft):,} ft apart and needs {up(pair.needed_ft):,} ft: "
            f"{_standing(pair)}."
        )
        return [
            Note(said, link=("Study this pair.", links.study_path(study.model_dump(mode="json") | there)))
        ]

    return Explorer(lambda view: [Knob("us_pair", "Look up a pair", chosen(view), options)], blocks)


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
        "Blue pairs have feet to spare and orange ones are short: "
        f"{_percentages(matrix.as_they_come)[0]}% of "
        f"the traffic can be paired as it comes, and {_percentages(matrix.if_ordered)[0]}% "
        "with either in front."
    )
    return Chart("fleet-matrix", "Which types can be paired", figure, caption, height=420)


def _fleet_source(study: PairedStudy, result: PairedResult, matrix: FleetMatrix) -> str:
    said = "The types, final speeds and spans are those typed under “Fleet”."
    if study.fleet == SAN_FRANCISCO_FLEET:
        said = (
            "The fleet is San Francisco's twelve commonest types in 2020 and 2021, and their "
            "final speeds are "
            "the ground speeds measured there."
        )
        if not result.pair.startswith("KSFO"):
            said += " It stands in for this airport's: type your own under “Fleet”."
    if matrix.covered_share is not None:
        said += (
            " The shares are those of the tracks, of whose approaches these types are "
            f"{matrix.covered_share:.0%}."
        )
    return f"{said} Every type is given the study's errors."


def _percentages(share: Bounded) -> tuple[int, int, int]:
    """The share and its lower limit rounded down, and its upper limit rounded up."""
    value, low, high = (round(100 * each, 6) for each in (share.value, share.low, share.high))
    return math.floor(value), math.floor(low), math.ceil(high)


def _margin_ft(pair: OtherPair) -> int:
    return down(pair.separation_ft) - up(pair.needed_ft)


def _standing(pair: OtherPair) -> str:
    if not pair.keeps_the_limit:
        return "front gate too short"
    return "runway data in doubt" if pair.is_doubted else _STANDING[_finding(pair)]


def _finding(pair: OtherPair) -> Finding:
    if not pair.keeps_the_limit:
        return "misses"
    if pair.is_doubted:
        return "undecided"
    error_ft = pair.separation_error_ft
    return findings.decide(pair.needed_low_ft - error_ft, pair.needed_high_ft + error_ft, pair.separation_ft)
