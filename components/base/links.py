"""Addresses within the dashboard. A study's link holds the fields that differ from their defaults."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

import flask

from aerorisk.components.base import fields
from aerorisk.core import registry
from aerorisk.core.base.errors import StorageError
from aerorisk.core.runs import studies, upgrade
from aerorisk.core.storage import stored_links

_VIEW = "view_"
_STORED = "stored_study"
# nginx refuses an address of over 8 KB, and the browser sends it a second time as the referrer.
_LONGEST_QUERY = 2000


@dataclass(frozen=True)
class Link:
    """`values` are not validated yet. `faults` name the parts of the link that could not be used at all.

    `named` are the values that the link itself gives, and `values` has the defaults too.
    """

    values: dict[str, Any]
    named: dict[str, Any]
    view: dict[str, str]
    faults: list[str]


def path(route: str) -> str:
    prefix = flask.current_app.config["AERORISK"].prefix if flask.has_app_context() else ""
    return f"{prefix}{route}"


def with_query(address: str, /, **parts: str) -> str:
    return f"{address}?{urlencode(parts, safe=':,')}" if parts else address


def run_path(run_id: str) -> str:
    return path(f"/r/{run_id}")


def manual_path(page: str = "") -> str:
    return path(f"/manual/{page}")


def study_path(values: Mapping[str, Any]) -> str:
    return path(f"/{values['analysis']}{query(values)}")


def example_path(analysis: str, changes: Mapping[str, Any] | None = None) -> str:
    """A page's opening study, or one of its presets."""
    return study_path({"analysis": analysis, **(changes or {})})


def move(analysis: str, /, **changes: Any) -> str:
    """A link from the study on a page to a related page. The study comes along, with these changes."""
    return path(f"/go/{analysis}{_query(analysis, changes)}")


def query(values: Mapping[str, Any]) -> str:
    """Defaults that depend on the installation are always written, so a link means the same anywhere."""
    return _query(values["analysis"], studies.changed_fields(values))


def _query(analysis: str, named: Mapping[str, Any]) -> str:
    known = fields.of(registry.get(analysis).study)
    parts = {name: field.text(named[name]) for name, field in known.items() if name in named}
    whole = with_query("", **parts)
    if len(whole) > _LONGEST_QUERY:
        with suppress(StorageError):
            return with_query("", **{_STORED: stored_links.save(parts)})
    return whole


def view_part(name: str, text: str) -> str:
    """A part of a query that the page keeps beside its study. `long_text` gives the text back."""
    if len(text) > _LONGEST_QUERY // 4:
        with suppress(StorageError):
            text = f"{_STORED}:{stored_links.save({'text': text})}"
    return urlencode({f"{_VIEW}{name}": text}, safe=":,")


def long_text(text: str) -> str:
    key = text.removeprefix(f"{_STORED}:")
    return text if key == text else stored_links.load(key).get("text", "")


def view_of(given: Mapping[str, str | list[str]]) -> dict[str, str]:
    return {name.removeprefix(_VIEW): _last(text) for name, text in given.items() if name.startswith(_VIEW)}


def parse(name: str, given: Mapping[str, str | list[str]]) -> Link:
    """Raises an error if the link names a stored study that this installation lacks."""
    if _STORED in given:
        stored = stored_links.load(_last(given[_STORED]))
        given = {**stored, **{key: text for key, text in given.items() if key != _STORED}}
    analysis = registry.get(name)
    known, faults = fields.of(analysis.study), []
    named: dict[str, Any] = {"analysis": name}
    for key, text in given.items():
        if key in known:
            try:
                named[key] = known[key].from_link(_last(text))
            except (json.JSONDecodeError, RecursionError, TypeError):
                faults.append(f"The link's “{key}” is damaged, so it has its default.")
        elif key != "analysis" and not key.startswith(_VIEW):
            named[key] = _last(text)
    usual, named = defaults(name), upgrade.study(named)
    for key in [key for key in named if key not in usual]:
        del named[key]
        faults.append(f"The link's “{key[:60]}” is not an input of this study, and was left out.")
    return Link(usual | named, named, view_of(given), faults)


def defaults(name: str) -> dict[str, Any]:
    """The values of a link that names none."""
    analysis = registry.get(name)
    return studies.defaults(analysis.study) | dict(analysis.local_defaults())


def _last(text: str | list[str]) -> str:
    return text if isinstance(text, str) else text[-1]
