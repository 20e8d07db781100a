"""Encounters found in tracks, and the model learned from them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.base import links
from aerorisk.components.results import theme
from aerorisk.components.results.blocks import (
    Block,
    Chart,
    Explorer,
    Export,
    Note,
    Picker,
    Section,
    Table,
    View,
)
from aerorisk.components.views.encounters import browser, histograms, networks, paths
from aerorisk.core.base import text
from aerorisk.core.base.csvfile import to_csv
from aerorisk.core.inputs.tables.times import spell_time
from aerorisk.core.methods.encounters.learning.fitting import stored_model
from aerorisk.core.methods.encounters.learning.result import Learned, LearningResult
from aerorisk.core.methods.encounters.learning.study import LearningStudy
from aerorisk.core.methods.encounters.model.correlated import VARIABLES
from aerorisk.core.numerics.intervals import Bounded

_METHOD = """\
Tracks of one aircraft from several sensors are merged. Every pair within 2.5 NM is given a TCAS-like test
each 5 s. Those that pass lose their outliers, are smoothed (σ = 5 s horizontally and 15 s vertically) and
interpolated to 1 Hz, and are tested again. Parallel-runway operations and formations are left out. What
remains is measured for the sixteen variables, and counted into the tables N.

A graph is judged by its Bayesian score, the log probability of the data given it. To update a model, each row
of its tables counts as the prior weight α:

    P(bin | parents) = (α · P_existing + N) / (α + Σ N)

Source: Kochenderfer, Espindle, Kuchar and Griffith (2008), section 3 and appendices D to K.
"""
_MOST_MAP_CELLS = 200_000
_LIMITS = (
    "Only aircraft in the tracks can meet. ADS-B alone misses much light traffic, and so most encounters.",
    "Smoothing flattens brief climbs and turns, and speeds are over the ground.",
    "Altitudes are not corrected for pressure, as in the report, and the ground is flat around each airport.",
    "Manoeuvres that pilots made for TCAS stay in the data.",
)


def _finding(study: LearningStudy, result: LearningResult) -> list[Block]:
    blocks: list[Block] = [_funnel(result)]
    if result.data_set:
        link = (
            "Open it in the encounter browser.",
            links.move("encounters", **_with_the_new_model(study, result)),
        )
        blocks.append(Note("Every encounter study can use this model.", link=link))
    if result.cells:
        blocks.append(_map(result))
    return blocks


def _with_the_new_model(study: LearningStudy, result: LearningResult) -> dict[str, Any]:
    """The new model, and the encounter rate if the tracks are real."""
    values: dict[str, object] = {"model": result.data_set}
    if study.tracks and result.encounters_per_h:
        values["encounters_per_h"] = float(f"{min(result.encounters_per_h.value, 100):.3g}")
    return values


def _funnel(result: LearningResult) -> Chart:
    (_, tracks), (_, aircraft), *of_pairs = result.funnel
    counts = [count for _, count in of_pairs]
    bars = go.Bar(
        name="Left",
        y=[stage for stage, _ in of_pairs],
        x=counts,
        text=[f"{count:,}" for count in counts],
        textposition="auto",
        orientation="h",
        marker_color=theme.BLUE,
    )
    figure = theme.figure("Pairs of aircraft left", "", bars, yaxis={"autorange": "reversed"})
    caption = (
        f"From the top, each bar is the pairs left after one more test, among {aircraft:,} aircraft in "
        f"{tracks:,} tracks."
    )
    return Chart("funnel", "From close pairs to encounters", figure, caption, wide=True)


def _map(result: LearningResult) -> Chart:
    lat, lon, hours = np.transpose(result.cells)
    size = result.cell_deg
    to_scale = {"scaleanchor": "x", "scaleratio": 1 / np.cos(np.radians(lat.mean()))}
    figure = theme.figure("Longitude (°)", "Latitude (°)", yaxis=to_scale)
    rows = np.round((lat - lat.min()) / size).astype(int)
    columns = np.round((lon - lon.min()) / size).astype(int)
    if (rows.max() + 1) * (columns.max() + 1) < _MOST_MAP_CELLS:
        grid = np.full((rows.max() + 1, columns.max() + 1), np.nan)
        grid[rows, columns] = np.log10(hours.clip(1e-3))
        figure.add_heatmap(
            name="log₁₀ flight hours",
            x=lon.min() + size * np.arange(grid.shape[1]),
            y=lat.min() + size * np.arange(grid.shape[0]),
            z=grid,
            colorscale=[[0, theme.translucent(theme.SKY, 0.15)], [1, theme.BLUE]],
            showscale=False,
            hoverongaps=False,
        )
    if result.encounters:
        places = [(each.lon_deg // size, each.lat_deg // size) for each in result.encounters]
        cells, counts = np.unique(places, axis=0, return_counts=True)
        diameters = 6 + 12 * np.sqrt((counts - 1) / max(counts.max() - 1, 4))
        figure.add_scatter(
            name="Encounters",
            x=(cells[:, 0] + 0.5) * size,
            y=(cells[:, 1] + 0.5) * size,
            hovertext=counts,
            mode="markers",
            marker={"color": theme.RED, "size": diameters, "opacity": 0.75},
        )
    caption = (
        f"In cells of {size * 60:.2g} NM, the shading is flight time on a log scale and a dot's size the "
        "number of encounters."
    )
    return Chart("map", "Where aircraft fly and meet", figure, caption, wide=True, height=440)


def _browse(study: LearningStudy, result: LearningResult) -> list[Block]:
    shown = [each for each in result.encounters if each.replay]
    classes = result.histograms["A"].labels
    rows: list[tuple[Any, ...]] = [
        (number, spell_time(each.time_s), *each.names, *browser.variable_cells(each.values, classes))
        for number, each in enumerate(shown)
    ]
    picker = Picker(
        "encounter",
        "Observed encounters",
        ("Encounter", "Time (UTC)", "AC1", "AC2", *browser.VARIABLE_COLUMNS),
        rows,
        f"The first {len(shown):,} of {result.encounters_found:,}.",
    )

    def chosen(view: Mapping[str, str]) -> list[Block]:
        number = int(text.parsed(view.get("encounter"), 0, 0, len(shown) - 1))
        each = shown[number]
        assert each.replay
        return paths.charts(f"Encounter {number}: {' and '.join(each.names)}", each.replay)

    return [Explorer(lambda view: [picker], chosen)]


def _compare(study: LearningStudy, result: LearningResult) -> list[Block]:
    def percent(share: Bounded | None) -> str | None:
        return f"{share.value:.2%} ({share.low:.2%} to {share.high:.2%})" if share else None

    rows = [
        (each.name, percent(each.observed), percent(each.existing), percent(each.learned))
        for each in result.features
    ]
    shares = Table(
        "features",
        "Two features that test a model",
        ("Share (95%)", "Observed", "Existing model", "New model"),
        rows,
    )
    return [histograms.explorer(result), shares]


def _learning(study: LearningStudy, result: LearningResult) -> list[Block]:
    learned = _learned(result)
    filled = [f"{table.rows_with_data:,} of {table.rows:,} rows have data" for table in learned.shares]
    bars = go.Bar(
        name="Your data",
        y=networks.NODE_TITLES,
        x=[100 * table.share for table in learned.shares],
        orientation="h",
        hovertext=filled,
        marker_color=theme.BLUE,
    )
    curves = (
        theme.trail(name, np.transpose(points), colour)
        for (name, points), colour in zip(learned.convergence.items(), theme.SERIES, strict=False)
    )
    logs: dict[str, Any] = {"xaxis": {"type": "log"}, "yaxis": {"type": "log"}}
    rows = [
        (each.network, each.name, each.edges, each.parameters, round(each.score, 1))
        for each in learned.candidates
    ]
    used = (
        "The update keeps the existing model's graph."
        if study.method == "update"
        else "The new model has the best graph."
    )
    rates = ", ".join(f"{rate:.3f}" for rate in learned.resample_rates)
    return [
        Chart(
            "convergence",
            "Convergence",
            theme.figure("Encounters used", "Greatest change per encounter", *curves, **logs),
            "The lower a curve ends, the less an encounter changes the tables; the report reaches 10⁻⁴.",
            wide=True,
        ),
        Chart(
            "shares",
            "How much of each table is your data",
            theme.figure("Your data (%)", "Variable", bars, xaxis_range=[0, 100], yaxis_autorange="reversed"),
            "A long bar is a table that follows your encounters, and a short one still follows the prior.",
            wide=True,
            height=520,
        ),
        Table(
            "candidates",
            "Candidate graphs, best first",
            ("Network", "Graph", "Edges", "Parameters", "Log Bayesian score"),
            rows,
            f"{used} Resampling rates: {rates}.",
        ),
        networks.explorer(learned.data_set),
    ]


def _learned(result: LearningResult) -> Learned:
    assert result.learned
    return result.learned


def _model_file(study: LearningStudy, result: LearningResult) -> bytes:
    return stored_model.content(_learned(result).data_set)


def _encounters_csv(study: LearningStudy, result: LearningResult) -> bytes:
    rows = (
        (spell_time(each.time_s), each.lat_deg, each.lon_deg, *each.names, *each.values)
        for each in result.encounters
    )
    return to_csv(("time_utc", "lat_deg", "lon_deg", "ac1", "ac2", *VARIABLES), rows)


def _has_encounters(study: LearningStudy, result: LearningResult) -> bool:
    return bool(result.encounters)


def _has_model(study: LearningStudy, result: LearningResult) -> bool:
    return result.learned is not None


VIEW = View(
    sections=(
        Section("finding", "Search", _finding),
        Section("browse", "Encounters", _browse, _has_encounters),
        Section("compare", "Against the model", _compare, _has_encounters),
        Section("learning", "New model", _learning, _has_model),
    ),
    method=_METHOD,
    limits=_LIMITS,
    exports=(
        Export("model.txt", "The model in Lincoln's format", _model_file, _has_model),
        Export("encounters.csv", "The encounters (CSV)", _encounters_csv, _has_encounters),
    ),
)
