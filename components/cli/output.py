"""What the commands print and write."""

import sys
import time
from pathlib import Path

from aerorisk.core.base.errors import InputError
from aerorisk.core.storage import disk
from aerorisk.core.study.context import Progress

_PROGRESS_EVERY_S = 2.0


class ProgressLines:
    """Progress on standard error, a line every few seconds."""

    def __init__(self) -> None:
        self._printed = time.monotonic()

    def __call__(self, progress: Progress) -> None:
        if time.monotonic() - self._printed >= _PROGRESS_EVERY_S:
            self._printed = time.monotonic()
            share = "" if progress.fraction is None else f"{progress.fraction:4.0%} "
            print(f"{share}{progress.message}", file=sys.stderr, flush=True)


def check_target(path: Path | None, flag: str) -> None:
    """Before a long run, not after it."""
    if path and (path.is_dir() or not path.resolve().parent.is_dir()):
        raise InputError(f"{path} {'is a folder' if path.is_dir() else 'is not in an existing folder'}", flag)


def write(path: Path, content: bytes) -> None:
    with disk.atomic(path) as stream:
        stream.write(content)
    print(f"Wrote {path}", file=sys.stderr)
