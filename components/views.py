"""The view of each analysis, by its name."""

import importlib

from aerorisk.components.blocks import View


def get(analysis: str) -> View:
    """`VIEW` of `figures/<analysis>`, a module or a package, with underscores for hyphens."""
    view: View = importlib.import_module(f"aerorisk.components.figures.{analysis.replace('-', '_')}").VIEW
    return view
