"""What earlier releases stored, and the links that they gave out, mean the same today.

Never make the fixtures anew: a new format gets a migration and a fixture of its own.
"""

import html
import zipfile
from pathlib import Path

import pytest

import aerorisk
from aerorisk.components.base import links
from aerorisk.components.results import report
from aerorisk.core import registry
from aerorisk.core.base import tolerability
from aerorisk.core.runs import bundle, dossiers, listing, store, studies, summaries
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


def test_the_dossier_the_trash_and_the_long_link_of_release_2_open(home):
    unpack("2.0.0/home.zip", home)
    (dossier,) = dossiers.stored()
    page = html.unescape(report.of_dossier(dossier, tolerability.DEFAULT_BANDS, with_annex=True))
    assert len(dossier.runs) == 4 and all(store.outcome(run_id).verdict in page for run_id in dossier.runs)
    for run_id in filter(store.has_result, store.ids()):
        outcome = store.outcome(run_id)
        summary = summaries.of(store.record(run_id), outcome)
        assert (summary.finding, summary.detail) == (outcome.summary["finding"], outcome.summary["detail"])
    (trashed,) = store.ids(deleted=True)
    store.restore(trashed)
    assert aerorisk.load_run(trashed)[0].target == 0.002
    assert sorted(entry.status.state for entry in listing.complete())[:2] == [
        "failed",
        "finished",
    ]
    link = links.parse("ols", {"stored_study": "3ec01bad22668bc02e3becb8"})
    assert not link.faults and len(aerorisk.study(link.values).obstacles) == 30


@pytest.mark.usefixtures("home")
def test_a_bundle_of_release_2_keeps_the_runway_data_it_used_and_reruns_with_todays():
    run = bundle.read(FIXTURES / "2.0.0/bundle.zip", "bundle")
    assert (run.title, run.notes, run.version) == ("Crane study", "Reviewed in November.", "2.0.0")
    assert aerorisk.load_run(run.id)[0].runways == "ourairports"
    assert studies.validate(run.to_rerun).runways == "faa-nasr"


@pytest.mark.parametrize(
    ("stored_study", "today"),
    [
        (
            {"analysis": "adw", "edition": 1},
            {"models": "san-francisco", "missed_rate": 0.001, "runways": "faa-nasr"},
        ),
        ({"analysis": "adw", "edition": 2}, {"normalisation": "spacing", "roll_delay_s": 10}),
        ({"analysis": "adw", "edition": 1, "missed_rate": 0.002}, {"missed_rate": 0.002}),
        ({"analysis": "ols", "edition": 1}, {"preset": "ottawa-imc", "add_aircraft_size": False}),
        ({"analysis": "ols", "edition": 1, "airport": "KDEN"}, {"preset": "local"}),
        ({"analysis": "paired", "edition": 1}, {"whole_approach": True, "front_gate_ft": None}),
        ({"analysis": "paired", "edition": 1, "whole_approach": False}, {"whole_approach": False}),
        ({"analysis": "paired", "final_speed_kt": 140}, {"trail_final_kt": 140}),
    ],
)
def test_a_file_and_a_link_get_their_editions_sound_defaults_as_ordinary_fields(stored_study, today):
    study = aerorisk.study(stored_study)
    assert {name: getattr(study, name) for name in today} == today
    query = {
        name: str(value).lower() if value is False else str(value) for name, value in stored_study.items()
    }
    link = links.parse(query.pop("analysis"), query)
    assert not link.faults and aerorisk.study(link.values) == study


def test_an_unknown_edition_is_refused():
    with pytest.raises(aerorisk.InputError, match="edition"):
        aerorisk.study({"analysis": "sro", "edition": 3})


@pytest.mark.parametrize("name", ["1.0.0/home.zip", "2.0.0/home.zip"])
def test_a_downloaded_study_file_does_not_bring_back_the_wrong_defaults_that_it_lists(home, name):
    unpack(name, home)
    today = aerorisk.study({"analysis": "paired"})
    files = [run.study for run in map(store.record, store.ids()) if run.analysis == "paired"]
    assert files
    for study in map(aerorisk.study, files):
        assert study.whole_approach and study.runways == "faa-nasr"
        assert (study.two_sided, study.bound_factor) == (today.two_sided, today.bound_factor)
