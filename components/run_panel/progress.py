"""Following a run with a Dash background callback whose job is the queued run itself.

Dash's own managers start a process for each browser that asks, and kill it when the callback is replaced.
This one starts nothing: any number of pages follow one run by its id, across reloads and server restarts.
"""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import dash
from dash import ClientsideFunction, Input, Output, State
from dash.background_callback.managers import BaseBackgroundCallbackManager

from aerorisk.components.base.ids import Ids
from aerorisk.components.results import catalogue
from aerorisk.core.base import text
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.runs import lifecycle, store, studies
from aerorisk.core.storage import disk

_POLL_MS = 400


class RunManager(BaseBackgroundCallbackManager):
    """A key is a run's id, or "-" for none, and the token of the page's wish to follow it."""

    def __init__(self) -> None:
        super().__init__(cache_by=None)

    def build_cache_key(self, fn: Any, args: Any, *_: Any, **__: Any) -> str:
        watch = args[0] or {}
        return f"{watch.get('run') or '-'}/{watch.get('token')}"

    def make_job_fn(self, fn: Any, progress: Any, key: Any = None) -> Any:
        return fn

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        return key

    def get_progress(self, key: str) -> list[Any] | None:
        with suppress(AeroriskError):
            return progress(key.partition("/")[0])
        return None

    def get_result(self, key: str, job: str) -> Any:
        run_id = key.partition("/")[0]
        with suppress(AeroriskError):
            if lifecycle.status(run_id).is_active:
                return self.UNDEFINED
        return ended({"run": None if run_id == "-" else run_id, "token": key})

    def job_running(self, job: str) -> bool:
        """Until `get_result` says otherwise: a run that ended between the two calls must not be lost."""
        return True

    def terminate_job(self, job: str) -> None:
        """Leaving a page does not stop its run. Only Cancel does."""

    def get_updated_props(self, key: str) -> dict[str, Any]:
        return {}

    def get_or_create_signing_secret(self, generate: Callable[[], bytes]) -> bytes:
        """Kept in the home, so that open pages can go on following their runs after a restart."""
        file = disk.folder() / "signing-secret"
        with suppress(OSError):
            if secret := file.read_bytes():
                return secret
        secret = generate()
        with suppress(AeroriskError), disk.atomic(file) as stream:
            stream.write(secret)
        return secret


def ended(watch: Mapping[str, Any]) -> Mapping[str, Any]:
    return watch


def progress(run_id: str) -> list[Any]:
    status = lifecycle.status(run_id)
    left = f" · about {text.duration(status.seconds_left)} left" if status.seconds_left else ""
    figure: Any = {}
    if status.live:
        study = studies.validate(store.record(run_id).study)
        if live := catalogue.get(study.analysis).live:
            figure = live(study, status.live).update_layout(uirevision=run_id)
    message = f"{status.message}{left}" if status.is_active else "Opening the result"
    return [100 * (status.fraction or 0), message, figure, not figure, os.urandom(4).hex()]


def register(ids: Ids) -> None:
    dash.callback(
        Output(ids.one("ended"), "data"),
        Input(ids.one("watch"), "data"),
        background=True,
        interval=_POLL_MS,
        progress=[
            Output(ids.one("bar"), "value"),
            Output(ids.one("progress"), "children"),
            Output(ids.one("live"), "figure"),
            Output(ids.one("live-box"), "hidden"),
            Output(ids.one("beat"), "data"),
        ],
        prevent_initial_call=True,
    )(ended)
    # Both poke the panel without being its inputs: Dash would hold it back for as long as the run lasts.
    dash.clientside_callback(
        ClientsideFunction("aerorisk", "runEnded"), Input(ids.one("ended"), "data"), prevent_initial_call=True
    )
    dash.clientside_callback(
        ClientsideFunction("aerorisk", "watchdog"),
        Input(ids.one("watchdog"), "n_intervals"),
        State(ids.one("beat"), "data"),
        prevent_initial_call=True,
    )
