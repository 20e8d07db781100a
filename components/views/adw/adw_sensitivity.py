"""How far each assumption moves each bound."""

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Section, Table, View
from aerorisk.components.views.adw import converging_pair
from aerorisk.components.views.adw.conflicts import spelt
from aerorisk.components.views.adw.method import LIMITS, METHOD
from aerorisk.core.methods.adw.sensitivity.result import SensitivityResult
from aerorisk.core.methods.adw.sensitivity.study import SensitivityStudy

_METHOD = """\
Each assumption is moved down and up while all the others stay. Every variant flies the same random numbers,
so the difference between two windows is far more precise than either of them. Its interval comes from 20
paired sections of the two runs.

"""


def _tornado(result: SensitivityResult, end: str, label: str) -> Chart:
    figure = theme.figure(f"Change of the {label.lower()} ({result.unit})", "", barmode="group")
    for start, (name, colour) in enumerate((("Lowered", theme.BLUE), ("Raised", theme.ORANGE))):
        effects = [effect for effect in result.effects[start::2] if effect.outer]
        values, lows, highs = (
            [getattr(getattr(e, end), part) for e in effects] for part in ("value", "low", "high")
        )
        figure.add_bar(
            name=name,
            y=[theme.plain(effect.assumption) for effect in effects],
            x=values,
            hovertext=[effect.variant for effect in effects],
            orientation="h",
            marker_color=colour,
            error_x=theme.whiskers(values, lows, highs),
        )
    figure.update_yaxes(autorange="reversed", tickfont={"size": 11})
    return Chart(
        end,
        label,
        figure,
        "The longest bars are the assumptions that move this bound most; whiskers are 95% intervals.",
        wide=True,
        height=460,
    )


def _blocks(study: SensitivityStudy, result: SensitivityResult) -> list[Block]:
    inner, outer = result.labels
    rows = [
        (
            e.assumption,
            e.variant,
            spelt(e.outer) if e.outer else "no window",
            spelt(e.inner) if e.inner else None,
            round(e.risk_ratio, 2),
            e.data,
        )
        for e in result.effects
    ]
    columns = (
        "Assumption",
        "Change",
        f"{outer} moves ({result.unit})",
        f"{inner} moves ({result.unit})",
        "Risk ×",
        "Settled by",
    )
    return [
        _tornado(result, "outer", outer),
        _tornado(result, "inner", inner),
        Table("effects", "Every variant", columns, rows),
    ]


VIEW = View(
    sections=(Section("effects", "Effects", _blocks),),
    method=_METHOD + METHOD,
    limits=("Assumptions are moved one at a time, by notional amounts.", *LIMITS),
    follow_ups={"airport": converging_pair},
)
