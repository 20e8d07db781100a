"""The run panel: starting or finding a study's run, following it, and showing its result."""

from aerorisk.components.ids import Ids
from aerorisk.components.panel import deciding, showing, watching
from aerorisk.components.panel.layout import layout

__all__ = ["layout", "register"]


def register(analysis: str) -> None:
    for part in (deciding, watching, showing):
        part.register(Ids(analysis))
