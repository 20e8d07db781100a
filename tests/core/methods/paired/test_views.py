"""Every section is built for studies at the corners of what the form allows."""

import zipfile
from pathlib import Path

import pytest

import aerorisk
from aerorisk.components.results.blocks import Chart, Explorer, SideRun
from aerorisk.components.views import paired
from aerorisk.components.views.paired import paired_check, paired_simulation
from aerorisk.core.runs import store


def built(view, study, result=None):
    study = aerorisk.study(study)
    result = result or aerorisk.run(study, workers=1)
    blocks = []
    for section in view.sections:
        if section.applies(study, result):
            for block in section.blocks(study, result):
                blocks += (
                    block.blocks({"pair": "?", "station": "?"}) if isinstance(block, Explorer) else [block]
                )
    assert all(block.caption for block in blocks if isinstance(block, Chart))
    return blocks


@pytest.mark.parametrize(
    "changes",
    [
        {"errors_from": "ksfo", "sweep_x": "trail_fte_95_m"},
        {
            "crosswind_kt": 0,
            "self_transport_kt": 0,
            "passing": True,
            "trail_final_kt": 120,
            "stagger_ft": -15_000,
        },
        {"front_gate_ft": 0, "trail_final_kt": 250, "sweep_x": "lead_final_kt", "sweep_y": "front_gate_ft"},
    ],
)
def test_the_page_is_drawn(changes):
    blocks = built(paired.VIEW, {"analysis": "paired", "sweep_points": 5, **changes})
    assert blocks[0].key == "schedule"
    for side in (block for block in blocks if isinstance(block, SideRun)):
        assert aerorisk.study(side.study).trail_final_kt == changes["trail_final_kt"]


def test_the_simulation_is_drawn_when_the_trail_passes_and_no_wake_is_met():
    study = {"analysis": "paired-simulation", "trials": 10_000, "samples": 3, "runway_separation_ft": 9000}
    blocks = built(
        paired_simulation.VIEW, study | {"passing": True, "trail_final_kt": 150, "front_gate_ft": 0}
    )
    assert [block.key for block in blocks] == ["budgets", "rates", "convergence", "across", "replay"]


@pytest.mark.parametrize("release", ["1.0.0", "2.0.0"])
def test_a_stored_result_is_drawn_and_its_unassessed_budgets_never_meet(home, release):
    with zipfile.ZipFile(Path(__file__).parents[3] / "fixtures" / release / "home.zip") as archive:
        archive.extractall(home)
    views = {
        "paired": paired.VIEW,
        "paired-simulation": paired_simulation.VIEW,
        "paired-check": paired_check.VIEW,
    }
    runs = [run for run in map(store.record, store.ids()) if run.analysis in views]
    assert runs
    for run in runs:
        study, result = aerorisk.load_run(run.id)
        assert built(views[run.analysis], study, result)
        summary = aerorisk.summarise(study, result)
        assert summary.finding != "meets" or run.analysis != "paired"
