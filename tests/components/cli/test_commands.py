import csv
import json
import zipfile
from dataclasses import replace

import pytest

import aerorisk
from aerorisk.core import registry
from aerorisk.core.runs import verification
from aerorisk.core.storage import datakinds
from support.command import command, study_file

ADW = {"analysis": "adw", "trials": 20_000}


def test_json_toml_and_python_run_the_same_study(tmp_path):
    (tmp_path / "study.toml").write_text('analysis = "sro"\nrot_mean_s = 50\n', "utf-8-sig")
    for file in (tmp_path / "study.toml", study_file(tmp_path, analysis="sro", rot_mean_s=50)):
        code, output, _ = command("run", file, "--json")
        answer = json.loads(output)
        assert code == 0
        assert answer["result"]["p_sro"] == aerorisk.run({"analysis": "sro", "rot_mean_s": 50}).p_sro
        assert aerorisk.load_run(answer["id"]) == (aerorisk.study(file), aerorisk.run(file))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ('{"analysis": "sro", "rot_sd_s": -1}', "rot_sd_s"),
        ('{"analysis": "nothing"}', "choose one of"),
        ('{"analysis": "sro",', "not a JSON or TOML study"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        pytest.param(" " * 2_000_001, "over 2 MB", id="large"),
    ],
)
def test_a_bad_study_exits_with_2_and_names_file_and_cause(tmp_path, content, said):
    (tmp_path / "bad.json").write_text(content)
    code, output, errors = command("run", tmp_path / "bad.json")
    assert (code, output) == (2, "")
    assert said in errors and "bad.json" in errors


def test_a_sweep_writes_one_table_and_goes_on_past_a_bad_combination(tmp_path):
    sweep = "--sweep", "rot_mean_s=40:60:3", "--sweep", "separation_sd_s=11,100"
    code, _, _ = command("run", study_file(tmp_path, analysis="sro"), *sweep, "--table", tmp_path / "out.csv")
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert code == 2
    assert [bool(row["error"]) for row in rows] == [False, True] * 3
    assert float(rows[2]["p_sro"]) == aerorisk.run({"analysis": "sro", "rot_mean_s": 50}).p_sro
    assert (
        "limit"
        in command(
            "run", tmp_path / "study.json", "--sweep", "rot_mean_s=1:2:999", "--sweep", "rot_sd_s=1:2:999"
        )[2]
    )


@pytest.mark.parametrize("analysis", verification.verified_analyses(), ids=lambda analysis: analysis.name)
def test_the_papers_figures_hold(analysis):
    checks = verification.lines(analysis.name)
    assert checks and [check.quantity for check in checks if not check.holds] == []


def test_lincolns_figures_hold_where_the_model_is_at_hand(samples, home, monkeypatch):
    monkeypatch.setenv("AERORISK_SAMPLES", str(samples))
    code, output, _ = command("verify")
    assert code == 0 and "Lincoln's model" in output


def test_verify_fails_on_a_mismatch(monkeypatch):
    wrong = [replace(check, ours=1.01 * check.ours) for check in verification.lines("sro")]
    monkeypatch.setattr(verification, "verified_analyses", lambda: [registry.get("sro")])
    monkeypatch.setattr(verification, "lines", lambda name: wrong)
    code, output, _ = command("verify")
    assert code == 1 and "FAIL" in output


@pytest.fixture
def bundle(tmp_path, home, monkeypatch):
    """A run with its own weather, exported; the home is then another, empty one."""
    name, content = datakinds.get("weather").sample()
    (tmp_path / name).write_bytes(content)
    answer = json.loads(command("run", study_file(tmp_path, **ADW, weather=name), "--json")[1])
    assert command("export", answer["id"], tmp_path / "run.zip")[0] == 0
    monkeypatch.setenv("AERORISK_HOME", str(tmp_path / "elsewhere"))
    return tmp_path / "run.zip", answer


def test_another_installation_imports_and_reproduces_a_bundle(bundle):
    file, answer = bundle
    with pytest.raises(aerorisk.InputError, match="lacks the weather data set"):
        aerorisk.study(answer["study"])
    code, output, _ = command("import", file, "--reproduce")
    assert code == 0 and "Reproduced" in output
    assert aerorisk.load_run(answer["id"])[1].model_dump(mode="json") == answer["result"]


@pytest.mark.parametrize(("old", "new"), [(b'"violations":', b'"violations":1'), (b"time", b"Time")])
def test_a_changed_bundle_is_refused(bundle, tmp_path, old, new):
    with zipfile.ZipFile(bundle[0]) as source, zipfile.ZipFile(tmp_path / "changed.zip", "w") as target:
        for name in source.namelist():
            is_changed = name.startswith("data/") == (old == b"time")
            target.writestr(name, source.read(name).replace(old, new, is_changed))
    code, _, errors = command("import", tmp_path / "changed.zip")
    assert code == 2 and "does not match" in errors


def test_serving_on_another_address_needs_access_control():
    code, _, errors = command("--host", "0.0.0.0")
    assert code == 2 and "access control" in errors
