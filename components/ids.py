"""Ids of the components that explorers and page callbacks may refer to."""

from typing import Any


def shown(analysis: str) -> str:
    """The store that says which result the page shows; `shown.current` opens it."""
    return f"{analysis}-shown"


def patch(analysis: str) -> str:
    """Write `{field: value}` to this store, with `dash.set_props`, to change the form."""
    return f"{analysis}-patch"


def chart(analysis: str, key: Any) -> dict[str, Any]:
    return {"type": "chart", "analysis": analysis, "key": key}


def view_state(analysis: str) -> str:
    """A store of strings that the address bar keeps beside the study, such as the chosen encounter."""
    return f"{analysis}-view-state"


def view_patch(analysis: str) -> str:
    """Write `{name: text}` to this store, with `dash.set_props`, to change `view_state`."""
    return f"{analysis}-view-patch"
