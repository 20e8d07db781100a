"""The stored runs, and the trash."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import Input, Output, State, html

from aerorisk.components.base import access, links
from aerorisk.components.layout import shell
from aerorisk.components.results import record, render, verdict
from aerorisk.core import registry
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.runs import dossiers, lifecycle, queue, store, summaries, upgrade
from aerorisk.core.study.summary import Summary

_MOST_SHOWN = 200
_QUESTIONS = {
    "delete": "Move this run to the trash? It can be restored from there.",
    "purge": "Delete this run for good? Its permanent link will stop working.",
}


@dataclass(frozen=True)
class Entry:
    """`run` is None when the record is damaged."""

    id: str
    run: store.Record | None
    status: lifecycle.Status

    @property
    def summary(self) -> Summary | None:
        """None until it is finished, and for a run whose version stored no finding."""
        with suppress(AeroriskError):
            if self.run and self.status.summary:
                return summaries.with_corrections(
                    self.run, summaries.from_stored(self.run, self.status.summary)
                )
        return None

    @property
    def title(self) -> str:
        subject = (self.status.summary or {}).get("subject", "")
        return record.title(self.run, subject) if self.run else "Damaged run"

    @property
    def words(self) -> str:
        about = (self.title, self.run.notes, self.run.author, self.run.study) if self.run else ()
        finding = (self.status.summary or {}).get("finding", "")
        return " ".join(
            map(str, (self.id, finding, self.status.state, self.status.message, *about))
        ).casefold()


def layout(**_: str) -> Any:
    search = dmc.TextInput(
        id="runs-search",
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
    tools = html.Div([search, compare, *(dossier if access.is_analyst() else ())], className="row")
    listing = dmc.CheckboxGroup(html.Div(id="runs-list"), id="runs-chosen", value=[], mt=8)
    trash = _entries(deleted=True)
    binned = html.Details(
        [html.Summary(f"Trash ({len(trash)})"), _table(trash, True)], "trash", className="card"
    )
    lead = "Every run on this installation. Open one to give it a title and notes."
    return shell.page("Runs", lead, html.Div([tools, listing], className="card"), _dossiers(), binned)


@dash.callback(Output("runs-list", "children"), Input("runs-search", "value"))
def search(typed: str | None) -> Any:
    wanted = (typed or "").casefold().split()
    found = [entry for entry in _entries(deleted=False) if all(word in entry.words for word in wanted)]
    if not found:
        return render.notice("No run matches." if wanted else "No runs yet. Run or save a study on any page.")
    more = f"These are the newest {_MOST_SHOWN} of {len(found):,}: search to find the others."
    return [_table(found[:_MOST_SHOWN], False), render.notice(more) if len(found) > _MOST_SHOWN else None]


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


def _standing(entry: Entry) -> Any:
    """A finished run's finding, and otherwise its state."""
    if summary := entry.summary:
        return verdict.cells(summary)[0]
    is_corrected = entry.run and upgrade.corrections_since(entry.run.version, entry.run.analysis)
    return verdict.badge(
        "outdated" if is_corrected and entry.status.state == "finished" else entry.status.state
    )


def _entries(deleted: bool) -> list[Entry]:
    places, entries = queue.places(), []
    for run_id in store.ids(deleted):
        run = None
        with suppress(AeroriskError):
            found = store.record(run_id, deleted)
            run = found if found.analysis in registry.NAMES else None
        entries.append(Entry(run_id, run, lifecycle.status(run_id, places)))
    return sorted(entries, key=lambda entry: entry.run.created if entry.run else "", reverse=True)


def _table(entries: list[Entry], deleted: bool) -> Any:
    return render.plain_table(
        ("", "Run", "Finding", "Verdict", "Started", ""), [_row(e, deleted) for e in entries]
    )


def _row(entry: Entry, deleted: bool) -> list[Any]:
    run, status = entry.run, entry.status
    title = entry.title
    about = f"{registry.get(run.analysis).title} · {entry.id}" if run else entry.id
    name = html.Div([html.A(title, href=links.run_path(entry.id)), html.Div(about, className="caption")])
    tick = dmc.Checkbox(value=entry.id, size="xs", **{"aria-label": f"Compare {title} {entry.id}"})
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
        tick if status.state == "finished" else "",
        name,
        _standing(entry),
        status.message,
        f"{record.moment(run.created)} {run.author}" if run else None,
        html.Div(buttons, className="row"),
    ]
