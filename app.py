"""The dashboard as a Dash app, and the entry point of the `aerorisk` command."""

import importlib
import io
import os
import sys
from contextlib import redirect_stdout
from typing import TYPE_CHECKING

from aerorisk.core.storage.settings import Settings

if TYPE_CHECKING:
    from dash import Dash


def create_app(settings: Settings) -> "Dash":
    """One app a process: Dash keeps pages and callbacks in global registries."""
    _import_dash()
    from aerorisk import pages
    from aerorisk.components.server import application

    app = application.create(settings)
    pages.register()
    return app


def _import_dash() -> None:
    """Mantine needs React 19. Dash reads that choice from the environment when it is first imported."""
    os.environ["REACT_VERSION"] = "19.2.4"
    # Dash prints the choice, which would spoil our own output and that of the workers.
    with redirect_stdout(io.StringIO()):
        importlib.import_module("dash")
    del os.environ["REACT_VERSION"]


def main() -> None:
    from aerorisk.components.cli import memory, parser

    memory.collect_less_often()
    sys.exit(parser.main(create_app))


if __name__ == "__main__":
    main()
