"""Taking a study from one page to a related one.

The rule: each input keeps the value that it had on the last page that has it, unless it belongs to an airport
or a runway that has been changed since. The address holds the pages visited, so no input is lost on the way.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qs, urlsplit

from aerorisk.components.base import fields, links
from aerorisk.components.results import catalogue
from aerorisk.core import registry
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.runs import store

Values = Mapping[str, Any]

_AIRPORT = ("airport",)
_ARRIVAL, _DEPARTURE = ("airport", "arrival_runway"), ("airport", "departure_runway")
_PAIR = ("airport", "arrival_runway", "departure_runway")
BELONGS_TO = {
    "runway": _AIRPORT,
    "runway_ends": _AIRPORT,
    "first_runway": _AIRPORT,
    "second_runway": _AIRPORT,
    "arrival_runway": _AIRPORT,
    "arrival_runways": _AIRPORT,
    "departure_runway": _AIRPORT,
    "departure_runways": _AIRPORT,
    "arrival_turns_deg": _ARRIVAL,
    "departure_turns_deg": _DEPARTURE,
    "roll_starts": _DEPARTURE,
    "in_force_outer_nm": _PAIR,
    "in_force_inner_nm": _PAIR,
}
VISITED = "visited"


def address(target: str, changes: Values, origin: str) -> str:
    """Where a move to the page of `target` leads, from the page whose address is `origin`."""
    visited, view = _read(origin)
    visited = [study for study in visited if study["analysis"] in registry.family(target)]
    kept = {name: text for name, text in view.items() if name == "units"}
    others = [study for study in visited if study["analysis"] != target]
    if any(study != links.defaults(study["analysis"]) for study in others):
        kept[VISITED] = " ".join(f"{study['analysis']}{links.query(study)}" for study in others)
    page = links.study_path(carried(visited, target, changes))
    for name, text in kept.items():
        page += ("&" if "?" in page else "?") + links.view_part(name, text)
    return page


def carried(visited: Sequence[Values], target: str, changes: Values) -> dict[str, Any]:
    """The study that `target` opens on, after the `visited` ones. The last of them is the latest."""
    usual, settled = links.defaults(target), dict(changes)
    known = fields.of(registry.get(target).study)
    # Airports are settled before their runways, and runways before what belongs to them.
    for name in sorted(known.keys() - changes.keys(), key=lambda name: len(BELONGS_TO.get(name, ()))):
        for earlier in reversed(visited):
            if _passes_on(earlier, name, usual | settled):
                settled[name] = earlier[name]
                break
    # At an airport for which no runways came along, the page chooses them as its form would.
    for name, follow_up in catalogue.get(target).follow_ups.items():
        if settled.get(name, usual[name]) != usual[name]:
            settled = {**follow_up(usual | settled), **settled}
    return usual | settled


def left_behind(before: Values, now: Values) -> list[str]:
    """The optional inputs of a form that still hold what belongs to its previous airport or runway."""
    usual = links.defaults(now["analysis"])
    return [
        name
        for name in BELONGS_TO
        if name in now and not usual[name] and usual[name] != now[name] == before.get(name)
        if not _is_same_place(name, before, now)
    ]


def _passes_on(earlier: Values, name: str, now: Values) -> bool:
    source, target = earlier["analysis"], now["analysis"]
    if name not in earlier or not _is_same_place(name, earlier, now):
        return False
    if source == target:
        return True
    # A default that is particular to one page is not the analyst's choice.
    is_own_default = earlier[name] == links.defaults(source)[name] != now[name]
    theirs, ours = (fields.of(registry.get(each).study)[name] for each in (source, target))
    return theirs.means_the_same_as(ours) and not is_own_default


def _is_same_place(name: str, one: Values, other: Values) -> bool:
    return all(
        one[place] == other[place] for place in BELONGS_TO.get(name, ()) if place in one and place in other
    )


def _read(origin: str) -> tuple[list[Values], Mapping[str, str]]:
    """The studies visited, ending with that of the page at `origin`, and that page's view."""
    visited: list[Values] = []
    view: Mapping[str, str] = {}
    with suppress(AeroriskError, ValueError):
        latest, view = _study_at(origin)
        visited.append(latest)
        earlier = links.long_text(view.get(VISITED, "")).split()[-len(registry.NAMES) :]
        visited[:0] = [_study_at(each)[0] for each in earlier]
    return visited, view


def _study_at(page: str) -> tuple[Values, Mapping[str, str]]:
    parts = urlsplit(page)
    *folders, name = parts.path.split("/")
    query = parse_qs(parts.query, keep_blank_values=True)
    if name not in registry.NAMES and folders[-1:] == ["r"]:
        study = store.record(name).to_rerun
        return links.defaults(study["analysis"]) | study, links.view_of(query)
    link = links.parse(name, query)
    return link.values, link.view
