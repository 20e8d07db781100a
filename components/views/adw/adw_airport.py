"""The windows of a whole configuration."""

import plotly.graph_objects as go

from aerorisk.components.base import links
from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Note, Section, Table, View
from aerorisk.components.views import plan_view
from aerorisk.components.views.adw.estimation import spelt
from aerorisk.components.views.adw.method import LIMITS, METHOD
from aerorisk.core.base import text
from aerorisk.core.methods.adw.airport.analysis import AirportResult, AirportStudy, PairRow, standing
from aerorisk.core.methods.adw.window import tails as window


def _row(study: AirportStudy, row: PairRow) -> tuple[str | float | None, ...]:
    risk = f"{text.probability(row.risk.value)} (to {text.probability(row.risk.high)})"
    bounds: tuple[str | None, ...] = (None,) * 4
    if row.conservative:
        inner, outer = row.conservative
        held = window.held_share(outer - inner, row.basis, study.arrivals_per_h)
        estimates = (spelt(row.window.outer), spelt(row.window.inner)) if row.window else (None, None)
        bounds = (f"{outer:g} to {inner:g}", *estimates, f"{held:.0%}")
    return (
        row.name,
        round(row.geometry.angle_deg),
        f"{row.weather_share:.0%}",
        risk,
        *bounds,
        standing(row, study.tls),
    )


def _blocks(study: AirportStudy, result: AirportResult) -> list[Block]:
    columns = (
        "Arrival / departure",
        "Angle (°)",
        "Usable weather",
        "Risk without a window (95% limit)",
        "Window to apply (NM)",
    )
    columns += ("Outer bound (95%)", "Inner bound (95%)", "Time held", "Finding")  # type: ignore[assignment]
    caption = "Distances are before the threshold; negative ones are past it."
    blocks: list[Block] = [
        Table("pairs", "Converging pairs", columns, [_row(study, row) for row in result.pairs], caption)
    ]
    if held := {theme.plain(row.name): row.conservative for row in result.pairs if row.conservative}:
        inner, outer = zip(*held.values(), strict=True)
        lengths = [far - near for near, far in zip(inner, outer, strict=True)]
        bars = go.Bar(
            name="Window length",
            y=list(held),
            x=lengths,
            base=inner,
            orientation="h",
            marker_color=theme.ORANGE,
        )
        figure = theme.figure("Distance before the threshold (NM)", "Arrival / departure", bars)
        figure.update_yaxes(type="category", autorange="reversed")
        caption = "Each bar is where an arrival holds the departures of that pair; zero is the threshold."
        blocks.insert(
            0, Chart("windows", "The windows", figure, caption, height=max(240, 110 + 30 * len(held)))
        )
    if result.plan:
        strips = (strip for row in result.pairs for strip in (row.geometry.first, row.geometry.second))
        drawn = plan_view.figure(result.plan, chosen=[strip.name for strip in strips])
        blocks.append(
            Chart("plan", "Plan, to scale", drawn, "The runways in bold belong to a converging pair.")
        )
    if result.skipped:
        blocks.append(
            Table("skipped", "Pairs left out", ("Arrival", "Departure", "Why"), result.skipped, wide=False)
        )
    worst = max(result.pairs, key=lambda row: row.risk.value)
    pair = study.pair(worst.geometry.first.name, worst.geometry.second.name).model_dump(mode="json")
    return [
        *blocks,
        Note(f"{worst.name} carries the most risk.", link=("Open that pair.", links.study_path(pair))),
    ]


VIEW = View(
    sections=(Section("pairs", "Pairs", _blocks),),
    method=METHOD,
    limits=(
        "Each pair is assessed alone, in the weather that suits its two runways. Risks of pairs in use "
        "together add up.",
        *LIMITS,
    ),
    follow_ups={"airport": lambda values: {"arrival_runways": [], "departure_runways": []}},
)
