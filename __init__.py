"""Aviation collision-risk analyses. The names in `__all__` are the public API; docs/api.md describes them."""

import importlib
from typing import TYPE_CHECKING

from aerorisk.core.api import Given, evaluate_logic, export_encounters, load_run, run, study, summarise
from aerorisk.core.base.errors import AeroriskError, InputError
from aerorisk.core.base.version import VERSION as __version__
from aerorisk.core.study.context import Progress
from aerorisk.core.study.schema import Result, Study
from aerorisk.core.study.summary import Summary

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go

    from aerorisk.core import schemas
else:

    def __getattr__(name: str) -> object:
        """`schemas` imports every method, so it waits until it is asked for."""
        if name != "schemas":
            raise AttributeError(f"module 'aerorisk' has no attribute {name!r}")
        return importlib.import_module("aerorisk.core.schemas")


def tables(given: Given, result: Result, /) -> "dict[str, pd.DataFrame]":
    """The tables of the result's page, whole, by name. `attrs` has each one's title and caption."""
    from aerorisk.components.results import notebook

    return notebook.tables(given if isinstance(given, Study) else study(given), result)


def figures(given: Given, result: Result, /) -> "dict[str, go.Figure]":
    """The figures of the result's page, by name."""
    from aerorisk.components.results import notebook

    return notebook.figures(given if isinstance(given, Study) else study(given), result)


__all__ = [
    "AeroriskError",
    "InputError",
    "Progress",
    "Result",
    "Study",
    "Summary",
    "__version__",
    "evaluate_logic",
    "export_encounters",
    "figures",
    "load_run",
    "run",
    "schemas",
    "study",
    "summarise",
    "tables",
]
