"""A dossier's permanent page: what its author wrote, beside every check of its runs."""

from typing import Any

from dash import html

from aerorisk.components.base import links
from aerorisk.components.layout import shell
from aerorisk.components.results import editor, record, render, verdict
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.runs import dossiers, store, summaries
from aerorisk.core.study import findings

editor.register("dossier", dossiers.edit)


def layout(dossier_id: str = "", **_: str) -> Any:
    try:
        dossier = dossiers.load(dossier_id)
    except AeroriskError as error:
        return shell.page("This dossier cannot be shown", str(error))
    author = f" by {dossier.author}" if dossier.author else ""
    lead = (
        f"A safety case, begun {record.moment(dossier.created)}{author}. The studies' risks are not added up."
    )
    report = links.path(f"/download/dossier/{dossier.id}/report.html")
    buttons = [
        html.A("Report", href=report, className="button"),
        html.A("Report with annex", href=links.with_query(report, annex="1"), className="button"),
        html.Button("Copy link", className="button", **{"data-copy": ""}),
    ]
    written = html.Section(
        editor.layout("dossier", dossier.id, dossier.texts, dossiers.PARTS), className="card"
    )
    body = html.Div([written, html.Div([*map(_study, dossier.runs)])], className="dossier")
    return shell.page(dossier.title, lead, html.Div(buttons, className="row"), body)


def _study(run_id: str) -> Any:
    try:
        run = store.record(run_id)
        summary = summaries.of(run, store.outcome(run_id))
    except AeroriskError as error:
        return html.Section([verdict.badge("missing"), f" {error}"], className="card study")
    name = html.H2(html.A(record.title(run, summary.subject), href=links.run_path(run_id)))
    finding, sentence = verdict.cells(summary)
    checks = [(check.name, findings.WORDS[check.finding], check.sentence) for check in summary.checks]
    conditions = [html.B("Conditions: "), " ".join(summary.conditions)]
    return html.Section(
        [
            html.Header([name, finding]),
            html.P(sentence),
            render.plain_table(("Check", "Finding", "Why"), checks),
            html.P(conditions, className="caption") if summary.conditions else None,
        ],
        className="card study",
    )
