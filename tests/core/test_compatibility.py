"""What earlier releases stored, and the links that they gave out, mean the same today.

Never make the fixtures anew: a new format gets a migration and a fixture of its own.
"""

import json
import zipfile
from pathlib import Path

import pytest

import aerorisk
from aerorisk.components import report
from aerorisk.core import analyses, datasets, studies, tolerability
from aerorisk.core.runs import bundle, store

FIXTURES = Path(__file__).parents[1] / "fixtures"
DEFAULTS = json.loads((FIXTURES / "defaults.json").read_text())


@pytest.fixture
def stored(home):
    with zipfile.ZipFile(FIXTURES / "home-format-1.zip") as archive:
        archive.extractall(home)


def holds(now, before):
    if isinstance(before, dict):
        return all(holds(now[key], value) for key, value in before.items())
    return (
        len(now) == len(before) and all(map(holds, now, before))
        if isinstance(before, list)
        else now == before
    )


@pytest.mark.usefixtures("stored")
def test_a_stored_run_of_every_analysis_opens_whole():
    assert {store.record(run_id).analysis for run_id in store.ids()} == set(DEFAULTS)
    for run_id in store.ids():
        study, result = aerorisk.load_run(run_id)
        assert holds(result.model_dump(mode="json"), store.outcome(run_id).result)
        assert analyses.get(study.analysis).title in report.html(study, result, tolerability.DEFAULT_BANDS)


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


@pytest.mark.parametrize("name", DEFAULTS)
def test_defaults_stay_as_links_rely_on_them(name):
    assert holds(studies.defaults(analyses.get(name).study), DEFAULTS[name])
