import html
import json
import re
from dataclasses import replace

import pytest

import aerorisk
from aerorisk.components.results import catalogue, report, side_by_side, snapshot
from aerorisk.components.run_panel import shown
from aerorisk.core import registry
from aerorisk.core.base.tolerability import DEFAULT_BANDS
from aerorisk.core.runs import bundle, dossiers, store
from aerorisk.core.runs.upgrade import ols, sro
from aerorisk.core.storage import datakinds
from aerorisk.core.study.summary import Estimate, Summary
from support.command import command, study_file
from support.studies import finished

pytestmark = pytest.mark.usefixtures("home")


def first_pages(page):
    return [html.unescape(part) for part in re.findall(r'<section class="decision".*?</section>', page, re.S)]


def test_the_first_page_holds_the_decision():
    run_id = finished("paired")
    summary = aerorisk.summarise(*aerorisk.load_run(run_id))
    (page,) = first_pages(report.of_run(run_id, DEFAULT_BANDS))
    assert "KSFO" in summary.subject and summary.rests_on and summary.not_assessed
    for part in (
        summary.subject,
        summary.label,
        *(check.sentence for check in summary.checks),
        *summary.conditions,
        summary.verdict,
        *summary.rests_on,
        *summary.not_assessed,
    ):
        assert part in page
    assert page.count('class="plot"') == 1 and "Prepared by" in page and "Reviewed by" in page


def test_a_later_release_shows_a_run_as_it_was_reviewed_even_from_a_bundle(tmp_path, monkeypatch):
    run_id = finished("sro", rot_mean_s=47)
    reviewed = report.of_run(run_id, DEFAULT_BANDS)
    tabs = list(shown.tabs({"run": run_id}))
    with (tmp_path / "run.zip").open("wb") as stream:
        bundle.write(run_id, stream)

    monkeypatch.setenv("AERORISK_HOME", str(tmp_path / "elsewhere"))
    for module in (shown, snapshot):
        monkeypatch.setattr(module, "VERSION", "99.0.0")
    rewritten = replace(registry.get("sro"), summarise=lambda *_: Summary("Another verdict."))
    monkeypatch.setattr(registry, "get", lambda name: rewritten)
    monkeypatch.setattr(catalogue, "get", None)
    bundle.read(tmp_path / "run.zip", "run.zip")

    def undated(page):
        return re.sub(r"Report made.*", "", page)

    assert undated(report.of_run(run_id, DEFAULT_BANDS)) == undated(reviewed)
    assert set(shown.tabs({"run": run_id})) <= set(tabs) and shown.tabs({"run": run_id})[tabs[0]].blocks()
    monkeypatch.setitem(sro.CORRECTIONS, "99.0.0", ("A sign was wrong.",))
    monkeypatch.setitem(ols.CORRECTIONS, "99.0.0", ("Not this.",))
    warning = shown.summary({"run": run_id}).warnings[0]
    assert "A sign was wrong." in warning and "Not this." not in warning


def test_reading_notes_reach_the_command_line_and_the_report(tmp_path):
    content = datakinds.get("obstacles").sample()[1]
    (tmp_path / "cranes.csv").write_bytes(content + content.splitlines(keepends=True)[-1])
    study = study_file(tmp_path, analysis="ols", obstacle_file="cranes.csv")
    summary = json.loads(command("run", study, "--json", "--report", tmp_path / "report.html")[1])["summary"]
    (note,) = (note for note in summary["reading_notes"] if "duplicate" in note)
    assert note.startswith("cranes.csv: 1 ") and note in (tmp_path / "report.html").read_text("utf-8")
    assert {"finding", "verdict", "detail", "warnings", "provenance"} < summary.keys()


def test_a_dossier_has_its_authors_words_every_check_and_its_annex_on_request(tmp_path):
    runs = [finished("sro", rot_mean_s=30), finished("paired")]
    parts = {name: f"The <i>{name}</i>." for name in dossiers.PARTS}
    flags = [word for name, text in parts.items() for word in (f"--{name}", text)]
    arguments = ("dossier", *runs, "--title", "<b>Winter</b>", *flags, "--report", tmp_path / "all.html")
    code, said, _ = command(*arguments)
    page = (tmp_path / "all.html").read_text("utf-8")
    (dossier,) = dossiers.stored()
    assert code == 0 and f"/d/{dossier.id}" in said and len(first_pages(page)) == 2
    assert "<b>Winter</b>" not in page and "<i>scope</i>" not in page and "Annex:" not in page
    cover = html.unescape(re.search(r'<section class="cover".*?</section>', page, re.S)[0])
    summaries = [aerorisk.summarise(*aerorisk.load_run(run_id)) for run_id in runs]
    checks = [check.sentence for summary in summaries for check in summary.checks]
    assert all(
        words in cover for words in (*parts.values(), *checks, *summaries[1].conditions, "Reviewed by")
    )
    command(*arguments, "--annex")
    assert (tmp_path / "all.html").read_text("utf-8").count("Annex:") == 2 and len(dossiers.stored()) == 1
    unfinished = store.create(aerorisk.study({"analysis": "sro"})).id
    with pytest.raises(aerorisk.InputError, match="not finished"):
        dossiers.create([unfinished], "")


def test_a_comparison_shows_what_only_a_later_run_has():
    first, second = (side_by_side.Compared.of(letter, finished("sro")) for letter in "AB")
    more = (*second.summary.estimates, Estimate("Only in B", 3.0))
    second = replace(second, summary=replace(second.summary, estimates=more))
    assert side_by_side.estimates([first, second]).rows[-1] == ("Only in B", None, "3", None)
