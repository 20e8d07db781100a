"""Where compiled kernels are kept: in a folder named by a hash of all the source that they can reach.

numba's own cache looks only at a kernel's file, so after an upgrade that changes a function or a constant in
another file it would go on running the old machine code.
"""

import functools
import hashlib
import os
import re
import sys
from contextlib import suppress
from pathlib import Path

import platformdirs

from aerorisk.core.base.home import home

_IMPORT = re.compile(r"^from ([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


@functools.cache
def folder(module: str) -> Path | None:
    """For the kernels of this module. None where nothing can be written, so that each process compiles."""
    places: tuple[str | Path | None, ...] = (
        os.environ.get("NUMBA_CACHE_DIR"),
        Path(__file__).parent / "__pycache__",
        platformdirs.user_cache_path("aerorisk", appauthor=False),
        home(),
    )
    sources = (_source(name) for name in sorted(_reached(module, set())))
    digest = hashlib.sha256("".join(sources).encode()).hexdigest()[:16]
    for place in filter(None, places):
        with suppress(OSError):
            Path(place).mkdir(mode=0o700, parents=True, exist_ok=True)
            (found := Path(place, "kernels", digest)).mkdir(parents=True, exist_ok=True)
            if os.access(found, os.W_OK):
                return found
    return None


def _reached(module: str, seen: set[str]) -> set[str]:
    """The module, and those of its own package that it imports at its top, directly or not."""
    seen.add(module)
    for parent, names in _IMPORT.findall(_source(module)):
        if parent.partition(".")[0] == module.partition(".")[0]:
            imported = {parent, *(f"{parent}.{name}" for name in re.findall(r"\w+", names))}
            for name in imported & sys.modules.keys():
                if name not in seen:
                    _reached(name, seen)
    return seen


@functools.cache
def _source(module: str) -> str:
    return Path(str(sys.modules[module].__file__)).read_text("utf-8")
