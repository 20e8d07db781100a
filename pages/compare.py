"""Runs of one analysis side by side."""

from string import ascii_uppercase
from typing import Any

from dash import html

from aerorisk.components.base import links
from aerorisk.components.base.ids import Ids
from aerorisk.components.layout import shell
from aerorisk.components.results import record, render, side_by_side, verdict
from aerorisk.components.results.blocks import Chart, Table
from aerorisk.core.base.errors import AeroriskError, InputError
from aerorisk.core.runs import lifecycle

_MOST = 6


def layout(runs: str = "", **_: str) -> Any:
    try:
        compared = _open(runs if isinstance(runs, str) else ",".join(runs))
    except AeroriskError as error:
        back = ("Tick them on the runs page.", links.path("/runs"))
        return shell.page("Compare", "", render.notice(str(error), "caution", back))
    rows = []
    for each in compared:
        name = html.A(
            f"{record.title(each.run, each.summary.subject)} ({each.run.id})",
            href=links.run_path(each.run.id),
        )
        rows.append((html.B(each.letter), name, *verdict.cells(each.summary)))
    blocks: list[Chart | Table] = [
        side_by_side.inputs(compared),
        side_by_side.checks(compared),
        side_by_side.estimates(compared),
        *side_by_side.overlays(compared),
    ]
    return shell.page(
        "Compare",
        "Differences are from run A.",
        html.Div(render.plain_table(("", "Run", "Finding", "Verdict"), rows), className="card"),
        html.Div([render.block(Ids("compare"), block) for block in blocks], className="blocks"),
    )


def _open(runs: str) -> list[side_by_side.Compared]:
    wanted = list(dict.fromkeys(filter(None, runs.split(","))))
    if not 2 <= len(wanted) <= _MOST:
        raise InputError(f"Choose from two to {_MOST} finished runs of one analysis.")
    for run_id in wanted:
        if lifecycle.status(run_id).is_active:
            raise InputError(f"Run {run_id} has not finished yet. Open this page again when it has.")
    compared = [side_by_side.Compared.of(*pair) for pair in zip(ascii_uppercase, wanted, strict=False)]
    if len({each.run.analysis for each in compared}) > 1:
        raise InputError("These runs are of different analyses. Choose runs of one.")
    return compared
