"""Each paper's printed figures, ours computed now, and an independent check."""

from typing import Any

import dash
from dash import MATCH, Input, Output, dcc, html

from aerorisk.components.base import links, memo
from aerorisk.components.layout import shell
from aerorisk.components.results import render, verdict
from aerorisk.core import registry
from aerorisk.core.runs import verification

_COLUMNS = ("Result", "Quantity", "In the paper", "aerorisk", "Independent value", "Explanation")
_FRESH_S = 60


def layout(**_: str) -> Any:
    cards = [
        html.Section(
            [
                html.H2(analysis.title),
                html.P(analysis.source, className="caption"),
                dcc.Store({"type": "verified", "name": analysis.name}, data=analysis.name),
                html.Div("Computing…", {"type": "checks", "name": analysis.name}),
                *map(
                    _self_check,
                    (name for name in shell.SELF_CHECKS if name in registry.family(analysis.name)),
                ),
            ],
            className="card",
        )
        for analysis in verification.verified_analyses()
    ]
    lead = (
        "Each line is a study that runs as this page opens, compared with the paper's figure and with an "
        "independent calculation. Where a paper's figure disagrees with its own equations, aerorisk follows "
        "the equations. The command “aerorisk verify” checks the same list."
    )
    return shell.page("Verification", lead, *cards)


def _self_check(name: str) -> Any:
    check = registry.get(name)
    return html.P([html.A(check.title, href=links.example_path(name)), f": {check.question}"])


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
