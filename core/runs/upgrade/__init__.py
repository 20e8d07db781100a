"""What earlier releases stored, in today's terms. No other part of the source knows that there were any.

Stored files never change: they are upgraded as they are read. Releases 1 and 2 had two sets of defaults,
which a study chose by its `edition`. `defaults.json` has those of edition 2 in full, and where edition 1's
differ. Each method has a module here, with:

    CORRECTIONS     what each release corrected, for those who open a run from before it
    wrong_defaults  the fields whose default in an edition gave this study wrong results
    study           a study's values with renamed fields moved, and retired ones taken out
    result          a stored result in today's schema, with its own numbers
"""

import copy
import functools
import json
import re
from collections.abc import Mapping
from dataclasses import replace
from importlib import resources
from types import ModuleType
from typing import Any

from aerorisk.core import registry
from aerorisk.core.base.version import VERSION
from aerorisk.core.runs.upgrade import adw, encounters, ols, paired, sro
from aerorisk.core.study.summary import Summary

_METHODS = {"adw": adw, "ols": ols, "encounters": encounters, "sro": sro, "paired": paired}
_EDITIONS = {"1": 1, "2": 2}
_FIRST_WITHOUT_EDITIONS = [3, 0, 0]
# An empty `runways` meant this table, in which some thresholds are misplaced.
_RUNWAYS_OF_2022 = "ourairports"


def study(values: Mapping[str, Any]) -> dict[str, Any]:
    """The values of a study file or a link. One that names an edition gets that edition's sound defaults."""
    named = dict(values)
    if named.get("analysis") not in registry.NAMES:
        return named
    if "runways" in named and not named["runways"]:
        del named["runways"]
    if "final_speed_kt" in named:
        named.setdefault("edition", 1)
    edition = _EDITIONS.get(str(named.get("edition")).removesuffix(".0"))
    if edition is None:
        return _method(named).study(named)
    del named["edition"]
    usual = _defaults(named["analysis"], edition)
    sound = _without_wrong_defaults(usual | named, edition)
    # A downloaded study file lists its defaults too, so naming one there was nobody's choice.
    lists_its_defaults = len(named) > len(usual) / 2
    return _method(named).study(sound if lists_its_defaults else sound | named)


def computed_study(values: Mapping[str, Any], version: str) -> dict[str, Any]:
    """A stored run's study with every default that it was computed from, the wrong ones too."""
    if not _has_editions(version):
        return dict(values)
    whole = _whole(values)
    if "runways" in whole:
        whole["runways"] = whole["runways"] or _RUNWAYS_OF_2022
    return _method(whole).study(whole)


def study_to_rerun(values: Mapping[str, Any], version: str) -> dict[str, Any]:
    """A stored run's study, with today's defaults in place of those that gave wrong results."""
    if not _has_editions(version):
        return dict(values)
    return study(_whole(values) | {"edition": values.get("edition", 1)})


def result(computed: Mapping[str, Any], stored: Mapping[str, Any], version: str) -> dict[str, Any]:
    """A stored result in today's schema. `computed` is its study, from `computed_study`."""
    if not _has_editions(version):
        return dict(stored)
    return dict(_method(computed).result(computed, copy.deepcopy(dict(stored))))


def summary(stored: Mapping[str, Any], version: str) -> dict[str, Any]:
    """A summary from before there were checks has one: its finding and its verdict as they were."""
    check = {
        "name": f"Finding of aerorisk {version}",
        "finding": stored.get("finding"),
        "sentence": stored.get("verdict"),
    }
    return {"checks": [check], **stored}


def drawn_summary(drawn: Summary, verdict: str, version: str) -> Summary:
    """Release 1 stored only its verdict's sentence. The rest is `drawn` from its numbers by this release."""
    detail = (
        f"That sentence and the numbers are as aerorisk {version} stored them. The finding and the figures "
        f"are drawn from those numbers by {VERSION}."
    )
    return replace(drawn, verdict=verdict, detail=detail)


def corrections_since(version: str, analysis: str) -> list[str]:
    """The corrections to this analysis's method in releases after `version`."""
    by_release = _method({"analysis": analysis}).CORRECTIONS
    later = (release for release in by_release if _order(release) > _order(version))
    return [sentence for release in later for sentence in by_release[release]]


def _whole(values: Mapping[str, Any]) -> dict[str, Any]:
    """A run of release 1 names no edition, and lacks the fields that release 2 added."""
    whole = _defaults(values["analysis"], values.get("edition", 1)) | dict(values)
    whole.pop("edition", None)
    return whole


def _without_wrong_defaults(values: Mapping[str, Any], edition: int) -> dict[str, Any]:
    usual = _defaults(values["analysis"], edition)
    wrong = {"runways", *_method(values).wrong_defaults(values, edition)}
    return {name: value for name, value in values.items() if name not in wrong or value != usual.get(name)}


def _defaults(analysis: str, edition: int) -> dict[str, Any]:
    tables = json.loads(_defaults_text())[analysis]
    return {"analysis": analysis, **tables["2"], **(tables["1"] if edition == 1 else {})}


@functools.cache
def _defaults_text() -> str:
    return resources.files(__name__).joinpath("defaults.json").read_text("utf-8")


def _method(values: Mapping[str, Any]) -> ModuleType:
    return _METHODS[registry.method_of(registry.get(values.get("analysis")).name)]


def _has_editions(version: str) -> bool:
    return _order(version) < _FIRST_WITHOUT_EDITIONS


def _order(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version)[:3]]
