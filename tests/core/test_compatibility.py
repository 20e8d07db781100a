"""What earlier releases stored, and the links that they gave out, mean the same today.

Never make the fixtures anew: a new format gets a migration and a fixture of its own.
"""

import html
import zipfile
from pathlib import Path

import pytest

import aerorisk
from aerorisk.components.results import report
from aerorisk.core import registry
from aerorisk.core.base import tolerability
from aerorisk.core.runs import bundle, store, studies
from aerorisk.core.storage import datasets

FIXTURES = Path(__file__).parents[1] / "fixtures"
NEW_IN_2 = {"air-risk", "paired-simulation"}


def unpack(name, home):
    with zipfile.ZipFile(FIXTURES / name) as archive:
        archive.extractall(home)


@pytest.fixture
def stored(home):
    unpack("home-format-1.zip", home)


def holds(now, before):
    if isinstance(before, dict):
        return all(holds(now[key], value) for key, value in before.items())
    return (
        len(now) == len(before) and all(map(holds, now, before))
        if isinstance(before, list)
        else now == before
    )


@pytest.mark.parametrize("analysis", registry.NAMES)
@pytest.mark.parametrize("name", ["home-format-1.zip", "1.0.0/home.zip", "2.0.0/home.zip"])
def test_a_stored_run_of_every_analysis_opens_whole(home, name, analysis):
    unpack(name, home)
    runs = [run for run in map(store.record, store.ids()) if run.analysis == analysis]
    assert runs or (analysis in NEW_IN_2 and name != "2.0.0/home.zip")
    for run in (run for run in runs if store.has_result(run.id)):
        _, result = aerorisk.load_run(run.id)
        assert holds(result.model_dump(mode="json"), store.outcome(run.id).result)
        page = html.unescape(report.of_run(run.id, tolerability.DEFAULT_BANDS))
        assert store.outcome(run.id).verdict in page
        assert studies.validate(run.to_rerun).analysis == analysis


@pytest.mark.usefixtures("stored")
def test_stored_data_sets_and_models_are_read_and_used():
    by_kind = {data.kind: data for data in datasets.stored()}
    assert set(by_kind) == {"tracks", "obstacles", "trajectory-models", "encounter-model"}
    assert len(datasets.load(by_kind["tracks"].id, "tracks")) in (24, 44)
    assert (
        aerorisk.run({"analysis": "adw", "trials": 20_000, "models": by_kind["trajectory-models"].id}).p_tcv
        > 0
    )
    assert (
        aerorisk.run(
            {"analysis": "encounters", "encounters": 500, "model": by_kind["encounter-model"].id}
        ).p_nmac
        > 0
    )


@pytest.mark.usefixtures("home")
def test_a_stored_bundle_imports_with_its_data():
    study, result = aerorisk.load_run(bundle.read(FIXTURES / "bundle-format-1.zip", "bundle").id)
    assert len(result.obstacles) == len(datasets.load(study.obstacle_file, "obstacles").frame) == 2


@pytest.mark.usefixtures("home")
def test_a_released_bundle_imports_with_its_title_and_notes():
    run = bundle.read(FIXTURES / "1.0.0/bundle.zip", "bundle")
    assert (run.title, run.notes, run.version) == ("Crane study", "Reviewed in March.", "1.0.0")
    assert aerorisk.load_run(run.id)[1].obstacles
