"""Nothing that someone wrote is lost."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import aerorisk
from aerorisk.core.runs import dossiers, lifecycle, store
from support.command import command
from support.studies import finished

pytestmark = pytest.mark.usefixtures("home")
BLANK = {"title": "", "notes": ""}


def test_two_analysts_who_save_different_texts_keep_both():
    run_id = finished("sro")
    assert not store.annotate(run_id, BLANK | {"notes": "Checked."}, BLANK).conflicts
    assert not store.annotate(run_id, BLANK | {"title": "Winter"}, BLANK).conflicts
    assert store.record(run_id).texts == {"title": "Winter", "notes": "Checked."}
    store.annotate(run_id, {"notes": ""}, {"notes": "Checked."})
    assert store.record(run_id).texts == {"title": "Winter", "notes": ""}


def test_analysts_who_change_the_same_text_at_once_are_told_and_all_versions_stay():
    run_id = finished("sro")
    notes = [f"Note {number}." for number in range(8)]
    with ThreadPoolExecutor(8) as analysts:
        saved = list(analysts.map(lambda note: store.annotate(run_id, {"notes": note}, BLANK), notes))
    assert sorted(store.record(run_id).notes.split("\n\n")) == notes
    assert sum("Both versions are kept" in each.remark for each in saved) == 7


def test_a_dossiers_parts_merge_in_the_same_way():
    dossier = dossiers.create([finished("sro")], "Review", purpose="Why.")
    seen = dossier.texts
    dossiers.edit(dossier.id, seen | {"scope": "Runway 28R.", "purpose": "One."}, seen)
    merged = dossiers.edit(dossier.id, seen | {"recommendation": "Do.", "purpose": "Two."}, seen)
    now = dossiers.load(dossier.id)
    assert (now.scope, now.recommendation, now.purpose) == ("Runway 28R.", "Do.", "One.\n\nTwo.")
    assert merged.conflicts == ("purpose",)


def test_a_bundle_brings_newer_texts_never_older_ones_and_keeps_both_in_a_conflict(
    home, tmp_path, monkeypatch
):
    run_id = finished("sro")

    def retitled(title):
        store.annotate(run_id, {"title": title}, store.record(run_id).texts)

    for title in ("First", "Second", "Third"):
        retitled(title)
        command("export", run_id, tmp_path / f"{title}.zip")
    monkeypatch.setenv("AERORISK_HOME", str(tmp_path / "elsewhere"))
    for bundle, title in (("First", "First"), ("Second", "Second"), ("First", "Second")):
        assert "Both" not in command("import", tmp_path / f"{bundle}.zip")[1]
        assert store.record(run_id).title == title
    retitled("Ours")
    assert "Both versions are kept" in command("import", tmp_path / "Third.zip")[1]
    assert store.record(run_id).title == "Ours / Third"


def test_a_run_that_a_dossier_cites_stays_out_of_the_trash():
    dossier = dossiers.create([run_id := finished("sro")], "Winter")
    with pytest.raises(aerorisk.InputError, match="Winter"):
        lifecycle.delete(run_id)
    dossiers.delete(dossier.id)
    lifecycle.delete(run_id)
    assert store.in_trash(run_id)
