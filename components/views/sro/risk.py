"""Where the risk comes from: which pairs and exits carry it, and how occupancy overlaps the next landing."""

from collections.abc import Sequence

import numpy as np

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Table
from aerorisk.core.base import text
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.result import PairRisk, SroResult
from aerorisk.core.methods.sro.study import SroStudy

DENSITY = "Probability density (1/s)"
_MOST_BARS = 9
_REMOTE = 1e-12


def blocks(study: SroStudy, result: SroResult) -> list[Block]:
    found: list[Block] = []
    if rows := result.risk_by_pair or result.risk_by_exit:
        found.append(_shares(rows))
    found.append(_densities(study, result))
    if result.risk_by_pair:
        found.append(_table("pairs", "Risk by leader and follower", result.risk_by_pair))
    if result.risk_by_exit:
        found.append(_table("exits", "Risk by the leader's exit", result.risk_by_exit))
    if result.spacings:
        found.append(_matrix(study, result))
    return found


def _densities(study: SroStudy, result: SroResult) -> Chart:
    """The paper's figure 2, on an even grid with more points about each peak in case it is narrow."""
    runway = result.inputs
    scores = np.linspace(-4, 4, 49)
    separations_s = runway.separation_mean_s + runway.separation_sd_s * scores
    occupancies_s = runway.rot_mean_s + runway.rot_sd_s * scores
    end_s = max(2.2 * runway.separation_mean_s, separations_s[-1], 1.2 * occupancies_s[-1])
    times_s = np.unique(np.r_[np.linspace(0, end_s, 241), separations_s, occupancies_s].clip(0).round(2))
    stream = model.stream_of(study, runway)
    landing = stream.interval_pdf(times_s)
    occupied = stream.occupancy_pdf(times_s)
    figure = theme.figure("Time after the leader crosses the threshold (s)", DENSITY)
    for name, density, colour, opacity in (
        ("Leader vacates", occupied, theme.ORANGE, 0.15),
        ("Next aircraft lands", landing, theme.BLUE, 0.15),
        ("Overlap", np.minimum(landing, occupied), theme.RED, 0.7),
    ):
        shade = theme.translucent(colour, opacity)
        figure.add_trace(theme.line(name, times_s, density, colour, fill="tozeroy", fillcolor=shade))
    caption = (
        "The risk comes from the red overlap. It is much smaller than that area, since one pair must have "
        "both a long occupancy and a short interval."
    )
    return Chart("densities", "Occupancy against the next landing", figure, caption, wide=True, overlay=True)


def _name(row: PairRisk) -> str:
    if row.exit:
        return f"{row.leader}, {row.exit}" if row.leader else row.exit
    leader = row.leader or "any class"
    return f"{row.follower} behind {leader}" if row.follower else f"Behind {leader}"


def _shares(rows: Sequence[PairRisk]) -> Chart:
    shown = rows[:_MOST_BARS]
    names = [theme.plain(_name(row)) for row in shown]
    figure = theme.figure("Share (%)", "Landings", barmode="group")
    for name, shares, colour in (
        ("Of the risk", [100 * row.share_of_risk for row in shown], theme.RED),
        ("Of the landings", [100 * row.share for row in shown], theme.translucent(theme.GREY, 0.45)),
    ):
        figure.add_bar(name=name, y=names, x=shares, orientation="h", marker_color=colour)
    figure.update_yaxes(autorange="reversed", type="category", showgrid=False)
    caption = "Where the red bar is longer than the grey one, those landings carry more than their share."
    return Chart("shares", "Which landings carry the risk", figure, caption, wide=True)


def _table(key: str, title: str, rows: Sequence[PairRisk]) -> Table:
    columns = (
        "Landings",
        "Share of all (%)",
        "Mean separation (s)",
        "Leader's mean occupancy (s)",
        "P(SRO) of one such landing",
        "Share of the risk (%)",
    )
    cells = [
        (
            _name(row),
            round(100 * row.share, 1),
            round(row.separation_mean_s, 1),
            round(row.rot_mean_s, 1),
            text.probability(row.p_sro) if row.p_sro >= _REMOTE else f"below {text.probability(_REMOTE)}",
            round(100 * row.share_of_risk, 1),
        )
        for row in rows
    ]
    return Table(key, title, columns, cells)


def _matrix(study: SroStudy, result: SroResult) -> Table:
    rows = [
        (each.leader, each.follower, each.distance_nm, round(each.time_s, 1), each.source)
        for each in result.spacings
    ]
    caption = (
        f"The time is between threshold crossings, before the buffer of {study.buffer_s:g} s. It includes "
        "the distance that a slower follower loses on the common approach."
    )
    columns = ("Leader", "Follower", "Minimum (NM)", "Least time (s)", "Source")
    return Table("matrix", "Separation minima", columns, rows, caption)
