"""The people who may log in to a shared server, kept with salted password hashes in `users.json`."""

import re
from pathlib import Path
from typing import Any

from werkzeug.security import generate_password_hash

from aerorisk.core.base.errors import InputError
from aerorisk.core.storage import disk

FORMAT = 1
_SHORTEST_PASSWORD = 8


def everyone() -> dict[str, dict[str, Any]]:
    """Each name's `role` and password `hash`."""
    return disk.read_json(_path(), "The list of users", FORMAT).get("users", {}) if _path().exists() else {}


def add(name: str, role: str | None, password: str) -> None:
    """Add a person, or give one a new password. Without `role` they keep theirs, or are a reviewer."""
    if not re.fullmatch(r"[\w.@-]{1,64}", name):
        raise InputError("use up to 64 letters, digits and . @ - _", "name")
    if len(password) < _SHORTEST_PASSWORD:
        raise InputError(f"must have at least {_SHORTEST_PASSWORD} characters", "password")
    people = everyone()
    role = role or people.get(name, {}).get("role", "reviewer")
    _save(people | {name: {"role": role, "hash": generate_password_hash(password)}})


def remove(name: str) -> None:
    people = everyone()
    if people.pop(name, None) is None:
        raise InputError(f"there is no user {name!r}", "name")
    _save(people)


def _save(people: dict[str, dict[str, Any]]) -> None:
    disk.write_json(_path(), {"format": FORMAT, "users": people})
    _path().chmod(0o600)


def _path() -> Path:
    return disk.folder() / "users.json"
