"""Serving the dashboard, and its list of users."""

import getpass
import logging
import signal
import sys
import threading
from argparse import Namespace
from contextlib import suppress
from typing import Any

import waitress

from aerorisk.components.base import users
from aerorisk.core.base import limits
from aerorisk.core.base.errors import AeroriskError, InputError
from aerorisk.core.runs import examples, listing
from aerorisk.core.runs.dispatcher import Dispatcher
from aerorisk.core.storage import settings
from aerorisk.core.storage.settings import Settings

_FLAGS = ("host", "port", "prefix", "slots", "login", "examples", "workers", "scheduler")


def serve(options: Namespace) -> None:
    chosen = settings.load(options.settings, **{name: getattr(options, name) for name in _FLAGS})
    if chosen.login and not users.everyone():
        raise InputError("nobody could log in: first run `aerorisk user add NAME --role analyst`", "login")
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    application = options.create_app(chosen).server
    server = _listen(application, chosen)
    if chosen.examples:
        examples.enqueue()
    threading.Thread(target=_warm_up, args=(application, chosen), daemon=True).start()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    port = server.effective_listen[0][1] if hasattr(server, "effective_listen") else server.effective_port
    host = f"[{chosen.host}]" if ":" in chosen.host else chosen.host
    worker = ("-m", "aerorisk.components.cli.worker", str(chosen.workers or 0), chosen.scheduler or "")
    with suppress(KeyboardInterrupt), Dispatcher(chosen.slots, worker):
        print(f"aerorisk is at http://{host}:{port}{chosen.prefix}/ (Ctrl+C stops it)", flush=True)
        server.run()


def user(options: Namespace) -> None:
    if options.change == "add":
        password = getpass.getpass() if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")
        users.add(options.name, options.role, password)
    elif options.change == "remove":
        users.remove(options.name)
    for name, person in users.everyone().items():
        print(f"{name}\t{person['role']}")


def _listen(application: Any, chosen: Settings) -> Any:
    try:
        return waitress.create_server(
            application,
            host=chosen.host,
            port=chosen.port,
            url_prefix=chosen.prefix,
            threads=16,
            connection_limit=500,
            # Above our own limit, so that a file somewhat too large gets our message and not a reset.
            max_request_body_size=2 * limits.UPLOAD_BYTES,
            ident="aerorisk",
        )
    except (OSError, ValueError) as error:
        why = getattr(error, "strerror", error)
        raise InputError(f"cannot listen on {chosen.host}:{chosen.port}: {why}", "port") from None


def _warm_up(application: Any, chosen: Settings) -> None:
    """Do what the first visitor would wait for: the examples that pages compute, and the list of runs."""
    # Dash must not be imported before the app is created.
    from aerorisk.components.run_panel import shown

    for study in examples.opening() if chosen.examples else ():
        with suppress(AeroriskError), application.app_context():
            shown.current({"study": study.model_dump(mode="json")})
    for deleted in (False, True):
        listing.complete(deleted)
