"""The stored runs, and the trash."""

import math
from contextlib import suppress
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import Input, Output, State, ctx, html

from aerorisk.components.base import access, links
from aerorisk.components.layout import shell
from aerorisk.components.results import record, render, verdict
from aerorisk.core import registry
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.runs import dossiers, listing, store, upgrade
from aerorisk.core.runs.listing import Entry
from aerorisk.core.study import findings

_RUNS_A_PAGE = 50
_QUESTIONS = {
    "delete": "Move this run to the trash? It can be restored from there.",
    "purge": "Delete this run for good? Its permanent link will stop working.",
}


def layout(search: str = "", **_: str) -> Any:
    box = dmc.TextInput(
        id="runs-search",
        value=search,
        placeholder="Search titles, notes, verdicts and inputs",
        debounce=250,
        size="xs",
        w=300,
        **{"aria-label": "Search the runs"},
    )
    upload = html.Button(
        "Import a bundle…", className="button", **{"data-upload": links.path("/api/upload/bundle")}
    )
    compare = html.A("Compare the ticked runs", "runs-compare", className="button")
    dossier = [
        dmc.TextInput(
            id="dossier-title", placeholder="Dossier title", size="xs", **{"aria-label": "Dossier title"}
        ),
        html.Button("Make a dossier of the ticked runs", "dossier-make", className="button"),
        upload,
        html.Span(id="dossier-fault", className="field-error", role="alert"),
    ]
    tools = html.Div([box, compare, *(dossier if access.is_analyst() else ())], className="row")
    runs = dmc.CheckboxGroup(html.Div(id="runs-list"), id="runs-chosen", value=[], mt=8)
    pages = dmc.Pagination(
        id="runs-page", total=1, value=1, size="sm", mt=8, withControls=False, hideWithOnePage=True
    )
    lead = "Every run on this installation. Tick some to compare them, or to write a safety case around them."
    trash = html.Details(id="trash", className="card")
    return shell.page("Runs", lead, html.Div([tools, runs, pages], className="card"), _dossiers(), trash)


@dash.callback(
    Output("runs-list", "children"),
    Output("runs-page", "total"),
    Output("runs-page", "value"),
    Input("runs-search", "value"),
    Input("runs-page", "value"),
)
def list_runs(typed: str | None, page: int | None) -> tuple[Any, int, int]:
    found = listing.matching(typed or "")
    if not found:
        why = "No run matches." if typed else "No runs yet. Run or save a study on any page."
        return render.notice(why), 1, 1
    pages = math.ceil(len(found) / _RUNS_A_PAGE)
    page = min(max(page or 1, 1), pages) if ctx.triggered_id == "runs-page" else 1
    first = (page - 1) * _RUNS_A_PAGE
    shown = found[first : first + _RUNS_A_PAGE]
    count = html.P(f"Runs {first + 1:,} to {first + len(shown):,} of {len(found):,}.", className="caption")
    return [_table(shown, deleted=False), count if pages > 1 else None], pages, page


@dash.callback(Output("trash", "children"), Input("runs-search", "value"))
def list_trash(typed: str | None) -> list[Any]:
    found = listing.matching(typed or "", deleted=True)
    more = render.notice(f"These are the newest {_RUNS_A_PAGE}. Search to find the others.")
    table = _table(found[:_RUNS_A_PAGE], deleted=True)
    return [html.Summary(f"Trash ({len(found):,})"), table, more if len(found) > _RUNS_A_PAGE else None]


@dash.callback(Output("runs-compare", "href"), Input("runs-chosen", "value"))
def compare_address(chosen: list[str]) -> str:
    return links.with_query(links.path("/compare"), runs=",".join(chosen))


@dash.callback(
    Output("dossier-fault", "children"),
    Input("dossier-make", "n_clicks"),
    State("runs-chosen", "value"),
    State("dossier-title", "value"),
    prevent_initial_call=True,
)
def make_dossier(_: int, chosen: list[str], title: str | None) -> str:
    access.require_analyst()
    try:
        dossier = dossiers.create(chosen, title or "", access.user())
    except AeroriskError as error:
        return str(error)
    dash.set_props(shell.GO_TO, {"data": links.path(f"/d/{dossier.id}")})
    return ""


def _dossiers() -> Any:
    rows = []
    for dossier in dossiers.stored():
        delete = {
            "data-post": links.path(f"/api/dossiers/{dossier.id}/delete"),
            "data-confirm": "Delete this dossier? Its link will stop working. Its runs stay.",
        }
        rows.append(
            (
                html.A(dossier.title, href=links.path(f"/d/{dossier.id}")),
                len(dossier.runs),
                f"{record.moment(dossier.created)} {dossier.author}",
                html.Button("Delete", className="link-button", **delete) if access.is_analyst() else "",
            )
        )
    table = render.plain_table(("Dossier", "Runs", "Made", ""), rows)
    return html.Section([html.H2("Dossiers"), table], className="card") if rows else None


def _standing(entry: Entry, run: store.Record | None) -> Any:
    """A finished run's finding, and otherwise its state. One whose method was corrected is never green."""
    brief = entry.brief
    is_outdated = bool(brief and run and upgrade.corrections_since(run.version, run.analysis))
    if not (brief and brief.finding):
        return verdict.badge("outdated" if is_outdated else entry.status.state)
    tone = findings.tone(brief.finding, is_qualified=True) if is_outdated else brief.tone
    finding = html.Span(brief.headline or findings.LABELS[brief.finding], className=f"finding tone-{tone}")
    marks = {"notional": brief.is_notional, "outdated": is_outdated}
    return html.Div([finding, *(verdict.badge(word) for word in marks if marks[word])], className="row")


def _table(entries: list[Entry], deleted: bool) -> Any:
    return render.plain_table(
        ("", "Run", "Finding", "Verdict", "Started", ""), [_row(e, deleted) for e in entries]
    )


def _row(entry: Entry, deleted: bool) -> list[Any]:
    status = entry.status
    run = None
    with suppress(AeroriskError):
        run = store.record(entry.id, deleted) if entry.analysis else None
    title = record.title(run, entry.brief.subject if entry.brief else "") if run else "Damaged run"
    about = f"{registry.get(run.analysis).title} · {entry.id}" if run else entry.id
    name = html.Div([html.A(title, href=links.run_path(entry.id)), html.Div(about, className="caption")])
    tick = dmc.Checkbox(value=entry.id, size="xs", **{"aria-label": f"Choose {title} {entry.id}"})
    if deleted:
        changes = {"restore": "Restore", "purge": "Delete for good"}
    else:
        changes = {"cancel": "Cancel"} if status.is_active else {}
        changes |= {"resume": "Resume"} if run and status.state in ("cancelled", "failed", "damaged") else {}
        changes["delete"] = "Delete"
    buttons = [html.A("Clone", href=links.study_path(run.to_rerun), className="link-button")] if run else []
    for change, label in changes.items() if access.is_analyst() else ():
        data = {
            "data-post": links.path(f"/api/runs/{entry.id}/{change}"),
            "data-confirm": _QUESTIONS.get(change, ""),
        }
        buttons.append(html.Button(label, className="link-button", **data))
    return [
        tick if status.state == "finished" and not deleted else "",
        name,
        _standing(entry, run),
        status.message,
        f"{record.moment(run.created)} {run.author}" if run else None,
        html.Div(buttons, className="row"),
    ]
