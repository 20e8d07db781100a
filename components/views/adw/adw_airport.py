"""The windows of a whole configuration."""

import plotly.graph_objects as go

from aerorisk.components.base import links
from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Cell, Chart, Note, Section, Table, View
from aerorisk.components.views import plan_view
from aerorisk.components.views.adw.method import LIMITS, METHOD
from aerorisk.core.base import text
from aerorisk.core.methods.adw.airport.finding import standing
from aerorisk.core.methods.adw.airport.result import AirportResult, PairRow
from aerorisk.core.methods.adw.airport.study import AirportStudy
from aerorisk.core.methods.adw.airport.wording import STANDINGS
from aerorisk.core.methods.adw.traffic.geometry import runways_cross
from aerorisk.core.methods.adw.window import capacity
from aerorisk.core.methods.adw.wording import phrases


def _cells(study: AirportStudy, row: PairRow) -> dict[str, Cell]:
    cost = capacity.cost(study, row.basis, row.conservative) if row.conservative else None
    return {
        "Arrival / departure": row.name,
        "Finding": STANDINGS[standing(study, row)],
        "Window to apply": phrases.extent(row.conservative) if row.conservative else None,
        "Departures an hour": round(cost.departures_per_h) if cost else None,
        "Most arrivals an hour": cost.most_arrivals_per_h if cost else None,
        "Risk without a window (95% limit)": (
            f"{text.probability(row.risk.value)} (to {text.probability(row.risk.high)})"
        ),
        "Runways cross": "yes" if runways_cross(row.geometry) else "no",
        "Usable weather": f"{row.weather_share:.0%}",
    }


def _blocks(study: AirportStudy, result: AirportResult) -> list[Block]:
    rows = [_cells(study, row) for row in result.pairs]
    caption = "Distances are before the threshold; negative ones are past it."
    blocks: list[Block] = [
        Table("pairs", "Converging pairs", list(rows[0]), [list(row.values()) for row in rows], caption)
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
            text=[phrases.extent(bounds) for bounds in held.values()],
            insidetextanchor="middle",
            width=0.6,
        )
        figure = theme.figure(
            "Distance before the threshold (NM)", "Arrival / departure", bars, showlegend=False
        )
        figure.update_yaxes(type="category", autorange="reversed")
        caption = "Each bar is where an arrival holds the departures of that pair; zero is the threshold."
        blocks.insert(
            0,
            Chart(
                "windows", "The windows", figure, caption, wide=True, height=max(240, 110 + 30 * len(held))
            ),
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
    pair = links.move(
        "adw", arrival_runway=worst.geometry.first.name, departure_runway=worst.geometry.second.name
    )
    return [*blocks, Note(f"{worst.name} carries the most risk.", link=("Open that pair.", pair))]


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
