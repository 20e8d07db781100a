"""Each paper's printed figures, ours computed now, and an independent check."""

from typing import Any

import dash
from dash import MATCH, Input, Output, dcc, html

from aerorisk.components.base import memo
from aerorisk.components.layout import shell
from aerorisk.components.results import render, verdict
from aerorisk.core.runs import verification

_COLUMNS = ("Standing", "Quantity", "Printed", "Ours, computed now", "Independent check", "Why they differ")
_FRESH_S = 60


def layout(**_: str) -> Any:
    cards = [
        html.Section(
            [
                html.H2(analysis.title),
                html.P(analysis.source, className="caption"),
                dcc.Store({"type": "verified", "name": analysis.name}, data=analysis.name),
                html.Div("Computing…", {"type": "checks", "name": analysis.name}),
            ],
            className="card",
        )
        for analysis in verification.verified_analyses()
    ]
    lead = (
        "Each line is a whole study, run now as yours would be, against a value from outside the code. "
        "Where a paper and its own equations disagree, aerorisk follows the equations and says why. "
        "The command “aerorisk verify” and the tests check this same list."
    )
    return shell.page("Verification", lead, *cards)


@dash.callback(
    Output({"type": "checks", "name": MATCH}, "children"), Input({"type": "verified", "name": MATCH}, "data")
)
def compute(name: str) -> Any:
    rows = []
    for check in memo.remembered(f"checks {name}", lambda: verification.lines(name), _FRESH_S):
        ours, reference = verification.readings(check)
        independent = html.Div([reference, html.Div(check.reference_source, className="caption")])
        badge = verdict.badge(check.standing)
        rows.append((badge, check.quantity, check.printed or None, ours, independent, check.explanation))
    return render.plain_table(_COLUMNS, rows)
