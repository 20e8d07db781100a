"""The result that a page shows: a stored run, or a quick study that is computed on the spot."""

import functools
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from aerorisk.components.base import memo
from aerorisk.components.results import catalogue, snapshot
from aerorisk.components.results.blocks import Block
from aerorisk.components.results.snapshot import Chapter, Snapshot
from aerorisk.core import registry
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.version import VERSION
from aerorisk.core.runs import execute, store, studies, summaries
from aerorisk.core.study.context import Context, Threads
from aerorisk.core.study.schema import Result, Study
from aerorisk.core.study.summary import Summary

_LONGEST_WAIT_S = 0.7
_turn = threading.Lock()

Which = Mapping[str, Any]
"""`{"run": id}` or `{"study": values}`. It comes from the browser, so nothing in it is trusted."""


@dataclass(frozen=True)
class Tab:
    title: str
    blocks: Callable[[], Sequence[Block]]


def current(which: Which) -> tuple[Any, Any]:
    """The study and its result."""
    if "run" in which:
        file = store.path(which["run"]) / "result.json"
        written_ns = file.stat().st_mtime_ns if file.exists() else 0
        return memo.remembered(f"{file} {written_ns}", lambda: store.load(which["run"]))
    study = studies.validate(which["study"])
    analysis = registry.get(study.analysis)
    studies.data_sets(study)
    if not analysis.is_quick(study):
        raise InputError("This study has to be run first.")
    analysis.precheck(study)
    return study, memo.remembered(studies.run_id(study), lambda: _in_turn(study))


def _in_turn(study: Study) -> Result:
    """Threads share one interpreter, so studies that take turns are answered sooner than ones that overlap.

    Nobody waits long for a slow one.
    """
    has_turn = _turn.acquire(timeout=_LONGEST_WAIT_S)
    try:
        run = functools.partial(registry.get(study.analysis).run, study, Context(Threads(1)))
        return execute.with_remarks(study, run)
    finally:
        if has_turn:
            _turn.release()


def summary(which: Which) -> Summary:
    if "run" in which:
        return summaries.of(store.record(which["run"]), store.outcome(which["run"]))
    study, result = current(which)
    return registry.get(study.analysis).summary(study, result)


def tabs(which: Which) -> dict[str, Tab]:
    """By key. A run of another version has those that it was reviewed with, if it stored them."""
    if drawn := reviewed(which):
        return {each.key: Tab(each.title, functools.partial(_blocks_of, each)) for each in drawn.chapters}
    study, result = current(which)
    return {
        section.key: Tab(section.title, functools.partial(section.blocks, study, result))
        for section in catalogue.get(study.analysis).sections
        if section.applies(study, result)
    }


def reviewed(which: Which) -> Snapshot | None:
    is_old = "run" in which and store.record(which["run"]).version != VERSION
    return snapshot.stored(which["run"]) if is_old else None


def _blocks_of(chapter: Chapter) -> list[Block]:
    return [still.block() for still in chapter.stills]
