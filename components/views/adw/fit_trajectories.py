"""A trajectory model in view: the paper's figures 2 to 4, and its held-out coverage."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.base import links
from aerorisk.components.results import theme
from aerorisk.components.results.blocks import (
    Block,
    Chart,
    Explorer,
    Export,
    Knob,
    Note,
    Section,
    Table,
    View,
)
from aerorisk.core.base import text
from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.methods.adw import files
from aerorisk.core.methods.adw.fit.result import FitResult
from aerorisk.core.methods.adw.fit.study import FitStudy
from aerorisk.core.methods.adw.trajectories import validation, wording
from aerorisk.core.methods.adw.trajectories.model import (
    BAND_STEP_S,
    INPUT_NAMES,
    INPUT_UNITS,
    Diagnostics,
    ModelSet,
    TrajectoryModel,
)
from aerorisk.core.methods.adw.trajectories.observed import Observed
from aerorisk.core.storage import datasets

_METHOD = """\
Each flight is its speed and height every second from a reference time: brake release, touchdown or the lowest
point. Both are scaled, and the principal components that hold 99.5% of the variance are kept, or as many as
the sample supports. Each component's score is regressed on headwind, temperature, elevation, runway length
and missed-approach distance, and a distribution is fitted to its residual:

    profile = mean + Σ (intercept + slopes · inputs + residual) · component

Distinct groups of flights, such as two climb procedures, get a model each and are flown by their shares.
Missed approaches are grouped by where they begin. A generated flight whose speeds, accelerations, climb rates
or heights go more than a small allowance beyond those of its model's own flights is drawn again.

Source: Henry, Schmitz, Kelbaugh and Revenko (2013), section IV.B.
"""
_TIME = "Time from the reference (s)"
_DRAWS = 1500


def _models(result: FitResult) -> ModelSet:
    models: ModelSet = datasets.load(result.data_set, files.KIND.name)
    return models


def _inspect(study: FitStudy, result: FitResult) -> list[Block]:
    models = {f"{model.operation}-{model.aircraft}": model for model in _models(result).models}
    knobs = [
        Knob(
            "model", "Model", next(iter(models)), {key: wording.title(model) for key, model in models.items()}
        ),
        Knob("component", "Component", "1", {str(number): str(number) for number in range(1, 6)}),
        Knob(
            "input",
            "Regressed on",
            "0",
            {str(index): name.capitalize() for index, name in enumerate(INPUT_NAMES)},
        ),
    ]

    def blocks(view: Mapping[str, str]) -> list[Block]:
        model = models.get(view.get("model", "")) or models[knobs[0].value]
        if not (found := model.record.diagnostics):
            return [Note("This model was stored without the evidence on its fit.", "caution")]
        component = int(text.parsed(view.get("component"), 1, 1, len(model.intercept))) - 1
        column = int(text.parsed(view.get("input"), 0, 0, len(INPUT_NAMES) - 1))
        return [
            *_bands(model, found),
            Note(f"{wording.title(model)}: {model.flights:,} flights{_families(model)}. {model.note}"),
            _environments(model, found),
            _variance(model, found),
            *_regression(model, found, component, column),
            _coverage(found),
        ]

    link = (
        "Use them in a window study.",
        links.move("adw", models=result.data_set, tracks=None),
    )
    return [
        Explorer(lambda view: knobs, blocks),
        Note("A study's fleet rows choose among these models by type.", link=link),
    ]


def _families(model: TrajectoryModel) -> str:
    sizes = [f"{family.flights:,}" for family in model.families]
    return f", in families of {wording.listed(sizes)}" if sizes else ""


def _bands(model: TrajectoryModel, found: Diagnostics) -> list[Chart]:
    rng, times = np.random.default_rng(0), model.times[::BAND_STEP_S]
    drawn, charts = model.generate(rng.choice(np.array(found.inputs), _DRAWS), rng), []
    source = "Simulated flights" if model.origin == "notional" else "Observed"
    for name, title, observed, generated, scale in (
        ("height", "Height (ft)", found.height_bands, drawn.height, 1.0),
        ("speed", "Ground speed (kt)", found.speed_bands, drawn.speed, FPS_PER_KT),
    ):
        (low, middle, high), ours = np.array(observed) / scale, validation.bands(generated) / scale
        figure = theme.figure(
            _TIME,
            title,
            *theme.band(source, times, low, high, theme.BLUE),
            theme.line(source, times, middle, theme.BLUE),
        )
        figure.add_traces(
            [
                theme.line("Generated", times, row, theme.RED, "dash", 1.5, showlegend=index == 1)
                for index, row in enumerate(ours)
            ]
        )
        charts.append(
            Chart(
                name,
                f"Flown and generated {name}",
                figure,
                "The 10th, 50th and 90th percentiles, as in the paper's figure 4.",
                wide=name == "height",
                height=320,
            )
        )
    return charts


def _environments(model: TrajectoryModel, found: Diagnostics) -> Chart:
    figure, rng = theme.figure("Distance from the reference (ft)", "Height (ft)"), np.random.default_rng(1)
    for name, colour, weather in (
        ("0 °C, 20 kt headwind", theme.BLUE, (20, 0)),
        ("25 °C, calm", theme.ORANGE, (0, 25)),
    ):
        inputs = np.r_[weather, np.mean(found.inputs, axis=0)[2:]]
        drawn = model.generate(np.tile(inputs, (40, 1)), rng)
        paths = np.stack([drawn.along, np.maximum(drawn.height, 0)], axis=-1)[:, ::4].round()
        figure.add_trace(theme.trail(name, theme.joined(paths, 2), colour, width=1, opacity=0.55))
    remark = "" if model.uses[:2].any() else " This model does not respond to the weather, so they coincide."
    return Chart(
        "environments",
        "Two environments",
        figure,
        f"40 flights in each, as in the paper's figure 3.{remark}",
        height=320,
    )


def _variance(model: TrajectoryModel, found: Diagnostics) -> Chart:
    explained = 100 * np.cumsum(found.variance)
    # The components for the start of the roll and for the weather are not principal ones.
    is_principal = model.height_basis.any(axis=1) & model.residual_table.any(axis=1)
    kept = min(max(int(np.count_nonzero(is_principal)), 1), len(explained))
    colours = [
        theme.BLUE if index < kept else theme.translucent(theme.GREY, 0.4) for index in range(len(explained))
    ]
    bars = go.Bar(name="Explained", x=np.arange(len(explained)) + 1, y=explained, marker_color=colours)
    caption = f"The {kept} kept components explain {explained[kept - 1]:.1f}%."
    return Chart(
        "variance",
        "Variance explained",
        theme.figure("Components", "Cumulative share (%)", bars),
        caption,
        height=320,
    )


def _regression(model: TrajectoryModel, found: Diagnostics, component: int, column: int) -> list[Chart]:
    inputs, scores = np.array(found.inputs), np.array(found.scores)[:, component]
    residuals = scores - model.expected_scores(inputs)[:, component]
    ends = np.tile(inputs.mean(axis=0), (2, 1))
    ends[:, column] = inputs[:, column].min(), inputs[:, column].max()
    points = go.Scatter(
        name="Flights",
        x=inputs[:, column],
        y=scores,
        mode="markers",
        marker={"color": theme.BLUE, "opacity": 0.6},
    )
    fitted = theme.line("Regression", ends[:, column], model.expected_scores(ends)[:, component], theme.RED)
    scatter = theme.figure(
        f"{INPUT_NAMES[column].capitalize()} ({INPUT_UNITS[column]})",
        f"Score of component {component + 1} (SD)",
        points,
        fitted,
    )
    table = model.residual_table[component][8:-8:8]
    density = theme.line(
        "Fitted", (table[1:] + table[:-1]) / 2, 8 / 1024 / np.maximum(np.diff(table), 1e-9), theme.RED
    )
    heights, edges = np.histogram(residuals, 15, density=True)
    bars = go.Bar(
        name="Flights",
        x=(edges[1:] + edges[:-1]) / 2,
        y=heights,
        marker_color=theme.translucent(theme.BLUE, 0.5),
    )
    used = wording.listed(wording.inputs_used(model)) or "no input"
    family = {"student": "Student's t", "sinh-arcsinh": "sinh-arcsinh"}[
        model.record.residuals[component].family
    ]
    return [
        Chart(
            "regression",
            "Regression",
            scatter,
            f"R² = {found.r_squared[component]:.2f} on {used}, as in the paper's figure 2.",
            height=320,
        ),
        Chart(
            "residuals",
            "Residuals",
            theme.figure("Residual (SD of the score)", "Density", bars, density),
            f"Fitted: {family}.",
            height=320,
        ),
    ]


def _coverage(found: Diagnostics) -> Table:
    names = {"speed": "Speed", "height": "Height", "along": "Distance flown"}
    cells: dict[tuple[str, float], str] = {
        (each.quantity, each.nominal): f"{each.covered:.0%} ± {1.96 * each.standard_error:.0%}"
        for each in found.coverage
    }
    rows = [
        (label, *(cells.get((name, level)) for level in validation.LEVELS)) for name, label in names.items()
    ]
    caption = (
        "The share of held-out flights' seconds inside each predicted band, from five refits. A "
        "share under the "
        f"band's own means that the model is too narrow. {found.faulty_share:.1%} of generated flights "
        "have a negative speed or height."
    )
    return Table(
        "coverage",
        "Held-out coverage",
        ("Quantity", *(f"{level:.0%} band" for level in validation.LEVELS)),
        rows,
        caption,
    )


def _held_out(seen: Observed) -> Table:
    def percentiles(heights_ft: tuple[float, ...]) -> str:
        return " / ".join(f"{height:,.0f}" for height in heights_ft)

    rows = [
        (
            row.aircraft,
            row.distance_m,
            row.flights,
            percentiles(row.observed_ft),
            percentiles(row.model_ft),
            f"{row.inside:.0%}",
        )
        for row in seen.held_out
    ]
    columns = (
        "Type",
        "Distance (m)",
        "Flights",
        "Observed, in feet",
        "Model, in feet",
        "Inside the model's band",
    )
    caption = (
        "The 10th, 50th and 90th percentiles of height in months that the fit did not see; 80% should lie "
        "inside."
    )
    return Table("held-out", "Departures of months left out of the fit", columns, rows, caption)


def _tracks(study: FitStudy, result: FitResult) -> list[Block]:
    seen = _models(result).observed
    assert seen
    rows = [
        (
            use.name,
            use.departures,
            use.arrivals,
            use.missed,
            f"{text.probability(use.missed_rate_low)} to {text.probability(use.missed_rate_high)}"
            if use.arrivals + use.missed
            else None,
            ", ".join(
                f"{code} {share:.0%}" for code, share in (use.departure_fleet or use.arrival_fleet).items()
            )
            or "too few with a type",
        )
        for use in seen.runways
    ]
    columns = ("Runway", "Departures", "Arrivals", "Missed", "Missed-approach rate (95%)", "Fleet")
    return [
        *([_held_out(seen)] if seen.held_out else []),
        Table("runways", f"Operations at {seen.airport}", columns, rows),
        Table("tracks", "What became of the tracks", ("Stage", "Outcome", "Count"), seen.rows()),
    ]


VIEW = View(
    sections=(
        Section("models", "Models", _inspect),
        Section(
            "tracks",
            "Tracks",
            _tracks,
            lambda study, result: any(item.subject == "Tracks" for item in result.provenance),
        ),
    ),
    method=_METHOD,
    limits=(
        "Profiles are linear in the scores and the inputs, and the residuals are drawn independently "
        "within physical limits.",
        "A model says nothing of conditions outside those of its flights, and little of tails rarer "
        "than its sample.",
    ),
    exports=(
        Export(
            "models.json.gz",
            "The model set, for another installation",
            lambda study, result: files.encode(_models(result)),
        ),
    ),
)
