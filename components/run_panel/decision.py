"""What the panel does with the present study: show its result, follow its run, or wait to be started."""

import time
import uuid
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import dash
from dash import Input, Output, State, ctx, dcc, html, no_update

from aerorisk.components.base import access, links
from aerorisk.components.base.ids import Ids
from aerorisk.components.results import render, snapshot
from aerorisk.components.run_panel import shown
from aerorisk.core import registry
from aerorisk.core.base.errors import AeroriskError, StorageError
from aerorisk.core.base.version import VERSION
from aerorisk.core.runs import lifecycle, store, studies
from aerorisk.core.study.schema import Study, controls


@dataclass(frozen=True)
class Decision:
    """`which` is the result to show, if there is one. `button` is empty when there is nothing to start."""

    status: Any = ""
    which: shown.Which | None = None
    watch: str | None = None
    button: str = ""
    alert: str = ""
    faults: Mapping[str, str] = field(default_factory=dict)


def register(ids: Ids) -> None:
    @dash.callback(
        output={
            "which": Output(ids.one("shown"), "data"),
            "watch": Output(ids.one("watch"), "data"),
            "faults": Output(ids.one("run-faults"), "data"),
            "status": Output(ids.one("status"), "children"),
            "alert": Output(ids.one("alert"), "children"),
            "button": Output(ids.one("run"), "children"),
            "cannot_run": Output(ids.one("run"), "disabled"),
            "cancel": Output(ids.one("cancel"), "display"),
            "idle": Output(ids.one("running"), "hidden"),
            "unwatched": Output(ids.one("watchdog"), "disabled"),
            "live": Output(ids.one("live-box"), "children"),
            "no_actions": Output(ids.one("actions"), "hidden"),
            "look": Output(ids.one("result"), "className"),
        },
        inputs=[
            Input(ids.one("study"), "data"),
            Input(ids.one("run"), "n_clicks"),
            Input(ids.one("cancel"), "n_clicks"),
            Input(ids.one("poke"), "data"),
            State(ids.one("shown"), "data"),
            State(ids.one("side"), "data"),
            State(ids.one("watch"), "data"),
        ],
    )
    def update(given: Any, _run: int, _cancel: int, _poke: Any, before: Any, side: Any, watched: Any) -> Any:
        if given is None:
            return no_update
        pressed = {ids.one("run"): "run", ids.one("cancel"): "cancel"}.get(ctx.triggered_id, "")
        if pressed:
            access.require_analyst()
        try:
            now = _decide(ids.analysis, given, pressed, may_start=before is None and not side)
        except AeroriskError as error:
            now = Decision(
                "This study cannot run as it is.",
                alert=_in_words(ids.analysis, error.faults),
                faults=error.faults,
            )
        if "faults" in given and before is None:
            now = replace(now, alert=_in_words(ids.analysis, given["faults"]))
        is_watching = bool(now.watch or (watched and watched["run"]))
        which = now.which or ({"preview": given["values"]} if _previews(before, given, now) else None)
        usual = side or "Run"
        return {
            "which": which if which and which != before else no_update,
            "watch": {"run": now.watch, "token": uuid.uuid4().hex} if is_watching else no_update,
            "faults": dict(now.faults),
            "status": now.status,
            "alert": render.notice(now.alert, "bad") if now.alert else None,
            "button": usual if now.button in ("", "Run") else now.button,
            "cannot_run": not (now.button and access.is_analyst()),
            "cancel": "inline-block" if now.watch and access.is_analyst() else "none",
            "idle": not now.watch,
            "unwatched": not now.watch,
            "live": dcc.Graph(ids.one("live"), config=render.GRAPH_CONFIG) if now.watch else None,
            "no_actions": not which,
            "look": "result" if which else "result stale",
        }


def _previews(before: shown.Which | None, given: Mapping[str, Any], now: Decision) -> bool:
    """Until there is a first result, the page shows what the inputs alone can show."""
    return "values" in given and not now.faults and (before is None or "preview" in before)


def _decide(name: str, given: Mapping[str, Any], pressed: str, may_start: bool) -> Decision:
    if pinned := given.get("pinned"):
        if lifecycle.status(pinned).state == "finished":
            return _finished(pinned)
        if store.has_result(pinned) and store.record(pinned).version != VERSION:
            raise StorageError(lifecycle.status(pinned).message)
    if "values" not in given:
        known = controls(registry.get(name).study)
        labels = [known[fault].label if fault in known else why for fault, why in given["faults"].items()]
        return Decision(f"Correct first: {'; '.join(labels)}")
    study = studies.validate(given["values"])
    analysis, run_id = registry.get(study.analysis), studies.run_id(study)
    if pressed == "cancel":
        lifecycle.cancel(run_id)
    status = lifecycle.status(run_id)
    if status.state != "finished" and not status.is_active:
        if analysis.is_quick(study):
            return _quick(study, pressed == "run")
        analysis.precheck(study)
        starts_itself = given.get("starts") or (may_start and _is_preset(study))
        if pressed == "run" or (starts_itself and status.state == "absent" and access.is_analyst()):
            status = lifecycle.status(lifecycle.submit(study, access.user()))
    if status.state == "finished":
        return _finished(run_id)
    if status.is_active:
        return Decision("Running…", watch=run_id)
    if status.state == "absent":
        who = "Press Run." if access.is_analyst() else "An analyst can run it."
        return Decision(f"This study has no result yet. {who}", button="Run")
    if status.state in ("cancelled", "deleted"):
        return Decision(status.message, button="Resume" if status.state == "cancelled" else "Restore")
    alert = _in_words(study.analysis, status.faults) or status.message
    return Decision(button="Resume" if status.state == "failed" else "Run", alert=alert, faults=status.faults)


def _in_words(analysis: str, faults: Mapping[str, str]) -> str:
    """Each message after the label that its input has on the page."""
    known = controls(registry.get(analysis).study)
    return "\n".join(f"{known[name].label}: {why}" if name in known else why for name, why in faults.items())


def _quick(study: Study, save: bool) -> Decision:
    which, started = {"study": study.model_dump(mode="json")}, time.monotonic()
    result = shown.current(which)[1]
    if not save:
        return Decision("The result follows your inputs.", which, button="Save as a run")
    run_id = store.create(study, access.user()).id
    store.finish(run_id, study, result, time.monotonic() - started)
    snapshot.of_run(run_id)
    return _finished(run_id)


def _finished(run_id: str) -> Decision:
    shown.tabs({"run": run_id})
    link = html.A("Permanent link", href=links.run_path(run_id), title=f"Run {run_id}")
    return Decision(["Stored as a run. ", link], {"run": run_id})


def _is_preset(study: Study) -> bool:
    for changes in ({}, *registry.get(study.analysis).presets.values()):
        with suppress(AeroriskError):
            if studies.validate({"analysis": study.analysis, **changes}) == study:
                return bool(registry.get(study.analysis).presets)
    return False
