"""Results in Python, for every analysis."""

import json
import re

import pandas as pd
import plotly.graph_objects as go
import plotly.io as pio
import pytest

import aerorisk
from aerorisk.components.results import snapshot
from aerorisk.core import registry
from aerorisk.core.runs import store
from aerorisk.core.study import findings
from support.command import command
from support.installs import CHECKOUT


@pytest.fixture(scope="module", params=registry.NAMES)
def example(request):
    """The manual's example, as the command line prints it."""
    code, output, errors = command("run", CHECKOUT / f"docs/examples/{request.param}.json", "--json")
    assert code == 0, errors
    return json.loads(output)


def test_the_finding_is_the_worst_check(example):
    summary = example["summary"]
    assert summary["verdict"] and summary["subject"] and summary["checks"]
    assert all(check["name"] and check["sentence"] for check in summary["checks"])
    assert summary["finding"] == findings.worst(check["finding"] for check in summary["checks"])


def test_a_result_prints_briefly_and_its_summary_displays_itself(example):
    study, result = aerorisk.load_run(example["id"])
    assert repr(result).startswith(type(result).__name__) and len(repr(result)) == len(str(result)) < 600
    summary = aerorisk.summarise(study, result)
    assert "".join(summary.verdict.split()) in "".join(repr(summary).split())
    assert all(check.name.split()[0] in summary._repr_html_() for check in summary.checks)


def test_tables_and_figures_are_those_of_the_report_which_tells_nobody_to_click(example, monkeypatch):
    study, result = aerorisk.load_run(example["id"])
    drawn = snapshot.take(store.record(example["id"]), study, result)
    monkeypatch.setattr(pio.templates, "default", "plotly_white")
    tables, figures = aerorisk.tables(study, result), aerorisk.figures(example["study"], result)
    assert pio.templates.default == "plotly_white"
    stills = [still for chapter in drawn.chapters for still in chapter.stills]
    assert set(figures) == {still.key for still in stills if still.kind == "chart"}
    assert all(isinstance(figure, go.Figure) for figure in figures.values())
    for still in (still for still in stills if still.kind == "table"):
        assert isinstance(tables[still.key], pd.DataFrame)
        assert tables[still.key].shape == (len(still.rows), len(still.columns))
    printed = [
        drawn.method,
        *drawn.limits,
        *(still.caption for still in stills),
        json.dumps(example["summary"]),
    ]
    assert [
        text for text in printed if re.search(r"\b(click|drag (the|a|either|it)|hover|press)\b", text, re.I)
    ] == []
