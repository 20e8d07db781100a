"""Whoever knows one method knows all five."""

import importlib
from pathlib import Path

import pytest

import aerorisk
from aerorisk.core import registry

ROOMS = {"analysis", "study", "result", "run", "wording"}
OF_A_MAIN_ANALYSIS = {"inputs", "finding", "verification"}


def folder(name):
    return Path(importlib.import_module(registry.package_of(name)).__file__).parent


@pytest.mark.parametrize("name", registry.NAMES)
def test_every_analysis_has_the_same_rooms(name):
    wanted = ROOMS | OF_A_MAIN_ANALYSIS if name in registry.MAIN else ROOMS
    assert wanted - {path.stem for path in folder(name).iterdir()} == set()


@pytest.mark.parametrize("name", registry.MAIN)
def test_the_papers_steps_are_in_folders(name):
    assert {path.stem for path in folder(name).glob("*.py")} <= {
        *ROOMS,
        *OF_A_MAIN_ANALYSIS,
        "files",
        "__init__",
    }


def test_every_study_and_result_has_a_public_class():
    public = {getattr(aerorisk.schemas, name) for name in aerorisk.schemas.__all__}
    assert public == {
        kind for each in map(registry.get, registry.NAMES) for kind in (each.study, each.result)
    }
