"""Study files in JSON or TOML."""

import io
import json
import re
import tomllib
from pathlib import Path
from typing import Any

from aerorisk.core.base import limits
from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.tables import decoding
from aerorisk.core.inputs.tables.unpacking import File
from aerorisk.core.storage.datakinds import ReadOptions


def read_values(path: Path) -> dict[str, Any]:
    """The fields of a JSON or TOML study file."""
    try:
        with path.open("rb") as stream:
            content = stream.read(limits.STUDY_BYTES + 1)
        if len(content) > limits.STUDY_BYTES:
            raise ValueError(f"it is over {limits.STUDY_BYTES // limits.MB} MB")
        text = _as_typed(decoding.whole_text(File("it", io.BytesIO(content), len(content), ReadOptions())))
        is_json = path.suffix.lower() == ".json" or text.lstrip().startswith("{")
        values = json.loads(text, object_pairs_hook=_without_repeats) if is_json else _toml(text)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    except RecursionError:
        raise InputError(f"{path} is not a study: it is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"{path} is not a JSON or TOML study: {error}") from None
    if not isinstance(values, dict):
        raise InputError(f'{path} is not a study: it must be an object such as {{"analysis": "sro"}}')
    return values


def _as_typed(text: str) -> str:
    """Without what pasting adds: a code fence, comment lines, and no-break spaces around a key."""
    text = re.sub(r"(?m)^[ \t]*(```|//).*", "", text)
    return re.sub(r"(?m)^([\w.-]+)[ \xa0]*=[ \xa0]*", r"\1 = ", text)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON itself would let the last of two values win silently."""
    values: dict[str, Any] = {}
    for key, value in pairs:
        if key in values:
            raise ValueError(f"it gives {key[:60]!r} more than once")
        values[key] = value
    return values


def _toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        if repeat := re.match(r"Cannot overwrite a value \(at (?:line (\d+))?", str(error)):
            line = text.rstrip().split("\n")[int(repeat[1] or 0) - 1]
            raise ValueError(f"it gives {line.partition('=')[0].strip()[:60]!r} more than once") from None
        raise
