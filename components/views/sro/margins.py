"""The margins that were observed behind landings, beside the fitted ones."""

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Chart
from aerorisk.components.views.sro.capacity import RISK
from aerorisk.components.views.trade.sensitivity import limit_line
from aerorisk.core.methods.sro.observations.counting import share_of
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.result import SroResult
from aerorisk.core.methods.sro.study import SroStudy

_SHORTEST_SHOWN_S = -40
_LARGEST_SHARE_SHOWN = 0.3


def chart(study: SroStudy, result: SroResult) -> Chart:
    """The lower tail of the margin's distribution. Its height at zero is P(SRO)."""
    fit = result.fit
    assert fit
    assert fit.count
    assert fit.margins
    every_s = np.array(fit.margins.margin_s)
    observed = np.array(fit.margins.observed)
    first_s = np.clip(every_s[observed.astype(bool).argmax()] - 4, _SHORTEST_SHOWN_S, -8)
    last_s = max(np.interp(_LARGEST_SHARE_SHOWN, fit.margins.fitted, every_s), 10)
    shown = (every_s >= first_s) & (every_s <= last_s)
    margins_s = every_s[shown]
    counted = [share_of(events, fit.count.landings, fit.count.clustering) for events in observed[shown]]
    floor = min(study.target, 1 / max(fit.count.landings, 1)) / 10

    lows = [max(each.low, floor) for each in counted]
    figure = theme.figure(
        "Time to spare behind the leader (s)",
        "Share of landings with less time",
        *theme.band("Counted, 95%", margins_s, lows, [each.high for each in counted], theme.BLUE),
        theme.line("Counted", margins_s, [each.value or None for each in counted], theme.BLUE, width=2.5),
        theme.line("Fitted", margins_s, np.array(fit.margins.fitted)[shown], theme.ORANGE),
    )
    if fit.features:
        simple = np.array(fit.margins.simple)[shown]
        figure.add_trace(theme.line("Simple fit", margins_s, simple, theme.GREY, "dot", 1.5))
    if study.what_ifs or study.demand_per_h:
        changed = model.stream_of(study, result.inputs).risk(margins_s)
        name = "What if" if study.what_ifs else "Busiest hour"
        figure.add_trace(theme.line(name, margins_s, changed, theme.PURPLE, width=2.5))
    figure.add_trace(limit_line(margins_s, study.target, RISK))
    risk = [max(result.p_sro, floor)]
    whiskers = theme.whiskers(risk, [max(result.p_sro_low or 0, floor)], [result.p_sro_high])
    point = {"color": theme.ORANGE, "size": 11, "line": {"color": theme.INK, "width": 1.5}}
    figure.add_trace(
        go.Scatter(
            name="P(SRO)", x=[0], y=risk, mode="markers", marker=point, error_y=whiskers | {"thickness": 2}
        )
    )
    figure.add_vrect(
        x0=first_s, x1=0, fillcolor=theme.translucent(theme.RED, 0.07), line_width=0, layer="below"
    )
    figure.update_layout(legend_traceorder="normal")
    figure.update_yaxes(type="log", dtick=1, range=[float(np.log10(floor)), 0])
    caption = (
        "Left of zero two aircraft share the runway, so the height at zero is P(SRO); the band is the "
        "count's 95% interval."
    )
    return Chart("margins", "How close the landings come", figure, caption, height=440)
