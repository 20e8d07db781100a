"""Every section is built for studies at the corners of what the form allows."""

import pytest

import aerorisk
from aerorisk.components.results.blocks import Chart, Explorer, SideRun
from aerorisk.components.views import paired
from aerorisk.components.views.paired import paired_simulation


def built(view, study):
    study = aerorisk.study({**study})
    result = aerorisk.run(study, workers=1)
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
    assert [block.key for block in blocks] == ["budgets", "rates", "convergence", "replay", "across"]
