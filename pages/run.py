"""A run's permanent page: exactly what was computed, and never a new computation."""

from contextlib import suppress
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import Input, Output, State, html

from aerorisk.components import run_panel
from aerorisk.components.base import access, links
from aerorisk.components.base.ids import Ids
from aerorisk.components.layout import shell
from aerorisk.components.results import editor, record, render, snapshot
from aerorisk.components.run_panel import shown
from aerorisk.core.base import tolerability
from aerorisk.core.base.errors import AeroriskError, InputError
from aerorisk.core.base.version import VERSION
from aerorisk.core.runs import lifecycle, store, studies
from aerorisk.pages import analysis


def layout(run_id: str = "", **query: str) -> Any:
    try:
        run = store.record(run_id)
        inputs = record.inputs(run)
    except AeroriskError as error:
        return shell.page(
            "This run cannot be shown", str(error), html.A("See all runs", href=links.path("/runs"))
        )
    status = lifecycle.status(run_id)
    if status.successor:
        link = html.A("Open the run that took over", href=links.run_path(status.successor))
        return shell.page(record.title(run), status.message, link)
    outcome = None
    with suppress(AeroriskError):
        outcome = store.outcome(run_id)
        if run.version == VERSION and not snapshot.is_stored(run_id):
            snapshot.of_run(run_id)
    drawn = shown.reviewed({"run": run_id})
    facts = [(label, value, False) for label, value in record.particulars(run, outcome)]
    used = [
        (row.label, row.reading, row.is_changed)
        for row in (drawn.inputs if drawn else inputs.values())
        if row.applies
    ]
    clone = html.A("Clone: edit these inputs", href=links.study_path(run.to_rerun), className="button")
    left = [
        html.H2("This run"),
        editor.layout("run", run.id, run.texts),
        _listing(facts),
        html.Div([html.H2("Inputs, changed ones in bold"), clone, _listing(used)], className="group"),
        html.Div([html.H2("Report"), _bands_form(run_id)], className="group") if outcome else None,
    ]
    notices = [
        render.notice(
            f"This installation lacks {name}. The stored result stands, but cannot be redone here.", "caution"
        )
        for name in record.missing_data(run)
    ]
    if "conflict" in query:
        notices.append(
            render.notice("The bundle's title or notes differ from those here. Both are kept.", "caution")
        )
    right = [*_across_versions(run, query.get("was")), *notices]
    if outcome or run.version == VERSION:
        study = {"values": run.to_rerun, "pinned": run_id, "link": links.run_path(run_id)}
        right.append(run_panel.layout(Ids(run.analysis), study, links.view_of(query)))
    else:
        right.append(render.notice(status.message, "caution"))
    return analysis.frame(run.analysis, record.title(run, record.subject(outcome)), left, right, drawn)


def _across_versions(run: store.Record, was: Any) -> list[Any]:
    """For a run of another version, the offer to run it again; for the two, the link that compares them."""
    if run.version == VERSION:
        is_rerun = isinstance(was, str) and was in store.ids() and store.has_result(was)
        return [render.notice(f"This is run {was} again.", link=_comparison(was, run.id))] if is_rerun else []
    said = f"This run is from aerorisk {run.version}, and shows its own numbers."
    with suppress(AeroriskError):
        again = studies.run_id(studies.validate(run.to_rerun))
        if store.has_result(again) and store.has_result(run.id):
            return [render.notice(f"{said} It has been run again.", "caution", _comparison(run.id, again))]
    notice = render.notice(f"{said} ", "caution")
    if access.is_analyst():
        post = {"data-post": links.path(f"/api/runs/{run.id}/rerun")}
        notice.children.append(html.Button(f"Run it again with {VERSION}", className="button", **post))
    return [notice]


def _comparison(earlier: str, later: str) -> tuple[str, str]:
    return "Compare the two.", links.with_query(links.path("/compare"), runs=f"{earlier},{later}")


editor.register("run", store.annotate)


@dash.callback(
    Output("run-report", "href"),
    Output("run-bands", "error"),
    Input("run-bands", "value"),
    State("run-report", "href"),
)
def report_address(bands: str, address: str) -> tuple[Any, str | None]:
    try:
        tolerability.bands(bands)
    except InputError as error:
        return dash.no_update, error.message
    return links.with_query(address.partition("?")[0], likelihood_bands=bands.replace(" ", "")), None


def _bands_form(run_id: str) -> Any:
    bands = dmc.TextInput(
        id="run-bands",
        label="Likelihood bands of the risk matrix",
        description="The upper edges of extremely improbable, extremely remote, remote and "
        "reasonably probable.",
        value=", ".join(f"{edge:.3g}" for edge in access.settings().likelihood_bands),
        size="xs",
        mb=6,
    )
    address = links.path(f"/download/run/{run_id}/report.html")
    return html.Div(
        [bands, html.A("Report with these bands", "run-report", href=address, className="button")]
    )


def _listing(rows: list[tuple[str, str, bool]]) -> Any:
    pairs = (
        [html.Dt(label), html.Dd(value, className="changed" if bold else None)] for label, value, bold in rows
    )
    return html.Dl([part for pair in pairs for part in pair], className="used-inputs")
