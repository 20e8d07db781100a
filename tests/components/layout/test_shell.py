import pytest
from plotly.io.json import to_json_plotly

from aerorisk.components.layout import shell
from aerorisk.core.runs import examples


@pytest.mark.parametrize("is_preparing", [True, False])
def test_every_page_says_when_the_examples_are_still_being_computed(monkeypatch, is_preparing):
    monkeypatch.setattr(examples, "are_being_prepared", lambda: is_preparing)
    assert ("computing the worked examples" in to_json_plotly(shell.layout())) == is_preparing


def test_air_risk_is_in_the_top_bar_and_no_analysis_page_leads_to_a_check_of_the_product():
    assert "air-risk" in shell.IN_TOP_BAR
    assert {"sro-simulation", "paired-check"}.isdisjoint([*shell.related("sro"), *shell.related("paired")])
