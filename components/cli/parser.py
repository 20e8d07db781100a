"""The command line's arguments, and its exit codes."""

import argparse
import importlib
import io
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.base.version import VERSION

BAD_INPUT, INTERRUPTED = 2, 130


def main(create_app: Callable[..., Any], arguments: Sequence[str] | None = None) -> int:
    """`create_app` makes the dashboard from its settings, for the command that serves it."""
    options = _parser().parse_args(arguments, argparse.Namespace(create_app=create_app))
    for stream in (sys.stdout, sys.stderr):
        # A Windows pipe has no superscripts in its code page.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    module, function = options.action.split(".")
    try:
        # Imported on demand: `run` needs no Dash.
        return int(
            getattr(importlib.import_module(f"aerorisk.components.cli.{module}"), function)(options) or 0
        )
    except AeroriskError as error:
        print(f"aerorisk: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("aerorisk: interrupted. The same command resumes from the finished batches.", file=sys.stderr)
        return INTERRUPTED


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "aerorisk",
        description="Aviation collision-risk analyses. Without a command, serves the dashboard.",
        allow_abbrev=False,
    )
    parser.set_defaults(action="serve.serve")
    parser.add_argument("--version", action="version", version=f"aerorisk {VERSION}")
    parser.add_argument("--host", help="address to listen on (default: 127.0.0.1)")
    parser.add_argument("--port", type=int, help="default: 8050; 0 takes a free one")
    parser.add_argument("--prefix", help="path under which a proxy serves the dashboard, such as /aerorisk")
    parser.add_argument("--slots", type=int, help="runs computed at once (default: 2)")
    parser.add_argument("--login", action="store_const", const=True, help="ask for a name and password")
    parser.add_argument(
        "--no-examples",
        dest="examples",
        action="store_const",
        const=False,
        help="compute none at start",
    )
    parser.add_argument("--settings", type=Path, metavar="FILE", help="default: settings.toml in the home")
    _add_engine(parser, None)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    def command(name: str, action: str, purpose: str) -> argparse.ArgumentParser:
        made = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        made.set_defaults(action=action)
        return made

    _add_run(command("run", "run.run", "run a JSON or TOML study"))
    command("verify", "verify.verify", "check the papers' figures; exit 1 on a mismatch")

    export = command("export", "bundles.export", "write a finished run and its data as one bundle")
    export.add_argument("run", metavar="RUN_ID")
    export.add_argument("file", type=Path, metavar="FILE.zip")
    imported = command("import", "bundles.import_", "import a bundle")
    imported.add_argument("file", type=Path, metavar="FILE.zip")
    imported.add_argument("--reproduce", action="store_true", help="compute it again; exit 1 if it differs")

    _add_export_encounters(
        command(
            "export-encounters", "export_encounters.export", "write a study's encounters and their weights"
        )
    )

    _add_dossier(command("dossier", "dossier.create", "write a safety case around finished runs"))

    user = command("user", "serve.user", "manage who may log in to a shared server")
    user.add_argument("change", choices=("add", "remove", "list"))
    user.add_argument("name", nargs="?", default="")
    user.add_argument("--role", choices=("analyst", "reviewer"), help="default: as before, or reviewer")
    return parser


def _add_run(run: argparse.ArgumentParser) -> None:
    run.add_argument("study", type=Path, metavar="STUDY")
    run.add_argument("--json", action="store_true", help='print {"id", "study", "result", "summary"}')
    run.add_argument("--report", type=Path, metavar="FILE", help="also write the HTML report")
    run.add_argument("--likelihood-bands", metavar="P,P,P,P", help="upper edges for the report's risk matrix")
    run.add_argument("--fresh", action="store_true", help="compute even if stored, and store nothing")
    run.add_argument(
        "--sweep",
        action="append",
        default=[],
        metavar="FIELD=VALUES",
        help="a,b,c or first:last:count; repeat it to sweep every combination",
    )
    run.add_argument("--table", type=Path, metavar="FILE", help="the sweep's CSV (default: standard output)")
    _add_engine(run, argparse.SUPPRESS)


def _add_dossier(dossier: argparse.ArgumentParser) -> None:
    dossier.add_argument("runs", nargs="+", metavar="RUN_ID")
    for name in ("title", "author", "purpose", "scope", "recommendation", "conditions"):
        dossier.add_argument(f"--{name}", default="", metavar="TEXT")
    dossier.add_argument("--report", type=Path, metavar="FILE", help="also write the HTML report")
    dossier.add_argument("--annex", action="store_true", help="add each study's full evidence to the report")


def _add_export_encounters(export: argparse.ArgumentParser) -> None:
    export.add_argument("study", type=Path, metavar="STUDY", help="an encounters or air-risk study")
    export.add_argument("target", type=Path, metavar="TARGET", help="FILE.parquet, FILE.zip or a new folder")
    export.add_argument(
        "--format", choices=("parquet", "daa", "waypoints"), help="needed for a zip or folder"
    )
    export.add_argument("--encounters", type=float, metavar="N", help="default: the study's number")
    export.add_argument("--workers", type=int, default=argparse.SUPPRESS, metavar="N", help="threads")


def _add_engine(parser: argparse.ArgumentParser, default: str | None) -> None:
    parser.add_argument("--workers", type=int, default=default, metavar="N", help="threads (default: all)")
    parser.add_argument(
        "--scheduler", default=default, metavar="ADDRESS", help="a dask.distributed scheduler"
    )
