"""The form: the main inputs and those that differ from their defaults in sight, and the rest folded away.

A folded input is at its default. It is built only when its group is opened, which keeps the page quick.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import dcc, html

from aerorisk.components.base import fields, links
from aerorisk.components.base.fields import Field
from aerorisk.components.base.ids import Ids
from aerorisk.components.form import inputs
from aerorisk.core import registry


def layout(ids: Ids, values: Mapping[str, Any], faults: Mapping[str, str]) -> Any:
    usual = links.defaults(ids.analysis)
    folded = groups(ids.analysis, advanced=True)
    changed = [
        field for members in folded.values() for field in members if values[field.name] != usual[field.name]
    ]
    main = [
        html.Div([html.H2(title), *(place(ids, field, values) for field in members)], className="group main")
        for title, members in groups(ids.analysis, advanced=False).items()
    ]
    also_changed = [html.H2("Also changed"), *(place(ids, field, values) for field in changed)]
    unchanged = {
        title: [field for field in members if field not in changed] for title, members in folded.items()
    }
    folds = [_fold(ids, title, members, values) for title, members in unchanged.items() if members]
    return html.Div(
        [
            dcc.Store(ids.one("values"), data=dict(values)),
            dcc.Store(ids.one("form-faults"), data=dict(faults)),
            *main,
            html.Div(also_changed, ids.each("changed", "inputs"), className="group main"),
            html.Details([html.Summary("More inputs"), *folds], className="more") if folds else None,
        ],
        className="form",
    )


def groups(analysis: str, advanced: bool) -> dict[str, list[Field]]:
    by_title: dict[str, list[Field]] = {}
    for field in fields.of(registry.get(analysis).study).values():
        if field.control.advanced == advanced:
            by_title.setdefault(field.control.group or "Inputs", []).append(field)
    return by_title


def place(ids: Ids, field: Field, values: Mapping[str, Any]) -> Any:
    """An input with the place for its error."""
    slot = html.Div(inputs.build(ids, field, values), ids.each("slot", field.name))
    error = html.Div(id=ids.each("error", field.name), className="field-error", role="alert")
    return html.Div(
        [slot, error],
        ids.each("place", field.name),
        className="field",
        hidden=not field.applies(values),
        **{"data-field": field.name},
    )


def _fold(ids: Ids, title: str, members: Sequence[Field], values: Mapping[str, Any]) -> Any:
    return html.Details(
        [html.Summary(title), dcc.Store(ids.each("opened", title)), html.Div(id=ids.each("folded", title))],
        ids.each("fold", title),
        hidden=not any(field.applies(values) for field in members),
        **{"data-fields": " ".join(field.name for field in members)},
    )
