"""The Dash app and its Flask server."""

from pathlib import Path
from typing import Any

import dash
import flask

# Loaded before any request: plotly looks for pandas, and fails on one that another thread is still importing.
import pandas  # noqa: F401
from werkzeug.exceptions import HTTPException

from aerorisk.components import form, run_panel
from aerorisk.components.base import access, links
from aerorisk.components.layout import moves, shell, upload
from aerorisk.components.run_panel.progress import RunManager
from aerorisk.components.server import changes, downloads, first_look, manual
from aerorisk.core import registry
from aerorisk.core.base import limits
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.base.version import VERSION
from aerorisk.core.storage.settings import Settings

_YEAR_S = 365 * 24 * 3600
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head><script src="PREFIX/assets/scheme.js?m=VERSION"></script>
{%metas%}<title>{%title%}</title><link rel="icon" href="PREFIX/assets/icon.svg">{%css%}</head>
<body>{%app_entry%}<!--first look--><footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


class _App(dash.Dash):
    def interpolate_index(self, *parts: Any, **named_parts: Any) -> str:
        page: str = super().interpolate_index(*parts, **named_parts)
        return page.replace("<!--first look-->", first_look.html(), 1)


def create(settings: Settings) -> dash.Dash:
    server = flask.Flask("aerorisk", static_folder=None)
    # Only the upload routes take more.
    server.config["MAX_CONTENT_LENGTH"] = 5 * limits.STUDY_BYTES
    access.install(server, settings)
    server.config["COMPRESS_LEVEL"] = 3
    server.after_request(_keep_assets)
    server.add_url_rule(first_look.PLOTLY_ROUTE, "plotly", first_look.plotly_script)
    server.add_url_rule("/go/<target>", "move", _move)
    server.register_blueprint(manual.routes)
    server.register_blueprint(downloads.routes)
    server.register_blueprint(changes.routes)
    server.add_url_rule("/health", "health", lambda: {"status": "ok", "version": VERSION})
    server.register_error_handler(AeroriskError, lambda error: _plain(str(error), 400))
    server.register_error_handler(HTTPException, _refusal)

    app = _App(
        "aerorisk",
        server=server,
        title="aerorisk",
        update_title=None,
        use_pages=True,
        pages_folder="",
        include_pages_meta=False,
        assets_folder=str(Path(__file__).parents[2] / "assets"),
        assets_ignore=r"^(scheme\.js|manual\.css)$",
        index_string=_INDEX.replace("PREFIX", settings.prefix).replace("VERSION", VERSION),
        routes_pathname_prefix="/",
        requests_pathname_prefix=f"{settings.prefix}/",
        suppress_callback_exceptions=True,
        background_callback_manager=RunManager(),
        add_log_handler=False,
        compress=True,
    )
    app.layout = shell.layout
    shell.register()
    upload.register()
    form.register_shared()
    for name in registry.NAMES:
        form.register(name)
        run_panel.register(name)
    return app


def _move(target: str) -> Any:
    """The browser adds `from`, the address of the page that is being left."""
    query = flask.request.args.to_dict()
    origin = query.pop("from", "")
    return flask.redirect(moves.address(target, links.parse(target, query).named, origin))


def _keep_assets(response: flask.Response) -> flask.Response:
    """An asset's address holds its version, so a browser need never ask for it again."""
    is_asset = flask.request.path.startswith(("/assets/", first_look.PLOTLY_ROUTE))
    if is_asset and "m" in flask.request.args and response.status_code == 200:
        response.headers["Cache-Control"] = f"private, max-age={_YEAR_S}"
    return response


def _refusal(error: HTTPException) -> flask.Response:
    if error.code == 413:
        limit_mb = (flask.request.max_content_length or 0) // limits.MB
        return _plain(f"That is over the limit of {limit_mb:,} MB. The command line takes larger files.", 413)
    return _plain(error.description or error.name, error.code or 500)


def _plain(message: str, status: int) -> flask.Response:
    return flask.Response(message, status, mimetype="text/plain")
