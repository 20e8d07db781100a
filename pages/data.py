"""The data sets of each kind, with their source, a preview and what was kept."""

from typing import Any

from dash import html

from aerorisk.components.base import access, links
from aerorisk.components.layout import shell, upload
from aerorisk.components.results import record, render, verdict
from aerorisk.core.base import limits
from aerorisk.core.runs import usage
from aerorisk.core.storage import datakinds, datasets
from aerorisk.core.storage.datasets import DataSet


def layout(**_: str) -> Any:
    users = usage.runs_by_data_set()
    lead = "The files that studies use. Each is named by its content, so a link always means the same file."
    return shell.page("Data", lead, *(_kind(name, users) for name in datakinds.names()))


def _kind(name: str, users: dict[str, list[str]]) -> Any:
    kind = datakinds.get(name)
    built_in = [
        html.Div(
            [html.B(each.label), " ", verdict.badge(each.origin), f" Built in. {each.credit}"],
            className="data-set",
        )
        for each in kind.builtins.values()
    ]
    stored = [_stored(data_set, users.get(data_set.id, [])) for data_set in datasets.stored(name)]
    head = html.Header([html.H2(kind.label), upload.buttons(name)])
    parts = [head, html.P(kind.accepts, className="caption"), *built_in, *stored]
    return html.Section(parts, className="card", **{"data-kind": name})


def _stored(data_set: DataSet, runs: list[str]) -> Any:
    address = f"{data_set.kind}/{data_set.id}"
    actions = [html.A("Download", href=links.path(f"/download/data/{address}"), className="link-button")]
    if data_set.kind == "tracks":
        inventory = links.with_query(links.path("/inventory"), tracks=data_set.id)
        actions.append(html.A("Inventory", href=inventory, className="link-button"))
    if runs:
        users = links.with_query(links.path("/runs"), search=data_set.id)
        actions.append(html.A(f"Kept for the runs that use it ({len(runs):,})", href=users))
    elif access.is_analyst():
        question = f"Delete {data_set.name}? Links that name it will ask for it again."
        data = {"data-post": links.path(f"/api/data/{address}/delete"), "data-confirm": question}
        actions.append(html.Button("Delete", className="link-button", **data))
    corrections = data_set.options.model_dump(exclude_defaults=True)
    facts = (
        f"{data_set.size_bytes / limits.MB:,.2f} MB, added {record.moment(data_set.added)}. {data_set.id}. "
        f"{data_set.credit} {f'Read with {corrections}.' if corrections else ''}"
    )
    summary = html.Summary(
        [html.B(data_set.name), " ", verdict.badge(data_set.origin), f" {data_set.preview.summary}"]
    )
    parts = [summary, html.P(facts, className="caption"), *render.preview(data_set.preview)]
    return html.Details([*parts, html.Div(actions, className="row")], className="data-set")
