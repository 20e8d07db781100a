"""Boxes for the texts of a run or a dossier, which several people may have open at once."""

from collections.abc import Callable, Mapping
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, ctx, dcc, html, no_update

from aerorisk.components.base import access
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.runs.edits import Merged

Save = Callable[[str, Mapping[str, str], Mapping[str, str]], Merged]
"""From an id, the texts as typed and the texts as they were seen."""


def layout(
    kind: str, identity: str, texts: Mapping[str, str], prompts: Mapping[str, str] | None = None
) -> Any:
    boxes = []
    for name, text in texts.items():
        shared = {
            "id": {"type": f"{kind}-text", "name": name},
            "label": name.capitalize(),
            "placeholder": (prompts or {}).get(name, ""),
            "value": text,
            "size": "xs",
            "readOnly": not access.is_analyst(),
            "mb": 6,
        }
        boxes.append(
            dmc.TextInput(**shared) if name == "title" else dmc.Textarea(autosize=True, minRows=2, **shared)
        )
    save = dmc.Button(
        "Save", id=f"{kind}-save", size="xs", variant="default", disabled=not access.is_analyst()
    )
    row = html.Div([save, html.Span(id=f"{kind}-saved", role="status")], className="row")
    return html.Div([dcc.Store(f"{kind}-seen", data={"id": identity, "texts": dict(texts)}), *boxes, row])


def register(kind: str, save: Save) -> None:
    boxes = {"type": f"{kind}-text", "name": ALL}

    @dash.callback(
        Output(f"{kind}-saved", "children"),
        Output(f"{kind}-seen", "data"),
        Output(boxes, "value"),
        Input(f"{kind}-save", "n_clicks"),
        State(f"{kind}-seen", "data"),
        State(boxes, "value"),
        prevent_initial_call=True,
    )
    def save_texts(_: int, seen: Mapping[str, Any], values: list[str | None]) -> tuple[str, Any, list[Any]]:
        access.require_analyst()
        names = [box["id"]["name"] for box in ctx.states_list[-1]]
        typed = {name: value or "" for name, value in zip(names, values, strict=True)}
        try:
            merged = save(seen["id"], typed, seen["texts"])
        except AeroriskError as error:
            return f"Not saved. {error}", no_update, [no_update] * len(names)
        now = [merged.texts[name] for name in names]
        return f"Saved. {merged.remark}".strip(), {"id": seen["id"], "texts": merged.texts}, now
