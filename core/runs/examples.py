"""The pages' opening examples, computed as a server first starts so that a demonstration opens on results."""

from contextlib import suppress

from aerorisk.core import registry
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.runs import lifecycle, queue, studies
from aerorisk.core.study.schema import Study

_PAGES = (*registry.MAIN, "air-risk")
_queued: list[str] = []


def opening() -> list[Study]:
    return [studies.validate({"analysis": name}) for name in _PAGES]


def enqueue() -> None:
    """Queue those that no page computes on the spot, unless they are stored or were stopped on purpose."""
    for study in opening():
        is_wanted = lifecycle.status(studies.run_id(study)).state in ("absent", "failed")
        if is_wanted and not registry.get(study.analysis).is_quick(study):
            with suppress(AeroriskError):
                _queued.append(lifecycle.submit(study))


def are_being_prepared() -> bool:
    """Whether an example that this server queued, and with it a kernel, is still on its way."""
    if _queued and queue.places().keys().isdisjoint(_queued):
        _queued.clear()
    return bool(_queued)
