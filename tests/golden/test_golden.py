"""A result changes only with `VERSION`, which is part of every stored run's id and every cache key."""

import pytest

import aerorisk
from aerorisk.core import registry
from aerorisk.core.runs import studies
from support import golden

CASES = [(analysis, name) for analysis in golden.ANALYSES for name in golden.studies(analysis)]


@pytest.mark.parametrize(("analysis", "name"), CASES)
def test_the_result_is_the_recorded_one(analysis, name):
    before = golden.recorded(analysis)["results"].get(name)
    assert before, "this study is new: run `make golden`"
    moved = golden.moves(before, golden.computed(analysis, golden.studies(analysis)[name]))
    assert not moved, "if this is meant, raise VERSION and run `make golden`:\n" + "\n".join(moved[:20])


@pytest.mark.parametrize("analysis", registry.NAMES)
def test_the_results_were_recorded_under_this_version(analysis):
    assert golden.recorded(analysis)["version"] == aerorisk.__version__, "run `make golden`"


@pytest.mark.parametrize("analysis", registry.NAMES)
def test_the_studies_change_every_field_between_them(analysis):
    """A field that several analyses of one method share need only be changed in one of them."""
    usual = studies.defaults(registry.get(analysis).study)
    changed = {
        field
        for name in registry.family(analysis)
        for fields in golden.studies(name).values()
        for field, value in fields.items()
        if value != usual.get(field)
    }
    assert set(usual) - changed <= {"analysis"}


def test_results_that_moved_are_not_rewritten_under_the_same_release(tmp_path, monkeypatch, capsys):
    for part in ("studies", "results"):
        (tmp_path / part).mkdir()
    monkeypatch.setattr(golden, "FOLDER", tmp_path)
    monkeypatch.setattr(aerorisk, "__version__", "7.0.0")
    (tmp_path / "studies/paired.json").write_text('{"one": {}}')
    assert golden.rewrite("paired")

    (tmp_path / "studies/paired.json").write_text('{"one": {"crosswind_kt": 3}}')
    before = golden.recorded("paired")
    assert not golden.rewrite("paired")
    assert golden.recorded("paired") == before
    assert "transport_kt: 12.5 → 5.5" in capsys.readouterr().out

    monkeypatch.setattr(aerorisk, "__version__", "7.0.1")
    assert golden.rewrite("paired")
    assert golden.recorded("paired")["results"] != before["results"]
