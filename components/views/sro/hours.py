"""Traffic and risk through the day."""

import numpy as np

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Table
from aerorisk.components.views.sro.capacity import RISK, outcome_of
from aerorisk.components.views.trade.sensitivity import limit_line
from aerorisk.core.base import text
from aerorisk.core.methods.sro.result import SroResult
from aerorisk.core.methods.sro.study import SroStudy


def blocks(study: SroStudy, result: SroResult) -> list[Block]:
    return [_chart(study, result), _table(study, result)]


def _chart(study: SroStudy, result: SroResult) -> Chart:
    title = "Hour of the day" if study.demand_per_h else "Hour of the day (UTC if the times have dates)"
    limit = result.target_with_margin or study.target
    step = 3 if len(result.hours) > 12 else 1
    figure = theme.figure(title, RISK.title, barmode="overlay", xaxis_dtick=step, yaxis_minexponent=1)
    for name, is_over, colour in (("Within", False, theme.BLUE), ("Too high", True, theme.ORANGE)):
        if hours := [hour for hour in result.hours if hour.landings and (hour.p_sro > limit) == is_over]:
            figure.add_bar(
                name=name,
                x=[hour.hour + 0.5 for hour in hours],
                y=[hour.p_sro for hour in hours],
                text=[f"{hour.landings:.0f}" for hour in hours],
                textposition="outside",
                textfont_color=theme.GREY,
                cliponaxis=False,
                width=0.85,
                marker_color=colour,
            )
    figure.add_trace(limit_line(np.array([0, len(result.hours)]), limit, outcome_of(result)))
    caption = (
        f"The {'fitted ' if result.fit else ''}risk to each landing. Above each bar are the hour's landings."
    )
    return Chart("hourly-risk", "Risk through the day", figure, caption, wide=True)


def _table(study: SroStudy, result: SroResult) -> Table:
    rows = [
        (
            f"{hour.hour:02d}:00",
            round(hour.demand, 1),
            round(hour.landings, 1),
            round(hour.backlog, 1),
            text.probability(hour.p_sro),
            text.number(hour.go_arounds, 2),
        )
        for hour in result.hours
        if hour.landings
    ]
    go_arounds = sum(hour.go_arounds for hour in result.hours)
    landings = sum(hour.landings for hour in result.hours)
    caption = (
        f"In all: {landings:,.0f} landings and {text.number(go_arounds, 2)} go-arounds, a P(SRO) of "
        f"{text.probability(go_arounds / landings)} over the day."
    )
    if not study.demand_per_h:
        caption += " The demand is the observed mean of each hour, over the days on which it has landings."
    columns = ("From", "Demand", "Landings", "Still waiting", "P(SRO)", "Go-arounds needed")
    return Table("hours", "Hour by hour", columns, rows, caption)
